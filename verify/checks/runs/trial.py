"""A scenario's run, as the checks of figures and tables need it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import sympy as sp

from verify.algebra import Values, symbols_in
from verify.checks.evidence import undecided
from verify.checks.rule import UndecidableError
from verify.checks.setting import Setting
from verify.dynamics.runs import (
    Cycles,
    Ending,
    Escapes,
    Fate,
    Problem,
    Run,
    Settles,
    fate_of,
    natural_end,
    run_to_fate,
    solve,
    track,
)
from verify.dynamics.system import System
from verify.dynamics.uniqueness import may_rest_or_rise
from verify.findings import Basis, Certificate, Finding, Series, TimeMark, TimePlot, Verdict
from verify.findings import certificate as replayed
from verify.notation import TIME, Math, Prose, join, say
from verify.records import Scenario

_PLOTTED_POINTS = 400
# The second run must end within so many of the limit's errors.
_SAME_LIMIT = 1000
_ENDINGS = {
    Ending.BLOW_UP: "The solution becomes infinite at about {}.",
    Ending.OVERFLOW: "The solution grows past the range of floating-point numbers at about {}.",
    Ending.SINGULAR: "The right-hand sides are undefined, or too steep to follow, at about {}.",
    Ending.TOO_LONG: "The run was stopped at {}, where it had used all the steps allowed.",
}


@dataclass(frozen=True)
class Trial:
    """A model with a scenario's values and start."""

    values: Mapping[sp.Symbol, sp.Expr]
    rates: Mapping[sp.Symbol, sp.Expr]
    """Each variable's right-hand side, with the parameters still as symbols."""
    problem: Problem
    until: float | None
    step: float | None
    real: frozenset[sp.Symbol] = frozenset()
    """The variables that may be negative."""

    @staticmethod
    def of(
        system: System, values: Values, start: tuple[sp.Expr, ...] | None, scenario: Scenario
    ) -> "Trial":
        if start is None:
            raise UndecidableError(say("The scenario does not give every variable a start."))
        valued = system.with_values(values)
        if missing := symbols_in(*valued.parameters, *start):
            raise UndecidableError(say("The scenario gives no value for {}.", names(missing)))
        if not all(x.is_real for x in start):
            raise UndecidableError(say("The scenario's start is not a real point."))
        if free := may_rest_or_rise(system.variables, valued.rates, start):
            reason = say("More than one solution starts from {}.", Math.equation(free, 0))
            raise UndecidableError(reason)
        numbers = {name: x for name, x in values.items() if not x.free_symbols}
        rates = dict(zip(system.variables, system.rates, strict=True))
        problem = Problem(system.variables, valued.rates, start)
        return Trial(numbers, rates, problem, scenario.until, scenario.step, system.real)

    @staticmethod
    def within(setting: Setting) -> "Trial":
        assert setting.scenario is not None
        if any(c.has(TIME, *setting.system.variables) for c in setting.when):
            reason = "A run is judged whole, so a condition on t or on a variable cannot be heeded."
            raise UndecidableError(say(reason))
        return Trial.of(setting.system, setting.values, setting.start, setting.scenario)

    def about(self, variables: Sequence[sp.Symbol]) -> "Trial":
        return replace(self, problem=self.problem.restricted_to(variables)) if variables else self

    def index(self, variable: sp.Symbol) -> int:
        return self.problem.variables.index(variable)

    @cached_property
    def shown(self) -> Run:
        """The run over the span of the paper's figure, or else a span that shows its behaviour."""
        return solve(self.problem, self.until or natural_end(self.problem))

    @cached_property
    def whole(self) -> Run:
        """The run until its fate is plain, if it has one."""
        return run_to_fate(self.problem) if fate_of(self.problem) else self.shown

    @cached_property
    def fate(self) -> Fate | None:
        """The long-term behaviour, if both solvers show it."""
        fate = fate_of(self.problem)
        if fate is None:
            return None
        run = self.whole
        # Growth is plain long before it leaves floating point, where the solvers part.
        is_gradual = isinstance(fate, Escapes) and fate.ending is not Ending.BLOW_UP
        if run.trusted < (0.3 if is_gradual else 0.999) * fate.time:
            return None
        if isinstance(fate, Settles):
            gaps = np.abs(run.second.states[-1] - fate.limit)
            return fate if (gaps <= _SAME_LIMIT * np.array(fate.errors)).all() else None
        return fate

    def state(self, variable: sp.Symbol, time: sp.Expr) -> sp.Expr:
        return replayed.state(self.index(variable), time)

    def refuted(self, message: Prose, *facts: sp.Basic) -> Finding:
        return replace(observed(message, Verdict.REFUTED), certificate=self._certificate(facts))

    def borne_out(
        self, message: Prose, *facts: sp.Basic, verdict: Verdict = Verdict.CONFIRMED
    ) -> Finding:
        """A verdict that is no refutation, and stands if the second check finds the facts too."""
        return replace(observed(message, verdict), corroboration=self._certificate(facts))

    def _certificate(self, facts: tuple[sp.Basic, ...]) -> Certificate:
        variables = self.problem.variables
        rates = tuple(self.rates[x].xreplace(self._idle) for x in variables)
        return Certificate(self.values, facts, variables, rates, start=self.problem.start)

    def leaving_facts(self, formula: sp.Expr) -> list[sp.Basic]:
        """That the first time derivative which is not zero at the start has the sign found."""
        order, sign = self.problem.leaving(formula)
        at_start = []
        for _ in range(order):
            formula = replayed.rate(formula)
            at_start.append(replayed.highest(formula, 0, 0))
        return [*(sp.Eq(value, 0) for value in at_start[:-1]), sign * at_start[-1] > 0]

    @property
    def _idle(self) -> dict[sp.Symbol, sp.Expr]:
        """Variables that were left out, though named in a rate: their coefficient is zero."""
        return {x: sp.S.One for x in self.rates if x not in self.problem.variables}

    def fate_facts(self) -> list[sp.Basic]:
        """What the replay must find for the fate to stand."""
        fate, variables = self.fate, self.problem.variables
        assert fate is not None
        end = exact(fate.time, 15)
        facts = []
        if isinstance(fate, Settles):
            for x, limit, size in zip(variables, fate.limit, self._largest(), strict=True):
                gap = replayed.highest(sp.Abs(x - exact(limit, 9)), end / 2, end)
                facts.append(gap < exact(1e-5 * abs(limit) or 1e-7 * (size or 1), 1))
        elif isinstance(fate, Cycles):
            begin, calm = exact(fate.time - fate.period, 15), self._calmest(fate)
            times = exact(calm, 15), exact(calm - fate.period, 15)
            for x, swing in zip(variables, fate.swings, strict=True):
                if swing:
                    gap = sp.Abs(self.state(x, times[0]) - self.state(x, times[1]), evaluate=False)
                    spread = replayed.highest(x, begin, end) - replayed.lowest(x, begin, end)
                    facts += [spread > exact(swing / 2, 2), gap < exact(1e-4 * swing, 1)]
        else:
            growing = variables[fate.growing[0]]
            path = track(self.whole, growing)
            # Far out, but short of a blow-up, near which no value can be reproduced.
            modest = np.abs(path.values) < 1e12 * self.problem.sizes.max()
            k = np.flatnonzero(modest & (path.times < 0.999 * fate.time))[-1]
            size = self.state(growing, exact(path.times[k], 9)) * int(np.sign(path.values[k]))
            facts.append(size > exact(abs(path.values[k]) / 2, 2))
        return facts

    def _calmest(self, fate: Cycles) -> float:
        """When the last turn is slowest, so that a slight lag of another run matters least."""
        times = np.linspace(fate.time - fate.period, fate.time, 33)
        slopes = np.abs([self.problem.slope(x) for x in self.whole.reference.at(times).tolist()])
        speeds = slopes / np.where(fate.swings, fate.swings, np.inf)
        return float(times[speeds.max(axis=1).argmin()])

    def _largest(self) -> list[float]:
        return np.abs(self.whole.reference.states).max(axis=0).tolist()

    def fate_words(self) -> Prose:
        fate, variables = self.fate, self.problem.variables
        if isinstance(fate, Settles):
            return say("{} settles at {}", point(variables), point([*map(rounded, fate.limit)]))
        if isinstance(fate, Cycles):
            return say("the solution keeps oscillating, with period {}", rounded(fate.period))
        if isinstance(fate, Escapes):
            growing = names([variables[k] for k in fate.growing])
            ending = "s" if len(fate.growing) == 1 else ""
            if fate.ending is Ending.BLOW_UP:
                return say("{} become{} infinite at {}", growing, ending, moment(fate.time))
            return say("{} grow{} without bound", growing, ending)
        return say("the solution was not seen to settle, to repeat or to grow without bound")


def exact(value: float, digits: int = 6) -> sp.Rational:
    return sp.Rational(f"{value:.{digits}g}")


def rounded(value: float, digits: int = 5) -> sp.Expr:
    """For display."""
    number = exact(value, digits)
    is_small_integer = number.is_Integer and abs(number) < 10**digits
    return number if is_small_integer else sp.Float(number, 15)


def moment(time: float, digits: int = 5) -> Math:
    return Math.equation(TIME, rounded(time, digits))


def point(coordinates: Sequence[sp.Expr]) -> Math:
    return Math.of(tuple(coordinates) if len(coordinates) > 1 else coordinates[0])


def names(variables: Sequence[sp.Symbol]) -> Prose:
    return join([Math.of(x) for x in variables], last=" and ")


def observed(message: Prose, verdict: Verdict = Verdict.CONFIRMED) -> Finding:
    return Finding(verdict, message, Basis.NUMERIC)


def inconclusive(reason: Prose, run: Run) -> Finding:
    return undecided(say("{} {}", reason, shortfall(run)) if shortfall(run) else reason)


def shortfall(run: Run) -> Prose:
    """Why the run cannot be relied on up to its end; empty if it can."""
    # How one path ends means nothing if the other has left it before.
    if run.ending is not Ending.REACHED and run.trusted >= 0.99 * run.reference.end:
        return say(_ENDINGS[run.ending], moment(run.reference.end))
    if run.trusted < run.reference.end:
        return say("The two solvers are known to agree only until {}.", moment(run.trusted, 3))
    return ()


def time_plot(run: Run, caption: Prose, marks: Sequence[TimeMark] = ()) -> TimePlot:
    """The trusted part of a run, sampled evenly and also where the solver's steps crowd."""
    end = run.trusted
    if run.ending is Ending.BLOW_UP:  # the last instants would flatten everything before
        end = min(end, 0.999 * run.reference.end)
    steps = run.reference.times[run.reference.times <= end]
    crowded = steps[:: 1 + len(steps) // (2 * _PLOTTED_POINTS)]
    times = np.union1d(crowded, np.linspace(0, end, _PLOTTED_POINTS))
    states = run.reference.at(times)
    columns = np.where(np.abs(states) < 100 * run.reference.floors, 0.0, states).T.tolist()
    series = zip(run.problem.variables, columns, strict=True)
    return TimePlot(
        caption,
        tuple(times.tolist()),
        tuple(Series(Math.of(x), tuple(column)) for x, column in series),
        tuple(marks),
    )

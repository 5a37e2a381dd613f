"""What a claim prints, beside a quick way to recompute it under a trial change."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from verify import algebra
from verify.auditing.common_cause import quantities
from verify.auditing.common_cause.examples import Example, Site, Trial, generic_value, run
from verify.auditing.common_cause.floats import Scope, UnmodelledError
from verify.checks.numbers.formulas import spread
from verify.checks.numbers.in_claim import literal, opened, precision_beside
from verify.checks.setting import Setting
from verify.dynamics.next_generation import Invasion
from verify.notation import Formula, Readings, tree_of
from verify.notation.printed_number import precision_of
from verify.records import Claim, EquilibriumClaim

Recompute = Callable[[Trial], Any]

_NOISE = 1e-7
"""The relative error that is allowed to floating point. The exact check has the last word."""
_FIRST_ROWS = 2
"""Of a table. They are a probe of their own, since a short run is quick and seldom erratic."""


class Cost(IntEnum):
    FORMULA = 0
    EQUILIBRIUM = 1
    SHORT_RUN = 2
    THRESHOLD = 3
    RUN = 4


@dataclass(frozen=True, eq=False)
class Probe:
    """Printed numbers of one claim. Real and imaginary parts stand apart."""

    claim: Claim
    bounds: np.ndarray
    """A row for each number: as printed, and its least and greatest reading."""
    recompute: Recompute
    cost: Cost
    count: int
    """How many values a reader sees, zeros aside; 0 if the claim prints formulas instead."""

    @property
    def printed(self) -> np.ndarray:
        return self.bounds[:, 0]

    @property
    def is_of_a_run(self) -> bool:
        return self.cost in (Cost.SHORT_RUN, Cost.RUN)

    @cached_property
    def window(self) -> tuple[np.ndarray, np.ndarray]:
        sizes = np.abs(self.printed)
        noise = _NOISE * np.where(sizes > 0, sizes, _NOISE * sizes.max() or 1.0)
        return self.bounds[:, 1] - noise, self.bounds[:, 2] + noise

    def values(self, trial: Trial) -> np.ndarray:
        """NaN where there is no such quantity under the trial."""
        if self not in trial.known:
            try:
                trial.known[self] = np.array(self.recompute(trial), dtype=float).ravel()
            except (ArithmeticError, ValueError, TypeError, UnmodelledError):
                trial.known[self] = np.full(len(self.bounds), np.nan)
        return trial.known[self]

    def agreeing(self, trial: Trial) -> np.ndarray:
        values = self.values(trial)
        return (self.window[0] <= values) & (values <= self.window[1])

    def fits(self, trial: Trial) -> bool:
        return bool(self.agreeing(trial).all())


def probes_of(setting: Setting, scope: Scope) -> list[Probe]:
    """Empty for a claim that prints nothing to compare, or that is beyond the quick model."""
    try:
        reader = _Reader(setting, scope)
        return list(getattr(reader, setting.claim.kind.replace("-", "_"), tuple)())
    except (UnmodelledError, algebra.TooLargeError, ArithmeticError, TypeError, ValueError):
        return []


def _bounds(readings: Sequence[Readings]) -> np.ndarray:
    return np.array([[float(x) for x in (r.printed, *r.ends)] for r in readings])


class _Reader:
    """Has a method for each kind of claim that prints numbers."""

    def __init__(self, setting: Setting, scope: Scope) -> None:
        self._setting, self._scope = setting, scope
        self._claim: Any = setting.claim
        self._example = Example(setting, scope)

    def _site(self, at: Any, example: Example | None = None) -> Site:
        example = example or self._example
        scope = example.scope
        if isinstance(at, str):
            target = self._setting.source.claim(at)
            assert isinstance(target, EquilibriumClaim)
            own = {name: formula.tree for name, formula in target.define.items()}
            at, scope = target.point, Scope({**scope.meanings, **own}, scope.typed)
        return Site(example, [x and x.tree for x in at], scope)

    def _state(self, example: Example | None = None) -> Callable[[Trial], np.ndarray]:
        """The claim's equilibrium, or else a state that is nothing special."""
        if self._claim.at is not None:
            return self._site(self._claim.at, example)
        state = np.array([generic_value(x) for x in self._setting.model.variables])
        return lambda _: state

    def _jacobian(self) -> Callable[[Trial], np.ndarray]:
        state = self._state()
        return lambda trial: self._example.linearised(trial, state(trial))[1]

    def _is_number(self, formula: Formula | None) -> bool:
        return formula is not None and not self._setting.expand(formula).free_symbols

    def _readings(self, formula: Formula) -> tuple[Readings, Readings]:
        if number := literal(self._setting, formula):
            return number.readings(self._beside), number.imaginary_readings(self._beside)
        if not (found := spread(*opened(self._setting, formula), {})):
            raise UnmodelledError
        return found

    @cached_property
    def _beside(self) -> sp.Rational:
        return precision_beside(self._setting)

    def _probe(
        self, readings: Sequence[Readings], recompute: Recompute, cost: Cost, count: int = 0
    ) -> Iterator[Probe]:
        count = count or sum(r.printed != 0 for r in readings)
        if count and self._setting.is_numerical:
            yield Probe(self._claim, _bounds(readings), recompute, cost, count)

    def _numbers(
        self, formulas: Sequence[Formula | None], recompute: Recompute, cost: Cost
    ) -> Iterator[Probe]:
        """For those of the formulas that are real numbers; `recompute` gives a value for each."""
        places = [k for k, formula in enumerate(formulas) if self._is_number(formula)]
        readings = [self._readings(x)[0] for k, x in enumerate(formulas) if x and k in places]
        return self._probe(readings, lambda trial: np.ravel(recompute(trial))[places], cost)

    def _is_symbolic(self, formulas: Sequence[Formula | None]) -> bool:
        numbers = [x for x in formulas if x and self._is_number(x)]
        has_formulas = len(numbers) < sum(x is not None for x in formulas)
        is_rounded = any(x.has_decimals for x in numbers)
        return not self._setting.is_numerical or (has_formulas and not is_rounded)

    def _identity(self, printed: Recompute, true: Recompute, size: int) -> Probe:
        def differences(trial: Trial) -> np.ndarray:
            ours, theirs = np.ravel(printed(trial)), np.ravel(true(trial))
            height = np.abs(theirs).max() or 1.0
            return np.where(np.isnan(ours), 0.0, np.abs(ours - theirs) / height)

        return Probe(self._claim, np.zeros((size, 3)), differences, Cost.EQUILIBRIUM, 0)

    def equilibrium(self) -> Iterator[Probe]:
        point = self._claim.point
        site = self._site(point)
        if not self._is_symbolic(point):
            yield from self._numbers(point, site, Cost.EQUILIBRIUM)
        elif None not in point:
            yield self._identity(site.printed, site, len(point))

    def jacobian(self) -> Iterator[Probe]:
        entries = [x for row in self._claim.matrix for x in row]
        if entries and self._is_symbolic(entries):
            state, parts = self._state(), [self._scope.function(x.tree) for x in entries]

            def printed(trial: Trial) -> list[complex]:
                return [part(state(trial).tolist(), trial.inputs) for part in parts]

            yield self._identity(printed, self._jacobian(), len(entries))
        elif entries:
            yield from self._numbers(entries, self._jacobian(), Cost.EQUILIBRIUM)

    def eigenvalues(self) -> Iterator[Probe]:
        pairs = [self._readings(x) for x in self._claim.values if self._is_number(x)]
        printed = np.array([complex(real.printed, imaginary.printed) for real, imaginary in pairs])
        jacobian = self._jacobian()
        yield from self._probe(
            [part for pair in pairs for part in pair],
            lambda trial: quantities.matched_roots(jacobian(trial), printed),
            Cost.EQUILIBRIUM,
            int(np.count_nonzero(printed)),
        )

    def characteristic_polynomial(self) -> Iterator[Probe]:
        claim = self._claim
        if self._setting.expand(claim.polynomial).free_symbols != {claim.variable}:
            return
        expr, box = opened(self._setting, claim.polynomial)
        leading, *rest = algebra.powers_of(expr, claim.variable) or [None]
        found = [spread(x / leading, box, {}) for x in rest]
        if len(rest) == self._example.size and all(found):
            jacobian = self._jacobian()
            yield from self._probe(
                [pair[0] for pair in found if pair],
                lambda trial: np.poly(jacobian(trial)).real[1:],
                Cost.EQUILIBRIUM,
            )

    def relation(self) -> Iterator[Probe]:
        statement = self._claim.statement
        named = [side for side in statement.sides if side.symbols]
        if named and set(statement.tree.relations) <= {"=", "≈"}:
            numbers = [side for side in statement.sides if side.number]
            quantity, state = self._scope.function(named[0].tree), self._state()
            yield from self._numbers(
                numbers,
                lambda trial: [_real(quantity(state(trial).tolist(), trial.inputs))] * len(numbers),
                Cost.FORMULA if self._claim.at is None else Cost.EQUILIBRIUM,
            )

    def _varying(self, name: sp.Symbol) -> tuple[Example, Callable[[Trial], float]]:
        """The example with the parameter free, and the value that it has when it is not."""
        given = self._scope.function(tree_of(name), real=True)
        return Example(self._setting, self._scope, name), lambda trial: given((), trial.inputs)

    def sensitivity(self) -> Iterator[Probe]:
        example, given = self._varying(self._claim.to)
        function, state = example.scope.function(self._claim.of.tree), self._state(example)

        def index(trial: Trial) -> float:
            def quantity(value: float) -> float:
                moved = Trial((*trial.inputs, value), trial.edit)
                return _real(function(state(moved).tolist(), moved.inputs))

            return quantities.elasticity(quantity, given(trial))

        cost = Cost.FORMULA if self._claim.at is None else Cost.THRESHOLD
        return self._numbers([self._claim.index], index, cost)

    def reproduction_number(self) -> Iterator[Probe]:
        claim, system, site = self._claim, self._setting.system, self._site(self._claim.at)
        if not self._is_number(claim.formula):
            return
        places = [system.variables.index(x) for x in claim.infected]
        trees = [term.tree for term in claim.new_infections]
        if not trees:
            zeros = tuple(k in places for k in range(len(system.variables)))
            invasion = Invasion(system, zeros, tuple(places))
            trees = [tree_of(term) for term in invasion.natural_infections]
        gains = [self._scope.function(tree) for tree in trees]
        printed = float(self._readings(claim.formula)[0].printed)

        def number(trial: Trial) -> float:
            powers = quantities.radii(self._example, trial, site(trial), gains, places)
            return min(
                powers[:1] if claim.new_infections else powers, key=lambda x: abs(x - printed)
            )

        yield from self._numbers([claim.formula], number, Cost.EQUILIBRIUM)

    def bifurcation(self) -> Iterator[Probe]:
        claim = self._claim
        if not self._is_number(claim.value):
            return
        example, given = self._varying(claim.parameter)
        site, printed = self._site(claim.at, example), float(self._readings(claim.value)[0].printed)

        def value(trial: Trial) -> float:
            return quantities.critical_value(
                example, trial, site, (printed, given(trial)), claim.is_
            )

        yield from self._numbers([claim.value], value, Cost.THRESHOLD)

    def dominance(self) -> Iterator[Probe]:
        claim, model, example = self._claim, self._setting.model, self._example
        if not self._is_number(claim.until):
            return
        names = model.variables if claim.leader in model.variables else model.perturbations
        pair = names.index(claim.leader), names.index(claim.over)
        start, jacobian = example.start(), self._jacobian()
        printed = float(self._readings(claim.until)[0].printed)

        def time(trial: Trial) -> float:
            if claim.at is None:
                return quantities.crossing(example.velocity(trial), start(trial), pair, printed)
            matrix = jacobian(trial)
            return quantities.crossing(lambda u, _: matrix @ u, start(trial), pair, printed)

        yield from self._numbers([claim.until], time, Cost.RUN)

    def behaviour(self) -> Iterator[Probe]:
        point, scenario = self._claim.to, self._setting.scenario
        if not isinstance(point, tuple) or scenario is None:
            return
        site, start = self._site(point), self._example.start()

        def limit(trial: Trial) -> np.ndarray:
            return quantities.limit(self._example, trial, site(trial), start(trial), scenario.until)

        yield from self._numbers(point, limit, Cost.THRESHOLD)

    def curve(self) -> Iterator[Probe]:
        data, variables = self._claim.data, self._setting.model.variables
        cells = []
        for x, column in data.columns.items():
            given = [(t, value) for t, value in zip(data.times, column, strict=True) if value]
            beside = precision_of(value.readings() for _, value in given)
            # The largest printed value stands in for the height of the figure.
            height = max((abs(value.real) for _, value in given), default=0)
            slack = sp.Rational(str(self._claim.tolerance or 0)) * height
            for time, value in given:
                low, high = value.readings(beside).ends
                ends = min(low, value.real - slack), max(high, value.real + slack)
                readings = Readings.between(value.real, *ends)
                cells.append((float(time.real), variables.index(x), readings))
        early = max(sorted({t for t, _, _ in cells if t > 0})[:_FIRST_ROWS], default=0)
        yield from self._cells([cell for cell in cells if cell[0] <= early], Cost.SHORT_RUN)
        yield from self._cells([cell for cell in cells if cell[0] > early], Cost.RUN)

    def _cells(self, cells: Sequence[tuple[float, int, Readings]], cost: Cost) -> Iterator[Probe]:
        times = np.unique([0.0, *(t for t, _, _ in cells)])
        places = np.searchsorted(times, [t for t, _, _ in cells]), [k for _, k, _ in cells]
        example, start = self._example, self._example.start()
        return self._probe(
            [readings for _, _, readings in cells],
            lambda trial: run(example.velocity(trial), start(trial), times)[places],
            cost,
        )


def _real(number: complex) -> float:
    return np.nan if number.imag else number.real

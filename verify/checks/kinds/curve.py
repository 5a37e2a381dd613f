"""A printed table, or points read off a figure, against the run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import sympy as sp

from verify.checks import rounding
from verify.checks.evidence import undecided
from verify.checks.rule import rule
from verify.checks.runs.trial import Trial, exact, inconclusive, moment, observed, rounded
from verify.checks.setting import Setting
from verify.dynamics.runs import Run, fixed_step_values, solve
from verify.findings import Effect, Finding, Verdict
from verify.notation import Math, PrintedNumber, Readings, say
from verify.notation.printed_number import precision_of
from verify.records import CurveClaim

# No more digits of a printed number are compared.
_SIX_DIGITS = 1e-6
# A curve that is off by less than this share of its height still shows the same thing.
_SAME_SHAPE = 0.15
# So many different counts do not all end in 0 by chance.
_TELLING = 5
# A time with at least two decimals may be a rounded fraction, down to the months of a year.
_TWO_DECIMALS, _FINEST_FRACTION = sp.Rational(1, 100), 12


@dataclass(frozen=True)
class _Cell:
    variable: sp.Symbol
    time: sp.Rational
    readings: Readings
    slack: float
    """The tolerance, as a share of the variable's largest value: the height of its figure."""

    def gap(self, true: float) -> float:
        return abs(true - float(self.readings.printed))

    def grade(self, true: float) -> Verdict:
        if self.gap(true) <= self.slack + float(self.readings.precision) / 2:
            return Verdict.CONFIRMED
        return rounding.grade(self.readings, exact(true, 10))


@rule(feasible=False, local=False, conclusion=True)
def judge(claim: CurveClaim, setting: Setting) -> Finding:
    data = claim.data
    trial = Trial.within(setting).about(list(data.columns))
    times = [float(time.real) for time in data.times]
    if min(times) < 0:
        return undecided(say("The table has a time before the start of the run."))
    if min(times) > 0 and _begins_with_the_start(claim, trial):
        return undecided(say("The first row is the start, but is not at t = 0. Shift the times."))
    # A tolerance is a share of the whole figure's height, also where the rows end sooner.
    drawn = (trial.until or 0) if claim.tolerance else 0
    run = solve(trial.problem, max(*times, drawn) or 1.0)
    heights = np.abs(run.reference.states[run.reference.times <= run.trusted]).max(axis=0)
    beside = {
        x: precision_of(value.readings() for value in column if value is not None)
        for x, column in data.columns.items()
    }
    finest = min(filter(None, beside.values()), default=sp.S.Zero)
    unit, is_grid = _unit_of_counts(claim, trial), _is_a_grid(data.times)
    given = [
        _Cell(
            x,
            time.real,
            Readings(value.real, unit)
            if unit and _are_whole(column) and (unit > 1 or abs(value.real) < 10)
            else value.readings(beside[x] or finest),
            (claim.tolerance or 0) * heights[trial.index(x)]
            + _drift(run, trial.index(x), time.readings(), is_grid=is_grid),
        )
        for x, column in data.columns.items()
        for time, value in zip(data.times, column, strict=True)
        if value is not None
    ]
    cells = [cell for cell in given if float(cell.time) <= run.trusted]
    if not cells:
        return inconclusive(say("No printed value could be compared with the run."), run)
    moments = [float(cell.time) for cell in cells]

    def picked(states: np.ndarray) -> list[float]:
        return [row[trial.index(c.variable)] for c, row in zip(cells, states.tolist(), strict=True)]

    values, again = picked(run.reference.at(moments)), picked(run.second.at(moments))
    if setting.gaps is not None:
        for cell, value in zip(cells, values, strict=True):
            gap = rounding.Gap.of(cell.readings, exact(value, 10))
            low, high = min(gap.low, -cell.slack), max(gap.high, cell.slack)
            setting.gaps[cell.variable, cell.time] = replace(gap, low=low, high=high)
        return observed(())
    # The error of the run counts in the printed value's favour.
    grades = [
        replace(cell, slack=cell.slack + 3 * abs(value - other)).grade(value)
        for cell, value, other in zip(cells, values, again, strict=True)
    ]
    # The second check must find each value as well, the latest first so that one run serves all.
    facts = [
        sp.Abs(trial.state(cell.variable, cell.time) - exact(value, 15), evaluate=False)
        < exact(_margin(run, trial.index(cell.variable), value, other), 2)
        for cell, value, other in sorted(
            zip(cells, values, again, strict=True), key=lambda row: -row[0].time
        )
    ]
    if set(grades) == {Verdict.CONFIRMED}:
        if len(cells) < len(given):
            return inconclusive(say("The values agree as far as the run goes."), run)
        return trial.borne_out(
            say("Every value agrees with the run ({} compared).", len(cells)), *facts
        )

    verdict = Verdict.REFUTED if Verdict.REFUTED in grades else Verdict.IMPRECISE
    cell, true = max(
        ((c, x) for c, x, grade in zip(cells, values, grades, strict=True) if grade is verdict),
        key=lambda pair: pair[0].gap(pair[1]) / (heights[trial.index(pair[0].variable)] or 1),
    )
    furthest = say(
        "at {}, {} is {}, against the printed {}",
        moment(float(cell.time), 8),
        cell.variable,
        rounded(true, 7),
        rounded(float(cell.readings.printed), 12),
    )
    stepped = fixed_step_values(trial.problem, trial.step, moments) if trial.step else None
    if (
        stepped is not None
        and len(cells) == len(given)
        and all(
            c.grade(x) is Verdict.CONFIRMED for c, x in zip(cells, picked(stepped), strict=True)
        )
    ):
        template = "The values are those of RK4 at the stated step, which is coarse: {}."
        return trial.borne_out(say(template, furthest), *facts)
    differing = len(grades) - grades.count(Verdict.CONFIRMED)
    verb = "differs" if differing == 1 else "differ"
    message = say("{} of {} values {} from the run: {}.", differing, len(cells), verb, furthest)
    finding = trial.borne_out(message, *facts, verdict=verdict)
    if verdict is Verdict.REFUTED:
        allowed = rounding.near_miss(cell.readings, exact(true, 10))
        gap = sp.Abs(trial.state(cell.variable, cell.time) - cell.readings.printed, evaluate=False)
        finding = trial.refuted(message, gap > max(allowed, exact(cell.slack)))
        if cell.gap(true) < _SAME_SHAPE * heights[trial.index(cell.variable)]:
            finding = finding.with_effect(Effect.GRAPH if claim.tolerance else Effect.NUMBER)
    return replace(finding, computed=Math.equation(cell.variable, rounded(true, 7)))


def _begins_with_the_start(claim: CurveClaim, trial: Trial) -> bool:
    """As in a table that counts from day 1. Some column has to move on from there."""
    columns = [[x.real for x in column if x is not None] for column in claim.data.columns.values()]
    starts = (trial.problem.at_start(x) for x in claim.data.columns)
    is_start = all(column[:1] == [start] for column, start in zip(columns, starts, strict=True))
    return is_start and any(len(set(column[:2])) > 1 for column in columns)


def _are_whole(column: Sequence[PrintedNumber | None]) -> bool:
    return all(number.is_integer for number in column if number is not None)


def _unit_of_counts(claim: CurveClaim, trial: Trial) -> sp.Integer | None:
    """What a table of head counts is rounded to, such as 1 or 10; None for any other table.

    In it a 3 beside 250 is rounded as that is, and is not held to within 5%.
    """
    columns = filter(_are_whole, claim.data.columns.values())
    counts = [abs(x.real) for column in columns for x in column if x is not None and x.real]
    if max([*counts, *map(abs, trial.problem.start)]) < 10:
        return None
    zeros = min(sp.multiplicity(10, x) for x in counts) if len(set(counts)) >= _TELLING else 0
    return sp.Integer(10) ** zeros


def _is_a_grid(times: Sequence[PrintedNumber]) -> bool:
    """Whether the times were chosen, and are not a solver's own steps, rounded for print."""
    steps = {later.real - earlier.real for earlier, later in pairwise(times)}
    is_round = all(time.real.q in (1, 2, 4) for time in times)
    return is_round or len(steps) <= max(3, len(times) // 2)


def _drift(run: Run, index: int, time: Readings, *, is_grid: bool) -> float:
    """How far a variable moves between a printed time and the one that it may round."""
    meant = time.printed.limit_denominator(_FINEST_FRACTION)
    if not is_grid and not time.is_whole:
        meant = time.printed + time.unit / 2
    elif time.unit > _TWO_DECIMALS or meant not in time:
        return 0.0
    if time.printed > run.trusted:
        return 0.0
    here = run.reference.at([float(time.printed)])[0]
    if meant > run.trusted:
        return abs(run.problem.slope(here.tolist())[index] * float(meant - time.printed))
    return float(abs(run.reference.at([float(meant)])[0, index] - here[index]))


def _margin(run: Run, index: int, value: float, other: float) -> float:
    """How far from the reference's value a third run may be, given the second's."""
    noise = 1e5 * run.reference.floors[index] if value else 1e-9 * run.problem.sizes[index]
    return _SIX_DIGITS * abs(value) + 10 * abs(value - other) + noise

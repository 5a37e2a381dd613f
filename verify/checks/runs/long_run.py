"""Where a run goes in the end: to a point, or without bound."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from verify.checks import rounding
from verify.checks.evidence import undecided, worst
from verify.checks.numbers.formulas import readings_of
from verify.checks.rule import UndecidableError
from verify.checks.runs.shapes import VISIBLE
from verify.checks.runs.trial import (
    Trial,
    exact,
    inconclusive,
    moment,
    names,
    observed,
    point,
    rounded,
)
from verify.checks.setting import Setting
from verify.checks.sites import Printed, locate
from verify.dynamics.runs import Cycles, Escapes, Settles, track
from verify.findings import Finding, Verdict
from verify.notation import Formula, Readings, say
from verify.notation.printed_number import precision_of
from verify.records import EquilibriumClaim


@dataclass(frozen=True)
class Coordinate:
    """What a variable is said to tend to."""

    value: float | None
    """None for any value but zero."""
    readings: Readings | None = None
    """What it may stand for, if the value is a rounded one."""


Target = dict[sp.Symbol, Coordinate]


def targets(setting: Setting, to: str | Printed) -> list[Target]:
    """The points that `to` may mean."""
    printed = to
    if isinstance(printed, str):
        named = setting.source.claim(printed)
        assert isinstance(named, EquilibriumClaim)
        printed = named.point
    setting, sites = locate(setting, to)
    system = setting.system
    points = [
        [replace(setting, site=site).number(x) for x in system.coordinates]
        for site in sites.equilibria
    ]
    if not points:
        points = [[None if x is None else setting.number(setting.expand(x)) for x in printed]]
    # A point that has a claim of its own is corrected there; one written here is asserted here.
    is_misprinted = not (sites.is_as_printed or isinstance(to, str))
    beside = precision_of(x.number.readings() for x in printed if x and x.number)
    found = []
    for values in points:
        if not all(x is None or x.is_real for x in values):
            continue
        # Digits typed for the limit are judged as digits. So are those of a point on a line of
        # equilibria, which is an exact equilibrium however it was rounded.
        by_digits = is_misprinted or _is_degenerate(setting, values)
        target = {}
        for x, formula, value in zip(system.variables, printed, values, strict=True):
            number = formula.number if formula else None
            if formula is None:
                target[x] = Coordinate(None)
            elif by_digits and number and (readings := number.readings(beside)).precision:
                target[x] = Coordinate(float(number.real), readings)
            elif by_digits and (stated := _as_printed(setting, formula)):
                target[x] = stated
            else:
                target[x] = Coordinate(None if value is None else float(value))
        found.append(target)
    if not found:
        raise UndecidableError(say("The stated limit is not a real point at these values."))
    return found


def _as_printed(setting: Setting, formula: Formula) -> Coordinate | None:
    readings = readings_of(setting, formula)
    if readings is None:
        return None
    return Coordinate(float(readings.printed), readings if readings.precision else None)


def _is_degenerate(setting: Setting, values: Sequence[sp.Expr | None]) -> bool:
    if None in values:
        return True
    system = setting.valued_system
    matrix = sp.Matrix(system.jacobian).xreplace(dict(zip(system.variables, values, strict=True)))
    return all(x.is_Rational for x in matrix) and matrix.det() == 0


def converges(trial: Trial, variables: Sequence[sp.Symbol], meant: Sequence[Target]) -> Finding:
    """`meant` is empty if no limit is stated."""
    finding = _in_the_end(trial, variables, meant)
    if finding.verdict is Verdict.REFUTED and _seems_to(trial, variables, meant):
        template = "At {} the run does seem to have arrived, but in the end {}."
        return undecided(say(template, moment(trial.shown.trusted), trial.fate_words()))
    return finding


def _in_the_end(trial: Trial, variables: Sequence[sp.Symbol], meant: Sequence[Target]) -> Finding:
    fate, indices = trial.fate, [trial.index(x) for x in variables]
    if isinstance(fate, Settles):
        computed = point([rounded(fate.limit[k]) for k in indices])
        findings = [
            worst(_against(trial, fate, x, target[x]) for x in variables) for target in meant
        ]
        best = min(findings, key=lambda f: rounding.GRADES.index(f.verdict), default=None)
        if best is None or best.verdict is Verdict.CONFIRMED:
            best = trial.borne_out(say("In the run {}.", trial.fate_words()), *trial.fate_facts())
        return replace(best, computed=computed)
    swings = isinstance(fate, Cycles) and any(fate.swings[k] for k in indices)
    if swings or (isinstance(fate, Escapes) and set(fate.growing) & set(indices)):
        return trial.refuted(
            say("The run does not converge: {}.", trial.fate_words()), *trial.fate_facts()
        )
    return inconclusive(
        say("Convergence is neither shown nor ruled out: {}.", trial.fate_words()), trial.whole
    )


def _against(trial: Trial, fate: Settles, x: sp.Symbol, stated: Coordinate) -> Finding:
    limit, error = fate.limit[trial.index(x)], fate.errors[trial.index(x)]
    last = trial.state(x, exact(fate.time, 15))
    if stated.value is None:
        if limit:
            return observed(())
        message = say("{} tends to zero: {}.", x, trial.fate_words())
        return trial.refuted(message, *trial.fate_facts())
    gap = abs(limit - stated.value)
    verdict = Verdict.CONFIRMED if gap <= 10 * error else Verdict.REFUTED
    if stated.readings and verdict is Verdict.REFUTED:
        verdict = rounding.grade(stated.readings, exact(limit, 8))
    message = say("{} tends to {}, not to {}.", x, rounded(limit), rounded(stated.value))
    if verdict is not Verdict.REFUTED:
        return trial.borne_out(message, *trial.fate_facts(), verdict=verdict)
    away = sp.Abs(last - exact(stated.value, 15), evaluate=False) > exact(0.9 * gap, 2)
    return trial.refuted(message, *trial.fate_facts(), away)


def _seems_to(trial: Trial, variables: Sequence[sp.Symbol], meant: Sequence[Target]) -> bool:
    """Whether the paper's figure ends in a lull that looks like the stated limit."""
    if trial.until is None or trial.shown.trusted < trial.until:
        return False
    curves = {x: track(trial.shown, x) for x in variables}

    def rests_at(x: sp.Symbol, level: float | None) -> bool:
        curve = curves[x]
        late = curve.values[curve.times >= 0.8 * curve.times[-1]]
        gaps = np.abs(late - (late[-1] if level is None else level))
        return bool(gaps.max() <= VISIBLE * np.abs(curve.values).max())

    fate = trial.fate
    # A lull at the true limit is no excuse for naming another.
    if isinstance(fate, Settles) and all(rests_at(x, fate.limit[trial.index(x)]) for x in curves):
        return False
    return any(
        all(rests_at(x, target[x].value if target else None) for x in variables)
        for target in meant or [{}]
    )


def grows_unbounded(trial: Trial, variables: Sequence[sp.Symbol]) -> Finding:
    """Whether at least one of the variables does."""
    fate = trial.fate
    growing = [x for x in variables if isinstance(fate, Escapes) and trial.index(x) in fate.growing]
    if growing:
        last = trial.whole.reference.states[-1]
        if all(last[trial.index(x)] < 0 and x not in trial.real for x in growing):
            return undecided(say("The solution has no bound, but falls through zero and below."))
        finding = trial.borne_out(say("In the run {}.", trial.fate_words()), *trial.fate_facts())
        size = rounded(np.abs(trial.whole.reference.states).max(), 1)
        return replace(finding, steps=(say("The growth was followed up to {}.", size),))
    if isinstance(fate, Settles | Cycles):
        return trial.refuted(
            say("The run stays bounded: {}.", trial.fate_words()), *trial.fate_facts()
        )
    template = "Unbounded growth of {} is neither shown nor ruled out: {}."
    return inconclusive(say(template, names(variables), trial.fate_words()), trial.whole)

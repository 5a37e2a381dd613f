"""Runs that go elsewhere than to the equilibrium: as a refutation, or as the picture of one."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import Domain, Sign, Values, compare, substitute
from verify.checks.evidence import readable, refuted
from verify.checks.liapunov.rivals import Challenge
from verify.checks.runs.trial import Trial, exact, time_plot
from verify.dynamics.runs import Cycles, Escapes, Problem, Settles
from verify.dynamics.spectrum import roots_at
from verify.findings import Basis, Finding, TimePlot, certificate
from verify.notation import Math, say

_SETS_OF_VALUES = 4
_STARTS = 5
# A limit counts as another one only if it is this far off, relative to the states on the way.
_ELSEWHERE = 1e-3
# If a turn near the equilibrium loses this much, the second check can tell a cycle from a spiral.
_LEAST_DAMPING = 1e-3


def stray_run(challenge: Challenge) -> Finding | None:
    setting = challenge.setting
    for values in _sets_of_values(challenge):
        numbers = challenge.numbers(values)
        for start in islice(_starts(challenge, numbers), _STARTS):
            trial = _trial(challenge, numbers, start)
            facts = _facts_against(challenge, numbers, trial)
            if facts is None:
                continue
            state = dict(zip(setting.system.variables, start, strict=True))
            inside = [substitute(c, state) for c in challenge.starts]
            finding = refuted(
                setting,
                say(
                    "The equilibrium is not globally stable: from some positive starts {}.",
                    trial.fate_words(),
                ),
                values,
                [*inside, *trial.fate_facts(), *facts],
                steps=[say("One such start is {}.", Math.of(tuple(map(readable, start))))],
                start=start,
                bound=setting.system.variables,
                pattern="another fate",
            )
            pictures = (_plot(challenge, numbers, trial),) if setting.illustrated else ()
            return replace(finding, basis=Basis.NUMERIC, pictures=pictures)
    return None


def _facts_against(challenge: Challenge, numbers: Values, trial: Trial) -> list[sp.Basic] | None:
    """What sets the run's fate apart from a slow approach; None if nothing does."""
    fate, site = trial.fate, challenge.setting.equilibrium
    point = np.array([float(x) for x in site.point_at(numbers)])
    if isinstance(fate, Escapes):
        farthest = np.abs(trial.whole.reference.states).max()
        return [] if farthest > 1e6 * np.abs(point).max() else None
    if isinstance(fate, Settles):
        sizes = np.maximum(np.abs(trial.whole.reference.states).max(axis=0), np.abs(point))
        gaps = np.abs(fate.limit - point) / (sizes + 1e-300)
        k = int(np.argmax(gaps))
        system = challenge.setting.system
        gap = sp.Abs(trial.state(system.variables[k], exact(fate.time, 15)) - system.coordinates[k])
        far = compare(gap, Sign.POSITIVE, exact(gaps[k] * sizes[k] / 2, 2))
        return [far] if gaps[k] > _ELSEWHERE else None
    if isinstance(fate, Cycles):
        leading = complex(roots_at(site.jacobian, numbers)[0]).real
        if -leading * fate.period > _LEAST_DAMPING:
            return [compare(certificate.root_real(0), Sign.NEGATIVE)]
        return []  # a periodic orbit, by its multipliers or by a first integral
    return None


def _sets_of_values(challenge: Challenge) -> Iterator[Values]:
    setting, site = challenge.setting, challenge.setting.equilibrium
    if site.approximate:
        yield dict(site.approximate)
        return
    names = algebra.symbols_in(*setting.valued_system.parameters, *site.point)
    found = algebra.points(site.within(setting.domain), names, quick=True)
    yield from islice(found, 0, 3 * _SETS_OF_VALUES, 3)


def _starts(challenge: Challenge, numbers: Values) -> Iterator[tuple[sp.Expr, ...]]:
    """The scenario's own, then some near and far ones, then any in the region."""
    setting = challenge.setting
    variables = setting.system.variables
    known = {s: x for s, x in numbers.items() if s not in variables}
    region = Domain(setting.signs, tuple(substitute(c, known) for c in challenge.starts))
    sizes = [exact(abs(float(x)), 2) or sp.S.One for x in setting.equilibrium.point_at(numbers)]
    tenth = sp.Rational(1, 10)
    plain = [setting.start] if setting.start else []
    for first, others in ((2, sp.S.Half), (tenth, 10), (30, 30), (tenth**2, tenth**2), (10, tenth)):
        plain.append((first * sizes[0], *(others * size for size in sizes[1:])))
    for start in plain:
        state = dict(zip(variables, start, strict=True))
        if all(x.is_number for x in start) and algebra.contains(region, state):
            yield start
    for values in algebra.points(region, variables, quick=True):
        yield tuple(values[x] for x in variables)


def _trial(challenge: Challenge, numbers: Values, start: tuple[sp.Expr, ...]) -> Trial:
    system = challenge.setting.system
    values = {s: numbers[s] for s in system.parameters}
    problem = Problem(system.variables, system.with_values(values).rates, start)
    return Trial(
        values, dict(zip(system.variables, system.rates, strict=True)), problem, None, None
    )


def _plot(challenge: Challenge, numbers: Values, trial: Trial) -> TimePlot:
    start = Math.of(tuple(map(readable, trial.problem.start)))
    caption = say(
        "The solution from {} at the counterexample's values: {}.", start, trial.fate_words()
    )
    point = challenge.setting.equilibrium.point_at(numbers)
    return replace(time_plot(trial.shown, caption), levels=tuple(map(float, point)))


def illustrated(challenge: Challenge, finding: Finding) -> Finding:
    """With a run that shows where solutions go instead, if one is readily found."""
    if not challenge.setting.illustrated or finding.pictures or finding.witness is None:
        return finding
    variables = challenge.setting.system.variables
    numbers = challenge.numbers(finding.witness)
    starts = list(islice(_starts(challenge, numbers), 2))
    if all(x in finding.witness for x in variables):  # beside the rival equilibrium
        other = [float(finding.witness[x]) for x in variables]
        small = min((abs(x) for x in other if x), default=1) / 20
        for ratio in (1.05, 0.95):
            near = tuple(exact(ratio * x or small, 3) for x in other)
            state = {**numbers, **dict(zip(variables, near, strict=True))}
            if all(algebra.holds_at(c, state) for c in challenge.starts):
                starts.insert(0, near)
    point = [float(x) for x in challenge.setting.equilibrium.point_at(numbers)]
    for start in starts:
        trial = _trial(challenge, numbers, start)
        returns = isinstance(trial.fate, Settles) and np.allclose(
            trial.fate.limit, point, _ELSEWHERE
        )
        if trial.fate is not None and not returns:
            return replace(finding, pictures=(_plot(challenge, numbers, trial),))
    return finding

"""The effect that a discrepancy has by itself. `weighing.py` adds what the other findings tell."""

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.checks.judging import is_proved, judge, setting_of
from verify.checks.rule import UndecidableError
from verify.checks.setting import Setting
from verify.checks.sites import sited
from verify.findings import Effect, Finding, Verdict
from verify.notation import Formula
from verify.records import Claim, ClaimFile, DominanceClaim, RelationClaim, StabilityClaim

_FAR_OFF = 0.25
"""The share of its true value by which a number must be off to show something else."""
_OF_THE_LINEARISATION = ("jacobian", "characteristic-polynomial", "solution", "trajectory")


def own_effect(source: ClaimFile, claim: Claim, finding: Finding) -> Effect | None:
    """None where the kind of the claim says it all."""
    if finding.effect or finding.verdict is Verdict.IMPRECISE:
        return finding.effect
    with suppress(UndecidableError, ZeroDivisionError, algebra.TooLargeError):
        setting = setting_of(source, claim)
        if finding.verdict is Verdict.VACUOUS:
            return Effect.INFEASIBLE if _is_harmless_and_true(setting) else None
        if isinstance(claim, DominanceClaim) and claim.at and _has_exchanged_names(setting, claim):
            return Effect.MISPRINT
        if setting.scenario or (setting.is_numerical and not setting.valued_system.parameters):
            return _in_an_example(setting, finding)
    return None


def promises_a_state(claim: Claim) -> bool:
    """Whether a reader would take it that some state can be observed. None relies on a saddle."""
    if isinstance(claim, StabilityClaim):
        return claim.is_.startswith(("stable", "neutral"))
    return claim.kind in ("existence", "global-stability", "bifurcation", "reproduction-number")


def _is_harmless_and_true(setting: Setting) -> bool:
    """Whether a claim about an infeasible point holds once that point is admitted."""
    claim = setting.claim
    if claim.at is None or not setting.rule.feasible or promises_a_state(claim):
        return False
    loose = replace(setting, rule=replace(setting.rule, feasible=False))
    return all(map(is_proved, sited(loose)[0]))


def _has_exchanged_names(setting: Setting, claim: DominanceClaim) -> bool:
    """Whether the claim's own conditions put the other one ahead, and it then holds of that one."""
    exchanged = replace(claim, leader=claim.over, over=claim.leader)
    starts = dict(zip(setting.model.perturbations, setting.model.initial, strict=False))
    if claim.leader not in starts or claim.over not in starts:
        return False
    ahead = algebra.compare(starts[claim.over], algebra.Sign.POSITIVE, starts[claim.leader])
    is_ahead = algebra.proves(ahead, setting.domain, algebra.Effort.GLANCE)
    return is_ahead and judge(setting.source, exchanged).verdict is Verdict.CONFIRMED


def _in_an_example(setting: Setting, finding: Finding) -> Effect | None:
    claim = setting.claim
    if claim.kind in _OF_THE_LINEARISATION:
        return None
    if pair := _printed_and_true(setting, finding):
        return _of_a_number(claim, *pair)
    if isinstance(claim, RelationClaim):
        # Sides that are given values only describe the example; others are what it is to show.
        given = {*setting.model.parameters, *setting.model.initial}
        is_given = all(x.number or x.expr in given for x in claim.statement.sides or ())
        return None if is_given or not claim.statement.symbols else Effect.FAILED_EXAMPLE
    return Effect.FAILED_EXAMPLE if claim.kind == "equilibrium" else None


def _printed_and_true(setting: Setting, finding: Finding) -> tuple[complex, complex] | None:
    """The number that is refuted, and the nearest that could stand in its place."""
    claim = setting.claim
    printed: Formula | None = None
    values: tuple[sp.Expr, ...] = ()
    if finding.expected:
        printed, values = claim.formulas()[finding.expected.position], finding.expected.values
    if isinstance(claim, RelationClaim) and claim.statement.expr.has(sp.Eq):
        printed = next((side for side in claim.statement.sides if side.number), None)
        named = (side for side in claim.statement.sides if side.symbols)
        values = tuple(map(setting.expand, named))[:1]
    if printed is None or printed.symbols or not isinstance(printed.expr, sp.Expr):
        return None
    own = replace(claim, at=getattr(claim, "point", claim.at))
    places = [setting] if setting.rule.finds_site else sited(replace(setting, claim=own))[0]
    numbers = [complex(x) for s in places for x in map(s.number, values) if x is not None]
    stated = complex(printed.expr)
    return (stated, min(numbers, key=lambda x: abs(x - stated))) if numbers else None


def _of_a_number(claim: Claim, printed: complex, true: complex) -> Effect:
    if claim.kind == "eigenvalues":
        turns = sp.sign(printed.real) != sp.sign(true.real)
        return Effect.FAILED_EXAMPLE if turns else Effect.NUMBER
    names = (name.name for formula in claim.formulas() for name in formula.symbols)
    is_threshold = claim.kind == "reproduction-number" or any(x.startswith("R_") for x in names)
    crosses = is_threshold and (printed.real - 1) * (true.real - 1) < 0
    is_far = abs(printed - true) > _FAR_OFF * abs(true)
    return Effect.FAILED_EXAMPLE if crosses or is_far else Effect.NUMBER

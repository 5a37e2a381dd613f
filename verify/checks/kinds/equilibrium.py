"""That every right-hand side vanishes at a point, or that a point of some pattern exists."""

from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Empty, Point, Sign, compare
from verify.checks.evidence import (
    BEST_FIRST,
    certificate_of,
    confirmed,
    expecting,
    how,
    not_settled,
    readable,
    refuted,
    shown,
    summed_up,
    undecided,
    value_of,
    worst,
)
from verify.checks.matching import is_undefined, match
from verify.checks.numbers.in_claim import literal, numbers_in
from verify.checks.numbers.points import PointBox, box_of, equilibrium_in, has_continuum, widened
from verify.checks.patterns import none_like
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.checks.sites import is_exact, locate, printed_point, true_equilibria
from verify.checks.state_space import totals_at_rest
from verify.dynamics.equilibrium import Equilibrium
from verify.findings import Basis, Finding, Verdict
from verify.notation import Math, Prose, say
from verify.records import EquilibriumClaim


@rule(feasible=False, local=False, conclusion=False)
def judge(claim: EquilibriumClaim, setting: Setting) -> Finding:
    point = printed_point(setting, claim.point)
    valued = tuple(map(setting.valued, point))
    system = setting.valued_system
    is_explicit = not any(x.has(*system.coordinates) for x in point)
    if is_explicit and is_undefined(setting, *point, real=False):
        return undecided(say("A coordinate of the point divides by zero here."))
    if is_exact(system, valued, setting.domain):
        if is_explicit and (finding := _off_the_level_set(claim, setting, point)):
            return finding
        if is_explicit:
            proof = Empty(frozenset({"identity"}))
            return confirmed(
                setting, say("Every right-hand side vanishes there."), steps=how(setting, proof)
            )
        return _exists(claim, setting, point)
    box = box_of(setting, claim.point)
    if box is not None and has_continuum(setting):
        return _on_a_continuum(setting, point, box)
    finding = _against_the_true_one(claim, setting, point, is_explicit=is_explicit)
    # The nearest equilibrium by one measure need not be the one that the digits fit.
    if box is not None and finding.verdict is not Verdict.CONFIRMED:
        found = equilibrium_in(setting, box)
        return _agrees(setting, found) if isinstance(found, Equilibrium) else finding
    return finding


def _off_the_level_set(
    claim: EquilibriumClaim, setting: Setting, point: tuple[sp.Expr, ...]
) -> Finding | None:
    """The refutation of a point at rest whose conserved total is not the one assumed."""
    values = dict(zip(setting.system.coordinates, point, strict=True))
    for total in (algebra.substitute(x, values) for x in totals_at_rest(setting)):
        if not isinstance(answer := setting.nonzero_point(total), Point):
            continue
        if box := box_of(setting, claim.point):
            if isinstance(found := equilibrium_in(setting, box), Equilibrium):
                return _agrees(setting, found)
            if not isinstance(equilibrium_in(setting, widened(box)), Empty):
                return undecided(say("The point is near the conserved total, but not on it."))
        message = say("The point is at rest, but does not keep to the conserved total.")
        step = say("It is off by {}.", value_of(setting, total, answer.values))
        return refuted(
            setting, message, answer.values, [compare(total, Sign.NONZERO)], steps=[step]
        )
    return None


def _agrees(setting: Setting, found: Equilibrium) -> Finding:
    message = say("The point agrees with an equilibrium to the digits given.")
    return Finding(Verdict.CONFIRMED, message, Basis.NUMERIC, _described(setting, found))


def _on_a_continuum(setting: Setting, point: tuple[sp.Expr, ...], box: PointBox) -> Finding:
    """No one equilibrium is the nearest here, so all in the box of the readings are sought."""
    found = equilibrium_in(setting, box)
    if isinstance(found, Equilibrium):
        return _agrees(setting, found)
    near = equilibrium_in(setting, widened(box)) if isinstance(found, Empty) else found
    if isinstance(near, Equilibrium):
        message = say("The point is close to an equilibrium, but is not the rounding of any.")
        return Finding(Verdict.IMPRECISE, message, Basis.NUMERIC, _described(setting, near))
    if not isinstance(near, Empty):
        return not_settled("That the point is the rounding of an equilibrium")
    finding = none_like(setting, point) if None in box else _not_at_rest(setting, point, None)
    step = say("Nor is there an equilibrium within the rounding of its coordinates.")
    return replace(finding, steps=(*finding.steps, step))


def _against_the_true_one(
    claim: EquilibriumClaim, setting: Setting, point: tuple[sp.Expr, ...], *, is_explicit: bool
) -> Finding:
    valued = tuple(map(setting.valued, point))
    meant = true_equilibria(setting.valued_system, valued, setting.domain)
    true = meant.equilibria[0] if len(meant.equilibria) == 1 else None
    printed = [x for x in claim.point if x is not None]
    is_rounded = any(numbers_in(setting, x) or (literal(setting, x) and x.expr) for x in printed)
    if is_rounded and meant.equilibria:
        if all(len(e.approximate) == len(e.unknowns) for e in meant.equilibria):
            findings = [_coordinatewise(claim, replace(setting, site=e)) for e in meant.equilibria]
            return min(findings, key=lambda finding: BEST_FIRST.index(finding.verdict))
        return undecided(
            say("The point is not exact, and the true one has no formula to compare it with.")
        )
    finding = _not_at_rest(setting, point, true) if is_explicit else none_like(setting, point)
    if true is not None and not true.unknowns:
        for formula, value, correct in zip(claim.point, valued, true.point, strict=True):
            if formula is not None and not setting.vanishes(true.put(value) - correct):
                finding = expecting(setting, finding, formula, correct)
                break
    described = [
        _described(setting, e) for e in meant.equilibria if len(e.approximate) == len(e.unknowns)
    ]
    return (
        replace(finding, computed=Math.of(described))
        if described and finding.verdict is not Verdict.CONFIRMED
        else finding
    )


def _described(setting: Setting, equilibrium: Equilibrium) -> Math:
    there = replace(setting, site=equilibrium)
    return Math.of(tuple(shown(there, x) for x in equilibrium.point))


def _exists(claim: EquilibriumClaim, setting: Setting, point: tuple[sp.Expr, ...]) -> Finding:
    _, sites = locate(setting, claim.point)
    there = replace(setting, site=sites.equilibria[0], rule=replace(setting.rule, feasible=True))
    answer = there.search(sp.true)
    if isinstance(answer, Empty):
        return none_like(setting, point)
    if not isinstance(answer, Point):
        return not_settled("That such a point exists")
    witness = there.witness(answer.values)
    example = Math.of(tuple(map(readable, there.equilibrium.point_at(witness))))
    free = [Math.equation(p, readable(witness[p])) for p in there.valued_system.parameters]
    where: Prose = say(" where {}", Math.of(free)) if free else ()
    step = say("For instance {} is one{}.", example, where)
    message = say("A feasible equilibrium of this form exists.")
    finding = confirmed(setting, message, computed=None if free else example, steps=[step])
    return replace(finding, corroboration=certificate_of(there, answer.values, [sp.true]))


def _coordinatewise(claim: EquilibriumClaim, setting: Setting) -> Finding:
    """Against the nearest true equilibrium, which is the setting's site."""
    names = setting.system.coordinates
    finding = worst(
        match(setting, printed, name, say("The coordinate {} of the nearest equilibrium", name))
        for name, printed in zip(names, claim.point, strict=True)
        if printed is not None
    )
    message = say("The point agrees with an equilibrium to the digits given.")
    return summed_up(finding, message, _described(setting, setting.equilibrium))


def _not_at_rest(setting: Setting, point: tuple[sp.Expr, ...], true: Equilibrium | None) -> Finding:
    system = setting.system
    # A reader trusts a witness more if the true equilibrium exists there.
    likely = setting.assuming(*true.feasibility) if true and not true.unknowns else setting
    proofs = []
    for variable, rate in zip(system.variables, system.rates_at(point), strict=True):
        answer = setting.assuming(*algebra.defined(*point)).nonzero_point(rate)
        if isinstance(answer, Empty):
            proofs.append(answer)
        if not isinstance(answer, Point):
            continue
        better = likely.assuming(*algebra.defined(*point)).search(
            compare(rate, Sign.NONZERO), algebra.Effort.GLANCE
        )
        values = better.values if isinstance(better, Point) else answer.values
        numbers = tuple(value_of(setting, x, values) for x in point)
        slope = Math.derivative(variable)
        step = say(
            "The printed point is then {}, and there {}.",
            Math.of(numbers),
            Math.equation(slope, value_of(setting, rate, values)),
        )
        message = say("The point is not an equilibrium: {} does not vanish there.", slope)
        return refuted(setting, message, values, [compare(rate, Sign.NONZERO)], steps=[step])
    if len(proofs) == len(point):
        return confirmed(
            setting, say("Every right-hand side vanishes there."), steps=how(setting, *proofs)
        )
    return not_settled("That the right-hand sides vanish there")

"""Asks the prover whether a claim can hold, for the kinds that can state their condition."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from verify import algebra
from verify.algebra import Answer, Effort, Empty, Sign, Vectorised, all_of, compare
from verify.checks.flows import Flow
from verify.checks.kinds.stability import leaves_only_boundaries
from verify.checks.setting import Setting
from verify.checks.state_space import bounds_in_doubt, unpresuming
from verify.dynamics.equilibrium import Equilibrium
from verify.dynamics.feasibility import presence
from verify.dynamics.gaps import Gap
from verify.dynamics.stability import fails, holds, spectrum_of
from verify.notation import Prose, say
from verify.records import DominanceClaim, ExistenceClaim, RelationClaim, StabilityClaim


def prover_witness(setting: Setting) -> Answer | None:
    """Values off every boundary at which the claim holds; None if its kind states no condition."""
    inside = setting.assuming(*map(_strict, (*setting.assumptions, *setting.when)))
    return _search(inside, _strict)


def impossibility(setting: Setting) -> Prose | None:
    """The sentence that the claim never holds at the setting's equilibrium, if that is proved."""
    claim = setting.claim
    scope = " under the stated conditions" if claim.when else ""
    if isinstance(claim, DominanceClaim):
        reason = _no_crossing(claim, setting)
        return reason and say("{}{}.", reason, scope)
    if not isinstance(_search(setting, lambda condition: condition), Empty):
        return None
    if isinstance(claim, StabilityClaim):
        # With a root that is always zero, the conditions of Routh and Hurwitz miss stable states.
        is_decided = leaves_only_boundaries(claim.is_, setting) or isinstance(
            setting.search(
                lambda site: algebra.negation(fails(claim.is_, spectrum_of(site, setting.domain)))
            ),
            Empty,
        )
        return say("The equilibrium is never {}{}.", claim.wording, scope) if is_decided else None
    if isinstance(claim, RelationClaim):
        # An equation may hold for another reading of its digits, or roughly.
        is_rounded = setting.is_numerical or claim.statement.has_decimals
        is_loose = "≈" in getattr(claim.statement.tree, "relations", ())
        if is_loose or (is_rounded and claim.statement.expr.has(sp.Eq)):
            return None
        return say("The relation {} never holds{}.", claim.statement, scope)
    return say("The equilibrium is never feasible{}.", scope)


def crossing_hint(setting: Setting) -> Callable[[Vectorised], Any] | None:
    """For a linearised dominance, a filter for samples at which the leader seems to fall behind."""
    claim = setting.claim
    if not isinstance(claim, DominanceClaim) or setting.site is None:
        return None
    gap = _gap(claim, setting)
    return lambda at: (
        (at(gap.start[gap.first]) > at(gap.start[gap.second])) & ~(gap.seems_to_stay_positive(at))
    )


def _search(setting: Setting, adjusted: Callable[[sp.Basic], sp.Basic]) -> Answer | None:
    claim = setting.claim
    if isinstance(claim, StabilityClaim):

        def is_so(site: Equilibrium) -> sp.Basic:
            condition = holds(claim.is_, spectrum_of(site, setting.domain))
            # A neutral state is a boundary case by its nature.
            return condition if claim.is_ == "neutral" else adjusted(condition)

        return setting.search(is_so)
    if isinstance(claim, ExistenceClaim):
        feasible = replace(setting, rule=replace(setting.rule, feasible=True))
        bounds = bounds_in_doubt(setting, setting.equilibrium)
        return feasible.assuming(*bounds).search(presence(setting.equilibrium))
    if isinstance(claim, RelationClaim):
        statement = adjusted(setting.expand(claim.statement))
        answer = setting.search(statement)
        if isinstance(answer, Empty) and setting.site and len(claim.statement.sides) == 2:
            # I* < 0 says that the equilibrium is not feasible, and cannot presume that it is.
            is_about_it = any(x.expr in setting.system.coordinates for x in claim.statement.sides)
            return unpresuming(setting).search(statement) if is_about_it else answer
        return answer
    return None


def _strict(condition: sp.Basic) -> sp.Basic:
    """With < for ≤ and > for ≥."""
    if isinstance(condition, sp.And | sp.Or):
        join = all_of if isinstance(condition, sp.And) else algebra.any_of
        return join(map(_strict, algebra.parts_of(condition)))
    if isinstance(condition, sp.Le | sp.Ge):
        return compare(condition.gts, Sign.POSITIVE, condition.lts)
    return condition


def _gap(claim: DominanceClaim, setting: Setting) -> Gap:
    flow = Flow.of(setting)
    start = tuple(map(setting.valued, flow.start))
    return Gap(flow.matrix, start, flow.index(claim.leader), flow.index(claim.over))


def _no_crossing(claim: DominanceClaim, setting: Setting) -> Prose | None:
    if setting.site is None or claim.leader in setting.system.variables:
        return None
    gap = _gap(claim, setting)
    above = compare(gap.start[gap.first], Sign.POSITIVE, gap.start[gap.second])
    if isinstance(setting.search(above), Empty):
        return say("{} never starts above {}", claim.leader, claim.over)
    ahead = setting.assuming(above)
    if gap.is_plain and isinstance(ahead.counterexample(gap.stays_positive, Effort.SEARCH), Empty):
        return say("{} is never overtaken by {}", claim.leader, claim.over)
    if claim.until is not None:
        future = compare(setting.expand(claim.until), Sign.POSITIVE)
        if isinstance(ahead.search(future, Effort.SEARCH), Empty):
            return say("The printed time is never positive")
    return None

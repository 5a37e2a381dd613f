"""Conditions on the start, such as x₀ > A, in claims that are about all states."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.checks.setting import Setting
from verify.notation import Formula, Name, Node, map_children, name_node
from verify.records import Claim, ClaimFile, GlobalStabilityClaim

_ABOUT_ALL_STATES = ("global-stability", "liapunov", "derivative")


def with_starts_as_states(setting: Setting) -> tuple[ClaimFile, Claim] | None:
    """The file and the claim, with each such condition also stated of the variables.

    None if there is none. An equation carries over only if its quantity is conserved.
    """
    source, claim, model = setting.source, setting.claim, setting.model
    if claim.kind not in _ABOUT_ALL_STATES or not model.initial or model.perturbations:
        return None
    # An invariant region may well be bounded by the start itself, as N ≤ N₀ is.
    region = claim.region if isinstance(claim, GlobalStabilityClaim) else ()
    when, bounds, assume = (
        tuple(_restated(setting, x)) for x in (claim.when, region, model.assume)
    )
    if not (when or bounds or assume):
        return None
    claim = replace(claim, when=(*claim.when, *when))
    if bounds:
        claim = replace(claim, region=(*region, *bounds))  # type: ignore[call-arg]
    model = replace(model, assume=(*model.assume, *assume))
    if claim.variant is None:
        return replace(source, model=model), claim
    return replace(source, variants={**source.variants, claim.variant: model}), claim


def _restated(setting: Setting, conditions: Sequence[Formula]) -> Iterator[Formula]:
    states = dict(zip(setting.model.initial, setting.model.variables, strict=True))

    def changed(node: Node) -> Node:
        if isinstance(node, Name) and node.symbol in states:
            return name_node(states[node.symbol])
        return map_children(node, changed)

    for condition in conditions:
        names = set(condition.symbols)
        if names.isdisjoint(states) or not names.isdisjoint(states.values()):
            continue
        restated = Formula.from_tree(changed(condition.tree))
        totals = (e.lhs - e.rhs for e in setting.expand(restated).atoms(sp.Eq))
        if all(algebra.is_zero(setting.system.rate_of(total)) for total in totals):
            yield restated

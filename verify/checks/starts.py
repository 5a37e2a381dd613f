"""Conditions on the start, such as x₀ > A, in claims that are about all states."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.checks.evidence import undecided
from verify.checks.setting import Setting
from verify.findings import Finding, Verdict
from verify.notation import Formula, Name, Node, map_children, name_node, say
from verify.records import Claim, ClaimFile, GlobalStabilityClaim

_ABOUT_ALL_STATES = ("global-stability", "liapunov", "derivative")


def with_starts_as_states(setting: Setting) -> tuple[ClaimFile, Claim] | None:
    """The file and the claim, with each such condition also stated of the variables.

    None if there is none. An equation carries over only if solutions keep to it.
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
        if all(_is_invariant(setting, e) for e in setting.expand(restated).atoms(sp.Eq)):
            yield restated


def _is_invariant(setting: Setting, equation: sp.Eq) -> bool:
    rate = setting.system.rate_of(equation.lhs - equation.rhs)
    return algebra.vanishes(rate, algebra.Domain({}, (equation,)))


def unless_for_some_states(setting: Setting, finding: Finding) -> Finding:
    """The finding, unless it refutes at a state of which the claim may not speak.

    That is so if the claim is tied to the start in a way that was not restated, or keeps to a
    neighbourhood whose size the paper leaves open.
    """
    claim, model = setting.claim, setting.model
    if finding.verdict is not Verdict.REFUTED or claim.kind not in (
        *_ABOUT_ALL_STATES,
        "trajectory",
    ):
        return finding
    conditions = [setting.expand(x) for x in (*claim.when, *getattr(claim, "region", ()))]
    for name in claim.undefined:
        own = [c for c in algebra.conjuncts(conditions) if c.has(name)]
        if own and all(c.has(*model.variables, *model.initial) and not c.has(sp.Eq) for c in own):
            reason = "The claim fails for some values of {}, which may be meant to be small."
            return undecided(say(reason, name))
    if claim.kind == "trajectory" or model.perturbations or not model.initial:
        return finding
    region = getattr(claim, "region", ())
    dropped = [x for x in (*claim.when, *region, *model.assume) if not any(_restated(setting, [x]))]
    formulas = [x for x in claim.formulas() if x not in region]
    if any(setting.expand(x).has(*model.initial) for x in (*dropped, *formulas)):
        return undecided(say("It fails at some states, but may be meant along one solution only."))
    return finding

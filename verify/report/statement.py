"""A claim, and the model that it is about, as the reader of a report needs to see them."""

from collections.abc import Mapping
from typing import cast

import sympy as sp

from verify.findings import Finding, Result, SteadyState, Verdict
from verify.notation import (
    Chain,
    Formula,
    Listing,
    Math,
    Name,
    Prose,
    join,
    plain,
    say,
    walk,
)
from verify.records import (
    Claim,
    ClaimFile,
    EquilibriumClaim,
    LiapunovClaim,
    Model,
    Scenario,
    Variant,
)
from verify.records.claim import listed, name_of

_LONGEST_EXACT = 30
_LONGEST_CHAIN = 4
_LONGEST_LINE = 150


def reading(claim: Claim, source: ClaimFile) -> str:
    """What to call our copy of the claim: "printed" only where the copy can be vouched for."""
    if claim.reconstructed:
        return "As reconstructed"
    return "As transcribed" if source.paper.draft else "Printed"


def assertion(claim: Claim, *, ditto: bool = False) -> list[Prose]:
    """What the claim asserts, then its conditions; with `ditto`, they were just given."""
    lines = list(claim.printed())
    if claim.holds == "sometimes":
        lines.insert(0, say("Claimed only as something that can happen:"))
    lead = "Conditions" if len(claim.when) > 1 else "Condition"
    if claim.when and ditto:
        lines.append(say("Same {}.", lead.lower()))
    elif claim.when:
        lines.append(say("{}: {}.", lead, join([Math.of(c) for c in claim.when], "; ")))
    return lines


def run_in(claim: Claim, *, ditto: bool = False) -> Prose:
    """The assertion as running text: a formula that ends a line gets its punctuation."""
    lines = assertion(claim, ditto=ditto)
    for index, (line, following) in enumerate(zip(lines, [*lines[1:], ("",)], strict=True)):
        if isinstance(line[-1], Math):
            opening = following[0]
            stop = ";" if isinstance(opening, Math) else "," if opening[:1].islower() else "."
            lines[index] = say("{}{}", line, stop)
    return join(lines, " ")


def in_a_line(claim: Claim, *, ditto: bool = False) -> Prose:
    """The assertion with its own shorthand, or the transcriber's words if that is long."""
    if claim.says and is_paraphrased(claim):
        return (claim.says,)
    return run_in(claim, ditto=ditto) + _own_shorthand(claim)


def is_paraphrased(claim: Claim) -> bool:
    return bool(claim.says) and len(plain(run_in(claim) + _own_shorthand(claim))) > _LONGEST_LINE


def _own_shorthand(claim: Claim) -> Prose:
    return say(" With {}.", join(shorthand(claim.define))) if claim.define else ()


def recomputed(finding: Finding) -> list[Math]:
    """Several equations take a line each, as the printed ones do."""
    if finding.computed is None:
        return []
    tree = finding.computed.tree
    if isinstance(tree, Listing) and all(isinstance(item, Chain) for item in tree.items):
        return [Math(item) for item in tree.items]
    return [finding.computed]


def _shorthand_in(finding: Finding, known: Mapping[sp.Symbol, Formula]) -> dict[sp.Symbol, Formula]:
    """The definitions that the finding's own formulas lean on."""
    lines = [finding.message, (finding.computed or "",), *finding.steps, *finding.instead]
    trees = [part.tree for line in lines for part in line if isinstance(part, Math)]
    used = {}
    for tree in trees:  # grows as definitions are met
        for node in walk(tree):
            if isinstance(node, Name) and node.symbol in known and node.symbol not in used:
                used[node.symbol] = known[node.symbol]
                trees.append(known[node.symbol].tree)
    return used


def setting(result: Result, source: ClaimFile) -> list[Prose]:
    """What the claim is read with: its shorthand, its equilibrium, its variant, and so on."""
    claim = result.claim
    parts, used = [], source.shorthand_used(claim)
    if isinstance(claim.at, str):
        equilibrium = cast(EquilibriumClaim, source.claim(claim.at))
        parts.append(say("{} given as {}", claim.at, name_of(equilibrium.point)))
        used = source.shorthand_used(equilibrium) | used
    used = used | _shorthand_in(result.finding, source.shorthand_of(claim))
    in_assertion = claim.constants if isinstance(claim, LiapunovClaim) else {}
    parts += shorthand({name: used[name] for name in used if name not in in_assertion})
    if claim.variant:
        parts.append(say("the variant “{}” of the model", claim.variant))
    if result.finding.verdict is Verdict.VACUOUS and (assumed := source.model_of(claim).assume):
        parts.append(say("the standing assumptions {}", listed(assumed)))
    if claim.undefined:
        parts.append(say("{} free to take any positive value", listed(claim.undefined)))
    if claim.scenario:
        parts.append(values(source.scenarios[claim.scenario]))
    return [part for part in parts if part]


def witness(result: Result, source: ClaimFile) -> Prose:
    """The values of the counterexample, equal ones together, less those that a scenario fixes."""
    model = source.model_of(result.claim)
    chosen = dict(result.finding.witness or {})
    parameters = set(model.parameters)
    ones = {name for name in parameters if chosen.get(name) == 1}
    hidden, rest = set(), ""
    if scenario := source.scenarios.get(result.claim.scenario or ""):
        hidden = {*scenario.values, *((*parameters, *model.initial) if scenario.initial else ())}
    elif len(ones) > _LONGEST_CHAIN and parameters <= chosen.keys():
        hidden = ones
        rest = f"every {'' if ones == parameters else 'other '}parameter is\xa01"
    if result.finding.certificate and result.finding.certificate.point:
        hidden |= set(model.coordinates)  # The evidence gives the whole equilibrium.
    sharing: dict[sp.Expr, list[Math]] = {}
    declared = [name for name in (*model.parameters, *model.variables) if name in chosen]
    for name in dict.fromkeys([*declared, *sorted(chosen, key=str)]):
        if name not in hidden:
            sharing.setdefault(chosen[name], []).append(Math.of(name))
    parts = [_all_equal(names, value) for value, names in sharing.items()]
    return join([*parts, rest] if rest else parts, "; ")


def _all_equal(names: list[Math], value: sp.Expr) -> Math:
    """report.json and recheck.py have the exact value where it is too long to read."""
    is_rounded = isinstance(value, sp.Basic) and (
        value.has(sp.Float, sp.CRootOf) or len(str(value)) > _LONGEST_EXACT
    )
    sides = (*names, Math.of(sp.N(value, 7) if is_rounded else value))
    relations = ("=",) * (len(names) - 1) + ("≈" if is_rounded else "=",)
    return Math(Chain(tuple(side.tree for side in sides), relations))


def tells_its_repair(finding: Finding) -> bool:
    """Whether the message ends by naming the spot that the repair mends."""
    repair = finding.repair
    return repair is not None and plain(finding.message).endswith(plain(repair.description)[1:])


def in_brief(finding: Finding) -> Prose:
    """What a line has to say of a discrepancy that is told in full elsewhere."""
    if finding.repair:
        return say("Repair: {}", finding.repair.description)
    return finding.message


def shorthand(definitions: Mapping[sp.Symbol, Formula]) -> list[Prose]:
    return [(Math.equation(name, formula),) for name, formula in definitions.items()]


def values(scenario: Scenario) -> Prose:
    start = [say("{}(0)\xa0=\xa0{}", name, value) for name, value in scenario.initial.items()]
    return join([*shorthand(scenario.values), *start])


def equations(model: Model, base: Model | None = None) -> list[Math]:
    """The model's equations; with a base, only those that differ from the base's."""
    if isinstance(model, Variant) and model.standalone:
        base = None
    known = set(zip(base.variables, base.equations, strict=True)) if base else set()
    return [
        Math.equation(Math.derivative(variable), rate)
        for variable, rate in zip(model.variables, model.equations, strict=True)
        if (variable, rate) not in known
    ]


def point(state: SteadyState) -> Math:
    return Math.of(state.point)


def roots(state: SteadyState) -> list[Prose]:
    """The explicit roots on one line, then a line for each polynomial that holds others."""
    explicit = [root for root in state.roots if len(root) == 1]
    others = [root for root in state.roots if len(root) > 1]
    return [join(explicit, "; "), *others] if explicit else others


def admissible(model: Model) -> Prose:
    """The values that a claim without a scenario is asserted for."""
    kinds = {
        "Positive": [
            name for name in (*model.parameters, *model.initial) if name not in model.real
        ],
        "Non-negative": [name for name in model.variables if name not in model.real],
        "Of either sign": model.real,
        "Assumed": model.assume,
    }
    sentences = [
        say("{}: {}.", label, join([Math.of(member) for member in members]))
        for label, members in kinds.items()
        if members
    ]
    return join(sentences, " ")

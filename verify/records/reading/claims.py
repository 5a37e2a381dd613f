"""Reads the [[claim]] tables."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sympy import Symbol

from verify.records.claim import Claim
from verify.records.claim_file import Scenario
from verify.records.errors import closest
from verify.records.keys import Shape, keys_of
from verify.records.kinds import (
    KINDS,
    BehaviourClaim,
    CharacteristicPolynomialClaim,
    CurveClaim,
    DominanceClaim,
    EigenvaluesClaim,
    EquilibriumClaim,
    TrajectoryClaim,
)
from verify.records.reading import mix_ups, plain
from verify.records.reading.claim_scope import ClaimScope
from verify.records.reading.claim_values import ClaimValues
from verify.records.reading.context import Context
from verify.records.reading.scope import name_in, name_list, name_table
from verify.records.reading.source import Entry, Skip

_PLAIN = (Shape.TEXT, Shape.FLAG, Shape.COUNT, Shape.SHARE, Shape.KEYWORD)
_ANY_KEY = tuple(dict.fromkeys(name for record in KINDS.values() for name in keys_of(record)))


@dataclass(frozen=True)
class Outline:
    """A claim's table with its keys sorted out, before any formula is read."""

    entry: Entry
    found: dict[str, Entry]
    id: str | None
    record: type[Claim] | None
    complete: bool

    def own_names(self, variables: tuple[Symbol, ...]) -> Iterator[Symbol]:
        """The names that the claim introduces, which the file's shorthand may use."""
        with suppress(Skip):
            yield from name_list(self.found.get("undefined"), variables)
            yield from name_table(self.found.get("define"), variables)
            yield from name_table(self.found.get("constants"), variables)
            if "variable" in self.found:
                yield name_in(self.found["variable"], variables)
            elif self.record is CharacteristicPolynomialClaim:
                yield CharacteristicPolynomialClaim.variable


def outline(entry: Entry) -> Outline:
    members = {member.label: member for member in plain.members(entry)}
    label = next((label for label in members if plain.match_keyword(label, ["kind"])), None)
    label = label or closest("kind", [label for label in members if label not in _ANY_KEY])
    record = id = None
    if label is None:
        entry.report(f"this claim lacks `kind`; add one of {', '.join(KINDS)}")
    else:
        with suppress(Skip):
            record = KINDS[plain.keyword(members[label], KINDS)]
    keys = keys_of(record or Claim)
    title = f"a claim of kind {record.kind}" if record else "a claim"
    found = plain.section(entry, ["kind", *(keys if record else _ANY_KEY)], title)
    complete = plain.require(entry, found, keys, title)
    if "id" in found:
        with suppress(Skip):
            id = plain.text(found["id"]) or found["id"].refuse("`id` is empty; name the claim")
    return Outline(entry, found, id, record, complete and id is not None and "kind" in found)


def read_claims(outlines: Iterable[Outline], context: Context) -> tuple[Claim, ...]:
    """The claims that can be read; the faults of the others are on record."""
    outlines = list(outlines)
    lines: dict[str, int] = {}
    for item in outlines:
        if item.id in lines:
            message = f"the claim on line {lines[item.id]} has the id `{item.id}` too; rename one"
            item.found["id"].report(message)
            context.kinds[item.id] = None
        elif item.id is not None:
            lines[item.id] = item.entry.line
            context.kinds[item.id] = item.record.kind if item.record else None
    claims = []
    for item in outlines:
        with suppress(Skip):
            claims.append((_read_claim(item, context), item.found))
    points = {claim.id: claim for claim, _ in claims if isinstance(claim, EquilibriumClaim)}
    for claim, found in claims:
        _check_references(claim, found, points, context)
        mix_ups.check_marks(claim, found["id"], context.models[claim.variant], points)
    return tuple(claim for claim, _ in claims)


def _read_claim(item: Outline, context: Context) -> Claim:
    if item.record is None or "kind" not in item.found:
        raise Skip
    keys = {name: key for name, key in keys_of(item.record).items() if name in item.found}
    values: dict[str, Any] = {}
    for name, key in keys.items():
        if key.shape in _PLAIN:
            with suppress(Skip):
                values[name] = plain.plain_value(item.found[name], key)

    variant = context.variant(item.found["variant"]) if "variant" in keys else None
    scenario = None
    if "scenario" in keys:
        with suppress(Skip):
            scenario = context.scenario(item.found["scenario"])
        if scenario is None and variant is None and len(context.declared) > 1:
            raise Skip  # the scenario might have named the variant
    if scenario and scenario.variant:
        if variant not in (None, scenario.variant):
            item.found["variant"].refuse(
                f"scenario `{scenario.name}` belongs to variant `{scenario.variant}`; "
                "name the same variant in both"
            )
        variant = scenario.variant
    scope = ClaimScope(item.record, item.found, context, variant, scenario)
    values |= scope.own | {"variant": variant}

    reader = ClaimValues(scope, context, values)
    # Lists of names come first, since the lengths of other values depend on them.
    for name, key in sorted(keys.items(), key=lambda pair: pair[1].shape is not Shape.NAMES):
        if name not in values and key.shape not in _PLAIN:
            entry = item.found[name]
            with suppress(Skip):
                if key.required and entry.value in ([], {}) and key.shape is not Shape.CONDITIONS:
                    entry.refuse(f"`{name}` is empty; give {key.shape.value}")
                values[name] = reader.read(entry, key)
    if not item.complete or not keys.keys() <= values.keys():
        raise Skip
    attributes = {keys_of(item.record)[name].attribute: value for name, value in values.items()}
    claim = item.record(**attributes, line=item.entry.line)
    for name, message in claim.faults():
        item.found[name].report(message)
    _check_needs(claim, item.found, scope, scenario)
    mix_ups.check_commas([entry for entry in item.found.values() if "{,}" in str(entry.value)])
    mix_ups.check_time_units(claim, item.found["id"], scope.model, scope.for_formulas.definitions)
    return claim


def _check_needs(
    claim: Claim, found: Mapping[str, Entry], scope: ClaimScope, scenario: Scenario | None
) -> None:
    """What a claim needs of its model and its scenario."""
    variables = scope.model.variables
    if isinstance(claim, EigenvaluesClaim) and len(claim.values) > len(variables):
        found["values"].report(
            f"{len(claim.values)} eigenvalues are too many for {len(variables)} equations; "
            "make separate claims of alternatives"
        )
    if isinstance(claim, TrajectoryClaim) and claim.at is not None:
        scope.require("perturbations", found["at"])
    if isinstance(claim, DominanceClaim) and claim.at is not None:
        scope.require("initial", found["at"])
    elif scenario and isinstance(claim, BehaviourClaim | CurveClaim | DominanceClaim):
        missing = ", ".join(name.name for name in variables if name not in scenario.initial)
        if missing:
            found["scenario"].report(
                f"this claim is about a run, but scenario `{scenario.name}` has no starting value "
                f"for {missing}; add to its `initial`"
            )


def _check_references(
    claim: Claim,
    found: Mapping[str, Entry],
    points: Mapping[str, EquilibriumClaim],
    context: Context,
) -> None:
    """An equilibrium that is named by its id must have the variables of the claim's model."""
    for name, key in keys_of(type(claim)).items():
        target = getattr(claim, key.attribute)
        if key.shape is Shape.EQUILIBRIUM and isinstance(target, str) and target in points:
            theirs = context.models[points[target].variant].variables
            if theirs != context.models[claim.variant].variables:
                found[name].report(
                    f"`{target}` is an equilibrium of a model with other variables; "
                    "give both claims the same `variant`, or write the point here"
                )

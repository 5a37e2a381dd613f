"""Which names a claim's formulas may use."""

from collections.abc import Mapping
from dataclasses import replace

from sympy import Symbol

from verify.notation import coordinate
from verify.records.claim import Claim
from verify.records.claim_file import Scenario, names_reached
from verify.records.keys import Role, Shape, keys_of
from verify.records.kinds import (
    CharacteristicPolynomialClaim,
    DerivativeClaim,
    EigenvaluesClaim,
    EquilibriumClaim,
    SolutionClaim,
    TrajectoryClaim,
    UncheckedClaim,
)
from verify.records.reading.context import Context
from verify.records.reading.scope import (
    Scope,
    check_among,
    check_new,
    expandable,
    name_in,
    name_list,
    name_table,
)
from verify.records.reading.source import Entry

_SHORTHAND_KEYS = ("define", "constants")
_PERTURBATION_NEEDS_AT = "is a perturbation, but this claim names no equilibrium; add `at`"


class ClaimScope:
    """A claim's model and scenario, with the names that the claim itself introduces."""

    def __init__(
        self,
        record: type[Claim],
        found: Mapping[str, Entry],
        context: Context,
        variant: str | None,
        scenario: Scenario | None,
    ) -> None:
        self.declared = context.declarations(variant)
        self.model = context.models[variant]
        self.has_at = "at" in found
        self.own: dict[str, object] = {}
        """The values of the keys that introduce names."""
        self._context = context
        self._in_model = names_reached(self.model.equations, self.model.shorthand)

        entries = self._shorthand_entries(found)
        local = {name: entry for table in entries.values() for name, entry in table.items()}
        undefined = self._undefined(found.get("undefined"), local)
        unknown = self._unknown(found, local) if record is CharacteristicPolynomialClaim else ()
        names = self.declared.names(context.shorthand, local, undefined, unknown)
        names = replace(
            names,
            imaginary=record is EigenvaluesClaim,
            shorthand=(*self.model.shorthand, *local),
            in_scenario=scenario is not None,
        )

        formulas = Scope(names).table(local)
        for key, table in entries.items():
            self.own[key] = {name: formulas[name] for name in table if name in formulas}
        values = scenario.values if scenario else {}
        inherited = {n: f for n, f in self.model.shorthand.items() if n not in local}
        definitions = expandable(inherited | formulas, local) | values
        foreign = self._foreign({*names.everything, *values})
        self.for_points = Scope(names, definitions, foreign)
        """A point may give one of its coordinates in terms of another."""
        self.for_formulas = Scope(names, definitions, foreign | self._needing_at(record, found))

    def check_role(self, name: Symbol, entry: Entry, role: Role) -> Symbol:
        if role is Role.CONSTANT:
            return check_among(name, entry, self.for_formulas.names.everything, role.value)
        if role is Role.PERTURBATION or (role is Role.COMPONENT and self.has_at):
            self.require("perturbations", entry)
            what = "a perturbation, as the linearised system needs"
            return check_among(name, entry, self.model.perturbations, what)
        if role is Role.COMPONENT and name in self.model.perturbations:
            entry.refuse(f"{name} {_PERTURBATION_NEEDS_AT}")
        return check_among(name, entry, self.model.variables, Role.VARIABLE.value)

    def require(self, key: str, entry: Entry) -> None:
        if not getattr(self.model, key):
            entry.refuse(
                f"this claim about the linearised system needs `{key}` in its model; "
                "add that list, with one name for each equation"
            )

    def _shorthand_entries(self, found: Mapping[str, Entry]) -> dict[str, dict[Symbol, Entry]]:
        # A weight that was listed among the parameters, but is in no equation, may be defined.
        taken = {
            name: role
            for name, role in self.declared.roles.items()
            if name in self._in_model or name not in self.model.parameters
        }
        tables = {}
        for key in _SHORTHAND_KEYS:
            if key in found:
                table = name_table(found[key], self.model.variables)
                tables[key] = {n: e for n, e in table.items() if check_new(n, e.key, taken)}
                taken |= dict.fromkeys(tables[key], f"in `{key}`")
        return tables

    def _undefined(self, entry: Entry | None, local: Mapping[Symbol, Entry]) -> tuple[Symbol, ...]:
        taken = self.declared.roles | dict.fromkeys([*self._context.shorthand, *local], "shorthand")
        undefined = tuple(
            name
            for name, item in name_list(entry, self.model.variables).items()
            if name not in self.model.parameters and check_new(name, item, taken)
        )
        self.own["undefined"] = undefined
        return undefined

    def _unknown(self, found: Mapping[str, Entry], local: Mapping[Symbol, Entry]) -> tuple[Symbol]:
        """The variable of a characteristic polynomial."""
        unknown = CharacteristicPolynomialClaim.variable
        if "variable" in found:
            unknown = name_in(found["variable"], self.model.variables)
        is_parameter = unknown in self._in_model and unknown not in self.model.variables
        if is_parameter or unknown in local or unknown in self._context.shorthand:
            found.get("variable", found["kind"]).refuse(
                f"{unknown} has a meaning already, so it cannot be the polynomial's unknown; "
                "write the polynomial in another letter, and name that with `variable`"
            )
        self.own["variable"] = unknown
        return (unknown,)

    def _foreign(self, in_scope: set[Symbol]) -> dict[Symbol, str]:
        """Names that the file's shorthand may lead to, but that belong elsewhere."""
        reasons = dict.fromkeys(
            self._context.claims_own,
            "only another claim introduces; add it to this claim's `undefined` or `define`",
        )
        for variant, declared in self._context.declared.items():
            if declared is not None:
                reason = "is not in this claim's model; " + (
                    f'add variant = "{variant}"' if variant else "declare it in the variant"
                )
                reasons |= dict.fromkeys(
                    [*declared.roles, *map(coordinate, declared.variables)], reason
                )
        in_scope = in_scope | set(self.model.coordinates)
        return {name: reason for name, reason in reasons.items() if name not in in_scope}

    def _needing_at(self, record: type[Claim], found: Mapping[str, Entry]) -> dict[Symbol, str]:
        keys = keys_of(record)
        has_point = any(keys[name].shape is Shape.EQUILIBRIUM for name in found if name in keys)
        if has_point or record in (EquilibriumClaim, UncheckedClaim):
            return {}
        cure = "add `at`" if "at" in keys else "write out its formula"
        reason = f"is a coordinate of an equilibrium, but this claim names none; {cure}"
        reasons = dict.fromkeys(self.model.coordinates, reason)
        if record in (SolutionClaim, TrajectoryClaim, DerivativeClaim):
            reasons |= dict.fromkeys(self.model.perturbations, _PERTURBATION_NEEDS_AT)
        return reasons

"""Reads [model], its variants and the file's shorthand."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from sympy import Symbol

from verify.notation import (
    TIME,
    Formula,
    FormulaError,
    Names,
    coordinate,
    read_condition,
    read_expression,
)
from verify.notation.spelling import spelling_of
from verify.records import limits
from verify.records.claim_file import Model, Variant
from verify.records.keys import keys_of
from verify.records.reading import plain
from verify.records.reading.scope import (
    Scope,
    check_new,
    expandable,
    name_list,
    name_table,
    parsed,
    report_formula_error,
)
from verify.records.reading.source import Entry, Skip, each

_LISTS = ("parameters", "real", "perturbations", "initial")
_DERIVATIVE = re.compile(r"d(.+)/dt|\\d?frac\{d(.+)\}\{dt\}|\\dot\{?(.+?)\}?|(.+)['′]")


@dataclass(frozen=True)
class Declarations:
    """The names of a model, known before any formula is read."""

    equations: dict[Symbol, Entry] = field(default_factory=dict)
    assume: tuple[Entry, ...] = ()
    parameters: tuple[Symbol, ...] = ()
    real: tuple[Symbol, ...] = ()
    perturbations: tuple[Symbol, ...] = ()
    initial: tuple[Symbol, ...] = ()
    standalone: bool = False

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return tuple(self.equations)

    @property
    def roles(self) -> dict[Symbol, str]:
        return (
            dict.fromkeys(self.parameters, "a parameter")
            | dict.fromkeys(self.initial, "an initial value")
            | dict.fromkeys(self.perturbations, "a perturbation")
            | dict.fromkeys(self.equations, "a variable")
        )

    def names(self, *further: Iterable[Symbol]) -> Names:
        symbols = unique(self.parameters, self.initial, *further)
        moving = {*self.equations, *self.perturbations}
        return Names(
            tuple(name for name in symbols if name not in moving),
            variables=self.variables,
            perturbations=self.perturbations,
        )


def unique(*groups: Iterable[Symbol]) -> tuple[Symbol, ...]:
    return tuple(dict.fromkeys(name for group in groups for name in group))


def declare(entry: Entry, base: Declarations | None = None) -> Declarations:
    """The names of [model], or those of a variant added to the `base`."""
    table = "model" if base is None else f"variant.{entry.label}"
    found = plain.section(entry, keys_of(Model if base is None else Variant), f"[{table}]")
    standalone = "standalone" in found and plain.flag(found["standalone"])
    if base is None or standalone:
        base = Declarations()
    if "equations" in found:
        _refuse_derivatives(found["equations"])
    # Beside a variable T, a variable T^* is kept apart from the coordinate of T.
    variables = (*base.variables, *name_table(found.get("equations"), ()))
    equations = base.equations | name_table(found.get("equations"), variables)
    if not equations:
        entry.refuse(
            f"the model has no equations; add [{table}.equations] with lines like x = 'r x'"
        )
    if len(equations) > limits.VARIABLES:
        entry.refuse(f"the model is over the limit of {limits.VARIABLES} variables; use fewer")
    if "initial" in found:
        _refuse_numbers(found["initial"], equations)
    own = dict(zip(_LISTS, each(lambda k: name_list(found.get(k), equations), _LISTS), strict=True))

    # A variant may give an equation to what was a parameter.
    taken = {name: role for name, role in base.roles.items() if name not in equations}
    for name, equation in equations.items():
        check_new(name, equation.key, {})
        taken[name] = "a variable"
    kept = {}
    for key, role in (
        ("parameters", "a parameter"),
        ("perturbations", "a perturbation"),
        ("initial", "an initial value"),
    ):
        for name, item in own[key].items():
            if taken.get(name) != role and check_new(name, item, taken):
                taken[name] = role
        kept[key] = tuple(n for n in unique(getattr(base, key), own[key]) if taken.get(n) == role)
    signed = [n for n, item in own["real"].items() if n not in taken and check_new(n, item, {})]

    for key in ("perturbations", "initial"):
        given = len(unique(getattr(base, key), own[key]))
        if own[key] and given != len(equations):
            found[key].report(
                f"`{key}` has {given} names for {len(equations)} equations; "
                "give one for each equation, in their order"
            )
        elif not own[key] and given != len(equations):
            kept[key] = ()  # the variant added variables and has no names for them
    return Declarations(
        equations=equations,
        assume=(*base.assume, *(plain.items(found["assume"]) if "assume" in found else ())),
        parameters=unique(kept["parameters"], signed),
        real=unique(base.real, own["real"]),
        perturbations=kept["perturbations"],
        initial=kept["initial"],
        standalone=standalone,
    )


def _refuse_numbers(initial: Entry, variables: Iterable[Symbol]) -> None:
    for item, variable in zip(plain.items(initial, limits.NAMES), variables, strict=False):
        if re.fullmatch(r"[\d.]+", value := str(item.value).strip()):
            name = f"{variable}0" if "_" in variable.name else f"{variable}_0"
            item.refuse(
                f"`initial` lists names, not values; write '{name}' here, "
                f"and give the claim when = ['{name} = {value}']"
            )


def _refuse_derivatives(table: Entry) -> None:
    """A left side copied whole. A name such as x' is a variable's own if the equations use it."""
    members = plain.members(table, limits.NAMES)
    right_sides = " ".join(str(member.value) for member in members)

    def check(member: Entry) -> None:
        if (match := _DERIVATIVE.fullmatch(member.label)) and member.label not in right_sides:
            name = next(filter(None, match.groups())).strip()
            if name in right_sides or "dt" in member.label:
                member.key.refuse(f"the key of an equation is its variable alone; write {name}")

    each(check, members)


def merged(models: Iterable[Declarations]) -> Declarations:
    """The names of all the models together."""
    models = list(models)
    return Declarations(
        equations={name: e for model in models for name, e in model.equations.items()},
        standalone=False,
        **{key: unique(*(getattr(model, key) for model in models)) for key in _LISTS},
    )


def read_model(
    declared: Declarations,
    shorthand: Mapping[Symbol, Entry],
    everything: Declarations,
    claims_own: tuple[Symbol, ...],
) -> Model:
    """A model with what formulas could be read. `claims_own` are names that claims introduce."""
    own = set(map(spelling_of, declared.roles))  # a starred name has two symbols for one spelling
    shorthand = {name: e for name, e in shorthand.items() if spelling_of(name) not in own}
    # Shorthand is shared, so it may use names from elsewhere. Nearer names are tried first,
    # lest a variant's parameter `e` change what e^x means in the main model.
    widening = tuple(
        replace(model.names(shorthand, further), shorthand=tuple(shorthand))
        for model, further in ((declared, ()), (declared, claims_own), (everything, claims_own))
    )
    names = widening[0]
    formulas = {}
    for name, entry in shorthand.items():
        with suppress(Skip):
            formulas[name] = _first_reading(entry, widening)
    definitions = expandable(formulas, shorthand)

    barred = dict.fromkeys(
        (name for name in widening[-1].everything if name not in names.everything),
        "is not declared in this model; add it to `parameters`",
    )
    barred[TIME] = "is the time; only autonomous systems can be checked, so remove it"
    for variable in (x for x in everything.variables if coordinate(x) not in declared.roles):
        barred[coordinate(variable)] = (
            "is a coordinate of an equilibrium, which only a claim can name; "
            "if it is a constant of the model, add it to `parameters`"
        )
    assume = []
    scope = Scope(names, definitions, barred)
    for entry in declared.assume:
        with suppress(Skip):
            assume.append(scope.formula(entry, read_condition))
    moving = dict.fromkeys(declared.perturbations, "is a perturbation; write the variable here")
    equations = Scope(names, definitions, barred | moving).table(declared.equations)
    record = partial(Variant, standalone=True) if declared.standalone else Model
    return record(
        variables=declared.variables,
        equations=tuple(equations.values()),
        parameters=declared.parameters,
        real=declared.real,
        assume=tuple(assume),
        perturbations=declared.perturbations,
        initial=declared.initial,
        shorthand=definitions,
    )


def _first_reading(entry: Entry, widening: tuple[Names, ...]) -> Formula:
    for names in widening:
        try:
            return parsed(entry, read_expression, names)
        except FormulaError as error:
            if names is widening[-1]:
                report_formula_error(entry, error)
    raise Skip

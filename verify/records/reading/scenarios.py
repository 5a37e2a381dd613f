"""Reads a [scenario]."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sympy import Symbol

from verify.notation import TIME, Formula, coordinate
from verify.records import limits
from verify.records.claim_file import Scenario
from verify.records.keys import Shape, keys_of
from verify.records.reading import mix_ups, plain
from verify.records.reading.context import Context
from verify.records.reading.expansion import ExpansionError
from verify.records.reading.models import Declarations, merged, unique
from verify.records.reading.scope import Scope, check_among, expandable, name_table
from verify.records.reading.source import Entry, Skip


def read_scenario(entry: Entry, context: Context) -> Scenario:
    found = plain.section(entry, keys_of(Scenario), f"[scenario.{entry.label}]")
    settings: dict[str, Any] = {}
    for name, key in keys_of(Scenario).items():
        if name in found and key.shape is not Shape.TABLE:
            with suppress(Skip):
                settings[name] = plain.plain_value(found[name], key)
    _check_run_length(settings.get("until", 0), settings.get("step"), found)
    variant = context.variant(found["variant"]) if "variant" in settings else None
    # Claims may use a scenario in any model, unless it names its own.
    candidates = list(context.declared) if variant is None else [variant]
    declared = merged(context.declarations(candidate) for candidate in candidates)

    values = name_table(found.get("values"), declared.variables)
    initial = name_table(found.get("initial"), declared.variables)
    constants = unique(declared.parameters, declared.initial, context.shorthand, context.claims_own)
    known = True
    for name, item in values.items():
        with suppress(Skip):
            if name in declared.variables and name not in constants:
                item.key.refuse(f"{name} is a variable; give its starting value under `initial`")
            check_among(name, item.key, constants, "a parameter or shorthand")
    for name, item in initial.items():
        try:
            check_among(name, item.key, declared.variables, "a variable")
        except Skip:
            known = False

    mix_ups.check_commas([*values.values(), *initial.values()])
    names = replace(declared.names(constants), in_scenario=True, is_value=True)
    changing = (TIME, *names.variables, *names.perturbations, *map(coordinate, names.variables))
    barred = {
        name: "has no fixed value; give a number" for name in changing if name not in constants
    }
    given = Scope(names).table(values)
    definitions = expandable(context.models[variant].shorthand | given, values)
    scope = Scope(names, definitions, barred)
    given = {name: formula for name, formula in given.items() if name in definitions}
    start = Scope(names).table(initial)
    _check_values(given, values, scope, declared)
    _check_values(start, initial, scope, declared)
    for candidate in candidates:
        _check_equations(entry, context.models[candidate].equations, scope)
    if not known or len(start) < len(initial) or len(given) < len(values):
        raise Skip
    return Scenario(name=entry.label, values=given, initial=start, **settings)


def _check_run_length(until: float, step: float | None, found: Mapping[str, Entry]) -> None:
    if until > limits.RUN_TIME:
        found["until"].report(
            f"`until` is over the limit of {limits.RUN_TIME:g}; end the run sooner"
        )
    elif step and until / step > limits.RUN_STEPS:
        found["step"].report(
            f"the run would take {until / step:.3g} steps, over the limit of "
            f"{limits.RUN_STEPS:,}; take a larger `step`, or leave it out"
        )


def _check_values(
    formulas: Mapping[Symbol, Formula],
    entries: Mapping[Symbol, Entry],
    scope: Scope,
    declared: Declarations,
) -> None:
    """Zero passes even for a positive parameter: it is how papers switch a term off."""
    for name, formula in formulas.items():
        entry = entries[name]
        with suppress(Skip):
            value = scope.expansion.measure(scope.checked(entry, formula).expr).value
            if value is None:
                continue
            if not value.is_real:
                entry.refuse(f"the value of {name} is not a finite real number; correct it")
            if value.is_negative and name in declared.roles and name not in declared.real:
                entry.refuse(
                    f"{name} is negative here, against its declared sign; "
                    "if the paper allows that, list it under `real` in the model"
                )


def _check_equations(entry: Entry, equations: tuple[Formula, ...], scope: Scope) -> None:
    for equation in equations:
        try:
            scope.expansion.measure(equation.expr)
        except ExpansionError as error:
            entry.refuse(f"in the equation {equation.text}: {error}")

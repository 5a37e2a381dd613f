"""The numbers that a scenario gives to symbols, directly or through shorthand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Empty, Point, Sign, Values, compare, substitute, written_out
from verify.dynamics.system import System
from verify.notation.real_root import with_plain_roots
from verify.records import Model, Scenario


def definitions_in(formulas: Mapping) -> dict[sp.Symbol, sp.Expr]:
    return {name: formula.expr for name, formula in formulas.items()}


def system_of(model: Model) -> System:
    definitions = definitions_in(model.shorthand)
    unsigned = {*model.parameters, *model.variables} - set(model.real)
    rates = tuple(
        with_plain_roots(written_out(equation.expr, definitions), unsigned)
        for equation in model.equations
    )
    return System(model.variables, rates, frozenset(model.real) & frozenset(model.variables))


def parameter_signs(model: Model) -> dict[sp.Symbol, Sign]:
    return {p: Sign.ANY if p in model.real else Sign.POSITIVE for p in model.parameters}


@dataclass(frozen=True)
class ScenarioValues:
    values: Values
    conditions: tuple[sp.Basic, ...]
    """Values of shorthand that do not fix any one parameter."""
    start: tuple[sp.Expr, ...] | None
    """The state at t = 0, if all of it is given."""


def scenario_values(model: Model, scenario: Scenario) -> ScenarioValues:
    definitions = definitions_in(model.shorthand)
    given = definitions_in(scenario.values)
    known = {**definitions, **given}
    values = {name: written_out(name, known) for name in given if name not in definitions}
    pending = [
        written_out(definitions[name], definitions) - written_out(name, known)
        for name in given
        if name in definitions
    ]
    values, pending = with_forced_values(values, pending, parameter_signs(model))
    start = None
    if all(variable in scenario.initial for variable in model.variables):
        state = {**known, **definitions_in(scenario.initial)}
        start = tuple(substitute(written_out(x, state), values) for x in model.variables)
    return ScenarioValues(values, tuple(compare(e, Sign.ZERO) for e in pending), start)


def with_forced_values(
    values: Values, equations: Sequence[sp.Expr], signs: Mapping[sp.Symbol, Sign]
) -> tuple[dict[sp.Symbol, sp.Expr], list[sp.Expr]]:
    """The values with those that the equations force on symbols of `signs`, and what is left."""
    values, pending = dict(values), list(equations)
    # A positive parameter may be switched off, if nothing else will do.
    domains = (Domain(signs), Domain({name: sign | Sign.ZERO for name, sign in signs.items()}))
    while True:
        # Where all parameters of some shorthand are given too, they decide.
        pending = [e for e in (substitute(e, values) for e in pending) if e.free_symbols]
        found = next(filter(None, (_forced(e, d) for d in domains for e in pending)), None)
        if found is None:
            return values, pending
        values = {name: substitute(value, found) for name, value in values.items()} | found


def _forced(equation: sp.Expr, domain: Domain) -> dict[sp.Symbol, sp.Expr] | None:
    """The value of the equation's only symbol, if it is proved to have no other."""
    if len(equation.free_symbols) != 1 or not equation.free_symbols <= domain.signs.keys():
        return None
    solved = domain.where(compare(equation, Sign.ZERO))
    answer = algebra.search(solved)
    if not isinstance(answer, Point):
        return None
    ((name, value),) = answer.values.items()
    if value.has(sp.Float):
        return None
    is_unique = isinstance(algebra.counterexample(compare(name, Sign.ZERO, value), solved), Empty)
    return {name: value} if is_unique else None

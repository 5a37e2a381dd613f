"""A refutation as data, so that arithmetic other than the prover's can replay it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from verify.notation.evaluation import connected

# Quantities that the replay computes for itself from the model. Indices count from 0.
# Roots are those of the Jacobian at `point`, by falling real part, then falling imaginary part.
root_real = sp.Function("root_real")  # (k)
root_imaginary = sp.Function("root_imaginary")  # (k)
roots_near = sp.Function("roots_near")  # (z, r): how many lie within r of the complex number z
characteristic = sp.Function("characteristic")  # (z): det(zI - J)
jacobian_entry = sp.Function("jacobian_entry")  # (i, j)
linear_state = sp.Function("linear_state")  # (i, t): component i of exp(Jt) start
state = sp.Function("state")  # (i, t): variable i of the solution from `start`
highest = sp.Function("highest")  # (f, t0, t1): the maximum of f(variables) on that solution
lowest = sp.Function("lowest")  # (f, t0, t1)
rate = sp.Function("rate")  # (f): the time derivative of f(variables) along the model
partial = sp.Function("partial")  # (f, s): the derivative of f by the symbol s
spectral_radius = sp.Function("spectral_radius")  # (entries of a square matrix, row by row)
equilibria = sp.Function("equilibria")  # (conditions...): how many real equilibria meet them all


@dataclass(frozen=True)
class Certificate:
    """Facts that all hold at `values`, and that together contradict a claim."""

    values: Mapping[sp.Symbol, sp.Expr]
    """The witness: exact numbers, or floats of at least 50 digits where no exact form is known."""
    facts: tuple[sp.Basic, ...]
    """Relations, joined by And and Or at will: the claim's conditions, then what contradicts it."""
    variables: tuple[sp.Symbol, ...] = ()
    rates: tuple[sp.Expr, ...] = ()
    """The model's right-hand sides."""
    point: tuple[sp.Expr, ...] | None = None
    """An equilibrium, in terms of `values`. The replay checks that it is one."""
    start: tuple[sp.Expr, ...] | None = None
    """The state at t = 0, in terms of `values`."""

    def __reduce__(self) -> tuple[Any, ...]:
        # Unpickling a SymPy relation decides it, and the replay is to do that for itself.
        facts = tuple(map(_taken_apart, self.facts))
        return _restored, (self.values, facts, self.variables, self.rates, self.point, self.start)


def _taken_apart(fact: sp.Basic) -> Any:
    if isinstance(fact, sp.And | sp.Or):
        return type(fact), *map(_taken_apart, fact.args)
    return (type(fact), *fact.args) if fact.is_Relational else fact


def _put_together(fact: Any) -> sp.Basic:
    if not isinstance(fact, tuple):
        return fact
    kind, *parts = fact
    if kind in (sp.And, sp.Or):
        return connected(kind, [_put_together(part) for part in parts])
    return kind(*parts, evaluate=False)


def _restored(values: Mapping[sp.Symbol, sp.Expr], facts: tuple, *model: Any) -> Certificate:
    return Certificate(values, tuple(map(_put_together, facts)), *model)

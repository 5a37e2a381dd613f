"""How a quantity changes when a parameter does, and the equilibrium moves with it."""

from collections.abc import Callable, Sequence

import mpmath
import sympy as sp

from verify import algebra
from verify.algebra import derivative
from verify.dynamics.linear_systems import lu_solve
from verify.dynamics.spectrum import determinant
from verify.dynamics.system import System

Differentiate = Callable[[sp.Expr, sp.Symbol], sp.Expr]


def moving(system: System, zeros: Sequence[bool]) -> list[int]:
    """The coordinates that may move: all, unless the zeros stay zero whatever the others are."""
    pairs = zip(system.coordinates, zeros, strict=True)
    rates = system.rates_at(tuple(sp.Integer(0) if zero else name for name, zero in pairs))
    persist = all(
        algebra.vanishes(rate, algebra.Domain())
        for rate, zero in zip(rates, zeros, strict=True)
        if zero
    )
    return [k for k, zero in enumerate(zeros) if not (zero and persist)]


def total_derivative(
    quantity: sp.Expr,
    parameter: sp.Symbol,
    system: System,
    zeros: Sequence[bool],
    differentiate: Differentiate = derivative,
) -> tuple[sp.Expr, sp.Expr]:
    """Its numerator and denominator, in the coordinates x*, by implicit differentiation."""
    places = moving(system, zeros)
    names = [system.coordinates[k] for k in places]
    if not quantity.has(*names):
        return differentiate(quantity, parameter), sp.Integer(1)
    rates = system.rates_at(system.coordinates)
    rows = [
        [differentiate(f, name) if f.has(name) else sp.Integer(0) for name in (*names, parameter)]
        for f in (*(rates[k] for k in places), quantity)
    ]
    return determinant(rows), determinant([row[:-1] for row in rows[:-1]])


def drift(
    system: System, zeros: Sequence[bool], parameter: sp.Symbol, values: algebra.Values
) -> dict[sp.Symbol, sp.Rational]:
    """The derivative of each moving coordinate, to 40 digits, where every symbol has a value.

    Raises ZeroDivisionError if the equilibrium is not isolated.
    """
    places, rates = moving(system, zeros), system.rates_at(system.coordinates)
    names = [system.coordinates[k] for k in places]
    rows = [[derivative(rates[k], name) for name in (*names, parameter)] for k in places]
    numbers = [[algebra.numeric(x, values) for x in row] for row in rows]
    if any(None in row for row in numbers):
        raise ZeroDivisionError
    # With fewer digits than the point carries, a singular matrix is seen to be one.
    with mpmath.workdps(algebra.DIGITS - 15):
        matrix, pushes = [row[:-1] for row in numbers], [-row[-1] for row in numbers]
        slopes = lu_solve(matrix, pushes) if names else []
        return {x: sp.Rational(mpmath.nstr(s, 40)) for x, s in zip(names, slopes, strict=True)}

"""An autonomous system of ordinary differential equations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from verify.algebra import Sign, Values, derivative, substitute, symbols_in
from verify.algebra.logic import subexpressions
from verify.notation import coordinate

Matrix = tuple[tuple[sp.Expr, ...], ...]


def linked_groups(matrix: Matrix) -> list[list[int]]:
    """The rows of each diagonal block in the finest block-triangular form."""
    indices = list(range(len(matrix)))
    links = [(i, j) for i in indices for j in indices if matrix[i][j] != 0]
    return sorted(map(sorted, strongly_connected_components((indices, links))))


def summands(expr: sp.Expr, variables: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """Its terms, with only those brackets opened that hold a variable: (1 - p)x is one term."""
    if expr.is_Add and expr.has(*variables):
        return [part for term in expr.args for part in summands(term, variables)]
    if expr.is_Mul:
        return [sp.Mul(*parts) for parts in product(*(summands(x, variables) for x in expr.args))]
    return [expr]


@dataclass(frozen=True)
class System:
    variables: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]
    real: frozenset[sp.Symbol] = frozenset()
    """The variables that may be negative."""

    @cached_property
    def coordinates(self) -> tuple[sp.Symbol, ...]:
        return tuple(map(coordinate, self.variables))

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return tuple(s for s in symbols_in(*self.rates) if s not in self.variables)

    @cached_property
    def jacobian(self) -> Matrix:
        return tuple(tuple(derivative(rate, x) for x in self.variables) for rate in self.rates)

    @property
    def signs(self) -> dict[sp.Symbol, Sign]:
        return {x: Sign.ANY if x in self.real else Sign.NONNEGATIVE for x in self.variables}

    def rate_of(self, function: sp.Expr) -> sp.Expr:
        """The time derivative of a function of the variables, along solutions."""
        pairs = zip(self.variables, self.rates, strict=True)
        return sp.Add(*(derivative(function, x) * rate for x, rate in pairs))

    def rates_at(self, point: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
        return tuple(self.at(rate, point) for rate in self.rates)

    def at(self, expr: sp.Expr, point: tuple[sp.Expr, ...]) -> sp.Expr:
        """A function of the variables at a point."""
        value = substitute(expr, dict(zip(self.variables, point, strict=True)))
        return substitute(value, self._powers_of_zero)

    @cached_property
    def _powers_of_zero(self) -> dict[sp.Expr, sp.Expr]:
        """A model's own x^n is 0 at x = 0 wherever the model is defined there; x^(-n) never is."""
        powers = (x for x in subexpressions(self.rates) if x.is_Pow and not x.exp.is_number)
        return {
            sp.S.Zero**power.exp: sp.S.Zero
            for power in powers
            if power.base.has(*self.variables)
            and not all(term.could_extract_minus_sign() for term in sp.Add.make_args(power.exp))
        }

    def with_values(self, values: Values) -> "System":
        rates = tuple(substitute(rate, values) for rate in self.rates)
        return self if rates == self.rates else System(self.variables, rates, self.real)

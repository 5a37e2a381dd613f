"""Derivatives at a point where a root, a power or an absolute value has the argument zero.

The usual rules give 0·∞ or 0/0 there, which says nothing. What counts for linearisation is whether
f(p + h) = f(p) + Jh + o(|h|): x√y has the derivative zero at the origin, and √x √y has none.
"""

from collections.abc import Mapping, Sequence

import sympy as sp

from verify import algebra
from verify.algebra import derivative, substitute
from verify.algebra.logic import subexpressions
from verify.notation.real_root import RealRoot


def _as_power(node: sp.Basic) -> tuple[sp.Expr, sp.Expr] | None:
    """The u and k if the node is as large as |u|^k, and not smooth where u is zero."""
    if isinstance(node, sp.Abs | RealRoot):
        return node.args[0], 1 / node.args[1] if len(node.args) > 1 else sp.S.One
    return node.args if node.is_Pow and not node.exp.is_Integer else None


def branch_quantities(rates: Sequence[sp.Expr], variables: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The functions of the state at whose zeros the rates need not be smooth."""
    found = []
    for node in subexpressions(rates):
        if power := _as_power(node):
            found.append(power[0])
        elif isinstance(node, sp.Min | sp.Max):
            found += [a - b for k, a in enumerate(node.args) for b in node.args[:k]]
    return [quantity for quantity in found if quantity.has(*variables)]


class Corner:
    """A state, given by formulas, at which some branch quantity vanishes."""

    def __init__(self, state: Mapping[sp.Symbol, sp.Expr]) -> None:
        self._state = state

    def value(self, expr: sp.Expr) -> sp.Expr:
        """Zero is decided by value, so that √(a(b + c) - ab - ac) is 0."""
        if not expr.has(*self._state):
            return expr
        if expr.is_Symbol:
            return self._state[expr]
        value = expr.func(*map(self.value, expr.args))
        return sp.S.Zero if not value.has(sp.nan, sp.zoo) and algebra.is_zero(value) else value

    def slope(self, expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
        """One entry of the total derivative; NaN if there is none."""
        if not expr.has(x) or (self.value(expr) == 0 and self._order(expr) > 1):
            return sp.S.Zero
        if expr.is_Symbol:
            return sp.S.One
        parts = expr.args
        if expr.is_Add:
            return sp.Add(*(self.slope(part, x) for part in parts))
        if expr.is_Mul:
            others = [(part, parts[:k] + parts[k + 1 :]) for k, part in enumerate(parts)]
            return sp.Add(
                *(
                    sp.Mul(self.slope(part, x), *map(self.value, rest))
                    for part, rest in others
                    if part.has(x) and self._order_of_zero(rest) < 1
                )
            )
        # The chain rule, with a placeholder for each argument that moves.
        holders = {sp.Dummy(real=True): part for part in parts if part.has(*self._state)}
        outer = substitute(expr, {part: holder for holder, part in holders.items()})
        values = {holder: self.value(part) for holder, part in holders.items()}
        return sp.Add(
            *(
                substitute(derivative(outer, holder), values) * self.slope(part, x)
                for holder, part in holders.items()
                if part.has(x)
            )
        )

    def _order(self, expr: sp.Expr) -> sp.Expr:
        """A k such that the expression changes by O(|h|^k) when the state moves by h."""
        if not expr.has(*self._state):
            return sp.oo
        if expr.is_Symbol:
            return sp.S.One
        if expr.is_Mul and (order := self._order_of_zero(expr.args)):
            return order
        power = expr.args if expr.is_Pow else _as_power(expr)
        if power and self.value(power[0]) == 0:
            return self._order(power[0]) * power[1] if power[1].is_Rational else sp.S.Zero
        return min(map(self._order, expr.args))

    def _order_of_zero(self, factors: Sequence[sp.Expr]) -> sp.Expr:
        return sp.Add(*(self._order(factor) for factor in factors if self.value(factor) == 0))

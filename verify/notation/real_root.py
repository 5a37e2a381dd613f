"""The real root of odd order, which is what papers mean by ∛u and by u^(1/3)."""

from collections.abc import Iterable
from typing import Any

import sympy as sp


class RealRoot(sp.Function):
    """RealRoot(u, n). SymPy's own u^(1/n) is the principal root, which is complex where u < 0."""

    is_real = True

    @classmethod
    def eval(cls, radicand: sp.Expr, order: sp.Integer) -> sp.Expr | None:
        if radicand.is_nonnegative or radicand.is_real is False or radicand is sp.nan:
            return radicand ** (1 / order)
        return -((-radicand) ** (1 / order)) if radicand.is_negative else None

    @staticmethod
    def _imp_(radicand: Any, order: int) -> Any:
        size = abs(radicand)
        # The exponent is formed in the radicand's own arithmetic, which may have many digits.
        return size ** (size**0 / order) * ((radicand.real > 0) * 2 - 1)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self ** (1 - self.args[1]) / self.args[1]


def real_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """With an odd denominator in the exponent, a negative base has a real power too."""
    if exponent.is_Rational and exponent.q > 1 and exponent.q % 2:
        return RealRoot(base, exponent.q) ** exponent.p
    return base**exponent


def with_plain_roots(expr: sp.Basic, unsigned: Iterable[sp.Symbol]) -> sp.Basic:
    """With an ordinary power for each real root whose radicand these symbols keep non-negative."""
    if not expr.has(RealRoot):
        return expr
    known = {name: sp.Dummy(positive=True) for name in unsigned}

    def rebuilt(node: sp.Basic) -> sp.Basic:
        if not node.has(RealRoot):
            return node
        parts = [rebuilt(part) for part in node.args]
        if isinstance(node, RealRoot) and parts[0].xreplace(known).is_nonnegative:
            return parts[0] ** (1 / parts[1])
        return node.func(*parts, **({} if isinstance(node, sp.Expr) else {"evaluate": False}))

    return rebuilt(expr)

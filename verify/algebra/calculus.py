"""Derivatives."""

from functools import lru_cache

import sympy as sp


@lru_cache(maxsize=8192)
def derivative(expr: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """As `diff`, but many times quicker on sums and products."""
    if not expr.has(symbol):
        return sp.Integer(0)
    if expr.is_Add:
        return sp.Add(*(derivative(term, symbol) for term in expr.args))
    if expr.is_Mul:
        parts = expr.args
        return sp.Add(
            *(
                sp.Mul(*parts[:k], derivative(part, symbol), *parts[k + 1 :])
                for k, part in enumerate(parts)
                if part.has(symbol)
            )
        )
    if expr.is_Pow and not expr.exp.has(symbol):
        return expr.exp * expr.base ** (expr.exp - 1) * derivative(expr.base, symbol)
    if isinstance(expr, sp.Min | sp.Max):
        first, rest = expr.args[0], expr.func(*expr.args[1:])
        gap = sp.Abs(first - rest, evaluate=False)
        return derivative(first + rest + (gap if isinstance(expr, sp.Max) else -gap), symbol) / 2
    if isinstance(expr, sp.Abs):
        return expr / expr.args[0] * derivative(expr.args[0], symbol)
    if isinstance(expr, sp.Function) and len(expr.args) == 1:
        # SymPy's own chain rule would bring in sign and Dirac's delta for a corner inside.
        return expr.fdiff() * derivative(expr.args[0], symbol)
    if expr.is_Pow:
        inner = derivative(expr.exp, symbol) * sp.log(expr.base)
        return expr * inner + expr.exp * expr.base ** (expr.exp - 1) * derivative(expr.base, symbol)
    return sp.Integer(1) if expr.is_Symbol else expr.diff(symbol)

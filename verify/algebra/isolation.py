"""Finds all real roots of one equation that is no polynomial, by bisection on intervals."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import mpmath
import sympy as sp

from verify.algebra.calculus import derivative
from verify.algebra.evaluation import Evaluator, numeric
from verify.algebra.logic import defined

DECADES = 30
"""Roots are sought with a size between 10^-30 and 10^30, far beyond any unit of measurement."""
_MOST_INTERVALS = 1500
_NARROWEST = 1e-13
"""As a share of its ends. A narrower interval that is not settled holds a multiple root."""
_NEAR_A_ROOT = 1e-7

# Intervals by their ends. A ball around e^x for 1 < x < 1000 would reach below zero.
_iv = mpmath.ctx_iv.MPIntervalContext()
_iv.dps = 50
_ANYTHING = _iv.mpf(["-inf", "inf"])


def _by_ends(combine: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *xs: _iv.mpf([combine(x.a for x in xs), combine(x.b for x in xs)])


class _Intervals(Evaluator):
    def _compute(self, node: sp.Expr) -> Any:
        is_root = node.is_Pow and not node.exp.is_Integer
        if (is_root or isinstance(node, sp.log)) and not self._value(node.args[0]).a > 0:
            return _ANYTHING
        return super()._compute(node)

    def _constant(self, node: sp.Expr) -> Any:
        if node.is_Rational:
            return _iv.mpf(node.p) / node.q
        value = numeric(node, {})
        if value is None or value.imag:
            return _ANYTHING
        return _iv.mpf(value) * _iv.mpf(["0." + "9" * 45, "1." + "0" * 44 + "1"])

    def _function(self, name: str) -> Callable[..., Any]:
        known: dict[str, Callable[..., Any]] = {
            **{each: getattr(_iv, each) for each in ("exp", "log", "sin", "cos")},
            "tanh": lambda x: 1 - 2 / (_iv.exp(2 * x) + 1),
            "Abs": abs,
            "Min": _by_ends(min),
            "Max": _by_ends(max),
        }
        return known.get(name, lambda *_: _ANYTHING)


def _forms(equation: sp.Expr) -> list[sp.Expr]:
    """Multiples of it that have the same roots. Far out, one without a huge factor is needed."""
    growths = sorted(equation.atoms(sp.exp), key=sp.default_sort_key)[:3]
    scaled = (sp.Add(*(term / x for term in sp.Add.make_args(equation))) for x in growths)
    return [equation, *scaled]


def _is_clear(value: Any) -> bool:
    return bool(value.a > 0 or value.b < 0)


@lru_cache(maxsize=64)
def isolated_roots(equation: sp.Expr, unknown: sp.Symbol) -> list[float] | None:
    """A number close to each root; None unless all are simple and none can have been missed.

    An interval holds no root if the function keeps clear of zero on it. If instead its derivative
    does, it holds one root or none, as the signs at its ends tell.
    """
    slope, forms = derivative(equation, unknown), _forms(equation)
    radicands = [c.lhs for c in defined(equation) if isinstance(c, sp.Ge | sp.Gt)]

    def on(*ends: float) -> _Intervals:
        return _Intervals({unknown: _iv.mpf([min(ends), max(ends)])})

    ends = [1.0137 * 10.0**k for k in range(-DECADES, DECADES + 1, 3)]  # no plain root is an end
    pending = [(side * a, side * b) for side in (1, -1) for a, b in pairwise(ends)]
    roots: list[float] = []
    for _ in range(_MOST_INTERVALS):
        if not pending:
            return sorted(roots)
        a, b = pending.pop()
        over, width = on(a, b), abs(b - a) / abs(a)
        middle = (a * b) ** 0.5 * (1 if a > 0 else -1)
        if any(over(x).b < 0 for x in radicands) or any(_is_clear(over(x)) for x in forms):
            continue
        if _is_clear(over(slope)) and abs(over(slope)).b < _ANYTHING.b:
            if (on(a)(equation) * on(b)(equation)).a > 0:
                continue
            if width < _NEAR_A_ROOT:
                roots.append(middle)
                continue
        elif width < _NARROWEST:
            return None
        pending += [(a, middle), (middle, b)]
    return None

"""Finds all real roots of one equation that is no polynomial, by bisection in ball arithmetic."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

import flint
import sympy as sp

from verify.algebra.calculus import derivative
from verify.algebra.evaluation import Enclosed
from verify.algebra.logic import defined

DECADES = 30
"""Roots are sought with a size between 10^-30 and 10^30, far beyond any unit of measurement."""
_MOST_INTERVALS = 4000
_NARROWEST = 1e-13
"""As a share of its ends. A narrower interval that is not settled holds a multiple root."""
_BITS = 256


@lru_cache(maxsize=64)
def isolated_roots(equation: sp.Expr, unknown: sp.Symbol) -> list[float] | None:
    """A number close to each root; None unless all are simple and none can have been missed.

    An interval holds no root if the function keeps clear of zero on it. If instead its derivative
    does, it holds one root or none, as the signs at its ends tell.
    """
    slope = derivative(equation, unknown)
    radicands = [c.lhs for c in defined(equation) if isinstance(c, sp.Ge | sp.Gt) and c.rhs == 0]

    def at(ball: Any) -> Enclosed:
        return Enclosed({unknown: flint.acb(ball)})

    # Ends that no plain root is likely to hit.
    ends = [1.0137 * 10.0**k for k in range(-DECADES, DECADES + 1, 3)]
    pending = [(side * a, side * b) for side in (1, -1) for a, b in pairwise(ends)]
    roots: list[float] = []
    with flint.ctx.workprec(_BITS):
        for _ in range(_MOST_INTERVALS):
            if not pending:
                return sorted(roots)
            a, b = pending.pop()
            middle = (a * b) ** 0.5 * (1 if a > 0 else -1)
            ball = flint.arb(a).union(b)
            over, is_narrow = at(ball), abs(b - a) < _NARROWEST * abs(a)
            if any(over(x).real < 0 for x in radicands) or _is_clear(over(equation)):
                continue
            if _is_clear(at(middle)(equation) + over(slope) * (ball - middle)):  # mean value form
                continue
            if _is_clear(over(slope)):
                if at(a)(equation).real * at(b)(equation).real > 0:
                    continue
                if is_narrow:
                    roots.append(middle)
                    continue
            elif is_narrow:
                return None
            pending += [(a, middle), (middle, b)]
    return None


def _is_clear(value: Any) -> bool:
    return bool(value.is_finite() and not value.contains(0))

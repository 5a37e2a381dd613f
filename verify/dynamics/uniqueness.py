"""Starts from which more than one solution may leave."""

from collections.abc import Sequence

import sympy as sp

_JUST_ABOVE_ZERO = sp.Rational(1, 10**60)


def may_rest_or_rise(
    variables: Sequence[sp.Symbol], rates: Sequence[sp.Expr], start: Sequence[sp.Expr]
) -> sp.Symbol | None:
    """A variable that can stay at zero but can also leave it, as under x' = √x."""
    point = dict(zip(variables, start, strict=True))
    for x, rate in zip(variables, rates, strict=True):
        if point[x] != 0 or rate.is_rational_function(x):
            continue
        alone = rate.xreplace({y: value for y, value in point.items() if y != x})
        is_steep = alone.diff(x).subs(x, 0).has(sp.nan, sp.zoo, sp.oo)
        if is_steep and alone.subs(x, 0) == 0 and not alone.subs(x, _JUST_ABOVE_ZERO).is_negative:
            return x
    return None

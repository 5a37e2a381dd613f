"""Increasing functions g with g(0) = 0: the nonlinear part of most generated models."""

from dataclasses import dataclass

import sympy as sp

from benchmarks.properties.model import EXPONENT, Conditions

_ARGUMENT, HALF_SATURATION = sp.symbols("s h", positive=True)


@dataclass(frozen=True)
class Response:
    formula: sp.Expr
    inverse: sp.Expr
    slope: sp.Expr | None
    """g'(0), which may be infinite; None if that depends on the exponent."""
    is_saturating: bool = False
    """Whether g tends to 1; otherwise it grows without bound."""
    is_concave: bool = False

    def __call__(self, x: sp.Expr) -> sp.Expr:
        return self.formula.xreplace({_ARGUMENT: x})

    def solved(self, level: sp.Expr) -> sp.Expr:
        """The x at which g(x) = level."""
        return sp.together(self.inverse.xreplace({_ARGUMENT: level}))

    def if_saturating(self, condition: sp.Basic) -> Conditions:
        return (condition,) if self.is_saturating else ()

    @property
    def starts_linearly(self) -> bool:
        return self.slope not in (None, 0, sp.oo)


def _power(exponent: sp.Expr, slope: sp.Expr | None) -> Response:
    return Response(_ARGUMENT**exponent, _ARGUMENT ** (1 / sp.S(exponent)), slope)


def _hill(exponent: sp.Expr, slope: sp.Expr | None) -> Response:
    s, h = _ARGUMENT, HALF_SATURATION
    formula = s**exponent / (h**exponent + s**exponent)
    inverse = h * (s / (1 - s)) ** (1 / sp.S(exponent))
    return Response(formula, inverse, slope, is_saturating=True, is_concave=exponent == 1)


LINEAR = Response(_ARGUMENT, _ARGUMENT, sp.S.One, is_concave=True)
MONOD = _hill(1, 1 / HALF_SATURATION)
IVLEV = Response(
    1 - sp.exp(-_ARGUMENT / HALF_SATURATION),
    -HALF_SATURATION * sp.log(1 - _ARGUMENT),
    1 / HALF_SATURATION,
    is_saturating=True,
    is_concave=True,
)
TANH = Response(
    sp.tanh(_ARGUMENT),
    sp.log((1 + _ARGUMENT) / (1 - _ARGUMENT)) / 2,
    sp.S.One,
    is_saturating=True,
    is_concave=True,
)
RESPONSES = (
    *(LINEAR, MONOD) * 2,
    IVLEV,
    TANH,
    Response(sp.log(1 + _ARGUMENT), sp.exp(_ARGUMENT) - 1, sp.S.One, is_concave=True),
    Response(sp.exp(_ARGUMENT) - 1, sp.log(1 + _ARGUMENT), sp.S.One),
    _power(2, sp.S.Zero),
    _power(sp.Rational(3, 2), sp.S.Zero),
    _power(sp.Rational(1, 2), sp.oo),
    _power(sp.Rational(1, 3), sp.oo),
    _power(EXPONENT, None),
    _hill(2, sp.S.Zero),
    _hill(EXPONENT, None),
)

"""Formulas in Arb's numbers, which never underflow and have as many digits as are asked for."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import sympy as sp
from flint import arb, ctx

Precise = Callable[[Sequence[arb]], arb]

_DIGITS_OF_A_CONSTANT = 300
_NOT_METHODS: dict[str, Callable[..., arb]] = {
    "Abs": abs,
    "RealRoot": lambda x, order: x.mid().sgn() * abs(x.mid()) ** (1 / order),
    "Max": max,
    "Min": min,
    "sign": arb.sgn,
    "Heaviside": lambda x, *_: arb(int(x > 0)),
    "re": lambda x: x,
    "im": lambda _: arb(0),
}


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def constant(number: sp.Expr) -> arb:
    """NaN unless the number is real."""
    value = number.evalf(_DIGITS_OF_A_CONSTANT)
    if not (value.is_Number and value.is_finite):
        return arb(math.nan)
    exact = sp.Rational(value)
    with precision(4 * _DIGITS_OF_A_CONSTANT):
        return (arb(int(exact.p)) / int(exact.q)).mid()


def precise(formula: sp.Expr, variables: Sequence[sp.Symbol]) -> Precise:
    """The formula as a function of the state; NaN where it is undefined."""
    if formula.is_number:
        value = constant(formula)
        return lambda _: value
    if formula.is_Symbol:
        index = variables.index(formula)
        return lambda state: state[index]
    name = type(formula).__name__
    function = _NOT_METHODS.get(name) or getattr(arb, name, None)
    if not (function or formula.is_Add or formula.is_Mul or formula.is_Pow):
        return lambda _: arb(math.nan)
    parts = [precise(part, variables) for part in formula.args]
    if function:
        return lambda state: function(*[part(state) for part in parts])
    if formula.is_Pow:
        return lambda state: parts[0](state).mid() ** parts[1](state)
    combine = sum if formula.is_Add else math.prod
    return lambda state: combine([part(state) for part in parts])

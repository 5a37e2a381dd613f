"""Values of the parameters at which a claim's truth does not hang on how its numbers are read."""

from collections.abc import Iterable, Iterator
from random import Random

import sympy as sp

from benchmarks.properties.model import EXPONENT, SHARE, Point

# At most two significant digits: with three, a scenario's rounding may excuse a difference.
PLAIN = ("0.20", "0.25", "0.40", "0.50", "0.80", "1", "1", "1.5", "2", "3", "4", "5", "8", "25")
EXTREME = (*PLAIN, "0.000020", "0.0030", "0.045", "60", "95")
_SPECIAL = {EXPONENT: ("0.50", "1", "1.5", "2", "3"), SHARE: ("0", "0.25", "0.50", "1")}

_ROUNDING = 0.07
"""No plain value stands for one further from it than this share: 1.5 may be 1.59 truncated."""
_SLACK = 0.12
"""The sides of a condition differ by more than this share, since each may hold a rounded number."""
_SPREAD = 2.5
"""Rounding changes a margin by less than this factor, and a false claim is off by 3."""
_NOISE = 1e-10
"""A quantity below this may be a zero with round-off."""
_LARGEST_EXPONENT = 1000
"""Of e. A claim file with a number of over 10,000 digits is rightly refused."""
_DRAWS = 40
_READINGS = 10

Typed = dict[sp.Symbol, str]


def exact(typed: Typed) -> Point:
    return {name: sp.Rational(text) for name, text in typed.items()}


def draws(names: list[sp.Symbol], choices: tuple[str, ...], random: Random) -> Iterator[Typed]:
    for _ in range(_DRAWS):
        yield {name: random.choice(_SPECIAL.get(name, choices)) for name in names}


def within_limits(formulas: list[sp.Basic]) -> list[sp.Basic]:
    """Conditions under which the exponentials in these are not too large for a claim file."""
    powers = sorted(sp.Tuple(*formulas).atoms(sp.exp), key=str)
    return [sp.Lt(abs(power.exp), _LARGEST_EXPONENT, evaluate=False) for power in powers]


def meets(typed: Typed, requirements: Iterable[sp.Basic]) -> bool:
    """Whether each condition holds with room to spare, and each quantity is not zero."""
    values = {name: float(text) for name, text in typed.items()}
    return all(_is_met(requirement, [values]) for requirement in requirements)


def meets_clearly(typed: Typed, requirements: list[sp.Basic], random: Random) -> bool:
    """The same, also at corners of the box of values that round to those typed."""
    if not meets(typed, requirements):
        return False
    readings = [
        {name: float(x) * (1 + random.choice([-1, 1]) * _ROUNDING) for name, x in typed.items()}
        for _ in range(_READINGS)
    ]
    return all(_is_met(requirement, readings) for requirement in requirements)


def _is_met(requirement: sp.Basic, readings: list[dict[sp.Symbol, float]]) -> bool:
    try:
        if not requirement.is_Relational:
            sizes = [_number(requirement, values) for values in readings]
            least, most = sorted([min(sizes), max(sizes)], key=abs)
            return abs(least) > _NOISE and 0 < most / least < _SPREAD
        for values in readings:
            left, right = (_number(side, values) for side in requirement.args)
            is_close = abs(left - right) <= _SLACK * max(abs(left), abs(right))
            if is_close or not requirement.func(left, right):
                return False
    except (TypeError, OverflowError):  # complex, or undefined
        return False
    return True


def _number(formula: sp.Expr, values: dict[sp.Symbol, float]) -> float:
    # A variable or the time, in an identity, may have any value.
    free = {name: sp.Float(values.get(name, 0.7)) for name in formula.free_symbols}
    number = formula.xreplace(free)
    if not number.is_finite:
        raise TypeError(f"{formula} is undefined")
    return float(number)

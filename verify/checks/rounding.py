"""The verdict on a printed number, given the true one."""

from dataclasses import dataclass

import sympy as sp

from verify import algebra
from verify.findings import Verdict
from verify.notation import Readings
from verify.notation.printed_number import NEAR

GRADES = (Verdict.CONFIRMED, Verdict.IMPRECISE, Verdict.REFUTED)
"""The verdicts on a number, the best first."""
_ROUND_OFF = sp.Rational(1, 10**14)
"""What double precision leaves of a zero, which papers paste as 1.1×10⁻¹⁷."""
_KEPT_DIGITS = 40
"""Fewer than are carried, so that a value which is exactly 0.3 is not taken for 0.2999..."""


def rational(number: sp.Expr) -> sp.Rational:
    """A real number as a fraction: itself, or its first digits."""
    if number.is_Rational:
        return number
    return sp.Rational(str(sp.Float(algebra.numeric(number, {}), _KEPT_DIGITS)))


def near_miss(number: Readings, true: sp.Expr) -> sp.Rational:
    """The greatest error of a near miss: 5%, or one unit of the last digit.

    A whole number below 10 already stands for 5% around it, and gets 5% more.
    """
    if true == 0 and abs(number.printed) < _ROUND_OFF:
        return _ROUND_OFF
    if number.is_small_whole or not number.precision:
        return 2 * number.precision
    return max(number.precision, NEAR * abs(number.printed), NEAR * abs(rational(true)))


def for_a_run(number: Readings) -> Readings:
    """A run gives no exact value, so even an exact one need agree with it to six digits only."""
    return number if number.precision else Readings(number.printed, abs(number.printed) / 10**9)


def grade(number: Readings, true: sp.Expr) -> Verdict:
    value = rational(true)
    if value in number:
        return Verdict.CONFIRMED
    is_near = abs(value - number.printed) <= near_miss(number, value)
    return Verdict.IMPRECISE if is_near else Verdict.REFUTED


def parts(number: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and the imaginary part."""
    if number.is_Rational:
        return number, sp.S.Zero
    value = algebra.numeric(number, {})
    return algebra.as_float(value.real), algebra.as_float(value.imag)


@dataclass(frozen=True)
class Gap:
    """A true value less the printed one, and the bounds within which the claim holds."""

    value: float
    low: float
    high: float

    @staticmethod
    def of(number: Readings, true: sp.Expr) -> "Gap":
        return Gap(*(float(x - number.printed) for x in (rational(true), *number.ends)))

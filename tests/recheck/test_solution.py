"""The second check's integrator, on solutions that are known in closed form."""

import mpmath
import pytest
import sympy as sp
from sympy import Rational as R

from verify.recheck.runs import Solution

x, y, z = sp.symbols("x y z", real=True)
OUTWARD = x**2 + y**2 - 1


def solution(rates, start):
    return Solution((x, y, z)[: len(rates)], sp.Tuple(*rates), sp.Tuple(*start))


@pytest.mark.parametrize(
    ("rates", "start", "time", "true"),
    [
        ([-x], [1], 2000, mpmath.exp(-2000)),
        ([y - x, -y], [0, 1], 1000, 1000 * mpmath.exp(-1000)),
        ([x * (2 * y - 80), 1], [1, 0], 80, 1),
        ([x * (1 - x) * (40 - 2 * y), 1], [R(1, 2), 0], 40, 0.5),
        ([x * OUTWARD - y, y * OUTWARD + x], [1, 0], 50, mpmath.cos(50)),
        ([3 * y, x / 3], [3, -1], 10, 3 * mpmath.exp(-10)),
        ([x * (1 - x - 2 * y), y * (1 - y - 2 * x)], [R(1, 7), R(1, 7)], 900, mpmath.mpf(1) / 3),
        ([-sp.sqrt(x)], [1], 1, 0.25),
        ([-sp.sqrt(x)], [1], 5, 0),
        ([-1], [1], 3, -2),
        ([x**2], [1], 0.999, 1000),
    ],
)
def test_the_true_value_lies_within_a_small_error(rates, start, time, true):
    value, error = solution(rates, start).state_at(time)[0]
    assert abs(value - true) <= error <= (1e-3 * abs(true) or 1e-10)


@pytest.mark.parametrize(
    ("rates", "start", "time"),
    [
        ([x**2], [1], 1.001),
        ([-1, R(1, 10**14) / x], [1, 1], 2),
        ([-1, sp.sqrt(x)], [1, 1], 2),
        ([1 / x], [0], 1),
        ([10 * (y - x), x * (28 - z) - y, x * y - 8 * z / 3], [1, 1, 1], 60),
    ],
)
def test_nothing_is_said_of_a_time_that_is_not_reached(rates, start, time):
    with pytest.raises(ArithmeticError):
        solution(rates, start).state_at(time)


def test_the_time_of_a_peak():
    assert solution([y - x, -y], [0, 1]).time_of_highest(x, 0, 30) == pytest.approx(1, rel=1e-4)

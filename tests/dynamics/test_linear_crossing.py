import math

import pytest
import sympy as sp
from sympy import Rational as R

from verify.dynamics.linear_crossing import first_overtaking


def time_of(matrix, start):
    found = first_overtaking(sp.Matrix(matrix).tolist(), sp.Tuple(*start), 0, 1)
    return found and float(found.time)


@pytest.mark.parametrize(
    ("matrix", "start", "time"),
    [
        ([[-(10**9), 0], [0, 0]], [2, 1], math.log(2) / 10**9),
        ([[-1 - R(1, 10**9), 0], [0, -1]], [2, 1], math.log(2) * 10**9),
        ([[-2, 0, 0], [0, -1, 0], [0, 0, 10**4]], [10**200, 1, 1], 200 * math.log(10)),
        ([[-1, 0], [R(1, 10**6), -1]], [1, 0], 10**6),  # a repeated root
        # cos t dips below the level for a thousandth of a turn.
        ([[0, 0, -1], [0, 0, 0], [1, 0, 0]], [1, R(1, 10**6) - 1, 0], math.acos(1e-6 - 1)),
    ],
)
def test_the_first_crossing_on_any_scale(matrix, start, time):
    assert time_of(matrix, start) == pytest.approx(time, rel=1e-9)


def test_a_lead_that_only_narrows_is_never_lost():
    assert time_of([[-2, 1], [1, -2]], [2, 1]) is None

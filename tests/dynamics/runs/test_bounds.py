import pytest
import sympy as sp

from verify.dynamics.runs import Problem
from verify.dynamics.runs.bounds import proved_bounded

x, y = sp.symbols("x y", real=True)


@pytest.mark.parametrize(
    ("rates", "bounded"),
    [
        ([1 - x * y - x, x * y - 2 * y], {0, 1}),  # (x + y)' <= 1 - (x + y)
        ([-x * y, x * y], {0, 1}),
        ([x * (1 - x) - x * y, 5 * x * y - y], {0, 1}),  # by 5x + y
        ([1 - x, x * y], {0}),
        ([2 * y - x, 2 * x - y], set()),  # (x + y)' = x + y
        ([x - x * y, x * y], set()),
        ([-1 - x**2, -y], set()),  # x leaves the orthant, and then runs to minus infinity
    ],
)
def test_only_variables_of_a_bounded_sum_are_bounded(rates, bounded):
    assert proved_bounded(Problem((x, y), tuple(rates), (sp.S.One, sp.S.One))) == bounded

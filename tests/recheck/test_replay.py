import subprocess
import sys
from dataclasses import replace

import pytest
import sympy as sp
from sympy import Eq, Ge, Gt, Le, Lt, Ne
from sympy import Rational as R

from verify.findings import certificate as q
from verify.findings.certificate import Certificate
from verify.recheck.script import recheck_script, replays

a, b, x, y, z = sp.symbols("a b x y z", real=True)
TINY = R(1, 10**30)


def assert_value(certificate, quantity, value, miss=TINY):
    """The quantity replays as that value, and not as a near miss."""

    def holds(relation, right):
        return replays(replace(certificate, facts=(relation(quantity, right, evaluate=False),)))

    assert holds(Eq, value)
    assert not holds(Ne, value)
    assert holds(Ne, value + miss)
    assert not holds(Eq, value + miss)


def assert_close(certificate, quantity, value, miss=TINY):
    """For what is known only within a ball: it is that near the value, and is not proved equal."""

    def holds(relation, right):
        return replays(replace(certificate, facts=(relation(quantity, right, evaluate=False),)))

    assert holds(Gt, value - miss)
    assert holds(Lt, value + miss)
    assert not holds(Ne, value)
    assert not holds(Eq, value + miss)
    assert not holds(Ge, value + miss)


def linear(rows, **more):
    variables = (x, y, z)[: len(rows)]
    rates = tuple(sp.Matrix(rows) * sp.Matrix(variables))
    return Certificate({a: sp.sqrt(2)}, (), variables, rates, (sp.S.Zero,) * len(rows), **more)


@pytest.mark.parametrize(
    ("value", "formula", "expected"),
    [
        (R(1, 3), 3 * a, 1),
        (sp.sqrt(2) + sp.sqrt(3), a**2, 5 + 2 * sp.sqrt(6)),
        (sp.log(3), sp.exp(2 * a), 9),
        (sp.CRootOf(x**5 - x - 1, 0), a**5 - a, 1),
        (sp.pi / 6, sp.sin(a), R(1, 2)),
        (R(-4), sp.im(sp.sqrt(a)), 2),
        (R(3), sp.Abs(a + 4 * sp.I), 5),
        (R(3), (a + sp.I) ** 2, 8 + 6 * sp.I),
        (sp.sqrt(2), sp.Max(a, 1) * sp.Min(a, 2), 2),
    ],
)
def test_arithmetic(value, formula, expected):
    assert_value(Certificate({a: value}, ()), formula, expected)


@pytest.mark.parametrize(
    ("value", "fact", "expected"),
    [
        (R(1, 10**200), Gt(a + 1, 1), True),
        (sp.sqrt(2), Gt(a**2, 2), False),
        (sp.sqrt(2), Lt(a**2, 2), False),
        (sp.sqrt(2), Ge(a**2, 2) & Le(a**2, 2), True),
        (sp.sqrt(2), Ne(1 / (a**2 - 2), 0, evaluate=False), False),
        (sp.sqrt(2), Eq(1 / (a**2 - 2), 1), False),
        (R(0), Ne(sp.log(a), 0), False),
        (R(0), Gt(1 / a, 0) | Lt(a, 1), True),
        (R(-1), Gt(sp.sqrt(a) + 1, 0), False),
        (R(-1), sp.Not(Gt(a, 0) & Lt(a, 1)), True),
        (R(1), Gt(b, 0), False),
        (R(1), sp.true, True),
        (R(1), sp.false, False),
        (R(1), Gt(sp.Function("unknown")(a), 0), False),
        (R(1), "a > 0", False),
    ],
)
def test_facts(value, fact, expected):
    assert replays(Certificate({a: value}, (fact,))) is expected


@pytest.mark.parametrize(
    ("value", "fact", "expected"),
    [
        (R(365, 2), Lt(sp.tanh(a), 1, evaluate=False), True),
        (R(365, 2), Ge(sp.tanh(a), 1, evaluate=False), False),
        (R(10**5), Ge(sp.tanh(a), 1, evaluate=False), False),  # too close to tell, so not equal
        (R(10**5), Eq(sp.tanh(a), 1, evaluate=False), False),
        (1 + sp.exp(-300), Le(a, 1), False),
        (sp.sqrt(10**200 + 1), Eq(a, 10**100), False),
        (sp.sqrt(3 + 2 * sp.sqrt(2)), Eq(a, 1 + sp.sqrt(2)), True),
        (sp.log(6), Eq(a, sp.log(2) + sp.log(3)), True),
    ],
)
def test_overlap_is_not_equality(value, fact, expected):
    assert replays(Certificate({a: value}, (fact,))) is expected


def test_a_hint_stands_for_the_solution_of_its_equations():
    omega = {a: sp.LambertW(1).evalf(60)}  # a e^a = 1
    equation = Eq(a * sp.exp(a), 1)
    assert replays(Certificate(omega, (equation, Gt(a, R(567, 1000)))))
    assert replays(Certificate(omega, (equation, Ge(2 * a * sp.exp(a), 2))))
    assert not replays(Certificate(omega, (equation, Gt(a * sp.exp(a), 1))))
    assert not replays(Certificate(omega, (Ne(a * sp.exp(a), 1),)))


def test_a_hint_near_no_solution_certifies_nothing():
    nearly = Eq((a - 1) ** 2 + R(1, 10**130), 0, evaluate=False)
    assert not replays(Certificate({a: sp.Float(1, 60)}, (nearly,)))


def test_a_witness_just_outside_its_assumption_fails():
    """Only an a above 1 meets the equation, and 60 digits do not show that."""
    facts = (Le(a, 1), Eq((a - 1) * sp.exp(300), 1))
    assert not replays(Certificate({a: sp.Float(1, 60)}, facts))


def test_an_inexact_equilibrium_of_a_system_that_conserves_a_total():
    rates = (y - x**2, x**2 - y)
    point = (sp.sqrt(2).evalf(60), sp.Float(2, 60))
    assert replays(Certificate({}, (Lt(q.root_real(1), 0),), (x, y), rates, point))


def test_a_derivative_at_a_corner():
    origin = (R(0), R(0))
    herd = Certificate({}, (), (x, y), (2 * x - sp.sqrt(x) * y, sp.sqrt(x) * y - y), origin)
    assert_value(herd, q.root_real(0), 2)
    mean = replace(herd, rates=(2 * x - sp.sqrt(x) * sp.sqrt(y), -y))
    assert not replays(replace(mean, facts=(Gt(q.root_real(0), 0),)))


def test_no_facts_certify_nothing():
    assert not replays(Certificate({a: R(1)}, ()))


def test_the_point_must_be_an_equilibrium():
    logistic = Certificate({a: R(2)}, (Lt(q.root_real(0), 0),), (x,), (x * (a - x),), (a,))
    assert replays(logistic)
    assert not replays(replace(logistic, point=(a + TINY,)))


def test_roots_on_the_imaginary_axis_are_ordered():
    centre = linear([[1, -2, 0], [2, -1, 0], [1, 1, -(a**2) / 2]])
    assert_value(centre, q.root_real(0), 0)
    assert_close(centre, q.root_imaginary(0), sp.sqrt(3))
    assert_close(centre, q.root_imaginary(1), -sp.sqrt(3))
    assert_close(centre, q.root_real(2), -1)
    assert_value(centre, q.characteristic(2), 21)
    assert_value(centre, q.jacobian_entry(1, 0), 2)


def test_a_triple_root():
    triple = linear([[0, 1, 0], [0, 0, 1], [-1, -3, -3]])
    assert_value(triple, q.root_real(0), -1, miss=R(1, 10**20))
    assert_value(triple, q.roots_near(-1, R(1, 10**9)), 3)
    assert_value(triple, q.roots_near(-1 + sp.I, R(1, 2)), 0)


def test_roots_of_very_different_sizes():
    small, large = R(1, 10**9), -(10**9)
    assert_value(linear([[0, 1], [-small * large, small + large]]), q.root_real(0), small)


def test_linear_state_and_spectral_radius():
    rotation = linear([[0, 1], [-1, 0]], start=(R(0), a))
    assert_close(rotation, q.linear_state(0, 2), sp.sqrt(2) * sp.sin(2))
    assert_close(rotation, q.spectral_radius(0, 2, 3, 0), sp.sqrt(6))


def test_derivatives_nest_and_precede_the_values():
    model = Certificate({a: R(2), x: R(3)}, (), (x,), (a * x**2,))
    assert_value(model, q.rate(q.rate(x)), 2 * 4 * 27)
    assert_value(model, q.partial(q.rate(sp.log(x)), a), 3)
    assert_value(model, q.jacobian_entry(0, 0), 12)
    assert not replays(replace(model, facts=(Eq(q.partial(q.root_real(0), a), 0),)))


def test_solutions_and_their_extremes():
    circle = Certificate({x: R(7)}, (), (x, y), (y, -x), start=(R(0), R(1)))
    miss = R(1, 10**6)
    assert_close(circle, q.state(0, 2), sp.sin(2), miss)
    assert_close(circle, q.highest(x + y, 0, 3), sp.sqrt(2), miss)
    assert_close(circle, q.lowest(q.rate(x), 1, 2), sp.cos(2), miss)


def test_a_solution_has_no_value_past_its_blow_up():
    explosion = Certificate({}, (Gt(q.state(0, R(1, 2)), 1),), (x,), (x**2,), start=(R(1),))
    assert replays(explosion)
    assert not replays(replace(explosion, facts=(Gt(q.state(0, 2), 1),)))


@pytest.mark.parametrize(
    ("rates", "value", "conditions", "count"),
    [
        ((x * (3 - x - a * y), y * (2 - x - y)), R(2), (), 4),
        ((x * (3 - x - a * y), y * (2 - x - y)), R(2), (x > 0, y > 0), 1),
        ((x * (3 - x - a * y), y * (2 - x - y)), R(5, 4), (x >= 0, y >= 0), 3),
        ((x**3 - 3 * x + a, y - x**2), R(1), (), 3),
        ((x**3 - 3 * x + a, y - x**2), R(2), (), 2),
        ((x**2 - 2 * a * x + 2, y / (1 + x) - 1), sp.sqrt(2), (), 1),
        ((x * (1 - y), x * (x - a)), R(1), (x > 0,), 1),
    ],
)
def test_equilibria_are_counted(rates, value, conditions, count):
    model = Certificate({a: value, x: R(9)}, (), (x, y), rates)
    assert_value(model, q.equilibria(*conditions), count)


def test_a_line_of_equilibria_has_no_count():
    assert not replays(Certificate({}, (Ne(q.equilibria(), 1),), (x, y), (x - y, y - x)))


@pytest.mark.parametrize(("fact", "status"), [(a > 1, 0), (a > 2, 1)])
def test_the_script_stands_alone_and_keeps_ids_as_data(tmp_path, fact, status):
    odd = sp.Symbol("'''\"\nβ", real=True)
    script = recheck_script(
        {"'''\"\nprint(1)\\": Certificate({a: R(2), odd: R(1)}, (fact, odd > 0))}
    )
    assert "verify" not in script
    (tmp_path / "recheck.py").write_text(script, encoding="utf-8")
    run = subprocess.run([sys.executable, tmp_path / "recheck.py"], capture_output=True, text=True)
    assert run.returncode == status
    assert len(run.stdout.splitlines()) == 2
    assert ("NOT reproduced" in run.stdout) == bool(status)

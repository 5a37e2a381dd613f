"""Poles, corners and branch points that a solution meets, and functions that omit variables."""

import json

import pytest

from tests.claim_files import claim_file, verdict
from verify.checks import judge


def model(real="", assume=(), **equations):
    rates = ", ".join(f"{name} = '{rate}'" for name, rate in equations.items())
    return (
        f"[model]\nparameters = ['a', 'b', 'k']\nreal = {json.dumps(list(real))}\n"
        f"initial = {json.dumps([f'{name}_0' for name in equations])}\n"
        f"assume = {json.dumps(list(assume))}\nequations = {{ {rates} }}"
    )


def driven(rate):
    """x moves straight to a, which lies below k."""
    return model(assume=["a < k"], x="a - x", y=rate)


@pytest.mark.parametrize(
    ("system", "at", "region", "expected"),
    [
        # From x > k the solution falls to x = k in finite time.
        (driven("b/(k - x) - y"), ["a", "b/(k - a)"], [], "refuted"),
        (driven("b/(k - x)^2 - y"), ["a", "b/(k - a)^2"], [], "refuted"),
        (driven("b/(k - x) - y"), ["a", "b/(k - a)"], ["x < k"], "confirmed"),
        (driven("b/(k + x) - y"), ["a", "b/(k + a)"], [], "confirmed"),
        (driven("b/x - y"), ["a", "b/a"], [], "confirmed"),
        (model(x="(1 - x)/(x - 2)^2"), ["1"], [], "refuted"),
        (model(x="1 - x", y="(1 - y)/(2 - y)"), ["1", "1"], [], "refuted"),
        # No solution starts beyond x = k, and none runs into it.
        (driven(r"\sqrt{k - x} - y"), ["a", r"\sqrt{k - a}"], [], "undecided"),
        (driven(r"\sqrt{k - x} - y"), ["a", r"\sqrt{k - a}"], ["x < k"], "confirmed"),
        (model(x="1 - x", y=r"\tan(x) - y"), ["1", r"\tan(1)"], [], "not confirmed"),
        # x reaches zero in finite time, and stays there.
        (model(x=r"-k \sqrt{x}"), ["0"], [], "confirmed"),
        (model(x=r"a x \ln(k/x)", y="x - y"), ["k", "k"], [], "confirmed"),
    ],
)
def test_attraction_needs_the_field_wherever_solutions_go(system, at, region, expected):
    found = verdict(system, "global-stability", at=at, region=region)
    assert found != "confirmed" if expected == "not confirmed" else found == expected


@pytest.mark.parametrize(
    ("system", "region", "expected"),
    [
        (driven("b/(k - x)^2 - y"), [], "undecided"),
        (driven("b/(k + x)^2 - y"), [], "confirmed"),
        (model(x=r"\sqrt{x - 1} - 2"), [], "undecided"),
        (model(x="a - x y/(x + y)", y="x y/(x + y) - y"), [], "confirmed"),
    ],
)
def test_invariance_needs_the_field_inside_the_region(system, region, expected):
    assert verdict(system, "invariant-region", region=region) == expected


@pytest.mark.parametrize("bound", ["1/x > 1", "1/x > 0", r"\ln x < 1", r"\sqrt{x} < 1"])
def test_a_region_ends_where_its_bound_is_undefined(bound):
    assert verdict(model("x", x="-1"), "invariant-region", region=[bound]) != "confirmed"


@pytest.mark.parametrize("bound", ["1/x > 1", r"\ln x < 1"])
def test_such_an_edge_may_hold_too(bound):
    assert verdict(model("x", x="-x"), "invariant-region", region=[bound]) == "confirmed"


STRICT, WEAK = "negative-definite", "negative-semidefinite"
CLEARED = model(x="a - k x - b x y", y="-k y")
INFECTION = model(x="a - x - b x y", y="b x y - k y")
THIRD_SPECIES = model(x="a - x", y="-y", z="z (x - k - z)")


@pytest.mark.parametrize(
    ("system", "at", "function", "is_", "when", "expected"),
    [
        (CLEARED, ["a/k", "0"], "y", WEAK, [], "confirmed"),
        (CLEARED, ["a/k", "0"], "y", STRICT, [], "confirmed"),
        (CLEARED, ["a/k", "0"], "1", WEAK, [], "refuted"),
        (model(x="a - x", y="y^2"), ["a", "0"], "-y", WEAK, [], "refuted"),
        # y' = (bx - k) y
        (INFECTION, ["a", "0"], "y", STRICT, ["a b < k", "x <= a"], "confirmed"),
        (INFECTION, ["a", "0"], "y", STRICT, ["a b <= k", "x <= a"], "refuted"),
        (INFECTION, ["a", "0"], "y", WEAK, ["a b <= k", "x <= a"], "confirmed"),
        (INFECTION, ["a", "0"], "y", WEAK, ["x <= a"], "refuted"),
        # z invades just if a > k.
        (THIRD_SPECIES, ["a", "0", "0"], "(x - a)^2 + y", WEAK, [], "refuted"),
        (THIRD_SPECIES, ["a", "0", "0"], "(x - a)^2 + y", WEAK, ["a < k"], "confirmed"),
        # x = 1 is an equilibrium too.
        (model(x="x (x - 1)(2 - x)", y="-y"), ["2", "0"], "y", WEAK, [], "refuted"),
        (model(x="x (2 - x)", y="-y"), ["2", "0"], "y", WEAK, [], "confirmed"),
        # Signs that hold only where they are defined.
        (model(x="(1 - x)/(x - 2)^2"), ["1"], "(x - 1)^2", WEAK, [], "undecided"),
        (model(x="(1 - x)/(x - 2)^2"), ["1"], "(x - 1)^2", WEAK, ["x < 2"], "confirmed"),
        (model(x="-x"), ["0"], r"-\ln(1 - x)", WEAK, [], "undecided"),
        (model(x="-x"), ["0"], r"-\ln(1 - x)", WEAK, ["x < 1"], "confirmed"),
        (model("xy", x="-x", y="-y"), ["0", "0"], "|x| + |y|", WEAK, [], "confirmed"),
        # The derivative is -|x|, which is zero along a corner.
        (model("xy", x="-x", y="0"), ["0", "0"], "|x| + |y|", STRICT, [], "undecided"),
    ],
)
def test_liapunov_functions(system, at, function, is_, when, expected):
    assert verdict(system, "liapunov", at=at, function=function, is_=is_, when=when) == expected


@pytest.mark.parametrize(("sign", "is_proved"), [("+", True), ("-", False)])
def test_a_printed_energy_proves_attraction_if_it_grows_without_bound(sign, is_proved):
    # Duffing's oscillator. A softening spring has saddles at x = ±1, though the energy still falls.
    energy = {"function": f"x^2/2 {sign} x^4/4 + y^2/2", "is": WEAK}
    source = claim_file(
        model("xy", x="y", y=f"-(x {sign} x^3) - y"),
        {"kind": "global-stability", "at": ["0", "0"]},
        {"kind": "liapunov", "at": ["0", "0"], **energy},
    )
    assert (judge(source, source.claims[0]).verdict == "confirmed") is is_proved


FALLING = model("x", x="-k")
DRAINING, FILLING = model(x=r"-k \sqrt{x}"), model(x=r"k \sqrt{x}")
TURNING = model("xy", x="k y", y="-k x")


@pytest.mark.parametrize(
    ("system", "formula", "expected"),
    [
        (FALLING, "x_0 - k t", "confirmed"),
        (FALLING, r"\max(0, x_0 - k t)", "refuted"),
        (FALLING, "|x_0 - k t|", "refuted"),
        (FALLING, r"\sqrt{x_0^2 - 2 x_0 k t + k^2 t^2}", "refuted"),
        (FALLING, r"x_0 - \arctan(\tan(k t))", "refuted"),
        (FALLING, r"x_0 - \arcsin(\sin(k t))", "refuted"),
        (model(x="-k x"), r"\max(0, x_0 e^{-k t})", "confirmed"),
        (model("xy", x="y", y="0"), r"\min(x_0 + y_0 t, 2 x_0)", "refuted"),
        # The tank is empty from t = 2 √x0 / k on.
        (DRAINING, r"(\sqrt{x_0} - k t/2)^2", "refuted"),
        (DRAINING, r"(\max(0, \sqrt{x_0} - k t/2))^2", "confirmed"),
        (FILLING, r"(\sqrt{x_0} + k t/2)^2", "confirmed"),
        (FILLING, r"x_0 + k t \sqrt{x_0} + k^2 t^2/4", "confirmed"),
        # These are right for as long as the solution exists.
        (model(x="x^2"), "x_0/(1 - x_0 t)", "confirmed"),
        (model(x="x^3"), r"x_0/\sqrt{1 - 2 x_0^2 t}", "confirmed"),
        (model(x="x^3"), r"\sqrt{x_0^2/(1 - 2 x_0^2 t)}", "confirmed"),
        (model(x="e^x"), r"-\ln(e^{-x_0} - t)", "confirmed"),
        (model(x="-k/x"), r"\sqrt{x_0^2 - 2 k t}", "confirmed"),
        (model(x="1 + x^2"), r"\tan(t + \arctan(x_0))", "confirmed"),
        (model(x="-x^3"), r"x_0/\sqrt{1 + 2 x_0^2 t}", "confirmed"),
        (model(x=r"a x \ln(k/x)"), r"k \exp(\ln(x_0/k) e^{-a t})", "confirmed"),
    ],
)
def test_a_solution_must_be_right_at_all_times(system, formula, expected):
    assert verdict(system, "solution", solution={"x": formula}) == expected


def test_a_solution_may_start_at_zero():
    system, start = model(x="-k x", y="k x"), {"when": ["y_0 = 0"]}
    solution = {"x": "x_0 e^{-k t}", "y": "x_0 (1 - e^{-k t})"}
    assert verdict(system, "solution", solution=solution, **start) == "confirmed"
    assert verdict(system, "solution", solution=solution) == "refuted"
    assert verdict(system, "trajectory", equation="x + y = x_0", **start) == "confirmed"


@pytest.mark.parametrize(
    ("system", "equation", "expected"),
    [
        (TURNING, r"y = \sqrt{x_0^2 + y_0^2 - x^2}", "refuted"),
        (TURNING, r"\sqrt{x^2 + y^2} = \sqrt{x_0^2 + y_0^2}", "confirmed"),
        (TURNING, r"\arctan(x/y) = \arctan(x_0/y_0) + k t", "refuted"),
        (FALLING, "|x| = x_0 - k t", "refuted"),
        (DRAINING, r"\sqrt{x} = \sqrt{x_0} - k t/2", "refuted"),
        (FILLING, r"\sqrt{x} = \sqrt{x_0} + k t/2", "confirmed"),
        (model(x=r"-k \sqrt{x}", y=r"k \sqrt{x}"), "x + y = x_0 + y_0", "confirmed"),
        (model(x="x (1 - x)"), r"\ln(x^2/(1 - x)^2) = 2t + \ln(x_0^2/(1 - x_0)^2)", "confirmed"),
        (model(x="x^2"), "1/x = 1/x_0 - t", "confirmed"),
        (model(x="-b x y", y="b x y - k y"), r"y = y_0 + x_0 - x + (k/b) \ln(x/x_0)", "confirmed"),
    ],
)
def test_a_trajectory_must_be_right_at_all_times(system, equation, expected):
    assert verdict(system, "trajectory", equation=equation) == expected


RELAXING = model(x="a - k x")  # x = a/k + (x0 - a/k) exp(-kt)


@pytest.mark.parametrize(
    ("system", "inequality", "expected"),
    [
        (RELAXING, r"x \le a/k + x_0 e^{-k t}", "confirmed"),
        (RELAXING, r"0 < x \le \max(x_0, a/k) + 1", "confirmed"),
        (model(x="-k x"), "x < x_0", "not refuted"),
        (RELAXING, r"x \le a/k", "refuted"),
        (RELAXING, r"x \le x_0", "refuted"),
        (RELAXING, r"x \le a/k + x_0 e^{-2 k t}", "refuted"),
        (model(x="a - k x - x y", y="x y - y"), r"x \le a/k + x_0 e^{-k t}", "confirmed"),
        (model(x="a - k x + x y", y="x - y"), r"x \le a/k + x_0 e^{-k t}", "refuted"),
        (model(x=r"-k \sqrt{x}"), "x > 0", "not confirmed"),
    ],
)
def test_an_inequality_along_solutions(system, inequality, expected):
    found = verdict(system, "trajectory", equation=inequality)
    assert found != expected[4:] if expected.startswith("not ") else found == expected

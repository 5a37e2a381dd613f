"""Runs that floating point gets wrong unless care is taken. Each answer is known exactly."""

import json
import math

import pytest

from verify.checks import judge
from verify.checks.runs.figures import redraw
from verify.notation import plain
from verify.recheck.script import replays
from verify.records import load

# x = exp(t^2 - 80t) falls to 1e-695 at t = 40, and is 1 again at t = 80.
TROUGH = {"x": "(2s - 80) x", "s": "1"}, {"x": 1, "s": 0}
# Neither x nor y is a factor of its own rate, and y starts at zero. Their sum is as x above, and
# their difference is exp(-2t) times that, so each is 1/2 at t = 80.
FED = {"x": "(2s - 81) x + y", "y": "(2s - 81) y + x", "s": "1"}, {"x": 1, "y": 0, "s": 0}
# The same by way of 1 - exp(-y), which is y to many digits.
POISSON = FED[0] | {"x": "(2s - 81) x + 1 - e^{-y}"}, {"x": 1e-12, "y": 0, "s": 0}
# log(x/(1 - x)) = 40t - t^2: x comes within 1e-173 of 1, and is 1/2 again at t = 40.
CEILING = {"x": "x(1 - x)(40 - 2s)", "s": "1"}, {"x": 0.5, "s": 0}
# R0 > 1, so the endemic state is globally stable (Li and Muldowney), with S = 1/4.
SEIR = (
    {"S": "(1 - S)/200 - 20S I", "E": "20S I - 4E", "I": "4E - 5I"},
    {"S": 0.9, "E": 0, "I": 0.1},
)
# A closed orbit on which the prey falls to about exp(-300).
CRASH = {"x": "x - x y", "y": "x y - y"}, {"x": 300, "y": 1}
# On the line y = 3x both tend to the saddle; off it, one species wins.
DIAGONAL = {"x": "x(1 - x - 2y/3)", "y": "y(1 - 2x - y/3)"}, {"x": 0.1, "y": 0.3}
OFF_DIAGONAL = DIAGONAL[0], {"x": 0.1000001, "y": 0.3}
# N' = (N - 1)/2, and N = 1 at the start. The endemic state is (1/3, 1/3, 1/3).
TOTAL = (
    {"S": "S/2 + I + R - 3S I - 1/2", "I": "3S I - I", "R": "I/2 - R/2"},
    {"S": 0.9, "I": 0.1, "R": 0},
)
# The unit circle is a repelling cycle; inside it solutions tend to the origin.
CIRCLE = {"x": "x(x^2 + y^2 - 1) - y", "y": "y(x^2 + y^2 - 1) + x"}, {"x": 0.6, "y": 0.8}
# The stable line of a saddle.
LINE = {"x": "2y - x/3", "y": "x/2 - y/3"}, {"x": 0.2, "y": -0.1}
LEVEL = {"x": "(3x - 1)(y + 1)", "y": "x - y"}, {"x": "1/3", "y": 1}
SLOW_DAMPING = {"x": "y", "y": "-x - y/10^9"}, {"x": 1, "y": 0}
SLOW_GROWTH = {"x": "x/10^{20}", "y": "1 - y"}, {"x": 1, "y": 2}
SLOW_DRIFT = {"x": "10^{-18}", "y": "1 - y"}, {"x": 1, "y": 2}
SLOW_LEAK = {"x": "-x y/10^{18}", "y": "1 - y"}, {"x": 1, "y": 2}
TINY_LIMIT = {"x": "10^{-14} - x"}, {"x": 1}
FAR_CAPACITY = {"x": "x(1 - x/10^{120})"}, {"x": 1}
# The square root falls as 1 - t/2, so the tank is empty from t = 2 on.
TANK = {"x": r"-\sqrt{x}", "y": r"\sqrt{x}"}, {"x": 1, "y": 0}
# x meets the pole at t = ln 2, beyond which there is no solution.
POLE = {"x": "-x", "y": r"\frac{10^{-14}}{x - 1} - y"}, {"x": 2, "y": 1}
# y = 1/(1 - t).
DOUBLE_POLE = {"x": "-1", "y": "1/x^2"}, {"x": 1, "y": 1}
CUBE_ROOT = {"x": "-x^{1/3}"}, {"x": 1}
# The orbit is homoclinic to the origin. No quadric holds it, and rounding throws a run off it.
LOOP = {"x": "y", "y": "x - 6x^2"}, {"x": 0.25, "y": 0}
VAN_DER_POL = {"x": "y", "y": "5(1 - x^2) y - x"}, {"x": 2, "y": 0}
PENDULUM = {"x": "y", "y": r"-\sin x"}, {"x": 1, "y": 0}
# x falls below y at t = 0.0071, leads again from t = 0.29, and falls below for good at t = 1393.
STIFF = (
    {"x": "100z - 100x", "y": "-0.001y", "z": "w - 0.002z", "w": "-w"},
    {"x": 1, "y": 0.5, "z": 0.01, "w": 2},
)


def table(entries):
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in entries.items())


@pytest.fixture
def claim_file(tmp_path):
    def written(model, claim, csv="", **scenario):
        equations, start = model
        (tmp_path / "table.csv").write_text(csv)
        (tmp_path / "claims.toml").write_text(
            f'format = 1\n[paper]\ntitle = "T"\n[model]\nparameters = ["a"]\n'
            f"real = {json.dumps(list(equations))}\n[model.equations]\n{table(equations)}"
            f"[scenario.s]\n{table(scenario)}[scenario.s.initial]\n{table(start)}"
            f"[[claim]]\n{table({'id': 'c', 'scenario': 's', **claim})}"
        )
        return load(tmp_path / "claims.toml")

    return written


def assert_verdict(source, verdict):
    found = judge(source, source.claims[0])
    assert found.verdict == verdict, plain(found.message)
    if verdict in ("confirmed", "imprecise"):
        assert replays(found.corroboration)


@pytest.mark.parametrize(
    ("model", "does", "to", "verdict"),
    [
        (SEIR, "converges", ["1/4", "*", "*"], "confirmed"),
        (SEIR, "converges", ["1", "0", "0"], "refuted"),
        (SEIR, "grows-unbounded", None, "refuted"),
        (CRASH, "oscillates", None, "confirmed"),
        (CRASH, "converges", ["0", "0"], "refuted"),
        (DIAGONAL, "converges", ["1/3", "1"], "confirmed"),
        (DIAGONAL, "converges", ["1", "0"], "refuted"),
        (DIAGONAL, "converges", ["0", "3"], "refuted"),
        (OFF_DIAGONAL, "converges", ["1", "0"], "confirmed"),
        (TOTAL, "converges", ["1/3", "1/3", "1/3"], "confirmed"),
        (TOTAL, "grows-unbounded", None, "refuted"),
        (CIRCLE, "oscillates", None, "confirmed"),
        (CIRCLE, "converges", ["0", "0"], "refuted"),
        (CIRCLE, "grows-unbounded", None, "refuted"),
        (LINE, "converges", ["0", "0"], "confirmed"),
        (LINE, "grows-unbounded", None, "refuted"),
        (LEVEL, "converges", ["1/3", "1/3"], "confirmed"),
        (SLOW_DAMPING, "converges", ["0", "0"], "undecided"),
        (SLOW_GROWTH, "converges", None, "refuted"),
        (SLOW_DRIFT, "grows-unbounded", None, "confirmed"),
        (SLOW_LEAK, "converges", ["0", "1"], "confirmed"),
        (TINY_LIMIT, "converges", ["*"], "confirmed"),
        (FAR_CAPACITY, "grows-unbounded", None, "undecided"),
        (TANK, "converges", ["0", "1"], "confirmed"),
        (TANK, "grows-unbounded", None, "refuted"),
        (POLE, "converges", ["0", "*"], "undecided"),
        (DOUBLE_POLE, "grows-unbounded", None, "confirmed"),
        (CUBE_ROOT, "converges", ["0"], "confirmed"),
        (LOOP, "grows-unbounded", None, "undecided"),
        (VAN_DER_POL, "converges", None, "refuted"),
        (PENDULUM, "converges", None, "refuted"),
    ],
)
def test_fates(claim_file, model, does, to, verdict):
    claim = {"kind": "behaviour", "does": does} | ({"to": to} if to else {})
    assert_verdict(claim_file(model, claim), verdict)


@pytest.mark.parametrize(
    ("model", "time", "value", "verdict"),
    [
        (TROUGH, 80, "1.0000", "confirmed"),
        (TROUGH, 80, "0.0000", "refuted"),
        (FED, 80, "0.5000", "confirmed"),
        (FED, 80, "0.5100", "imprecise"),
        (POISSON, 80, "5.000e-13", "confirmed"),
        (CEILING, 40, "0.5000", "confirmed"),
        (CEILING, 40, "1.0000", "refuted"),
        (DIAGONAL, 500, "0.3333", "confirmed"),
        (CIRCLE, 100, f"{0.6 * math.cos(100) - 0.8 * math.sin(100):.4f}", "confirmed"),
        (TANK, 1, "0.2500", "confirmed"),
        (TANK, 4, "0.0000", "confirmed"),
        (TANK, 4, "1.0000", "refuted"),
    ],
)
def test_values(claim_file, model, time, value, verdict):
    claim = {"kind": "curve", "data": "table.csv"}
    assert_verdict(claim_file(model, claim, f"t,x\n{time},{value}\n"), verdict)


@pytest.mark.parametrize(
    ("until", "verdict"), [("0.0071", "confirmed"), ("0.0073", "imprecise"), ("1393", "refuted")]
)
def test_the_first_crossing_counts_however_early(claim_file, until, verdict):
    claim = {"kind": "dominance", "leader": "x", "over": "y", "until": until}
    assert_verdict(claim_file(STIFF, claim), verdict)


def test_a_figure_stays_on_a_repelling_cycle(claim_file):
    source = claim_file(CIRCLE, {"kind": "behaviour", "does": "oscillates"}, until=60)
    plot = redraw(source, "s").plot
    assert plot.times[-1] == 60
    exact = [0.6 * math.cos(t) - 0.8 * math.sin(t) for t in plot.times]
    assert plot.series[0].values == pytest.approx(exact, abs=1e-6)


def test_a_figure_comes_out_of_a_trough(claim_file):
    plot = redraw(claim_file(FED, {"kind": "behaviour", "does": "oscillates"}, until=80), "s").plot
    assert (plot.times[-1], plot.series[0].values[-1]) == pytest.approx((80, 0.5), rel=1e-4)


def test_a_figure_ends_at_a_pole(claim_file):
    figure = redraw(claim_file(POLE, {"kind": "behaviour", "does": "converges"}, until=5), "s")
    assert figure.plot.times[-1] == pytest.approx(math.log(2), rel=1e-3)


def test_a_figure_reports_no_blow_up_that_rounding_made(claim_file):
    figure = redraw(claim_file(LOOP, {"kind": "behaviour", "does": "converges"}, until=200), "s")
    assert "infinite" not in " ".join(map(plain, figure.notes))
    exact = [0.25 / math.cosh(t / 2) ** 2 for t in figure.plot.times]
    assert figure.plot.series[0].values == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize(
    ("model", "verdict"),
    [
        # x = 1 + (t^2 - 3t + 2) exp(-t) turns twice, on its way to a node.
        (({"x": "1 - x + y", "y": "z - y", "z": "-z"}, {"x": 3, "y": -3, "z": 2}), "refuted"),
        # x = exp(-t) cos t turns for ever, though only twice visibly.
        (({"x": "-x - y", "y": "x - y"}, {"x": 1, "y": 0}), "undecided"),
    ],
)
def test_two_turns_are_no_oscillation_unless_the_limit_is_a_focus(claim_file, model, verdict):
    claim = {"kind": "behaviour", "does": "oscillates", "variables": ["x"]}
    assert_verdict(claim_file(model, claim), verdict)

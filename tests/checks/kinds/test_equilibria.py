"""The kinds equilibrium, equilibrium-count and existence."""

import pytest

from tests.claim_files import HARVEST, INTERIOR, PREDATION, SEIRS, claim_file, finding, verdict
from verify.checks import judge

RICKER = "[model]\nparameters = ['p', 'd']\nequations = { x = 'p x e^{-x} - d x' }\n"
FIXED_POINT = "[model]\nequations = { x = 'e^{-x} - x' }\n"  # the omega constant, 0.567143
GOODWIN = r"""
[model]
parameters = ['a', 'b']
equations = { x = '\frac{a}{1 + y^4} - x', y = 'x - b y' }
"""
RATIO_DEPENDENT = """
[model]
parameters = ['a', 'b', 'd']
equations = { x = 'x(1 - x) - a x y/(x + y)', y = 'b x y/(x + y) - d y' }
"""
CONSERVED = r"""
[model]
parameters = ['b', 'g']
equations = { S = '-b S I + g I', I = 'b S I - g I' }
[scenario.s]
values = { b = 0.3, g = 0.1 }
"""


@pytest.mark.parametrize(
    ("model", "point", "keys", "expected"),
    [
        (PREDATION, INTERIOR, {}, "confirmed"),
        (PREDATION, ["m/b", "(r/a)(1 + 1/R_0)"], {}, "refuted"),
        (PREDATION, ["m/b", "(r/a)(1 - x^*/K)"], {}, "confirmed"),
        (PREDATION, ["*", "(r/a)(1 - x^*/K)"], {}, "confirmed"),
        (PREDATION, ["m/b", "*"], {}, "confirmed"),
        (PREDATION, ["b/m", "*"], {}, "refuted"),
        (PREDATION, ["*", "*"], {}, "confirmed"),
        (PREDATION, ["0", "*"], {}, "refuted"),
        (PREDATION, ["m/b", "0"], {}, "refuted"),
        (PREDATION, ["m/b", "0"], {"when": ["R_0 = 1"]}, "confirmed"),
        (PREDATION, ["K", "0"], {"when": ["K < 0"]}, "vacuous"),
        (PREDATION, ["2.33", "0.767"], {"scenario": "s"}, "confirmed"),
        (PREDATION, ["2.33", "0.76"], {"scenario": "s"}, "confirmed"),
        (PREDATION, ["2.35", "0.767"], {"scenario": "s"}, "imprecise"),
        (PREDATION, ["2.33", "0.87"], {"scenario": "s"}, "refuted"),
        (PREDATION, ["0.767", "2.33"], {"scenario": "s"}, "refuted"),
        (PREDATION, ["10", "0"], {"scenario": "s"}, "confirmed"),
        (PREDATION, ["7", "0"], {"scenario": "s"}, "refuted"),
        (PREDATION, ["2", "0.8"], {"scenario": "through-shorthand"}, "confirmed"),
        (HARVEST, [r"(K/2)(1 + \sqrt{1 - 4H/(rK)})"], {}, "confirmed"),
        (HARVEST, [r"(K/2)(1 + \sqrt{1 - 2H/(rK)})"], {}, "refuted"),
        (HARVEST, ["1.127"], {"scenario": "s"}, "confirmed"),
        (HARVEST, ["8.873"], {"scenario": "s"}, "confirmed"),
        (HARVEST, ["5.0"], {"scenario": "s"}, "refuted"),
        (RICKER, [r"\ln(p/d)"], {}, "confirmed"),
        (RICKER, [r"\ln(d/p)"], {}, "refuted"),
        (FIXED_POINT, ["0.5671"], {}, "confirmed"),
        (FIXED_POINT, ["0.6671"], {}, "refuted"),
        (CONSERVED, ["0.333", "0.667"], {"scenario": "s"}, "confirmed"),
    ],
)
def test_equilibrium(model, point, keys, expected):
    assert verdict(model, "equilibrium", point=point, **keys) == expected


def test_a_wrong_point_is_answered_with_the_true_one_in_the_papers_shorthand():
    result = finding(SEIRS, "equilibrium", point=[r"A/\beta", "0", "0", "0"])
    assert result.computed.plain == "(A/μ, 0, 0, 0)"


def test_claims_at_a_wrong_point_are_judged_at_the_true_one():
    source = claim_file(
        PREDATION,
        {"id": "E", "kind": "equilibrium", "point": ["b/m", "r/a"]},
        {"kind": "relation", "at": "E", "statement": "x^* = m/b"},
    )
    assert [judge(source, claim).verdict for claim in source.claims] == ["refuted", "confirmed"]


def test_a_wrong_point_that_could_be_either_of_two_condemns_nothing():
    keys = {"at": [r"K + \sqrt{H}"], "is_": "stable"}
    assert verdict(HARVEST, "stability", **keys) == "undecided"


@pytest.mark.parametrize(
    ("model", "keys", "expected"),
    [
        (PREDATION, {"count": 3}, "confirmed"),
        (PREDATION, {"count": 4}, "refuted"),
        (PREDATION, {"count": 3, "among": "feasible"}, "refuted"),
        (PREDATION, {"count": 3, "among": "feasible", "when": ["R_0 > 1"]}, "confirmed"),
        (PREDATION, {"count": 2, "among": "feasible", "when": [r"R_0 \le 1"]}, "confirmed"),
        (PREDATION, {"count": 1, "among": "positive", "scenario": "s"}, "confirmed"),
        (HARVEST, {"count": 2}, "refuted"),
        (HARVEST, {"count": 2, "among": "positive", "when": ["4H < rK"]}, "confirmed"),
        (HARVEST, {"count": 2, "among": "positive", "when": ["3.999H < rK"]}, "refuted"),
        (HARVEST, {"count": 0, "when": ["4H > rK"]}, "confirmed"),
        (HARVEST, {"count": 1, "when": ["4H = rK"]}, "confirmed"),
        (GOODWIN, {"count": 1, "among": "positive"}, "confirmed"),
        (GOODWIN, {"count": 2, "among": "positive"}, "refuted"),
        (RICKER, {"count": 2}, "confirmed"),
        (SEIRS, {"count": 1, "among": "positive", "when": ["R_0 > 1"]}, "confirmed"),
        (CONSERVED, {"count": 2}, "undecided"),
        (RATIO_DEPENDENT, {"count": 3}, "undecided"),
        (RATIO_DEPENDENT, {"count": 1}, "refuted"),
    ],
)
def test_count(model, keys, expected):
    assert verdict(model, "equilibrium-count", **keys) == expected


UPPER = [r"(K/2)(1 + \sqrt{1 - 4H/(rK)})"]


@pytest.mark.parametrize(
    ("model", "at", "when", "direction", "expected"),
    [
        (PREDATION, INTERIOR, ["R_0 > 1"], "iff", "confirmed"),
        (PREDATION, INTERIOR, ["R_0 > 2"], "if", "confirmed"),
        (PREDATION, INTERIOR, ["R_0 > 2"], "only-if", "refuted"),
        (PREDATION, INTERIOR, ["R_0 > 0.999"], "if", "refuted"),
        (PREDATION, INTERIOR, ["R_0 > 0.999"], "only-if", "confirmed"),
        (PREDATION, INTERIOR, ["R_0 = 1"], "if", "confirmed"),  # it is (K, 0) then
        (PREDATION, INTERIOR, [], "if", "refuted"),
        (PREDATION, ["*", "*"], ["R_0 > 1"], "iff", "confirmed"),
        (PREDATION, ["*", "*"], ["R_0 < 1"], "if", "refuted"),
        (PREDATION, ["m/b", "*"], ["R_0 > 1"], "iff", "confirmed"),
        (HARVEST, UPPER, ["4H < rK"], "iff", "confirmed"),
        (HARVEST, UPPER, ["2H < rK"], "if", "refuted"),
        (HARVEST, ["*"], ["4H < rK"], "if", "confirmed"),
        (HARVEST, ["*"], [r"4H \le rK"], "iff", "confirmed"),
        (HARVEST, ["*"], ["H < rK"], "if", "refuted"),
        (RICKER, [r"\ln(p/d)"], ["p > d"], "iff", "confirmed"),
        (RICKER, ["*"], ["p > d"], "iff", "confirmed"),
        (RICKER, [r"\ln(p/d)"], ["p < d"], "if", "refuted"),
        (GOODWIN, ["*", "*"], [], "if", "confirmed"),
        (SEIRS, ["*"] * 4, ["R_0 > 1"], "iff", "confirmed"),
    ],
)
def test_existence(model, at, when, direction, expected):
    assert verdict(model, "existence", at=at, when=when, direction=direction) == expected


@pytest.mark.parametrize(
    ("equations", "among", "count", "expected"),
    [
        ("x = 'a - x^2', y = 'b - y^2'", "all", 4, "confirmed"),  # (±√a, ±√b)
        ("x = 'a - x^2', y = 'b - y^2'", "positive", 1, "confirmed"),
        ("x = 'a - x^2', y = 'b - y^2'", "all", 2, "refuted"),
        ("x = 'a - x^2', y = 'b - y^3'", "all", 6, "refuted"),  # four of the six are complex
        ("x = 'a - b x - x^3'", "all", 1, "confirmed"),  # decreasing
        ("x = 'a - b x - x^3'", "all", 3, "refuted"),
        ("x = 'a + b x - x^3'", "all", 1, "refuted"),  # three if 4b³ > 27a²
        ("x = 'a + x^3 + 9 x^2 + b x'", "all", 1, "refuted"),  # it turns only where x < 0
        # The spruce budworm has three positive equilibria at a = 1/2, b = 10.
        ("x = 'a x (1 - x/b) - x^2/(1 + x^2)'", "positive", 1, "refuted"),
    ],
)
def test_counts_of_separate_quadratics_and_of_cubics(equations, among, count, expected):
    model = f"[model]\nparameters = ['a', 'b']\nequations = {{ {equations} }}"
    assert verdict(model, "equilibrium-count", count=count, among=among) == expected

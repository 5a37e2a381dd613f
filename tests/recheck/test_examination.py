"""The cross-examination, with no prover: it must object to false claims and to no true one."""

import pytest

from tests.claim_files import HARVEST, HOLLING, INTERIOR, PREDATION, SEIRS, claim_file
from verify.recheck.examination import against_confirmation, against_imprecision, against_vacuity

PREY = ["K", "0"]
DFE = [r"A/\mu", "0", "0", "0"]
VOLTERRA = r"x - x^* \ln x + c (y - y^* \ln y)"
DECAY = "[model]\nparameters = ['k']\ninitial = ['x_0']\nequations = { x = '-k x^2' }"
POWER = r"""
[model]
parameters = ['A', 'b', 'm', 'p']
equations = { S = 'A - b S I^p - m S', I = 'b S I^p - m I' }
"""
COVER = r"""
[model]
parameters = ['b', 'm', 'p']
assume = ['p \le 1']
equations = { S = '(1 - p) m - b S I - m S', I = 'b S I - m I' }
"""


def objection(examiner, model, kind, keys):
    source = claim_file(model, {"kind": kind, **keys})
    found = examiner(source, source.claims[0])
    return found and found.what


# Each row has a true claim, and the keys that make it a near miss.
PAIRS = [
    (PREDATION, "equilibrium", {"point": INTERIOR}, {"point": ["m/b", "(r/a)(1 + 1/R_0)"]}),
    (
        PREDATION,
        "equilibrium",
        {"point": ["2.33", "0.77"], "scenario": "s"},
        {"point": ["2.6", "0.77"]},
    ),
    (PREDATION, "existence", {"at": INTERIOR, "when": ["R_0 > 1"]}, {"when": ["R_0 > 99/100"]}),
    (
        PREDATION,
        "existence",
        {"at": ["*", "*"], "when": ["R_0 > 1"], "direction": "only-if"},
        {"when": ["R_0 > 2"]},
    ),
    (PREDATION, "equilibrium-count", {"count": 3}, {"count": 4}),
    (HARVEST, "equilibrium-count", {"count": 1, "when": ["4H = rK"]}, {"count": 2}),
    (
        SEIRS,
        "equilibrium-count",
        {"count": 2, "among": "feasible", "when": ["R_0 > 1"]},
        {"count": 1},
    ),
    (
        PREDATION,
        "jacobian",
        {"at": ["*", "*"], "matrix": [["-r x/K", "-a x"], ["b y", "0"]]},
        {"matrix": [["-r x/K", "-a x"], ["b x", "0"]]},
    ),
    (
        PREDATION,
        "jacobian",
        {"at": PREY, "equations": {"u": "-r u - a K v"}},
        {"equations": {"u": "-r u - a v"}},
    ),
    (
        PREDATION,
        "characteristic-polynomial",
        {"at": PREY, "polynomial": r"2(\lambda + r)(\lambda + m - b K)"},
        {"polynomial": r"(\lambda + r)(\lambda - m + b K)"},
    ),
    (PREDATION, "eigenvalues", {"at": PREY, "values": ["-r", "b K - m"]}, {"values": ["-r", "-r"]}),
    (
        PREDATION,
        "stability",
        {"at": PREY, "is": "stable", "when": ["R_0 < 1"]},
        {"when": ["R_0 < 101/100"]},
    ),
    (
        PREDATION,
        "stability",
        {"at": PREY, "is": "stable", "when": ["R_0 < 1"], "direction": "iff"},
        {"when": ["R_0 < 99/100"]},
    ),
    (
        HOLLING,
        "stability",
        {"at": ["*", "*"], "is": "stable", "when": ["K < h"]},
        {"when": ["K > 9h"]},
    ),
    (
        POWER,
        "stability",
        {"at": ["A/m", "0"], "is": "stable", "when": ["p > 1"]},
        {"when": [r"p \ge 1", "b A > 2m^2"]},
    ),
    (
        PREDATION,
        "relation",
        {"statement": r"r/K + K/r \ge 2"},
        {"statement": "r/K + K/r > 2", "when": [r"r \ge K"]},
    ),
    (
        PREDATION,
        "relation",
        {"statement": r"|\cos a|^2 = \cos^2 a"},
        {"statement": r"|\cos a| = \cos a"},
    ),
    (PREDATION, "relation", {"statement": r"\sqrt{a - b} \ge 0", "when": ["a > b"]}, {"when": []}),
    (
        PREDATION,
        "relation",
        {"statement": "R_0 = 4.28", "scenario": "s"},
        {"statement": "R_0 = 4.27"},
    ),
    (
        PREDATION,
        "derivative",
        {"function": "b x + a y", "equals": "b r x (1 - x/K) - a m y"},
        {"equals": "b r x - a m y"},
    ),
    (
        PREDATION,
        "sensitivity",
        {"at": ["*", "*"], "of": "x^*", "to": "b", "index": "-1"},
        {"index": "1"},
    ),
    (
        SEIRS,
        "reproduction-number",
        {"at": DFE, "infected": ["E", "I"], "formula": "R_0", "new-infections": ["F", "0"]},
        {"formula": r"\sqrt{R_0}"},
    ),
    (
        SEIRS,
        "reproduction-number",
        {"at": DFE, "infected": ["E", "I"], "formula": "R_0"},
        {"formula": "1/R_0"},
    ),
    (
        PREDATION,
        "bifurcation",
        {"at": PREY, "parameter": "K", "value": "m/b", "is": "transcritical"},
        {"value": "b/m"},
    ),
    (
        PREDATION,
        "liapunov",
        {
            "at": INTERIOR,
            "function": VOLTERRA,
            "constants": {"c": "a/b"},
            "is": "negative-semidefinite",
        },
        {"function": "-(x - x^*)^2"},
    ),
    (PREDATION, "global-stability", {"at": PREY, "when": ["R_0 < 1"]}, {"when": ["R_0 < 2"]}),
    (PREDATION, "invariant-region", {"region": [r"x \le K"]}, {"region": [r"y \le K"]}),
    (HARVEST, "invariant-region", {"region": [], "when": ["H = 0"]}, {"when": []}),
    (
        PREDATION,
        "solution",
        {"at": ["0", "0"], "solution": {"v": "v_0 e^{-m t}"}},
        {"solution": {"v": r"v_0 \max(e^{-m t}, 9/10)"}},
    ),
    (
        DECAY,
        "solution",
        {"solution": {"x": "x_0/(1 + k x_0 t)"}},
        {"solution": {"x": "x_0/(1 + k t)"}},
    ),
    (DECAY, "trajectory", {"equation": "1/x - k t = 1/x_0"}, {"equation": "1/x + k t = 1/x_0"}),
    (
        PREDATION,
        "dominance",
        {
            "at": ["0", "0"],
            "when": ["u_0 < v_0"],
            "leader": "v",
            "over": "u",
            "until": r"\ln(v_0/u_0)/(r + m)",
        },
        {"until": r"\ln(v_0/u_0)/r"},
    ),
]


@pytest.mark.parametrize(("model", "kind", "true", "change"), PAIRS)
def test_it_objects_to_the_near_miss_alone(model, kind, true, change):
    assert objection(against_confirmation, model, kind, true) is None
    assert objection(against_confirmation, model, kind, true | change) == "fails"


@pytest.mark.parametrize(
    ("model", "kind", "keys"),
    [
        (POWER, "stability", {"at": ["A/m", "0"], "is": "stable", "when": ["p < 1"]}),
        (PREDATION, "relation", {"statement": "1/(a - r) = 2", "scenario": "s"}),
    ],
)
def test_it_objects_to_what_is_undefined(model, kind, keys):
    assert objection(against_confirmation, model, kind, keys) == "is undefined"


@pytest.mark.parametrize(
    ("model", "at", "when", "expected"),
    [
        (PREDATION, INTERIOR, ["R_0 < 1"], None),
        (PREDATION, INTERIOR, [r"R_0 \le 1"], None),  # there it only meets the prey's state
        (PREDATION, INTERIOR, ["R_0 < 2"], "can occur"),
        (PREDATION, PREY, ["a < b", "b < m", "m < a"], None),
        (PREDATION, PREY, ["a < b", "b < m", "m < r", "r < K", "K < 2a"], "can occur"),
        (PREDATION, ["*", "*"], ["R_0^2 + R_0 = 6"], "can occur"),
        (PREDATION, ["*", "*"], ["R_0^2 + R_0 = 1"], None),
        (COVER, ["1 - p", "0"], ["p = 1"], "can occur"),
    ],
)
def test_vacuity(model, at, when, expected):
    keys = {"at": at, "is": "stable", "when": when}
    assert objection(against_vacuity, model, "stability", keys) == expected


@pytest.mark.parametrize(("statement", "expected"), [("R_0 = 4.2", None), ("b K = 3.0", "agrees")])
def test_imprecision(statement, expected):
    keys = {"statement": statement, "scenario": "s"}
    assert objection(against_imprecision, PREDATION, "relation", keys) == expected

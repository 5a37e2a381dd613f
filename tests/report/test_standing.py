"""What a first page says of each result, for a predator and its prey.

The prey alone is stable just if R_0 = b K/m < 1. The interior state exists just if R_0 > 1, and is
then globally stable. In the scenario s, R_0 = 30/7 and that state is (7/3, 23/30).
"""

import json

import pytest

from tests.claim_files import INTERIOR, PREDATION, claim_file
from verify.auditing import run_audit
from verify.report import Overview
from verify.report.comments import comments
from verify.report.data import report_json
from verify.report.page import Page

RUNS = (
    PREDATION
    + """
[scenario.run]  # y = exp(-t) falls below x = 0.5 at t = ln 2
values = { r = 1, K = 0.5, a = 0, b = 0, m = 1 }
initial = { x = 0.5, y = 1 }
"""
)
PREY = {"kind": "stability", "at": ["K", "0"], "is": "stable"}
GLOBAL = {"kind": "global-stability", "at": INTERIOR, "where": "Theorem 2"}
VOLTERRA = {
    "kind": "liapunov",
    "at": INTERIOR,
    "function": r"x - x^* \ln x + (a/b)(y - y^* \ln y)",
    "is": "negative-definite",
    "where": "Theorem 2, eq. (9)",
}
CROSSING = {"kind": "dominance", "scenario": "run", "leader": "y", "over": "x", "where": "Fig. 1"}
IN_S = {"scenario": "s", "where": "Example 1"}


def overview(*claims):
    return Overview(run_audit(claim_file(RUNS, *claims), jobs=1, illustrate=False))


def reported(*claims):
    return json.loads(report_json(overview(*claims)))


@pytest.mark.parametrize(
    ("claims", "standing", "severity"),
    [
        ([PREY | {"when": ["R_0 < 1"]}], "stands", None),
        ([PREY], "stands under an added condition", "major"),
        ([PREY | {"when": ["R_0 > 1"]}], "fails", "major"),
        ([PREY | {"reconstructed": True}], "open", "major"),
        ([VOLTERRA, GLOBAL], "stands, though it needs mending", "minor"),
        ([VOLTERRA], "stands, though it needs mending", "minor"),
        ([VOLTERRA | {"function": "x^2 + y^2"}], "fails", "major"),
        ([PREY | {"at": INTERIOR, "when": ["R_0 < 1"]}], "fails", "major"),
        ([PREY | {"at": INTERIOR, "when": ["R_0 < 1"], "is": "unstable"}], "stands", "remark"),
        ([{"kind": "relation", "statement": "R_0 > 1", "where": "Lemma 1"}], "fails", "major"),
        ([CROSSING | {"until": 0.71}], "stands", "remark"),
        ([CROSSING | {"until": 0.78}], "stands, though it needs mending", "minor"),
        ([CROSSING | {"leader": "x", "over": "y"}], "fails", "major"),
        ([IN_S | {"kind": "relation", "statement": "R_0 = 4.31"}], "stands", "remark"),
        (
            [IN_S | {"kind": "relation", "statement": "R_0 = 4.71"}],
            "stands, though it needs mending",
            "minor",
        ),
        ([IN_S | {"kind": "relation", "statement": "R_0 = 13.1"}], "fails", "major"),
        ([IN_S | {"kind": "relation", "statement": "R_0 < 1"}], "fails", "major"),
        (
            [IN_S | {"kind": "relation", "statement": "1.53 < 4.87 < 4.59"}],
            "stands, though it needs mending",
            "minor",
        ),
        ([IN_S | {"kind": "eigenvalues", "at": INTERIOR, "values": ["0.723i"]}], "fails", "major"),
        ([IN_S | PREY | {"is": "unstable", "when": ["R_0 < 1"]}], "fails", "major"),
    ],
)
def test_how_a_result_stands_and_how_grave_that_is(claims, standing, severity):
    report = reported(*claims)
    assert [result["standing"] for result in report["results"]] == [standing]
    assert report["claims"][0]["severity"] == severity
    assert (report["claims"][0]["effect"] is None) == (severity is None)


def test_the_condition_that_saves_a_result_is_given():
    assert reported(PREY)["results"][0]["reason"] == "It holds if also R₀ < 1."


def test_no_theorem_is_told_as_a_repeat_of_another():
    theorems = [GLOBAL | {"at": ["K", "0"], "where": f"Theorem {k}"} for k in (1, 2)]
    report = reported(*theorems)
    assert overview(*theorems).theorems == "Theorem 1 and Theorem 2 need an added condition."
    assert [claim["group"] for claim in report["claims"]] == [1, 2]
    assert [result["result"][:9] for result in report["results"]] == ["Theorem 1", "Theorem 2"]


def test_what_stands_is_said_beside_what_fails():
    origin = PREY | {"at": ["0", "0"], "where": "p. 3"}
    text = comments(overview(origin | {"is": "unstable"}, PREY | {"when": ["R_0 > 1"]}))
    assert "Some results stand, and some do not" in text
    assert "**Stands**\n\n- The equilibrium `(0, 0)` is unstable (p. 3)." in text


def test_a_liapunov_function_that_ignores_an_invader_is_named():
    function = VOLTERRA | {"at": ["K", "0"], "function": "(x - K)^2", "variables": ["x"]}
    report = reported(function, GLOBAL | {"at": ["K", "0"]})
    assert "leaves out y" in report["claims"][1]["message"]


def test_a_transcribers_note_is_in_every_format():
    empty = PREY | {"at": INTERIOR, "when": ["R_0 < 1"]}
    claims = [PREY | {"when": ["R_0 < 1"]}, PREY, PREY, empty, empty]
    told = overview(*(claim | {"says": f"Note{k}."} for k, claim in enumerate(claims)))
    page = Page(told)
    for text in (comments(told), report_json(told), page.for_screen(), page.for_paper()):
        assert all(f"Note{k}." in text for k in range(len(claims)))


def test_a_witness_names_no_constant_as_a_model_might_name_a_variable():
    model = "[model]\nparameters = ['a']\nequations = { E = 'a - E' }\n"
    model += "[scenario.s]\nvalues = { a = 'exp(1)' }"
    claim = {"kind": "relation", "statement": "a < 2", "scenario": "s"}
    audit = run_audit(claim_file(model, claim), jobs=1, illustrate=False)
    assert json.loads(report_json(Overview(audit)))["claims"][0]["witness"] == {"a": "exp(1)"}


def test_formulas_count_as_one_result_and_empty_cases_stand_apart():
    points = ({"kind": "equilibrium", "point": [x, "0"]} for x in ("0", "K", "2 K"))
    idle = PREY | {"at": INTERIOR, "when": ["R_0 < 1"], "is": "unstable"}
    text = comments(overview(*points, idle))
    assert "The formulas for the equilibria. Of 3, 2 hold and 1 is wrong." in text
    assert "**Harmless, but about a case that cannot occur**" in text


def test_what_was_not_checked_is_not_said_to_stand():
    beyond = {"kind": "unchecked", "reason": "It has a delay."}
    claims = (
        CROSSING | {"until": 0.69},
        beyond | {"where": "Fig. 1"},
        beyond | {"where": "Theorem 3"},
    )
    theorem, example = reported(*claims)["results"]
    assert (theorem["result"], theorem["standing"]) == ("Theorem 3.", "open")
    assert "in part" in example["reason"]


def test_two_names_in_each_others_place_are_a_misprint():
    race = {"kind": "dominance", "at": ["0", "0"], "when": ["u_0 < v_0"]}
    (claim,) = reported(race | {"leader": "u", "over": "v"})["claims"]
    assert (claim["verdict"], claim["severity"]) == ("refuted", "minor")


def test_a_surplus_case_of_a_true_result_is_a_remark():
    cases = (PREY | {"at": INTERIOR, "when": [c]} for c in ("R_0 < 1", "R_0 > 1"))
    assert [claim["severity"] for claim in reported(*cases)["claims"]] == ["remark", None]


def test_one_misprinted_value_is_one_finding():
    # With b = 0.23 the interior state is (m/b, 1 - m/(10 b)) = (3.0435, 0.69565).
    point = IN_S | {"kind": "equilibrium", "point": ["3.0435", "0.69565"]}
    report = reported(point, IN_S | {"kind": "relation", "statement": "R_0 = 3.2857"})
    (result,) = report["results"]
    assert (result["result"], result["standing"]) == (
        "Example 1.",
        "stands, though it needs mending",
    )
    assert "b = 0.23, not the printed 0.3" in result["reason"]
    assert [(claim["group"], claim["severity"]) for claim in report["claims"]] == [(1, "minor")] * 2

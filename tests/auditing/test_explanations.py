"""Slips are planted in right formulas, so each repair and cause is known beforehand."""

import pytest

from tests.claim_files import INTERIOR, PREDATION, SEIRS, claim_file
from verify.auditing import run_audit
from verify.auditing.explaining import repaired
from verify.checks import judge
from verify.notation import plain

PREY_ONLY = {"at": ["K", "0"]}


def explained(model, claim):
    source = claim_file(model, claim)
    return repaired(source, 0, judge(source, source.claims[0]))


def audited(model, *claims):
    audit = run_audit(claim_file(model, *claims), jobs=1, illustrate=False)
    return {result.claim.id: result.finding for result in audit.results}


@pytest.mark.parametrize(
    ("claim", "description", "spot"),
    [
        (
            {"kind": "equilibrium", "point": ["m/b", "(r/a)(1 + 1/R_0)"]},
            "+1/R₀ should be −1/R₀.",
            "1/R_0",
        ),
        ({"kind": "equilibrium", "point": ["m/a", INTERIOR[1]]}, "a should be b.", "a"),
        (
            {"kind": "equilibrium", "point": ["b/m", INTERIOR[1]]},
            "b and m should change places.",
            "b/m",
        ),
        ({"kind": "eigenvalues", "values": ["b K"], **PREY_ONLY}, "b K lacks the term −m.", "b K"),
        ({"kind": "eigenvalues", "values": ["-m"], **PREY_ONLY}, "m should be r.", "m"),
        (
            {"kind": "relation", "statement": "R_0 - 1 = b K - m"},
            "b K − m should be divided by m.",
            "b K - m",
        ),
        (
            {"kind": "stability", "is": "stable", "when": ["b K < a"], **PREY_ONLY},
            "a should be m.",
            "a",
        ),
        (
            {"kind": "derivative", "function": "y", "equals": "-m y"},
            "−m y lacks the term b x y.",
            "-m y",
        ),
    ],
)
def test_a_planted_slip_is_found_and_marked(claim, description, spot):
    repair = explained(PREDATION, claim).repair
    assert plain(repair.description) == description
    text, (start, end) = repair.spots[0]
    assert text[start:end] == spot


def test_two_coordinates_in_the_wrong_order():
    repair = explained(PREDATION, {"kind": "equilibrium", "point": INTERIOR[::-1]}).repair
    assert plain(repair.description).endswith("should change places.")
    assert [text for text, _ in repair.spots] == INTERIOR[::-1]


def test_a_formula_that_no_small_edit_mends_gets_the_correct_one_alone():
    result = explained(
        PREDATION, {"kind": "eigenvalues", "values": ["a^3 + 17 K^2/r"], **PREY_ONLY}
    )
    assert result.repair is None
    assert "−r" in result.computed.plain


def test_a_condition_is_not_repaired_by_merely_narrowing_it():
    claim = {"kind": "stability", "is": "stable", "when": ["K < 17 m/b + a"], **PREY_ONLY}
    result = explained(PREDATION, claim)
    assert result.repair is None
    assert plain(result.instead[-1]) == "It is stable exactly when R₀ < 1."


def test_wrong_shorthand_is_one_error_however_many_claims_use_it():
    model = SEIRS.replace(r"(\mu + \gamma)}", r"(\mu + \omega)}")
    free = [r"A/\mu", "0", "0", "0"]
    found = audited(
        model,
        {
            "id": "S",
            "kind": "relation",
            "at": ["*"] * 4,
            "statement": r"S^* \mu R_0 = A(1 + \alpha I^*)",
        },
        {"id": "stable", "kind": "stability", "at": free, "is": "stable", "when": ["R_0 < 1"]},
    )
    assert plain(found["S"].repair.description) == "In R₀, ω should be γ."
    assert found["stable"].follows_from == ("S",)
    assert found["S"].severity == "major"


def test_only_what_is_right_given_a_wrong_linearisation_folds_under_it():
    origin = {"at": ["0", "0"]}
    found = audited(
        PREDATION,
        {"id": "J", "kind": "jacobian", "equations": {"u": "-r u", "v": "-m v"}, **origin},
        {"id": "roots", "kind": "eigenvalues", "values": ["-r", "-m"], **origin},
        {"id": "u", "kind": "solution", "solution": {"u": "u_0 e^{-r t}"}, **origin},
        {"id": "v", "kind": "solution", "solution": {"v": "v_0 e^{m t}"}, **origin},
        {"id": "stable", "kind": "stability", "is": "stable", **origin},
    )
    assert [f.follows_from for f in found.values()] == [(), ("J",), ("J",), (), ("J",)]
    assert [f.severity for f in found.values()] == ["major", "minor", "minor", "minor", "major"]


def test_roots_worked_out_at_a_wrong_point_fold_under_it():
    found = audited(
        PREDATION,
        {"id": "E", "kind": "equilibrium", "point": ["K/2", "0"]},
        {"id": "inherited", "kind": "eigenvalues", "at": "E", "values": ["b K/2 - m"]},
        {"id": "own", "kind": "eigenvalues", "at": "E", "values": ["b K/3 - m"]},
    )
    assert (found["inherited"].follows_from, found["own"].follows_from) == (("E",), ())


def test_a_flawed_proof_of_a_true_theorem_is_minor_and_said_to_be_so():
    function = r"x - x^* \ln x + (a/b)(y - y^* \ln y)"
    found = audited(
        PREDATION,
        {
            "id": "V",
            "kind": "liapunov",
            "at": INTERIOR,
            "function": function,
            "is": "negative-definite",
        },
        {"id": "theorem", "kind": "global-stability", "at": INTERIOR},
    )
    assert (found["V"].verdict, found["V"].severity) == ("refuted", "minor")
    assert any("the theorem holds" in plain(line) for line in found["V"].instead)

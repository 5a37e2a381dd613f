import pytest

from tests.checks.kinds.threshold_models import (
    FREQUENCY,
    SEIR,
    SEIR_FREE,
    SEIR_VALUES,
    TREATMENT,
    VECTOR,
    VECTOR_FREE,
    Model,
)
from verify.notation import plain

STRAINS = Model(
    "A a b m g k",
    {"S": "A - a S I - b S J - m S", "I": "a S I - g I", "J": "b S J - k J"},
)
ROUTES = Model(
    "A a b m g k d",
    {"S": "A - a S I - b S W - m S", "I": "a S I + b S W - g I", "W": "k I - d W"},
)
VERTICAL = Model("A b m g q", {"S": "A - b S I - m S", "I": "b S I + q I - (q + g) I"})
ROOTED = Model("A b m g", {"S": "A - m S^2 - b S I", "I": "b S I - g I"})
GROUPS = Model("a b c d g", {"x": "(1 - x)(a x + b y) - g x", "y": "(1 - y)(c x + d y) - g y"})
SHARES = Model(
    "A b m p s g k",
    {
        "S": "A - b S (I + k J) - m S",
        "E": "b S (I + k J) - s E",
        "I": "p s E - g I",
        "J": "(1 - p) s E - m J",
    },
)
STAGES = Model(
    "A m " + " ".join(f"b_{k} g_{k}" for k in range(1, 9)),
    {
        "S": "A - F S/N - m S",
        "I_1": "F S/N - (g_1 + m) I_1",
        **{f"I_{k}": f"g_{k - 1} I_{k - 1} - (g_{k} + m) I_{k}" for k in range(2, 9)},
        "R": "g_8 I_8 - m R",
    },
    define={
        "F": " + ".join(f"b_{k} I_{k}" for k in range(1, 9)),
        "N": "S + R + " + " + ".join(f"I_{k}" for k in range(1, 9)),
        "T_8": "b_8/(g_8 + m)",
        **{f"T_{k}": f"(b_{k} + g_{k} T_{k + 1})/(g_{k} + m)" for k in range(1, 8)},
    },
)
CASES = {
    "seir": (SEIR, SEIR_FREE, "E I", ["b S I", "0"]),
    "frequency": (FREQUENCY, ["A/m", "0", "0"], "I", ["b S I/N"]),
    "vector": (VECTOR, VECTOR_FREE, "I W", ["a S W", "b V I"]),
    "strains": (STRAINS, ["A/m", "0", "0"], "I J", ["a S I", "b S J"]),
    "routes": (ROUTES, ["A/m", "0", "0"], "I W", ["a S I + b S W", "0"]),
    "vertical": (VERTICAL, ["A/m", "0"], "I", ["b S I + q I"]),
    "starred": (ROOTED, ["*", "0"], "I", ["b S I"]),
    "rooted": (ROOTED, ["sqrt(A/m)", "0"], "I", ["b S I"]),
    "groups": (GROUPS, ["0", "0"], "x y", ["(1 - x)(a x + b y)", "(1 - y)(c x + d y)"]),
    "shares": (SHARES, ["A/m", "0", "0", "0"], "E I J", ["b S (I + k J)", "0", "0"]),
    "treatment": (TREATMENT, ["0"], "I", ["b I (1 - I)"]),
    "stages": (
        STAGES,
        ["A/m", *"0" * 9],
        " ".join(f"I_{k}" for k in range(1, 9)),
        ["F S/N", *"0" * 7],
    ),
}


def judged(case, formula, named=False, **keys):
    model, at, infected, terms = CASES[case]
    keys |= {"new_infections": terms} if named else {}
    return model.judge(
        "reproduction-number", at=at, infected=infected.split(), formula=formula, **keys
    )


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize(
    ("case", "right", "wrong"),
    [
        ("seir", "R_0", "b A s/(m (m + s)(m - g))"),
        ("seir", "R_0", "1/R_0"),
        ("seir", "R_0", "-R_0"),
        ("seir", "R_0", "1001 R_0/1000"),
        ("frequency", "b/(m + g + d)", "b A/(m (m + g + d))"),
        ("vector", "sqrt(Q)", "sqrt(a b A B/(m n (m + g)))"),
        ("strains", "max(a A/(m g), b A/(m k))", "a A/(m g) + b A/(m k)"),
        ("strains", "(A/m) max(a/g, b/k)", "(A/m) min(a/g, b/k)"),
        ("routes", "(A/m)(a/g + b k/(g d))", "(A/m)(a/g + b k/d)"),
        ("vertical", "(b A/m + q)/(q + g)", "b A/(m (q + g))"),
        ("starred", "b S^*/g", "b A/(m g)"),
        ("starred", "(b/g) sqrt(A/m)", "(b/g) sqrt(m/A)"),
        ("rooted", "(b/g) sqrt(A/m)", "b A/(m g)"),
        (
            "groups",
            "(a + d + sqrt((a - d)^2 + 4 b c))/(2g)",
            "(a + d + sqrt((a + d)^2 + 4 b c))/(2g)",
        ),
        ("shares", "(b A/m)(p/g + k (1 - p)/m)", "(b A/m)(p/g + k/m)"),
        ("treatment", "b/(g + r)", "b/g"),
    ],
)
def test_formulas(case, right, wrong, named):
    assert judged(case, right, named).verdict == "confirmed"
    finding = judged(case, wrong, named)
    assert finding.verdict == "refuted"
    assert finding.computed is not None
    assert finding.expected is not None


@pytest.mark.parametrize(
    ("case", "formula"),
    [
        ("vector", "Q"),
        ("seir", "sqrt(R_0)"),
        ("vertical", "b A/(m g)"),
        ("routes", "(a A/(m g) + sqrt((a A/(m g))^2 + 4 b k A/(m g d)))/2"),
        ("treatment", "(b - r)/g"),
    ],
)
def test_another_threshold_stands_unless_the_new_infections_are_named(case, formula):
    assert judged(case, formula).verdict == "confirmed"
    assert judged(case, formula, named=True).verdict == "refuted"


def test_ten_variables():
    assert judged("stages", "T_1").verdict == "confirmed"
    assert judged("stages", "T_2", named=True).verdict == "refuted"


def test_a_wrong_formula_gets_the_natural_one():
    assert judged("treatment", "b/g").computed.plain == "R₀"
    assert judged("frequency", "b/g").computed.plain == "b/(d + g + m)"


@pytest.mark.parametrize(
    ("formula", "verdict", "if_named"),
    [
        ("3.79", "confirmed", "confirmed"),
        ("R_0", "confirmed", "confirmed"),
        ("1.946", "confirmed", "refuted"),  # progression counted as a new infection
        ("3.82", "imprecise", "imprecise"),
        ("0.79", "refuted", "refuted"),
        ("7.5", "refuted", "refuted"),
        ("b A/(m (m + g))", "refuted", "refuted"),
    ],
)
def test_at_a_scenario(formula, verdict, if_named):
    assert judged("seir", formula, values=SEIR_VALUES).verdict == verdict
    assert judged("seir", formula, named=True, values=SEIR_VALUES).verdict == if_named


@pytest.mark.parametrize(
    ("formula", "verdict"), [("1515.2 b", "confirmed"), ("1215.2 b", "refuted")]
)
def test_a_rounded_coefficient_is_no_error(formula, verdict):
    values = {name: x for name, x in SEIR_VALUES.items() if name != "b"}
    assert judged("seir", formula, values=values).verdict == verdict


def test_an_irrational_state_at_a_scenario():
    values = {"A": 2, "m": 1, "b": 3, "g": 1}
    assert judged("starred", "4.243", values=values).verdict == "confirmed"
    assert judged("starred", "6.0", named=True, values=values).verdict == "refuted"


def test_three_groups_have_a_radius_but_no_formula():
    rates = {"x": "a x + y + z - 2x", "y": "x + 2y + z - 2y", "z": "x + y + 3z - 2z"}
    keys = {"at": ["0"] * 3, "infected": list(rates)}
    keys["new_infections"] = ["a x + y + z", "x + 2y + z", "x + y + 3z"]
    model = Model("a", rates)
    # The greatest root of z³ - 6z² + 8z - 2 is 4.2143.
    assert (
        model.judge("reproduction-number", {"a": 1}, formula="2.107", **keys).verdict == "confirmed"
    )
    assert model.judge("reproduction-number", formula="(a + 5)/2", **keys).verdict == "refuted"


def test_a_missing_compartment_is_not_held_against_the_formula():
    finding = SEIR.judge("reproduction-number", at=SEIR_FREE, infected=["I"], formula="R_0")
    assert finding.verdict == "undecided"
    assert "not listed" in plain(finding.message)


SIR = Model("b g", {"I": "b I (1 - I) - g I"})
HOST_VECTOR = Model("a b g m", {"I": "a V (1 - I) - g I", "V": "b I (1 - V) - m V"})
RING = Model("a b g", {"x": "a y (1 - x) - g x", "y": "b z (1 - y) - g y", "z": "x (1 - z) - g z"})


@pytest.mark.parametrize(
    ("model", "values", "formula", "form"),
    [
        (SIR, {"b": 4, "g": 1}, "4.0", "with the spectral radius"),
        (SIR, {"b": 4, "g": 1}, "2.0", None),
        (SIR, {"b": 4, "g": 1}, "16", None),
        (SIR, None, "(b/g)^3", None),
        (SIR, None, "sqrt(b/g)", None),
        (HOST_VECTOR, {"a": 9, "b": 1, "g": 1, "m": 1}, "3.0", "with the spectral radius"),
        (HOST_VECTOR, {"a": 9, "b": 1, "g": 1, "m": 1}, "9.0", "the square of"),
        (HOST_VECTOR, {"a": 9, "b": 1, "g": 1, "m": 1}, "27", None),
        (HOST_VECTOR, {"a": 9, "b": 1, "g": 1, "m": 1}, "1.73", None),
        (HOST_VECTOR, None, "a b/(g m)", "the square of"),
        (HOST_VECTOR, None, "(a b/(g m))^2", None),
        (RING, {"a": 4, "b": 2, "g": 1}, "8.0", "the cube of"),
        (RING, {"a": 4, "b": 2, "g": 1}, "4.0", None),
        (TREATMENT, None, "(b - r)/g", "is the spectral radius"),
    ],
)
def test_only_a_customary_form_of_the_radius_stands(model, values, formula, form):
    keys = {"at": ["0"] * len(model.equations), "infected": list(model.equations)}
    finding = model.judge("reproduction-number", values, formula=formula, **keys)
    assert finding.verdict == ("confirmed" if form else "refuted")
    assert form is None or form in plain(finding.message)

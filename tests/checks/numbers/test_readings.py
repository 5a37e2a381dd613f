"""Printed numbers in thresholds, formulas and points. The true values are worked out by hand."""

import pytest

from tests.checks.kinds.threshold_models import Model
from verify.notation import plain
from verify.records import InputError

# The interior equilibrium has x = m h/(b - m). It is stable for x < K < h (b + m)/(b - m).
HOLLING = Model("K b m h", {"x": "x (1 - x/K) - x y/(h + x)", "y": "b x y/(h + x) - m y"})
SMALL = {"b": 0.5, "m": 0.2, "h": 0.3}  # 0.2 < K < 0.7
LARGE = {"b": 0.5, "m": 0.21, "h": 530}  # 383.79 < K < 1297.59
THREE = {"b": 0.5, "m": 0.2, "h": "87/70"}  # K < 2.9
LINEAR = Model("a b c d", {"x": "-a x + b y", "y": "-c x - d y"}, real="x y")
RATES = {"a": 31.7, "b": 12, "c": 45, "d": 20.6}  # the trace is -52.3, the determinant 1193.02
DECAY = Model("a b", {"x": "b - a x"}, define={"Q": "b/a"})
SIR = Model("b g d", {"S": "d R - b S I", "I": "b S I - g I", "R": "g I - d R"})


@pytest.mark.parametrize(
    ("values", "when", "direction", "verdict"),
    [
        (LARGE, "K < 1298", "if", "confirmed"),
        (LARGE, "K < 1299", "if", "refuted"),
        (LARGE, "K < 1297", "iff", "confirmed"),
        (LARGE, "K < 1296", "iff", "refuted"),
        (LARGE, "K < 1297", "only-if", "confirmed"),
        (LARGE, "384 < K < 1298", "iff", "confirmed"),
        (LARGE, "K < 1.3 × 10^3", "iff", "confirmed"),
        (SMALL, "K < 0.8", "if", "refuted"),
        (SMALL, "K < 0.6", "iff", "refuted"),
        (SMALL, "K < 0.7", "iff", "confirmed"),
        (SMALL, "0.3 < K < 0.4", "if", "confirmed"),
        (SMALL, "0.8 < K < 0.9", "if", "refuted"),
        (SMALL, "K < 1", "if", "refuted"),
        (SMALL, "K < 0.5 and K > 0.5", "if", "vacuous"),
        (THREE, "K < 3", "if", "confirmed"),
        (THREE, "K < 2", "iff", "refuted"),
        (THREE, "K/3 < 1", "if", "refuted"),
        (THREE, "K < 2.4 h", "if", "refuted"),
        (THREE, "K < 2.3 h", "iff", "confirmed"),
    ],
)
def test_thresholds(values, when, direction, verdict):
    keys = {"at": ["*", "*"], "is_": "stable", "when": [when], "direction": direction}
    assert HOLLING.judge("stability", values, **keys).verdict == verdict


def test_a_threshold_in_shorthand():
    keys = {"at": ["*", "*"], "is_": "stable", "when": ["K < C"]}
    for threshold, verdict in (("1298", "confirmed"), ("1299", "refuted")):
        assert HOLLING.judge("stability", LARGE, define={"C": threshold}, **keys).verdict == verdict


def test_the_witness_fails_for_every_reading():
    finding = HOLLING.judge("stability", SMALL, at=["*", "*"], is_="stable", when=["K < 0.8"])
    assert 0.7 < next(x for name, x in finding.witness.items() if name.name == "K") < 0.75


def judged_with(place, model, values, kind, **keys):
    """The verdict with the values in a scenario, in `when`, or as shorthand."""
    if place == "scenario":
        return model.judge(kind, values, **keys)
    if place == "when":
        when = [f"{name} = {x}" for name, x in values.items()]
        return model.judge(kind, **keys | {"when": [*when, *keys.get("when", ())]})
    rest = " ".join(p for p in model.parameters.split() if p not in values)
    define = {name: str(x) for name, x in values.items()} | model.define
    return Model(rest, model.equations, model.real, define).judge(kind, **keys)


def polynomial(text):
    return LINEAR, RATES, "characteristic-polynomial", {"at": ["0", "0"], "polynomial": text}


def relation(text, **values):
    return DECAY, values or {"a": 3, "b": 2.6}, "relation", {"statement": text}


def stable_iff(condition):
    keys = {"at": ["*", "*"], "is_": "stable", "when": [condition], "direction": "iff"}
    return HOLLING, LARGE, "stability", keys


def hopf(value):
    keys = {"at": ["*", "*"], "parameter": "K", "value": value, "is_": "hopf"}
    return HOLLING, LARGE | {"K": 500}, "bifurcation", keys


def roots(*texts, b=0.004):
    values = {"a": 1.5, "b": b, "c": 1, "d": 0}  # with b = 0.004: -1.4973 and -0.00267
    return LINEAR, values, "eigenvalues", {"at": ["0", "0"], "values_": texts}


@pytest.mark.parametrize("place", ["scenario", "when", "define"])
@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (polynomial(r"\lambda^2 + 52.3 \lambda + 1193"), "confirmed"),
        (polynomial(r"\lambda^2 + 52 \lambda + 1.19 × 10^3"), "confirmed"),
        (polynomial(r"\lambda^2 + 52.3 \lambda + 1210"), "imprecise"),
        (polynomial(r"\lambda^2 + 52.3 \lambda + 1393"), "refuted"),
        (polynomial(r"\lambda^2 + 52.3 \lambda"), "refuted"),
        (relation("Q = 0.867"), "confirmed"),
        (relation("Q = 0.87"), "confirmed"),
        (relation("Q = 0.88"), "imprecise"),
        (relation("Q = 1"), "refuted"),
        (relation("Q = 0"), "refuted"),
        (relation("Q > 0.9"), "confirmed"),
        (relation("Q > 0.92"), "refuted"),
        (relation("Q > 1", a=3, b=2.9), "refuted"),
        (relation("Q = 2 a", a=1.1, b=2.5), "refuted"),  # 2.27 and 2.2
        (relation("Q = 9/4", a=1.1, b=2.5), "refuted"),
        (relation("Q = 0.4 a b/b", a=2.5, b=2.6), "confirmed"),  # 0.416 a
        (relation("0.3 × 7 = 2.5"), "refuted"),
        (relation("1.23 × 7 = 8.64"), "confirmed"),
        (relation("0.33 a + 0.5 x = a/3 + 0.5 x"), "confirmed"),
        (relation("Q = 0", a=3, b=0), "confirmed"),
        (relation("Q ≈ 100 b/a"), "refuted"),
        (relation("Q ≈ 2 b/a"), "undecided"),
        (relation("1/(a - b) = 1/(a - b) + 0 Q", a=2, b=2), "undecided"),
        (relation("sqrt(a - b - x^2) = 5", a=2, b=3), "undecided"),
        (roots("-1.50", "0"), "confirmed"),
        (roots("-1.497", "0"), "refuted"),
        (roots("-1.5", "0", b=0.2), "refuted"),  # -1.35 and -0.148
        ((LINEAR, RATES, "sensitivity", {"of": "sqrt(b)", "to": "b", "index": "1"}), "refuted"),
        ((DECAY, {"a": 3, "b": 100}, "equilibrium", {"point": ["33"]}), "confirmed"),
        ((DECAY, {"a": 3, "b": 10}, "equilibrium", {"point": ["3"]}), "refuted"),
        ((DECAY, {"a": 3, "b": 100}, "invariant-region", {"region": ["x ≤ 33"]}), "confirmed"),
        ((DECAY, {"a": 3, "b": 100}, "invariant-region", {"region": ["x ≤ 32"]}), "refuted"),
        ((DECAY, {"a": 3}, "equilibrium", {"point": ["0.33 b"]}), "confirmed"),
        (stable_iff("K < 1298"), "confirmed"),
        (stable_iff("K < 1290"), "refuted"),
        (hopf("1298"), "confirmed"),
        (hopf("1498"), "refuted"),
        ((DECAY, {"a": 3}, "equilibrium", {"point": ["0.43 b"]}), "refuted"),
        # Q = 1.0041, but 1 if both are 1.225.
        (relation("Q = 1.000", a=1.22, b=1.225), "imprecise"),
        (relation("b - a = 0.0014", a=1.234, b=1.235), "imprecise"),
        (relation("b - a = 0.0034", a=1.234, b=1.235), "refuted"),
        (relation("b - a = 0.14", a=1.2, b=1.3), "refuted"),
        (relation("Q < 1", a=1.234, b=1.2341), "imprecise"),
        (relation("Q < 1", a=1.234, b=1.244), "refuted"),
    ],
)
def test_a_verdict_is_the_same_wherever_the_values_are_given(place, claim, verdict):
    model, values, kind, keys = claim
    if place == "define":  # what is varied has to stay a parameter
        values = {k: x for k, x in values.items() if k != keys.get("to", keys.get("parameter"))}
    assert judged_with(place, model, values, kind, **keys).verdict == verdict


@pytest.mark.parametrize(("death", "verdict"), [(0.349, "imprecise"), (0.339, "refuted")])
def test_rounded_values_may_explain_a_change_of_stability(death, verdict):
    model = Model("p q r s m", {"x": "(p q + r s - m) x"})  # p q + r s = 0.34976
    values = {"p": 0.512, "q": 0.355, "r": 0.224, "s": "0.750", "m": death}
    finding = model.judge("stability", values, at=["0"], is_="stable")
    assert finding.verdict == verdict
    assert ("rounding of the given values" in plain(finding.message)) == (verdict == "imprecise")


def test_rounded_values_must_explain_every_coordinate():
    model = Model("a b c", {"x": "a - b - x", "y": "c - y"})
    values = {"a": 1.235, "b": 1.234, "c": 2}
    assert model.judge("equilibrium", values, point=["0.0014", "2.0"]).verdict == "imprecise"
    assert model.judge("equilibrium", values, point=["0.0014", "3.0"]).verdict == "refuted"


def test_rounded_values_may_explain_a_critical_value():
    model = Model("a b k", {"x": "x (k - a + b - x)"})
    keys = {"at": ["0"], "parameter": "k", "is_": "transcritical"}
    values = {"a": 1.235, "b": 1.234}
    assert model.judge("bifurcation", values, value="0.0014", **keys).verdict == "imprecise"
    assert model.judge("bifurcation", values, value="0.0034", **keys).verdict == "refuted"


@pytest.mark.parametrize(
    ("point", "verdict"),
    [
        # The endemic states are (0.4, I, 40 I).
        (["0.40", "0.01", "0.59"], "confirmed"),
        (["0.40", "15", "585"], "confirmed"),
        (["0.40", "*", "0.59"], "confirmed"),
        (["0.41", "0.0146", "0.585"], "imprecise"),
        (["0.40", "0.0146", "0.595"], "imprecise"),
        (["0.40", "0.05", "0.59"], "refuted"),
        (["0.60", "0.01", "0.59"], "refuted"),
    ],
)
def test_a_point_on_a_continuum(point, verdict):
    values = {"b": 0.5, "g": 0.2, "d": 0.005}
    assert SIR.judge("equilibrium", values, point=point).verdict == verdict


@pytest.mark.parametrize(
    ("root", "verdict"),
    [("-0.006 ± 0.038i", "confirmed"), ("-0.006 ± 0.058i", "refuted"), ("0", "confirmed")],
)
def test_roots_are_those_of_an_equilibrium_that_the_point_stands_for(root, verdict):
    # At (0.4, 40 I, I) the roots are 0 and those of z² + (0.005 + I/2) z + 0.1025 I.
    # They are -0.0062 ± 0.0384i for I = 0.01475, and -0.005 ± 0.0316i for I = 0.01.
    model = Model(SIR.parameters, {x: SIR.equations[x] for x in "SRI"})
    keys = {"at": ["0.40", "0.59", "0.01"], "values_": [root]}
    values = {"b": 0.5, "g": 0.2, "d": 0.005}
    assert model.judge("eigenvalues", values, **keys).verdict == verdict


def test_a_rounded_coefficient_over_a_denominator():
    model = Model("a", {"x": "a x/(3 + 3x)"})
    for rate, verdict in (("0.33 a x/(1 + x)", "confirmed"), ("0.43 a x/(1 + x)", "refuted")):
        assert model.judge("derivative", function="x", equals=rate).verdict == verdict


def test_an_equation_that_fixes_nothing_admissible_is_still_vacuous():
    assert DECAY.judge("relation", statement="Q > 0", when=["a = -1"]).verdict == "vacuous"
    assert DECAY.judge("relation", {"a": 1}, statement="Q > 0", when=["a > 2"]).verdict == "vacuous"


def test_a_singular_jacobian_has_no_sensitivity():
    model = Model("a b", {"R": "a - x", "x": "b (a - x)"})
    keys = {"at": ["5", "2"], "of": "x^*", "to": "a", "index": "1.0"}
    assert "not isolated" in plain(model.judge("sensitivity", {"a": 2, "b": 3}, **keys).message)


def test_a_function_that_is_nowhere_real_has_no_derivative():
    assert DECAY.judge("derivative", function="ln(-1 - x^2)", equals="7").verdict == "undecided"


def test_a_number_of_the_model_is_exact_in_a_condition():
    model = Model("a b", {"x": "(0.3 a - b) x"})
    keys = {"at": ["0"], "is_": "stable"}
    assert model.judge("stability", when=["0.3 a < b"], **keys).verdict == "confirmed"
    assert model.judge("stability", when=["0.3 a < 11 b/10"], **keys).verdict == "refuted"


@pytest.mark.parametrize("statement", ["x + 1/x > 2", "a + 100/a > 20", "a (1 - a) < 0.25"])
def test_the_bound_of_a_general_inequality_is_exact(statement):
    assert Model("a", {"x": "-a x"}).judge("relation", statement=statement).verdict == "refuted"


def test_an_equation_that_is_said_to_be_necessary_is_not_presumed():
    keys = {"at": ["b/a"], "is_": "stable", "when": ["a = 1"], "direction": "iff"}
    assert DECAY.judge("stability", **keys).verdict == "refuted"


EPIDEMIC = Model(
    "A b m g q",
    {"S": "A - b S I - m S", "I": "b S I - (m + g) I", "R": "g I - q R"},
    define={"R_0": "b A/(m (m + g))"},
)
WEAK = {"A": 2, "b": 0.0153, "m": 0.1, "g": 0.2, "q": 1}  # R_0 = 1.02
STRONG = {"A": 1000, "b": 0.0001, "m": 0.015, "g": 0.2, "q": 1}  # R_0 = 31.008, I* = 4501.16


@pytest.mark.parametrize(
    ("values", "when", "verdict"),
    [
        (WEAK, "R_0 = 1.0 > 1", "confirmed"),
        (WEAK, "R_0 = 1.1", "vacuous"),
        (STRONG, "31.01 = R_0", "confirmed"),
        (STRONG, "R_0 ≈ 31", "confirmed"),
        (STRONG, "R_0 = 3.101 × 10", "confirmed"),
        (STRONG, "R_0 = 31.01 or R_0 = 2.5", "confirmed"),
        (STRONG, "R_0 = 31.02 or R_0 = 2.5", "vacuous"),
        (STRONG, "I^* = 4501.2", "confirmed"),
        (STRONG, "I^* = 4501.3", "vacuous"),
    ],
)
def test_a_condition_may_report_a_rounded_value(values, when, verdict):
    keys = {"at": ["*", "*", "*"], "when": [when]}
    assert EPIDEMIC.judge("stability", values, is_="stable", **keys).verdict == verdict
    opposite = EPIDEMIC.judge("stability", values, is_="unstable", **keys).verdict
    assert opposite == verdict.replace("confirmed", "refuted")


@pytest.mark.parametrize(
    ("values", "statement", "verdict"),
    [
        (WEAK, "R_0 = 1.0 > 1", "confirmed"),
        (WEAK, "R_0 = 1.0 < 1", "refuted"),
        (WEAK | {"b": 0.01}, "R_0 = 0.7 < 0.68", "confirmed"),
        (WEAK, "R_0 = 0.2 × 6", "refuted"),
        (STRONG, "R_0 = 31.01 or R_0 = 2", "confirmed"),
        (STRONG, "R_0 = 41 or R_0 = 2", "refuted"),
        (STRONG, "A/m = 66700", "confirmed"),
        (STRONG, "A/m = 66800", "imprecise"),
        (STRONG, "A/m = 60000", "refuted"),
        ({"A": 2, "m": 0.03, "g": 0.2}, "R_0 = 290 b", "confirmed"),  # 289.86 b
        ({"A": 2, "m": 0.03, "g": 0.2}, "R_0 = 351 b", "refuted"),
    ],
)
def test_digits_in_a_relation(values, statement, verdict):
    assert EPIDEMIC.judge("relation", values, statement=statement).verdict == verdict


@pytest.mark.parametrize(("when", "verdict"), [("K < 1298", "confirmed"), ("K < 1299", "refuted")])
def test_a_threshold_beside_a_parameter_that_has_no_bearing(when, verdict):
    model = Model("K b m h q", HOLLING.equations | {"z": "x - q z"})
    keys = {"at": ["*", "*", "*"], "is_": "stable", "when": [when]}
    assert model.judge("stability", LARGE, **keys).verdict == verdict


@pytest.mark.parametrize(("capacity", "verdict"), [(1297.59, "imprecise"), (1297.4, "refuted")])
def test_neutral_at_a_rounded_critical_value(capacity, verdict):
    values = LARGE | {"K": capacity}
    assert HOLLING.judge("stability", values, at=["*", "*"], is_="neutral").verdict == verdict


def test_a_whole_number_inside_a_halved_square():
    keys = {"at": ["b/a"], "is_": "negative-definite"}
    for centre, verdict in ((333, "confirmed"), (433, "refuted")):
        function = f"(x - {centre})^2/2"
        found = DECAY.judge("liapunov", {"a": 0.3, "b": 100}, function=function, **keys)
        assert found.verdict == verdict


@pytest.mark.parametrize(
    ("formula", "verdict"), [("2 R_0 + 5", "undecided"), ("2 R_0/(1 + R_0)", "confirmed")]
)
def test_a_threshold_has_to_pass_1_whatever_the_conditions(formula, verdict):
    keys = {"at": ["A/m", "0", "0"], "infected": ["I"], "when": ["R_0 > 1"]}
    assert EPIDEMIC.judge("reproduction-number", formula=formula, **keys).verdict == verdict


def test_a_comma_for_thousands_is_refused_beside_a_decimal_comma():
    found = DECAY.judge("relation", {"a": 0.5, "b": 1282}, statement="Q = 2{,}564")
    assert found.verdict == "confirmed"
    with pytest.raises(InputError, match="two ways"):
        DECAY.judge("relation", {"a": "0{,}5", "b": 1.282}, statement="Q = 2{,}564")


TYPICAL = {"A": 10, "b": 0.002, "m": 0.03, "g": 0.2, "q": 1}  # R_0 = 2.89855, S* = 115, I* = 28.478
WITHOUT_B = {name: x for name, x in TYPICAL.items() if name != "b"}  # I* = 43.478 - 0.03/b


@pytest.mark.parametrize(
    ("values", "statement", "verdict"),
    [
        (WITHOUT_B, "I^* = 43.48 - 0.03/b", "confirmed"),
        (WITHOUT_B, "I^* = 53.48 - 0.03/b", "refuted"),
        (WITHOUT_B, "R_0 = 10 b/(0.03 × 0.23)", "confirmed"),
        (WITHOUT_B, "R_0 = 10 b/(0.03 × 0.2)", "refuted"),
        (TYPICAL, "R_0 = 0.67/0.23 = 2.899", "confirmed"),
        (TYPICAL, "R_0 = 0.67/0.23 = 2.599", "refuted"),
        (TYPICAL, "S^* + I^* = 115 + 28 = 143", "confirmed"),
        (TYPICAL, "R_0 = 333/115 = 2.9", "undecided"),
        (TYPICAL, "S^* + I^* = 115 + 82 = 143", "refuted"),
        (TYPICAL, "I^*/(S^* + I^*) = 19850 per 100,000", "confirmed"),
    ],
)
def test_worked_examples(values, statement, verdict):
    found = EPIDEMIC.judge("relation", values, at=["*", "*", "*"], statement=statement)
    assert found.verdict == verdict


VOLTERRA = Model("a b m", {"x": "x - a x y", "y": "b x y - m y"})
CYCLING = {"a": 0.3, "b": 0.7, "m": 0.5}  # the centre is (5/7, 10/3), with the roots ±0.70711i


@pytest.mark.parametrize(("centre", "verdict"), [(0.714, "confirmed"), (0.741, "refuted")])
def test_rounded_numbers_in_a_first_integral(centre, verdict):
    function = f"x - {centre} ln(x) + 0.429 y - 1.429 ln(y)"
    assert VOLTERRA.judge("derivative", CYCLING, function=function, equals="0").verdict == verdict


@pytest.mark.parametrize(("index", "verdict"), [(0.5267, "confirmed"), (0.6267, "refuted")])
def test_rounded_numbers_in_a_quantity_whose_index_is_taken(index, verdict):
    found = EPIDEMIC.judge("sensitivity", TYPICAL, of="43.5 - 0.03/b", to="b", index=index)
    assert found.verdict == verdict


@pytest.mark.parametrize(("entry", "verdict"), [(-0.0002, "imprecise"), (-0.02, "refuted")])
def test_a_jacobian_that_was_computed_at_the_rounded_point(entry, verdict):
    keys = {"at": [0.714, 3.333], "matrix": [[0.0001, -0.2142], [2.3331, entry]]}
    assert VOLTERRA.judge("jacobian", CYCLING, **keys).verdict == verdict


@pytest.mark.parametrize(("power", "verdict"), [(-17, "imprecise"), (-7, "refuted")])
def test_round_off_that_is_printed_for_zero(power, verdict):
    values = [f"1.1 × 10^{{{power}}} ± 0.7071i"]
    assert VOLTERRA.judge("eigenvalues", CYCLING, at=["*", "*"], values_=values).verdict == verdict


def test_a_small_whole_coordinate_in_a_liapunov_function():
    model = Model("a b m", {"x": "1.1 x (1 - x/20) - a x y", "y": "b x y - m y"})
    values = {"a": 0.3, "b": 0.101, "m": 0.5}  # the equilibrium is (4.9505, 2.759)
    keys = {"at": [5, 2.8], "is_": "negative-semidefinite"}
    for centre, verdict in ((5, "confirmed"), (6, "refuted")):
        function = f"x - {centre} ln(x) + (a/b) (y - 2.8 ln(y))"
        assert model.judge("liapunov", values, function=function, **keys).verdict == verdict


def test_few_digits_of_r0_do_not_pick_a_splitting():
    model = Model(
        "b",
        {
            "S": "1 - S (b I + 0.002 J) - 0.01 S",
            "E": "S (b I + 0.002 J) - 0.21 E",
            "I": "0.12 E - 0.26 I",
            "J": "0.08 E - 0.13 J",
        },
    )
    # The two routes give 1.3187 and 0.5861. With progression as new infection, R_0 is √1.9048.
    keys = {"at": [100, 0, 0, 0], "infected": ["E", "I", "J"]}
    for value, verdict in ((1.9, "confirmed"), (1.4, "undecided"), (1.3801, "confirmed")):
        found = model.judge("reproduction-number", {"b": 0.006}, formula=value, **keys)
        assert found.verdict == verdict


@pytest.mark.parametrize(
    ("values", "when", "verdict"),
    [
        (WITHOUT_B, ["R_0 = 2.9", "b = 0.002"], "confirmed"),
        (WITHOUT_B, ["R_0 = 3.9", "b = 0.002"], "vacuous"),
        (WITHOUT_B | {"R_0": 2.9}, ["b = 0.002"], "confirmed"),
        (TYPICAL, ["A ≈ 43.5 (m + g)"], "confirmed"),
        (TYPICAL, ["A ≈ 53.5 (m + g)"], "vacuous"),
    ],
)
def test_a_value_is_given_and_the_rest_reported(values, when, verdict):
    keys = {"at": ["*", "*", "*"], "is_": "stable", "when": when}
    assert EPIDEMIC.judge("stability", values, **keys).verdict == verdict


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("R_0 = 1449 b", "confirmed"),
        ("R_0 = 1649 b", "refuted"),
        ("10 b/(0.03 × 0.2) < 3", "refuted"),
        ("R_0 ≈ 3", "confirmed"),
        ("R_0 - 0.6 ≈ 2", "undecided"),
        ("R_0 ≈ 2", "refuted"),
        ("R_0 ≈ 2.85", "imprecise"),
        ("1/R_0 ≈ 30%", "undecided"),
    ],
)
def test_whole_numbers_and_copied_values(statement, verdict):
    assert EPIDEMIC.judge("relation", TYPICAL, statement=statement).verdict == verdict


@pytest.mark.parametrize(("supply", "verdict"), [(0.998e9, "confirmed"), (1.5e9, "refuted")])
def test_a_bare_power_of_ten_is_a_rounded_number(supply, verdict):
    assert DECAY.judge("equilibrium", {"a": 1, "b": supply}, point=["10^9"]).verdict == verdict


@pytest.mark.parametrize(("root", "verdict"), [(1.414, "confirmed"), (1.732, "refuted")])
def test_the_digits_of_a_root_that_a_condition_defines(root, verdict):
    keys = {"statement": f"x = {root}", "when": ["x^2 + 6/x^2 = 5", "x < 3/2"]}
    assert DECAY.judge("relation", **keys).verdict == verdict


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("a = 1/(70 × 365)", "confirmed"),  # 3.914e-5
        ("a = 1/(50 × 365)", "refuted"),
        ("1.35 = 0.26 + 0.37 + 0.73", "confirmed"),
        ("1.55 = 0.26 + 0.37 + 0.73", "refuted"),
    ],
)
def test_the_arithmetic_behind_a_table(statement, verdict):
    assert DECAY.judge("relation", {"a": 3.9e-5, "b": 1}, statement=statement).verdict == verdict


@pytest.mark.parametrize(
    ("statement", "define", "verdict"),
    [
        ("R_0 = 0.7/0.1 = 7.0", {}, "refuted"),
        ("R_0/3 = 0.018/0.01 = 1.8 > 1", {}, "refuted"),
        ("R_0 - 1.81 < 1.0", {}, "refuted"),
        ("(1 - 0.6) R_0 < 1", {}, "undecided"),
        ("D = 1/(m + g)", {"D": "4.3"}, "confirmed"),
        ("D = 1/(m + g)", {"D": "5.3"}, "refuted"),
    ],
)
def test_rounding_does_not_turn_a_conclusion_round(statement, define, verdict):
    found = EPIDEMIC.judge("relation", TYPICAL, statement=statement, define=define)
    assert found.verdict == verdict


def test_a_function_of_the_state_is_not_read_at_a_parameter():
    with pytest.raises(InputError, match="other arguments"):
        DECAY.judge("relation", statement="g(b) = 0", define={"g": "1 - x/b"})


@pytest.mark.parametrize(
    ("values", "keys", "verdict"),
    [
        ({"a": 0.251}, {"statement": "Q = 4 b"}, "confirmed"),
        ({"a": 0.201}, {"statement": "Q = 4 b"}, "refuted"),
        ({"a": 0.25, "b": 1}, {"statement": "Q < 4.5", "when": ["a = 0.2"]}, "undecided"),
        ({"a": 1, "b": 1.29e9}, {"statement": "Q ≈ 10^9"}, "undecided"),
        ({"a": 1, "b": 1.29e9}, {"statement": "Q ≈ 10^8"}, "refuted"),
        ({"a": 0.22, "b": 0.25}, {"statement": "Q = 0.0005 × 2273"}, "confirmed"),
        ({"a": 0.22, "b": 0.25}, {"statement": "Q = 0.0005 × 3273"}, "refuted"),
        ({"a": 1, "b": 0.12}, {"statement": "Q × 100 = 12%"}, "undecided"),
    ],
)
def test_loose_ways_to_print_a_value(values, keys, verdict):
    assert DECAY.judge("relation", values, **keys).verdict == verdict


@pytest.mark.parametrize(("harvest", "verdict"), [(0.2372, "imprecise"), (0.2352, "refuted")])
def test_one_equilibrium_at_a_rounded_fold(harvest, verdict):
    model = Model("h", {"x": "x (949/1000 - 949 x/1000) - h"})  # the fold is at 0.23725
    assert model.judge("equilibrium-count", {"h": harvest}, count=1).verdict == verdict


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("relation", {"statement": "g(b/2) = 1/2", "define": {"g": "1 - i/b"}}),
        ("relation", {"statement": "e^{-b i} < 1"}),
        ("eigenvalues", {"at": ["0"], "values_": ["-0.1 ± 0.2i"]}),
    ],
)
def test_a_letter_that_may_be_a_function_or_a_constant_is_refused(kind, keys):
    with pytest.raises(InputError, match=r"two ways|may be a product"):
        Model("b e", {"i": "-b e i"}).judge(kind, **keys)

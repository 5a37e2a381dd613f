"""Each expected verdict follows from the derivative worked out in the comment above its case."""

import pytest

from tests.checks.kinds.textbook import finding
from verify.findings import Verdict
from verify.notation import plain

STRICT, WEAK = "negative-definite", "negative-semidefinite"
PAIR = r"x - x^* \ln x + c (y - y^* \ln y)"
TRIPLE = r"S - S^* \ln S + E - E^* \ln E + c (I - I^* \ln I)"
BELOW_THRESHOLD = "b L s < m (m + s)(m + g)"
THIRD = "r = 1, K = 10, a = 1, b = 3, m = 1"


def judged(model, at, function, is_, c=None, **keys):
    constants = {"constants": {"c": c}} if c else {}
    return finding(model, "liapunov", at, function=function, is_=is_, **constants, **keys)


def instead(found):
    return " ".join(map(plain, found.instead))


@pytest.mark.parametrize(
    ("model", "at", "function", "c", "when", "strongest"),
    [
        # -(r/K) u² + (bc - a) uv, in the deviations u and v
        ("predation", "*, *", PAIR, "a/b", "a > 0", WEAK),
        ("predation", "*, *", PAIR, "1000001 a/(1000000 b)", "a > 0", None),
        ("centre", "*, *", PAIR, "a/b", "a > 0", WEAK),
        # -(r/K) u² + a (K - m/b) y
        ("predation", "K, 0", PAIR, "a/b", "b K < m", STRICT),
        ("predation", "K, 0", PAIR, "a/b", "b K <= m", WEAK),
        ("predation", "K, 0", PAIR, "a/b", "b K < 2 m", None),
        # -r u² - (ra + csb) uv - cs v²
        ("competition", "*, *", PAIR, "r a/(s b)", "a b < 1", STRICT),
        ("competition", "*, *", PAIR, "1", "a b < 1", None),
        # -r u² (x + x* + h - K)/(K (h + x))
        ("holling", "*, *", PAIR, "a (h + x^*)/(b h)", "K <= h + x^*", WEAK),
        ("holling", "*, *", PAIR, "a (h + x^*)/(b h)", "K < h + 2 x^*", None),
        ("holling", "*, *", PAIR, "a (h + x^*)/(b h)", "x + x^* + h > K", WEAK),
        # Goh and Volterra's function: zero on S = S*, E/E* = I/I*, unless the incidence saturates
        ("seir", "*, *, *", TRIPLE, "(m + s)/s", "b > 0", WEAK),
        ("seir", "*, *, *", TRIPLE, "(m + g)/s", "b > 0", None),
        ("saturated", "*, *, *", TRIPLE, "(m + s)/s", "b > 0", STRICT),
        ("seir", "L/m, 0, 0", TRIPLE, "(m + s)/s", BELOW_THRESHOLD, WEAK),
        # -2 (x² - (1 + r) xy + y² + b z²)
        ("lorenz", "0, 0, 0", "x^2/s + y^2 + z^2", None, "r < 1", STRICT),
        ("lorenz", "0, 0, 0", "x^2/s + y^2 + z^2", None, "r <= 1", WEAK),
        # -2c y², and -c (k x² + y²)
        ("spring", "0, 0", "k x^2 + y^2", None, "c > 0", WEAK),
        ("spring", "0, 0", "(k + c^2/2) x^2 + c x y + y^2", None, "c > 0", STRICT),
        # -2 (r/K) x u², which vanishes at x = 0 too, but only positive states are meant
        ("logistic", "K", "(x - K)^2", None, "r > 0", STRICT),
        ("logistic", "K", "(x - K)^2", None, "x > 0", STRICT),
    ],
)
def test_the_strongest_true_sign_is_confirmed_and_no_more(model, at, function, c, when, strongest):
    verdicts = [judged(model, at, function, s, c, when=[when]).verdict for s in (WEAK, STRICT)]
    holds = [strongest is not None, strongest == STRICT]
    assert verdicts == [Verdict.CONFIRMED if true else Verdict.REFUTED for true in holds]


def test_a_semidefinite_derivative_comes_with_its_zeros_and_the_weights_that_cure_it():
    # -k u² + a uv - cl v² is singular at c = a²/(4kl), and vanishes on 2ku = av.
    function = r"x - x^* \ln x + c (y - y^* \ln y)"
    found = judged("commensal", "*, *, *", function, STRICT, "a^2/(4 k l)", variables=["x", "y"])
    assert (found.verdict, found.pattern) == (Verdict.REFUTED, "only semidefinite")
    v = {name.name: value for name, value in found.witness.items()}
    assert 2 * v["k"] * (v["x"] - v["x^*"]) == v["a"] * (v["y"] - v["y^*"]) != 0
    assert "a (y − y^*) = 2k (x − x^*)" in instead(found)
    assert "exactly when a² < 4c k l" in instead(found)


def test_a_wrong_weight_comes_with_the_right_one():
    assert "c = a/b" in instead(judged("predation", "*, *", PAIR, WEAK, "b/a"))


def test_the_function_must_be_least_at_the_equilibrium_alone():
    upside_down = judged("centre", "*, *", f"-({PAIR})", WEAK, "a/b")
    assert (upside_down.verdict, upside_down.pattern) == ("refuted", "not least at the equilibrium")
    keys = ("seir", "L/m, 0, 0", "E + c I", WEAK, "(m + s)/s")
    partial = judged(*keys, when=[BELOW_THRESHOLD, "S <= L/m"])
    assert partial.verdict == "confirmed"  # where E = I = 0, S' = L - mS
    assert judged(*keys, when=[BELOW_THRESHOLD], variables=["E", "I"]).verdict == "confirmed"


@pytest.mark.parametrize(
    ("function", "c", "is_", "verdict"),
    [
        (PAIR, "0.333", WEAK, Verdict.CONFIRMED),
        (PAIR, "0.353", WEAK, Verdict.REFUTED),
        (PAIR, "0.333", STRICT, Verdict.REFUTED),
        (r"x - 0.333 \ln x + 0.333 (y - 0.967 \ln y)", None, WEAK, Verdict.CONFIRMED),
        (r"x - 0.333 \ln x + 0.333 (y - 0.867 \ln y)", None, WEAK, Verdict.REFUTED),
    ],
)
def test_rounding_refutes_nothing(function, c, is_, verdict):
    # The equilibrium is (1/3, 29/30), and the weight has to be 1/3.
    assert judged("predation", "*, *", function, is_, c, values=THIRD).verdict is verdict


@pytest.mark.parametrize(("is_", "verdict"), [(WEAK, "confirmed"), (STRICT, "refuted")])
def test_an_irrational_equilibrium(is_, verdict):
    # Hsu's function, whose derivative is a multiple of (x - x*)², at x* = √(2/3).
    function = r"x + (x^*)^2/x + c (y - y^* \ln y)"
    values = "r = 1, K = 3, a = 1, b = 1, m = 0.4, h = 1"
    found = judged("sigmoid", "*, *", function, is_, "a (h + (x^*)^2)/(b h)", values=values)
    assert found.verdict == verdict


@pytest.mark.parametrize(
    ("is_", "keys", "verdict"),
    [
        (WEAK, {}, Verdict.UNDECIDED),
        (STRICT, {}, Verdict.REFUTED),
        (WEAK, {"when": ["c > 1"]}, Verdict.REFUTED),
        (WEAK, {"when": ["c b = a"]}, Verdict.CONFIRMED),
    ],
)
def test_an_open_weight_is_refuted_only_if_no_value_will_do(is_, keys, verdict):
    assert judged("predation", "*, *", PAIR, is_, undefined=["c"], **keys).verdict is verdict


def test_a_function_without_a_value_at_the_equilibrium_is_undecided():
    assert judged("logistic", "0", r"x - \ln x", WEAK).verdict is Verdict.UNDECIDED

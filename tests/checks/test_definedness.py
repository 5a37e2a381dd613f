"""Claims at places where a formula is undefined, has a corner, or is zero without looking so."""

import pytest

from tests.claim_files import verdict


def model(parameters, more="", **equations):
    table = ", ".join(f"{name} = '{rate}'" for name, rate in equations.items())
    return f"[model]\nparameters = {parameters.split()}\nequations = {{ {table} }}\n{more}"


HERD = model("r a c d", x=r"r x (1 - x) - a \sqrt{x} y", y=r"c \sqrt{x} y - d y")
DECLINE = model("r a d", x=r"-r x - a \sqrt{x} y", y=r"-d y + x^{3/2}")
MEAN = model("a", x=r"a \sqrt{x} \sqrt{y} - x", y=r"a \sqrt{x} \sqrt{y} - y")
ROOT = model("a b", x=r"a \sqrt{x} - b x")
GROWTH = model("a b", x=r"a x^{2/3} - b x")
KINK = model("a", "real = ['x']", x="|x| - a x")
HIDDEN = model("a b", x=r"\sqrt{|x - a(1 + b)|} - x + a + a b")
RATIO = model("a d", x=r"x - \frac{a x y}{x + y}", y=r"\frac{x y}{x + y} - d y")
POWER = model("A b m p", S="A - b S I^p - m S", I="b S I^p - m I")
HILL = model("a k d n", x="-a x", y=r"k + \frac{y x^n}{1 + x^n} - d y")
SWITCH = model("a n", x=r"\frac{a x^n}{1 + x^n} - x")
COVER = model("b m p", r"assume = ['p \le 1']", S="(1 - p) m - b S I - m S", I="b S I - m I")
O1, O2 = ["0"], ["0", "0"]


@pytest.mark.parametrize(
    ("system", "at", "kind", "when", "expected"),
    [
        # √x y is o(|x| + |y|), so the roots are r and -d.
        (HERD, O2, "stable", [], "refuted"),
        (HERD, O2, "unstable", [], "confirmed"),
        (DECLINE, O2, "stable", [], "confirmed"),
        # On the diagonal x' = (a - 1)x, which the partial derivatives at the origin do not show.
        (MEAN, O2, "stable", [], "undecided"),
        (ROOT, O1, "stable", [], "undecided"),
        (GROWTH, O1, "stable", [], "undecided"),
        (GROWTH, ["(a/b)^3"], "stable", [], "confirmed"),
        (KINK, O1, "stable", [], "undecided"),
        (HIDDEN, ["a + a b"], "stable", [], "undecided"),
        (RATIO, O2, "stable", [], "undecided"),
        (POWER, ["A/m", "0"], "stable", ["p > 1"], "confirmed"),
        (POWER, ["*", "0"], "stable", ["p > 1"], "confirmed"),
        (POWER, ["A/m", "0"], "stable", [r"p \ge 1"], "refuted"),
        (POWER, ["A/m", "0"], "stable", [r"p \ge 1", "b A < m^2"], "confirmed"),
        (POWER, ["A/m", "0"], "stable", ["b A < m^2"], "undecided"),
        (POWER, ["A/m", "0"], "stable", ["p < 1"], "undecided"),
        (POWER, ["A/m", "0"], "unstable", ["p > 1"], "refuted"),
        (HILL, ["0", "k/d"], "stable", [], "confirmed"),
        (SWITCH, O1, "stable", ["n > 1"], "confirmed"),
        (SWITCH, O1, "stable", [r"n \ge 1"], "refuted"),
        (SWITCH, O1, "unstable", ["n = 1", "a > 1"], "confirmed"),
        (COVER, ["1 - p", "0"], "stable", ["p = 1"], "confirmed"),
        (COVER, ["1 - p", "0"], "stable", [r"p \ge 1"], "confirmed"),
        (COVER, ["1 - p", "0"], "unstable", ["p^2 = p"], "refuted"),
        (COVER, ["1 - p", "0"], "stable", ["p > 1"], "vacuous"),
    ],
)
def test_stability(system, at, kind, when, expected):
    assert verdict(system, "stability", at=at, is_=kind, when=when) == expected


@pytest.mark.parametrize(
    ("kind", "keys", "expected"),
    [
        ("equilibrium", {"point": ["0", "k/d"]}, "confirmed"),
        ("equilibrium", {"point": ["0", "*"]}, "confirmed"),
        ("equilibrium", {"point": ["0", "d/k"]}, "refuted"),
        ("eigenvalues", {"at": ["0", "k/d"], "values": ["-d", "-a"]}, "confirmed"),
        ("eigenvalues", {"at": ["0", "k/d"], "values": ["1 - d"]}, "refuted"),
        ("existence", {"at": ["0", "*"]}, "confirmed"),
    ],
)
def test_a_hill_term_at_zero(kind, keys, expected):
    assert verdict(HILL, kind, **keys) == expected


PLAIN = model(
    "a b c", "real = ['b']\n[scenario.s]\nvalues = { a = 365, b = -8, c = 1.234567 }", x="a - x"
)


@pytest.mark.parametrize(
    ("statement", "keys", "expected"),
    [
        (r"|\cos a| = \cos a", {}, "refuted"),
        (r"\sqrt{\sin^2 a} = \sin a", {}, "refuted"),
        (r"\max(\cos a, 0) = \cos a", {}, "refuted"),
        (r"\sqrt{1 - \sin^2 a} = \cos a", {}, "refuted"),
        (r"\sin^2 a + \cos^2 a = 1", {}, "confirmed"),
        (r"\cos a > 0", {"when": [r"a < \pi/2"]}, "confirmed"),
        (r"\cos a > 0", {"when": [r"a < 2"]}, "refuted"),
        (r"\tanh a < 1", {"scenario": "s"}, "confirmed"),
        (r"\tanh a \ge 1", {"scenario": "s"}, "refuted"),
        (r"1 + e^{-a} > 1", {"scenario": "s"}, "confirmed"),
        (r"\sqrt[3]{b} = -2", {"scenario": "s"}, "confirmed"),
        (r"b^{2/3} = 4", {"scenario": "s"}, "confirmed"),
        (r"b^{1/3} = 2", {"scenario": "s"}, "refuted"),
        (r"\sqrt[3]{b^3} = b", {}, "confirmed"),
        (r"\sqrt[3]{b^3} = |b|", {}, "refuted"),
        (r"\sqrt[3]{b} > 0", {}, "refuted"),
        (r"\sqrt[3]{-a} = -a^{1/3}", {}, "confirmed"),
        (r"\sqrt{b} \ge 0", {}, "undecided"),
        ("a > 0", {"scenario": "s", "when": [r"\sqrt{b} < 1"]}, "undecided"),
        ("a > 0", {"scenario": "s", "when": ["1/(b + 8) < 1"]}, "undecided"),
        ("a > 0", {"when": [r"\ln(-a) < 1"]}, "undecided"),
        ("c^{800} a^2 - a + 1 > 0", {"scenario": "s"}, "confirmed"),
    ],
)
def test_relations(statement, keys, expected):
    assert verdict(PLAIN, "relation", statement=statement, **keys) == expected


SIGMOID = model("a", "[scenario.s]\nvalues = { a = 30 }", x=r"\frac{a}{1 + e^{-10 x}} - x")


def test_an_equilibrium_just_short_of_its_bound():
    keys = {"at": ["*"], "scenario": "s"}
    assert verdict(SIGMOID, "relation", statement="x^* < a", **keys) == "confirmed"
    assert verdict(SIGMOID, "relation", statement=r"x^* \ge a", **keys) == "refuted"


def test_the_origin_counts_beside_a_fractional_power():
    crowded = model("a b m", x="a x - b x^{4/3} - m x")
    keys = {"when": ["a < m"], "among": "feasible"}
    assert verdict(crowded, "equilibrium-count", count=1, **keys) == "confirmed"
    assert verdict(crowded, "equilibrium-count", count=0, **keys) != "confirmed"


FOLD = model(
    "a b h", "[scenario.s]\nvalues = { a = 1, b = 2, h = '2\\sqrt{2}' }", x="h x - a x^2 - b"
)
CUBIC = model("p q", "real = ['x']", x="q + p x - x^3")


@pytest.mark.parametrize(
    ("system", "keys", "right"),
    [
        (FOLD, {"when": [r"h = 2\sqrt{a b}"], "among": "positive"}, 1),
        (FOLD, {"when": ["h^2 = 4 a b"]}, 1),
        (FOLD, {"scenario": "s"}, 1),
        (FOLD, {"when": [r"h > 2\sqrt{a b}"]}, 2),
        (CUBIC, {"when": [r"q = 2 (p/3)^{3/2}"]}, 2),
        (model("a b", x="x (a - b - x)"), {"when": ["a^2 = b^2"]}, 1),
        (model("a b", x=r"x (\sqrt{a b} - b - x)"), {"when": ["a = b"]}, 1),
    ],
)
def test_equilibria_that_coincide_count_once(system, keys, right):
    assert verdict(system, "equilibrium-count", count=right, **keys) in ("confirmed", "undecided")
    assert verdict(system, "equilibrium-count", count=right + 1, **keys) == "refuted"


ROOTS = model("a b d", "[define]\nR_0 = '\\sqrt{a/(d - b)}'", x="-x")


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        (r"R_0 = \sqrt{a}/\sqrt{d - b}", "confirmed"),
        (r"R_0 = \sqrt{a}/\sqrt{d + b}", "refuted"),
        (r"\ln(a - b) - \ln(d - b) = \ln((a - b)/(d - b))", "confirmed"),
        ("R_0^2 > 0", "undecided"),
        (r"a > b or \sqrt{b - a} \ge 0", "confirmed"),
    ],
)
def test_values_at_which_a_formula_is_not_real_refute_nothing(statement, expected):
    assert verdict(ROOTS, "relation", statement=statement) == expected


CAPPED = model("K A", r"[scenario.s]" "\nvalues = { K = 1, A = 2 }", x=r"x (x - A) \sqrt{1 - x/K}")
SATURATED = model("m h c", x="x - x y/(1 + h x)", y="c x y/(1 + h x) - m y")
INNER = ["m/(c - m h)", "c/(c - m h)"]


@pytest.mark.parametrize(
    ("system", "kind", "keys", "expected"),
    [
        (
            CAPPED,
            "equilibrium-count",
            {"count": 1, "among": "positive", "scenario": "s"},
            "confirmed",
        ),
        (CAPPED, "equilibrium-count", {"count": 2, "among": "positive"}, "refuted"),
        (CAPPED, "existence", {"at": ["A"], "when": [r"A \le K"], "direction": "iff"}, "confirmed"),
        (CAPPED, "existence", {"at": ["A"]}, "refuted"),
        (SATURATED, "existence", {"at": INNER, "when": ["c > m h"]}, "confirmed"),
        (SATURATED, "existence", {"at": INNER, "when": [r"c \ge m h"]}, "refuted"),
    ],
)
def test_an_equilibrium_needs_a_finite_point_and_a_real_field(system, kind, keys, expected):
    assert verdict(system, kind, **keys) == expected


def test_a_set_that_is_not_thin_is_not_set_aside():
    idle = model("a b", x=r"-\max(a - b, 0) x")  # x' = 0 wherever a < b
    assert verdict(idle, "stability", at=["0"], is_="stable") == "undecided"
    circle = model("a b", x="x (a^2 + b^2 - 1 - x)")
    assert verdict(circle, "equilibrium-count", count=2, when=["a^2 + b^2 = 1"]) != "confirmed"

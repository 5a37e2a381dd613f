"""Which equilibrium a claim's `at` means."""

import pytest

from tests.claim_files import HARVEST, PREDATION, verdict

SIR = """
[model]
parameters = ['L', 'b', 'm', 'g']
equations = { S = 'L - b S I - m S', I = 'b S I - (m + g) I' }
[define]
R_0 = 'b L/(m (m + g))'
"""
ENDEMIC = ["(m + g)/b", "m (R_0 - 1)/b"]


@pytest.mark.parametrize(
    ("kind", "keys", "expected"),
    [
        ("equilibrium", {"point": ["*", "(L - m S^*)/(m + g)"]}, "confirmed"),
        # This formula fits only where it is zero, at the state without infection.
        ("equilibrium", {"point": ["*", "(L - m S^*)/g"]}, "refuted"),
        ("stability", {"at": ["*", "(L - m S^*)/g"], "is": "stable"}, "confirmed"),
        ("relation", {"at": ["*", "(L - m S^*)/(2 m)"], "statement": "g = m"}, "refuted"),
        ("relation", {"at": ENDEMIC, "statement": "I^* < 0", "when": ["R_0 < 1"]}, "confirmed"),
        ("relation", {"at": ENDEMIC, "statement": "S^* > 0", "when": ["R_0 < 1"]}, "vacuous"),
        ("relation", {"at": ENDEMIC, "statement": "S = L/(b I + m)"}, "undecided"),
        ("relation", {"at": ENDEMIC, "statement": "S = L/(b I - m)"}, "refuted"),
        ("relation", {"statement": "R_0 = 0", "when": ["b = 0 or L = 0"]}, "undecided"),
    ],
)
def test_points_with_formulas(kind, keys, expected):
    assert verdict(SIR, kind, **keys) == expected


def test_a_star_does_not_mean_a_negative_root():
    model = "[model]\nparameters = ['L', 'd']\nequations = { x = 'L - d x - x^2' }"
    assert verdict(model, "eigenvalues", at=["*"], values=[r"-\sqrt{d^2 + 4L}"]) == "confirmed"
    assert verdict(model, "eigenvalues", at=["*"], values=[r"\sqrt{d^2 + 4L}"]) == "refuted"


@pytest.mark.parametrize(
    ("at", "kind", "expected"),
    [
        ("1.0", "stable", "confirmed"),
        ("1.0", "unstable", "confirmed"),
        ("0.98", "stable", "refuted"),
    ],
)
def test_digits_that_fit_two_equilibria(at, kind, expected):
    model = HARVEST + "[scenario.close]\nvalues = { r = 1, K = '101/50', H = '1009/2000' }"
    # x = 1.01 ± 0.0318: the upper one is stable and the lower one is not.
    assert verdict(model, "stability", at=[at], is_=kind, scenario="close") == expected


def test_a_printed_zero_may_be_a_small_coordinate():
    model = PREDATION + "[scenario.rare]\nvalues = { r = 1, K = 1, a = 1, b = 1, m = '499/500' }"
    keys = {
        "at": ["0.998", "0.00"],
        "scenario": "rare",
    }  # (0.998, 0.002), and not the saddle (1, 0)
    assert verdict(model, "stability", is_="stable", **keys) == "confirmed"
    assert verdict(model, "stability", is_="saddle", **keys) == "refuted"


def test_no_root_of_a_steep_function_is_missed():
    # The rate is -0.37 at x = 37 and positive at 40, so an unstable root lies between.
    model = "[model]\nequations = { x = '1 - x/100 - e^{-10 (x - 37)^2}' }"
    assert verdict(model, "stability", at=["*"], is_="stable") == "refuted"
    assert verdict(model, "equilibrium-count", count=3) == "confirmed"


SIS = """
[model]
parameters = ['b', 'g', 'N']
assume = ['S + I = N']
equations = { S = '-b S I/N + g I', I = 'b S I/N - g I' }
"""
BOTH = ["*", "*"]


@pytest.mark.parametrize(
    ("kind", "keys", "expected"),
    [
        ("relation", {"at": BOTH, "statement": "I^* = N (1 - g/b)"}, "confirmed"),
        ("relation", {"at": BOTH, "statement": "I^* = N (1 - b/g)"}, "refuted"),
        ("existence", {"at": BOTH, "when": ["b > g"], "direction": "only-if"}, "confirmed"),
        ("existence", {"at": BOTH, "when": ["b > 2 g"], "direction": "only-if"}, "refuted"),
        ("global-stability", {"at": BOTH, "when": ["b > g"]}, "confirmed"),
        ("global-stability", {"at": ["*", "0"], "when": ["b > g"]}, "refuted"),
        (
            "reproduction-number",
            {"at": ["*", "0"], "infected": ["I"], "formula": "b/g"},
            "confirmed",
        ),
    ],
)
def test_a_conserved_total_picks_the_equilibrium(kind, keys, expected):
    assert verdict(SIS, kind, **keys) == expected


def test_a_rounded_point_is_sought_on_the_level_set_of_the_region():
    model = """
[model]
parameters = ['b', 'g']
equations = { S = '-b S I + g I', I = 'b S I - g I' }
[scenario.s]
values = { b = 0.6, g = 0.2 }
"""
    keys = {"at": ["0.333", "0.666"], "scenario": "s", "region": ["S + I = 1"]}
    assert verdict(model, "global-stability", **keys) == "confirmed"


@pytest.mark.parametrize("kind", ["stable", "unstable"])
def test_no_other_equilibrium_stands_in_for_a_singular_point(kind):
    gompertz = r"""
[model]
parameters = ['a']
equations = { x = 'x \ln(1/x) - a x y', y = '1 - y' }
[scenario.s]
values = { a = 0.5 }
"""
    assert verdict(gompertz, "stability", at=["0", "1"], scenario="s", is_=kind) == "undecided"


def test_a_star_for_a_class_that_is_switched_off_is_not_flagged():
    model = """
[model]
parameters = ['b', 'v']
equations = { S = '1 - b S I - (1 + v) S', V = 'v S - V', I = 'b S I - I' }
[scenario.s]
values = { b = 2, v = 0 }
"""
    keys = {"scenario": "s", "is_": "stable"}
    assert verdict(model, "stability", at=["*", "*", "*"], **keys) == "undecided"
    assert verdict(model, "stability", at=["*", "0", "*"], **keys) == "confirmed"


@pytest.mark.parametrize(("sign", "expected"), [("<", "confirmed"), (">", "refuted")])
def test_a_boundary_case_that_is_named_is_judged(sign, expected):
    # x^2 + p x + q has one positive root if q < 0, or if q = 0 and p < 0.
    model = "[model]\nreal = ['p', 'q']\nequations = { x = '-(x^2 + p x + q)' }"
    keys = {"count": 1, "among": "positive", "when": [f"q < 0 or (p {sign} 0 and q = 0)"]}
    assert verdict(model, "equilibrium-count", **keys) == expected


def test_a_starred_parameter_of_a_variant_hides_shorthand_of_that_name():
    model = """
[model]
parameters = ['L', 'd']
equations = { N = 'L - d N' }
[define]
'N^*' = 'L/d'
[variant.limit]
standalone = true
parameters = ['N^*', 'L', 'd']
equations = { I = '(N^* - I) I - d I' }
"""
    assert verdict(model, "relation", variant="limit", statement="N^* = L/d") == "refuted"
    assert verdict(model, "equilibrium", variant="limit", point=["N^* - d"]) == "confirmed"


# With b = 2 the positive equilibria are (0.3135, 0.1460), a stable one, and (0.0532, 1.1873).
PROPORTIONS = """
[model]
parameters = ['b']
assume = ['s + i <= 1']
equations = { s = '(1 - s)/10 - b s i + s i/2', i = 'b s i - 7 i/10 + i^2/2' }
[scenario.s]
values = { b = 2 }
"""
GAME = """
[model]
assume = ['x <= 1', 'y <= 1']
equations = { x = 'x (1 - x)(y - 2)', y = 'y (1 - y)(1/2 - x)' }
"""


@pytest.mark.parametrize(
    ("model", "kind", "keys", "expected"),
    [
        (PROPORTIONS, "stability", {"at": BOTH, "is": "stable", "scenario": "s"}, "confirmed"),
        (PROPORTIONS, "stability", {"at": BOTH, "is": "saddle", "scenario": "s"}, "refuted"),
        (GAME, "equilibrium-count", {"count": 4, "among": "feasible"}, "undecided"),
        (GAME, "equilibrium-count", {"count": 5, "among": "feasible"}, "undecided"),
        (GAME, "equilibrium-count", {"count": 4, "among": "all"}, "undecided"),
        (GAME, "existence", {"at": ["1/2", "2"]}, "refuted"),
        (SIR, "relation", {"at": BOTH, "statement": "I^* = 0", "when": ["R_0 = 1"]}, "undecided"),
        (SIS, "equilibrium", {"point": ["N g/b", "N (1 - g/b)"]}, "confirmed"),
        (SIS, "equilibrium", {"point": ["N g/b", "N (b/g - 1)"]}, "refuted"),
        (
            SIR,
            "relation",
            {"at": ENDEMIC, "statement": "I^* > 0", "when": ["R_0 > 1"]},
            "confirmed",
        ),
        (SIR, "relation", {"at": ENDEMIC, "statement": "I^* > 0", "when": ["b > g"]}, "undecided"),
    ],
)
def test_the_states_that_a_paper_admits(model, kind, keys, expected):
    assert verdict(model, kind, **keys) == expected


def test_a_bifurcation_on_the_edge_of_an_assumption():
    model = (
        "[model]\nparameters = ['A']\nassume = ['A < 1']\nequations = { x = 'x (x - A)(1 - x)' }"
    )
    keys = {"at": ["1"], "parameter": "A", "value": "1", "is": "transcritical"}
    assert verdict(model, "bifurcation", **keys) == "confirmed"


BOUNDED = """
[model]
parameters = ['b', 'c']
assume = ['x <= 1']
initial = ['x_0', 'y_0']
equations = { x = 'x ((b - c)(1 - x) - 1)', y = '-y' }
"""


def test_a_bound_on_the_states_holds_outside_the_claims_conditions_too():
    # x* = 1 - 1/(b - c) is positive where b < c too, but above 1.
    keys = {"at": ["1 - 1/(b - c)", "0"], "when": ["b > c + 1"], "direction": "iff"}
    assert verdict(BOUNDED, "existence", **keys) == "confirmed"
    assert verdict(BOUNDED, "solution", solution={"y": "y_0 e^{-t}"}) == "confirmed"


HAWKS = """
[model]
parameters = ['V', 'C']
assume = ['x <= 1']
equations = { x = 'x (1 - x)(V - C x)' }
"""


@pytest.mark.parametrize(
    ("kind", "keys", "expected"),
    [
        ("existence", {}, "refuted"),
        ("existence", {"when": ["V < 2 C"]}, "refuted"),
        ("existence", {"when": ["V < C"], "direction": "iff"}, "confirmed"),
        ("eigenvalues", {"when": ["V > C"], "values": ["V (V/C - 1)"]}, "confirmed"),
        ("relation", {"when": ["V > C"], "statement": "V/C > 1"}, "confirmed"),
        ("relation", {"when": ["V < 2 C"], "statement": "0 < x^* <= 1"}, "undecided"),
        ("relation", {"when": ["V < C"], "statement": "0 < x^* <= 1"}, "confirmed"),
    ],
)
def test_a_bound_on_the_states_is_part_of_feasibility(kind, keys, expected):
    assert verdict(HAWKS, kind, at=["V/C"], **keys) == expected


@pytest.mark.parametrize(("formula", "expected"), [("a", "refuted"), ("b", "confirmed")])
def test_the_weaker_of_two_strains_does_not_give_r0(formula, expected):
    model = """
[model]
parameters = ['a', 'b']
equations = { S = '1 - a S I - b S J - S', I = 'a S I - I', J = 'b S J - J' }
[scenario.s]
values = { a = 2, b = 5 }
"""
    keys = {"at": ["1", "0", "0"], "infected": ["I", "J"], "scenario": "s"}
    assert verdict(model, "reproduction-number", formula=formula, **keys) == expected


@pytest.mark.parametrize(
    ("region", "expected"), [("s + i <= 1", "confirmed"), ("i <= 1/2", "undecided")]
)
def test_a_region_is_judged_without_what_is_assumed_of_the_states(region, expected):
    assert verdict(PROPORTIONS, "invariant-region", region=[region]) == expected

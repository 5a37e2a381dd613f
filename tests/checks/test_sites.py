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

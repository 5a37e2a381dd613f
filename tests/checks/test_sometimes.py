"""Claims that something can happen. Each expected verdict is derived in the comment beside it."""

import pytest
import sympy as sp

from tests.claim_files import HARVEST, HOLLING, INTERIOR, PREDATION, claim_file, finding
from verify.notation import plain
from verify.recheck.examination import against_impossibility
from verify.records import InputError
from verify.report.statement import assertion

ORIGIN, PREY_ONLY, BOTH = ["0", "0"], ["K", "0"], ["*", "*"]

# The origin has the root (a - 1000)(1001 - a), and is unstable only for 1000 < a < 1001.
WINDOW = """
[model]
parameters = ['a']
equations = { x = '(a - 1000)(1001 - a) x - x^2' }
"""
# The total is conserved, so one root is 0. The other is b - a.
CONSERVED = """
[model]
parameters = ['a', 'b']
equations = { x = '(b - a) x', y = '(a - b) x' }
"""
GROWTH = """
[model]
parameters = ['a', 'b']
perturbations = ['u', 'v']
initial = ['u_0', 'v_0']
equations = { x = 'a x', y = 'b y' }
"""
# The roots are -a ± √(b c), and u - v = (u_0 - v_0) cosh(st) + (b v_0 - c u_0) sinh(st)/s, times
# e^(-at), where s = √(b c).
COUPLED = GROWTH.replace("['a', 'b']", "['a', 'b', 'c']").replace(
    "x = 'a x', y = 'b y'", "x = '-a x + b y', y = 'c x - a y'"
)
RATIO = r"\frac{c u_0 - b v_0 + \sqrt{b c} (u_0 - v_0)}{c u_0 - b v_0 - \sqrt{b c} (u_0 - v_0)}"
RACE = {"kind": "dominance", "at": ORIGIN, "leader": "u", "over": "v"}


def sometimes(model, kind, **keys):
    return finding(model, kind, holds="sometimes", **keys)


def stability(at, is_, **keys):
    return {"kind": "stability", "at": at, "is_": is_, **keys}


def relation(statement, **keys):
    return {"kind": "relation", "statement": statement, **keys}


CASES = [
    # The trace is positive once K > h + 2x, and the determinant always is.
    (HOLLING, stability(BOTH, "unstable"), "confirmed"),
    (HOLLING, stability(BOTH, "saddle"), "refuted"),
    (HOLLING, stability(BOTH, "unstable", when=["K < h"]), "refuted"),
    (HOLLING, stability(BOTH, "stable", when=["b < m"]), "vacuous"),
    # The roots at (K, 0) are -r and b K - m, and at the origin r and -m.
    (PREDATION, stability(PREY_ONLY, "stable"), "confirmed"),
    (PREDATION, stability(PREY_ONLY, "stable", when=["R_0 > 1"]), "refuted"),
    (PREDATION, stability(PREY_ONLY, "stable", scenario="partial"), "confirmed"),
    (PREDATION, stability(PREY_ONLY, "stable", scenario="s"), "refuted"),
    (PREDATION, stability(PREY_ONLY, "neutral"), "confirmed"),
    (PREDATION, stability(ORIGIN, "saddle"), "confirmed"),
    (PREDATION, stability(ORIGIN, "stable"), "refuted"),
    # The misprinted point means the interior one, which is stable wherever it is feasible.
    (PREDATION, stability(["m/b", "r/a"], "stable-focus"), "confirmed"),
    (PREDATION, stability(["m/b", "r/a"], "unstable"), "refuted"),
    (WINDOW, stability(["0"], "unstable"), "confirmed"),
    (WINDOW, {"kind": "existence", "at": ["*"]}, "confirmed"),
    (CONSERVED, stability(ORIGIN, "stable"), "undecided"),
    (PREDATION, {"kind": "existence", "at": INTERIOR}, "confirmed"),
    (PREDATION, {"kind": "existence", "at": INTERIOR, "when": ["R_0 < 1"]}, "refuted"),
    (PREDATION, relation("1000 r < K < 1000 r + 1/1000"), "confirmed"),
    (PREDATION, relation("R_0 = 1"), "confirmed"),
    (PREDATION, relation("x y > K"), "confirmed"),
    (PREDATION, relation("y^* < 0", at=INTERIOR), "confirmed"),
    (PREDATION, relation("r/(r + K) > 1"), "refuted"),
    (PREDATION, relation("r/(r + K) = 1"), "refuted"),
    (HOLLING, relation("b < m"), "refuted"),  # against `assume`
    (PREDATION, relation("(r - K)^2 <= 0"), "undecided"),  # only on the boundary r = K
    # u_0 e^(at) is overtaken by v_0 e^(bt) just if b > a, at t = ln(u_0/v_0)/(b - a).
    (GROWTH, RACE, "confirmed"),
    (GROWTH, RACE | {"until": r"\ln(u_0/v_0)/(b - a)"}, "confirmed"),
    (GROWTH, RACE | {"when": ["a > b"]}, "refuted"),
    (GROWTH, RACE | {"when": ["u_0 < v_0"]}, "refuted"),
    (COUPLED, RACE | {"until": rf"\ln({RATIO})/(2 \sqrt{{b c}})"}, "confirmed"),
    # There are two equilibria if 4 H < r K, none if 4 H > r K, and one only at the fold.
    (HARVEST, {"kind": "equilibrium-count", "count": 2}, "confirmed"),
    (HARVEST, {"kind": "equilibrium-count", "count": 0}, "confirmed"),
    (HARVEST, {"kind": "equilibrium-count", "count": 1}, "undecided"),
    # The roots are a and b: this is right only by the coincidence a = b.
    (GROWTH, {"kind": "eigenvalues", "at": ORIGIN, "values": ["a", "a"]}, "undecided"),
    (PREDATION, {"kind": "global-stability", "at": PREY_ONLY}, "confirmed"),  # if R_0 < 1
]


@pytest.mark.parametrize(("model", "keys", "expected"), CASES)
def test_verdicts(model, keys, expected):
    found = sometimes(model, **keys)
    assert found.verdict == expected, plain(found.message)
    assert (found.certificate is not None) == (expected == "refuted")


def test_the_finding_gives_a_witness_inside_the_window():
    message = plain(sometimes(WINDOW, **stability(["0"], "unstable")).message)
    assert 1000 < sp.Rational(message.rpartition("=")[2].strip(" .")) < 1001


@pytest.mark.parametrize(("divisor", "expected"), [("2", "confirmed"), ("3", "refuted")])
def test_a_crossing_time_with_radicals_at_given_values(divisor, expected):
    when = ["a = 1", "b = 1", "c = 3", "u_0 = 2", "v_0 = 1"]
    until = rf"\ln({RATIO})/({divisor} \sqrt{{b c}})"
    assert finding(COUPLED, **RACE, when=when, until=until).verdict == expected


def test_where_a_scenario_fixes_everything_the_key_changes_nothing():
    keys = stability(PREY_ONLY, "unstable", scenario="s")
    assert sometimes(PREDATION, **keys).message == finding(PREDATION, **keys).message


def test_a_sample_vetoes_never():
    source = claim_file(PREDATION, stability(PREY_ONLY, "stable"), stability(ORIGIN, "stable"))
    assert against_impossibility(source, source.claims[0])
    assert not against_impossibility(source, source.claims[1])


@pytest.mark.parametrize("direction", ["iff", "only-if"])
def test_a_necessary_condition_cannot_hold_sometimes(direction):
    with pytest.raises(InputError, match="does not go with direction"):
        sometimes(
            PREDATION, **stability(PREY_ONLY, "stable", when=["R_0 < 1"], direction=direction)
        )


def test_the_assertion_shows_that_only_can_is_claimed():
    source = claim_file(PREDATION, stability(ORIGIN, "stable", holds="sometimes"))
    assert "can happen" in plain(assertion(source.claims[0])[0])

"""Which repairs are offered, and what a message says where there is none."""

import cmath

import pytest

from tests.claim_files import PREDATION, claim_file
from verify.auditing.explaining import related, repaired
from verify.auditing.tree_values import TreeValues
from verify.checks import judge
from verify.notation import Call, Number, plain
from verify.notation.vocabulary import FUNCTIONS

PREY_ONLY = {"at": ["K", "0"]}
ORIGIN = {"at": ["0", "0"]}


def explained(*claims, model=PREDATION):
    """The finding on the first claim."""
    source = claim_file(model, *claims)
    finding = judge(source, source.claims[0])
    assert finding.verdict == "refuted"
    return repaired(source, 0, finding)


def relation(statement, **keys):
    return {"kind": "relation", "statement": statement, **keys}


# In the scenario, R₀ = 30/7 = 4.2857...
@pytest.mark.parametrize(
    ("printed", "description", "slip"),
    [
        ("-4.286", "−4.286 should be 4.286.", "lost sign"),
        ("42.86", "42.86 should be 4.286.", "misprinted digits"),
        ("7.286", "7.286 should be 4.286.", "misprinted digits"),
        ("4.826", "4.826 should be 4.286.", "misprinted digits"),
        ("4.857", "4.857 should be 4.2857.", "misprinted digits"),
        ("44.286", "44.286 should be 4.286.", "misprinted digits"),
        (r"42.86 \times 10^{1}", "42.86×10¹ should be 42.86×10⁻¹.", "misprinted digits"),
    ],
)
def test_a_misprinted_number(printed, description, slip):
    finding = explained(relation(f"R_0 = {printed}", scenario="s"))
    assert (plain(finding.repair.description), finding.repair.slip) == (description, slip)
    assert finding.pattern is None


def test_a_misprinted_coordinate_of_a_point_in_numbers():
    claim = {"kind": "equilibrium", "scenario": "s", "point": ["2.333", "0.6767"]}  # 23/30
    assert plain(explained(claim).repair.description) == "0.6767 should be 0.7667."


@pytest.mark.parametrize(
    "claim",
    [
        relation("R_0 = 2.143", scenario="s"),  # half
        relation("R_0 = 7.3", scenario="s"),  # too few digits to tell
        relation("R_0 = 5.986", scenario="s"),  # two digits
        relation("2 × 0.35 = 7.0", scenario="s"),  # any of the three numbers
        relation("1.53 < 4.87 < R_0", scenario="s"),
        relation("r - b < 0"),
        relation("r + b < 0"),
        relation("b K < m < (m + b K)/2", when=["R_0 > 1"]),
        relation("b K < (m + b K)/2 < m", when=["R_0 > 1"]),
        {"kind": "stability", "is": "stable", **ORIGIN},
        {"kind": "stability", "is": "stable", "when": ["R_0 > 1"], **PREY_ONLY},
        {"kind": "eigenvalues", "values": ["m"], "scenario": "s", **PREY_ONLY},
    ],
)
def test_chance_and_reversal_are_no_repair(claim):
    assert explained(claim).repair is None


def test_equally_likely_edits_that_differ_are_no_repair():
    # The roots are p and q, and s may be a slip for either.
    model = "[model]\nparameters = ['p', 'q', 's']\nequations = { x = 'p x', y = 'q y' }"
    assert explained({"kind": "eigenvalues", "values": ["s"], **ORIGIN}, model=model).repair is None
    assert explained({"kind": "eigenvalues", "values": ["-p"], **ORIGIN}, model=model).repair


def test_a_strict_sign_for_a_weak_one():
    finding = explained(relation("a^2 + b^2 > 2 a b"))
    assert plain(finding.repair.description) == "The strict > should be ≥."
    assert finding.repair.slip == finding.pattern == "strict for weak"


def test_an_inequality_is_mended_if_it_then_says_just_what_its_condition_does():
    finding = explained(relation("b K > a", when=["R_0 > 1"]))
    assert plain(finding.repair.description) == "a should be m."


def test_two_links_of_a_chain_are_repaired_in_the_side_that_they_share():
    model = """[model]
    parameters = ['p', 'q', 's']
    perturbations = ['u', 'v', 'w']
    initial = ['u_0', 'v_0', 'w_0']
    equations = { x = 'p x', y = '-q y', z = 's z' }"""
    middle = "(v/v_0)^{1/q}"
    links = [
        {"kind": "trajectory", "at": ["0"] * 3, "equation": f"{middle} = {side}"}
        for side in ("(u/u_0)^{1/p}", "(w/w_0)^{1/s}")
    ]
    for claims in (links, links[::-1]):
        assert plain(explained(*claims, model=model).repair.description).startswith("1/q ")


def test_shorthand_that_another_claim_bears_out_is_not_repaired():
    model = PREDATION.replace("[define]", "[define]\nG = 'b K + m'")
    root = {"kind": "eigenvalues", "values": ["G"], **PREY_ONLY}
    assert plain(explained(root, model=model).repair.description) == "In G, +m should be −m."
    repair = explained(root, relation("G = m (R_0 + 1)"), model=model).repair
    assert repair is None or not repair.shorthand


def test_two_different_repairs_of_one_shorthand_are_both_withdrawn():
    model = PREDATION.replace("[define]", "[define]\nG = 'b K + m'")
    claims = (
        {"kind": "eigenvalues", "values": ["G"], **PREY_ONLY},
        {"kind": "derivative", "function": "b K t + r t", "equals": "G"},
    )
    source = claim_file(model, *claims)
    errors = {k: repaired(source, k, judge(source, c)) for k, c in enumerate(source.claims)}
    assert all(finding.repair.shorthand for finding in errors.values())
    assert [related(source, k, errors).repair for k in errors] == [None, None]


def test_a_factor_of_two_symbols_in_a_characteristic_polynomial():
    model = "[model]\nparameters = ['p', 'q', 's']\nequations = { x = '-s x + p y', y = '-q s x' }"
    claim = {"kind": "characteristic-polynomial", "polynomial": r"\lambda^2 + s \lambda + s"}
    assert plain(explained(claim | ORIGIN, model=model).repair.description) == (
        "s lacks the factor p q (occurrence 2 of 2)."
    )


@pytest.mark.parametrize(
    ("claim", "ending"),
    [
        (
            {"kind": "solution", "solution": {"v": "v_0 e^{m t}"}, **ORIGIN},
            ": m t has the wrong sign.",
        ),
        (relation("(a + b)^2 = a^2 + b^2 - 7 a b"), ": the left side is the right plus 9a b."),
        (
            {"kind": "solution", "solution": {"v": "v_0 (1 + 17 t^2)"}, **ORIGIN},
            ": the true one is v₀ exp(−m t).",
        ),
        (
            {
                "kind": "characteristic-polynomial",
                "polynomial": r"\lambda^2 + (m - r) \lambda - 59 r^3 m^5",
            }
            | ORIGIN,
            "constant term is not as printed: the true one is −m r.",
        ),
        (relation("(a + b)^2 (a - b) = 59 a (a^2 - b^2)(a + b)"), "is 1/(59a) times the right."),
        (
            relation("(1 + b)^9 = 1 + 59 b^8"),
            ": at b = 1, the left side is 512 and the right is 60.",
        ),
        (relation("0.90 < b/r", scenario="s"), ": it reads 9/10 < 3/10."),
        (
            {"kind": "trajectory", "equation": "u/u_0 = 17 v/v_0 - 16", **ORIGIN},
            "the slopes of the two sides at t = 0 are 1 and −17.",
        ),
    ],
)
def test_a_message_says_what_differs(claim, ending):
    source = claim_file(PREDATION, claim)
    finding = repaired(source, 0, judge(source, source.claims[0]))
    assert plain(finding.message).endswith(ending)
    assert related(source, 0, {0: finding}).message == finding.message


def test_an_exchange_names_the_place_of_the_other_number():
    claims = [
        {"kind": "solution", "solution": solution, "where": "Table 2", **ORIGIN}
        for solution in ({"u": "v_0 e^{-m t}"}, {"v": "u_0 e^{r t}"})
    ]
    source = claim_file(PREDATION, *claims)
    errors = {k: judge(source, claim) for k, claim in enumerate(source.claims)}
    assert "both in Table 2" in plain(related(source, 0, errors).repair.description)


def test_two_values_that_stand_in_each_other_s_place():
    claims = (
        relation("R_0 = 2.333", scenario="s", where="eq. (4)"),
        relation("m/b = 4.286", scenario="s", where="eq. (5)"),
    )
    source = claim_file(PREDATION, *claims)
    errors = {k: judge(source, claim) for k, claim in enumerate(source.claims)}
    description = plain(related(source, 0, errors).repair.description)
    assert description == "2.333 here and 4.286 in eq. (5) should change places."


@pytest.mark.parametrize("name", sorted(FUNCTIONS.keys() - {"min", "max"}))
def test_every_function_has_a_value_in_floating_point(name):
    argument = "1.5" if name.endswith("cosh") else "0.5"
    value = TreeValues(Call(name, (Number(argument),)), {}, {}).value()
    assert cmath.isclose(value, complex(FUNCTIONS[name](float(argument))))

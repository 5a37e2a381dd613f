"""What a spelling means depends on its place in the file, and on the spellings beside it."""

import pytest
import sympy as sp

from verify.notation import Formula, coordinate

r, K, a, m, x = sp.symbols("r K a m x", real=True)
RELATION = "kind = 'relation'; "


def scenario(values):
    return f"[scenario.s]\nvalues = {{ {values} }}"


def test_units_are_dropped_from_values_and_from_claims_about_them(files):
    file = files.load(
        RELATION + r"scenario = 's'; statement = 'a = 2\,\mathrm{m}^{-1}'",
        scenario(r"a = '2\,\mathrm{m}^{-1}', K = '1,500 individuals', r = '2 m'"),
    )
    values = {name: value.expr for name, value in file.scenarios["s"].values.items()}
    assert values == {a: 2, K: 1500, r: 2 * m}
    assert file.claims[-1].statement.expr == sp.Eq(a, 2)


def test_a_claim_cannot_rest_on_two_units_of_time(files):
    values = scenario("r = '2 per day', m = '3 per year', a = '1 d^{-1}'")
    assert files.claim(RELATION + "scenario = 's'; statement = 'r > a'", values).scenario == "s"
    for claim in (
        RELATION + "statement = 'r < m'",
        RELATION + "statement = 'r = 730 per year'",
        "kind = 'equilibrium'; point = [0, 0]",
    ):
        assert "(day, year)" in files.fault(claim + "; scenario = 's'", values).message


def test_a_decimal_comma_casts_doubt_on_a_comma_between_thousands(files):
    assert "1250 or 1.250" in files.fault("", scenario("r = '0,5', K = '1,250'")).message
    assert files.load("", scenario("r = 0.5, K = '1,250'")).scenarios["s"].values[K].expr == 1250


@pytest.mark.parametrize(("statement", "left"), [("H(r) = 1", "H"), ("H(r, K) a = 1", "H*a")])
def test_shorthand_may_be_printed_as_a_function(files, statement, left):
    claim = files.claim(RELATION + f"statement = '{statement}'", "[define]\nH = 'r^2 + K'")
    assert str(claim.statement.expr.lhs) == left


@pytest.mark.parametrize("statement", ["H(a) = 1", "H(0) = K", "H(r) < H(K)", "G = 1"])
def test_shorthand_is_not_taken_at_other_arguments(files, statement):
    shorthand = "[define]\nH = 'r^2 + K'\nG = '2 H(m)'"
    assert (
        "other arguments" in files.fault(RELATION + f"statement = '{statement}'", shorthand).message
    )


def test_a_superscript_zero_needs_an_equilibrium(files):
    claim = files.claim(RELATION + "at = 'prey-only'; statement = 'x^0 = K'")
    assert claim.statement.expr == sp.Eq(coordinate(x), K)
    assert "add `at`" in files.fault(RELATION + "statement = 'x^0 = K'").message


def test_one_claim_does_not_merge_two_equilibria(files):
    inside = RELATION + "at = ['*', '*']; "
    assert "x^* and x^0" in files.fault(inside + "statement = 'x^* < x^0'").message
    assert files.claim(inside + r"statement = 'x^* = \bar{x}'").at == (None, None)
    assert "`prey-only`" in files.fault(inside + "statement = 'b x^0 > m'").message
    threshold = "[define]\nR_0 = 'b x^0/m'"
    assert "`prey-only`" in files.fault(inside + "statement = 'R_0 > 1'", threshold).message
    assert files.claim(RELATION + "at = 'prey-only'; statement = 'R_0 = b K/m'", threshold)


def test_a_starred_variable_is_apart_from_the_coordinate(files):
    file = files.load(
        RELATION + r"variant = 'v'; at = ['*', '*', '*']; statement = 'x^* = \bar{x} + \bar{x}^*'",
        "[variant.v]\nequations = { 'x^*' = 'x - x^*' }\n"
        "[scenario.s]\nvariant = 'v'\ninitial = { x = 1, y = 1, 'x^*' = 2 }",
    )
    starred = file.variants["v"].variables[-1]
    statement = file.claims[-1].statement
    assert starred != coordinate(x)
    assert statement.expr == sp.Eq(starred, coordinate(x) + coordinate(starred))
    assert Formula.from_tree(statement.tree).expr == statement.expr
    assert file.scenarios["s"].initial[starred].expr == 2


def test_a_number_among_the_initial_names_has_a_cure(files):
    fault = files.fault(edit=("'v_0']", "'0']"))
    assert "when = ['y_0 = 0']" in fault.message

import pytest
import sympy as sp

from verify.notation import Names, Number, read_condition, read_expression, symbol
from verify.notation.printed_number import rounded_numbers, significant_digits

NAMES = Names(symbols=tuple(map(symbol, "abx")), imaginary=True)


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("0.8", ["0.75", "0.899"], ["0.749", "0.9"]),
        ("-0.8", ["-0.75", "-0.899"], ["-0.749", "-0.9", "0.8"]),
        ("1208", ["1207.75", "1208.9"], ["1207.4", "1209"]),
        ("10", ["9.5", "10.9"], ["9.4", "11"]),
        ("1", ["0.95", "1.05"], ["0.5", "0.94", "1.06"]),
        ("-9", ["-8.55", "-9.45"], ["-8.5", "-9.5"]),
        ("0", ["0"], ["1e-30"]),
        ("0.00", ["0.009", "-0.009"], ["0.01"]),
        ("3 × 10^{-4}", ["0.00025", "0.00039"], ["0.0004"]),
        ("0.33333372", ["1/3"], ["0.33333"]),
    ],
)
def test_what_a_number_stands_for(text, inside, outside):
    readings = read_expression(text, NAMES).number.readings()
    assert all(sp.Rational(value) in readings for value in inside)
    assert not any(sp.Rational(value) in readings for value in outside)


def test_a_zero_takes_the_precision_of_its_neighbours():
    readings = read_expression("0", NAMES).number.readings(beside=sp.Rational(1, 100))
    assert sp.Rational("0.004") in readings
    assert sp.Rational("0.02") not in readings
    pair = read_expression("2i", NAMES).number
    assert sp.Rational("0.01") in pair.readings()
    assert sp.Rational("0.4") not in pair.readings()


@pytest.mark.parametrize(
    ("text", "rounded"),
    [
        ("x^2 + 52.3 x + 1208", ["52.3", "1208"]),
        ("2 a b + 0.33", ["0.33"]),
        ("12 x (1 - x)", ["12"]),
        ("7/3", []),
        ("5 + sqrt(15)", []),
        ("x/3 + x^{0.5} + x^{0.33}", ["0.33"]),
        ("14 e^{-23 x}", ["14", "23"]),
        ("2.5 × 10^{-3} a", ["2.5"]),
        ("a b < 1", []),
        ("0 < a < 1298", ["1298"]),
    ],
)
def test_structural_numbers_are_exact(text, rounded):
    tree = (read_condition if "<" in text else read_expression)(text, NAMES).tree
    found = rounded_numbers(tree, whole=True, unknowns=[symbol("x")])
    assert [node.text for node, _ in found] == rounded


def test_significant_digits():
    texts = ["1000", "365", "0.0120", "0.05", "2.50e-3"]
    assert [significant_digits(Number(text)) for text in texts] == [1, 3, 3, 1, 3]

import re
from html.parser import HTMLParser

import pytest
import sympy as sp

from verify.notation import (
    TIME,
    Formula,
    FormulaError,
    Math,
    Name,
    Names,
    Number,
    coordinate,
    join,
    math_css,
    name_node,
    plain,
    read_expression,
    replace_node,
    say,
    walk,
)

a, b, e, K, beta, a2, a12, x, root = sp.symbols("a b e K beta a_2 a_12 x lambda", real=True)
NAMES = Names((a, b, K, beta, a2, a12), (x,))


def read(text):
    return read_expression(text, NAMES)


def visible(html):
    pieces = []
    parser = HTMLParser()
    parser.handle_data = pieces.append
    parser.feed(html)
    return re.sub(r"\s", "", "".join(pieces))


@pytest.mark.parametrize(
    ("value", "text", "latex"),
    [
        (1 - a / K, "1 − a/K", r"1 - \frac{a}{K}"),
        (-a + b, "b − a", "b - a"),
        (a12 + a2, "a₂ + a₁₂", "a_{2} + a_{12}"),
        (-3 * a * beta / (2 * K**2), "−3β a/(2K²)", r"-\frac{3 \beta a}{2 K^{2}}"),
        (coordinate(x) ** 2, "(x^*)²", "{x^{*}}^{2}"),
        (root**2 - a * root + b, "λ² − a λ + b", r"\lambda^{2} - a \lambda + b"),
        (b * sp.exp(-a * TIME), "b exp(−a t)", "b e^{-a t}"),
        (e * sp.exp(a), "e exp(a)", r"e \exp(a)"),
        (sp.log(a) / sp.sqrt(b), "ln(a)/√(b)", r"\frac{\ln a}{\sqrt{b}}"),
        (sp.Mul(2, a + b, evaluate=False), "2(a + b)", "2 (a + b)"),
        (sp.Mul(3, 2, -4, evaluate=False), "3 · 2·(−4)", r"3 \cdot 2 \cdot (-4)"),
        (sp.Add(-3, 5, evaluate=False), "−3 + 5", "-3 + 5"),
        (sp.CRootOf(x**3 - 2, 0), "1.25992", "1.25992"),
        (1.23456789e-7, "1.23457×10⁻⁷", r"1.23457 \times 10^{-7}"),
        (999999.7, "1×10⁶", r"1 \times 10^{6}"),
        (-0.5 - 1j, "−0.5 − i", "-0.5 - i"),
        ((0, 1200.0, None), "(0, 1200, ∗)", "(0, 1200, *)"),
        ([a, -sp.oo], "a, −∞", r"a, -\infty"),
        ((b >= 1) | sp.Ne(a, 0), "a ≠ 0 or b ≥ 1", r"a \ne 0 \text{ or } b \ge 1"),
        (
            sp.Matrix([[a, 0], [1, b]]),
            "[[a, 0], [1, b]]",
            r"\begin{pmatrix} a & 0 \\ 1 & b \end{pmatrix}",
        ),
        (Math.equation(Math.derivative(x), a), "dx/dt = a", r"\frac{d x}{dt} = a"),
        (Math.matrix([[read("b+a")]]), "[[b + a]]", r"\begin{pmatrix} b + a \end{pmatrix}"),
    ],
)
def test_writes_as_a_mathematician_would(value, text, latex):
    math = Math.of(value)
    assert (math.plain, math.latex) == (text, latex)
    assert visible(math.html())


def test_the_printed_form_is_kept():
    math = Math.of(read(r"x b - 0.50[\bar{x} + x/K] + a - a"))
    assert math.latex == r"x b - 0.50 [\bar{x} + x/K] + a - a"


@pytest.mark.parametrize(
    ("spot", "shown"),
    [("a_{12}", ["a12"]), ("-", ["−"]), ("12", ["a12"]), ("K", ["K"]), ("bx", ["bx"])],
)
def test_marks_only_the_spot(spot, shown):
    text = r"\frac{a_{12}}{K} - bx"
    start = text.index(spot)
    html = Math.equation(read("a + b + x + a + b"), read(text)).html([(start, start + len(spot))])
    assert [visible(mark) for mark in re.findall("<mark>(.*?)</mark>", html)] == shown


def test_marks_within_one_entry_of_a_point_or_matrix():
    entries = [read("a + b"), None, read("K - x"), read("b + a")]
    for math in (Math.of(tuple(entries)), Math.matrix([entries[:2], entries[2:]])):
        html = math.html(math.locate([("K - x", (2, 3)), ("b + a", (0, 1))]))
        assert [visible(mark) for mark in re.findall("<mark>(.*?)</mark>", html)] == ["−", "b"]


def test_a_fraction_too_wide_to_stack_can_break_and_stays_one_factor():
    terms = "+".join(["abK"] * 12)
    html = Math.of(read(rf"\frac{{{terms}}}{{a+b}} x")).html()
    assert visible(html) == f"(({terms})/(a+b))x"
    assert re.sub("<.*?>", "", html).count("+ ") >= 11


@pytest.mark.parametrize(("size", "is_grid"), [(3, True), (9, False)])
def test_a_matrix_too_wide_for_the_page_is_set_row_by_row(size, is_grid):
    html = Math.matrix([[read("a b K x")] * size] * 2 + [[read("a + b + K + x")] * size]).html()
    assert ("m-matrix" in html) == is_grid
    assert html.count("<br>") == (0 if is_grid else 2)
    assert visible(html).count("abKx") == 2 * size


def test_a_foreign_name_stays_text():
    html = Math.of(sp.Symbol("<script>") < 1).html()
    assert visible(html) == "<script><1"


def test_the_stylesheet_has_every_class():
    formula = read(r"\bar{x}^2\cdot\sqrt[3]{a_2^2}(\frac{a}{b})\ln x")
    classes = set(re.findall('class="(.*?)"', Math.matrix([[formula]]).html()))
    assert len(classes) > 10
    assert all(f".{name} " in math_css() or f".{name}," in math_css() for name in classes)


def test_prose():
    sentence = say(
        "{} at {}: {}, {a}", "Roots {}", Math.of((0, 1)), join([a, say("{}!", b), 2], last=" and ")
    )
    assert plain(sentence) == "Roots {} at (0, 1): a, b! and 2, {a}"
    assert sentence[0] == "Roots {} at "
    assert join([]) == ()


def test_editing_replaces_one_node_and_adds_brackets():
    formula = read("a x - a^2")
    first, second = (
        node for node in walk(formula.tree) if isinstance(node, Name) and node.symbol == a
    )
    edited = Formula.from_tree(replace_node(formula.tree, second, read(r"b+\bar{x}").tree))
    assert edited.expr == a * x - (b + coordinate(x)) ** 2
    assert edited.text[slice(*edited.tree.terms[0].span)] == "a x"
    assert Formula.from_tree(replace_node(formula.tree, first, name_node(K))).expr == K * x - a**2


def test_an_edit_may_leave_no_value():
    tree = read("a/b").tree
    with pytest.raises(FormulaError, match="division by zero"):
        Formula.from_tree(replace_node(tree, tree.denominator, Number("0")))

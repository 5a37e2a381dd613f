"""Formulas as LaTeX sources, OCR, Word and PDF tables give them, and their near misses."""

from dataclasses import replace

import pytest
import sympy as sp

from verify.notation import (
    Formula,
    FormulaError,
    Math,
    Names,
    Number,
    read_condition,
    read_expression,
    walk,
)

PARAMETERS = a, b, c, d, h, k, k1, m, beta, mu, H = sp.symbols(
    "a b c d h k k_1 m beta mu H", real=True
)
x, y, X, Y = sp.symbols("x y x^* y^*", real=True)
NAMES = Names(PARAMETERS, (x, y), shorthand=(H,))
EXAMPLE = replace(NAMES, in_scenario=True)
VALUE = replace(EXAMPLE, is_value=True)
R = sp.Rational


def cases(table):
    """Each value with its spellings, which stand two or more spaces apart."""
    return [
        (text.strip(), value)
        for value, texts in table
        for line in texts.splitlines()
        for text in line.split("  ")
        if text.strip()
    ]


FORMULAS = [
    (
        a * x - b * y,
        r"""a x - \\ & - b y   a x \notag \\[2mm] & - b y   a x - {} \\ & {} - b y
        a x - \nonumber\\ &\quad - b y   a x + \\ - b y   a x − \cr − b y   a x &minus; b y
        \underbrace{a x}_{\text{births}} - \underbrace{b y}_\text{deaths}   a.*x - b.*y
        \underbrace{a x}_{1} \underbrace{- b y}_{2}   a x \text{-} b y   a x ― b y
        \overbrace{a x - b y}^{f}   {a x} - {b y}   a*x - -b*(-y)""",
    ),
    (a - b + c, r"a - {b + c}   a - \textcolor{red}{b + c}   a - {\color{red} b + c}"),
    (a + b**2, r"{a + b}^2   〖a + b〗^2   a + b<sup>2</sup>   <i>a</i> + b^2"),
    (a * b + c, r"a {b + c}   a \mathrm{b + c}   {c + a} b   a \phantom{-} b + c"),
    (a / b + c, r"a/{b + c}   {c + a}/b   {a \over b} + c   \left(a \over b\right) + c"),
    (a / (b + c), r"a \over b + c   a/〖b + c〗   a/\underbrace{b + c}_k   \frac a{b+c}"),
    (a / (b * c), r"a/{b c}   {a \over b c}   {{a \over b} \over c}"),
    (a * x**2, r"{a x}^{2}   \boxed a x^2   a {x}^2   a x{}^2   {a}{x}^{2}"),
    (x**6, r"{x^2}^3   x^{6}   x.^6"),
    (
        (a + b) * x,
        r"""\underbrace{a + b}_{k} x   \overbrace{a + b}^{\text{loss}} x   x \boxed{a + b}
        \mleft( a + b \mright) x   〖(a+b)〗 x   (a + b).x   (a + b) \times \\ & \times x
        (a + b) \bullet x   (a + b) \centerdot x   (a + b) \cdot \\ \times x""",
    ),
    (
        a / b,
        r"""\nicefrac{a}{b}   \sfrac{a}{b}   {}^{a}\!/_{b}   \left. a \middle/ b \right.
        \color{red}{a}/b   \mathord{a}/b   \frac{\color[rgb]{1,0,0} a}{b}   \boxed{a/b}""",
    ),
    (a * b / c, r"{a/c} b   a.b/c"),
    (sp.exp(-a), r"\mathop{\rm exp}(-a)   \mathop{\mathrm{exp}}\nolimits(-a)   \exp{-a}"),
    (sp.exp(-a - b), r"\exp{-a - b}   e^{-a-b}   \mathrm { e x p } ( - a - b )   e^〖-a-b〗"),
    (sp.Max(a, b), r"\operatorname* { m a x } ( a , b )   \max{a, b}"),
    (sp.Max(1, a, 500, evaluate=False), r"\max(1,500,a)"),
    (sp.sin(a * b), r"\sin{a b}   sin〖a b〗"),
    (beta * k1, r"\upbeta k\_1   \textbeta k_(1)   &beta; k<sub>1</sub>"),
    (sp.sqrt(a), r"\surd a   \root 2 \of {a}"),
    (sp.log(3) / 2, r"\tanh^{-1}(1/2)   \operatorname{artanh}(1/2)   arctanh(0.5)"),
    (sp.pi / 6, r"\sin^{-1}(1/2)   sin⁻¹(1/2)"),
    (
        12500 * a,
        r"""12{,}500 a   12,500 a   12\,500 a   12 500 a   12~500 a   12'500 a   1 2 5 0 0 a
        1 2 { , } 5 0 0 a   12,500.0 a   12.500,0 a""",
    ),
    (1250000, r"1,250,000   1.250.000   12,50,000   1 250 000"),
    (a / 12, r"\frac { a } { 1 2 }   a / 1 2"),
    (sp.sqrt(x), r"x^0.5   x^{0.5}   x^.5   x^{.5}"),
    (x**10, r"x ^ { 1 0 }"),
    (3 * x**2, r"x^2 3   \frac 6 2 x^2"),
    (
        a / 20,
        r"""5\% a   0 . 0 5 a   0{,}05 a   0·05 a   0{\cdot}05 a   50‰ a   5 per cent a
        .5\% \cdot 10 a""",
    ),
    (
        R(1, 400),
        r"""2.5 x 10^{-3}   2.5x10^-3   2.5\text{e-}3   \num{2.5e-3}   2.5 × 10−3   2.5*10-3
        2.5 × 10<sup>-3</sup>   2·5 × 10–3   2.5 E-03   2 . 5 \times 1 0 ^ { - 3 }   25.e-4
        2.5 × 10 − 3   2.5·10-3   0.002\,5   2.5\mathrm{e}{-3}   2{,}5 \cdot 10^{-3}""",
    ),
    (2500, r"2.5 × 103   2.5 X 10^3"),
    (17, r"2 \times 10 - 3   2*10 - 3"),
    (200, r"2 × 100   2 \cdot 100   2 · 100   2·10^2"),
    (R(7, 2), r"3\frac{1}{2}   3½   3 1/2   3·5   7 \cdot \frac12"),
    (a - R(7, 2), r"a - 3\frac12"),
    (3 * a / 2, r"3\frac{a}{2}"),
    (R(1, 3), r"0.\overline{3}   0.\dot{3}   0.3\bar3   ¹/₃"),
    (R(1, 7), r"0.\overline{142857}"),
    (
        X,
        r"""x^0   x^{0}   x⁰   x{}^{*}   x∗   x*   x^{\ast\ast}   x∗∗   \hat{x}   \widehat{x}   x̃
        \tilde{x}   x^{\circ}   x°   x_{\infty}   x^\infty   x^{\dagger}   x_{eq}   \check x""",
    ),
    (X**2, r"x^{2*}   x∗^2   x∗²   (x^0)^2   \hat{x}^2   {x^0}^2"),
    (a * X * Y - X, r"a x^{0} y^* - x^0   ax∗y∗ − x∗"),
    (X * y, r"x* * y   x∗ y"),
    (a * x * y, r"a∗x∗y   a ∗ x ∗ y   a*x*y   a x \ast y"),
    (a * k**2 + b * k + c, r"a k^2 + b k^1 + c k^0"),
    (H**2, r"H(\mu)^2   H(\mu, c) H(\mu, c)"),
    (H * (a + b), r"H(a + b)"),
    (2 * d, r"2 d   2\mathrm{d}"),
    (H**2 * x, r"H^2(a) x   H^{2}(t) x   H(a)^2 x"),
    (sp.exp(-a * x), r"\exp^{-a x}"),
    (x / H, r"x(t)/H(t)   \frac{x(t)}{H(t)}"),
]
VALUES = [
    (
        R(1, 2),
        r"""0.5 \ \mathrm{d}^{-1}   0.5\,\mathrm{h^{-1}}   0.5\,{\rm d}^{-1}   0.5/\text{d}
        0.5\,\text{day}^{-1}   0.5 per day   \SI{0.5}{\per\day}   0.5\,\si{d^{-1}}   0.5/day
        0.5 day-1   0.5 day⁻¹   0.5 (1/day)   0.5 [day^-1]   0.5 s^{-1}   0.5 1/s   0,5   0·5
        0.5\,\mathrm{mg\,L^{-1}}   0.5 \mu\text{M}   0.5 cells/(mL day)   50%   50 \% per year
        \qty{50}{\percent}   1/2 days   \frac{1}{2}\,\text{weeks}   0.5 °C   5 × 10−1 per day
        0.5 per person per day   0.5\,\mathrm{m}^2   0.5 \mathrm { d a y } ^ { - 1 }
        0.5~\mathrm{d}   0.5\text{ d}   0.5 min^{-1}   5e-1 yr-1   1 - 0.5   0.5 g
        0.5 \frac{1}{\text{day}}   0.5 \frac{\mathrm{mg}}{\mathrm{L}}   0.5\,\text{snails}
        50 per cent per year   5 · 10 − 1""",
    ),
    (1000, r"1,000   1{,}000 individuals   1 000   1 0 0 0   1 , 0 0 0"),
    (R(1, 1000), r"10-3   10 −3   1 × 10 − 3   0,001   1 per 1000   100 per 100,000"),
    (5_000_000, r"5 million   5 \text{ million}   0.005 billion"),
    (sp.log(d) / sp.log(10), r"log10(d)   \log_{10} d"),
    (2 * d, r"2 d   2*d"),
    (1 / d, r"1/d   d^{-1}"),
    (2 * mu * m, r"2 \mu m"),
]


@pytest.mark.parametrize(
    ("text", "value", "names"),
    [*((*c, NAMES) for c in cases(FORMULAS)), *((*c, VALUE) for c in cases(VALUES))],
    ids=lambda argument: argument if isinstance(argument, str) else "",
)
def test_is_read_and_typeset_faithfully(text, value, names):
    formula = read_expression(text, names)
    assert formula.expr == value
    assert Formula.from_tree(formula.tree).expr == value
    assert read_expression(Math.of(formula).latex, NAMES).expr == value
    assert all(0 <= n.span[0] <= n.span[1] <= len(text) for n in walk(formula.tree))


@pytest.mark.parametrize(
    ("text", "condition"),
    cases(
        [
            (a > b, r"a \textgreater b   a &gt; b   a &> b   a > \\ > b"),
            (sp.Eq(a, b), r"a := b   a \triangleq b   a ≔ b   a \stackrel{\text{def}}{=} b"),
            ((a > b) & (c > d), r"a > b, \quad c > d   a > b,\; c > d   a > b; \ c > d"),
            ((a < b) & (c > d), r"a < b, c > d"),
            ((a < b) & (b > c), r"a<b>c"),
            ((a < 1) & sp.Lt(2, b), r"a<1,2<b"),
            (
                sp.Eq(k, R(1, 2)),
                r"""k = 0.5\,\mathrm{h}^{-1}   k = 0.5\,\text{day}^{-1}   k = 0.5 \text{ days}
                k = 0.5/\text{day}   k = 50\%   k = 0,5   k = 0.5 per day.""",
            ),
            (sp.Eq(k, d / 2), r"k = 0.5 d"),
            ((k > 1) & (a < 2), r"k > 1 \text{ day and } a < 2 \text{ days}"),
        ]
    ),
)
def test_conditions_of_an_example(text, condition):
    assert read_condition(text, EXAMPLE).expr == condition


@pytest.mark.parametrize(
    ("text", "names"),
    cases(
        [
            (
                NAMES,
                r"""a - - b   a--b   a - \\ + b   a - \underbrace{b + c}_{k}   \ln{x + 1}   1,5
                2·5 x   1/(70·365)   2\frac{3}{2}   2 1/2 x   2 30   2 0.5   2\,3   1~5   1 & 2
                0.(3)   2 × 105 x   a + 2*10-3   max(1,000, a)   x^1 0   k^0   x^{(2)}   x(k)
                x(30) + a   H(0)   a x∗y   a*x*y*   atanh(x)   \frac{d}{dx}(x^2)
                a [12]   0.5\,\mathrm{d}^{-1}   0.5\,\mathrm{d}^{-1} x   2 g   1.2.3
                H(a + 1) - H(a)   k^{\text{h}}   x^*2   2.0e^{-3}   x^*(a)   \frac{d^2 H}{d a^2}
                \frac{d \ln H}{d \ln a}
                a \over b \over c   \frac{\mathrm{d}(x y)}{\mathrm{d}x}""",
            ),
            (
                VALUE,
                r"""0.5 d^{-1}   0.5 d-1   0.5 h⁻¹   0.5/d   14\,d   2\mathrm{d}   2.10^{-3}
                5.10-4   0.05^{[12]}   0.5 × 105   1/70 \cdot 365   2 per 1500
                0.1-0.5   0.3 (0.1–0.5)   0.5 [12]   2 betta
                \frac{0.5}{\mathrm{d}}   2 z   0.5 per   --0.5   1/70 × 365   1.23(4)   5K
                5 \text{ millions}   1/3\%""",
            ),
        ]
    ),
    ids=lambda argument: argument if isinstance(argument, str) else "",
)
def test_what_has_two_readings_is_refused(text, names):
    with pytest.raises(FormulaError) as caught:
        read_expression(text, names)
    assert caught.value.cure


@pytest.mark.parametrize(
    "text",
    ["a > 0 & b > 0", "a > 0 b > 0", "a > b, c > d", r"0 < a, \quad b < 1", "k = 0.5 d^{-1}"],
)
def test_conditions_with_two_readings_are_refused(text):
    with pytest.raises(FormulaError, match="two ways"):
        read_condition(text, EXAMPLE)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"5\%", "0.05"),
        ("12.50%", "0.1250"),
        (r"12\,500", "12500"),
        ("0 . 1 5 0", "0.150"),
        ("2.50 x 10^{-3}", r"2.50\times10^{-3}"),
        ("2.50 × 10−3 per day", r"2.50\times10^{-3}"),
    ],
)
def test_typed_digits_survive(text, plain):
    assert read_expression(text, VALUE).tree == read_expression(plain, NAMES).tree


def test_spans_are_those_of_the_text_as_typed():
    text = r"\textcolor{red}{a} + 12\,500 b - 5\% c"
    numbers = [n for n in walk(read_expression(text, NAMES).tree) if isinstance(n, Number)]
    assert [text[slice(*number.span)] for number in numbers] == [r"12\,500", r"5\%"]
    sides = read_condition(r"{a} + {b} = \underbrace{c + d}_{k} x", NAMES).sides
    assert [read_expression(side.text, NAMES).expr for side in sides] == [a + b, (c + d) * x]


def test_a_declared_name_keeps_its_meaning():
    declared = sp.symbols(r"x^0 \hat{x} x^† day", real=True)
    names = replace(VALUE, symbols=declared)
    assert read_expression(r"x^{0} + \widehat x + x^\dagger", names).expr == sum(declared[:3])
    assert read_expression("2 day", names).expr == 2 * declared[3]

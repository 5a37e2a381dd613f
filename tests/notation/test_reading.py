"""What the reader makes of a text. Expected values are built in SymPy directly."""

import pickle
from dataclasses import replace

import pytest
import sympy as sp

from verify.notation import (
    TIME,
    FormulaError,
    Names,
    coordinate,
    read_alternatives,
    read_condition,
    read_expression,
    symbol,
)
from verify.notation.real_root import RealRoot


def real(names):
    return sp.symbols(names, real=True, seq=True)


PARAMETERS = real("a b c d k r K a_12 a_23 k_3 u_10 beta mu_1 epsilon R_0 beta_hv T_max Vmax")
a, b, c, d, k, r, K, a12, a23, k3, u10, beta, mu1, epsilon, R0, beta_hv, T_max, Vmax = PARAMETERS
VARIABLES = x, y, S, Infected, N2 = real("x y S I N_2")
u, e, x_star, S_star, N2_star = real("u e x^* S^* N_2^*")
NAMES = Names(PARAMETERS, VARIABLES, (u,))
R, t = sp.Rational, TIME

SPELLINGS = [
    (r * x * (1 - x / K), ["r x(1-x/K)", "r*x*(1 - x/K)", r"rx\left(1-\frac{x}{K}\right)"]),
    (beta * S * Infected, [r"\beta SI", "betaSI", "βSI", "𝛽𝑆𝐼", r"\beta S(t)\,I\left(t\right)"]),
    (-mu1 * S, ["−μ₁S", "–µ_1\u00a0S", r"-\mu_1S", "-mu1*S"]),
    (a12, ["a_{12}", "a_12", "a12", "a₁₂", "{{a}_{12}}", "$a_{12}$,", r"\(a_{12}\)."]),
    (a12, [r"a_{12} \quad (2.1)", r"a_{12} \tag{3}", "a_{12}, (4)", r"a_{12} \\"]),
    (R0, [r"\mathcal{R}_0", r"{\cal R}_0", "ℛ₀", "R0", r"\Re_0"]),
    (T_max, [r"T_{\max}", r"T_\text{max}", r"T_{\mathrm{max}}", r"T_{\rm max}", "T_max"]),
    (Vmax * beta_hv * S, [r"Vmax\beta_{hv}S", "Vmax*beta_hv*S", r"\mathrm{Vmax} β_hvS"]),
    (epsilon, [r"\epsilon", r"\varepsilon", "ε", "ϵ"]),
    (N2_star, [r"\bar N_2", r"\bar{N}_2", r"\overline{N_2}", "N_2^*", "N^*_2", "N_{2*}", "N̄₂"]),
    (x_star, ["x_*", r"x^{\ast}", r"x^\star", "x^∗", "{x}^*"]),
    (N2_star**2, ["N_2^{*2}", "N^{*2}_2", "{N_2^*}^2", r"\bar{N}_2^2", "N_2^{*^2}", "N_2^***2"]),
    (S_star * Infected, ["S^**I", "S^*I", "S^{*} I"]),
    (N2**2, ["N_2^2", "N^2_2", "N^{2}_{2}", "N_2**2", "N₂²", "N_2^2(t)", "N_2(t)^2"]),
    (a23 * k3 * t, ["a_{23}k_3t", "a23k3t", "a_23k_3t", r"a_{23}\cdot k_3\times t"]),
    (
        u10 * sp.exp(-a * t),
        ["u_{10}e^{-at}", "u_10 exp(-a*t)", r"u_{10}\mathrm{e}^{-at}", "u10 e^(-at)"],
    ),
    ((a + b) * c, [r"\left[a+b\right\}c", r"\big(a+b\big)c", r"\{a+b\}c", "[a+b]c"]),
    (x / 2, [r"\dfrac12x", r"\frac x2", "x/2", "1/2*x", "(1/2)x", "½x", "0.5x", ".5 x"]),
    (a * b / c, ["ab/c", "a/c*b", r"a/c\cdot b", r"\frac{ab}c"]),
    (a / (b * c), ["a/(bc)", "a/b/c", "a b^{-1}c⁻¹"]),
    (R(1, 400), ["2.5e-3", "2.5E-3", r"2.5\times10^{-3}", "2.5×10⁻³", "2.5*10^-3"]),
    (-(x**2) * y, ["-x^2y", "-x**2*y", "y * -x^2"]),
    (x**10 + 10**12, ["x^10 + 10^12", "x**10 + 1e12"]),
    (sp.sqrt(2) * x, [r"\sqrt2x", "sqrt(2)x", "√(2) x", "2^{1/2}x", "2^0.5 x"]),
    (RealRoot(x, 3) - 2, [r"\sqrt[3]{x} + \sqrt[3]{-8}", "∛x - 2"]),
    (sp.log(x) ** 2, [r"\ln^2 x", r"\ln x\ln x", "ln(x)^2", r"(\log x)^2"]),
    (x * sp.log(x**2), [r"x\ln x^2", "xln(x^2)", r"\log_e x^2 \cdot x"]),
    (sp.log(a / b) / sp.log(10), [r"\log_{10}\frac{a}{b}", "ln(a/b)/ln(10)"]),
    (abs(x - 1) * y, ["|x-1|y", r"y\left|x-1\right|", r"\lvert x-1\rvert y", "y abs(x-1)"]),
    (sp.Max(a, b), [r"\max\{a, b\}", "max(a,b)", r"\operatorname{max}(a,b)"]),
    (sp.sin(sp.pi * t), [r"\sin(\pi t)", "sin(pi*t)"]),
    (sp.Integer(1), [r"\ln e", "ln(e)", "5 - 2(2)"]),
    (d * x - d * Infected / (d + k), [r"dx - \frac{dI}{d+k}"]),
]


@pytest.mark.parametrize(("text", "value"), [(s, v) for v, texts in SPELLINGS for s in texts])
def test_reads(text, value):
    assert read_expression(text, NAMES).expr == value


@pytest.mark.parametrize(
    ("text", "spot", "advice"),
    [
        ("1 + a/bc", "a/bc", "a/(bc) or (a/b) c"),
        ("1/2x", "1/2x", "1/(2x) or (1/2) x"),
        ("a/b(1-x)", "a/b(1-x)", "two ways"),
        (r"a/2\times10^3", r"a/2\times10^3", "two ways"),
        ("x^23", "x^23", "x^{23} or x^2 * 3"),
        ("x^1/2", "x^1/2", "x^{1/2}"),
        ("e^-rt", "e^-rt", "e^{-rt} or e^{-r} t"),
        ("e^rt", "e^rt", "e^{rt}"),
        ("e^-t/k", "e^-t/k", "e^{-t/k}"),
        ("a^b^c", "a^b^c", "(a^b)^c or a^{b^c}"),
        (r"\ln x y", r"\ln x y", r"\ln(x y) or \ln(x) y"),
        (r"\ln x/y", r"\ln x/y", r"\ln(x/y)"),
        (r"\ln(x)^2", r"\ln(x)^2", "two ways"),
        (r"\ln^{-1}x", r"\ln^{-1}", "inverse"),
        ("√ab", "√ab", "√(ab)"),
        (r"2\frac12 x", r"2\frac12", "two ways"),
        (r"1\,00", r"1\,00", "100"),
        ("x 2", "x 2", "x^{2} or x * 2"),
        ("S* - S", "S*", "S^*"),
        (r"a \quad b", r"a \quad b", "two formulas"),
        ("a x (2.1)", "(2.1)", "equation number"),
        ("x(1-x)(7)", "(7)", "equation number"),
        ("(2.1) a x", "(2.1)", "equation number"),
        ("k(t) x", "k(t)", "k alone or k * t"),
        ("x(t-k)", "x(t-k)", "another time"),
        ("S(0)", "S(0)", "initial"),
        (r"\frac{dS}{dt}", r"\frac{dS}{dt}", "derivative"),
        (r"\frac{dy}{dx}", r"\frac{dy}{dx}", "derivative"),
        ("dS/dt", "dS/dt", "derivative"),
        (r"\dot{x}", r"\dot{x}", "derivative"),
        ("x a_{21}", "a_{21}", "unknown symbol a_{21}; did you mean a_{12}?"),
        (r"\beta_{vh}S", r"\beta_{vh}", r"did you mean \beta_{hv}?"),
        ("betta*S", "betta", r"did you mean \beta?"),
        ("abz", "z", "unknown symbol z"),
        ("e x y", "e", "unknown symbol e"),
        ("2i", "i", "eigenvalues"),
        ("a^*", "a^*", "unknown symbol"),
        (r"a \pm b", r"a \pm b", "eigenvalues"),
        ("a(b+c", "(", "never closed"),
        ("(a+b]", "(", "never closed"),
        ("a = b", "=", "one side"),
        ("1,5", ",", "point for decimals"),
        ("0.333...", ".", "unexpected"),
        ("a +", "", "breaks off"),
        (" ", "", "no formula"),
        (r"\int x", r"\int", "unknown command"),
        (r"\\beta", "\\\\", "doubled"),
        ("\beta", "\b", "single quotes"),
        ("__import__('os')", "_", "unexpected"),
        ("a/(2-2)", "(2-2)", "division by zero"),
        (r"\ln 0", r"\ln 0", "no finite value"),
        ("x + ln(-2)", "ln(-2)", "no real value"),
        ("9^{9^{9^9}}", "9^{9^9}", "too large"),
        ("((x+1)^{99})^{99}", "((x+1)^{99})^{99}", "too large"),
        (r"e^{10^9 x}+\exp(10^9\ln 9)", r"\exp(10^9\ln 9)", "too large"),
        ("e^{e^{e^{e^9}}}", "e^{e^{e^9}}", "too large"),
        ("63^{0.987654321}", "63^{0.987654321}", "too many digits"),
        ("1e999999999", "1e999999999", "digits"),
    ],
)
def test_refuses_and_points_at_the_spot(text, spot, advice):
    with pytest.raises(FormulaError) as caught:
        read_expression(text, NAMES)
    assert text[slice(*caught.value.span)] == spot
    assert advice in str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "(" * 5000 + "x" + ")" * 5000,
        "{" * 5000 + "x" + "}" * 5000,
        r"\ln" * 5000 + " x",
        "x" + "/y" * 5000,
        "x^(" * 3000 + "x" + ")" * 3000,
        "9" * 5000,
        "ax" * 9000,
        "1e900*" * 3000 + "1",
        "x+" * 50_000 + "x",
    ],
    ids=lambda text: text[:8],
)
def test_refuses_what_exceeds_a_limit(text):
    with pytest.raises(FormulaError, match=r"nested more|digits|longer than") as caught:
        read_expression(text, NAMES)
    assert len(str(caught.value)) < 600


def test_deep_nesting_within_the_limit_is_read():
    formula = read_expression("(" * 39 + "x" + "+1)a" * 39, NAMES)
    assert formula.expr.xreplace({a: 1, x: 0}) == 39


def test_underlines():
    with pytest.raises(FormulaError) as caught:
        read_expression("x + a/bc", NAMES)
    assert caught.value.underlined == "x + a/bc\n    ^^^^"
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_letters_that_split_in_two_ways():
    (ab,) = real("ab")
    names = Names((a, b, ab))
    with pytest.raises(FormulaError, match=r"\\mathrm{ab} or a b"):
        read_expression("ab", names)
    assert read_expression(r"\mathrm{ab} + a b", names).expr == ab + a * b


def test_a_subscript_that_ends_in_two_places():
    names = Names(real("beta_h beta_hv v"))
    with pytest.raises(FormulaError, match="two ways"):
        read_expression("beta_hv", names)
    assert read_expression(r"\beta_{hv}", names).expr == beta_hv


def test_a_subscript_after_an_exponent_has_two_owners():
    with pytest.raises(FormulaError, match="two ways"):
        read_expression("x^a_1", Names(real("x x_1 a a_1")))


def test_declared_names_decide():
    pi, i = real("pi i")
    names = Names((e, pi, i, a, b, beta, x, *real("p")), imaginary=True)
    assert read_expression(r"e^x + \pi i + beta", names).expr == e**x + pi * i + beta
    assert read_expression("exp(x) + 1e-3", names).expr == sp.exp(x) + R(1, 1000)
    assert read_expression("2e-3", names).expr == R(2, 1000)
    with pytest.raises(FormulaError, match="two ways"):
        read_expression("x + 2e-3", names)


def test_decorated_names_are_names_of_their_own():
    spellings = [
        r"\beta",
        r"\tilde{\beta}",
        "A",
        "A'",
        r"N^\infty",
        "R_0",
        "R_0^h",
        r"\phi",
        r"\varphi",
    ]
    symbols = tuple(map(symbol, spellings))
    assert len(set(symbols)) == len(spellings)
    assert read_expression(" + ".join(spellings), Names(symbols)).expr == sum(symbols)
    assert tuple(symbol(name.name) for name in symbols) == symbols


def test_a_declared_star_is_no_coordinate():
    declared = symbol("x^*", variables=[x])
    names = Names((declared,), (x,))
    assert read_expression(r"x^* - \bar{x}", names).expr == declared - coordinate(x) != 0


@pytest.mark.parametrize("text", ["", "a b", "2a", "x^2", "a+b", "a_", "a_{}", "<b>"])
def test_is_not_a_name(text):
    with pytest.raises(FormulaError):
        symbol(text)


def test_time_and_coordinates_can_be_barred():
    names = replace(NAMES, time=False, coordinates=False)
    assert read_expression("S(t)", names).expr == S
    with pytest.raises(FormulaError, match="time t"):
        read_expression("a t", names)
    with pytest.raises(FormulaError, match="coordinate"):
        read_expression("S^*", names)


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        *((f"a {sign} b", a <= b) for sign in (r"\le", r"\leq", "≤", "<=", "⩽")),
        *((f"a {sign} b", sp.Ne(a, b)) for sign in (r"\ne", r"\neq", "≠", "!=")),
        (r"R_0 \approx 2", sp.Eq(R0, 2)),
        ("a < b < c", (a < b) & (b < c)),
        ("(a + b)c > 1 and r > 2", ((a + b) * c > 1) & (r > 2)),
        (r"a<b,\quad b<c", (a < b) & (b < c)),
        (r"a<b\text{ or }b<c", (a < b) | (b < c)),
        ("(a<b and b<c) or r>1", ((a < b) & (b < c)) | (r > 1)),
    ],
)
def test_conditions(text, condition):
    assert read_condition(text, NAMES).expr == condition


@pytest.mark.parametrize(
    "text",
    [
        "a",
        "a, b > 0",
        "0 < a, b < 1",
        r"x = 0 \text{ at } t = 0",
        "a<b and b<c or r>1",
        "a ≠ b ≠ c",
        "a <",
    ],
)
def test_refused_conditions(text):
    with pytest.raises(FormulaError):
        read_condition(text, NAMES)


@pytest.mark.parametrize("text", ["1 = 1", "2 < 1", "a^2 < 0", "1 < 2 < 3", "a < b or a >= b"])
def test_a_condition_is_never_decided_even_by_pickling(text):
    formula = read_condition(text, NAMES)
    copy = pickle.loads(pickle.dumps(formula))
    assert (copy, hash(copy)) == (formula, hash(formula))
    assert copy.expr.atoms(sp.core.relational.Relational)


def test_sides_are_formulas_of_their_own():
    left, right = read_condition("a - a + b = 0.10", NAMES).sides
    assert (left.text, left.symbols, left.has_decimals) == ("a - a + b", (a, b), False)
    assert (right.tree.span, right.number.real_unit, right.has_decimals) == (
        (0, 4),
        R(1, 100),
        True,
    )


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("0.10", (R(1, 10), 0, R(1, 100), None, False)),
        ("-3", (-3, 0, 1, None, True)),
        (r"2.5\times10^{-3}", (R(1, 400), 0, R(1, 10**4), None, False)),
        ("+1.20e3", (1200, 0, 10, None, False)),
        ("-0.1 - 0.557i", (R(-1, 10), R(-557, 1000), R(1, 10), R(1, 1000), False)),
        ("2 + i0.5", (2, R(1, 2), 1, R(1, 10), False)),
        ("1/3", None),
        ("1 + 2", None),
        ("2a", None),
    ],
)
def test_printed_numbers(text, fields):
    number = read_expression(text, replace(NAMES, imaginary=True)).number
    assert (number and tuple(vars(number).values())) == fields


def test_plus_or_minus_gives_two_formulas():
    names = replace(NAMES, imaginary=True)
    upper, lower = read_alternatives(r"-a \pm i\sqrt{b} \mp c", names)
    assert (upper.expr, lower.expr) == (-a + sp.I * sp.sqrt(b) - c, -a - sp.I * sp.sqrt(b) + c)
    assert [f.text for f in read_alternatives("-0.1 ± 0.5i", names)] == [
        "-0.1 + 0.5i",
        "-0.1 - 0.5i",
    ]
    assert len(read_alternatives("-a", names)) == 1
    with pytest.raises(FormulaError) as caught:
        read_alternatives(r"a \pm z", names)
    assert caught.value.underlined == "a \\pm z\n      ^"

"""A drafted formula means what the page prints."""

import pytest
import sympy as sp

from verify.notation import Names, read_expression

a, b, d, x, y = sp.symbols("a b d x y", real=True)
PAPER = r"""The populations obey
\begin{align}
\frac{dx}{dt} &= RATE,\\
\frac{dy}{dt} &= a x y - (b + d) y.
\end{align}
"""


@pytest.mark.parametrize(
    ("rate", "value"),
    [
        (r"a - \nonumber\\ &\quad - b x", a - b * x),
        (r"x \left(a - {} \right. \\ & \left. {} - b y\right)", x * (a - b * y)),
        (r"a x \times \\ & \times (1 - y)", a * x * (1 - y)),
        (r"a - {b x + y}", a - b * x + y),
        (r"a - \underbrace{(b x + y)}_{\text{loss}}", a - b * x - y),
        (r"a - \underbrace{b + d}_{\text{loss}} x", a - (b + d) * x),
        (r"\underbrace{a}_{1} \underbrace{- b x}_{2}", a - b * x),
        (r"\boxed{a - y} x", (a - y) * x),
        (r"12\,500 - 0{,}5 x", 12500 - x / 2),
        (r"1{,}000 - {x \over a}", 1000 - x / a),
    ],
)
def test_equations(drafted, rate, value):
    text = drafted(PAPER.replace("RATE", rate))["model"]["equations"]["x"]
    assert read_expression(text, Names((a, b, d), (x, y))).expr == value


@pytest.mark.parametrize(
    ("printed", "value"),
    [
        (r"0.02\,\mathrm{d}^{-1}", "0.02"),
        (r"0.02~\mathrm{d^{-1}}", "0.02"),
        (r"0.02/\text{d}", "0.02"),
        (r"0.02\ d^{-1}", "0.02"),
        (r"0.02\,\mathrm{d}", "0.02"),
        (r"2\,\mathrm{d}", "2"),
    ],
)
def test_a_unit_is_no_parameter(drafted, printed, value):
    values = rf"For the simulations we take $a = 1$, $b = {printed}$, $d = 0.3$."
    file = drafted(PAPER.replace("RATE", "a - b x") + values)
    (scenario,) = file["scenario"].values()
    assert (scenario["values"]["b"], file.get("define")) == (value, None)

"""Claims about solutions that a hasty reading would flag. Each answer is known in closed form."""

import pytest

from tests.claim_files import file_text, verdict
from verify.checks import judge
from verify.records import load

SIR = "S = '-a S I'\nI = 'a S I - I/10'\nR = 'I/10'", "0.0003", "S = 999, I = 1, R = 0"
LOGISTIC = "x = 'a x(1 - x/1000)'", "0.5", "x = 30"
# x' < exp(40) - x, so x is bounded; without the saturation it is not.
SEMENOV = "x = 'exp(x/(1 + a x)) - x'", "0.025", "x = 0"
EXPLOSION = "x = 'exp(x) - a x'", "1", "x = 0"
SQUARE = "x = 'a x^2'", "1", "x = 1"
# x = exp(3.5t) cos t.
FOCUS = "x = 'a x - y'\ny = 'x + a y'", "3.5", "x = 1, y = 0"
# Both 0 and (1 - exp(-t/3))^3 solve it.
BERTALANFFY = "x = 'x^{2/3} - a x'", "1", "x = 0"
OVERFISHED = "x = 'x (1 - x/100) - a'", "30", "x = 80"
RATE = "kind = 'derivative'\nfunction = "
DECAY = "x = '-a x'", "3", "x = 1"
UNBOUNDED = "kind = 'behaviour'\ndoes = 'grows-unbounded'"
ALONG, OPEN = "kind = 'trajectory'\nequation = ", "\nundefined = ['C']"
SOLVES, REGION = "kind = 'solution'\nsolution.x = ", "kind = 'invariant-region'\nregion = "


@pytest.mark.parametrize(
    ("model", "claim", "allowed"),
    [
        (SEMENOV, UNBOUNDED, "refuted undecided"),
        (EXPLOSION, UNBOUNDED, "confirmed"),
        (SQUARE, UNBOUNDED, "confirmed"),
        (OVERFISHED, UNBOUNDED, "refuted undecided"),
        (DECAY, SOLVES + "'C exp(-a t)'\nwhen = ['C > 0']" + OPEN, "confirmed"),
        (DECAY, RATE + "'x + C ln(x)'\nequals = '-a (x + 1)'" + OPEN, "confirmed undecided"),
        (DECAY, RATE + "'C x'\nequals = 'a C x'" + OPEN, "refuted"),
        (FOCUS, "kind = 'behaviour'\ndoes = 'oscillates'", "confirmed"),
        (SIR, ALONG + "'S = 999 exp(-R/333.3)'", "confirmed"),
        (SIR, ALONG + "'S = 999 exp(-R/433)'", "refuted"),
        (SIR, ALONG + "'S = C exp(-10a R)'" + OPEN, "confirmed"),
        (SIR, ALONG + "'S = C exp(10a R)'" + OPEN, "refuted"),
        (LOGISTIC, SOLVES + "'1000/(1 - C exp(-a t))'" + OPEN, "confirmed"),
        (LOGISTIC, SOLVES + "'1000/(1 + C exp(a t))'" + OPEN, "refuted"),
        (LOGISTIC, REGION + "['x <= C']" + OPEN, "confirmed undecided"),
        (BERTALANFFY, ALONG + "'x^{1/3} = 1 - exp(-t/3)'", "confirmed undecided"),
        (DECAY, "kind = 'curve'\ndata = 'table.csv'", "confirmed"),
    ],
)
def test_verdict(tmp_path, model, claim, allowed):
    equations, value, start = model
    real = "real = ['x', 'y']" if model is FOCUS else ""
    # exp(-1) and exp(-2).
    (tmp_path / "table.csv").write_text("t,x\n0.33,0.3679\n0.67,0.1353\n")
    (tmp_path / "claims.toml").write_text(
        f"format = 1\n[paper]\ntitle = 'T'\n[model]\nparameters = ['a']\n{real}\n"
        f"[model.equations]\n{equations}\n"
        f"[scenario.s]\nvalues.a = {value}\ninitial = {{ {start} }}\nuntil = 20\n"
        f"[[claim]]\nid = 'c'\nscenario = 's'\n{claim}\n"
    )
    source = load(tmp_path / "claims.toml")
    assert judge(source, source.claims[0]).verdict in allowed.split()


CLOSED = """
[model]
parameters = ['b', 'g', 'N']
initial = ['S_0', 'I_0']
assume = ['S_0 + I_0 = N']
equations = { S = '-b S I/N + g I', I = 'b S I/N - g I' }
"""
RENEWED = """
[model]
parameters = ['b']
initial = ['S_0', 'I_0']
assume = ['S_0 + I_0 = 1']
equations = { S = '1 - b S I - S', I = 'b S I - I' }
"""
ALLEE = """
[model]
parameters = ['A']
initial = ['x_0']
assume = ['A < 1']
equations = { x = 'x (x/A - 1)(1 - x)' }
"""
# The final size solves S = 0.999 exp(-8 (1 - S)), so that S tends to 0.000336.
OUTBREAK = """
[model]
equations = { S = '-8 S I', I = '8 S I - I', R = 'I' }
[scenario.s]
initial = { S = 0.999, I = 0.001, R = 0 }
"""
ENDS = {"scenario": "s", "does": "converges"}


@pytest.mark.parametrize(
    ("model", "kind", "keys", "expected"),
    [
        (ALLEE, "global-stability", {"at": ["1"], "region": ["x_0 > A"]}, "confirmed"),
        (ALLEE, "global-stability", {"at": ["1"], "when": ["x_0 < A"]}, "refuted"),
        (ALLEE, "derivative", {"function": "x", "equals": "0", "when": ["x_0 = A/2"]}, "undecided"),
        (ALLEE, "derivative", {"function": "x", "equals": "x_0"}, "undecided"),
        (
            ALLEE,
            "global-stability",
            {"at": ["0"], "when": ["x_0 < c"], "undefined": ["c"]},
            "undecided",
        ),
        (RENEWED, "derivative", {"function": "I", "equals": "b (1 - I) I - I"}, "confirmed"),
        (RENEWED, "derivative", {"function": "I", "equals": "b (1 + I) I - I"}, "refuted"),
        (CLOSED, "global-stability", {"at": ["N", "0"], "when": ["b < g"]}, "confirmed"),
        (CLOSED, "derivative", {"function": "I", "equals": "b (N - I) I/N - g I"}, "confirmed"),
        (OUTBREAK, "behaviour", ENDS | {"when": ["t > 2"]}, "undecided"),
        (OUTBREAK, "behaviour", ENDS | {"to": ["0", "0", "1.00"]}, "confirmed"),
        (OUTBREAK, "behaviour", ENDS | {"to": ["0", "0", "0.99966"]}, "refuted"),
        (OUTBREAK, "behaviour", ENDS | {"to": ["0.00034", "0", "1 - 0.00034"]}, "confirmed"),
    ],
)
def test_starts_and_limits(model, kind, keys, expected):
    assert verdict(model, kind, **keys) == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("3,50 6,2 8,0", "confirmed"),
        ("3,50 6,2 8,2", "refuted"),
        ("1,370 3,50", "confirmed"),
        ("1,1000 4,50", "undecided"),
        ("6,2 8,0", "confirmed"),
        ("0.5,610 1,370 2,140 3,50 4,20 6,0", "confirmed"),
        ("0.5,610 1,370 2,140 3,70 4,20 6,0", "refuted"),
        ("0.12,884.26 0.35,707.51 0.81,443.53 1.44,237.64 2.27,103.00", "confirmed"),
    ],
)
def test_a_table_in_whole_individuals(tmp_path, rows, expected):
    # 1000 exp(-t) is 367.9, 49.79, 2.479 and 0.335 at t = 1, 3, 6 and 8.
    # The last table is for t = 0.123, 0.346, 0.813, 1.437 and 2.273.
    (tmp_path / "table.csv").write_text("\n".join(["t,x", *rows.split()]))
    model = "[model]\nequations = { x = '-x' }\n[scenario.s]\ninitial = { x = 1000 }"
    path = tmp_path / "paper.toml"
    path.write_text(file_text(model, {"kind": "curve", "scenario": "s", "data": "table.csv"}))
    source = load(path)
    assert judge(source, source.claims[0]).verdict == expected

"""One cause for many wrong numbers. Expected values are worked out by hand, as noted."""

import math

import pytest

from tests.claim_files import claim_file, file_text
from verify.auditing.common_cause import with_common_causes
from verify.auditing.running import run_audit
from verify.checks import judge
from verify.notation import plain
from verify.records import loads


class InProcess:
    """Stands in for the workers, and counts the tasks."""

    def __init__(self, source):
        self.source, self.tasks = source, 0

    def start(self, task, *arguments, at_most):
        self.tasks += 1
        return lambda: task(self.source, *arguments)


def causes(source):
    findings = [judge(source, claim) for claim in source.claims]
    explained = with_common_causes(source, findings, InProcess(source), 20)
    assert [f.verdict for f in explained] == [f.verdict for f in findings]
    return [f.common_cause and plain(f.common_cause) for f in explained]


def predation(predator="b x y - m y", extra="", **printed):
    values = {"r": 1.3, "K": 11, "a": 0.9, "b": 0.36, "m": 0.7} | printed
    return f"""
[model]
parameters = ['r', 'K', 'a', 'b', 'm']
equations = {{ x = 'r x (1 - x/K) - a x y', y = '{predator}' }}
[define]
R_0 = 'b K/m'
[scenario.s]
values = {{ {", ".join(f"{name} = {x}" for name, x in values.items())} }}
{extra}
"""


def claim(kind, scenario="s", **keys):
    return {"kind": kind, **({"scenario": scenario} if scenario else {}), **keys}


# x = m/b, y = (r/a)(1 - x/K); the trace is -r x/K = -0.22980 and the determinant a m y = 0.74914.
POINT = claim("equilibrium", point=["1.944", "1.189"])
ROOTS = claim("eigenvalues", at="c0", values=[r"-0.1149 \pm 0.8579 i"])
R0 = claim("relation", statement="R_0 = 5.657")
SIGN = "−m y where the equation for y prints +m y; they fit equally m = −0.7, not the printed 0.7"


def test_an_audit_folds_the_claims_into_the_first():
    stable = claim("stability", at=["K", "0"], is_="saddle")  # as printed, b K < m
    source = claim_file(predation(b=0.036), POINT, ROOTS, R0, stable)
    first, *others = (r.finding for r in run_audit(source, jobs=1, illustrate=False).results)
    assert plain(first.common_cause) == "All 5 values fit b = 0.36, not the printed 0.036."
    assert first.repair.description == first.common_cause
    assert not first.follows_from
    for other in others:
        assert other.verdict.is_discrepancy
        assert other.common_cause == first.common_cause
        assert (other.follows_from, other.repair) == (("c0",), None)


@pytest.mark.parametrize(
    ("model", "wording"),
    [
        (predation(b=0.29), "b = 0.36, not the printed 0.29"),
        (predation(r=0.9, a=1.3), "r = 1.3 and a = 0.9, the printed values exchanged"),
        (predation("b x y + m y"), SIGN),
        (predation("b x y - m x"), "m y where the equation for y prints m x"),
    ],
)
def test_the_change_is_named(model, wording):
    assert causes(claim_file(model, POINT, ROOTS))[0] == f"All 4 values fit {wording}."


def test_a_number_that_was_right_must_stay_right():
    as_printed = claim("relation", statement="R_0 = 4.557")  # 0.29 · 11/0.7
    assert not any(causes(claim_file(predation(b=0.29), POINT, ROOTS, as_printed)))


def test_a_near_miss_in_one_number_leaves_no_cause():
    near = claim("relation", statement="R_0 = 5.661")
    assert not any(causes(claim_file(predation(b=0.29), POINT, ROOTS, near)))


def test_numbers_that_determine_each_other_count_once():
    # Whatever slip gave R₀ = 5.123, its reciprocal and its square would follow it.
    statements = ("R_0 = 5.123", "1/R_0 = 0.1952", "R_0^2 = 26.25", "R_0 = 5.12")
    claims = [claim("relation", statement=x) for x in statements]
    assert not any(causes(claim_file(predation(), *claims)))


def test_too_few_digits_are_chance():
    claims = [claim("relation", statement=x) for x in ("R_0 = 5.3", "m/b = 2.1")]  # b = 0.337
    assert not any(causes(claim_file(predation(), *claims)))


def test_changes_that_fit_equally_are_all_named():
    model = """
[model]
parameters = ['b', 'c', 'm', 'g']
equations = { x = 'b c x (1 - x) - m x - g x' }
[scenario.s]
values = { b = 0.05, c = 3.4, m = 0.31, g = 0.4 }
"""
    # With b c = 1.7: x = 1 - 0.71/1.7, and the root is 0.71 - 1.7.
    point = claim("equilibrium", point=["0.58235"])
    roots = claim("eigenvalues", at="c0", values=["-0.9900"])
    assert causes(claim_file(model, point, roots))[0] == (
        "Both values fit b = 0.5, not the printed 0.05; "
        "they fit equally c = 34, not the printed 3.4."
    )


def test_another_start(tmp_path):
    model = """
[model]
parameters = ['r', 'K']
equations = { x = 'r x (1 - x/K)' }
[scenario.s]
values = { r = 0.5, K = 80 }
initial = { x = 2 }
until = 10
"""
    rows = (f"{t},{80 / (1 + (80 / 3.5 - 1) * math.exp(-t / 2)):.2f}" for t in (1, 3, 5, 9))
    (tmp_path / "x.csv").write_text("t,x\n" + "\n".join(rows))
    source = loads(file_text(model, claim("curve", data="x.csv")), tmp_path / "claims.toml")
    assert causes(source) == ["All 4 values fit the start x = 3.5, not the printed 2."]


def test_scenarios_that_share_a_wrong_value_are_taken_together():
    others = "".join(
        f"[scenario.m{k}]\nvalues = {{ r = 1.3, K = 11, a = 0.9, b = 0.29, m = {m} }}\n"
        for k, m in enumerate((0.41, 0.93))
    )
    claims = [
        claim("equilibrium", f"m{k}", point=point)
        for k, point in enumerate((["1.139", "1.295"], ["2.583", "1.105"]))
    ]
    found = causes(claim_file(predation(b=0.29, extra=others), R0, *claims))
    assert found == ["All 5 values fit b = 0.36, not the printed 0.29."] * 3


CROWDED = """
[model]
parameters = ['r', 'a', 'b', 'c']
equations = { y = 'r y - a y z', z = 'b y z - c y z - z' }
[scenario.s]
values = { r = 1.3, a = 0.7, b = 0.6, c = 0.23 }
"""
# With c z² in place of c y z: z = r/a, and y = (1 + c z)/b.
OF_THE_SQUARE = (
    claim("jacobian", None, matrix=[["r - a z", "-a y"], ["b z", "b y - 2 c z - 1"]]),
    claim("equilibrium", point=["2.379", "1.857"]),
)


def test_a_jacobian_and_numbers_show_an_edit_of_the_model():
    sentence = "The Jacobian and both values fit c z² where the equation for z prints c y z."
    assert causes(claim_file(CROWDED, *OF_THE_SQUARE)) == [sentence] * 2


def test_formulas_alone_show_it_if_there_are_two():
    point = claim("equilibrium", None, point=["(1 + c r/a)/b", "r/a"])
    assert "c z²" in causes(claim_file(CROWDED, OF_THE_SQUARE[0], point))[0]
    assert not any(causes(claim_file(CROWDED, OF_THE_SQUARE[0])))


def test_an_edit_may_not_break_a_claim_that_holds():
    holds = claim("derivative", None, function="z", equals="(b - c) y z - z")
    assert not any(causes(claim_file(CROWDED, *OF_THE_SQUARE, holds)))


def test_a_number_that_is_typed_into_the_model():
    model = "[model]\nequations = { x = '1.3 x (1 - x/11) - 0.9 x y', y = '0.29 x y - 0.7 y' }"
    claims = ({k: x for k, x in each.items() if k != "scenario"} for each in (POINT, ROOTS))
    sentence = "All 4 values fit 0.36 in the equation for y, not the printed 0.29."
    assert causes(claim_file(model, *claims))[0] == sentence


@pytest.mark.parametrize("value", ["5.657", "4.1"])
def test_nothing_is_sought_unless_numbers_fail_together(value):
    source = claim_file(predation(), POINT, ROOTS, claim("relation", statement=f"R_0 = {value}"))
    workers = InProcess(source)
    with_common_causes(source, [judge(source, each) for each in source.claims], workers, 20)
    assert workers.tasks == 0

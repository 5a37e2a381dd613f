"""Symbols left open in a solution, a trajectory or a bound: a suitable value is meant."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.checks.evidence import undecided
from verify.checks.flows import Flow
from verify.checks.setting import Setting
from verify.dynamics.uniqueness import may_rest_or_rise
from verify.findings import Finding, Verdict
from verify.notation import TIME, Math, join, say


def open_constants(setting: Setting, exprs: Sequence[sp.Basic]) -> list[sp.Symbol]:
    """Those listed as undefined for which `when` gives no range. A bare C > 0 is none."""
    return [
        name
        for name in setting.claim.undefined
        if any(setting.valued(x).has(name) for x in exprs)
        and not any(c.has(name) and not _is_sign(c) for c in algebra.conjuncts(setting.when))
    ]


def _is_sign(condition: sp.Basic) -> bool:
    is_order = isinstance(condition, sp.Lt | sp.Gt | sp.Le | sp.Ge)
    return (
        is_order
        and all(side.is_Symbol or side == 0 for side in condition.args)
        and 0 in condition.args
    )


def unless_open(setting: Setting, finding: Finding, exprs: Sequence[sp.Basic]) -> Finding:
    """A failure for one value of an open constant does not show that no value works."""
    names = open_constants(setting, exprs)
    if finding.verdict is not Verdict.REFUTED or not names:
        return finding
    template = (
        "The claim fails for some values of {}, which the paper leaves open. If any value is "
        "meant, give its range under when."
    )
    return undecided(say(template, join([Math.of(x) for x in names], last=" and ")))


def judged_from_start(
    flow: Flow, differences: Sequence[sp.Expr], judge: Callable[[Flow], Finding]
) -> Finding:
    """With the constants of integration that make the differences vanish at t = 0."""
    setting = flow.setting
    names = [x for x in open_constants(setting, differences) if not sp.Tuple(*flow.start).has(x)]
    fitted, is_forced = _fitted(flow, differences, names) if names else ({}, True)
    if fitted:
        flow = Flow(replace(setting, definitions={**setting.definitions, **fitted}), flow.start)
    finding = judge(flow)
    if finding.verdict is not Verdict.REFUTED:
        return finding
    start = [setting.resolved(x) for x in flow.start]
    if not flow.is_linear and (x := may_rest_or_rise(flow.names, flow.system.rates, start)):
        return undecided(say("More than one solution starts from {}.", Math.equation(x, 0)))
    return finding if is_forced else unless_open(setting, finding, differences)


def _fitted(
    flow: Flow, differences: Sequence[sp.Expr], names: list[sp.Symbol]
) -> tuple[dict[sp.Symbol, sp.Expr], bool]:
    """Values for the constants, and whether linear equations leave them no other."""
    start = dict(zip(flow.names, flow.start, strict=True)) | {TIME: sp.S.Zero}
    tops = [sp.numer(sp.together(x.xreplace(start))) for x in differences if x.has(*names)]
    try:
        found = sp.solve(tops, names, dict=True, simplify=False)
    except NotImplementedError:
        return {}, False
    if not found:
        return {}, False
    is_linear = all(not top.diff(x).has(*names) for top in tops for x in names)
    return found[0], is_linear and len(found[0]) == len(names)

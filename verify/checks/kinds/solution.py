"""A closed-form solution.

A component of a linear system is fixed by one equation p(d/dt) u = 0 and its first derivatives at
t = 0, so each can be judged without the others, and without a formula for the true solution.
That holds for a formula without corners or branch points: see `dynamics/all_times.py`.
"""

from dataclasses import replace
from functools import partial

import sympy as sp

from verify import algebra
from verify.algebra import Empty, Point, Sign, compare, derivative
from verify.checks.evidence import (
    confirmed,
    expecting,
    how,
    not_settled,
    refuted,
    summed_up,
    undecided,
    value_of,
    worst,
)
from verify.checks.flows import Flow, at_start, replayed_derivative
from verify.checks.later_times import parting_later
from verify.checks.matching import match
from verify.checks.numbers.in_claim import numbers_in
from verify.checks.open_constants import judged_from_start
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.dynamics.all_times import branch_points, is_unbroken
from verify.dynamics.regularity import driving
from verify.dynamics.spectrum import Monic, evaluated
from verify.findings import Finding, Verdict, certificate
from verify.notation import TIME, Formula, Math, Prose, say
from verify.records import SolutionClaim

_MOST_DERIVATIVES = 5


@rule(feasible=False, local=False, conclusion=False)
def judge(claim: SolutionClaim, setting: Setting) -> Finding:
    flow = _flow(claim, setting)
    finding = judged_from_start(
        flow,
        [name - setting.expand(printed) for name, printed in claim.solution.items()],
        lambda fitted: worst(_judged(fitted, *entry) for entry in claim.solution.items()),
    )
    system = "linearised system" if flow.is_linear else "system"
    if finding.verdict is Verdict.CONFIRMED:
        return summed_up(finding, say("It solves the {} and has the stated initial value.", system))
    return replace(finding, computed=flow.written([flow.index(name) for name in claim.solution]))


def _flow(claim: SolutionClaim, setting: Setting) -> Flow:
    """Where no initial values are named, a solution may start wherever it likes."""
    names = (setting.model.perturbations if setting.site else ()) or setting.model.variables
    if (
        setting.model.initial
        or (setting.start and not setting.site)
        or set(names) - claim.solution.keys()
    ):
        return Flow.of(setting)
    return Flow(setting, tuple(at_start(setting.expand(claim.solution[name]), 0) for name in names))


def _judged(flow: Flow, name: sp.Symbol, printed: Formula) -> Finding:
    finding = _component(flow, name, printed)
    true = flow.closed_form(flow.index(name)) if finding.verdict is Verdict.REFUTED else None
    return finding if true is None else expecting(flow.setting, finding, printed, true)


def _component(flow: Flow, name: sp.Symbol, printed: Formula) -> Finding:
    setting, index = flow.setting, flow.index(name)
    formula = setting.expand(printed)
    if formula.has(*flow.names):
        return undecided(say("The formula for {} is in terms of other components.", name))
    true = None if flow.is_linear else flow.closed_form(index)
    factors = flow.governing(index) if true is None else []
    order = sum(map(len, factors))
    residual = _without_modes(setting, formula, factors)
    for monic in factors:
        terms = [residual]
        for _ in monic:
            terms.append(derivative(terms[-1], TIME))
        residual = terms[-1] + sp.Add(*(a * x for a, x in zip(monic, terms[-2::-1], strict=True)))
    if factors:
        answer = setting.nonzero_point(residual)
        if isinstance(answer, Empty) and branch_points([setting.resolved(formula)], flow.domain):
            answer = algebra.Unknown()
    else:
        answer = algebra.Unknown() if true is None else setting.nonzero_point(formula - true)
    for k in range(order if isinstance(answer, Empty) else max(order + 2, _MOST_DERIVATIVES)):
        finding = _at_start(flow, name, printed, k)
        if finding is not None:
            return finding
    if isinstance(answer, Empty):
        return confirmed(setting, (), steps=how(setting, answer))
    if isinstance(answer, Point) and flow.is_linear:
        return _later(flow, name, formula, answer.values)
    message = say("The formula for {} has the right start, but is wrong at later times.", name)
    return (
        _wrong_slope(flow, name, message)
        or parting_later(flow, name, formula, message)
        or not_settled(say("The formula for {}", name))
    )


def _wrong_slope(flow: Flow, name: sp.Symbol, message: Prose) -> Finding | None:
    """An exact witness: a time at which the printed formulas do not satisfy the equation.

    They and the field along them are continuous, so a solution that followed them would last.
    """
    setting, claim = flow.setting, flow.setting.claim
    assert isinstance(claim, SolutionClaim)
    needed = driving(flow.system, name)
    printed = {x: formula for x, formula in claim.solution.items() if x in needed}
    formulas = {x: setting.expand(formula) for x, formula in printed.items()}
    rates = flow.rates_along(formulas)
    if flow.is_linear or rates is None or any(numbers_in(setting, f) for f in printed.values()):
        return None
    exprs = [setting.resolved(x) for x in (*formulas.values(), *rates.values())]
    if any(x.has(*flow.names) for x in exprs) or not is_unbroken(exprs, flow.domain):
        return None
    slope = derivative(formulas[name], TIME)
    fails = [compare(slope, Sign.NONZERO, rates[name])]
    if flow.until is not None:
        fails.append(compare(TIME, Sign.NONPOSITIVE, flow.until))
    answer = setting.search(algebra.all_of(fails), algebra.Effort.SEARCH)
    if not isinstance(answer, Point):
        return None
    values = setting.witness(answer.values, TIME, *formulas.values())
    step = say(
        "At {} its slope is {}, but the equation gives {}.",
        Math.equation(TIME, value_of(setting, TIME, values)),
        *(value_of(setting, x, values) for x in (slope, rates[name])),
    )
    values |= {x: algebra.value_at(formula, values) for x, formula in formulas.items()}
    facts = [compare(x, Sign.ZERO, formula) for x, formula in formulas.items()]
    facts += [compare(replayed_derivative(formulas[name], 1), Sign.NONZERO, certificate.rate(name))]
    return refuted(setting, message, values, facts, steps=[step])


def _without_modes(setting: Setting, formula: sp.Expr, factors: list[Monic]) -> sp.Expr:
    """Less the terms c e^(zt) in which z is a root: p(d/dt) takes them to zero, whatever c is."""

    def is_mode(term: sp.Expr) -> bool:
        growth = term.as_independent(TIME, as_Add=False)[1]
        if growth != 1 and not isinstance(growth, sp.exp):
            return False
        root = derivative(growth.args[0], TIME) if growth != 1 else sp.Integer(0)
        return not root.has(TIME) and any(setting.vanishes(evaluated(f, root)) for f in factors)

    return sp.Add(*(term for term in sp.Add.make_args(formula) if not is_mode(term)))


def _subject(name: sp.Symbol, order: int) -> Prose:
    what = (
        ("The value", "The slope", "The second derivative")[order]
        if order < 3
        else f"Derivative {order}"
    )
    return say("{} of {} at {}", what, name, Math.equation(TIME, 0))


def _at_start(flow: Flow, name: sp.Symbol, printed: Formula, order: int) -> Finding | None:
    """A finding unless this derivative at t = 0 is exactly right."""
    setting, index = flow.setting, flow.index(name)
    view = partial(at_start, order=order)
    true = flow.derivative(index, order)
    if isinstance(setting.nonzero_point(view(setting.expand(printed)) - true), Empty):
        return None
    finding = match(setting, printed, true, _subject(name, order), view=view)
    if finding.certificate is None:
        is_rounded = finding.verdict is not Verdict.UNDECIDED
        return (
            undecided(say("The formula is not exact, but its decimals may be rounded."))
            if is_rounded
            else finding
        )
    values = flow.anchored(finding.certificate.values)
    fact = compare(
        replayed_derivative(setting.expand(printed), order),
        Sign.NONZERO,
        flow.replayed(index, order),
    )
    system = "linearised system" if flow.is_linear else "system"
    fault = (
        say("does not solve the {}", system)
        if order
        else say("does not start at {}", flow.start[index])
    )
    message = say("The formula for {} {}.", name, fault)
    return refuted(setting, message, values, [fact], steps=finding.steps[-1:])


def _later(flow: Flow, name: sp.Symbol, formula: sp.Expr, found: algebra.Values) -> Finding:
    values = {**found, TIME: found.get(TIME) or sp.Integer(1)}
    fact = compare(formula, Sign.NONZERO, certificate.linear_state(flow.index(name), TIME))
    step = say("The printed formula then gives {}.", value_of(flow.setting, formula, values))
    message = say("The formula for {} does not solve the linearised system.", name)
    return refuted(flow.setting, message, values, [fact], steps=[step], start=flow.start)

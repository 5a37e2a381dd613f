"""An equation or inequality along solutions. It is refuted at t = 0, or else at a later time."""

from dataclasses import replace
from functools import partial
from itertools import pairwise, product

import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import Empty, Point, Sign, compare, derivative, substitute
from verify.checks.evidence import (
    confirmed,
    contrast,
    expecting,
    how,
    not_settled,
    refuted,
    undecided,
    worst,
)
from verify.checks.flows import Flow, at_start, replayed_derivative
from verify.checks.later_times import parting_later
from verify.checks.linear_pictures import (
    has_jacobian,
    linear_run,
    natural_span,
    numeric_jacobian,
    telling_values,
)
from verify.checks.matching import match
from verify.checks.numbers.in_claim import numbers_in, opened
from verify.checks.open_constants import judged_from_start
from verify.checks.rounding import rational
from verify.checks.rule import NotProvedError, rule
from verify.checks.setting import Setting
from verify.dynamics.all_times import is_unbroken
from verify.findings import Basis, Finding, PhasePlot, Series, Verdict
from verify.notation import TIME, Formula, Math, say
from verify.records import TrajectoryClaim

_MOST_DERIVATIVES = 4
_MOST_ROUNDED = 6
_ORDERS = ("values", "slopes", "second derivatives", "third derivatives", "fourth derivatives")


@rule(feasible=False, local=False, conclusion=False)
def judge(claim: TrajectoryClaim, setting: Setting) -> Finding:
    relations = algebra.conjuncts([setting.expand(claim.equation)])
    if not claim.equation.sides or not all(c.is_Relational for c in relations):
        return undecided(say("A trajectory can be judged only if it is an equation or inequality."))
    flow = Flow.of(setting) if setting.model.initial or setting.start else _from_anywhere(setting)
    if not all(isinstance(c, sp.Eq) for c in relations):
        return worst(_bound(flow, relation) for relation in relations)
    links = list(pairwise(claim.equation.sides))
    finding = judged_from_start(
        flow,
        [setting.expand(left) - setting.expand(right) for left, right in links],
        lambda fitted: worst(_link(fitted, *link) for link in links),
    )
    used = [k for k, name in enumerate(flow.names) if setting.expand(claim.equation).has(name)]
    if finding.verdict is Verdict.REFUTED:
        forms = {flow.names[k]: flow.closed_form(k) for k in used}
        if None not in forms.values():
            finding = expecting(setting, finding, claim.equation, along=forms)
        finding = replace(finding, computed=flow.written(used) if used else None)
    if setting.illustrated and flow.is_linear and len(used) == 2:
        return replace(finding, pictures=_phase_plot(flow, used, finding))
    return finding


def _from_anywhere(setting: Setting) -> Flow:
    start = tuple(
        sp.Symbol(f"{x.name.partition('_')[0]}_0{k + 1}", real=True)
        for k, x in enumerate(setting.model.variables)
    )
    return Flow(
        replace(setting, signs={**setting.signs, **dict.fromkeys(start, Sign.POSITIVE)}), start
    )


def _bound(flow: Flow, relation: sp.Basic) -> Finding:
    """An inequality: true at the start, and then kept by the flow or plain from a closed form."""
    setting = flow.setting
    gap, sign = algebra.atom_of(relation)
    start = dict(zip(flow.names, flow.start, strict=True)) | {TIME: sp.Integer(0)}
    at_first = substitute(relation, start)
    is_timed = any(c.has(TIME) for c in setting.when)
    # The point shows that the inequality does not hold merely for lack of values.
    holds_at_first = isinstance(setting.counterexample(at_first), Empty) and isinstance(
        setting.search(at_first), Point
    )
    if holds_at_first or is_timed:
        forms = {x: flow.closed_form(k) for k, x in enumerate(flow.names) if gap.has(x)}
        along = None if None in forms.values() else substitute(gap, forms)
        if (holds_at_first and not is_timed and flow.orbit.stays(setting.resolved(gap), sign)) or (
            along is not None
            and not along.has(sp.I)
            and is_unbroken([setting.resolved(along)], flow.domain)
            and isinstance(setting.counterexample(compare(along, sign)), Empty)
        ):
            return confirmed(setting, say("The inequality holds along solutions."))
    # A rounded number, or a constant that the paper leaves open, may be what makes it fail.
    is_rounded = any(numbers_in(setting, f) for f in setting.claim.formulas()) or (
        setting.scenario is not None and any(x.is_number and x != 0 for x in relation.args)
    )
    finding = None
    if not (is_rounded or gap.has(*setting.claim.undefined)):
        # Equality at the start refutes nothing: x < x0 is said of t > 0.
        weak = compare(relation.lhs, sign | Sign.ZERO, relation.rhs)
        first = None if is_timed else setting.counterexample(substitute(weak, start))
        if isinstance(first, Point):
            message = say("The inequality can fail at {}.", Math.equation(TIME, 0))
            values = setting.witness(flow.anchored(first.values), gap)
            return refuted(setting, message, values, [algebra.negation(weak)])
        message = say("The inequality does not hold at all times.")
        finding = parting_later(flow, relation.lhs, relation.rhs, message, sign)
    return finding or not_settled("That the inequality holds along solutions")


def _link(flow: Flow, left: Formula, right: Formula) -> Finding:
    setting = flow.setting
    sides = [setting.expand(left), setting.expand(right)]
    start = dict(zip(flow.names, flow.start, strict=True)) | {TIME: sp.Integer(0)}
    # An undefined symbol alone on one side is a constant of integration, even if it has a range.
    for k, side in enumerate(sides):
        if side in setting.claim.undefined and not sides[1 - k].has(side):
            sides[k] = substitute(sides[1 - k], start)
    difference = sides[0] - sides[1]
    may_hold = not _is_seen_nonzero(flow, difference)
    if may_hold and _holds(flow, *sides):
        proof = Empty(frozenset({"identity"}))
        return confirmed(
            setting, say("The equation holds along solutions."), steps=how(setting, proof)
        )
    if setting.proof_only:
        raise NotProvedError
    for order in range(_MOST_DERIVATIVES + 1):
        series = [substitute(side, flow.taylor(order)) for side in sides]
        answer = setting.nonzero_point(at_start(series[0] - series[1], order))
        if isinstance(answer, Point):
            if _may_be_rounding(flow, order, (left, right), series, answer.values):
                if _holds_as_rounded(flow, (left, right), order):
                    message = say("The equation holds along solutions, to the digits given.")
                    return Finding(Verdict.CONFIRMED, message, Basis.NUMERIC)
                return undecided(say("The equation is not exact, but its numbers may be rounded."))
            return _parting(flow, sides, series, order, answer.values)
    message = say("The equation holds at the start, but fails at later times.")
    return parting_later(flow, sides[0], sides[1], message) or not_settled(
        "That the equation holds along solutions"
    )


def _holds(flow: Flow, left: sp.Expr, right: sp.Expr) -> bool:
    if any(c.has(TIME) for c in flow.setting.when):  # then t = 0 may not be meant
        forms = {x: flow.closed_form(k) for k, x in enumerate(flow.names) if (left - right).has(x)}
        if None not in forms.values() and flow.setting.vanishes(substitute(left - right, forms)):
            return True
    first = at_start(substitute(left - right, flow.taylor(0)), 0)
    return flow.setting.vanishes(first) and _persists(flow, left, right)


def _holds_as_rounded(flow: Flow, printed: tuple[Formula, Formula], order: int) -> bool:
    """Whether it is exact once one number is given the value that this derivative asks for."""
    setting = flow.setting
    (left, first), (right, second) = (
        opened(setting, side, stem=stem) for side, stem in zip(printed, "lr", strict=True)
    )
    numbers, unknown = first | second, sp.Symbol("#exact", real=True)
    for meant in dict.fromkeys(numbers.values()):
        reading = {name: unknown if x == meant else x.printed for name, x in numbers.items()}
        sides = [substitute(side, reading) for side in (left, right)]
        gap = setting.resolved(at_start(substitute(sides[0] - sides[1], flow.taylor(order)), order))
        slope = derivative(top := sp.numer(sp.together(gap)), unknown)
        if slope == 0 or slope.has(unknown):
            continue
        value = algebra.cancel(-substitute(top, {unknown: sp.S.Zero}) / slope)
        is_reading = value.is_number and value.is_real and rational(value) in meant
        if is_reading and _holds(flow, *(substitute(side, {unknown: value}) for side in sides)):
            return True
    return False


def _is_seen_nonzero(flow: Flow, difference: sp.Expr) -> bool:
    """One value on one solution, which spares a long attempt to prove what is false."""
    setting = flow.setting
    forms = {name: flow.closed_form(k) for k, name in enumerate(flow.names) if difference.has(name)}
    if not flow.is_linear or None in forms.values() or (found := telling_values(setting)) is None:
        return False
    values = setting.witness(found, difference, *forms.values()) | {TIME: sp.Rational(1, 64)}
    state = {name: algebra.numeric(setting.resolved(form), values) for name, form in forms.items()}
    if None in state.values():
        return False
    values |= {name: algebra.as_float(number) for name, number in state.items()}
    return algebra.is_nonzero_at(setting.resolved(difference), values)


def _persists(flow: Flow, left: sp.Expr, right: sp.Expr) -> bool:
    """Whether two sides that are equal at t = 0 stay so."""
    setting, difference = flow.setting, left - right
    forms = {name: flow.closed_form(k) for k, name in enumerate(flow.names) if difference.has(name)}
    if None not in forms.values() and setting.vanishes(substitute(difference, forms)):
        return True
    a, b = (flow.system.rate_of(side) + derivative(side, TIME) for side in (left, right))
    # Their difference is constant. For that the field need not be smooth, but the sides must.
    resolved = [setting.resolved(side) for side in (left, right)]
    if setting.vanishes(a - b):
        return flow.orbit.is_smooth(*resolved) or flow.orbit.is_meromorphic(*resolved)
    # The other arguments are local, and the identity theorem has to carry them to later times.
    if not flow.orbit.is_meromorphic(*resolved):
        return False
    # Their quotient is constant, and is not 0/0 at the start.
    first = substitute(left, dict(zip(flow.names, flow.start, strict=True)) | {TIME: sp.S.Zero})
    if setting.vanishes(a * right - b * left) and isinstance(setting.nonzero_point(first), Point):
        return True
    # Or the equation gives one component in terms of the rest, and the flow is tangent to that.
    for name in flow.names:
        parts = algebra.powers_of(difference, name)
        if parts and len(parts) == 2 and not parts[0].has(*flow.names, TIME):
            return setting.vanishes(substitute(a - b, {name: -parts[1] / parts[0]}))
    return False


def _may_be_rounding(
    flow: Flow,
    order: int,
    printed: tuple[Formula, Formula],
    series: list[sp.Expr],
    found: algebra.Values,
) -> bool:
    def view(expr: sp.Expr) -> sp.Expr:
        return at_start(substitute(expr, flow.taylor(order)), order)

    setting = flow.setting
    (left, first), (right, second) = (
        opened(setting, side, stem=stem) for side, stem in zip(printed, "lr", strict=True)
    )
    if len(numbers := first | second) > _MOST_ROUNDED:
        return True
    if first and second:  # both sides are read anew at once
        gap, values = view(left - right), setting.witness(found, *series)
        signs = {
            algebra.sign_at(setting.resolved(gap), values | dict(zip(numbers, ends, strict=True)))
            for ends in product(*(number.ends for number in numbers.values()))
        }
        if signs not in ({Sign.POSITIVE}, {Sign.NEGATIVE}):
            return True
    return any(
        match(flow.setting, side, at_start(other, order), (), view=view).verdict
        is not Verdict.REFUTED
        for side, other in zip(printed, series[::-1], strict=True)
        if numbers_in(setting, side)
    )


def _parting(
    flow: Flow, sides: list[sp.Expr], series: list[sp.Expr], order: int, found: algebra.Values
) -> Finding:
    setting = flow.setting
    values = setting.witness(flow.anchored(found), *series)
    slopes = [
        compare(flow.derivative(i, k), Sign.ZERO, flow.replayed(i, k))
        for i, name in enumerate(flow.names)
        for k in range(1, order + 1)
        if any(side.has(name) for side in sides)
    ]
    left, right = map(partial(replayed_derivative, order=order), series)
    numbers = contrast(
        *(algebra.value_at(setting.resolved(at_start(x, order)), values) for x in series)
    )
    step = say(
        "Along the solution, the {} of the two sides at {} are then {} and {}.",
        _ORDERS[order],
        Math.equation(TIME, 0),
        *numbers,
    )
    message = say("The equation does not hold along solutions.")
    return refuted(
        setting, message, values, [*slopes, compare(left, Sign.NONZERO, right)], steps=[step]
    )


def _phase_plot(flow: Flow, used: list[int], finding: Finding) -> tuple[PhasePlot, ...]:
    setting = flow.setting
    found = finding.witness or telling_values(setting)
    if found is None:
        return ()
    witness = setting.witness(found, *flow.start)
    if not has_jacobian(setting, witness):
        return ()
    matrix = numeric_jacobian(setting, witness)
    start = [float(algebra.value_at(x, witness)) for x in flow.start]
    _, rows = linear_run(matrix, start, natural_span(matrix) / 2)
    if not all(np.ptp(rows[k]) > 1e-6 * np.abs(rows[k]).max() for k in used):
        return ()  # A line along an axis shows nothing.
    across, up = (Series(Math.of(flow.names[k]), tuple(rows[k].tolist())) for k in used)
    values = "the counterexample" if finding.witness else "sample values"
    return (PhasePlot(say("The true trajectory at {}, from the dot.", values), across, up),)

"""Refutes a relation that is right near t = 0, by following a solution to later times."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import Effort, Sign, Values, compare, substitute
from verify.checks.evidence import readable, refuted
from verify.checks.flows import Flow
from verify.checks.rule import NotProvedError
from verify.dynamics.regularity import for_continuity
from verify.findings import Basis, Finding, certificate
from verify.notation import TIME, Math, Prose, say

_SETS_OF_VALUES = 4
_MOST_STEPS = 3000
# From 0.01 to 10^5. The ratio is small, since a formula may be wrong only in every other half turn.
_TIMES = tuple(sp.Rational(f"{0.01 * 1.3**k:.2g}") for k in range(62))
_TOLERANCE = 1e-10
# Relative to the largest values so far. It is far above the error, even under a square root.
_CLEAR_GAP = 1e-2
# Relative to the start: a variable under a root that is smaller than this has run out.
_EMPTY = sp.Rational(1, 10**8)


def parting_later(
    flow: Flow, left: sp.Expr, right: sp.Expr, message: Prose, claimed: Sign = Sign.ZERO
) -> Finding | None:
    """A time at which left - right, in the state and time, clearly lacks the sign claimed."""
    setting = flow.setting
    if setting.proof_only:
        raise NotProvedError
    sides = [setting.resolved(left), setting.resolved(right)]
    for values in _sets_of_values(flow, *sides):
        size = 0.0
        for time, state in _states(flow, values):
            if flow.until is not None and time > flow.until:
                break
            now = {**values, TIME: time}
            timed = (setting.resolved(c) for c in setting.when if c.has(TIME))
            if not all(algebra.holds_at(c, {**now, **state}) for c in timed):
                continue
            numbers = [algebra.numeric(side, {**now, **state}) for side in sides]
            if any(number is None or number.imag for number in numbers):
                break
            a, b = (float(number.real) for number in numbers)
            size = max(size, abs(a), abs(b))
            if abs(a - b) <= _CLEAR_GAP * max(size, *(abs(float(x)) for x in state.values())):
                continue
            if Sign.of(a - b) in claimed:
                continue
            step = say(
                "At {} the two sides are {} and {} along the solution.",
                Math.equation(TIME, readable(time)),
                *(algebra.as_float(number) for number in numbers),
            )
            exact = _out_of_range(flow, left, right, now) if claimed is Sign.ZERO else []
            facts = exact or _apart(flow, left - right, state, a - b)
            finding = refuted(setting, message, now, facts, steps=[step], start=flow.start)
            return replace(finding, basis=Basis.NUMERIC)
    return None


def _sets_of_values(flow: Flow, *exprs: sp.Expr) -> Iterator[Values]:
    setting = flow.setting
    needed = [*exprs, *flow.system.rates, *map(setting.resolved, flow.start)]
    names = [s for s in algebra.symbols_in(*needed) if s not in (*flow.names, TIME)]
    found = [setting.example() or {}]
    if not (setting.site and setting.site.approximate):
        found += islice(algebra.points(flow.domain, names, quick=True), _SETS_OF_VALUES)
    return (setting.witness(values, *names) for values in found)


def _states(flow: Flow, values: Values) -> Iterator[tuple[sp.Expr, Values]]:
    """The solution at each of the times that it reaches. A tank that has run out stays empty."""
    from scipy.integrate import LSODA

    system = flow.system.with_values(values)
    start = [algebra.numeric(flow.setting.resolved(x), values) for x in flow.start]
    if any(x is None or x.imag for x in start) or any(f.has(sp.I, sp.zoo) for f in system.rates):
        return
    first = np.array([float(x.real) for x in start])
    rooted = {
        need.expr for need in for_continuity(system.rates, flow.names) if Sign.ZERO in need.sign
    }
    floors = np.array([0 if x in rooted else -np.inf for x in flow.names])
    field = sp.lambdify(flow.names, [rate.evalf() for rate in system.rates], "numpy")
    scale = np.abs(first).max() or 1.0
    solver = LSODA(
        lambda _, y: field(*np.maximum(y, floors)),
        0,
        first,
        float(_TIMES[-1]),
        rtol=_TOLERANCE,
        atol=_TOLERANCE * scale / 100,
    )
    times, empty = list(_TIMES), float(_EMPTY) * scale
    for _ in range(_MOST_STEPS):
        with np.errstate(all="ignore"):
            solver.step()
        if (
            solver.status == "failed"
            or not (np.isfinite(solver.y) & (solver.y > floors - empty)).all()
        ):
            return
        while times and times[0] <= solver.t:
            state = solver.dense_output()(float(times[0]))
            state = np.where(state < floors + empty, 0, state)
            yield times.pop(0), dict(zip(flow.names, map(sp.Rational, state), strict=True))
        if not times:
            return


def _out_of_range(flow: Flow, left: sp.Expr, right: sp.Expr, values: Values) -> list[sp.Basic]:
    """An exact fact, if one side is known to be negative and the other can never be."""
    anywhere = flow.domain.with_signs(flow.names, Sign.ANY)
    for known, other in ((left, right), (right, left)):
        negative = compare(known, Sign.NEGATIVE)
        if (
            not known.has(*flow.names)
            and algebra.holds_at(negative, flow.setting.witness(values, known))
            and algebra.proves(compare(other, Sign.NONNEGATIVE), anywhere, Effort.GLANCE)
        ):
            return [negative]
    return []


def _apart(flow: Flow, difference: sp.Expr, state: Values, gap: float) -> list[sp.Basic]:
    quantity = certificate.linear_state if flow.is_linear else certificate.state
    replayed = {x: quantity(k, TIME) for k, x in enumerate(flow.names) if difference.has(x)}
    # A root has no value on a ball around zero, so that a variable has run out is stated apart.
    empty = {x: sp.S.Zero for x in replayed if state[x] == 0}
    facts = [compare(sp.Abs(replayed[x]), Sign.NEGATIVE, _EMPTY) for x in empty]
    half = sp.Rational(f"{gap / 2:.2g}")
    return [*facts, compare(substitute(difference, replayed | empty), Sign.of(gap), half)]

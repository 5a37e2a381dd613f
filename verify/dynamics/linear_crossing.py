"""When one component of u' = J u first falls below another, for a matrix and a start in numbers.

Time is scanned on every scale, from far below the fastest mode to far beyond the slowest, in steps
that grow with it. The arithmetic has many digits and cannot overflow.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp
from flint import arb_mat

from verify.dynamics.runs.balls import constant, precision

_BITS = 256
# Entries may be known to 50 digits only, so a gap this small beside the components is no gap.
_NO_GAP = 1e-35
_STEPS_TO_DOUBLE_THE_TIME = 32
_MOST_STEPS = 20_000
# In radians: a step never spans more of an oscillation that has yet to die out.
_LONGEST_ARC = 0.2
# Beyond so many powers of e, one mode has outgrown another whatever their coefficients.
_OUTGROWN = 300
_BISECTIONS = 100


@dataclass(frozen=True)
class Overtaking:
    time: sp.Rational
    behind_until: sp.Rational
    """A later time up to which the leader stays behind."""


def first_overtaking(
    matrix: Sequence[Sequence[sp.Expr]], start: Sequence[sp.Expr], first: int, second: int
) -> Overtaking | None:
    """Component `first` starts above `second`. None if it is not seen to fall below."""
    acting = [first, second]
    for i in acting:
        acting += [j for j, entry in enumerate(matrix[i]) if entry != 0 and j not in acting]
    with precision(_BITS):
        jacobian = arb_mat([[constant(matrix[i][j]) for j in acting] for i in acting])
        return _Scan(jacobian).overtaking(arb_mat([[constant(start[i])] for i in acting]))


class _Scan:
    """Of the gap between components 0 and 1."""

    def __init__(self, jacobian: arb_mat) -> None:
        self.jacobian = jacobian
        self.floats = np.array(jacobian.tolist(), dtype=float)
        self.flows: dict[sp.Rational, arb_mat] = {}

    def after(self, state: arb_mat, step: sp.Rational) -> arb_mat:
        if step not in self.flows:
            self.flows[step] = (self.jacobian * constant(step)).exp().mid()
        return (self.flows[step] * state).mid()

    def is_behind(self, state: arb_mat) -> bool:
        return bool(state[1, 0] - state[0, 0] > _NO_GAP * abs(state[0, 0]))

    def is_gaining(self, state: arb_mat) -> bool:
        rates = self.jacobian * state
        return bool(rates[0, 0] > rates[1, 0])

    def overtaking(self, state: arb_mat) -> Overtaking | None:
        if not (np.isfinite(self.floats).all() and self.floats.any()):
            return None
        roots = np.linalg.eigvals(self.floats)
        fastest = np.abs(self.floats).sum(axis=1).max()
        # With a repeated root the gap has a polynomial factor, whose zeros may lie far out.
        spacings = np.abs(np.subtract.outer(roots.real, roots.real))
        end = max(_OUTGROWN / spacings[spacings > 0].min(initial=fastest), 1e15 / fastest)
        time, step = sp.S.Zero, sp.Integer(2) ** math.floor(math.log2(1e-3 / fastest))
        for _ in range(_MOST_STEPS):
            ahead, span = self.after(state, step), step
            if not self.is_behind(ahead) and self.is_gaining(ahead) > self.is_gaining(state):
                span = self.first_time(state, step, self.is_gaining)  # a brief dip may lie between
            if self.is_behind(ahead if span == step else self.after(state, span)):
                crossing = self.first_time(state, span, self.is_behind)
                return Overtaking(time + crossing, time + span)
            time, state = time + step, ahead
            if time > end:
                return None
            alive = roots[(roots.real.max() - roots.real) * float(time) < _OUTGROWN]
            is_resolved = 2 * float(step) * np.abs(alive.imag).max() < _LONGEST_ARC
            if time >= 2 * _STEPS_TO_DOUBLE_THE_TIME * step and is_resolved:
                step *= 2
        return None

    def first_time(
        self, state: arb_mat, span: sp.Rational, holds: Callable[[arb_mat], bool]
    ) -> sp.Rational:
        """By bisection: `holds` is false now, and true after `span`."""
        time = sp.S.Zero
        for _ in range(_BISECTIONS):
            span /= 2
            if not holds(ahead := self.after(state, span)):
                time, state = time + span, ahead
        return time + span

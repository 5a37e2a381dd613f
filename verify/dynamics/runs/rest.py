"""Whether a path has come to rest, or only moves too slowly for floating point to show it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp
from flint import acb_mat, arb, arb_mat

from verify.dynamics.runs.balls import precise, precision
from verify.dynamics.runs.path import Path
from verify.dynamics.runs.problem import Problem

# A variable is steady if it moves by this share of itself in the later half of the time. A solver's
# own errors keep a weakly damped oscillation alive at not much less.
_STEADY = 1e-7
GONE = 1e-9
"""A variable may have vanished once it is below this share of its greatest value."""
# How far the equilibrium may lie from the last state, relative to each variable.
_REACH = 5 * _STEADY
# A root this small beside the largest may be a rounded zero, as from a conserved total.
_ROUNDED_ROOT = 1e-14
# At the refined equilibrium, in units of the time so far: a rate that is zero, and a root that is.
_BITS, _NO_RATE, _NO_ROOT = 900, 1e-100, 1e-25
_MOST_NEWTON_STEPS = 300
# With a frequency below this share of its damping, a mode shrinks by 1e13 between two turns.
_NO_RINGING = 0.1
# A vanishing variable is made smaller by this power of e, since a ratio may be undefined at zero.
_VANISHED = -5000


@dataclass(frozen=True)
class Settles:
    """At rest from half of `time` on, at an equilibrium from which nothing grows."""

    time: float
    limit: tuple[float, ...]
    errors: tuple[float, ...]
    rings: bool
    """Whether some mode of the equilibrium is a damped oscillation."""


def rest(problem: Problem, path: Path) -> Settles | None:
    """`path` is that of `problem.with_distances`."""
    count, time = len(problem.variables), path.end
    states, last = path.states[:, :count], path.states[-1, :count]
    late = states[np.searchsorted(path.times, time / 2, side="right") - 1 :]
    late_size = np.abs(late).max(axis=0)
    is_lost = late_size < 1e3 * path.floors[:count]
    is_fixed = np.array([x in problem.fixed for x in problem.variables])
    steady = is_fixed | ~is_lost & (np.ptp(late, axis=0) <= _STEADY * np.abs(last))
    # A small variable has vanished only if it is still shrinking, or too small to follow.
    gone = ~steady & (late_size <= GONE * np.abs(states).max(axis=0))
    if not (steady | gone & (is_lost | (np.abs(last) < 0.8 * late_size))).all():
        return None
    errors = tuple(np.where(gone, late_size, _STEADY * np.abs(last)).tolist())
    if problem.is_at_rest:
        return Settles(time, tuple(problem.initial), errors, rings=False)
    found = _attractor(problem, path, gone) if np.ptp(states, axis=0).any() else None
    if found is None:
        return None
    limit, roots = found
    rings = bool((np.abs(roots.imag) > _NO_RINGING * np.abs(roots.real) + _NO_ROOT).any())
    return Settles(time, tuple(np.where(gone, 0.0, limit).tolist()), errors, rings)


def _attractor(
    problem: Problem, path: Path, gone: np.ndarray
) -> tuple[list[float], np.ndarray] | None:
    """The true equilibrium here and its roots, if each of its modes has decayed or is neutral.

    Near a saddle, or while a slow process has yet to act, a solution only seems at rest.
    """
    count, time = len(gone), path.end
    emptied = path.legs[-1].coordinates.emptied
    moving = [
        k for k, x in enumerate(problem.variables) if not (x in problem.fixed or k in emptied)
    ]
    logs, last = path.logs_at([time])[0, :count].tolist(), path.states[-1, :count].tolist()
    with precision(_BITS):
        state = [
            arb(x) if x or log == -math.inf else arb(max(log, -1e15)).exp().mid()
            for x, log in zip(last, logs, strict=True)
        ]
        roots = _roots(problem, state, moving) * time
        unclear = np.abs(roots.real) <= _ROUNDED_ROOT * np.abs(roots).max(initial=0)
        if not (unclear | (roots.real < -1)).all():
            return None
        scales = np.where(gone, np.abs(path.states[:, :count]).max(axis=0), np.abs(last))
        state = [x * arb(_VANISHED).exp().mid() if gone[k] else x for k, x in enumerate(state)]
        free = [k for k in moving if not gone[k]]
        limit = _equilibrium(problem, state, free, {k: scales[k] or 1.0 for k in moving}, time)
        if limit is None:
            return None
        roots = _roots(problem, limit, moving) * time
    has_decayed = ((np.abs(roots) < _NO_ROOT) | (roots.real < -1)).all()
    return (list(map(float, limit)), roots) if has_decayed else None


def _equilibrium(
    problem: Problem, state: list[arb], free: list[int], scales: dict[int, float], time: float
) -> list[arb] | None:
    """A zero of the rates within the error of `state`, by moving the `free` variables.

    The method of Levenberg and Marquardt, damped by the squared residual, also converges on a line
    of equilibria. Each variable is measured in its own scale, and time in the time so far.
    """
    variables, point = problem.variables, list(state)
    rates = [
        problem.field[variables[k]] * sp.Rational(time) / sp.Rational(scales[k]) for k in scales
    ]
    rates += [g / _size_of(g, variables, scales) for g in problem.constraints]
    residuals = [precise(f, variables) for f in rates]
    slopes = [
        [precise(f.diff(variables[k]) * sp.Rational(scales[k]), variables) for k in free]
        for f in rates
    ]
    for _ in range(_MOST_NEWTON_STEPS):
        values = [f(point).mid() for f in residuals]
        if all(abs(value) < _NO_RATE for value in values):
            return point
        if not free:
            return None
        matrix = arb_mat([[f(point).mid() for f in row] for row in slopes])
        normal = matrix.transpose() * matrix + sum(value**2 for value in values)
        try:
            step = normal.solve(
                matrix.transpose() * arb_mat([[x] for x in values]), algorithm="approx"
            )
        except ZeroDivisionError:
            return None
        for row, k in enumerate(free):
            point[k] = (point[k] - step[row, 0] * scales[k]).mid()
        if not all(abs(point[k] - state[k]) < _REACH * scales[k] for k in free):
            return None
        if all(abs(x) < _NO_RATE**2 for x in step.entries()):
            return None
    return None


def _size_of(formula: sp.Expr, variables: Sequence[sp.Symbol], scales: dict[int, float]) -> sp.Expr:
    """The sum of the magnitudes of its terms."""
    at = {variables[k]: sp.Rational(scale) for k, scale in scales.items()}
    return sp.Add(*(abs(term.xreplace(at)) for term in sp.Add.make_args(formula)))


def _roots(problem: Problem, state: list[arb], moving: list[int]) -> np.ndarray:
    """The eigenvalues within the invariant set of the solution, and zeros across it."""
    if not moving:
        return np.zeros(0)
    variables = problem.variables

    def evaluated(rows: Sequence[Sequence[sp.Expr]]) -> arb_mat:
        return arb_mat([[precise(row[k], variables)(state).mid() for k in moving] for row in rows])

    matrix = evaluated([problem.jacobian[k] for k in moving])
    tangent = arb_mat(len(moving), len(moving)) + 1
    for g in problem.constraints:  # Gram and Schmidt's projection, one normal at a time
        gradient = evaluated([[g.diff(x) for x in variables]])
        normal = gradient * tangent
        square, whole = ((row * row.transpose())[0, 0] for row in (normal, gradient))
        if square > whole * _NO_ROOT:
            tangent -= normal.transpose() * normal / square
    matrix = (tangent * matrix * tangent).mid()
    if not all(x.is_finite() for x in matrix.entries()):
        return np.array([math.nan])
    return np.array([complex(z) for z in acb_mat(matrix).eig(algorithm="approx")])

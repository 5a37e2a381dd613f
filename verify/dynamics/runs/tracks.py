"""A quantity along a run: where its sign is clear, where it crosses zero, how it moves."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import sympy as sp

from verify.dynamics.runs.path import Path
from verify.dynamics.runs.problem import Compiled
from verify.dynamics.runs.run import Run

# Two solvers can agree by chance, so each variable is also given this relative error.
_LEAST_ERROR = 1e-8
_CLEAR = 30
# How closely, as shares of its time, a crossing is bracketed if the signs are clear there.
_BRACKETS = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2)


@dataclass(frozen=True)
class Crossing:
    time: float
    error: float
    """How far apart the two solvers put it, or for how long the sign is unclear."""
    before: float
    after: float
    """Times close by on either side at which the sign is clear."""


@dataclass(frozen=True)
class Move:
    """A stretch of time over which a quantity rises or falls."""

    begin: float
    end: float
    change: float


@dataclass(frozen=True, eq=False)
class Track:
    run: Run
    quantity: Compiled
    times: np.ndarray
    values: np.ndarray
    errors: np.ndarray

    @property
    def signs(self) -> np.ndarray:
        """1 or -1 where that is beyond doubt, else 0."""
        return np.where(np.abs(self.values) > _CLEAR * self.errors, np.sign(self.values), 0)

    @property
    def extent(self) -> float:
        return float(np.ptp(self.values))

    def first_crossing(self) -> Crossing | None:
        """The first clear change of sign, located on both paths."""
        signs = self.signs
        clear = np.flatnonzero(signs)
        changes = np.flatnonzero(np.diff(signs[clear]))
        if not changes.size:
            return None
        before, after = self.times[clear[changes[0] : changes[0] + 2]].tolist()
        paths = (self.run.reference, self.run.second)
        time, again = (self._zero(path, before, after) for path in paths)
        # Where the sign is unclear for long, the two paths may share a zero that means nothing.
        unclear = self.times[(before < self.times) & (self.times < after)]
        error = max(abs(time - again), float(np.ptp(unclear)) if unclear.size else 0)
        noise = _CLEAR * self.errors[(before <= self.times) & (self.times <= after)].max()
        for share in _BRACKETS:
            near = [max(before, time * (1 - share)), min(after, time * (1 + share))]
            if (np.abs(_along(self.quantity, paths[0].at(near))) > noise).all():
                return Crossing(time, error, *near)
        return Crossing(time, error, before, after)

    def half_way(self, move: Move) -> float:
        """The first sampled time by which half of the move is made."""
        later = self.times >= move.begin
        shares = (self.values[later] - self.values[later][0]) / move.change
        return float(self.times[later][np.argmax(shares >= 0.5)])

    def _zero(self, path: Path, before: float, after: float) -> float:
        from scipy.optimize import brentq

        def height(time: float) -> float:
            return self.quantity(path.at([time])[0].tolist())[0]

        return brentq(height, before, after, xtol=1e-14 * after)

    def moves(self, least: float = 0.0, *, share: float = 0.0) -> list[Move]:
        """The rises and falls in turn, passing over any that is unclear or smaller than `least`.

        So is one below that `share` of the range until then, which later growth cannot change.
        """
        ranges = np.maximum.accumulate(self.values) - np.minimum.accumulate(self.values)
        floors = np.maximum(least, share * ranges).tolist()
        values, margins = self.values.tolist(), (_CLEAR * self.errors).tolist()
        turns, direction = [0], 0.0
        for k, value in enumerate(values):
            change = value - values[turns[-1]]
            if change * direction > 0:
                turns[-1] = k
            elif abs(change) > max(floors[k], margins[k] + margins[turns[-1]]):
                turns.append(k)
                direction = 1.0 if change > 0 else -1.0
        times = self.times.tolist()
        return [Move(times[i], times[j], values[j] - values[i]) for i, j in pairwise(turns)]


def track(run: Run, formula: sp.Expr) -> Track:
    """A function of the variables, over the trusted part of the run."""
    problem = run.problem
    quantity = problem.compile([formula])
    steps = run.reference.times
    times = np.union1d(steps[steps <= run.trusted], np.linspace(0, run.trusted, 257))
    # With its turning points among the samples, a brief dip between two steps is not missed.
    times = np.union1d(times, _zeros(problem.compile([problem.rate_of(formula)]), run, times))

    states = run.reference.at(times)
    values = _along(quantity, states)
    errors = np.abs(values - _along(quantity, run.second.at(times)))
    for i, variable in enumerate(problem.variables):
        if formula.has(variable):
            moved = states.copy()
            moved[:, i] += _LEAST_ERROR * np.abs(moved[:, i]) + 100 * run.reference.floors[i]
            errors += np.abs(values - _along(quantity, moved))
    return Track(run, quantity, times, values, errors)


def _zeros(quantity: Compiled, run: Run, times: np.ndarray) -> np.ndarray:
    """Where the quantity changes sign between two of the times, all bisected at once."""
    signs = np.sign(_along(quantity, run.reference.at(times)))
    k = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    before, after = times[k], times[k + 1]
    for _ in range(12 if k.size else 0):
        middle = (before + after) / 2
        unchanged = np.sign(_along(quantity, run.reference.at(middle))) == signs[k]
        before, after = np.where(unchanged, middle, before), np.where(unchanged, after, middle)
    return (before + after) / 2


def _along(quantity: Compiled, states: np.ndarray) -> np.ndarray:
    return np.array([quantity(state)[0] for state in states.tolist()])

"""The coordinates in which a solver works: each variable itself, or its logarithm.

A population may fall by thousands of powers of ten and recover. When it does so depends on how deep
it fell, which only its logarithm can record.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb

from verify.dynamics.runs.problem import Problem

# Within this many powers of e of the start, no product of eight variables leaves floating point.
_FLOATING_RANGE = 80
# Arb has no exponential of less. A rate no longer depends on a variable so small.
_LEAST_LOGARITHM = -1e15
_LARGEST_LOGARITHM = 700
_DIFFERENCE = 1e-7
ROUNDING_OF_A_LOGARITHM = 5e-14
"""The least error, relative to a logarithm, that can be asked of a step."""


@dataclass(frozen=True)
class Coordinates:
    problem: Problem
    logarithmic: frozenset[int] = frozenset()
    """The variables x that are replaced by log(x / size), where `size` is that of the start."""
    emptied: frozenset[int] = frozenset()
    """The variables that have reached zero in a finite time, and are held there."""

    @cached_property
    def _sizes(self) -> list[float]:
        return self.problem.sizes.tolist()

    @cached_property
    def is_logarithmic(self) -> np.ndarray:
        return np.array([k in self.logarithmic for k in range(len(self._sizes))])

    def point(self, state: Sequence[float], logs: Sequence[float]) -> list[float]:
        """The coordinates of a state, given with the logarithms of its magnitudes."""
        point = np.where(self.is_logarithmic, logs - np.log(self._sizes), state)
        point[list(self.emptied)] = 0
        return point.tolist()

    def state(self, point: Sequence[float]) -> list[float]:
        state = list(point)
        for k in self.logarithmic:
            state[k] = self._sizes[k] * math.exp(min(point[k], _LARGEST_LOGARITHM))
        for k in self.emptied:
            state[k] = 0.0
        return state

    def states(self, points: np.ndarray) -> np.ndarray:
        """`state` for each row."""
        with np.errstate(all="ignore"):
            states = np.where(self.is_logarithmic, self._sizes * np.exp(points), points)
        states[:, list(self.emptied)] = 0
        return states

    def logs(self, points: np.ndarray) -> np.ndarray:
        """log |x| for each row, also where x is too small for floating point."""
        with np.errstate(all="ignore"):
            direct = np.log(np.abs(self.states(points)))
        return np.where(self.is_logarithmic, points + np.log(self._sizes), direct)

    def slope(self, point: Sequence[float]) -> list[float]:
        point = self.projected(point)
        state = self.state(point)
        if all(abs(point[k]) < _FLOATING_RANGE for k in self.logarithmic):
            rates = self.problem.slope(state)
            for k in self.logarithmic:
                rates[k] /= state[k]
        else:
            rates = self._slope_in_a_trough(point, state)
        for k in self.emptied:
            rates[k] = 0.0
        return rates

    def jacobian(self, point: np.ndarray) -> np.ndarray:
        """By differences. A solver's own grow with its step, until they span many powers of e."""
        floors = self.problem.floors / _DIFFERENCE
        scales = np.where(
            self.is_logarithmic, 1 + _DIFFERENCE * np.abs(point), np.abs(point) + floors
        )
        steps = _DIFFERENCE * scales
        moved = np.array([self.slope(row) for row in (point + np.diag(steps)).tolist()])
        return (moved - self.slope(point.tolist())).T / steps

    def _slope_in_a_trough(self, point: Sequence[float], state: list[float]) -> list[float]:
        balls = list(map(arb, state))
        for k in self.logarithmic:
            balls[k] = arb(max(point[k], _LEAST_LOGARITHM)).exp() * self._sizes[k]
        return [
            float(rate(balls) / balls[k] if k in self.logarithmic else rate(balls))
            for k, rate in enumerate(self.problem.precise_rates)
        ]

    def projected(self, point: Sequence[float]) -> Sequence[float]:
        """One step of Newton's method towards the invariant set.

        With the field read there, an error across the set stays as it is and cannot grow.
        """
        if not self.problem.constraints:
            return point
        state = self.state(point)
        table = np.reshape(self.problem.constraint_table(state), (-1, len(state) + 1))
        table[:, 1:] *= np.where(self.is_logarithmic, state, self._sizes)
        if not np.isfinite(table).all():
            return point
        table /= np.maximum(np.abs(table).max(axis=1, keepdims=True), np.finfo(float).tiny)
        move = np.linalg.lstsq(table[:, 1:], table[:, 0], rcond=1e-7)[0]
        return (point - move * np.where(self.is_logarithmic, 1, self._sizes)).tolist()

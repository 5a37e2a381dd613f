"""What one solver computed, and why it stopped."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from verify.dynamics.runs.blow_up import blows_up
from verify.dynamics.runs.coordinates import Coordinates
from verify.dynamics.runs.problem import Problem

CEILING = 1e100
"""Products of three such values still fit in floating point."""


class Ending(Enum):
    REACHED = auto()
    BLOW_UP = auto()
    """A variable becomes infinite at a finite time."""
    OVERFLOW = auto()
    """A variable grows past CEILING."""
    SINGULAR = auto()
    """The right-hand sides are undefined, or too steep to follow, just ahead."""
    TOO_LONG = auto()
    """The allowed number of steps was used up."""


@dataclass(frozen=True, eq=False)
class Leg:
    """A stretch of a path that was computed in one set of coordinates."""

    begin: float
    coordinates: Coordinates
    interpolant: Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Path:
    times: np.ndarray
    states: np.ndarray
    """A row for each time."""
    ending: Ending
    legs: tuple[Leg, ...]
    floors: np.ndarray
    """For each variable, the magnitude below which it was not followed."""

    @property
    def end(self) -> float:
        return float(self.times[-1])

    def at(self, times: Sequence[float] | np.ndarray) -> np.ndarray:
        """A row for each of the times, which lie between 0 and `end`."""
        times = np.asarray(times, dtype=float)
        return np.where(times[:, None] == 0, self.states[0], self._read(times, Coordinates.states))

    def logs_at(self, times: Sequence[float] | np.ndarray) -> np.ndarray:
        """The same for log |x|, which is known also where x is too small for floating point."""
        return self._read(np.asarray(times, dtype=float), Coordinates.logs)

    def _read(self, times: np.ndarray, convert: Callable) -> np.ndarray:
        rows = np.zeros((len(times), self.states.shape[1]))
        which = np.searchsorted([leg.begin for leg in self.legs[1:]], times)
        for k in np.unique(which) if self.legs else ():
            leg, inside = self.legs[k], which == k
            points = leg.interpolant(times[inside])
            rows[inside] = convert(leg.coordinates, points)[:, : rows.shape[1]]
        return rows

    def of_first(self, count: int) -> "Path":
        """Without the later variables."""
        return replace(self, states=self.states[:, :count], floors=self.floors[:count])


def is_finite(state: Sequence[float]) -> bool:
    return math.isfinite(sum(state))


def why_stuck(problem: Problem, time: float, state: Sequence[float]) -> Ending:
    """Steps have shrunk to nothing: a blow-up if a variable doubles at once, and goes on so."""
    rows = zip(state, problem.slope(state), problem.sizes, strict=True)
    explodes = any(abs(x) > 10 * size and time * rate / x > 1e9 for x, rate, size in rows)
    return Ending.BLOW_UP if explodes and blows_up(problem, state) else Ending.SINGULAR

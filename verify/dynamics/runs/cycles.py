"""Whether a path has closed into a cycle, or only spirals too slowly for one turn to show it."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from verify.dynamics.runs.invariants import count_first_integrals
from verify.dynamics.runs.path import Ending, Path
from verify.dynamics.runs.problem import Problem
from verify.dynamics.runs.rest import GONE
from verify.dynamics.runs.stepping import path_from

# How nearly a turn must close: as a share of each swing, and of the swing of each logarithm.
_CLOSED, _CLOSED_IN_LOGARITHMS = 1e-7, 1e-5
_LEAST_SWING = 1e-4
_MOST_PEAKS_IN_A_TURN = 8
# Differences over this share of a swing give the multipliers to a tenth of _NEUTRAL.
_DISPLACEMENT, _NEUTRAL = 1e-5, 1e-3


@dataclass(frozen=True)
class Cycles:
    """The state at `time` repeats that of one period before."""

    time: float
    period: float
    swings: tuple[float, ...]
    """Each variable's range over the cycle; zero for one that has come to rest."""


@dataclass(frozen=True)
class _Section:
    """Where one variable rises through a level."""

    index: int
    level: float

    def rises(self, path: Path, since: float) -> np.ndarray:
        """The number of the last sample before each passage."""
        above = path.states[:, self.index] > self.level
        return np.flatnonzero(~above[:-1] & above[1:] & (path.times[:-1] >= since))

    def time(self, path: Path, k: int) -> float:
        from scipy.optimize import brentq

        def height(time: float) -> float:
            return path.at([time])[0, self.index] - self.level

        before, after = path.times[k : k + 2]
        if height(before) * height(after) >= 0:
            return float(min(before, after, key=lambda time: abs(height(time))))
        return brentq(height, before, after, xtol=1e-15 * after)


def cycle(problem: Problem, path: Path) -> Cycles | None:
    """`path` is that of `problem.with_distances`."""
    largest = np.maximum(np.abs(path.states).max(axis=0), path.floors)
    late = path.states[path.times >= path.end / 2]
    spread = np.ptp(late, axis=0) / largest
    lead = int(np.argmax(spread))
    section = _Section(lead, (late[:, lead].max() + late[:, lead].min()) / 2)
    rises = section.rises(path, path.end / 2)[-1 - _MOST_PEAKS_IN_A_TURN :]
    if len(rises) < 3 or spread[lead] < _LEAST_SWING:
        return None
    time = section.time(path, rises[-1])
    is_logarithmic = path.legs[-1].coordinates.is_logarithmic
    for k in reversed(rises[:-1]):
        earlier = section.time(path, k)
        (state, last), logs = path.at([earlier, time]), path.logs_at([earlier, time])
        turn = path.states[k : rises[-1] + 1]
        swings, sizes = np.ptp(turn, axis=0), np.abs(turn).max(axis=0)
        growth = np.where(is_logarithmic, logs[1] - logs[0], 0)
        # A small variable that is growing may yet upset the cycle.
        shrinks = np.where(is_logarithmic, growth < -_NEUTRAL, sizes < 1e3 * path.floors)
        shrinks |= ~is_logarithmic & (np.abs(last) < (1 - _NEUTRAL) * np.abs(state))
        vanishing = shrinks & (sizes < GONE * largest)
        resting = (swings <= 1e-10 * np.abs(last)) | vanishing
        closed = resting | (np.abs(last - state) <= _CLOSED * swings)
        # Near a chain of saddles the states repeat while the troughs deepen.
        depths = np.maximum(np.abs(np.where(is_logarithmic, logs[1] - np.log(largest), 0)), 1)
        closed &= vanishing | (np.abs(growth) <= _CLOSED_IN_LOGARITHMS * depths)
        if closed.all():
            found = Cycles(time, time - earlier, tuple(np.where(resting, 0.0, swings).tolist()))
            if not _persists(problem, path, section, found, vanishing):
                return None
            return Cycles(time, found.period, found.swings[: len(problem.variables)])
    return None


def _persists(
    problem: Problem, path: Path, section: _Section, found: Cycles, vanishing: np.ndarray
) -> bool:
    """Whether a true periodic orbit lies by the turn, and keeps the solution.

    A nearly fixed point of Poincaré's return map lies near a fixed one if no multiplier is near 1.
    A neutral multiplier may hide a slow damping, unless a first integral accounts for it.
    """
    extended = problem.with_distances
    emptied = path.legs[-1].coordinates.emptied
    moving = [
        k
        for k, x in enumerate(extended.variables)
        if not (vanishing[k] or x in extended.fixed or k in emptied)
    ]
    multipliers = _multipliers(path, section, found, [k for k in moving if k != section.index])
    if not (multipliers < 1 + _NEUTRAL).all():
        return False
    # A distance from a level, or from an invariant set, is carried round unchanged.
    distances = sum(k >= len(problem.variables) for k in moving)
    neutral = int((multipliers > 1 - _NEUTRAL).sum()) - max(distances, len(extended.constraints))
    if neutral <= 0:
        return True
    zeros = {x: sp.S.Zero for k, x in enumerate(problem.variables) if k not in moving}
    rates = {x: rate.xreplace(zeros) for x, rate in problem.field.items() if x not in zeros}
    return neutral <= count_first_integrals(rates)


def _multipliers(path: Path, section: _Section, found: Cycles, across: list[int]) -> np.ndarray:
    """The moduli of the eigenvalues of the return map; NaN if a nearby solution does not return."""
    coordinates = path.legs[-1].coordinates

    def point_at(along: Path, time: float) -> np.ndarray:
        return np.array(coordinates.point(along.at([time])[0], along.logs_at([time])[0]))

    def returned(start: np.ndarray) -> np.ndarray:
        turn = path_from(coordinates, start, 1.1 * found.period)
        rises = section.rises(turn, found.period / 2)
        if turn.ending is not Ending.REACHED or not rises.size:
            return np.full(len(across), np.nan)
        k = rises[np.argmin(np.abs(turn.times[rises] - found.period))]
        return point_at(turn, section.time(turn, k))[across]

    start = point_at(path, found.time)
    sizes = np.abs(path.states).max(axis=0)
    swings = np.where(found.swings, found.swings, sizes)
    relative = swings / np.maximum(swings, np.abs(path.at([found.time])[0]) + np.finfo(float).tiny)
    steps = _DISPLACEMENT * np.where(coordinates.is_logarithmic, relative, swings)
    centre, moves = returned(start), np.diag(steps)
    columns = [(returned(start + moves[k]) - centre) / steps[k] for k in across]
    if not np.isfinite(columns).all():
        return np.array([np.nan])
    return np.abs(np.linalg.eigvals(columns)) if across else np.zeros(0)

"""What becomes of a solution in the long run, and how much of it a figure should show."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from verify.dynamics.runs.bounds import proved_bounded
from verify.dynamics.runs.cycles import Cycles, cycle
from verify.dynamics.runs.path import Ending, Path
from verify.dynamics.runs.problem import Problem
from verify.dynamics.runs.rest import Settles, rest
from verify.dynamics.runs.run import Run, with_second_path
from verify.dynamics.runs.stepping import reference_path

# In units of the fastest time. Steps lengthen as a solution calms down, so this costs little.
_HORIZON = 1e40
_PEAKS_SHOWN = 10
# The least growth that counts as an escape, by the way in which the path ends.
_ESCAPED = {Ending.BLOW_UP: 10, Ending.OVERFLOW: 1e12, Ending.REACHED: 1e12, Ending.TOO_LONG: 1e30}


@dataclass(frozen=True)
class Escapes:
    time: float
    growing: tuple[int, ...]
    """The indices of the variables that grow without bound."""
    ending: Ending


Fate = Settles | Cycles | Escapes


def fate_of(problem: Problem) -> Fate | None:
    """None if the solution does none of these within the work allowed."""
    return _explore(problem)[1]


@lru_cache(maxsize=8)
def run_to_fate(problem: Problem) -> Run:
    """The path that showed the fate, and a second one beside it."""
    return with_second_path(problem, _explore(problem)[0])


def natural_end(problem: Problem) -> float:
    """A round end time that shows the transient, some ten peaks, or the onset of growth."""
    path, fate = _explore(problem)
    if path.ending in (Ending.BLOW_UP, Ending.SINGULAR):
        return _round_up(1.01 * path.end or 1.0)
    sizes = np.abs(path.states)
    if isinstance(fate, Escapes):
        growing = list(fate.growing)
        others = np.delete(sizes, growing, axis=1).max(initial=problem.sizes.max())
        shown = int(np.argmax(sizes[:, growing].max(axis=1) > 10 * others)) or len(sizes) - 1
        end = path.times[shown]
    elif isinstance(fate, Cycles):
        end = max(fate.time, _PEAKS_SHOWN * fate.period)
    else:
        away = np.abs(path.states - path.states[-1]) > 0.01 * np.ptp(path.states, axis=0)
        end = 1.5 * path.times[away.any(axis=1)].max(initial=0) or problem.fastest_time
    # An oscillation that dies out is shown for longer, to let it do so if it can be drawn.
    most = 4 * _PEAKS_SHOWN if isinstance(fate, Settles) else _PEAKS_SHOWN
    for column in path.states.T:
        peaks = _peaks(column)
        if len(peaks) > most and np.ptp(column[peaks[most] :]) > 0.01 * np.ptp(column):
            end = min(end, path.times[peaks[most]])
    return _round_up(float(end))


def _round_up(time: float) -> float:
    power = math.floor(math.log10(time))
    rounds = (float(f"{digits}e{power}") for digits in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))
    return next(candidate for candidate in rounds if candidate >= time)


def _peaks(values: np.ndarray) -> np.ndarray:
    return 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))


@lru_cache(maxsize=8)
def _explore(problem: Problem) -> tuple[Path, Fate | None]:
    """Follow the solution, looking at it each time that the time has doubled."""
    extended, count = problem.with_distances, len(problem.variables)
    fate: Fate | None = None

    def enough(path: Path) -> bool:
        nonlocal fate
        fate = rest(problem, path) or cycle(problem, path)
        return fate is not None

    path = reference_path(extended, _HORIZON * problem.fastest_time, enough).of_first(count)
    return path, fate or _escape(problem, path)


def _escape(problem: Problem, path: Path) -> Escapes | None:
    if path.ending is Ending.SINGULAR:
        return None
    sizes = np.abs(path.states)
    earlier, lately = (part.max(axis=0) for part in np.array_split(sizes, [len(sizes) * 9 // 10]))
    factor = _ESCAPED[path.ending]
    growing = np.flatnonzero((lately > 1.05 * earlier) & (lately > factor * problem.sizes.max()))
    if not growing.size or set(growing.tolist()) & proved_bounded(problem):
        return None
    return Escapes(path.end, tuple(growing.tolist()), path.ending)

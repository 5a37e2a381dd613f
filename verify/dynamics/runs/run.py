"""A solution computed by two methods in different coordinates, and trusted as far as they agree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from verify.dynamics.runs.methods import RADAU, RK4
from verify.dynamics.runs.path import Ending, Path
from verify.dynamics.runs.problem import Problem
from verify.dynamics.runs.rk4 import fixed_step_states
from verify.dynamics.runs.stepping import reference_path, second_path

_AGREEMENT = 1e-4
# In a sudden jump the least lag is a large difference. The paths have parted only if they differ by
# _APART whatever lag is allowed, up to this share of the time. Paths that only their own errors
# carry away from a repelling set lag by far more.
_LAG, _APART = 1e-4, 1e-2
# RK4 is stable only for steps below 2.8 over the fastest decay rate. Past this many decay times,
# stability alone would use up most of its steps.
_MOST_DECAY_TIMES = 20_000
_MOST_FIXED_STEPS = 200_000


class Stiffness(Enum):
    NONE = auto()
    AT_START = auto()
    THROUGHOUT = auto()
    """RK4 is of no use, and the implicit Radau method stands in for it."""


@dataclass(frozen=True, eq=False)
class Run:
    problem: Problem
    reference: Path
    """By LSODA, in the logarithms of all positive variables."""
    second: Path
    """By RK4, unless the problem is stiff throughout; in the variables, except in deep troughs."""
    stiffness: Stiffness
    decay_rates: tuple[float, float]
    """The fastest rate of decay, at the start and typically."""
    trusted: float
    """The last time at which the two paths agree, before they first part ways."""
    difference: float
    """The most that they differ until then, relative to each variable's largest value so far."""

    @property
    def ending(self) -> Ending:
        return self.reference.ending

    @property
    def steps(self) -> tuple[float, float]:
        """The shortest and the longest step of the second path."""
        steps = np.diff(self.second.times[self.second.times <= self.trusted])
        return float(steps.min()), float(steps.max())


@lru_cache(maxsize=8)
def solve(problem: Problem, end: float) -> Run:
    reference = reference_path(problem.with_distances, end).of_first(len(problem.variables))
    return with_second_path(problem, reference)


def with_second_path(problem: Problem, reference: Path) -> Run:
    if reference.end == 0:
        return Run(problem, reference, reference, Stiffness.NONE, (0.0, 0.0), 0.0, 0.0)
    samples = reference.at(np.linspace(0, reference.end, 33)[:-1])
    decay = np.nan_to_num([max(-problem.roots(state).real.min(), 0) for state in samples])
    first, typical = float(decay[0]), float(np.median(decay))
    if decay[1:].mean() * reference.end > _MOST_DECAY_TIMES:
        stiffness = Stiffness.THROUGHOUT
    else:
        is_stiff = first > 10 * max(typical, 10 / reference.end)
        stiffness = Stiffness.AT_START if is_stiff else Stiffness.NONE
    method = RADAU if stiffness is Stiffness.THROUGHOUT else RK4
    second = second_path(problem.with_distances, reference.end, method).of_first(
        len(problem.variables)
    )

    shared = reference.times <= second.end
    times = reference.times[shared]
    differences = _relative_differences(problem, reference.states[shared], second.at(times))
    apart = np.flatnonzero(differences > _APART).tolist()
    parted = (k for k in apart if not _is_lag(reference, second, k))
    last = np.flatnonzero(differences[: next(parted, None)] <= _AGREEMENT)[-1]
    trusted, difference = float(times[last]), float(differences[: last + 1].max())
    return Run(problem, reference, second, stiffness, (first, typical), trusted, difference)


def _is_lag(reference: Path, second: Path, k: int) -> bool:
    """Whether the second path passes the reference's state number k at nearly the same time."""
    window = np.minimum(reference.times[k] * np.array([1 - _LAG, 1 + _LAG]), second.end)
    first, last = np.searchsorted(second.times, window)
    passed = np.vstack([second.at(window), second.states[first:last]])
    state, margin = reference.states[k], _APART * np.abs(reference.states[: k + 1]).max(axis=0)
    return bool(((passed.min(0) - margin <= state) & (state <= passed.max(0) + margin)).all())


def fixed_step_error(run: Run, step: float) -> float | None:
    """The relative error of RK4 at that step: infinite if it breaks down, None if not tried."""
    count = math.floor(run.trusted / step + 1e-9)
    if not 0 < count <= _MOST_FIXED_STEPS:
        return None
    states = fixed_step_states(run.problem, step, count)
    if not np.isfinite(states).all():
        return math.inf
    exact = run.reference.at(np.minimum(step * np.arange(count + 1), run.trusted))
    return float(_relative_differences(run.problem, exact, states).max())


def fixed_step_values(problem: Problem, step: float, times: Sequence[float]) -> np.ndarray | None:
    """What RK4 at that step gives at the times; None unless it reaches each in whole steps."""
    counts = np.array(times) / step
    if not np.allclose(counts, counts.round(), rtol=1e-9) or counts.max() > _MOST_FIXED_STEPS:
        return None
    states = fixed_step_states(problem, step, round(counts.max()))[counts.round().astype(int)]
    return states if np.isfinite(states).all() else None


def _relative_differences(problem: Problem, exact: np.ndarray, other: np.ndarray) -> np.ndarray:
    # A variable that starts at zero has no size of its own at first.
    largest = np.maximum(np.maximum.accumulate(np.abs(exact)), 1e-6 * problem.sizes)
    with np.errstate(all="ignore"):
        return (np.abs(exact - other) / largest).max(axis=1)

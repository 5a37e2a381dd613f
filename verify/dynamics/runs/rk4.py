"""The classical Runge-Kutta method of order four: the method that papers use."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from verify.dynamics.runs.coordinates import ROUNDING_OF_A_LOGARITHM, Coordinates
from verify.dynamics.runs.path import is_finite
from verify.dynamics.runs.problem import Compiled, Problem

_FEWEST_STEPS = 64


def rk4_step(slope: Compiled, state: Sequence[float], step: float) -> list[float]:
    half, sixth = step / 2, step / 6
    indices = range(len(state))
    k1 = slope(state)
    k2 = slope([state[i] + half * k1[i] for i in indices])
    k3 = slope([state[i] + half * k2[i] for i in indices])
    k4 = slope([state[i] + step * k3[i] for i in indices])
    return [state[i] + sixth * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]) for i in indices]


def fixed_step_states(problem: Problem, step: float, count: int) -> np.ndarray:
    """The start and the next `count` states; NaN or infinite once the method breaks down."""
    states = [problem.initial]
    for _ in range(count):
        states.append(rk4_step(problem.slope, states[-1], step))
    return np.array(states)


class HalvingRK4:
    """Each step is halved until halving no longer matters, and doubled again when it may be."""

    def __init__(
        self,
        coordinates: Coordinates,
        time: float,
        point: list[float],
        end: float,
        tolerance: float,
    ) -> None:
        self.time, self.point = time, point
        self._coordinates, self._end, self._tolerance = coordinates, end, tolerance
        self._floors = coordinates.problem.floors.tolist()
        self._times, self._points = [time], [point]
        self._step = self._longest = (end - time) / _FEWEST_STEPS

    def advance(self) -> bool:
        slope = self._coordinates.slope
        while self.time + self._step / 4 > self.time:
            step = self._step
            whole = rk4_step(slope, self.point, step)
            middle = rk4_step(slope, self.point, step / 2)
            halved = rk4_step(slope, middle, step / 2)
            change = self._change(whole, halved)
            if change > 1:
                self._step /= 2
                continue
            left = round((self._end - self.time - step) / step)
            self._times += [self.time + step / 2, self.time + step if left > 0 else self._end]
            self._points += [middle, halved]
            self.time, self.point = self._times[-1], halved
            # Doubling multiplies the change by 32. A step never straddles the end.
            if change < 1 / 40 and step < self._longest and left % 2 == 0:
                self._step *= 2
            return True
        return False

    def _change(self, whole: list[float], halved: list[float]) -> float:
        """What halving changes, as a share of what it may."""
        if not (is_finite(whole) and is_finite(halved)):
            return math.inf
        logarithmic = self._coordinates.logarithmic
        rows = enumerate(zip(whole, halved, self.point, self._floors, strict=True))
        return max(
            abs(a - b) / (self._tolerance + ROUNDING_OF_A_LOGARITHM * abs(b))
            if k in logarithmic
            else abs(a - b) / (self._tolerance * (abs(b) + abs(x)) + floor)
            for k, (a, b, x, floor) in rows
        )

    def interpolant(self, *, last_step: bool = False) -> Callable[[np.ndarray], np.ndarray]:
        from scipy.interpolate import CubicHermiteSpline

        first = -3 if last_step else 0
        times, points = self._times[first:], self._points[first:]
        slopes = np.nan_to_num([self._coordinates.slope(point) for point in points])
        return CubicHermiteSpline(times, points, slopes)

"""Three methods behind one interface, so that a run may change coordinates between their steps."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from verify.dynamics.runs.coordinates import ROUNDING_OF_A_LOGARITHM, Coordinates
from verify.dynamics.runs.rk4 import HalvingRK4

Interpolant = Callable[[np.ndarray], np.ndarray]
"""From times to coordinates, a row for each time."""


class Stepper(Protocol):
    time: float
    point: list[float]

    def advance(self) -> bool:
        """Take one step, or return False."""

    def interpolant(self, *, last_step: bool = False) -> Interpolant:
        """Over all the steps so far, or just the last."""


@dataclass(frozen=True)
class Method:
    name: str
    tolerance: float
    """Relative, for one step."""
    most_steps: int

    def stepper(
        self, coordinates: Coordinates, time: float, point: list[float], end: float, first: float
    ) -> Stepper:
        """From `point` at `time` towards `end`, trying a step of `first`."""
        if self is RK4:
            return HalvingRK4(coordinates, time, point, end, self.tolerance)
        return _SciPy(self, coordinates, time, point, end, min(first, end - time))


LSODA = Method("LSODA", 1e-11, 60_000)
# A step of Radau costs about ten of LSODA's.
RADAU = Method("Radau", 1e-6, 15_000)
# The tolerance is the change that halving a step may make. The error left is a fifteenth of that.
RK4 = Method("RK4", 2e-8, 30_000)


class _SciPy:
    def __init__(
        self,
        method: Method,
        coordinates: Coordinates,
        time: float,
        point: list[float],
        end: float,
        first: float,
    ) -> None:
        from scipy import integrate

        self.time, self.point = time, point
        self._times = [time]
        self._pieces: list[Callable] = []
        # An absolute error in a logarithm is a relative one in the variable.
        logs, tolerance = coordinates.is_logarithmic, method.tolerance
        each = np.where(logs, ROUNDING_OF_A_LOGARITHM, tolerance)
        self._solver = getattr(integrate, method.name)(
            lambda _, y: coordinates.slope(y.tolist()),
            time,
            point,
            end,
            jac=lambda _, y: coordinates.jacobian(y),
            rtol=each if method is LSODA else tolerance,  # Radau takes only one
            atol=np.where(logs, 3 * tolerance, coordinates.problem.floors),
            first_step=first,
        )

    def advance(self) -> bool:
        solver = self._solver
        try:
            solver.step()
        except ValueError:  # Radau refuses a Jacobian that is not finite
            return False
        if solver.status == "failed" or solver.t <= self.time or not np.isfinite(solver.y).all():
            return False
        self.time, self.point = solver.t, solver.y.tolist()
        self._times.append(solver.t)
        self._pieces.append(solver.dense_output())
        return True

    def interpolant(self, *, last_step: bool = False) -> Interpolant:
        from scipy.integrate import OdeSolution

        solution = self._pieces[-1] if last_step else OdeSolution(self._times, self._pieces[:])
        return lambda times: solution(times).T

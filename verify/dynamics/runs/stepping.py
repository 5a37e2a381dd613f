"""Follows a solution step by step: chooses coordinates, bounds the work, and names a failure."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from verify.dynamics.runs.coordinates import Coordinates
from verify.dynamics.runs.methods import LSODA, Method, Stepper
from verify.dynamics.runs.path import CEILING, Ending, Leg, Path, is_finite, why_stuck
from verify.dynamics.runs.problem import Problem

# Steps that move the time only in its last digits make no progress.
_SHORTEST_STEP = 1e-14
# A logarithm that falls this much in the time so far, with steps this short, falls for ever.
_DIVE, _STEP_OF_A_DIVE = -1e8, 1e-11
# Below this, differences of logarithms lose their digits, and a variable that is fed by others can
# no longer be followed. All such variables that are a tenth as deep are given up together.
_DEEPEST = -1e7
# An inflow that is this small a share of its terms has too few digits to steer a logarithm.
_CANCELLED = 1e-4
# The second path takes logarithms below the first share of a variable's size, until the second.
_TROUGH = 1e-7, 1e-4
# The second path starts off by so much. Where that matters, so does the rounding of the start.
_NUDGE = 1e-14
# A long step in logarithms is sampled whenever a variable changes by this power of e, to a limit.
_SAMPLED_CHANGE, _MOST_SAMPLES = 0.25, 100
_FLOOR_OF_A_LOGARITHM = 1e-300


def reference_path(
    problem: Problem, end: float, enough: Callable[[Path], bool] | None = None
) -> Path:
    """By LSODA in logarithms, up to `end`. `enough` is asked whenever the time has doubled."""
    return _Walk(problem, LSODA, (math.inf, math.inf), np.array(problem.initial)).to(end, enough)


def second_path(problem: Problem, end: float, method: Method) -> Path:
    """In the variables themselves, as far as floating point allows."""
    nudges = [0 if x in problem.fixed else math.cos(2 * k) for k, x in enumerate(problem.variables)]
    return _Walk(problem, method, _TROUGH, problem.initial * (1 + _NUDGE * np.array(nudges))).to(
        end
    )


def path_from(coordinates: Coordinates, point: np.ndarray, end: float) -> Path:
    """The reference path from another start."""
    start = coordinates.states(point[None])[0]
    walk = _Walk(coordinates.problem, LSODA, (math.inf, math.inf), start)
    walk.coordinates, walk.point = coordinates, point.tolist()
    walk.signed |= set(range(len(point))) - coordinates.logarithmic
    return walk.to(end)


class _Walk:
    def __init__(
        self, problem: Problem, method: Method, trough: tuple[float, float], start: np.ndarray
    ) -> None:
        self.problem, self.method = problem, method
        self.enter, self.leave = ((share * problem.sizes).tolist() for share in trough)
        self.coordinates, self.point = Coordinates(problem), start.tolist()
        self.times, self.states = [0.0], [start.tolist()]
        self.legs: list[Leg] = []
        self.steps = 0
        # The variables of which no logarithm is taken, mostly because they may change sign.
        self.signed = {k for k, x in enumerate(problem.variables) if x in problem.fixed}

    def to(self, end: float, enough: Callable[[Path], bool] | None = None) -> Path:
        ending: Ending | None = None
        if not is_finite(self.problem.slope(self.problem.initial)):
            ending = Ending.SINGULAR
        self.next_look = self.problem.fastest_time if enough else math.inf
        wanted = self._wanted()
        with warnings.catch_warnings(action="ignore"):  # what they warn of is in the ending
            while ending is None:
                logs = self.coordinates.logs(np.array([self.point]))[0]
                self.coordinates, self.point = wanted, wanted.point(self.states[-1], logs)
                time = self.times[-1]
                first = max(1e-6 * min(self.problem.fastest_time, time or end), 1e-12 * time)
                stepper = self.method.stepper(wanted, time, self.point, end, first)
                outcome = self._leg(stepper, end, enough)
                if self.times[-1] > time:
                    self.legs.append(Leg(time, wanted, stepper.interpolant()))
                if isinstance(outcome, Ending):
                    ending = outcome
                else:
                    wanted = outcome
        return self._path(ending)

    def _leg(
        self, stepper: Stepper, end: float, enough: Callable[[Path], bool] | None
    ) -> Ending | Coordinates:
        """Step until the path ends, or other coordinates are needed."""
        begin = stepper.time
        while self.steps < self.method.most_steps:
            self.steps += 1
            before = stepper.time
            if not stepper.advance():
                # A long step may have left the rates' domain: begin again with short ones.
                again = self.coordinates if before - begin > _STEP_OF_A_DIVE * before else None
                return self._after_a_dive() or again or self._why_stuck()
            if ending := self._record(stepper):
                return ending
            time = stepper.time
            if time >= end:
                return Ending.REACHED
            if enough and time >= self.next_look:
                self.next_look = 2 * time
                leg = Leg(begin, self.coordinates, stepper.interpolant())
                if enough(self._path(Ending.REACHED, leg)):
                    return Ending.REACHED
            if time - before < _STEP_OF_A_DIVE * time and (wanted := self._after_a_dive()):
                return wanted
            if time - before < _SHORTEST_STEP * time:
                return self._why_stuck()
            if (wanted := self._wanted()) is not self.coordinates:
                return wanted
        return Ending.TOO_LONG

    def _why_stuck(self) -> Ending:
        state = self.coordinates.state(self.coordinates.projected(self.point))
        return why_stuck(self.problem, self.times[-1], state)

    def _record(self, stepper: Stepper) -> Ending | None:
        """Add the last step, or the part of it that comes before a pole or an overflow."""
        coordinates, before = self.coordinates, self.times[-1]
        samples = [(stepper.time, coordinates.state(stepper.point))]
        changes = (abs(stepper.point[k] - self.point[k]) for k in coordinates.logarithmic)
        if self.method is LSODA and (change := max(changes, default=0)) > _SAMPLED_CHANGE:
            # Only the variables that floating point can show are worth it.
            ends = np.abs([self.states[-1], samples[0][1]]).max(axis=0)
            moves = np.abs(np.subtract(stepper.point, self.point))
            change = moves[coordinates.is_logarithmic & (ends > 0)].max(initial=0)
            count = int(min(change / _SAMPLED_CHANGE, _MOST_SAMPLES))
            times = np.linspace(before, stepper.time, count + 2)[1:-1]
            if count:
                states = coordinates.states(stepper.interpolant(last_step=True)(times))
                samples[:0] = zip(times.tolist(), states.tolist(), strict=True)
        self.point = stepper.point
        for time, state in samples:
            if ending := self._obstacle(state):
                self._close_in(stepper, time)
                return ending
            self.times.append(time)
            self.states.append(state)
        return None

    def _obstacle(self, state: list[float]) -> Ending | None:
        """What lies between the last state and this; a solver may step over a weak pole."""
        if max(map(abs, state)) > CEILING:
            return Ending.OVERFLOW
        if below := self.problem.denominators:
            pairs = zip(below(self.states[-1]), below(state), strict=True)
            if any(a * b < 0 for a, b in pairs):
                return Ending.SINGULAR
        return None

    def _close_in(self, stepper: Stepper, beyond: float) -> None:
        """Extend the path to just before the obstacle, by bisection."""
        interpolant = stepper.interpolant(last_step=True)
        for _ in range(30):
            middle = (self.times[-1] + beyond) / 2
            state = self.coordinates.state(interpolant(np.array([middle]))[0].tolist())
            if self._obstacle(state):
                beyond = middle
            elif middle > self.times[-1]:
                self.times.append(middle)
                self.states.append(state)

    def _wanted(self) -> Coordinates:
        """Logarithms for the positive variables that cannot now pass through zero."""
        now, state = self.coordinates, self.states[-1]
        if len(self.signed) == len(state) and not now.emptied and not now.logarithmic:
            return now
        inflows = self.problem.inflows(state)
        logarithmic = set()
        for k, x in enumerate(state):
            net, gross = inflows[k], inflows[len(state) + k]
            if k in now.logarithmic:
                if net < 0:
                    self.signed.add(k)
                elif x < self.leave[k] and net >= _CANCELLED * gross:
                    logarithmic.add(k)
            elif x < 0:
                self.signed.add(k)
            elif 0 < x < self.enter[k] and net >= 10 * _CANCELLED * gross:
                logarithmic.add(k)
        fed = [k for k in now.logarithmic if not self.problem.is_factor[k]]
        if any(self.point[k] < _DEEPEST for k in fed):
            self.signed |= {k for k in fed if self.point[k] < _DEEPEST / 10}
        if self.problem.constraints:  # a variable that is tied to a signed one shares its floor
            floors = self.problem.floors
            if any(0 < abs(state[k]) < floors[k] for k in self.signed):
                self.signed |= {k for k in fed if state[k] < floors[k]}
        emptied = frozenset(k for k in now.emptied if inflows[k] == 0)
        if (logarithmic - self.signed, emptied) == (now.logarithmic, now.emptied):
            return now
        return Coordinates(self.problem, frozenset(logarithmic - self.signed), emptied)

    def _after_a_dive(self) -> Coordinates | None:
        """The coordinates in which to go on, if a variable is reaching zero in a finite time."""
        now, time = self.coordinates, self.times[-1]
        slopes, state = now.slope(self.point), self.states[-1]
        diving = {
            k
            for k, slope in enumerate(slopes)
            if k not in self.signed
            and (k in now.logarithmic or state[k] > 0)
            and time * slope < _DIVE * (1 if k in now.logarithmic else state[k])
        }
        emptied = set(filter(self.problem.may_empty, diving))
        # A variable that is a factor of a smooth rate never reaches zero: another one blows up.
        crossing = {k for k in diving & now.logarithmic if not self.problem.is_factor[k]}
        if not emptied | crossing:
            return None
        self.signed |= emptied | crossing
        return replace(
            now, logarithmic=now.logarithmic - self.signed, emptied=now.emptied | emptied
        )

    def _path(self, ending: Ending, *unfinished: Leg) -> Path:
        followed = self.coordinates.is_logarithmic
        floors = np.where(followed, _FLOOR_OF_A_LOGARITHM, self.problem.floors)
        legs = (*self.legs, *unfinished)
        return Path(np.array(self.times), np.array(self.states), ending, legs, floors)

"""Follows equilibria as one parameter varies, and finds where their roots cross the axis."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import flint
import mpmath
import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import derivative
from verify.dynamics.linear_systems import lu_solve
from verify.dynamics.system import System
from verify.dynamics.variation import moving

_MOST_STEPS = 400
_REACH = 1e4
"""How far the parameter is followed, as a factor."""
_FLOOR = 1e-8
"""A positive coordinate that has fallen by this factor is taken to have reached zero."""
_WORKING_DIGITS = algebra.DIGITS + 40


class Sample(NamedTuple):
    value: float
    point: tuple[float, ...]
    unstable: int
    """How many roots lie to the right."""


@dataclass(frozen=True)
class Curve:
    samples: tuple[Sample, ...]
    exits: tuple[Sample, ...]
    """Its ends on the boundary of the feasible region, with exact zeros."""
    stalls: tuple[float, ...]
    """Values of the parameter at which it could not be followed further."""

    def sheets(self) -> list["Curve"]:
        """The parts between folds, each reaching a little round them."""
        steps = np.sign(np.diff([sample.value for sample in self.samples]))
        turns = [int(k) + 1 for k in np.flatnonzero(steps[:-1] * steps[1:] < 0)]
        found = []
        for start, end in pairwise([0, *turns, len(self.samples)]):
            samples = self.samples[max(start - 1, 0) : end + 2]
            ends = {samples[0].value, samples[-1].value}
            exits = tuple(sample for sample in self.exits if sample.value in ends)
            found.append(Curve(samples, exits, self.stalls))
        return found

    def passes(self, value: float, point: Sequence[float]) -> bool:
        for a, b in pairwise(self.samples):
            if a.value != b.value and (a.value - value) * (b.value - value) <= 0:
                start, end = np.array(a.point), np.array(b.point)
                between = start + (end - start) * (value - a.value) / (b.value - a.value)
                if (abs(between - point) <= 0.1 * abs(end - start) + 1e-3 * abs(between)).all():
                    return True
        return False

    def changes(self) -> Iterator[Sample]:
        """Where roots cross the axis, roughly."""
        for a, b in pairwise(self.samples):
            if a.unstable != b.unstable:
                middle = tuple((x + y) / 2 for x, y in zip(a.point, b.point, strict=True))
                yield Sample((a.value + b.value) / 2, middle, a.unstable)


@dataclass(frozen=True)
class Continuation:
    """The equilibria with these zeros, in a system whose only symbol is the parameter."""

    system: System
    parameter: sp.Symbol
    zeros: tuple[bool, ...]
    is_positive: bool
    """Whether the parameter is."""
    formulas: tuple[sp.Expr, ...] | None = None
    """Rational ones, if known. They tell the branch from another that crosses it."""

    @cached_property
    def _places(self) -> list[int]:
        return moving(self.system, self.zeros)

    @cached_property
    def _equations(self) -> list[sp.Expr]:
        if self.formulas is None:
            return [self.system.rates[k] for k in self._places]
        return [self.system.variables[k] - self.formulas[k] for k in self._places]

    def _compiled(self, exprs: Sequence[sp.Expr], module: str) -> Callable:
        """A function of the moving coordinates and the parameter."""
        variables = self.system.variables
        names = [*(variables[k] for k in self._places), self.parameter]
        # lambdify runs generated source, so no name that a user chose may reach it.
        safe = {name: sp.Symbol(f"z{k}", real=True) for k, name in enumerate(names)}
        fixed = {x: sp.Integer(0) for x in variables if x not in safe}
        body = [algebra.substitute(expr, safe | fixed) for expr in exprs]
        return sp.lambdify(list(safe.values()), body, module, docstring_limit=0)

    @cached_property
    def _rough(self) -> Callable:
        names = [*(self.system.variables[k] for k in self._places), self.parameter]
        rows = [x for e in self._equations for x in (*(derivative(e, n) for n in names), e)]
        return self._compiled(rows, "numpy")

    @cached_property
    def _rough_jacobian(self) -> Callable:
        return self._compiled(sum(self.system.jacobian, ()), "numpy")

    @cached_property
    def _precise(self) -> Callable:
        return self._compiled([*self._equations, *sum(self.system.jacobian, ())], "mpmath")

    def _spread(self, numbers: Sequence[Any], zero: Any) -> tuple[Any, ...]:
        known = dict(zip(self._places, numbers, strict=False))
        return tuple(known.get(k, zero) for k in range(len(self.zeros)))

    def _sample(self, z: np.ndarray) -> Sample:
        size = len(self.zeros)
        matrix = np.array(self._rough_jacobian(*z), float).reshape(size, size)
        roots = np.linalg.eigvals(matrix)
        unstable = int((roots.real > 1e-13 * abs(roots).max()).sum())
        return Sample(float(z[-1]), self._spread(z[:-1].tolist(), 0.0), unstable)

    def curve(self, value: float, point: Sequence[float]) -> Curve:
        """The curve through an equilibrium, by pseudo-arclength steps in both directions."""
        start = np.array([*(point[k] for k in self._places), value])
        signed = [self.system.variables[k] in self.system.real for k in self._places]
        positive = ~np.array([*signed, not self.is_positive]) & (start > 0)
        # In these units a step is relative for a positive quantity, and may cross zero otherwise.
        units = np.where(positive, start * _FLOOR / 10, np.where(start, abs(start), 1.0) / 2)
        halves, exits, stalls = [], [], []
        with np.errstate(all="ignore"):
            for direction in (-1, 1):
                samples, z, is_stalled = self._half(start, units, positive, direction)
                halves.append(samples)
                stalls += [float(z[-1])] if is_stalled else []
                if (positive & (z < start * _FLOOR))[:-1].any() and z[-1] > units[-1] * 1e6:
                    end = np.where(positive & (z < start * _FLOOR**0.5), 0.0, z)
                    exits.append(samples[-1]._replace(point=self._spread(end[:-1].tolist(), 0.0)))
        return Curve((*halves[0][:0:-1], *halves[1]), tuple(exits), tuple(stalls))

    def _half(
        self, start: np.ndarray, units: np.ndarray, positive: np.ndarray, direction: int
    ) -> tuple[list[Sample], np.ndarray, bool]:
        origin = u = np.arcsinh(start / units)
        z, samples, step, tangent = start, [], 0.02, None
        try:
            samples.append(self._sample(z))
            tangent = direction * np.linalg.svd(self._linearised(u, units)[:, :-1])[2][-1]
        except np.linalg.LinAlgError:
            if self._places or not samples:
                return samples, z, True
        tangent = np.array([float(direction)]) if tangent is None else tangent
        for _ in range(_MOST_STEPS):
            reached = self._corrected(u + step * tangent, tangent, units, step)
            if reached is None:
                step /= 3
                if step < 1e-7:
                    break
                continue
            chord = (reached - u) / np.linalg.norm(reached - u)
            u, tangent, z = reached, chord, units * np.sinh(reached)
            try:
                samples.append(self._sample(z))
            except np.linalg.LinAlgError:
                break
            away = abs(u - origin)
            is_round = len(samples) > 20 and away.max() < step / 2
            if is_round or away[-1] > np.log(_REACH) or away.max() > -np.log(_FLOOR) + 0.1:
                return samples, z, False
            # Steps are short near the start, where the answer matters, and longer further out.
            step = min(
                1.5 * step,
                0.02 + 0.1 * away.max(),
                0.05 / max(abs(tangent[-1]), 0.05) * (1 + away[-1]),
            )
        return samples, z, True

    def _linearised(self, u: np.ndarray, units: np.ndarray) -> np.ndarray:
        """Each equation's slopes and then its value, scaled alike."""
        rows = np.array(self._rough(*(units * np.sinh(u))), float).reshape(-1, len(u) + 1)
        rows[:, :-1] *= units * np.cosh(u)
        scale = abs(rows[:, :-1]).max(axis=1, keepdims=True)
        return rows / np.where(scale, scale, 1.0)

    def _corrected(
        self, guess: np.ndarray, tangent: np.ndarray, units: np.ndarray, step: float
    ) -> np.ndarray | None:
        u = guess
        for _ in range(8):
            rows = np.vstack([self._linearised(u, units), [*tangent, 0.0]])
            try:
                change = np.linalg.solve(rows[:, :-1], rows[:, -1])
            except np.linalg.LinAlgError:
                return None
            u = u - change
            if not abs(u - guess).max() < step / 3:
                return None
            if abs(change).max() < 1e-7:
                return u
        return None

    def crossing_near(
        self, guess: Sample, *, oscillatory: bool
    ) -> tuple[sp.Expr, tuple[sp.Expr, ...]] | None:
        """The value and the point at which a root is zero or two sum to zero, in high precision."""
        with mpmath.workdps(_WORKING_DIGITS):
            z = mpmath.matrix([*(guess.point[k] for k in self._places), guess.value])
            units = [abs(x) or mpmath.mpf(1) for x in z]
            for _ in range(16):
                try:
                    step = self._newton_step(z, units, oscillatory)
                except (ZeroDivisionError, TypeError, ValueError, OverflowError):
                    return None
                z -= mpmath.matrix([s * unit for s, unit in zip(step, units, strict=True)])
                if (length := mpmath.norm(step, mpmath.inf)) > 100:
                    return None
                if length < mpmath.mpf(10) ** -(algebra.DIGITS + 5):
                    *point, value = (
                        algebra.as_float(x) if abs(x) > unit * 1e-45 else sp.Integer(0)
                        for x, unit in zip(z, units, strict=True)
                    )
                    return value, self._spread(point, sp.Integer(0))
        return None

    def _newton_step(self, z: Any, units: Sequence[Any], oscillatory: bool) -> Any:
        def residual(at: Any) -> Any:
            numbers = [mpmath.mpf(x) for x in self._precise(*at)]
            count = len(self._places)
            return mpmath.matrix([*numbers[:count], _test_function(numbers[count:], oscillatory)])

        here, shift, columns = residual(z), mpmath.mpf(10) ** -40, []
        for k, unit in enumerate(units):
            moved = z.copy()
            moved[k] += unit * shift
            columns.append(list((residual(moved) - here) / shift))
        rows = list(zip(*columns, strict=True))
        scales = [max(map(abs, row)) for row in rows]
        matrix = [[x / scale for x in row] for row, scale in zip(rows, scales, strict=True)]
        return lu_solve(matrix, [x / scale for x, scale in zip(here, scales, strict=True)])


def _test_function(entries: Sequence[Any], oscillatory: bool) -> Any:
    """The determinant or, by Orlando's formula, the product of the sums of two roots."""
    size = round(len(entries) ** 0.5)
    exact = [flint.fmpq(*map(int, mpmath.libmp.to_rational(x._mpf_))) for x in entries]
    matrix = flint.fmpq_mat(size, size, exact)
    if oscillatory:
        terms, places = dict(enumerate(reversed(matrix.charpoly().coeffs()))), range(size - 1)
        matrix = flint.fmpq_mat([[terms.get(2 * j - i + 1, 0) for j in places] for i in places])
    value = matrix.det()
    return mpmath.mpf(int(value.p)) / int(value.q)

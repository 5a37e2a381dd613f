"""The type of a bifurcation at one point, from the coefficients of its normal form.

The formulas are those of Kuznetsov (Hopf), and of Sotomayor and of Crandall and Rabinowitz (a zero
root). Each coefficient is kept as a combination of the model's derivatives, so that it can be
evaluated here and, by other arithmetic, in a certificate.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import permutations
from math import prod
from typing import Any

import mpmath
import sympy as sp

from verify import algebra
from verify.algebra import Values, derivative
from verify.dynamics.linear_systems import lu_solve
from verify.dynamics.spectrum import roots_at
from verify.dynamics.system import System

mp = mpmath.mp.clone()
mp.dps = 2 * algebra.DIGITS
_NOISE = mp.mpf(10) ** -(2 * algebra.DIGITS // 3)

Key = tuple[int, tuple[int, ...]]
"""A right-hand side, and the variables by which it is differentiated. The parameter comes last."""
Combination = list[tuple[Key | None, Any]]
"""Derivatives with their weights; None stands for the number 1."""
Vector = Sequence[Any]

HOPF_KINDS = ("hopf", "supercritical-hopf", "subcritical-hopf")


@lru_cache(maxsize=64)
def derivatives(system: System, parameter: sp.Symbol, order: int) -> dict[Key, sp.Expr]:
    """Those that are not zero, each once. Of the third order, only those by the variables."""
    if order == 0:
        return {(row, ()): rate for row, rate in enumerate(system.rates)}
    names = (*system.variables, parameter) if order < 3 else system.variables
    return {
        (row, (*places, k)): derivative(lower, names[k])
        for (row, places), lower in derivatives(system, parameter, order - 1).items()
        for k in range(max(places, default=0), len(names))
        if lower.has(names[k])
    }


def weight_of(places: Sequence[int], vectors: Sequence[Vector]) -> Any:
    """What multiplies one derivative in a symmetric multilinear form."""
    return sum(
        prod(vector[k] if k < len(vector) else 0 for vector, k in zip(vectors, order, strict=True))
        for order in sorted(set(permutations(places)))
    )


def scaled(factor: Any, combination: Combination) -> Combination:
    return [(key, factor * weight) for key, weight in combination] if factor else []


def projected(left: Vector, rows: Iterable[Combination]) -> Combination:
    return [term for x, row in zip(left, rows, strict=True) for term in scaled(x, row)]


class Jet:
    """The derivatives of the right-hand sides at an equilibrium, as numbers."""

    def __init__(
        self, system: System, parameter: sp.Symbol, value: sp.Expr, point: Sequence[sp.Expr]
    ) -> None:
        self.system, self.parameter, self.value, self.point = system, parameter, value, tuple(point)
        self.size = len(self.point)
        self.state: Values = {**dict(zip(system.variables, point, strict=True)), parameter: value}
        self._numbers: dict[Key | None, Any] = {None: mp.one}

    def entry(self, key: Key | None) -> Any:
        """Raises ZeroDivisionError where the derivative does not exist."""
        if key is not None and key not in self._numbers:
            expr = derivatives(self.system, self.parameter, len(key[1]))[key]
            number = algebra.numeric(expr, self.state, mp.dps)
            if number is None:
                raise ZeroDivisionError
            is_nonzero = algebra.is_nonzero_at(expr, self.state)
            self._numbers[key] = mp.convert(number) if is_nonzero else mp.zero
        return self._numbers[key]

    def form(self, *vectors: Vector) -> list[Combination]:
        """The derivative of each right-hand side, of the order of the number of vectors."""
        rows: list[Combination] = [[] for _ in self.point]
        sizes = [[abs(x) for x in vector] for vector in vectors]
        for row, places in derivatives(self.system, self.parameter, len(vectors)):
            if weight := _chopped(weight_of(places, vectors), weight_of(places, sizes)):
                rows[row].append(((row, places), weight))
        return rows

    def scale(self, combination: Combination) -> Any:
        return mp.fsum(abs(self.entry(key) * weight) for key, weight in combination)

    def total(self, combination: Combination) -> Any:
        """With what is left of a cancellation made zero."""
        value = mp.fsum(self.entry(key) * weight for key, weight in combination)
        return _chopped(value, self.scale(combination))

    @cached_property
    def roots(self) -> list[Any]:
        rows = tuple(
            tuple(algebra.as_float(x) if x else sp.Integer(0) for x in row)
            for row in self.matrix.tolist()
        )
        return [mp.convert(algebra.numeric(z, {})) for z in roots_at(rows, {})]

    @cached_property
    def matrix(self) -> Any:
        matrix = mp.zeros(self.size)
        for row, (column,) in derivatives(self.system, self.parameter, 1):
            if column < self.size:
                matrix[row, column] = self.entry((row, (column,)))
        return matrix

    def null_vectors(self, root: Any) -> tuple[list[Any], list[Any]]:
        """Right and left, of a simple root, by inverse iteration. Their product is 1."""
        nudge = (mp.mnorm(self.matrix, 1) or 1) * mp.mpf(10) ** -(algebra.DIGITS + 10)
        shifted = self.matrix - (root + nudge) * mp.eye(self.size)
        start = [mp.sqrt(k + 2) for k in range(self.size)]
        right, left = (_cleaned(lu_solve(m, lu_solve(m, start))) for m in (shifted, shifted.T))
        right = _divided(right, max(right, key=abs))
        return right, _divided(left, mp.fdot(left, right))

    def solved(self, matrix: Any, rows: Sequence[Combination]) -> list[Any]:
        """The vector that the matrix takes to minus these rows."""
        return _cleaned(lu_solve(matrix, [-self.total(row) for row in rows]))

    def eigen_equations(self, root: Any, right: Vector, left: Vector) -> list[Combination]:
        columns = [projected(left, self.form(self.unit(k))) for k in range(self.size)]
        pairs = zip([*self.form(right), *columns], [*right, *left], strict=True)
        return [[*row, (None, -root * x)] for row, x in pairs]

    def unit(self, place: int) -> list[int]:
        return [int(k == place) for k in range(self.size + 1)]


def _chopped(value: Any, scale: Any) -> Any:
    real, imaginary = (x if abs(x) > _NOISE * scale else mp.zero for x in (value.real, value.imag))
    return mp.mpc(real, imaginary) if imaginary else real


def _cleaned(vector: Vector) -> list[Any]:
    scale = max(map(abs, vector))
    return [_chopped(x, scale) for x in vector]


def _divided(vector: Vector, divisor: Any) -> list[Any]:
    return _cleaned([x / divisor for x in vector])


def _sums(first: Sequence[Combination], second: Sequence[Combination]) -> list[Combination]:
    return [a + b for a, b in zip(first, second, strict=True)]


class PairOnAxis:
    """A simple pair of roots ±iω, with all others off the imaginary axis."""

    def __init__(self, jet: Jet, frequency: Any) -> None:
        self.jet, self.frequency = jet, frequency
        self.right, self.left = jet.null_vectors(mp.j * frequency)
        self.drift = [*jet.solved(jet.matrix, jet.form(jet.unit(jet.size))), 1]
        self.speed = projected(self.left, jet.form(self.drift, self.right))
        """Its real part is the rate at which the pair crosses the axis."""
        self.equations = jet.eigen_equations(mp.j * frequency, self.right, self.left)
        self.equations += jet.form(self.drift)

    @cached_property
    def liapunov(self) -> tuple[Combination, list[Combination]]:
        """The first Liapunov coefficient is the real part. With the equations that go into it."""
        jet, q, double = self.jet, self.right, 2 * mp.j * self.frequency
        conjugate = [mp.conj(x) for x in q]
        mixed, square = jet.form(q, conjugate), jet.form(q, q)
        steady = jet.solved(jet.matrix, mixed)
        harmonic = jet.solved(jet.matrix - double * mp.eye(jet.size), square)
        rows = _sums(jet.form(q, q, conjugate), jet.form([2 * x for x in q], steady))
        total = projected(self.left, _sums(rows, jet.form(conjugate, harmonic)))
        shifted = _sums(jet.form(harmonic), [[(None, -double * x)] for x in harmonic])
        equations = [*_sums(jet.form(steady), mixed), *_sums(shifted, square)]
        return scaled(1 / (2 * self.frequency), total), equations

    def objection(self, kind: str) -> str | None:
        """Why this is not a bifurcation of the kind: "unclear" if that cannot be told."""
        if not self.jet.total(self.speed).real:
            return "touches"
        if kind == "hopf":
            return None
        coefficient = self.jet.total(self.liapunov[0]).real
        if not coefficient:
            return "unclear"
        true = "supercritical-hopf" if coefficient < 0 else "subcritical-hopf"
        return None if true == kind else true


class ZeroRoot:
    """A simple root at zero."""

    def __init__(self, jet: Jet) -> None:
        self.jet = jet
        right, left = jet.null_vectors(0)
        entering = [w for w, x in zip(right, jet.point, strict=True) if w and x == 0]
        self.is_invasion = len({w > 0 for w in entering}) == 1
        """Whether the null vector leads from the boundary into the feasible region."""
        unit = max(entering, key=abs, default=1)
        self.right, self.left = _divided(right, unit), _divided(left, 1 / unit)
        self.equations = jet.eigen_equations(0, self.right, self.left)
        self.push = projected(self.left, jet.form(jet.unit(jet.size)))
        self.curvature = projected(self.left, jet.form(self.right, self.right))
        """The coefficient a of Castillo-Chavez and Song."""

    @cached_property
    def crossing(self) -> tuple[Combination, Combination, list[Combination]]:
        """Without a push, branches have slopes s with a s² + 2b s + c = 0: b, c and equations."""
        jet = self.jet
        border = mp.matrix(self.right) * mp.matrix(self.left).T * (mp.mnorm(jet.matrix, 1) or 1)
        drift = [*jet.solved(jet.matrix + border, jet.form(jet.unit(jet.size))), 1]
        b, c = (projected(self.left, jet.form(drift, other)) for other in (self.right, drift))
        return b, c, jet.form(drift)

    def objection(self, kind: str) -> str | None:
        """Why this is not a bifurcation of the kind: "unclear" if that cannot be told."""
        a = self.jet.total(self.curvature)
        if self.jet.total(self.push):
            return "cusp" if not a else None if kind == "saddle-node" else "saddle-node"
        b, c = map(self.jet.total, self.crossing[:2])
        crosses = _chopped(b * b - a * c, b * b + abs(a * c)) > 0
        if not a and not crosses:
            return "unclear"
        if kind == "saddle-node":
            return "no fold"
        if not crosses:
            return "touches"
        if kind == "transcritical":
            return None if a else "flat"
        if not a or not self.is_invasion:
            return "unclear"
        true = "forward" if a < 0 else "backward"
        return None if true == kind else true


@dataclass(frozen=True)
class Critical:
    """An equilibrium with roots on the axis. `form` is None if there are too many of them."""

    jet: Jet
    form: PairOnAxis | ZeroRoot | None

    def objection(self, kind: str) -> str | None:
        return "unclear" if self.form is None else self.form.objection(kind)


def critical(jet: Jet, kind: str) -> Critical | None:
    """None unless the roots that a bifurcation of this kind needs lie on the imaginary axis."""
    on_axis = [z for z in jet.roots if not z.real]
    if kind in HOPF_KINDS:
        if not any(z.imag for z in on_axis):
            return None
        return Critical(jet, PairOnAxis(jet, on_axis[0].imag) if len(on_axis) == 2 else None)
    if 0 not in on_axis:
        return None
    return Critical(jet, ZeroRoot(jet) if on_axis.count(0) == 1 else None)

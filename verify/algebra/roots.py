"""Solves equations that are linear in nothing by Newton's method, ending in high precision."""

from collections.abc import Iterator, Mapping, Sequence

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import NDArray

from verify.algebra.calculus import derivative
from verify.algebra.charts import Chart
from verify.algebra.evaluation import DIGITS, Vectorised, numeric, value_at
from verify.algebra.logic import Values, substitute, symbols_in
from verify.algebra.signs import Sign

Table = NDArray[np.float64]


def newton(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], starts: Table, fixed: Mapping
) -> Table:
    """The rows of `starts` after damped Newton steps; NaN in those that did not converge.

    `fixed` gives each other symbol a number, or one for each row.
    """
    slopes = [derivative(equation, unknown) for equation in equations for unknown in unknowns]
    rows, size = starts.copy(), len(unknowns)
    with np.errstate(all="ignore"):
        for _ in range(80):
            evaluate = Vectorised({**fixed, **dict(zip(unknowns, rows.T, strict=True))})
            zeros = np.zeros(len(rows))
            residual = np.column_stack([evaluate(e) + zeros for e in equations])
            matrix = np.column_stack([evaluate(e) + zeros for e in slopes]).reshape(-1, size, size)
            # Steps are relative, so that unknowns of very different sizes fare alike.
            matrix *= np.abs(rows)[:, None, :]
            scale = np.abs(matrix).max(axis=2)
            matrix, residual = matrix / scale[:, :, None], residual / scale
            bad = ~(np.abs(np.linalg.det(matrix)) > 1e-200) | ~np.isfinite(residual).all(axis=1)
            matrix[bad], residual[bad] = np.eye(size), np.nan
            step = np.linalg.solve(matrix, -residual[:, :, None])[:, :, 0] * np.sign(rows)
            length = np.abs(step).max(axis=1)
            rows *= np.exp(step / np.maximum(1, length / 1.5)[:, None])
            if not (length > 1e-11).any():
                break
    rows[~(length < 1e-8)] = np.nan
    return rows


def polished(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], guess: Table, digits: int = DIGITS
) -> dict[sp.Symbol, sp.Expr] | None:
    """The simple root near a guess, to so many digits."""
    slopes = [[derivative(equation, unknown) for unknown in unknowns] for equation in equations]
    working = digits + 20
    with mpmath.workdps(working):
        root = mpmath.matrix([float(number) for number in guess])
        for _ in range(12):
            values = {u: sp.Float(x, working) for u, x in zip(unknowns, root, strict=True)}
            try:
                step = mpmath.lu_solve(
                    mpmath.matrix([[numeric(e, values, working) for e in row] for row in slopes]),
                    mpmath.matrix([numeric(e, values, working) for e in equations]),
                )
            except (ZeroDivisionError, TypeError):  # mpmath raises the second on a zero column
                return None
            root -= step
            if any(x.imag for x in root):
                return None
            if all(abs(s) * 10**digits <= abs(x) for s, x in zip(step, root, strict=True)):
                return {u: sp.Float(x, digits) for u, x in zip(unknowns, root, strict=True)}
    return None


def solved_numerically(chart: Chart, signs: Mapping[sp.Symbol, Sign]) -> Iterator[Values]:
    """Points with small whole numbers for most symbols, and the rest solved from the equations."""
    equations = [atom.expr for atom in chart.atoms if atom.sign is Sign.ZERO]
    candidates = symbols_in(*equations)
    if not equations or len(candidates) < len(equations):
        return
    free = symbols_in(*(atom.expr for atom in chart.atoms), *chart.solved.values())
    random = np.random.default_rng(0)
    for _ in range(3):
        order = random.permutation(len(candidates))[: len(equations)]
        unknowns = [candidates[index] for index in order]
        units = {symbol: signs.get(symbol, Sign.ANY).unit for symbol in free}
        fixed = {
            symbol: units[symbol] * random.choice([1, 1, 2, 3, 5, 0.5, 0.25, 10], 300)
            for symbol in free
            if symbol not in unknowns
        }
        starts = 10 ** random.uniform(-1.5, 1.5, (300, len(unknowns)))
        for column, unknown in enumerate(unknowns):
            choices = [single.unit for single in signs.get(unknown, Sign.ANY) & Sign.NONZERO]
            starts[:, column] *= random.choice(choices or [1], 300)
        rows = newton(equations, unknowns, starts, fixed)
        evaluate = Vectorised({**fixed, **dict(zip(unknowns, rows.T, strict=True))})
        good = np.isfinite(rows).all(axis=1)
        for expr, sign in chart.atoms:
            if sign is not Sign.ZERO:
                good &= evaluate.has_sign(expr, sign)
        for row in np.flatnonzero(good)[:3]:
            values = {symbol: sp.Rational(column[row]) for symbol, column in fixed.items()}
            root = polished([substitute(e, values) for e in equations], unknowns, rows[row])
            if root is not None:
                values |= root
                yield values | {name: value_at(x, values) for name, x in chart.solved.items()}

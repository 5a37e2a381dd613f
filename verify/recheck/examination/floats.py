"""Floating point over many rows of values at once. It only proposes points; balls judge them."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from verify.recheck.balls import Evaluation
from verify.recheck.examination.reading import Condition, Relation, Rounded

Table = NDArray[np.float64]

_COMPARISONS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "Add": lambda *parts: reduce(operator.add, parts),
    "Mul": lambda *parts: reduce(operator.mul, parts),
    "Min": lambda *parts: reduce(np.minimum, parts),
    "Max": lambda *parts: reduce(np.maximum, parts),
    "Pow": np.power,
    "Abs": np.abs,
    "RealRoot": lambda u, order: np.sign(u) * np.abs(u) ** (1 / order),
}
_ROUNDING = 1e-9
_DIFFERENCE_STEP = 1e-7
_MOST_STEPS = 30


class Floats:
    """Formulas at each row of a table; NaN where they have no real value."""

    def __init__(
        self, names: Sequence[sp.Symbol], table: Table, derived: Mapping[sp.Symbol, sp.Expr]
    ) -> None:
        self._known: dict[sp.Expr, Any] = dict(zip(names, table.T, strict=True))
        self._derived, self._zeros = derived, np.zeros(len(table))

    def column(self, formula: sp.Expr) -> Table:
        return self._value(formula) + self._zeros

    def _value(self, formula: sp.Expr) -> Any:
        if formula not in self._known:
            self._known[formula] = self._computed(formula)
        return self._known[formula]

    def _computed(self, formula: sp.Expr) -> Any:
        if formula.is_Symbol:
            is_printed = isinstance(formula, Rounded)
            return self._value(formula.printed if is_printed else self._derived[formula])
        if formula.is_Atom or isinstance(formula, sp.CRootOf):
            try:
                return np.float64(
                    "nan" if formula is sp.I else float(Evaluation({}).value(formula))
                )
            except ArithmeticError:
                return np.float64("nan")
        name = type(formula).__name__
        function = _FUNCTIONS.get(name) or getattr(np, name, lambda *_: np.nan)
        return function(*map(self._value, formula.args))

    def seems_true(self, condition: Condition) -> NDArray[np.bool_]:
        """Equations are left to `solved`, and a weak inequality may miss by rounding."""
        if not isinstance(condition, Relation):
            combine = np.logical_and if condition.word == "and" else np.logical_or
            return reduce(combine, map(self.seems_true, condition.parts))
        values = self.column(condition.difference)
        is_tie = np.abs(values) <= _ROUNDING * self.size(condition.difference)
        if condition.operator in ("==", "!="):
            return np.isfinite(values) & (is_tie == (condition.operator == "=="))
        is_clear = _COMPARISONS[condition.operator](values, 0)
        return (is_clear | is_tie) if "=" in condition.operator else is_clear

    def size(self, formula: sp.Expr) -> Table:
        """The sum of the sizes of its terms, against which rounding is measured."""
        if formula.is_Add or formula.is_Mul:
            return reduce(
                operator.add if formula.is_Add else operator.mul, map(self.size, formula.args)
            )
        return np.abs(self.column(formula))


def solved(table: Table, residuals: Callable[[Table], Table]) -> Table:
    """Each row moved, by as little as will do, to where its residuals vanish; NaN if that fails.

    This is the Gauss-Newton method on the logarithms, so no value changes its sign. `residuals`
    gets several copies of the table, one below the other, and returns a row for each row.
    """
    count, size = table.shape
    nudges = np.exp(np.vstack([np.zeros(size), _DIFFERENCE_STEP * np.eye(size)]))[:, None, :]
    for _ in range(_MOST_STEPS):
        values = residuals((table * nudges).reshape(-1, size)).reshape(size + 1, count, -1)
        slopes = np.moveaxis(values[1:] - values[0], 0, 2) / _DIFFERENCE_STEP
        is_lost = ~np.isfinite(slopes).all(axis=(1, 2))
        slopes[is_lost] = 0
        misfit = np.where(is_lost[:, None], 0, values[0])[:, :, None]
        # A little damping lets dependent equations pass, as where a total is conserved.
        normal = slopes @ slopes.transpose(0, 2, 1) + 1e-12 * np.eye(slopes.shape[1])
        step = (slopes.transpose(0, 2, 1) @ np.linalg.solve(normal, misfit))[:, :, 0]
        table = table * np.exp(-step / np.maximum(1, np.abs(step).max(axis=1) / 2)[:, None])
        is_done = ~is_lost & (np.abs(misfit).max(axis=(1, 2)) < _ROUNDING / 100)
        if (is_done | is_lost).all():
            break
    return np.where(is_done[:, None], table, np.nan)

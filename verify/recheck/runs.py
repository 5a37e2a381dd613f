"""The second check's own solution of an initial-value problem."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp


class Solution:
    """The solution of variables' = rates from `start`, with a bound on its error."""

    def __init__(
        self, variables: Sequence[sp.Symbol], rates: Sequence[sp.Expr], start: Sequence[sp.Expr]
    ) -> None:
        self.variables, self.rates, self.start = list(variables), list(rates), list(start)
        self.runs: dict[float, tuple[Any, Any, Any]] = {}

    def numeric(self, formulas: Sequence[sp.Expr]) -> Callable:
        roots = {r: r.evalf(20) for f in formulas for r in f.atoms(sp.CRootOf)}
        return sp.lambdify(self.variables, [f.xreplace(roots) for f in formulas], "numpy")

    def integrate(self, end: float) -> tuple[Any, Any, Any]:
        """The solution at a fine and a rough tolerance, and the sizes below which it is noise."""
        from scipy.integrate import solve_ivp

        rates, start = self.numeric(self.rates), [float(x) for x in self.start]

        def solve(rtol: float, atol: list[float]) -> Any:
            calls = itertools.count()

            def slope(_: float, state: Any) -> Any:
                if next(calls) > 200_000 or not abs(state).max() < 1e150:
                    raise ArithmeticError("the solution does not reach that time")
                return rates(*state)

            run = solve_ivp(slope, (0, end), start, "LSODA", None, True, rtol=rtol, atol=atol)
            if not run.success:
                raise ArithmeticError(run.message)
            return run.sol

        # Only a variable that is a factor of its own rate can be followed far below its start.
        least = min((abs(x) for x in start if x), default=1.0)
        rows = zip(self.variables, self.rates, start, strict=True)
        floors = [(1e-15 if f.subs(x, 0) != 0 else 1e-100) * (abs(s) or least) for x, f, s in rows]
        return solve(1e-12, floors), solve(1e-10, floors), floors

    def solutions(self, end: float) -> tuple[Any, Any, Any]:
        if not self.runs or max(self.runs) < end:
            self.runs[end] = self.integrate(end)
        return self.runs[max(self.runs)]

    def state_at(self, t: float) -> list[tuple[Any, Any]]:
        """Each variable's value and a bound on its error; ArithmeticError if t is not reached."""
        if t == 0:
            return [(float(x), 1e-15 * abs(float(x))) for x in self.start]
        fine, rough, floors = self.solutions(t)
        rows = zip(fine(t).tolist(), rough(t).tolist(), floors, strict=True)
        return [(x, abs(x - y) + 1e-10 * abs(x) + 100 * f) for x, y, f in rows]

    def time_of_highest(self, formula: sp.Expr, begin: float, end: float) -> float:
        """When, between the two times, a function of the variables is greatest."""
        import numpy as np

        if begin == end:
            return begin
        solution, height = self.solutions(end)[0], self.numeric([formula])
        steps = np.array([begin, *(t for t in solution.ts if begin < t < end), end])
        times = np.interp(np.arange(8 * len(steps) - 7) / 8, np.arange(len(steps)), steps)
        for _ in range(4):  # close in on the best sample
            k = int(np.argmax(height(*solution(times))[0]))
            best = float(times[k])
            times = np.linspace(times[max(k - 1, 0)], times[min(k + 1, len(times) - 1)], 41)
        return best

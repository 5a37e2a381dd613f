"""An initial-value problem in numbers, compiled to fast callables."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp
from sympy.codegen.rewriting import expm1_opt, log1p_opt, optimize

from verify import algebra
from verify.dynamics.runs import invariants
from verify.dynamics.runs.balls import Precise, precise

Compiled = Callable[[Sequence[float]], list[float]]

# Where it is not followed by its logarithm, a variable drowns in the rounding of the terms of its
# rate, unless it is a factor of them all.
_FLOOR_OF_A_FACTOR = 1e-100
_FLOOR = 1e-14
_BEYOND_MATH = {"Heaviside": lambda x, *_: float(x > 0), "re": float, "im": lambda _: 0.0}


@dataclass(frozen=True)
class Problem:
    variables: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]
    """Right-hand sides in the variables alone."""
    start: tuple[sp.Expr, ...]

    def compile(self, formulas: Sequence[sp.Expr]) -> Compiled:
        """The formulas as a function of the state; all NaN where one is undefined or not real."""
        # lambdify runs generated source, so no name that a user chose may reach it.
        names = {x: sp.Symbol(f"y{k}", real=True) for k, x in enumerate(self.variables)}
        if any(formula.free_symbols - names.keys() for formula in formulas):
            raise ValueError("a run needs a number for every symbol that is not a variable")
        renamed = [formula.xreplace(names) for formula in formulas]
        numeric = [f.xreplace({r: r.evalf(17) for r in f.atoms(sp.CRootOf)}) for f in renamed]
        function = sp.lambdify(
            list(names.values()),
            [sp.nan if f.has(sp.zoo, sp.Derivative) else f for f in numeric],
            [_BEYOND_MATH, "math"],
            docstring_limit=0,
        )

        def evaluate(state: Sequence[float]) -> list[float]:
            try:
                return list(map(float, function(*state)))
            except (ArithmeticError, ValueError, TypeError):
                return [math.nan] * len(formulas)

        return evaluate

    @cached_property
    def _invariant_set(self) -> tuple[dict[sp.Symbol, sp.Expr], dict[sp.Symbol, sp.Expr]]:
        """The variables that never move, and those that are tied linearly to others."""
        rates = dict(zip(self.variables, self.rates, strict=True))
        start = dict(zip(self.variables, self.start, strict=True))
        fixed = invariants.absent(rates, start)
        rates = {x: rate.xreplace(fixed) for x, rate in rates.items() if x not in fixed}
        solved = invariants.linear_relations(rates, start) if rates else {}
        fixed |= {x: value for x, value in solved.items() if value.is_number}
        return fixed, {x: value for x, value in solved.items() if x not in fixed}

    @property
    def fixed(self) -> dict[sp.Symbol, sp.Expr]:
        """The variables that are proved to keep their starting values."""
        return self._invariant_set[0]

    @property
    def is_at_rest(self) -> bool:
        return len(self.fixed) == len(self.variables)

    @cached_property
    def field(self) -> dict[sp.Symbol, sp.Expr]:
        """The rates, written so that rounding cannot move a fixed variable."""
        rates = (rate.xreplace(self.fixed) for rate in self.rates)
        return {
            x: sp.S.Zero if x in self.fixed else rate
            for x, rate in zip(self.variables, rates, strict=True)
        }

    @cached_property
    def constraints(self) -> list[sp.Expr]:
        """Functions that vanish along the solution, if the set where they do may repel."""
        tied = self._invariant_set[1]
        free = {x: f.xreplace(tied) for x, f in self.field.items() if x not in self.fixed | tied}
        found = [x - value for x, value in tied.items()]
        found += invariants.quadrics(free, {x: self.at_start(x) for x in free})
        return [] if all(invariants.cannot_repel(g, self.field) for g in found) else found

    @cached_property
    def constraint_table(self) -> Compiled:
        """Each constraint, followed by its gradient."""
        rows = ([g, *(g.diff(x) for x in self.variables)] for g in self.constraints)
        return self.compile([entry for row in rows for entry in row])

    @cached_property
    def with_distances(self) -> "Problem":
        """With a further variable for the distance of x from each level c that it cannot pass.

        As x' = x (1 - x) g nears 1, floating point loses 1 - x, which decides when x leaves again.
        """
        rates, start = dict(self.field), list(self.start)
        for x, rate in self.field.items():
            if not rate.free_symbols - {x}:
                continue  # alone, it can never turn back
            for factor in sp.Mul.make_args(algebra.factor(rate)):
                base, power = factor.as_base_exp()
                is_level = base.is_Add and base.free_symbols == {x} and base.diff(x).is_number
                if is_level and power.is_positive and rates[x] == rate and self.at_start(base) != 0:
                    side, distance = sp.sign(self.at_start(base)), sp.Dummy(real=True)
                    rates[x] = algebra.factor(rate).xreplace({base: side * distance})
                    rates[distance] = side * base.diff(x) * rates[x]
                    start.append(side * self.at_start(base))
        if len(rates) == len(self.variables):
            return self
        return Problem(tuple(rates), tuple(rates.values()), tuple(start))

    @cached_property
    def _rates_near_zero(self) -> list[sp.Expr]:
        """Written so that 1 - exp(-x) and log(1 + x) keep their digits for a small x."""
        return [
            optimize(rate, [expm1_opt, log1p_opt]) if rate.has(sp.exp, sp.log) else rate
            for rate in self.field.values()
        ]

    @cached_property
    def slope(self) -> Compiled:
        return self.compile(self._rates_near_zero)

    @cached_property
    def precise_rates(self) -> list[Precise]:
        return [precise(rate, self.variables) for rate in self._rates_near_zero]

    @cached_property
    def inflows(self) -> Compiled:
        """Each rate where its own variable is zero; then for each the magnitudes of its terms."""
        pairs = zip(self.variables, self._rates_near_zero, strict=True)
        at_zero = [rate.xreplace({x: sp.S.Zero}) for x, rate in pairs]
        net = [sp.S.Zero if f.has(sp.nan, sp.zoo) else f for f in at_zero]
        terms = (sp.Add.make_args(sp.expand_mul(f)) for f in net)
        gross = [sp.Add(*(sp.Abs(term, evaluate=False) for term in each)) for each in terms]
        return self.compile([*net, *gross])

    def may_empty(self, index: int) -> bool:
        """Whether the rate vanishes with the variable but is infinitely steep there, as -√x is."""
        x = self.variables[index]
        rate, zero = self.field[x], {x: sp.S.Zero}
        return rate.xreplace(zero) == 0 and rate.diff(x).xreplace(zero).has(sp.nan, sp.zoo)

    @cached_property
    def denominators(self) -> Compiled | None:
        """The functions at whose zeros a rate has a pole, if there are any."""
        rates = sp.Tuple(*self.field.values())
        found = {power.base for power in rates.atoms(sp.Pow) if power.exp.is_negative}
        found |= {sp.cos(tangent.args[0]) for tangent in rates.atoms(sp.tan)}
        return self.compile(list(found)) if found else None

    def at_start(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(dict(zip(self.variables, self.start, strict=True)))

    @cached_property
    def initial(self) -> list[float]:
        return [float(value) for value in self.start]

    @cached_property
    def sizes(self) -> np.ndarray:
        """A positive magnitude for each variable, from the start."""
        least = min((abs(x) for x in self.initial if x), default=1.0)
        return np.array([abs(x) or least for x in self.initial])

    @cached_property
    def floors(self) -> np.ndarray:
        """The magnitude below which a variable is not followed, except by its logarithm."""
        return self.sizes * np.where(self.is_factor, _FLOOR_OF_A_FACTOR, _FLOOR)

    @cached_property
    def is_factor(self) -> list[bool]:
        """For each variable, whether its rate vanishes with it."""
        return [rate.xreplace({x: sp.S.Zero}) == 0 for x, rate in self.field.items()]

    @cached_property
    def jacobian(self) -> list[list[sp.Expr]]:
        return [[f.diff(x) for x in self.variables] for f in self.field.values()]

    @cached_property
    def _jacobian(self) -> Compiled:
        return self.compile([entry for row in self.jacobian for entry in row])

    def roots(self, state: np.ndarray) -> np.ndarray:
        """The Jacobian's eigenvalues; NaN if it is undefined."""
        matrix = np.reshape(self._jacobian(state.tolist()), (len(state), len(state)))
        return np.linalg.eigvals(matrix) if np.isfinite(matrix).all() else np.array([math.nan])

    @cached_property
    def fastest_time(self) -> float:
        """The shortest time in which the start changes appreciably."""
        speeds = np.abs(self.slope(self.initial)) / self.sizes
        roots = np.abs(self.roots(np.array(self.initial)))
        return 1 / (float(np.nan_to_num([*speeds, *roots]).max()) or 1.0)

    def rate_of(self, formula: sp.Expr) -> sp.Expr:
        return invariants.rate_of(formula, dict(zip(self.variables, self.rates, strict=True)))

    def leaving(self, formula: sp.Expr) -> tuple[int, int]:
        """The order and the sign of the first time derivative that is not zero at the start.

        The sign is 0 if none is found.
        """
        for order in range(1, len(self.variables) + 2):
            formula = self.rate_of(formula)
            value = self.at_start(formula).evalf(30)
            if value != 0:
                return order, int(sp.sign(value)) if value.is_comparable and value.is_finite else 0
        return order, 0

    def restricted_to(self, wanted: Sequence[sp.Symbol]) -> "Problem":
        """The wanted variables and all that act on them: the rest may blow up without harm."""
        rates = dict(zip(self.variables, self.rates, strict=True))
        needed = set(wanted)
        while more := set().union(*(rates[x].free_symbols for x in needed)) - needed:
            needed |= more
        kept = [k for k, x in enumerate(self.variables) if x in needed]
        parts = (self.variables, self.rates, self.start)
        return Problem(*(tuple(part[k] for k in kept) for part in parts))

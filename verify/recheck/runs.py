"""The second check's own solution of an initial-value problem.

It is computed twice: finely, and roughly from a start that is slightly off. Their difference is
taken as the bound on the error, and nothing is said of any time after they have parted ways.
Positive variables are followed by their logarithms, so no trough is too deep.
"""

import functools
import itertools
import math
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any

import mpmath
import sympy as sp
from sympy.codegen.rewriting import expm1_opt, log1p_opt, optimize
from sympy.polys.ring_series import rs_integrate, rs_mul

RUN_TOLERANCES, RUN_NUDGE = (1e-12, 1e-10), 1e-13
RUN_MOST_STEPS, RUN_CEILING = 150_000, 1e150
# Relative differences: one that calls for a search for invariant sets, and one that ends all trust.
RUN_DRIFTING, RUN_PARTED = 1e-6, 1e-2
RUN_VANISHING = ("expm1", "log1p", "sin", "tan", "tanh", "sinh", "atan")  # each is z + o(z)
RUN_FUNCTIONS: dict[str, Callable] = {
    "largest": max,
    "Heaviside": lambda x, *_: float(x > 0),
    **{f"{f}_over": lambda z, f=f: getattr(math, f)(z) / z if z else 1 for f in RUN_VANISHING},
}


def run_function(variables: Sequence[sp.Symbol], formulas: Sequence[sp.Expr]) -> Callable:
    """The formulas in floating point; NaN where one is undefined or not real."""
    numbers = {r: r.evalf(20) for f in formulas for r in f.atoms(sp.CRootOf)}
    numeric = [f.xreplace(numbers | {sp.zoo: sp.nan}) for f in formulas]
    function = sp.lambdify(variables, numeric, [RUN_FUNCTIONS, "math"], docstring_limit=0)

    def evaluate(point: Any) -> list[float]:
        try:
            return list(map(float, function(*point.tolist())))
        except (ArithmeticError, ValueError, TypeError):
            return [math.nan] * len(formulas)

    return evaluate


def run_at_zero(formula: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
    found = formula.xreplace(dict.fromkeys(variables, sp.S.Zero))
    return found.replace(
        lambda f: type(f).__name__ == "RealRoot" and f.args[0] == 0, lambda _: sp.S.Zero
    )


def run_jacobian(slope: Callable, units: Any, is_plain: Any, time: float, point: Any) -> Any:
    """By differences, since LSODA's own grow with its step."""
    import numpy as np

    steps = 1e-7 * (units + abs(point) * np.where(is_plain, 1, 1e-7))
    moved = np.array([slope(time, other) for other in point + np.diag(steps)])
    return (moved - slope(time, point)).T / steps


def run_scaled(formula: sp.Expr, logs: set[sp.Symbol]) -> tuple[sp.Expr, sp.Expr]:
    """m and s with formula = m exp(s), where each symbol of `logs` now stands for its logarithm."""
    if formula in logs or not formula.free_symbols & logs:
        return (sp.S.One, formula) if formula in logs else (formula, sp.S.Zero)
    parts = [run_scaled(part, logs) for part in formula.args]
    values = [m * sp.exp(s) for m, s in parts]
    (mantissa, scale), name = parts[0], type(formula).__name__
    if formula.is_Mul:
        return sp.Mul(*(m for m, _ in parts)), sp.Add(*(s for _, s in parts))
    if formula.is_Add:
        scales = dict.fromkeys(s for _, s in parts)
        scale = sp.Function("largest")(*scales) if len(scales) > 1 else scale
        return sp.Add(*(m * sp.exp(s - scale) for m, s in parts)), scale
    if formula.is_Pow:
        return mantissa ** values[1], scale * values[1]
    if name == "RealRoot":
        return formula.func(mantissa, values[1]), scale / values[1]
    if name in RUN_VANISHING:
        return mantissa * sp.Function(f"{name}_over")(values[0]), scale
    if name in ("log", "Abs"):
        return (sp.log(mantissa) + scale, sp.S.Zero) if name == "log" else (abs(mantissa), scale)
    return formula.func(*values), sp.S.Zero


def run_invariants(field: dict[sp.Symbol, sp.Expr], start: dict) -> list[sp.Expr]:
    """Linear and quadratic g that vanish at the start, with g' = 0 wherever all of them vanish."""
    variables = list(field)

    def proved(found: list[sp.Expr]) -> bool:
        """False too for mere first integrals, whose level sets cannot repel."""
        drifts = [sp.Add(*(g.diff(x) * f for x, f in field.items())) for g in found]
        if not any(map(sp.expand, drifts)):
            return False
        if all(sp.total_degree(g, *variables) == 1 for g in found):
            solved = sp.solve(found, variables, dict=True)[0]
            return all(sp.cancel(drift.xreplace(solved)) == 0 for drift in drifts)
        ideal = sp.groebner(found, *variables, order="grevlex", domain="QQ")
        return all(ideal.contains(sp.numer(sp.cancel(drift))) for drift in drifts)

    # Euler's polygon stays in every invariant affine subspace, and so do its irrational parts.
    point, rows = dict(start), []
    for k in range(len(field) + 2):
        terms = [sp.expand(f.xreplace(point)).as_coefficients_dict() for f in field.values()]
        rows += [[each.get(kind, 0) for each in terms] for kind in set().union(*terms)]
        basis = sp.Matrix(rows).rref()[0]
        step = sp.Matrix([[sp.Rational(1, 7 + k + 3 * j) for j in range(basis.rows)]]) * basis
        point = {x: start[x] + move for x, move in zip(variables, step, strict=True)}
    found = [row.dot([x - start[x] for x in variables]) for row in sp.Matrix(rows).nullspace()]
    linear = found if found and proved(found) else []

    # A quadric must contain the Taylor series of the orbit, here with denominators cleared.
    below = sp.lcm([sp.denom(sp.together(f)) for f in field.values()]) if len(field) < 5 else sp.nan
    try:
        ring, t = sp.ring("t", sp.QQ)
        series = first = [ring(start[x]) for x in variables]
        tops = [sp.Poly(sp.cancel(f * below), *variables, domain="QQ") for f in field.values()]
    except (sp.BasePolynomialError, ValueError):
        return linear
    pairs = itertools.combinations_with_replacement([*variables, sp.S.One], 2)
    monomials = [sp.Poly(a * b, *variables, domain="QQ") for a, b in pairs]
    order = len(monomials) + 4

    def along(polynomial: sp.Poly) -> Any:
        total = ring(0)
        for powers, coefficient in polynomial.terms():
            term = ring(coefficient)
            for factor in (x for x, n in zip(series, powers, strict=True) for _ in range(n)):
                term = rs_mul(term, factor, t, order)
            total += term
        return total

    for _ in range(order):
        series = [x + rs_integrate(along(top), t) for x, top in zip(first, tops, strict=True)]
    table = sp.Matrix([[c.get((k,), 0) for k in range(order)] for c in map(along, monomials)])
    kernel = table.T.to_DM().to_field().nullspace().to_Matrix()
    found = list(kernel * sp.Matrix([m.as_expr() for m in monomials]))
    return linear + found if found and proved(found) else linear


class RunOrbit:
    """One computed solution, which is continued on demand."""

    def __init__(
        self, field: tuple, start: Sequence[float], tolerance: float, invariants: tuple
    ) -> None:
        import numpy as np

        self.field, self.tolerance, self.invariants = dict(field), tolerance, invariants
        self.start = self.point = np.array(start)
        variables = list(self.field)
        powers = sp.Tuple(*self.field.values()).atoms(sp.Pow)
        self.denominators = run_function(variables, [p.base for p in powers if p.exp.is_negative])
        inflows = [sp.expand_mul(run_at_zero(f, x)) for x, f in field]
        self.inflows = [run_function(variables, sp.Add.make_args(f)) for f in inflows]
        self.is_fed = np.array([f != 0 for f in inflows])
        self.may_vanish = self.is_fed | [
            run_at_zero(f.diff(x), x).has(sp.nan, sp.zoo) for x, f in field
        ]
        self.sizes = np.array(
            [abs(x) or min(filter(None, map(abs, start)), default=1) for x in start]
        )
        self.times: list[float] = [0.0]
        self.pieces: list[tuple[Callable, Any]] = []  # each step's interpolant, and its logarithms
        self.steps = itertools.islice(self.stepped(), RUN_MOST_STEPS)

    def slope(self, logs: Any) -> Callable:
        """The rates of the coordinates, read at the nearest point of the invariant set."""
        import numpy as np

        variables = list(self.field)
        chosen = set(itertools.compress(variables, logs))
        scaled = [
            [run_scaled(term / x if x in chosen else term, chosen) for term in sp.Add.make_args(f)]
            for x, f in self.field.items()
        ]
        rates = run_function(variables, [sp.Add(*(m * sp.exp(s) for m, s in f)) for f in scaled])
        rows = [entry for g in self.invariants for entry in (g, *map(g.diff, variables))]
        table, units = run_function(variables, rows), np.where(logs, 1, self.sizes)

        def projected(point: Any) -> Any:
            state = np.where(logs, np.exp(point), point)
            rows = np.reshape(table(state), (-1, len(state) + 1))
            rows = np.nan_to_num(rows * [1, *np.where(logs, state, units)], posinf=0, neginf=0)
            rows /= abs(rows).max(axis=1, keepdims=True) + 1e-300
            return point - units * np.linalg.lstsq(rows[:, 1:], rows[:, 0], rcond=1e-7)[0]

        return lambda _, point: rates(projected(point) if rows else point)

    def stepped(self) -> Iterator[None]:
        """Each step, until the solution meets a pole, escapes, or cannot be followed."""
        import numpy as np

        # A first instant without logarithms lets the variables that start at zero leave it.
        logs = np.zeros(len(self.point), bool)
        speeds = abs(np.array(self.slope(logs)(0, self.point))) / self.sizes
        if not np.isfinite(speeds).all():
            return
        yield from self.leg(logs, 1e-9 / max(speeds.max(), 1.0))
        logs = self.point > 0
        self.point = np.where(logs, np.log(self.point), self.point)
        begin = 0.0
        while self.times[-1] > begin:  # a leg that overshoots is taken up again with short steps
            begin = self.times[-1]
            leaving = yield from self.leg(logs, 1e300)
            self.point = np.where(leaving, np.exp(self.point), self.point)
            logs = logs & ~leaving
            emptied = leaving & ~self.is_fed  # as under -√x; such a variable stays at zero
            zeros = list(itertools.compress(self.field, emptied))
            self.field = {x: run_at_zero(f, *zeros) for x, f in self.field.items()}
            self.point[emptied] = 0

    def leg(self, logs: Any, end: float) -> Generator[None, None, Any]:
        """Steps in one set of coordinates. Returns which logarithms are to be given up."""
        import numpy as np
        from scipy.integrate import LSODA

        slope, time = self.slope(logs), self.times[-1]
        floors = self.sizes * np.where(self.is_fed, 1e-2 * self.tolerance, 1e-100)
        rtol = np.where(logs, 0.03, 1) * self.tolerance
        atol = np.where(logs, 3 * self.tolerance, floors)
        jac = functools.partial(run_jacobian, slope, np.where(logs, 1, 1e7 * floors), ~logs)
        first = 1e-11 * time or end / 100
        solver = LSODA(slope, time, self.point, end, first, rtol=rtol, atol=atol, jac=jac)
        leaving, signs = np.zeros_like(logs), np.sign(self.denominators(self.start)).tolist()
        while solver.status == "running" and not leaving.any():
            solver.step()
            time, taken, point = solver.t, solver.t - self.times[-1], solver.y
            state = np.where(logs, np.exp(point), point)
            is_past_a_pole = any(
                a * b < 0 for a, b in zip(signs, self.denominators(state), strict=True)
            )
            if is_past_a_pole or not (taken > 1e-13 * time and abs(state).max() < RUN_CEILING):
                break
            self.point = point
            self.times.append(time)
            self.pieces.append((solver.dense_output(), logs))
            yield
            if len(self.times) % 20:
                continue
            # An inflow that is negative, or mere rounding; a depth at which ratios have no digits.
            flows = (terms(state) for terms in self.inflows)
            leaving = logs & [sum(f) < 1e-5 * sum(map(abs, f)) for f in flows]
            if (logs & self.is_fed & (point < -1e7)).any():
                leaving |= logs & self.is_fed & (point < -1e6)
            if taken < 1e-10 * time:  # a logarithm dives as its variable reaches zero
                leaving |= logs & self.may_vanish & (time * np.array(slope(time, point)) < -1e8)
        return leaving

    def reach(self, time: float) -> None:
        import numpy as np

        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            while self.times[-1] < time:
                if next(self.steps, "ended"):
                    raise ArithmeticError("the solution does not reach that time")

    def coordinates(self, times: Any) -> tuple[Any, Any]:
        """A row of coordinates for each of the ascending times, and which are logarithms."""
        import numpy as np

        steps, first = np.unique(np.searchsorted(self.times[1:], times), return_index=True)
        groups = [
            (self.pieces[k], t) for k, t in zip(steps, np.split(times, first[1:]), strict=True)
        ]
        logs = np.repeat([piece[1] for piece, _ in groups], [len(t) for _, t in groups], axis=0)
        return np.vstack([piece[0](t).T for piece, t in groups]), logs

    def states(self, times: Any) -> Any:
        import numpy as np

        points, logs = self.coordinates(times)
        return np.where(logs, np.exp(np.minimum(points, 700)), points)


# The claims about one figure share its orbits.
run_orbit = functools.lru_cache(maxsize=4)(RunOrbit)


class Solution:
    """The solution of variables' = rates from `start`, with a bound on its error."""

    def __init__(
        self, variables: Sequence[sp.Symbol], rates: Sequence[sp.Expr], start: Sequence[sp.Expr]
    ) -> None:
        self.variables = list(variables)
        self.start = dict(zip(variables, map(sp.sympify, start), strict=True))
        self.field = dict(zip(variables, rates, strict=True))
        absent = {x: value for x, value in self.start.items() if value == 0}
        while fed := [x for x in absent if run_at_zero(self.field[x], *absent) != 0]:
            del absent[fed[0]]
        self.field = {x: run_at_zero(f, *absent) for x, f in self.field.items()}
        for x in variables:
            self.add_distances(x)
        self.orbits: list[RunOrbit] = []
        self.trusted, self.has_sought_invariants = 0.0, False

    def add_distances(self, x: sp.Symbol) -> None:
        """A factor such as 1 - x of the rate of x becomes a variable, lest rounding lose it."""
        rate = self.field[x]
        if rate.free_symbols - {x}:
            rate = sp.factor(rate) if rate.is_rational_function() else rate
            for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(rate)):
                is_level = base.is_Add and base.free_symbols == {x} and base.diff(x).is_number
                if is_level and power.is_positive and (side := sp.sign(base.xreplace(self.start))):
                    distance = sp.Symbol(f"{x}_distance{len(self.field)}", real=True)
                    self.field[x] = rate = rate.xreplace({base: side * distance})
                    self.field[distance] = side * base.diff(x) * rate
                    self.start[distance] = side * base.xreplace(self.start)

    def launch(self, invariants: list[sp.Expr]) -> None:
        field = {
            x: optimize(f, [expm1_opt, log1p_opt]) if f.has(sp.exp, sp.log) else f
            for x, f in self.field.items()
        }
        start = [float(x) for x in self.start.values()]
        nudged = [x * (1 + RUN_NUDGE * math.sin(k + 1)) for k, x in enumerate(start)]
        pairs = zip((start, nudged), RUN_TOLERANCES, strict=True)
        self.orbits = [
            run_orbit(tuple(field.items()), tuple(x), tolerance, tuple(invariants))
            for x, tolerance in pairs
        ]

    def difference(self, end: float) -> float:
        """The most that the orbits differ for longer than a mere lag in a jump would explain."""
        import numpy as np

        try:
            for orbit in self.orbits:
                orbit.reach(end)
        except ArithmeticError:
            return math.inf
        steps = [t for t in self.orbits[0].times if t < end]
        times = np.array([*steps[:: 1 + len(steps) // 500], end])
        now, before = ([o.states(t) for o in self.orbits] for t in (times, 0.999 * times))
        sizes = np.maximum(np.maximum.accumulate(abs(now[0])), 1e-3 * self.orbits[0].sizes)
        return float((np.minimum(abs(now[0] - now[1]), abs(before[0] - before[1])) / sizes).max())

    def reach(self, end: float) -> None:
        if end <= self.trusted:
            return
        if not self.orbits:
            self.launch([])
        difference = self.difference(end)
        if difference > RUN_DRIFTING and not self.has_sought_invariants:
            self.has_sought_invariants = True  # the start may lie on a set that repels rounding
            if invariants := run_invariants(self.field, self.start):
                self.launch(invariants)
                difference = self.difference(end)
        if not difference < RUN_PARTED:
            raise ArithmeticError("the solution cannot be followed to that time")
        self.trusted = end

    def state_at(self, t: float) -> list[tuple[Any, Any]]:
        """Each variable's value and a bound on its error; ArithmeticError if t is not reached."""
        import numpy as np

        if t < 0:
            raise ArithmeticError("the solution is not followed backwards")
        if t == 0:
            start = (mpmath.mpf(self.start[x].evalf(20)) for x in self.variables)
            return [(x, 1e-15 * abs(x)) for x in start]
        self.reach(t)
        found = []
        for orbit in self.orbits:
            points, logs = (rows[0].tolist() for rows in orbit.coordinates(np.array([t])))
            found.append(
                [
                    (mpmath.exp if log else mpmath.mpf)(x)
                    for x, log in zip(points, logs, strict=True)
                ]
            )
        # Outside logarithms, what is far below a variable's size is noise.
        noise = [
            0 if log or self.field[x] == 0 else 1e-11 * size
            for x, log, size in zip(self.field, logs, orbit.sizes.tolist(), strict=True)
        ]
        rows = zip(self.variables, *found, noise, strict=False)
        return [(x, abs(x - y) + 1e-10 * abs(x) + floor) for _, x, y, floor in rows]

    def time_of_highest(self, formula: sp.Expr, begin: float, end: float) -> float:
        """When, between the two times, a function of the variables is greatest."""
        import numpy as np

        if begin >= end:
            return begin
        self.reach(end)
        orbit, height = self.orbits[0], run_function(list(self.field), [formula])
        steps = np.array([begin, *(t for t in orbit.times if begin < t < end), end])
        parts = max(4, 4000 // len(steps))
        times = np.interp(np.arange(parts * (len(steps) - 1) + 1) / parts, range(len(steps)), steps)
        for _ in range(4):  # close in on the best sample; one that is undefined counts as the best
            k = int(np.argmax([height(state)[0] for state in orbit.states(times)]))
            best = float(times[k])
            times = np.linspace(times[max(k - 1, 0)], times[min(k + 1, len(times) - 1)], 41)
        return best

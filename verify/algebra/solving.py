"""Solves a system for its unknowns, for generic values of all other symbols."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from verify.algebra.logic import Values, substitute
from verify.algebra.rational import (
    Field,
    TooLargeError,
    cancel,
    coefficients,
    factors,
    generators_of,
    lowest_terms,
    multiply,
)
from verify.notation.real_root import RealRoot

_MOST_TERMS = 3000


@dataclass(frozen=True)
class Solution:
    """Some unknowns in terms of the others, which are bound by `equations` alone."""

    values: Values
    equations: tuple[sp.Expr, ...]


def powers_of(expr: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr] | None:
    """The coefficients, highest power first, if the expression is a polynomial in the unknown."""
    field = Field([expr, unknown])
    if any(g != unknown and g.has(unknown) for g in field.generators):
        return None
    top, bottom = field.ratio(expr)
    index = field.generators.index(unknown)
    if bottom.degrees()[index] > 0:
        return None
    return [field.expr(part) / field.expr(bottom) for part in reversed(coefficients(top, index))]


def short_solution(expr: sp.Expr, unknown: sp.Symbol, most_terms: int) -> sp.Expr | None:
    """The value at which an expression linear in the unknown vanishes, if it has few terms."""
    field = Field([expr, unknown])
    if any(g != unknown and g.has(unknown) for g in field.generators):
        return None
    parts = coefficients(field.ratio(expr).top, field.generators.index(unknown))
    if len(parts) != 2 or parts[0].is_zero():
        return None
    top, bottom = lowest_terms(-parts[0], parts[1])
    return field.expr(top) / field.expr(bottom) if len(top) * len(bottom) <= most_terms else None


def solutions(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], nonzero: Sequence[sp.Expr] = ()
) -> list[Solution]:
    """Disjoint pieces of the set where the equations vanish and nothing in `nonzero` does."""
    return list(_Solver(unknowns).solve(equations, nonzero, {}))


class _Solver:
    def __init__(self, unknowns: Sequence[sp.Symbol]) -> None:
        self._unknowns = unknowns

    def _factors(self, expr: sp.Expr) -> tuple[list[sp.Expr] | None, list[sp.Expr]]:
        """The factors that can vanish: above the line (None if the whole is zero) and below it."""
        constant, found = factors(expr)
        live = [(f, e) for f, e in found if f.has(*self._unknowns) and not isinstance(f, sp.exp)]
        above: list[sp.Expr] = []
        for part in (f for f, e in live if e > 0):
            # √u, uⁿ and |u| vanish just where u does.
            is_root = isinstance(part, sp.Abs | RealRoot) or (
                part.is_Pow
                and not any(x.could_extract_minus_sign() for x in sp.Add.make_args(part.exp))
            )
            above += (self._factors(part.args[0])[0] or []) if is_root else [part]
        return list(dict.fromkeys(above)) if constant else None, [f for f, e in live if e < 0]

    def solve(
        self, equations: Sequence[sp.Expr], nonzero: Sequence[sp.Expr], solved: Values
    ) -> Iterator[Solution]:
        try:
            excluded, alternatives = [], []
            for expr in nonzero:
                above, below = self._factors(expr)
                if above is None:
                    return
                excluded += above + below
            for above, below in map(self._factors, equations):
                excluded += below
                alternatives += [] if above is None else [above]
        except ZeroDivisionError:
            return
        excluded = list(dict.fromkeys(excluded))
        products = list(
            dict.fromkeys(tuple(f for f in p if f not in excluded) for p in alternatives)
        )
        if all(products):
            yield from self._step(products, excluded, solved)

    def _step(
        self, products: list[tuple[sp.Expr, ...]], nonzero: list[sp.Expr], solved: Values
    ) -> Iterator[Solution]:
        equations = [sp.Mul(*product) for product in products]

        def without(expr: sp.Expr) -> list[sp.Expr]:
            return [equation for equation in equations if equation != expr]

        pivot = self._pivot([p[0] for p in products if len(p) == 1], nonzero)
        split = min((p for p in products if len(p) > 1), key=self._reach, default=None)
        if pivot and (pivot[0] or not split):
            is_safe, equation, unknown, (slope, constant) = pivot
            change = {unknown: -constant / slope}
            yield from self.solve(
                [substitute(expr, change) for expr in without(equation)],
                [substitute(expr, change) for expr in (*nonzero, slope)],
                {**{name: substitute(x, change) for name, x in solved.items()}, **change},
            )
            if not is_safe:
                yield from self.solve([*without(equation), slope, constant], nonzero, solved)
        elif split:
            for k, part in enumerate(split):
                yield from self.solve(
                    [*without(sp.Mul(*split)), part], [*nonzero, *split[:k]], solved
                )
        elif inverted := next(filter(None, map(self._inverted, equations)), None):
            yield from self.solve([*without(inverted[0]), inverted[1]], nonzero, solved)
        elif reduction := self._reduction(equations):
            high, low, leading, remainder, tail = reduction
            yield from self.solve([*without(high), remainder], [*nonzero, leading], solved)
            yield from self.solve([*without(low), leading, tail], nonzero, solved)
        else:
            yield Solution(solved, tuple(equations))

    def _reach(self, product: tuple[sp.Expr, ...]) -> int:
        return sum(sp.Mul(*product).has(unknown) for unknown in self._unknowns)

    def _pivot(self, equations: list[sp.Expr], nonzero: list[sp.Expr]) -> tuple | None:
        """An equation that is linear in an unknown; at best with a slope that cannot vanish."""
        ranked = []
        for equation in equations:
            for unknown in self._unknowns:
                parts = powers_of(equation, unknown) if equation.has(unknown) else None
                if parts and len(parts) == 2:
                    is_safe = all(f in nonzero for f in self._factors(parts[0])[0] or ())
                    size = self._reach((parts[0],)), self._reach((equation,))
                    ranked.append(((not is_safe, size), (is_safe, equation, unknown, parts)))
        return min(ranked, key=lambda pair: pair[0])[1] if ranked else None

    def _inverted(self, equation: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """The equation, and a plainer one, if it fixes one exponential, logarithm or power."""
        live = [g for g in generators_of([equation]) if g.has(*self._unknowns)]
        if len(live) != 1 or not live[0].args:
            return None
        function, placeholder = live[0], sp.Dummy()
        parts = powers_of(equation.xreplace({function: placeholder}), placeholder)
        if not parts or len(parts) != 2:
            return None
        value = cancel(-parts[1] / parts[0])
        if isinstance(function, sp.exp):
            argument = function.args[0]
            turned = argument.could_extract_minus_sign()
            return equation, -argument - sp.log(1 / value) if turned else argument - sp.log(value)
        if isinstance(function, sp.log):
            return equation, function.args[0] - sp.exp(value)
        if function.is_Pow and not function.exp.is_number and not function.exp.has(*self._unknowns):
            return equation, function.base - value ** (1 / function.exp)
        return None

    def _reduction(self, equations: list[sp.Expr]) -> tuple | None:
        """One step of Euclid's algorithm on two equations that share their first unknown."""

        def first(equation: sp.Expr) -> sp.Symbol:
            return next(unknown for unknown in self._unknowns if equation.has(unknown))

        if any(not g.is_Symbol and g.has(*self._unknowns) for g in generators_of(equations)):
            return None
        for pair in combinations(equations, 2):
            if first(pair[0]) != first(pair[1]):
                continue
            field = Field(pair)
            index = field.generators.index(first(pair[0]))
            low, high = sorted(pair, key=lambda e: field.ratio(e).top.degrees()[index])
            lower, higher = field.ratio(low).top, field.ratio(high).top
            below, above = coefficients(lower, index), coefficients(higher, index)
            unknown = field.ring.gen(index)
            shifted = lower * unknown ** (len(above) - len(below))
            remainder = multiply(higher, below[-1]) - multiply(shifted, above[-1])
            if len(remainder) > _MOST_TERMS:
                raise TooLargeError
            tail = lower - below[-1] * unknown ** (len(below) - 1)
            return high, low, field.expr(below[-1]), field.expr(remainder), field.expr(tail)
        return None

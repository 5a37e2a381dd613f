"""When an identity that holds near t = 0, or wherever it is defined, holds for a whole solution.

A solution is meant for as long as it exists: x0/(1 - x0 t) is the solution of x' = x².
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Effort, Empty, Sign, compare, derivative
from verify.algebra.logic import Atom, subexpressions
from verify.dynamics.invariance import Region, faces_of
from verify.dynamics.liapunov.confinement import with_lasting_signs
from verify.dynamics.liapunov.frame import Frame
from verify.dynamics.regularity import (
    are_met,
    driving,
    for_analyticity,
    for_continuation,
    for_continuity,
)
from verify.dynamics.system import System
from verify.notation import TIME


def branch_points(formulas: Sequence[sp.Expr], domain: Domain) -> list[sp.Expr]:
    """The quantities at whose zeros these functions of t >= 0 may cease to be meromorphic."""
    needs = for_continuation(formulas, [TIME])
    return list(dict.fromkeys(need.expr for need in needs if not are_met([need], domain)))


def is_unbroken(formulas: Sequence[sp.Expr], domain: Domain) -> bool:
    """Whether these functions of t are continuous for all t >= 0."""
    return are_met(for_continuity(formulas, [TIME]), domain)


def is_whole_solution(
    formulas: Sequence[sp.Expr], rates: Sequence[sp.Expr], domain: Domain
) -> bool:
    """For formulas whose derivatives equal these rates wherever both are defined.

    They are a solution if they are meromorphic; or if the solution ends at their first branch
    point; or if they and the rates are continuous, and the derivatives exist but at isolated times.
    """
    points = branch_points(formulas, domain)
    if all(any(_is_infinite_at(x, point) for x in (*formulas, *rates)) for point in points):
        return True
    # The derivative of √max(0, u) is undefined on a whole interval.
    slopes = [derivative(formula, TIME) for formula in formulas]
    below = [n.base for n in subexpressions(slopes) if n.is_Pow and not n.exp.is_positive]
    return is_unbroken([*formulas, *rates], domain) and not branch_points(below, domain)


def _is_infinite_at(expr: sp.Expr, quantity: sp.Expr) -> bool:
    """Whether it is a logarithm or a negative power of what vanishes at this branch point."""
    singular = [term for term in sp.Add.make_args(expr) if for_analyticity([term], [TIME])]
    if len(singular) != 1:
        return False
    base, exponent = _as_power(singular[0])
    if isinstance(base, sp.log) and exponent.is_positive:
        base, exponent = _as_power(base.args[0])[0], sp.S.NegativeOne
    return bool(exponent.is_negative) and base == _as_power(quantity)[0]


def _as_power(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The u and k for which it is as large as |u|^k, constants and exponentials aside."""
    factors = [
        factor
        for factor in sp.Mul.make_args(expr)
        if factor.has(TIME)
        and (not isinstance(factor, sp.exp) or for_analyticity([factor], [TIME]))
    ]
    node = sp.Mul(*factors)
    if isinstance(node, sp.Abs):
        return _as_power(node.args[0])
    if node.is_Pow and node.exp.is_number:
        base, exponent = _as_power(node.base)
        return base, exponent * node.exp
    return node, sp.S.One


@dataclass(frozen=True)
class Orbit:
    """What is known of the solution from a start, without a formula for it."""

    system: System
    start: tuple[sp.Expr, ...]
    domain: Domain

    @property
    def _moving(self) -> tuple[sp.Symbol, ...]:
        return (*self.system.variables, TIME)

    @cached_property
    def _states(self) -> Domain:
        """With the signs that the variables keep."""
        start = dict(zip(self.system.variables, self.start, strict=True))

        def starting(sign: Sign) -> list[sp.Symbol]:
            return [x for x in start if algebra.proves(compare(start[x], sign), self.domain)]

        domain = self.domain.with_signs(start, Sign.ANY)
        domain = domain.with_signs(starting(Sign.NONNEGATIVE), Sign.NONNEGATIVE)
        frame = with_lasting_signs(Frame(self.system, {}, {}, domain, Effort.SEARCH))
        positive = filter(frame.is_unsigned, starting(Sign.POSITIVE))
        return frame.domain.with_signs(positive, Sign.POSITIVE)

    def is_smooth(self, *exprs: sp.Expr) -> bool:
        """Whether these functions of state and time are analytic at every state of the solution."""
        return all(map(self._keeps, for_analyticity(exprs, self._moving)))

    def is_meromorphic(self, *exprs: sp.Expr) -> bool:
        """Whether they are so in time, along the solution, which is analytic where its field is."""
        rates = driving(self.system, *exprs).values()
        return all(map(self._keeps, for_continuation([*exprs, *rates], self._moving)))

    def stays(self, quantity: sp.Expr, sign: Sign) -> bool:
        """Whether it keeps a sign that it starts with, by Nagumo's theorem in state and time."""
        faces = faces_of(compare(quantity, sign), self.system.variables)
        return (
            faces is not None
            and self.is_smooth(*(face.height for face in faces))
            and isinstance(Region(self.system, tuple(faces), self._states).verdict(), Empty)
        )

    def _keeps(self, need: Atom) -> bool:
        """Whether a quantity that is not zero at the start never becomes so."""
        if are_met([need], self._states):
            return True
        base = need.expr.args[0] if isinstance(need.expr, sp.Abs) else need.expr
        constant, found = algebra.factors(base)
        return constant != 0 and all(self._is_never_zero(factor) for factor, _ in found)

    def _is_never_zero(self, factor: sp.Expr) -> bool:
        """By its sign, or because q' = gq with g continuous, so that q = q(0) exp(∫g)."""
        if not factor.has(*self._moving) or are_met([Atom(factor, Sign.NONZERO)], self._states):
            return True
        growth = algebra.cancel((self.system.rate_of(factor) + derivative(factor, TIME)) / factor)
        return are_met(for_continuity([growth], self._moving), self._states)

"""Whether the equilibrium is the only state, or the only solution, that meets some equations.

Along a solution on which a product vanishes, one factor vanishes for a while, and so then does its
time derivative. Following each factor gives the largest invariant set of LaSalle's principle.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from verify import algebra
from verify.algebra import Sign, Values, compare, substitute
from verify.dynamics.liapunov.frame import Frame

# Leaving out an equation is always safe, and one longer than this is slow and seldom of use.
_LONGEST_EQUATION = 150


def only_state(frame: Frame, zeros: Sequence[sp.Expr], goal: Sequence[sp.Symbol] = ()) -> bool:
    """Whether the goal's variables (else all) are at rest in each state at which these vanish."""
    return _Search(frame, goal or frame.variables, follows=False).run(zeros)


def only_solution(frame: Frame, zeros: Sequence[sp.Expr], goal: Sequence[sp.Symbol] = ()) -> bool:
    """Whether the goal's variables (else all) rest on each solution along which these vanish."""
    return _Search(frame, goal or frame.variables, follows=True).run(zeros)


@dataclass(frozen=True)
class _Search:
    frame: Frame
    goal: Sequence[sp.Symbol]
    follows: bool

    def run(self, zeros: Sequence[sp.Expr]) -> bool:
        try:
            return self._branch([self.frame.reduced(z) for z in zeros], {}, [])
        except ZeroDivisionError:
            return False

    def _branch(self, pending: list[sp.Expr], solved: Values, known: list[sp.Expr]) -> bool:
        frame = self.frame
        if all(algebra.is_zero(solved.get(x, x) - frame.reduced(frame.rest[x])) for x in self.goal):
            return True
        pending = [e for e in (substitute(e, solved) for e in pending) if not algebra.is_zero(e)]
        products = [
            p
            for p in map(self._factors, pending)
            if not set(p) & set(known) and sum(map(algebra.length, p)) <= _LONGEST_EQUATION
        ]
        products.sort(key=lambda p: (len(p), sum(map(algebra.length, p))))
        # Past this, derivatives that are not linear in any variable only grow.
        if not products or (products[0] and len(known) > len(solved) + 1):
            equations = [*known, *(sp.Mul(*p) for p in products)]
            return frame.excludes(
                *(compare(e, Sign.ZERO) for e in equations), frame.away(self.goal)
            )
        others = [sp.Mul(*p) for p in products[1:]]
        for factor in products[0]:
            change = self._solution(factor)
            rate = [frame.reduced(frame.system.rate_of(factor))] if self.follows else []
            updated = {x: substitute(value, change) for x, value in solved.items()} | change
            if not self._branch([*others, *rate], updated, [*known, factor]):
                return False
        return True

    def _factors(self, expr: sp.Expr) -> list[sp.Expr]:
        """Those that are not shown to keep from zero."""
        frame = self.frame
        found = [f for f, e in algebra.factors(expr)[1] if e > 0 and Sign.ZERO in frame.evident(f)]
        return [f for f in found if f.has(*frame.rest) or not frame.has_sign(f, Sign.NONZERO)]

    def _solution(self, factor: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        for x in self.frame.variables:
            parts = algebra.powers_of(factor, x) if factor.has(x) else None
            if parts and len(parts) == 2 and self.frame.evident(parts[0]).is_strict:
                return {x: -parts[1] / parts[0]}
        return {}

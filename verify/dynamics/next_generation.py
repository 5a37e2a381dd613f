"""The next-generation matrix (Diekmann, Heesterbeek and Metz; van den Driessche and Watmough).

Everything is written in the coordinates x* of an equilibrium that is free of infection.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations

import sympy as sp

from verify import algebra
from verify.algebra import Sign, all_of, compare, derivative, substitute
from verify.dynamics.spectrum import Monic, block_factors, blocks, determinant
from verify.dynamics.system import Matrix, System, linked_groups, summands


def next_generation(gains: Matrix, losses: Matrix) -> Matrix:
    """F V⁻¹ by Cramer's rule, on the compartments that receive new infections.

    Each entry is a sum with one term for each route of infection.
    """
    entered = [i for i, row in enumerate(gains) if any(x != 0 for x in row)]
    whole = determinant(losses)

    def entry(i: int, k: int) -> sp.Expr:
        routes = (
            [x if j == route else sp.Integer(0) for j, x in enumerate(gains[i])]
            for route in range(len(gains))
        )
        return sp.Add(*(determinant([*losses[:k], r, *losses[k + 1 :]]) / whole for r in routes))

    return tuple(tuple(entry(i, k) for k in entered) for i in entered) or ((sp.Integer(0),),)


def _tidied(entry: sp.Expr) -> sp.Expr:
    return sp.Add(*map(algebra.factor, sp.Add.make_args(entry)))


def leading_minors(matrix: Matrix) -> list[sp.Expr]:
    """Those of each block. If no entry off the diagonal is positive, they tell an M-matrix."""
    return [
        algebra.factor(determinant([row[:size] for row in block[:size]]))
        for block in blocks(matrix)
        for size in range(1, len(block) + 1)
    ]


def off_diagonal(matrix: Matrix) -> list[sp.Expr]:
    return [x for i, row in enumerate(matrix) for j, x in enumerate(row) if i != j and x != 0]


def periods(matrix: Matrix) -> set[int]:
    """For each irreducible block, the greatest common divisor of the lengths of its cycles.

    With period p, infection returns to a class only after a multiple of p generations (Frobenius).
    """
    found = set()
    for block in blocks(matrix):
        links = [(i, j) for i, row in enumerate(block) for j, x in enumerate(row) if x != 0]
        depth = {0: 0}
        for _ in block:
            depth = {j: depth[i] + 1 for i, j in links if i in depth} | depth
        found.add(math.gcd(*(depth[i] + 1 - depth[j] for i, j in links)))
    return found - {0}


@dataclass(frozen=True)
class Splitting:
    """The linearisation in the infected compartments, as F - V."""

    gains: Matrix
    losses: Matrix

    @cached_property
    def matrix(self) -> Matrix:
        rows = next_generation(self.gains, self.losses)
        return tuple(tuple(map(_tidied, row)) for row in rows)

    @cached_property
    def customary_powers(self) -> list[int]:
        """Those of the radius that are called R₀: 1, and the length of a cycle of generations."""
        lengths = {k for p in periods(self.matrix) for k in range(2, p + 1) if p % k == 0}
        return [1, *sorted(lengths)]

    @cached_property
    def premises(self) -> tuple[sp.Basic, ...]:
        """F is non-negative and V an M-matrix. Then the radius passes 1 where stability is lost."""
        conditions = [compare(x, Sign.NONNEGATIVE) for row in self.gains for x in row if x != 0]
        conditions += [compare(x, Sign.NONPOSITIVE) for x in off_diagonal(self.losses)]
        conditions += [compare(x, Sign.POSITIVE) for x in leading_minors(self.losses)]
        return algebra.conjuncts(conditions)

    @cached_property
    def roots(self) -> list[sp.Expr] | None:
        """Under the premises the spectral radius is the greatest of these, if it has a formula."""
        found = []
        for block in blocks(self.matrix):
            if len(block) == 1:
                found += [x for x in block[0] if x != 0]
                continue
            factors = [factor for factor in block_factors(block) if factor != (0,)]
            for factor in factors:
                root = _greatest_root(factor, is_real=len(factors) == 1)
                if root is None:
                    return None
                found.append(root)
        return list(dict.fromkeys(found)) or [sp.Integer(0)]


def _greatest_root(monic: Monic, *, is_real: bool) -> sp.Expr | None:
    """For a pair that may be complex, its real part: that cannot exceed the Perron root."""
    if all(a == 0 for a in monic[:-1]):
        return algebra.factor(-monic[-1]) ** sp.Rational(1, len(monic))
    if len(monic) > 2:
        return None
    discriminant = algebra.factor(monic[0] ** 2 - 4 * monic[1])
    return (sp.sqrt(discriminant if is_real else sp.Max(discriminant, 0)) - monic[0]) / 2


@dataclass(frozen=True)
class Term:
    """A summand in the rate of the infected compartment `row`."""

    row: int
    expr: sp.Expr
    slopes: tuple[sp.Expr, ...]
    """Its derivatives by the infected compartments, at the equilibrium."""
    is_contact: bool
    """Whether it is not linear in the variables."""

    @property
    def is_gain(self) -> bool:
        return bool(self.expr.as_coeff_Mul()[0] > 0)


@dataclass(frozen=True)
class Invasion:
    """The infected compartments, by their places, near an equilibrium with these zeros."""

    system: System
    zeros: tuple[bool, ...]
    infected: tuple[int, ...]

    def _slopes(self, term: sp.Expr, places: Sequence[int]) -> tuple[sp.Expr, ...]:
        names = self.system.coordinates
        absent = {name: sp.Integer(0) for name, zero in zip(names, self.zeros, strict=True) if zero}
        return tuple(substitute(derivative(term, names[j]), absent) for j in places)

    @cached_property
    def _rates(self) -> list[sp.Expr]:
        rates = self.system.rates_at(self.system.coordinates)
        return [rates[i] for i in self.infected]

    @cached_property
    def linearisation(self) -> Matrix:
        return tuple(self._slopes(rate, self.infected) for rate in self._rates)

    @property
    def inflows(self) -> list[sp.Expr]:
        """How the other compartments drive the infected ones. The method needs these to vanish."""
        others = [j for j in range(len(self.zeros)) if j not in self.infected]
        return [x for rate in self._rates for x in self._slopes(rate, others) if x != 0]

    @cached_property
    def decays(self) -> sp.Basic:
        """That all roots lie to the left, if no entry off the diagonal is negative."""
        negated = tuple(tuple(-x for x in row) for row in self.linearisation)
        return all_of(compare(x, Sign.POSITIVE) for x in leading_minors(negated))

    def split(self, new_infections: Sequence[sp.Expr]) -> Splitting:
        gains = tuple(self._slopes(term, self.infected) for term in new_infections)
        losses = tuple(
            tuple(algebra.factor(f - a) for f, a in zip(*rows, strict=True))
            for rows in zip(gains, self.linearisation, strict=True)
        )
        return Splitting(gains, losses)

    @cached_property
    def terms(self) -> list[Term]:
        """The terms of the infected compartments' rates that show in the linearisation."""
        names, found = self.system.coordinates, []
        for row, rate in enumerate(self._rates):
            for whole in sp.Add.make_args(rate):
                is_contact = any(derivative(whole, name).has(*names) for name in names)
                for term in summands(whole, names):
                    if any(slopes := self._slopes(term, self.infected)):
                        found.append(Term(row, term, slopes, is_contact))
        return found

    def gathered(self, terms: Sequence[Term]) -> tuple[sp.Expr, ...]:
        """Their sum in each compartment."""
        rows = range(len(self.infected))
        return tuple(sp.Add(*(term.expr for term in terms if term.row == row)) for row in rows)

    @cached_property
    def _natural(self) -> tuple[Term, ...]:
        """Contacts, and births into the parent's class. Failing those, what closes a cycle."""
        names = [self.system.coordinates[i] for i in self.infected]
        gains = [term for term in self.terms if term.is_gain]
        found = [term for term in gains if term.is_contact or term.expr.has(names[term.row])]
        return tuple(found or (term for term in gains if term.expr.has(*names[term.row :])))

    @cached_property
    def natural_infections(self) -> tuple[sp.Expr, ...]:
        return self.gathered(self._natural)

    def _cycles_of(self, terms: Sequence[Term]) -> set[int]:
        """The groups of compartments that they enter. One strain's number is not another's."""
        groups = enumerate(linked_groups(self.linearisation))
        return {k for k, group in groups if any(term.row in group for term in terms)}

    def choices(self) -> Iterator[tuple[Term, ...]]:
        """The sets of terms that authors count as new infections, the natural one first.

        Others add transfers, such as shedding or progression, or count one or two of those alone,
        or net a saturating loss against the contacts, or keep only some routes of infection, as a
        type reproduction number does (Roberts and Heesterbeek).
        """
        natural = self._natural
        others = [t for t in self.terms if t not in natural and (t.is_gain or t.is_contact)]
        few = [*combinations(others, 1), *combinations(others, 2)]
        transfers = tuple(term for term in others if term.is_gain)
        parts = (part for size in range(1, len(natural)) for part in combinations(natural, size))
        routes = (part for part in parts if self._cycles_of(part) == self._cycles_of(natural))
        added = ((*natural, *more) for more in ((), *few, transfers))
        return chain(added, few, routes)

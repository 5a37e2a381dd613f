"""One equilibrium, or all those of one pattern, and questions asked at it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import (
    Answer,
    Domain,
    Effort,
    Empty,
    Point,
    Sign,
    Unknown,
    Values,
    compare,
    substitute,
    symbols_in,
)
from verify.algebra.logic import subexpressions
from verify.algebra.roots import polished
from verify.dynamics.corners import Corner, branch_quantities
from verify.dynamics.system import Matrix, System, linked_groups

Question = Callable[["Equilibrium"], sp.Basic]
"""A condition, built for whichever form of the equilibrium it is handed."""

# Formulas longer than this make proofs slower than symbols bound by the equilibrium equations do.
_LONGEST_HANDY_POINT = 12
# A steep sigmoid leaves an equilibrium within e^-300 of its bound, which 60 digits take for equal.
_MANY_DIGITS = 580


class NoJacobianError(ZeroDivisionError):
    """A derivative on which the roots depend does not exist, as that of √x at zero."""


@dataclass(frozen=True)
class Equilibrium:
    system: System
    point: tuple[sp.Expr, ...]
    """A coordinate without a formula stands as its own symbol x*, which others may contain."""
    conditions: tuple[sp.Basic, ...] = ()
    """What binds those symbols."""
    approximate: tuple[tuple[sp.Symbol, sp.Float], ...] = ()
    """Their values, where one equilibrium of a system without parameters is meant."""
    linearisation: Matrix | None = None
    """A matrix to take for the Jacobian, so as to see what follows from it."""
    stands_in: bool = False
    """Whether it was found to take the place of a printed point that is no equilibrium."""

    @staticmethod
    def of(system: System, point: tuple[sp.Expr, ...]) -> "Equilibrium":
        """The equilibria of this form. Without unknown coordinates, the caller vouches for it."""
        unknowns = [x for x in system.coordinates if x in point]
        if not unknowns:
            return Equilibrium(system, point)
        equations = [compare(rate, Sign.ZERO) for rate in system.rates_at(point) if rate != 0]
        return Equilibrium(
            system, point, (*equations, *(compare(x, Sign.NONZERO) for x in unknowns))
        )

    @cached_property
    def unknowns(self) -> tuple[sp.Symbol, ...]:
        return tuple(x for x in self.system.coordinates if x in self.point)

    @property
    def zeros(self) -> tuple[bool, ...]:
        return tuple(value == 0 for value in self.point)

    @cached_property
    def feasibility(self) -> tuple[sp.Basic, ...]:
        """That the non-zero coordinates are positive, or just real where the variable may be."""
        conditions = []
        for variable, value in zip(self.system.variables, self.point, strict=True):
            if variable in self.system.real:
                conditions += algebra.defined(value)
            elif value != 0:
                conditions.append(compare(value, Sign.POSITIVE))
        return tuple(dict.fromkeys((*conditions, *self.in_the_field)))

    @cached_property
    def in_the_field(self) -> tuple[sp.Basic, ...]:
        """That nothing under a root of the model is negative here, even if its factor is zero."""
        system = self.system
        radicands = (c.lhs for c in algebra.defined(*system.rates) if isinstance(c, sp.Ge | sp.Gt))
        values = (system.at(x, self.point) for x in radicands if x.has(*system.variables))
        return tuple(compare(x, Sign.NONNEGATIVE) for x in values if not x.is_nonnegative)

    def put(self, expr: sp.Basic) -> sp.Basic:
        """With the point for the coordinates x*."""
        pairs = dict(zip(self.system.coordinates, self.point, strict=True))
        return substitute(self.without_vanishing_terms(expr), pairs)

    def without_vanishing_terms(self, expr: sp.Basic) -> sp.Basic:
        """Where x* is zero, x* ln(x/x*) is taken to be zero too."""
        zero = {c for c, x in zip(self.system.coordinates, self.point, strict=True) if x == 0}
        if not zero:
            return expr
        products = (
            node for node in subexpressions([expr]) if node.is_Mul and zero & set(node.args)
        )
        return substitute(expr, {term: sp.Integer(0) for term in products if term.has(sp.log)})

    def at_rest(self, expr: sp.Basic) -> sp.Basic:
        """With the point for the variables as well."""
        return self.system.at(self.put(expr), self.point)

    def point_at(self, values: Values) -> tuple[sp.Expr, ...]:
        return tuple(algebra.value_at(x, {**values, **dict(self.approximate)}) for x in self.point)

    @property
    def jacobian(self) -> Matrix:
        """An entry that has no bearing on the roots may be NaN. Raises NoJacobianError."""
        return self.linearisation or _jacobian(self.system, self.point)

    def within(self, domain: Domain, *, feasible: bool = True) -> Domain:
        """The values of the domain, with those of the unknown coordinates, at which it exists."""
        conditions = (*map(self.put, domain.conditions), *self.conditions)
        if not feasible:
            return Domain(
                domain.signs, (*conditions, *algebra.defined(*self.point), *self.in_the_field)
            )
        pairs = zip(self.system.variables, self.system.coordinates, strict=True)
        positive = [c for x, c in pairs if c in self.unknowns and x not in self.system.real]
        signed = Domain(domain.signs, conditions).with_signs(positive, Sign.POSITIVE)
        return signed.where(*self.feasibility)

    @cached_property
    def pattern(self) -> "Equilibrium":
        """All equilibria with these zeros, in equilibrium coordinates."""
        pairs = zip(self.system.coordinates, self.point, strict=True)
        point = tuple(value if value == 0 else name for name, value in pairs)
        rates = self.system.rates_at(point)
        return Equilibrium(
            self.system, point, tuple(compare(f, Sign.ZERO) for f in rates if f != 0)
        )

    def forms(self) -> Iterator["Equilibrium"]:
        """Ways to write the feasible equilibrium, or a set that includes it, the handiest first."""
        if self.pattern.point == self.point or self.linearisation:
            yield self
        elif sum(algebra.length(x) for x in self.point if x != 0) <= _LONGEST_HANDY_POINT:
            yield from (self, self.pattern)
        else:
            yield from (self.pattern, self)

    def search(
        self,
        domain: Domain,
        question: Question,
        *,
        feasible: bool = True,
        effort: Effort = Effort.FULL,
    ) -> Answer:
        """Values of the domain at which the condition holds here. It may mention coordinates."""
        if self.approximate:
            return self._search_nearby(domain, question, feasible, effort)
        for level in (level for level in Effort if level <= effort):
            for form in self.forms() if feasible else [self]:
                try:
                    asked = form.within(domain.where(question(form)), feasible=feasible)
                    answer = algebra.search(asked, level)
                except (algebra.TooLargeError, NoJacobianError):
                    continue
                if isinstance(answer, Point) and form is not self:
                    answer = self._as_own(answer.values, form, domain)
                if not isinstance(answer, Unknown):
                    return answer
        return Unknown()

    def _as_own(self, values: Values, form: "Equilibrium", domain: Domain) -> Answer:
        """A point found for the whole pattern counts if it belongs to this equilibrium."""
        values = algebra.completed(values, symbols_in(*values, *self.point, *form.point), domain)
        pairs = zip(self.point, form.point, strict=True)
        same = all(algebra.sign_at(own - other, values) is Sign.ZERO for own, other in pairs)
        if not same:
            return Unknown()
        inside = self.within(domain)
        if not algebra.contains(inside, _completed(values, inside)):
            return Unknown()
        return Point(
            {s: x for s, x in values.items() if s not in form.unknowns or s in self.unknowns}
        )

    def _search_nearby(
        self, domain: Domain, question: Question, feasible: bool, effort: Effort
    ) -> Answer:
        try:
            asked = self.within(domain.where(question(self)), feasible=feasible)
        except NoJacobianError:
            return Unknown()
        known = dict(self.approximate)
        if set(symbols_in(*asked.conditions)) <= known.keys():
            return Point(known) if algebra.contains(asked, self._sharpened) else Empty()
        rounded = {name: sp.Rational(sp.Float(value, 30)) for name, value in known.items()}
        loose = Domain(asked.signs, tuple(c for c in asked.conditions if c not in self.conditions))
        answer = algebra.search(loose.at(rounded), min(effort, Effort.SEARCH))
        if isinstance(answer, Point):
            values = _completed({**answer.values, **known}, asked)
            if algebra.contains(asked, values):
                return Point(values)
        answer = algebra.search(asked.where(*self.enclosure()), effort)
        return answer if isinstance(answer, Empty) else Unknown()

    @cached_property
    def _sharpened(self) -> Values:
        """The approximate values, to far more digits if exponentials can make tiny differences."""
        known = dict(self.approximate)
        equations = [c.lhs for c in self.conditions if isinstance(c, sp.Eq) and c.lhs.has(*known)]
        if len(equations) != len(known) or not any(f.has(sp.Function) for f in equations):
            return known
        guess = np.array([float(value) for value in known.values()])
        return polished(equations, list(known), guess, _MANY_DIGITS) or known

    def enclosure(self) -> Iterator[sp.Basic]:
        for name, value in self.approximate:
            middle = sp.Rational(f"{float(value):.12g}")
            yield compare(name, Sign.POSITIVE, middle - abs(middle) / 10**10)
            yield compare(name, Sign.NEGATIVE, middle + abs(middle) / 10**10)

    def nonzero_point(self, expr: sp.Expr, domain: Domain, *, feasible: bool) -> Answer:
        """Values at which the expression, which may be complex, is not zero here."""
        expr, inside = self.put(expr), self.within(domain, feasible=feasible)
        if self.approximate:
            return self._nonzero_nearby(expr, domain, inside)
        # Coordinates of either sign split the equations into many cases, and positive ones few.
        is_hard = len(self.unknowns) > 2 and not feasible
        if is_hard and (found := self._nonzero_where_feasible(expr, domain)):
            return found
        answer = algebra.nonzero_point(expr, inside)
        if isinstance(answer, Point) and not feasible:
            # Any point refutes an identity, but a reader trusts one where the equilibrium exists.
            if found := self._nonzero_where_feasible(expr, domain):
                return found
            # Where a paper gives a coordinate no formula, it does not mean a negative root.
            if self.unknowns and isinstance(algebra.search(self.within(domain)), Point):
                return algebra.nonzero_point(expr, self.within(domain))
        return answer

    def _nonzero_where_feasible(self, expr: sp.Expr, domain: Domain) -> Point | None:
        tried = algebra.points(self.within(domain), symbols_in(expr, *self.point), quick=True)
        return next((Point(x) for x in islice(tried, 4) if algebra.is_nonzero_at(expr, x)), None)

    def _nonzero_nearby(self, expr: sp.Expr, domain: Domain, inside: Domain) -> Answer:
        known = dict(self.approximate)
        if set(symbols_in(expr)) <= known.keys():
            if algebra.numeric(expr, known) is None:
                return Unknown()
            return Point(known) if algebra.is_nonzero_at(expr, self._sharpened) else Empty()
        loose = Domain(domain.signs, tuple(map(self.put, domain.conditions)))
        for found in islice(algebra.points(loose, symbols_in(expr)), 12):
            values = {**found, **known}
            if algebra.contains(loose, values) and algebra.is_nonzero_at(expr, values):
                return Point(values)
        if algebra.vanishes(expr, inside):
            return Empty(frozenset({"identity"}))
        # A polynomial in the other symbols vanishes if each of its coefficients does.
        numbers = algebra.coefficients_over(expr, set(known))
        if numbers is not None and not any(
            algebra.is_nonzero_at(x, known) for x in numbers.values()
        ):
            return Empty()
        return Unknown()


def _completed(values: Values, domain: Domain) -> Values:
    return algebra.completed(values, symbols_in(*values, *domain.conditions), domain)


@lru_cache(maxsize=512)
def _jacobian(system: System, point: tuple[sp.Expr, ...]) -> Matrix:
    rows = []
    for index, row in enumerate(system.jacobian):
        entries = list(row)
        if point[index] in system.coordinates and system.variables[index] not in system.real:
            # The growth rate per head is zero here, and taking it away often leaves one term.
            variable = system.variables[index]
            reduced = algebra.factor(row[index] - system.rates[index] / variable)
            entries[index] = min(row[index], reduced, key=algebra.length)
        rows.append(tuple(system.at(entry, point) for entry in entries))
    corner = Corner(dict(zip(system.variables, point, strict=True)))
    for index, rate in enumerate(system.rates):
        if any(corner.value(x) == 0 for x in branch_quantities([rate], system.variables)):
            rows[index] = tuple(system.at(corner.slope(rate, x), point) for x in system.variables)
    matrix = tuple(tuple(sp.nan if x.has(sp.nan, sp.zoo) else x for x in row) for row in rows)
    if any(matrix[i][j] is sp.nan for group in linked_groups(matrix) for i in group for j in group):
        raise NoJacobianError
    return matrix

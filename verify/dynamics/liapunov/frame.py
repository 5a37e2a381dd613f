"""A system seen from one equilibrium, whose equations have been solved for parameters.

In these terms the derivative of a Liapunov function collapses of itself: no formula for the
equilibrium is needed, and nothing has to be simplified by hand.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Effort, Empty, Sign, Values, any_of, compare, substitute
from verify.algebra.attempts import evident_sign
from verify.dynamics import regularity
from verify.dynamics.equilibrium import Equilibrium
from verify.dynamics.system import Matrix, System


@dataclass(frozen=True)
class Frame:
    """Formulas are handed in with all their parameters, and with x* for the coordinates."""

    system: System
    rest: Values
    """Each variable's value at the equilibrium: zero, or in terms of the symbols x*."""
    solved: Values
    """The eliminated symbols in terms of the others."""
    domain: Domain
    """The values of those others, and the states in question."""
    effort: Effort

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        return self.system.variables

    @property
    def rates(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self.variables, self.system.rates, strict=True))

    @property
    def present(self) -> list[sp.Symbol]:
        """The variables that are positive at the equilibrium."""
        return [x for x in self.variables if self.rest[x] != 0 and x not in self.system.real]

    @property
    def absent(self) -> list[sp.Symbol]:
        """Those that are zero there, and never negative."""
        return [x for x in self.variables if self.rest[x] == 0 and self.is_unsigned(x)]

    @property
    def jacobian(self) -> Matrix:
        return tuple(tuple(map(self.at_rest, row)) for row in self.system.jacobian)

    def is_unsigned(self, variable: sp.Symbol) -> bool:
        return self.domain.signs[variable] in Sign.NONNEGATIVE

    def reduced(self, expr: sp.Basic) -> sp.Basic:
        return substitute(expr, self.solved)

    def at_rest(self, expr: sp.Basic, variables: Iterable[sp.Symbol] | None = None) -> sp.Basic:
        chosen = self.rest if variables is None else variables
        return substitute(expr, {x: self.rest[x] for x in chosen})

    def away(self, variables: Sequence[sp.Symbol] = ()) -> sp.Basic:
        return any_of(compare(x, Sign.NONZERO, self.rest[x]) for x in variables or self.variables)

    def where(self, *conditions: sp.Basic) -> "Frame":
        return replace(self, domain=self.domain.where(*map(self.reduced, conditions)))

    def with_signs(self, symbols: Iterable[sp.Symbol], sign: Sign) -> "Frame":
        return replace(self, domain=self.domain.with_signs(symbols, sign))

    def only(self, variables: Iterable[sp.Symbol]) -> "Frame":
        """The equations of some variables, with the others held at the equilibrium."""
        kept = tuple(x for x in self.variables if x in variables)
        held = [x for x in self.variables if x not in kept]
        rates = tuple(self.at_rest(self.rates[x], held) for x in kept)
        return replace(self, system=System(kept, rates, self.system.real))

    def pinned(self, numbers: Values) -> "Frame":
        """Near these values of the symbols that are left: rational ones put in, others boxed."""
        left = {s: x for s, x in numbers.items() if s not in self.solved and s not in self.rest}
        exact = {s: x for s, x in left.items() if x.is_Rational}
        boxes = []
        for name in (s for s in left if s not in exact):
            middle = sp.Rational(f"{float(left[name]):.6g}")
            boxes += [compare(name, Sign.POSITIVE, middle - abs(middle) / 10**5)]
            boxes += [compare(name, Sign.NEGATIVE, middle + abs(middle) / 10**5)]
        conditions = (*(substitute(c, exact) for c in self.domain.conditions), *boxes)
        solved = {s: substitute(x, exact) for s, x in self.solved.items()} | exact
        return replace(self, solved=solved, domain=Domain(self.domain.signs, conditions))

    def unconstrained(self) -> "Frame":
        """Without the conditions on the state."""
        conditions = algebra.conjuncts(self.domain.conditions)
        kept = tuple(c for c in conditions if not c.has(*self.rest))
        return replace(self, domain=Domain(self.domain.signs, kept))

    def closed(self) -> "Frame":
        """With the boundary of the states in question, where solutions may have their limits."""
        conditions = algebra.conjuncts(self.domain.conditions)
        weaker = tuple(with_boundary(c) if c.has(*self.rest) else c for c in conditions)
        return replace(self, domain=Domain(self.domain.signs, weaker))

    def evident(self, expr: sp.Expr) -> Sign:
        """The signs that it can have, as far as the signs of its terms tell."""
        sign = evident_sign(expr, (), self.domain.signs)
        if len(sign) == 1 or not expr.free_symbols & self.solved.keys():
            return sign
        return sign & evident_sign(self.reduced(expr), (), self.domain.signs)

    def has_sign(self, expr: sp.Expr, sign: Sign) -> bool:
        """Whether it is proved to, wherever it is defined."""
        evident = self.evident(expr)
        return evident in sign or (bool(evident & sign) and self.proves(compare(expr, sign)))

    def proves(self, statement: sp.Basic) -> bool:
        return self.excludes(algebra.negation(statement))

    def excludes(self, *conditions: sp.Basic) -> bool:
        return isinstance(algebra.search(self.where(*conditions).domain, self.effort), Empty)

    def is_regular(self, *exprs: sp.Expr) -> bool:
        """Whether they are defined, and analytic, at all the states in question."""
        needs = regularity.for_analyticity(exprs, algebra.symbols_in(*exprs))
        return all(self.has_sign(*need) for need in needs)

    def is_continuous(self, *exprs: sp.Expr) -> bool:
        """Whether they are defined, and continuous, at all the states in question."""
        return all(
            self.has_sign(*need) for need in regularity.for_continuity(exprs, self.variables)
        )


def with_boundary(condition: sp.Basic) -> sp.Basic:
    if not condition.is_Relational:
        return sp.true
    return compare(condition.lhs, algebra.atom_of(condition).sign | Sign.ZERO, condition.rhs)


def frames(equilibrium: Equilibrium, domain: Domain, effort: Effort) -> Iterator[Frame]:
    """Each covers all values at which the equilibrium is feasible, so a proof in one is enough."""
    system = equilibrium.system
    is_unsolved = False
    for form in equilibrium.forms() if system.parameters else [equilibrium]:
        frame = _eliminated(_plain_frame(form, domain, effort))
        is_unsolved |= any(isinstance(c, sp.Eq) for c in frame.domain.conditions)
        yield frame
    if is_unsolved:
        yield centred(equilibrium, domain, effort)


def centred(equilibrium: Equilibrium, domain: Domain, effort: Effort) -> Frame:
    """Nothing is eliminated: each rate, or rate per head, has its value at rest taken away."""
    frame = _plain_frame(equilibrium.pattern, domain, effort)
    rates = [
        rate - frame.at_rest(rate) * (x / frame.rest[x] if x in frame.present else 1)
        for x, rate in frame.rates.items()
    ]
    kept = (c for c in frame.domain.conditions if c not in equilibrium.pattern.conditions)
    return replace(
        frame,
        system=replace(frame.system, rates=tuple(map(algebra.factor, rates))),
        domain=Domain(frame.domain.signs, tuple(kept)),
    )


def _plain_frame(form: Equilibrium, domain: Domain, effort: Effort) -> Frame:
    system = form.system
    inside = form.within(Domain({**system.signs, **domain.signs}, domain.conditions))
    pairs = list(zip(system.variables, system.coordinates, form.point, strict=True))
    rest = {x: sp.S.Zero if value == 0 else name for x, name, value in pairs}
    solved = {name: value for _, name, value in pairs if value != name}
    positive = [name for x, name, value in pairs if value != 0 and x not in system.real]
    inside = inside.where(*form.enclosure()).with_signs(positive, Sign.POSITIVE)
    return Frame(system, rest, solved, inside, effort)


def _eliminated(frame: Frame) -> Frame:
    """With as many of the domain's equations solved as are linear in some symbol."""
    signs = frame.domain.signs
    conditions = list(algebra.conjuncts(frame.domain.conditions))
    solved = dict(frame.solved)
    # Backwards, so that the equilibrium equations come before any that the paper assumes.
    for position in reversed(range(len(conditions))):
        equation = conditions[position]
        if isinstance(equation, sp.Eq) and not equation.has(*frame.variables):
            change = _solution(frame, equation.lhs - equation.rhs)
            if change is not None:
                conditions[position] = sp.true
                conditions = [substitute(c, change) for c in conditions]
                conditions += [compare(x, signs.get(s, Sign.ANY)) for s, x in change.items()]
                solved = {s: substitute(x, change) for s, x in solved.items()} | change

    def says_something(condition: sp.Basic) -> bool:
        if not condition.is_Relational:
            return condition is not sp.true
        expr, sign = algebra.atom_of(condition)
        return evident_sign(expr, (), signs) not in sign

    return replace(
        frame, solved=solved, domain=Domain(signs, tuple(filter(says_something, conditions)))
    )


def _solution(frame: Frame, expr: sp.Expr) -> dict[sp.Symbol, sp.Expr] | None:
    """At best for a growth rate or an inflow, else for a symbol that keeps its sign of itself."""
    signs = frame.domain.signs
    live = [
        f for f, e in algebra.factors(expr)[1] if e > 0 and Sign.ZERO in evident_sign(f, (), signs)
    ]
    ranked = []
    for name in algebra.symbols_in(*live) if len(live) == 1 else ():
        parts = algebra.powers_of(live[0], name)
        if parts and len(parts) == 2 and evident_sign(parts[0], (), signs).is_strict:
            value = -parts[1] / parts[0]
            keeps_sign = evident_sign(value, (), signs) in signs.get(name, Sign.ANY)
            rank = name in frame.rest.values(), not parts[0].is_number, not keeps_sign
            ranked.append(((*rank, algebra.length(parts[0])), {name: value}))
    return min(ranked, key=lambda pair: pair[0])[1] if ranked else None

"""The function of a `liapunov` claim, with the states and values for which it is asserted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import sympy as sp

from verify import algebra
from verify.algebra import (
    Answer,
    Domain,
    Effort,
    Empty,
    Sign,
    Values,
    compare,
    substitute,
    written_out,
)
from verify.checks.evidence import refuted
from verify.checks.liapunov.symbolic import generalised
from verify.checks.numbers.in_claim import Rounded, own_numbers, printed_shorthand, reread
from verify.checks.setting import Setting
from verify.dynamics import regularity
from verify.dynamics.liapunov.frame import Frame, frames
from verify.findings import Finding
from verify.notation import Formula, Name, Node, Number, Power, Prose, Readings, walk
from verify.notation.tree import children
from verify.records import LiapunovClaim


@dataclass(frozen=True)
class Candidate:
    claim: LiapunovClaim
    setting: Setting

    @cached_property
    def moving(self) -> tuple[sp.Symbol, ...]:
        chosen = self.claim.variables
        return tuple(x for x in self.setting.system.variables if not chosen or x in chosen)

    @cached_property
    def measured(self) -> tuple[sp.Symbol, ...]:
        """The moving variables that the function depends on; all of them, if it is constant."""
        function = self.setting.valued(self.function)
        return tuple(x for x in self.moving if function.has(x)) or self.moving

    @property
    def omitted(self) -> tuple[sp.Symbol, ...]:
        return tuple(x for x in self.moving if x not in self.measured)

    @cached_property
    def rest(self) -> Values:
        system, zeros = self.setting.system, self.setting.equilibrium.zeros
        names = (sp.S.Zero if z else c for c, z in zip(system.coordinates, zeros, strict=True))
        return dict(zip(system.variables, names, strict=True))

    @cached_property
    def held(self) -> Values:
        return {x: value for x, value in self.rest.items() if x not in self.moving}

    @cached_property
    def function(self) -> sp.Expr:
        return self.written(self.claim.function.expr, self.setting.definitions)

    def written(self, expr: sp.Expr, definitions: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
        """In the moving variables and the coordinates that are not zero."""
        expr = self.setting.equilibrium.without_vanishing_terms(written_out(expr, definitions))
        pairs = zip(self.setting.system.coordinates, self.rest.values(), strict=True)
        return substitute(expr, {**dict(pairs), **self.held})

    def with_open_constants(self) -> sp.Expr:
        definitions = self.setting.definitions
        kept = {name: x for name, x in definitions.items() if name not in self.claim.constants}
        return self.written(self.claim.function.expr, kept)

    @cached_property
    def unrounded(self) -> tuple[sp.Expr, dict[sp.Symbol, Readings]]:
        """The function with a symbol for each number that may have been rounded."""
        setting = self.setting
        found: dict[tuple[Readings, frozenset[sp.Symbol]], sp.Symbol] = {}
        at = self.claim.at
        printed_at = getattr(setting.source.claim(at), "point", ()) if isinstance(at, str) else at
        point = [x for x in printed_at or () if x and x.number and x.text != "1"]

        def opened(formula: Formula) -> sp.Expr:
            rounded = {
                n.node: n.readings for f in (*point, formula) for n in own_numbers(setting, f)
            }
            # The three 33s of x - 33 - 33 ln(x/33) are one coordinate; one beside y is another.
            names = {
                Rounded(node, rounded[node]): found.setdefault(
                    (rounded[node], beside), sp.Symbol(f"#r{len(found)}", real=True)
                )
                for node, beside in _numbers_beside(formula.tree, setting.system.variables)
                if node in rounded
            }
            return reread(formula, names).expr

        shorthand = setting.source.shorthand_of(self.claim)
        definitions = {name: formula.expr for name, formula in shorthand.items()}
        printed = printed_shorthand(setting, [self.claim.function])
        definitions |= {name: opened(formula) for name, formula in printed.items()}
        function = self.written(opened(self.claim.function), definitions)
        return function, {name: number for (number, _), name in found.items() if function.has(name)}

    def readings(self) -> Iterator[sp.Expr]:
        """As printed, and with the decimals at the ends of their ranges."""
        yield self.function
        function, numbers = self.unrounded
        for ends in product(*(number.ends for number in numbers.values())) if numbers else ():
            yield substitute(function, dict(zip(numbers, ends, strict=True)))

    def rate(self, function: sp.Expr) -> sp.Expr:
        return substitute(self.setting.system.rate_of(function), self.held)

    def rise(self, function: sp.Expr) -> sp.Expr:
        """Above its value at the equilibrium."""
        return function - substitute(function, self.rest)

    @property
    def away(self) -> sp.Basic:
        """That the state differs from the equilibrium in a variable of the function."""
        return algebra.any_of(compare(x, Sign.NONZERO, self.rest[x]) for x in self.measured)

    @property
    def is_confined(self) -> bool:
        """Whether the claim's conditions speak of the state."""
        return any(c.has(*self.moving) for c in self.setting.domain.conditions)

    @cached_property
    def domain(self) -> Domain:
        return self._states(self.setting.domain, self.setting.valued(self.function))

    def _states(self, domain: Domain, function: sp.Expr) -> Domain:
        """The part of a domain in which the function is defined."""
        needs = [c for c in algebra.defined(function) if c.has(*self.moving)]
        # Of an interior equilibrium, a paper speaks for positive states alone.
        is_interior = not any(self.setting.equilibrium.zeros)
        positive = [
            x
            for x in self.moving
            if x not in self.setting.system.real
            and (is_interior or substitute(function, {x: sp.S.Zero}).has(sp.nan, sp.zoo))
        ]
        conditions = (*(substitute(c, self.held) for c in domain.conditions), *needs)
        return Domain(domain.signs, conditions).with_signs(positive, Sign.POSITIVE)

    def is_continuous(self, *exprs: sp.Expr) -> bool:
        """At all positive states that meet the claim's conditions."""
        real, moving = self.setting.system.real, self.moving
        positive = [x for x in moving if x not in real or self.function.has(sp.log(x))]
        conditions = tuple(substitute(c, self.held) for c in self.setting.domain.conditions)
        states = Domain(self.setting.signs, conditions).with_signs(positive, Sign.POSITIVE)
        valued = [self.setting.valued(substitute(expr, self.held)) for expr in exprs]
        needs = regularity.for_continuity(valued, moving)
        fails = algebra.negation(algebra.all_of(compare(*need) for need in needs))
        return not needs or isinstance(
            self.setting.equilibrium.search(states, lambda _: fails), Empty
        )

    def frames(self, effort: Effort) -> Iterator[tuple[Frame, Values]]:
        """Each with the values that have to be put into a formula before it is handed over."""
        setting = self.setting
        if setting.equilibrium.approximate and (general := generalised(setting)):
            pattern, domain = general
            frame = next(frames(pattern, self._states(domain, self.function), effort))
            yield frame.only(self.moving), {}
            numbers = setting.witness({}, *setting.system.coordinates)
            yield frame.pinned(numbers).only(self.moving), {}
        for frame in frames(setting.equilibrium, self.domain, effort):
            yield frame.only(self.moving), setting.values

    def search(self, *conditions: sp.Basic, effort: Effort) -> Answer:
        asked = self.setting.valued(algebra.all_of(conditions))
        return self.setting.equilibrium.search(self.domain, lambda _: asked, effort=effort)

    def completed(self, values: Values) -> Values:
        """With a number for every variable, coordinate and parameter."""
        setting = self.setting
        values = {**algebra.completed(values, self.moving, self.domain), **values}
        numbers = setting.witness(values, self.function, *setting.system.coordinates)
        return numbers | {x: algebra.value_at(rest, numbers) for x, rest in self.held.items()}

    def admits(self, numbers: Values, *conditions: sp.Basic) -> bool:
        inside = self.setting.equilibrium.within(self.domain).where(*conditions)
        needed = algebra.symbols_in(*inside.conditions, *self.moving)
        return algebra.contains(inside, algebra.completed(numbers, needed, inside))

    def refuted(
        self, message: Prose, numbers: Values, facts: Sequence[sp.Basic], step: Prose, pattern: str
    ) -> Finding:
        system = self.setting.system
        values = {s: x for s, x in numbers.items() if s not in system.coordinates}
        values |= {s: numbers[s] for s in self.setting.equilibrium.unknowns}
        held = [compare(x, Sign.ZERO, rest) for x, rest in self.held.items()]
        return refuted(
            self.setting, message, values, [*held, *facts], steps=[step], pattern=pattern
        )


def _numbers_beside(
    tree: Node, variables: Sequence[sp.Symbol], outer: frozenset[sp.Symbol] = frozenset()
) -> Iterator[tuple[Number, frozenset[sp.Symbol]]]:
    """Each number but a whole exponent, with the variables of the nearest part that has any."""
    own = frozenset(n.symbol for n in walk(tree) if isinstance(n, Name) and n.symbol in variables)
    if isinstance(tree, Number):
        yield tree, outer
    is_whole_power = isinstance(tree, Power) and getattr(tree.exponent, "text", "").isdigit()
    for child in children(tree)[:1] if is_whole_power else children(tree):
        yield from _numbers_beside(child, variables, own or outer)

"""Proves that the variables tend to the equilibrium, one subsystem after another.

That a subsystem converges while its inputs are held at their limits does not show that it does so
while they only tend there. Each method below therefore has its own guard against that gap.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from verify import algebra
from verify.algebra import Sign, Values, compare, derivative, substitute
from verify.dynamics import regularity
from verify.dynamics.liapunov.confinement import Bounds, eventual_caps, replenished
from verify.dynamics.liapunov.decrease import Decrease, decrease
from verify.dynamics.liapunov.frame import Frame
from verify.dynamics.liapunov.lasalle import only_solution, only_state
from verify.dynamics.liapunov.plane import in_the_plane
from verify.dynamics.liapunov.proof import Proof, listed
from verify.dynamics.liapunov.screening import is_seen_positive
from verify.dynamics.liapunov.shape import (
    is_convex_with_barriers,
    is_least_at_rest,
    is_separable_with_barriers,
    is_sum_of_wells,
    typeset,
)
from verify.dynamics.liapunov.terms import degree_in
from verify.dynamics.liapunov.weights import is_per_head, proposals, weighted
from verify.dynamics.stability import Spectrum
from verify.dynamics.system import System
from verify.notation import Prose, say

Block = tuple[sp.Symbol, ...]


@dataclass
class Cascade:
    frame: Frame
    bounds: Callable[[], Bounds]
    hints: Sequence[sp.Expr] = ()
    """Functions to try if none of our own will do."""
    meanings: Values = field(default_factory=dict)
    """What variables of our own making stand for."""
    settled: list[sp.Symbol] = field(default_factory=list)
    leans_on_bounds: bool = False

    def run(self) -> Proof | None:
        parts = []
        while left := [x for x in self.frame.variables if x not in self.settled]:
            limit = self.frame.only(left)
            found = self._next_subsystem(limit) or self._next_extinction(limit)
            if found is None:
                return self._first_to_work(self.frame, self._usable_hints(self.frame))
            self.settled += found[0]
            parts.append(found[1])
        if self.leans_on_bounds and (sums := self.bounds().sums):
            step = say("Solutions are bounded: where large, {} must fall.", listed(sums))
            parts.insert(0, Proof((), (step,)))
        return Proof.joined(parts)

    def _next_subsystem(self, limit: Frame) -> tuple[Block, Proof] | None:
        links = [(x, y) for x, f in limit.rates.items() for y in limit.variables if f.has(y)]
        members = strongly_connected_components((list(limit.variables), links))[0]
        own = limit.only(members)
        block = own.variables
        if self._inputs(block):
            own = own.unconstrained()
        for method in (self._linear, self._on_a_line, self._by_function, self._in_the_plane):
            if proof := method(own):
                return block, proof
        return None

    def _inputs(self, block: Sequence[sp.Symbol]) -> list[sp.Symbol]:
        rates = sp.Tuple(*(self.frame.rates[x] for x in block))
        return [x for x in self.frame.variables if x not in block and rates.has(x)]

    def _are_bounded(self, variables: Sequence[sp.Symbol]) -> bool:
        unsettled = set(variables) - set(self.settled)
        return not unsettled or unsettled <= self.bounds().variables

    def _is_continuous(self, own: Frame, *exprs: sp.Expr) -> bool:
        """Whether the inputs stay bounded, and these are regular where the settled ones rest."""
        inputs = self._inputs(own.variables)
        needs = regularity.for_analyticity(exprs, algebra.symbols_in(*exprs))
        return self._are_bounded(inputs) and all(
            not base.has(sp.nan, sp.zoo) and own.has_sign(base, sign)
            for base, sign in ((self.frame.at_rest(b, self.settled), s) for b, s in needs)
        )

    def _true_rates(self, own: Frame) -> tuple[sp.Expr, ...]:
        return tuple(self.frame.rates[x] for x in own.variables)

    def _linear(self, own: Frame) -> Proof | None:
        """A stable linear system stays so under coefficients and a forcing that converge.

        `_is_continuous` makes them converge with the inputs, and `_is_hurwitz` gives the decay.
        """
        rates = self._true_rates(own)
        if any(degree_in(rate, own.variables) > 1 for rate in rates):
            return None
        if not (self._is_continuous(own, *rates) and _is_hurwitz(own)):
            return None
        is_one = len(own.variables) == 1
        what = "equation of {} is" if is_one else "equations of {} are"
        step = self._told(own, f"the {what} linear and stable", self._named(own.variables))
        return Proof(("linear equations",), (step,))

    def _on_a_line(self, own: Frame) -> Proof | None:
        """One variable whose rate points at the equilibrium from both sides.

        With inputs, its limit set is chain recurrent for the limit equation (Mischaikow, Smith and
        Thieme), so is one equilibrium. That needs a bound, and a push away from a rest at zero.
        """
        if len(own.variables) > 1:
            return None
        ((x, rate),) = own.rates.items()
        if self._inputs([x]):
            # Bounded, and pushed off zero unless that is its limit.
            if not self._are_bounded([x]) or not self._is_continuous(own, self.frame.rates[x]):
                return None
            push = derivative(rate, x) if is_per_head(self.frame.system, x) else rate
            if x in own.present and not (
                own.is_unsigned(x) and own.has_sign(substitute(push, {x: sp.S.Zero}), Sign.POSITIVE)
            ):
                return None
        is_positive = own.is_unsigned(x) or not (x in own.system.real or self._inputs([x]))
        line = own.with_signs([x], Sign.POSITIVE) if is_positive else own
        towards = algebra.factor(line.reduced((x - own.rest[x]) * rate))
        if not line.is_continuous(rate) or not line.excludes(
            compare(towards, Sign.NONNEGATIVE), own.away()
        ):
            return None
        self.leans_on_bounds |= bool(self._inputs([x]))
        motion = (
            "falls" if x in own.absent else "rises below its equilibrium value and falls above it"
        )
        # It stays between its start and its limit, and may reach the limit in finite time.
        signs = ((x, Sign.POSITIVE if x in own.present else Sign.NONNEGATIVE),)
        step = self._told(own, "{} " + motion, self._named([x]))
        return Proof(("signs on a line",), (step,), signs=signs if is_positive else ())

    def _by_function(self, own: Frame) -> Proof | None:
        return self._first_to_work(own, chain(proposals(own), self._usable_hints(own)))

    def _usable_hints(self, own: Frame) -> Iterator[sp.Expr]:
        held = [x for x in own.rest if x not in own.variables]
        hints = (own.at_rest(hint, held) for hint in self.hints)
        is_driven = bool(self._inputs(own.variables))
        return (f for f in hints if not f.has(sp.nan, sp.zoo) and _is_proper(own, f, is_driven))

    def _first_to_work(self, own: Frame, functions: Iterable[sp.Expr]) -> Proof | None:
        """LaSalle's invariance principle, for functions whose sublevel sets are compact.

        Proposals are so by their form, and hints by `_is_proper`. `is_regular` gives uniqueness,
        `decrease` the sign of the derivative, and `only_solution` the largest invariant set.
        """
        for function in functions:
            rate = own.system.rate_of(function)
            logarithms = function.atoms(sp.log)
            kept = [x for x in own.variables if any(node.has(x) for node in logarithms)]
            if is_seen_positive(own.with_signs(kept, Sign.POSITIVE), rate):
                continue
            inside = own.closed().with_signs(kept, Sign.POSITIVE)
            if not inside.is_regular(*own.system.rates):
                continue
            found = decrease(inside, algebra.cancel(rate))
            if found is None or not self._withstands_inputs(own, function, found):
                continue
            is_definite = only_state(inside, found.zeros)
            if is_definite or only_solution(inside, found.zeros):
                proof = self._function_proof(own, function, found, is_definite)
                return replace(proof, signs=tuple((x, Sign.POSITIVE) for x in kept))
        return None

    def _withstands_inputs(self, own: Frame, function: sp.Expr, found: Decrease) -> bool:
        """Whether the function stays bounded on solutions, although the inputs disturb it."""
        block, inputs = own.variables, self._inputs(own.variables)
        if not inputs:
            return True
        true_rates = self._true_rates(own)
        gaps = tuple(a - b for a, b in zip(true_rates, own.system.rates, strict=True))
        disturbance = algebra.cancel(System(block, gaps).rate_of(function))
        if not self._is_continuous(own, disturbance, *true_rates):
            return False
        growth = degree_in(disturbance, block)
        if found.is_coercive and growth <= 2:
            return True
        # Else by Gronwall's inequality, for which the disturbance must have a finite integral.
        if growth > 1 and not self._are_bounded(block):
            return False
        while more := self._inputs(inputs):
            inputs += more
        if not set(inputs) <= set(self.settled):
            return False
        source = self.frame.only(inputs)
        return source.is_regular(*chain(*source.jacobian)) and _is_hurwitz(source)

    def _function_proof(
        self, own: Frame, function: sp.Expr, found: Decrease, is_definite: bool
    ) -> Proof:
        ending = (
            "That is zero only at the equilibrium"
            if is_definite
            else "No solution but the equilibrium keeps it at zero, so LaSalle's principle applies"
        )
        step = self._told(
            own,
            "the function {} has a derivative that is never positive, {}. {}",
            typeset(own, function, self.meanings),
            found.reason,
            ending,
        )
        methods = ("Liapunov function",) if is_definite else ("Liapunov function", "LaSalle")
        return Proof(methods, (step,))

    def _in_the_plane(self, own: Frame) -> Proof | None:
        if len(own.variables) != 2 or self._inputs(own.variables) or self.meanings:
            return None
        proof = in_the_plane(own) if self._are_bounded(own.variables) else None
        self.leans_on_bounds |= proof is not None
        return proof

    def _next_extinction(self, limit: Frame) -> tuple[Block, Proof] | None:
        """On the limit set, a function that never rises has had its greatest value all along."""
        if not limit.absent or self.meanings or not self._are_bounded(limit.variables):
            return None
        limit = limit.closed().with_signs(replenished(self.frame), Sign.POSITIVE)
        if not self._is_continuous(limit, *self._true_rates(limit)):
            return None
        caps = eventual_caps(limit, self.bounds().sums)
        capped = limit.where(*caps)
        for block in _invading_groups(limit):
            for function in weighted(limit.only(block), block):
                found = decrease(capped, algebra.cancel(limit.system.rate_of(function)))
                if found and only_solution(capped, found.zeros, block):
                    self.leans_on_bounds = True
                    step = say(
                        "In the long run {}{} does not rise, and it stays level only at zero. So "
                        "{} out, by LaSalle's principle.",
                        say("{}; there ", listed(caps)) if caps else "",
                        function,
                        say("{} dies" if len(block) == 1 else "{} die", listed(block)),
                    )
                    return block, Proof(("comparison", "LaSalle"), (step,))
        return None

    def _named(self, variables: Sequence[sp.Symbol]) -> Prose:
        return listed([self.meanings.get(x, x) for x in variables])

    def _told(self, own: Frame, template: str, *parts: object) -> Prose:
        """A sentence about a subsystem, which first says what it takes as known."""
        inputs = [x for x in self._inputs(own.variables) if x in self.settled]
        if inputs:
            verb = "converges" if len(inputs) == 1 else "converge"
            return say(
                "As {} {}, in the limit " + template + ".", self._named(inputs), verb, *parts
            )
        return say(template[0].upper() + template[1:] + ".", *parts)


def _is_hurwitz(frame: Frame) -> bool:
    matrix = tuple(tuple(map(frame.reduced, row)) for row in frame.jacobian)
    stable = algebra.conjuncts([Spectrum(matrix, frame.domain.signs).all_left])
    return all(frame.has_sign(*algebra.atom_of(condition)) for condition in stable)


def _is_proper(frame: Frame, function: sp.Expr, is_driven: bool) -> bool:
    """Whether its level sets are compact, and close around the equilibrium.

    To withstand inputs it must grow at least linearly, which a separable one need not.
    """
    is_enclosing = is_convex_with_barriers(frame, function) or (
        not is_driven
        and (is_separable_with_barriers(frame, function) or is_sum_of_wells(frame, function))
    )
    return is_enclosing and is_least_at_rest(frame, function)


def _invading_groups(frame: Frame) -> Iterator[Block]:
    """Absent variables that feed each other near the equilibrium, those fed by no others first."""
    absent = frame.only(frame.absent)
    pairs = zip(absent.variables, absent.jacobian, strict=True)
    links = [
        (x, y) for x, row in pairs for y, a in zip(absent.variables, row, strict=True) if a != 0
    ]
    for members in strongly_connected_components((list(absent.variables), links)):
        yield tuple(x for x in absent.variables if x in members)

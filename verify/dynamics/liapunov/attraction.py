"""Looks for a proof that an equilibrium attracts every solution that starts positive."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Effort, Empty, Sign, all_of, compare, substitute
from verify.dynamics.equilibria import families
from verify.dynamics.equilibrium import Equilibrium
from verify.dynamics.liapunov.cascade import Cascade
from verify.dynamics.liapunov.confinement import Bounds, bounds, confined
from verify.dynamics.liapunov.frame import Frame, frames
from verify.dynamics.liapunov.proof import Proof
from verify.dynamics.liapunov.terms import degree_in
from verify.dynamics.stability import spectrum_of
from verify.dynamics.system import System
from verify.notation import Math, say

_TOTAL = sp.Symbol("#total", real=True)


def prove_attraction(
    equilibrium: Equilibrium,
    domain: Domain,
    region: Sequence[sp.Basic] = (),
    hints: Sequence[sp.Expr] = (),
    effort: Effort = Effort.GLANCE,
) -> Proof | None:
    """For all values of the domain at which it is feasible. `hints` are functions worth a try."""
    with suppress(algebra.TooLargeError, ZeroDivisionError):
        for frame in frames(equilibrium, domain, effort):
            if proof := attraction_in(frame, region, hints):
                return proof
    return None


def attraction_in(
    frame: Frame, region: Sequence[sp.Basic] = (), hints: Sequence[sp.Expr] = ()
) -> Proof | None:
    """Every proof of attraction leaves through here.

    Each method bounds a solution for as long as it exists. By the continuation theorem it then
    exists for ever, provided that the field is continuous at every state that it can reach.
    """
    # A condition on the state counts only once solutions are shown to keep it.
    assumed = [c for c in frame.domain.conditions if c.has(*frame.variables)]
    held = [x for x in frame.rest if x not in frame.variables]
    faces = [frame.at_rest(c, held) for c in (*region, *assumed)]
    frame = confined(frame.unconstrained(), faces)
    proof = _prove(frame, hints)
    if proof is None:
        return None
    reachable = frame
    for x, sign in proof.signs:
        reachable = reachable.with_signs([x], sign)
    reachable = reachable.with_signs(filter(frame.is_unsigned, frame.variables), Sign.POSITIVE)
    return proof if reachable.is_continuous(*frame.system.rates) else None


def global_result(equilibrium: Equilibrium, domain: Domain) -> Proof | None:
    """A quick proof, with its condition: local stability, or that and the instability of rivals."""

    def stable(form: Equilibrium) -> sp.Basic:
        return spectrum_of(form, domain).all_left

    with suppress(algebra.TooLargeError, ZeroDivisionError):
        if isinstance(equilibrium.search(domain, stable, effort=Effort.GLANCE), Empty):
            return None
        local = stable(equilibrium.pattern)
        for further in _further_conditions(equilibrium, domain):
            narrowed = domain.where(local, further)
            if isinstance(equilibrium.search(narrowed, stable, effort=Effort.GLANCE), Empty):
                return None
            if proof := prove_attraction(equilibrium, narrowed):
                condition = _plain(equilibrium, domain, local, further)
                return replace(proof, condition=condition, is_sharp=further is sp.true)
    return None


def _plain(
    equilibrium: Equilibrium, domain: Domain, local: sp.Basic, further: sp.Basic
) -> sp.Basic:
    """Tidied in equilibrium coordinates first, where most of it is plainly true."""
    needed = algebra.plain_condition(local, equilibrium.pattern.within(domain))
    condition = equilibrium.put(all_of([needed, further]))
    return algebra.plain_condition(condition, equilibrium.within(domain))


def _further_conditions(equilibrium: Equilibrium, domain: Domain) -> Iterator[sp.Basic]:
    """None at first; then, in the plane, that each variable can invade where the other is alone."""
    yield sp.true
    system = equilibrium.system
    invasions = []
    for absent, zeros in enumerate([(True, False), (False, True)]):
        if len(system.variables) == 2 and zeros != equilibrium.zeros:
            rivals = [f.equilibrium for f in families(system, zeros) if not f.equilibrium.unknowns]
            invasions += [compare(e.jacobian[absent][absent], Sign.POSITIVE) for e in rivals]
    if invasions and not algebra.proves(all_of(invasions), domain, Effort.GLANCE):
        yield all_of(invasions)


def _prove(frame: Frame, hints: Sequence[sp.Expr]) -> Proof | None:
    if reduction := _without_conserved_total(frame):
        smaller, law = reduction
        if proof := _prove(smaller, ()):
            step = say("Solutions keep {}, which removes one equation.", law)
            return Proof.joined([Proof((), (step,)), proof])
        return None
    known = cache(lambda: bounds(frame))
    if proof := Cascade(frame, known, hints).run():
        return proof
    for total in dict.fromkeys([sp.Add(*frame.variables), *known().sums]):
        is_linear = total.is_Add and degree_in(frame.system.rate_of(total), frame.variables) <= 1
        if is_linear and (proof := _with_total(frame, total, known())):
            return proof
    return None


def _exchanged(
    frame: Frame, old: sp.Symbol, total: sp.Expr, value: sp.Expr
) -> tuple[sp.Expr, dict]:
    """A variable in terms of the value of a sum that holds it, and the other variables' rates."""
    slope, constant = algebra.powers_of(total, old) or list[sp.Expr]()
    formula = (value - constant) / slope
    return formula, {x: substitute(f, {old: formula}) for x, f in frame.rates.items() if x != old}


def _without_conserved_total(frame: Frame) -> tuple[Frame, Math] | None:
    """If the region is a level set that solutions keep, and on which the equilibrium lies."""
    for law in algebra.conjuncts(frame.domain.conditions):
        if not isinstance(law, sp.Eq):
            continue
        total = law.lhs - law.rhs
        for old in reversed(frame.variables):
            parts = algebra.powers_of(total, old)
            if parts and len(parts) == 2 and frame.evident(parts[0]).is_strict:
                formula, rates = _exchanged(frame, old, total, sp.S.Zero)
                others = [c for c in algebra.conjuncts(frame.domain.conditions) if c != law]
                conditions = [substitute(c, {old: formula}) for c in others]
                if frame.is_unsigned(old):  # it starts positive, and stays so
                    conditions.append(compare(formula, Sign.POSITIVE))
                smaller = replace(
                    frame,
                    system=System(tuple(rates), tuple(rates.values()), frame.system.real),
                    domain=Domain(frame.domain.signs, tuple(conditions)),
                )
                return smaller, Math.equation(old, formula)
    return None


def _with_total(frame: Frame, total: sp.Expr, known: Bounds) -> Proof | None:
    """With a sum whose equation is linear, such as a whole population, for its first variable."""
    members = [x for x in frame.variables if total.has(x)]
    if not all(map(frame.is_unsigned, members)):
        return None
    formula, rates = _exchanged(frame, members[0], total, _TOTAL)
    own = algebra.cancel(substitute(frame.system.rate_of(total), {members[0]: formula}))
    changed = replace(
        frame.unconstrained().with_signs([_TOTAL], Sign.NONNEGATIVE),
        system=System((_TOTAL, *rates), (own, *rates.values()), frame.system.real),
        rest={**frame.rest, _TOTAL: frame.at_rest(total)},
    )
    if set(members) <= known.variables:
        known = replace(known, variables=known.variables | {_TOTAL})
    return Cascade(changed, lambda: known, meanings={_TOTAL: total}).run()

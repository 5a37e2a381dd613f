"""Where solutions stay: among positive states, inside a region, below some bound."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import sympy as sp

from verify import algebra
from verify.algebra import Sign, all_of, compare, substitute
from verify.dynamics.liapunov.frame import Frame, with_boundary
from verify.dynamics.liapunov.terms import Terms, ceilings, degree_in, terms_of
from verify.dynamics.regularity import driving

_MOST_SUMS = 40


def with_lasting_signs(frame: Frame) -> Frame:
    """A variable stays unsigned only if x' >= -Lx on bounded sets, so that by Gronwall's
    inequality it cannot reach zero from a positive start.
    """
    while lost := [
        x for x in frame.variables if frame.is_unsigned(x) and not _keeps_sign(frame, x)
    ]:
        frame = frame.with_signs(lost, Sign.ANY)
    return frame


def confined(frame: Frame, region: Sequence[sp.Basic]) -> Frame:
    """With those signs of the variables, and those faces of the region, that solutions keep."""
    frame = with_lasting_signs(frame)
    faces = [
        c
        for c in algebra.conjuncts(region)
        if c.is_Relational
        and not isinstance(c, sp.Ne)
        and degree_in(c.lhs - c.rhs, frame.variables) == 1
        and frame.proves(frame.at_rest(with_boundary(c)))
    ]
    loose = [x for x in frame.variables if not frame.is_unsigned(x) and x not in frame.system.real]
    if loose and _is_invariant(frame, [*faces, *(compare(x, Sign.POSITIVE) for x in loose)]):
        return frame.with_signs(loose, Sign.NONNEGATIVE).where(*faces)
    if faces and _is_invariant(frame, faces):
        return frame.where(*faces)
    return frame.where(*(face for face in faces if _is_invariant(frame, [face])))


def _keeps_sign(frame: Frame, variable: sp.Symbol) -> bool:
    """Whether each term of its rate is a gain, or at most a bounded multiple of the variable."""
    for shape, coefficient in terms_of(frame.rates[variable], frame.variables).items():
        if not _is_proportional(frame, shape, variable) and not (
            ceilings(frame, shape) is not None and frame.has_sign(coefficient, Sign.NONNEGATIVE)
        ):
            return False
    return True


def _is_proportional(frame: Frame, shape: sp.Expr, variable: sp.Symbol) -> bool:
    if any(powers.get(variable, 0) >= 1 for powers in ceilings(frame, shape) or ()):
        return True
    return shape.has(variable) and frame.is_regular(shape / variable)


def _is_invariant(frame: Frame, faces: Sequence[sp.Basic]) -> bool:
    """Nagumo's theorem for a polyhedron, in the subsystem that drives its faces.

    That subsystem is analytic on the closed polyhedron, so its solutions are unique, and on no
    face does it point outwards. By uniqueness backwards, an open face is not reached either.
    """
    inside = frame.where(*faces).closed()
    return inside.is_regular(*driving(frame.system, *faces).values()) and all(
        inside.where(compare(expr, Sign.ZERO)).has_sign(
            frame.system.rate_of(expr), sign | Sign.ZERO
        )
        for expr, sign in map(algebra.atom_of, faces)
    )


def replenished(frame: Frame) -> list[sp.Symbol]:
    """The variables that a constant inflow keeps away from zero on a bounded solution."""
    return [
        x
        for x, rate in frame.rates.items()
        if frame.is_unsigned(x)
        and frame.evident(terms_of(rate, frame.variables).get(sp.S.One, sp.S.Zero)) is Sign.POSITIVE
        and _keeps_sign(frame, x)
    ]


@dataclass(frozen=True)
class Bounds:
    variables: frozenset[sp.Symbol]
    """Those that stay bounded on every solution."""
    sums: tuple[sp.Expr, ...]
    """Weighted sums W, each with dW/dt < C - εW once those before it are bounded."""


def bounds(frame: Frame) -> Bounds:
    bounded = {x for x in frame.variables if _is_capped(frame, x)}
    sums: list[sp.Expr] = []
    rates = {x: terms_of(rate, frame.variables) for x, rate in frame.rates.items()}

    def next_sum() -> dict[sp.Symbol, sp.Expr] | None:
        starts = [{x: sp.S.One} for x in frame.variables if x not in bounded]
        plain = [dict.fromkeys(frame.variables, sp.S.One), *starts] if starts else []
        for weights in plain:
            if _offenders(frame, rates, weights, bounded) == []:
                return weights
        for start in starts:
            for weights, is_bound in islice(_extensions(frame, rates, start, bounded), _MOST_SUMS):
                if is_bound:
                    return weights
        return None

    while weights := next_sum():
        bounded |= weights.keys()
        sums.append(sp.Add(*(weight * x for x, weight in weights.items())))
    return Bounds(frozenset(bounded), tuple(sums))


def _is_capped(frame: Frame, variable: sp.Symbol) -> bool:
    """Whether a face of the region bounds it, as x + y < 1 does."""
    for condition in algebra.conjuncts(frame.domain.conditions):
        if condition.is_Relational and condition.has(variable):
            expr, sign = algebra.atom_of(condition)
            terms = terms_of(expr if sign in Sign.NONPOSITIVE else -expr, frame.variables)
            if variable in terms and all(
                x in frame.variables and frame.is_unsigned(x) and frame.evident(c) is Sign.POSITIVE
                for x, c in terms.items()
                if x != 1
            ):
                return True
    return False


def _offenders(
    frame: Frame, rates: dict[sp.Symbol, Terms], weights: Terms, bounded: Collection[sp.Symbol]
) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """The gains of a weighted sum that no loss outweighs. None if a variable has no loss at all."""
    if not all(map(frame.is_unsigned, weights)):
        return None
    total: Terms = {}
    for x, weight in weights.items():
        for shape, coefficient in rates[x].items():
            total[shape] = total.get(shape, 0) + weight * coefficient
    losses = {x: 0 for x in weights if x not in bounded}
    for shape, coefficient in total.items():
        base, exponent = shape.as_base_exp()
        if base in losses and exponent.is_Integer and frame.has_sign(coefficient, Sign.NEGATIVE):
            losses[base] = max(losses[base], exponent)
    if not all(losses.values()):
        return None

    def is_harmless(shape: sp.Expr, coefficient: sp.Expr) -> bool:
        found = ceilings(frame, shape)
        for powers in found or ():
            free = [(x, e) for x, e in powers.items() if x not in bounded]
            if not free or (len(free) == 1 and free[0][1] < losses.get(free[0][0], 0)):
                return True
        return found is not None and frame.has_sign(coefficient, Sign.NONPOSITIVE)

    return [term for term in total.items() if not is_harmless(*term)]


def _extensions(
    frame: Frame, rates: dict[sp.Symbol, Terms], weights: Terms, bounded: Collection[sp.Symbol]
) -> Iterator[tuple[Terms, bool]]:
    """This sum with variables added at whose expense it gains, and whether each will do."""
    offenders = _offenders(frame, rates, weights, bounded)
    yield weights, offenders == []
    for shape, gain in (offenders or [])[:1]:
        for x, terms in rates.items():
            if x not in weights and shape in terms and frame.evident(terms[shape]) is Sign.NEGATIVE:
                exact = algebra.factor(-gain / terms[shape])
                for weight in dict.fromkeys([exact, [*weights.values()][-1], 2 * exact]):
                    if frame.evident(weight) is Sign.POSITIVE and frame.is_regular(weight):
                        yield from _extensions(frame, rates, {**weights, x: weight}, bounded)


def eventual_caps(frame: Frame, sums: Sequence[sp.Expr]) -> list[sp.Basic]:
    """Bounds W <= W* on a compact invariant set: where W is greatest on it, W cannot be falling."""
    caps: list[sp.Basic] = []
    held = {x: value for x, value in frame.rest.items() if x not in frame.variables}
    candidates = [*frame.present, *(substitute(w, held) for w in sums if w.has(*frame.present))]
    for total in [*candidates, *frame.present]:
        cap = compare(total, Sign.NONPOSITIVE, frame.at_rest(total))
        above = frame.where(all_of(caps), algebra.negation(cap))
        if cap not in caps and above.has_sign(frame.system.rate_of(total), Sign.NEGATIVE):
            caps.append(cap)
    return caps

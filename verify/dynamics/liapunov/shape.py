"""The shape of a Liapunov function itself: where it is least, and where it grows without bound."""

from collections.abc import Iterator, Sequence

import sympy as sp

from verify import algebra
from verify.algebra import Sign, Values, derivative, substitute
from verify.dynamics.liapunov.decrease import decrease
from verify.dynamics.liapunov.frame import Frame
from verify.dynamics.liapunov.lasalle import only_state
from verify.dynamics.liapunov.terms import polynomial_in
from verify.dynamics.liapunov.weights import volterra_term
from verify.notation import Math, Prose, join

_LOGARITHM = sp.Symbol("#log", real=True)


def is_least_at_rest(frame: Frame, function: sp.Expr) -> bool:
    """Proved by its rising along every ray from the equilibrium."""
    frame = frame.unconstrained().with_signs(frame.present, Sign.POSITIVE)
    if not frame.is_regular(function):
        return False
    for parts in dict.fromkeys([_parts(function, frame.variables), (function,)]):
        zeros: list[sp.Expr] = []
        for part in parts:
            inwards = sp.Add(*((frame.rest[x] - x) * derivative(part, x) for x in frame.variables))
            if (found := decrease(frame, inwards)) is None:
                break
            zeros += found.zeros
        else:
            return only_state(frame, zeros)
    return False


def typeset(frame: Frame, function: sp.Expr, meanings: Values) -> Prose:
    """As a paper prints it: one weighted term after another, in the order of the variables."""
    terms = []
    for part in (p for p in _parts(function, frame.variables) if p.has(*frame.variables)):
        for volterra in (volterra_term(frame, x) for x in frame.present if part.has(sp.log(x))):
            weight = algebra.factor(part / volterra)
            if weight != 1 and not weight.has(*frame.variables):
                part = sp.Mul(weight, volterra, evaluate=False)
        terms.append(Math.of(substitute(part, meanings)))
    return join(terms, " + ")


def _parts(function: sp.Expr, variables: Sequence[sp.Symbol]) -> tuple[sp.Expr, ...]:
    """The sums of the terms that hold the same variables."""
    groups: dict[tuple[bool, ...], sp.Expr] = {}
    for term in _summands(function, variables):
        key = tuple(map(term.has, variables))
        groups[key] = groups.get(key, 0) + term
    return tuple(groups[key] for key in sorted(groups, reverse=True))


def _summands(expr: sp.Expr, variables: Sequence[sp.Symbol]) -> Iterator[sp.Expr]:
    """Weights are multiplied in, but squares are kept whole."""
    weight, rest = expr.as_independent(*variables, as_Add=False)
    if rest.is_Add:
        yield from (weight * term for part in rest.args for term in _summands(part, variables))
    else:
        yield expr


def is_convex_with_barriers(frame: Frame, function: sp.Expr) -> bool:
    """Whether it is a convex quadratic, less logarithms that keep some variables from zero.

    If such a function is least at one state alone, the states below any level form a compact set.
    """
    logarithms = [node for node in function.atoms(sp.log) if node.has(*frame.variables)]
    slopes = dict.fromkeys(frame.variables, sp.S.Zero)
    for node in logarithms:
        weight = derivative(substitute(function, {node: _LOGARITHM}), _LOGARITHM)
        inside = [x for x in frame.variables if node.has(x)]
        exponent = algebra.cancel(inside[0] * derivative(node, inside[0]))
        if len(inside) > 1 or weight.has(_LOGARITHM, *frame.variables) or not exponent.is_Rational:
            return False
        slopes[inside[0]] += weight * exponent
    kept = [x for x in frame.variables if any(node.has(x) for node in logarithms)]
    if not all(x in frame.present and frame.has_sign(slopes[x], Sign.NEGATIVE) for x in kept):
        return False
    found = polynomial_in(
        substitute(function, dict.fromkeys(logarithms, sp.S.Zero)), frame.variables
    )
    if found is None or any(sum(key) > 2 for key in found):
        return False
    deviations = [x - frame.rest[x] for x in frame.variables]
    square = sp.Add(
        *(c * sp.Mul(*map(sp.Pow, deviations, key)) for key, c in found.items() if sum(key) == 2)
    )
    everywhere = frame.unconstrained().with_signs(frame.variables, Sign.ANY)
    return decrease(everywhere, -square) is not None


def is_separable_with_barriers(frame: Frame, function: sp.Expr) -> bool:
    """Whether each variable has its own term, such as ln x + 1/x, that is infinite at both ends."""
    parts = [part for part in _parts(function, frame.variables) if part.has(*frame.variables)]
    if frame.present != list(frame.variables) or len(parts) != len(frame.variables):
        return False
    for x, part in zip(frame.variables, parts, strict=True):
        others = set(part.free_symbols) & set(frame.variables) - {x}
        if others or not any(node.has(x) for node in part.atoms(sp.log)):
            return False
        # Its slope against ln x: negative and not small near zero, positive and not small far out.
        top, bottom = sp.fraction(algebra.cancel(x * derivative(part, x)))
        above, below = algebra.powers_of(top, x), algebra.powers_of(bottom, x)
        if not above or not below or any(c != 0 for c in below[1:]):
            return False
        if not (
            len(above) >= len(below) > 1
            and frame.has_sign(above[0] / below[0], Sign.POSITIVE)
            and frame.has_sign(above[-1] / below[0], Sign.NEGATIVE)
        ):
            return False
    return True


def is_sum_of_wells(frame: Frame, function: sp.Expr) -> bool:
    """Whether each variable has its own polynomial, such as x²/2 + x⁴/4, rising at both ends."""
    found = polynomial_in(function, frame.variables)
    if found is None or any(sum(map(bool, key)) > 1 for key in found):
        return False
    for k in range(len(frame.variables)):
        leading = max(found, key=lambda key: key[k], default=None)
        if leading is None or not leading[k] or leading[k] % 2:
            return False
        if not frame.has_sign(found[leading], Sign.POSITIVE):
            return False
    return True

"""Proves that a number is exactly zero, which no ball around it can show by being small."""

import math
from collections.abc import Sequence

import sympy as sp
from flint import ctx

from verify.recheck.balls import Evaluation, as_ball, may_vanish, symbols_of

MOST_BITS_FOR_A_ZERO = 300_000  # about a second


def is_exactly_zero(formula: sp.Expr) -> bool:
    """False only means that no proof was found. The formula must be defined."""
    if not symbols_of(formula) and (bits := separation_bits(formula)) is not None:
        with ctx.workprec(2 * bits + 256):
            size = abs(as_ball(Evaluation({}).value(formula)))
            return bool(size * 2**bits < 1)
    return bool(numerator_of(formula) == 0)


def numerator_of(formula: sp.Expr) -> sp.Expr:
    expanded = sp.expand(sp.together(formula).as_numer_denom()[0])
    # Expanding turns e^(a - b) into a quotient, and ln 6 into ln 2 + ln 3.
    return sp.expand(sp.together(sp.expand_log(expanded, factor=True)).as_numer_denom()[0])


def separation_bits(number: sp.Expr) -> int | None:
    """A b such that the number is zero or at least 2^-b in size; None unless it is algebraic.

    Liouville's inequality: a non-zero algebraic number of degree at most D and logarithmic height
    at most h has a modulus of at least 2^(-Dh). The height of a sum of n terms is at most the sum
    of theirs and log n, that of a product the sum of theirs, and that of a^r is |r| times a's.
    """
    degrees: dict[object, int] = {}
    heights: dict[sp.Expr, float] = {}

    def height(x: sp.Expr) -> float:
        if x not in heights:
            heights[x] = computed_height(x)
        return heights[x]

    def computed_height(x: sp.Expr) -> float:
        if x.is_Rational:
            return max(abs(x.p), x.q).bit_length()
        if x is sp.I:
            degrees[x] = 2
            return 0
        if isinstance(x, sp.CRootOf):
            degrees[x] = x.poly.degree()
            return sum(abs(int(c)) for c in x.poly.all_coeffs()).bit_length()
        if x.is_Pow and x.exp.is_Rational:
            degrees[x.base, x.exp.q] = x.exp.q
            return abs(float(x.exp)) * height(x.base)
        if x.is_Add or x.is_Mul:
            return sum(map(height, x.args)) + x.is_Add * math.log2(len(x.args))
        return math.inf

    bits = height(number) * math.prod(degrees.values())
    return math.ceil(bits) + 1 if bits < MOST_BITS_FOR_A_ZERO else None


def follows_from(formula: sp.Expr, equations: Sequence[sp.Expr], box: Evaluation) -> bool:
    """Whether the formula vanishes at the solution of the equations that lies in the box.

    It does if it lies in the ideal of those factors of theirs that can vanish there.
    """
    vanishing = []
    for equation in equations:
        factors = sp.Mul.make_args(sp.factor(numerator_of(equation)))
        bases = [f.base if f.is_Pow and f.exp.is_Integer and f.exp > 0 else f for f in factors]
        vanishing.append(sp.Mul(*(base for base in bases if may_vanish(box.value(base)))))
    polynomials, _ = sp.parallel_poly_from_expr([numerator_of(formula), *vanishing])
    basis = sp.groebner(polynomials[1:], *polynomials[0].gens, order="grevlex")
    return bool(basis.contains(polynomials[0]))

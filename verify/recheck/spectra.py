"""Jacobians, and balls that certainly hold the eigenvalues of a matrix."""

from collections.abc import Sequence
from functools import cmp_to_key, reduce

import sympy as sp
from flint import acb, acb_mat, fmpq, fmpq_mat
from sympy.utilities.iterables import strongly_connected_components

from verify.recheck.balls import (
    ONE,
    ZERO,
    Ball,
    Evaluation,
    UnclearError,
    UndefinedError,
    as_ball,
    extreme_of,
    is_nought,
    may_vanish,
    tidied,
)

Rows = Sequence[Sequence[Ball | None]]
"""A matrix. None stands for a derivative that does not exist."""


def jacobian_of(rates: Sequence[sp.Expr], variables: Sequence[sp.Symbol], at: Evaluation) -> Rows:
    def entry(rate: sp.Expr, x: sp.Symbol) -> Ball | None:
        try:
            return at.slope(rate, x, variables)
        except UndefinedError:
            return None

    for rate in rates:
        at.value(rate)  # a field that has no value has no derivative
    return [[entry(rate, x) for x in variables] for rate in rates]


def complete(rows: Rows) -> list[list[Ball]]:
    if any(x is None for row in rows for x in row):
        raise UndefinedError
    return list(map(list, rows))


def diagonal_blocks(rows: Rows) -> list[list[list[Ball]]]:
    """Those of the finest block-triangular form. No other entry bears on the eigenvalues."""
    places = list(range(len(rows)))
    links = [(i, j) for i in places for j in places if not is_nought(rows[i][j])]
    groups = strongly_connected_components((places, links))
    return [complete([[rows[i][j] for j in group] for i in group]) for group in groups]


def is_rational(rows: Rows) -> bool:
    return all(isinstance(x, fmpq) for row in rows for x in row)


def characteristic_coefficients(rows: Rows) -> list[Ball]:
    """Those of det(zI - J), the constant term first."""
    total = [ONE]
    for block in diagonal_blocks(rows):
        factor = (fmpq_mat if is_rational(block) else acb_mat)(block).charpoly().coeffs()
        product = [ZERO] * (len(total) + len(block))
        for i, a in enumerate(total):
            for j, b in enumerate(factor):
                product[i + j] += a * b
        total = product
    return [tidied(c) for c in total]


def polynomial_at(coefficients: Sequence[Ball], z: Ball) -> Ball:
    return reduce(lambda total, c: total * z + c, reversed(coefficients), ZERO)


def eigenvalues(rows: Rows) -> list[Ball]:
    """By falling real part, then by falling imaginary part."""

    def falling(z: Ball, w: Ball) -> int:
        gaps = (real_part(w) - real_part(z), imaginary_part(w) - imaginary_part(z))
        return next((1 if gap > 0 else -1 for gap in gaps if not may_vanish(gap)), 0)

    roots = [z for block in diagonal_blocks(rows) for z in block_eigenvalues(block)]
    return sorted(roots, key=cmp_to_key(falling))


def block_eigenvalues(block: Rows) -> list[Ball]:
    """A root is real if its mirror image in the real axis can be no other root."""
    if len(block) == 1:
        return [block[0][0]]
    if not is_rational(block):
        try:
            roots = acb_mat(block).eig(multiple=True)
        except ValueError:
            raise UnclearError from None
        is_real = not any(isinstance(x, acb) for row in block for x in row)
        return [z.real if is_real and is_own_image(z, z.conjugate(), roots) else z for z in roots]
    found = []
    for factor, multiplicity in fmpq_mat(block).charpoly().factor()[1]:
        roots = [z for z, _ in factor.numer().complex_roots()]
        if factor.degree() == 1:
            roots = [-factor[0] / factor[1]]
        elif not any(factor.coeffs()[1::2]):  # even, so symmetric in the imaginary axis as well
            roots = [acb(0, z.imag) if is_own_image(z, -z.conjugate(), roots) else z for z in roots]
        found += [tidied(z) for z in roots] * multiplicity
    return found


def is_own_image(z: Ball, image: Ball, roots: Sequence[Ball]) -> bool:
    return bool(image.overlaps(z)) and sum(image.overlaps(w) for w in roots) == 1


def real_part(z: Ball) -> Ball:
    return tidied(z.real) if isinstance(z, acb) else z


def imaginary_part(z: Ball) -> Ball:
    return tidied(z.imag) if isinstance(z, acb) else ZERO


def kth_real_part(roots: Sequence[Ball], k: int) -> Ball:
    """Of sorted roots. Where balls overlap the order is in doubt, so the answer covers them all."""
    own = real_part(roots[k])
    rivals = [x for x in map(real_part, roots) if may_vanish(x - own) and not is_nought(x - own)]
    return reduce(lambda a, b: as_ball(a).union(as_ball(b)), rivals, own)


def radius_of(rows: Rows) -> Ball:
    return reduce(lambda a, b: extreme_of("Max", a, b), map(abs, eigenvalues(rows)))


def linear_solution(rows: Rows, start: Sequence[Ball], time: Ball) -> list[Ball]:
    """exp(Jt) applied to the start."""
    state = (acb_mat(complete(rows)) * acb(time)).exp() * acb_mat([[x] for x in start])
    return [tidied(x) for x in state.entries()]

"""The characteristic polynomial, in factors, and the roots of a matrix."""

from collections.abc import Sequence
from functools import cache, lru_cache, reduce
from typing import Any

import mpmath
import sympy as sp

from verify import algebra
from verify.algebra import DIGITS, Values
from verify.algebra.rational import Field, Polynomial, coefficients, irreducibles, multiply
from verify.dynamics.system import Matrix, linked_groups

Monic = tuple[sp.Expr, ...]
"""The coefficients a1, ..., an of z^n + a1 z^(n-1) + ... + an."""

_UNKNOWN = sp.Symbol("#z")
_MOST_TERMS = 20_000


def blocks(matrix: Matrix) -> list[Matrix]:
    """The diagonal blocks of the finest block-triangular form, in the order of their first rows."""
    groups = linked_groups(matrix)
    return [tuple(tuple(matrix[i][j] for j in group) for i in group) for group in groups]


def determinant(rows: Sequence[Sequence[Any]], times: Any = lambda a, b: a * b) -> Any:
    """By minors, each computed once. No division, so symbolic entries stay unexpanded."""

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        row = rows[len(rows) - len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        total = 0 * row[0]
        for k, column in enumerate(columns):
            if row[column] != 0:
                term = times(row[column], minor(columns[:k] + columns[k + 1 :]))
                total = total - term if k % 2 else total + term
        return total

    return minor(tuple(range(len(rows))))


@lru_cache(maxsize=1024)
def block_factors(block: Matrix) -> tuple[Monic, ...]:
    """The irreducible factors of det(zI - block), repeated ones repeated."""
    if len(block) == 1:
        return ((-block[0][0],),)
    field = Field([_UNKNOWN, *(entry for row in block for entry in row)])
    index = field.generators.index(_UNKNOWN)
    rows = []
    for i, row in enumerate(block):
        ratios = [field.ratio(_UNKNOWN * (1 if i == j else 0) - x) for j, x in enumerate(row)]
        common = reduce(lambda a, b: a * (b / a.gcd(b)), (ratio.bottom for ratio in ratios))
        rows.append([top * (common / bottom) for top, bottom in ratios])
    polynomial: Polynomial = determinant(rows, multiply)
    if len(polynomial) > _MOST_TERMS:
        raise algebra.TooLargeError
    found = []
    for factor, multiplicity in irreducibles(polynomial)[1]:
        *lower, leading = coefficients(factor, index)
        if lower:
            below = field.expr(leading)
            found += [tuple(field.expr(c) / below for c in reversed(lower))] * int(multiplicity)
    return tuple(sorted(found, key=len))


def characteristic_factors(matrix: Matrix) -> list[Monic]:
    return [factor for block in blocks(matrix) for factor in block_factors(block)]


def evaluated(monic: Monic, z: sp.Expr) -> sp.Expr:
    return z ** len(monic) + sp.Add(*(a * z**k for k, a in enumerate(reversed(monic))))


def deflated(monic: Monic, root: sp.Expr) -> Monic:
    """The quotient by z - root."""
    quotient = [sp.Integer(1)]
    for a in monic[:-1]:
        quotient.append(a + quotient[-1] * root)
    return tuple(quotient[1:])


def product(factors: Sequence[Monic]) -> Monic:
    result = [sp.Integer(1)]
    for monic in factors:
        terms = [sp.Integer(1), *monic]
        result = [
            sp.Add(*(a * terms[k - i] for i, a in enumerate(result) if 0 <= k - i < len(terms)))
            for k in range(len(result) + len(monic))
        ]
    return tuple(result[1:])


def radical_roots(monic: Monic) -> list[sp.Expr] | None:
    """Formulas for the roots of a factor of degree one or two."""
    if len(monic) == 1:
        return [-monic[0]]
    if len(monic) > 2:
        return None
    root = sp.sqrt(algebra.shortest(monic[0] ** 2 - 4 * monic[1]))
    return [(root - monic[0]) / 2, (-root - monic[0]) / 2]


def roots_at(matrix: Matrix, values: Values) -> list[sp.Expr]:
    """The roots as numbers, exact where a block is one entry, by falling real part."""
    roots = []
    for block in blocks(matrix):
        if len(block) == 1:
            roots.append(algebra.value_at(block[0][0], values))
            continue
        with mpmath.workdps(DIGITS + 20):
            numbers = mpmath.matrix(
                [[algebra.numeric(x, values, DIGITS + 20) for x in row] for row in block]
            )
            # A root of multiplicity m is known to about 1/m of the digits.
            noise = mpmath.mnorm(numbers, 1) * mpmath.mpf(10) ** (-DIGITS // 2 + 2)
            found = [mpmath.chop(z, noise) for z in mpmath.eig(numbers, right=False)]
            roots += [algebra.as_float(z) if z else sp.Integer(0) for z in found]
    return sorted(roots, key=lambda z: (-complex(z).real, -complex(z).imag))

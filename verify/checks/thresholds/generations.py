"""The next-generation matrix in a claim's setting: where it applies, and its spectral radius."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import Effort, Empty, Sign, Values, all_of, any_of, compare
from verify.checks.setting import Setting
from verify.dynamics.next_generation import Invasion, Splitting, leading_minors, next_generation
from verify.dynamics.spectrum import determinant, roots_at
from verify.dynamics.system import Matrix
from verify.findings import certificate
from verify.notation import Prose, join, say

MOST_SPLITTINGS = 1000
_NOISE = 1e-9
"""The relative error that is allowed to floating point, which only picks out candidates."""


def premised(setting: Setting, splitting: Splitting) -> Setting | None:
    """The setting narrowed to where the method applies. None if no such values are found."""
    doubtful = [
        premise
        for premise in splitting.premises
        if not isinstance(setting.counterexample(premise, Effort.SEARCH), Empty)
    ]
    if not doubtful:
        return setting
    narrowed = setting.assuming(*doubtful)
    return narrowed if narrowed.example() is not None else None


def radius_of(setting: Setting, splitting: Splitting) -> sp.Expr | None:
    if splitting.roots is None:
        if any(setting.number(x) is None for row in splitting.matrix for x in row):
            return None
        return radius_at(setting, splitting, {})
    kept = list(splitting.roots)
    for root in splitting.roots:
        exceeded = any_of(compare(x, Sign.NONNEGATIVE, root) for x in kept if x is not root)
        if len(kept) > 1 and isinstance(setting.counterexample(exceeded, Effort.GLANCE), Empty):
            kept.remove(root)
    return sp.Max(*kept, evaluate=False) if len(kept) > 1 else kept[0]


def roots_of(setting: Setting, matrix: Matrix, values: Values) -> list[sp.Expr]:
    resolved = tuple(tuple(map(setting.resolved, row)) for row in matrix)
    return roots_at(resolved, setting.witness(values, *(x for row in resolved for x in row)))


def radius_at(setting: Setting, splitting: Splitting, values: Values) -> sp.Expr:
    roots = roots_of(setting, splitting.matrix, values)
    # Unless the matrix has negative entries, the rightmost root is the greatest (Perron).
    greatest = max(roots, key=lambda z: abs(complex(z)))
    is_rightmost = abs(complex(greatest)) <= complex(roots[0]).real * (1 + _NOISE)
    return roots[0] if is_rightmost else algebra.as_float(abs(algebra.numeric(greatest, {})))


def is_perron_root(setting: Setting, splitting: Splitting, value: sp.Expr) -> bool:
    """Whether the value is proved to be the spectral radius of K, which must be non-negative.

    It is if value·I - K is singular and its other leading minors are positive: then that is a
    singular M-matrix (Berman and Plemmons, chapter 6).
    """
    rows = enumerate(splitting.matrix)
    shifted = tuple(tuple(value * int(i == j) - x for j, x in enumerate(row)) for i, row in rows)
    if not setting.vanishes(determinant(shifted)):
        return False
    minors = leading_minors(tuple(row[:-1] for row in shifted[:-1]))
    positive = all_of(compare(x, Sign.POSITIVE) for x in minors)
    return isinstance(setting.counterexample(positive, Effort.SEARCH), Empty)


def replayed_block(invasion: Invasion) -> Matrix:
    places = invasion.infected
    return tuple(tuple(certificate.jacobian_entry(i, j) for j in places) for i in places)


def replayed_radius(invasion: Invasion, terms: Sequence[sp.Expr]) -> sp.Expr:
    names = [invasion.system.coordinates[k] for k in invasion.infected]
    splitting, block, zero = invasion.split(terms), replayed_block(invasion), sp.Integer(0)
    gains = tuple(
        tuple(certificate.partial(term, x) if f else zero for x, f in zip(names, row, strict=True))
        for term, row in zip(terms, splitting.gains, strict=True)
    )
    losses = tuple(
        tuple(f - a if v else zero for f, a, v in zip(*rows, strict=True))
        for rows in zip(gains, block, splitting.losses, strict=True)
    )
    return certificate.spectral_radius(*(x for row in next_generation(gains, losses) for x in row))


def splitting_step(setting: Setting, terms: Sequence[sp.Expr]) -> Prose:
    state = dict(zip(setting.system.coordinates, setting.system.variables, strict=True))
    totals = {x: name for name, x in setting.shorthand if x.is_Add and x.has(*state.values())}
    written = [algebra.substitute(term, state).xreplace(totals) for term in terms if term != 0]
    return say("The terms taken as new infections are {}.", join(written, last=" and "))


def valued_splitting(
    setting: Setting, invasion: Invasion, terms: Sequence[sp.Expr]
) -> Splitting | None:
    """The splitting where all is numbers, if the method applies to it."""
    general = invasion.split(terms)
    gains, losses = (
        tuple(tuple(setting.resolved(x) for x in row) for row in matrix)
        for matrix in (general.gains, general.losses)
    )
    splitting, known = Splitting(gains, losses), setting.witness({}, *setting.system.coordinates)
    return splitting if algebra.holds_at(all_of(splitting.premises), known) else None


def infections_giving(
    setting: Setting, invasion: Invasion, values: Values, low: float, high: float
) -> Iterator[tuple[sp.Expr, ...]]:
    """The choices of new infections whose radius, or a power of it, may lie between two bounds."""

    def numbers(row: Sequence[sp.Expr]) -> np.ndarray:
        found = (algebra.numeric(setting.resolved(x), values) for x in row)
        return np.array([np.nan if x is None else float(x.real) for x in found])

    whole = np.array([numbers(row) for row in invasion.linearisation])
    slopes = {term: numbers(term.slopes) for term in invasion.terms}
    for choice in islice(invasion.choices(), MOST_SPLITTINGS):
        gains = np.zeros_like(whole)
        for term in choice:
            gains[term.row] += slopes[term]
        try:
            radius = np.abs(np.linalg.eigvals(np.linalg.solve(gains - whole, gains))).max()
        except np.linalg.LinAlgError:
            continue
        powers = radius ** np.arange(1, len(whole) + 1)
        if ((low * (1 - _NOISE) <= powers) & (powers <= high * (1 + _NOISE))).any():
            yield invasion.gathered(choice)

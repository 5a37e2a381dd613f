"""Whether some reading of the numbers in a formula makes it the true one."""

from collections.abc import Iterator, Mapping

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Point, Sign, Values, compare, substitute
from verify.checks import rounding
from verify.checks.numbers.in_claim import literal, opened, precision_beside
from verify.checks.setting import Setting
from verify.notation import Formula, Readings

Box = Mapping[sp.Symbol, Readings]
"""The readings of the symbols that stand for a formula's rounded numbers."""
Comparison = tuple[Readings, sp.Expr]
"""What a printed real number may stand for, and the true one."""


def as_printed(box: Box) -> dict[sp.Symbol, sp.Expr]:
    return {name: readings.printed for name, readings in box.items()}


def within(box: Box) -> list[sp.Basic]:
    return [
        compare(name, sign, end)
        for name, readings in box.items()
        for sign, end in zip((Sign.NONNEGATIVE, Sign.NONPOSITIVE), readings.ends, strict=True)
    ]


def at_the_ends(expr: sp.Expr, box: Box) -> list[sp.Expr]:
    """The expression as printed, and with one number after another at each end of its readings."""
    moves = [{name: end} for name, readings in box.items() for end in readings.ends]
    return [substitute(expr, as_printed(box) | move) for move in ({}, *moves)]


def spread(expr: sp.Expr, box: Box, known: Values) -> tuple[Readings, Readings] | None:
    """The values that the real and the imaginary part take on the box; None if it has a pole.

    The box is small, so each part is taken to be monotone in each number. Being continuous, it
    takes every value between those at two opposite corners.
    """
    box = {name: readings for name, readings in box.items() if expr.has(name)}

    def part_at(k: int, move: Values) -> sp.Rational:
        value = algebra.value_at(expr, {**known, **as_printed(box), **move})
        if value.free_symbols or algebra.numeric(value, {}) is None:
            raise ZeroDivisionError
        return rounding.rational(rounding.parts(value)[k])

    def readings_of_part(k: int) -> Readings:
        middle = part_at(k, {})
        moved = {
            name: sorted((part_at(k, {name: end}), end) for end in readings.ends)
            for name, readings in box.items()
        }
        corners = [{name: pair[side][1] for name, pair in moved.items()} for side in (0, 1)]
        values = [middle, *(part_at(k, corner) for corner in corners)]
        values += [value for pair in moved.values() for value, _ in pair]
        return Readings.between(middle, min(values), max(values))

    try:
        return readings_of_part(0), readings_of_part(1)
    except ZeroDivisionError:
        return None


def readings_of(setting: Setting, formula: Formula) -> Readings | None:
    """What a formula that comes to a real number may stand for."""
    if (number := literal(setting, formula)) and not number.imaginary:
        return number.readings(precision_beside(setting))
    expr, box = opened(setting, formula)
    found = spread(setting.resolved(expr), box, setting.approximate)
    return found[0] if found and not found[1].printed else None


def compared_terms(
    setting: Setting, claimed: sp.Expr, true: sp.Expr, box: Box
) -> dict[tuple[sp.Expr, int], Comparison] | None:
    """The coefficient of each monomial, in its real and imaginary parts, beside the true one.

    None unless both are polynomials in their symbols, with the box's numbers in the coefficients.
    """
    known = setting.approximate
    tables = [algebra.coefficients_over(x, {*known, *box}) for x in (claimed, true)]
    if tables[0] is None or tables[1] is None:
        return None
    printed, exact = tables[0], tables[1]
    monomials = list(dict.fromkeys((*printed, *exact)))
    if box and any(monomial.has(*box) for monomial in monomials):
        return None
    is_open = bool(true.free_symbols & set(setting.system.parameters))
    left_out = Readings(sp.S.Zero, sp.S.Zero if is_open else precision_beside(setting))
    found = {}
    for monomial in monomials:
        ours, theirs = (sp.S(table.get(monomial, 0)) for table in (printed, exact))
        readings = spread(ours, box, known) if ours != 0 else (left_out, left_out)
        value = algebra.value_at(theirs, known)
        if readings is None or algebra.numeric(value, {}) is None:
            return None
        if not algebra.is_nonzero_at(ours - theirs, {**known, **as_printed(box)}):
            continue
        for k, pair in enumerate(zip(readings, rounding.parts(value), strict=True)):
            found[monomial, k] = pair
    return found


def coefficient_boxes(claimed: sp.Expr, box: Box) -> Iterator[tuple[sp.Expr, Box]]:
    """The formula and its box; then without the numbers in exponents, roots and functions."""
    yield claimed, box
    shapes = [
        node
        for node in claimed.atoms(sp.Pow, sp.Function)
        if node.free_symbols - box.keys() and not (node.is_Pow and node.exp.is_Integer)
    ]
    inner = {name: x for name, x in box.items() if any(node.has(name) for node in shapes)}
    if inner:
        rest = {name: x for name, x in box.items() if name not in inner}
        yield substitute(claimed, as_printed(inner)), rest


def has_exact_reading(setting: Setting, claimed: sp.Expr, true: sp.Expr, box: Box) -> bool:
    """Whether numbers are found in the box for which two rational functions are the same."""
    if not box or setting.approximate:
        return False
    numerator, _ = sp.fraction(algebra.cancel(claimed - true))
    terms = algebra.coefficients_over(numerator, set(box))
    if terms is None or any(monomial.has(*box) for monomial in terms):
        return False
    equations = (compare(x, Sign.ZERO) for x in terms.values())
    answer = algebra.search(Domain({}, (*equations, *within(box))), algebra.Effort.SEARCH)
    if not isinstance(answer, Point):
        return False
    return setting.vanishes(substitute(claimed, answer.values) - true)

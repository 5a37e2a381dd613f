"""A number as a paper prints it, and the values for which it may stand."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import sympy as sp

from verify.notation.evaluation import evaluate
from verify.notation.tree import (
    Call,
    Chain,
    Constant,
    Fraction,
    Logic,
    Name,
    Node,
    Number,
    Power,
    Product,
    Root,
    Sum,
    children,
    unbracketed,
    walk,
)

NEAR = sp.Rational(5, 100)
"""How far, as a share of itself, a whole number below 10 may be from what it stands for."""
LONG_VALUE = 3
"""A given value with this many significant digits may itself be a rounding; a shorter is not."""
_SIX_DIGITS = sp.Rational(5, 10**6)
"""Half a unit of the sixth digit. Later digits are often a solver's noise, and need not agree."""
_ROUND_FIGURE = sp.Rational(1, 100)
"""66700 may be 66667 rounded, but by no more than this share: 1000 does not stand for 1400."""
_LEAST_LARGE = 10
_JUST_INSIDE = 1 - sp.Rational(1, 10**6)
"""0.3 is the truncation of 0.3999999, but not of 0.4."""


@dataclass(frozen=True)
class Readings:
    """The interval of the real values that round or truncate to a printed one."""

    printed: sp.Rational
    unit: sp.Rational = sp.S.Zero
    """One unit of the last digit. Zero if the number is exact."""
    is_whole: bool = False
    bounds: tuple[sp.Rational, sp.Rational] | None = None
    """Given for a value that is worked out from printed numbers, and has no digits of its own."""
    is_strict: bool = False
    """Whether every digit counts, even beyond the sixth."""

    @staticmethod
    def between(printed: sp.Rational, low: sp.Rational, high: sp.Rational) -> "Readings":
        return Readings(printed, max(printed - low, high - printed), bounds=(low, high))

    @property
    def is_small_whole(self) -> bool:
        return self.is_whole and abs(self.printed) < _LEAST_LARGE

    @property
    def precision(self) -> sp.Rational:
        """The least difference that the number tells."""
        return NEAR * abs(self.printed) if self.is_small_whole else self.unit

    @cached_property
    def ends(self) -> tuple[sp.Rational, sp.Rational]:
        """The least and the greatest reading."""
        if self.bounds:
            return self.bounds
        inward, outward = self.unit / 2, self.unit * _JUST_INSIDE
        if self.is_small_whole:
            inward = outward = self.precision
        elif self.printed == 0:
            inward = outward
        elif self.unit and not self.is_strict:
            size = Decimal(abs(self.printed.p)) / Decimal(self.printed.q)
            noise = _SIX_DIGITS * sp.Integer(10) ** size.adjusted()
            inward, outward = max(inward, noise), max(outward, noise)
        if self.is_whole and self.printed and self.printed % 10 == 0:
            last = sp.Integer(10) ** sp.multiplicity(10, abs(self.printed))
            padding = min(last / 2, _ROUND_FIGURE * abs(self.printed))
            inward, outward = max(inward, padding), max(outward, padding)
        below, above = (inward, outward) if self.printed > 0 else (outward, inward)
        return self.printed - below, self.printed + above

    def __contains__(self, value: sp.Expr | None) -> bool:
        return value is not None and bool(self.ends[0] <= value <= self.ends[1])


def precision_of(numbers: Iterable[Readings]) -> sp.Rational:
    """The finest precision among numbers that are printed together; zero if none has one."""
    return min((number.precision for number in numbers if number.precision), default=sp.S.Zero)


@dataclass(frozen=True)
class PrintedNumber:
    real: sp.Rational
    imaginary: sp.Rational
    real_unit: sp.Rational
    """One unit of the last typed digit. For 0.5i, which types no real part, that of the 0.5."""
    imaginary_unit: sp.Rational | None
    is_integer: bool
    """Typed with no point and no exponent."""

    def readings(self, beside: sp.Rational = sp.S.Zero) -> Readings:
        """Of the real part. A bare 0 stands for what vanishes at the precision `beside` it."""
        if self.real == 0 and self.real_unit == 1:
            return Readings(self.real, self._imaginary.precision if self.imaginary else beside)
        return Readings(self.real, self.real_unit, self.real_unit == 1)

    def imaginary_readings(self, beside: sp.Rational = sp.S.Zero) -> Readings:
        """If none is typed, it is a 0 beside the real part."""
        if self.imaginary_unit is None:
            return Readings(sp.S.Zero, self.readings(beside).precision)
        return self._imaginary

    @property
    def _imaginary(self) -> Readings:
        return Readings(self.imaginary, self.imaginary_unit, self.imaginary_unit == 1)


def printed_number(tree: Node) -> PrintedNumber | None:
    """The number, if the tree is one signed real or complex literal."""
    tree = unbracketed(tree)
    if isinstance(tree, Power) and tree.base == Number("10") and evaluate(tree.exponent).is_Integer:
        value = evaluate(tree)  # as near as the whole number 1 is
        return PrintedNumber(value, sp.S.Zero, NEAR * value, None, is_integer=True)
    units: dict[bool, sp.Rational] = {}
    is_integer = True
    for term in tree.terms if isinstance(tree, Sum) else (tree,):
        factors = list(term.factors) if isinstance(term, Product) else [term]
        is_imaginary = Constant("i") in factors
        if is_imaginary:
            factors.remove(Constant("i"))
        unit = _unit(factors or [Number("1")])
        if unit is None or is_imaginary in units:
            return None
        units[is_imaginary] = unit
        is_integer &= all(isinstance(f, Number) and f.text.isdigit() for f in factors)
    real, imaginary = evaluate(tree).as_real_imag()
    return PrintedNumber(
        real, imaginary, units.get(False, units.get(True)), units.get(True), is_integer
    )


def _unit(factors: list[Node]) -> sp.Rational | None:
    match factors:
        case [Number(text)]:
            return sp.Integer(10) ** Decimal(text).as_tuple().exponent
        case [Number() as mantissa, Power(Number("10"), exponent)]:
            if (power := evaluate(exponent)).is_Integer:
                return sp.Integer(10) ** power * _unit([mantissa])
    return None


def rounded_numbers(
    tree: Node,
    *,
    whole: bool,
    halves: bool = True,
    unknowns: Collection[sp.Symbol] = (),
    parameters: Collection[sp.Symbol] = (),
) -> list[tuple[Number, Readings]]:
    """The numbers in a formula or condition that may have been rounded. The others are exact.

    Decimals may; without `halves`, not those that spell halves or quarters inside a formula.
    With `whole`, so may a whole number that is a value: one that stands alone, a coefficient in a
    formula with no symbols but `unknowns` and `parameters`, one from 10 up beside any symbol, or
    from 100 up in arithmetic. Structural numbers never are: exponents, the terms of a fraction, the
    2 of 2ab, the 1 of 1 - x or of R₀ < 1, and 0. But the 1 of R₀ = 1 is a value, and so is that of
    K < 1 for one of `parameters`.
    """
    tree = unbracketed(tree)
    if isinstance(tree, Chain | Logic):
        parts = children(tree)
        is_bound = any(isinstance(part, Name) and part.symbol in parameters for part in parts)
        signs = ("", *getattr(tree, "relations", ()), "")
        return [
            (node, number)
            for k, part in enumerate(parts)
            for node, number in rounded_numbers(
                part, whole=whole, halves=halves, unknowns=unknowns, parameters=parameters
            )
            if number.printed != 1
            or is_bound
            or isinstance(tree, Logic)
            or {"=", "≈"} & {*signs[k : k + 2]}
        ]
    names = {node.symbol for node in walk(tree) if isinstance(node, Name)}
    is_alone = not names and printed_number(tree) is not None
    is_plain = is_alone or (bool(names) and names <= {*unknowns, *parameters})
    least = 0 if is_plain else _LEAST_LARGE if names else _LEAST_LARGE**2
    return [
        (node, number)
        for node, number in _numbers(tree, whole=whole, halves=halves or is_alone)
        if (is_alone or node.text != "1") and (not number.is_whole or number.printed >= least)
    ]


def _numbers(node: Node, *, whole: bool, halves: bool) -> Iterator[tuple[Number, Readings]]:
    match node:
        case Number(text):
            number = Readings(evaluate(node), _unit([node]), text.isdigit())
            is_plain = 4 % number.printed.q == 0 and number.unit >= sp.Rational(1, 100)
            if (whole and number.printed) if number.is_whole else (halves or not is_plain):
                yield node, number
        case Product((Number() as mantissa, Power(Number("10"), _) as scale, *rest)) if (
            _unit([mantissa, scale]) is not None
        ):
            if halves or not mantissa.text.isdigit():
                yield mantissa, Readings(evaluate(mantissa), _unit([mantissa]))
            for factor in rest:
                yield from _numbers(factor, whole=whole, halves=halves)
        case Power(base, exponent) if base != Constant("e"):
            yield from _numbers(base, whole=whole and not _is_constant(base), halves=halves)
            yield from _numbers(exponent, whole=False, halves=False)
        case _:
            # 7/3, 2x/3, √15 and ln 2 are closed forms; (x - 333)²/2 and x/333 hold values.
            is_closed = isinstance(node, Fraction | Root | Call) and any(
                map(_is_constant, children(node)[-1:])
            )
            for child in children(node):
                is_open = isinstance(unbracketed(child), Power) and not _is_constant(child)
                is_open |= len(getattr(child, "text", "")) > 2 and (
                    not _is_constant(node) or children(node)[0] == Number("1")
                )
                yield from _numbers(
                    child, whole=whole and (is_open or not is_closed), halves=halves
                )


def _is_constant(tree: Node) -> bool:
    return not any(isinstance(node, Name) for node in walk(tree))


def significant_digits(number: Number) -> int:
    """The zeros at the end of a whole number, as in 1000, are not counted."""
    digits = Decimal(number.text).as_tuple().digits
    return len("".join(map(str, digits)).rstrip("0")) if number.text.isdigit() else len(digits)

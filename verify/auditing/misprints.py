"""The slips that can be undone in a printed number: its sign, a digit, or its power of ten."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from verify.auditing.edits import Edit, sides_of, sign_edits
from verify.notation import Node, Number, Power, Product, Sum, replace_node, walk
from verify.notation.evaluation import evaluate
from verify.notation.printed_number import printed_number, significant_digits

LOST_SIGN = "lost sign"
MISPRINTED_DIGITS = "misprinted digits"

_TEN = Number("10")
_SHIFTS = (1, -1, 2, -2, 3, -3)
_DIGITS_TO_MOVE = 2
"""Fewer digits than this fit some power of ten by chance."""
_DIGITS_TO_CHANGE = 3
"""A shorter number is one digit away from too many others for that to suggest a slip."""
_UNITS = 1.5
"""How far a value may be from its digits: truncated, in both parts if it is complex."""


def misprints(tree: Node, *, is_rounded: bool) -> Iterator[Edit]:
    """Edits of one number each, the likeliest first.

    If the formula `is_rounded`, it need only fit to its digits, so that it takes several to show
    a slip. Otherwise a number within a formula must fit exactly, and may be short.
    """
    for side in sides_of(tree):
        is_literal = printed_number(side) is not None
        numbers = list(_values_in(side))
        if is_literal and evaluate(side) != 0:
            slack = max((_slack(number) for number, _ in numbers), default=_slack(Number("1")))
            for edit in sign_edits(side, exponents=False):
                parts = side, edit.applied_to(side)
                yield Edit(
                    edit.changes, edit.spans, "{} should be {}", parts, None, LOST_SIGN, slack
                )
        for number, scale in numbers:
            for old, new, needed in _variants(number, scale):
                meant = new if isinstance(new, Number) else number
                slack, digits = _slack(meant), min(map(significant_digits, (number, meant)))
                if digits < needed or not (is_rounded or is_literal):
                    if is_literal and needed == _DIGITS_TO_CHANGE:
                        continue
                    slack = 0
                whole = side if is_literal else old
                parts = whole, replace_node(whole, old, new)
                slip = MISPRINTED_DIGITS if is_literal or slack else None
                yield Edit(((old, new),), (old.span,), "{} should be {}", parts, None, slip, slack)


def _values_in(tree: Node) -> Iterator[tuple[Number, Power | None]]:
    """The numbers outside exponents, each with the power of ten that follows it."""
    powers = [node for node in walk(tree) if isinstance(node, Power)]
    inside = {id(n) for p in powers for n in walk(p if p.base == _TEN else p.exponent)}
    scales = {
        id(number): power
        for node in walk(tree)
        if isinstance(node, Product)
        for number, power in pairwise(node.factors)
        if isinstance(power, Power) and power.base == _TEN and evaluate(power.exponent).is_Integer
    }
    for node in walk(tree):
        if isinstance(node, Number) and id(node) not in inside and Decimal(node.text):
            yield node, scales.get(id(node))


def _slack(number: Number) -> float:
    """The share of itself by which a rounded number may be off."""
    value = Decimal(number.text)
    return _UNITS * float(Decimal(1).scaleb(int(value.as_tuple().exponent)) / value)


def _variants(number: Number, scale: Power | None) -> Iterator[tuple[Node, Node, int]]:
    """A node, what it may have been, and how many digits must agree to show that."""
    digits, marker, power = number.text.lower().partition("e")
    if scale is not None:
        for k in _other_powers(int(evaluate(scale.exponent))):
            exponent = Number(str(k)) if k >= 0 else Sum((Number(str(-k)),), ("-",))
            yield scale, Power(_TEN, exponent), _DIGITS_TO_MOVE
    elif marker:
        for k in _other_powers(int(power)):
            yield number, Number(f"{digits}e{k}"), _DIGITS_TO_MOVE
    else:
        for k in _SHIFTS:
            yield number, Number(f"{Decimal(digits).scaleb(k):f}"), _DIGITS_TO_MOVE
    for texts, needed in (_transposed, _DIGITS_TO_MOVE), (_mistyped, _DIGITS_TO_CHANGE):
        for text in dict.fromkeys(texts(digits)):
            is_padded = text[0] == "0" and text[1:2].isdigit()
            if Decimal(text) not in (0, Decimal(digits)) and not is_padded:
                yield number, Number(text + marker + power), needed


def _other_powers(printed: int) -> list[int]:
    return [k for k in dict.fromkeys((-printed, *(printed + k for k in _SHIFTS))) if k != printed]


def _transposed(text: str) -> Iterator[str]:
    places = [k for k, digit in enumerate(text) if digit.isdigit()]
    for j, k in pairwise(places):
        yield text[:j] + text[k] + text[j + 1 : k] + text[j] + text[k + 1 :]


def _mistyped(text: str) -> Iterator[str]:
    """With one digit changed, a doubled one made single, or a dropped one put back."""
    places = [k for k, digit in enumerate(text) if digit.isdigit()]
    yield from (text[:k] + digit + text[k + 1 :] for k in places for digit in "0123456789")
    yield from (text[:k] + text[k + 1 :] for k in places if text[k] == text[k + 1 : k + 2])
    gaps = range(len(text) + ("." not in text))
    yield from (text[:k] + digit + text[k:] for k in gaps for digit in "0123456789")

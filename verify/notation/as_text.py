"""A tree as one line of Unicode text, which the reader reads back to the same expression."""

import re

from verify.notation.brackets import bracketed, enclose
from verify.notation.spelling import Spelling
from verify.notation.tree import (
    Bracket,
    Call,
    Chain,
    Constant,
    Fraction,
    Grid,
    Listing,
    Logic,
    Name,
    Node,
    Number,
    Power,
    Product,
    Root,
    Sum,
    is_like_argument,
)
from verify.notation.vocabulary import ACCENTS, CLOSING

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_RAISED = str.maketrans("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
# After a factor, these would look like an equation number or a value at some time.
_NO_FACTOR = re.compile(r"\((t\)|t [+−]|[\d.]+[a-z]?\))|\[\d+\]")


def as_text(tree: Node) -> str:
    return _text(bracketed(tree, flat=True))


def _name(spelling: Spelling) -> str:
    def script(mark: str, text: str) -> str:
        return text and (mark + text if len(text) == 1 else f"{mark}{{{text}}}")

    name, subscript = spelling.stem, spelling.subscript
    if spelling.accent:
        name = (
            name + ACCENTS[spelling.accent] if len(name) == 1 else f"\\{spelling.accent}{{{name}}}"
        )
    name += subscript.translate(_LOWERED) if subscript.isdigit() else script("_", subscript)
    return name + spelling.primes + script("^", spelling.label)


def _between(nodes: tuple[Node, ...], signs: tuple[str, ...]) -> str:
    rest = zip(signs, nodes[1:], strict=True)
    return _text(nodes[0]) + "".join(f" {sign.replace('-', '−')} {_text(n)}" for sign, n in rest)


def _product(node: Product) -> str:
    text = _text(node.factors[0])
    for previous, operator, factor in zip(
        node.factors, node.operators, node.factors[1:], strict=False
    ):
        following = _text(factor)
        if operator == "·" and text[-1].isdecimal() and following[0].isdecimal():
            text += " · "  # 2·5 would be a decimal
        elif (
            operator
            or _NO_FACTOR.match(following)
            or _NO_FACTOR.fullmatch(text)
            or (isinstance(previous, Name) and is_like_argument(factor))
        ):
            text += operator or "·"
        elif (
            not (isinstance(previous, Number) or previous == Constant("d")) or following[0] in "eE"
        ):
            text += " "
        text += following
    return text


def _power(base: Node, exponent: Node) -> str:
    if base == Constant("e"):
        return "exp" + _text(enclose(exponent))
    is_raised = isinstance(base, Name) and base.spelling.label
    lower, upper = _text(enclose(base) if is_raised else base), _text(exponent)
    if re.fullmatch("−?[0-9]+", upper):
        return lower + upper.translate(_RAISED)
    return f"{lower}^{upper if len(upper) == 1 else _text(enclose(exponent))}"


def _text(node: Node) -> str:
    match node:
        case Number(text):
            return text
        case Name(_, spelling):
            return _name(spelling)
        case Constant(name):
            return {"pi": "π", "e": "exp(1)"}.get(name, name)
        case Sum(terms, signs):
            return signs[0].replace("-", "−") + _between(terms, signs[1:])
        case Product():
            return _product(node)
        case Chain(sides, relations):
            return _between(sides, relations)
        case Fraction(numerator, denominator):
            return f"{_text(numerator)}/{_text(denominator)}"
        case Power(base, exponent):
            return _power(base, exponent)
        case Root(radicand, None | Number("3") as index):
            return ("∛" if index else "√") + _text(enclose(radicand))
        case Root(radicand, Node() as index):
            return rf"\sqrt[{_text(index)}]{{{_text(radicand)}}}"
        case Call(function, arguments):
            return function + _text(
                enclose(arguments[0] if len(arguments) == 1 else Listing(arguments))
            )
        case Bracket(inner, "|"):
            text = _text(inner)
            return f"abs({text})" if "|" in text else f"|{text}|"
        case Bracket(inner, opening):
            opening = opening.replace("{", "[")  # bare braces would be invisible groups
            return opening + _text(inner) + CLOSING[opening]
        case Logic(word, parts):
            return f" {word} ".join(map(_text, parts))
        case Listing(items):
            return ", ".join(map(_text, items))
        case Grid(rows):
            return "[" + ", ".join(f"[{_text(row)}]" for row in rows) + "]"
    raise TypeError(f"cannot typeset {node!r}")

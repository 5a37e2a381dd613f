"""A tree as LaTeX."""

import re

from verify.notation.brackets import bracketed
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
    walk,
)
from verify.notation.vocabulary import FUNCTIONS, GREEK_WORD

_COMMANDS = {glyph: "\\" + word for glyph, word in GREEK_WORD.items()} | {
    "∞": r"\infty",
    "∗": "*",
    "∘": r"\circ",
    "†": r"\dagger",
    "‡": r"\ddagger",
    "⋄": r"\diamond",
    "·": r"\cdot",
    "×": r"\times",
    "±": r"\pm",
    "∓": r"\mp",
    "≠": r"\ne",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "{": r"\{",
    "}": r"\}",
}
_NOT_IN_LATEX = ("sech", "asin", "acos", "atan", *(f for f in FUNCTIONS if f[:2] + f[-1] == "arh"))


def as_latex(tree: Node) -> str:
    return _latex(bracketed(tree))


def latex_name(spelling: Spelling, *, upright: bool = True) -> str:
    """If `upright`, a stem of several letters is set as a word."""
    name = _letters(spelling.stem)
    if spelling.script:
        name = rf"\mathcal{{{name}}}"
    elif upright and len(spelling.stem) > 1 and spelling.stem.isascii():
        name = rf"\mathrm{{{name}}}"
    if spelling.accent:
        name = f"\\{spelling.accent}{{{name}}}"
    if spelling.subscript:
        name += f"_{{{_letters(spelling.subscript)}}}"
    name += spelling.primes
    return f"{name}^{{{_letters(spelling.label)}}}" if spelling.label else name


def _letters(text: str) -> str:
    spaced = "".join(_COMMANDS[c] + " " if c in _COMMANDS else c for c in text)
    return re.sub(" (?![A-Za-z])", "", spaced)


def _command(sign: str) -> str:
    return _COMMANDS.get(sign, sign)


def _between(nodes: tuple[Node, ...], signs: tuple[str, ...]) -> str:
    words = [_latex(nodes[0])]
    for sign, node in zip(signs, nodes[1:], strict=True):
        words += [_command(sign), _latex(node)]
    return " ".join(filter(None, words))


def _latex(node: Node) -> str:
    match node:
        case Number(text):
            return text
        case Name(_, spelling):
            return latex_name(spelling)
        case Constant("e"):
            return r"\mathrm{e}"
        case Constant("pi"):
            return r"\pi"
        case Constant(name):
            return _command(name) if len(name) <= 2 else rf"\text{{{name}}}"
        case Sum(terms, signs):
            return _letters(signs[0]) + " " * (signs[0] in _COMMANDS) + _between(terms, signs[1:])
        case Product(nodes, signs) | Chain(nodes, signs):
            return _between(nodes, signs)
        case Fraction(numerator, denominator, slash):
            top, bottom = _latex(numerator), _latex(denominator)
            return f"{top}/{bottom}" if slash else rf"\frac{{{top}}}{{{bottom}}}"
        case Power(Constant("e"), exponent):
            return f"e^{{{_latex(exponent)}}}"
        case Power(base, exponent):
            is_raised = isinstance(base, Name) and base.spelling.superscript
            return (
                f"{{{_latex(base)}}}" if is_raised else _latex(base)
            ) + f"^{{{_latex(exponent)}}}"
        case Root(radicand, index):
            return rf"\sqrt{f'[{_latex(index)}]' if index else ''}{{{_latex(radicand)}}}"
        case Call(function, arguments):
            is_standard = function in FUNCTIONS and function not in _NOT_IN_LATEX
            name = (
                "\\" + function
                if is_standard
                else rf"\operatorname{{{function}}}".replace("_", r"\_")
            )
            argument = arguments[0] if len(arguments) == 1 else Bracket(Listing(arguments))
            return name + " " * (not isinstance(argument, Bracket)) + _latex(argument)
        case Bracket(inner, opening, closing):
            is_tall = any(isinstance(part, Fraction) and not part.slash for part in walk(inner))
            if is_tall or opening == "|" or opening + closing not in ("()", "[]", "{}"):
                return rf"\left{_command(opening)}{_latex(inner)}\right{_command(closing)}"
            return _command(opening) + _latex(inner) + _command(closing)
        case Logic(word, parts):
            return rf" \text{{ {word} }} ".join(map(_latex, parts))
        case Listing(items):
            return ", ".join(map(_latex, items))
        case Grid(rows):
            body = r" \\ ".join(" & ".join(map(_latex, row.items)) for row in rows)
            return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"
    raise TypeError(f"cannot typeset {node!r}")

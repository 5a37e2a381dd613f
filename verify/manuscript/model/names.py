"""The names in a formula, found before any is declared."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from sympy import Symbol

from verify.notation import FormulaError, symbol
from verify.notation.scanner import tokenize
from verify.notation.spelling import Reading, Spelling, readings, spelling_of, starless
from verify.notation.tokens import Tokens
from verify.notation.vocabulary import FUNCTIONS

_MARKS = re.compile(r"['*∞∘†‡⋄]*|0|[+-]")
"""Superscripts that are surely no powers."""
_WORD = re.compile("|".join(sorted([*FUNCTIONS, "sqrt"], key=len, reverse=True)))
_LONGEST = 60


class Unreadable(Exception):
    """Why a passage is not drafted, as a clause for the user."""


def name_of(text: str, *, is_word_allowed: bool = False) -> Symbol | None:
    """The name that the text is. In TeX, several letters are a product unless set upright."""
    if not 0 < len(text) <= _LONGEST:
        return None
    try:
        name = symbol(text)
    except FormulaError:
        return None
    spelling = spelling_of(name)
    is_word = len(spelling.stem) > 1 and not re.match(r"\\(?:text|math)", text)
    is_product = (
        bool(re.search(r"_[A-Za-z\d][A-Za-z]|_\\[A-Za-z]+ ?\\", text)) and "max" not in text
    )
    return name if is_word_allowed or not (is_word or is_product) else None


def names_in(text: str, known: Collection[Symbol] = ()) -> list[Symbol]:
    """In order of appearance, without the exponential e and the names of functions."""
    try:
        tokens = tokenize(text)
    except FormulaError as error:
        raise Unreadable(f"a formula cannot be read ({error.message})") from None
    by_spelling = {spelling_of(name): name for name in known}
    found, index = [], 0
    while index < len(tokens):
        if word := _function_at(tokens, index):
            index += len(word)
            continue
        options = [] if tokens[index].value == "{" else list(readings(tokens, index))
        options += [r for r in readings(tokens, index) if _is_group(tokens, index, r)]
        reading = _best(tokens, index, options, by_spelling)
        if reading is None:
            index += 1
            continue
        spelling = reading.spelling
        is_exponential = spelling == Spelling("e") and tokens[reading.end].value == "^"
        if spelling in by_spelling or not (is_exponential or _is_exponent(tokens, index)):
            found.append(by_spelling.get(spelling) or Symbol(spelling.canonical, real=True))
        index = reading.end
    return list(dict.fromkeys(found))


def _is_group(tokens: Tokens, index: int, reading: Reading) -> bool:
    """As in {S}_h, where the braces are inside the name."""
    is_argument = tokens[index - 1].value in ("^", "_")
    return (
        tokens[index].value == "{" and not is_argument and reading.end > tokens.argument(index)[2]
    )


def _function_at(tokens: Tokens, index: int) -> str:
    word = _WORD.match(tokens.spell(index, index + 6))
    is_set = word and (tokens[index].font or tokens[index + len(word.group())].value == "(")
    return word.group() if word and is_set and tokens[index].is_letter else ""


def _is_exponent(tokens: Tokens, index: int) -> bool:
    """The e of 2e-3."""
    return bool(re.fullmatch(r"\d[eE][-+]?\d+", tokens.spell(index - 1, len(tokens))))


def _best(
    tokens: Tokens, start: int, options: list[Reading], known: Collection[Spelling]
) -> Reading | None:
    def is_plain(reading: Reading) -> bool:
        spelling, source = reading.spelling, tokens.spell(start, reading.end)
        is_upright = tokens[start].font in ("word", "text")
        is_run_on = re.search(r"_(?!\d+(?!\w)|max|min)[^\W_]\w", source)
        is_letter = len(spelling.stem) == 1 or is_upright
        return bool(is_letter and not is_run_on and _MARKS.fullmatch(spelling.superscript))

    fitting = [r for r in options if r.spelling in known or is_plain(r)]
    return max(fitting, key=lambda reading: reading.end, default=None)


def spelt(text: str) -> str:
    """The same for the LaTeX and the plain text of a formula."""
    try:
        tokens = tokenize(text)
    except FormulaError:
        return text
    return re.sub(r"\{(\w|\*)\}", r"\1", tokens.spell(0, len(tokens)))


def is_coordinate(name: Symbol, variables: Sequence[Symbol]) -> bool:
    """Whether it is a variable with a star or a bar, as claim files spell a coordinate."""
    return starless(spelling_of(name)) in [spelling_of(variable) for variable in variables]


def mark_of(coordinate: Spelling) -> str:
    return "bar" if coordinate.accent else "star"


def variable_under(name: Symbol | None, variables: Sequence[Symbol]) -> Symbol | None:
    """The variable that a name adorns: the x of x^*, x_0, x_{ss} or x with a hat."""
    if name is None or name in variables:
        return name
    spelling = spelling_of(name)
    candidates = [
        variable
        for variable in variables
        if (own := spelling_of(variable)).stem == spelling.stem
        and spelling.subscript.startswith(own.subscript)
        and own.accent in ("", spelling.accent)
        and replace(spelling, script=False) != own
    ]
    return max(candidates, key=lambda variable: len(spelling_of(variable).subscript), default=None)


def with_subscripts(text: str, known: Collection[Symbol]) -> str:
    """`k1GE` as `k_{1} G_{E}`, where plain text has lost the subscripts of known names."""
    if "\\" in text:
        return text
    spellings = [spelling_of(name) for name in known]
    alone = {spelling.stem for spelling in spellings if not spelling.subscript}
    flat = {
        s.stem + s.subscript: f"{s.stem}_{{{s.subscript}}} "
        for s in spellings
        if len(s.stem) == 1 and s.subscript.isalnum()
        if s.stem not in alone or s.subscript.isdigit()
    }
    if not flat:
        return text
    options = "|".join(map(re.escape, sorted(flat, key=lambda name: (-len(name), name))))
    # Subscripts and the names of functions are passed over.
    pattern = rf"_\{{[^{{}}]*\}}|_\w+|{_WORD.pattern}|(?:{options})(?![\d_])"
    return re.sub(pattern, lambda match: flat.get(match.group(), match.group()), text).strip()


def flattened_name(text: str, known: Collection[Symbol]) -> Symbol | None:
    """`k1` as the known name k_1."""
    name = name_of(with_subscripts(text, known))
    return name if name in known else None


def flattened_coordinate(text: str, variables: Sequence[Symbol]) -> Symbol | None:
    """`Gp2` or `Ass` as the name of a coordinate, where plain text has lost the subscript."""
    names = [
        symbol(f"{own.stem}_{{{text[1:]}}}")
        for own in map(spelling_of, variables)
        if len(own.stem) == 1
        and re.fullmatch(rf"{re.escape(own.stem + own.subscript)}(?:[0-9a-z]|ss|eq)?", text)
        and len(text) > 1
    ]
    return names[0] if len(names) == 1 else None


def with_index(text: str, letter: str, value: str) -> str:
    """`a_{ii} u_i` for one value of i."""

    def put(subscript: re.Match[str]) -> str:
        return subscript.group().replace(letter, value)

    return re.sub(rf"_(?:{letter}|\{{[\d,{letter}]+\}})", put, text)

"""The parts of a name, the ways to read one from tokens, and its SymPy symbol."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

import sympy as sp

from verify.notation import limits
from verify.notation.errors import FormulaError
from verify.notation.scanner import tokenize
from verify.notation.tokens import Tokens
from verify.notation.vocabulary import ACCENTS, FUNCTIONS, GREEK, GREEK_WORD

# A superscript that can belong to a name; 2 only in such names as R_0^2, and only if declared.
_LABEL = re.compile(r"[\w∞'*∘†‡⋄]+[+-]?|[+-]|\(\w+\)")
_SUBSCRIPT = re.compile(r"[\w∞'*∘†‡⋄,.+\-()]+")
# Beside the star and the bar, what papers put on a variable to name its value at an equilibrium.
_RAISED_MARKS = ("**", "***", "0", "∘", "∞", "†", "‡", "⋄")
_LOWERED_MARKS = ("∞", "**", "eq", "ss")
_ACCENT_MARKS = ("bar", "hat", "tilde", "check", "breve")


@dataclass(frozen=True)
class Spelling:
    """Two spellings are equal if they are the same name. Greek letters are held as glyphs."""

    stem: str
    subscript: str = ""
    superscript: str = ""
    accent: str = ""
    script: bool = field(default=False, compare=False)
    """Printed in a calligraphic font."""

    @property
    def primes(self) -> str:
        return self.superscript[: len(self.superscript) - len(self.label)]

    @property
    def label(self) -> str:
        """The superscript after its primes."""
        return self.superscript.lstrip("'")

    @property
    def canonical(self) -> str:
        name = GREEK_WORD.get(self.stem, self.stem)
        if self.accent:
            name = f"\\{self.accent}{{{name}}}"
        if subscript := GREEK_WORD.get(self.subscript, self.subscript):
            name += f"_{subscript}" if subscript.isalnum() else f"_{{{subscript}}}"
        name += self.primes
        if self.label:
            name += f"^{self.label}" if len(self.label) == 1 else f"^{{{self.label}}}"
        return name


@dataclass(frozen=True)
class Reading:
    """One way to take the tokens before `end` for a name."""

    end: int
    spelling: Spelling
    exponent: tuple[int, int] | None = None
    """The tokens of a power that is tangled with the name, as in N^2_1 and N_1^{*2}."""


def readings(tokens: Tokens, start: int) -> Iterator[Reading]:
    """Every name that could start here, declared or not; shorter stems first."""
    for head in _heads(tokens, start):
        yield from _with_scripts(tokens, head)


def _heads(tokens: Tokens, start: int) -> Iterator[Reading]:
    value = tokens[start].value
    if value == "{":
        first, last, end = tokens.argument(start)
        for inner in readings(tokens, first) if first > start else ():
            if inner.end == last and not inner.exponent:
                yield replace(inner, end=end)
    elif value.startswith("\\") and value[1:] in ACCENTS:
        if tokens[start + 1].value == "{" or tokens[start + 1].is_letter:
            for head in _heads(tokens, start + 1):
                if not head.spelling.accent:
                    yield replace(head, spelling=replace(head.spelling, accent=value[1:]))
    else:
        for end in range(start + 1, start + limits.NAME_LENGTH):
            letter = tokens[end - 1]
            apart = end > start + 1 and letter.gap and tokens[end - 2].value != "Δ"
            if apart or not letter.is_letter:
                return
            stem = tokens.spell(start, end)
            yield Reading(end, Spelling(GREEK.get(stem, stem), script=letter.font == "script"))


def _with_scripts(tokens: Tokens, reading: Reading) -> Iterator[Reading]:
    yield reading
    for longer in (*_subscripted(tokens, reading), *_superscripted(tokens, reading)):
        yield from _with_scripts(tokens, longer)


def _subscripted(tokens: Tokens, reading: Reading) -> Iterator[Reading]:
    index, spelling = reading.end, reading.spelling
    token = tokens[index]
    if spelling.subscript:
        return
    if token.value == "_":
        first, last, end = tokens.argument(index + 1)
        choices = [(first, last, end)] if first > index + 1 else _unbraced(tokens, first)
        if word := re.match(r"\((\w+)\)", tokens.spell(first, first + limits.NAME_LENGTH)):
            choices.append((first + 1, first + word.end(1), first + word.end()))  # Word's x_(12)
    elif token.is_digit and not token.gap and tokens[index - 1].is_letter and not spelling.label:
        choices = _unbraced(tokens, index)
    else:
        return
    for first, last, end in choices:
        if _SUBSCRIPT.fullmatch(subscript := _script_text(tokens, first, last)):
            yield replace(reading, end=end, spelling=replace(spelling, subscript=subscript))


def _unbraced(tokens: Tokens, first: int) -> list[tuple[int, int, int]]:
    """Without braces, a subscript may end after any of the letters and digits that follow."""
    ends = [first + 1]
    for index in range(
        first + 1, first + limits.NAME_LENGTH if tokens[first].value.isalnum() else 0
    ):
        token = tokens[index]
        if token.gap or not (token.value.isalnum() or token.value == "_"):
            break
        if token.value != "_":
            ends.append(index + 1)
    return [(first, end, end) for end in ends]


def _superscripted(tokens: Tokens, reading: Reading) -> Iterator[Reading]:
    index, spelling = reading.end, reading.spelling

    def marked(mark: str, end: int) -> Reading:
        longer = replace(spelling, superscript=spelling.superscript + mark)
        return replace(reading, end=end, spelling=longer)

    if reading.exponent or len(spelling.superscript) > limits.NAME_LENGTH:
        return
    if tokens[index].value == "'" and not spelling.label:
        yield marked("'", index + 1)
    if tokens[index].value != "^":
        return
    first, last, end = tokens.argument(index + 1)
    label = _script_text(tokens, first, last)
    if re.match(r"\*[^*]", label) and tokens[first].value == "*":
        power = first + 1 + (tokens[first + 1].value == "^")
        yield replace(marked("*", end), exponent=(power, last))
    elif re.fullmatch(r"[1-9]\d*\*", label) and tokens[last - 1].value == "*":
        yield replace(marked("*", end), exponent=(first, last - 1))
    elif _LABEL.fullmatch(label) and (label == "*" or not spelling.label):
        yield marked(label, end)
    if tokens[end].value == "_" and not spelling.subscript and not label.startswith(("*", "'")):
        yield from _subscripted(tokens, replace(reading, end=end, exponent=(first, last)))


def _script_text(tokens: Tokens, first: int, last: int) -> str:
    values = (token.value for token in tokens.items[first:last] if token.value not in ("{", "}"))
    text = "".join(value[1:] if value[1:] in FUNCTIONS else value for value in values)
    return GREEK.get(text, text)


@lru_cache(maxsize=4096)
def _spelling(text: str) -> Spelling:
    try:
        tokens = tokenize(text)
    except FormulaError as error:
        raise error.within(text) from None
    for reading in readings(tokens, 0):
        spelling = reading.spelling
        is_power = not spelling.subscript and re.fullmatch(r"[1-9]\d*", spelling.label)
        if reading.end == len(tokens) and not reading.exponent and not is_power:
            return spelling
    cure = r"write one name, such as K, a_{12}, \beta_h or Tmax"
    raise FormulaError("this is not a name", (0, len(text)), cure, text)


def spelling_of(name: sp.Symbol) -> Spelling:
    """How to print a symbol. One that no reader made, such as a dummy, keeps its bare name."""
    try:
        return _spelling(name.name)
    except FormulaError:
        return Spelling(name.name)


def symbol(spelling: str, variables: Iterable[sp.Symbol] = ()) -> sp.Symbol:
    """The symbol of a name in any spelling, kept apart from the coordinates of `variables`."""
    # Typed alone, either Unicode phi is the name `phi`.
    name = _spelling(spelling.replace("φ", "ϕ")).canonical
    if any(name == coordinate(variable).name for variable in variables):
        name = name.replace("*", "∗")
    return sp.Symbol(name, real=True)


def coordinate(variable: sp.Symbol) -> sp.Symbol:
    """The x^* of x."""
    spelling = spelling_of(variable)
    return sp.Symbol(replace(spelling, superscript=spelling.superscript + "*").canonical, real=True)


def starless(spelling: Spelling) -> Spelling | None:
    """The x of a spelling that could mean its coordinate: x^*, x_* or x with a bar."""
    if spelling.superscript.endswith("*"):
        return replace(spelling, superscript=spelling.superscript[:-1])
    if spelling.subscript.endswith("*"):
        return replace(spelling, subscript=spelling.subscript[:-1].rstrip(","))
    return replace(spelling, accent="") if spelling.accent == "bar" else None


def unmarked(spelling: Spelling) -> Iterator[tuple[Spelling, str]]:
    """Each x whose coordinate the spelling could mean, with the mark; a star or a bar is *."""
    if bare := starless(spelling):
        yield bare, "*"
    if spelling.accent in _ACCENT_MARKS:
        yield replace(spelling, accent=""), "*" if spelling.accent == "bar" else spelling.accent
    if spelling.label in _RAISED_MARKS:
        yield replace(spelling, superscript=spelling.primes), spelling.label
    for mark in _LOWERED_MARKS:
        if spelling.subscript.endswith(mark):
            rest = spelling.subscript.removesuffix(mark).rstrip(",")
            yield replace(spelling, subscript=rest), mark


TIME = sp.Symbol("t", real=True)

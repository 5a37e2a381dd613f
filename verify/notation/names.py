"""The declared names, and how they split a run of letters into factors."""

import re
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property

import sympy as sp

from verify.notation import limits
from verify.notation.as_latex import latex_name
from verify.notation.errors import FormulaError, Span, two_readings
from verify.notation.spelling import (
    TIME,
    Reading,
    Spelling,
    coordinate,
    readings,
    spelling_of,
    starless,
    unmarked,
)
from verify.notation.tokens import Tokens
from verify.notation.tree import Constant, Name
from verify.notation.vocabulary import BARE_FUNCTIONS, CLOSING, FUNCTIONS, GREEK_WORD, OTHER_FORM


@dataclass(frozen=True)
class Names:
    """What a formula may mention."""

    symbols: tuple[sp.Symbol, ...] = ()
    variables: tuple[sp.Symbol, ...] = ()
    perturbations: tuple[sp.Symbol, ...] = ()
    coordinates: bool = True
    time: bool = True
    imaginary: bool = False
    shorthand: tuple[sp.Symbol, ...] = ()
    """Those of the symbols that abbreviate a formula, and so may be printed as functions."""
    in_scenario: bool = False
    """The formula speaks of a numerical example, whose numbers may have units."""
    is_value: bool = False
    """The formula is one of a scenario's values, most likely a number from a table."""

    @property
    def everything(self) -> tuple[sp.Symbol, ...]:
        return tuple(dict.fromkeys((*self.variables, *self.perturbations, *self.symbols)))

    @cached_property
    def _by_spelling(self) -> dict[Spelling, sp.Symbol]:
        """A starred name may have two symbols, of which the model's own comes first."""
        return {spelling_of(name): name for name in reversed(self.everything)}

    def declared(self, spelling: Spelling) -> sp.Symbol | None:
        if spelling in self._by_spelling:
            return self._by_spelling[spelling]
        return self._by_spelling.get(replace(spelling, stem=spelling.stem.translate(OTHER_FORM)))

    def varies(self, name: sp.Symbol) -> bool:
        return name in self.variables or name in self.perturbations

    def variable_under(self, spelling: Spelling) -> sp.Symbol | None:
        """The variable whose coordinate this would be."""
        bare = (self.declared(bare) for bare, _ in unmarked(spelling))
        name = next((name for name in bare if name is not None), None)
        return name if name in self.variables else None

    def meaning(self, spelling: Spelling) -> Name | Constant | None:
        if (name := self.declared(spelling)) is not None:
            return Name(name, spelling)
        if self.coordinates and (variable := self.variable_under(spelling)) is not None:
            return Name(coordinate(variable), spelling)
        if self.time and spelling == Spelling("t"):
            return Name(TIME, spelling)
        if spelling in (Spelling("e"), Spelling("π")) or (
            self.imaginary and spelling == Spelling("i")
        ):
            return Constant(spelling.canonical)
        return None


@dataclass(frozen=True)
class Word:
    """One name, or the name of a function, within a run of letters."""

    start: int
    reading: Reading
    meaning: Name | Constant | str


def split_run(tokens: Tokens, start: int, names: Names) -> tuple[Word, ...]:
    """The only way to read the letters from `start` on. Empty if a brace there holds no name."""
    routes: dict[int, list[tuple[Word, ...]]] = {start: [()]}
    finished: dict[int, list[tuple[Word, ...]]] = {}
    position = start
    while routes:
        position = min(routes)
        if position - start > limits.RUN_LENGTH:
            message = f"this run of letters is longer than {limits.RUN_LENGTH} characters"
            raise FormulaError(message, tokens.span(start, position), "put spaces between factors")
        arrivals = routes.pop(position)[:2]  # two are enough to refuse
        for word in _words(tokens, position, names):
            end = word.reading.end
            goes_on = (
                tokens[end].is_letter and not tokens[end].gap and tokens[end - 1].value.isalnum()
            )
            longer = [(*route, word) for route in arrivals]
            (routes if goes_on else finished).setdefault(end, []).extend(longer)
    if not finished:
        if tokens[start].value == "{":
            return ()
        raise _unknown(tokens, start, position, names)
    # The longest wins: R_0^h, if declared, is no power of R_0.
    end = max(finished)
    splits = sorted(finished[end], key=lambda route: (len(route), bool(route[-1].reading.exponent)))
    is_set_as_word = len(splits[0]) == 1 and tokens[start].font in ("word", "text")
    rivals = [split for split in splits[1:] if _starts(split) != _starts(splits[0])]
    if rivals and not is_set_as_word:
        raise two_readings(tokens.span(start, end), _written(splits[0]), _written(rivals[0]))
    if tokens[start].font == "text" and len(splits[0]) > 1:
        raise FormulaError(
            "words cannot stand in a formula", tokens.span(start, end), "remove them"
        )
    if len(finished) > 1:
        _refuse_shared_subscript(tokens, splits[0][-1], names)
    return splits[0]


def _starts(split: tuple[Word, ...]) -> list[int]:
    return [word.start for word in split]


def _words(tokens: Tokens, start: int, names: Names) -> list[Word]:
    words = []
    shortest = _whole_word_end(tokens, start)
    for reading in readings(tokens, start):
        if reading.end < shortest:
            continue
        if meaning := names.meaning(reading.spelling):
            is_stray = meaning == Constant("e") and not _is_euler(tokens, start)
            if meaning == Constant("i") or (_is_complete(tokens, reading) and not is_stray):
                words.append(Word(start, reading, meaning))
        elif _is_function(tokens, start, reading.end):
            words.append(Word(start, reading, reading.spelling.stem))
    return words


def _is_euler(tokens: Tokens, index: int) -> bool:
    """Any other undeclared e is more likely a parameter that was forgotten."""
    after = tokens.spell(index + 1, index + 3)
    is_logarithm = re.search(r"(ln|log)[({]?$", tokens.spell(max(0, index - 4), index))
    stands_alone = is_logarithm and not after[:1].isalnum()
    return bool(
        after.startswith(("^", "**", "}^"))
        or tokens[index].font in ("word", "text")
        or stands_alone
    )


def _is_complete(tokens: Tokens, reading: Reading) -> bool:
    """Whether nothing follows that could only be more of the name."""
    last, following = tokens[reading.end - 1], tokens[reading.end]
    if following.is_digit and not following.gap and last.value.isalnum():
        return False
    is_raised_digit = last.is_digit and tokens[reading.end - 2].value == "^"
    if is_raised_digit and following.value == "." and tokens[reading.end + 1].is_digit:
        return False  # the x^0 of x^0.5
    starred = following.value == "^" and tokens[tokens.argument(reading.end + 1)[0]].value in (
        "*",
        "'",
        *"∞∘†‡⋄",
    )
    return following.value not in ("_", "'") and not starred


def _is_function(tokens: Tokens, start: int, end: int) -> bool:
    word, following = tokens.spell(start, end), tokens[end].value
    if following in CLOSING and following != "|":
        return word in FUNCTIONS or word == "sqrt"
    has_argument = following.isalnum() or following.startswith("\\") or following in ("^", "_", "|")
    return word in BARE_FUNCTIONS and has_argument


def _whole_word_end(tokens: Tokens, start: int) -> int:
    """`beta` and `exp(` are never products of their letters, though `mu` may be m u."""
    for end in range(start + len("varepsilon"), start + 2, -1):
        letters = tokens.items[start:end]
        if len(letters) == end - start and not any(token.gap for token in letters[1:]):
            word = tokens.spell(start, end)
            if word in GREEK_WORD.values() or (
                tokens[end].value == "(" and _is_function(tokens, start, end)
            ):
                return end
    return start


def _refuse_shared_subscript(tokens: Tokens, word: Word, names: Names) -> None:
    """In x^a_1 the subscript is that of x in LaTeX, and that of a in plain text."""
    if not word.reading.exponent:
        return
    first, last = word.reading.exponent
    if tokens[first - 1].value == "^" and tokens[first].is_letter and _words(tokens, first, names):
        base = word.reading.spelling
        power = tokens.spell(first, last)
        raise two_readings(
            tokens.span(word.start, word.reading.end),
            f"{latex_name(base)}^{{{power}}}",
            f"{latex_name(replace(base, subscript=''))}^{{{power}_{{{base.subscript}}}}}",
        )


def _written(split: tuple[Word, ...]) -> str:
    return " ".join(
        f"\\{word.meaning}" if isinstance(word.meaning, str) else latex_name(word.reading.spelling)
        for word in split
    )


def _unknown(tokens: Tokens, run: int, stuck: int, names: Names) -> FormulaError:
    def complete(start: int) -> list[Reading]:
        shortest = _whole_word_end(tokens, start)
        return [
            reading
            for reading in readings(tokens, start)
            if reading.end >= shortest
            and _is_complete(tokens, reading)
            and (reading.exponent or re.fullmatch("['*∞∘†‡⋄]*", reading.spelling.superscript))
        ]

    # A slip in a long name (gama) is not a product with one unknown letter.
    for reading in reversed(complete(run)):
        is_whole = tokens[reading.end].gap or not tokens[reading.end].is_letter
        if is_whole and len(reading.spelling.stem) > 2 and _nearest(reading.spelling, names, 0.75):
            return _undeclared(reading.spelling, tokens.span(run, reading.end), names)
    found = complete(stuck)
    if not found:
        cure = r"write it as in a_{12}, \bar{x} or x^*"
        return FormulaError("this name is incomplete", tokens.span(stuck, stuck + 2), cure)
    # An unbraced subscript is reported as far as its small letters go: T_max, but the y_p of y_pS.
    words = [
        r
        for r in found
        if r.spelling.stem == found[0].spelling.stem
        and re.fullmatch("[a-z]+", r.spelling.subscript)
    ]
    reading = words[-1] if words else found[0]
    return _undeclared(reading.spelling, tokens.span(stuck, reading.end), names)


def _undeclared(spelling: Spelling, span: Span, names: Names) -> FormulaError:
    written = latex_name(spelling, upright=False)
    if spelling == Spelling("t"):
        return FormulaError(
            "the time t cannot appear here", span, "use parameters and variables only"
        )
    if names.variable_under(spelling) is not None:
        message = f"{written} is a coordinate of an equilibrium, but there is none here"
        return FormulaError(message, span, "give the claim an `at`, or declare the name")
    underived = replace(spelling, accent="", superscript=spelling.label)
    if (spelling.accent in ("dot", "ddot") or spelling.primes) and names.varies(
        names.declared(underived)
    ):
        return derivative_error(span)
    if spelling == Spelling("e"):
        cure = "declare it, or write exp(1) for Euler's number"
    elif spelling == Spelling("i"):
        cure = "declare it; i is the imaginary unit only in eigenvalues"
    elif nearest := _nearest(spelling, names, 0.6):
        cure = f"did you mean {latex_name(nearest, upright=False)}?"
    else:
        cure = "declare it, or list it under `undefined` if the paper never defines it"
    return FormulaError(f"unknown symbol {written}", span, cure)


def derivative_error(span: Span) -> FormulaError:
    cure = "give the right-hand side alone, or use a claim of kind `derivative`"
    return FormulaError("a derivative cannot stand in a formula", span, cure)


def _nearest(spelling: Spelling, names: Names, least: float) -> Spelling | None:
    def likeness(other: Spelling) -> float:
        mine, theirs = spelling.canonical, other.canonical
        if sorted(mine) == sorted(theirs):
            return 3
        if mine.lower() == theirs.lower():
            return 2
        ratio = SequenceMatcher(None, mine, theirs).ratio()
        return max(ratio, 0.6) + 0.1 if spelling.stem == other.stem else ratio

    known = [*names.everything, *map(coordinate, names.variables if starless(spelling) else ())]
    best = max(map(spelling_of, known), key=likeness, default=None)
    return best if best and likeness(best) >= least else None

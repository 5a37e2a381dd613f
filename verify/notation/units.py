"""The unit after a number, which is dropped, and never multiplied in or converted."""

import re
from dataclasses import dataclass
from itertools import groupby

from verify.notation.errors import FormulaError, two_readings
from verify.notation.groups import arguments
from verify.notation.names import Names, split_run
from verify.notation.spelling import Spelling
from verify.notation.tokens import UNIT, Token, Tokens
from verify.notation.vocabulary import RELATIONS

_TIMES = {
    "second": "s|secs?|seconds?",
    "millisecond": "ms|msecs?|milliseconds?",
    "minute": "mins?|minutes?",
    "hour": "h|hrs?|hours?",
    "day": "d|[Dd]ays?|daily",
    "week": "wks?|[Ww]eeks?|weekly",
    "month": "mo|[Mm]onths?|monthly",
    "year": "y|yrs?|[Yy]ears?|yearly|annum",
}
_MEASURES = r"""
    [pnμumcdk]?(?:g|m|[lL]|M|mol|V|A|S|F|J|W|Pa|Hz|U) | [nμu]s | K | C | ha | IU | ppm | cal | kcal
    | (?:kilo|centi|milli|micro|nano)?(?:gram|met(?:er|re)|lit(?:er|re)|mole)s? | mmHg | rad | t
    | (?:cell|individual|person|human|people|capita|host|vector|animal|bite|egg|case|birth|death
        |contact|virion|particle|molecule|unit|time|generation|ton|tonne|dollar|tree|plant)s?
    | ind | indiv | copies | mosquito(?:e?s)? | prey | predators? | larvae | biomass
    | CFU | PFU | USD | dimensionless | unitless
"""
_KNOWN = re.compile("|".join([*_TIMES.values(), _MEASURES]), re.VERBOSE)
_PLURAL = re.compile(r"(?!(?:hundred|thousand|[a-z]+illion|lakh|crore|dozen)s)[a-z]{4,}(?<![su])s")
"""In an upright font, whatever is counted."""
_LETTERS = r"[^\W\d_]+"
_POWER = r"(?:\^(?:\{[-+]?\d\}|\([-+]?\d\)|[-+]?\d)|-[1-3])"
_FACTOR = rf"(?:\^?\{{?∘\}}?)?{_LETTERS}{_POWER}?"
_PRODUCT = rf"{_FACTOR}(?:[ ·.*×/]{_FACTOR})*"
_PART = rf"(?:{_FACTOR}|\({_PRODUCT}\){_POWER}?)"
_QUOTIENT = rf"(?:1?/)?{_PART}(?:(?:[ ·.*×/]|(?<=[}})])|(?=\()){_PART})*"
_SHAPE = re.compile(rf"{_QUOTIENT}|\({_QUOTIENT}\)|\[{_QUOTIENT}\]")
_NUMBER = re.compile(r"(?:[-+\d.,'·×*/^(){}%‰]|\\frac|(?<=\d)[eExX](?=[-+]?\d)|percent)+")
_SCALES = ("K", "M", "m", "t")
"""Alone and in italics, these may be thousands, millions or the time."""
_LONGEST = 80
"""Tokens in a number with its unit."""
_BORDERS = (*RELATIONS, r"\land", r"\lor", ";")
_SET_SPACE = re.compile(r"\\[ ,;:]|~|\\(?:thinspace|quad)|\{\s+(?=\S\S)|[\u00a0\u2009\u202f]")


def without_units(tokens: Tokens, text: str, names: Names) -> tuple[Tokens, frozenset[str]]:
    """The tokens without a unit that ends a side, and the units of time that were among them."""
    items: list[Token] = []
    words: list[str] = []
    start = 0
    for end in range(len(tokens) + 1):
        if end == len(tokens) or _border(tokens, end):
            unit = _unit_in(tokens, start, end, text, names)
            items += tokens.items[start : unit.start if unit else end]
            words += unit.words if unit else []
            start = min(end + _border(tokens, end), len(tokens))
            items += tokens.items[end:start]
    rest = Tokens(items, tokens[len(tokens)].end)
    _refuse_inner_units(rest, text, names)
    return rest, frozenset(filter(None, map(_time_unit, words)))


def _border(tokens: Tokens, index: int) -> int:
    """The number of tokens here that part one side from the next."""
    token = tokens[index]
    if token.value in _BORDERS or (token.value == "," and not tokens[index + 1].is_digit):
        return 1
    for word in ("and", "or") if token.gap and token.value in ("a", "o") else ():
        if tokens.spell(index, index + len(word)) == word and tokens[index + len(word)].gap:
            return len(word)
    return 0


def _time_unit(word: str) -> str | None:
    return next((unit for unit, forms in _TIMES.items() if re.fullmatch(forms, word)), None)


@dataclass(frozen=True)
class _Unit:
    start: int
    words: list[str]


def _unit_in(tokens: Tokens, start: int, end: int, text: str, names: Names) -> _Unit | None:
    """The unit of a side that is a number and a unit."""
    if not (1 < end - start <= _LONGEST and _NUMBER.fullmatch(tokens[start].value)):
        return None
    held = arguments(tokens.part(start, end))
    for index in (index for index in range(start + 1, end) if index - start not in held):
        before = tokens[index - 1]
        ends_number = before.is_digit or before.value in ("}", ")", "%", "‰")
        ends_number |= tokens.spell(start, index).endswith("cent")
        is_inside = tokens[index].is_digit and not tokens[index].gap
        number = tokens.spell(start, index)
        if is_inside or not (ends_number and _NUMBER.fullmatch(number) and _is_closed(number)):
            continue
        if tokens[index].value == UNIT and index == end - 1:
            return _Unit(index, re.findall(_LETTERS, text[slice(*tokens[index].span)]))
        typed = _spaced(tokens, index, end)
        words = re.findall(_LETTERS, typed)
        is_unit = _SHAPE.fullmatch(typed) and _are_units(words, tokens.items[index:end])
        if is_unit and _Candidate(tokens, start, index, end, text, names).is_unit(words, typed):
            return _Unit(index, words)
    return None


def _is_closed(number: str) -> bool:
    return number.count("(") == number.count(")") and number.count("{") == number.count("}")


def _spaced(tokens: Tokens, start: int, end: int) -> str:
    """With one space between two words, and none elsewhere."""
    typed = "".join(" " * bool(token.gap) + token.value for token in tokens.items[start:end])
    typed = re.sub(r"(?<!\w)μ ", "μ", typed)
    typed = re.sub(r"(?<!\w) | (?![^\W\d])", "", typed)
    typed = re.sub(r"^\\frac\{([^{}]*)\}\{(.*)\}$", r"\1/(\2)", typed)
    # TeX's braces may be left around a quotient.
    return re.sub(r"(?<!\^)\{([^{}]*(?:\{[^{}]*\}[^{}]*)*)\}", r"\1", typed)


def _are_units(words: list[str], tokens: list[Token]) -> bool:
    is_upright = any(token.is_upright for token in tokens)
    return words[-1] != "per" and all(
        word == "per" or _KNOWN.fullmatch(word) or (is_upright and _PLURAL.fullmatch(word))
        for word in words
    )


@dataclass(frozen=True)
class _Candidate:
    """Letters from `first` to `end`, after a number from `start`, that spell a unit."""

    tokens: Tokens
    start: int
    first: int
    end: int
    text: str
    names: Names

    def is_unit(self, words: list[str], typed: str) -> bool:
        """Whether they are one, and not declared or forgotten names. Refuses if both may be."""
        names, tokens = self.names, self.tokens
        if not names.is_value and names.declared(Spelling(typed)) in names.variables:
            return False
        is_upright = any(token.is_upright for token in tokens.items[self.first : self.end])
        is_apart = self._is_set_apart()
        is_inverse = "-" in typed
        has_time = any(map(_time_unit, words))
        has_word = any(len(w) > 2 and names.declared(Spelling(w)) is None for w in words)
        if has_word and (is_upright or names.in_scenario or not self._is_readable()):
            return True
        is_rate = has_time and (is_inverse or "/" in typed)
        if not self._is_readable():
            # One or two bare letters may be a parameter that was never declared.
            if is_upright:
                return names.in_scenario or is_apart or is_rate
            is_plain = is_rate or has_time or typed not in _SCALES
            return (names.is_value and is_plain) or (names.in_scenario and is_rate)
        if is_upright and names.in_scenario and (is_apart or is_rate):
            return True
        if is_upright:
            is_doubtful = names.in_scenario or is_rate or (is_apart and has_time)
        elif names.is_value:
            is_decimal = "." in tokens.spell(self.start, self.first)
            is_short_word = has_time and len(words[0]) == 2
            is_doubtful = is_short_word or (has_time and (is_inverse or is_apart))
            is_doubtful |= is_rate and is_decimal
        else:
            is_doubtful = names.in_scenario and has_time and "^" in typed and is_inverse
        if is_doubtful:
            number = self.text[slice(*tokens.span(self.start, self.first))]
            joined = typed if typed[0] == "/" else f" * {typed}"
            raise two_readings(
                tokens.span(self.start, self.end),
                f"{number} without the unit",
                f"({number}{joined}) with the declared name",
            )
        return False

    def _is_set_apart(self) -> bool:
        """Whether a space is set before the letters. TeX prints none for a typed space."""
        letter = next(t for t in self.tokens.items[self.first : self.end] if t.is_letter)
        return bool(_SET_SPACE.search(self.text, self.tokens[self.first - 1].end, letter.end + 1))

    def _is_readable(self) -> bool:
        """Whether all its letters can be read as declared names."""
        indices = range(self.first, self.end)
        for is_letter, run in groupby(indices, lambda index: self.tokens[index].is_letter):
            letters = list(run) if is_letter else []
            for index in (i for i in letters if i == letters[0] or self.tokens[i].gap):
                try:
                    split_run(self.tokens, index, self.names)
                except FormulaError:
                    return False
        return True


def _refuse_inner_units(tokens: Tokens, text: str, names: Names) -> None:
    """Inside a formula, an upright unit of time after a number must not pass for a parameter."""
    cure = "remove the unit, or write the name without its upright font"
    for index, token in enumerate(tokens.items):
        if token.value == UNIT:
            raise FormulaError("a unit can only follow a number alone", token.span, "remove it")
        if not (token.is_upright and token.value in ("d", "h", "s")):
            continue
        before, after = tokens[index - 1], tokens[index + 1]
        is_in_word = (before.is_letter and not token.gap) or (after.is_letter and not after.gap)
        if is_in_word or after.value == "_":
            continue
        is_inverse = re.match(r"\^\{?-", tokens.spell(index + 1, index + 4))
        is_apart = _SET_SPACE.search(text, before.end, token.start)
        is_divisor = re.search(r"\d(/|\}\{)$", tokens.spell(max(0, index - 3), index))
        if (before.is_digit and is_inverse and is_apart) or (names.in_scenario and is_divisor):
            raise FormulaError("this may be a unit or a name", token.span, cure)

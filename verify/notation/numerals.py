"""Numbers as tables, PDFs and OCR give them, respelt in the one way that the parser reads.

The typed digits survive, since they tell the precision: 5% becomes 0.05, and 50% becomes 0.50.
"""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from verify.notation import limits
from verify.notation.errors import FormulaError, Span, two_readings
from verify.notation.groups import arguments
from verify.notation.names import Names
from verify.notation.spelling import Spelling
from verify.notation.tokens import WIDE, Token, Tokens, written
from verify.notation.vocabulary import RELATIONS, SIGNS

_THOUSANDS = r"[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
_GROUPED = re.compile(
    rf"(?:{_THOUSANDS.format(',')}|[1-9]\d?(?:,\d\d)+,\d{{3}}|{_THOUSANDS.format(chr(39))})(?:\.\d+)?"
)
"""With commas between thousands, also in the Indian way, or with Swiss apostrophes."""
_GROUPED_BY_POINTS = re.compile(r"[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})")
_GROUPED_BY_SPACES = re.compile(
    rf"(?:{_THOUSANDS.format(' ')}|\d+)(?: ?[.,] ?(?:(?:\d{{3}} )+\d{{1,4}}|\d+))?"
)
_SPACED_OUT = re.compile(r"\d(?: \d| ?[.,] \d| [.,]\d)*")
"""What OCR makes of any number."""
_POWERS_OF_TEN = {"%": -2, "percent": -2, "‰": -3, "million": 6, "billion": 9}
_BORDERS = ("", ",", ";", r"\land", r"\lor", *RELATIONS)
_DAYS_IN_A_YEAR = "365"
"""In 70·365 it is more likely a factor than three decimals."""
_LONGEST_WITH_MARKS = 40
"""Characters, after which a comma or a point is left to the parser."""
_SUFFIX_LENGTH = 12
"""Tokens after a number that may still belong to it."""


def with_plain_numbers(tokens: Tokens, text: str, names: Names) -> Tokens:
    tokens = _with_leading_zeros(tokens)
    held, separators = arguments(tokens), _separators(tokens)
    items: list[Token] = []
    index = 0
    while index < len(tokens):
        token, end = tokens[index], index + 1
        if token.value == "_":  # the digits and commas of a subscript are no number
            end = tokens.argument(index + 1)[2]
        elif token.is_digit and index not in held and not _runs_on(tokens, index):
            numeral = _Numeral(tokens, index, text, names, separators)
            items += numeral.respelt()
            index = numeral.end
            if tokens[index].is_digit:  # so that it does not join the digits before it
                items.append(replace(tokens[index], gap=max(1, tokens[index].gap)))
                index += 1
            continue
        items += tokens.items[index:end]
        index = end
    return Tokens(items, tokens[len(tokens)].end)


def _with_leading_zeros(tokens: Tokens) -> Tokens:
    items: list[Token] = []
    for index, token in enumerate(tokens.items):
        before, after = tokens[index - 1], tokens[index + 1]
        starts_number = not before.ends_operand and before.value not in ("^", "_", ".")
        if token.value == "." and starts_number and after.is_digit and not after.gap:
            items += [replace(token, value="0"), replace(token, gap=0)]
        else:
            items.append(token)
    return Tokens(items, tokens[len(tokens)].end)


def _separators(tokens: Tokens) -> set[int]:
    """The commas that part the arguments of min and max."""
    found, are_lists = set(), [False]
    for index, token in enumerate(tokens.items):
        if token.value in ("(", "[", "{", r"\{"):
            are_lists.append(tokens.spell(max(0, index - 3), index).endswith(("min", "max")))
        elif token.value in (")", "]", "}", r"\}") and len(are_lists) > 1:
            are_lists.pop()
        elif token.value == "," and are_lists[-1]:
            found.add(index)
    return found


def _runs_on(tokens: Tokens, index: int) -> bool:
    """Whether a digit is part of a name or an exponent that started before it."""
    before = tokens[index - 1].value
    is_decimal = before == "." and tokens[index - 2].is_digit
    return not tokens[index].gap and (before.isalnum() or is_decimal)


class _Numeral:
    def __init__(
        self, tokens: Tokens, start: int, text: str, names: Names, separators: set[int]
    ) -> None:
        self.tokens = tokens
        self.start = self.end = start
        self.text = text
        self.names = names
        self.separators = separators

    def respelt(self) -> list[Token]:
        if mixed := self._mixed_number():
            return mixed
        digits = self._digits()
        if len(digits) > limits.DIGITS:
            raise limits.too_many_digits(self._span)
        if not re.fullmatch(r"\d+(\.\d+)?", digits):
            return self.tokens.items[self.start : self.end]  # for the parser to refuse
        if recurring := self._recurring(digits):
            return recurring
        if digits == "10" and (power := self._bare_power_of_ten()):
            return power
        digits = self._scaled(digits + self._exponent(digits))
        if self.names.in_scenario:
            self._refuse_range(digits)
        return self._spelt(digits) + self._times_power_of_ten(digits)

    @property
    def _span(self) -> Span:
        return self.tokens.span(self.start, self.end)

    def _spelt(self, values: str | list[str]) -> list[Token]:
        return written(values, self._span, self.tokens[self.start].gap)

    def _typed(self, index: int) -> str:
        return self.text[slice(*self.tokens[index].span)]

    def _following(self, index: int) -> str:
        """The next tokens, one character for each, and a space for each gap."""
        tokens = self.tokens.items[index : index + _SUFFIX_LENGTH]
        return "".join(" " * t.gap + (t.value if len(t.value) == 1 else "\\") for t in tokens)

    def _is_whole_side(self, end: int) -> bool:
        """Whether the tokens up to `end`, with a sign, are a formula or a side of a relation."""
        before = self.start - 1 - (self.tokens[self.start - 1].value in SIGNS)
        is_joined = re.match(" (?:and|or) ", self._following(end))
        ends = self.tokens[end].value in _BORDERS or bool(is_joined)
        return self.tokens[before].value in _BORDERS and ends

    def _digits(self) -> str:
        """The digits and the decimal point, without the marks between groups of digits."""
        typed, ends = "", {}
        index = self.start
        while self.tokens[index].is_digit or self._is_mark(index):
            if index > self.start and self.tokens[index].gap == WIDE:
                break
            if len(typed) > _LONGEST_WITH_MARKS and not self.tokens[index].is_digit:
                break
            is_apart = index > self.start and self.tokens[index].gap
            typed += " " * bool(is_apart) + self.tokens[index].value
            index += 1
            ends[len(typed)] = index
        typed = typed.rstrip(" .,'·")
        # The whole run if it is one number, else as far as the first mark that may part two.
        for part in (typed, re.split(" ?[,'·]", typed)[0], re.split("[ ,'·]", typed)[0]):
            self.end = ends[len(part)]
            if digits := self._plain(part):
                return digits
        return part

    def _is_mark(self, index: int) -> bool:
        token, following = self.tokens[index], self.tokens[index + 1]
        if not following.is_digit or not self.tokens[index - 1].is_digit:
            return False
        if token.value == "·":
            return self._is_raised_point(index)
        if token.value == ",":
            return self._is_braced(index) or not (
                following.gap > token.gap or index in self.separators
            )
        return token.value == "." or (token.value == "'" and not token.gap + following.gap)

    def _is_braced(self, index: int) -> bool:
        """TeX's way to put a mark inside a number, as in 1{,}000."""
        return self._typed(index).startswith("{")

    def _is_raised_point(self, index: int) -> bool:
        """British journals print 0·5. In a formula, 2·5 may as well be a product."""
        after = re.match(r"·( ?)(\d+)( ?[.^]|\*\*|-\d)?", self._following(index))
        before = self.tokens.spell(self.start, index)
        if not after or not before.isdigit():
            return False
        spaced, decimals, goes_on = after.groups()
        end = index + 1 + len(decimals)
        if goes_on and (decimals == "10" or "-" not in goes_on):
            return False
        is_braced, is_command = self._is_braced(index), self._typed(index).startswith("\\")
        if is_braced or ((before == "0" or decimals[0] == "0") and not spaced):
            return is_braced or decimals != "0" or not is_command
        is_whole = self._is_whole_side(end) or bool(re.match(" ?[×%‰]", self._following(end)))
        if is_command or spaced:
            return before == "0" and is_whole
        if is_whole and decimals != _DAYS_IN_A_YEAR:
            return True
        span = self.tokens.span(self.start, end)
        raise two_readings(span, f"{before}.{decimals}", f"{before} * {decimals}")

    def _plain(self, typed: str) -> str | None:
        """The digits of a run of digits and marks, if it is one number."""
        typed = typed.replace("·", ".")
        if " " in typed:
            source = self.text[slice(*self._span)]
            is_spaced_out = _SPACED_OUT.fullmatch(typed) and not re.search(r"~|\\[ ,;:]", source)
            if not (is_spaced_out or _GROUPED_BY_SPACES.fullmatch(typed)):
                return None
            is_decimal_comma = "," in typed and not is_spaced_out and re.search(r"\d \d", typed)
            typed = typed.replace(" ", "").replace(",", "." if is_decimal_comma else ",")
        if _GROUPED.fullmatch(typed):
            return re.sub("[,']", "", typed)
        if _GROUPED_BY_POINTS.fullmatch(typed):
            return typed.replace(".", "").replace(",", ".")
        if re.fullmatch(r"\d+,\d+", typed):
            return typed.replace(",", ".") if self._has_decimal_comma() else None
        return None if re.search("[,']", typed) else typed

    def _has_decimal_comma(self) -> bool:
        """A bare comma may part two items, except in the values of an example."""
        if any(map(self._is_braced, range(self.start + 1, self.end))) or self.names.is_value:
            return True
        is_inner_side = self.start > 0 and self.tokens[self.end].value in RELATIONS
        return self.names.in_scenario and not is_inner_side

    def _exponent(self, mantissa: str) -> str:
        """The e-3 of 2.5e-3, also where it is set upright or apart."""
        match = re.match(r"\.? ?([eE])( ?[-+])? ?(\d+)(?![\d.])", self._following(self.end))
        if not match:
            return ""
        typed, (letter, sign, power) = match.group(), match.groups()
        if " " in typed:
            is_upright = self.tokens[self.end].is_upright
            if is_upright and letter == "e" and mantissa.isdigit() and re.search("[-+] ", typed):
                return ""  # 2 e - 3, with Euler's number
            is_declared = self.names.declared(Spelling(letter)) is not None
            is_set_as_text = self.tokens[self.end].font == "text"
            if is_declared and not (is_set_as_text or self.names.is_value):
                return ""
        self.end += len(typed.replace(" ", ""))
        if " " in typed and self.tokens[self.end].is_digit:  # spaced out, as in e - 1 0
            power += self.tokens[self.end].value
            self.end += 1
        return letter + (sign or "").strip() + power

    def _scaled(self, digits: str) -> str:
        """With the %, "per 1000" or "million" that follows taken into the digits."""
        words = r"(?:per ?cent|[mb]illion)(?![a-z])|per 10(?:[ ,]?0)+(?![\d.,])"
        match = re.match(rf" ?([%‰]|{words})", self._following(self.end))
        if not match:
            return digits
        self.end += len(match.group().replace(" ", ""))
        if self._typed(self.end - 1) == "%" and self.tokens[self.end].starts_line:
            span = self.tokens[self.end - 1].span
            raise two_readings(span, r"\% for per cent", "nothing in place of a comment")
        if self.tokens[self.start - 1].value == "/" and self.tokens[self.start - 2].is_digit:
            raise two_readings(self._span, "the share as a decimal", "brackets around the divisor")
        shift = _POWERS_OF_TEN.get(match[1].replace(" ", ""), -match[1].count("0"))
        mantissa, _, power = digits.lower().partition("e")
        if not power and mantissa.isdigit() and len(round_ := mantissa.rstrip("0")) > 2:
            mantissa, shift = round_, shift + len(mantissa) - len(round_)  # 6650 has three digits
        if power or shift > 0:
            return f"{mantissa}e{int(power or 0) + shift}"
        return format(Decimal(f"{mantissa}e{shift}"), "f")

    def _recurring(self, digits: str) -> list[Token] | None:
        """0.1 and a 6 under a bar or a dot, as the fraction 1/6."""
        has_point = "." in digits
        following = self.tokens.spell(self.end, self.end + _SUFFIX_LENGTH)
        point = "" if has_point else r"\."
        match = re.match(point + r"\\(?:bar|dot)(?:\{(\d+)\}|(\d))", following)
        if not match:
            return None
        period = match[1] or match[2]
        self.end = self.tokens.argument(self.end + 1 + (not has_point))[2]
        if self.tokens[self.end].is_digit or self.tokens[self.end].value == r"\dot":
            cure = r"put one bar over all the digits that recur, as in 0.\overline{142857}"
            raise FormulaError("this recurring decimal cannot be read", self._span, cure)
        shift = 10 ** len(digits.partition(".")[2])
        value = Fraction(digits) + Fraction(int(period), shift * (10 ** len(period) - 1))
        return self._spelt([r"\frac", *f"{{{value.numerator}}}{{{value.denominator}}}"])

    def _mixed_number(self) -> list[Token] | None:
        """A whole number and a proper fraction of whole numbers, where neither is a factor."""
        spelt = self.tokens.spell(self.start, self.start + 2 * _SUFFIX_LENGTH)
        if match := re.match(r"([1-9]\d*)\\frac(\{\d+\}|\d)(\{\d+\}|\d)", spelt):
            end = self.start + len(match.group()) - len("frac")
        elif match := re.match(r"([1-9]\d*) (\d\d?)/(\d+)", self._following(self.start).lstrip()):
            end = self.start + len(match.group()) - 1
        else:
            return None
        whole, top, bottom = (part.strip("{}") for part in match.groups())
        before, after = self.tokens[self.start - 1], self.tokens[end]
        is_term = before.value in (*_BORDERS, *SIGNS, "(", "[", "{") and not (
            after.starts_operand or after.value in ("^", "/", ".")
        )
        if not (is_term and 0 < int(top) < int(bottom)):
            if "/" in match.group():
                span, part = self.tokens.span(self.start, end), f"{top}/{bottom}"
                raise two_readings(span, f"({whole} + {part})", f"{whole} * {part}")
            return None  # the parser refuses it
        self.end = end
        total = [*whole, "+", r"\frac", *f"{{{top}}}{{{bottom}}}"]
        is_alone = self._is_whole_side(end) and before.value not in SIGNS
        return self._spelt(total if is_alone else ["(", *total, ")"])

    def _bare_power_of_ten(self) -> list[Token] | None:
        """In an example, 10-3 alone is what a PDF leaves of a power of ten."""
        gap = " ?" if self.names.is_value else ""
        match = re.match(rf"{gap}-([1-9]\d?)", self._following(self.end))
        end = self.end + 1 + len(match[1]) if match else 0
        if not (match and self.names.in_scenario and self._is_whole_side(end)):
            return None
        self.end = end
        return self._spelt(f"10^{{-{match[1]}}}")

    def _times_power_of_ten(self, mantissa: str) -> list[Token]:
        """The rest of 2.5 x 10^{-3}, and of 2.5 × 10-3 with its lost superscript."""
        following, sign = self._following(self.end), self.tokens[self.end]
        if not (ten := re.match(r" ?([×xX·*]) ?1 ?0", following)):
            return []
        rest, first = following[ten.end() :], self.end + 3
        is_cross = ten[1] not in "·*"
        if sign.is_letter and self.names.declared(Spelling(sign.value, "10")) is not None:
            return []
        times = written("×" if is_cross else "·", sign.span)
        if sign.is_letter and re.match(r" ?(\^|\*\*)", rest):
            self.end += 1
            return times
        if not (lost := re.match(r"(?: ?[-+] ?\d\d?|[1-9]|1\d)(?![\d.])(?! ?[\^/])", rest)):
            return []
        power = lost.group().replace(" ", "")
        end = first + len(power)
        is_whole = self._is_whole_side(end)
        if " " in lost.group():  # as likely a difference, unless it is a value
            is_scaled = (self.names.is_value and ten[1] != "*") or (is_cross and "." in mantissa)
            if not (is_whole and is_scaled):
                return []
        elif power[0] != "-":
            is_scaled = len(mantissa.partition(".")[0]) == 1
            if not is_scaled or not (is_cross or ten.group() == "·10"):
                return []
        is_plain = is_whole or (power[0] == "-" and ten[1] != "*")
        # Scientific notation does not begin with 0, so 0.5 × 105 is as likely a product.
        is_plain &= not mantissa.startswith("0") or lost.group().startswith("-")
        if not is_plain:
            span = self.tokens.span(self.start, end)
            raise two_readings(span, f"{mantissa}*10^{{{power}}}", f"{mantissa}*(10{power})")
        scale = written(f"10^{{{power}}}", self.tokens.span(self.end + 1, end))
        self.end = end
        return times + scale

    def _refuse_range(self, digits: str) -> None:
        """Tables give 0.1-0.5 and 0.3 (0.1-0.5). Nobody writes a negative value in that way."""
        spelt = self.tokens.spell(self.end, self.end + 3 * _SUFFIX_LENGTH)
        if self.names.is_value and "." in digits and re.fullmatch(r"\(\d+\)", spelt):
            span = self.tokens.span(self.start, len(self.tokens))
            raise two_readings(span, f"{digits} without its uncertainty", f"{digits} * {spelt}")
        if digits.endswith(".10") and (lost := re.fullmatch(r"-([1-9]\d?)", spelt)):
            span = self.tokens.span(self.start, len(self.tokens))
            raise two_readings(
                span, f"{digits[:-3]}*10^{{-{lost[1]}}}", "the difference worked out"
            )
        number = r"(\d+(?:\.\d+)?)"
        if match := re.match(rf"[(\[]{number}-{number}[)\]]", spelt):
            low, high = match.groups()
        elif (match := re.match(f"-{number}", spelt)) and self.names.is_value:
            low, high = digits, match[1]
        else:
            return
        end = self.end + match.end()
        is_signed = self.tokens[self.start - 1].value in SIGNS
        if float(low) < float(high) and self._is_whole_side(end) and not is_signed:
            span = self.tokens.span(self.start, end)
            raise FormulaError("this looks like a range", span, "give the one value that is used")

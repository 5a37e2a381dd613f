"""Tokens: one for each letter, digit or sign, the same whichever way it was typed."""

from collections.abc import Iterable
from dataclasses import dataclass

from verify.notation import limits
from verify.notation.errors import Span
from verify.notation.vocabulary import ACCENTS, CLOSING, FUNCTIONS

WIDE = 2
"""A gap as wide as that between two formulas, or before an equation number."""
UNIT = "\\unit"
"""The value of a token that stands for the whole unit of a quantity in siunitx."""
_OPERAND_COMMANDS = {*FUNCTIONS, *ACCENTS, "frac", "sqrt", "boxed"}


@dataclass(frozen=True)
class Token:
    value: str
    start: int
    end: int
    gap: int = 0
    """Space before it: 0 none, 1 some, or WIDE."""
    font: str = ""
    sized: bool = False
    """A bracket after \\left or \\right, which may pair with one of another shape."""
    starts_line: bool = False

    @property
    def span(self) -> Span:
        return self.start, self.end

    @property
    def is_letter(self) -> bool:
        return self.value.isalpha()

    @property
    def is_digit(self) -> bool:
        return self.value.isdigit()

    @property
    def is_upright(self) -> bool:
        return self.font in ("word", "text")

    @property
    def starts_operand(self) -> bool:
        is_command = self.value[:1] == "\\" and self.value[1:] in _OPERAND_COMMANDS
        return is_command or self.value.isalnum() or self.value in (*CLOSING, "√", "∛")

    @property
    def ends_operand(self) -> bool:
        return self.value.isalnum() or self.value in (*CLOSING.values(), "'", "*", "∞", "%")


class Tokens:
    """A run of tokens that may be read past its end, where every value is empty."""

    def __init__(self, items: list[Token], end: int) -> None:
        self.items = items
        self._end = Token("", end, end)
        self._partners: dict[int, int] = {}
        opened: list[int] = []
        for index, token in enumerate(items):
            if token.value == "{":
                opened.append(index)
                if len(opened) > limits.NESTING:
                    raise limits.too_deep(token.span)
            elif token.value == "}" and opened:
                self._partners[opened.pop()] = index

    def __getitem__(self, index: int) -> Token:
        return self.items[index] if 0 <= index < len(self.items) else self._end

    def __len__(self) -> int:
        return len(self.items)

    def spell(self, start: int, end: int) -> str:
        return "".join(token.value for token in self.items[start:end])

    def span(self, start: int, end: int) -> Span:
        return self[start].start, max(self[start].start, self[end - 1].end)

    def part(self, start: int, end: int) -> "Tokens":
        return Tokens(self.items[start:end], self[end].start)

    def argument(self, index: int) -> tuple[int, int, int]:
        """TeX's argument, a group or one token: where its content starts and ends; its end."""
        if index in self._partners:
            return index + 1, self._partners[index], self._partners[index] + 1
        return index, index + 1, index + 1


def written(values: Iterable[str], span: Span, gap: int = 0) -> list[Token]:
    """Tokens that stand for the text in `span`, which spells them in another way."""
    return [Token(value, *span, gap * (not index)) for index, value in enumerate(values)]

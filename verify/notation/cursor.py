"""A place in the tokens of a formula, and the errors of finding the wrong thing there."""

from collections.abc import Iterator
from contextlib import contextmanager

from verify.notation import limits
from verify.notation.errors import FormulaError, Span
from verify.notation.names import Names
from verify.notation.tokens import Token, Tokens
from verify.notation.vocabulary import CLOSING, RELATIONS

_CURES = {
    "_": "a subscript belongs directly after a name",
    ",": "give one formula, with a point for decimals",
    ".": r"write \cdot or * for a product, and a number with one point only",
    "%": "a per cent sign belongs directly after a number",
    "*": "write x^* for a coordinate of an equilibrium",
    "∞": "leave out a bound that is infinite",
    "∂": "write the derivative out",
    **dict.fromkeys(CLOSING.values(), "check that the brackets pair up and are not empty"),
    **dict.fromkeys(RELATIONS, "give one side only, unless a condition is asked for"),
}


class Cursor:
    def __init__(self, text: str, tokens: Tokens, names: Names, depth: int) -> None:
        self.text = text
        self.tokens = tokens
        self.names = names
        self.depth = depth
        self.index = 0

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    def ahead(self, count: int) -> str:
        return self.tokens.spell(self.index, self.index + count)

    def advance(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def accept(self, *values: str) -> str:
        """Step over the next token if it is one of `values`, and return its value."""
        return self.advance().value if self.token.value in values else ""

    def since(self, start: int) -> Span:
        return self.tokens.span(start, self.index)

    def source(self, start: int, end: int | None = None) -> str:
        """The text of some tokens, by default up to here."""
        return self.text[slice(*self.tokens.span(start, self.index if end is None else end))]

    @contextmanager
    def deeper(self) -> Iterator[None]:
        if self.depth >= limits.NESTING:
            raise limits.too_deep(self.token.span)
        self.depth += 1
        yield
        self.depth -= 1

    def unexpected(self) -> FormulaError:
        token = self.token
        if not self.tokens:
            return FormulaError("there is no formula here", token.span, "fill it in")
        if not token.value:
            cure = _CURES["*"] if self.tokens[self.index - 1].value == "*" else "complete it"
            return FormulaError("the formula breaks off", token.span, cure)
        cure = _CURES.get(token.value, "look for a missing term or bracket")
        return FormulaError(f"unexpected {token.value}", token.span, cure)

"""Tokens to the tree of a condition: chains of relations, joined by `and` and `or`."""

import re

from verify.notation.errors import FormulaError
from verify.notation.parser import ExpressionParser
from verify.notation.tree import Bracket, Chain, Logic, Name, Node, Number, Product
from verify.notation.vocabulary import CLOSING, RELATIONS

_CONNECTIVES = {"\\lor": "or", "\\land": "and", ",": "and", ";": "and"}
_DIRECTIONS = {"<": 1, "≤": 1, ">": -1, "≥": -1}


class ConditionParser(ExpressionParser):
    def whole(self) -> Node:
        tree = self._logic()
        if self.token.value:
            raise self.unexpected()
        return tree

    def starts_factor(self) -> bool:
        return super().starts_factor() and not self._spelled_connective()

    def _spelled_connective(self) -> str:
        for word in ("or", "and"):
            after = self.tokens[self.index + len(word)]
            stands_apart = self.token.gap or not self.tokens[self.index - 1].value.isalnum()
            if self.ahead(len(word)) == word and stands_apart and (after.gap or after.value == "("):
                letters = self.tokens.items[self.index + 1 : self.index + len(word)]
                return "" if any(letter.gap for letter in letters) else word
        return ""

    def _connective(self) -> str:
        sign = self.accept(*_CONNECTIVES)
        word = self._spelled_connective()
        self.index += len(word)
        return word or _CONNECTIVES.get(sign, "")

    def _logic(self) -> Node:
        start = self.index
        parts, words = [self._clause()], []
        while word := self._connective():
            words.append(word)
            is_comma = self.tokens[self.index - 1].value == ","
            parts.append(self._clause())
            if is_comma:
                self._refuse_shared_bounds(*parts[-2:])
        if len(set(words)) > 1:
            cure = "write (A and B) or C, or else A and (B or C)"
            raise FormulaError("this can be read in two ways", self.since(start), cure)
        return Logic(words[0], tuple(parts), span=self.since(start)) if words else parts[0]

    def _refuse_shared_bounds(self, left: Node, right: Node) -> None:
        """0 < a, b < 1 usually bounds both a and b on both sides.

        There are two conditions if the signs do not run one way, or if a space is set between
        them and the outer sides are not both numbers.
        """
        if not (isinstance(left, Chain) and isinstance(right, Chain)):
            return
        last, first = left.sides[-1], right.sides[0]
        if not (isinstance(last, Name) and isinstance(first, Name)) or last == first:
            return
        directions = {_DIRECTIONS.get(sign) for sign in (left.relations[-1], right.relations[0])}
        is_spaced = re.search(r"[\\~&\n]", self.text[left.span[1] : right.span[0]])
        are_numbers = isinstance(left.sides[-2], Number) and isinstance(right.sides[1], Number)
        if directions in ({1}, {-1}) and (are_numbers or not is_spaced):
            cure = "give each name its own bounds, and join the conditions by `and`"
            raise FormulaError("this can be read in two ways", (left.span[0], right.span[1]), cure)

    def _refuse_lost_comma(self, side: Node) -> None:
        """Check an inner side of a chain: nobody prints the product 0 b of `a > 0 b > 0`."""
        match side:
            case Product((Number("0" | "1"), *_), ("", *_)):
                cure = "join two conditions by `and`, or write * for a product"
                raise FormulaError("this can be read in two ways", side.span, cure)

    def _clause(self) -> Node:
        start = self.index
        if self._opens_condition():
            closing = CLOSING[self.advance().value]
            with self.deeper():
                inner = self._logic()
            if not self.accept(closing):
                raise self.unexpected()
            return Bracket(inner, span=self.since(start))
        sides, relations = [self.sum()], []
        while relation := self.accept(*RELATIONS):
            relations.append(relation)
            sides.append(self.sum())
        if not relations:
            if self.token.value not in ("", ",") and not self._spelled_connective():
                raise self.unexpected()
            cure = "compare it with something, as in R_0 > 1"
            raise FormulaError("this is not a condition", self.since(start), cure)
        for side in sides[1:-1]:
            self._refuse_lost_comma(side)
        if relations.count("≠") > 1:
            cure = "state each pair that differs, joined by `and`"
            raise FormulaError("a chain of ≠ can be read in two ways", self.since(start), cure)
        return Chain(tuple(sides), tuple(relations), span=self.since(start))

    def _opens_condition(self) -> bool:
        """Whether a bracket starts here that holds a relation."""
        level = 0
        for token in self.tokens.items[self.index :]:
            level += (token.value in ("(", "[", "{", "\\{")) - (
                token.value in (")", "]", "}", "\\}")
            )
            if level <= 0 or token.value in RELATIONS:
                return level > 0
        return False

"""A formula that has been read: its text, its printed form and its value."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from verify.notation import doubts, limits
from verify.notation.as_text import as_text
from verify.notation.conditions import ConditionParser
from verify.notation.errors import FormulaError
from verify.notation.evaluation import evaluate
from verify.notation.names import Names
from verify.notation.numerals import with_plain_numbers
from verify.notation.parser import ExpressionParser
from verify.notation.printed_number import PrintedNumber, printed_number
from verify.notation.scanner import tokenize
from verify.notation.spelling import coordinate, spelling_of, unmarked
from verify.notation.tree import (
    Call,
    Chain,
    Constant,
    Logic,
    Name,
    Node,
    Number,
    Power,
    Root,
    children,
    unbracketed,
    walk,
    with_spans,
)
from verify.notation.units import without_units


@dataclass(frozen=True)
class Formula:
    text: str
    tree: Node
    time_units: frozenset[str] = field(default=frozenset(), compare=False)
    """Such as day and year, if its numbers were printed with units. The tree has none."""

    def __reduce__(self) -> tuple[type["Formula"], tuple[str, Node, frozenset[str]]]:
        # Unpickling `expr` would evaluate its relations, so it is computed afresh.
        return Formula, (self.text, self.tree, self.time_units)

    @classmethod
    def from_tree(cls, tree: Node) -> "Formula":
        """The formula of an edited tree, with a text and spans of its own."""
        used = [node for node in walk(tree) if isinstance(node, Name)]
        under = {name: marked[0] for name in used if (marked := _marked_variable(name))}
        others = [name.symbol for name in used if name not in under]
        spelt = {spelling_of(name): name for name in others}
        names = Names(
            symbols=tuple(others),
            variables=tuple(spelt.get(spelling_of(name), name) for name in under.values()),
            imaginary=Constant("i") in walk(tree),
        )
        is_condition = isinstance(unbracketed(tree), Chain | Logic)
        return (read_condition if is_condition else read_expression)(as_text(tree), names)

    @cached_property
    def expr(self) -> sp.Basic:
        """Decimals are exact, shorthand is not expanded and relations are not evaluated."""
        return evaluate(self.tree)

    @cached_property
    def number(self) -> PrintedNumber | None:
        return printed_number(self.tree)

    @cached_property
    def sides(self) -> tuple["Formula", ...]:
        tree = unbracketed(self.tree)
        return tuple(map(self._part, tree.sides)) if isinstance(tree, Chain) else ()

    @property
    def has_decimals(self) -> bool:
        return any(isinstance(n, Number) and not n.text.isdigit() for n in walk(self.tree))

    @cached_property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        """Every printed symbol, even one that cancels."""
        found = {node.symbol for node in walk(self.tree) if isinstance(node, Name)}
        return tuple(sorted(found, key=lambda name: name.name))

    @cached_property
    def marks(self) -> list[tuple[Name, str]]:
        """Each name that may be a coordinate, with its mark: * for a star or a bar, 0, hat..."""
        names = (node for node in walk(self.tree) if isinstance(node, Name))
        return [(n, marked[1] if (marked := _marked_variable(n)) else "*") for n in names]

    @cached_property
    def radicands(self) -> tuple[sp.Expr, ...]:
        """What it prints under even roots and logarithms. `expr` may lose that: (√u)² is u."""
        found = []
        for node in walk(self.tree):
            if isinstance(node, Root | Power | Call):
                value, inner = evaluate(node), evaluate(children(node)[0])
                is_power = value.is_Pow and not value.exp.is_Integer and value.base == inner
                is_root = isinstance(node, Root) and node.index is None
                if is_power or is_root or getattr(node, "function", "") in ("ln", "log"):
                    found.append(inner)
        return tuple(x for x in found if x.free_symbols)

    def _part(self, node: Node) -> "Formula":
        start, end = node.span
        tree = with_spans(node, lambda span: (max(0, span[0] - start), max(0, span[1] - start)))
        return Formula(self.text[start:end], tree)


def _marked_variable(name: Name) -> tuple[sp.Symbol, str] | None:
    """The variable and the mark of a coordinate that is not spelt as its symbol is."""
    if name.spelling != spelling_of(name.symbol):
        for bare, mark in unmarked(name.spelling):
            for stem in (bare.stem, spelling_of(name.symbol).stem):  # either form of phi
                variable = sp.Symbol(replace(bare, stem=stem).canonical, real=True)
                if coordinate(variable) == name.symbol:
                    return variable, mark
    return None


def read_expression(text: str, names: Names) -> Formula:
    return _read(text, names, ExpressionParser)


def read_condition(text: str, names: Names) -> Formula:
    """A relation, a chain of them, or several joined by `and` or `or`."""
    return _read(text, names, ConditionParser)


def read_alternatives(text: str, names: Names) -> tuple[Formula, ...]:
    """An expression, or the two that it stands for if it has ± or ∓: upper signs first."""
    try:
        doubles = [token for token in tokenize(text).items if token.value in ("±", "∓")]
    except FormulaError as error:
        raise error.within(text) from None
    if not doubles:
        return (read_expression(text, names),)
    formulas = []
    for signs in ({"±": "+", "∓": "-"}, {"±": "-", "∓": "+"}):
        # Padded at first, so that an error underlines the text as it was typed.
        padded = text
        for token in doubles:
            sign = signs[token.value].ljust(token.end - token.start)
            padded = padded[: token.start] + sign + padded[token.end :]
        try:
            read_expression(padded, names)
        except FormulaError as error:
            raise error.within(text) from None
        formulas.append(read_expression(re.sub(r"(?<=[+-]) +", " ", padded), names))
    return tuple(formulas)


def _read(text: str, names: Names, parser: type[ExpressionParser]) -> Formula:
    try:
        tokens, time_units = without_units(tokenize(text), text, names)
        tree = parser(text, with_plain_numbers(tokens, text, names), names).whole()
        _check_height(tree)
        doubts.refuse_labels(tree, text)
        doubts.refuse_calls_as_products(tree)
        formula = Formula(text, tree, time_units)
        _ = formula.expr  # a division by zero or a huge power is a fault of the text
    except FormulaError as error:
        raise error.within(text) from None
    return formula


def _check_height(tree: Node) -> None:
    """a/b/c/... grows tall without a single bracket."""
    level = [tree]
    for _ in range(limits.TREE_HEIGHT):
        level = [child for node in level for child in children(node)]
    if level:
        raise limits.too_deep(level[0].span)

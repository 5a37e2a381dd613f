"""A formula in the form in which it was printed, and tools to edit it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import sympy as sp

from verify.notation.errors import Span
from verify.notation.spelling import Spelling, spelling_of

NOWHERE = (0, 0)


@dataclass(frozen=True)
class Node:
    span: Span = field(default=NOWHERE, compare=False, kw_only=True, repr=False)
    branches: ClassVar[tuple[str, ...]] = ()
    """The fields that hold nodes."""


@dataclass(frozen=True)
class Number(Node):
    text: str
    """Unsigned, as typed: 12, 0.10, 2.5e-3."""


@dataclass(frozen=True)
class Name(Node):
    symbol: sp.Symbol
    spelling: Spelling
    arguments: tuple[sp.Symbol, ...] = field(default=(), compare=False)
    """Of shorthand that is printed as a function, H(a, b). They do not change its value."""


@dataclass(frozen=True)
class Constant(Node):
    name: str
    """e, pi or i. Any other is only ever typeset."""


@dataclass(frozen=True)
class Sum(Node):
    terms: tuple[Node, ...]
    signs: tuple[str, ...]
    """One for each term; the first may be empty. A negated term is a sum of one."""
    branches = ("terms",)


@dataclass(frozen=True)
class Product(Node):
    factors: tuple[Node, ...]
    operators: tuple[str, ...]
    """One for each gap: empty, · or ×."""
    branches = ("factors",)


@dataclass(frozen=True)
class Fraction(Node):
    numerator: Node
    denominator: Node
    slash: bool = False
    branches = ("numerator", "denominator")


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node
    branches = ("base", "exponent")


@dataclass(frozen=True)
class Root(Node):
    radicand: Node
    index: Node | None = None
    branches = ("radicand", "index")


@dataclass(frozen=True)
class Call(Node):
    function: str
    arguments: tuple[Node, ...]
    """A sole argument keeps its printed brackets."""
    branches = ("arguments",)


@dataclass(frozen=True)
class Bracket(Node):
    inner: Node
    opening: str = "("
    """One of ( [ {, or | for an absolute value."""
    closing: str = ")"
    branches = ("inner",)


@dataclass(frozen=True)
class Chain(Node):
    sides: tuple[Node, ...]
    relations: tuple[str, ...]
    branches = ("sides",)


@dataclass(frozen=True)
class Logic(Node):
    word: str
    parts: tuple[Node, ...]
    branches = ("parts",)


@dataclass(frozen=True)
class Listing(Node):
    """Items with commas between. Only ever typeset."""

    items: tuple[Node, ...]
    branches = ("items",)


@dataclass(frozen=True)
class Grid(Node):
    """A matrix. Only ever typeset."""

    rows: tuple[Listing, ...]
    branches = ("rows",)


def name_node(symbol: sp.Symbol) -> Name:
    return Name(symbol, spelling_of(symbol))


def children(node: Node) -> tuple[Node, ...]:
    found: list[Node] = []
    for branch in node.branches:
        held = getattr(node, branch)
        found += held if isinstance(held, tuple) else [held] if held else []
    return tuple(found)


def walk(tree: Node) -> Iterator[Node]:
    """Every node, each before its children, from left to right."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        yield node
        waiting += reversed(children(node))


def map_children(node: Node, change: Callable[[Node], Node]) -> Node:
    changed: dict[str, Any] = {}
    for branch in node.branches:
        if held := getattr(node, branch):
            changed[branch] = tuple(map(change, held)) if isinstance(held, tuple) else change(held)
    return replace(node, **changed) if changed else node


def replace_node(tree: Node, old: Node, new: Node) -> Node:
    """A copy with `new` in place of the very object `old`; equal nodes elsewhere stay."""
    return new if tree is old else map_children(tree, lambda child: replace_node(child, old, new))


def with_spans(tree: Node, move: Callable[[Span], Span]) -> Node:
    moved = map_children(tree, lambda child: with_spans(child, move))
    return replace(moved, span=move(tree.span))


def is_like_argument(node: Node) -> bool:
    """Whether it is one name or number in round brackets, which a factor would not need."""
    return (
        isinstance(node, Bracket) and node.opening == "(" and isinstance(node.inner, Name | Number)
    )


def unbracketed(node: Node) -> Node:
    while isinstance(node, Bracket) and node.opening != "|":
        node = node.inner
    return node

"""The value of a printed formula in floating point: quick enough to try thousands of edits."""

import cmath
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from math import prod

import sympy as sp

from verify.auditing.edits import Change
from verify.notation import (
    Bracket,
    Call,
    Chain,
    Constant,
    Fraction,
    Logic,
    Name,
    Node,
    Number,
    Power,
    Product,
    Root,
    Sum,
    children,
)

_CONSTANTS = {"e": cmath.e, "pi": cmath.pi, "i": 1j}
_FUNCTIONS: dict[str, Callable[..., complex]] = {
    "ln": cmath.log,
    "abs": abs,
    "min": lambda *xs: min(x.real for x in xs),
    "max": lambda *xs: max(x.real for x in xs),
    "cot": lambda z: 1 / cmath.tan(z),
    "sec": lambda z: 1 / cmath.cos(z),
    "csc": lambda z: 1 / cmath.sin(z),
    "coth": lambda z: 1 / cmath.tanh(z),
    "sech": lambda z: 1 / cmath.cosh(z),
    **{
        prefix + name: getattr(cmath, f"a{name}")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        for prefix in ("ar", "arc")
    },
}
_ROUND_OFF = 1e-8


def is_close(first: complex, second: complex, slack: float = 0) -> bool:
    return cmath.isclose(first, second, rel_tol=max(slack, _ROUND_OFF), abs_tol=1e-300)


class TreeValues:
    """A formula and its shorthand at one point. An edit is valued along its path to the root alone.

    Raises ArithmeticError or ValueError where a value is undefined, KeyError if one is not given.
    """

    def __init__(
        self, tree: Node, shorthand: Mapping[sp.Symbol, Node], numbers: Mapping[sp.Symbol, complex]
    ) -> None:
        self._tree, self._shorthand, self._numbers = tree, shorthand, numbers
        self._slack = 0.0
        self._users: dict[int, list[Node]] = {}
        self._printed: dict[int, complex | None] = {}
        self._affected: dict[int, frozenset[int]] = {}
        waiting = [tree]
        while waiting:
            node = waiting.pop()
            if id(node) not in self._printed:
                self._printed[id(node)] = None
                parts = children(node)
                if isinstance(node, Name) and node.symbol in shorthand:
                    parts = (shorthand[node.symbol],)
                for part in parts:
                    self._users.setdefault(id(part), []).append(node)
                waiting += parts

    def value(self, changes: Sequence[Change] = (), slack: float = 0) -> complex:
        """Of the formula with these changes; of a condition, 1 if it holds and else 0.

        The sides of an equation may differ by the share `slack` of their value.
        """
        self._slack = slack
        new = {id(old): replacement for old, replacement in changes}
        affected = frozenset().union(*(self._above(old) for old, _ in changes))

        done: dict[int, complex] = {}

        def edited(node: Node) -> complex:
            if id(node) in new:
                return self._plain(new[id(node)])
            if id(node) not in affected:
                return self._plain(node)
            if id(node) not in done:
                done[id(node)] = self._compute(node, edited)
            return done[id(node)]

        return edited(self._tree)

    def _above(self, node: Node) -> frozenset[int]:
        if id(node) not in self._affected:
            users = self._users.get(id(node), ())
            self._affected[id(node)] = frozenset(map(id, users)).union(*map(self._above, users))
        return self._affected[id(node)]

    def _plain(self, node: Node) -> complex:
        value = self._printed.get(id(node))
        if value is None:
            value = self._compute(node, self._plain)
            if id(node) in self._printed:  # any other node is short-lived, and its id is reused
                self._printed[id(node)] = value
        return value

    def _compute(self, node: Node, of: Callable[[Node], complex]) -> complex:
        match node:
            case Name(symbol):
                known = self._numbers.get(symbol)
                return of(self._shorthand[symbol]) if known is None else known
            case Product(factors):
                return prod(map(of, factors))
            case Sum(terms, signs):
                values = [-of(t) if s == "-" else of(t) for t, s in zip(terms, signs, strict=True)]
                total = sum(values, 0j)
                return total if abs(total) > 1e-13 * max(map(abs, values)) else 0
            case Number(text):
                return float(text)
            case Fraction(numerator, denominator):
                return of(numerator) / of(denominator)
            case Bracket(inner, opening):
                return abs(of(inner)) if opening == "|" else of(inner)
            case Power(base, exponent):
                return complex(of(base)) ** of(exponent)
            case Root(radicand, index):
                return (of(radicand) + 0j) ** (1 / of(index) if index else 0.5)
            case Constant(name):
                return _CONSTANTS[name]
            case Call(function, arguments):
                return (_FUNCTIONS.get(function) or vars(cmath)[function])(*map(of, arguments))
            case Logic(word, parts):
                return (any if word == "or" else all)(map(of, parts))
            case Chain(sides, relations):
                links = zip(relations, pairwise(map(of, sides)), strict=True)
                return all(_is_related(relation, *pair, self._slack) for relation, pair in links)
        raise ValueError("not a formula")


def _is_related(relation: str, a: complex, b: complex, slack: float) -> bool:
    if relation in "=≈":
        return is_close(a, b, slack)
    return relation in ("≤≥" if is_close(a, b) else "≠<≤" if a.real < b.real else "≠>≥")

"""The slips of the pen that one term of an equation may hold, the likeliest first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from verify.notation import (
    Bracket,
    Fraction,
    Math,
    Name,
    Node,
    Number,
    Power,
    Product,
    Prose,
    Sum,
    children,
    name_node,
    replace_node,
    say,
    walk,
)
from verify.notation.tree import unbracketed
from verify.records import Model
from verify.records.claim_file import names_reached

_SMALL_NUMBERS = tuple(map(Number, "1234"))
_SQUARE = Number("2")

Term = tuple[str, Node]
"""With its sign, + or -."""


@dataclass(frozen=True)
class ModelEdit:
    place: int
    """Of the equation."""
    equation: Node
    """After the edit."""
    old: Term | None
    new: Term | None

    def wording(self, variable: sp.Symbol) -> Prose:
        is_signed = not (self.old and self.new) or self.old[0] != self.new[0]
        old, new = (
            term and Math(Sum((term[1],), (term[0],)) if is_signed else term[1])
            for term in (self.old, self.new)
        )
        if old is None:
            return say("the equation for {} with the further term {}", variable, new)
        if new is None:
            return say("the equation for {} without its term {}", variable, old)
        return say("{} where the equation for {} prints {}", new, variable, old)


def model_edits(model: Model, symbols: Sequence[sp.Symbol]) -> Iterator[ModelEdit]:
    """`symbols` are the parameters that may stand in the equations, beside the variables."""
    used = names_reached(model.equations, {}) & model.shorthand.keys()
    names = [name_node(x) for x in (*model.variables, *symbols, *sorted(used, key=str))]
    sums = [_terms(equation.tree) for equation in model.equations]
    for slips in (_signs, _subscripts, _powers, _removals, _symbols, _factors):
        for place, terms in enumerate(sums):
            for k, (sign, term) in enumerate(terms):
                news: list[Term | None] = [(sign, _squared(x)) for x in slips(term, names)]
                if slips is _signs:
                    news.insert(0, (_opposite(sign), term))
                elif slips is _removals and len(terms) > 1:
                    news.insert(0, None)
                for new in news:
                    rest = [*terms[:k], *([new] if new else []), *terms[k + 1 :]]
                    yield ModelEdit(place, _sum(rest), (sign, term), new)
    for place, terms in enumerate(sums):
        # A lost term is mostly a flow that another equation has, or a loss at a constant rate.
        flows = [term for other in sums if other is not terms for _, term in other]
        losses = [Product((name_node(x), names[place]), ("",)) for x in symbols]
        for new in (*((s, x) for x in flows for s in "+-"), *(("-", x) for x in losses)):
            yield ModelEdit(place, _sum([*terms, new]), None, new)


def _opposite(sign: str) -> str:
    return "+" if sign == "-" else "-"


def _terms(tree: Node) -> list[Term]:
    tree = unbracketed(tree)
    if not isinstance(tree, Sum):
        return [("+", tree)]
    return [(sign or "+", term) for sign, term in zip(tree.signs, tree.terms, strict=True)]


def _sum(terms: Sequence[Term]) -> Node:
    first, *signs = (sign for sign, _ in terms)
    return Sum(tuple(term for _, term in terms), (first.strip("+"), *signs))


def _product(factors: Sequence[Node]) -> Node:
    if len(factors) == 1:
        return factors[0]
    gaps = ("·" if isinstance(factor, Number) else "" for factor in factors[1:])
    return Product(tuple(factors), tuple(gaps))


def _squared(term: Node) -> Node:
    """With z² for z z."""
    for node in (each for each in walk(term) if isinstance(each, Product)):
        for (i, first), (j, second) in combinations(enumerate(node.factors), 2):
            if isinstance(first, Name) and first == second:
                factors = [Power(x, _SQUARE) if k == j else x for k, x in enumerate(node.factors)]
                return replace_node(term, node, _product(factors[:i] + factors[i + 1 :]))
    return term


def _inner_sums(term: Node) -> Iterator[tuple[Sum, list[Term]]]:
    return ((node, _terms(node)) for node in walk(term) if isinstance(node, Sum))


def _signs(term: Node, _: Sequence[Name]) -> Iterator[Node]:
    for node, terms in _inner_sums(term):
        for k, (sign, part) in enumerate(terms):
            flipped = [*terms[:k], (_opposite(sign), part), *terms[k + 1 :]]
            yield replace_node(term, node, _sum(flipped))


def _renamed(term: Node, names: Sequence[Name], *, same_letter: bool) -> Iterator[Node]:
    for node in (each for each in walk(term) if isinstance(each, Name)):
        for new in names:
            letters = {name.symbol.name.partition("_")[0] for name in (node, new)}
            if new.symbol != node.symbol and (len(letters) == 1) == same_letter:
                yield replace_node(term, node, new)


def _subscripts(term: Node, names: Sequence[Name]) -> Iterator[Node]:
    return _renamed(term, names, same_letter=True)


def _symbols(term: Node, names: Sequence[Name]) -> Iterator[Node]:
    return _renamed(term, names, same_letter=False)


def _powers(term: Node, _: Sequence[Name]) -> Iterator[Node]:
    """Another power, or another small whole number."""
    raised = {id(x) for node in walk(term) if isinstance(node, Power) for x in children(node)}
    for node in walk(term):
        if isinstance(node, Name | Bracket) and id(node) not in raised:
            yield replace_node(term, node, Power(node, _SQUARE))
        elif isinstance(node, Power) and isinstance(node.exponent, Number):
            yield replace_node(term, node, node.base)
        elif node in _SMALL_NUMBERS:
            yield from (replace_node(term, node, x) for x in _SMALL_NUMBERS if x != node)


def _removals(term: Node, _: Sequence[Name]) -> Iterator[Node]:
    for node in walk(term):
        if isinstance(node, Product):
            for k in range(len(node.factors)):
                yield replace_node(term, node, _product(node.factors[:k] + node.factors[k + 1 :]))
        elif isinstance(node, Fraction):
            top = node.numerator
            yield replace_node(term, node, Bracket(top) if isinstance(top, Sum) else top)
    for node, terms in _inner_sums(term):
        for k in range(len(terms) if len(terms) > 1 else 0):
            yield replace_node(term, node, _sum(terms[:k] + terms[k + 1 :]))


def _factors(term: Node, names: Sequence[Name]) -> Iterator[Node]:
    """A lost factor or divisor, of the term or of one within it; a lost summand of a bracket."""
    for part in (term, *(x for _, terms in _inner_sums(term) for _, x in terms)):
        factors = part.factors if isinstance(part, Product) else (part,)
        for new in (_SQUARE, *names):
            longer = (new, *factors) if new is _SQUARE else (*factors, new)
            yield replace_node(term, part, new if part == _SMALL_NUMBERS[0] else _product(longer))
            yield replace_node(term, part, Fraction(part, new))
    for node, terms in _inner_sums(term):
        yield from (replace_node(term, node, _sum([*terms, ("+", new)])) for new in names)

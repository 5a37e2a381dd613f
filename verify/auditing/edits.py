"""The small slips that can be undone in a printed formula, the likeliest first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations
from typing import NamedTuple

import sympy as sp

from verify.notation import (
    Bracket,
    Call,
    Chain,
    Constant,
    Fraction,
    Math,
    Name,
    Node,
    Number,
    Power,
    Product,
    Prose,
    Span,
    Sum,
    children,
    name_node,
    replace_node,
    say,
    walk,
)
from verify.notation.tree import map_children, unbracketed

_OPPOSITE = {"": "-", "+": "-", "-": "+"}
_REVERSED = {"<": ">", ">": "<", "≤": "≥", "≥": "≤"}
_WEAK = {"<": "≤", ">": "≥"}

STRICT_FOR_WEAK = "strict for weak"


Change = tuple[Node, Node]
"""A node of the printed tree, by identity, and what takes its place."""


class Edit(NamedTuple):
    changes: tuple[Change, ...]
    spans: tuple[Span, ...]
    template: str
    """What was wrong, as a clause, with a slot for each of `parts`."""
    parts: tuple[Node, ...] = ()
    pattern: str | None = None
    slip: str | None = None
    """As in `Repair`."""
    slack: float = 0
    """The share of its value by which the edited formula may be off, as it is rounded."""

    @property
    def description(self) -> Prose:
        return say(self.template, *map(Math, self.parts))

    def applied_to(self, tree: Node) -> Node:
        for old, new in self.changes:
            if tree is old:
                return new
        return map_children(tree, self.applied_to)


def edits_of(tree: Node, symbols: Sequence[sp.Symbol]) -> list[Iterator[Edit]]:
    """In ranks: all edits of one rank are likelier than those of the next."""
    names = [name_node(symbol) for symbol in symbols]
    return [
        chain(_reversals(tree), sign_edits(tree), _renamings(tree, names, same_letter=True)),
        chain(exchanges(tree), _renamings(tree, names, same_letter=False), _numbers(tree)),
        chain(_removals(tree), _factors(tree, names), _terms(tree, names)),
        _two_signs(tree),
    ]


def sides_of(tree: Node) -> tuple[Node, ...]:
    """Those of a chain; any other formula is its own one side."""
    return tree.sides if isinstance(tree, Chain) else (tree,)


def weakenings(tree: Node) -> Iterator[Edit]:
    """A chain with one strict inequality made weak, and then with all of them."""
    if not isinstance(tree, Chain):
        return
    strict = [k for k, relation in enumerate(tree.relations) if relation in _WEAK]
    for chosen in dict.fromkeys((*((k,) for k in strict), tuple(strict))) if strict else ():
        relations = (_WEAK[r] if k in chosen else r for k, r in enumerate(tree.relations))
        new = replace(tree, relations=tuple(relations))
        signs = dict.fromkeys(tree.relations[k] for k in chosen)
        words = " and ".join(f"the strict {sign} should be {_WEAK[sign]}" for sign in signs)
        template, parts = (words, ()) if len(tree.sides) == 2 else ("{} should be {}", (tree, new))
        yield Edit(((tree, new),), (tree.span,), template, parts, STRICT_FOR_WEAK, STRICT_FOR_WEAK)


def _grouped(node: Node) -> Node:
    return Bracket(node) if isinstance(node, Sum) else node


def _reversals(tree: Node) -> Iterator[Edit]:
    for node in walk(tree):
        if isinstance(node, Chain) and set(node.relations) <= _REVERSED.keys():
            new = replace(node, relations=tuple(_REVERSED[r] for r in node.relations))
            yield Edit(((node, new),), (node.span,), "{} should be {}", (node, new))


def _exponents(tree: Node) -> set[int]:
    """The ids of the nodes inside exponents."""
    roots = [n.exponent for n in walk(tree) if isinstance(n, Power)]
    roots += [n for n in walk(tree) if isinstance(n, Call) and n.function == "exp"]
    return {id(node) for root in roots for node in walk(root)}


def sign_edits(tree: Node, *, exponents: bool = True) -> Iterator[Edit]:
    """Each with one sign changed; without `exponents`, none within an exponent."""
    raised = _exponents(tree)
    for node in walk(tree):
        if not isinstance(node, Sum) or (id(node) in raised and not exponents):
            continue
        pattern = "sign in an exponent" if id(node) in raised else None
        # Last terms first: in a square, either sign will do, and the inner one is the slip.
        for k in reversed(range(len(node.terms))):
            sign, term = node.signs[k], node.terms[k]
            flipped = _OPPOSITE[sign] if k or sign != "-" else ""
            new = replace(node, signs=(*node.signs[:k], flipped, *node.signs[k + 1 :]))
            parts = Sum((term,), (sign,)), Sum((term,), (flipped,))
            yield Edit(((node, new),), (term.span,), "{} should be {}", parts, pattern)
    for part in _signless_parts(tree):
        if id(part) in raised and not exponents:
            continue
        new = Sum((_grouped(part),), ("-",))
        pattern = "sign in an exponent" if id(part) in raised else None
        yield Edit(((part, new),), (part.span,), "{} has the wrong sign", (part,), pattern)


def _signless_parts(tree: Node) -> Iterator[Node]:
    """Where a leading minus could stand: before the whole, a side, an exponent or an argument."""
    parts = [] if isinstance(tree, Chain) else [tree]
    for node in walk(tree):
        if isinstance(node, Power) and not isinstance(node.exponent, Number):
            parts.append(node.exponent)
        elif isinstance(node, Chain | Call):
            parts += children(node)
    yield from (p for p in parts if not (isinstance(p, Sum) and len(p.terms) == 1))


def _two_signs(tree: Node) -> Iterator[Edit]:
    firsts = list(sign_edits(tree))
    for first in firsts if len(firsts) <= 14 else ():
        changed = first.applied_to(tree)
        for second in sign_edits(changed):
            if second.spans > first.spans:
                yield Edit(
                    ((tree, second.applied_to(changed)),),
                    first.spans + second.spans,
                    f"{first.template}, and {second.template}",
                    first.parts + second.parts,
                    first.pattern and second.pattern,
                )


def letter_of(symbol: sp.Symbol) -> str:
    return symbol.name.partition("_")[0]


def _renamings(tree: Node, names: list[Name], *, same_letter: bool) -> Iterator[Edit]:
    present = [node for node in walk(tree) if isinstance(node, Name)]
    for node in present:
        twins = [other for other in present if other.symbol == node.symbol]
        for new in names:
            if (
                new.symbol == node.symbol
                or (letter_of(new.symbol) == letter_of(node.symbol)) != same_letter
            ):
                continue
            yield Edit(((node, new),), (node.span,), "{} should be {}", (node, new))
            if len(twins) > 1 and node is twins[0]:
                spans = tuple(twin.span for twin in twins)
                yield Edit(
                    tuple((twin, new) for twin in twins),
                    spans,
                    "{} should be {} throughout",
                    (node, new),
                )


def exchanges(tree: Node) -> Iterator[Edit]:
    template = "{} and {} should change places"
    present = [node for node in walk(tree) if isinstance(node, Name)]
    for node in walk(tree):
        if isinstance(node, Fraction):
            new = replace(node, numerator=node.denominator, denominator=node.numerator)
            parts = (node.numerator, node.denominator)
            yield Edit(((node, new),), (node.span,), template, parts)
    for first, second in combinations(present, 2) if len(present) <= 30 else ():
        if first.symbol != second.symbol:
            swapped = ((first, second), (second, first))
            yield Edit(swapped, (first.span, second.span), template, (first, second))


def _numbers(tree: Node) -> Iterator[Edit]:
    """Named with what they stand in, since a bare 2 is hard to find."""
    for parent in walk(tree):
        for node in children(parent):
            if isinstance(node, Number) and node.text.isdigit():
                for new in (Number(str(k)) for k in (1, 2, 3, 4, 6, 8) if str(k) != node.text):
                    changed = replace_node(parent, node, new)
                    if isinstance(parent, Power) and node is parent.exponent and new.text == "1":
                        changed = parent.base
                    elif isinstance(parent, Product) and new.text == "1":
                        rest = tuple(factor for factor in parent.factors if factor is not node)
                        changed = Product(rest, parent.operators[1:]) if rest[1:] else rest[0]
                    edited = ((parent, changed),)
                    yield Edit(edited, (node.span,), "{} should be {}", (parent, changed))


def _removals(tree: Node) -> Iterator[Edit]:
    for node in walk(tree):
        if isinstance(node, Sum) and len(node.terms) > 1:
            for k, term in enumerate(node.terms):
                new: Node = Sum(
                    node.terms[:k] + node.terms[k + 1 :], node.signs[:k] + node.signs[k + 1 :]
                )
                yield Edit(
                    ((node, new),),
                    (term.span,),
                    "the term {} should not be there",
                    (term,),
                )
        elif isinstance(node, Product | Fraction):
            for part in children(node):
                if not isinstance(part, Product) and part != Number("1"):
                    without = ((part, Number("1")),)
                    yield Edit(without, (part.span,), "the factor {} should not be there", (part,))
        elif isinstance(node, Power) and not isinstance(node.base, Constant):
            yield Edit(
                ((node, node.base),),
                (node.span,),
                "{} should be {}",
                (node, node.base),
            )


def terms_in(tree: Node) -> list[Node]:
    """The parts that a term could be added to, or a factor put before."""
    found = list(sides_of(tree))
    for node in walk(tree):
        if isinstance(node, Sum | Fraction | Call):
            found += children(node)
        elif isinstance(node, Power) and not isinstance(node.exponent, Number):
            found.append(node.exponent)
    return found[::-1]


def _factors(tree: Node, names: list[Name]) -> Iterator[Edit]:
    for node in walk(tree):
        if isinstance(node, Name | Bracket):
            new: Node = Power(node, Number("2"))
            yield Edit(((node, new),), (node.span,), "{} should be {}", (node, new))
    for part in terms_in(tree):
        for factor in (Number("2"), Number("4"), *names):
            yield with_factor(part, factor)
            yield with_divisor(part, factor)


def with_divisor(part: Node, divisor: Node) -> Edit:
    new = Fraction(part, divisor)
    return Edit(((part, new),), (part.span,), "{} should be divided by {}", (part, divisor))


def with_factor(part: Node, factor: Node) -> Edit:
    new = Product((_grouped(factor), _grouped(part)), ("·",))
    return Edit(((part, new),), (part.span,), "{} lacks the factor {}", (part, factor))


def with_term(part: Node, sign: str, term: Node) -> Edit:
    inner = unbracketed(part)
    terms, signs = (inner.terms, inner.signs) if isinstance(inner, Sum) else ((inner,), ("",))
    new = Sum((*terms, term), (*signs, sign))
    shown = term if sign == "+" else Sum((term,), ("-",))
    return Edit(((part, Bracket(new)),), (part.span,), "{} lacks the term {}", (inner, shown))


def _terms(tree: Node, names: list[Name]) -> Iterator[Edit]:
    sums = sums_in(tree)
    # A bracket that lost one of two terms loses its brackets too: (g + a k) u becomes a k u.
    products = [
        (n, _all_but_last(n)) for n in walk(tree) if isinstance(n, Product) and len(n.factors) > 1
    ]
    for term in (Number("1"), *names):
        for sign in "+-":
            yield from (with_term(part, sign, term) for part in sums)
            for node, head in products:
                inner = with_term(head, sign, term)
                regrouped = Product((inner.changes[0][1], node.factors[-1]), ("",))
                yield inner._replace(changes=((node, regrouped),))


def _all_but_last(product: Product) -> Node:
    head = product.factors[:-1]
    span = head[0].span[0], head[-1].span[1]
    return Product(head, product.operators[:-1], span=span) if len(head) > 1 else head[0]


def sums_in(tree: Node) -> list[Node]:
    inside = {id(term) for node in walk(tree) if isinstance(node, Sum) for term in node.terms}
    sums = [node for node in walk(tree) if isinstance(node, Sum)]
    lone = [
        part
        for part in terms_in(tree)
        if id(part) not in inside and not isinstance(unbracketed(part), Sum)
    ]
    return sums + lone

"""Conditions: relations joined by And and Or, and their cases.

A relation is false wherever one of its sides is undefined. Negation only turns relations round, so
at such a point a condition and its negation are both false: it is no counterexample to either.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from verify.algebra.signs import Sign, opposite
from verify.notation.evaluation import connected

Values = Mapping[sp.Symbol, sp.Expr]

_RELATIONS = {
    Sign.POSITIVE: sp.Gt,
    Sign.NONNEGATIVE: sp.Ge,
    Sign.NEGATIVE: sp.Lt,
    Sign.NONPOSITIVE: sp.Le,
    Sign.ZERO: sp.Eq,
    Sign.NONZERO: sp.Ne,
}
_SIGNS = {relation: sign for sign, relation in _RELATIONS.items()}


class Atom(NamedTuple):
    """The statement that `expr` has one of these signs."""

    expr: sp.Expr
    sign: Sign


def compare(left: sp.Expr | int, sign: Sign, right: sp.Expr | int = 0) -> sp.Basic:
    """The relation that `left - right` has this sign, which SymPy is kept from deciding."""
    if sign not in _RELATIONS:
        return sp.true if sign else sp.false
    return _RELATIONS[sign](left, right, evaluate=False)


@lru_cache(maxsize=4096)
def atom_of(relation: sp.Basic) -> Atom:
    return Atom(relation.lhs - relation.rhs, _SIGNS[type(relation)])


def all_of(conditions: Iterable[sp.Basic]) -> sp.Basic:
    return _joined(sp.And, conditions, neutral=sp.true, absorbing=sp.false)


def any_of(conditions: Iterable[sp.Basic]) -> sp.Basic:
    return _joined(sp.Or, conditions, neutral=sp.false, absorbing=sp.true)


def _joined(
    junction: type, conditions: Iterable[sp.Basic], neutral: sp.Basic, absorbing: sp.Basic
) -> sp.Basic:
    parts = [condition for condition in conditions if condition is not neutral]
    if any(part is absorbing for part in parts):
        return absorbing
    return connected(junction, parts) if parts else neutral


def parts_of(condition: sp.Basic) -> tuple[sp.Basic, ...]:
    """The parts of an And or an Or, in the order in which they were given."""
    return tuple(condition.args)


def conjuncts(conditions: Iterable[sp.Basic]) -> tuple[sp.Basic, ...]:
    """The same conditions, with every And taken apart."""
    whole = all_of(conditions)
    return parts_of(whole) if isinstance(whole, sp.And) else () if whole is sp.true else (whole,)


def negation(condition: sp.Basic) -> sp.Basic:
    if isinstance(condition, sp.And):
        return any_of(map(negation, parts_of(condition)))
    if isinstance(condition, sp.Or):
        return all_of(map(negation, parts_of(condition)))
    if condition in (sp.true, sp.false):
        return ~condition
    return compare(condition.lhs, ~_SIGNS[type(condition)], condition.rhs)


def cases(condition: sp.Basic) -> Iterator[tuple[Atom, ...]]:
    """The conjunctions whose union is the condition."""
    if isinstance(condition, sp.Or):
        for part in parts_of(condition):
            yield from cases(part)
    elif isinstance(condition, sp.And):
        yield from _conjunctions(parts_of(condition), {})
    elif condition is sp.true:
        yield ()
    elif condition is not sp.false:
        yield (atom_of(condition),)


def _conjunctions(
    parts: tuple[sp.Basic, ...], known: dict[sp.Expr, Sign]
) -> Iterator[tuple[Atom, ...]]:
    if not parts:
        yield tuple(Atom(*item) for item in known.items())
        return
    for case in cases(parts[0]):
        merged = dict(known)
        for expr, sign in case:
            if expr not in merged and -expr in merged:
                expr, sign = -expr, opposite(sign)
            merged[expr] = merged.get(expr, Sign.ANY) & sign
        if all(merged.values()):
            yield from _conjunctions(parts[1:], merged)


def substitute(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """Replace all at once. Shared subexpressions are rebuilt once, and relations stay undecided."""
    done: dict[sp.Basic, sp.Basic] = dict(values)

    names = frozenset(values) if all(key.is_Symbol for key in values) else None

    def is_untouched(node: sp.Basic) -> bool:
        if node.is_Atom or isinstance(node, sp.CRootOf):
            return True
        return names is not None and names.isdisjoint(_symbols(node))

    def rebuilt(node: sp.Basic) -> sp.Basic:
        if node not in done:
            done[node] = node if is_untouched(node) else rebuild(node)
        return done[node]

    def rebuild(node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.And | sp.Or):
            join = all_of if isinstance(node, sp.And) else any_of
            return join(map(rebuilt, parts_of(node)))
        args = [rebuilt(arg) for arg in node.args]
        if all(new is old for new, old in zip(args, node.args, strict=True)):
            return node
        if any(arg.has(sp.nan, sp.zoo) for arg in args if arg.is_Atom):
            return sp.false if node.is_Relational else sp.nan
        if isinstance(node, sp.Min | sp.Max) and any(x.is_extended_real is False for x in args):
            return sp.nan
        return node.func(*args, evaluate=False) if node.is_Relational else node.func(*args)

    return rebuilt(expr) if values else expr


def subexpressions(exprs: Iterable[sp.Basic]) -> Iterator[sp.Basic]:
    """Each distinct subexpression once, however often it is shared."""
    seen: set[sp.Basic] = set()
    stack = list(exprs)[::-1]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            if not isinstance(node, sp.CRootOf):
                stack.extend(node.args[::-1])


def symbols_in(*exprs: sp.Basic) -> list[sp.Symbol]:
    return sorted(frozenset().union(*map(_symbols, exprs)), key=lambda symbol: symbol.name)


@lru_cache(maxsize=16384)
def _symbols(node: sp.Basic) -> frozenset[sp.Symbol]:
    if node.is_Symbol:
        return frozenset([node])
    return (
        frozenset()
        if isinstance(node, sp.CRootOf)
        else frozenset().union(*map(_symbols, node.args))
    )


def defined(*exprs: sp.Expr) -> list[sp.Basic]:
    """The conditions under which expressions have real values."""
    conditions = []
    for node in subexpressions(exprs):
        if isinstance(node, sp.log):
            conditions.append(compare(node.args[0], Sign.POSITIVE))
        elif isinstance(node, sp.asin | sp.acos):
            conditions.append(compare(node.args[0] ** 2, Sign.NONPOSITIVE, 1))
        elif node.is_Pow and not node.exp.is_number and node.base == 0:
            conditions.append(compare(node.exp, Sign.NONNEGATIVE))
        elif node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            sign = Sign.NONZERO if node.exp.is_Integer else Sign.NONNEGATIVE
            conditions.append(
                compare(node.base, sign if node.exp.is_positive else sign & Sign.NONZERO)
            )
    return conditions


@dataclass(frozen=True)
class Domain:
    """A set of real values: a sign for each symbol (any, if it has none), and conditions."""

    signs: Mapping[sp.Symbol, Sign] = field(default_factory=dict)
    conditions: tuple[sp.Basic, ...] = ()

    def where(self, *conditions: sp.Basic) -> "Domain":
        return Domain(self.signs, (*self.conditions, *conditions))

    def with_signs(self, symbols: Iterable[sp.Symbol], sign: Sign) -> "Domain":
        return Domain({**self.signs, **dict.fromkeys(symbols, sign)}, self.conditions)

    def at(self, values: Values) -> "Domain":
        """The part with these symbols fixed or expressed by others, whose signs must be kept."""
        kept = [compare(value, self.signs.get(name, Sign.ANY)) for name, value in values.items()]
        return Domain(
            {name: sign for name, sign in self.signs.items() if name not in values},
            (*(substitute(condition, values) for condition in self.conditions), *kept),
        )

    def __hash__(self) -> int:
        return hash((frozenset(self.signs.items()), self.conditions))


def completed(values: Values, symbols: Iterable[sp.Symbol], domain: Domain) -> dict:
    """Values for exactly these symbols: the plainest admissible one where none is given."""
    return {s: values.get(s, sp.Integer(domain.signs.get(s, Sign.ANY).unit)) for s in symbols}

"""What a formula needs in order to be continuous, analytic or meromorphic on a set.

The prover shows a sign only wherever a formula is defined, and a solution may run into a place
where it is not. So every proof about whole solutions takes its needs from here, and shows them on
all the states or times that it speaks of. Each need is a sign that some quantity must have.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import combinations

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Effort, Sign, compare
from verify.algebra.logic import Atom, subexpressions
from verify.dynamics.system import System
from verify.notation.real_root import RealRoot

_ANALYTIC_ON_THE_LINE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.sech, sp.atan)
_DENOMINATORS = {sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin, sp.coth: sp.sinh}
_NEVER_MET = Atom(sp.S.Zero, Sign.NONZERO)


def for_continuity(exprs: Iterable[sp.Expr], moving: Collection[sp.Symbol]) -> list[Atom]:
    """No pole, and nothing outside the domain of a root or logarithm. Corners are allowed."""
    nodes = _nodes(exprs, moving)
    return _distinct(need for node in nodes for need in (*_poles(node), *_domain(node)))


def for_analyticity(exprs: Iterable[sp.Expr], moving: Collection[sp.Symbol]) -> list[Atom]:
    """No pole, no branch point and no corner."""
    nodes = _nodes(exprs, moving)
    return _distinct(need for node in nodes for need in (*_poles(node), *_branches(node)))


def for_continuation(exprs: Iterable[sp.Expr], moving: Collection[sp.Symbol]) -> list[Atom]:
    """For being meromorphic, so that by the identity theorem what holds near t = 0 holds later.

    A pole does no harm, unless a function is applied to it: arctan(1/u) jumps where u = 0.
    """
    needs = []
    for node in _nodes(exprs, moving):
        if not (node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)):
            needs += [*_branches(node), *for_analyticity(node.args, moving)]
    return _distinct(needs)


def are_met(needs: Iterable[Atom], domain: Domain, effort: Effort = Effort.SEARCH) -> bool:
    """Whether all are proved. Inner parts have their needs too, so none holds by default."""
    return all(algebra.proves(compare(*need), domain, effort) for need in needs)


def driving(system: System, *exprs: sp.Basic) -> dict[sp.Symbol, sp.Expr]:
    """The rates on whose regularity these formulas depend: their smallest closed subsystem."""
    rates = dict(zip(system.variables, system.rates, strict=True))
    reached = [x for x in algebra.symbols_in(*exprs) if x in rates]
    for x in reached:
        reached += [y for y in rates if y not in reached and rates[x].has(y)]
    return {x: rates[x] for x in reached}


def _nodes(exprs: Iterable[sp.Expr], moving: Collection[sp.Symbol]) -> list[sp.Expr]:
    nodes = subexpressions(exprs)
    return [node for node in nodes if node in (sp.nan, sp.zoo) or node.has(*moving)]


def _distinct(needs: Iterable[Atom]) -> list[Atom]:
    return list(dict.fromkeys(needs))


def _poles(node: sp.Expr) -> Iterator[Atom]:
    if node in (sp.nan, sp.zoo):
        yield _NEVER_MET
    elif node.is_Pow and node.exp.is_Integer and node.exp < 0:
        yield Atom(node.base, Sign.NONZERO)
    elif type(node) in _DENOMINATORS:
        yield Atom(_DENOMINATORS[type(node)](node.args[0]), Sign.NONZERO)


def _branches(node: sp.Expr) -> Iterator[Atom]:
    if isinstance(node, sp.log) or (node.is_Pow and not node.exp.is_Integer):
        yield Atom(node.args[0], Sign.POSITIVE)
    elif isinstance(node, sp.asin | sp.acos):
        yield Atom(1 - node.args[0] ** 2, Sign.POSITIVE)
    elif isinstance(node, sp.Abs | RealRoot):
        yield Atom(node.args[0], Sign.NONZERO)
    elif isinstance(node, sp.Min | sp.Max):
        yield from (Atom(a - b, Sign.NONZERO) for a, b in combinations(node.args, 2))
    elif node.is_Function and not isinstance(node, (*_ANALYTIC_ON_THE_LINE, *_DENOMINATORS)):
        yield _NEVER_MET


def _domain(node: sp.Expr) -> Iterator[Atom]:
    if isinstance(node, sp.asin | sp.acos) or (node.is_Pow and node.exp.is_positive):
        yield from (Atom(expr, Sign.NONNEGATIVE) for expr, _ in _branches(node))
    elif not isinstance(node, sp.Abs | RealRoot | sp.Min | sp.Max):
        yield from _branches(node)

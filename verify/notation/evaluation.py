"""The SymPy expression that a tree stands for."""

from collections.abc import Iterable
from fractions import Fraction as Ratio
from itertools import pairwise

import sympy as sp

from verify.notation import limits
from verify.notation.errors import FormulaError, Span
from verify.notation.real_root import real_power
from verify.notation.tree import (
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
    walk,
)
from verify.notation.vocabulary import FUNCTIONS, RELATIONS

_CONSTANTS = {"e": sp.E, "pi": sp.pi, "i": sp.I}


def evaluate(node: Node) -> sp.Basic:
    match node:
        case Number(text):
            return sp.Rational(*Ratio(text).as_integer_ratio())
        case Name(symbol):
            return symbol
        case Constant(name):
            return _CONSTANTS[name]
        case Bracket(inner, opening):
            return sp.Abs(evaluate(inner)) if opening == "|" else evaluate(inner)
        case Chain(sides, relations):
            pairs = zip(relations, pairwise(map(evaluate, sides)), strict=True)
            links = [RELATIONS[relation](*pair, evaluate=False) for relation, pair in pairs]
            return _canonical(sp.And, links)
        case Logic(word, parts):
            return _canonical(sp.Or if word == "or" else sp.And, [evaluate(part) for part in parts])
    try:
        value = _compute(node)
    except ArithmeticError:  # from estimating the size of a number
        value = sp.nan
    if value.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise FormulaError("this has no finite value", node.span, "look for a misplaced zero")
    limits.check_digits(value, node.span)
    return value


def connected(connective: type[sp.And | sp.Or], parts: Iterable[sp.Basic]) -> sp.Basic:
    """An And or an Or of at least one part, in the order given.

    The constructor of `Basic` only stores the parts. That of `Or` decides `a < b or a >= b` even
    with evaluate=False, and sorts the parts, which is slow. Take the result apart by its `args`.
    """
    members = dict.fromkeys(m for p in parts for m in (p.args if p.func is connective else (p,)))
    if len(members) == 1:
        return next(iter(members))
    return sp.Basic.__new__(connective, *members)


def _canonical(connective: type[sp.And | sp.Or], parts: list[sp.Basic]) -> sp.Basic:
    """In SymPy's own order, so that equal conditions compare equal."""
    joined = connected(connective, parts)
    return connected(connective, sp.ordered(joined.args)) if joined.func is connective else joined


def _compute(node: Node) -> sp.Expr:
    match node:
        case Sum(terms, signs):
            if "±" in signs or "∓" in signs:
                cure = "only eigenvalues may use it; state each case by itself"
                raise FormulaError("± stands for two formulas", node.span, cure)
            signed = zip(signs, _operands(terms, node.span), strict=True)
            return sp.Add(*(-term if sign == "-" else term for sign, term in signed))
        case Product(factors):
            return sp.Mul(*_operands(factors, node.span))
        case Fraction(numerator, denominator):
            return evaluate(numerator) / _divisor(denominator)
        case Power(base, exponent):
            # A fitted exponent such as 0.6 is not meant as the fraction 3/5.
            is_fitted = any(isinstance(n, Number) and "." in n.text for n in walk(exponent))
            return _power(evaluate(base), evaluate(exponent), node.span, odd_roots=not is_fitted)
        case Root(radicand, index):
            value, degree = evaluate(radicand), _divisor(index) if index else sp.Integer(2)
            return _power(value, 1 / degree, node.span)
        case Call(function, arguments):
            return _call(function, [evaluate(argument) for argument in arguments], node.span)
    raise TypeError(f"{type(node).__name__} has no value")


def _operands(nodes: tuple[Node, ...], span: Span) -> list[sp.Expr]:
    values = [evaluate(node) for node in nodes]
    limits.check_operands(values, span)
    return values


def _divisor(node: Node) -> sp.Expr:
    value = evaluate(node)
    if value == 0:
        raise FormulaError("division by zero", node.span, "check the denominator")
    return value


def _power(base: sp.Expr, exponent: sp.Expr, span: Span, *, odd_roots: bool = True) -> sp.Expr:
    limits.check_power(base, exponent, span)
    return real_power(base, exponent) if odd_roots else base**exponent


def _call(function: str, arguments: list[sp.Expr], span: Span) -> sp.Expr:
    if function in ("exp", "sinh", "cosh"):
        limits.check_power(sp.E, arguments[0], span)
    if function not in ("min", "max"):
        value = FUNCTIONS[function](*arguments)
        if function != "exp" and value.is_number and value.evalf(5).has(sp.I):
            raise FormulaError("this has no real value", span, f"check the argument of {function}")
        return value
    try:
        # Left to itself, SymPy compares every pair of symbolic arguments, slowly.
        return FUNCTIONS[function](*arguments, evaluate=all(a.is_number for a in arguments))
    except (TypeError, ValueError):
        raise FormulaError(f"{function} needs real arguments", span, "check them") from None

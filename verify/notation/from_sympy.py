"""A SymPy object as a tree, in the form a mathematician would write."""

import re
from decimal import Decimal

import sympy as sp

from verify.notation.as_text import as_text
from verify.notation.real_root import RealRoot
from verify.notation.spelling import Spelling, spelling_of
from verify.notation.tree import (
    Bracket,
    Call,
    Chain,
    Constant,
    Fraction,
    Grid,
    Listing,
    Logic,
    Node,
    Number,
    Power,
    Product,
    Root,
    Sum,
    map_children,
    name_node,
)

_SIGNIFICANT = 6
_LONGEST_INTEGER = 3_000  # bits; Python refuses to print integers a few times as long
_CONSTANTS = {sp.E: "e", sp.pi: "pi", sp.I: "i", sp.oo: "∞", sp.zoo: "∞", sp.nan: "undefined"}
_CONSTANTS |= {sp.true: "true", sp.false: "false"}
_RELATIONS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}
_FUNCTIONS = {"log": "ln", "Min": "min", "Max": "max", "re": "Re", "im": "Im", "Abs": "abs"}
_FUNCTIONS |= {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}


def tree_of(value: sp.Basic) -> Node:
    tree = _tree(value)
    uses_e = any(name.name == "e" for name in value.atoms(sp.Symbol))
    return _with_exp(tree) if uses_e else tree


def _with_exp(node: Node) -> Node:
    """Where e is a name, the exponential is spelled out."""
    match node:
        case Power(Constant("e"), exponent):
            return Call("exp", (_with_exp(exponent),))
        case Constant("e"):
            return Call("exp", (Number("1"),))
    return map_children(node, _with_exp)


def _tree(value: sp.Basic) -> Node:
    if isinstance(value, sp.MatrixBase):
        return Grid(tuple(Listing(_trees(row)) for row in value.tolist()))
    if isinstance(value, sp.Tuple):
        return Bracket(Listing(_trees(value)))
    if isinstance(value, sp.CRootOf):
        return _tree(value.evalf(_SIGNIFICANT + 4))
    if isinstance(value, sp.UnevaluatedExpr):
        return _tree(value.args[0])
    if value.is_Symbol:
        return name_node(value)
    if value.is_Atom and value in _CONSTANTS:
        return Constant(_CONSTANTS[value])
    if value.is_Add:
        return _sum(value)
    if value.is_Number or value.is_Mul or _is_reciprocal(value):
        is_negative, size = _signed(value)
        return Sum((size,), ("-",)) if is_negative else size
    if value.is_Pow or isinstance(value, sp.exp):
        return _power(value.base, value.exp)
    if isinstance(value, RealRoot):
        return Root(*_trees(value.args))
    if value.is_Relational:
        return Chain(_trees(value.args), (_RELATIONS.get(value.rel_op, value.rel_op),))
    if isinstance(value, sp.And | sp.Or):
        parts = tuple(sorted(_trees(value.args), key=as_text))
        return Logic("and" if isinstance(value, sp.And) else "or", parts)
    if not value.args:
        return Constant(str(value))
    name = type(value).__name__
    return Call(_FUNCTIONS.get(name, name), _trees(value.args))


def _trees(values: "sp.Tuple | tuple[sp.Basic, ...]") -> tuple[Node, ...]:
    return tuple(map(_tree, values))


def _flattened(value: sp.Expr, kind: type) -> list[sp.Expr]:
    if value.func is not kind:
        return [value]
    return [part for argument in value.args for part in _flattened(argument, kind)]


def _sum(value: sp.Expr) -> Node:
    terms = [(term, *_signed(term)) for term in _flattened(value, sp.Add)]

    def place(entry: tuple[sp.Expr, bool, Node]) -> tuple[object, ...]:
        term, is_negative, size = entry
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(term)]
        degrees = [(base, int(n)) for base, n in powers if base.is_Symbol and n.is_Integer]
        in_lambda = sum(n for base, n in degrees if base.name == "lambda")
        is_imaginary = sp.I in sp.Mul.make_args(term)
        highest = max([1, *(n for _, n in degrees)])
        text = _natural(as_text(size).lstrip("0123456789. "))
        return is_imaginary, -in_lambda * is_polynomial, is_negative, term.is_Number, -highest, text

    # A characteristic polynomial goes by falling powers, whatever the signs.
    is_polynomial = any(p.base.is_Symbol and p.base.name == "lambda" for p in value.atoms(sp.Pow))
    # A sum of bare numbers was left unevaluated to show a calculation, so its order stays.
    if value.free_symbols or value.has(sp.I) or not _is_calculation(value):
        terms.sort(key=place)
    signs = ["-" if is_negative else "+" for _, is_negative, _ in terms]
    return Sum(tuple(size for *_, size in terms), (signs[0].strip("+"), *signs[1:]))


def _is_calculation(value: sp.Expr) -> bool:
    """Whether two terms are plain arithmetic, which SymPy would have combined."""
    plain = [
        t
        for t in value.args
        if not t.atoms(sp.Function, sp.NumberSymbol)
        and all(p.exp.is_Integer for p in t.atoms(sp.Pow))
    ]
    return len(plain) > 1


def _natural(text: str) -> str:
    """A key by which a_2 comes before a_12."""
    return re.sub("[0-9₀-₉]+", lambda digits: digits.group().rjust(6, "0"), text)


def _is_reciprocal(value: sp.Basic) -> bool:
    return bool(value.is_Pow and value.exp.is_Number and value.exp.is_negative)


def _signed(value: sp.Expr) -> tuple[bool, Node]:
    """Whether a term is written with a minus sign, and what follows the sign."""
    factors = _flattened(value, sp.Mul)
    is_negative = bool(factors[0].is_Number and factors[0].is_extended_negative)
    if is_negative:
        factors[0] = -factors[0]
        if factors[0] is sp.S.One and len(factors) > 1:
            del factors[0]
    if len(factors) > 1 and factors[0].is_Float and factors[0] == 1.0 and not factors[1].is_Number:
        del factors[0]
    has_one_number = sum(factor.is_Number for factor in factors) == 1
    over: list[tuple[sp.Expr, Node]] = []
    under: list[tuple[sp.Expr, Node]] = []
    for factor in factors:
        if _is_reciprocal(factor):
            size = _tree(factor.base) if factor.exp == -1 else _power(factor.base, -factor.exp)
            under.append((factor, size))
        elif factor.is_Rational and factor.q > 1 and factor.p > 0 and has_one_number:
            over += [(factor, _number(sp.Integer(factor.p)))] * (factor.p > 1)
            under.append((factor, _number(sp.Integer(factor.q))))
        elif factor.is_Number and has_one_number and not factor.is_extended_negative:
            over.append((factor, _number(factor)))
        else:
            over.append((factor, _tree(factor)))
    if not under:
        return is_negative, _product(over)
    # Exponentials stand beside a fraction, not on top of it.
    beside = [entry for entry in over if isinstance(entry[0], sp.exp)]
    rest = [entry for entry in over if not isinstance(entry[0], sp.exp)]
    if beside and rest:
        return is_negative, Product(
            (Fraction(_product(rest), _product(under)), _product(beside)), ("",)
        )
    return is_negative, Fraction(_product(over), _product(under))


def _product(factors: list[tuple[sp.Expr, Node]]) -> Node:
    nodes = tuple(node for _, node in sorted(factors, key=_factor_place)) or (Number("1"),)
    return Product(nodes, ("",) * (len(nodes) - 1)) if len(nodes) > 1 else nodes[0]


def _factor_place(entry: tuple[sp.Expr, Node]) -> tuple[int, str]:
    """Numbers as they come; then Greek, small and capital letters; brackets; functions."""
    factor, node = entry
    base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
    if base.is_Symbol:
        return _letter_place(spelling_of(base)), _natural(spelling_of(base).canonical)
    if base.is_Number or (base.is_Add and not base.free_symbols and _is_calculation(base)):
        return 0, ""
    if base is sp.I:
        return 8, ""
    if isinstance(base, sp.Function):
        return 10 + isinstance(base, sp.exp), as_text(node)
    if isinstance(node, Root) and base.free_symbols:
        return 9, as_text(node)
    return (7 if base.free_symbols else 1), _natural(as_text(node))


def _letter_place(spelling: Spelling) -> int:
    if spelling in (Spelling("t"), Spelling("λ")):
        return 8
    if spelling.superscript.endswith("*"):
        return 5
    return 2 if not spelling.stem.isascii() else 3 if spelling.stem.islower() else 4


def _power(base: sp.Expr, exponent: sp.Expr) -> Node:
    if exponent.is_Rational and exponent.p == 1 and exponent.q in (2, 3):
        if exponent.q == 2:
            return Root(_tree(base))
        if base.is_nonnegative:  # the sign ∛ means the real root, SymPy's power the principal one
            return Root(_tree(base), Number("3"))
    return Power(_tree(base), _tree(exponent))


def _number(size: sp.Expr) -> Node:
    if size is sp.oo or size is sp.nan:
        return Constant(_CONSTANTS[size])
    if size.is_Integer and size.p.bit_length() < _LONGEST_INTEGER:
        return Number(str(size.p))
    if size.is_zero:
        return Number("0")
    mantissa, power = f"{Decimal(str(sp.Float(size, 17))):.{_SIGNIFICANT - 1}e}".split("e")
    digits = Number(mantissa.rstrip("0").rstrip("."))
    if -4 <= int(power) < _SIGNIFICANT:
        return Number(f"{Decimal(digits.text).scaleb(int(power)):f}")
    return Number(f"{digits.text}e{int(power)}")

"""Values of expressions at a point: exact, in high precision, or for many points at once."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from math import inf
from typing import Any

import flint
import mpmath
import numpy as np
import sympy as sp
from mpmath.libmp import dps_to_prec

from verify.algebra.logic import Values, atom_of, parts_of, substitute, symbols_in
from verify.algebra.rational import is_rational_function
from verify.algebra.signs import Sign
from verify.notation.real_root import RealRoot

DIGITS = 60
"""Working precision. Floats in a witness carry this many digits, a few of them uncertain."""
_UNCERTAIN_BITS = 70
_PRECISIONS = (320, 2048, 16384)
"""In bits, tried in turn while a value cannot be told from zero: 1 - tanh 182.5 needs 530."""

_COMPARISONS: dict[Sign, Callable[..., Any]] = {
    Sign.POSITIVE: np.greater,
    Sign.NONNEGATIVE: np.greater_equal,
    Sign.NEGATIVE: np.less,
    Sign.NONPOSITIVE: np.less_equal,
    Sign.ZERO: np.equal,
    Sign.NONZERO: np.not_equal,
    Sign.ANY: lambda values, _: True,
}


class Evaluator:
    """Walks an expression once, in the arithmetic that a subclass provides."""

    def __init__(self, values: Mapping[sp.Basic, Any]) -> None:
        self._known = dict(values)

    def __call__(self, node: sp.Expr) -> Any:
        return self._value(node)

    def _value(self, node: sp.Expr) -> Any:
        value = self._known.get(node)
        if value is None:
            value = self._known[node] = self._compute(node)
        return value

    def _compute(self, node: sp.Expr) -> Any:
        if node.is_Atom or isinstance(node, sp.CRootOf):
            return self._constant(node)
        if node.is_Pow and node.exp.is_Integer:
            return self._value(node.base) ** int(node.exp)
        args = list(map(self._value, node.args))
        if node.is_Add or node.is_Mul:
            return reduce(operator.add if node.is_Add else operator.mul, args)
        if node.is_Pow:
            return args[0] ** args[1]
        return self._function(type(node).__name__)(*args)

    def _constant(self, node: sp.Expr) -> Any:
        raise NotImplementedError

    def _function(self, name: str) -> Callable[..., Any]:
        raise NotImplementedError


class _Exact(Evaluator):
    def _constant(self, node: sp.Expr) -> Any:
        return flint.fmpq(node.p, node.q)


class _Precise(Evaluator):
    def _constant(self, node: sp.Expr) -> Any:
        if node in (sp.nan, sp.zoo):
            raise ZeroDivisionError
        if isinstance(node, sp.CRootOf):
            numbers = [int(c) for c in reversed(node.poly.all_coeffs())]
            return _isolated(flint.fmpz_poly(numbers))[node.index]
        return (
            mpmath.mpc(0, 1) if node is sp.I else node._to_mpmath(mpmath.mp.prec, allow_ints=False)
        )

    def _function(self, name: str) -> Callable[..., Any]:
        special: dict[str, Callable[..., Any]] = {"Abs": abs, "Min": min, "Max": max}
        return {**special, "RealRoot": RealRoot._imp_}.get(name) or getattr(mpmath, name)


class _Enclosed(Evaluator):
    """Complex balls. A Float is one too, since its last digits are uncertain."""

    def _compute(self, node: sp.Expr) -> Any:
        if node.is_Pow and not node.exp.is_Integer:
            base, exponent = map(self._value, node.args)
            if base.contains(0) and exponent.real > 0:  # Arb gives up, though the power is small
                size = base.abs_upper() ** exponent.real
                return flint.acb(flint.arb(0, size.upper()))
        return super()._compute(node)

    def _constant(self, node: sp.Expr) -> Any:
        if node.is_Rational:
            return flint.acb(flint.fmpq(node.p, node.q))
        if node is sp.I:
            return flint.acb(0, 1)
        if node.is_Float:
            error = flint.arb(2) ** (_UNCERTAIN_BITS - max(node._prec, dps_to_prec(DIGITS)))
            return self._constant(sp.Rational(node)) * flint.arb(1, error)
        with mpmath.workprec(flint.ctx.prec + 20):
            nearly = sp.Rational(sp.Float(_Precise({})(node), precision=mpmath.mp.prec))
        return self._constant(nearly) * flint.arb(1, flint.arb(2) ** -flint.ctx.prec)

    def _function(self, name: str) -> Callable[..., Any]:
        def real(z: Any) -> Any:
            if not z.imag.contains(0):
                raise ZeroDivisionError
            return z.real

        def odd_root(u: Any, order: Any) -> Any:
            size = abs(real(u))
            if size.contains(0):
                return flint.acb(flint.arb(0, (size.upper() ** (1 / order.real)).upper()))
            return flint.acb(real(u).sgn() * size ** (1 / order.real))

        special: dict[str, Callable[..., Any]] = {
            "Abs": lambda z: flint.acb(abs(z)),
            "Min": lambda *args: flint.acb(reduce(flint.arb.min, map(real, args))),
            "Max": lambda *args: flint.acb(reduce(flint.arb.max, map(real, args))),
            "re": lambda z: flint.acb(z.real),
            "im": lambda z: flint.acb(z.imag),
            "sign": flint.acb.sgn,
            "atan2": lambda y, x: flint.acb(flint.arb.atan2(real(y), real(x))),
            "RealRoot": odd_root,
        }
        return special.get(name) or getattr(flint.acb, name)


def _isolated(polynomial: flint.fmpz_poly) -> list[Any]:
    """Real roots in rising order, by FLINT's root isolation, which is far quicker than SymPy's."""
    with flint.ctx.workprec(mpmath.mp.prec + 20):
        real = [z.real.mid() for z, _ in polynomial.complex_roots() if z.imag.is_zero()]
        return sorted(mpmath.mpf(tuple(map(int, root.man_exp()))) for root in real)


class Vectorised(Evaluator):
    """Floating point over arrays of values; NaN where an expression is not real."""

    def __call__(self, node: sp.Expr) -> Any:
        with np.errstate(all="ignore"):
            return super().__call__(node)

    def has_sign(self, expr: sp.Expr, sign: Sign) -> Any:
        values = self(expr)
        return _COMPARISONS[sign](values, 0) & np.isfinite(values)

    def holds(self, condition: sp.Basic) -> Any:
        if isinstance(condition, sp.And | sp.Or):
            combine = operator.and_ if isinstance(condition, sp.And) else operator.or_
            return reduce(combine, map(self.holds, parts_of(condition)))
        return bool(condition) if condition.is_Atom else self.has_sign(*atom_of(condition))

    def _constant(self, node: sp.Expr) -> Any:
        if node.is_Rational and max(abs(node.p), node.q) < 10**300:
            return np.float64(node.p / node.q)
        number = numeric(node, {})
        return np.float64("nan" if number is None or number.imag else number)

    def _function(self, name: str) -> Callable[..., Any]:
        special: dict[str, Callable[..., Any]] = {
            "Abs": np.abs,
            "Min": lambda *args: reduce(np.minimum, args),
            "Max": lambda *args: reduce(np.maximum, args),
            "cot": lambda x: 1 / np.tan(x),
            "sec": lambda x: 1 / np.cos(x),
            "csc": lambda x: 1 / np.sin(x),
            "coth": lambda x: 1 / np.tanh(x),
            "re": np.real,
            "im": np.imag,
            "sech": lambda x: 1 / np.cosh(x),
            "RealRoot": RealRoot._imp_,
        }
        return special.get(name) or getattr(np, name)


def numeric(expr: sp.Expr, values: Values, digits: int = DIGITS) -> Any:
    """The value as an mpmath number, real or complex, or None where it is undefined."""
    with mpmath.workdps(digits):
        try:
            constants = _Precise({})
            value = _Precise({name: constants(value) for name, value in values.items()})(expr)
        except (ZeroDivisionError, OverflowError, TypeError):  # TypeError: min of complex numbers
            return None
        return value if mpmath.isfinite(value) else None


def _settled(expr: sp.Expr, values: Values) -> Any:
    """The value; zero if no precision tells it from zero, and None if it is undefined."""
    if is_rational_function(expr, *values.values()):
        try:
            constants = _Exact({})
            return _Exact({name: constants(value) for name, value in values.items()})(expr)
        except ZeroDivisionError:
            return None
    parts = (expr, *(values[name] for name in symbols_in(expr) if name in values))
    # More bits do not sharpen a Float, unless a function such as tanh flattens its error.
    carried = [x._prec for part in parts for x in part.atoms(sp.Float)]
    enough = max(carried) if carried and not expr.has(sp.Function) else inf
    for bits in _PRECISIONS:
        with flint.ctx.workprec(bits):
            try:
                known = {name: _Enclosed({})(values[name]) for name in symbols_in(expr)}
                ball = _Enclosed(known)(expr)
            except ZeroDivisionError:
                return None
        if bits > enough or (ball.is_finite() and (ball.is_zero() or not ball.contains(0))):
            break
    if not ball.is_finite():
        return None
    with mpmath.workdps(3 * DIGITS):
        real, imaginary = (
            0 if x.contains(0) else mpmath.mpf(tuple(map(int, x.mid().man_exp())))
            for x in (ball.real, ball.imag)
        )
        return mpmath.mpc(real, imaginary) if imaginary else real


def sign_at(expr: sp.Expr, values: Values) -> Sign:
    """The sign at a point; NONE where the expression is undefined or not real.

    Exact for rational numbers. Otherwise ZERO means zero to the working precision.
    """
    value = _settled(expr, values)
    return Sign.NONE if value is None or isinstance(value, mpmath.mpc) else Sign.of(value)


def is_nonzero_at(expr: sp.Expr, values: Values) -> bool:
    """Whether the value, which may be complex, is defined and clearly not zero."""
    value = _settled(expr, values)
    return value is not None and value != 0


def holds_at(condition: sp.Basic, values: Values) -> bool:
    if isinstance(condition, sp.And | sp.Or):
        combine = all if isinstance(condition, sp.And) else any
        return combine(holds_at(part, values) for part in parts_of(condition))
    if condition in (sp.true, sp.false):
        return bool(condition)
    expr, sign = atom_of(condition)
    return bool(sign_at(expr, values) & sign)


def real_roots(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The distinct real roots of a polynomial given by its numbers, highest power first."""
    if not any(c.has(sp.Float, sp.Function, sp.pi, sp.E) for c in coefficients) and not all(
        c.is_Rational for c in coefficients
    ):
        # Rounding would split a multiple root, or lose it.
        coefficients = sp.Poly(coefficients, sp.Dummy(), extension=True).sqf_part().all_coeffs()
    exact = [c if c.is_Rational else sp.Rational(as_float(numeric(c, {}))) for c in coefficients]
    polynomial = flint.fmpq_poly([flint.fmpq(c.p, c.q) for c in reversed(exact)]).numer()
    with mpmath.workdps(DIGITS + 20):
        return [as_float(root) for root in _isolated(polynomial)]


def as_float(number: Any) -> sp.Expr:
    """An mpmath number as a SymPy one, in the working precision."""
    return sp.Float(number.real, DIGITS) + (
        sp.I * sp.Float(number.imag, DIGITS) if number.imag else 0
    )


def value_at(expr: sp.Expr, values: Values) -> sp.Expr:
    """The value as a SymPy number: exact, unless it rests on floats or on roots of polynomials."""
    used = {name: values[name] for name in expr.free_symbols if name in values}
    if not any(part.has(sp.Float, sp.CRootOf) for part in (expr, *used.values())):
        return substitute(expr, used)
    number = _settled(expr, used)
    return sp.nan if number is None else as_float(number) if number else sp.Integer(0)

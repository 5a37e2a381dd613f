"""Values and first derivatives of formulas, in exact or in ball arithmetic.

A value is a fraction for as long as that is possible. After that it is a ball, a midpoint with a
radius, and Arb guarantees that the true value lies inside. So a sign is known only if the ball
keeps clear of zero: overlap is "unknown", never "equal".
"""

import operator
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq, fmpz_poly

Ball = Any  # fmpq, arb or acb

ANY_SIGN = frozenset({-1, 0, 1})
RELATIONS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
ZERO, ONE = fmpq(0), fmpq(1)
LONGEST_FRACTION = 200_000  # in bits; a longer power is computed as a ball

# Each analytic function, with its derivative in terms of its argument u and its value f.
ANALYTIC: dict[str, Callable[[Ball, Ball], Ball]] = {
    "exp": lambda u, f: f,
    "log": lambda u, f: 1 / u,
    "sin": lambda u, f: u.cos(),
    "cos": lambda u, f: -u.sin(),
    "tan": lambda u, f: 1 + f * f,
    "cot": lambda u, f: -1 - f * f,
    "sec": lambda u, f: f * u.tan(),
    "csc": lambda u, f: -f * u.cot(),
    "sinh": lambda u, f: u.cosh(),
    "cosh": lambda u, f: u.sinh(),
    "tanh": lambda u, f: 1 - f * f,
    "coth": lambda u, f: 1 - f * f,
    "sech": lambda u, f: -f * u.tanh(),
    "asin": lambda u, f: 1 / f.cos(),
    "acos": lambda u, f: -1 / f.sin(),
    "atan": lambda u, f: 1 / (1 + u * u),
    "asinh": lambda u, f: 1 / f.cosh(),
    "acosh": lambda u, f: 1 / f.sinh(),
    "atanh": lambda u, f: 1 / (1 - u * u),
}


class UndefinedError(ArithmeticError):
    """The quantity certainly has no value here."""


class UnclearError(ArithmeticError):
    """The balls are too wide to tell."""


def as_ball(x: Ball) -> Ball:
    return arb(x) if isinstance(x, fmpq) else x


def is_nought(x: Ball) -> bool:
    return bool(x == 0)  # of a ball, only if its radius is zero too


def signs_of(x: Ball) -> frozenset[int]:
    """The signs that a value may have. One that is certainly not real has none."""
    if isinstance(x, acb):
        return ANY_SIGN if x.imag.contains(0) else frozenset()
    if is_nought(x):
        return frozenset({0})
    return frozenset({1}) if x > 0 else frozenset({-1}) if x < 0 else ANY_SIGN


def may_vanish(x: Ball) -> bool:
    return is_nought(x) if isinstance(x, fmpq) else bool(x.contains(0))


def sign_of(x: Ball) -> int:
    signs = signs_of(x)
    if len(signs) != 1:
        raise UnclearError if signs else UndefinedError
    return next(iter(signs))


def compared(relation: str, difference: Ball) -> bool | None:
    """Whether `difference` stands in this relation to zero; None if the ball does not tell."""
    if relation in ("==", "!=") and not may_vanish(difference):
        return relation == "!="
    signs = signs_of(difference)
    if not signs:
        raise UndefinedError
    return None if len(signs) > 1 else signs <= RELATIONS[relation]


def tidied(x: Ball) -> Ball:
    if isinstance(x, fmpq):
        return x
    if not x.is_finite():
        raise UnclearError
    x = x.real if isinstance(x, acb) and x.imag.is_zero() else x
    return ZERO if is_nought(x) else x


def whole_power(base: Ball, exponent: int) -> Ball:
    if exponent < 0:
        if is_nought(base):
            raise UndefinedError
        return whole_power(tidied(1 / base), -exponent)
    if isinstance(base, fmpq) and base.height_bits() * exponent < LONGEST_FRACTION:
        return base**exponent
    if exponent < 2:
        return base if exponent else ONE
    half = whole_power(as_ball(base), exponent // 2)  # Arb's own power refuses a ball around zero
    return half * half * base if exponent % 2 else half * half


def power_of(base: Ball, exponent: Ball, *, real: bool) -> Ball:
    """The principal value. Unless `real`, a negative number has complex roots."""
    if isinstance(exponent, fmpq) and exponent.q == 1:
        return whole_power(base, int(exponent.p))
    if is_nought(base):
        if sign_of(exponent) < 0:
            raise UndefinedError
        return ZERO
    if isinstance(base, acb) or isinstance(exponent, acb) or sign_of(base) < 0:
        if real:
            raise UndefinedError
        if isinstance(exponent, fmpq) and exponent.q == 2:  # keeps a real part of zero exact
            return whole_power(acb(base).sqrt(), int(exponent.p))
        return acb(base) ** acb(exponent)
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and exponent.q < 100:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return whole_power(root, int(exponent.p))
    return as_ball(base) ** as_ball(exponent)


def real_roots_of(coefficients: Collection[int]) -> list[Ball]:
    """Those of a polynomial given with its highest power first, in rising order."""
    roots = fmpz_poly(list(coefficients)[::-1]).complex_roots()
    return sorted((z.real for z, _ in roots if z.imag.is_zero()), key=lambda x: x.mid())


@lru_cache(maxsize=20_000)
def symbols_of(formula: sp.Basic) -> frozenset[sp.Symbol]:
    if formula.is_Symbol or isinstance(formula, sp.CRootOf):
        return frozenset([formula] if formula.is_Symbol else [])
    return frozenset().union(*map(symbols_of, formula.args))


class Evaluation:
    """Formulas at one point. With `real`, a root or logarithm of a negative number is undefined."""

    def __init__(self, values: Mapping[Any, Ball], *, real: bool = False) -> None:
        self.given, self.real = values, real
        self.known = dict(values)
        self.slopes: dict[tuple[sp.Expr, sp.Symbol], Ball] = {}

    def moved(self, values: Mapping[Any, Ball]) -> "Evaluation":
        return Evaluation({**self.given, **values}, real=self.real)

    def value(self, formula: sp.Expr) -> Ball:
        if formula not in self.known:
            self.known[formula] = tidied(self.computed(formula))
        return self.known[formula]

    def computed(self, formula: sp.Expr) -> Ball:
        if formula.is_Rational or formula.is_Float:
            exact = sp.Rational(formula)
            return fmpq(exact.p, exact.q)
        if isinstance(formula, sp.CRootOf):
            return real_roots_of([int(c) for c in formula.poly.all_coeffs()])[formula.index]
        if formula.is_Symbol:
            raise KeyError(formula)
        if formula.is_Atom:
            constants = {sp.pi: arb.pi(), sp.E: arb.const_e(), sp.I: acb(0, 1)}
            if formula not in constants:
                raise UndefinedError
            return constants[formula]
        parts = [self.value(part) for part in formula.args]
        if formula.is_Add or formula.is_Mul:
            return reduce(operator.add if formula.is_Add else operator.mul, parts)
        if formula.is_Pow:
            return power_of(*parts, real=self.real)
        return self.function(type(formula).__name__, *parts)

    def function(self, name: str, u: Ball, *rest: Ball) -> Ball:
        if name in ("Min", "Max"):
            if any(isinstance(x, acb) for x in (u, *rest)):
                raise UndefinedError
            return reduce(lambda a, b: extreme_of(name, a, b), rest, u)
        if name in ("re", "im", "conjugate"):
            real, imaginary = (u.real, u.imag) if isinstance(u, acb) else (u, ZERO)
            return {"re": real, "im": imaginary}.get(name, real - acb(0, 1) * imaginary)
        if name == "Abs":
            return abs(u)
        if name in ("sign", "Heaviside"):  # they arise as derivatives, which a corner does not have
            if not sign_of(u):
                raise UndefinedError
            return fmpq(sign_of(u) if name == "sign" else max(sign_of(u), 0))
        if name == "RealRoot":
            return sign_of(u) * power_of(abs(u), 1 / rest[0], real=True)
        if name == "atan2":
            return arb.atan2(as_ball(u), as_ball(rest[0]))
        if name not in ANALYTIC:
            raise UnclearError
        if name in ("log", "cot", "csc", "coth") and is_nought(u):
            raise UndefinedError
        is_outside = not isinstance(u, acb) and (
            (name == "log" and u < 0) or (name in ("asin", "acos", "atanh") and abs(u) > 1)
        )
        if is_outside and self.real:
            raise UndefinedError
        return getattr(acb(u) if is_outside else as_ball(u), name)()

    def slope(self, formula: sp.Expr, x: sp.Symbol, moving: Collection[sp.Symbol] = ()) -> Ball:
        """The derivative by x, as a part of the total derivative by all that is `moving`.

        So x√y has one at the origin, where it is o(|x| + |y|), and √x √y has none.
        """
        if x not in symbols_of(formula):
            return ZERO
        if (formula, x) not in self.slopes:
            moving = moving or (x,)
            is_flat = is_nought(self.value(formula)) and self.order(formula, moving) > 1
            slope = ZERO if is_flat else self.by_chain_rule(formula, x, moving)
            self.slopes[formula, x] = tidied(slope)
        return self.slopes[formula, x]

    def by_chain_rule(self, formula: sp.Expr, x: sp.Symbol, moving: Collection[sp.Symbol]) -> Ball:
        if formula.is_Symbol:
            return ONE
        name, parts = type(formula).__name__, formula.args

        def slope(part: sp.Expr) -> Ball:
            return self.slope(part, x, moving)

        if formula.is_Add:
            return sum(map(slope, parts), ZERO)
        if formula.is_Mul:
            total = ZERO
            for k, part in enumerate(parts):
                others = parts[:k] + parts[k + 1 :]
                if x in symbols_of(part) and self.order_of_zero(others, moving) < 1:
                    total += reduce(operator.mul, map(self.value, others), slope(part))
            return total
        u, f = self.value(parts[0]), self.value(formula)
        if formula.is_Pow:
            exponent = self.value(parts[1])
            total = ZERO
            if x in symbols_of(parts[0]):
                total += exponent * power_of(u, exponent - 1, real=self.real) * slope(parts[0])
            if x in symbols_of(parts[1]) and not is_nought(u):
                total += f * self.function("log", u) * slope(parts[1])
            return total
        if name == "Abs":
            return self.function("sign", u) * slope(parts[0])
        if name in ("Min", "Max"):
            attained = [part for part in parts if may_vanish(self.value(part) - f)]
            if len(attained) > 1:
                raise UndefinedError if isinstance(f, fmpq) else UnclearError
            return slope(attained[0])
        if name == "RealRoot":
            return whole_power(f, 1 - int(parts[1])) * slope(parts[0]) / int(parts[1])
        if name not in ANALYTIC:
            raise UnclearError
        return ANALYTIC[name](as_ball(u), as_ball(f)) * slope(parts[0])

    def order(self, formula: sp.Expr, moving: Collection[sp.Symbol]) -> Fraction | float:
        """A k such that the formula changes by O(h^k) when what is moving moves by h."""
        if symbols_of(formula).isdisjoint(moving):
            return float("inf")
        if formula.is_Symbol:
            return 1
        if formula.is_Mul and (order := self.order_of_zero(formula.args, moving)):
            return order
        is_root = type(formula).__name__ == "RealRoot"
        if (formula.is_Pow or is_root) and is_nought(self.value(formula.args[0])):
            value = self.value(formula.args[1])
            value = value if isinstance(value, fmpq) else value.lower().fmpq()
            exponent = Fraction(int(value.p), int(value.q)) ** (-1 if is_root else 1)
            return self.order(formula.args[0], moving) * exponent if exponent else float("inf")
        return min(self.order(part, moving) for part in formula.args)

    def order_of_zero(
        self, factors: Collection[sp.Expr], moving: Collection[sp.Symbol]
    ) -> Fraction | float:
        """To which order a product vanishes; 0 if it does not."""
        return sum(self.order(f, moving) for f in factors if is_nought(self.value(f)))


def extreme_of(name: str, a: Ball, b: Ball) -> Ball:
    if a <= b or b <= a:  # of balls, only if it is so for all their points
        return a if (a <= b) == (name == "Min") else b
    return getattr(as_ball(a), name.lower())(as_ball(b))

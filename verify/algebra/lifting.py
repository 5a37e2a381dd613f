"""Turns exponentials, logarithms and roots into new generators of a field, with their relations.

Every rewriting is an identity wherever the expression is defined. So a lifted expression that
reduces to zero is zero, and lifted conditions without a solution had none. The converse is not
claimed: generators may depend on each other in ways that are not recorded here.
"""

from collections.abc import Callable
from itertools import combinations
from math import lcm

import flint
import sympy as sp

from verify.algebra.evaluation import numeric
from verify.algebra.logic import Atom, all_of, any_of, compare, symbols_in
from verify.algebra.rational import (
    Field,
    Ratio,
    cancel,
    coefficients,
    factors,
    is_arithmetic,
    is_zero,
    multiply,
)
from verify.algebra.signs import Sign
from verify.notation.real_root import RealRoot

_HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech)
_CIRCULAR = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)


class Lifting:
    """One set of generators, shared by all the expressions that it lifts.

    With `real`, roots and logarithms are taken to be real, and `facts` says what that entails.
    Without it, values may be complex and only `reduced` has a meaning.
    """

    def __init__(self, sign_of: Callable[[sp.Expr], Sign], *, real: bool) -> None:
        self.signs: dict[sp.Symbol, Sign] = {}
        self.facts: list[Atom] = []
        self.choices: list[sp.Basic] = []
        """Facts with an Or in them, from absolute values."""
        self.roots: list[tuple[sp.Symbol, int, sp.Expr]] = []
        """Each root, its order and its radicand."""
        self._outer_sign = sign_of
        self._real = real
        self._lifted: dict[sp.Expr, sp.Expr] = {}
        self._generators: dict[object, sp.Symbol] = {}
        self._basis: list[tuple[sp.Expr, sp.Expr]] = []  # (z, e^z), the z independent over Q
        self._exponentials: list[tuple[sp.Expr, sp.Expr]] = []  # every (z, e^z) that was met
        self._complex: set[sp.Symbol] = set()  # i, and the generators that are made with it
        self._angles: list[tuple[sp.Expr, sp.Symbol, sp.Symbol]] = []  # (z, sin z, cos z)

    def __call__(self, node: sp.Expr) -> sp.Expr:
        if node not in self._lifted:
            self._lifted[node] = self._lift(node)
        return self._lifted[node]

    def _lift(self, node: sp.Expr) -> sp.Expr:
        if node.is_Symbol or node.is_Rational or node in (sp.nan, sp.zoo):
            return node
        if is_arithmetic(node):
            args = tuple(map(self, node.args))
            return node if args == node.args else node.func(*args)
        if node is sp.I:
            unit = self._root(sp.Integer(-1), 2)
            self._complex |= unit.free_symbols
            return unit
        if isinstance(node, RealRoot):
            return self._odd_root(self(node.args[0]), int(node.args[1]))
        if node is sp.E or isinstance(node, sp.exp):
            return self._exp(self(node.exp) if node.args else sp.Integer(1))
        if node.is_Pow and node.exp.is_Rational:
            return self._power(self(node.base), node.exp)
        if node.is_Pow and is_zero(self.reduced(self(node.base))):
            return self._power_of_zero(node)
        if node.is_Pow:
            return self._exp(self(node.exp) * self._log(self(node.base)))
        if isinstance(node, sp.log):
            return self._log(self(node.args[0]))
        if isinstance(node, sp.Abs) and (self._real or not node.has(sp.I)):
            return self._abs(self(node.args[0]))
        if isinstance(node, sp.Min | sp.Max):
            first, rest = self(node.args[0]), self(node.func(*node.args[1:]))
            gap = self._abs(first - rest)
            return (first + rest + (gap if isinstance(node, sp.Max) else -gap)) / 2
        if isinstance(node, _HYPERBOLIC) or (isinstance(node, _CIRCULAR) and not self._real):
            return self(node.rewrite(sp.exp))
        if isinstance(node, _CIRCULAR):
            return self._circular(node)
        return self._opaque(node)

    def _generator(self, key: object, sign: Sign) -> tuple[sp.Symbol, bool]:
        """The generator for a key, and whether it is new."""
        if key in self._generators:
            return self._generators[key], False
        # No formula can spell this name.
        symbol = self._generators[key] = sp.Symbol(f"#{len(self._generators):03}", real=True)
        self.signs[symbol] = sign
        return symbol, True

    def _sign(self, expr: sp.Expr) -> Sign:
        if self._complex.intersection(symbols_in(expr)):  # even a square has no sign then
            return Sign.ANY
        return self.signs[expr] if expr in self.signs else self._outer_sign(expr)

    def _power_of_zero(self, node: sp.Expr) -> sp.Expr:
        """0^z is 0 where z > 0, is 1 where z = 0, and is undefined elsewhere."""
        exponent = self(node.exp)
        if self._sign(exponent) is Sign.POSITIVE:
            return sp.S.Zero
        symbol, new = self._generator(("0^", exponent), Sign.NONNEGATIVE)
        if new:
            options = ((Sign.POSITIVE, 0), (Sign.ZERO, 1))
            self.choices.append(
                any_of(
                    all_of([compare(exponent, sign), compare(symbol, Sign.ZERO, value)])
                    for sign, value in options
                )
            )
        return symbol

    def _odd_root(self, radicand: sp.Expr, order: int) -> sp.Expr:
        """Real roots multiply, whatever the signs."""
        if is_zero(radicand):
            return sp.S.Zero
        positive, unit, others = self._split(radicand)
        result = unit * self._power(sp.Mul(*(x**k for x, k in positive)), sp.Rational(1, order))
        for base, multiple in others:
            if self._sign(base) in Sign.NONNEGATIVE:
                result *= self._root(base, order) ** multiple
                continue
            symbol, new = self._generator(("odd root", order, base), Sign.ANY)
            if new:
                self.roots.append((symbol, order, base))
                self.facts.append(Atom(symbol**order - base, Sign.ZERO))
            result *= symbol**multiple
        return result

    def _opaque(self, node: sp.Expr) -> sp.Expr:
        symbol, new = self._generator(node, Sign.ANY)
        if new and node.is_number:
            self._enclose(symbol, node)
        return symbol

    def _enclose(self, symbol: sp.Symbol, constant: sp.Expr) -> None:
        value = numeric(constant, {})
        if value is not None and not value.imag and 1e-100 < abs(value) < 1e100:
            middle = sp.Rational(float(value))
            margin = abs(middle) / 10**12
            self.facts += [
                Atom(symbol - middle + margin, Sign.POSITIVE),
                Atom(symbol - middle - margin, Sign.NEGATIVE),
            ]
            self.signs[symbol] = Sign.of(value)

    def _circular(self, node: sp.Expr) -> sp.Expr:
        angle = cancel(self(node.args[0]))
        sin, new = self._generator(("sin", angle), Sign.ANY)
        cos, _ = self._generator(("cos", angle), Sign.ANY)
        if new:
            self.facts.append(Atom(sin**2 + cos**2 - 1, Sign.ZERO))
            self._angles.append((angle, sin, cos))
        return (sin, cos, sin / cos, cos / sin, 1 / cos, 1 / sin)[_CIRCULAR.index(type(node))]

    def _abs(self, expr: sp.Expr) -> sp.Expr:
        constant, found = factors(expr)
        return abs(constant) * sp.Mul(*(self._abs_factor(base) ** e for base, e in found))

    def _abs_factor(self, base: sp.Expr) -> sp.Expr:
        sign = self._sign(base)
        if sign in Sign.NONNEGATIVE or sign in Sign.NONPOSITIVE:
            return base if sign in Sign.NONNEGATIVE else -base
        symbol, new = self._generator(("abs", base), Sign.NONNEGATIVE)
        if new:
            self.roots.append((symbol, 2, base**2))
            self.choices.append(any_of(compare(symbol, Sign.ZERO, s * base) for s in (1, -1)))
        return symbol

    def _split(self, expr: sp.Expr) -> tuple[list[tuple[sp.Expr, int]], int, list[tuple]]:
        """The factors known to be positive, the sign left over, and the other factors."""
        constant, found = factors(expr)
        unit = int(sp.sign(constant))
        primes = sp.factorrat(abs(constant), limit=10**4) if constant else {}
        positive = [(sp.Integer(prime), exponent) for prime, exponent in primes.items()]
        others = []
        for base, exponent in found:
            sign = self._sign(base)
            if sign.is_strict:
                positive.append((sign.unit * base, exponent))
                unit *= sign.unit ** abs(exponent)
            else:
                others.append((base, exponent))
        return positive, unit, others

    def _power(self, base: sp.Expr, exponent: sp.Rational) -> sp.Expr:
        if exponent.is_Integer:
            return base**exponent
        positive, unit, others = self._split(base)
        result = sp.Integer(1)
        for part, multiple in positive:
            whole = exponent * multiple
            result *= self._root(part, whole.q, Sign.POSITIVE) ** whole.p
        rest = sp.Integer(unit)
        # Where a square vanishes, the rest of a real radicand is free to be negative.
        squares_leave = exponent.q == 2 and not (self._real and any(e % 2 for _, e in others))
        for part, multiple in others:
            if squares_leave:
                result *= self._abs_factor(part) ** (multiple // 2 * exponent.p)
            rest *= part ** (multiple % 2 if squares_leave else multiple)
        return result * self._root(rest, exponent.q) ** exponent.p

    def _root(self, radicand: sp.Expr, order: int, sign: Sign = Sign.NONNEGATIVE) -> sp.Expr:
        if order == 1 or radicand in (0, 1):
            return radicand
        earlier = [(s, q) for s, q, base in self.roots if base == radicand and self._is_root(s, q)]
        for symbol, known_order in earlier:
            if known_order % order == 0:
                return symbol ** (known_order // order)
        finest = lcm(order, *(q for _, q in earlier))
        symbol, _ = self._generator(("root", finest, radicand), sign)
        self._generators["order", symbol, finest] = symbol
        if self._complex.intersection(symbols_in(radicand)):
            self._complex.add(symbol)
        self.roots.append((symbol, finest, radicand))
        self.facts.append(Atom(symbol**finest - radicand, Sign.ZERO))
        for coarser, known_order in earlier:
            self.roots.append((coarser, 1, symbol ** (finest // known_order)))
            self.facts.append(Atom(coarser - symbol ** (finest // known_order), Sign.ZERO))
        return symbol ** (finest // order)

    def _is_root(self, symbol: sp.Symbol, order: int) -> bool:
        return ("order", symbol, order) in self._generators

    def _log(self, argument: sp.Expr) -> sp.Expr:
        positive, unit, others = self._split(argument)
        if unit == 0:
            raise ZeroDivisionError
        total = sp.Add(*(exponent * self._log_factor(base) for base, exponent in positive))
        if others or unit < 0:
            # One orientation, so that ln(a/b) and ln(b/a) share a generator.
            turn = 1 if not others or min(others, key=lambda pair: str(pair[0]))[1] > 0 else -1
            rest = unit * sp.Mul(*(base ** (turn * exponent) for base, exponent in others))
            self.facts.append(Atom(rest, Sign.POSITIVE))
            total += turn * self._log_factor(rest)
        self._exponentials.append((total, argument))
        return total

    def _log_factor(self, base: sp.Expr) -> sp.Expr:
        for exponent, value in self._basis:
            if value == base:
                return exponent
        for symbol, order, radicand in self.roots:
            if symbol == base and self._is_root(symbol, order):
                return self._log(radicand) / order
        symbol, _ = self._generator(("log", base), Sign.ANY)
        self._basis.append((symbol, base))
        if base.is_number:
            self._enclose(symbol, sp.log(base))
        return symbol

    def _exp(self, exponent: sp.Expr) -> sp.Expr:
        exponent = cancel(self.reduced(exponent))
        weights = _rational_combination(exponent, [z for z, _ in self._basis])
        if weights is None:
            value, _ = self._generator(("exp", exponent), Sign.POSITIVE)
            self._basis.append((exponent, value))
            if self._complex.intersection(symbols_in(exponent)):
                self._complex.add(value)
            if exponent.is_Rational:
                self._enclose(value, sp.exp(exponent))
        else:
            value = sp.Integer(1)
            for weight, (_, base) in zip(weights, list(self._basis), strict=True):
                value *= self._root(base, weight.q, Sign.POSITIVE) ** weight.p
        self._exponentials.append((exponent, value))
        return value

    def reduced(self, expr: sp.Expr) -> sp.Expr:
        """An equal expression in which no root is raised to its order or beyond."""
        if not any(root in symbols_in(expr) for root, _, _ in self.roots):
            return expr
        field, (top, bottom) = self._reduced(expr)
        return field.expr(top) / field.expr(bottom)

    def is_zero(self, expr: sp.Expr) -> bool:
        return bool(self._reduced(expr)[1].top.is_zero())

    def _reduced(self, expr: sp.Expr) -> tuple[Field, Ratio]:
        field = Field(
            [expr, *(part for root, _, radicand in self.roots for part in (root, radicand))]
        )
        ratio = field.ratio(expr)
        renamed = [root for root in self.roots if root[1] == 1]
        for root, order, radicand in renamed + [r for r in reversed(self.roots) if r[1] > 1]:
            ratio = _reduce_powers(
                ratio, field.generators.index(root), order, field.ratio(radicand)
            )
        return field, ratio

    def quadrants(self) -> list[sp.Basic]:
        """That cos z > 0 where |z| < π/2, and sin z > 0 where 0 < z < π. It may add a generator."""
        if not self._angles:
            return []
        pi = self(sp.pi)
        return [
            any_of(
                [
                    compare(value, Sign.POSITIVE),
                    compare(angle, Sign.NONPOSITIVE, low),
                    compare(angle, Sign.NONNEGATIVE, low + pi),
                ]
            )
            for angle, sin, cos in self._angles[:1]
            for value, low in ((cos, -pi / 2), (sin, sp.S.Zero))
        ]

    def tangents(self) -> list[Atom]:
        """The weak form of `convexity`, which needs no cases. Many would slow every step."""
        pairs = list(dict.fromkeys(self._exponentials))
        bounds = [(y - 1 - z, z - 1 + 1 / y) for z, y in pairs if len(pairs) <= 2]
        return [Atom(bound, Sign.NONNEGATIVE) for pair in bounds for bound in pair]

    def convexity(self) -> list[sp.Basic]:
        """For each y = e^z, and for the quotients of a few: 1 - 1/y < z < y - 1, unless y = 1."""
        pairs = list(dict.fromkeys(self._exponentials))
        if len(pairs) <= 3:
            pairs += [(z - w, y / x) for (z, y), (w, x) in combinations(pairs, 2)]
        return [
            any_of(
                [
                    all_of([compare(y, Sign.ZERO, 1), compare(z, Sign.ZERO)]),
                    all_of(
                        [compare(z, Sign.NEGATIVE, y - 1), compare(z, Sign.POSITIVE, 1 - 1 / y)]
                    ),
                ]
            )
            for z, y in pairs[:4]
        ]


def _reduce_powers(ratio: Ratio, index: int, order: int, radicand: Ratio) -> Ratio:
    rounds = max(int(part.degrees()[index]) for part in ratio) // order
    if rounds <= 0:
        return ratio
    root = ratio.top.context().gen(index)
    top, bottom = (
        sum(
            multiply(
                coefficient * root ** (degree % order),
                radicand.top ** (degree // order) * radicand.bottom ** (rounds - degree // order),
            )
            for degree, coefficient in enumerate(coefficients(part, index))
        )
        for part in ratio
    )
    if bottom == 0:
        raise ZeroDivisionError
    return Ratio(top, bottom)


def _rational_combination(target: sp.Expr, basis: list[sp.Expr]) -> list[sp.Rational] | None:
    """The rational weights with which the basis sums to the target, if there are any."""
    field = Field([target, *basis])
    ratios: list[Ratio] = [field.ratio(expr) for expr in (*basis, target)]
    common = field.one
    for ratio in ratios:
        common *= ratio.bottom / ratio.bottom.gcd(common)
    columns = [(top * (common / bottom)).to_dict() for top, bottom in ratios]
    monomials = sorted({monomial for column in columns for monomial in column})
    weights = [sp.Integer(0)] * len(basis)
    if not monomials:
        return weights
    matrix, rank = flint.fmpq_mat([[c.get(m, 0) for c in columns] for m in monomials]).rref()
    for row in matrix.tolist()[:rank]:
        pivot = next(index for index, entry in enumerate(row) if entry)
        if pivot == len(basis):
            return None
        weights[pivot] = sp.Rational(int(row[-1].p), int(row[-1].q))
    return weights

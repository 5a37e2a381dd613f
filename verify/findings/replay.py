"""Recheck refutations from their witnesses, using nothing of the program that found them.

A certificate gives values, perhaps a model with an equilibrium or a start, and facts that together
contradict a claim. Formulas are nested lists such as ["Add", 1, ["symbol", "x"]]; no text is run.
Rational arithmetic is exact. Any other number carries a generous bound on its error: two numbers
differ only if they are ten such bounds apart, and are equal only if they are within one.

Needs SymPy, and NumPy and SciPy where a fact is about a solution of the model.
"""

import itertools
import operator
import random
import warnings
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, cmp_to_key, reduce
from typing import Any, NamedTuple

import mpmath
import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from verify.recheck.runs import Solution

mp = mpmath.mp.clone()
mp.dps = 100
ROUNDING = mp.mpf("1e-85")

RELATIONS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
CONSTANTS = {"pi": mp.pi, "E": mp.e, "I": mp.j}
RATIONAL: dict[str, Callable] = {"Add": operator.add, "Mul": operator.mul, "Min": min, "Max": max}
ANALYTIC = ("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan", "atan2")
FUNCTIONS = {name: getattr(mp, name) for name in (*ANALYTIC, "sinh", "cosh", "tanh", "re", "im")}
FUNCTIONS |= {"Abs": abs, "conjugate": mp.conj, "sign": mp.sign}
OPERATORS = {*RATIONAL, *FUNCTIONS, "Pow", "Heaviside"}
# Each of these is the method of that name in Replay.
QUANTITIES = {"root_real", "root_imaginary", "roots_near", "characteristic", "jacobian_entry"}
QUANTITIES |= {"linear_state", "state", "highest", "lowest", "spectral_radius"}


class Number(NamedTuple):
    value: Any  # a Fraction if exact
    error: Any = 0

    @property
    def decimal(self) -> Any:
        return mp.convert(self.value)


ZERO, ONE = Number(Fraction(0)), Number(Fraction(1))


def rounded(value: Any, error: Any = 0) -> Number:
    if not (mp.isfinite(value) and mp.isfinite(error)):
        raise ArithmeticError("a value is undefined")
    error += ROUNDING * abs(value)
    return Number(mp.re(value) if abs(mp.im(value)) <= error else value, error)


def apply(function: Callable, *numbers: Number, rational: bool = True) -> Number:
    """The result's error is how far it moves when each argument moves by its own error."""
    if rational and all(isinstance(number.value, Fraction) for number in numbers):
        return Number(function(*(number.value for number in numbers)))
    values = [number.decimal for number in numbers]
    result, error = function(*values), 0
    for k, value in enumerate(values):
        reach = numbers[k].error + ROUNDING * abs(value)
        moves = (reach, -reach, mp.j * reach) if mp.im(value) else (reach, -reach)
        error += max(
            abs(function(*values[:k], value + m, *values[k + 1 :]) - result) for m in moves
        )
    return rounded(result, error)


def compare(left: Number, right: Number = ZERO) -> int | None:
    """The sign of left - right (1 for any clear complex difference), or None if unclear."""
    value, error = apply(operator.sub, left, right)
    if abs(value) <= error:
        return 0
    return (-1 if value.real < 0 else 1) if abs(value) > 10 * error else None


def calculate(name: str, numbers: Sequence[Number]) -> Number:
    first, last = numbers[0], numbers[-1]
    divides = name == "log" or (name == "Pow" and last.value.real < 0)
    if divides and not compare(first):
        raise ArithmeticError("a value is undefined")
    if name in ("sign", "Heaviside") and not compare(first):
        raise ArithmeticError("a derivative is taken at a corner")
    if name == "Heaviside":
        return ONE if first.value > 0 else ZERO
    if name in RATIONAL:
        return reduce(lambda a, b: apply(RATIONAL[name], a, b), numbers)
    if name == "Pow" and isinstance(last.value, Fraction) and last.value.denominator == 1:
        return apply(lambda x: x ** int(last.value), first, rational=abs(last.value) < 1000)
    if name == "Pow":
        return apply(mp.power, first, last, rational=False)
    return apply(FUNCTIONS[name], *numbers, rational=name == "Abs")


def two_copies(rows: Sequence[Sequence[Number]], noise: Any = 0) -> tuple[Any, Any]:
    """A matrix, and the same with every entry moved by about its error."""
    draw = random.Random(0).uniform
    moved = [
        [x.decimal + draw(1, 9) * (x.error + ROUNDING * abs(x.decimal) + noise) for x in row]
        for row in rows
    ]
    return mp.matrix([[x.decimal for x in row] for row in rows]), mp.matrix(moved)


def eigenvalues(rows: Sequence[Sequence[Number]]) -> list[Number]:
    """Block by block, so that the roots of a triangular matrix stay exact."""
    indices = list(range(len(rows)))
    links = [(i, j) for i in indices for j in indices if rows[i][j] != ZERO]
    roots = []
    for members in strongly_connected_components((indices, links)):
        block = [[rows[i][j] for j in members] for i in members]
        if len(block) == 1:
            roots.append(block[0][0])
            continue
        noise = ROUNDING * max(abs(x.decimal) for row in block for x in row)
        found, moved = (mp.eig(copy, right=False) for copy in two_copies(block, noise))
        roots += [rounded(z, noise + 10 * min(abs(z - w) for w in moved)) for z in found]
    return roots


def real_part(z: Number) -> Number:
    return Number(z.value.real, z.error)


def imaginary_part(z: Number) -> Number:
    return Number(z.value.imag, z.error) if z.value.imag else ZERO


def falling(z: Number, w: Number) -> int:
    by_real_part = compare(real_part(w), real_part(z))
    return by_real_part or compare(imaginary_part(w), imaginary_part(z)) or 0


class Replay:
    """One certificate. Formulas become SymPy trees only to be differentiated and solved."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.data = data
        serial = itertools.count()  # symbols are numbered, so that no name can become code
        self.symbol = cache(lambda name: sp.Symbol(f"s{next(serial)}", real=True))
        self.variables = [self.symbol(name) for name in data["variables"]]
        self.rates = [self.read(rate) for rate in data["rates"]]
        self.values = {self.symbol(name): self.read(x) for name, x in data["values"].items()}
        self.known: dict[sp.Expr, Number] = {}
        self.point = [self.number(self.read(x)) for x in data["point"]]
        self.start = [self.number(self.read(x)) for x in data["start"]]

    def read(self, tree: Any) -> sp.Expr:
        if isinstance(tree, int):
            return sp.Integer(tree)
        name, *rest = tree
        if name == "symbol":
            return self.symbol(rest[0])
        if name == "equilibria":
            return sp.Integer(sum(self.meets(x, rest) for x in self.real_equilibria(rest)))
        parts = [self.read(part) for part in rest]
        if name == "fraction":
            return parts[0] / parts[1]
        if name == "float":  # its exact value and how many digits it has
            return sp.Float(parts[0], int(parts[1]))
        if name == "root":  # which root, then the polynomial's coefficients
            return sp.CRootOf(sp.Poly(parts[1:], sp.Dummy()), int(parts[0]))
        if name in ("rate", "partial") and parts[0].atoms(sp.core.function.AppliedUndef):
            raise ValueError("only a formula can be differentiated")
        if name == "rate":
            pairs = zip(self.variables, self.rates, strict=True)
            return sp.Add(*(parts[0].diff(variable) * rate for variable, rate in pairs))
        if name == "partial":
            return parts[0].diff(parts[1])
        if name in QUANTITIES:
            return sp.Function(name)(*parts)
        if name in CONSTANTS or name in OPERATORS:
            return getattr(sp, name) if name in CONSTANTS else getattr(sp, name)(*parts)
        return sp.nan

    def number(self, formula: sp.Expr, known: dict[sp.Expr, Number] | None = None) -> Number:
        """The value at the witness, or at the state that `known` holds."""
        known = self.known if known is None else known
        if formula not in known:
            name = type(formula).__name__
            if formula.is_Rational:
                result = Number(Fraction(formula.p, formula.q))
            elif formula.is_Float:  # the last three tenths of its digits are not trusted
                value = mp.convert(formula)
                result = rounded(value, abs(value) * mp.mpf(2) ** (-0.7 * min(formula._prec, 170)))
            elif formula.is_Symbol:
                result = self.number(self.values[formula])
            elif formula.is_Atom:
                result = rounded(+CONSTANTS.get(str(formula), mp.nan))
            elif isinstance(formula, sp.CRootOf):
                result = rounded(mp.convert(formula.eval_approx(mp.dps, return_mpmath=True)))
            elif name in QUANTITIES:
                result = getattr(self, name)(*formula.args)
            else:
                result = calculate(name, [self.number(part, known) for part in formula.args])
            known[formula] = result
        return known[formula]

    def at(self, state: Sequence[Number]) -> dict[sp.Expr, Number]:
        return dict(zip(self.variables, state, strict=True))

    def holds(self, fact: Any, known: dict[sp.Expr, Number] | None = None) -> bool:
        if isinstance(fact, bool):
            return fact
        name, *parts = fact
        if name in ("and", "or"):
            return (all if name == "and" else any)(self.holds(part, known) for part in parts)
        try:
            left, right = (self.number(self.read(part), known) for part in parts)
        except ArithmeticError:
            return False
        comparable = name in ("==", "!=") or not (left.value.imag or right.value.imag)
        return comparable and compare(left, right) in RELATIONS[name]

    def meets(self, state: Sequence[Number], conditions: Sequence[Any] = ()) -> bool:
        """Whether the state is an equilibrium that meets the conditions."""
        known = self.at(state)
        at_rest = all(compare(self.number(rate, known)) == 0 for rate in self.rates)
        return at_rest and all(self.holds(condition, known) for condition in conditions)

    def fault(self) -> str | None:
        """What does not reproduce, if anything."""
        if not self.data["facts"]:
            return "it states no fact"
        if self.point and not self.meets(self.point):
            return "its point is not an equilibrium"
        failed = (k for k, fact in enumerate(self.data["facts"], 1) if not self.holds(fact))
        return next((f"fact {k} does not hold" for k in failed), None)

    @cached_property
    def jacobian(self) -> list[list[Number]]:
        known = self.at(self.point) if self.point else None
        return [[self.number(f.diff(x), known) for x in self.variables] for f in self.rates]

    @cached_property
    def roots(self) -> list[Number]:
        return sorted(eigenvalues(self.jacobian), key=cmp_to_key(falling))

    def jacobian_entry(self, i: sp.Expr, j: sp.Expr) -> Number:
        return self.jacobian[i][j]

    def root_real(self, k: sp.Expr) -> Number:
        return real_part(self.roots[k])

    def root_imaginary(self, k: sp.Expr) -> Number:
        return imaginary_part(self.roots[k])

    def roots_near(self, z: sp.Expr, radius: sp.Expr) -> Number:
        gaps = (apply(lambda a, b: abs(a - b), root, self.number(z)) for root in self.roots)
        return Number(Fraction(sum(compare(gap, self.number(radius)) != 1 for gap in gaps)))

    def characteristic(self, z: sp.Expr) -> Number:
        @cache
        def minor(columns: tuple[int, ...]) -> Number:  # of the last rows of zI - J
            i, total = len(self.rates) - len(columns), ZERO
            for k, j in enumerate(columns):
                entry = apply(operator.sub, self.number(z) if i == j else ZERO, self.jacobian[i][j])
                if entry != ZERO:
                    term = apply(operator.mul, entry, minor(columns[:k] + columns[k + 1 :]))
                    total = apply(operator.sub if k % 2 else operator.add, total, term)
            return total if columns else ONE

        return minor(tuple(range(len(self.rates))))

    def spectral_radius(self, *entries: sp.Expr) -> Number:
        size = round(len(entries) ** 0.5)
        rows = [[self.number(x) for x in entries[i * size : (i + 1) * size]] for i in range(size)]
        return calculate("Max", [apply(abs, root) for root in eigenvalues(rows)])

    def linear_state(self, i: sp.Expr, t: sp.Expr) -> Number:
        scaled = [[apply(operator.mul, x, self.number(t)) for x in row] for row in self.jacobian]
        pairs = zip(two_copies(scaled), two_copies([[x] for x in self.start]), strict=True)
        value, moved = ((mp.expm(matrix) * start)[int(i)] for matrix, start in pairs)
        return rounded(value, 10 * abs(value - moved))

    def valued(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace({s: x for s, x in self.values.items() if s not in self.variables})

    @cached_property
    def solution(self) -> Solution:
        start = [self.read(x).xreplace(self.values) for x in self.data["start"]]
        return Solution(self.variables, [self.valued(f) for f in self.rates], start)

    def state_at(self, t: float) -> list[Number]:
        if t == 0:
            return self.start
        return [rounded(mp.mpf(x), mp.mpf(error)) for x, error in self.solution.state_at(t)]

    def state(self, i: sp.Expr, t: sp.Expr) -> Number:
        return self.state_at(float(self.number(t).value))[i]

    def highest(self, formula: sp.Expr, t0: sp.Expr, t1: sp.Expr) -> Number:
        begin, end = (float(self.number(t).value) for t in (t0, t1))
        best = self.solution.time_of_highest(self.valued(formula), begin, end)
        return self.number(formula, self.at(self.state_at(best)))

    def lowest(self, formula: sp.Expr, t0: sp.Expr, t1: sp.Expr) -> Number:
        return apply(operator.neg, self.highest(-formula, t0, t1))

    def real_equilibria(self, conditions: Sequence[Any]) -> list[list[Number]]:
        """Candidates that include every one: by elimination, for each choice of factors."""
        given = {s: x for s, x in self.values.items() if s not in self.variables}
        given = {s: sp.Rational(x) if x.is_Float else x for s, x in given.items()}
        exact = {s: x for s, x in given.items() if x.is_Rational}
        fractions = [sp.fraction(sp.together(f.xreplace(exact))) for f in self.rates]
        radicals = [s for s in given if s not in exact and any(f.has(s) for f in self.rates)]
        strict = [c for c in conditions if isinstance(c, list) and c[0] in ("<", ">", "!=")]
        nonzero = [below for _, below in fractions]
        nonzero += [x for c in strict if (x := self.read(c[1]) - self.read(c[2])) in self.variables]
        inverse = sp.Dummy()
        always = [1 - inverse * sp.Mul(*nonzero)]
        always += [sp.minimal_polynomial(given[s], s) for s in radicals]
        choices = [[f for f, _ in sp.factor_list(up)[1]] if up else [up] for up, _ in fractions]
        found: dict[tuple[sp.Expr, ...], None] = {}
        for factors in itertools.product(*choices):
            coordinates = []
            for x in self.variables:
                order = [inverse, *radicals, *(y for y in self.variables if y != x), x]
                basis = sp.groebner([*factors, *always], *order, order="grevlex", domain="QQ")
                if basis.exprs == [1]:
                    break
                coordinates.append(sp.Poly(basis.fglm("lex").exprs[-1], x).real_roots())
            else:
                found |= dict.fromkeys(itertools.product(*coordinates))
        return [[self.number(x) for x in point] for point in found]


def fault(data: Mapping[str, Any]) -> str | None:
    """Why a certificate does not reproduce; None if it does."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return Replay(data).fault()
    except Exception as error:  # whatever cannot be computed is not reproduced
        return f"it could not be computed ({error!r})"


def main(certificates: Mapping[str, Mapping[str, Any]]) -> int:
    failures = 0
    for claim, data in certificates.items():
        reason = fault(data)
        failures += reason is not None
        print(f"{claim!a}: " + (f"NOT reproduced: {reason}" if reason else "reproduced"))
    print(f"{len(certificates) - failures} of {len(certificates)} refutations reproduced")
    return 1 if failures else 0

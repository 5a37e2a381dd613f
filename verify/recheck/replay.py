"""Recheck refutations from their witnesses, using nothing of the program that found them.

A certificate gives values, perhaps a model with an equilibrium or a start, and facts that together
contradict a claim. Formulas are nested lists such as ["Add", 1, ["symbol", "x"]]; no text is run.

An inequality holds only if exact arithmetic shows it or the balls of its sides are apart, and an
equation only if it is proved. A value marked "near" is a hint: it stands for the solution of the
certificate's equations that is proved to lie close by. Facts about a solution of the differential
equations rest on floating point, with an estimate of the error for a radius.

Needs SymPy and python-flint, and NumPy and SciPy where a fact is about such a solution.
"""

import itertools
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from verify.recheck.balls import (
    ANALYTIC,
    RELATIONS,
    ZERO,
    Ball,
    Evaluation,
    UnclearError,
    UndefinedError,
    as_ball,
    compared,
    may_vanish,
    symbols_of,
)
from verify.recheck.counting import balls_of, real_equilibria
from verify.recheck.enclosure import enclosed
from verify.recheck.exact_zero import follows_from, is_exactly_zero
from verify.recheck.runs import Solution
from verify.recheck.spectra import (
    Rows,
    characteristic_coefficients,
    eigenvalues,
    imaginary_part,
    jacobian_of,
    kth_real_part,
    linear_solution,
    polynomial_at,
    radius_of,
)

# In bits. tanh 182.5 < 1 is settled by the second.
PRECISIONS = (256, 1024, 8192)
# A hint has 50 digits or more, of which the last may be wrong.
ERROR_OF_A_HINT = 1e-38

OPERATORS = {"Add", "Mul", "Pow", "Min", "Max", "Abs", "re", "im", "conjugate", "sign", "Heaviside"}
OPERATORS |= {"atan2", *ANALYTIC}
# Each of these is the method of that name in Replay.
QUANTITIES = {"root_real", "root_imaginary", "roots_near", "characteristic", "jacobian_entry"}
QUANTITIES |= {"linear_state", "state", "highest", "lowest", "spectral_radius"}


class RealRoot(sp.Function):
    """The real root of an odd order, also of a negative number."""

    @staticmethod
    def _imp_(radicand: Any, order: int) -> Any:
        return abs(radicand) ** (1 / order) * ((radicand > 0) * 2 - 1)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self ** (1 - self.args[1]) / self.args[1]


def rounded_ball(value: Any, error: Any) -> Ball:
    return arb(str(value)) + arb(0, arb(str(error)).abs_upper())


class Replay(Evaluation):
    """One certificate, at the working precision."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        super().__init__({})
        self.data = data
        serial = itertools.count()  # symbols are numbered, so that no name can become code
        self.symbol = cache(lambda name: sp.Symbol(f"s{next(serial)}", real=True))
        self.variables = [self.symbol(name) for name in data["variables"]]
        self.rates = [self.read(rate) for rate in data["rates"]]
        self.point = [self.read(x) for x in data["point"]]
        self.start = [self.read(x) for x in data["start"]]
        self.exact = {self.symbol(name): self.read(x) for name, x in data["values"].items()}
        self.solved: list[sp.Expr] = []
        self.given: dict[sp.Symbol, Ball] = balls_of(self.exact)
        self.enclose([self.symbol(name) for name in data["near"]])
        self.known = dict(self.given)

    def read(self, tree: Any) -> sp.Expr:
        if isinstance(tree, int):
            return sp.Integer(tree)
        name, *rest = tree
        if name == "symbol":
            return self.symbol(rest[0])
        if name == "equilibria":
            return sp.Integer(self.count(rest))
        parts = [self.read(part) for part in rest]
        if name == "fraction":
            return parts[0] / parts[1]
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
        if name in ("pi", "E", "I"):
            return getattr(sp, name)
        if name == "RealRoot":
            return RealRoot(*parts)
        return getattr(sp, name)(*parts) if name in OPERATORS else sp.nan

    def at_point(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(dict(zip(self.variables, self.point, strict=False)))

    def written_out(self, formula: sp.Expr) -> sp.Expr:
        """With formulas for the Jacobian and its characteristic polynomial, to prove equations."""
        found = formula.atoms(sp.Function("jacobian_entry"), sp.Function("characteristic"))
        if not found:
            return formula
        matrix = self.at_point(sp.Matrix(self.rates).jacobian(self.variables))

        def written(*args: sp.Expr) -> sp.Expr:
            is_entry = len(args) == 2
            return (
                matrix[args]
                if is_entry
                else (args[0] * sp.eye(matrix.rows) - matrix).det("berkowitz")
            )

        return formula.xreplace({quantity: written(*quantity.args) for quantity in found})

    def equalities(self, facts: Sequence[Any]) -> Iterator[tuple[str, sp.Expr]]:
        """The equations and weak inequalities among the facts that can be written as formulas."""
        for name, *parts in (fact for fact in facts if isinstance(fact, list)):
            if name in ("and", "or"):
                yield from self.equalities(parts)
            elif 0 in RELATIONS[name] and "'equilibria'" not in repr(parts):
                formula = self.written_out(self.read(parts[0]) - self.read(parts[1]))
                if not formula.has(sp.core.function.AppliedUndef):
                    yield name, formula

    def enclose(self, near: Sequence[sp.Symbol]) -> None:
        """Move the hints onto those equations and edges of inequalities that they seem to meet."""
        if not near:
            return
        blurred = {x: self.given[x] * arb(1, ERROR_OF_A_HINT) for x in near}
        roughly = Evaluation({**self.given, **blurred})
        stated = list(self.equalities(self.data["facts"]))
        wanted = [self.at_point(rate) for rate in self.rates if self.point]
        wanted += [formula for name, formula in stated if name == "=="]
        wanted += [x - y for x, y in itertools.combinations(near, 2)]
        wanted += [formula for name, formula in stated if name != "=="]
        equations = []
        for formula in wanted:
            if not symbols_of(formula).isdisjoint(near):
                try:
                    equations += [formula] * may_vanish(roughly.value(formula))
                except ArithmeticError:
                    continue
        exact = {s: x for s, x in self.exact.items() if s not in near}
        box, self.solved = enclosed([f.xreplace(exact) for f in equations], near, self.given)
        if len(box) < len(near):  # a fact must not hang on digits of a hint that nothing fixes
            box_or_hint = {x: box.get(x, self.given[x]) for x in near}
            self.given |= {x: as_ball(y).union(blurred[x]) for x, y in box_or_hint.items()}
        else:
            self.given |= box
        self.exact = {s: x for s, x in self.exact.items() if s not in box}
        self.solved = [f.xreplace(self.exact) for f in self.solved]

    def computed(self, formula: sp.Expr) -> Ball:
        name = type(formula).__name__
        return (
            getattr(self, name)(*formula.args) if name in QUANTITIES else super().computed(formula)
        )

    def is_zero(self, formula: sp.Expr, state: Mapping[sp.Symbol, sp.Expr]) -> bool:
        formula = self.written_out(formula).xreplace({**self.exact, **state})
        if formula.has(sp.nan, sp.zoo, sp.core.function.AppliedUndef):
            return False
        if formula in self.solved or -formula in self.solved or is_exactly_zero(formula):
            return True
        return bool(symbols_of(formula)) and follows_from(formula, self.solved, self)

    def relates(
        self, name: str, left: sp.Expr, right: sp.Expr, state: Mapping[sp.Symbol, sp.Expr]
    ) -> bool | None:
        at = self.moved(balls_of(dict(state))) if state else self
        try:
            answer = compared(name, at.value(left) - at.value(right))
        except UndefinedError:
            return False
        except UnclearError:
            return None
        if answer is None and self.is_zero(left - right, state):
            return 0 in RELATIONS[name]
        return answer

    def holds(self, fact: Any, state: Mapping[sp.Symbol, sp.Expr]) -> bool | None:
        """None if this precision does not tell. A fact about what is undefined does not hold."""
        if isinstance(fact, bool):
            return fact
        name, *parts = fact
        if name not in ("and", "or"):
            return self.relates(name, self.read(parts[0]), self.read(parts[1]), state)
        decisive, is_unclear = name == "or", False
        for part in parts:
            answer = self.holds(part, state)
            if answer is decisive:
                return decisive
            is_unclear |= answer is None
        return None if is_unclear else not decisive

    def is_real_at_point(self, rate: sp.Expr) -> bool:
        try:
            self.at_state().value(rate)
        except (UndefinedError, UnclearError) as error:
            return isinstance(error, UnclearError)  # a radicand that may be zero is not negative
        return True

    def at_state(self) -> Evaluation:
        """At the point, or at the witness's own state if it has none."""
        state = dict(zip(self.variables, map(self.value, self.point), strict=False))
        return Evaluation({**self.given, **state}, real=True)

    def findings(self) -> Iterator[tuple[str, bool | None]]:
        for rate in self.rates if self.point else ():
            yield "that the model is real at its point", self.is_real_at_point(rate)
            at_rest = self.relates("==", self.at_point(rate), sp.S.Zero, {})
            yield "that its point is an equilibrium", at_rest
        for k, fact in enumerate(self.data["facts"], 1):
            yield f"fact {k}", self.holds(fact, {})

    @cached_property
    def constants(self) -> dict[sp.Symbol, sp.Expr]:
        """The values of all but the variables: exact, or the midpoints of their balls."""
        rough = {s: sp.Float(as_ball(x).str(40, radius=False), 40) for s, x in self.given.items()}
        return {s: x for s, x in (rough | self.exact).items() if s not in self.variables}

    def count(self, conditions: Sequence[Any]) -> int:
        """How many real equilibria meet all the conditions."""
        strict = [c for c in conditions if isinstance(c, list) and c[0] in ("<", ">", "!=")]
        nonzero = [x for c in strict if (x := self.read(c[1]) - self.read(c[2])) in self.variables]
        states = real_equilibria(self.variables, self.rates, self.constants, nonzero)
        answers = [self.holds(["and", *conditions], state) for state in states]
        if None in answers:
            raise UnclearError
        return answers.count(True)

    @cached_property
    def jacobian(self) -> Rows:
        return jacobian_of(self.rates, self.variables, self.at_state())

    @cached_property
    def roots(self) -> list[Ball]:
        return eigenvalues(self.jacobian)

    def jacobian_entry(self, i: sp.Expr, j: sp.Expr) -> Ball:
        if self.jacobian[i][j] is None:
            raise UndefinedError
        return self.jacobian[i][j]

    def root_real(self, k: sp.Expr) -> Ball:
        return kth_real_part(self.roots, int(k))

    def root_imaginary(self, k: sp.Expr) -> Ball:
        return imaginary_part(self.roots[k])

    def roots_near(self, z: sp.Expr, radius: sp.Expr) -> Ball:
        gaps = [abs(root - self.value(z)) - self.value(radius) for root in self.roots]
        least, most = sum(gap <= 0 for gap in gaps), sum(not gap > 0 for gap in gaps)
        return fmpq(least) if least == most else arb(least).union(most)

    def characteristic(self, z: sp.Expr) -> Ball:
        return polynomial_at(characteristic_coefficients(self.jacobian), self.value(z))

    def spectral_radius(self, *entries: sp.Expr) -> Ball:
        size, values = round(len(entries) ** 0.5), list(map(self.value, entries))
        return radius_of([values[i * size : (i + 1) * size] for i in range(size)])

    def linear_state(self, i: sp.Expr, t: sp.Expr) -> Ball:
        return linear_solution(self.jacobian, list(map(self.value, self.start)), self.value(t))[i]

    @cached_property
    def solution(self) -> Solution:
        rates = [rate.xreplace(self.constants) for rate in self.rates]
        start = [x.xreplace(self.exact).xreplace(self.constants) for x in self.start]
        return Solution(self.variables, rates, start)

    def state_at(self, t: float) -> list[Ball]:
        if t == 0:
            return list(map(self.value, self.start))
        return [rounded_ball(*pair) if any(pair) else ZERO for pair in self.solution.state_at(t)]

    def state(self, i: sp.Expr, t: sp.Expr) -> Ball:
        return self.state_at(float(self.value(t)))[i]

    def highest(self, formula: sp.Expr, t0: sp.Expr, t1: sp.Expr) -> Ball:
        begin, end = (float(self.value(t)) for t in (t0, t1))
        best = self.solution.time_of_highest(formula.xreplace(self.constants), begin, end)
        state = dict(zip(self.variables, self.state_at(best), strict=True))
        return self.moved(state).value(formula)

    def lowest(self, formula: sp.Expr, t0: sp.Expr, t1: sp.Expr) -> Ball:
        return -self.highest(-formula, t0, t1)


def fault(data: Mapping[str, Any]) -> str | None:
    """Why a certificate does not reproduce; None if it does."""
    if not data["facts"]:
        return "it states no fact"
    for bits in PRECISIONS:
        try:
            with ctx.workprec(bits), warnings.catch_warnings(action="ignore"):
                failures = (pair for pair in Replay(data).findings() if pair[1] is not True)
                subject, answer = next(failures, ("", True))
        except UnclearError:
            subject, answer = "that its values solve its equations", None
        except Exception as error:  # whatever cannot be computed is not reproduced
            return f"it could not be computed ({error!r})"
        if answer is not None:
            return None if answer else f"{subject} does not hold"
        if data["start"] and any(f"'{q}'" in repr(data) for q in ("state", "highest", "lowest")):
            break  # more bits do not make a run more precise
    return f"{subject} could not be certified"


def main(certificates: Mapping[str, Mapping[str, Any]]) -> int:
    failures = 0
    for claim, data in certificates.items():
        reason = fault(data)
        failures += reason is not None
        print(f"{claim!a}: " + (f"NOT reproduced: {reason}" if reason else "reproduced"))
    print(f"{len(certificates) - failures} of {len(certificates)} refutations reproduced")
    return 1 if failures else 0

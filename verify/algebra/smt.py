"""Hands a cell to Z3, the last resort."""

from typing import Any

import sympy as sp

from verify.algebra.cell import Cell
from verify.algebra.evaluation import DIGITS
from verify.algebra.lines import original_point
from verify.algebra.logic import Values
from verify.algebra.rational import Polynomial
from verify.algebra.signs import Sign

# Z3 is bounded by its own count of steps, so that an answer seldom depends on the machine's load.
# But a step has no bound on its cost: five sparse sextics in four unknowns can outlast any claim's
# time within the count. So a limit by the clock stands behind it, as docs/limits.md says.
_MILLISECONDS = 8000
_MOST_TERMS = 1500
_COMPARISONS = {
    Sign.POSITIVE: ">",
    Sign.NONNEGATIVE: ">=",
    Sign.NEGATIVE: "<",
    Sign.NONPOSITIVE: "<=",
    Sign.ZERO: "=",
    Sign.NONZERO: "distinct",
}


def run_z3(logic: str, count: int, assertions: list[str], steps: int) -> list[sp.Expr] | bool:
    """Values of the reals x0, x1, ... that meet the assertions; else whether there are none."""
    import z3

    context = z3.Context()
    solver = z3.Tactic(logic, context).solver()
    solver.set(rlimit=steps, timeout=_MILLISECONDS)
    declarations = "".join(f"(declare-const x{index} Real)" for index in range(count))
    solver.from_string(declarations + "".join(f"(assert {line})" for line in assertions))
    answer = solver.check()
    if answer != z3.sat:
        return bool(answer == z3.unsat)
    model = solver.model()
    unknowns = (z3.Real(f"x{index}", context) for index in range(count))
    return [_number(model.eval(x, model_completion=True)) for x in unknowns]


def _number(value: Any) -> sp.Expr:
    if hasattr(value, "as_fraction"):
        return sp.Rational(value.as_fraction())
    return sp.Float(sp.Rational(value.approx(2 * DIGITS).as_fraction()), DIGITS)


def numeral(number: int) -> str:
    return str(number) if number >= 0 else f"(- {-number})"


def _term(polynomial: Polynomial) -> str:
    terms = (
        f"(* 1 {numeral(int(coefficient))}"
        + "".join(f" x{index}" * int(exponent) for index, exponent in enumerate(exponents))
        + ")"
        for exponents, coefficient in polynomial.terms()
    )
    return f"(+ 0 {' '.join(terms)})"


def decide_cell(cell: Cell, steps: int) -> Values | bool:
    """A point of the cell; else True if it has none, and False if Z3 cannot tell."""
    if cell.size() > _MOST_TERMS:
        return False
    conditions = [(f"x{index}", sign) for index, sign in enumerate(cell.signs)]
    for product, sign in cell.conditions():
        conditions.append(
            (f"(* 1 {' '.join(_term(p) for p, e in product for _ in range(e))})", sign)
        )
    assertions = [f"({_COMPARISONS[s]} {term} 0)" for term, s in conditions if s is not Sign.ANY]
    answer = run_z3("qfnra-nlsat", len(cell.signs), assertions, steps)
    return answer if isinstance(answer, bool) else original_point(cell, answer)

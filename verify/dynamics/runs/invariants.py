"""Equations that a solution meets for all time because it starts on an invariant set.

Such a set may repel: rounding then carries a computed solution off it, to a fate that is not the
true one. The equations g = 0 are guessed, and kept only if the rate of each g is proved to vanish
where all of them do. By uniqueness of solutions the set is then invariant.
"""

import random
from collections.abc import Sequence
from itertools import combinations_with_replacement

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_poly

from verify import algebra

Rates = dict[sp.Symbol, sp.Expr]

# A quadric in more variables has too many coefficients to be sought for every run.
_MOST_VARIABLES_OF_A_QUADRIC = 4
_SPARE_TAYLOR_TERMS = 4


def rate_of(formula: sp.Expr, rates: Rates) -> sp.Expr:
    return sp.Add(*(formula.diff(x) * rate for x, rate in rates.items()))


def absent(rates: Rates, start: Rates) -> Rates:
    """The variables that start at zero and that nothing feeds: a face of the orthant."""
    zeros = {x: value for x, value in start.items() if value == 0}
    while fed := [x for x in zeros if rates[x].xreplace(zeros) != 0]:
        zeros = {x: value for x, value in zeros.items() if x not in fed}
    return zeros


def linear_relations(rates: Rates, start: Rates) -> Rates:
    """The least invariant affine subspace through the start, as some variables in terms of others.

    Its directions are collected by evaluating the field on the subspace found so far.
    """
    variables, draw = list(rates), random.Random(0)
    directions: list[list[sp.Expr]] = []
    while True:
        weights = [sp.Rational(draw.randint(1, 999), 1009) for _ in directions]
        point = {
            x: start[x] + sum(w * row[k] for w, row in zip(weights, directions, strict=True))
            for k, x in enumerate(variables)
        }
        field = [rate.xreplace(point) for rate in rates.values()]
        if any(value.has(sp.nan, sp.zoo) for value in field):
            return {}
        # Each irrational number in the field gives a rational direction of its own.
        wider, pivots = _row_basis([*directions, *_coefficient_rows(field)])
        if len(wider) == len(variables):
            return {}
        if len(wider) == len(directions):
            break
        directions = wider
    moves = [variables[k] - start[variables[k]] for k in pivots]
    solved = {
        x: start[x] + sum(move * row[k] for move, row in zip(moves, wider, strict=True))
        for k, x in enumerate(variables)
        if k not in pivots
    }
    drifts = (rate_of(x - value, rates).xreplace(solved) for x, value in solved.items())
    return solved if all(map(algebra.is_zero, drifts)) else {}


def quadrics(rates: Rates, start: Rates) -> list[sp.Expr]:
    """Invariant quadrics through the start of a rational field, from its Taylor series."""
    variables = list(rates)
    if not (
        1 < len(variables) <= _MOST_VARIABLES_OF_A_QUADRIC
        and all(x.is_Rational for x in start.values())
        and all(_has_rational_coefficients(rate) for rate in rates.values())
    ):
        return []
    monomials = [a * b for a, b in combinations_with_replacement([*variables, sp.S.One], 2)]
    order = len(monomials) + _SPARE_TAYLOR_TERMS
    try:
        series = {x: _series(value, {}, 1) for x, value in start.items()}
        for known in range(1, order):  # Picard's iteration gains a term each time
            series = {
                x: _series(start[x], {}, 1) + _series(rate, series, known).integral()
                for x, rate in rates.items()
            }
    except ZeroDivisionError:
        return []
    columns = [_series(monomial, series, order) for monomial in monomials]
    table = fmpq_mat([[column[k] for column in columns] for k in range(order)])
    kernel, count = table.numer_denom()[0].nullspace()
    found = [
        sp.Add(*(int(kernel[i, j]) * m for i, m in enumerate(monomials))).primitive()[1]
        for j in range(count)
    ]
    if not found:
        return []
    ideal = sp.groebner(found, *variables, order="grevlex", domain="QQ")
    drifts = (sp.numer(sp.together(rate_of(g, rates))).expand() for g in found)
    return found if all(map(ideal.contains, drifts)) else []


def cannot_repel(relation: sp.Expr, rates: Rates) -> bool:
    """Whether g' = c g with a constant c <= 0, as for most conserved totals."""
    cofactor = algebra.cancel(rate_of(relation, rates) / relation)
    return bool(cofactor.is_number and cofactor.is_nonpositive)


def count_first_integrals(rates: Rates) -> int:
    """How many independent functions are proved constant along all solutions. More may be.

    Sums of logarithms and a quadratic are sought. A planar field also has one if it is Hamiltonian,
    or if its variables separate.
    """
    variables = [x for x, rate in rates.items() if rate != 0]
    if len(variables) == 2:
        f, g = (rates[x] for x in variables)
        x, y = variables
        ratio = f / g
        separates = ratio * ratio.diff(x, y) - ratio.diff(x) * ratio.diff(y)
        if algebra.is_zero(f.diff(x) + g.diff(y)) or algebra.is_zero(separates):
            return len(rates) - 1
    basis = [a * b for a, b in combinations_with_replacement([*variables, sp.S.One], 2)][:-1]
    basis += [sp.log(x) for x in variables]
    rows = _coefficient_rows([rate_of(function, rates) for function in basis])
    integrals = [weights.dot(basis) for weights in sp.Matrix(rows).nullspace()]
    generic = {x: sp.Rational(sp.prime(k + 5), 7) for k, x in enumerate(variables)}
    gradients = [[h.diff(x).xreplace(generic) for x in variables] for h in integrals]
    return len(rates) - len(variables) + len(_row_basis(gradients)[0])


def _coefficient_rows(formulas: Sequence[sp.Expr]) -> list[list[sp.Expr]]:
    """For each kind of term, its rational coefficient in each formula."""
    terms = [sp.expand(formula).as_coefficients_dict() for formula in formulas]
    kinds = dict.fromkeys(kind for each in terms for kind in each)
    return [[sp.Rational(each.get(kind, 0)) for each in terms] for kind in kinds]


def _row_basis(rows: Sequence[Sequence[sp.Expr]]) -> tuple[list[list[sp.Expr]], list[int]]:
    """The rows of the reduced echelon form that are not zero, and the column of each pivot."""
    if not rows:
        return [], []
    reduced, rank = fmpq_mat([[fmpq(int(x.p), int(x.q)) for x in row] for row in rows]).rref()
    basis = [[sp.Rational(int(x.p), int(x.q)) for x in row] for row in reduced.tolist()[:rank]]
    return basis, [row.index(sp.S.One) for row in basis]


def _has_rational_coefficients(formula: sp.Expr) -> bool:
    return all(
        node.is_Symbol or node.is_Rational or node.is_Add or node.is_Mul or _is_small_power(node)
        for node in sp.preorder_traversal(formula)
    )


def _is_small_power(node: sp.Expr) -> bool:
    return bool(node.is_Pow and node.exp.is_Integer and abs(node.exp) <= 4)


def _series(formula: sp.Expr, known: dict[sp.Symbol, fmpq_poly], order: int) -> fmpq_poly:
    """The first `order` Taylor terms of a rational function of the known series."""
    if formula.is_Rational:
        return fmpq_poly([fmpq(int(formula.p), int(formula.q))])
    if formula.is_Symbol:
        return known[formula].truncate(order)
    if formula.is_Add:
        return sum((_series(part, known, order) for part in formula.args), fmpq_poly())
    if formula.is_Mul:
        factors = [_series(part, known, order) for part in formula.args]
    else:
        base = _series(formula.base, known, order)
        factors = [base if formula.exp > 0 else _reciprocal(base, order)] * abs(int(formula.exp))
    product = fmpq_poly([1])
    for factor in factors:
        product = (product * factor).truncate(order)
    return product


def _reciprocal(series: fmpq_poly, order: int) -> fmpq_poly:
    inverse = fmpq_poly([1 / series[0]])
    for _ in range(order.bit_length()):  # Newton's iteration doubles the terms that are right
        inverse = (inverse * (2 - series * inverse)).truncate(order)
    return inverse

"""Turns an approximate solution of equations into a box that certainly holds a true one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from flint import arb, arb_mat, ctx

from verify.recheck.balls import Ball, Evaluation, UnclearError, as_ball

NEWTON_STEPS = 40
# A pivot this much smaller than its row is taken for rounding, and the row for a dependent one.
LEAST_PIVOT = 1e-25


class Enclosure(NamedTuple):
    box: dict[sp.Symbol, Ball]
    """The unknowns that were solved for. All others keep the values that they were given."""
    equations: list[sp.Expr]
    """Those that are proved to hold at one point of the box."""


def enclosed(
    equations: Sequence[sp.Expr],
    unknowns: Sequence[sp.Symbol],
    guess: Mapping[sp.Symbol, Ball],
    least_pivot: float = LEAST_PIVOT,
) -> Enclosure:
    """As many of the equations as are independent, the earliest first, solved near the guess.

    Krawczyk's theorem: if f is continuously differentiable on a box X with midpoint m, Y is any
    matrix, and m - Y f(m) + (I - Y f'(X))(X - m) lies in the interior of X, then f has exactly
    one zero in X. `Evaluation.slope` raises unless f is smooth on X.
    """
    equations, unknowns = independent_part(equations, unknowns, Evaluation(guess), least_pivot)
    if not equations:
        return Enclosure({}, [])

    def linearised(state: Sequence[Ball]) -> tuple[arb_mat, arb_mat]:
        at = Evaluation({**guess, **dict(zip(unknowns, state, strict=True))}, real=True)
        slopes = arb_mat([[at.slope(f, x, unknowns) for x in unknowns] for f in equations])
        return arb_mat([[at.value(f)] for f in equations]), slopes

    middle = [as_ball(guess[x]).mid() for x in unknowns]
    radii = [(abs(x) if x != 0 else arb(1)) * arb(2) ** (-3 * ctx.prec // 4) for x in middle]
    for _ in range(NEWTON_STEPS):
        residual, slopes = linearised(middle)
        inverse = slopes.mid().inv().mid()
        step = (inverse * residual).entries()
        if all(abs(s) < r / 4 for s, r in zip(step, radii, strict=True)):
            break
        middle = [(x - s).mid() for x, s in zip(middle, step, strict=True)]
    else:
        raise UnclearError
    offsets = [arb(0, r) for r in radii]
    box = [x + offset for x, offset in zip(middle, offsets, strict=True)]
    identity = arb_mat([[int(x == y) for x in unknowns] for y in unknowns])
    contraction = (identity - inverse * linearised(box)[1]) * arb_mat([[x] for x in offsets])
    images = zip(step, contraction.entries(), radii, strict=True)
    if not all(abs(c - s) < r for s, c, r in images):
        raise UnclearError
    return Enclosure(dict(zip(unknowns, box, strict=True)), equations)


def independent_part(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], at: Evaluation, least_pivot: float
) -> tuple[list[sp.Expr], list[sp.Symbol]]:
    """Equations and as many unknowns for which the Jacobian is regular, by Gauss's elimination."""
    sizes = [abs(as_ball(at.value(x))).mid() for x in unknowns]
    sizes = [size if size != 0 else arb(1) for size in sizes]
    chosen: list[tuple[sp.Expr, int, list[Ball]]] = []
    for equation in equations if unknowns else ():
        pairs = zip(unknowns, sizes, strict=True)
        row = [at.slope(equation, x, unknowns) * size for x, size in pairs]
        scale = max(abs(entry).mid() for entry in row)
        for _, column, earlier in chosen:
            share = row[column] / earlier[column]
            row = [a - share * b for a, b in zip(row, earlier, strict=True)]
        column = max(range(len(row)), key=lambda k: abs(row[k]).mid())
        if abs(row[column]) > scale * least_pivot:
            chosen.append((equation, column, row))
    return [equation for equation, _, _ in chosen], [unknowns[k] for _, k, _ in chosen]

"""Variables that algebra bounds, so that no run may be believed that shows them to escape."""

import numpy as np
import sympy as sp

from verify.dynamics.runs.problem import Problem


def proved_bounded(problem: Problem) -> set[int]:
    """The variables of a sum N, with positive weights, for which N' <= 0 or N' <= a - b N.

    The solution stays in the orthant if no rate is negative on its own face (Nagumo). There N is
    bounded by Gronwall's inequality, and with it each of its variables.
    """
    positive = {x: sp.Dummy(positive=True) for x in problem.variables}
    rates = {positive[x]: rate.xreplace(positive) for x, rate in problem.field.items()}
    on_faces = (sp.expand(rate.xreplace({x: sp.S.Zero})) for x, rate in rates.items())
    if min(problem.initial) < 0 or not all(rate.is_nonnegative for rate in on_faces):
        return set()
    terms = [sp.expand(rate).as_coefficients_dict() for rate in rates.values()]
    kinds = dict.fromkeys(kind for each in terms for kind, factor in each.items() if factor)
    table = {kind: np.array([float(each.get(kind, 0)) for each in terms]) for kind in kinds}
    return {k for k in range(len(rates)) if _has_weights(table, list(rates), k)}


def _has_weights(table: dict[sp.Expr, np.ndarray], variables: list[sp.Symbol], index: int) -> bool:
    """Whether some such sum includes that variable. `table` has each term's share in each rate."""
    from scipy.optimize import linprog

    # A variable is damped if its own rate has a loss of at least the first degree in it alone.
    def loss(x: sp.Symbol, k: int) -> sp.Expr | None:
        own = [
            kind for kind in table if kind.as_base_exp()[0] == x and kind.as_base_exp()[1].is_number
        ]
        top = max(own, key=lambda kind: kind.as_base_exp()[1], default=None)
        return top if top is not None and top.as_base_exp()[1] >= 1 and table[top][k] < 0 else None

    losses = [loss(x, k) for k, x in enumerate(variables)]
    for is_damped in (False, True):
        at_most: list[np.ndarray] = []
        equal = [np.zeros(len(variables))]
        for kind, shares in table.items():
            row = shares.copy()
            if is_damped and kind in losses:
                row[losses.index(kind)] *= 0.99  # what is left of the loss is the b of a - b N
            elif is_damped and (kind.is_number or _is_below(kind, losses)):
                continue
            (at_most if kind.is_nonnegative else equal).append(row / np.abs(row).max())
        ranges = [
            (int(k == index), 0 if is_damped and losses[k] is None else None)
            for k in range(len(variables))
        ]
        if ranges[index][1] == 0:
            continue
        rows = np.array([*at_most, *equal, *(-row for row in equal)])
        found = linprog(np.ones(len(variables)), rows, np.zeros(len(rows)), bounds=ranges)
        # The solver takes a small coefficient for zero, so its answer is checked term by term.
        if found.success and (rows @ found.x <= 1e-13 * np.abs(rows) @ found.x).all():
            return True
    return False


def _is_below(kind: sp.Expr, losses: list[sp.Expr | None]) -> bool:
    """Whether the term is a lower power of a variable than its loss, which outgrows it."""
    base, power = kind.as_base_exp()
    tops = (loss.as_base_exp() for loss in losses if loss is not None)
    return power.is_number and any(base == x and 0 < power < top for x, top in tops)

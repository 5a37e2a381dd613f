"""Lists the real equilibria of a rational system at given values, by elimination."""

import itertools
from collections.abc import Mapping, Sequence

import sympy as sp

from verify.recheck.balls import Ball, Evaluation, UnclearError, UndefinedError, as_ball, may_vanish
from verify.recheck.enclosure import enclosed
from verify.recheck.exact_zero import is_exactly_zero

State = dict[sp.Symbol, sp.Expr]


def real_equilibria(
    variables: Sequence[sp.Symbol],
    rates: Sequence[sp.Expr],
    values: Mapping[sp.Symbol, sp.Expr],
    nonzero: Sequence[sp.Symbol] = (),
) -> list[State]:
    """All those at which no variable of `nonzero` vanishes, exactly. The values are algebraic."""
    candidates = candidate_equilibria(variables, rates, values, nonzero)
    return [x for x in candidates if is_at_rest(x, [f.xreplace(values) for f in rates], candidates)]


def candidate_equilibria(
    variables: Sequence[sp.Symbol],
    rates: Sequence[sp.Expr],
    values: Mapping[sp.Symbol, sp.Expr],
    nonzero: Sequence[sp.Symbol],
) -> list[State]:
    """Points that include every equilibrium: a Gröbner basis for each choice of factors."""
    exact = {s: x for s, x in values.items() if x.is_Rational}
    fractions = [sp.fraction(sp.together(f.xreplace(exact))) for f in rates]
    radicals = [s for s in values if s not in exact and any(f.has(s) for f in rates)]
    inverse = sp.Dummy()
    always = [1 - inverse * sp.Mul(*nonzero, *(below for _, below in fractions))]
    always += [sp.minimal_polynomial(values[s], s) for s in radicals]
    choices = [[f for f, _ in sp.factor_list(up)[1]] if up else [up] for up, _ in fractions]
    found: dict[tuple[sp.Expr, ...], None] = {}
    for factors in itertools.product(*choices):
        coordinates = []
        for x in variables:
            order = [inverse, *radicals, *(y for y in variables if y != x), x]
            basis = sp.groebner([*factors, *always], *order, order="grevlex", domain="QQ")
            if basis.exprs == [1]:
                break
            coordinates.append(sp.Poly(basis.fglm("lex").exprs[-1], x).real_roots())
        else:
            found |= dict.fromkeys(itertools.product(*coordinates))
    states = [dict(zip(variables, point, strict=True)) for point in found]
    return [state for state in states if all(state[x] != 0 for x in nonzero)]


def balls_of(state: State) -> dict[sp.Symbol, Ball]:
    return {x: Evaluation({}).value(value) for x, value in state.items()}


def is_at_rest(state: State, rates: Sequence[sp.Expr], candidates: Sequence[State]) -> bool:
    balls = balls_of(state)
    try:
        if not all(may_vanish(Evaluation(balls, real=True).value(f)) for f in rates):
            return False
    except UndefinedError:
        return False
    if not any(value.has(sp.CRootOf) for value in state.values()):
        return all(is_exactly_zero(f.xreplace(state)) for f in rates)
    # An equilibrium in a box that holds no other candidate is this one.
    try:
        box, solved = enclosed(rates, list(state), balls)
    except (UnclearError, ZeroDivisionError):
        box, solved = {}, []
    if len(solved) == len(rates):
        inside = [
            other
            for other in candidates
            if all(box[x].overlaps(as_ball(ball)) for x, ball in balls_of(other).items())
        ]
        if inside == [state]:
            return True
    if all(is_exactly_zero(f.xreplace(state)) for f in rates):
        return True
    raise UnclearError

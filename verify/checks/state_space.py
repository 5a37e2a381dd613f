"""Conditions on all states, such as S + I = N or S + I ≤ 1, which hold at an equilibrium too."""

from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Empty, Point, Sign
from verify.checks.setting import Setting
from verify.dynamics.equilibrium import Equilibrium


def totals_at_rest(setting: Setting) -> list[sp.Expr]:
    """What vanishes at the equilibrium because the claim fixes a conserved quantity.

    Such a system has an equilibrium on each level set, and only that on the stated one is meant.
    """
    system = setting.valued_system
    region = map(setting.expand, getattr(setting.claim, "region", ()))
    conditions = algebra.conjuncts([*setting.assumptions, *setting.when, *region])
    equations = (setting.valued(c.lhs - c.rhs) for c in conditions if isinstance(c, sp.Eq))
    return [
        system.at(total, system.coordinates)
        for total in equations
        if total.has(*system.variables) and algebra.is_zero(system.rate_of(total))
    ]


def on_the_level_set(setting: Setting, point: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    """The point, with a formula for one unknown coordinate from each conserved total."""
    names = setting.system.coordinates
    for total in totals_at_rest(setting) if set(names) & set(point) else ():
        total = algebra.substitute(total, dict(zip(names, point, strict=True)))
        for name in (x for x in names if x in point and total.has(x)):
            found = algebra.solutions([total], [name])
            if len(found) == 1 and name in found[0].values and not found[0].equations:
                point = tuple(algebra.substitute(x, found[0].values) for x in point)
                break
    return point


def state_bounds(setting: Setting) -> list[sp.Basic]:
    """The assumed inequalities on the variables, with their edges, where equilibria often lie."""
    orders = sp.Lt | sp.Le | sp.Gt | sp.Ge
    return [
        algebra.compare(c.lhs, algebra.atom_of(c).sign | Sign.ZERO, c.rhs)
        for c in algebra.conjuncts(setting.assumptions)
        if isinstance(c, orders) and c.has(*setting.system.variables)
    ]


def bounds_in_doubt(setting: Setting, site: Equilibrium) -> list[sp.Basic]:
    """The `state_bounds`, in coordinates, less those that the equilibrium is proved to keep to."""
    system, there = setting.system, _where_feasible(setting, site)
    bounds = [system.at(c, system.coordinates) for c in state_bounds(setting)]
    return [c for c in bounds if not isinstance(there.counterexample(c, Effort.SEARCH), Empty)]


def bounds_that_bind(setting: Setting, site: Equilibrium) -> list[sp.Basic]:
    """Those that a claim presumes. A point with formulas that never meets them is meant anyway."""
    bounds = bounds_in_doubt(setting, site)
    if not bounds or site.unknowns:
        return bounds
    answer = _where_feasible(setting, site).search(algebra.all_of(bounds), Effort.SEARCH)
    return bounds if isinstance(answer, Point) else []


def _where_feasible(setting: Setting, site: Equilibrium) -> Setting:
    return replace(setting.without_when(), site=site, rule=replace(setting.rule, feasible=True))


def without_states(setting: Setting) -> Setting:
    """With only those of its assumptions that speak of the parameters alone."""
    kept = (
        c for c in algebra.conjuncts(setting.assumptions) if not c.has(*setting.system.variables)
    )
    return replace(setting, assumptions=tuple(kept))


def unpresuming(setting: Setting) -> Setting:
    """Without the presumption that the equilibrium is feasible, and within the assumed bounds."""
    kept = (c for c in setting.assumptions if not c.has(*setting.system.coordinates))
    return replace(setting, rule=replace(setting.rule, feasible=False), assumptions=tuple(kept))

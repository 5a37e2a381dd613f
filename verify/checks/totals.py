"""Conserved totals, such as S + I = N, which hold at a claim's equilibrium as at every state."""

import sympy as sp

from verify import algebra
from verify.checks.setting import Setting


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

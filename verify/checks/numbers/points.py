"""Whether the box of the readings of a printed point holds an equilibrium."""

from collections.abc import Sequence

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Empty, Point, Sign, Unknown, compare
from verify.checks.numbers.formulas import readings_of
from verify.checks.rounding import near_miss
from verify.checks.setting import Setting
from verify.dynamics.equilibria import census
from verify.dynamics.equilibrium import Equilibrium
from verify.notation import Formula, Readings

PointBox = Sequence[Readings | None]
"""None stands for a coordinate that is only said not to be zero."""


def box_of(setting: Setting, point: Sequence[Formula | None]) -> PointBox | None:
    """None unless the system and the point are all numbers, and some of these may be rounded."""
    if setting.valued_system.parameters:
        return None
    box = [None if x is None else readings_of(setting, x) for x in point]
    is_numbers = all(b is not None for b, x in zip(box, point, strict=True) if x is not None)
    return box if is_numbers and any(b and b.precision for b in box) else None


def widened(box: PointBox) -> PointBox:
    """With the near misses too."""

    def wide(number: Readings) -> Readings:
        reach = near_miss(number, number.printed)
        return Readings.between(number.printed, number.printed - reach, number.printed + reach)

    return [number and wide(number) for number in box]


def _inside(setting: Setting, point: Sequence[sp.Expr], box: PointBox) -> list[sp.Basic]:
    conditions = []
    for x, number, sign in zip(point, box, setting.system.signs.values(), strict=True):
        if number is None:
            conditions.append(compare(x, sign & Sign.NONZERO))
        elif not number.precision:
            conditions.append(compare(x, Sign.ZERO, number.printed))
        else:
            low, high = number.ends
            # A 0 that is printed for a population does not stand for a negative one.
            low = max(low, 0) if number.printed == 0 and sign is not Sign.ANY else low
            conditions += [compare(x, Sign.NONNEGATIVE, low), compare(x, Sign.NONPOSITIVE, high)]
    return conditions


def has_continuum(setting: Setting) -> bool:
    return bool(census(setting.valued_system).continua)


def equilibrium_in(setting: Setting, box: PointBox) -> Equilibrium | Empty | Unknown:
    """An equilibrium in the box; `Empty` only if it is proved that there is none."""
    system = setting.valued_system
    found = census(system)
    for each in found.isolated:
        if algebra.holds_at(algebra.all_of(_inside(setting, each.point_at({}), box)), {}):
            return each
    if not found.continua:
        return Unknown()
    # The formulas of a family may miss some of its members, so the equations themselves are asked.
    names = system.coordinates
    at_rest = (compare(rate, Sign.ZERO) for rate in system.rates_at(names))
    answer = algebra.search(Domain({}, (*at_rest, *_inside(setting, names, box))))
    if not isinstance(answer, Point):
        return answer
    return Equilibrium(system, tuple(answer.values[name] for name in names))

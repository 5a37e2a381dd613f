"""The equilibria that lie in the box of the readings of a printed point."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Empty, Point, Sign, Unknown, compare
from verify.checks.evidence import undecided
from verify.checks.numbers.formulas import readings_of
from verify.checks.rounding import Gap, near_miss
from verify.checks.setting import Setting
from verify.checks.state_space import totals_at_rest
from verify.dynamics.equilibria import census
from verify.dynamics.equilibrium import Equilibrium
from verify.findings import Basis, Finding, Verdict
from verify.notation import Formula, Math, Readings, say
from verify.records import LINEARISATION_KINDS, EquilibriumClaim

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


def isolated_in(setting: Setting, box: PointBox) -> Iterator[Equilibrium]:
    hint = tuple(1.0 if number is None else float(number.printed) for number in box)
    # A printed 0 may be a small number, and the other patterns of zeros need not be solved.
    has_loose_zero = any(number and number.precision and sp.S.Zero in number for number in box)
    zeros = None if has_loose_zero else tuple(value == 0 for value in hint)
    for each in census(setting.valued_system, zeros, hint).isolated:
        if algebra.holds_at(algebra.all_of(_inside(setting, each.point_at({}), box)), {}):
            yield each


def equilibrium_in(setting: Setting, box: PointBox) -> Equilibrium | Empty | Unknown:
    """An equilibrium in the box; `Empty` only if it is proved that there is none."""
    system = setting.valued_system
    for each in isolated_in(setting, box):
        return each
    if not has_continuum(setting):
        return Unknown()
    # The formulas of a family may miss some of its members, so the equations themselves are asked.
    names, totals = system.coordinates, totals_at_rest(setting)
    at_rest = (compare(rate, Sign.ZERO) for rate in (*system.rates_at(names), *totals))
    answer = algebra.search(Domain({}, (*at_rest, *_inside(setting, names, box))))
    if not isinstance(answer, Point):
        return answer
    return Equilibrium(system, tuple(answer.values[name] for name in names))


def _extremes(setting: Setting, box: PointBox) -> Iterator[Equilibrium]:
    """Equilibria with one coordinate as printed, or at an end of its readings."""
    if totals_at_rest(setting) and isinstance(found := equilibrium_in(setting, box), Equilibrium):
        yield found  # the totals may leave no other
    for k, number in enumerate(box):
        for value in (number.printed, *number.ends) if number and number.precision else ():
            found = equilibrium_in(setting, [*box[:k], Readings(value), *box[k + 1 :]])
            if isinstance(found, Equilibrium):
                yield found


def allowing_for_the_point(
    setting: Setting, finding: Finding, judge: Callable[[Setting], Finding]
) -> Finding:
    """The finding, unless the rounding of `at` accounts for it. `judge` takes a sited setting.

    On a continuum those digits fit many equilibria, and the claim may mean any of them.
    """
    at = setting.claim.at
    if at is None or setting.rule.finds_site or not finding.verdict.is_discrepancy:
        return finding
    if isinstance(at, str):
        target = setting.source.claim(at)
        assert isinstance(target, EquilibriumClaim)
        own, at = Setting.of(setting.source, target, setting.rule), target.point
    else:
        own = replace(setting, claim=EquilibriumClaim(id="", point=at, **_context(setting)))
    box = box_of(replace(own, values=setting.values), at)
    if box is None or None in box:
        return finding
    if not has_continuum(setting):
        return _unless_computed_there(setting, finding, box)
    exact = [number and Readings(number.printed) for number in box]
    if isinstance(equilibrium_in(setting, exact), Equilibrium):
        return finding
    findings, gaps = [], []
    for site in dict.fromkeys(_extremes(setting, box)):
        point = Math.of(tuple(x.evalf(6) if x else x for x in site.point))
        remark = say("Judged at {}, an equilibrium that the printed point stands for.", point)
        there = replace(setting, site=replace(site, stands_in=True), remarks=(remark,))
        findings.append(judge(there))
        if findings[-1].verdict is Verdict.CONFIRMED:
            return findings[-1]
        measured: dict[Hashable, Gap] = {}
        setting.rule.check(setting.claim, replace(there, gaps=measured))
        gaps.append(measured)
    if not all(each.verdict.is_discrepancy for each in findings) or _may_close(gaps):
        reason = "The claim may hold at one of the equilibria that round to the printed point."
        return undecided(say(reason))
    near = (each for each in findings if each.verdict is Verdict.IMPRECISE)
    return next(near, findings[0] if findings else finding)


def _unless_computed_there(setting: Setting, finding: Finding, box: PointBox) -> Finding:
    """Papers put the rounded point into the Jacobian, where an entry 0 then comes out as 0.0002."""
    is_linearisation = setting.claim.kind in LINEARISATION_KINDS
    if finding.verdict is not Verdict.REFUTED or not is_linearisation:
        return finding
    if not isinstance(equilibrium_in(setting, box), Equilibrium):
        return finding
    printed = Equilibrium(setting.valued_system, tuple(x.printed for x in box if x))
    there = setting.rule.check(setting.claim, replace(setting, site=printed))
    if there.verdict is not Verdict.CONFIRMED:
        return finding
    message = say("{} The rounding of the point would explain the difference.", finding.message)
    return Finding(Verdict.IMPRECISE, message, Basis.NUMERIC, finding.computed)


def _context(setting: Setting) -> dict[str, Any]:
    return {key: getattr(setting.claim, key) for key in ("scenario", "variant", "define")}


def _may_close(measures: Sequence[Mapping[Hashable, Gap]]) -> bool:
    """Whether there are gaps, and none lies on one side of its bounds at all the equilibria."""
    keys = {key for measure in measures for key in measure}
    columns = ([measure.get(key, Gap(0, 0, 0)) for measure in measures] for key in keys)
    return bool(keys) and not any(
        all(gap.value < gap.low for gap in column) or all(gap.value > gap.high for gap in column)
        for column in columns
    )

"""Whether the rounding of the values that a claim is given would explain a discrepancy.

Those values are exact, but a paper often computes with more digits than its table shows. So other
readings are sought for those with three significant digits or more. All that can come of it is
that a refutation becomes `imprecise`, and only once the check has passed at such a reading.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import Values
from verify.checks.numbers.in_claim import Rounded, given_shorthand, reread
from verify.checks.rounding import Gap
from verify.checks.setting import Setting
from verify.checks.thresholds.varying import pinned
from verify.dynamics.spectrum import roots_at
from verify.findings import Basis, Finding, Verdict
from verify.notation import Formula, Prose, join, say
from verify.notation.printed_number import LONG_VALUE, rounded_numbers, significant_digits

Check = Callable[[Setting], tuple[Finding, Setting]]
"""Judges a claim, and also returns the setting with its equilibrium."""
Gaps = dict[Hashable, Gap]

_NEWTON_STEPS = 4
_MOST_CORNERS = 4
_MOST_NAMED = 3
_CLOSED = 1e-7
"""A gap that has to vanish exactly counts as closed once it has shrunk by this factor."""
_HOPELESS = 20
"""Two corners that together close less than one part in so many of a gap end the search."""


@dataclass(frozen=True)
class _Input:
    name: Prose
    places: tuple[Rounded, ...]

    def at(self, share: float) -> sp.Rational:
        """The reading that lies this share of the way from the least to the greatest."""
        low, high = self.places[0].readings.ends
        return low + (high - low) * sp.Rational(f"{share:.15f}")

    @property
    def printed_share(self) -> float:
        readings = self.places[0].readings
        return float((readings.printed - readings.ends[0]) / (readings.ends[1] - readings.ends[0]))


def _long_numbers(formula: Formula, unknowns: Sequence[sp.Symbol] = ()) -> list[Rounded]:
    found = rounded_numbers(formula.tree, whole=True, unknowns=unknowns)
    return [Rounded(*pair) for pair in found if significant_digits(pair[0]) >= LONG_VALUE]


def _inputs(setting: Setting) -> list[_Input]:
    scenario, model = setting.scenario, setting.model
    named = [*given_shorthand(setting).items()]
    if scenario:
        named += [*scenario.values.items(), *scenario.initial.items()]
    found = [_Input(say("{}", name), (n,)) for name, f in named for n in _long_numbers(f)]
    for formula in setting.claim.when:
        if setting.expand(formula) in setting.settled:
            found += [_Input(say("{}", formula.sides[0]), (n,)) for n in _long_numbers(formula)]
    # One rate that stands in two equations is one value.
    typed: dict[object, list[Rounded]] = {}
    for equation in model.equations:
        for number in _long_numbers(equation, model.variables):
            typed.setdefault(number.readings, []).append(number)
    return found + [_Input((same[0].node.text,), tuple(same)) for same in typed.values()]


def _moved(setting: Setting, inputs: Sequence[_Input], shares: np.ndarray) -> Setting:
    values = {
        place: each.at(share)
        for each, share in zip(inputs, shares, strict=True)
        if share != each.printed_share
        for place in each.places
    }

    def table(formulas: dict[sp.Symbol, Formula]) -> dict[sp.Symbol, Formula]:
        return {name: reread(formula, values) for name, formula in formulas.items()}

    source, claim, model = setting.source, setting.claim, setting.model
    equations = tuple(reread(formula, values) for formula in model.equations)
    model = replace(model, equations=equations, shorthand=table(model.shorthand))
    if claim.variant is None:
        source = replace(source, model=model)
    else:
        source = replace(source, variants={**source.variants, claim.variant: model})
    if old := setting.scenario:
        new = replace(old, values=table(old.values), initial=table(old.initial))
        source = replace(source, scenarios={**source.scenarios, old.name: new})
    when = tuple(reread(formula, values) for formula in claim.when)
    return Setting.of(source, replace(claim, when=when, define=table(claim.define)), setting.rule)


@dataclass(frozen=True)
class _Search:
    setting: Setting
    inputs: list[_Input]
    check: Check

    @property
    def printed(self) -> np.ndarray:
        return np.array([each.printed_share for each in self.inputs])

    def measured(self, shares: np.ndarray) -> tuple[Finding, Setting, Gaps]:
        """The finding if every comparison of numbers is waived, and the gaps in those."""
        gaps: Gaps = {}
        moved = replace(_moved(self.setting, self.inputs, shares), gaps=gaps)
        return *self.check(moved), gaps

    def holds(self, shares: np.ndarray, witness: Values) -> bool:
        """Whether the claim does. It is tried first at the old witness, which is far quicker."""
        moved = _moved(self.setting, self.inputs, shares)
        names = () if moved.rule.finds_site else moved.valued_system.parameters
        pins = {name: x for name, x in witness.items() if name in names and x.is_Rational}
        if pins and self.check(pinned(moved, pins))[0].verdict is Verdict.REFUTED:
            return False
        return self.check(moved)[0].verdict is Verdict.CONFIRMED

    def corners(self) -> Iterator[np.ndarray]:
        """All of them if there are few, and else some in which the values move in every way."""
        size = len(self.inputs)
        if size <= 3:
            return map(np.array, product((0.0, 1.0), repeat=size))
        patterns = (np.arange(size) // width % 2 for width in (size, 1, 2, 4))
        return islice((1.0 * c for x in patterns for c in (x, 1 - x)), _MOST_CORNERS)

    def slopes(self, shares: np.ndarray, measure: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """By forward differences, a column for each input."""
        here, steps = measure(shares), np.where(shares > 0.5, -0.25, 0.25)
        moves = zip(steps, np.eye(len(shares)), strict=True)
        return np.array([(measure(shares + h * unit) - here) / h for h, unit in moves]).T

    def closes(self, first: Gaps) -> bool:
        """Newton's method, with a linear programme for each step, on the gaps together."""
        shares, gaps, known = self.printed, first, dict(first)
        slack = {key: _CLOSED * abs(gap.value) for key, gap in first.items()}
        others = [self.measured(c)[2] for c in islice(self.corners(), 1, 3)]
        for key, gap in first.items():
            change = sum(abs(other.get(key, gap).value - gap.value) for other in others)
            if len(self.inputs) * _HOPELESS * change < _excess(gap) - slack[key]:
                return False
        for other in others:
            known = other | known

        def measure(at: np.ndarray) -> np.ndarray:
            found = self.measured(at)[2]
            return np.array([found[key].value if key in found else 0.0 for key in known])

        for _ in range(_NEWTON_STEPS):
            rows = [gaps.get(key, replace(gap, value=0.0)) for key, gap in known.items()]
            step = _step(rows, self.slopes(shares, measure), shares)
            if step is None:
                return False
            shares = np.clip(shares + step, 0, 1)
            finding, _, gaps = self.measured(shares)
            if all(_excess(gap) <= slack.get(key, 0) for key, gap in gaps.items()):
                return finding.verdict is Verdict.CONFIRMED
        return False

    def tips(self, there: Setting, witness: Values) -> bool:
        """For a claim that compares no numbers: whether it holds at some corner."""
        if (count := getattr(self.setting.claim, "count", None)) is not None:
            # A count that holds only at a fold lies between those on its two sides.
            found = (self.measured(corner)[0].computed for corner in self.corners())
            counts = [int(x.plain) for x in found if x is not None]
            if counts and min(counts) < count < max(counts):
                return True
        guided: list[np.ndarray] = []
        if len(self.inputs) > 3 and (margins := _margins(there)).size:

            def measure(at: np.ndarray) -> np.ndarray:
                found = _margins(self.measured(at)[1])
                return found if found.shape == margins.shape else margins

            for margin, row in zip(margins, self.slopes(self.printed, measure), strict=True):
                if abs(margin) < np.abs(row).sum():
                    guided.append(1.0 * (margin * row < 0))
        return any(self.holds(corner, witness) for corner in (*guided, *self.corners()))


def _excess(gap: Gap) -> float:
    return max(gap.low - gap.value, gap.value - gap.high, 0.0)


def _step(gaps: Sequence[Gap], slopes: np.ndarray, shares: np.ndarray) -> np.ndarray | None:
    """The move, if any, that to first order puts every gap furthest within its bounds."""
    from scipy.optimize import linprog

    rows, limits = [], []
    for gap, slope in zip(gaps, slopes, strict=True):
        if not (reach := np.abs(slope).sum()):
            continue
        room = min((gap.high - gap.low) / reach, 1.0)
        for sign, end in ((1, gap.high), (-1, gap.low)):
            if np.isfinite(end):
                rows.append([*(sign * slope / reach), room])
                limits.append(sign * (end - gap.value) / reach)
    if not rows:
        return None
    bounds = [*((-share, 1 - share) for share in shares), (0, 0.5)]
    result = linprog([0] * len(shares) + [-1], rows, limits, bounds=bounds)
    return result.x[:-1] if result.success else None


def _margins(setting: Setting) -> np.ndarray:
    """What tips feasibility and stability: the coordinates, and the real parts of the roots."""
    site = setting.site
    entries = () if site is None else (*site.point, *(x for row in site.jacobian for x in row))
    if site is None or None in map(setting.number, entries):
        return np.array([])
    numbers = (*site.point_at({}), *roots_at(site.jacobian, setting.witness({})))
    return np.array([float(algebra.numeric(x, {}).real) for x in numbers])


def allowing_for_inputs(setting: Setting, finding: Finding, check: Check) -> Finding:
    """The finding; `imprecise`, with the reason, if other readings of the inputs make it hold."""
    is_flagged = finding.verdict in (Verdict.REFUTED, Verdict.IMPRECISE)
    if not (is_flagged and setting.is_numerical and (inputs := _inputs(setting))):
        return finding
    search = _Search(setting, inputs, check)
    waived, there, gaps = search.measured(search.printed)
    if any(map(_excess, gaps.values())):
        is_explained = waived.verdict is Verdict.CONFIRMED and search.closes(gaps)
    else:
        is_explained = finding.verdict is Verdict.REFUTED and search.tips(
            there, finding.witness or {}
        )
    if not is_explained:
        return finding
    names = dict.fromkeys(each.name for each in inputs)
    listed = say(" ({})", join(names, last=" and ")) if len(names) <= _MOST_NAMED else ()
    reason = say("The rounding of the given values{} would explain the difference.", listed)
    message = say("{} {}", finding.message, reason)
    return Finding(Verdict.IMPRECISE, message, Basis.NUMERIC, finding.computed, marks=finding.marks)

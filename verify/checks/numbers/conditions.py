"""A discrepancy stands only if it survives every reading of the thresholds in a claim.

These are the rounded numbers in the inequalities of `when`, of a region and of a relation. An
inequality moves one way with each of them, so each is read as printed and at both ends of its
interval. A reading under which the claim is about nothing counts neither for it nor against it.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations, islice, pairwise, product

import sympy as sp

from verify import algebra
from verify.checks.evidence import undecided, worst
from verify.checks.numbers.in_claim import (
    Rounded,
    own_numbers,
    printed_shorthand,
    reread,
    with_shorthand_reread,
)
from verify.checks.rule import NotProvedError
from verify.checks.setting import Setting
from verify.findings import Basis, Finding, Verdict
from verify.notation import Chain, Formula, Prose, Sum, join, say, walk
from verify.notation.printed_number import significant_digits
from verify.records import RelationClaim

Judge = Callable[[Setting], Finding]
Reading = Mapping[Rounded, sp.Rational]

_ORDERS = ("<", "≤", ">", "≥")
_MOST_READINGS = 3**4
_STEP_BACK = sp.Rational(1, 1000)
"""At the very end of an interval a claim may fail on a sliver that is too thin to be found."""


def under_some_reading(setting: Setting, judge: Judge) -> Finding:
    """The finding as printed, unless that is a discrepancy which some reading escapes."""
    numbers = thresholds(setting)
    if not numbers:
        return _unless_on_a_rounded_surface(setting, judge(setting))
    first = _attempt(setting, judge)
    if not first.verdict.is_discrepancy:
        return first
    if getattr(setting.claim, "direction", None) == "iff" and first.verdict is not Verdict.VACUOUS:
        # The true threshold lies between a reading that is sufficient and one that is necessary.
        halves = [replace(setting.claim, direction=way) for way in ("if", "only-if")]  # type: ignore[call-arg]
        finding = worst(under_some_reading(replace(setting, claim=h), judge) for h in halves)
    else:
        finding = _best(setting, judge, numbers, first)
    return _unless_on_a_rounded_surface(setting, finding)


def _attempt(setting: Setting, judge: Judge) -> Finding:
    try:
        return judge(setting)
    except NotProvedError:
        return Finding(Verdict.REFUTED, ())


def _conditions(setting: Setting) -> tuple[Formula, ...]:
    asserted = (f for f in setting.claim.formulas() if not isinstance(f.expr, sp.Expr))
    return (*setting.claim.when, *asserted)


def _sides(formula: Formula, relations: tuple[str, ...]) -> list[Formula]:
    """The sides that stand at one of these relations."""
    return [
        Formula(formula.text, side)
        for chain in walk(formula.tree)
        if isinstance(chain, Chain)
        for relation, pair in zip(chain.relations, pairwise(chain.sides), strict=True)
        if relation in relations
        for side in pair
    ]


def thresholds(setting: Setting) -> list[Rounded]:
    """The numbers that may be rounded in the claim's inequalities, and in their shorthand."""
    claim, found, sides = setting.claim, [], []
    is_open = len(setting.valued_system.parameters) > 1
    bounded = {name for condition in setting.when for name in condition.free_symbols}
    whole = setting.is_numerical or not is_open
    is_all_numbers = not is_open or bounded >= set(setting.valued_system.parameters)
    for formula in _conditions(setting):
        own = _sides(formula, _ORDERS)
        places = {id(node) for side in own for node in walk(side.tree)}
        numbers = [n for n in own_numbers(setting, formula, whole=whole) if id(n.node) in places]
        is_asserted = isinstance(claim, RelationClaim) and formula is claim.statement
        free = setting.valued(setting.expand(formula)).free_symbols - {*setting.system.coordinates}
        # The bounds of x + 1/x > 2 and of p(1 - p) < 0.25 are no measurements.
        if not (setting.is_numerical and is_all_numbers) or (is_asserted and free):
            numbers = [n for n in numbers if not n.readings.is_small_whole]
        if not setting.is_numerical and is_asserted:
            numbers = [n for n in numbers if 4 % n.readings.printed.q]
        found += numbers
        sides += own
    for formula in printed_shorthand(setting, sides).values():
        found += own_numbers(setting, formula, halves=False)
    return found


def _readings(groups: list[list[Rounded]]) -> Iterator[Reading]:
    """Those that move fewest numbers first. The numbers of a group move together."""
    for count in range(1, len(groups) + 1):
        for moved in combinations(groups, count):
            for ends in product(*(group[0].readings.ends for group in moved)):
                yield {n: end for group, end in zip(moved, ends, strict=True) for n in group}


def _read(setting: Setting, reading: Reading) -> Setting:
    claim = setting.claim
    for formula in _conditions(setting):
        claim = claim.with_formula(formula, reread(formula, reading))
    return replace(with_shorthand_reread(setting, _conditions(setting), reading), claim=claim)


def _truths(setting: Setting, finding: Finding) -> list[bool] | None:
    """Which of the claim's conditions hold at the witness, if it gives all that they need."""
    proof = finding.certificate
    if proof is None:
        return None
    values = {**dict(zip(setting.system.coordinates, proof.point or (), strict=False))}
    values |= proof.values
    conditions = algebra.conjuncts(map(setting.expand, _conditions(setting)))
    if not all(c.free_symbols <= values.keys() for c in conditions):
        return None
    return [algebra.holds_at(condition, values) for condition in conditions]


def _carries_over(finding: Finding, found_in: Setting, other: Setting) -> bool:
    """Whether the witness of a refutation also refutes the claim as it is read in `other`."""
    # A region's witness lies on its boundary, and shorthand may stand in more than a condition.
    if getattr(other.claim, "region", ()) or other.definitions != found_in.definitions:
        return False
    truths = _truths(found_in, finding)
    return truths is not None and truths == _truths(other, finding)


def _best(setting: Setting, judge: Judge, numbers: list[Rounded], first: Finding) -> Finding:
    groups: dict[object, list[Rounded]] = {}
    for number in numbers:
        # K < 0.5 and K > 0.5 contradict each other however 0.5 is read.
        key = number.readings if first.verdict is Verdict.VACUOUS else number
        groups.setdefault(key, []).append(number)
    readings = list(islice(_readings(list(groups.values())), _MOST_READINGS))
    settings = [_read(setting, reading) for reading in readings]
    tried = [(first, setting)]
    steps: dict[int, Prose] = {}
    for reading, other in zip(readings, settings, strict=True):
        if any(_carries_over(*pair, other) for pair in tried):
            continue
        finding = _attempt(other, judge)
        if finding.verdict is Verdict.UNDECIDED:
            reading = {n: x + (n.readings.printed - x) * _STEP_BACK for n, x in reading.items()}
            finding = _attempt(other := _read(setting, reading), judge)
        if finding.verdict is Verdict.CONFIRMED:
            if not any(_may_be_chosen(setting, number) for number in reading):
                return _confirmed_under(finding, reading)
            finding = undecided(())
        tried.append((finding, other))
        steps[id(finding)] = say("It fails even on reading {}.", _worded(reading))
    verdicts = {finding.verdict for finding, _ in tried}
    is_cut_short = len(readings) == _MOST_READINGS and len(tried) > 1
    if Verdict.UNDECIDED in verdicts or is_cut_short:
        reason = "The claim fails as printed, but the rounding of its numbers may account for that."
        return undecided(say(reason), computed=first.computed)
    if first.verdict is not Verdict.REFUTED:
        return first
    if Verdict.IMPRECISE in verdicts:
        return next(finding for finding, _ in tried if finding.verdict is Verdict.IMPRECISE)
    # The most telling witness is the one that refutes the most readings.
    clearest, _ = max(
        (pair for pair in tried if pair[0] is first or _carries_over(pair[0], pair[1], setting)),
        key=lambda pair: sum(_carries_over(pair[0], pair[1], other) for other in settings),
    )
    if clearest is first:
        return first
    return replace(
        first,
        steps=(steps[id(clearest)], *clearest.steps),
        certificate=clearest.certificate,
        pictures=clearest.pictures,
    )


def _may_be_chosen(setting: Setting, number: Rounded) -> bool:
    """Whether it is like the 0.6 of (1 - 0.6) R₀ < 1: one digit, in a sum that is asserted."""
    if not isinstance(setting.claim, RelationClaim) or significant_digits(number.node) > 1:
        return False
    sums = (node for node in walk(setting.claim.statement.tree) if isinstance(node, Sum))
    return any(node is number.node for sum_ in sums if sum_.terms[1:] for node in walk(sum_))


def _worded(reading: Reading) -> Prose:
    clauses = (say("{} as {}", n.node.text, f"{float(x):.12g}") for n, x in reading.items())
    return join(dict.fromkeys(clauses), last=" and ")


def _confirmed_under(finding: Finding, reading: Reading) -> Finding:
    step = say("It holds to the digits printed, reading {}.", _worded(reading))
    return replace(finding, basis=Basis.NUMERIC, steps=(step, *finding.steps))


def _unless_on_a_rounded_surface(setting: Setting, finding: Finding) -> Finding:
    """An equation in a region may hold for one reading alone, which is not sought."""
    sides = [s for f in getattr(setting.claim, "region", ()) for s in _sides(f, ("=",))]
    numbers = (number for side in sides for number in own_numbers(setting, side))
    if finding.verdict is Verdict.REFUTED and any(not n.readings.is_small_whole for n in numbers):
        return undecided(say("As printed the region is left, but rounding may account for that."))
    return finding

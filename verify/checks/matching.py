"""Compares one printed formula or number with the recomputed one."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from verify import algebra
from verify.algebra import Empty, Point, Sign, Values, compare
from verify.checks import rounding
from verify.checks.evidence import (
    LONGEST_IN_A_SENTENCE,
    confirmed,
    contrast,
    expecting,
    how,
    not_settled,
    readable,
    refuted,
    shown,
    undecided,
)
from verify.checks.numbers.formulas import (
    Box,
    Comparison,
    coefficient_boxes,
    compared_terms,
    has_exact_reading,
    spread,
)
from verify.checks.numbers.in_claim import (
    Rounded,
    literal,
    numbers_in,
    opened,
    own_numbers,
    precision_beside,
)
from verify.checks.setting import Setting
from verify.checks.thresholds.varying import with_formulas
from verify.findings import Basis, Finding, Verdict
from verify.notation import Formula, Math, PrintedNumber, Prose, plain, say
from verify.notation.printed_number import significant_digits

View = Callable[[sp.Expr], sp.Expr]
"""What is made of the printed formula before it is compared: a derivative, say."""


def same(expr: sp.Expr) -> sp.Expr:
    return expr


def verdict_on(setting: Setting, key: Hashable, pairs: Mapping[Any, Comparison]) -> Verdict:
    """The worst verdict on some printed numbers. `key` names them among those of the claim."""
    if setting.gaps is not None:
        setting.gaps.update({(key, k): rounding.Gap.of(*pair) for k, pair in pairs.items()})
        return Verdict.CONFIRMED
    verdicts = (rounding.grade(*pair) for pair in pairs.values())
    return max(verdicts, key=rounding.GRADES.index, default=Verdict.CONFIRMED)


def compared_parts(setting: Setting, number: PrintedNumber, true: sp.Expr) -> list[Comparison]:
    """The readings of the real and of the imaginary part, each with its true value."""
    beside = precision_beside(setting) if number.real == number.imaginary == 0 else sp.S.Zero
    printed = number.readings(beside), number.imaginary_readings(beside)
    return list(zip(printed, rounding.parts(true), strict=True))


def is_undefined(setting: Setting, *exprs: sp.Expr, real: bool = True) -> bool:
    """Whether no admissible values give them all a value, so that `Empty` proves nothing."""
    resolved = [setting.resolved(x) for x in exprs]
    if any(x.has(sp.nan, sp.zoo) for x in resolved):
        return True
    needed = [c for c in algebra.defined(*resolved) if real or isinstance(c, sp.Ne)]
    doubtful = [c for c in needed if setting.signs.get(c.lhs) is not Sign.POSITIVE]
    return bool(doubtful) and isinstance(setting.search(algebra.all_of(doubtful)), Empty)


def match(
    setting: Setting,
    printed: Formula,
    true: sp.Expr,
    subject: Prose,
    *,
    replayed: sp.Expr | None = None,
    view: View = same,
    write: Callable[[], sp.Expr] | None = None,
    other_side: Formula | None = None,
) -> Finding:
    """Judge that `printed` is `true`.

    `subject` names the quantity at the start of a sentence. `replayed` is the quantity in a form
    that the replay computes for itself, and `write` gives it in the form to print. If `true` is
    itself printed, as `other_side`, the decimals of that may be rounded too.
    """
    replayed = true if replayed is None else replayed
    number, value = literal(setting, printed), setting.number(true)
    claimed = view(setting.expand(printed))
    if other_side is not None and _agree_as_rounded(setting, printed, other_side):
        message = say("The two sides agree to the digits given.")
        return Finding(Verdict.CONFIRMED, message, Basis.NUMERIC)
    parts = compared_parts(setting, number, value) if number and value is not None else []
    # An exact 0 is for the prover: a value may be too small to be told from it by digits.
    if view is same and value is not None and any(part.precision for part, _ in parts):
        finding = _match_number(setting, printed, parts, value, subject, replayed)
        return expecting(setting, finding, printed, true)
    answer = setting.nonzero_point(claimed - true)
    if not isinstance(answer, Point) and is_undefined(setting, claimed, true):
        return undecided(say("{} or its printed formula has no real value here.", subject))
    if isinstance(answer, Empty):
        return confirmed(setting, say("{} is as printed.", subject), steps=how(setting, answer))
    # What a view makes of a formula is not what the paper prints, so the caller words that.
    correct = true if view is not same else write() if write else shown(setting, true)
    computed = Math.of(correct) if view is same else None
    if not isinstance(answer, Point):
        return not_settled(say("{}, as printed,", subject), computed=computed)
    witness = setting.witness(answer.values, claimed, true)
    if excuse := _by_rounding(setting, printed, true, view, witness, subject):
        return replace(excuse, computed=computed)
    left, right = contrast(
        *(algebra.value_at(setting.resolved(x), witness) for x in (claimed, true))
    )
    if view is same and max(map(algebra.length, (correct, printed.expr))) <= LONGEST_IN_A_SENTENCE:
        message = say("{} is {}, not {}.", subject, correct, printed)
    else:
        message = say("{} is not as printed.", subject)
    finding = refuted(
        setting,
        message,
        answer.values,
        [compare(claimed, Sign.NONZERO, replayed)],
        computed=computed,
        steps=[say("{} is then {}, but the printed formula gives {}.", subject, right, left)],
    )
    return expecting(setting, finding, printed, true) if view is same else finding


def _match_number(
    setting: Setting,
    printed: Formula,
    pairs: list[Comparison],
    value: sp.Expr,
    subject: Prose,
    replayed: sp.Expr,
) -> Finding:
    verdict = verdict_on(setting, _key(printed, subject), dict(enumerate(pairs)))
    true = _decimal(value)
    computed = Math.of(true)
    if verdict is Verdict.CONFIRMED:
        return Finding(
            verdict,
            say("{} is {}, which agrees with {}.", subject, true, printed),
            Basis.NUMERIC,
            computed,
        )
    if verdict is Verdict.IMPRECISE:
        message = say(
            "{} is {}; the printed {} is close, but is not its rounding.", subject, true, printed
        )
        return Finding(verdict, message, Basis.NUMERIC, computed)
    gaps = [
        compare(sp.Abs(take(replayed) - pair[0].printed), Sign.POSITIVE, rounding.near_miss(*pair))
        for take, pair in zip((_real, _imaginary), pairs, strict=True)
        if rounding.grade(*pair) is Verdict.REFUTED
    ]
    message = say("{} is {}, not {}.", subject, true, printed)
    finding = refuted(
        setting, message, setting.example() or {}, [algebra.any_of(gaps)], computed=computed
    )
    return replace(finding, basis=Basis.NUMERIC)


def _real(expr: sp.Expr) -> sp.Expr:
    return sp.re(expr, evaluate=False)


def _imaginary(expr: sp.Expr) -> sp.Expr:
    return sp.im(expr, evaluate=False)


def _decimal(value: sp.Expr) -> sp.Expr:
    return readable(value) if value.is_Integer else algebra.as_float(algebra.numeric(value, {}))


def _key(printed: Formula, subject: Prose) -> Hashable:
    return printed.text, plain(subject)


def _roundable(operands: list[Rounded], result: Formula) -> list[Rounded]:
    """Those that come to one number are given values, exact in one digit: 0.3 × 7 is not 2.5."""
    if not (result.number and result.expr):
        return operands
    return [n for n in operands if significant_digits(n.node) > 1]


def _agree_as_rounded(setting: Setting, first: Formula, second: Formula) -> bool:
    """Whether two printed formulas are equal for some reading of the numbers in both."""
    numbers = _roundable(own_numbers(setting, second, halves=False), first)
    if not numbers or setting.gaps is not None:
        return False
    (left, box), (right, more) = opened(setting, first), opened(setting, second, numbers, "s")
    if setting.vanishes(setting.expand(first) - setting.expand(second)):
        return False
    pairs = compared_terms(setting, setting.resolved(left - right), sp.S.Zero, box | more)
    return pairs is not None and verdict_on(setting, None, pairs) is Verdict.CONFIRMED


def _by_rounding(
    setting: Setting, printed: Formula, true: sp.Expr, view: View, witness: Values, subject: Prose
) -> Finding | None:
    """The verdict, unless the formula differs from the true one however its numbers are read."""
    expr, box = opened(setting, printed)
    if not box and setting.gaps is None:
        return None
    setting = with_formulas(setting, sp.Add(view(expr), -true, evaluate=False)) or setting
    claimed, true = setting.resolved(view(expr)), setting.resolved(true)
    is_tied = sp.Tuple(claimed, true).has(*_tied_symbols(setting))
    if is_tied and view is same and _rounds_throughout(setting, printed, true):
        message = say("{} agrees with {} to the digits given.", subject, printed)
        return Finding(Verdict.CONFIRMED, message, Basis.NUMERIC)
    for each, numbers in coefficient_boxes(claimed, box):
        pairs = compared_terms(setting, each, true, numbers)
        verdict = None if pairs is None else verdict_on(setting, _key(printed, subject), pairs)
        if verdict is Verdict.CONFIRMED or (
            verdict is None and has_exact_reading(setting, each, true, numbers)
        ):
            message = say("{} agrees with the printed formula to the digits given.", subject)
            return Finding(Verdict.CONFIRMED, message, Basis.NUMERIC)
        if verdict is not None and numbers is box and not is_tied:
            # In a general formula 0.33 may stand for 1/3, but nothing is merely close.
            if verdict is Verdict.REFUTED or not setting.is_numerical:
                return None
            near = "{} is close to the printed formula, but a coefficient is not its rounding."
            return Finding(Verdict.IMPRECISE, say(near, subject), Basis.NUMERIC)
    if differs_at(claimed, true, box, witness):
        return None
    return undecided(
        say("{} is not exactly as printed, but rounded decimals may account for that.", subject)
    )


def _tied_symbols(setting: Setting) -> set[sp.Symbol]:
    """Those that equations bind. Formulas in them may agree although their coefficients do not."""
    equations = (c for c in algebra.conjuncts(setting.domain.conditions) if isinstance(c, sp.Eq))
    tied = {name for equation in equations for name in equation.free_symbols}
    return tied.union(setting.site.unknowns if setting.site else ()) - setting.approximate.keys()


def _rounds_throughout(setting: Setting, printed: Formula, true: sp.Expr) -> bool:
    """Whether a quantity that is only known as a root is proved to round to the printed number."""
    number = literal(setting, printed)
    if number is None or number.imaginary or setting.gaps is not None:
        return False
    low, high = number.readings().ends
    inside = [compare(true, Sign.NONNEGATIVE, low), compare(true, Sign.NONPOSITIVE, high)]
    return isinstance(setting.counterexample(algebra.all_of(inside)), Empty)


def allowing_for_the_operand(
    setting: Setting, finding: Finding, operand: Formula, operation: View, result: Formula
) -> Finding:
    """The finding on `result`, unless it is right for another reading of the `operand`."""
    inner, more = opened(setting, operand, _roundable(numbers_in(setting, operand), result), "s")
    if not (finding.verdict.is_discrepancy and more):
        return finding
    printed, box = opened(setting, result)
    gap, box = setting.resolved(printed - operation(inner)), box | more
    pairs = compared_terms(setting, gap, sp.S.Zero, box)
    if pairs is None:
        holds = has_exact_reading(setting, gap, sp.S.Zero, box)
        if not (holds or differs_at(gap, sp.S.Zero, box, finding.witness or {})):
            return undecided(say("It is not as printed, but rounding may account for that."))
    else:
        holds = all(rounding.grade(*pair) is Verdict.CONFIRMED for pair in pairs.values())
    message = say("It holds to the digits given.")
    return Finding(Verdict.CONFIRMED, message, Basis.NUMERIC) if holds else finding


def differs_at(claimed: sp.Expr, true: sp.Expr, box: Box, values: Values) -> bool:
    """Whether, at these values, no reading of the numbers in the box comes near the true value."""
    printed, value = spread(claimed, box, values), algebra.value_at(true, values)
    if printed is None or value.free_symbols or algebra.numeric(value, {}) is None:
        return not box
    pairs = zip(printed, rounding.parts(value), strict=True)
    return not box or any(rounding.grade(*pair) is Verdict.REFUTED for pair in pairs)

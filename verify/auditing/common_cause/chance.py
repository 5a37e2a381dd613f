"""Whether a fit is more than chance: the digits that agree, against those that were chosen.

A wrong number that is moved at random by about its error lands within its printed digits with a
probability of about 10^-d; then d digits agree. A change that was chosen among 10^f has f digits of
freedom. So a fit as good as one with agreement d is found by chance about once in 10^(d - f) times.
"""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from verify.auditing.common_cause.examples import Trial
from verify.auditing.common_cause.probes import Probe
from verify.records import LINEARISATION_KINDS

LEAST_SURPLUS = 0.5
"""The digits by which agreement must exceed freedom. Both are estimated on the safe side."""
_FURTHEST = 2.0
"""An error counts as at most so many times the number, however large it is."""
_MOST_DIGITS = 6.0
"""For one number, even an exact one."""
_MOST_FOR_THE_PATTERN = 1.0
"""Slips do not fall on the numbers evenly, so which of them are wrong tells only so much."""
_RELATIVE_STEP = 1e-4
_UNMOVED = 1e-9
_INDEPENDENT = 1e-3
"""The share of a number's gradient that must lie outside the span of those already counted."""


def choices_of(old: float, new: Decimal) -> float:
    """How many values are as short as the new one, and as near to the printed one."""
    unit = 10.0 ** int(new.normalize().as_tuple().exponent)
    return max(2.0, 2 * min(abs(float(new) - old), _FURTHEST * abs(float(new))) / unit)


def _digits(probe: Probe, printed: Trial) -> np.ndarray:
    """For each number. One that was right already tells nothing, and nor does a zero."""
    errors = np.fmin(np.abs(probe.values(printed) - probe.printed), _FURTHEST * abs(probe.printed))
    odds = np.maximum(2 * errors / (probe.window[1] - probe.window[0]), 1.0)
    return np.where(probe.agreeing(printed), 0.0, np.minimum(np.log10(odds), _MOST_DIGITS))


def most_digits(wrong: Sequence[Probe], printed: Trial) -> float:
    """What a change could score at best, if it put all these numbers right."""
    digits = np.concatenate([[], *(_digits(probe, printed) for probe in wrong)])
    return float(digits.sum()) + _MOST_FOR_THE_PATTERN * ((digits > 0).sum() > 1)


def _gradients(probe: Probe, near: Sequence[Trial], fit: Trial) -> np.ndarray:
    """A row for each number, and a column for each input."""
    rows = np.nan_to_num([probe.values(trial) - probe.values(fit) for trial in near]).T
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), np.finfo(float).tiny)


def agreeing_digits(probes: Sequence[Probe], printed: Trial, fit: Trial) -> list[float]:
    """Of each wrong number that the fit puts right. Those that others determine do not count.

    One slip in a calculation spreads to all that is worked out from its result. So a number counts
    only if it repeats no other and, where inputs were changed, if they can move it independently.
    The values along a run are not worked out from each other.
    """
    near = [fit.moved(k, x * (1 + _RELATIVE_STEP)) for k, x in enumerate(fit.inputs)]
    digits = {probe: _digits(probe, printed) for probe in probes}
    if fit.edit:
        digits = _one_for_each_matrix(digits)
    ranked = [(d, probe, k) for probe, row in digits.items() for k, d in enumerate(row) if d > 0]
    counted: list[float] = []
    sizes: list[float] = []
    basis: list[np.ndarray] = []
    for d, probe, k in sorted(ranked, key=lambda row: -row[0]):
        size = abs(probe.values(fit)[k])
        width = probe.window[1][k] - probe.window[0][k]
        if any(abs(size - other) < min(width, _INDEPENDENT * size) for other in sizes):
            continue
        if not (fit.edit or probe.is_of_a_run):
            rest = _gradients(probe, near, fit)[k]
            for direction in basis:
                rest = rest - (rest @ direction) * direction
            if np.linalg.norm(rest) < _INDEPENDENT:
                continue
            basis.append(rest / np.linalg.norm(rest))
        counted.append(d)
        sizes.append(size)
    return counted


def digits_of_the_pattern(probes: Sequence[Probe], printed: Trial) -> float:
    """What it tells that a change moves just the wrong numbers, and none of the right ones."""
    right = [x for probe in probes for x in probe.agreeing(printed)[probe.printed != 0]]
    return min(math.log10(math.comb(len(right), int(sum(right)))), _MOST_FOR_THE_PATTERN)


def moving_inputs(probes: Sequence[Probe], fit: Trial) -> int:
    """How many inputs move some number of every one of the probes. No other had a chance."""
    near = (fit.moved(k, (x or 1.0) * (1 + _RELATIVE_STEP)) for k, x in enumerate(fit.inputs))
    return sum(
        not any(np.allclose(p.values(trial), p.values(fit), rtol=_UNMOVED, atol=0) for p in probes)
        for trial in near
    )


def _one_for_each_matrix(digits: dict[Probe, np.ndarray]) -> dict[Probe, np.ndarray]:
    """A Jacobian determines its polynomial and its roots, so only the best of the three counts."""
    best: dict[object, Probe] = {}
    for probe in sorted(digits, key=lambda each: digits[each].sum()):
        claim = probe.claim
        shares_a_matrix = claim.kind in LINEARISATION_KINDS
        best[(claim.scenario, claim.at, claim.when) if shares_a_matrix else probe] = probe
    return {probe: digits[probe] for probe in best.values()}


def digits_of_formulas(mended: Sequence[Probe], edits: int) -> float:
    """What it tells that one of so many edits puts wrong formulas right.

    A slip in one formula often matches some edit of the model, so one alone only pays for the
    choice of the edit. Jacobians at several points are one formula.
    """
    distinct = {p.claim.kind if p.claim.kind == "jacobian" else p.claim.id for p in mended}
    return len(distinct) * math.log10(edits)

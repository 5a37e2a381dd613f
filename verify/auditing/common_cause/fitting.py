"""The values of one input under which all printed numbers are right, with the fewest digits."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from verify.auditing.common_cause.examples import Trial
from verify.auditing.common_cause.probes import Cost, Probe

_LOG_FACTORS = np.array([0.04, 0.1, 0.18, 0.28, 0.4, 0.55, 0.75, 1.0, 1.3, 1.7, 2.2, 3.0])
_FACTORS = 10 ** np.concatenate((-_LOG_FACTORS[::-1], [0], _LOG_FACTORS))
"""Of the printed value, at which the numbers are first compared. Most slips are small."""
_LEAST_PILOTS = 3
"""So many wrong numbers guide the scan; the others are recomputed only near a fit."""
_MOST_STARTS = 3
_STEPS = 10
_RELATIVE_STEP = 1e-5
_SETTLED = 0.02
"""A step that moves no number by more than this share of its window ends the iteration."""
_UNMOVED = 1e-8
_MOST_DIGITS = 8


def fitted(probes: Sequence[Probe], printed: Trial, slot: int, *, signed: bool) -> Decimal | None:
    """A value of the input at `slot` that all the probes fit. They stand cheapest first."""
    pilots = _pilots(probes, printed)
    given = printed.inputs[slot]
    if _is_idle(pilots, printed, slot):
        return None
    grid = (given or 1.0) * _FACTORS
    if signed or given < 0:
        grid = np.concatenate((-grid[::-2], grid))
    for start in _starts(pilots, printed, slot, grid):
        value = _least_squares(pilots, printed, slot, start)
        if value is not None and len(pilots) < len(probes):
            value = _least_squares(probes, printed, slot, value)
        if value is None:
            continue
        for short in _roundings(value, *_interval(probes, printed, slot, value)):
            trial = printed.moved(slot, float(short))
            if (signed or short > 0) and all(probe.fits(trial) for probe in probes):
                return short
    return None


def _pilots(probes: Sequence[Probe], printed: Trial) -> list[Probe]:
    pilots: list[Probe] = []
    for probe in probes:
        if sum((~each.agreeing(printed)).sum() for each in pilots) >= _LEAST_PILOTS:
            break
        if not probe.fits(printed):
            pilots.append(probe)
    return pilots


def _is_idle(pilots: Sequence[Probe], printed: Trial, slot: int) -> bool:
    """Whether some wrong claim has nothing to do with the input.

    An equilibrium cannot tell: Newton's method may reach the same wrong one from all three values.
    """
    given = printed.inputs[slot] or 1.0
    trials = [printed.moved(slot, given * factor) for factor in (0.2, 5.0)]
    return any(
        all(np.allclose(p.values(t), p.values(printed), rtol=_UNMOVED, atol=0) for t in trials)
        for p in pilots
        if p.cost is Cost.FORMULA or p.is_of_a_run
    )


def _misses(probes: Sequence[Probe], trial: Trial) -> np.ndarray:
    """From the middle of each number's window, in widths of that."""
    return np.concatenate(
        [(p.values(trial) - sum(p.window) / 2) / (p.window[1] - p.window[0]) for p in probes]
    )


def _starts(pilots: Sequence[Probe], printed: Trial, slot: int, grid: np.ndarray) -> list[float]:
    """The values that come nearest to a fit, with the numbers taken as linear between nodes."""
    numbers = np.concatenate([p.printed for p in pilots])
    sizes = np.where(numbers != 0, np.abs(numbers), np.inf)
    trials = (printed.moved(slot, float(value)) for value in grid)
    rows = [
        np.arcsinh((np.concatenate([p.values(trial) for p in pilots]) - numbers) / sizes)
        for trial in trials
    ]
    found = [(np.linalg.norm(row), value) for row, value in zip(rows, grid, strict=True)]
    for k, slope in enumerate(np.diff(rows, axis=0)):
        share = -(rows[k] @ slope) / (slope @ slope)
        if 0 < share < 1:
            value = grid[k] + share * (grid[k + 1] - grid[k])
            found.append((np.linalg.norm(rows[k] + share * slope), value))
    return [float(x) for _, x in sorted(pair for pair in found if np.isfinite(pair[0]))][
        :_MOST_STARTS
    ]


def _slopes(
    probes: Sequence[Probe], printed: Trial, slot: int, value: float
) -> tuple[np.ndarray, np.ndarray]:
    step = _RELATIVE_STEP * (value or 1.0)
    here, there = (_misses(probes, printed.moved(slot, x)) for x in (value, value + step))
    return here, (there - here) / step


def _least_squares(
    probes: Sequence[Probe], printed: Trial, slot: int, value: float
) -> float | None:
    """Gauss-Newton. None unless it ends where a fit is possible: all misses under half a width."""
    for _ in range(_STEPS):
        misses, slopes = _slopes(probes, printed, slot, value)
        step = -(misses @ slopes) / (slopes @ slopes)
        if not np.isfinite(step):
            return None
        is_near = np.mean((misses + step * slopes) ** 2) <= 1
        if np.abs(step * slopes).max() < _SETTLED:
            return float(value + step) if is_near else None
        if not is_near and abs(step) < _RELATIVE_STEP * abs(value):
            return None
        value += float(np.clip(step, -abs(value) / 2, abs(value) / 2))
    return None


def _interval(
    probes: Sequence[Probe], printed: Trial, slot: int, value: float
) -> tuple[float, float]:
    """The values that keep every number in its window, to first order."""
    misses, slopes = _slopes(probes, printed, slot, value)
    moving = np.abs(slopes * value) > _SETTLED
    ends = np.array([(side - misses[moving]) / slopes[moving] for side in (-0.5, 0.5)])
    reach = abs(value)
    return value + ends.min(axis=0).max(initial=-reach), value + ends.max(axis=0).min(initial=reach)


def _roundings(best: float, low: float, high: float) -> Iterator[Decimal]:
    """Decimals in or just outside the interval, the shortest first."""
    margin = (high - low) / 4
    for digits in range(_MOST_DIGITS if low <= high else 0):
        near = dict.fromkeys(Decimal(f"{x:.{digits}e}") for x in (best, (low + high) / 2))
        yield from (x for x in near if low - margin <= x <= high + margin)

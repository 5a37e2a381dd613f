"""The shape of the curves of a run: first moves, peaks, oscillation and order.

A paper describes a picture, so nothing too small to see in one counts against it.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import sympy as sp

from verify.checks.evidence import undecided
from verify.checks.runs.trial import (
    Trial,
    exact,
    inconclusive,
    moment,
    rounded,
    shortfall,
)
from verify.dynamics.runs import Cycles, Escapes, Move, Settles, Track, track
from verify.findings import Finding, TimeMark
from verify.findings import certificate as replayed
from verify.notation import Math, Prose, join, say

# Shares of a curve's range: what a reader sees, and what might be seen on a larger scale.
VISIBLE = 0.01
_FAINT = 1e-4
# The share of a gap's greatest width by which the second check's errors may seem to reverse it.
_NO_REVERSAL = 1e-7
# Two peaks and two troughs.
_MOVES_OF_AN_OSCILLATION = 5
_MOST_MOVES_TO_A_NODE = 3
_TURNS = ("never turns", "turns only once", "turns only twice")
_VERBS = {1: "rises", -1: "falls"}


def first_move(trial: Trial, x: sp.Symbol, direction: int) -> Finding:
    """Whether x rises first (direction 1) or falls first (-1)."""
    problem = trial.problem
    if problem.is_at_rest:
        facts = [sp.Eq(replayed.highest(replayed.rate(v) ** 2, 0, 0), 0) for v in problem.variables]
        message = say("{} neither rises nor falls: it starts at an equilibrium.", x)
        return trial.refuted(message, *facts)
    curve = track(trial.shown, x)
    moves = curve.moves()
    if problem.leaving(x)[1] == direction:
        return trial.borne_out(
            say("{} {} at first.", x, _VERBS[direction]), *trial.leaving_facts(x)
        )
    if not moves:
        return inconclusive(say("{} shows no clear rise or fall.", x), trial.shown)
    first = moves[0]
    if first.change * direction > 0 or abs(first.change) < VISIBLE * curve.extent:
        template = "{} does not start by moving that way, but its first move is too slight to see."
        return undecided(say(template, x))
    start, time = problem.start[trial.index(x)], exact(first.end)
    extreme = replayed.highest if direction > 0 else replayed.lowest
    # It gets that far, and without first passing its start in the claimed direction.
    facts = [
        (trial.state(x, time) - start) * direction < exact(first.change * direction / 2, 2),
        (extreme(x, 0, time) - start) * direction < exact(_FAINT * curve.extent, 1),
    ]
    message = say(
        "{} {} at first, from {} to {} at {}.",
        x,
        _VERBS[-direction],
        rounded(curve.values[0]),
        rounded(curve.values[0] + first.change),
        moment(first.end, 3),
    )
    return trial.refuted(message, *facts)


def rises_then_falls(trial: Trial, x: sp.Symbol) -> Finding:
    curve = track(trial.shown, x)
    for moves in (curve.moves(), curve.moves(VISIBLE * curve.extent)):
        if len(moves) > 1 and moves[0].change > 0:
            peak, time = curve.values[0] + moves[0].change, moves[0].end
            message = say("{} rises to {} at {}, then falls.", x, rounded(peak), moment(time, 3))
            finding = trial.borne_out(message, *_move_facts(trial, x, curve, moves[:2]))
            return replace(finding, marks=(TimeMark(say("Peak of {}", x), None, time),))
    if len(moves) > 2 and moves[1].change > -2 * moves[0].change:
        template = "{} dips at first; only then does it rise and fall, which may be what is meant."
        return undecided(say(template, x))
    start = first_move(trial, x, 1)
    if start.certificate:
        return start
    moves = track(trial.whole, x).moves()
    if len(moves) == 1 and moves[0].change > 0 and _is_final(trial, x):
        message = say("{} rises and never falls: {}.", x, trial.fate_words())
        return trial.refuted(message, *_course_facts(trial, x, moves))
    template = "No rise of {} followed by a fall is seen up to {}, but one is not ruled out."
    return inconclusive(say(template, x, moment(trial.shown.trusted)), trial.shown)


def oscillates(trial: Trial, x: sp.Symbol) -> Finding:
    fate = trial.fate
    if isinstance(fate, Cycles) and (swing := fate.swings[trial.index(x)]):
        template = "{} keeps oscillating, with period {} and a range of {}."
        return trial.borne_out(
            say(template, x, rounded(fate.period), rounded(swing, 3)), *trial.fate_facts()
        )
    curve = track(trial.shown, x)
    moves = curve.moves(share=VISIBLE)
    if len(moves) >= _MOVES_OF_AN_OSCILLATION:
        end = moment(trial.shown.trusted)
        facts = _move_facts(trial, x, curve, moves[:_MOVES_OF_AN_OSCILLATION])
        if not isinstance(fate, Settles):
            return trial.borne_out(
                say("{} turns {} times up to {}.", x, len(moves) - 1, end), *facts
            )
        # The last move may be cut short by the end of the run.
        if trial.until and moves[-2].end > trial.until / 2:
            template = "{} oscillates up to {}, though with damping: in the end {}."
            facts += _move_facts(trial, x, curve, [moves[-2]])
            return trial.borne_out(
                say(template, x, end, trial.fate_words()), *trial.fate_facts(), *facts
            )
    moves = track(trial.whole, x).moves(share=_FAINT)
    # A few turns may be the start of a damped oscillation, unless the limit has no such mode.
    is_node = isinstance(fate, Settles) and not fate.rings
    if len(moves) <= (_MOST_MOVES_TO_A_NODE if is_node else 2) and _is_final(trial, x):
        turns = _TURNS[max(len(moves) - 1, 0)]
        message = say("{} {}, and {}.", x, turns, trial.fate_words())
        return trial.refuted(message, *_course_facts(trial, x, moves))
    if isinstance(fate, Settles):
        template = "The swings of {} die out, and {}. The claim may mean just those."
        return undecided(say(template, x, trial.fate_words()))
    return undecided(say("No lasting oscillation of {} was found: {}.", x, trial.fate_words()))


def _move_facts(trial: Trial, x: sp.Symbol, curve: Track, moves: Sequence[Move]) -> list[sp.Basic]:
    """That x makes a good part of each move; the latest first, so that one run serves all."""
    facts = []
    for move in reversed(moves):
        begin, middle = (trial.state(x, exact(t, 12)) for t in (move.begin, curve.half_way(move)))
        facts.append((middle - begin) / exact(move.change) > sp.Rational(1, 4))
    return facts


def _order_facts(gap: Track, formula: sp.Expr) -> list[sp.Basic]:
    """That the gap is positive; or, where it comes too near zero to tell, not clearly negative."""
    least = replayed.lowest(formula, 0, exact(gap.times[-1], 15))
    if gap.signs.all():
        return [least > 0]
    widest = exact(gap.times[gap.values.argmax()], 12)
    slack = exact(_NO_REVERSAL * gap.values.max() + 100 * gap.errors.max(), 1)
    return [least > -slack, replayed.lowest(formula, widest, widest) > 0]


def _is_final(trial: Trial, x: sp.Symbol) -> bool:
    """Whether the whole run leaves nothing more for x to do."""
    if isinstance(trial.fate, Escapes):
        return trial.index(x) in trial.fate.growing
    return isinstance(trial.fate, Settles)


def _course_facts(trial: Trial, x: sp.Symbol, moves: Sequence[Move]) -> list[sp.Basic]:
    """That x meets its fate, and within each move never goes the other way at any speed."""
    slope = track(trial.whole, trial.problem.rate_of(x))
    facts = trial.fate_facts()
    for move in moves:
        sign = 1 if move.change > 0 else -1
        end = min(move.end, trial.shown.trusted) if isinstance(trial.fate, Escapes) else move.end
        # The figure's own span is asked about apart, lest later speeds hide a turn within it.
        for stop in dict.fromkeys([end, min(end, trial.shown.trusted)]):
            speeds = sign * slope.values[(move.begin <= slope.times) & (slope.times <= stop)]
            if speeds.size > 1:
                slowest = replayed.lowest(sign * replayed.rate(x), exact(move.begin), exact(stop))
                facts.append(slowest > -exact(VISIBLE * speeds.max(), 2))
    return facts


def stays_ordered(trial: Trial, variables: Sequence[sp.Symbol]) -> Finding:
    run = trial.shown
    order: Prose = join([Math.of(x) for x in variables], " < ")
    facts = []
    for lower, upper in pairwise(variables):
        gap = track(run, upper - lower)
        reversed_ = gap.signs < 0
        if not reversed_.any():
            if gap.signs.any():
                facts += _order_facts(gap, upper - lower)
                continue
            return undecided(say("{} and {} cannot be told apart in this run.", lower, upper))
        k = int(np.argmin(np.where(reversed_, gap.values, 0)))
        size = max(track(run, x).extent for x in (lower, upper))
        crossing = None if reversed_[gap.signs != 0][0] else gap.first_crossing()
        since = say("from {}", moment(crossing.time)) if crossing else say("from the start")
        if -gap.values[k] < _FAINT * size:
            template = "{} exceeds {} {}, but by too little to show in a figure."
            return undecided(say(template, lower, upper, since))
        time = exact(gap.times[k])
        fact = trial.state(lower, time) > trial.state(upper, time)
        finding = trial.refuted(say("{} exceeds {} {}.", lower, upper, since), fact)
        if crossing is None:
            return finding
        mark = TimeMark(say("{} overtakes {}", lower, upper), None, crossing.time)
        return replace(finding, computed=moment(crossing.time), marks=(mark,))
    if shortfall(run):
        return inconclusive(say("{} as far as the run goes.", order), run)
    if not trial.until:
        for lower, upper in pairwise(variables):
            if late := track(trial.whole, upper - lower).first_crossing():
                template = "{} overtakes {} at {}, which may be past the figure's end."
                return undecided(say(template, lower, upper, moment(late.time)))
    return trial.borne_out(
        say("{} throughout the run, up to {}.", order, moment(run.trusted)), *facts
    )

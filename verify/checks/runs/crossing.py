"""One variable leads another in a scenario's run, until a printed time."""

from dataclasses import replace

import numpy as np
import sympy as sp

from verify.checks import rounding
from verify.checks.evidence import undecided
from verify.checks.matching import verdict_on
from verify.checks.numbers.formulas import readings_of
from verify.checks.runs.trial import Trial, exact, inconclusive, moment, observed, rounded
from verify.checks.setting import Setting
from verify.dynamics.runs import Crossing, Cycles, Escapes, Settles, Track, solve, track
from verify.findings import Effect, Finding, TimeMark, Verdict
from verify.findings import certificate as replayed
from verify.notation import Prose, Readings, say
from verify.notation.printed_number import NEAR
from verify.records import DominanceClaim


def judge_crossing(claim: DominanceClaim, setting: Setting) -> Finding:
    if not {claim.leader, claim.over} <= set(setting.system.variables):
        return undecided(say("A run has no perturbations to compare; name the equilibrium, `at`."))
    trial = Trial.within(setting).about([claim.leader, claim.over])
    printed = None if claim.until is None else setting.number(setting.expand(claim.until))
    if claim.until is not None and (printed is None or not printed.is_real):
        return undecided(say("The scenario does not give {} a real value.", claim.until))

    lead = claim.leader - claim.over
    head_start = trial.problem.at_start(lead)
    if head_start < 0:
        starts = [rounded(float(trial.problem.at_start(x))) for x in (claim.leader, claim.over)]
        template = "{} starts below {}: at {} against {}."
        message = say(template, claim.leader, claim.over, *starts)
        return trial.refuted(message, trial.state(claim.leader, 0) < trial.state(claim.over, 0))

    gap = _search(trial, lead, printed)
    clear = gap.signs.nonzero()[0]
    if not clear.size:
        return inconclusive(
            say("{} and {} cannot be told apart.", claim.leader, claim.over), gap.run
        )
    if gap.signs[clear[0]] < 0:
        return _behind_at_once(claim, trial, gap)
    crossing = gap.first_crossing()
    found = None if claim.until is None else readings_of(setting, claim.until)
    until = found and rounding.for_a_run(found)
    if crossing is None:
        finding = _no_crossing(claim, trial, gap, until)
    elif until and setting.gaps is not None:
        finding = observed((), verdict_on(setting, "until", {0: (until, exact(crossing.time, 9))}))
    else:
        finding = replace(
            _timed(claim, trial, gap, crossing, until), computed=moment(crossing.time)
        )
    label = say("{} overtakes {}", claim.over, claim.leader)
    mark = TimeMark(label, float(printed) if printed else None, crossing.time if crossing else None)
    return replace(finding, marks=(mark,) if printed or crossing else ())


def _search(trial: Trial, lead: sp.Expr, printed: sp.Expr | None) -> Track:
    """The lead over the shortest run that shows a crossing, or else over the longest."""
    gaps = []
    runs = [lambda: trial.shown, lambda: trial.whole]
    if printed is not None and printed > 0:
        runs.insert(0, lambda: solve(trial.problem, 3 * float(printed)))
    for run in runs:
        gaps.append(track(run(), lead))
        if gaps[-1].first_crossing():
            return gaps[-1]
    return max(gaps, key=lambda gap: gap.run.trusted)


def _behind_at_once(claim: DominanceClaim, trial: Trial, gap: Track) -> Finding:
    lead = claim.leader - claim.over
    if trial.problem.at_start(lead) != 0 or trial.problem.leaving(lead)[1] >= 0:
        return undecided(say("Any lead of {} is too slight to be followed.", claim.leader))
    time = exact(gap.moves()[0].end)
    message = say("{} starts level with {} and at once falls behind.", claim.leader, claim.over)
    level = sp.Eq(trial.state(claim.leader, 0), trial.state(claim.over, 0))
    behind = trial.state(claim.leader, time) < trial.state(claim.over, time)
    return trial.refuted(message, level, *trial.leaving_facts(lead), behind)


def _leads(claim: DominanceClaim, gap: Track, until: sp.Expr) -> sp.Basic:
    """From the first clear moment, since the two may start level."""
    first = gap.times[gap.signs.nonzero()[0][0]]
    since = min(until / 100, exact(gap.times[-1] / 1000)) if first else 0
    return replayed.lowest(claim.leader - claim.over, since, until) > 0


def _timed(
    claim: DominanceClaim, trial: Trial, gap: Track, crossing: Crossing, printed: Readings | None
) -> Finding:
    event = say("{} overtakes {} at {}", claim.over, claim.leader, moment(crossing.time))
    before, after = exact(crossing.before, 15), exact(crossing.after, 15)
    bracket = (
        trial.state(claim.leader, after) < trial.state(claim.over, after),
        _leads(claim, gap, before),
    )
    if printed is None:
        return trial.borne_out(say("{}.", event), *bracket)
    time, stated = exact(crossing.time, 9), exact(float(printed.printed), 15)
    reach = exact(10 * crossing.error, 1)
    verdicts = {rounding.grade(printed, time + k * reach) for k in (-1, 0, 1)}
    if Verdict.CONFIRMED in verdicts and reach < time / 1000:
        return trial.borne_out(say("{}, as printed.", event), *bracket)
    if len(verdicts) > 1:
        return undecided(say("{}, but not accurately enough to judge the printed time.", event))
    if verdicts == {Verdict.IMPRECISE}:
        message = say("{}, close to the printed {}.", event, claim.until)
        return trial.borne_out(message, *bracket, verdict=Verdict.IMPRECISE)

    if stated < time:
        probe = exact(float(max(stated, 0) + time) / 2)
        facts = [_leads(claim, gap, probe), sp.Lt(stated, probe)]
    else:
        # Before the printed time, and before any second crossing.
        late = gap.signs * (gap.times > crossing.time)
        regained = gap.times[late > 0].min(initial=float(stated + time) / 2)
        behind = np.where((late < 0) & (gap.times < regained), gap.values, 0)
        probe = exact(gap.times[behind.argmin()] if behind.any() else crossing.after)
        facts = [trial.state(claim.leader, probe) < trial.state(claim.over, probe), probe < stated]
    finding = trial.refuted(say("{}, not at {}.", event, claim.until), *facts)
    steps = (*_standing(claim, trial, gap, stated), _agreement(crossing))
    return replace(finding, steps=steps).with_effect(Effect.GRAPH)


def _standing(claim: DominanceClaim, trial: Trial, gap: Track, time: sp.Expr) -> list[Prose]:
    if not 0 < time <= gap.run.trusted:
        return []
    state = gap.run.reference.at([float(time)])[0]
    leader, over = (rounded(state[trial.index(x)], 4) for x in (claim.leader, claim.over))
    return [
        say("At the printed time {} is {} and {} is {}.", claim.leader, leader, claim.over, over)
    ]


def _agreement(crossing: Crossing) -> Prose:
    bound = rounded(max(2 * crossing.error, 1e-8 * crossing.time), 1)
    return say("Two separate solvers agree on the time of the crossing to within {}.", bound)


def _no_crossing(
    claim: DominanceClaim, trial: Trial, gap: Track, printed: Readings | None
) -> Finding:
    clear = gap.signs.nonzero()[0]
    lapses = [k for k in range(clear[0], len(gap.times)) if not gap.signs[k]]
    led_until = gap.times[lapses[0] - 1 if lapses else -1]
    lasting = not lapses and _lead_lasts(claim, trial)
    ahead = say("{} is still above {} at {}", claim.leader, claim.over, moment(led_until, 3))
    if lasting:
        ahead = say("{} stays above {}, and {}", claim.leader, claim.over, trial.fate_words())
    if printed is not None:
        stated = exact(float(printed.printed), 15)
        latest = stated + rounding.near_miss(printed, stated / (1 - NEAR))
        if 0 < latest < led_until:
            finding = trial.refuted(
                say("{}: there is no crossing at {}.", ahead, claim.until),
                _leads(claim, gap, latest),
            )
            return replace(finding, steps=tuple(_standing(claim, trial, gap, stated)))
    if lasting:
        escapes = isinstance(trial.fate, Escapes)
        end = exact(min(led_until, 0.99 * trial.shown.trusted) if escapes else led_until)
        return trial.refuted(say("{}.", ahead), *trial.fate_facts(), _leads(claim, gap, end))
    return inconclusive(say("{}; a later crossing is neither found nor ruled out.", ahead), gap.run)


def _lead_lasts(claim: DominanceClaim, trial: Trial) -> bool:
    """Whether a lead that is held throughout the whole run is held for ever."""
    fate, leader, over = trial.fate, trial.index(claim.leader), trial.index(claim.over)
    if isinstance(fate, Settles):
        return fate.limit[leader] - fate.limit[over] > 10 * (
            fate.errors[leader] + fate.errors[over]
        )
    if isinstance(fate, Escapes):
        return leader in fate.growing and isinstance(
            trial.about([claim.over]).fate, Settles | Cycles
        )
    return fate is not None

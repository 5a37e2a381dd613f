"""That one component starts above another and is overtaken. For a run, see `runs/crossing.py`."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Empty, Point, Sign, Values, all_of, compare
from verify.checks.evidence import (
    confirmed,
    expecting,
    not_settled,
    readable,
    refuted,
    shown,
    value_of,
)
from verify.checks.flows import Flow
from verify.checks.linear_pictures import (
    has_jacobian,
    is_legible,
    perturbation_plot,
    telling_values,
)
from verify.checks.matching import match
from verify.checks.numbers.in_claim import literal, numbers_in
from verify.checks.rule import NotProvedError, UndecidableError, rule
from verify.checks.runs.crossing import judge_crossing
from verify.checks.setting import Setting
from verify.dynamics.gaps import Gap
from verify.dynamics.linear_crossing import Overtaking, first_overtaking
from verify.dynamics.linear_flow import closed_form, derivatives
from verify.findings import Certificate, Effect, Finding, TimeMark, TimePlot, Verdict, certificate
from verify.notation import TIME, Formula, Math, Prose, say
from verify.records import DominanceClaim

_SAMPLES = 6
# As shares of a crossing's time: how closely the second check brackets it, and earlier looks.
_BRACKET = sp.Rational(1, 10**7)
_EARLIER = [sp.Rational(3, 4), *(sp.Rational(1, 2**k) for k in range(1, 24, 2))]


@rule(feasible=True, local=True, conclusion=True)
def judge(claim: DominanceClaim, setting: Setting) -> Finding:
    if setting.site is None or (setting.start and claim.leader in setting.system.variables):
        return judge_crossing(claim, replace(setting, site=None))
    flow = Flow.of(setting)
    if setting.start and not set(flow.start) & setting.values.keys():
        raise UndecidableError(say("The scenario gives no initial values for the perturbations."))
    start = tuple(map(setting.valued, flow.start))
    race = _Race(
        claim,
        setting,
        flow,
        Gap(flow.matrix, start, flow.index(claim.leader), flow.index(claim.over)),
    )
    finding = race.wrong_start() or (
        race.at_the_time(claim.until) if claim.until else race.overtaken()
    )
    if finding.verdict in (Verdict.CONFIRMED, Verdict.IMPRECISE):
        finding = replace(finding, corroboration=race.corroboration())
    return replace(finding, pictures=race.plot(finding)) if setting.illustrated else finding


@dataclass(frozen=True)
class _Race:
    claim: DominanceClaim
    setting: Setting
    flow: Flow
    gap: Gap

    def wrong_start(self) -> Finding | None:
        setting, claim = self.setting, self.claim
        first, second = self.flow.start[self.gap.first], self.flow.start[self.gap.second]
        above = compare(first, Sign.POSITIVE, second)
        answer = setting.counterexample(above)
        if isinstance(answer, Empty):
            return None
        if not isinstance(answer, Point):
            return not_settled(say("That {} starts above {}", claim.leader, claim.over))
        never = isinstance(setting.search(above, Effort.SEARCH), Empty)
        message = say(
            "{} {} start above {}.", claim.leader, "does not" if never else "need not", claim.over
        )
        step = say(
            "They then start at {} and {}.",
            *(value_of(setting, x, answer.values) for x in (first, second)),
        )
        return refuted(
            setting,
            message,
            answer.values,
            [algebra.negation(above)],
            steps=[step],
            pattern="starts below",
        )

    def overtaken(self) -> Finding:
        setting = self.setting
        message = say("{} starts above {} and is overtaken.", self.claim.leader, self.claim.over)
        if (time := self._numerical_crossing()) is not None:
            return confirmed(setting, message, computed=Math.equation(TIME, time))
        if not self._one_term_prevails():
            if setting.proof_only:
                raise NotProvedError
            if finding := self._never_overtaken():
                return finding
            if not self._ends_negative():
                return not_settled(say("That {} is overtaken", self.claim.leader))
        step = say("In their difference, the fastest exponential has a negative coefficient.")
        return confirmed(setting, message, computed=self._true_time(), steps=[step])

    def _one_term_prevails(self) -> bool:
        """The same term for all values, as is usual: that is proved one comparison at a time."""
        setting = self.setting
        handiest = next(setting.equilibrium.forms())
        gap = self.gap if handiest is setting.site else replace(self.gap, matrix=handiest.jacobian)
        example = setting.witness(setting.example() or {}, gap.ends_negative)

        def is_proved(condition: sp.Basic) -> bool:
            if not algebra.holds_at(condition, example):
                return False
            if isinstance(condition, sp.And | sp.Or):
                combine = all if isinstance(condition, sp.And) else any
                return combine(map(is_proved, algebra.parts_of(condition)))
            return isinstance(setting.counterexample(condition, Effort.SEARCH), Empty)

        return is_proved(gap.ends_negative)

    def _ends_negative(self) -> bool:
        gap = self.gap
        if isinstance(self.setting.counterexample(gap.ends_negative), Empty):
            return True
        if not gap.unsolved or gap.modes is None:
            return False
        needed = (all_of(algebra.defined(*gap.modes)), gap.ends_negative_by_radicals)
        return all(isinstance(self.setting.counterexample(c, Effort.SEARCH), Empty) for c in needed)

    def at_the_time(self, until: Formula) -> Finding:
        setting, claim, gap = self.setting, self.claim, self.gap
        time = setting.expand(until)
        subject = say("The time at which {} overtakes {}", claim.over, claim.leader)
        if literal(setting, until) or numbers_in(setting, until):
            return self._at_a_rounded_time(until, subject)
        positive = self._sampled(compare(time, Sign.NONPOSITIVE)) or setting.counterexample(
            compare(time, Sign.POSITIVE)
        )
        if isinstance(positive, Point):
            finding = self._not_in_the_future(time, positive.values)
        elif gap.modes is None:
            return not_settled(subject)
        else:
            at_that_time = algebra.substitute(closed_form(gap.modes), {TIME: time})
            answer = setting.nonzero_point(at_that_time, real=gap.is_plain)
            if (
                isinstance(answer, Empty)
                and isinstance(positive, Empty)
                and gap.crossing is not None
            ):
                step = say(
                    "Their difference is a sum of two exponentials, so it vanishes only once."
                )
                return confirmed(setting, say("{} is as printed.", subject), steps=[step])
            if not isinstance(answer, Point):
                if self._is_the_first_crossing(time):
                    return confirmed(setting, say("{} is as printed.", subject))
                return not_settled(subject)
            finding = self._no_meeting(time, at_that_time, answer.values)
        return (
            finding
            if finding.pattern or gap.crossing is None
            else expecting(setting, finding, until, gap.crossing)
        )

    def _is_the_first_crossing(self, time: sp.Expr) -> bool:
        """Where all is numbers: whether the time lies in the bracket of the first crossing."""
        true, printed = self._numerical_crossing(), self.setting.number(time)
        if true is None or printed is None:
            return False
        return bool(abs(sp.N(printed, algebra.DIGITS) - true) <= _BRACKET * true)

    def _sampled(self, condition: sp.Basic) -> Point | None:
        """With radicals in the roots, long sampling is quicker than the prover's first glance."""
        setting, asked = self.setting, self.setting.resolved(condition)
        if not self.gap.unsolved:
            return None
        inside = setting.equilibrium.within(setting.domain)
        samples = algebra.points(inside, algebra.symbols_in(asked), lambda at: at.holds(asked))
        return next(
            (Point(v) for v in islice(samples, _SAMPLES) if algebra.holds_at(asked, v)), None
        )

    def _true_time(self) -> Math | None:
        crossing = self.gap.crossing
        return None if crossing is None else Math.equation(TIME, shown(self.setting, crossing))

    def _replayed(self, time: sp.Expr) -> sp.Expr:
        return certificate.linear_state(self.gap.first, time) - certificate.linear_state(
            self.gap.second, time
        )

    def _never_overtaken(self) -> Finding | None:
        """A witness at which the leader stays ahead for all time."""
        setting, gap = self.setting, self.gap
        names = algebra.symbols_in(*(x for row in gap.matrix for x in row), *gap.start)
        inside = setting.equilibrium.within(setting.domain)
        samples = algebra.points(inside, names, gap.seems_to_stay_positive)
        for values in islice(samples, _SAMPLES):
            if finding := self._ahead_at(values, (), sp.true):
                return finding
        answer = setting.search(gap.stays_positive, Effort.SEARCH)
        return self._ahead_at(answer.values, (), sp.true) if isinstance(answer, Point) else None

    def _ahead_at(self, values: Values, opening: Prose, also: sp.Basic) -> Finding | None:
        setting, claim = self.setting, self.claim
        witness = setting.witness(values, *self.flow.start, also)
        numbers = self.gap.at(witness)
        if any(x.has(sp.Float) for row in numbers.matrix for x in row) or not numbers.modes:
            return None
        by_laguerre = algebra.holds_at(numbers.stays_positive, {})
        bounds = [] if by_laguerre else numbers.positive_bounds()
        if bounds is None:
            return None
        positive = (
            [numbers.stays_positive] if by_laguerre else [compare(x, Sign.POSITIVE) for x in bounds]
        )
        always = self.gap.crossing is not None and isinstance(
            setting.counterexample(self.gap.stays_positive, Effort.GLANCE), Empty
        )
        form = closed_form({readable(z): readable(c) for z, c in numbers.modes.items()})
        step = say(
            "Then {}, which is positive for all {}.",
            Math.equation(claim.leader - claim.over, form),
            compare(TIME, Sign.NONNEGATIVE),
        )
        finding = refuted(
            setting,
            say(
                "{}{} {} overtaken by {}.",
                opening,
                claim.leader,
                "is never" if always else "is not always",
                claim.over,
            ),
            witness,
            [also, *_is_the_gap(numbers), *positive],
            computed=Math.of(compare(claim.leader, Sign.POSITIVE, claim.over)) if always else None,
            steps=[step],
            pattern="never overtaken" if always else "not always overtaken",
        )
        # A paper that illustrates a typical case is not wrong about its figure, only too general.
        return finding if always else finding.with_effect(Effect.TOO_GENERAL)

    def _not_in_the_future(self, time: sp.Expr, values: Values) -> Finding:
        setting, past = self.setting, compare(time, Sign.NONPOSITIVE)
        always = not self._sampled(compare(time, Sign.POSITIVE)) and isinstance(
            setting.counterexample(compare(time, Sign.NEGATIVE), Effort.GLANCE), Empty
        )
        opening = say("The printed time {}", "is negative" if always else "need not be positive")
        finding = self._ahead_at(values, say("{}: ", opening), past)
        if finding is None:
            finding = refuted(
                setting, say("{}.", opening), values, [past], computed=self._true_time()
            )
            finding = finding if always else finding.with_effect(Effect.TOO_GENERAL)
        step = say("The printed time is {}.", value_of(setting, time, values))
        return replace(
            finding, steps=(*finding.steps, step), pattern=finding.pattern and "negative time"
        )

    def _no_meeting(self, time: sp.Expr, at_that_time: sp.Expr, values: Values) -> Finding:
        setting, claim = self.setting, self.claim
        size = Math.equation(claim.leader - claim.over, value_of(setting, at_that_time, values))
        return refuted(
            setting,
            say("{} and {} do not cross at the printed time.", claim.leader, claim.over),
            values,
            [compare(self._replayed(time), Sign.NONZERO)],
            computed=self._true_time(),
            steps=[
                say(
                    "The printed time is then {}, and there {}.",
                    value_of(setting, time, values),
                    size,
                )
            ],
            start=self.flow.start,
        )

    def _at_a_rounded_time(self, until: Formula, subject: Prose) -> Finding:
        overtaken = self.overtaken()
        true = self._numerical_crossing() if self.gap.crossing is None else self.gap.crossing
        if overtaken.verdict is not Verdict.CONFIRMED:
            return overtaken
        if true is None:
            return not_settled(subject)
        finding = match(self.setting, until, true, subject)
        if finding.certificate is None:
            return finding
        time = sp.Rational(true) if true.is_Float else true
        facts = (*finding.certificate.facts, *self._crossing_facts(time))
        return replace(
            finding, certificate=replace(finding.certificate, facts=facts, start=self.flow.start)
        )

    def _crossing_facts(self, time: sp.Expr) -> list[sp.Basic]:
        """That the leader is behind just after the time, and ahead at times before it."""
        after, earlier = time * (1 + _BRACKET), [time * (1 - _BRACKET)]
        if self._overtaking:
            after = min(after, self._overtaking.behind_until)
            earlier += [time * share for share in _EARLIER]
        ahead = (compare(self._replayed(t), Sign.POSITIVE) for t in earlier)
        return [compare(self._replayed(after), Sign.NEGATIVE), *ahead]

    def corroboration(self) -> Certificate | None:
        """The crossing, where the scenario fixes everything."""
        if self._overtaking is None:
            return None
        setting, system = self.setting, self.setting.system
        facts = tuple(self._crossing_facts(sp.Rational(f"{float(self._overtaking.time):.15g}")))
        values = setting.witness({}, *self.flow.start)
        point = setting.equilibrium.point_at(values)
        return Certificate(values, facts, system.variables, system.rates, point, self.flow.start)

    @cached_property
    def _overtaking(self) -> Overtaking | None:
        """The first change of sign, where the scenario fixes everything."""
        setting, gap = self.setting, self.gap
        start, *matrix = ([setting.number(x) for x in row] for row in (gap.start, *gap.matrix))
        if any(None in row for row in (start, *matrix)):
            return None
        return first_overtaking(matrix, start, gap.first, gap.second)

    def _numerical_crossing(self) -> sp.Float | None:
        return self._overtaking and sp.Float(self._overtaking.time, algebra.DIGITS)

    def plot(self, finding: Finding) -> tuple[TimePlot, ...]:
        setting, claim = self.setting, self.claim
        found = finding.witness or telling_values(setting)
        if found is None or finding.verdict is Verdict.UNDECIDED:
            return ()
        printed = setting.expand(claim.until) if claim.until else None
        witness = setting.witness(found, *self.flow.start, *([] if printed is None else [printed]))
        if not has_jacobian(setting, witness):
            return ()

        def moment(expr: sp.Expr | None) -> float | None:
            value = None if expr is None else algebra.numeric(setting.resolved(expr), witness)
            return float(value) if value is not None and not value.imag and value > 0 else None

        times = moment(printed), moment(self.gap.crossing)
        marks = (
            (TimeMark(say("{} overtakes {}", claim.over, claim.leader), *times),)
            if any(times)
            else ()
        )
        caption = say(
            "The two perturbations at {}.",
            "the counterexample" if finding.witness else "sample values",
        )
        components = self.gap.first, self.gap.second
        plot = perturbation_plot(
            setting, witness, caption, start=self.flow.start, components=components, marks=marks
        )
        return (plot,) if finding.witness or is_legible(plot) else ()


def _is_the_gap(numbers: Gap) -> list[sp.Basic]:
    """Sums of exponentials that agree in enough derivatives at t = 0 are the same."""
    modes, size = numbers.modes or {}, len(numbers.matrix)
    states = derivatives(numbers.matrix, numbers.start, size + len(modes))
    facts = [
        compare(
            after[i],
            Sign.ZERO,
            sp.Add(*(certificate.jacobian_entry(i, j) * x for j, x in enumerate(before))),
        )
        for before, after in pairwise(states)
        for i in range(size)
    ]
    for k, state in enumerate(states):
        total = sp.Add(*(c * z**k for z, c in modes.items()))
        facts.append(compare(total, Sign.ZERO, state[numbers.first] - state[numbers.second]))
    return facts

"""The outcome of an audit in a few sentences, and its results sorted as a report tells them."""

from functools import cached_property

from verify.findings import Audit, Result, SteadyState, Verdict
from verify.report.first_page import Section, sections_of, theorems_in_brief
from verify.report.grouping import Group, fold
from verify.report.standing import Standing, outcomes_of
from verify.report.wording import counted

_OPEN = (Verdict.UNDECIDED, Verdict.UNCHECKED)
_FALLEN = {Standing.FAILS, Standing.CONDITIONAL}
_FATES = {
    Verdict.CONFIRMED: ("holds", "hold"),
    Verdict.IMPRECISE: ("is nearly right", "are nearly right"),
    Verdict.REFUTED: ("is false", "are false"),
    Verdict.VACUOUS: ("is about a case that never occurs", "are about cases that never occur"),
    Verdict.UNDECIDED: ("was not decided", "were not decided"),
    Verdict.UNCHECKED: ("could not be checked", "could not be checked"),
}


class Overview:
    def __init__(self, audit: Audit) -> None:
        self.audit = audit
        self.paper = audit.source.paper
        self.results = {result.claim.id: result for result in audit.results}
        counts = audit.counts
        self.counts = {verdict: counts[verdict] for verdict in Verdict}
        self.groups = fold(audit.discrepancies)
        self.errors = tuple(group for group in self.groups if not group.reconstructed)
        self.doubts = tuple(group for group in self.groups if group.reconstructed)
        self.numbers = {
            member.claim.id: number
            for number, group in enumerate(self.groups, 1)
            for member in group.members
        }
        """The number of the finding that each discrepancy is told under."""
        self.outcomes = outcomes_of(audit)

    def judged(self, *verdicts: Verdict) -> list[Result]:
        return [result for result in self.audit.results if result.finding.verdict in verdicts]

    @property
    def tally(self) -> str:
        """The counts as one phrase, such as "3 confirmed, 1 refuted"; empty with no claims."""
        return ", ".join(f"{count} {verdict}" for verdict, count in self.counts.items() if count)

    @property
    def open(self) -> list[Result]:
        return self.judged(*_OPEN)

    @property
    def states(self) -> list[SteadyState]:
        """The model's equilibria in the paper's order, then those that it leaves out."""
        order = {name: position for position, name in enumerate(self.results)}
        states = self.audit.analysis.states if self.audit.analysis else ()
        last = len(order)
        return sorted(
            states, key=lambda s: min((order.get(c, last) for c in s.claims), default=last)
        )

    def causes(self, result: Result) -> list[Result]:
        return [self.results[name] for name in result.finding.follows_from if name in self.results]

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        return sections_of(self.audit, self.outcomes, self.numbers)

    @property
    def theorems(self) -> str:
        return theorems_in_brief(self.outcomes)

    @property
    def further(self) -> list[Group]:
        """The errors to which no result leads the reader."""
        told = {n for section in self.sections for e in section.entries for n, _ in e.findings}
        return [group for group in self.errors if self.numbers[group.root.claim.id] not in told]

    @property
    def stakes(self) -> str:
        """Why some discrepancies are not laid on the paper."""
        total = sum(len(group.members) for group in self.doubts)
        return (
            f"Our copy of the paper is damaged in places. {counted(total, 'statement')} that we "
            f"pieced together there {'fails' if total == 1 else 'fail'}, but the fault may be ours."
        )

    @property
    def headline(self) -> str:
        standings = {outcome.standing for outcome in self.outcomes}
        held = standings & {Standing.STANDS, Standing.TO_MEND}
        if self.groups and self.paper.draft:
            return "The automatic transcription shows discrepancies, to compare with the original."
        if standings & _FALLEN:
            if held:
                return "Some results stand, and some do not stand as printed."
            return "Some results do not stand as printed."
        if self.errors:
            if held and Standing.OPEN not in standings:
                return "The results that were checked stand; the working needs corrections."
            return "Corrections are needed, but none was found to change a result."
        if self.doubts:
            return "No error is established; some formulas need comparing with the original."
        if not self.counts[Verdict.CONFIRMED]:
            return "No claim was decided."
        if self.open:
            return "No discrepancy was found, but some claims remain open."
        return "Every claim that was transcribed is confirmed."

    @property
    def abstract(self) -> str:
        """The counts, in words that need no key."""
        covered = f"The audit covers {counted(len(self.results), 'statement')}"
        fates = [counted(n, *_FATES[verdict]) for verdict, n in self.counts.items() if n]
        if not fates:
            return f"{covered}."
        told = f"{', '.join(fates[:-1])} and {fates[-1]}" if fates[1:] else fates[0]
        return f"{covered}, counting each step and each case. As transcribed, {told}."

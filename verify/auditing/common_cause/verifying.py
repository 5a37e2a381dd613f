"""Has the exact checks judge a proposed change, and notes it on the findings that it explains."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from verify.auditing.common_cause.changes import Change
from verify.auditing.common_cause.search import SHOW_THE_MODEL, Fit, Question, fits_for
from verify.auditing.workers import Failure, Workers
from verify.checks import judge
from verify.checks.setting import given_in_when
from verify.checks.sites import with_inherited_scenario
from verify.findings import Finding, Repair, Verdict
from verify.notation import Formula, Number, Prose, join, say, walk
from verify.notation.printed_number import LONG_VALUE, significant_digits
from verify.records import Claim, ClaimFile

_SHARE_FOR_THE_SEARCH = 0.5
"""Of the time limit, after which the search hands in what it has."""
_SECONDS_FOR_A_BYSTANDER = 3
"""For a claim on which the evidence does not rest. One that takes longer is passed over."""
_MOST_BYSTANDERS = 40
_MOST_NAMED = 3
_QUICK_KINDS = (
    *SHOW_THE_MODEL,
    "characteristic-polynomial",
    "eigenvalues",
    "reproduction-number",
    "derivative",
    "relation",
)


@dataclass(frozen=True)
class _Cause:
    wordings: tuple[Prose, ...]
    """Of the changes that fit equally, the likeliest first."""
    values: int
    formulas: frozenset[str]
    """The kinds of the symbolic claims that show it."""
    explained: frozenset[int]

    @property
    def sentence(self) -> Prose:
        names = {"jacobian": "the Jacobian", "equilibrium": "the formulas for equilibria"}
        subjects = [name for kind, name in names.items() if kind in self.formulas]
        if self.values:
            few = {1: "the value", 2: "both values"}
            subjects.append(few.get(self.values, f"all {self.values} values"))
        subject = " and ".join(filter(None, (", ".join(subjects[:-1]), subjects[-1])))
        first, *others = self.wordings
        tail = (
            say("; they fit equally {}", join(others[: _MOST_NAMED - 1], "; or ")) if others else ()
        )
        more = "; and there are further such changes" if len(others) >= _MOST_NAMED else ""
        return say("{} fit {}{}{}.", subject[0].upper() + subject[1:], first, tail, more)


def with_common_causes(
    source: ClaimFile, findings: Sequence[Finding], workers: Workers, seconds: float
) -> list[Finding]:
    """The findings, with those that one change explains folded into the first of them.

    No verdict changes. Each search and each check runs in a worker, for at most `seconds`.
    """
    inquiry = _Inquiry(source, [finding.verdict for finding in findings], workers, seconds)
    result = list(findings)
    for variant in dict.fromkeys(claim.variant for claim in source.claims):
        for cause in inquiry.causes(variant):
            first, *others = sorted(cause.explained)
            sentence = cause.sentence
            noted = {k: replace(result[k], common_cause=sentence) for k in cause.explained}
            result[first] = replace(noted[first], repair=Repair(sentence), follows_from=())
            for k in others:
                result[k] = replace(noted[k], repair=None, follows_from=(source.claims[first].id,))
    return result


def _verdict_under(source: ClaimFile, change: Change, index: int) -> Verdict:
    return judge(change.applied_to(source), source.claims[index]).verdict


def _numbers_in(claim: Claim) -> int:
    """Roughly how many results it prints as numbers, by its text alone."""

    def is_result(formula: Formula) -> bool:
        return bool(formula.number and formula.expr != 0)

    if claim.kind == "curve":
        return 2
    if claim.kind == "relation":
        tree = claim.formulas()[0]
        is_equation = set(getattr(tree.tree, "relations", "<")) <= {"=", "≈"}
        return sum(map(is_result, tree.sides)) if is_equation else 0
    if claim.kind == "characteristic-polynomial":
        polynomial = claim.formulas()[0]
        is_in_numbers = len(polynomial.symbols) == 1
        return is_in_numbers * sum(isinstance(node, Number) for node in walk(polynomial.tree))
    return sum(map(is_result, claim.formulas()))


def _has_a_long_number(claim: Claim) -> bool:
    """One with digits enough to bear out a cause by itself."""
    nodes = (node for formula in claim.formulas() for node in walk(formula.tree))
    return any(isinstance(node, Number) and significant_digits(node) > LONG_VALUE for node in nodes)


class _Inquiry:
    def __init__(
        self, source: ClaimFile, verdicts: list[Verdict], workers: Workers, seconds: float
    ) -> None:
        self._source, self._verdicts = source, verdicts
        self._workers, self._seconds = workers, seconds
        self._claims = [with_inherited_scenario(source, claim) for claim in source.claims]
        self._open = {k for k, verdict in enumerate(verdicts) if verdict.is_discrepancy}
        """The flagged claims that have no common cause yet."""
        self._fruitless = 0.0
        """The seconds spent on searches that found nothing. At the time limit, no more begin."""

    def causes(self, variant: str | None) -> list[_Cause]:
        """One for all its scenarios together; else one for each; and one for its formulas alone."""
        failing = tuple(dict.fromkeys(self._claims[k].scenario for k in self._numeric(variant)))
        scopes = [failing] if len(failing) > 1 else []
        found: dict[tuple[Prose, ...], _Cause] = {}
        for scenarios in (*scopes, *((name,) for name in failing), ()):
            if self._is_worth_asking(variant, scenarios) and (
                cause := self._cause(variant, scenarios)
            ):
                self._open -= cause.explained
                if same := found.get(cause.wordings):
                    cause = _Cause(
                        cause.wordings,
                        cause.values + same.values,
                        cause.formulas | same.formulas,
                        cause.explained | same.explained,
                    )
                found[cause.wordings] = cause
        return list(found.values())

    def _numeric(self, variant: str | None) -> list[int]:
        """The open claims that print numbers for an example."""
        claims = ((k, self._claims[k]) for k in sorted(self._open))
        model = self._source.model if variant is None else self._source.variants[variant]
        return [
            k
            for k, claim in claims
            if claim.variant == variant
            and (claim.scenario or given_in_when(claim, model) or not model.parameters)
            and _numbers_in(claim)
        ]

    def _is_worth_asking(self, variant: str | None, scenarios: tuple[str | None, ...]) -> bool:
        if self._fruitless >= self._seconds:
            return False
        numeric = self._numeric(variant)
        asked = [self._claims[k] for k in numeric if self._claims[k].scenario in scenarios]
        numbers = sum(map(_numbers_in, asked))
        claims = (self._claims[k] for k in self._open.difference(numeric))
        formulas = sum(c.variant == variant and c.kind in SHOW_THE_MODEL for c in claims)
        is_enough = numbers + formulas > 1 or any(map(_has_a_long_number, asked))
        return bool(numbers or not scenarios) and is_enough

    def _cause(self, variant: str | None, scenarios: tuple[str | None, ...]) -> _Cause | None:
        verdicts = {
            k: verdict
            for k, verdict in enumerate(self._verdicts)
            if self._claims[k].variant == variant
            and (k in self._open or not verdict.is_discrepancy)
        }
        limit = _SHARE_FOR_THE_SEARCH * self._seconds
        question = Question(variant, scenarios, verdicts)
        began = time.monotonic()
        fits = self._workers.start(fits_for, question, limit, at_most=self._seconds)()
        if isinstance(fits, Failure) or not fits:
            self._fruitless += time.monotonic() - began
            return None
        numeric = [k for k in self._numeric(variant) if self._claims[k].scenario in scenarios]
        verified: list[tuple[Fit, frozenset[int]]] = []
        for fit in fits:
            if explained := self._explained(fit, numeric, list(verdicts), is_first=not verified):
                verified.append((fit, explained))
        if not any(fit.is_beyond_chance for fit, _ in verified):
            return None
        best, explained = verified[0]
        shown = (self._claims[k] for k in explained.difference(numeric))
        formulas = frozenset(c.kind for c in shown if c.id in best.mends) & set(SHOW_THE_MODEL)
        wordings = tuple(fit.change.wording for fit, _ in verified)
        return _Cause(wordings, best.values, formulas, explained)

    def _explained(
        self, fit: Fit, numeric: list[int], claims: list[int], *, is_first: bool
    ) -> frozenset[int]:
        """The flagged claims that are confirmed under the change; none if it is not borne out."""
        change = fit.change
        needed = {*numeric, *(k for k in claims if self._claims[k].id in fit.mends)}
        if set(self._under(change, needed, self._seconds).values()) != {Verdict.CONFIRMED}:
            return frozenset()
        reached = [
            k
            for k in claims
            if k not in needed and (change.model or self._claims[k].scenario in change.scenarios)
        ]
        holding = [
            k
            for k in reached
            if self._verdicts[k] is Verdict.CONFIRMED
            and (self._claims[k].scenario or self._claims[k].kind in _QUICK_KINDS)
        ]
        after = self._under(change, holding[:_MOST_BYSTANDERS], _SECONDS_FOR_A_BYSTANDER)
        if any(verdict.is_discrepancy for verdict in after.values()):
            return frozenset()
        flagged = [k for k in reached if k in self._open and is_first]
        after = self._under(change, flagged[:_MOST_BYSTANDERS], _SECONDS_FOR_A_BYSTANDER)
        return frozenset(needed | {k for k in after if after[k] is Verdict.CONFIRMED})

    def _under(self, change: Change, claims: Iterable[int], seconds: float) -> dict[int, Verdict]:
        waiting = {
            k: self._workers.start(_verdict_under, change, k, at_most=seconds) for k in claims
        }
        outcomes = {k: wait() for k, wait in waiting.items()}
        return {k: Verdict.UNDECIDED if isinstance(x, Failure) else x for k, x in outcomes.items()}

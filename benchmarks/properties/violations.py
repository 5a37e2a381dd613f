"""The properties themselves: what the verdicts of one trial must have in common."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from benchmarks.properties.assertions import Truth
from benchmarks.properties.judging import ERROR, Outcome
from benchmarks.properties.trials import AS_GENERATED, Case, Trial

FLAGS = ("refuted", "imprecise", "vacuous")
DECIDED = ("confirmed", *FLAGS)

Judged = tuple[Case, Outcome]


@dataclass(frozen=True)
class Violation:
    trial: Trial
    sort: str
    evidence: tuple[Judged, ...]

    def files(self) -> list[str]:
        """The claim files that show it, each headed by the verdict that it got."""
        files = []
        for case, outcome in self.evidence:
            head = [
                f"Trial {self.trial.name}: {self.sort}.",
                f"This claim ({case.scope}, {case.change}) is {case.truth.value}.",
                *f"{outcome.verdict}: {outcome.message}".splitlines(),
            ]
            files.append("".join(f"# {line}\n" for line in head) + case.text)
        return files

    def __str__(self) -> str:
        return "\n".join(self.files())


def violations(trial: Trial, outcomes: list[Outcome]) -> list[Violation]:
    """The first of each sort, since one fault usually shows in every writing of a claim."""
    first: dict[str, Violation] = {}
    for sort, *evidence in _breaches(list(zip(trial.cases, outcomes, strict=True))):
        first.setdefault(sort, Violation(trial, sort, tuple(evidence)))
    return list(first.values())


def changes_in_reach(trial: Trial, outcomes: list[Outcome]) -> list[str]:
    """The rewritings on one side of which a claim is decided, and on the other not."""
    return [
        rewritten.change
        for (_, before), (rewritten, after) in _rewritten(
            list(zip(trial.cases, outcomes, strict=True))
        )
        if (before.verdict in DECIDED) != (after.verdict in DECIDED)
    ]


def _rewritten(judged: list[Judged]) -> Iterator[tuple[Judged, Judged]]:
    for one, other in combinations(judged, 2):
        if _is_same_claim(one[0], other[0]) and one[0].change == AS_GENERATED:
            yield one, other


def _is_same_claim(one: Case, other: Case) -> bool:
    return (one.alternative, one.scope) == (other.alternative, other.scope)


def _breaches(judged: list[Judged]) -> Iterator[tuple]:
    for case, outcome in judged:
        if outcome.verdict == ERROR:
            yield "internal error", (case, outcome)
        elif case.truth is Truth.TRUE and outcome.verdict in FLAGS:
            yield "a true claim is flagged", (case, outcome)
        elif case.truth in (Truth.FALSE, Truth.NEAR_MISS) and outcome.verdict == "confirmed":
            yield "a false claim is confirmed", (case, outcome)
    decided = [(case, outcome) for case, outcome in judged if outcome.verdict in DECIDED]
    for case, outcome in decided:
        earliest = next(each for each in decided if _is_same_claim(each[0], case))
        if outcome.verdict != earliest[1].verdict:
            yield f"the verdict changes with {case.change}", earliest, (case, outcome)
    for pair in combinations(decided, 2):
        (one, first), (other, second) = pair
        if first.verdict != "confirmed":
            continue
        if second.verdict == "confirmed" and _are_opposites(one, other):
            yield "opposite claims are both confirmed", *pair
        # It may be vacuous there: the conditions need not make the equilibrium feasible.
        if second.verdict in ("refuted", "imprecise") and _specialises(other, one):
            yield "a confirmed claim is refuted in a scenario", *pair


def _are_opposites(one: Case, other: Case) -> bool:
    # Without margins, values may lie where a formula and its multiple are both zero.
    has_margins = one.scope == "general" or one.truth is not Truth.UNKNOWN
    return one.scope == other.scope and one.alternative != other.alternative and has_margins


def _specialises(case: Case, general: Case) -> bool:
    scopes = (general.scope, case.scope)
    return case.alternative == general.alternative and scopes == ("general", "at values")

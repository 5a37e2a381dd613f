"""The paper's results, each with how it stands: what the first page of a report tells."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from verify.findings import Audit, Effect, Result, Severity, Verdict
from verify.notation import Prose, plain
from verify.records import LINEARISATION_KINDS, Claim
from verify.records.places import example_of, theorem_of
from verify.report.headlines import headline_of, stem_of
from verify.report.wording import place

_STEPS = {
    "stability": (*LINEARISATION_KINDS, "relation"),
    "bifurcation": LINEARISATION_KINDS,
    "dominance": ("solution",),
    "global-stability": ("liapunov", "derivative"),
}
"""The kinds of claim that lead to a result of each kind, if they are about its equilibrium."""


_FORMULAS = {
    "equilibrium": "the formulas for the equilibria",
    "solution": "the formulas for solutions and trajectories",
    "trajectory": "the formulas for solutions and trajectories",
}
"""Working that papers announce as a result. All of one sort counts as one."""


class Standing(StrEnum):
    """The gravest first."""

    FAILS = "fails"
    CONDITIONAL = "stands under an added condition"
    OPEN = "open"
    TO_MEND = "stands, though it needs mending"
    STANDS = "stands"


@dataclass(frozen=True)
class Outcome:
    """One theorem, threshold or example."""

    standing: Standing
    name: str | None
    """The paper's own, such as "Theorem 2" or "Fig. 3"."""
    statement: Prose
    """Empty for an example."""
    claims: tuple[Result, ...]
    deciding: tuple[Result, ...]
    """The claims, or the steps towards them, that keep it from simply standing."""
    is_example: bool = False
    is_list: bool = False
    """Whether it is a list of formulas, such as those of all the equilibria."""

    @property
    def is_idle(self) -> bool:
        """Whether it speaks only of cases that never occur."""
        return all(result.finding.verdict is Verdict.VACUOUS for result in self.claims)


def outcomes_of(audit: Audit) -> tuple[Outcome, ...]:
    """In the order of the claim file."""
    parts: dict[Hashable, list[Outcome]] = {}
    examples: dict[str, list[Result]] = {}
    formulas: dict[str, list[Result]] = {}
    for result in audit.results:
        if result.claim.scenario is not None and not _states_a_theorem(result):
            if result.finding.verdict is not Verdict.UNCHECKED:
                examples.setdefault(result.claim.scenario, []).append(result)
        elif result.is_conclusion or _stands_for_a_theorem(result, audit):
            one = _of_one_claim(result, audit)
            key = one.name, plain(stem_of(result.claim)), one.standing
            is_idle = result.finding.verdict is Verdict.VACUOUS
            parts.setdefault((*key, is_idle and result.finding.effect), []).append(one)
        elif result.claim.kind in _FORMULAS:
            formulas.setdefault(_FORMULAS[result.claim.kind], []).append(result)
    general = (_merged(alike) for alike in parts.values())
    lists = (_of_formulas(words, results, audit) for words, results in formulas.items())
    return (*general, *lists, *(_of_an_example(results, audit) for results in examples.values()))


def _states_a_theorem(result: Result) -> bool:
    return result.is_conclusion and theorem_of(result.claim) is not None


def _stands_for_a_theorem(result: Result, audit: Audit) -> bool:
    """Whether it is a Liapunov function whose theorem the file does not record."""
    return result.claim.kind == "liapunov" and not any(
        other.is_conclusion and _leads_to(result.claim, other.claim) for other in audit.results
    )


def _leads_to(step: Claim, conclusion: Claim) -> bool:
    if step.variant != conclusion.variant or step.scenario != conclusion.scenario:
        return False
    if theorem_of(step) and theorem_of(conclusion):
        return theorem_of(step) == theorem_of(conclusion)
    is_there = step.at == conclusion.at or (step.kind == "jacobian" and step.at is None)
    return is_there and step.kind in _STEPS.get(conclusion.kind, ())


def is_doubtful(result: Result, audit: Audit) -> bool:
    """Whether a discrepancy in it may be the transcription's."""
    return result.claim.reconstructed or audit.source.paper.draft


def _own_standing(result: Result, audit: Audit) -> Standing:
    finding = result.finding
    if finding.verdict is Verdict.CONFIRMED or finding.severity is Severity.REMARK:
        return Standing.STANDS
    if not finding.verdict.is_discrepancy or is_doubtful(result, audit):
        return Standing.OPEN
    if finding.severity is Severity.MINOR and finding.effect is not Effect.TOO_GENERAL:
        return Standing.TO_MEND
    return Standing.CONDITIONAL if finding.proviso else Standing.FAILS


def _of_one_claim(result: Result, audit: Audit) -> Outcome:
    claim, standing = result.claim, _own_standing(result, audit)
    deciding: tuple[Result, ...] = () if result.finding.verdict is Verdict.CONFIRMED else (result,)
    is_sound = not result.finding.verdict.is_discrepancy
    if is_sound and (flawed := tuple(_flawed(result, audit))):
        deciding = (*deciding, *flawed) if standing is Standing.OPEN else flawed
        standing = Standing.TO_MEND if standing is Standing.STANDS else standing
    return Outcome(standing, theorem_of(claim), headline_of([claim]), (result,), deciding)


def _flawed(result: Result, audit: Audit) -> Iterator[Result]:
    """The steps towards a result that are shown to be wrong."""
    # A linearisation that is printed for this point takes the place of the general one.
    has_own = any(
        r.claim.kind == "jacobian" and r.claim.at == result.claim.at for r in audit.results
    )
    for step in audit.discrepancies:
        is_replaced = has_own and step.claim.kind == "jacobian" and step.claim.at is None
        is_step = not (step.is_conclusion or step is result or is_replaced)
        is_wrong = _own_standing(step, audit) not in (Standing.STANDS, Standing.OPEN)
        if is_step and is_wrong and _leads_to(step.claim, result.claim):
            yield step


def _merged(alike: Sequence[Outcome]) -> Outcome:
    """Cases of one statement that stand in the same way."""
    first = alike[0]
    claims = tuple(result for each in alike for result in each.claims)
    deciding = {result.claim.id: result for each in alike for result in each.deciding}
    statement = headline_of([result.claim for result in claims])
    return Outcome(first.standing, first.name, statement, claims, tuple(deciding.values()))


def _of_formulas(words: str, results: Sequence[Result], audit: Audit) -> Outcome:
    """A wrong one needs mending. What falls with it is a result of its own."""
    standings = [_own_standing(result, audit) for result in results]
    pairs = list(zip(results, standings, strict=True))
    wrong = tuple(r for r, own in pairs if own not in (Standing.STANDS, Standing.OPEN))
    open_ = tuple(r for r, own in pairs if own is Standing.OPEN)
    standing = Standing.TO_MEND if wrong else Standing.OPEN if open_ else Standing.STANDS
    return Outcome(standing, None, (words,), tuple(results), wrong or open_, is_list=True)


def _of_an_example(results: Sequence[Result], audit: Audit) -> Outcome:
    """It stands as its worst part does."""
    standings = [_own_standing(result, audit) for result in results]
    worst = min(standings, key=list(Standing).index)
    deciding = tuple(
        result
        for result, standing in zip(results, standings, strict=True)
        if standing is worst and result.finding.verdict is not Verdict.CONFIRMED
    )
    labels = Counter(filter(None, (example_of(result.claim) for result in results)))
    ((name, _),) = (labels or Counter(place(r.claim) for r in results)).most_common(1)
    return Outcome(worst, name, (), tuple(results), deciding, is_example=True)

"""Long runs of claims, a line each, with what they have in common said once."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from verify.findings import Result, Verdict
from verify.notation import Name, Prose, Quoted, join, plain
from verify.records import Claim
from verify.report.statement import in_a_line, in_brief, is_paraphrased, run_in
from verify.report.wording import place


@dataclass(frozen=True)
class Line:
    result: Result
    assertion: Prose
    remark: Prose
    notes: tuple[str, ...] = ()
    """The letters of the common reasons that apply."""


def common_reasons(results: Iterable[Result]) -> dict[Prose, str]:
    """A letter for each sentence of evidence that several claims share."""
    uses = Counter(reason for result in results for reason in _reasons(result))
    shared = [r for r, count in uses.items() if count > 1 and all(isinstance(p, str) for p in r)]
    return dict(zip(shared, ascii_lowercase, strict=False))


def lines(results: Sequence[Result], letters: dict[Prose, str], *, ditto: bool) -> Iterator[Line]:
    """With `ditto`, conditions are not printed again on the next line."""
    for result, repeats in _repeating(results, hides_conditions=is_paraphrased):
        reasons = _reasons(result)
        yield Line(
            result,
            in_a_line(result.claim, ditto=ditto and repeats),
            join([reason for reason in reasons if reason not in letters], " "),
            tuple(sorted(letters[reason] for reason in reasons if reason in letters)),
        )


def folded_lines(root: Result, members: Sequence[Result], *, ditto: bool) -> Iterator[Line]:
    for result, repeats in _repeating(members):
        remark = in_brief(result.finding)
        is_known = _form(remark) == _form(root.finding.message)
        yield Line(
            result, run_in(result.claim, ditto=ditto and repeats), () if is_known else remark
        )


def empty_cases(members: Iterable[Result]) -> dict[Prose, dict[str, list[Result]]]:
    """The vacuous claims by reason, then by place. What each asserts is beside the point."""
    cases: dict[Prose, dict[str, list[Result]]] = {}
    reasons: dict[str, Prose] = {}
    for result in members:
        if result.finding.verdict is Verdict.VACUOUS:
            reason = reasons.setdefault(plain(result.finding.message), result.finding.message)
            cases.setdefault(reason, {}).setdefault(place(result.claim), []).append(result)
    return cases


def notes(results: Iterable[Result]) -> Prose:
    """The transcriber's words on some claims, each once."""
    return join(dict.fromkeys(Quoted(r.claim.says) for r in results if r.claim.says), " ")


def _reasons(result: Result) -> list[Prose]:
    finding = result.finding
    reasons = [finding.message, *(finding.steps if result.is_conclusion else ()), *finding.instead]
    claimed = plain(run_in(result.claim))
    return [reason for reason in dict.fromkeys(reasons) if plain(reason).rstrip(".") not in claimed]


def _repeating(
    results: Sequence[Result], hides_conditions: Callable[[Claim], bool] = lambda _: False
) -> Iterator[tuple[Result, bool]]:
    """Each result, and whether it has the place and the conditions of the one before."""
    before = None
    for result in results:
        case = place(result.claim), [condition.text for condition in result.claim.when]
        yield result, case == before
        before = None if hides_conditions(result.claim) else case


def _form(sentence: Prose) -> list[str | None]:
    """Equal for sentences that differ only in the names that they speak of."""
    return [
        part if isinstance(part, str) else None if isinstance(part.tree, Name) else part.plain
        for part in sentence
    ]

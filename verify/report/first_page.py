"""The paper's results in words, under a heading for each way in which they stand."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from verify.findings import Audit, Effect, Result, Verdict
from verify.notation import Prose, Quoted, join, plain, say
from verify.records.places import example_of
from verify.report.headlines import is_clause
from verify.report.standing import Outcome, Standing, is_doubtful
from verify.report.statement import run_in
from verify.report.wording import counted, place

HEADINGS = {
    Standing.FAILS: "Fails",
    Standing.CONDITIONAL: "Fails as stated, but stands under an added condition",
    Standing.TO_MEND: "Stands, though the working needs mending",
    Standing.STANDS: "Stands",
    Standing.OPEN: "Open: neither shown nor refuted",
}
_IN_BRIEF = {
    ("fails", "fail"): (Standing.FAILS,),
    ("needs an added condition", "need an added condition"): (Standing.CONDITIONAL,),
    ("stands", "stand"): (Standing.TO_MEND, Standing.STANDS),
    ("is open", "are open"): (Standing.OPEN,),
}
_IDLE = "Harmless, but about a case that cannot occur"
_REMARKS = {
    Effect.INFEASIBLE: "It is true, but a population would be negative in that state.",
    Effect.STRICT: "One strict inequality should be a weak one.",
    Effect.NEAR_GRAPH: "A reading from a curve is close, but not exact.",
    Effect.DIGITS: "Some last digits are off.",
}
_MOST_PLACES = 4
_LONGEST_REASON, _LONGEST_CONDITION = 260, 70


@dataclass(frozen=True)
class Entry:
    subject: Prose
    """The result and its place in the paper, with a full stop."""
    reason: Prose
    findings: tuple[tuple[int, Result], ...]
    """The number of each finding that tells more, and its first claim that bears on this."""


@dataclass(frozen=True)
class Section:
    standing: Standing
    heading: str
    entries: tuple[Entry, ...]


def sections_of(
    audit: Audit, outcomes: Sequence[Outcome], numbers: Mapping[str, int]
) -> tuple[Section, ...]:
    """`numbers` gives the finding under which each discrepancy is told."""
    idle = [each for each in outcomes if each.standing is Standing.STANDS and each.is_idle]
    parts = [
        (standing, heading, [o for o in outcomes if o.standing is standing and o not in idle])
        for standing, heading in HEADINGS.items()
    ]
    parts.insert(-1, (Standing.STANDS, _IDLE, idle))
    return tuple(
        Section(standing, heading, tuple(_entries(audit, own, numbers)))
        for standing, heading, own in parts
        if own
    )


def theorems_in_brief(outcomes: Sequence[Outcome]) -> str:
    """Such as "Theorem 1 stands; Theorem 2 fails." Each stands as its worst part does."""
    worst: dict[str, Standing] = {}
    for outcome in sorted(outcomes, key=lambda o: list(Standing).index(o.standing)):
        if outcome.name and not outcome.is_example:
            worst.setdefault(_titled(outcome.name), outcome.standing)
    clauses = []
    for verbs, standings in _IN_BRIEF.items():
        if names := [name for name, standing in worst.items() if standing in standings]:
            clauses.append(f"{plain(join(names, last=' and '))} {verbs[len(names) > 1]}")
    sentence = "; ".join(clauses)
    return sentence and f"{sentence[0].upper()}{sentence[1:]}."


def _entries(
    audit: Audit, outcomes: Sequence[Outcome], numbers: Mapping[str, int]
) -> Iterator[Entry]:
    """Theorems first, an entry each. Other results share one if the same is to be said of them."""
    alike: dict[tuple[object, ...], list[Outcome]] = {}
    for outcome in sorted(outcomes, key=lambda o: (o.is_example, o.name is None)):
        is_theorem = outcome.name is not None and not outcome.is_example
        kind = None if is_theorem or outcome.is_example else outcome.claims[0].claim.kind
        key = is_theorem and outcome.name, kind, plain(reason_for(outcome, audit))
        alike.setdefault(key, []).append(outcome)
    for members in alike.values():
        bearing = (r for o in members for r in (o.claims if o.is_example else o.deciding))
        told = (result for result in bearing if result.claim.id in numbers)
        findings = {numbers[result.claim.id]: result for result in reversed(list(told))}
        yield Entry(
            _sentence(_subject(members)),
            reason_for(members[0], audit),
            tuple(sorted(findings.items(), key=lambda item: item[0])),
        )


def _titled(name: str) -> str:
    """A theorem without a number takes an article."""
    return name if any(map(str.isdigit, name)) or " " in name else f"the {name.lower()}"


def subject_of(outcome: Outcome) -> Prose:
    return _sentence(_subject([outcome]))


def _subject(outcomes: Sequence[Outcome]) -> Prose:
    first = outcomes[0]
    if first.is_example:
        names = dict.fromkeys(Quoted(outcome.name or "") for outcome in outcomes)
        noun = "the examples of " if len(outcomes) > 1 else "the example of "
        is_named = all(name.lower().startswith("example") for name in names)
        is_part = first.standing is Standing.FAILS and len(first.deciding) < len(first.claims) / 2
        listed = join(names, "; " if any("," in name for name in names) else ", ")
        return say("{}{}{}", "part of " if is_part else "", "" if is_named else noun, listed)
    if first.is_list:
        return join([outcome.statement for outcome in outcomes], "; ")
    # What is not shown to hold must not read as if the report asserted it.
    is_doubted = first.standing not in (Standing.STANDS, Standing.TO_MEND)
    is_quoted = is_doubted and is_clause(first.claims[0].claim)
    if first.name:
        said = join(filter(None, (outcome.statement for outcome in outcomes)), "; ")
        if not said:
            return (_titled(first.name),)
        return say("{}{} {}", _titled(first.name), " claims that" if is_quoted else ":", said)
    by_place: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        by_place.setdefault(_places(outcome.claims), []).append(outcome)
    parts = (say("{} ({})", _together(own), Quoted(where)) for where, own in by_place.items())
    return say("{}{}", "the claim that " if is_quoted else "", join(parts, "; "))


def _together(outcomes: Sequence[Outcome]) -> Prose:
    """With "E1, E2 and E3 are unstable" for three statements that differ only in the name."""
    names: dict[Prose, list[str]] = {}
    for outcome in outcomes:
        name, *rest = outcome.statement
        is_plain = isinstance(name, Quoted) and len(rest) == 1 and plain(tuple(rest))[:4] == " is "
        key = tuple(rest) if is_plain else outcome.statement
        names.setdefault(key, []).extend([name] if is_plain and isinstance(name, str) else [])
    return join(
        (
            say("{} are{}", join(own, last=" and "), plain(rest)[3:]) if own[1:] else (*own, *rest)
            for rest, own in names.items()
        ),
        "; ",
    )


def _places(results: Iterable[Result]) -> str:
    """Without the beginning that each shares with the one before, such as its section."""
    distinct = list(dict.fromkeys(place(result.claim) for result in results))
    if len(distinct) > _MOST_PLACES:
        return f"{distinct[0]}, and {len(distinct) - 1} more places"
    shortened = (
        where.removeprefix(before.rpartition(", ")[0] + ", ")
        for before, where in pairwise(["", *distinct])
    )
    return "; ".join(shortened)


def _sentence(words: Prose) -> Prose:
    first, *rest = words
    is_ours = isinstance(first, str) and not isinstance(first, Quoted)
    return say("{}.", (first[0].upper() + first[1:], *rest) if is_ours else words)  # type: ignore[index]


def reason_for(outcome: Outcome, audit: Audit) -> Prose:
    """Why it stands as it does, in a sentence or two. Empty if there is nothing to add."""
    if outcome.is_example and outcome.standing is Standing.STANDS and _has_gaps(outcome, audit):
        return say("This is so as far as it could be checked, which is in part.")
    if not outcome.deciding:
        return ()
    if outcome.is_list:
        return _share(outcome, audit)
    match outcome.standing:
        case Standing.FAILS:
            return say("{}{}", _failure(outcome.deciding[0]), _rest_of(outcome))
        case Standing.CONDITIONAL:
            return _condition(outcome)
        case Standing.TO_MEND:
            return _mending(outcome)
        case Standing.OPEN:
            return _doubt(outcome, audit)
    return _remark(outcome)


def _has_gaps(example: Outcome, audit: Audit) -> bool:
    """Whether something that is said of it is recorded as beyond the checks."""
    scenario = example.claims[0].claim.scenario
    unchecked = (r.claim for r in audit.results if r.finding.verdict is Verdict.UNCHECKED)
    return any(c.scenario == scenario or example_of(c) == example.name for c in unchecked)


def _share(outcome: Outcome, audit: Audit) -> Prose:
    """How many formulas of a list hold, and what is the matter with the others."""
    fates = Counter(_fate(result, audit) for result in outcome.claims)
    told = [counted(count, *words) for words, count in fates.most_common()]
    return say("Of {}, {}.", str(len(outcome.claims)), join(told, last=" and "))


def _fate(result: Result, audit: Audit) -> tuple[str, str]:
    verdict = result.finding.verdict
    if verdict is Verdict.CONFIRMED:
        return "holds", "hold"
    if verdict is Verdict.VACUOUS:
        return "is for a case that cannot occur", "are for cases that cannot occur"
    is_wrong = verdict.is_discrepancy and not is_doubtful(result, audit)
    return ("is wrong", "are wrong") if is_wrong else ("is in doubt", "are in doubt")


def _condition(outcome: Outcome) -> Prose:
    provisos = dict.fromkeys(result.finding.proviso for result in outcome.deciding)
    is_invaded = outcome.deciding[0].finding.pattern == "can be invaded"
    lead = "As stated, a species that is absent there can invade. " if is_invaded else ""
    added = join(provisos, "; in its next case, if also ")
    if len(plain(added)) > _LONGEST_CONDITION:
        return say("{}The finding gives the further condition under which it holds.", lead)
    return say("{}It holds if also {}.", lead, added)


def _remark(outcome: Outcome) -> Prose:
    effects = {result.finding.effect for result in outcome.claims}
    return next((say(words) for effect, words in _REMARKS.items() if effect in effects), ())


def _failure(result: Result) -> Prose:
    message = result.finding.message
    if result.claim.kind == "behaviour":  # Its message tells only what the run does.
        return say("Claimed: {} Found: {}", run_in(result.claim), message)
    return message if len(plain(message)) <= _LONGEST_REASON else say("It is false as stated.")


def _rest_of(outcome: Outcome) -> Prose:
    held = sum(result.finding.verdict is Verdict.CONFIRMED for result in outcome.claims)
    failed = len(outcome.deciding)
    together = f" In all, {failed} such statements fail." if failed > 1 else ""
    others = counted(held, "other statement about it holds", "other statements about it hold")
    return say("{}{}", together, f" {others}." if held else "")


def _mending(outcome: Outcome) -> Prose:
    findings = [result.finding for result in outcome.deciding]
    if cause := next(filter(None, (finding.common_cause for finding in findings)), None):
        return cause
    if all(finding.effect is Effect.GRAPH for finding in findings):
        return say("The recomputed curves do as described, but a reading from them is off.")
    if outcome.deciding[0] in outcome.claims:
        first = findings[0]
        if first.effect is Effect.MISPRINT and first.repair:
            return say("A misprint: {}", first.repair.description)
        return _failure(outcome.deciding[0])
    steps = Quoted(_places(outcome.deciding[:1]))
    return say("This report proves it, but a step in the paper is wrong ({}).", steps)


def _doubt(outcome: Outcome, audit: Audit) -> Prose:
    first, *steps = outcome.deciding
    if first.finding.verdict.is_discrepancy and is_doubtful(first, audit):
        return say("As we read it, it does not hold, but our copy may be at fault.")
    if first.finding.verdict is Verdict.UNCHECKED:
        return say("It could not be checked.")
    if outcome.is_example:
        verdicts = [result.finding.verdict for result in outcome.claims]
        return (
            say("Nothing is found wrong, but part was not decided.")
            if Verdict.CONFIRMED in verdicts
            else ()
        )
    is_flawed = any(step.finding.verdict.is_discrepancy for step in steps)
    return say("A step of its proof is wrong as printed.") if is_flawed else ()

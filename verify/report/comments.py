"""report.md: numbered comments to the authors, ready to paste into a review form."""

from collections.abc import Iterator
from itertools import groupby

from verify.findings import Result, Verdict
from verify.notation import Quoted, join, say
from verify.report.first_page import Entry
from verify.report.grouping import Group
from verify.report.listing import empty_cases, notes
from verify.report.markdown import markdown
from verify.report.overview import Overview
from verify.report.statement import in_a_line, in_brief, reading, run_in, setting, witness
from verify.report.wording import DRAFT_NOTICE, LIMITS, citation, heading, place
from verify.version import VERSION

_INDENT = "    "


def comments(overview: Overview) -> str:
    return "\n\n".join(_paragraphs(overview)) + "\n"


def _paragraphs(overview: Overview) -> Iterator[str]:
    paper, source = overview.paper, overview.audit.source
    yield f"# Comments on “{markdown(paper.title)}”"
    if byline := "; ".join(filter(None, [", ".join(paper.authors), citation(paper)])):
        yield markdown(byline)
    if paper.draft:
        yield f"**{DRAFT_NOTICE}**"
    yield f"**{overview.headline}** {markdown(overview.theorems)}".rstrip()
    yield from results_in_markdown(overview)
    yield overview.abstract
    if overview.errors:
        yield "## Findings"
        for group in overview.errors:
            yield from _comment(group, overview)
    if overview.doubts:
        yield "## To compare with the original"
        yield f"{overview.stakes} Please compare with the original."
        for group in overview.doubts:
            yield from _comment(group, overview)
    if overview.open:
        yield "## Not decided or not checked"
        yield "\n".join(
            f"- {_heading(result)}, {result.finding.verdict}. "
            + markdown(join([in_a_line(result.claim), result.finding.message], " "))
            for result in overview.open
        )
    yield "## Basis of these comments"
    if paper.note:
        yield markdown(paper.note)
    yield (
        f"Recomputed by verify-paper {VERSION} from {markdown(source.path.name)} "
        f"(SHA-256 {source.sha256}): {overview.tally or 'no claims'}. {LIMITS}"
    )
    if noted := [result for result in overview.audit.results if result.claim.says]:
        yield "## Notes on the transcription"
        yield "\n".join(
            f"- {markdown(where)}: {markdown(notes(alike))}"
            for where, alike in groupby(noted, lambda result: place(result.claim))
        )


def results_in_markdown(overview: Overview) -> Iterator[str]:
    """A paragraph for each heading of the first page, and one for each list."""
    for section in overview.sections:
        yield f"**{section.heading}**"
        yield "\n".join(map(_result, section.entries))


def _result(entry: Entry) -> str:
    numbers = ", ".join(str(number) for number, _ in entry.findings)
    pointer = numbers and f"({'Findings' if entry.findings[1:] else 'Finding'} {numbers})"
    return " ".join(filter(None, ["-", markdown(entry.subject), markdown(entry.reason), pointer]))


def _comment(group: Group, overview: Overview) -> Iterator[str]:
    claim, finding = group.root.claim, group.root.finding
    source = overview.audit.source
    weight = f" ({group.weight})" if group.severity and not group.reconstructed else ""
    opening = markdown(join(filter(None, [finding.common_cause, finding.message]), " "))
    if group.reconstructed:
        opening = f"As reconstructed from a damaged source: {opening}"
    yield f"{overview.numbers[claim.id]}. **{_heading(group.root)}**{weight}. {opening}"

    details = [say("{}: {}", reading(claim, source), run_in(claim))]
    if claim.says:
        details.append(say("In words: {}", Quoted(claim.says)))
    if context := setting(group.root, source):
        details.append(say("With: {}.", join(context, "; ")))
    if finding.computed:
        details.append(say("Recomputed: {}", finding.computed))
    if finding.repair and not finding.common_cause:
        details.append(say("Repair: {}", finding.repair.description))
    if values := witness(group.root, source):
        details.append(say("Witness: {}.", values))
    if finding.steps:
        details.append(say("Evidence: {}", join(finding.steps, " ")))
    if finding.proviso:
        details.append(say("Holds if also: {}.", finding.proviso))
    if finding.instead:
        details.append(say("What holds: {}", join(finding.instead, " ")))
    lines = [markdown(detail) for detail in details]
    others = (r for r in group.folded if r.finding.verdict is not Verdict.VACUOUS)
    lines += dict.fromkeys(map(_folded, others))
    lines += (
        f"Likewise: {markdown('; '.join(places))}. {markdown(reason)}"
        for reason, places in empty_cases(group.folded).items()
    )
    yield "\n".join(f"{_INDENT}- {line}" for line in lines)


def _folded(result: Result) -> str:
    finding = result.finding
    tie = "Follows from it" if finding.follows_from else "Likewise"
    as_read = ", as reconstructed" if result.claim.reconstructed else ""
    return f"{tie}: {_heading(result)}{as_read}. {markdown(in_brief(finding))}"


def _heading(result: Result) -> str:
    return markdown(heading(result.claim))

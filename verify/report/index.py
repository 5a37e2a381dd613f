"""The pages that sum up an output folder: index.html and README.md.

They are made from the small summary that lies beside each report, so they cover the reports of
earlier runs too, whatever their formats.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

from pydantic import BaseModel, ValidationError

from verify.findings import Severity, Verdict
from verify.report.comments import results_in_markdown
from verify.report.files import write_files
from verify.report.grouping import Group
from verify.report.markdown import markdown
from verify.report.overview import Overview
from verify.report.templating import fill
from verify.report.wording import DRAFT_NOTICE, LIMITS, citation, counted, heading

SUMMARY = "summary.json"


class _Line(BaseModel):
    """A finding. Its text is Markdown."""

    heading: str
    severity: Severity | None
    gist: str
    folded: int


class _Summary(BaseModel):
    title: str
    authors: tuple[str, ...]
    citation: str
    draft: bool
    headline: str
    abstract: str
    stakes: str
    results: list[str] = []
    """Paragraphs of Markdown."""
    counts: dict[Verdict, int]
    errors: list[_Line]
    doubts: list[_Line]
    files: list[str]


def summary_json(overview: Overview, files: list[str]) -> str:
    paper = overview.paper
    summary = _Summary(
        title=paper.title,
        authors=paper.authors,
        citation=citation(paper),
        draft=paper.draft,
        headline=overview.headline,
        abstract=overview.abstract,
        stakes=overview.stakes,
        results=list(results_in_markdown(overview)),
        counts=overview.counts,
        errors=[_line(group) for group in overview.errors],
        doubts=[_line(group) for group in overview.doubts],
        files=files,
    )
    return summary.model_dump_json(indent=2) + "\n"


def _line(group: Group) -> _Line:
    return _Line(
        heading=markdown(heading(group.root.claim)),
        severity=group.severity,
        gist=markdown(group.gist),
        folded=len(group.folded),
    )


def _summaries(folders: Iterable[Path]) -> dict[str, _Summary]:
    found = {}
    for folder in sorted(folders):
        try:
            found[folder.name] = _Summary.model_validate_json((folder / SUMMARY).read_bytes())
        except (OSError, ValidationError):
            continue  # The output folder may hold other things than reports.
    return found


def write_index(out: Path) -> Path:
    page = fill("index.html", ["report.css", "screen.css"], papers=_summaries(out.iterdir()))
    return write_files(out, {"index.html": page.encode()})[0]


def write_readme(out: Path, folders: Iterable[Path]) -> Path:
    text = "\n\n".join(_readme(_summaries(folders))) + "\n"
    return write_files(out, {"README.md": text.encode()})[0]


def _readme(papers: dict[str, _Summary]) -> Iterator[str]:
    yield "# The audits in brief"
    yield (
        "Written by `verify-paper check --readme`, which also writes each full report, with its "
        f"evidence, to the folder named below. {LIMITS}"
    )
    rows = [
        [markdown(name), sum(paper.counts.values()), *paper.counts.values()]
        for name, paper in papers.items()
    ]
    yield _table(["report", "claims", *Verdict], rows)
    for name, paper in papers.items():
        yield f"## {markdown(name)}"
        byline = markdown("; ".join(filter(None, [", ".join(paper.authors), paper.citation])))
        yield f"*{markdown(paper.title)}*" + (f". {byline}." if byline else "")
        if paper.draft:
            yield DRAFT_NOTICE
        yield f"**{paper.headline}**"
        yield from paper.results
        if paper.errors:
            yield "**Findings**"
            yield _items(paper.errors, 1, weighed=True)
        if paper.doubts:
            yield f"**To compare with the original.** {paper.stakes}"
            yield _items(paper.doubts, len(paper.errors) + 1, weighed=False)


def _items(lines: list[_Line], first: int, *, weighed: bool) -> str:
    def item(number: int, line: _Line) -> str:
        weight = f" ({line.severity})" if weighed and line.severity else ""
        more = f" It extends to {counted(line.folded, 'more claim')}." if line.folded else ""
        return f"{number}. **{line.heading}**{weight}. {line.gist}{more}"

    return "\n".join(item(*numbered) for numbered in enumerate(lines, first))


def _table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)

"""From an audit to the files of its report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from verify.findings import Audit
from verify.long_integers import long_integers
from verify.recheck.script import recheck_script
from verify.report.comments import comments
from verify.report.data import report_json
from verify.report.files import write_files
from verify.report.house_style import as_transcribed, in_house_style
from verify.report.index import SUMMARY, summary_json
from verify.report.overview import Overview
from verify.report.page import Page
from verify.report.pdf import MissingPangoError, pdf_of

FORMATS = ("html", "pdf", "json", "md")


@dataclass(frozen=True)
class Rendered:
    files: Mapping[str, bytes]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Written:
    paths: tuple[Path, ...]
    warnings: tuple[str, ...]


@long_integers()
def render_report(audit: Audit, formats: Iterable[str]) -> Rendered:
    """The report's files by name, in memory, so that a worker process never touches the disk."""
    wanted = set(formats)
    if unknown := sorted(wanted - set(FORMATS)):
        raise ValueError(f"unknown format {unknown[0]!r}; choose among {', '.join(FORMATS)}")
    overview = Overview(in_house_style(audit))
    page = Page(overview)
    files: dict[str, bytes] = {}
    warnings = []
    if "html" in wanted:
        files["report.html"] = page.for_screen().encode()
    if "pdf" in wanted:
        try:
            files["report.pdf"] = pdf_of(page.for_paper())
        except MissingPangoError as error:
            warnings.append(str(error))
    if "json" in wanted:
        files["report.json"] = report_json(Overview(as_transcribed(audit))).encode()
    if "md" in wanted:
        files["report.md"] = comments(overview).encode()
    files[SUMMARY] = summary_json(overview, list(files)).encode()
    certificates = {
        result.claim.id: result.finding.certificate
        for result in audit.discrepancies
        if result.finding.certificate
    }
    files["recheck.py"] = recheck_script(certificates).encode()
    return Rendered(files, tuple(warnings))


def write_report(audit: Audit, folder: Path, formats: Iterable[str]) -> Written:
    rendered = render_report(audit, formats)
    return Written(write_files(folder, rendered.files), rendered.warnings)

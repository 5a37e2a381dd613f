"""`verify-paper check`: the work, file after file. A failure in one does not stop the others."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import pebble

from verify.auditing import run_audit
from verify.auditing.pools import process_count, process_pool
from verify.cli.inputs import claim_files, is_manuscript, report_names
from verify.cli.saving import keep
from verify.cli.status import Status
from verify.cli.terminal import progress_bar, tell, warn
from verify.findings import Audit
from verify.notation import plain
from verify.records import Fault, InputError, load
from verify.report import (
    Overview,
    Rendered,
    as_transcribed,
    place,
    render_report,
    write_files,
    write_index,
    write_readme,
)

_FINDINGS_SHOWN = 5
_LINE = 110

Typesetter = Callable[[Audit], Callable[[], Rendered]]
"""Starts on a report, and returns the function that waits for it."""


@dataclass
class Batch:
    out: Path
    formats: tuple[str, ...]
    jobs: int | None
    timeout: float
    readme: bool
    _status: Status = Status.CLEAN
    _folders: list[Path] = field(default_factory=list)
    _warnings: list[str] = field(default_factory=list)

    def run(self, paths: Sequence[Path]) -> Status:
        try:
            self._audit_all(report_names([file for path in paths for file in self._files(path)]))
            self._sum_up()
        except KeyboardInterrupt:
            warn("Interrupted. The reports that were already written are whole.")
            return Status.INTERRUPTED
        for warning in dict.fromkeys(self._warnings):
            warn(warning)
        return self._status

    @property
    def _illustrated(self) -> bool:
        return "html" in self.formats or "pdf" in self.formats

    def _files(self, path: Path) -> list[Path]:
        with self._surviving(path):
            if files := claim_files(path):
                return files
            self._fail(f"{path}: this folder holds no claim file (*.toml).")
        return []

    def _audit_all(self, names: dict[Path, str]) -> None:
        workers = min(process_count(self.jobs), len(names)) if self._illustrated else 1
        waiting: deque[tuple[Path, Audit, Callable[[], Rendered]]] = deque()

        def finish_oldest() -> None:
            file, audit, rendered = waiting.popleft()
            with self._surviving(file):
                self._deliver(audit, rendered(), self.out / names[file])

        with self._typesetter(workers) as typeset:
            for file in names:
                with self._surviving(file):
                    audit = self._audit(self._claim_file(file, names[file]))
                    waiting.append((file, audit, typeset(audit)))
                # Memory stays flat: no more audits wait than there are workers to typeset them.
                if len(waiting) > (workers if workers > 1 else 0):
                    finish_oldest()
            while waiting:
                finish_oldest()

    @contextmanager
    def _typesetter(self, workers: int) -> Iterator[Typesetter]:
        """Typesetting takes one core, so among several papers it runs beside the next audit."""
        if workers <= 1:
            yield lambda audit: partial(render_report, audit, self.formats)
            return
        with process_pool(workers, "spawn") as pool:
            yield lambda audit: pool.schedule(render_report, [audit, self.formats]).result

    def _claim_file(self, file: Path, name: str) -> Path:
        """The file itself or, for a manuscript, its draft, which is kept beside the report."""
        if not is_manuscript(file):
            return file
        from verify.manuscript import draft

        drafted = draft(file)
        kept = keep(self.out / name, name, drafted.text)
        if not drafted.has_model:
            raise InputError([Fault(file, f"{drafted.warnings[0]} What was read is in {kept}.")])
        tell(f"Drafted {kept}. Review it, then run: verify-paper check {kept}", "dim")
        if kept.stem != name:
            warn(f"{kept.with_stem(name)} differs from this draft. It is kept, and not audited.")
        self._warnings += [f"{file}: {warning}" for warning in drafted.warnings]
        return kept

    def _audit(self, file: Path) -> Audit:
        claim_file = load(file)
        with progress_bar(file.name) as progress:
            return run_audit(
                claim_file,
                jobs=self.jobs,
                timeout=self.timeout,
                progress=progress,
                illustrate=self._illustrated,
            )

    def _deliver(self, audit: Audit, rendered: Rendered, folder: Path) -> None:
        with self._writing(folder):
            written = write_files(folder, rendered.files)
            self._folders.append(folder)
            self._warnings += rendered.warnings
            if audit.discrepancies:
                self._status = max(self._status, Status.DISCREPANCIES)
            _tell_outcome(Overview(as_transcribed(audit)))
            tell(f"  Written to {folder}: {', '.join(path.name for path in written)}\n", "dim")

    def _sum_up(self) -> None:
        if not self._folders:
            return
        with self._writing(self.out):
            if "html" in self.formats:
                tell(f"All reports: {write_index(self.out)}")
            if self.readme:
                write_readme(self.out, self._folders)

    @contextmanager
    def _surviving(self, path: Path) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._fail(str(error))
        except OSError as error:
            self._fail(f"{path}: {error.strerror or error}.")
        except (pebble.ProcessExpired, MemoryError):
            self._fail(f"{path}: no report; its process was killed or ran out of memory.")
        except Exception as error:
            # Left alone, Python would exit with 1, which tells of discrepancies in the paper.
            self._fail(
                f"{path}: no report, through a fault in verify-paper and not in the paper "
                f"({type(error).__name__}: {error})."
            )

    @contextmanager
    def _writing(self, folder: Path) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._fail(
                f"Cannot write to {folder}: {error.strerror or error}. Earlier reports are "
                "whole. Make room there, or name another folder with --out."
            )

    def _fail(self, message: str) -> None:
        warn(message)
        self._status = Status.FAILED


def _tell_outcome(overview: Overview) -> None:
    tell(overview.paper.title, "bold")
    tell(f"  {overview.headline}")
    tell(f"  {overview.tally or 'No claims'}")
    for number, group in enumerate(overview.errors[:_FINDINGS_SHOWN], 1):
        weight = f" ({group.severity})" if group.severity else ""
        told = plain(group.root.finding.common_cause or group.root.finding.message)
        line = f"{number}. {place(group.root.claim)}{weight}: {told}"
        tell(f"  {line if len(line) <= _LINE else line[:_LINE].rsplit(' ', 1)[0] + ' …'}")
    if (more := len(overview.errors) - _FINDINGS_SHOWN) > 0:
        tell(f"  … and {more} more")
    if doubtful := sum(len(group.members) for group in overview.doubts):
        tell(f"  {doubtful} reconstructed from a damaged source: compare with the original")

"""The course of an audit: verdicts, then explanations, figures and the table of equilibria."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from verify.auditing import analysis
from verify.auditing.common_cause import with_common_causes
from verify.auditing.explaining import related, repaired
from verify.auditing.weighing import weighed
from verify.auditing.workers import Failure, Workers
from verify.checks import judge, rule_for
from verify.checks.evidence import undecided
from verify.checks.runs.figures import redraw
from verify.findings import Analysis, Audit, Figure, Finding, Result, SteadyState
from verify.notation import say
from verify.records import ClaimFile

Progress = Callable[[int, int], None]

_MOST_RELATED = 40
_EXTRA_SECONDS = 20
"""For an explanation or an entry of the closing table, neither of which should hold up a report."""


def run_audit(
    source: ClaimFile,
    *,
    jobs: int | None = None,
    timeout: float = 60.0,
    progress: Progress | None = None,
    illustrate: bool = True,
) -> Audit:
    """Without `illustrate` there are no pictures, figures or table of equilibria."""
    claims = source.claims
    rules = [rule_for(claim) for claim in claims]  # imported here once, not in each worker
    report = progress or (lambda done, total: None)
    with Workers(source, jobs, timeout) as workers:
        waiting = [workers.start(_judged, index, illustrate) for index in range(len(claims))]
        findings: list[Finding] = []
        for wait in waiting:
            findings.append(_as_finding(wait()))
            report(len(findings), len(claims) + 1)
        errors = [k for k, finding in enumerate(findings) if finding.verdict.is_discrepancy]
        repairs = {
            k: workers.start(repaired, k, findings[k], at_most=_EXTRA_SECONDS) for k in errors
        }
        drawings = _start_figures(source, findings, workers) if illustrate else []
        table = _start_analysis(workers, _EXTRA_SECONDS) if illustrate else None
        _take(repairs, findings)
        causes = {
            k: workers.start(
                related, k, _errors_for(source, k, errors, findings), at_most=_EXTRA_SECONDS
            )
            for k in errors
        }
        _take(causes, findings)
        findings = with_common_causes(source, findings, workers, min(timeout, _EXTRA_SECONDS))
        results = (
            Result(c, f, r.conclusion) for c, f, r in zip(claims, findings, rules, strict=True)
        )
        audit = Audit(
            source, weighed(tuple(results)), tuple(wait() for wait in drawings), table and table()
        )
    report(len(claims) + 1, len(claims) + 1)
    return audit


def run_analysis(source: ClaimFile, *, jobs: int | None = None, timeout: float = 60.0) -> Analysis:
    with Workers(source, jobs, timeout) as workers:
        return _start_analysis(workers, timeout)()


def _judged(source: ClaimFile, index: int, illustrate: bool) -> Finding:
    if illustrate:
        # A picture that cannot be drawn must not cost the verdict.
        with suppress(ArithmeticError, TypeError, ValueError):
            return judge(source, source.claims[index], illustrated=True)
    return judge(source, source.claims[index])


def _as_finding(outcome: Finding | Failure) -> Finding:
    if isinstance(outcome, Failure):
        return undecided(say("The check did not finish: {}.", outcome.reason))
    return outcome


def _take(
    explanations: dict[int, Callable[[], Finding | Failure]], findings: list[Finding]
) -> None:
    """An explanation is a help, and its failure takes nothing from the verdict."""
    for k, wait in explanations.items():
        if not isinstance(explained := wait(), Failure):
            findings[k] = replace(explained, pictures=findings[k].pictures)


def _errors_for(
    source: ClaimFile, index: int, errors: list[int], findings: list[Finding]
) -> dict[int, Finding]:
    """The claim's own error and those nearest to it. The cap keeps the work linear."""
    claim = source.claims[index]
    nearest = sorted(errors, key=lambda k: (source.claims[k].at != claim.at, abs(k - index)))
    # Causes are mostly formulas early in the paper, which other errors must not crowd out.
    formulas = [k for k in nearest if findings[k].expected and k < index][:_MOST_RELATED]
    chosen = sorted({*nearest[: _MOST_RELATED // 4], *formulas})
    bare = {k: replace(findings[k], steps=(), certificate=None, computed=None) for k in chosen}
    return {k: replace(f, pictures=()) for k, f in (bare | {index: findings[index]}).items()}


def _start_figures(
    source: ClaimFile, findings: list[Finding], workers: Workers
) -> list[Callable[[], Figure]]:
    def start(name: str) -> Callable[[], Figure]:
        pairs = zip(source.claims, findings, strict=True)
        marks = tuple(mark for claim, f in pairs if claim.scenario == name for mark in f.marks)
        wait = workers.start(redraw, name, marks)

        def finish() -> Figure:
            if isinstance(figure := wait(), Failure):
                return Figure(name, None, (say("The run did not finish: {}.", figure.reason),))
            return figure

        return finish

    return [start(name) for name, scenario in source.scenarios.items() if scenario.initial]


def _start_analysis(workers: Workers, seconds: float) -> Callable[[], Analysis]:
    start = partial(workers.start, at_most=seconds)
    wait_for_arrows = start(analysis.influences)
    wait_for_list = start(analysis.listed)

    def finish() -> Analysis:
        arrows, table = wait_for_arrows(), wait_for_list()
        if isinstance(table, Failure):
            table = Analysis(notes=(say("The equilibria were not listed: {}.", table.reason),))
        rows = [
            {column: start(analysis.examined, k, column) for column in analysis.COLUMNS}
            for k in range(len(table.states))
        ]
        states = tuple(map(_filled, table.states, rows))
        table = replace(
            table, states=states, influences=() if isinstance(arrows, Failure) else arrows
        )
        return analysis.without_unused_shorthand(table)

    return finish


def _filled(state: SteadyState, cells: dict[str, Callable[[], Any]]) -> SteadyState:
    results = {column: wait() for column, wait in cells.items()}
    return replace(state, **{name: x for name, x in results.items() if not isinstance(x, Failure)})

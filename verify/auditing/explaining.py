"""Adds to a discrepancy its repair, what is true instead, and its cause."""

from collections.abc import Mapping
from dataclasses import replace

from verify.auditing.causes import cause_of
from verify.auditing.consistency import are_in_conflict
from verify.auditing.differences import with_difference
from verify.auditing.instead import with_what_holds
from verify.auditing.mended import Mended
from verify.auditing.repairing import exchange, repair_of
from verify.checks import judge
from verify.findings import Finding
from verify.records import ClaimFile


def repaired(source: ClaimFile, index: int, finding: Finding) -> Finding:
    claim = source.claims[index]
    finding = with_what_holds(source, claim, finding)
    return with_difference(source, claim, _with(finding, repair_of(source, claim, finding)))


def related(source: ClaimFile, index: int, errors: Mapping[int, Finding]) -> Finding:
    """`errors` holds the findings of this claim and of others, by their place in the file."""
    claim, finding = source.claims[index], errors[index]
    earlier = [(source.claims[k], errors[k]) for k in errors if k < index]
    others = [(source.claims[k], errors[k]) for k in errors if k != index]
    if any(are_in_conflict(source, claim, finding, *other) for other in others):
        plain = judge(source, claim)  # the message may name the spot
        finding = replace(finding, repair=None, message=plain.message, pattern=plain.pattern)
    if cause := cause_of(source, claim, finding, earlier):
        finding = replace(finding, follows_from=(cause.id,))
    elif not finding.repair:
        finding = _with(finding, exchange(source, claim, finding, others))
    # Once more, since the search for a repair may have been stopped before it came to this.
    return with_difference(source, claim, finding)


def _with(finding: Finding, mended: Mended | None) -> Finding:
    if mended is None:
        return finding
    return replace(finding, repair=mended.repair, pattern=finding.pattern or mended.pattern)

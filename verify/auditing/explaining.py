"""Adds to a discrepancy its repair, what is true instead, and its cause."""

from collections.abc import Mapping
from dataclasses import replace

from verify.auditing.causes import cause_of
from verify.auditing.instead import with_what_holds
from verify.auditing.repairing import Mended, exchange, repair_of
from verify.findings import Finding
from verify.records import ClaimFile


def repaired(source: ClaimFile, index: int, finding: Finding) -> Finding:
    claim = source.claims[index]
    finding = with_what_holds(source, claim, finding)
    return _with(finding, repair_of(source, claim, finding))


def related(source: ClaimFile, index: int, errors: Mapping[int, Finding]) -> Finding:
    """`errors` holds the findings of this claim and of others, by their place in the file."""
    claim, finding = source.claims[index], errors[index]
    earlier = [(source.claims[k], errors[k]) for k in errors if k < index]
    if cause := cause_of(source, claim, finding, earlier):
        return replace(finding, follows_from=(cause.id,))
    others = [(source.claims[k], errors[k]) for k in errors if k != index]
    return finding if finding.repair else _with(finding, exchange(source, claim, finding, others))


def _with(finding: Finding, mended: Mended | None) -> Finding:
    if mended is None:
        return finding
    return replace(finding, repair=mended.repair, pattern=finding.pattern or mended.pattern)

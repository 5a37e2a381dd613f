"""The words that every format shares."""

import re

from verify.findings import Verdict
from verify.records import Claim, Paper

DRAFT_NOTICE = (
    "The transcription is automatic and unreviewed. A discrepancy may be a misreading: "
    "compare each formula with the original before relying on it."
)
RECONSTRUCTED_NOTICE = (
    "The source was damaged here and the formula was pieced together, so the discrepancy may be "
    "the transcription’s. Please compare with the original."
)
LIMITS = (
    "The audit judges the formulas as they were transcribed into the claim file, and no statement "
    "that the file leaves out. It judges results, not the arguments that lead to them, nor the "
    "model’s fitness for its subject. A numerical verdict speaks only of the stated values, over "
    "a finite time."
)
MEANINGS = {
    Verdict.CONFIRMED: "proved for all admissible values, or recomputed at the stated ones",
    Verdict.IMPRECISE: "a printed number that is off, but within 5% or one unit of its last digit",
    Verdict.REFUTED: "false, with a witness that separate arithmetic has rechecked",
    Verdict.VACUOUS: "no admissible values meet its conditions, so the case never occurs",
    Verdict.UNDECIDED: "neither proved nor refuted",
    Verdict.UNCHECKED: "stated in a form that cannot be checked",
}
SIGNS = {
    Verdict.CONFIRMED: "✓",
    Verdict.IMPRECISE: "≈",
    Verdict.REFUTED: "×",
    Verdict.VACUOUS: "∅",
    Verdict.UNDECIDED: "?",
    Verdict.UNCHECKED: "–",
}
# Kinds whose name does not read as a noun phrase.
_SUBJECTS = {
    "behaviour": "course of the run",
    "curve": "values along the run",
    "dominance": "crossing of two curves",
    "equilibrium-count": "number of equilibria",
    "jacobian": "Jacobian",
    "liapunov": "Liapunov function",
    "unchecked": "statement",
}
_PROPERTIES = ("existence", "stability", "global-stability")
# Control characters drive terminals, and direction overrides make text read as other text.
_UNPRINTABLE = re.compile("[\0-\b\v-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def place(claim: Claim) -> str:
    """Where the paper makes the claim, or else its id."""
    return claim.where or claim.id


def _subject(kind: str) -> str:
    return _SUBJECTS.get(kind, kind.replace("-", " "))


def heading(claim: Claim) -> str:
    noun = _subject(claim.kind)
    if isinstance(claim.at, str):
        noun += f" {'of' if claim.kind in _PROPERTIES else 'at'} {claim.at}"
    return f"{noun[0].upper()}{noun[1:]}, {place(claim)}"


def citation(paper: Paper) -> str:
    parts = (paper.venue, paper.year, paper.doi and f"doi:{paper.doi}")
    return ", ".join(str(part) for part in parts if part)


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"

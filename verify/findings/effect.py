"""What a discrepancy does to the paper, which alone decides how grave it is."""

from enum import Enum, StrEnum


class Severity(StrEnum):
    """The gravest first."""

    MAJOR = "major"
    MINOR = "minor"
    REMARK = "remark"


class Effect(Enum):
    """Each with its severity, and the words that a report gives as the reason for that."""

    FALSE_RESULT = Severity.MAJOR, "a stated result is false"
    EMPTY_PROMISE = Severity.MAJOR, "the state that is promised never occurs"
    FAILED_EXAMPLE = Severity.MAJOR, "the example does not show what it is said to"
    OPEN_GAP = Severity.MAJOR, "the proof fails, and the audit has no other"
    CAUSE = Severity.MAJOR, "a false result follows from it"

    CLOSED_GAP = Severity.MINOR, "a gap in the proof, which the audit closes"
    STEP = Severity.MINOR, "a step in the proof of a theorem that has a finding of its own"
    SLIP = Severity.MINOR, "a slip in the working, which changes no result that was checked"
    MISPRINT = Severity.MINOR, "a misprint; once it is mended, the claim holds"
    NUMBER = Severity.MINOR, "a number is off, though not by much"
    GRAPH = Severity.MINOR, "a reading from a graph, which does show such an event"
    TOO_GENERAL = Severity.MINOR, "stated for all values, where some may be meant"
    OTHER_FORM = Severity.MINOR, "another form of the same threshold"

    DIGITS = Severity.REMARK, "the last digits only"
    NEAR_GRAPH = Severity.REMARK, "a reading from a graph, and close"
    STRICT = Severity.REMARK, "a strict inequality for a weak one"
    EMPTY_CASE = Severity.REMARK, "a statement that does no harm, as its case never occurs"
    INFEASIBLE = Severity.REMARK, "true, but of a point at which a population is negative"

    def __init__(self, severity: Severity, words: str) -> None:
        self.severity = severity
        self.words = words

"""What a claim's `where` tells of the part of the paper that it belongs to."""

import re

from verify.records.claim import Claim

_LABEL = r"\.?\s*(?:\d+(?:\.\d+)*[a-z]?|[A-Z]\.?\d*)(?![\w.]*\w)"
_THEOREM = re.compile(
    rf"(?:[Tt]heorem|[Ll]emma|[Pp]roposition|[Cc]orollary|Thm|Prop)(?:{_LABEL}|(?=,|$))"
)
_EXAMPLE = re.compile(rf"(?:[Ff]igure|[Ff]ig|[Tt]able|[Ee]xample){_LABEL}")
_PART = re.compile(r",?\s*(?:part |case )?\(\w{1,4}\)")


def theorem_of(claim: Claim) -> str | None:
    """Such as "Theorem 3", if `where` begins with that."""
    match = _THEOREM.match(claim.where or "")
    return match[0][0].upper() + match[0][1:] if match else None


def is_statement(claim: Claim) -> bool:
    """Whether `where` is a theorem or a part of one, and no place within its proof."""
    name = theorem_of(claim)
    rest = (claim.where or "")[len(name or "") :]
    return name is not None and (not rest or _PART.fullmatch(rest) is not None)


def example_of(claim: Claim) -> str | None:
    """Such as "Fig. 2", if `where` names a figure, a table or an example."""
    match = _EXAMPLE.search(claim.where or "")
    return match[0] if match else None

"""What a repair does to the other claims that print the same shorthand or the same formula."""

from collections.abc import Iterator
from contextlib import suppress

from verify import algebra
from verify.auditing.mended import Mended, Rewriting, with_shorthand
from verify.checks.judging import is_proved, setting_of
from verify.findings import Finding
from verify.notation import Formula, FormulaError, Name, replace_node
from verify.records import Claim, ClaimFile

_MOST_SHARERS = 12
"""Each costs two proofs. The first and the nearest in the paper are taken."""


class Neighbours:
    """The claims of a file other than one that is to be repaired."""

    def __init__(self, source: ClaimFile, claim: Claim) -> None:
        self._source, self._claim = source, claim
        index = [other.id for other in source.claims].index(claim.id)
        self._others = [c for c in source.claims if c.id != claim.id and c.variant == claim.variant]
        self._distance = {c.id: abs(k - index) for k, c in enumerate(source.claims)}
        self._holds: dict[str, bool] = {}

    def are_touched_by(self, mended: Mended) -> bool:
        return any(any(self._sharers(rewriting)) for rewriting in mended.rewritings)

    def mended_by(self, mended: Mended) -> int | None:
        """How many of them the same edits put right; None if the edits conflict with one.

        Shorthand conflicts with a claim that holds only as it was. A side of a chain, or a whole
        formula, conflicts with any that it leaves false, since that would be repaired around it.
        """
        count = 0
        for rewriting in mended.rewritings:
            for other, edited in self._chosen(list(self._sharers(rewriting))):
                if is_proved(setting_of(self._source, edited)):
                    count += not self._holds_as_printed(other)
                elif rewriting[0] is None or self._holds_as_printed(other):
                    return None
        return count

    def _chosen(self, sharers: list[tuple[Claim, Claim]]) -> list[tuple[Claim, Claim]]:
        """Shorthand is mostly put to the test where it is brought in, so the first come first."""
        half = _MOST_SHARERS // 2
        later = sorted(sharers[half:], key=lambda pair: self._distance[pair[0].id])
        return sharers[:half] + later[:half]

    def _holds_as_printed(self, other: Claim) -> bool:
        if other.id not in self._holds:
            self._holds[other.id] = is_proved(setting_of(self._source, other))
        return self._holds[other.id]

    def _sharers(self, rewriting: Rewriting) -> Iterator[tuple[Claim, Claim]]:
        """Each claim that prints what was edited, as it is and with the same edit."""
        name, old, new = rewriting
        for other in self._others:
            if name is None:
                if _context(other) == _context(self._claim) and len(other.formulas()) == 1:
                    yield from _with_same_part(other, old, new)
            elif (its := self._source.shorthand_used(other).get(name)) and its.tree == old.tree:
                yield other, with_shorthand(other, name, new)


def are_in_conflict(
    source: ClaimFile, claim: Claim, finding: Finding, other: Claim, its_finding: Finding
) -> bool:
    """Whether their repairs give one definition, which both print, two different values."""
    if not (finding.repair and its_finding.repair):
        return False
    printed, its_printed = source.shorthand_of(claim), source.shorthand_of(other)
    theirs = dict(its_finding.repair.shorthand)
    return any(
        name in theirs
        and printed[name] == its_printed[name]
        and not algebra.is_zero(x - theirs[name])
        for name, x in finding.repair.shorthand
    )


def _context(claim: Claim) -> tuple[object, ...]:
    return claim.kind, claim.at, claim.scenario, claim.when, claim.define


def _with_same_part(other: Claim, old: Formula, new: Formula) -> Iterator[tuple[Claim, Claim]]:
    """Only for chains: elsewhere one formula may be printed for two different quantities."""
    (own,) = other.formulas()
    tree = own.tree
    for before, after in zip(old.sides, new.sides, strict=False):
        if before.tree != after.tree and before.symbols and not isinstance(before.tree, Name):
            for side in getattr(own.tree, "sides", ()):
                tree = replace_node(tree, side, after.tree) if side == before.tree else tree
    if tree != own.tree:
        with suppress(FormulaError):
            yield other, other.with_formula(own, Formula.from_tree(tree))

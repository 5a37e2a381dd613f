"""Discrepancies folded under the errors that they come from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from verify.findings import Result, Severity, Verdict
from verify.notation import Prose, say
from verify.report.statement import run_in, tells_its_repair

_RANK = {Severity.MAJOR: 0, None: 1, Severity.MINOR: 2, Severity.REMARK: 3}


@dataclass(frozen=True)
class Group:
    """A root error, with the discrepancies that inherit it or repeat its pattern."""

    root: Result
    folded: tuple[Result, ...]

    @property
    def members(self) -> tuple[Result, ...]:
        return (self.root, *self.folded)

    @property
    def consequences(self) -> list[Result]:
        return [result for result in self.folded if result.finding.follows_from]

    @property
    def repeats(self) -> list[Result]:
        return [result for result in self.folded if not result.finding.follows_from]

    @property
    def conclusions(self) -> int:
        """How many of the paper's conclusions fall with it."""
        return sum(member.is_conclusion for member in self.members)

    @property
    def gist(self) -> Prose:
        """What is wrong, and the repair if there is one."""
        finding = self.root.finding
        if self.root.claim.kind == "behaviour":  # Its message tells only what the run does.
            return say("Claimed: {} Found: {}", run_in(self.root.claim), finding.message)
        if finding.common_cause:
            return finding.common_cause
        if finding.repair and not tells_its_repair(finding):
            return say("{} Repair: {}", finding.message, finding.repair.description)
        return finding.message

    @property
    def severity(self) -> Severity | None:
        """The gravest among the members: a slip that upsets a conclusion is not minor."""
        return min((member.finding.severity for member in self.members), key=_RANK.__getitem__)

    @property
    def weight(self) -> str:
        """The severity with its reason, such as "minor: the last digits only"; empty if none."""
        gravest = min(self.members, key=lambda member: _RANK[member.finding.severity]).finding
        reason = gravest.effect and gravest.effect.words
        return ": ".join(filter(None, (gravest.severity, reason)))

    @property
    def reconstructed(self) -> bool:
        return self.root.claim.reconstructed


def fold(discrepancies: Iterable[Result]) -> tuple[Group, ...]:
    """Every discrepancy in exactly one group; the gravest first, then the most general.

    Reconstructed claims are grouped apart and last. A doubtful reading must neither swell an
    established error nor lend its doubt to one.
    """
    by_id = {result.claim.id: result for result in discrepancies}
    families: dict[tuple[str, bool], list[Result]] = {}
    for result in by_id.values():
        origin = _origin(result, by_id)
        family = families.setdefault((origin, result.claim.reconstructed), [])
        family.insert(0 if origin == result.claim.id else len(family), result)
    groups = (Group(root, tuple(folded)) for root, *folded in map(_led, families.values()))
    return tuple(sorted(groups, key=_precedence))


def _led(family: list[Result]) -> list[Result]:
    """Among cases that never occur, none causes another, so the gravest speaks for them all."""
    if all(r.finding.verdict is Verdict.VACUOUS and not r.finding.follows_from for r in family):
        gravest = min(family, key=lambda result: _RANK[result.finding.severity])
        return [gravest, *(result for result in family if result is not gravest)]
    return family


def _precedence(group: Group) -> tuple[int, ...]:
    claim = group.root.claim
    is_local, is_example = claim.kind != "global-stability", claim.scenario is not None
    is_aside = group.reconstructed and not group.conclusions
    return group.reconstructed, is_aside, _RANK[group.severity], is_example, is_local


def _origin(result: Result, by_id: Mapping[str, Result]) -> str:
    """The id at the end of the chain of causes, or the least id of a cycle that ends it."""
    chain = [result.claim.id]
    while True:
        finding = by_id[chain[-1]].finding
        causes = [cause for cause in (*finding.follows_from, finding.same_as) if cause in by_id]
        if not causes or causes[0] is None:
            return chain[-1]
        if causes[0] in chain:
            return min(chain[chain.index(causes[0]) :])
        chain.append(causes[0])

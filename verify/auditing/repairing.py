"""Chooses the one likely slip of the pen after whose repair a claim is proved, if there is one."""

from collections.abc import Hashable, Sequence

from verify.auditing.consistency import Neighbours
from verify.auditing.edits import sides_of
from verify.auditing.mended import Mended
from verify.auditing.proposals import Proposal, proposals
from verify.checks.judging import is_proved, judge, setting_of
from verify.checks.rule import UndecidableError
from verify.checks.sites import sited
from verify.findings import Finding, Verdict
from verify.notation import Formula, Quoted, replace_node, say
from verify.records import Claim, ClaimFile
from verify.records.claim_file import names_reached

_MOST_STEPS = 3
"""Edits in one repair, each in another formula of the claim."""
_MOST_PROOFS = 8
_ACCEPTABLE = {Verdict.CONFIRMED, Verdict.IMPRECISE}


def repair_of(
    source: ClaimFile, claim: Claim, finding: Finding, steps: int = _MOST_STEPS
) -> Mended | None:
    """The likeliest edit that is proved and conflicts with no other claim.

    Of equally likely ones, that which mends the most other claims. None if that leaves several
    that differ in meaning, or if there are too many to try.
    """
    if finding.verdict is not Verdict.REFUTED:
        return None
    try:
        setting = sited(setting_of(source, claim))[0][0]
    except UndecidableError:
        return None
    neighbours = Neighbours(source, claim)
    proofs = 0
    for rank in proposals(setting, claim, finding):
        found: dict[Hashable, tuple[int, Mended]] = {}
        for proposal in _distinct(rank):
            mended, meaning = proposal.mended, proposal.meaning
            if meaning in found and (
                proofs >= _MOST_PROOFS or not neighbours.are_touched_by(mended)
            ):
                continue
            if proofs >= _MOST_PROOFS:
                return None
            proofs += 1
            proved = _proved(source, mended, finding, steps)
            count = neighbours.mended_by(mended) if proved else None
            if proved and count is not None and count > found.get(meaning, (-1,))[0]:
                found[meaning] = count, proved
        if found:
            most = max(count for count, _ in found.values())
            best, *rivals = (mended for count, mended in found.values() if count == most)
            return None if rivals else best
    return None


def _distinct(rank: Sequence[Proposal]) -> list[Proposal]:
    """The first of those that give one formula the same value."""
    firsts: dict[Hashable, Proposal] = {}
    for proposal in rank:
        edited = tuple((name, id(old), new.expr) for name, old, new in proposal.mended.rewritings)
        firsts.setdefault((proposal.meaning, edited), proposal)
    return list(firsts.values())


def _proved(source: ClaimFile, mended: Mended, finding: Finding, steps: int) -> Mended | None:
    """The edit, with those that the claim's other formulas need, if the claim is then proved."""
    if _is_circular(source, mended):
        return None
    if is_proved(setting_of(source, mended.claim)):
        return mended
    if steps == 1 or finding.expected is None or len(mended.claim.formulas()) == 1:
        return None
    outcome = judge(source, mended.claim)
    if not outcome.expected or outcome.expected.position == finding.expected.position:
        return None
    later = repair_of(source, mended.claim, outcome, steps - 1)
    return later and mended.then(later)


def _is_circular(source: ClaimFile, mended: Mended) -> bool:
    shorthand = source.shorthand_of(mended.claim)
    names = (name for name, _ in mended.repair.shorthand)
    return any(name in names_reached([shorthand[name]], shorthand) for name in names)


def exchange(
    source: ClaimFile, claim: Claim, finding: Finding, others: Sequence[tuple[Claim, Finding]]
) -> Mended | None:
    """Two refuted claims, each of which prints the other's value."""
    own = _value_in(claim)
    if finding.verdict is not Verdict.REFUTED or not own or not (own.number or finding.expected):
        return None
    for other, its_finding in others:
        is_alike = (other.kind, other.at, other.scenario, other.when) == (
            claim.kind,
            claim.at,
            claim.scenario,
            claim.when,
        )
        its = _value_in(other)
        if not (is_alike and its and its_finding.verdict is Verdict.REFUTED):
            continue
        mended = _with_value(claim, its)
        verdicts = {judge(source, mended).verdict}
        if verdicts <= _ACCEPTABLE:
            verdicts.add(judge(source, _with_value(other, own)).verdict)
        if verdicts <= _ACCEPTABLE:
            still = (
                ", and are then close, though not exact" if Verdict.IMPRECISE in verdicts else ""
            )
            there = Quoted(other.where or other.id)
            template = "{} here and {} in {} should change places{}"
            if other.where and other.where == claim.where:
                template = "{} and {}, both in {}, should change places{}"
            clause = say(template, own, its, there, still)
            (formula,) = claim.formulas()
            spot = formula.text, sides_of(formula.tree)[-1].span
            return Mended(mended, (clause,), (spot,), f"exchange {min(claim.id, other.id)}")
    return None


def _value_in(claim: Claim) -> Formula | None:
    """The one formula that a claim prints; of an equation "quantity = number", the number."""
    if len(claim.formulas()) != 1:
        return None
    (formula,) = claim.formulas()
    if not formula.sides:
        return formula
    is_value = getattr(formula.tree, "relations", ()) in (("=",), ("≈",))
    return formula.sides[1] if is_value and formula.sides[1].number else None


def _with_value(claim: Claim, value: Formula) -> Claim:
    (formula,) = claim.formulas()
    if formula.sides:
        number = sides_of(formula.tree)[1]
        value = Formula.from_tree(replace_node(formula.tree, number, value.tree))
    return claim.with_formula(formula, value)

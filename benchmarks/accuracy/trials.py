"""One file's true claims and mutants, each with the oracle's opinion and the audit's verdict."""

from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import permutations
from pathlib import Path

import mpmath as mp
import sympy as sp

from benchmarks.accuracy import oracle
from benchmarks.accuracy.mutants import Mutant, mutants_of
from benchmarks.accuracy.oracle.numbers import is_close, is_met, reads_as, value
from benchmarks.accuracy.oracle.world import World, drawn
from verify.auditing import run_audit
from verify.checks.sites import with_inherited_scenario
from verify.findings import Finding
from verify.notation import Formula, plain
from verify.recheck.examination import against_confirmation
from verify.records import Claim, ClaimFile, load

_MARK_OF_FALSE = "# false:"


class Group(StrEnum):
    TRUE = "true"
    MISPRINTED = "false as printed"
    MUTANT = "mutant"
    SET_ASIDE = "set aside"


@dataclass(frozen=True)
class Trial:
    name: str
    kind: str
    group: Group
    outcome: str
    """confirmed, flagged or undecided."""
    message: str
    slip: str = ""
    change: str = ""
    is_repaired: bool = False
    is_restored: bool = False
    is_vetoed: bool = False
    """Whether the cross-examination alone would have stopped a confirmation."""


def trials_of(path: Path, *, each: int, seed: int, jobs: int | None) -> list[Trial]:
    source = load(path)
    lines = path.read_text(encoding="utf-8").splitlines()
    labels = {claim.id: _MARK_OF_FALSE not in lines[claim.line - 1] for claim in source.claims}
    for claim in source.claims:
        if oracle.holds(source, claim) is not labels[claim.id]:
            raise SystemExit(f"{path}: the oracle does not bear out the label of {claim.id}")
    mutants = [m for c in source.claims if labels[c.id] for m in mutants_of(source, c, each, seed)]
    planted = replace(source, claims=(*source.claims, *(m.claim for m in mutants)))
    audit = run_audit(planted, jobs=jobs, illustrate=False)
    findings = {result.claim.id: result.finding for result in audit.results}

    def trial(claim: Claim, group: Group) -> Trial:
        finding = findings[claim.id]
        outcome = "flagged" if finding.verdict.is_discrepancy else str(finding.verdict)
        return Trial(f"{path.stem}/{claim.id}", claim.kind, group, outcome, plain(finding.message))

    trials = [trial(c, Group.TRUE if labels[c.id] else Group.MISPRINTED) for c in source.claims]
    for mutant in mutants:
        is_false = oracle.holds(source, mutant.claim) is False
        finding = findings[mutant.claim.id]
        trials.append(
            replace(
                trial(mutant.claim, Group.MUTANT if is_false else Group.SET_ASIDE),
                slip=mutant.slip,
                change=mutant.change,
                is_repaired=finding.repair is not None,
                is_restored=_is_restored(source, mutant, finding),
                is_vetoed=bool(
                    against_confirmation(source, with_inherited_scenario(source, mutant.claim))
                ),
            )
        )
    return trials


def _is_restored(source: ClaimFile, mutant: Mutant, finding: Finding) -> bool:
    """Whether the repaired claim says what the original does, if not in the same symbols."""
    mended, original = finding.repair and finding.repair.claim, mutant.original
    if not mended or any(
        getattr(mended, word, None) != getattr(original, word, None)
        for word in ("is_", "does", "count", "leader", "data")
    ):
        return False
    ours, theirs = World(source, original), World(source, mended)
    old, new = ((*claim.formulas(), *claim.when) for claim in (original, mended))

    def is_same(left: Formula, right: Formula) -> bool:
        if original.scenario and left.number and right.number:
            return reads_as(left.number, value(right.expr, {})) or reads_as(
                right.number, value(left.expr, {})
            )
        before, after = ours.expr(left), theirs.expr(right)
        if original.kind == "trajectory" and isinstance(before, sp.Eq) and isinstance(after, sp.Eq):
            return _agree(before, after) or _is_same_curve(before, after, ours.model.parameters)
        return _agree(before, after)

    with mp.workdps(50):
        if len(old) != len(new):
            return False
        # Roots are the same in any order.
        count = len(original.formulas()) if original.kind == "eigenvalues" else 0
        pairs = {(id(a), id(b)): is_same(a, b) for a in old[:count] for b in new[:count]}
        return all(map(is_same, old[count:], new[count:])) and any(
            all(pairs[id(a), id(b)] for a, b in zip(old, roots, strict=False))
            for roots in permutations(new[:count])
        )


def _is_same_curve(first: sp.Eq, second: sp.Eq, parameters: tuple[sp.Symbol, ...]) -> bool:
    """Whether one equation is the other times a constant, or raised to a constant power."""
    names = first.free_symbols | second.free_symbols
    states = [{x: drawn(x.name, 0 if x in parameters else 3 * k) for x in names} for k in range(8)]
    for form in (lambda e: e.lhs - e.rhs), (lambda e: sp.log(abs(e.lhs / e.rhs))):
        with suppress(ZeroDivisionError, ValueError, TypeError):
            ratios = [value(form(first), x) / value(form(second), x) for x in states]
            if ratios[0] and all(is_close(ratio, ratios[0]) for ratio in ratios):
                return True
    return False


def _agree(left: sp.Basic, right: sp.Basic) -> bool:
    names = left.free_symbols | right.free_symbols
    samples = ({name: drawn(name.name, k) for name in names} for k in range(60))
    if isinstance(left, sp.Eq) and isinstance(right, sp.Eq):
        left, right = (left.lhs - left.rhs) ** 2, (right.lhs - right.rhs) ** 2
    if isinstance(left, sp.Expr) and isinstance(right, sp.Expr):
        return left == right or all(is_close(value(left, x), value(right, x)) for x in samples)
    return all(is_met(left, x) == is_met(right, x) for x in samples)

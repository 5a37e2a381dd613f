"""A claim after some edits, with the words and the spots that tell them."""

from dataclasses import dataclass, replace

import sympy as sp

from verify.findings import Repair
from verify.notation import Formula, Prose, Span, join, say
from verify.records import Claim, LiapunovClaim

Spot = tuple[str, Span]
Rewriting = tuple[sp.Symbol | None, Formula, Formula]
"""The name of the shorthand, if it is that; the formula as printed; the formula as edited."""


@dataclass(frozen=True)
class Mended:
    claim: Claim
    clauses: tuple[Prose, ...]
    spots: tuple[Spot, ...] = ()
    pattern: str | None = None
    slip: str | None = None
    rewritings: tuple[Rewriting, ...] = ()

    @property
    def repair(self) -> Repair:
        first, *rest = say("{}.", join(self.clauses, "; "))
        opening = first[0].upper() + first[1:] if isinstance(first, str) else first
        shorthand = tuple((name, new.expr) for name, _, new in self.rewritings if name is not None)
        return Repair((opening, *rest), self.spots, shorthand, self.claim, self.slip)

    def then(self, later: "Mended") -> "Mended":
        return Mended(
            later.claim,
            self.clauses + later.clauses,
            self.spots + later.spots,
            self.pattern if self.pattern == later.pattern else None,
            self.slip if self.slip == later.slip else None,
            self.rewritings + later.rewritings,
        )


def whole(formula: Formula) -> Spot:
    return formula.text, formula.tree.span


def with_shorthand(claim: Claim, name: sp.Symbol, new: Formula) -> Claim:
    """A copy of the claim in which the name has another definition."""
    if isinstance(claim, LiapunovClaim) and name in claim.constants:
        return replace(claim, constants=claim.constants | {name: new})
    return replace(claim, define=claim.define | {name: new})

"""The verdict on one claim, with its evidence."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

import sympy as sp

from verify.findings.certificate import Certificate
from verify.findings.effect import Effect, Severity
from verify.findings.pictures import Picture, TimeMark
from verify.notation import Math, Prose
from verify.records import Claim


class Verdict(StrEnum):
    CONFIRMED = "confirmed"
    IMPRECISE = "imprecise"
    REFUTED = "refuted"
    VACUOUS = "vacuous"
    UNDECIDED = "undecided"
    UNCHECKED = "unchecked"

    @property
    def is_discrepancy(self) -> bool:
        return self in (Verdict.REFUTED, Verdict.VACUOUS, Verdict.IMPRECISE)


class Basis(StrEnum):
    PROOF = "proof"
    NUMERIC = "numeric"


@dataclass(frozen=True)
class Repair:
    """A small edit after which the claim is proved."""

    description: Prose
    spots: tuple[tuple[str, tuple[int, int]], ...] = ()
    """Where to mark: the text of a printed formula or shorthand, and a span of characters in it."""
    shorthand: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    """The definitions that it changes, as they should be."""
    claim: Claim | None = None
    """The claim after the edit."""
    slip: str | None = None
    """Either "strict for weak", or a number's "lost sign" or "misprinted digits"."""


@dataclass(frozen=True)
class Expected:
    """What one printed formula should have been. It guides the search for a repair."""

    position: int
    """Among the claim's formulas."""
    values: tuple[sp.Expr, ...] = ()
    """It should equal one of these; if there are none, it is an equation that should hold."""
    along: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    """What to put for some of its symbols first."""
    unknown: sp.Symbol | None = None
    """If given, a factor that is free of this symbol does not matter."""


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    message: Prose
    """One or two sentences that stand alone."""
    basis: Basis | None = None
    computed: Math | None = None
    """The recomputed formula or value, to stand beside the printed one."""
    steps: tuple[Prose, ...] = ()
    """The witness worked through in numbers, or how the proof goes."""
    certificate: Certificate | None = None
    """Every refutation has one, and stands only if it replays."""
    pictures: tuple[Picture, ...] = ()
    marks: tuple[TimeMark, ...] = ()
    """Times to mark on the figure of the claim's scenario."""
    instead: tuple[Prose, ...] = ()
    """What is true instead, or what becomes of the conclusion."""
    pattern: str | None = None
    """A name for the way in which the claim fails, by which like errors are grouped."""
    expected: Expected | None = None
    repair: Repair | None = None
    severity: Severity | None = None
    effect: Effect | None = None
    """The reason for the severity."""
    proviso: Prose | None = None
    """A condition under which, if it is added to the claim's own, the claim is proved."""
    common_cause: Prose | None = None
    """The one change to an example or its model under which this claim and others are right."""
    follows_from: tuple[str, ...] = ()
    """The claims whose error this one only inherits."""
    same_as: str | None = None
    """The first claim with an error of the same pattern, if that is another one."""
    corroboration: Certificate | None = None
    """Facts that bear out a verdict that rests on a run and is no refutation; they must replay."""

    @property
    def witness(self) -> Mapping[sp.Symbol, sp.Expr] | None:
        return self.certificate.values if self.certificate else None

    def with_effect(self, effect: Effect) -> "Finding":
        return replace(self, effect=effect, severity=effect.severity)

"""A claim file and its sections."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from sympy import Expr, Or, Symbol

from verify.notation import Formula, coordinate
from verify.records.claim import Claim, formulas_in
from verify.records.keys import Shape, key
from verify.records.kinds.global_results import LiapunovClaim

FORMAT = 1
"""The newest version of the file format that can be read."""


@dataclass(frozen=True, kw_only=True)
class Paper:
    """The paper whose claims the file records."""

    title: str = key(Shape.TEXT, "Its title.")
    authors: tuple[str, ...] = key(Shape.TEXTS, "Its authors.", default=())
    year: str | None = key(Shape.TEXT, "The year of publication.", default=None)
    venue: str | None = key(Shape.TEXT, "The journal or archive.", default=None)
    doi: str | None = key(Shape.TEXT, "Its DOI.", default=None)
    note: str | None = key(Shape.TEXT, "A remark for readers of the report.", default=None)
    draft: bool = key(
        Shape.FLAG, "Marks an automatic transcription that nobody has reviewed.", default=False
    )


@dataclass(frozen=True, kw_only=True)
class Model:
    """A system of ordinary differential equations, and what is assumed of its symbols."""

    variables: tuple[Symbol, ...]
    equations: tuple[Formula, ...] = key(
        Shape.TABLE, "Each variable's right-hand side. Points and matrices follow this order."
    )
    parameters: tuple[Symbol, ...] = key(
        Shape.NAMES, "The parameters; positive unless they are in `real`.", default=()
    )
    real: tuple[Symbol, ...] = key(
        Shape.NAMES, "The variables and parameters that may be negative.", default=()
    )
    assume: tuple[Formula, ...] = key(
        Shape.CONDITIONS, "Conditions that hold throughout the paper.", default=()
    )
    perturbations: tuple[Symbol, ...] = key(
        Shape.NAMES, "A name for each variable's deviation from an equilibrium.", default=()
    )
    initial: tuple[Symbol, ...] = key(
        Shape.NAMES, "A name for each component's positive value at t = 0.", default=()
    )
    shorthand: dict[Symbol, Formula] = field(default_factory=dict, hash=False)
    """The file's [define], read with this model's names. The equations may use it."""

    @property
    def coordinates(self) -> tuple[Symbol, ...]:
        return tuple(coordinate(variable) for variable in self.variables)


@dataclass(frozen=True, kw_only=True)
class Variant(Model):
    """A further system of the paper, written as its difference from [model] or on its own."""

    standalone: bool = key(
        Shape.FLAG, "It takes nothing from [model], and lists all that it has.", default=False
    )


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A numerical example."""

    name: str
    values: dict[Symbol, Formula] = key(
        Shape.TABLE, "Values of parameters, or of shorthand in place of a parameter.", default={}
    )
    initial: dict[Symbol, Formula] = key(
        Shape.TABLE, "The value of each variable at t = 0, if there is a run.", default={}
    )
    until: float | None = key(Shape.NUMBER, "The time at which the run ends.", default=None)
    step: float | None = key(Shape.NUMBER, "The step that the paper used.", default=None)
    caption: str | None = key(Shape.TEXT, "A caption for the redrawn figure.", default=None)
    variant: str | None = key(
        Shape.TEXT, "The variant that is run; its claims are about it too.", default=None
    )


@dataclass(frozen=True, kw_only=True)
class ClaimFile:
    path: Path
    sha256: str
    paper: Paper
    model: Model
    variants: dict[str, Model] = field(hash=False)
    """Each with the keys of [model] merged in, unless it stands alone."""
    scenarios: dict[str, Scenario] = field(hash=False)
    claims: tuple[Claim, ...]

    @property
    def definitions(self) -> dict[Symbol, Formula]:
        return self.model.shorthand

    def claim(self, id: str) -> Claim:
        for claim in self.claims:
            if claim.id == id:
                return claim
        raise KeyError(id)

    def model_of(self, claim: Claim) -> Model:
        return self.model if claim.variant is None else self.variants[claim.variant]

    def shorthand_of(self, claim: Claim) -> dict[Symbol, Formula]:
        """All shorthand in the claim's scope; its own takes precedence over the file's."""
        constants = claim.constants if isinstance(claim, LiapunovClaim) else {}
        return self.model_of(claim).shorthand | claim.define | constants

    def shorthand_used(self, claim: Claim) -> dict[Symbol, Formula]:
        """The shorthand that the claim's formulas, conditions and point lead to."""
        shorthand = self.shorthand_of(claim)
        used = names_reached(formulas_in((claim.formulas(), claim.when, claim.at)), shorthand)
        return {name: formula for name, formula in shorthand.items() if name in used}

    def radicands(self, claim: Claim) -> tuple[Expr, ...]:
        """What must not be negative for the claim's formulas to be real, if they have to be."""
        formulas = () if claim.may_be_complex else claim.formulas()
        conditions = [c for c in claim.when if not c.expr.has(Or)]
        formulas += tuple(conditions) if getattr(claim, "direction", "if") == "if" else ()
        shorthand = self.shorthand_of(claim)
        reached = names_reached(formulas, shorthand)
        used = (formula for name, formula in shorthand.items() if name in reached)
        return tuple(dict.fromkeys(x for each in (*formulas, *used) for x in each.radicands))


def names_reached(formulas: Iterable[Formula], shorthand: Mapping[Symbol, Formula]) -> set[Symbol]:
    """The names in the formulas, in the shorthand that they use, and so on."""
    reached: set[Symbol] = set()
    pending = list(formulas)
    while pending:
        new = set(pending.pop().symbols) - reached
        reached |= new
        pending += [shorthand[name] for name in new if name in shorthand]
    return reached

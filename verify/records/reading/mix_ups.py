"""Formulas that can each be read, but not together: two units of time, or two equilibria."""

from collections.abc import Iterable, Mapping

from sympy import Symbol

from verify.notation import Formula
from verify.records.claim import Claim, Point, formulas_in
from verify.records.claim_file import Model, names_reached
from verify.records.kinds import EquilibriumClaim, RelationClaim, UncheckedClaim
from verify.records.reading.source import Entry


def _with_definitions(
    formulas: Iterable[Formula], definitions: Mapping[Symbol, Formula]
) -> list[Formula]:
    formulas = list(formulas)
    reached = names_reached(formulas, definitions)
    return formulas + [formula for name, formula in definitions.items() if name in reached]


def _own_formulas(claim: Claim) -> list[Formula]:
    return list(formulas_in((claim.formulas(), claim.when, claim.at)))


def check_time_units(
    claim: Claim, entry: Entry, model: Model, definitions: Mapping[Symbol, Formula]
) -> None:
    """Units are dropped, so a claim must not rest on rates per day beside rates per year."""
    is_arithmetic = isinstance(claim, RelationClaim) and claim.at is None
    formulas = [*_own_formulas(claim), *(() if is_arithmetic else model.equations)]
    units = {unit for f in _with_definitions(formulas, definitions) for unit in f.time_units}
    if len(units) > 1 and not isinstance(claim, UncheckedClaim):
        entry.report(
            f"this claim uses values in different units of time ({', '.join(sorted(units))}), "
            "and units are not converted; give them all in one unit"
        )


def check_marks(
    claim: Claim, entry: Entry, model: Model, definitions: Mapping[Symbol, Formula]
) -> None:
    """S^0 beside S^* belongs to another equilibrium, and a claim has only one."""
    seen: dict[Symbol, tuple[str, str]] = {}
    for formula in _with_definitions(_own_formulas(claim), definitions):
        for name, mark in formula.marks:
            if name.symbol in model.coordinates:
                typed = formula.text[slice(*name.span)]
                other_mark, other = seen.setdefault(name.symbol, (mark, typed))
                if other_mark != mark:
                    entry.report(
                        f"{other} and {typed} would both be the coordinate of this claim's "
                        "equilibrium; give the formula of one of them in [define]"
                    )
                    return


def check_zero_marks(
    claim: Claim, entry: Entry, model: Model, points: Mapping[str, EquilibriumClaim]
) -> None:
    """The S^0 in the file's R_0 does not turn into S^* in a claim about the endemic state."""

    def has_zero(point: Point) -> bool:
        return any(value is not None and value.expr == 0 for value in point)

    point = claim.point if isinstance(claim, EquilibriumClaim) else claim.at
    if isinstance(point, str) and point in points:
        point = points[point].point
    on_boundary = [id for id, other in points.items() if has_zero(other.point)]
    if not isinstance(point, tuple) or has_zero(point) or not on_boundary:
        return
    shared = {name: f for name, f in model.shorthand.items() if name not in claim.define}
    reached = names_reached(_own_formulas(claim), shared | claim.define)
    for shorthand, formula in shared.items():
        for name, mark in formula.marks if shorthand in reached else ():
            if mark in ("0", "∘"):
                entry.report(
                    f"{shorthand} uses {formula.text[slice(*name.span)]}, which may belong to "
                    f"`{on_boundary[0]}` and not to this claim's equilibrium; "
                    "give its formula in [define]"
                )
                return

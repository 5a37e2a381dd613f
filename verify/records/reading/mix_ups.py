"""Formulas that can each be read, but not together: in two units, say, or with two commas."""

import re
from collections.abc import Iterable, Mapping

from sympy import Symbol

from verify.notation import Formula
from verify.records.claim import Claim, Point, formulas_in
from verify.records.claim_file import Model, names_reached
from verify.records.kinds import EquilibriumClaim, RelationClaim, UncheckedClaim
from verify.records.reading.source import Entry

_THOUSANDS_OR_DECIMALS = re.compile(r"(?<![\d.,])([1-9]\d{0,2}),(\d{3})(?![\d.,])")
_DECIMAL_COMMA = re.compile(r"^\W*(?:0,\d|\d+,(?:\d\d?|\d{4,})(?![\d,]))")
_BRACED_DECIMAL_COMMA = re.compile(r"(?<![\d}])(?:0\{,\}\d+|\d+\{,\}(?:\d\d?|\d{4,}))(?![\d{])")
"""TeX's spelling, which unlike a bare comma cannot part the items of a list."""


def check_commas(entries: list[Entry]) -> None:
    """1,250 is a whole number, unless one of these or the file has a comma that marks decimals."""
    texts = [str(entry.value).replace("{,}", ",") for entry in entries]
    for entry, text in zip(entries, texts, strict=True):
        if match := _THOUSANDS_OR_DECIMALS.search(text):
            braced = _BRACED_DECIMAL_COMMA.search(entry.source.text)
            decimal = next(filter(_DECIMAL_COMMA.search, texts), braced and braced.group())
            if decimal:
                entry.report(
                    f"beside {decimal}, the comma in {match.group()} can be read in two ways; "
                    f"write {match[1]}{match[2]} or {match[1]}.{match[2]}"
                )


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
    claim: Claim, entry: Entry, model: Model, points: Mapping[str, EquilibriumClaim]
) -> None:
    """Every mark names a coordinate of the claim's one equilibrium, so none may mean another."""
    point = claim.point if isinstance(claim, EquilibriumClaim) else claim.at
    if isinstance(point, str) and point in points:
        point = points[point].point
    coordinates = model.coordinates
    seen: dict[Symbol, tuple[str, str]] = {}
    for formula in _with_definitions(_own_formulas(claim), model.shorthand | claim.define):
        for name, mark in formula.marks:
            if name.symbol in coordinates:
                typed = formula.text[slice(*name.span)]
                first_mark, first = seen.setdefault(name.symbol, (mark, typed))
                if first_mark != mark:
                    entry.report(
                        f"{first} and {typed} would both be the coordinate of this claim's "
                        "equilibrium; give the formula of one of them in [define]"
                    )
                    return
    for coordinate, (mark, typed) in seen.items():
        if mark in ("0", "∘") and isinstance(point, tuple):
            position = coordinates.index(coordinate)
            if rival := next((p for p in points.values() if _is_freer(p, point, position)), None):
                entry.report(
                    f"{typed} may belong to `{rival.id}` and not to this claim's equilibrium; "
                    "give its formula in [define], or write a star"
                )


def _is_freer(other: EquilibriumClaim, point: Point, position: int) -> bool:
    """Whether it has this variable and lacks more of the others, as a disease-free state does."""
    zeros = _zeros(other.point)
    return len(other.point) == len(point) and position not in zeros and zeros > _zeros(point)


def _zeros(point: Point) -> set[int]:
    return {index for index, value in enumerate(point) if value is not None and value.expr == 0}

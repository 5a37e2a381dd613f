"""What claims of all kinds have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from sympy import Symbol

from verify.notation import Formula, Math, Prose, join, say
from verify.records.keys import Shape, key, keys_of

Point = tuple[Formula | None, ...]
"""Coordinates in the order of the equations. None stands for '*': non-zero, with no formula."""

Equilibrium = str | Point
"""The id of an `equilibrium` claim, or a point."""

_CONTEXT = ("when", "at", "define")


@dataclass(frozen=True, kw_only=True)
class Claim(ABC):
    """One assertion of a paper, as it is printed there."""

    kind: ClassVar[str]
    may_be_complex: ClassVar[bool] = False
    """Whether its formulas may hold the root of a negative number, as eigenvalues do."""

    id: str = key(Shape.TEXT, "A name for the claim, used once in the file.")
    where: str | None = key(Shape.TEXT, "Its place in the paper.", default=None)
    says: str | None = key(Shape.TEXT, "The claim in your own words.", default=None)
    when: tuple[Formula, ...] = key(
        Shape.CONDITIONS, "The conditions under which the paper makes it.", default=()
    )
    holds: str = key(
        Shape.KEYWORD,
        "`sometimes` if the paper says only that it can happen, or shows it as typical.",
        default="always",
        choices=("always", "sometimes"),
    )
    define: dict[Symbol, Formula] = key(
        Shape.TABLE, "Shorthand for this claim only; it takes precedence over [define].", default={}
    )
    scenario: str | None = key(Shape.TEXT, "The scenario whose values apply.", default=None)
    variant: str | None = key(
        Shape.TEXT, "The variant of the model that it is about.", default=None
    )
    undefined: tuple[Symbol, ...] = key(
        Shape.NAMES,
        "Symbols that the paper leaves undefined; each may be any positive number.",
        default=(),
    )
    reconstructed: bool = key(
        Shape.FLAG, "Whether it was pieced together from a damaged source.", default=False
    )
    at: Equilibrium | None = None
    line: int = field(default=0, compare=False)
    """Where the claim starts in its file."""

    @abstractmethod
    def printed(self) -> tuple[Prose, ...]:
        """The assertion in words and formulas, a line each, without its conditions."""

    def formulas(self) -> tuple[Formula, ...]:
        """Every formula that is asserted: not those of `when`, `at` or `define`."""
        names = [k.attribute for name, k in keys_of(type(self)).items() if name not in _CONTEXT]
        return tuple(formulas_in(tuple(getattr(self, name) for name in names)))

    def with_formula(self, old: Formula, new: Formula) -> Self:
        """A copy with the object `old` replaced; an equal formula elsewhere in the claim stays."""
        names = [k.attribute for k in keys_of(type(self)).values()]
        return replace(self, **{name: _swap(getattr(self, name), old, new) for name in names})

    def faults(self) -> Iterator[tuple[str, str]]:
        """Keys that do not fit together, as (key, what to change)."""
        direction = getattr(self, "direction", "if")
        if self.holds == "sometimes" and direction != "if":
            problem = f'holds = "sometimes" does not go with direction = "{direction}"'
            yield "holds", f"{problem}, which speaks of all values; remove one of them"


def formulas_in(value: object) -> Iterator[Formula]:
    """The formulas in nested tuples and tables."""
    if isinstance(value, Formula):
        yield value
    elif isinstance(value, tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from formulas_in(item)


def _swap(value: Any, old: Formula, new: Formula) -> Any:
    if isinstance(value, tuple):
        return tuple(_swap(item, old, new) for item in value)
    if isinstance(value, dict):
        return {name: _swap(item, old, new) for name, item in value.items()}
    return new if value is old else value


def at_key() -> Any:
    return key(Shape.EQUILIBRIUM, "The equilibrium that the claim is about.")


def optional_at_key(meaning: str) -> Any:
    return key(Shape.EQUILIBRIUM, meaning, default=None)


def direction_key() -> Any:
    return key(
        Shape.KEYWORD,
        "Whether `when` is said to be sufficient (`if`), necessary (`only-if`) or both (`iff`).",
        default="if",
        choices=("if", "only-if", "iff"),
    )


def name_of(at: Equilibrium) -> Prose:
    """An equilibrium as a sentence names it: by its id, or by its coordinates."""
    return (at if isinstance(at, str) else Math.of(at),)


def located(lead: str, at: Equilibrium | None, *lines: Prose) -> tuple[Prose, ...]:
    """The lines, under a heading such as "At E2:" if there is an equilibrium to name."""
    return lines if at is None else (say("{} {}:", lead, name_of(at)), *lines)


def in_direction(direction: str) -> str:
    """The end of a sentence whose conditions are shown apart from it."""
    return {
        "if": "",
        "only-if": " only if the stated conditions hold",
        "iff": " if and only if the stated conditions hold",
    }[direction]


def equation(left: object, right: Formula) -> Prose:
    return (Math.equation(left, right),)


def listed(items: tuple[object, ...]) -> Prose:
    return join(items, last=" and ")

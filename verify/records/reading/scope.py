"""Reads names and formulas where they stand, and refuses names that mean nothing there."""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeVar

from sympy import Symbol

from verify.notation import (
    TIME,
    Bracket,
    Formula,
    FormulaError,
    Name,
    Names,
    Power,
    Product,
    Span,
    Sum,
    coordinate,
    read_expression,
    symbol,
    walk,
)
from verify.notation.evaluation import evaluate
from verify.records import limits
from verify.records.claim_file import names_reached
from verify.records.errors import suggestion
from verify.records.reading import plain
from verify.records.reading.expansion import Expansion, ExpansionError
from verify.records.reading.source import Entry, Skip

T = TypeVar("T")


def parsed(entry: Entry, read: Callable[[str, Names], T], names: Names) -> T:
    """The entry's formula; raises FormulaError, which the caller reports."""
    value = entry.value
    if isinstance(value, bool) or not isinstance(value, str | int):
        entry.refuse(f"`{entry.label}` needs one formula here; put it in single quotes")
    if plain.is_number(entry) and str(value).lstrip("+-") in ("inf", "nan"):
        entry.refuse(f"`{entry.label}` cannot be {value}; give a finite number")
    return read(str(value), names)


def report_formula_error(entry: Entry, error: FormulaError) -> None:
    message = "; ".join(filter(None, (error.message, error.cure)))
    entry.report(message, error.span if error.text == entry.value else None)


def name_in(entry: Entry, variables: Iterable[Symbol]) -> Symbol:
    """The one name that the entry holds. x(t) and x(0) are x."""
    spelling = plain.text(entry).removesuffix("(t)").removesuffix("(0)")
    try:
        return symbol(spelling, tuple(variables))
    except FormulaError as error:
        report_formula_error(entry, error)
        raise Skip from None


def _named(entries: Iterable[Entry], variables: Collection[Symbol]) -> dict[Symbol, Entry]:
    """The names in a list, or the keys of a table, each with its entry."""
    found: dict[Symbol, Entry] = {}
    complete = True
    for entry in entries:
        try:
            name = name_in(entry, variables)
        except Skip:
            complete = False
            continue
        if name in found:
            entry.report(f"{name} is given twice in the same place; keep one")
        found.setdefault(name, entry)
    if not complete:
        raise Skip
    return found


def name_list(entry: Entry | None, variables: Collection[Symbol]) -> dict[Symbol, Entry]:
    return {} if entry is None else _named(plain.items(entry, limits.NAMES), variables)


def name_table(entry: Entry | None, variables: Collection[Symbol]) -> dict[Symbol, Entry]:
    """The entries of a table of name = formula, with the formulas still unread."""
    if entry is None:
        return {}
    members = {member.label: member for member in plain.members(entry, limits.NAMES)}
    keys = _named((member.key for member in members.values()), variables)
    return {name: members[key.label] for name, key in keys.items()}


def check_among(name: Symbol, entry: Entry, allowed: Iterable[Symbol], what: str) -> Symbol:
    options = [option.name for option in allowed]
    if name.name not in options:
        entry.refuse(f"{name} is not {what}; {suggestion(name.name, options, 'declare it first')}")
    return name


def check_new(name: Symbol, entry: Entry, taken: Mapping[Symbol, str]) -> bool:
    """Whether the name is still free. `taken` says what each name in use is."""
    what = "the time" if name == TIME else taken.get(name)
    if what:
        entry.report(f"{name} is already {what}; remove it here, or give it another name")
    return not what


def expandable(
    definitions: Mapping[Symbol, Formula], entries: Mapping[Symbol, Entry]
) -> dict[Symbol, Formula]:
    """The definitions without those of `entries` that are circular or too large to write out."""
    expansion = Expansion(definitions)
    sound = dict(definitions)
    for name, entry in entries.items():
        try:
            expansion.measure(name)
        except ExpansionError as error:
            # Definitions that lead to a known fault only repeat it.
            involved = {name, *names_reached([definitions[name]], definitions)} & definitions.keys()
            if involved <= sound.keys():
                entries.get(error.name, entry).report(str(error))
            sound = {other: formula for other, formula in sound.items() if other not in involved}
    return sound


@dataclass
class Scope:
    """The names that formulas may use in one place of the file."""

    names: Names
    definitions: Mapping[Symbol, Formula] = field(default_factory=dict)
    """Shorthand and a scenario's values."""
    barred: Mapping[Symbol, str] = field(default_factory=dict)
    """Names that can be read but have no meaning here, each with the reason and the cure."""

    def __post_init__(self) -> None:
        self.expansion = Expansion(self.definitions)

    def read(self, entry: Entry, read: Callable[[str, Names], T]) -> T:
        try:
            return parsed(entry, read, self.names)
        except FormulaError as error:
            report_formula_error(entry, error)
            raise Skip from None

    def formula(
        self, entry: Entry, read: Callable[[str, Names], Formula] = read_expression
    ) -> Formula:
        return self.checked(entry, self.read(entry, read))

    def table(self, entries: Mapping[Symbol, Entry]) -> dict[Symbol, Formula]:
        """The formulas that can be read; the faults of the others are on record."""
        formulas = {}
        for name, entry in entries.items():
            with suppress(Skip):
                formulas[name] = self.formula(entry)
        return formulas

    def checked(self, entry: Entry, formula: Formula) -> Formula:
        try:
            self.expansion.measure(formula.expr)
        except ExpansionError as error:
            entry.refuse(str(error))
        if not self.barred.keys().isdisjoint(self.reached(formula)):
            self._refuse_barred(entry, formula)
        self._check_arguments(entry, formula)
        return formula

    def _check_arguments(self, entry: Entry, formula: Formula) -> None:
        """H(a) is the shorthand H only if a is a name in its definition, and always the same."""
        used = [self.definitions[name] for name in self.reached(formula) & self.definitions.keys()]
        for source in (formula, *sorted(used, key=lambda other: other.text)):
            seen: dict[Symbol, tuple[Symbol, ...]] = {}
            for node in walk(source.tree):
                if isinstance(node, Product) and (span := self._value_at(node)):
                    entry.refuse(
                        f"{source.text[slice(*span)]} may be a product or a function's value; "
                        "write * for a product, or write that value out",
                        span if source.text == entry.value else None,
                    )
                if not (isinstance(node, Name) and node.arguments):
                    continue
                body = self.definitions.get(node.symbol)
                names = set(node.arguments) if body is None else self.reached(body)
                # g(K), for g = r (1 - x/K), is its value at x = K.
                states = names & set(self.names.variables)
                is_own = set(node.arguments) <= names and (not states or states & {*node.arguments})
                if not is_own or seen.setdefault(node.symbol, node.arguments) != node.arguments:
                    entry.refuse(
                        f"{source.text[slice(*node.span)]} may be a product, or {node.symbol} at "
                        "other arguments than those of its definition; write * for a product, "
                        "or write that value out",
                        node.span if source.text == entry.value else None,
                    )

    def _value_at(self, product: Product) -> Span | None:
        """Where it has the likes of g(K/2), for g in the state. A factor needs no bracket."""
        states = {*self.names.variables, *map(coordinate, self.names.variables)}
        for (left, right), sign in zip(pairwise(product.factors), product.operators, strict=True):
            name = left.base if isinstance(left, Power) and evaluate(left.exponent) == -1 else left
            if sign or not isinstance(name, Name) or not isinstance(right, Bracket):
                continue
            body = None if name.arguments else self.definitions.get(name.symbol)
            inside = {node.symbol for node in walk(right) if isinstance(node, Name)}
            is_needless = right.opening != "|" and not isinstance(right.inner, Sum)
            if (
                body
                and is_needless
                and self.reached(body) & set(self.names.variables)
                and not inside & states
            ):
                return left.span[0], right.span[1]
        return None

    def reached(self, formula: Formula) -> set[Symbol]:
        return names_reached([formula], self.definitions)

    def _refuse_barred(self, entry: Entry, formula: Formula) -> None:
        for node in walk(formula.tree):
            if not isinstance(node, Name):
                continue
            part = node.span if formula.text == entry.value else None
            if node.symbol in self.barred:
                entry.refuse(f"{node.symbol} {self.barred[node.symbol]}", part)
            if node.symbol in self.definitions:
                reached = self.reached(self.definitions[node.symbol])
                for name, reason in self.barred.items():
                    if name in reached:
                        entry.refuse(f"{node.symbol} uses {name}, which {reason}", part)

"""A claim as its file prints it: its model, formulas and conditions, read without the prover."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from verify.notation import TIME, Formula, Number, name_node, replace_node
from verify.notation.evaluation import evaluate
from verify.notation.printed_number import Readings, rounded_numbers
from verify.recheck.balls import Ball, symbols_of
from verify.records import Claim, ClaimFile, EquilibriumClaim, Model
from verify.records.claim_file import names_reached

_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class Relation(NamedTuple):
    """That `difference` compares so with zero."""

    operator: str
    difference: sp.Expr


class Junction(NamedTuple):
    word: str
    parts: tuple["Condition", ...]


Condition = Relation | Junction


def negated(condition: Condition) -> Condition:
    if isinstance(condition, Relation):
        return Relation(_OPPOSITES[condition.operator], condition.difference)
    return Junction(
        "or" if condition.word == "and" else "and", tuple(map(negated, condition.parts))
    )


def relations_in(conditions: Iterable[Condition]) -> Iterator[Relation]:
    for condition in conditions:
        yield from [condition] if isinstance(condition, Relation) else relations_in(condition.parts)


def conjuncts_of(conditions: Iterable[Condition]) -> Iterator[Condition]:
    for condition in conditions:
        is_and = isinstance(condition, Junction) and condition.word == "and"
        yield from conjuncts_of(condition.parts) if is_and else [condition]  # type: ignore[union-attr]


def names_in(conditions: Iterable[Condition]) -> set[sp.Symbol]:
    return {name for each in relations_in(conditions) for name in symbols_of(each.difference)}


class Rounded(sp.Symbol):
    """A printed number, as the interval of its readings. Its name holds the ends and itself."""

    @staticmethod
    def of(number: Readings, place: object) -> sp.Expr:
        low, high = number.ends
        return number.printed if low == high else Rounded(f"{low} {number.printed} {high} {place}")

    @property
    def printed(self) -> sp.Rational:
        return sp.Rational(self.name.split()[1])

    @property
    def ball(self) -> Ball:
        low, _, high, *_ = self.name.split()
        return arb(fmpq(low)).union(arb(fmpq(high)))


def written_out(expr: sp.Expr, meanings: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    used = sorted(symbols_of(expr) & meanings.keys(), key=str)
    return _replaced(expr, tuple((name, written_out(meanings[name], meanings)) for name in used))


@lru_cache(maxsize=4096)
def _replaced(expr: sp.Expr, pairs: tuple[tuple[sp.Symbol, sp.Expr], ...]) -> sp.Expr:
    return expr.xreplace(dict(pairs))


def _meanings(formulas: Mapping[sp.Symbol, Formula]) -> dict[sp.Symbol, sp.Expr]:
    return {name: formula.expr for name, formula in formulas.items()}


def _condition(printed: sp.Basic, meanings: Mapping[sp.Symbol, sp.Expr]) -> Condition:
    if printed.is_Relational:
        return Relation(printed.rel_op, written_out(printed.lhs - printed.rhs, meanings))
    word = "and" if isinstance(printed, sp.And) else "or"
    return Junction(word, tuple(_condition(part, meanings) for part in printed.args))


@dataclass(frozen=True)
class Reading:
    source: ClaimFile
    claim: Claim
    is_lenient: bool = True
    """Whether a printed number in what is asserted stands for all its readings."""

    @cached_property
    def variables(self) -> tuple[sp.Symbol, ...]:
        return self.model.variables

    @property
    def model(self) -> Model:
        return self.source.model_of(self.claim)

    @cached_property
    def rates(self) -> tuple[sp.Expr, ...]:
        meanings = _meanings(self.model.shorthand)
        return tuple(written_out(equation.expr, meanings) for equation in self.model.equations)

    @cached_property
    def strict(self) -> "Reading":
        return replace(self, is_lenient=False)

    @cached_property
    def _is_numerical(self) -> bool:
        """Whether numbers go into the claim, so that a whole number may be a rounded one."""
        claim, model = self.claim, self.model
        needed = {name for rate in self.rates for name in symbols_of(rate)} - set(self.variables)
        used = names_reached(model.equations, model.shorthand) & model.shorthand.keys()
        formulas = (*model.equations, *(model.shorthand[name] for name in used))
        return (
            claim.scenario is not None
            or any(formula.expr.has(sp.Eq) for formula in claim.when)
            or any(formula.has_decimals or formula.number for formula in formulas)
            or needed <= {getattr(claim, "parameter", None)}
        )

    @cached_property
    def _shorthand(self) -> dict[sp.Symbol, sp.Expr]:
        shorthand = self.source.shorthand_of(self.claim)
        used = self.source.shorthand_used(self.claim) if self.is_lenient else {}
        return _meanings(shorthand) | {name: self._blurred(x) for name, x in used.items()}

    def _numbers(self, formula: Formula) -> list[tuple[Number, Readings]]:
        whole, parameters = self._is_numerical, self.model.parameters
        found = rounded_numbers(
            formula.tree, whole=whole, unknowns=formula.symbols, parameters=parameters
        )
        return found if self.is_lenient else []

    def _blurred(self, formula: Formula) -> sp.Basic:
        tree = formula.tree
        for node, number in self._numbers(formula):
            if (value := Rounded.of(number, node.span)).is_Symbol:
                tree = replace_node(tree, node, replace(name_node(TIME), symbol=value))
        return formula.expr if tree is formula.tree else evaluate(tree)

    @cached_property
    def _coarsest_digit(self) -> sp.Rational:
        """Of the numbers that the claim prints. A 0 among them stands for anything smaller."""
        found = (
            number for formula in self.claim.formulas() for _, number in self._numbers(formula)
        )
        return max((number.precision for number in found), default=sp.S.Zero)

    def formula(self, formula: Formula) -> sp.Expr:
        """With its shorthand written out."""
        number = formula.number
        if number is None or not self.is_lenient or (number.is_integer and not self._is_numerical):
            return written_out(self._blurred(formula), self._shorthand)
        real = Rounded.of(number.readings(self._coarsest_digit), "real")
        if self.claim.kind != "eigenvalues":
            return real
        return real + sp.I * Rounded.of(
            number.imaginary_readings(self._coarsest_digit), "imaginary"
        )

    def name(self, name: sp.Expr) -> sp.Expr:
        """What a name stands for, or a formula in names, with its numbers as they stand."""
        return written_out(name, self.strict._shorthand)

    def condition(self, formula: Formula) -> Condition:
        return _condition(self._blurred(formula), self._shorthand)

    @cached_property
    def when(self) -> tuple[Condition, ...]:
        """An equation among the conditions sets a value, which is exact."""
        return tuple(
            (self.strict if formula.expr.has(sp.Eq) else self).condition(formula)
            for formula in self.claim.when
        )

    @property
    def derived_value(self) -> tuple[Formula, Formula] | None:
        """Of a relation such as μ = 1/(70 × 365): the scenario's digits for μ, and that sum."""
        scenario = self.source.scenarios.get(self.claim.scenario or "")
        sides = self.claim.formulas()[0].sides
        if scenario is None or len(sides) != 2 or sides[1].symbols or sides[1].number:
            return None
        digits = scenario.values.get(sides[0].expr)
        return (digits, sides[1]) if digits and self.claim.formulas()[0].expr.has(sp.Eq) else None

    @property
    def necessary(self) -> tuple[list[Condition], list[Condition]]:
        """Of an "only if": the numbers that set its scene, and the conditions said to be needed."""
        conditions = list(conjuncts_of(self.when))
        numbers = [c for c in conditions if c[0] == "==" and len(names_in([c])) == 1]
        needed = [c for c in conditions if c not in numbers]
        return (numbers, needed) if needed else ([], conditions)

    @property
    def conditions_to_be_real(self) -> list[Condition]:
        """That what the claim has under a root or a logarithm is positive."""
        return [Relation(">", self.name(x)) for x in self.source.radicands(self.claim)]

    @cached_property
    def _given(self) -> dict[sp.Symbol, sp.Expr]:
        """What the scenario says of parameters, of shorthand and of the start."""
        if self.claim.scenario is None:
            return {}
        scenario = self.source.scenarios[self.claim.scenario]
        known = _meanings(self.model.shorthand) | _meanings(scenario.values)
        given = {name: written_out(name, known) for name in scenario.values}
        if self.claim.at is None and scenario.initial.keys() >= set(self.variables):
            state = known | _meanings(scenario.initial)
            pairs = zip(self.model.initial, self.variables, strict=False)
            given = {name: written_out(x, state) for name, x in pairs} | given
        return given

    @cached_property
    def values(self) -> dict[sp.Symbol, sp.Expr]:
        """What the scenario fixes directly."""
        return {name: x for name, x in self._given.items() if name not in self.model.shorthand}

    @cached_property
    def start(self) -> tuple[sp.Expr, ...] | None:
        """Where the solutions that the claim speaks of start, if the file says so."""
        scenario = self.source.scenarios.get(self.claim.scenario or "")
        if self.model.initial or self.claim.at is not None or scenario is None:
            return self.model.initial or None
        if not scenario.initial.keys() >= set(self.variables):
            return None
        state = _meanings(self.model.shorthand | scenario.values | scenario.initial)
        return tuple(written_out(x, state) for x in self.variables)

    @cached_property
    def assumptions(self) -> tuple[Condition, ...]:
        """Less those of which the scenario fixes every symbol: it is judged as it stands."""
        meanings = _meanings(self.model.shorthand)
        found = list(conjuncts_of(_condition(x.expr, meanings) for x in self.model.assume))
        found += [
            Relation("==", written_out(name, meanings) - value)
            for name, value in self._given.items()
            if name in meanings
        ]
        return tuple(each for each in found if names_in([each]) - self.values.keys())

    def may_be_negative(self, name: sp.Symbol) -> bool:
        model, unknown = self.model, getattr(self.claim, "variable", None)
        pairs = zip(model.coordinates, model.variables, strict=True)
        signed = (*model.real, *model.perturbations, *(c for c, x in pairs if x in model.real))
        return name in signed or (name == unknown and name not in model.parameters)

    def point(self) -> tuple[Sequence[sp.Expr], Sequence[Condition]]:
        """The claim's `at`, with x* where it has no formula, and the equations printed with it."""
        at, own = self.claim.at, self.strict
        assert at is not None
        equations: Sequence[Condition] = ()
        if isinstance(at, str):
            target = self.source.claim(at)
            assert isinstance(target, EquilibriumClaim)
            at, own = target.point, replace(own, claim=replace(target, variant=self.claim.variant))
            equations = [c for c in conjuncts_of(own.when) if c[0] == "=="]
        pairs = zip(self.model.coordinates, at, strict=True)
        return [name if x is None else own.formula(x) for name, x in pairs], equations

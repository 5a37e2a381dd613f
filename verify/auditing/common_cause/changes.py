"""The given numbers that may have been misprinted, and the claim file after one change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

import sympy as sp

from verify.notation import (
    Formula,
    Math,
    Node,
    Number,
    Power,
    Product,
    Prose,
    Sum,
    map_children,
    say,
    walk,
)
from verify.notation.as_text import as_text
from verify.notation.evaluation import evaluate
from verify.notation.printed_number import rounded_numbers
from verify.records import ClaimFile, Model, Scenario
from verify.records.claim_file import names_reached

_PLAIN_EXPONENTS = range(-5, 7)
"""A value of another size is written with a power of ten."""


@dataclass(frozen=True, eq=False)
class Input:
    """A value or a start that some scenarios give, or a number that is typed into the model."""

    tree: Node
    name: sp.Symbol
    """For a number in an equation, the variable of that equation."""
    table: str
    """`values` or `initial` of the scenarios; `shorthand` or `equations` of the model."""

    @property
    def value(self) -> float:
        return float(evaluate(self.tree))

    @property
    def is_in_model(self) -> bool:
        return self.table in ("shorthand", "equations")

    def set_to(self, tree: Node) -> Prose:
        if self.table == "equations":
            return say("{} in the equation for {}", Math(tree), self.name)
        lead = "the start " if self.table == "initial" else ""
        return say("{}{}", lead, Math.equation(self.name, Math(tree)))


@dataclass(frozen=True)
class Change:
    wording: Prose
    """What the numbers fit, to follow the verb: "k = 0.036, not the printed 0.029"."""
    variant: str | None
    model: Model | None = None
    """The changed model, if the change is to it."""
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)

    def applied_to(self, source: ClaimFile) -> ClaimFile:
        source = replace(source, scenarios={**source.scenarios, **self.scenarios})
        if self.model is None:
            return source
        if self.variant is None:
            return replace(source, model=self.model)
        return replace(source, variants={**source.variants, self.variant: self.model})


def inputs_of(model: Model, scenarios: Sequence[Scenario]) -> list[Input]:
    """Those of the model, and those on which all the scenarios agree."""
    found = []
    for table in ("values", "initial") if scenarios else ():
        first, *others = (getattr(scenario, table) for scenario in scenarios)
        found += [
            Input(formula.tree, name, table)
            for name, formula in first.items()
            if _is_real_number(formula)
            and name not in model.shorthand
            and all(name in other and other[name].expr == formula.expr for other in others)
        ]
    used = names_reached(model.equations, model.shorthand)
    found += [
        Input(formula.tree, name, "shorthand")
        for name, formula in model.shorthand.items()
        if name in used and _is_real_number(formula)
    ]
    for name, equation in zip(model.variables, model.equations, strict=True):
        numbers = rounded_numbers(equation.tree, whole=True, unknowns=model.variables)
        found += [Input(node, name, "equations") for node, _ in numbers]
    return found


def _is_real_number(formula: Formula) -> bool:
    return not formula.symbols and bool(formula.expr.is_real)


def tree_of_value(value: Decimal) -> Node:
    size = abs(value).normalize()
    tree: Node = Number(f"{size:f}")
    if (power := size.adjusted()) not in _PLAIN_EXPONENTS:
        exponent = _signed(Number(str(abs(power))), is_negative=power < 0)
        tree = Product((Number(f"{size.scaleb(-power):f}"), Power(Number("10"), exponent)), ("×",))
    return _signed(tree, is_negative=value < 0)


def _signed(tree: Node, *, is_negative: bool) -> Node:
    return Sum((tree,), ("-",)) if is_negative else tree


def formula_of(tree: Node) -> Formula:
    return Formula(as_text(tree), tree)


def with_inputs(
    model: Model, scenarios: Sequence[Scenario], trees: Mapping[Input, Node]
) -> tuple[Model | None, dict[str, Scenario]]:
    """The model and the scenarios with other numbers; of each, only what is changed."""
    typed = {id(each.tree): tree for each, tree in trees.items() if each.is_in_model}

    def retyped(node: Node) -> Node:
        return typed.get(id(node)) or map_children(node, retyped)

    def rewritten(formula: Formula) -> Formula:
        is_changed = any(id(node) in typed for node in walk(formula.tree))
        return formula_of(retyped(formula.tree)) if is_changed else formula

    def given(table: str) -> dict[sp.Symbol, Formula]:
        return {x.name: formula_of(tree) for x, tree in trees.items() if x.table == table}

    if typed:
        shorthand = {name: rewritten(formula) for name, formula in model.shorthand.items()}
        equations = tuple(map(rewritten, model.equations))
        return replace(model, equations=equations, shorthand=shorthand), {}
    return None, {
        s.name: replace(s, values=s.values | given("values"), initial=s.initial | given("initial"))
        for s in scenarios
    }

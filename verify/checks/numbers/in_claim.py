"""Which numbers of a claim may have been rounded, and its formulas under other readings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Context, Decimal

import sympy as sp

from verify.checks.setting import Setting, given_in_when
from verify.notation import (
    TIME,
    Chain,
    Formula,
    Name,
    Node,
    Number,
    Power,
    PrintedNumber,
    Product,
    Readings,
    map_children,
    name_node,
    walk,
)
from verify.notation.evaluation import evaluate
from verify.notation.printed_number import precision_of, printed_number, rounded_numbers
from verify.records import RelationClaim
from verify.records.claim_file import names_reached

_EXACT_DECIMALS = Context(prec=80)


@dataclass(frozen=True, eq=False)
class Rounded:
    """A number at one place in a formula."""

    node: Number
    readings: Readings


def literal(setting: Setting, formula: Formula) -> PrintedNumber | None:
    """The number that the formula is, if it may be rounded: a whole one only among numbers."""
    number = formula.number
    return number if number and (setting.is_numerical or not number.is_integer) else None


def own_numbers(
    setting: Setting, formula: Formula, *, whole: bool | None = None, halves: bool | None = None
) -> list[Rounded]:
    """Those of the formula itself. `whole` and `halves` are as for `rounded_numbers`."""
    model = setting.model
    unknowns = (*model.variables, *model.perturbations, TIME, getattr(setting.claim, "variable", 0))
    found = rounded_numbers(
        formula.tree,
        whole=setting.is_numerical if whole is None else whole,
        halves=setting.is_numerical if halves is None else halves,
        unknowns=unknowns,
        parameters=setting.valued_system.parameters,
    )
    if not found:
        return []
    if not (setting.is_numerical or formula.number):
        found = [(node, replace(readings, is_strict=True)) for node, readings in found]
    # Beside a parameter, a number of the model's own is a copy of it, and no rounding.
    known = {
        n for equation in model.equations for n in walk(equation.tree) if isinstance(n, Number)
    }
    chains = [node for node in walk(formula.tree) if isinstance(node, Chain)]
    sides = [side for chain in chains for side in chain.sides] or [formula.tree]
    copies = {
        id(node)
        for side in sides
        if any(isinstance(n, Name) and n.symbol in model.parameters for n in walk(side))
        for node in walk(side)
        if isinstance(node, Number) and node in known
    }
    copies |= _operands(setting, sides)
    return [Rounded(node, readings) for node, readings in found if id(node) not in copies]


def _operands(setting: Setting, sides: Iterable[Node]) -> set[int]:
    """The `id` of each given value that is put into a formula, as in R₀ = 10β/(0.03 × 0.2).

    Beside a parameter, one such number alone may be a result that happens to look like it.
    """
    values = given_in_when(setting.claim, setting.model)
    given = [x.tree for x in (values | getattr(setting.scenario, "values", {})).values()]
    copies: set[int] = set()
    for side in sides:
        names = {node.symbol for node in walk(side) if isinstance(node, Name)}
        found = [node for node in walk(side) if isinstance(node, Number) and node in given]
        is_telling = (not names and not setting.claim.may_be_complex) or sum(
            n.text not in ("1", "2") for n in found
        ) > 1
        if is_telling and names <= set(setting.model.parameters) and not printed_number(side):
            copies |= set(map(id, found))
    return copies


def given_shorthand(setting: Setting) -> dict[sp.Symbol, Formula]:
    """Shorthand that is part of the data, as a scenario is, and so is exact.

    That is all which the model uses, and the numbers on which a relation does arithmetic.
    """
    model, claim = setting.model, setting.claim
    shorthand = setting.source.shorthand_of(claim)
    names = names_reached(model.equations, model.shorthand)
    if isinstance(claim, RelationClaim):
        sides = {side.expr for side in claim.statement.sides if not side.number}
        sides = sides if len(sides) > 1 else set()
        used = names_reached([claim.statement], shorthand) - sides
        names |= {name for name in used & shorthand.keys() if shorthand[name].number}
    return {name: formula for name, formula in shorthand.items() if name in names}


def printed_shorthand(setting: Setting, formulas: Iterable[Formula]) -> dict[sp.Symbol, Formula]:
    """The shorthand that the formulas use, less what is given or has been put right."""
    shorthand = setting.source.shorthand_of(setting.claim)
    used = names_reached(formulas, shorthand) - given_shorthand(setting).keys()
    return {
        name: formula
        for name, formula in shorthand.items()
        if name in used and setting.definitions.get(name) == formula.expr
    }


def numbers_in(setting: Setting, formula: Formula) -> list[Rounded]:
    """Those of the formula, and of the shorthand that it uses."""
    formulas = (formula, *printed_shorthand(setting, [formula]).values())
    return [number for each in formulas for number in own_numbers(setting, each)]


def precision_beside(setting: Setting) -> sp.Rational:
    """The precision of the claim's numbers, at which a 0 among them has to vanish."""
    if not setting.is_numerical:
        return sp.S.Zero
    found: list[Readings] = []
    for formula in setting.claim.formulas():
        if number := formula.number:
            found += [number.readings(), number.imaginary_readings()]
        elif isinstance(formula.expr, sp.Expr):
            scale = _powers_of_ten(formula.tree)
            found += [
                replace(r.readings, unit=r.readings.unit * scale.get(id(r.node), 1))
                for r in own_numbers(setting, formula)
            ]
    return precision_of(found)


def _powers_of_ten(tree: Node) -> dict[int, sp.Expr]:
    """The factor, such as 10⁻³, that follows a number, by the `id` of the number."""
    found = {}
    for node in walk(tree):
        match node:
            case Product((first, Power(Number("10"), _) as scale, *_)):
                found[id(first)] = evaluate(scale)
    return {place: scale for place, scale in found.items() if scale.is_Rational}


def reread(formula: Formula, values: Mapping[Rounded, sp.Rational | sp.Symbol]) -> Formula:
    """The formula with other values, or symbols, at the places of some numbers."""
    nodes = {id(number.node): node_of(value) for number, value in values.items()}
    if not any(id(node) in nodes for node in walk(formula.tree)):
        return formula

    def changed(node: Node) -> Node:
        return nodes.get(id(node)) or map_children(node, changed)

    return Formula(formula.text, changed(formula.tree))


def node_of(value: sp.Rational | sp.Symbol) -> Number | Name:
    """A number's node has its digits, and no sign."""
    if value.is_Symbol:
        return name_node(value)
    return Number(f"{_EXACT_DECIMALS.divide(Decimal(abs(value.p)), Decimal(value.q)):f}")


def with_shorthand_reread(
    setting: Setting,
    formulas: Iterable[Formula],
    values: Mapping[Rounded, sp.Rational | sp.Symbol],
) -> Setting:
    used = printed_shorthand(setting, formulas)
    changed = {name: reread(formula, values).expr for name, formula in used.items()}
    return replace(setting, definitions={**setting.definitions, **changed})


def opened(
    setting: Setting, formula: Formula, numbers: Iterable[Rounded] | None = None, stem: str = "r"
) -> tuple[sp.Expr, dict[sp.Symbol, Readings]]:
    """The expanded formula with a new symbol for each rounded number, and their readings."""
    numbers = numbers_in(setting, formula) if numbers is None else numbers
    names = {number: sp.Symbol(f"#{stem}{k}", real=True) for k, number in enumerate(numbers)}
    expr = with_shorthand_reread(setting, [formula], names).expand(reread(formula, names))
    return expr, {name: number.readings for number, name in names.items() if expr.has(name)}

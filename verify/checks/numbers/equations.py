"""Equations such as R₀ = 1.25 that only report, in rounded digits, what other values give."""

from collections.abc import Iterator
from dataclasses import replace

from verify import algebra
from verify.checks.numbers.formulas import readings_of
from verify.checks.numbers.in_claim import node_of
from verify.checks.numbers.points import has_continuum
from verify.checks.rounding import rational
from verify.checks.setting import Setting
from verify.notation import Chain, Formula, Logic, Node, Number, Readings, Sum, map_children
from verify.notation.printed_number import LONG_VALUE, significant_digits

_EQUALS = ("=", "≈")


def with_values_for_digits(setting: Setting, condition: Formula) -> Formula:
    """The condition, with each quantity in the place of the digits that are printed for it.

    So R₀ = 1.0 > 1 becomes R₀ = R₀ > 1 where R₀ is 1.02. A quantity that depends on which
    equilibrium is meant is also confined to the readings of its digits.
    """

    def changed(node: Node) -> Node:
        if not isinstance(node, Chain):
            return map_children(node, changed)
        printed = Formula(condition.text, node).sides
        sides, bounds = list(node.sides), []
        for digits, quantity in _equated(node, printed):
            number = readings_of(setting, printed[digits])
            if number is None or not number.precision or not number.printed:
                continue
            if printed[digits].number and _is_another_value(setting, printed[quantity]):
                continue
            if _rounds_to(setting, printed[quantity], number):
                sides[digits] = node.sides[quantity]
            elif _tells_equilibria_apart(setting, printed[quantity]):
                sides[digits] = node.sides[quantity]
                bounds.append(_within(node.sides[quantity], number))
        chain = replace(node, sides=tuple(sides))
        return Logic("and", (chain, *bounds)) if bounds else chain

    tree = changed(condition.tree) if setting.is_numerical else condition.tree
    return condition if tree == condition.tree else Formula.from_tree(tree)


def _equated(chain: Chain, sides: tuple[Formula, ...]) -> Iterator[tuple[int, int]]:
    """The place of each side in digits, and of a side in symbols that is said to equal it."""
    run = [0]
    for place, relation in enumerate((*chain.relations, ""), start=1):
        if relation in _EQUALS:
            run.append(place)
            continue
        quantities = [k for k in run if sides[k].symbols and not sides[k].has_decimals]
        yield from ((k, quantities[0]) for k in run if quantities and k not in quantities)
        run = [place]


def _is_another_value(setting: Setting, quantity: Formula) -> bool:
    """Whether the scenario gives it in few digits: then γ = 0.2 is no rounding of its 0.25."""
    given = setting.scenario and setting.scenario.values.get(quantity.expr)
    return bool(
        given and isinstance(given.tree, Number) and significant_digits(given.tree) < LONG_VALUE
    )


def _rounds_to(setting: Setting, quantity: Formula, number: Readings) -> bool:
    """Whether its value is one of the readings, and not the very number that is printed."""
    value = setting.number(setting.expand(quantity))
    if value is None or not value.is_real:
        return False
    return algebra.is_nonzero_at(value - number.printed, {}) and rational(value) in number


def _tells_equilibria_apart(setting: Setting, quantity: Formula) -> bool:
    """Whether it has one value at each of finitely many, so that no equation can choose it."""
    if setting.site or setting.claim.at is None or setting.valued_system.parameters:
        return False
    names = setting.valued(setting.expand(quantity)).free_symbols
    return bool(names) and names <= set(setting.system.coordinates) and not has_continuum(setting)


def _within(quantity: Node, number: Readings) -> Chain:
    low, high = (Sum((node_of(x),), ("-",)) if x < 0 else node_of(x) for x in number.ends)
    return Chain((low, quantity, high), ("≤", "≤"))

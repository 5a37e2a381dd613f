"""One slip in an example's values or model, or slips in its numbers one by one; and its file."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import Any

import sympy as sp

from benchmarks.causes.examples import Example, rounded, source_of, toml_of, typed
from verify.notation import Math, Name, Node, Number, Power, Product, Sum, name_node, walk
from verify.notation.tree import replace_node


@dataclass(frozen=True)
class Planted:
    """What the paper prints in place of the truth."""

    values: dict[sp.Symbol, float] = field(default_factory=dict)
    """Of parameters, and of variables at the start."""
    equation: tuple[int, Node] | None = None
    numbers: dict[int, float] = field(default_factory=dict)
    """By their place among all the example's numbers."""


def misprinted(number: float, random: Random, digits: int, *, signed: bool) -> float:
    """Another digit, a power of ten, a lost sign, or just another value."""
    way = random.choice(("digit", "digit", "other", "other", "ten", *["sign"] * signed))
    if way == "digit":
        text = f"{abs(number):.{digits - 1}e}"
        k = random.choice([0, *range(2, digits + 1)])
        new = random.choice([d for d in "123456789" if d != text[k]])
        return float(text[:k] + new + text[k + 1 :]) * (1 if number > 0 else -1)
    other = random.choice((-1, 1)) * random.uniform(0.1, 0.9)
    factors = {"ten": random.choice((0.1, 10, 0.01, 100)), "sign": -1, "other": 2.718**other}
    return rounded(number * factors[way], digits)


def _one_of(given: dict[sp.Symbol, float], example: Example, random: Random) -> Planted:
    name = random.choice([name for name, x in given.items() if x])
    digits = max(2, len(Decimal(repr(given[name])).normalize().as_tuple().digits))
    is_signed = name in source_of(example.path).model.real
    return Planted({name: misprinted(given[name], random, digits, signed=is_signed)})


def _parameter(example: Example, random: Random, _: int) -> Planted:
    return _one_of(example.values, example, random)


def _start(example: Example, random: Random, _: int) -> Planted:
    return _one_of(example.start, example, random)


def _exchange(example: Example, random: Random, _: int) -> Planted:
    first, second = random.sample(list(example.values), 2)
    return Planted({first: example.values[second], second: example.values[first]})


def _edit(example: Example, random: Random, _: int) -> Planted:
    """A sign, another symbol, a square or a lost factor."""
    model = source_of(example.path).model
    place = random.randrange(len(model.equations))
    tree = model.equations[place].tree
    ways: dict[str, list[tuple[Node, Node]]] = {}
    for node in walk(tree):
        if isinstance(node, Sum):
            for k, sign in enumerate(node.signs):
                signs = (*node.signs[:k], "+" if sign == "-" else "-", *node.signs[k + 1 :])
                ways.setdefault("sign", []).append((node, Sum(node.terms, signs)))
        elif isinstance(node, Name):
            kin = model.variables if node.symbol in model.variables else model.parameters
            others = (name_node(name) for name in kin if name != node.symbol)
            ways.setdefault("symbol", []).extend((node, new) for new in others)
            if node.symbol in model.variables:
                ways.setdefault("power", []).append((node, Power(node, Number("2"))))
        elif isinstance(node, Product):
            for k in (k for k, x in enumerate(node.factors) if isinstance(x, Name)):
                rest = node.factors[:k] + node.factors[k + 1 :]
                ways.setdefault("factor", []).append(
                    (node, Product(rest, ("·",) * (len(rest) - 1)))
                )
    old, new = random.choice(random.choice([way for way in ways.values() if way]))
    return Planted(equation=(place, replace_node(tree, old, new)))


def _independent(example: Example, random: Random, digits: int) -> Planted:
    numbers = [x for item in example.items for x in item.numbers]
    count = max(2, round(len(numbers) * random.choice((0.2, 0.5, 1))))
    places = random.sample(range(len(numbers)), count)
    return Planted(numbers={k: misprinted(numbers[k], random, digits, signed=True) for k in places})


PLANTS: dict[str, Callable[[Example, Random, int], Planted]] = {
    "parameter": _parameter,
    "exchange": _exchange,
    "start": _start,
    "model": _edit,
    "independent": _independent,
}


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {_toml(x)}" for k, x in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def _printed(number: float, digits: int) -> str:
    value = Decimal(f"{number:.{digits - 1}e}")
    return f"{value:f}" if -7 < value.adjusted() < digits else f"{value:e}".replace("e+", "e")


def _filled(text: str, numbers: Iterator[str]) -> str:
    first, *rest = text.split("{}")
    return (first + "".join(next(numbers) + part for part in rest)).replace("\\pm -", "\\pm ")


def write(example: Example, planted: Planted, digits: int, folder: Path) -> Path:
    """The claim file of the example as the paper prints it."""
    original = toml_of(example.path)
    model = dict(original["model"])
    if planted.equation:
        place, tree = planted.equation
        name = list(model["equations"])[place]
        model["equations"] = model["equations"] | {name: Math(tree).latex}
    scenario: dict[str, Any] = {"until": example.until}
    for key, given in (("values", example.values), ("initial", example.start)):
        decimals = {
            x: Decimal(repr(planted.values.get(x, v))).normalize() for x, v in given.items()
        }
        scenario[key] = {typed(name): f"{x:f}" for name, x in decimals.items()}
    true = (x for item in example.items for x in item.numbers)
    numbers = (_printed(planted.numbers.get(k, x), digits) for k, x in enumerate(true))
    top = {"format": 1, "paper": original["paper"], "model": model, "scenario": {"s": scenario}}
    top |= {"define": original["define"]} if "define" in original else {}
    lines = [f"{key} = {_toml(x)}" for key, x in top.items()]
    for k, item in enumerate(example.items):
        keys = {"id": f"c{k}", "scenario": "s"} | item.keys
        lines += [
            "[[claim]]",
            *(f"{key} = {_filled(_toml(x), numbers)}" for key, x in keys.items()),
        ]
        if item.table:
            (folder / "table.csv").write_text(_filled(item.table, numbers) + "\n")
    (folder / "claims.toml").write_text("\n".join(lines) + "\n")
    return folder / "claims.toml"

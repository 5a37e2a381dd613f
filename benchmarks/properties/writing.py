"""One claim as a claim file, in any of several ways that mean the same."""

from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Context
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from benchmarks.properties.assertions import ROOT, Assertion, Keys
from benchmarks.properties.model import SHARE, TIME, Model, initial
from benchmarks.properties.values import Typed


@dataclass(frozen=True)
class Style:
    order: list[sp.Symbol]
    """Of the equations."""
    names: dict[sp.Symbol, str] = field(default_factory=dict)
    speed: sp.Expr = sp.S.One
    """Multiplies every rate."""
    scenario: Typed = field(default_factory=dict)
    when: Typed = field(default_factory=dict)
    define: Typed = field(default_factory=dict)
    start: Typed = field(default_factory=dict)
    digits: int = 4
    """Of a printed number."""
    rounding: str = ROUND_HALF_UP


class _Printer(StrPrinter):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self._names = {str(symbol): name for symbol, name in style.names.items()}
        self._context = Context(prec=style.digits, rounding=style.rounding)

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        for mark in ("^*", "_0"):
            if symbol.name.endswith(mark):
                stem = symbol.name.removesuffix(mark)
                return self._names.get(stem, stem) + mark
        return self._names.get(symbol.name, symbol.name)

    def _print_Float(self, number: sp.Float) -> str:
        # Shortened first, so that a value which is exactly 0.3 is not truncated from 0.2999...
        rounded = self._context.create_decimal(str(number.evalf(20)))
        exponent, places = rounded.adjusted(), self._context.prec - 1
        if -6 < exponent <= places:
            return f"{rounded:.{places - exponent}f}"
        return rf"{rounded.scaleb(-exponent):.{places}f} \times 10^{{{exponent}}}"

    def _print_Relational(self, relation: sp.Rel) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"

    def _print_Abs(self, modulus: sp.Abs) -> str:
        return f"abs({self._print(modulus.args[0])})"


def _sped_up(keys: Keys, speed: sp.Expr) -> Keys:
    """The claim about x' = speed f(x) that says what this one says about x' = f(x)."""
    changes = {
        "matrix": lambda entries: {place: speed * entry for place, entry in entries.items()},
        "values": lambda roots: [speed * root for root in roots],
        "new-infections": lambda rates: [speed * rate for rate in rates],
        "equals": lambda rate: speed * rate,
        "polynomial": lambda polynomial: polynomial.xreplace({ROOT: ROOT / speed}),
        "solution": lambda table: {x: f.xreplace({TIME: speed * TIME}) for x, f in table.items()},
    }
    return {key: changes[key](value) if key in changes else value for key, value in keys.items()}


def claim_file(model: Model, assertion: Assertion, style: Style) -> str:
    printer = _Printer(style)

    def toml(value: Any) -> str:
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{toml(k)} = {toml(v)}" for k, v in value.items()) + " }"
        if isinstance(value, list):
            return "[" + ", ".join(map(toml, value)) + "]"
        if isinstance(value, sp.Basic):
            return f"'{printer.doprint(value)}'"
        return f"'{value}'" if isinstance(value, str) else str(value)

    def table(header: str, entries: dict[Any, Any]) -> list[str]:
        lines = [
            f"{key if isinstance(key, str) else toml(key)} = {toml(value)}"
            for key, value in entries.items()
            if value not in ([], {})
        ]
        return [header, *lines] if lines else []

    parameters = [*model.parameters, *style.speed.free_symbols]
    declared = {"parameters": [name for name in parameters if name not in style.define]}
    if SHARE in declared["parameters"]:
        declared |= {"real": [SHARE], "assume": [f"0 <= {printer.doprint(SHARE)} <= 1"]}
    if assertion.kind == "solution":
        declared["initial"] = [initial(x) for x in style.order]

    claim = {"id": "claim", "kind": assertion.kind}
    for key, value in _sped_up(assertion.keys, style.speed).items():
        if key in ("at", "point", "to") and isinstance(value, dict):
            value = [value[x] for x in style.order]
        elif key == "matrix":
            value = [[value[x, y] for y in style.order] for x in style.order]
        claim[key] = value
    fixed = [f"{printer.doprint(name)} = {value}" for name, value in style.when.items()]
    claim["when"] = [*assertion.when, *fixed]
    if style.scenario or style.start:
        claim["scenario"] = "example"

    lines = [
        "format = 1",
        *table("[paper]", {"title": "A generated model"}),
        "[model]",
        *table("", declared)[1:],
        *table("[model.equations]", {x: style.speed * model.rates[x] for x in style.order}),
        *table("[define]", style.define),
        *table("[scenario.example]", {"values": style.scenario, "initial": style.start}),
        *table("[[claim]]", claim),
    ]
    return "\n".join(lines) + "\n"

"""Printed formulas as Python functions. SymPy is too slow for thousands of edited equations."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import sympy as sp

from verify.notation import (
    Bracket,
    Call,
    Constant,
    Fraction,
    Name,
    Node,
    Number,
    Power,
    Product,
    Root,
    Sum,
)

Function = Callable[[Sequence[Any], Sequence[float]], Any]
"""Of the state and of the values of the inputs."""

_ANALYTIC = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "asin", "acos")
_SPELLINGS = {"ln": "log", "arctan": "atan", "arcsin": "asin", "arccos": "acos"}
_CONSTANTS = {"e": repr(math.e), "pi": repr(math.pi), "i": "1j"}
_REAL: dict[str, Any] = {name: getattr(math, name) for name in _ANALYTIC}
_REAL |= {"abs": abs, "min": min, "max": max}
# These go by the real part, so that a complex step differentiates them too.
_COMPLEX: dict[str, Any] = {name: getattr(cmath, name) for name in _ANALYTIC} | {
    "abs": lambda z: -z if z.real < 0 else z,
    "min": lambda *zs: min(zs, key=lambda z: z.real),
    "max": lambda *zs: max(zs, key=lambda z: z.real),
}


class UnmodelledError(Exception):
    """The floating-point model has no counterpart of a formula or a claim."""


@dataclass(frozen=True)
class Scope:
    """What names stand for: a tree, or code such as `x[0]`, `p[2]` or `0.5`."""

    meanings: Mapping[sp.Symbol, Node | str]
    typed: Mapping[int, str] = field(default_factory=dict)
    """Code for the numbers in the model that are inputs, by the `id` of their nodes."""

    def function(self, tree: Node, *, real: bool = False) -> Function:
        return _compiled(self.code(tree), real)

    def code(self, node: Node) -> str:
        """It holds no text of the user's: only indices, floats and the functions named above."""
        if id(node) in self.typed:
            return self.typed[id(node)]
        code = self.code
        match node:
            case Number(text) if math.isfinite(float(text)):
                return repr(float(text))
            case Name(symbol) if symbol in self.meanings:
                meaning = self.meanings[symbol]
                return meaning if isinstance(meaning, str) else code(meaning)
            case Constant(name) if name in _CONSTANTS:
                return _CONSTANTS[name]
            case Bracket(inner, opening):
                return f"abs({code(inner)})" if opening == "|" else code(inner)
            case Sum(terms, signs) if set(signs) <= {"", "+", "-"}:
                return f"({''.join(s + code(t) for s, t in zip(signs, terms, strict=True))})"
            case Product(factors):
                return f"({'*'.join(map(code, factors))})"
            case Fraction(numerator, denominator):
                return f"({code(numerator)}/{code(denominator)})"
            case Power(base, exponent):
                return f"({code(base)}**{code(exponent)})"
            case Root(radicand, index):
                return f"({code(radicand)}**(1/{code(index) if index else 2}))"
            case Call(function, arguments) if (name := _SPELLINGS.get(function, function)) in _REAL:
                return f"{name}({','.join(map(code, arguments))})"
        raise UnmodelledError


@lru_cache(maxsize=1024)
def _compiled(code: str, real: bool) -> Function:
    return eval(f"lambda x, p: {code}", {"__builtins__": {}, **(_REAL if real else _COMPLEX)})

"""What a proof of global stability tells its reader."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from verify.algebra import Sign
from verify.notation import Math, Prose, join


@dataclass(frozen=True)
class Proof:
    methods: tuple[str, ...]
    steps: tuple[Prose, ...]
    condition: sp.Basic = sp.true
    """What it assumes beyond the admissible values and the feasibility of the equilibrium."""
    is_sharp: bool = False
    """Whether that is just local stability, and so is necessary too, borderline values aside."""
    signs: tuple[tuple[sp.Symbol, Sign], ...] = ()
    """The signs that the argument itself shows some variables to keep."""

    @property
    def method(self) -> str:
        return ", ".join(self.methods)

    @staticmethod
    def joined(parts: Sequence["Proof"]) -> "Proof":
        return Proof(
            tuple(dict.fromkeys(method for part in parts for method in part.methods)),
            tuple(step for part in parts for step in part.steps),
            signs=tuple(sign for part in parts for sign in part.signs),
        )


def listed(exprs: Sequence[sp.Basic]) -> Prose:
    return join([Math.of(x) for x in exprs], last=" and ")

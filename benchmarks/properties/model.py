"""A generated model, with what is known about it independently of the product.

Every condition is written `small < large`, so that it can be reversed or slightly loosened.
"""

from dataclasses import dataclass, field

import sympy as sp

Conditions = tuple[sp.Basic, ...]
Point = dict[sp.Symbol, sp.Expr]

TIME = sp.Symbol("t", positive=True)
UNPRINTED = sp.Symbol("*")
"""A non-zero coordinate without a formula."""
EXPONENT = sp.Symbol("n", positive=True)
SHARE = sp.Symbol("p", nonnegative=True)
"""A parameter in [0, 1], ends included."""


def starred(variable: sp.Symbol) -> sp.Symbol:
    return sp.Symbol(f"{variable}^*", positive=True)


def initial(variable: sp.Symbol) -> sp.Symbol:
    return sp.Symbol(f"{variable}_0", positive=True)


@dataclass(frozen=True)
class Equilibrium:
    point: Point
    exists_if: Conditions = ()
    """Necessary and sufficient for a feasible equilibrium with these zero coordinates."""
    stable_if: sp.Basic | None = None
    """Where it exists, it is stable under this condition and unstable under the reverse."""
    attracts_if: Conditions | None = None
    """Where it exists, these suffice for it to attract every positive solution."""
    liapunov: sp.Expr | None = None
    """A function with its only minimum here, which never rises along a solution."""

    @property
    def pattern(self) -> Point:
        return {x: sp.S.Zero if value == 0 else UNPRINTED for x, value in self.point.items()}

    @property
    def is_explicit(self) -> bool:
        return UNPRINTED not in self.point.values()


@dataclass(frozen=True)
class Count:
    among: str
    count: int
    when: Conditions = ()


@dataclass(frozen=True)
class Bifurcation:
    at: Point
    parameter: sp.Symbol
    value: sp.Expr
    is_: str
    is_not: str
    when: Conditions = ()


@dataclass(frozen=True)
class Invasion:
    """A single infected class, whose reproduction number is therefore F/V."""

    at: Point
    infected: sp.Symbol
    new_infections: sp.Expr
    number: sp.Expr


@dataclass(frozen=True)
class Ceiling:
    """The region `quantity <= bound` is invariant, and is so for no smaller bound."""

    quantity: sp.Expr
    bound: sp.Expr
    when: Conditions = ()


@dataclass(frozen=True)
class Model:
    rates: Point
    equilibria: list[Equilibrium]
    counts: list[Count] = field(default_factory=list)
    bifurcations: list[Bifurcation] = field(default_factory=list)
    invasions: list[Invasion] = field(default_factory=list)
    ceilings: list[Ceiling] = field(default_factory=list)
    solution: Point = field(default_factory=dict)
    inequalities: list[sp.Basic] = field(default_factory=list)
    """Strict inequalities that hold for all parameters."""

    @property
    def variables(self) -> list[sp.Symbol]:
        return list(self.rates)

    @property
    def parameters(self) -> list[sp.Symbol]:
        return sorted(sp.Tuple(*self.rates.values()).free_symbols - set(self.rates), key=str)

    def jacobian(self, point: Point) -> sp.Matrix:
        return sp.Matrix(list(self.rates.values())).jacobian(self.variables).xreplace(point)

"""Claims about all solutions at once, and the functions that prove them."""

from dataclasses import dataclass

from sympy import Symbol

from verify.notation import Formula, Math, Prose, say
from verify.records.claim import (
    Claim,
    Equilibrium,
    at_key,
    listed,
    name_of,
    optional_at_key,
)
from verify.records.keys import Role, Shape, key


@dataclass(frozen=True, kw_only=True)
class DerivativeClaim(Claim):
    r"""The function's derivative with respect to time, along solutions, is this formula.

    Example:
        at = "coexistence"
        function = 'x - x^* \ln x + \frac{a}{b}(y - y^* \ln y)'
        equals = '-\frac{r}{K}(x - x^*)^2'
    """

    kind = "derivative"
    at: Equilibrium | None = optional_at_key("The equilibrium whose coordinates the formulas use.")
    function: Formula = key(Shape.FORMULA, "A function of the variables.")
    equals: Formula = key(Shape.FORMULA, "Its derivative.")

    def printed(self) -> tuple[Prose, ...]:
        return (
            say("Along solutions, the derivative of {} is", self.function),
            (Math.of(self.equals),),
        )


@dataclass(frozen=True, kw_only=True)
class LiapunovClaim(Claim):
    r"""The function is a Liapunov function for the equilibrium.

    It has its only minimum there, whatever its value, and its derivative along solutions has the
    stated sign for all admissible values of the variables. If `variables` is given, the remaining
    ones are fixed at the equilibrium.

    A function may leave variables out, as one of the infected classes does. Its minimum and the
    sign are then meant in the variables that it has, and where those rest, the others must tend to
    the equilibrium. Put a region such as `S \le S^*` under `when`.

    Example:
        at = "coexistence"
        function = 'x - x^* \ln x + c (y - y^* \ln y)'
        constants = { c = 'a/b' }
        is = "negative-semidefinite"
    """

    kind = "liapunov"
    at: Equilibrium = at_key()
    function: Formula = key(Shape.FORMULA, "The function.")
    constants: dict[Symbol, Formula] = key(
        Shape.TABLE, "The values that the paper chooses for its weights.", default={}
    )
    is_: str = key(
        Shape.KEYWORD,
        "The sign of its derivative.",
        choices=("negative-definite", "negative-semidefinite"),
    )
    variables: tuple[Symbol, ...] = key(
        Shape.NAMES, "The variables that may move.", default=(), role=Role.VARIABLE
    )

    def printed(self) -> tuple[Prose, ...]:
        weights = [Math.equation(name, value) for name, value in self.constants.items()]
        return (
            say(
                "A Liapunov function for {}{}, with {} derivative, is",
                name_of(self.at),
                say(" in {}", listed(self.variables)) if self.variables else "",
                self.is_.replace("-", " "),
            ),
            (Math.of(self.function),),
            *([say("with {}.", listed(tuple(weights)))] if weights else []),
        )


@dataclass(frozen=True, kw_only=True)
class GlobalStabilityClaim(Claim):
    """All solutions with positive initial values tend to the equilibrium.

    With `region`, only those that start in it are meant.

    Example:
        at = "prey-only"
        when = ['R_0 < 1']
    """

    kind = "global-stability"
    at: Equilibrium = at_key()
    region: tuple[Formula, ...] = key(
        Shape.CONDITIONS, "Inequalities that the initial values meet.", default=()
    )

    def printed(self) -> tuple[Prose, ...]:
        region = say(" in the region {}", listed(self.region)) if self.region else ""
        return (
            say(
                "The equilibrium {} is globally asymptotically stable{}.", name_of(self.at), region
            ),
        )


@dataclass(frozen=True, kw_only=True)
class InvariantRegionClaim(Claim):
    r"""A solution that starts in the region stays in it.

    The variables are non-negative there without your saying so; an empty list therefore claims
    that solutions stay non-negative.

    Example:
        region = ['x \le K']
    """

    kind = "invariant-region"
    region: tuple[Formula, ...] = key(Shape.CONDITIONS, "The inequalities that bound it.")

    def printed(self) -> tuple[Prose, ...]:
        if not self.region:
            return (say("Solutions that start non-negative stay non-negative."),)
        return (say("The region {} is positively invariant.", listed(self.region)),)

"""Claims about the system near an equilibrium."""

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Symbol

from verify.notation import Formula, Math, Prose, say, symbol
from verify.records.claim import (
    Claim,
    Equilibrium,
    at_key,
    direction_key,
    equation,
    in_direction,
    listed,
    located,
    name_of,
    optional_at_key,
)
from verify.records.keys import Role, Shape, key

LINEARISATION_KINDS = ("jacobian", "characteristic-polynomial", "eigenvalues")
"""The kinds that print the Jacobian, or numbers worked out from it."""


@dataclass(frozen=True, kw_only=True)
class JacobianClaim(Claim):
    """This is the Jacobian matrix, or these are equations of the linearised system.

    Give `matrix` or `equations`. With `at`, an entry may have been simplified by the equilibrium
    equations. Without it, the entries are functions of the variables.

    Example:
        at = "coexistence"
        matrix = [['-r x^*/K', '-a x^*'], ['b y^*', '0']]
    """

    kind = "jacobian"
    at: Equilibrium | None = optional_at_key("The equilibrium at which it is taken.")
    matrix: tuple[tuple[Formula, ...], ...] = key(
        Shape.MATRIX, "Its rows, in the order of the equations.", default=()
    )
    equations: dict[Symbol, Formula] = key(
        Shape.TABLE,
        "The derivatives of some or all of the perturbations.",
        default={},
        role=Role.PERTURBATION,
    )

    def printed(self) -> tuple[Prose, ...]:
        if self.matrix:
            place = say(" at {}", name_of(self.at)) if self.at else ""
            return (say("The Jacobian{} is", place), (Math.matrix(self.matrix),))
        lines = [equation(Math.derivative(u), right) for u, right in self.equations.items()]
        return located("Linearised at", self.at, *lines)

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.matrix and self.equations:
            yield "equations", "give `matrix` or `equations`, not both; make two claims of them"
        if not self.matrix and not self.equations:
            yield "kind", "a jacobian claim needs `matrix` or `equations`; add one of them"


@dataclass(frozen=True, kw_only=True)
class CharacteristicPolynomialClaim(Claim):
    r"""This is the characteristic polynomial of the Jacobian at the equilibrium.

    It may differ from det(J - λI) by a factor that does not contain λ, and may be typed as an
    equation.

    Example:
        at = "prey-only"
        polynomial = '(\lambda + r)(\lambda + m - b K) = 0'
    """

    kind = "characteristic-polynomial"
    may_be_complex = True
    at: Equilibrium = at_key()
    polynomial: Formula = key(Shape.POLYNOMIAL, "The polynomial, expanded or not.")
    variable: Symbol = key(Shape.NAME, "Its unknown.", default=symbol("lambda"))

    def printed(self) -> tuple[Prose, ...]:
        return (
            say("The characteristic polynomial at {} is", name_of(self.at)),
            (Math.of(self.polynomial),),
        )


@dataclass(frozen=True, kw_only=True)
class EigenvaluesClaim(Claim):
    r"""These are eigenvalues of the Jacobian at the equilibrium.

    The order is free and the list need not be complete; a value listed twice must be a double
    root. Here `i` is the imaginary unit unless you declared it, and a value with \pm counts as two.

    Example:
        at = "prey-only"
        values = ['-r', 'b K - m']
    """

    kind = "eigenvalues"
    may_be_complex = True
    at: Equilibrium = at_key()
    values: tuple[Formula, ...] = key(Shape.ROOTS, "The roots, as formulas or printed numbers.")

    def printed(self) -> tuple[Prose, ...]:
        noun = "eigenvalues" if len(self.values) > 1 else "eigenvalue"
        return (
            say("The Jacobian at {} has the {} {}.", name_of(self.at), noun, listed(self.values)),
        )


_STABILITY = {
    "stable": "stable",
    "unstable": "unstable",
    "neutral": "neutrally stable",
    "saddle": "a saddle",
    "stable-node": "a stable node",
    "stable-focus": "a stable focus",
    "unstable-node": "an unstable node",
    "unstable-focus": "an unstable focus",
}


@dataclass(frozen=True, kw_only=True)
class StabilityClaim(Claim):
    """The linearisation at the equilibrium is of this type.

    `stable` means that every eigenvalue has a negative real part and `unstable` that one has a
    positive real part. `neutral` means that the largest real part is zero.

    Example:
        at = "prey-only"
        is = "stable"
        when = ['R_0 < 1']
    """

    kind = "stability"
    at: Equilibrium = at_key()
    is_: str = key(Shape.KEYWORD, "The type of the equilibrium.", choices=tuple(_STABILITY))
    direction: str = direction_key()

    @property
    def wording(self) -> str:
        """What the equilibrium is said to be, as it stands in a sentence."""
        return _STABILITY[self.is_]

    def printed(self) -> tuple[Prose, ...]:
        ending = self.wording + in_direction(self.direction)
        return (say("The equilibrium {} is {}.", name_of(self.at), ending),)


@dataclass(frozen=True, kw_only=True)
class ReproductionNumberClaim(Claim):
    r"""The formula is the basic reproduction number at the infection-free equilibrium.

    With `new-infections`, it must be the spectral radius of the next-generation matrix. Without,
    it is enough that it passes 1 just where the infection becomes able to invade.

    Example:
        at = "prey-only"
        infected = ['y']
        new-infections = ['b x y']
        formula = '\frac{b K}{m}'
    """

    kind = "reproduction-number"
    at: Equilibrium = at_key()
    infected: tuple[Symbol, ...] = key(
        Shape.NAMES, "The infected compartments.", role=Role.VARIABLE
    )
    formula: Formula = key(Shape.FORMULA, "The reproduction number.")
    new_infections: tuple[Formula, ...] = key(
        Shape.TERMS, "The rate of new infections into each infected compartment.", default=()
    )

    def printed(self) -> tuple[Prose, ...]:
        terms = say(" and new infections {}", listed(self.new_infections))
        heading = say(
            "The reproduction number at {}, with {} infected{}, is",
            name_of(self.at),
            listed(self.infected),
            terms if self.new_infections else "",
        )
        return (heading, (Math.of(self.formula),))


_BIFURCATIONS = {
    "hopf": "Hopf",
    "supercritical-hopf": "supercritical Hopf",
    "subcritical-hopf": "subcritical Hopf",
    "transcritical": "transcritical",
    "forward": "forward",
    "backward": "backward",
    "saddle-node": "saddle-node",
}


@dataclass(frozen=True, kw_only=True)
class BifurcationClaim(Claim):
    """The equilibrium undergoes this bifurcation as the parameter passes the value.

    The claim includes transversality: the critical eigenvalues cross the imaginary axis, and do
    not merely touch it.

    Example:
        at = "prey-only"
        parameter = 'K'
        value = 'm/b'
        is = "transcritical"
    """

    kind = "bifurcation"
    at: Equilibrium = at_key()
    parameter: Symbol = key(Shape.NAME, "The parameter that is varied.", role=Role.CONSTANT)
    value: Formula = key(Shape.FORMULA, "Its critical value.")
    is_: str = key(Shape.KEYWORD, "The type of bifurcation.", choices=tuple(_BIFURCATIONS))

    def printed(self) -> tuple[Prose, ...]:
        return (
            say(
                "The equilibrium {} has a {} bifurcation at {}.",
                name_of(self.at),
                _BIFURCATIONS[self.is_],
                equation(self.parameter, self.value),
            ),
        )

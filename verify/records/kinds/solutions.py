"""Claims about solutions: in closed form, or as a run shows them."""

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Symbol

from verify.notation import TIME, Formula, Math, Prose, join, say
from verify.records.claim import (
    Claim,
    Equilibrium,
    equation,
    listed,
    located,
    name_of,
    optional_at_key,
)
from verify.records.curve_data import CurveData
from verify.records.keys import Role, Shape, key

_LINEARISED = "The equilibrium at which the system is linearised; without it, the full system."


@dataclass(frozen=True, kw_only=True)
class SolutionClaim(Claim):
    """These functions of t solve the system and start at the values named in `initial`.

    With `at`, the system is the linearised one and the names are its perturbations. The claim may
    give only some of the components. It is about all t ≥ 0 for which the solution exists. For a
    start at zero, write `when = ['y_0 = 0']`.

    Example:
        at = ['0', '0']
        solution = { u = 'u_0 e^{r t}', v = 'v_0 e^{-m t}' }
    """

    kind = "solution"
    may_be_complex = True
    at: Equilibrium | None = optional_at_key(_LINEARISED)
    solution: dict[Symbol, Formula] = key(
        Shape.TABLE, "Each component as a function of t.", role=Role.COMPONENT
    )

    def printed(self) -> tuple[Prose, ...]:
        lines = [equation(name, formula) for name, formula in self.solution.items()]
        return located("Linearised at", self.at, *lines)


@dataclass(frozen=True, kw_only=True)
class TrajectoryClaim(Claim):
    """The equation or inequality holds at all times along the solution that starts at `initial`.

    With `at`, the system is the linearised one and the equation is in its perturbations.

    Example:
        at = ['0', '0']
        equation = '(u/u_0)^m (v/v_0)^r = 1'
    """

    kind = "trajectory"
    may_be_complex = True
    at: Equilibrium | None = optional_at_key(_LINEARISED)
    equation: Formula = key(Shape.CONDITION, "The equation of the curve in the phase space.")

    def printed(self) -> tuple[Prose, ...]:
        system = say(" of the system linearised at {}", name_of(self.at)) if self.at else ""
        return (say("The trajectories{} satisfy", system), (Math.of(self.equation),))


@dataclass(frozen=True, kw_only=True)
class DominanceClaim(Claim):
    r"""`leader` starts above `over`, which catches up with it at some positive time.

    `until` is the first such time. With `at`, the two are perturbations of the linearised system;
    otherwise they are variables in the run of a `scenario`.

    Example:
        at = ['0', '0']
        when = ['u_0 < v_0']
        leader = 'v'
        over = 'u'
        until = '\frac{1}{r + m}\ln\frac{v_0}{u_0}'
    """

    kind = "dominance"
    may_be_complex = True
    at: Equilibrium | None = optional_at_key(_LINEARISED)
    leader: Symbol = key(Shape.NAME, "The component that is larger at first.", role=Role.COMPONENT)
    over: Symbol = key(Shape.NAME, "The component that overtakes it.", role=Role.COMPONENT)
    until: Formula | None = key(Shape.FORMULA, "The time at which they cross.", default=None)

    def printed(self) -> tuple[Prose, ...]:
        time = "later" if self.until is None else say("at {}", equation(TIME, self.until))
        line = say("{} starts above {} and is overtaken {}.", self.leader, self.over, time)
        return located("Linearised at", self.at, line)

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.at is None and self.scenario is None:
            yield "kind", "a dominance claim needs `scenario` (a run) or `at` (a linearisation)"
        if self.leader == self.over:
            yield "over", "`leader` and `over` are the same; name two different components"


_BEHAVIOURS = {
    "converges": ("converges", "converge"),
    "oscillates": ("oscillates", "oscillate"),
    "grows-unbounded": ("grows without bound", "grow without bound"),
    "rises-first": ("rises at first", "rise at first"),
    "falls-first": ("falls at first", "fall at first"),
    "rises-then-falls": ("rises and then falls", "rise and then fall"),
}


@dataclass(frozen=True, kw_only=True)
class BehaviourClaim(Claim):
    """The run of the scenario does what the paper says of its figure.

    `variables` narrows the claim to some components. For `stays-ordered`, list them from the
    least to the greatest.

    Example:
        scenario = "fig1"
        does = "converges"
        to = "coexistence"
    """

    kind = "behaviour"
    scenario: str = key(Shape.TEXT, "The scenario that is run.")
    does: str = key(Shape.KEYWORD, "What the run does.", choices=(*_BEHAVIOURS, "stays-ordered"))
    to: Equilibrium | None = key(Shape.EQUILIBRIUM, "The limit, for `converges`.", default=None)
    variables: tuple[Symbol, ...] = key(
        Shape.NAMES, "The components that do so.", default=(), role=Role.VARIABLE
    )

    def printed(self) -> tuple[Prose, ...]:
        if self.does == "stays-ordered":
            return (say("{} throughout the run.", join(self.variables, " < ")),)
        subject = listed(self.variables) if self.variables else "The solution"
        verb = _BEHAVIOURS[self.does][len(self.variables) > 1]
        limit = say(" to {}", name_of(self.to)) if self.to else ""
        return (say("{} {}{}.", subject, verb, limit),)

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.to is not None and self.does != "converges":
            yield "to", '`to` goes only with does = "converges"; remove it'
        if self.does == "stays-ordered" and len(self.variables) < 2:
            yield "does", "`stays-ordered` needs two or more `variables`, from least to greatest"


@dataclass(frozen=True, kw_only=True)
class CurveClaim(Claim):
    """A printed table, or points read off a figure, agree with the run of the scenario.

    The CSV file lies in the claim file's folder. It has a column for the time and one for each
    variable that is given, headed by their names.

    Example:
        scenario = "fig1"
        data = "table1.csv"
    """

    kind = "curve"
    scenario: str = key(Shape.TEXT, "The scenario that is run.")
    data: CurveData = key(Shape.DATA, "The times and the printed values.")
    tolerance: float | None = key(
        Shape.SHARE, "The deviation to allow, for points read off a figure.", default=None
    )

    def printed(self) -> tuple[Prose, ...]:
        names = listed(tuple(self.data.columns))
        return (say("The run passes through the values of {} in {}.", names, self.data.name),)

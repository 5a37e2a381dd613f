"""The solutions that a `solution`, `trajectory` or `dominance` claim speaks of."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from math import factorial

import sympy as sp

from verify import algebra
from verify.algebra import Sign, compare, derivative
from verify.checks.evidence import briefest, shown
from verify.checks.rule import UndecidableError
from verify.checks.setting import Setting
from verify.dynamics import all_times, linear_flow
from verify.dynamics.regularity import driving, for_continuation
from verify.dynamics.spectrum import Monic, evaluated
from verify.dynamics.system import Matrix, System
from verify.findings import certificate
from verify.notation import TIME, Math, say, symbol
from verify.records import SolutionClaim


def at_start(expr: sp.Expr, order: int) -> sp.Expr:
    """A derivative with respect to time, at t = 0."""
    for _ in range(order):
        expr = derivative(expr, TIME)
    return algebra.substitute(expr, {TIME: sp.Integer(0)})


def replayed_derivative(expr: sp.Expr, order: int) -> sp.Expr:
    for _ in range(order):
        expr = certificate.partial(expr, TIME)
    return expr


@dataclass(frozen=True)
class Flow:
    """Those of the system linearised at the site or, without one, of the system itself."""

    setting: Setting
    start: tuple[sp.Expr, ...]

    @staticmethod
    def of(setting: Setting) -> "Flow":
        start = setting.model.initial or (setting.start if setting.site is None else None)
        if not start:
            raise UndecidableError(
                say("The model names no `initial` values for solutions to start at.")
            )
        if setting.site is None and not setting.start:  # what is assumed of states holds at first
            first = dict(zip(setting.model.variables, start, strict=True))
            on_states = (c for c in algebra.conjuncts(setting.assumptions) if c.has(*first))
            setting = setting.assuming(*(algebra.substitute(c, first) for c in on_states))
        return Flow(setting, tuple(start))

    @property
    def is_linear(self) -> bool:
        return self.setting.site is not None

    @property
    def until(self) -> sp.Rational | None:
        """The end of the scenario's span, after which nothing is claimed."""
        scenario = self.setting.scenario
        return sp.Rational(str(scenario.until)) if scenario and scenario.until else None

    @property
    def names(self) -> tuple[sp.Symbol, ...]:
        model = self.setting.model
        return (model.perturbations if self.is_linear else ()) or model.variables

    def index(self, name: sp.Symbol) -> int:
        if name not in self.names:
            which = "perturbations" if self.is_linear else "variables"
            raise UndecidableError(
                say("{} is not one of the {} that the system governs.", name, which)
            )
        return self.names.index(name)

    @cached_property
    def matrix(self) -> Matrix:
        """With the claim's equations solved, since they may make roots coincide."""
        site = self.setting.equilibrium
        solved = algebra.equations_solved(site.within(self.setting.domain, feasible=False))
        solved = {} if site.unknowns else solved
        return tuple(
            tuple(algebra.cancel(algebra.substitute(x, solved)) for x in row)
            for row in site.jacobian
        )

    @cached_property
    def system(self) -> System:
        if not self.is_linear:
            return self.setting.valued_system
        return System(self.names, linear_flow.derivatives(self.matrix, self.names, 2)[1])

    @cached_property
    def domain(self) -> algebra.Domain:
        """The admissible values, for formulas that are `resolved`."""
        site, domain = self.setting.site, self.setting.domain
        return (
            domain if site is None else site.within(domain, feasible=False).where(*site.enclosure())
        )

    @cached_property
    def orbit(self) -> all_times.Orbit:
        return all_times.Orbit(
            self.system, tuple(map(self.setting.resolved, self.start)), self.domain
        )

    def derivative(self, index: int, order: int) -> sp.Expr:
        """Of one component, at t = 0."""
        if self.is_linear:
            return linear_flow.derivatives(self.matrix, self.start, order + 1)[order][index]
        expr = self.names[index]
        for _ in range(order):
            expr = self.system.rate_of(expr)
        return algebra.substitute(expr, dict(zip(self.names, self.start, strict=True)))

    def replayed(self, index: int, order: int) -> sp.Expr:
        """The same, for the replay to compute. `anchored` gives the values that this needs."""
        if self.is_linear:
            size = range(len(self.names))
            entries = tuple(tuple(certificate.jacobian_entry(i, j) for j in size) for i in size)
            return linear_flow.derivatives(entries, self.start, order + 1)[order][index]
        expr = self.names[index]
        for _ in range(order):
            expr = certificate.rate(expr)
        return expr

    def anchored(self, values: algebra.Values) -> algebra.Values:
        """A witness at t = 0 and, for the system itself, with the state at its start."""
        values = self.setting.witness(values, *self.start) | {TIME: sp.Integer(0)}
        if self.is_linear:
            return values
        pairs = zip(self.names, self.start, strict=True)
        return values | {name: algebra.value_at(x, values) for name, x in pairs}

    def taylor(self, order: int) -> dict[sp.Symbol, sp.Expr]:
        return {
            name: sp.Add(
                *(self.derivative(i, k) * TIME**k / factorial(k) for k in range(order + 1))
            )
            for i, name in enumerate(self.names)
        }

    def governing(self, index: int) -> list[Monic]:
        """The factors of p with p(d/dt) u = 0; none unless all that acts on u is affine."""
        if self.is_linear:
            return linear_flow.governing_factors(self.matrix, index)
        system, reached = self.system, [index]
        for row in reached:
            if any(entry.has(*self.names, TIME) for entry in system.jacobian[row]):
                return []
            acting = [j for j, name in enumerate(self.names) if system.rates[row].has(name)]
            reached += [j for j in acting if j not in reached]
        zero = sp.Integer(0)
        inputs = system.rates_at((zero,) * len(self.names))
        if any(inputs[i].has(TIME, sp.nan, sp.zoo) for i in reached):
            return []
        # Constant inputs come from one more component, which stays at 1.
        rows = [(*(system.jacobian[i][j] for j in reached), inputs[i]) for i in reached]
        return linear_flow.governing_factors((*rows, (zero,) * (len(reached) + 1)), 0)

    def modes(self, index: int) -> linear_flow.Modes | None:
        return linear_flow.modes(self.matrix, self.start, index) if self.is_linear else None

    def closed_form(self, index: int) -> sp.Expr | None:
        if self.is_linear:
            modes = self.modes(index)
            return None if modes is None else linear_flow.closed_form(modes)
        return self._proved_solutions.get(self.names[index])

    def written(self, indices: Sequence[int]) -> Math | None:
        """Components as a paper would print them, with the equations of any named roots."""
        if not self.is_linear:
            return None
        lines = briefest(self.setting, lambda setting: Flow(setting, self.start)._lines(indices))
        return Math.of(list(lines))

    def _lines(self, indices: Sequence[int]) -> list[sp.Basic]:
        setting = self.setting
        taken = {*setting.signs, *setting.definitions}
        fresh = (z for k in count(1) if (z := symbol(f"z_{{{k}}}")) not in taken)
        named: dict[Monic, list[sp.Expr]] = {}

        def roots_of(monic: Monic) -> list[sp.Expr]:
            if len(monic) > 1 and monic not in named:
                named[monic] = list(islice(fresh, len(monic)))
            return named.get(monic, [-monic[0]])

        def tidy(coefficient: sp.Expr) -> sp.Expr:
            if not all(x.is_Symbol for x in self.start):
                return shown(setting, coefficient)
            return sp.Add(*(shown(setting, derivative(coefficient, x)) * x for x in self.start))

        lines = []
        for index in indices:
            modes = linear_flow.modes(self.matrix, self.start, index, roots_of) or {}
            form = sp.Add(*(tidy(c) * sp.exp(shown(setting, z) * TIME) for z, c in modes.items()))
            lines.append(compare(self.names[index], Sign.ZERO, form))
        unknown = symbol("z")
        for monic, roots in named.items():
            polynomial = evaluated(tuple(shown(setting, a) for a in monic), unknown)
            lines.append(compare(sp.Mul(*(unknown - z for z in roots)), Sign.ZERO, polynomial))
        return lines

    def solves(self, formulas: dict[sp.Symbol, sp.Expr]) -> bool:
        """Whether these are components of the solution. All that acts on them must be there."""
        rates = self.rates_along(formulas)
        if rates is None:
            return False
        for name, formula in formulas.items():
            if not (
                self.setting.vanishes(at_start(formula, 0) - self.start[self.index(name)])
                and self._is_slope(formula, rates[name])
            ):
                return False
        resolved = self.setting.resolved
        return all_times.is_whole_solution(
            [*map(resolved, formulas.values())], [*map(resolved, rates.values())], self.domain
        )

    def rates_along(self, formulas: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr] | None:
        """The right-hand sides with the formulas put in; None if they need other components."""
        rates = driving(self.system, *formulas)
        if rates.keys() != formulas.keys():
            return None
        return {name: algebra.substitute(rate, formulas) for name, rate in rates.items()}

    def _is_slope(self, formula: sp.Expr, rate: sp.Expr) -> bool:
        """Wherever both are defined. To take a root of a square, the prover must find a sign."""
        residual = derivative(formula, TIME) - rate
        if self.setting.vanishes(residual):
            return True
        both = [self.setting.resolved(x) for x in (formula, rate)]
        return (
            bool(for_continuation(both, [TIME]))
            and all_times.is_unbroken(both, self.domain)
            and isinstance(self.setting.nonzero_point(residual), algebra.Empty)
        )

    @cached_property
    def _proved_solutions(self) -> dict[sp.Symbol, sp.Expr]:
        """The file's own formulas for the system itself, as far as they are proved right."""
        setting, proved = self.setting, dict[sp.Symbol, sp.Expr]()
        offers = [
            {name: setting.expand(formula) for name, formula in claim.solution.items()}
            for claim in (setting.claim, *setting.source.claims)
            if isinstance(claim, SolutionClaim)
            and claim.at is None
            and claim.variant == setting.claim.variant
        ]
        merged = {name: formula for offer in reversed(offers) for name, formula in offer.items()}
        for offer in (*offers, merged, *offers):
            if offer.keys() <= set(self.names) and self.solves(offer | proved):
                proved = offer | proved
        return proved

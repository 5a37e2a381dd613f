"""A claim's surroundings: its model, shorthand, admissible values and equilibrium."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from verify import algebra
from verify.algebra import Answer, Domain, Effort, Point, Sign, Values, substitute, written_out
from verify.checks.rounding import Gap
from verify.checks.rule import Rule
from verify.checks.scenario_values import (
    definitions_in,
    parameter_signs,
    scenario_values,
    system_of,
    with_forced_values,
)
from verify.dynamics.equilibrium import Equilibrium, Question
from verify.dynamics.system import System
from verify.notation import TIME, Chain, Formula, Logic, Node, Prose
from verify.notation.real_root import with_plain_roots
from verify.notation.tree import unbracketed
from verify.records import Claim, ClaimFile, Model, Scenario
from verify.records.claim_file import names_reached


@dataclass(frozen=True)
class Setting:
    """Formulas pass through three stages, and a certificate should hold the first.

    `expand` writes out shorthand. `valued` puts in the scenario's numbers. `resolved` puts in
    the coordinates too. `search` and `nonzero_point` take the first stage and do the rest.
    """

    source: ClaimFile
    claim: Claim
    rule: Rule
    system: System
    definitions: Mapping[sp.Symbol, sp.Expr]
    signs: Mapping[sp.Symbol, Sign]
    assumptions: tuple[sp.Basic, ...]
    values: Values
    """What the scenario fixes, and the equations in `when`."""
    start: tuple[sp.Expr, ...] | None
    """The scenario's state at t = 0."""
    illustrated: bool
    """Whether findings should come with pictures."""
    proof_only: bool = False
    """Whether only a confirmation is of interest, so that no evidence need be written."""
    site: Equilibrium | None = None
    """The equilibrium `at`, as one of `valued_system`."""
    remarks: tuple[Prose, ...] = ()
    """What the reader should know about how the claim was read."""
    settled: tuple[sp.Basic, ...] = ()
    """The equations in `when` that only give values, as a scenario does."""
    gaps: dict[Hashable, Gap] | None = field(default=None, compare=False)
    """If given, comparisons of numbers are noted here and not judged: see `numbers/inputs.py`."""

    @staticmethod
    def of(source: ClaimFile, claim: Claim, rule: Rule, *, illustrated: bool = False) -> "Setting":
        """Without a site: see `sites.py`."""
        model = source.model_of(claim)
        system = system_of(model)
        signs = {**parameter_signs(model), **system.signs, TIME: Sign.NONNEGATIVE}
        signs |= dict.fromkeys((*model.initial, *claim.undefined), Sign.POSITIVE)
        standing = definitions_in(model.shorthand)
        assumptions = [written_out(formula.expr, standing) for formula in model.assume]
        values: Values = {}
        start = None
        if claim.scenario is not None:
            given = scenario_values(model, _with_numbers_of(claim, model, source))
            values, start = given.values, given.start
            if start and claim.at is None:
                values = dict(zip(model.initial, start, strict=False)) | dict(values)
            # A numerical example is judged as it stands, even if it leaves the paper's assumptions.
            assumptions = [
                c for c in algebra.conjuncts(assumptions) if c.free_symbols - values.keys()
            ]
            assumptions += given.conditions
        definitions = definitions_in(source.shorthand_of(claim))
        setting = Setting(
            source,
            claim,
            rule,
            system,
            definitions,
            signs,
            tuple(assumptions),
            values,
            start,
            illustrated,
        )
        return setting._with_values_from_when()

    def _with_values_from_when(self) -> "Setting":
        """An equation that leaves a parameter one value gives it that value."""
        claim, model = self.claim, self.model
        varied = self.expand(getattr(claim, "parameter", sp.S.Zero)).free_symbols
        equations = {self.expand(f): f for each in claim.when for f in _equations(each.tree)}
        plain = {e: f for e, f in equations.items() if _gives_a_number(f, model)}
        if getattr(claim, "direction", "if") != "if":
            # Numbers set the scene only if some other condition is left to be necessary.
            is_left = any(c not in plain for c in algebra.conjuncts(self.when))
            equations = plain if is_left else {}
        # R₀ = 1 tells where a bifurcation is, and must not tie its parameter down.
        equations = {
            e: f for e, f in equations.items() if e in plain or not e.free_symbols & varied
        }
        if not equations:
            return self
        names = (*model.parameters, *model.initial, *claim.undefined)
        # In "R₀ = 1.1 (β = 0.25)" the parameter is given, and R₀ is its rounded result.
        differences = [e.lhs - e.rhs for e in sorted(equations, key=lambda e: e not in plain)]
        values, _ = with_forced_values(self.values, differences, {s: self.signs[s] for s in names})
        fixed = replace(self, values=values)
        start = self.start and tuple(map(fixed.valued, self.start))
        settled = (e for e, formula in equations.items() if fixed._is_met(formula))
        return replace(fixed, start=start, settled=tuple(settled))

    def _is_met(self, equation: Formula) -> bool:
        left, right = (self.number(self.expand(side)) for side in equation.sides)
        if left is None or right is None:
            return False
        return not algebra.is_nonzero_at(left - right, {})

    @cached_property
    def is_numerical(self) -> bool:
        """Whether numbers go into the claim, so that what comes out is likely to be rounded."""
        model = self.model
        used = names_reached(model.equations, model.shorthand) & model.shorthand.keys()
        return (
            bool(self.scenario or self.settled)
            or set(self.system.parameters) <= {getattr(self.claim, "parameter", None)}
            or any(f.has_decimals for f in model.equations)
            or any(model.shorthand[x].has_decimals or model.shorthand[x].number for x in used)
        )

    @property
    def approximate(self) -> Values:
        """The coordinates of the site that are known only as decimals."""
        return dict(self.site.approximate) if self.site else {}

    @property
    def model(self) -> Model:
        return self.source.model_of(self.claim)

    @property
    def scenario(self) -> Scenario | None:
        return None if self.claim.scenario is None else self.source.scenarios[self.claim.scenario]

    @property
    def equilibrium(self) -> Equilibrium:
        """The site, for kinds that always have one."""
        assert self.site is not None
        return self.site

    @cached_property
    def valued_system(self) -> System:
        return self.system.with_values(self.values)

    def expand(self, formula: Formula | sp.Basic) -> sp.Basic:
        expr = written_out(
            formula.expr if isinstance(formula, Formula) else formula, self.definitions
        )
        expr = with_plain_roots(expr, (s for s, x in self.signs.items() if x in Sign.NONNEGATIVE))
        if self.rule.local and self.claim.at is not None:
            return substitute(
                expr, dict(zip(self.system.variables, self.system.coordinates, strict=True))
            )
        return expr

    def valued(self, expr: sp.Basic) -> sp.Basic:
        return substitute(expr, self.values)

    def resolved(self, expr: sp.Basic) -> sp.Basic:
        """With the scenario's numbers and the site's coordinates put in."""
        return self.site.put(self.valued(expr)) if self.site else self.valued(expr)

    @cached_property
    def when(self) -> tuple[sp.Basic, ...]:
        """Less any equation that gave a value which has since been freed."""
        conditions = tuple(map(self.expand, self.claim.when))
        spent = [e for e in self.settled if self.valued(e.lhs - e.rhs) != 0]
        return (
            tuple(c for c in algebra.conjuncts(conditions) if c not in spent)
            if spent
            else conditions
        )

    @cached_property
    def standing(self) -> Domain:
        """The admissible values, without `when`. The scenario's numbers are put in."""
        conditions = [self.valued(c) for c in self.assumptions]
        conditions += [
            c
            for c in algebra.defined(*self.valued_system.rates)
            if not c.has(*self.system.variables)
        ]
        conditions += [
            algebra.compare(value, self.signs.get(name, Sign.ANY))
            for name, value in self.values.items()
            if value.free_symbols
        ]
        return Domain(self.signs, tuple(conditions))

    @cached_property
    def domain(self) -> Domain:
        """The admissible values, `when` included."""
        return self.standing.where(*map(self.valued, self.when))

    def assuming(self, *conditions: sp.Basic) -> "Setting":
        return replace(self, assumptions=(*self.assumptions, *conditions))

    def without_when(self) -> "Setting":
        return replace(self, claim=replace(self.claim, when=()))

    def search(self, question: Question | sp.Basic, effort: Effort = Effort.FULL) -> Answer:
        """Admissible values at which a condition holds. A function gets a form of the site."""
        if self.site is None:
            return algebra.search(self.domain.where(self.valued(question)), effort)

        def asked(form: Equilibrium) -> sp.Basic:
            return self.valued(question) if isinstance(question, sp.Basic) else question(form)

        return self.site.search(self.domain, asked, feasible=self.rule.feasible, effort=effort)

    def counterexample(self, statement: sp.Basic, effort: Effort = Effort.FULL) -> Answer:
        """Admissible values at which the statement fails. `Empty` proves it."""
        return self.search(algebra.negation(statement), effort)

    def nonzero_point(self, expr: sp.Expr, *, real: bool = True) -> Answer:
        """Admissible values at which it is not zero; with `real`, where all its parts are real."""
        expr = self.valued(expr)
        domain = self.domain.where(*algebra.defined(self.resolved(expr))) if real else self.domain
        if self.site is None:
            return algebra.nonzero_point(expr, domain)
        return self.site.nonzero_point(expr, domain, feasible=self.rule.feasible)

    def vanishes(self, expr: sp.Expr) -> bool:
        """A quick proof that it is zero; False only means that none was found."""
        if self.site is None:
            return algebra.vanishes(self.valued(expr), self.domain)
        if self.site.approximate:
            return isinstance(self.nonzero_point(expr, real=False), algebra.Empty)
        inside = self.site.within(self.domain, feasible=self.rule.feasible)
        return algebra.vanishes(self.resolved(expr), inside)

    def example(self) -> Values | None:
        """Some admissible values."""
        answer = self.search(sp.true)
        return answer.values if isinstance(answer, Point) else None

    def witness(self, found: Values, *exprs: sp.Basic) -> dict[sp.Symbol, sp.Expr]:
        """The values found, the scenario's, and plain ones for what else the expressions need."""
        point = self.site.point if self.site else ()
        wanted = algebra.symbols_in(*exprs, *point, *self.values.values(), *self.system.parameters)
        coordinates = self.system.coordinates if self.site else ()
        free = [s for s in wanted if s not in self.values and s not in coordinates]
        values = {**algebra.completed(found, free, self.domain), **found}
        values |= {name: algebra.value_at(value, values) for name, value in self.values.items()}
        if self.site:
            numbers = zip(coordinates, self.site.point_at(values), strict=True)
            values |= {name: value for name, value in numbers if name in wanted}
        return dict(sorted(values.items(), key=lambda item: item[0].name))

    def number(self, expr: sp.Expr) -> sp.Expr | None:
        """Its value, if the scenario and the site leave no symbol in it."""
        expr = self.resolved(expr)
        known = self.approximate
        if not set(algebra.symbols_in(expr)) <= known.keys():
            return None
        value = algebra.value_at(expr, known)
        return value if algebra.numeric(value, {}) is not None else None

    @cached_property
    def shorthand(self) -> algebra.Shorthand:
        return algebra.in_terms_of(self.definitions)


def given_in_when(claim: Claim, model: Model) -> dict[sp.Symbol, Formula]:
    """The values that the claim's conditions give as a scenario would."""
    equations = (f for each in claim.when for f in _equations(each.tree))
    plain = (f.sides for f in equations if _gives_a_number(f, model))
    sides = (sorted(pair, key=lambda side: side.expr.is_number) for pair in plain)
    return {name.expr: number for name, number in sides}


def _with_numbers_of(claim: Claim, model: Model, source: ClaimFile) -> Scenario:
    """The claim's scenario. A parameter given in `when` comes before one that shorthand forces."""
    scenario = source.scenarios[claim.scenario or ""]
    if getattr(claim, "direction", "if") != "if" or not scenario.values.keys() & model.shorthand:
        return scenario
    return replace(scenario, values=given_in_when(claim, model) | scenario.values)


def _gives_a_number(equation: Formula, model: Model) -> bool:
    """Whether it is like a line of a scenario: a parameter on one side, a number on the other."""
    left, right = sorted(equation.expr.args, key=lambda side: side.is_number)
    return left in model.parameters and right.is_number


def _equations(condition: Node) -> Iterator[Formula]:
    """The equations that a condition asserts, each with two sides."""
    tree = unbracketed(condition)
    if isinstance(tree, Logic) and tree.word == "and":
        for part in tree.parts:
            yield from _equations(part)
    elif isinstance(tree, Chain):
        for k, relation in enumerate(tree.relations):
            if relation in ("=", "≈"):
                yield Formula("", Chain(tree.sides[k : k + 2], (relation,)))

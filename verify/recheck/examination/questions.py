"""What each kind of claim asserts at one point, worked out from the model.

A question returns False only if the claim certainly fails there. Where the claim is that something
exists, or is about all time, a point can contradict only a part of it, and only that part is asked.
"""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, permutations
from typing import Any

import sympy as sp
from flint import acb_mat, arb, fmpq

from verify import records
from verify.notation import TIME, Chain, Formula, walk
from verify.notation.printed_number import NEAR
from verify.recheck.balls import (
    ZERO,
    Ball,
    UnclearError,
    UndefinedError,
    as_ball,
    is_nought,
    may_vanish,
    sign_of,
    symbols_of,
    tidied,
)
from verify.recheck.examination.reading import Reading, Relation, Rounded, relations_in
from verify.recheck.examination.sampling import Sample
from verify.recheck.runs import Solution
from verify.recheck.spectra import (
    Rows,
    characteristic_coefficients,
    complete,
    eigenvalues,
    imaginary_part,
    jacobian_of,
    linear_solution,
    polynomial_at,
    radius_of,
    real_part,
)

# The error of a run is only estimated, so this many estimates make its radius.
_SAFETY = 1000


@dataclass(frozen=True)
class Scene:
    """A claim at one sample."""

    reading: Reading
    at: Sample

    def value(self, formula: Formula) -> Ball:
        return self.at.value(self.reading.formula(formula))

    def complex_value(self, formula: Formula) -> Ball:
        return self.at.in_complex_numbers().value(self.reading.formula(formula))

    def with_state(self, state: Sequence[Ball], names: Sequence[sp.Symbol] = ()) -> Sample:
        return self.at.moved(dict(zip(names or self.reading.variables, state, strict=True)))

    @cached_property
    def point(self) -> list[Ball]:
        return [self.at.value(name) for name in self.reading.model.coordinates]

    @cached_property
    def jacobian(self) -> Rows:
        """At the claim's equilibrium or, if it has none, at the sample's state."""
        there = self.at if self.reading.claim.at is None else self.with_state(self.point)
        return jacobian_of(self.reading.rates, self.reading.variables, there)

    @cached_property
    def roots(self) -> list[Ball]:
        return eigenvalues(self.jacobian)

    def rate_of(self, function: sp.Expr) -> Ball:
        """Its time derivative along solutions, at the sample's state."""
        pairs = zip(self.reading.variables, self.reading.rates, strict=True)
        changes = (self.at.slope(function, x) * self.at.value(rate) for x, rate in pairs)
        return sum(changes, self.at.slope(function, TIME))

    def without_vanishing_terms(self, formula: Formula) -> sp.Expr:
        """Where x* is zero, x* ln(x/x*) is taken to be zero too."""
        expr = self.reading.formula(formula)
        if self.reading.claim.at is None:
            return expr
        pairs = zip(self.reading.model.coordinates, self.point, strict=True)
        zero = {name for name, value in pairs if is_nought(value)}
        return expr.xreplace({term: 0 for term in expr.atoms(sp.Mul) if zero & set(term.args)})

    def later(self, time: Ball) -> Sample | None:
        """The sample with the solution's state at that time; None if no start is named."""
        reading, model = self.reading, self.reading.model
        if reading.start is None:
            return None
        start = [self.at.value(x) for x in reading.start]
        if reading.claim.at is not None:
            state = linear_solution(self.jacobian, start, time)
            return self.with_state(state, model.perturbations).moved({TIME: time})
        plain = {x: sp.Symbol(f"s{k}", real=True) for k, x in enumerate(reading.variables)}
        constants = {s for rate in reading.rates for s in symbols_of(rate)} - plain.keys()
        numbers = {name: _as_number(self.at.value(name)) for name in constants}
        rates = [rate.xreplace(numbers | plain) for rate in reading.rates]
        try:
            run = Solution(list(plain.values()), rates, list(map(_as_number, start)))
            with warnings.catch_warnings(action="ignore"):
                pairs = run.state_at(float(time))
        except ArithmeticError:
            raise UnclearError from None
        state = [arb(str(x)) + arb(0, arb(str(_SAFETY * error)).abs_upper()) for x, error in pairs]
        return self.with_state(state).moved({TIME: time})


def _as_number(value: Ball) -> sp.Expr:
    exact = value if isinstance(value, fmpq) else value.mid().fmpq()
    return sp.Rational(int(exact.p), int(exact.q))


def _may_agree(first: Ball, second: Ball) -> bool:
    return may_vanish(first - second)


Question = Callable[[Any, Scene], bool]


@dataclass(frozen=True)
class Examination:
    question: Question
    feasible: bool
    """Whether the claim is made only where its equilibrium is feasible."""
    local: bool
    """Whether a bare variable in it means the coordinate of its equilibrium."""
    is_identity: bool
    """Whether it need hold only where its formulas are defined."""


EXAMINATIONS: dict[str, Examination] = {}


def examines(
    kind: str, *, feasible: bool = False, local: bool = False, is_identity: bool = False
) -> Callable[[Question], Question]:
    def register(question: Question) -> Question:
        EXAMINATIONS[kind] = Examination(question, feasible, local, is_identity)
        return question

    return register


@examines("equilibrium", is_identity=True)
def _equilibrium(claim: records.EquilibriumClaim, scene: Scene) -> bool:
    names = scene.reading.model.coordinates
    point = [None if x is None else scene.reading.formula(x) for x in claim.point]
    if any(x is None or symbols_of(x) & set(names) for x in point):
        raise UnclearError  # that such a point exists is shown by an example, which is replayed
    there = scene.with_state([scene.at.value(x) for x in point])
    return all(may_vanish(there.value(rate)) for rate in scene.reading.rates)


@examines("existence", local=True)
def _existence(claim: records.ExistenceClaim, scene: Scene) -> bool:
    pairs = zip(scene.reading.variables, scene.point, strict=True)
    return not any(value < 0 for x, value in pairs if not scene.reading.may_be_negative(x))


@examines("jacobian", local=True, is_identity=True)
def _jacobian(claim: records.JacobianClaim, scene: Scene) -> bool:
    if claim.matrix:
        printed = [entry for row in claim.matrix for entry in row]
        true = [entry for row in complete(scene.jacobian) for entry in row]
        return all(_may_agree(scene.value(x), y) for x, y in zip(printed, true, strict=True))
    names = scene.reading.model.perturbations
    for name, formula in claim.equations.items():
        (row,) = complete([scene.jacobian[names.index(name)]])
        linear = sum((a * scene.at.value(u) for a, u in zip(row, names, strict=True)), ZERO)
        if not _may_agree(scene.value(formula), linear) and not _has_rounding(scene, formula):
            return False
    return True


def _has_rounding(scene: Scene, formula: Formula) -> bool:
    """Beside rounded coefficients, a term that is not printed may be one that rounds to zero."""
    return bool(scene.reading.formula(formula).atoms(Rounded))


@examines("characteristic-polynomial", local=True, is_identity=True)
def _polynomial(claim: records.CharacteristicPolynomialClaim, scene: Scene) -> bool:
    """Two polynomials are proportional only if their values at any two places are."""
    true, printed = (
        characteristic_coefficients(scene.jacobian),
        scene.reading.formula(claim.polynomial),
    )
    size = max(abs(as_ball(z)).mid() for z in scene.roots).fmpq() + fmpq(1, 7)
    places = [size * fmpq(k, 3) for k in (1, -2, 5)]
    at = scene.at.in_complex_numbers()
    pairs = [(at.moved({claim.variable: z}).value(printed), polynomial_at(true, z)) for z in places]
    return all(_may_agree(p * s, q * r) for (p, q), (r, s) in pairwise(pairs))


@examines("eigenvalues", local=True, is_identity=True)
def _eigenvalues(claim: records.EigenvaluesClaim, scene: Scene) -> bool:
    """Each printed value needs a root of its own."""
    values = [scene.complex_value(x) for x in claim.values]
    fits = [{k for k, z in enumerate(scene.roots) if _may_agree(x, z)} for x in values]
    return all(sum(other <= own for other in fits) <= len(own) for own in fits)


def may_be(kind: str, roots: Sequence[Ball]) -> bool:
    """A leading root on the imaginary axis tells against no kind of equilibrium."""
    left, right = ([sign * real_part(z) > 0 for z in roots] for sign in (-1, 1))
    is_real = all(is_nought(imaginary_part(z)) for z in roots)
    has_pair = any(not may_vanish(imaginary_part(z)) for z in roots)
    against = {
        "stable": any(right),
        "unstable": all(left),
        "neutral": any(right) or all(left),
        "saddle": all(left) or all(right),
        "stable-node": any(right) or has_pair,
        "stable-focus": any(right) or is_real,
        "unstable-node": any(left) or has_pair,
        "unstable-focus": all(left) or is_real,
    }
    return not against[kind]


def surely_is(kind: str, roots: Sequence[Ball]) -> bool:
    left, right = ([sign * real_part(z) > 0 for z in roots] for sign in (-1, 1))
    pairs = [not may_vanish(imaginary_part(z)) for z in roots]
    is_real = all(is_nought(imaginary_part(z)) for z in roots)
    return {
        "stable": all(left),
        "unstable": any(right),
        "neutral": not all(left) and all(real_part(z) <= 0 for z in roots),
        "saddle": any(left) and any(right),
        "stable-node": all(left) and is_real,
        "stable-focus": all(left) and any(pairs),
        "unstable-node": all(right) and is_real,
        "unstable-focus": any(a and b for a, b in zip(right, pairs, strict=True)),
    }[kind]


@examines("stability", feasible=True, local=True)
def _stability(claim: records.StabilityClaim, scene: Scene) -> bool:
    return may_be(claim.is_, scene.roots)


@examines("relation", feasible=True, is_identity=True)
def _relation(claim: records.RelationClaim, scene: Scene) -> bool:
    """An inequality between quantities that are not real is no identity: it fails."""
    if any(isinstance(n, Chain) and "≈" in n.relations for n in walk(claim.statement.tree)):
        sides = [scene.value(side) for side in claim.statement.sides]
        relations = getattr(claim.statement.tree, "relations", ())
        rough = arb(1, 1.1 * float(NEAR))
        links = zip(relations, pairwise(sides), strict=False)
        return all(_may_agree(a * rough, b) for sign, (a, b) in links if sign == "≈")
    statement = scene.reading.condition(claim.statement)
    try:
        return scene.at.truth(statement) is not False
    except UndefinedError:
        if scene.at.edge is None and all(r.operator != "==" for r in relations_in([statement])):
            return False
        return scene.at.in_complex_numbers().truth(statement) is not False


@examines("derivative", is_identity=True)
def _derivative(claim: records.DerivativeClaim, scene: Scene) -> bool:
    function, printed = map(scene.without_vanishing_terms, (claim.function, claim.equals))
    return _may_agree(scene.rate_of(function), scene.at.value(printed))


@examines("sensitivity", feasible=True, local=True, is_identity=True)
def _sensitivity(claim: records.SensitivityClaim, scene: Scene) -> bool:
    """The coordinates move with the parameter, by the implicit function theorem."""
    reading, parameter = scene.reading, claim.to
    if reading.name(parameter) != parameter:
        raise UnclearError  # shorthand can be varied in more than one way
    quantity = reading.strict.formula(claim.of)
    slope = scene.at.slope(quantity, parameter)
    names = list(zip(reading.variables, reading.model.coordinates, strict=True))
    if claim.at is not None and symbols_of(quantity) & {x for pair in names for x in pair}:
        push = acb_mat([[scene.at.slope(rate, parameter)] for rate in reading.rates])
        try:
            drift = acb_mat(complete(scene.jacobian)).solve(-push).entries()
        except ZeroDivisionError:
            raise UnclearError from None
        for pair, change in zip(names, drift, strict=True):
            slope += tidied(change) * sum((scene.at.slope(quantity, x) for x in pair), ZERO)
    index = scene.value(claim.index) * scene.at.value(quantity)
    return _may_agree(index, scene.at.value(parameter) * slope)


@examines("reproduction-number", feasible=True, local=True, is_identity=True)
def _reproduction_number(claim: records.ReproductionNumberClaim, scene: Scene) -> bool:
    """Asked where F ≥ 0 and V⁻¹ ≥ 0, as the method of van den Driessche and Watmough presumes."""
    reading, value = scene.reading, scene.value(claim.formula)
    places = [reading.variables.index(x) for x in claim.infected]
    block = complete([[scene.jacobian[i][j] for j in places] for i in places])
    if any(block[i][j] < 0 for i, j in permutations(range(len(places)), 2)) or value < 0:
        raise UnclearError
    if not claim.new_infections and not reading.is_lenient:
        raise UnclearError  # its side of 1 does not tell whether its digits are right
    if not claim.new_infections:
        return not (value - 1) * real_part(eigenvalues(block)[0]) < 0
    terms = [reading.strict.formula(term) for term in claim.new_infections]
    gains = complete(
        [[row[j] for j in places] for row in jacobian_of(terms, reading.variables, scene.at)]
    )
    try:
        inverse = (acb_mat(gains) - acb_mat(block)).inv()
    except ZeroDivisionError:
        raise UnclearError from None
    if any(x.real < 0 for x in (*inverse.entries(), *acb_mat(gains).entries())):
        raise UnclearError
    generation = [list(map(tidied, row)) for row in (acb_mat(gains) * inverse).tolist()]
    return _may_agree(value, radius_of(generation))


@examines("bifurcation", feasible=True, local=True, is_identity=True)
def _bifurcation(claim: records.BifurcationClaim, scene: Scene) -> bool:
    """At the critical value a root is zero or, for Hopf's, a pair is on the imaginary axis."""
    on_axis = [z for z in scene.roots if may_vanish(real_part(z))]
    if claim.is_.endswith("hopf"):
        return any(not is_nought(imaginary_part(z)) for z in on_axis)
    return any(map(may_vanish, on_axis))


@examines("liapunov", feasible=True)
def _liapunov(claim: records.LiapunovClaim, scene: Scene) -> bool:
    function = scene.without_vanishing_terms(claim.function)
    rise = scene.at.value(function) - scene.with_state(scene.point).value(function)
    return not (scene.rate_of(function) > 0 or rise < 0)


@examines("global-stability", feasible=True)
def _global_stability(claim: records.GlobalStabilityClaim, scene: Scene) -> bool:
    """The field is defined at the start, and no root to the right repels positive states."""
    for rate in scene.reading.rates:
        scene.at.value(rate)
    conditions = [*scene.reading.when, *map(scene.reading.condition, claim.region)]
    on_states = {s for r in relations_in(conditions) for s in symbols_of(r.difference)}
    if on_states & set(scene.reading.variables):
        return True
    try:
        return may_be("stable", scene.roots)
    except UndefinedError:
        return True  # attraction needs no derivative


@examines("invariant-region")
def _invariant_region(claim: records.InvariantRegionClaim, scene: Scene) -> bool:
    """On a face the field may not point outward (Nagumo)."""
    bounds = list(relations_in(map(scene.reading.condition, claim.region)))
    edge = scene.at.edge
    if edge in bounds and edge is not None and _is_outward(edge, scene):
        return False
    for x in (x for x in scene.reading.variables if not scene.reading.may_be_negative(x)):
        face = Scene(scene.reading, scene.at.moved({x: ZERO}))
        try:
            is_inside = all(face.at.truth(each) for each in bounds)
            if is_inside and _is_outward(Relation(">=", x), face):
                return False
        except ArithmeticError:
            continue
    return True


def _is_outward(face: Relation, scene: Scene) -> bool:
    rate = scene.rate_of(face.difference)
    return bool(rate < 0 if face.operator == ">=" else rate > 0)


def _moments(scene: Scene) -> Iterator[Sample]:
    """The solution at an early and a later time."""
    for time in (scene.at.value(TIME) / 16, scene.at.value(TIME) * 4):
        if (there := scene.later(time)) is not None:
            yield there


@examines("solution", is_identity=True)
def _solution(claim: records.SolutionClaim, scene: Scene) -> bool:
    return all(
        _may_agree(there.value(name), Scene(scene.reading, there).complex_value(formula))
        for there in _moments(scene)
        for name, formula in claim.solution.items()
    )


@examines("trajectory", is_identity=True)
def _trajectory(claim: records.TrajectoryClaim, scene: Scene) -> bool:
    if any(side.expr in claim.undefined for side in claim.equation.sides):
        raise UnclearError  # a constant of integration
    equation = scene.reading.condition(claim.equation)
    return all(there.truth(equation) is not False for there in _moments(scene))


@examines("dominance", feasible=True, local=True, is_identity=True)
def _dominance(claim: records.DominanceClaim, scene: Scene) -> bool:
    def lead(time: Ball) -> Ball:
        there = scene.later(time)
        if there is None:
            raise UnclearError
        return there.value(claim.leader) - there.value(claim.over)

    if claim.at is None or claim.leader in scene.reading.variables:
        raise UnclearError  # a claim about a run, which the replay checks
    if sign_of(lead(ZERO)) <= 0:
        return False
    if claim.until is None:
        return True
    time = real_part(scene.complex_value(claim.until))
    return not (time <= 0 or lead(time / 2) < 0) and may_vanish(lead(time))

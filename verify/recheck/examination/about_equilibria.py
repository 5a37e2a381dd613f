"""What claims about equilibria, their roots and their thresholds assert at one sample."""

from collections.abc import Sequence
from itertools import pairwise, permutations

from flint import acb_mat, arb, fmpq

from verify import records
from verify.notation import Chain, Formula, walk
from verify.notation.printed_number import NEAR
from verify.recheck.balls import (
    ZERO,
    Ball,
    UnclearError,
    UndefinedError,
    as_ball,
    is_nought,
    may_vanish,
    symbols_of,
    tidied,
)
from verify.recheck.examination.reading import Rounded, relations_in
from verify.recheck.examination.scene import Questions, Scene, may_agree
from verify.recheck.spectra import (
    characteristic_coefficients,
    complete,
    eigenvalues,
    imaginary_part,
    jacobian_of,
    polynomial_at,
    radius_of,
    real_part,
)

QUESTIONS = Questions()


@QUESTIONS.on("equilibrium", is_identity=True)
def _equilibrium(claim: records.EquilibriumClaim, scene: Scene) -> bool:
    names = scene.reading.model.coordinates
    point = [None if x is None else scene.reading.formula(x) for x in claim.point]
    if any(x is None or symbols_of(x) & set(names) for x in point):
        raise UnclearError  # that such a point exists is shown by an example, which is replayed
    there = scene.with_state([scene.at.value(x) for x in point])
    return all(may_vanish(there.value(rate)) for rate in scene.reading.rates)


@QUESTIONS.on("existence", local=True)
def _existence(claim: records.ExistenceClaim, scene: Scene) -> bool:
    if not scene.at.given.keys().isdisjoint(scene.reading.model.coordinates):
        raise UnclearError  # of the equilibria of a pattern, only one need be feasible
    pairs = zip(scene.reading.variables, scene.point, strict=True)
    return not any(value < 0 for x, value in pairs if not scene.reading.may_be_negative(x))


@QUESTIONS.on("jacobian", local=True, is_identity=True)
def _jacobian(claim: records.JacobianClaim, scene: Scene) -> bool:
    if claim.matrix:
        printed = [entry for row in claim.matrix for entry in row]
        true = [entry for row in complete(scene.jacobian) for entry in row]
        return all(may_agree(scene.value(x), y) for x, y in zip(printed, true, strict=True))
    names = scene.reading.model.perturbations
    for name, formula in claim.equations.items():
        (row,) = complete([scene.jacobian[names.index(name)]])
        linear = sum((a * scene.at.value(u) for a, u in zip(row, names, strict=True)), ZERO)
        if not may_agree(scene.value(formula), linear) and not _has_rounding(scene, formula):
            return False
    return True


def _has_rounding(scene: Scene, formula: Formula) -> bool:
    """Beside rounded coefficients, a term that is not printed may be one that rounds to zero."""
    return bool(scene.reading.formula(formula).atoms(Rounded))


@QUESTIONS.on("characteristic-polynomial", local=True, is_identity=True)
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
    return all(may_agree(p * s, q * r) for (p, q), (r, s) in pairwise(pairs))


@QUESTIONS.on("eigenvalues", local=True, is_identity=True)
def _eigenvalues(claim: records.EigenvaluesClaim, scene: Scene) -> bool:
    """Each printed value needs a root of its own."""
    values = [scene.complex_value(x) for x in claim.values]
    fits = [{k for k, z in enumerate(scene.roots) if may_agree(x, z)} for x in values]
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


@QUESTIONS.on("stability", feasible=True, local=True)
def _stability(claim: records.StabilityClaim, scene: Scene) -> bool:
    return may_be(claim.is_, scene.roots)


@QUESTIONS.on("relation", feasible=True, is_identity=True)
def _relation(claim: records.RelationClaim, scene: Scene) -> bool:
    """An inequality between quantities that are not real is no identity: it fails."""
    is_rough = any(isinstance(n, Chain) and "≈" in n.relations for n in walk(claim.statement.tree))
    if is_rough and scene.reading.is_lenient:
        sides = [scene.value(side) for side in claim.statement.sides]
        relations = getattr(claim.statement.tree, "relations", ())
        rough = arb(1, 1.1 * float(NEAR))
        links = zip(relations, pairwise(sides), strict=False)
        return all(may_agree(a * rough, b) for sign, (a, b) in links if sign == "≈")
    if (given := scene.reading.derived_value) is not None:
        return may_agree(*map(scene.value, given))
    statement = scene.reading.condition(claim.statement)
    try:
        return scene.at.truth(statement) is not False
    except UndefinedError:
        if scene.at.edge is None and all(r.operator != "==" for r in relations_in([statement])):
            return False
        if scene.at.in_complex_numbers().truth(statement) is False:
            raise  # it fails only in complex numbers
        return True


@QUESTIONS.on("sensitivity", feasible=True, local=True, is_identity=True)
def _sensitivity(claim: records.SensitivityClaim, scene: Scene) -> bool:
    """The coordinates move with the parameter, by the implicit function theorem."""
    reading, parameter = scene.reading, claim.to
    if reading.name(parameter) != parameter:
        raise UnclearError  # shorthand can be varied in more than one way
    quantity = (reading if claim.of.has_decimals else reading.strict).formula(claim.of)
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
    return may_agree(index, scene.at.value(parameter) * slope)


@QUESTIONS.on("reproduction-number", feasible=True, local=True, is_identity=True)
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
    return may_agree(value, radius_of(generation))


@QUESTIONS.on("bifurcation", feasible=True, local=True, is_identity=True)
def _bifurcation(claim: records.BifurcationClaim, scene: Scene) -> bool:
    """At the critical value a root is zero or, for Hopf's, a pair is on the imaginary axis."""
    on_axis = [z for z in scene.roots if may_vanish(real_part(z))]
    if claim.is_.endswith("hopf"):
        return any(not is_nought(imaginary_part(z)) for z in on_axis)
    return any(map(may_vanish, on_axis))

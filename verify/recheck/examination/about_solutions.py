"""What claims about solutions, and about functions along them, assert at one sample."""

from collections.abc import Iterable, Iterator

from verify import records
from verify.notation import TIME, Formula
from verify.recheck.balls import (
    ZERO,
    Ball,
    UnclearError,
    UndefinedError,
    may_vanish,
    sign_of,
    symbols_of,
)
from verify.recheck.examination.about_equilibria import may_be
from verify.recheck.examination.reading import Relation, relations_in
from verify.recheck.examination.sampling import Sample
from verify.recheck.examination.scene import Questions, Scene, may_agree
from verify.recheck.spectra import (
    real_part,
)

QUESTIONS = Questions()


@QUESTIONS.on("derivative", is_identity=True)
def _derivative(claim: records.DerivativeClaim, scene: Scene) -> bool:
    function, printed = map(scene.without_vanishing_terms, (claim.function, claim.equals))
    return may_agree(scene.rate_of(function), scene.at.value(printed))


@QUESTIONS.on("liapunov", feasible=True)
def _liapunov(claim: records.LiapunovClaim, scene: Scene) -> bool:
    function = scene.without_vanishing_terms(claim.function)
    rise = scene.at.value(function) - scene.with_state(scene.point).value(function)
    return not (scene.rate_of(function) > 0 or rise < 0)


@QUESTIONS.on("global-stability", feasible=True)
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


@QUESTIONS.on("invariant-region")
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
    """The solution at an early and a later time, or at the one that meets a condition on t."""
    reading = scene.reading
    assumed = {s for r in relations_in(reading.assumptions) for s in symbols_of(r.difference)}
    is_free = reading.claim.at is None and reading.claim.scenario is None and reading.model.initial
    if is_free and assumed & set(reading.variables):  # the start must meet them, as the state does
        pairs = zip(reading.model.initial, reading.variables, strict=True)
        start = {name: scene.at.value(x) for name, x in pairs if x in assumed}
        scene = Scene(reading, scene.at.moved(start))
    now = scene.at.value(TIME)
    is_timed = any(TIME in symbols_of(r.difference) for r in relations_in(scene.reading.when))
    for time in (now,) if is_timed else (now / 16, now * 4):
        if (there := scene.later(time)) is not None:
            yield there


def _has_open_constant(scene: Scene, formulas: Iterable[Formula]) -> bool:
    """A constant of integration is not the sample's to choose."""
    names = {name for f in formulas for name in symbols_of(scene.reading.formula(f))}
    return bool(names & set(scene.reading.claim.undefined))


@QUESTIONS.on("solution", is_identity=True)
def _solution(claim: records.SolutionClaim, scene: Scene) -> bool:
    if _has_open_constant(scene, claim.solution.values()):
        raise UnclearError
    return all(
        may_agree(there.value(name), Scene(scene.reading, there).complex_value(formula))
        for there in _moments(scene)
        for name, formula in claim.solution.items()
    )


@QUESTIONS.on("trajectory", is_identity=True)
def _trajectory(claim: records.TrajectoryClaim, scene: Scene) -> bool:
    if _has_open_constant(scene, claim.equation.sides):
        raise UnclearError
    equation = scene.reading.condition(claim.equation)
    return all(there.truth(equation) is not False for there in _moments(scene))


@QUESTIONS.on("dominance", feasible=True, local=True, is_identity=True)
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

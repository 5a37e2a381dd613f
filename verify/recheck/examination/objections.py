"""Looks among sample points for one that tells against a verdict."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from typing import Literal

import sympy as sp
from flint import ctx, fmpq

from verify.recheck.balls import UnclearError, UndefinedError, may_vanish, symbols_of
from verify.recheck.counting import real_equilibria
from verify.recheck.examination import about_equilibria, about_solutions
from verify.recheck.examination.about_equilibria import surely_is
from verify.recheck.examination.reading import (
    Condition,
    Junction,
    Reading,
    Relation,
    Rounded,
    negated,
)
from verify.recheck.examination.sampling import Sample, Space, samples
from verify.recheck.examination.scene import Scene
from verify.recheck.examination.spaces import StandIn, space_of
from verify.records import (
    BifurcationClaim,
    Claim,
    ClaimFile,
    EquilibriumCountClaim,
    ExistenceClaim,
    RelationClaim,
    StabilityClaim,
)

EXAMINATIONS = about_equilibria.QUESTIONS.by_kind | about_solutions.QUESTIONS.by_kind
_BITS = 256
_MOST_RUNS = 2
_MOST_VARIABLES_TO_COUNT = 5


@dataclass(frozen=True)
class Objection:
    what: Literal["fails", "is undefined", "can occur", "agrees"]
    values: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    """The sample, as far as the scenario leaves it open: fractions, or else six digits."""


def against_confirmation(
    source: ClaimFile, claim: Claim, stand_ins: Sequence[StandIn] = ()
) -> Objection | None:
    """A point at which the claim fails however its numbers are read, or has no meaning."""
    with ctx.workprec(_BITS):
        objections = _objections(Reading(source, claim), stand_ins)
        return next((objection for objection in objections if objection), None)


def against_imprecision(
    source: ClaimFile, claim: Claim, stand_ins: Sequence[StandIn] = ()
) -> Objection | None:
    """Objects if the claim was asked, and holds even with its numbers taken as they stand."""
    if not (claim.kind in EXAMINATIONS and EXAMINATIONS[claim.kind].is_identity):
        return None  # the other kinds' questions ask only a part of the claim
    with ctx.workprec(_BITS):
        answers = list(_objections(Reading(source, claim).strict, stand_ins))
        return Objection("agrees") if answers and not any(answers) else None


def against_vacuity(
    source: ClaimFile, claim: Claim, stand_ins: Sequence[StandIn] = ()
) -> Objection | None:
    """A point that meets all the claim's conditions."""
    reading = Reading(source, claim).strict
    is_necessary = getattr(claim, "direction", "if") == "only-if"
    conditions = reading.necessary[0] if is_necessary else reading.when
    feasible = claim.kind in EXAMINATIONS and EXAMINATIONS[claim.kind].feasible
    with ctx.workprec(_BITS):
        for scene in _scenes(reading, conditions, stand_ins, feasible=feasible):
            if scene.at.edge is None or not isinstance(claim, BifurcationClaim):
                return _objection("can occur", scene.at)
    return None


def against_impossibility(source: ClaimFile, claim: Claim) -> Objection | None:
    """A point, off the edges of its conditions, at which a claim said never to hold does hold."""
    reading = Reading(source, claim).strict
    conditions = list(reading.when)
    if isinstance(claim, RelationClaim):
        conditions.append(reading.condition(claim.statement))
    elif not isinstance(claim, StabilityClaim | ExistenceClaim):
        return None  # the other kinds' questions ask only a part of the claim
    with ctx.workprec(_BITS):
        for scene in _scenes(reading, conditions, (), feasible=True):
            with suppress(ArithmeticError):
                holds = not isinstance(claim, StabilityClaim) or surely_is(claim.is_, scene.roots)
                if holds and not scene.at.edge:
                    return _objection("can occur", scene.at)
    return None


def _objections(reading: Reading, stand_ins: Sequence[StandIn]) -> Iterator[Objection | None]:
    """An answer for each sample at which the claim could be asked."""
    claim = reading.claim
    direction = getattr(claim, "direction", "if")
    if isinstance(claim, EquilibriumCountClaim):
        yield from _miscounts(claim, reading)
    elif claim.kind in EXAMINATIONS and direction != "only-if":
        yield from _under_the_conditions(reading, stand_ins)
    if direction != "if" and claim.when:
        numbers, needed = reading.necessary
        outside = [*numbers, negated(Junction("and", tuple(needed)))]
        for scene in _scenes(reading, outside, stand_ins, feasible=True):
            try:
                holds = not isinstance(claim, StabilityClaim) or surely_is(claim.is_, scene.roots)
            except ArithmeticError:
                continue
            # On an edge the equilibrium may merely meet another.
            yield _objection("fails", scene.at) if holds and not scene.at.edge else None


def _under_the_conditions(
    reading: Reading, stand_ins: Sequence[StandIn]
) -> Iterator[Objection | None]:
    claim = reading.claim
    examination = EXAMINATIONS[claim.kind]
    if isinstance(claim, BifurcationClaim) and not _names_one_place(claim, reading):
        return
    needs_runs = claim.kind in ("solution", "trajectory") and claim.at is None
    undefined = None
    # An identity that is undefined at every sample gets a second chance, where it should be real.
    for conditions in (reading.when, (*reading.when, *reading.conditions_to_be_real)):
        scenes = _scenes(reading, conditions, stand_ins, feasible=examination.feasible)
        is_defined = False
        for scene in islice(scenes, _MOST_RUNS if needs_runs else None):
            try:
                holds = examination.question(claim, scene)
            except UndefinedError:
                undefined = _objection("is undefined", scene.at)
                if not (examination.is_identity or scene.at.edge):
                    yield undefined
            except UnclearError:
                is_defined = True
            else:
                is_defined = True
                yield None if holds else _objection("fails", scene.at)
        if is_defined or undefined is None:
            return
    yield undefined


def _names_one_place(claim: BifurcationClaim, reading: Reading) -> bool:
    """Whether value and point are exact formulas. Of several equilibria, any one may be meant."""
    unknown = set(reading.model.coordinates)
    is_explicit = not any(symbols_of(x) & unknown for x in reading.point()[0])
    return is_explicit and not reading.formula(claim.value).atoms(Rounded)


def _scenes(
    reading: Reading,
    conditions: Sequence[Condition],
    stand_ins: Sequence[StandIn],
    *,
    feasible: bool,
) -> Iterator[Scene]:
    claim = reading.claim
    if claim.kind in ("global-stability", "invariant-region"):
        conditions = [*conditions, *map(reading.condition, claim.region)]  # type: ignore[attr-defined]
    local = claim.kind in EXAMINATIONS and EXAMINATIONS[claim.kind].local
    places = range(len(reading.variables) if feasible and claim.at is not None else 0)
    meant: Sequence[StandIn | None] = [*stand_ins] if stand_ins else [None]
    for stand_in in meant:

        def found(positive: Sequence[int], stand_in: StandIn | None = stand_in) -> list[Scene]:
            space = space_of(reading, conditions, local=local, feasible=positive, stand_in=stand_in)
            scenes = (Scene(reading, sample) for sample in samples(space, ctx.prec))
            return [scene for scene in scenes if claim.at is None or _is_at_rest(scene)]

        scenes = found(places)
        if places and not scenes and (loose := found(())):
            # A coordinate whose formula is zero throughout is as feasible as a printed zero.
            nonzero = [k for k in places if not all(may_vanish(s.point[k]) for s in loose)]
            scenes = found(nonzero) if len(nonzero) < len(places) else []
        yield from scenes


def _is_at_rest(scene: Scene) -> bool:
    try:
        there = scene.with_state(scene.point)
        return all(may_vanish(there.value(rate)) for rate in scene.reading.rates)
    except ArithmeticError:
        return False


def _objection(what: Literal["fails", "is undefined", "can occur"], sample: Sample) -> Objection:
    values = tuple(
        (name, sp.Rational(int(x.p), int(x.q)) if isinstance(x, fmpq) else sp.Float(float(x), 6))
        for name, x in sample.given.items()
    )
    return Objection(what, values)


def _miscounts(claim: EquilibriumCountClaim, reading: Reading) -> Iterator[Objection | None]:
    """Small rational systems are counted exactly. In others, too many can be found, not too few."""
    for scene in islice(_scenes(reading, reading.when, (), feasible=False), 2):
        if scene.at.edge is not None:
            continue
        names = {name for rate in reading.rates for name in symbols_of(rate)}
        values = {name: scene.at.value(name) for name in names - set(reading.variables)}
        if not all(isinstance(x, fmpq) for x in values.values()):
            continue
        exact = {name: sp.Rational(int(x.p), int(x.q)) for name, x in values.items()}
        rates = [rate.xreplace(exact) for rate in reading.rates]
        if len(rates) <= 2 and all(rate.is_rational_function(*reading.variables) for rate in rates):
            try:
                states = real_equilibria(reading.variables, rates, {})
            except (UnclearError, NotImplementedError, sp.polys.polyerrors.BasePolynomialError):
                continue
            is_right = sum(_counts(claim, reading, state) for state in states) == claim.count
        else:
            is_right = _found_by_newton(claim, reading.variables, rates) <= claim.count
        yield None if is_right else _objection("fails", scene.at)


def _counts(claim: EquilibriumCountClaim, reading: Reading, state: dict) -> bool:
    if claim.among == "positive":
        return all(value > 0 for value in state.values())
    bounded = [value for x, value in state.items() if not reading.may_be_negative(x)]
    return claim.among == "all" or all(value >= 0 for value in bounded)


def _found_by_newton(
    claim: EquilibriumCountClaim, variables: Sequence[sp.Symbol], rates: Sequence[sp.Expr]
) -> int:
    """A lower bound on the number of equilibria that count."""
    count, size = 0, len(variables)
    is_inner = claim.among == "positive" or size > _MOST_VARIABLES_TO_COUNT
    for zeros in [(False,) * size] if is_inner else product((False, True), repeat=size):
        absent = tuple((x, sp.S.Zero) for x, zero in zip(variables, zeros, strict=True) if zero)
        free = tuple(x for x in variables if x not in dict(absent))
        space = Space(free, frozenset(), absent, tuple(Relation("==", rate) for rate in rates))
        count += len(samples(space, ctx.prec))
    return count

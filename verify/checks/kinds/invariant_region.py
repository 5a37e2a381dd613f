"""A region is invariant if the field nowhere points out of it, and leaves no way round that."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Empty, Point, Sign, compare, derivative
from verify.checks.evidence import basis_of, confirmed, how, refuted, shown, undecided, value_of
from verify.checks.open_constants import unless_open
from verify.checks.rule import UndecidableError, rule
from verify.checks.setting import Setting
from verify.checks.state_space import without_states
from verify.dynamics.invariance import Doubt, Exit, Face, Region, faces_of
from verify.dynamics.regularity import for_continuity
from verify.findings import Finding, Verdict, certificate
from verify.notation import TIME, Math, Prose, say
from verify.records import InvariantRegionClaim

_DOUBTS = {
    "sign": "On the face {}, the direction of the field was not settled.",
    "rough": (
        "The field does not point out of the face {}, but it is not Lipschitz there, so a "
        "solution may reach or cross the face all the same."
    ),
    "undefined": (
        "The field does not point out of the region, but the model or a bound may be undefined "
        "inside it, at or beyond {}."
    ),
    "corner": (
        "The field does not point out of the face {}, but the region may have a cusp or no "
        "normal there, where that test is not enough."
    ),
}


@rule(feasible=False, local=False, conclusion=True)
def judge(claim: InvariantRegionClaim, setting: Setting) -> Finding:
    """What is assumed of all states is not used: it is often just what the claim is to justify."""
    free = without_states(setting)
    finding = _judged(claim, free)
    own = algebra.conjuncts(map(setting.expand, claim.region))
    unused = set(algebra.conjuncts(setting.assumptions)) - {*free.assumptions, *own}
    if unused and finding.verdict is Verdict.REFUTED:
        reason = "The region can be left, but perhaps only at states that the paper rules out."
        return undecided(say("{} Add the assumed bounds to the region.", reason))
    return finding


def _judged(claim: InvariantRegionClaim, setting: Setting) -> Finding:
    conditions = algebra.conjuncts(map(setting.expand, claim.region))
    variables = setting.system.variables
    setting = setting.assuming(*(c for c in conditions if not c.has(*variables)))
    if any(c.has(*variables) for c in setting.domain.conditions):
        return undecided(say("The claim's conditions mention variables: put those in the region."))
    bounds = [c for c in conditions if c.has(*variables)]
    if isinstance(setting.search(algebra.all_of(bounds)), Empty):
        message = say("The region is empty: no admissible values meet its conditions.")
        return Finding(Verdict.VACUOUS, message, basis_of(setting), pattern="impossible")
    faces = _faces(setting, bounds)
    if not faces:
        reason = "The region has no boundary: variables in `real` are not taken to be non-negative."
        return undecided(say(reason))
    region = _region(setting, faces)
    match outcome := region.verdict():
        case Empty():
            is_orthant = not (bounds or setting.system.real)
            outline = (
                "Solutions stay non-negative" if is_orthant else "No solution leaves the region"
            )
            route = say("Nagumo's condition was applied to each face.")
            return confirmed(
                setting,
                say("{}: on no face does the field point outward.", outline),
                steps=(route, *how(setting, outcome)),
            )
        case Doubt(face, reason):
            return undecided(say(_DOUBTS[reason], _equation(setting, face)))
    face = faces[region.faces.index(outcome.face)]
    finding = _leaves(setting, faces, face, outcome)
    return unless_open(setting, finding, bounds)


def _faces(setting: Setting, bounds: Sequence[sp.Basic]) -> tuple[Face, ...]:
    system, faces = setting.system, []
    for bound in bounds:
        found = faces_of(bound, system.variables)
        if found is None:
            reason = "The region is a union of pieces, and only intersections can be checked."
            raise UndecidableError(say(reason))
        faces += found
    faces += list(_edges_of_domains(setting, bounds, faces))
    bounded = {face.height for face in faces} | system.real
    faces += [Face(x, Sign.NONNEGATIVE) for x in system.variables if x not in bounded]
    return tuple(dict.fromkeys(faces))


def _edges_of_domains(
    setting: Setting, bounds: Sequence[sp.Basic], faces: Sequence[Face]
) -> Iterator[Face]:
    """The region also ends where a bound ceases to be defined, as ln x < 1 does at x = 0."""
    inside = setting.domain.where(*map(setting.valued, bounds))
    for expr, sign in for_continuity([face.height for face in faces], setting.system.variables):
        if algebra.proves(compare(setting.valued(expr), sign), setting.domain):
            continue
        if sign is not Sign.NONZERO:
            yield Face(expr, sign)
            continue
        for side in (expr, -expr):
            if algebra.proves(compare(setting.valued(side), Sign.NONNEGATIVE), inside):
                yield Face(side, Sign.POSITIVE)
                break
        else:
            reason = say("The region may lie on both sides of {}.", Math.equation(expr, 0))
            raise UndecidableError(reason)


def _region(setting: Setting, faces: Sequence[Face]) -> Region:
    valued = tuple(replace(face, height=setting.valued(face.height)) for face in faces)
    return Region(setting.valued_system, valued, setting.domain)


def _sides(setting: Setting, face: Face) -> tuple[sp.Expr, sp.Expr, int]:
    """The face as quantity = level, and 1 if the region lies above that level, else -1."""
    level, quantity = face.height.as_independent(*setting.system.variables, as_Add=True)
    is_upper = all(term.could_extract_minus_sign() for term in sp.Add.make_args(quantity))
    return (-quantity, level, -1) if is_upper else (quantity, -level, 1)


def _equation(setting: Setting, face: Face) -> Math:
    quantity, level, _ = _sides(setting, face)
    return Math.equation(quantity, level)


def _leaves(setting: Setting, faces: Sequence[Face], face: Face, found: Exit) -> Finding:
    system = setting.system
    quantity, level, unit = _sides(setting, face)
    values = setting.witness(found.values, *system.variables, *(each.height for each in faces))
    replayed = certificate.rate(face.height)
    if face.height.has(TIME):
        replayed += certificate.partial(face.height, TIME)
    others = [each for each in faces if each is not face]
    facts = [each.interior if face.sign is Sign.POSITIVE else each.inside for each in others]
    facts += [compare(face.height, Sign.ZERO), compare(replayed, face.outward)]
    slope = system.rate_of(quantity)
    rate = slope + unit * derivative(face.height, TIME)
    state = Math.of(tuple(value_of(setting, x, values) for x in system.variables))
    step = say(
        "The state {} lies on that face, and there {} changes at the rate {}.",
        state,
        quantity - level if level.has(TIME) else quantity,
        value_of(setting, rate, values),
    )
    if quantity in system.variables and level == 0 and face.sign is not Sign.ZERO and unit > 0:
        message = say("{} can become negative: it may still be falling when it is zero.", quantity)
    else:
        message = say("Solutions leave the region through the face {}.", _equation(setting, face))
    computed = Math.of(shown(setting, slope))
    steps = [step, say("In general the derivative of {} is {}.", quantity, computed)]
    finding = refuted(setting, message, values, facts, steps=steps)
    if unit < 0 and face.sign is not Sign.ZERO and (bound := _bound(setting, others, quantity)):
        true = Math.of(compare(quantity, Sign.NONPOSITIVE, shown(setting, bound)))
        instead: Prose = say("With {} for that face, the region is invariant.", true)
        return replace(finding, computed=true, instead=(instead,))
    return replace(finding, computed=Math.equation(Math.derivative(quantity), computed))


def _bound(setting: Setting, others: Sequence[Face], quantity: sp.Expr) -> sp.Expr | None:
    """A level that works, sought among those at which the quantity rests on an axis."""
    system, levels = setting.valued_system, []
    quantity = setting.valued(quantity)
    for x in (x for x in system.variables if quantity.has(x)):
        axis = {y: sp.Integer(0) for y in system.variables if y != x}
        rate = algebra.substitute(system.rate_of(quantity), axis)
        for root in algebra.solutions([rate], [x], [x]):
            if x in root.values:
                levels.append(algebra.factor(algebra.substitute(quantity, {**axis, **root.values})))
    levels = list(dict.fromkeys(levels))
    for level in [*levels, *([sp.Max(*levels)] if len(levels) > 1 else [])]:
        positive = setting.counterexample(compare(level, Sign.POSITIVE), Effort.GLANCE)
        faces = [Face(level - quantity, Sign.NONNEGATIVE), *others]
        region = _region(setting, faces)
        if not isinstance(positive, Point) and isinstance(region.verdict(Effort.GLANCE), Empty):
            return level
    return None

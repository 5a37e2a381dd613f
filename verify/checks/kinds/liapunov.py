"""A Liapunov function: least at the equilibrium alone, with a derivative of the stated sign.

Both are meant in the variables that the function has. For the others see `liapunov/omitted.py`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Empty, Sign, Values, compare, substitute
from verify.checks.evidence import confirmed, not_settled, readable, undecided, worst
from verify.checks.liapunov.candidate import Candidate
from verify.checks.liapunov.omitted import on_the_face
from verify.checks.liapunov.remedies import (
    better_constants,
    better_weights,
    is_saved_by_lasalle,
    zero_set,
)
from verify.checks.liapunov.witnesses import find, find_nearby
from verify.checks.liapunov.wording import state_at
from verify.checks.open_constants import open_constants
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.dynamics.liapunov.decrease import Decrease, decrease
from verify.dynamics.liapunov.frame import Frame
from verify.dynamics.liapunov.lasalle import only_state
from verify.dynamics.liapunov.proof import listed
from verify.dynamics.liapunov.shape import is_least_at_rest
from verify.dynamics.liapunov.terms import degree_in
from verify.dynamics.liapunov.weights import choices
from verify.findings import Effect, Finding, Verdict, certificate
from verify.notation import TIME, Prose, say
from verify.records import LiapunovClaim

_MOST_DECIMALS = 6


@rule(feasible=True, local=False, conclusion=False)
def judge(claim: LiapunovClaim, setting: Setting) -> Finding:
    candidate = Candidate(claim, setting)
    at_rest = setting.resolved(substitute(candidate.function, candidate.rest))
    if at_rest.has(sp.nan, sp.zoo):
        return undecided(say("The function has no value at the equilibrium."))
    if candidate.function.has(TIME):
        return undecided(say("The function depends on time, and not on the state alone."))
    finding = worst(part(candidate) for part in (_derivative, _minimum))
    if finding.verdict is Verdict.CONFIRMED:
        return _irregular(candidate) or _concluded(candidate, finding)
    open_weights = open_constants(setting, [candidate.function])
    if open_weights and finding.verdict is Verdict.REFUTED:
        return _for_open_weights(candidate, open_weights)
    return finding


def _irregular(candidate: Candidate) -> Finding | None:
    """The signs were proved wherever they are defined, which has to be everywhere."""
    function, system = candidate.function, candidate.setting.system
    rates = dict(zip(system.variables, system.rates, strict=True))
    if not candidate.is_continuous(function, *(rates[x] for x in candidate.moving)):
        return undecided(
            say(
                "The function or the model may be undefined at some positive states. If the paper "
                "keeps to a region, give it under when."
            )
        )
    # A weak sign carries over to a corner by continuity, but a strict one does not.
    has_corners = function.has(sp.Abs, sp.Min, sp.Max) or not candidate.is_continuous(
        *(algebra.derivative(function, x) for x in candidate.moving)
    )
    if has_corners and candidate.claim.is_ == "negative-definite":
        rate = algebra.factor(candidate.rate(function))
        level = candidate.away, compare(rate, Sign.NONNEGATIVE)
        if not candidate.is_continuous(rate) or not isinstance(
            candidate.search(*level, effort=Effort.FULL), Empty
        ):
            return not_settled("That the derivative is negative at the corners of the function")
    return None


def _concluded(candidate: Candidate, finding: Finding) -> Finding:
    sign = candidate.claim.is_.replace("-", " ")
    if not candidate.omitted:
        words = "The function is least at the equilibrium alone, and its derivative is {}."
        return replace(finding, message=say(words, sign))
    face = on_the_face(candidate)
    if face.verdict is not Verdict.CONFIRMED:
        return face
    message = say(
        "As a function of {}, it is least at the equilibrium alone, and its derivative is {}. {}",
        listed(candidate.measured),
        sign,
        face.message,
    )
    return replace(finding, message=message, steps=(*finding.steps, *face.steps))


@dataclass(frozen=True)
class _Semidefinite:
    """A proof that the derivative is nowhere positive."""

    frame: Frame
    found: Decrease
    is_as_printed: bool = True


def _derivative(candidate: Candidate) -> Finding:
    is_strict = candidate.claim.is_ == "negative-definite"
    proof = None
    for effort in Effort:
        proof = proof or _semidefinite(candidate, effort)
        if proof and (
            not is_strict
            or only_state(
                replace(proof.frame, effort=effort), proof.found.zeros, candidate.measured
            )
        ):
            return _confirmed(candidate, proof)
        if not proof and (finding := _positive_somewhere(candidate, effort)):
            return finding
        # A positive value says more than a zero, so it is given up last.
        seeks_zero = is_strict and (proof or effort is Effort.FULL)
        if seeks_zero and (finding := _zero_somewhere(candidate, proof, effort)):
            return finding
    if candidate.unrounded[1]:
        return undecided(
            say(
                "The sign of the derivative was not proved, and no state was found at which it "
                "fails however the printed decimals were rounded."
            )
        )
    if proof:
        return not_settled(
            "The derivative is never positive. That it is zero only at the equilibrium"
        )
    return not_settled("The sign of the derivative")


def _semidefinite(candidate: Candidate, effort: Effort) -> _Semidefinite | None:
    for frame, values in candidate.frames(effort):
        function = substitute(candidate.function, values)
        if found := decrease(frame, frame.system.rate_of(function)):
            return _Semidefinite(frame, found)
        for exact in _exact_readings(candidate, frame, values):
            if found := decrease(frame, frame.system.rate_of(exact)):
                return _Semidefinite(frame, found, is_as_printed=False)
    return None


def _exact_readings(candidate: Candidate, frame: Frame, values: Values) -> Iterator[sp.Expr]:
    """The function with its decimals taken for the coordinates and weights that round to them."""
    function, decimals = candidate.unrounded
    number = candidate.setting.number
    coordinates = {
        name: rest
        for name, printed in decimals.items()
        for rest in candidate.rest.values()
        if number(rest) in printed
    }
    for known in (coordinates, {}) if coordinates else ({},) if decimals else ():
        partly = substitute(substitute(function, known), values)
        weights = [name for name in decimals if name not in known]
        for choice in choices(frame, partly, weights):
            if all(number(value) in decimals[name] for name, value in choice.items()):
                yield substitute(partly, choice)
        if known and weights:
            yield substitute(partly, {name: decimals[name].printed for name in weights})


def _confirmed(candidate: Candidate, proof: _Semidefinite) -> Finding:
    steps = [
        say(
            "With the equilibrium equations put in, the derivative is never positive, {}.",
            proof.found.reason,
        )
    ]
    if not proof.is_as_printed:
        steps.append(
            say("The printed decimals were taken for the exact values that round to them.")
        )
    return confirmed(candidate.setting, say("The derivative has the stated sign."), steps=steps)


def _readings(candidate: Candidate) -> list[sp.Expr]:
    """None are offered for a refutation if there are too many to go through."""
    return list(candidate.readings()) if len(candidate.unrounded[1]) <= _MOST_DECIMALS else []


def _positive_somewhere(candidate: Candidate, effort: Effort) -> Finding | None:
    rates = [candidate.rate(function) for function in _readings(candidate)]
    conditions = [compare(rate, Sign.POSITIVE) for rate in rates]
    numbers = find(candidate, conditions, effort) if rates else None
    if rates and numbers is None and effort is Effort.GLANCE:
        numbers = find_nearby(candidate, rates[0], conditions)
    if numbers is None:
        return None
    value = readable(algebra.value_at(rates[0], numbers))
    finding = candidate.refuted(
        say("The derivative of the function is positive at some states."),
        numbers,
        [compare(certificate.rate(candidate.function), Sign.POSITIVE)],
        say("At {} the derivative is {}.", state_at(candidate.setting.system, numbers), value),
        "derivative positive",
    )
    return _with_remedy(finding, better_constants(candidate, is_semidefinite=False))


def _with_remedy(finding: Finding, remedy: tuple[Prose, ...]) -> Finding:
    """Other weights that work close the gap."""
    finding = replace(finding, instead=(*finding.instead, *remedy))
    return finding.with_effect(Effect.CLOSED_GAP) if remedy else finding


def _zero_somewhere(
    candidate: Candidate, proof: _Semidefinite | None, effort: Effort
) -> Finding | None:
    rates = [candidate.rate(function) for function in _readings(candidate)]
    conditions = [candidate.away, *(compare(rate, Sign.NONNEGATIVE) for rate in rates)]
    if proof:
        # Linear equations, as a rule, which are far easier to solve than the derivative's own.
        conditions[1 : 2 if proof.is_as_printed else 1] = [
            compare(z, Sign.ZERO) for z in proof.found.zeros
        ]
    numbers = find(candidate, conditions, effort) if rates else None
    if numbers is None or algebra.sign_at(rates[0], numbers) not in Sign.NONNEGATIVE:
        return None
    message = say(
        "The derivative is not negative definite: it is zero away from the equilibrium too."
    )
    if proof:
        message = say(
            "The derivative is only negative semidefinite: it is zero away from the equilibrium "
            "too."
        )
    value = (
        readable(algebra.value_at(rates[0], numbers))
        if algebra.is_nonzero_at(rates[0], numbers)
        else 0
    )
    finding = candidate.refuted(
        message,
        numbers,
        [candidate.away, compare(certificate.rate(candidate.function), Sign.NONNEGATIVE)],
        say("At {} the derivative is {}.", state_at(candidate.setting.system, numbers), value),
        "only semidefinite" if proof else "not definite",
    )
    if proof:
        zeros = proof.found.zeros
        finding = replace(finding, instead=tuple(zero_set(candidate, proof.frame, zeros)))
        if is_saved_by_lasalle(candidate, proof.frame, zeros):
            finding = finding.with_effect(Effect.CLOSED_GAP)
    return _with_remedy(finding, better_constants(candidate, is_semidefinite=proof is not None))


def _minimum(candidate: Candidate) -> Finding:
    setting = candidate.setting
    proved = confirmed(setting, say("The function is least at the equilibrium alone."))
    rises = [candidate.rise(function) for function in _readings(candidate)]
    for effort in Effort:
        for frame, values in candidate.frames(effort) if effort < Effort.FULL else ():
            own = frame.only(candidate.measured)
            if is_least_at_rest(own, substitute(candidate.function, values)) or any(
                is_least_at_rest(own, f) for f in _exact_readings(candidate, frame, values)
            ):
                return proved
        conditions = [candidate.away, *(compare(rise, Sign.NONPOSITIVE) for rise in rises)]
        numbers = find(candidate, conditions, effort) if rises else None
        if rises and numbers is None and effort is Effort.GLANCE:
            numbers = find_nearby(candidate, -rises[0], conditions)
        if numbers is not None:
            return _not_least(candidate, numbers)
        lower = compare(candidate.rise(candidate.function), Sign.NONPOSITIVE)
        if isinstance(candidate.search(candidate.away, lower, effort=effort), Empty):
            return proved
    return not_settled("That the function is least at the equilibrium alone")


def _not_least(candidate: Candidate, numbers: Values) -> Finding:
    function = candidate.function
    there, at_rest = (
        readable(algebra.value_at(f, numbers))
        for f in (function, substitute(function, candidate.rest))
    )
    message = say("The function is not least at the equilibrium alone.")
    state = state_at(candidate.setting.system, numbers)
    return candidate.refuted(
        message,
        numbers,
        [candidate.away, compare(candidate.rise(function), Sign.NONPOSITIVE)],
        say("At {} it is {}, and at the equilibrium it is {}.", state, there, at_rest),
        "not least at the equilibrium",
    )


def _for_open_weights(candidate: Candidate, weights: list[sp.Symbol]) -> Finding:
    """A paper may mean "for a suitable weight", so only a state that fails for all refutes."""
    function, names = candidate.function, listed(weights)
    is_strict = candidate.claim.is_ == "negative-definite"
    finding = None
    if degree_in(function, weights) == 1 and not candidate.unrounded[1]:
        parts = [substitute(function, dict.fromkeys(weights, sp.S.Zero))]
        parts += [function.diff(weight) for weight in weights]
        each = [compare(candidate.rate(part), Sign.NONNEGATIVE) for part in parts]
        sign = Sign.NONNEGATIVE if is_strict else Sign.POSITIVE
        whole = compare(candidate.rate(function), sign)
        if numbers := find(candidate, [candidate.away, *each, whole], Effort.GLANCE):
            facts = [compare(certificate.rate(part), Sign.NONNEGATIVE) for part in parts]
            finding = candidate.refuted(
                say("No positive choice of {} gives the derivative the stated sign.", names),
                numbers,
                [candidate.away, *facts, compare(certificate.rate(function), sign)],
                say(
                    "At {} no part of the function falls, whatever its weight.",
                    state_at(candidate.setting.system, numbers),
                ),
                "no weight will do",
            )
    reason = say(
        "The claim fails for some values of {}, which the paper leaves open. Give the paper's "
        "choice under constants, or, if any value is meant, its range under when.",
        names,
    )
    instead = better_weights(candidate, function, weights, is_semidefinite=False)
    return replace(finding or undecided(reason), instead=instead)

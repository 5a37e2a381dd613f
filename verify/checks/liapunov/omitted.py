"""A function that leaves out some variables, such as one of the infected classes alone.

It is least on a whole face, where its own variables rest. LaSalle's principle can lead no further
than to that face, so the function serves just if the equilibrium attracts within the face.
"""

from contextlib import suppress

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Sign, any_of, compare, substitute
from verify.checks.evidence import confirmed, undecided
from verify.checks.liapunov.candidate import Candidate
from verify.checks.liapunov.witnesses import find
from verify.checks.liapunov.wording import state_at
from verify.dynamics.liapunov.attraction import attraction_in
from verify.dynamics.liapunov.proof import listed
from verify.dynamics.spectrum import determinant
from verify.dynamics.stability import Spectrum
from verify.dynamics.system import Matrix
from verify.findings import Finding, certificate
from verify.notation import Prose, say


def on_the_face(candidate: Candidate) -> Finding:
    """Whether the omitted variables tend to the equilibrium while the others rest there."""
    names = listed(candidate.omitted)
    for effort in (Effort.GLANCE, Effort.SEARCH):
        with suppress(algebra.TooLargeError, ZeroDivisionError):
            for frame, _ in candidate.frames(effort):
                if proof := attraction_in(frame.only(candidate.omitted)):
                    message = say(
                        "Where it is least, solutions tend to the equilibrium in {} too.", names
                    )
                    return confirmed(candidate.setting, message, steps=proof.steps)
        if finding := _unstable(candidate, effort) or _another_rest(candidate, effort):
            return finding
    return undecided(
        say(
            "The derivative has the stated sign, but the function does not depend on {}. That "
            "solutions tend to the equilibrium where it is least was neither proved nor refuted.",
            names,
        )
    )


def _jacobian(candidate: Candidate) -> Matrix:
    """Of the omitted variables alone."""
    system = candidate.setting.system
    places = [system.variables.index(x) for x in candidate.omitted]
    return tuple(tuple(system.jacobian[i][j] for j in places) for i in places)


def _inside_the_face(candidate: Candidate) -> list[sp.Basic]:
    resting = [compare(x, Sign.ZERO, candidate.rest[x]) for x in candidate.measured]
    return [*resting, *(compare(x, Sign.POSITIVE) for x in candidate.omitted)]


def _fault(candidate: Candidate, reason: str) -> Prose:
    words = "The function cannot lead to the equilibrium: it does not depend on {}, and {}."
    return say(words, listed(candidate.omitted), reason)


def _unstable(candidate: Candidate, effort: Effort) -> Finding | None:
    """As when an absent species can invade."""
    setting = candidate.setting
    conditions = algebra.conjuncts(setting.domain.conditions)
    if any(isinstance(c, sp.Eq) and c.has(*candidate.moving) for c in conditions):
        return None  # the unstable direction may lead off the level set
    matrix = tuple(
        tuple(setting.valued(substitute(entry, candidate.rest)) for entry in row)
        for row in _jacobian(candidate)
    )
    if any(entry.has(sp.nan, sp.zoo) for row in matrix for entry in row):
        return None
    face = _inside_the_face(candidate)
    numbers = find(candidate, [*face, Spectrum(matrix, setting.signs).one_right], effort)
    if numbers is None:
        return None
    return candidate.refuted(
        _fault(candidate, "the equilibrium can be unstable in a direction that it leaves out"),
        numbers,
        [*face, compare(certificate.root_real(0), Sign.POSITIVE)],
        say("Among the states where the function is least, the Jacobian has a root to the right."),
        "omits an unstable direction",
    )


def _another_rest(candidate: Candidate, effort: Effort) -> Finding | None:
    """An isolated one. A line of equilibria may only reflect a total that the paper holds fixed."""
    system = candidate.setting.system
    facts = [
        *_inside_the_face(candidate),
        any_of(compare(x, Sign.NONZERO, candidate.rest[x]) for x in candidate.omitted),
        *(compare(substitute(rate, candidate.held), Sign.ZERO) for rate in system.rates),
    ]
    slope = substitute(determinant(_jacobian(candidate)), candidate.held)
    numbers = find(candidate, [*facts, compare(slope, Sign.NONZERO)], effort)
    if numbers is None:
        return None
    return candidate.refuted(
        _fault(candidate, "it is just as low at another equilibrium"),
        numbers,
        facts,
        say("Every right-hand side vanishes at {}.", state_at(system, numbers)),
        "least at another equilibrium",
    )

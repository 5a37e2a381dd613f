"""What is true of a Liapunov function that does not do what is claimed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Sign, Values, compare, substitute
from verify.checks.evidence import shown
from verify.checks.liapunov.candidate import Candidate
from verify.dynamics.liapunov.decrease import Quadratic, decrease
from verify.dynamics.liapunov.frame import Frame, centred
from verify.dynamics.liapunov.lasalle import only_solution, only_state
from verify.dynamics.liapunov.proof import listed
from verify.dynamics.liapunov.terms import polynomial_in
from verify.dynamics.liapunov.weights import choices
from verify.notation import Math, Prose, join, say

_LONGEST_CONDITION = 90


def zero_set(candidate: Candidate, frame: Frame, zeros: Sequence[sp.Expr]) -> Iterator[Prose]:
    """Where a semidefinite derivative vanishes, and whether that does any harm."""
    if not zeros:
        yield say("The derivative is zero throughout: the function is constant along solutions.")
        return
    equations = min(
        _descriptions(candidate, frame, zeros), key=lambda e: sum(map(algebra.length, e))
    )
    if sum(map(algebra.length, equations)) <= _LONGEST_CONDITION:
        yield say("The derivative is never positive, and is zero only where {}.", listed(equations))
    if is_saved_by_lasalle(candidate, frame, zeros):
        yield say(
            "{} solution but the equilibrium keeps the derivative at zero, so LaSalle's principle "
            "can take the place of definiteness.",
            "With the other variables at rest, no" if candidate.held else "No",
        )


def is_saved_by_lasalle(candidate: Candidate, frame: Frame, zeros: Sequence[sp.Expr]) -> bool:
    """Whether the equilibrium is the only invariant set on which the derivative is zero."""
    return bool(zeros) and not candidate.is_confined and only_solution(frame, zeros)


def _descriptions(
    candidate: Candidate, frame: Frame, zeros: Sequence[sp.Expr]
) -> Iterator[list[sp.Basic]]:
    """As the proof has it, and for a quadratic form also with no parameter eliminated."""
    yield _independent(frame, zeros)
    plain = _uneliminated(candidate)
    rate = plain.system.rate_of(candidate.setting.valued(candidate.function))
    if Quadratic.of(plain, rate) and (found := decrease(plain, rate)) and found.zeros:
        yield _independent(plain, found.zeros)


def _uneliminated(candidate: Candidate) -> Frame:
    site = candidate.setting.equilibrium
    return centred(site, candidate.domain, Effort.GLANCE).only(candidate.moving)


def _independent(frame: Frame, zeros: Sequence[sp.Expr]) -> list[sp.Basic]:
    """The equations in plain form, without those that follow from others."""
    equations: list[sp.Basic] = []
    signs = algebra.Domain(frame.domain.signs)
    for zero in sorted(zeros, key=algebra.length):
        if not algebra.vanishes(zero, signs.where(*equations)):
            equation = algebra.plain_condition(compare(zero, Sign.ZERO), signs)
            proportion = _in_deviations(frame, zero)
            equations.append(equation if proportion is None else proportion)
    return equations


def _in_deviations(frame: Frame, zero: sp.Expr) -> sp.Basic | None:
    """A proportion between two deviations from the equilibrium, if that is what it says."""
    shift = {x: x + frame.rest[x] for x in frame.variables}
    found = polynomial_in(substitute(zero, shift), frame.variables) or {}
    if len(found) != 2 or any(sum(key) != 1 for key in found):
        return None
    (x, a), (y, b) = ((frame.variables[key.index(1)], c) for key, c in found.items())
    above, below = sp.fraction(algebra.factor(-b / a))
    left, right = (
        u if c == 1 else sp.Mul(c, u, evaluate=False)
        for c, u in ((below, x - frame.rest[x]), (above, y - frame.rest[y]))
    )
    return compare(left, Sign.ZERO, right)


def better_constants(candidate: Candidate, *, is_semidefinite: bool) -> tuple[Prose, ...]:
    function, names = candidate.with_open_constants(), list(candidate.claim.constants)
    return better_weights(candidate, function, names, is_semidefinite=is_semidefinite)


def better_weights(
    candidate: Candidate, function: sp.Expr, names: Sequence[sp.Symbol], *, is_semidefinite: bool
) -> tuple[Prose, ...]:
    """The weights that would do. With `is_semidefinite`, only those that make it definite."""
    weights = [name for name in names if function.has(name)]
    if not weights:
        return ()
    frame, values = next(candidate.frames(Effort.GLANCE))
    frame = frame.with_signs(weights, Sign.POSITIVE)
    function = substitute(function, {s: x for s, x in values.items() if s not in weights})
    found = _exact_range(candidate, function, weights)
    return found or tuple(_one_choice(candidate, frame, function, weights, is_semidefinite))


def _exact_range(
    candidate: Candidate, function: sp.Expr, weights: Sequence[sp.Symbol]
) -> tuple[Prose, ...]:
    """Around an interior point, a quadratic form has the sign that its minors give it."""
    setting = candidate.setting
    frame = _uneliminated(candidate)
    form = Quadratic.of(frame, frame.system.rate_of(setting.valued(function)))
    if form is None or frame.absent or any(form.slopes) or candidate.is_confined:
        return ()
    domain = frame.with_signs(weights, Sign.POSITIVE).domain
    condition = algebra.plain_condition(form.definite, domain)
    if condition in (sp.true, sp.false) or algebra.length(condition) > _LONGEST_CONDITION:
        return ()
    words = "For positive weights, the derivative is negative definite exactly when {}."
    return (say(words, condition),)


def _one_choice(
    candidate: Candidate,
    frame: Frame,
    function: sp.Expr,
    weights: Sequence[sp.Symbol],
    is_semidefinite: bool,
) -> Iterator[Prose]:
    for choice in choices(frame, function, weights):
        found = decrease(frame, frame.system.rate_of(substitute(function, choice)))
        is_definite = found is not None and only_state(frame, found.zeros)
        if is_definite or (found and not is_semidefinite):
            sign = "definite" if is_definite else "semidefinite"
            yield say("With {} the derivative is negative {}.", _equations(candidate, choice), sign)
            return


def _equations(candidate: Candidate, choice: Values) -> Prose:
    # The constants are shorthand themselves, for the very values that do not work.
    definitions = candidate.setting.definitions
    others = {name: x for name, x in definitions.items() if name not in candidate.claim.constants}
    setting = replace(candidate.setting, definitions=others)
    equations = [Math.equation(w, shown(setting, choice[w])) for w in sorted(choice, key=str)]
    return join(equations, last=" and ")

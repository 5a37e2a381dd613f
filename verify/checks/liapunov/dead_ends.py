"""Against global stability: a solution that runs into a pole, or out of the domain of the field.

Let the field be undefined at or beyond q = 0. If the subsystem that drives q is analytic at a state
with q = 0, and carries q through zero, then a solution that starts just before cannot go on for
ever. If that subsystem has a pole of order m there itself, its product with q^m has the same
orbits, and they are run through in finite time.
"""

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Sign, Values, compare, substitute
from verify.algebra.logic import Atom
from verify.checks.evidence import refuted
from verify.checks.liapunov.rivals import Challenge
from verify.checks.liapunov.wording import state_at
from verify.dynamics.regularity import driving, for_analyticity, for_continuity
from verify.findings import Finding, certificate
from verify.notation import say

# An infinite rate is replayed at this distance from its pole.
_BESIDE = sp.Rational(1, 1009)


def dead_end(challenge: Challenge, effort: Effort) -> Finding | None:
    system = challenge.setting.valued_system
    if not for_continuity(system.rates, system.variables):
        return None
    # In lowest terms, since a factor that cancels is no obstacle.
    needs = for_continuity(map(algebra.factor, system.rates), system.variables)
    for need in needs:
        quantity = need.expr
        rates = driving(system, quantity).values()
        powers = [e for rate in rates for base, e in algebra.factors(rate)[1] if base == quantity]
        order = -min([0, *powers]) if need.sign is Sign.NONZERO else 0
        slowed = [algebra.factor(quantity**order * rate) for rate in rates]
        others = [other for other in needs if other.expr != quantity]
        others += for_analyticity([quantity, *slowed], system.variables)
        place = [challenge.open_starts, compare(quantity, Sign.ZERO)]
        place += [compare(expr, sign & Sign.NONZERO) for expr, sign in others]
        drift = algebra.factor(quantity**order * system.rate_of(quantity))
        onward = Sign.NONZERO if need.sign is Sign.NONZERO and order % 2 == 0 else Sign.NEGATIVE
        place.append(compare(drift, onward))
        if (values := challenge.search(*place, effort=effort)) is not None:
            link = compare(quantity**order * certificate.rate(quantity), Sign.ZERO, drift)
            return _refuted(challenge, need, values, place, link, is_infinite=order > 0)
    return None


def _refuted(
    challenge: Challenge,
    need: Atom,
    values: Values,
    place: list[sp.Basic],
    link: sp.Basic,
    *,
    is_infinite: bool,
) -> Finding:
    """`place` holds at the values, and `link` ties it to the model's own rates."""
    setting, system = challenge.setting, challenge.setting.system
    values = setting.witness(values, *system.variables)
    message = say(
        "The equilibrium is not globally stable: some positive solutions reach {} in finite time, "
        "and the model is not defined {}.",
        compare(need.expr, Sign.ZERO),
        "beyond that" if Sign.ZERO in need.sign else "there",
    )
    step = say(
        "The flow carries {} to zero at {}. A solution that starts just before ends there.",
        need.expr,
        state_at(system, values),
    )
    if is_infinite:
        state = {x: values[x] for x in system.variables}
        place = [substitute(condition, state) for condition in place]
        values |= {x: state[x] + _BESIDE ** (k + 1) for k, x in enumerate(state)}
    facts = [*algebra.conjuncts(place), link]
    return refuted(setting, message, values, facts, steps=[step], pattern="dead end")

"""Whether a formula passes 1 just where an infection becomes able to invade."""

from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Empty, Point, Sign, Values, all_of, any_of, compare
from verify.checks.evidence import (
    confirmed,
    how,
    not_settled,
    readable,
    refuted,
    undecided,
    value_of,
)
from verify.checks.numbers.formulas import at_the_ends
from verify.checks.numbers.in_claim import opened
from verify.checks.setting import Setting
from verify.checks.thresholds.generations import (
    replayed_block,
    roots_of,
)
from verify.dynamics.next_generation import Invasion, off_diagonal
from verify.dynamics.stability import Spectrum
from verify.findings import Finding, Verdict, certificate
from verify.notation import say
from verify.notation.printed_number import NEAR
from verify.records import ReproductionNumberClaim


def passes_one(
    claim: ReproductionNumberClaim,
    setting: Setting,
    invasion: Invasion,
    preferred: Setting,
    effort: Effort,
) -> Finding:
    """Whether the formula is below 1 just where the infection dies out."""
    formula = setting.expand(claim.formula)
    # A compartment that only collects, and that nothing leaves, has no bearing on the threshold.
    columns = zip(invasion.infected, zip(*invasion.linearisation, strict=True), strict=True)
    invasion = replace(invasion, infected=tuple(k for k, column in columns if any(column)))
    feeds = all_of(compare(x, Sign.NONNEGATIVE) for x in off_diagonal(invasion.linearisation))
    if isinstance(setting.counterexample(feeds, Effort.SEARCH), Empty):
        decays = invasion.decays
        grows = any_of(compare(c.lhs, Sign.NEGATIVE) for c in algebra.conjuncts([decays]))
    else:
        spectrum = Spectrum(invasion.linearisation, setting.signs)
        decays, grows = spectrum.all_left, spectrum.one_right
    loose, box = opened(setting, claim.formula)
    margin, versions = (NEAR, at_the_ends(loose, box)) if box else (0, [formula])
    above = all_of(compare(x, Sign.POSITIVE, 1 + margin) for x in versions)
    below = all_of(compare(x, Sign.NEGATIVE, 1 - margin) for x in versions)
    wrong = any_of([all_of([above, decays]), all_of([below, grows])])
    unproved = any_of(
        [
            all_of([compare(formula, Sign.NONNEGATIVE, 1), decays]),
            all_of([compare(formula, Sign.NEGATIVE, 1), algebra.negation(decays)]),
            all_of([compare(formula, Sign.ZERO, 1), grows]),
        ]
    )
    meaningful = compare(formula, Sign.NONNEGATIVE)
    if isinstance(answer := preferred.search(all_of([meaningful, wrong]), effort), Point):
        return on_the_wrong_side(setting, invasion, formula, answer.values)
    if isinstance(answer := setting.search(unproved, effort), Empty):
        if not isinstance(setting.search(meaningful), Point):
            return undecided(say("No admissible values were found at which the formula is real."))
        sides = (compare(formula, sign, 1) for sign in (Sign.NEGATIVE, Sign.POSITIVE))
        if not all(isinstance(setting.search(side), Point) for side in sides):
            return _beyond_the_conditions(claim, setting, invasion, effort)
        message = say(
            "The formula passes 1 exactly where the infection becomes able to invade. It is "
            "confirmed as a threshold, not as a spectral radius."
        )
        return confirmed(setting, message, steps=how(setting, answer))
    if isinstance(answer := setting.search(wrong, effort), Point):
        return on_the_wrong_side(setting, invasion, formula, answer.values)
    return not_settled("That the formula passes 1 where the infection becomes able to invade")


def _beyond_the_conditions(
    claim: ReproductionNumberClaim, setting: Setting, invasion: Invasion, effort: Effort
) -> Finding:
    """A formula that the conditions keep on one side of 1 shows nothing by staying there."""
    if setting.claim.when:
        wider = setting.without_when()
        finding = passes_one(claim, wider, invasion, wider, effort)
        if finding.verdict is Verdict.CONFIRMED:
            return finding
    return undecided(say("The formula is no spectral radius that was tried, and never passes 1."))


def on_the_wrong_side(
    setting: Setting, invasion: Invasion, formula: sp.Expr, values: Values
) -> Finding:
    values = setting.witness(values, formula)
    roots = roots_of(setting, invasion.linearisation, values)
    growth, size = complex(roots[0]).real, max(abs(complex(z)) for z in roots)
    # With so large a shift, the root of greatest modulus is the one furthest to the right.
    shift = sp.Integer(int(10 * size * size / abs(growth)) + 1)
    rows = enumerate(replayed_block(invasion))
    shifted = (x + shift * int(i == j) for i, row in rows for j, x in enumerate(row))
    invades = Sign.of(growth)
    facts = [
        compare(certificate.spectral_radius(*shifted), invades, shift),
        compare(1, invades, formula),
    ]
    side, fate = ("below", "invades") if growth > 0 else ("above", "dies out")
    message = say(
        "The printed value is {} 1, yet the infection {}."
        if setting.number(formula) is not None
        else "The formula is not a threshold: it can be {} 1 where the infection {}.",
        side,
        fate,
    )
    step = say(
        "The printed formula gives {}, but the leading root in the infected compartments is {}.",
        value_of(setting, formula, values),
        readable(roots[0]),
    )
    return refuted(setting, message, values, facts, steps=[step])

"""The reproduction number: the spectral radius of a next-generation matrix.

If the new infections are not named, any customary choice of them will do, and so will the power of
the radius that counts a whole cycle of generations. A formula may also be another threshold.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Point, Sign, compare
from verify.checks import rounding
from verify.checks.evidence import (
    LONGEST_IN_A_SENTENCE,
    confirmed,
    contrast,
    expecting,
    readable,
    refuted,
    shown,
    undecided,
    worst,
)
from verify.checks.matching import differs_at, match
from verify.checks.numbers.formulas import at_the_ends, readings_of
from verify.checks.numbers.in_claim import numbers_in, opened
from verify.checks.rule import UndecidableError, rule
from verify.checks.setting import Setting
from verify.checks.sites import sited
from verify.checks.thresholds.generations import (
    MOST_SPLITTINGS,
    infections_giving,
    is_perron_root,
    premised,
    radius_at,
    radius_of,
    replayed_radius,
    roots_of,
    splitting_step,
    valued_splitting,
)
from verify.checks.thresholds.invasion import on_the_wrong_side, passes_one
from verify.checks.thresholds.varying import freed
from verify.dynamics.next_generation import Invasion, Splitting
from verify.findings import Effect, Finding, Verdict
from verify.notation import Math, say
from verify.records import ReproductionNumberClaim

_OTHER_POWERS = tuple(map(sp.Rational, ("2", "3", "4", "1/2", "1/3", "1/4", "3/2", "2/3")))
_RADIUS = "the spectral radius of the next-generation matrix"
_MOST_CHANCE = 0.05
"""How likely it may be that one of the choices of new infections gives a wrong value's digits."""
_BY_CHANCE = (
    "The value fits an unusual choice of new infections, but with so few digits that may be "
    "chance. Name the new infections to have it decided."
)
_PRESUMED = say(
    "This holds where new infections and transfers are non-negative and the infected "
    "would die out without new infections, as the method presumes."
)


@rule(feasible=True, local=True, conclusion=True)
def judge(claim: ReproductionNumberClaim, setting: Setting) -> Finding:
    invasion = _invasion(claim, setting)
    if claim.new_infections:
        return _as_radius(claim, setting, invasion)
    entries = (x for row in invasion.linearisation for x in row)
    if all(setting.number(x) is not None for x in (*entries, setting.expand(claim.formula))):
        return _as_number(claim, setting, invasion)
    return _as_threshold(claim, setting, invasion)


def _invasion(claim: ReproductionNumberClaim, setting: Setting) -> Invasion:
    places = tuple(map(setting.system.variables.index, claim.infected))
    invasion = Invasion(setting.system, setting.equilibrium.zeros, places)
    if not all(invasion.zeros[k] for k in places):
        raise UndecidableError(say("The infected compartments are not empty at this equilibrium."))
    if any(setting.resolved(x).has(sp.nan, sp.zoo) for row in invasion.linearisation for x in row):
        raise UndecidableError(say("The rates of infection have no derivative at the equilibrium."))
    if not all(map(setting.vanishes, invasion.inflows)):
        reason = "A compartment that is not listed as infected feeds those that are."
        raise UndecidableError(say(reason))
    return invasion


def _as_radius(claim: ReproductionNumberClaim, setting: Setting, invasion: Invasion) -> Finding:
    terms = [setting.expand(term) for term in claim.new_infections]
    splitting = invasion.split(terms)
    inside = premised(setting, splitting)
    replayed = replayed_radius(invasion, terms)
    if inside is None:
        unfit = say("With these new infections, F is not non-negative or V is not an M-matrix.")
        finding = _by_samples(claim, setting, splitting, replayed)
        if finding.verdict is not Verdict.REFUTED:
            return undecided(unfit)
        return replace(finding, message=say("{} Nor is the formula {}.", unfit, _RADIUS))
    radius = radius_of(inside, splitting)
    if radius is None:
        finding = _by_samples(claim, inside, splitting, replayed)
        formula = inside.expand(claim.formula)
        if finding.certificate is None and is_perron_root(inside, splitting, formula):
            steps = [] if inside is setting else [_PRESUMED]
            return confirmed(setting, say("The formula is {}.", _RADIUS), steps=steps)
        return finding
    finding = match(inside, claim.formula, radius, say("T{}", _RADIUS[1:]), replayed=replayed)
    if finding.verdict is Verdict.CONFIRMED and inside is not setting:
        return replace(finding, steps=(*finding.steps, _PRESUMED))
    if finding.verdict is Verdict.REFUTED and inside.vanishes(
        inside.expand(claim.formula) - radius**2
    ):
        remark = say("The printed formula is its square, which passes 1 at the same values.")
        return replace(finding, instead=(remark,)).with_effect(Effect.OTHER_FORM)
    return finding


def _by_samples(
    claim: ReproductionNumberClaim, setting: Setting, splitting: Splitting, replayed: sp.Expr
) -> Finding:
    """For a radius without a formula, or a splitting to which the method does not apply."""
    formula = setting.expand(claim.formula)
    loose, box = opened(setting, claim.formula)
    names = algebra.symbols_in(*map(setting.resolved, (formula, *sum(splitting.matrix, ()))))
    for values in islice(algebra.points(setting.equilibrium.within(setting.domain), names), 6):
        true = radius_at(setting, splitting, values)
        printed = algebra.value_at(setting.resolved(formula), values)
        is_wrong = algebra.is_nonzero_at(printed - true, {})
        if is_wrong and differs_at(setting.resolved(loose), true, box, values):
            return refuted(
                setting,
                say("The printed formula is not {}.", _RADIUS),
                values,
                [compare(formula, Sign.NONZERO, replayed)],
                steps=[
                    say("The radius is {}, but the formula gives {}.", *contrast(true, printed))
                ],
            )
    return undecided(say("The spectral radius is a root of a polynomial of degree three or more."))


def _form(power: sp.Rational | int) -> str:
    names = {1: "", 2: "the square of ", 3: "the cube of ", sp.S.Half: "the square root of "}
    return names.get(power, f"the power {power} of ") + _RADIUS


def _by_splitting(
    claim: ReproductionNumberClaim, setting: Setting, invasion: Invasion, terms: Sequence[sp.Expr]
) -> Finding | None:
    """The verdict, if the formula is, or nearly is, a customary form of this radius."""
    splitting, formula = invasion.split(terms), setting.expand(claim.formula)
    inside = premised(setting, splitting)
    radius = None if inside is None else radius_of(inside, splitting)
    if inside is None or radius is None:
        return None
    steps = [splitting_step(setting, terms), *([] if inside is setting else [_PRESUMED])]
    # Powers of a long formula are slow to expand, so one point is tried first.
    sample = inside.witness(inside.example() or {}, formula, radius)
    for power in splitting.customary_powers:
        gap = formula - radius**power
        if not algebra.is_nonzero_at(inside.resolved(gap), sample) and inside.vanishes(gap):
            return confirmed(setting, say("The formula is {}.", _form(power)), steps=steps)
    for power in splitting.customary_powers if numbers_in(setting, claim.formula) else ():
        subject = say("{}", _form(power).capitalize())
        rounded = match(replace(inside, proof_only=False), claim.formula, radius**power, subject)
        if rounded.verdict in (Verdict.CONFIRMED, Verdict.IMPRECISE):
            return replace(rounded, steps=tuple(steps))
    return None


def _by_another_splitting(
    claim: ReproductionNumberClaim, setting: Setting, invasion: Invasion
) -> Finding | None:
    """A confirmation. Only the choices that give the formula's value at one point are tried."""
    formula = setting.expand(claim.formula)
    loose, box = opened(setting, claim.formula)
    names = algebra.symbols_in(*map(setting.resolved, (formula, *sum(invasion.linearisation, ()))))
    domain = setting.equilibrium.within(setting.domain)
    found = (
        [setting.approximate] if setting.approximate else islice(algebra.points(domain, names), 3)
    )
    # Plain values make unequal formulas agree, so the last of the samples is taken.
    sample = setting.witness([{}, *found][-1], formula)
    values = [algebra.numeric(setting.resolved(x), sample) for x in at_the_ends(loose, box)]
    if any(x is None or x.imag for x in values):
        return None
    middle, reach = float(values[0]), float(sum(abs(x - values[0]) for x in values))
    choices = infections_giving(setting, invasion, sample, middle - reach, middle + reach)
    findings = (_by_splitting(claim, setting, invasion, terms) for terms in choices)
    return next((f for f in findings if f and f.verdict is Verdict.CONFIRMED), None)


def _as_other_power(
    setting: Setting, invasion: Invasion, formula: sp.Expr, radius: sp.Expr
) -> Finding | None:
    """The refutation of a power of the radius that counts no cycle of generations."""
    answer = setting.nonzero_point(formula - radius)
    if not isinstance(answer, Point):
        return None
    sample = setting.witness(answer.values, formula, radius)
    for power in _OTHER_POWERS:
        gap = formula - radius**power
        if not algebra.is_nonzero_at(setting.resolved(gap), sample) and setting.vanishes(gap):
            replayed = replayed_radius(invasion, invasion.natural_infections)
            message = say("The formula is {}, which is no customary form of it here.", _form(power))
            finding = refuted(
                setting, message, answer.values, [compare(formula, Sign.NONZERO, replayed)]
            )
            remark = say("It passes 1 at the same values as the radius.")
            return replace(finding, instead=(remark,)).with_effect(Effect.OTHER_FORM)
    return None


def _as_threshold(claim: ReproductionNumberClaim, setting: Setting, invasion: Invasion) -> Finding:
    formula, terms = setting.expand(claim.formula), invasion.natural_infections
    close = _by_splitting(claim, setting, invasion, terms)
    if close and close.verdict is Verdict.CONFIRMED:
        return close
    if found := _by_another_splitting(claim, setting, invasion) or close:
        return found
    natural = invasion.split(terms)
    inside = premised(setting, natural)
    radius = None if inside is None else radius_of(inside, natural)
    finding = passes_one(claim, setting, invasion, inside or setting, Effort.SEARCH)
    if inside is not None and radius is not None and finding.verdict is not Verdict.REFUTED:
        finding = _as_other_power(inside, invasion, formula, radius) or finding
    if finding.verdict is Verdict.UNDECIDED:
        finding = passes_one(claim, setting, invasion, inside or setting, Effort.FULL)
    if radius is None or finding.verdict is Verdict.CONFIRMED:
        return finding
    correct = shown(setting, radius, abbreviated=not claim.formula.expr.is_Symbol)
    finding = replace(
        finding, computed=Math.of(correct), steps=(*finding.steps, splitting_step(setting, terms))
    )
    if finding.verdict is Verdict.REFUTED and algebra.length(correct) <= LONGEST_IN_A_SENTENCE:
        message = say("{} The next-generation matrix gives {}.", finding.message, correct)
        finding = replace(finding, message=message)
    return expecting(
        setting, finding, claim.formula, *(radius**k for k in natural.customary_powers)
    )


def _as_number(claim: ReproductionNumberClaim, setting: Setting, invasion: Invasion) -> Finding:
    """One value is no threshold: it stands only if some choice of new infections gives it."""
    formula, printed = setting.expand(claim.formula), readings_of(setting, claim.formula)
    if printed is None:
        return undecided(say("The printed formula has no real value here."))
    known = setting.witness({}, *setting.system.coordinates)
    choices = list(islice(invasion.choices(), MOST_SPLITTINGS))
    low, high = map(float, printed.ends)
    may_be_chance = len(choices) * (high - low) > _MOST_CHANCE * high
    for terms in infections_giving(setting, invasion, known, low, high):
        for power, value in _values_of(setting, invasion, terms).items():
            if rounding.grade(printed, value) is Verdict.CONFIRMED:
                if may_be_chance and terms != invasion.natural_infections:
                    return undecided(say(_BY_CHANCE))
                true, steps = readable(value), [splitting_step(setting, terms)]
                message = say("The printed value agrees with {}, {}.", _form(power), true)
                return confirmed(setting, message, computed=Math.of(true), steps=steps)
    findings = (_against(claim, setting, invasion, invasion.gathered(c)) for c in choices)
    finding = next(filter(None, findings), None)
    if finding and finding.verdict is not Verdict.REFUTED:
        return finding
    growth = complex(roots_of(setting, invasion.linearisation, {})[0]).real
    if all(growth * (end - 1) < 0 for end in printed.ends):
        wrong = on_the_wrong_side(setting, invasion, formula, {})
        return (
            replace(wrong, computed=finding.computed, expected=finding.expected)
            if finding
            else wrong
        )
    if varied := formula.free_symbols & setting.values.keys():
        settings, sites = sited(freed(setting, varied))
        if not sites.is_ambiguous:
            general = worst(_as_threshold(claim, each, _invasion(claim, each)) for each in settings)
            if _PRESUMED in general.steps:  # the scenario may not meet what is presumed
                return undecided(say("The formula is a spectral radius only for other values."))
            if general.verdict is not Verdict.REFUTED or finding is None:
                return general
            # The witness has to be the scenario's own values.
            return replace(finding, steps=(*finding.steps, general.message))
    if finding and not varied and len(choices) < MOST_SPLITTINGS:
        step = say("No other customary choice of new infections gives the printed value.")
        return replace(finding, steps=(*finding.steps, step))
    return undecided(
        say(
            "No splitting that was tried gives the value. "
            "Name the new infections to have it decided."
        ),
        computed=finding.computed if finding else None,
    )


def _values_of(
    setting: Setting, invasion: Invasion, terms: Sequence[sp.Expr]
) -> dict[int, sp.Expr]:
    """Each customary power of the radius; none if the method does not apply to these terms."""
    splitting = valued_splitting(setting, invasion, terms)
    if splitting is None:
        return {}
    radius = radius_at(setting, splitting, {})
    return {power: radius**power for power in splitting.customary_powers}


def _against(
    claim: ReproductionNumberClaim, setting: Setting, invasion: Invasion, terms: Sequence[sp.Expr]
) -> Finding | None:
    """The printed value against the radius for these terms, or the power of it that is nearest."""
    values, printed = (
        _values_of(setting, invasion, terms),
        setting.number(setting.expand(claim.formula)),
    )
    if not values:
        return None
    power = min(values, key=lambda k: abs(values[k] - printed))
    finding = match(
        replace(setting, proof_only=False),
        claim.formula,
        values[power],
        say("{}", _form(power).capitalize()),
        replayed=replayed_radius(invasion, terms) ** power,
    )
    return replace(finding, steps=(*finding.steps, splitting_step(setting, terms)))

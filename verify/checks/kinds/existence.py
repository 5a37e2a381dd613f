"""That an equilibrium is feasible if, or only if, some conditions hold."""

from collections.abc import Iterator
from dataclasses import replace

from verify import algebra
from verify.algebra import Empty, Point, Sign, all_of, compare, negation
from verify.checks.evidence import confirmed, how, not_settled, refuted, summed_up, worst
from verify.checks.patterns import none_like
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.checks.state_space import bounds_in_doubt, unpresuming
from verify.dynamics.equilibria import families
from verify.dynamics.feasibility import absence, has_feasible_member, poles, presence
from verify.findings import Finding
from verify.notation import Prose, say
from verify.records import ExistenceClaim

_MESSAGES = {
    "if": "The equilibrium is feasible under the stated conditions.",
    "only-if": "The equilibrium is feasible only under the stated conditions.",
    "iff": "The equilibrium is feasible exactly under the stated conditions.",
}


@rule(feasible=False, local=True, conclusion=True, presumes_site=False)
def judge(claim: ExistenceClaim, setting: Setting) -> Finding:
    def directions() -> Iterator[Finding]:
        if claim.direction != "only-if":
            yield _sufficient(setting)
            yield from _beyond_the_bounds(setting)
        if claim.direction != "if" and claim.when:
            yield _necessary(setting)

    message = _MESSAGES[claim.direction] if claim.when else "The equilibrium is feasible."
    return summed_up(worst(directions()), say(message))


def _failure(setting: Setting) -> Prose:
    if setting.scenario and not setting.valued_system.parameters:
        return say("The equilibrium is not feasible at the scenario's values.")
    scope = " under the stated conditions" if setting.when else ""
    return say("The equilibrium is not always feasible{}.", scope)


def _sufficient(setting: Setting) -> Finding:
    site = setting.equilibrium
    if len(site.approximate) < len(site.unknowns):
        return _some_member(setting)
    # The site is left out of the search, since it takes the point to be real.
    alone = (
        setting
        if site.approximate
        else replace(setting, site=None, claim=replace(setting.claim, when=()))
    )
    if not site.approximate:
        alone = alone.assuming(*map(setting.resolved, setting.when))
    answer = alone.search(absence(site))
    steps: tuple[Prose, ...] = ()
    if isinstance(answer, Empty):
        if not site.approximate and isinstance(pole := alone.search(poles(site)), Point):
            step = say("A coordinate is then infinite.")
            return refuted(alone, _failure(setting), pole.values, [poles(site)], steps=[step])
        if isinstance(alone.search(all_of(site.feasibility)), Point):
            if not isinstance(alone.counterexample(presence(site)), Empty):
                steps = (
                    say("Boundary values, at which it meets another equilibrium, are set aside."),
                )
            return confirmed(setting, (), steps=(*how(setting, answer), *steps))
        answer = alone.counterexample(all_of(site.feasibility))
    if not isinstance(answer, Point):
        return not_settled("That the equilibrium is feasible")
    fact = algebra.any_of([absence(site), negation(all_of(site.feasibility))])
    # Where the model is not real there is no equilibrium for the certificate to name.
    is_real = algebra.holds_at(all_of(site.in_the_field), setting.witness(answer.values))
    return refuted(setting if is_real else alone, _failure(setting), answer.values, [fact])


def _beyond_the_bounds(setting: Setting) -> Iterator[Finding]:
    """A point with formulas must also keep to what is assumed of all states, such as x ≤ 1."""
    site = setting.equilibrium
    for bound in () if site.unknowns else bounds_in_doubt(setting, site):
        answer = setting.counterexample(bound)
        if isinstance(answer, Point):
            message = say("{} It can lie outside the assumed bounds.", _failure(setting))
            yield refuted(setting, message, answer.values, [negation(bound)])
        elif not isinstance(answer, Empty):
            yield not_settled("That the equilibrium keeps to the assumed bounds")


def _some_member(setting: Setting) -> Finding:
    site, domain = setting.equilibrium, setting.domain
    candidates = []
    if site.point == site.pattern.point and not any(
        c.has(*site.unknowns) for c in domain.conditions
    ):
        solved = algebra.equations_solved(domain)
        domain = domain.at(solved)
        found = families(site.system.with_values(solved), site.zeros)
        if any(has_feasible_member(family, domain) for family in found):
            step = say("The equation for one coordinate changes sign where all are positive.")
            return confirmed(setting, (), steps=[step])
        members = [member for family in found for member in family.members()]
        explicit = [member for member in members if not member.unknowns]
        answer = algebra.search(domain.where(*map(absence, explicit)))
        somewhere = algebra.search(domain.where(algebra.any_of(map(presence, explicit))))
        if isinstance(answer, Empty) and isinstance(somewhere, Point):
            return confirmed(setting, (), steps=how(setting, answer))
        candidates = [answer.values] if isinstance(answer, Point) and not solved else []
    elif not any(c.has(*site.unknowns) for c in domain.conditions):
        return _through_formulas(setting)
    else:
        return not_settled("That the equilibrium exists under conditions on its own coordinates")
    return none_like(setting, site.point, _failure(setting), candidates)


def _through_formulas(setting: Setting) -> Finding:
    """For a point with formulas for some coordinates: solve for the others."""
    site = setting.equilibrium
    found = algebra.solutions(site.system.rates_at(site.point), site.unknowns, site.unknowns)
    if len(found) == 1 and not found[0].equations:
        # A coordinate that is left free can be given any positive value.
        ones = algebra.completed({}, site.unknowns, algebra.Domain())
        point = tuple(
            algebra.substitute(algebra.substitute(x, found[0].values), ones) for x in site.point
        )
        finding = _sufficient(replace(setting, site=replace(site, point=point, conditions=())))
        if len(found[0].values) == len(site.unknowns) or not finding.verdict.is_discrepancy:
            return finding
    return none_like(setting, site.point, _failure(setting))


def _necessary(setting: Setting) -> Finding:
    outside = setting.without_when().assuming(negation(all_of(setting.when)))
    outside = replace(outside, rule=replace(setting.rule, feasible=True))
    # On the edge of a bound, as at a zero coordinate, it merely meets another equilibrium.
    bounds = bounds_in_doubt(unpresuming(setting), setting.equilibrium)
    outside = outside.assuming(*bounds, *(compare(c.lhs, Sign.NONZERO, c.rhs) for c in bounds))
    answer = outside.search(presence(setting.equilibrium))
    if isinstance(answer, Empty):
        return confirmed(setting, (), steps=how(setting, answer))
    if not isinstance(answer, Point):
        return not_settled("That the conditions are necessary")
    message = say("The equilibrium can be feasible although the stated conditions fail.")
    return refuted(outside, message, answer.values, [], pattern="not necessary")

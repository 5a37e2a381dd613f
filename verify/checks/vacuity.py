"""Finds claims whose conditions no admissible values meet."""

from dataclasses import replace

import sympy as sp

from verify.algebra import Effort, Empty, Point, Sign, compare, length
from verify.checks.evidence import LONGEST_IN_A_SENTENCE, basis_of, how, shown, undecided
from verify.checks.rule import NotProvedError
from verify.checks.setting import Setting, given_in_when
from verify.checks.state_space import unpresuming
from verify.dynamics.feasibility import bounded_coordinates
from verify.findings import Finding, Verdict
from verify.notation import Formula, Math, Prose, join, say
from verify.records import RelationClaim


def _with(setting: Setting, when: list[Formula]) -> Setting:
    return replace(setting, claim=replace(setting.claim, when=tuple(when)))


def _is_impossible(setting: Setting, when: list[Formula]) -> bool:
    return isinstance(_with(setting, when).search(sp.true, Effort.GLANCE), Empty)


def vacuous(setting: Setting) -> Finding | None:
    claim = setting.claim
    if getattr(claim, "direction", "if") == "only-if":
        setting = setting.without_when()
    if not setting.rule.presumes_site:
        setting = replace(setting, site=None)
    # One condition alone is usually to blame, and many claims share it.
    when = setting.claim.when
    lone = next(([c] for c in when if len(when) > 1 and _is_impossible(setting, [c])), None)
    proof = _with(setting, lone or list(when)).search(sp.true)
    if not isinstance(proof, Empty):
        return None
    if finding := _unless_about_nothing(setting):
        return finding
    if setting.proof_only:
        raise NotProvedError
    # Conditions that contradict one another are the plainer reason, if there are such.
    alone = replace(setting, site=None, rule=replace(setting.rule, local=False))
    is_contradictory = setting.site is None or _is_impossible(alone, list(when))
    core = list(when) if is_contradictory and setting.site else lone or list(when)
    for condition in list(core):
        rest = [other for other in core if other is not condition]
        core = (
            rest
            if _is_impossible(alone if is_contradictory and setting.site else setting, rest)
            else core
        )
    conditions = join(core, last=" and ")
    place = "at the scenario's values" if setting.scenario else "for any admissible values"
    steps = how(setting, proof)
    if is_contradictory:
        what = (
            say("{} cannot hold{}", conditions, " together" if core[1:] else "")
            if core
            else say("the assumptions cannot hold")
        )
        message, pattern = say("This case never occurs: {} {}.", what, place), "impossible"
    elif core:
        message = say(
            "This case never occurs: {} cannot hold where the equilibrium is feasible.", conditions
        )
        pattern, steps = "infeasible case", (*_culprit(_with(setting, core)), *steps)
    else:
        message = say(
            "The equilibrium is not feasible {}, so the claim is about no actual state.", place
        )
        pattern, steps = "never feasible", (*_culprit(setting), *steps)
    return Finding(Verdict.VACUOUS, message, basis_of(setting), steps=steps, pattern=pattern)


def _unless_about_nothing(setting: Setting) -> Finding | None:
    """For claims that mean to leave the admissible values, and so are not at fault for it."""
    claim = setting.claim
    for equation in (e for condition in setting.when for e in condition.atoms(sp.Eq)):
        factors = sp.Mul.make_args(setting.valued(equation.lhs - equation.rhs))
        if all(x in setting.system.parameters for x in factors):
            reason = (
                "The conditions hold only where a parameter is zero. Give each such case apart."
            )
            return undecided(say(reason))
    given = setting.scenario.values if setting.scenario else {}
    for name, value in given_in_when(claim, setting.model).items():
        if setting.values.get(name, value.expr) != value.expr and name in given:
            reason = "The scenario gives {} another value. Give this case a scenario of its own."
            return undecided(say(reason, name))
    is_edge = any(c.has(sp.Eq) for c in setting.when) and not setting.settled
    if is_edge and setting.site and setting.site.unknowns and _can_hold_alone(setting):
        reason = "A coordinate given as '*' may have become zero here. Give the point's formulas."
        return undecided(say(reason))
    # I* < 0 says that the equilibrium is not feasible, and cannot presume that it is.
    if isinstance(claim, RelationClaim) and setting.site and setting.rule.feasible:
        statement = setting.expand(claim.statement)
        loose, sides = unpresuming(setting), claim.statement.sides
        if (
            (len(sides) == 2 or any(side.expr in setting.system.coordinates for side in sides))
            and isinstance(setting.without_when().search(statement, Effort.SEARCH), Empty)
            and isinstance(loose.search(sp.true), Point)
            and (finding := setting.rule.check(claim, loose)).verdict is Verdict.CONFIRMED
        ):
            return finding
    return None


def _can_hold_alone(setting: Setting) -> bool:
    alone = replace(setting, site=None, rule=replace(setting.rule, local=False))
    return isinstance(alone.search(sp.true, Effort.GLANCE), Point)


def _culprit(setting: Setting) -> tuple[Prose, ...]:
    """A coordinate that cannot be positive, if one alone is to blame."""
    site = setting.equilibrium
    loose = replace(setting, rule=replace(setting.rule, feasible=False))
    for name, value in zip(setting.system.coordinates, site.point, strict=True):
        if value in bounded_coordinates(site) and not site.unknowns:
            positive = loose.search(compare(value, Sign.POSITIVE), Effort.GLANCE)
            if isinstance(positive, Empty):
                formula = shown(setting, value)
                is_short = length(formula) <= 2 * LONGEST_IN_A_SENTENCE
                subject = Math.equation(name, formula) if is_short else name
                return (say("The coordinate {} is not positive there.", subject),)
    return ()

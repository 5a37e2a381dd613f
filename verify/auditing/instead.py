"""The exact conditions under which an equilibrium is feasible and stable, in words."""

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Shorthand, all_of
from verify.auditing.effects import own_effect
from verify.checks.judging import is_proved, setting_of
from verify.checks.rule import UndecidableError
from verify.checks.setting import Setting
from verify.checks.sites import sited
from verify.dynamics.conditions import feasibility_condition, stability_condition
from verify.dynamics.stability import holds, spectrum_of
from verify.findings import Effect, Finding, Verdict
from verify.notation import Prose, join, say
from verify.records import Claim, ClaimFile, DominanceClaim, ExistenceClaim, StabilityClaim

_LONGEST_CONDITION = 150
_LONGEST_TO_TIDY = 600


def exact_condition(setting: Setting) -> sp.Basic | None:
    """What the claim's `when` would be, if it were necessary and sufficient."""
    site = setting.site
    if isinstance(setting.claim, StabilityClaim) and site is not None:
        return holds(setting.claim.is_, spectrum_of(site, setting.standing))
    if isinstance(setting.claim, ExistenceClaim) and site is not None and not site.unknowns:
        return all_of(site.feasibility)
    return None


def in_words(condition: sp.Basic, when: str = "when") -> Prose:
    if condition in (sp.true, sp.false):
        return say("always" if condition else "never")
    if algebra.length(condition) > _LONGEST_CONDITION:
        return say("under conditions too long to print")
    return say("{} {}", when, join(algebra.conjuncts([condition]), last=" and "))


def with_what_holds(source: ClaimFile, claim: Claim, finding: Finding) -> Finding:
    """With what is true instead, a condition that would save the claim, and its own effect."""
    effect = own_effect(source, claim, finding)
    if isinstance(claim, DominanceClaim) and effect is Effect.MISPRINT:
        words = "{} With {} and {} exchanged, the statement holds."
        finding = replace(finding, message=say(words, finding.message, claim.leader, claim.over))
    return replace(
        finding,
        instead=finding.instead or true_instead(source, claim),
        proviso=finding.proviso or _proviso(source, claim, finding),
        effect=effect,
    )


def _proviso(source: ClaimFile, claim: Claim, finding: Finding) -> Prose | None:
    """The condition that the claim lacks, if it is short and the claim is then proved."""
    is_sufficient = isinstance(claim, StabilityClaim | ExistenceClaim) and claim.direction == "if"
    if not is_sufficient or finding.verdict is not Verdict.REFUTED:
        return None
    with suppress(UndecidableError, ZeroDivisionError, algebra.TooLargeError):
        setting, *others = sited(setting_of(source, claim))[0]
        exact = None if others or not setting.valued_system.parameters else exact_condition(setting)
        if exact is None or algebra.length(exact) > _LONGEST_TO_TIDY:
            return None
        inside = setting.equilibrium.within(setting.domain, feasible=setting.rule.feasible)
        condition = algebra.plain_condition(exact, inside)
        if condition in (sp.true, sp.false) or not is_proved(setting.assuming(condition)):
            return None
        shorthand = () if setting.scenario else setting.shorthand
        short = algebra.plain_condition(condition, inside, shorthand)
        if algebra.length(short) <= _LONGEST_CONDITION:
            return join(map(_factored, algebra.conjuncts([short])), last=" and ")
    return None


def _factored(condition: sp.Basic) -> sp.Basic:
    """With each side factored where that is shorter."""
    if not condition.is_Relational:
        return condition
    left, right = (min(x, algebra.factor(x), key=algebra.length) for x in condition.args)
    return algebra.compare(left, algebra.atom_of(condition).sign, right)


def true_instead(source: ClaimFile, claim: Claim) -> tuple[Prose, ...]:
    if not isinstance(claim, StabilityClaim | ExistenceClaim):
        return ()
    with suppress(UndecidableError, ZeroDivisionError, algebra.TooLargeError):
        settings, _ = sited(setting_of(source, claim))
        setting = settings[0]
        if len(settings) == 1 and setting.valued_system.parameters:
            shorthand = () if setting.scenario else setting.shorthand
            return _conditions(setting, setting.standing, shorthand)
    return ()


def _conditions(setting: Setting, domain: Domain, shorthand: Shorthand) -> tuple[Prose, ...]:
    site = setting.equilibrium
    feasible = feasibility_condition(site, domain, shorthand)
    lines = []
    if feasible is sp.true or (feasible is sp.false and isinstance(setting.claim, ExistenceClaim)):
        lines.append(say("The equilibrium is {} feasible.", in_words(feasible)))
    elif feasible not in (None, sp.false):
        lines.append(say("The equilibrium is feasible {}.", in_words(feasible, "exactly when")))
    if isinstance(setting.claim, StabilityClaim) and feasible is not sp.false:
        stable = stability_condition(site, domain, shorthand)
        opening = "It is" if feasible is sp.true else "Where it is feasible, it is"
        if stable in (sp.true, sp.false):
            lines.append(say("{} {} stable.", opening, in_words(stable)))
        else:
            lines.append(say("{} stable {}.", opening, in_words(stable, "exactly when")))
    return tuple(lines)

"""From a claim to its finding. No verdict leaves here but through the second check."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module

import sympy as sp

from verify.algebra import TooLargeError
from verify.checks.alternatives import boundary_cases
from verify.checks.definedness import require_defined, where_defined, where_real
from verify.checks.evidence import BEST_FIRST, undecided, worst
from verify.checks.numbers.conditions import under_some_reading
from verify.checks.numbers.equations import with_values_for_digits
from verify.checks.numbers.inputs import allowing_for_inputs
from verify.checks.numbers.points import allowing_for_the_point
from verify.checks.rule import NotProvedError, Rule, UndecidableError
from verify.checks.second_check import cross_examined, replayed
from verify.checks.setting import Setting
from verify.checks.sites import Sites, is_exact, printed_point, sited, with_inherited_scenario
from verify.checks.sometimes import judge_sometimes
from verify.checks.starts import unless_for_some_states, with_starts_as_states
from verify.checks.vacuity import vacuous
from verify.findings import Finding, Verdict
from verify.long_integers import long_integers
from verify.notation import Formula, say
from verify.records import Claim, ClaimFile, EquilibriumClaim


def rule_for(claim: Claim) -> Rule:
    return import_module(f"verify.checks.kinds.{claim.kind.replace('-', '_')}").judge


def setting_of(source: ClaimFile, claim: Claim, *, illustrated: bool = False) -> Setting:
    claim = with_inherited_scenario(source, claim)
    setting = Setting.of(source, claim, rule_for(claim), illustrated=illustrated)
    if restated := with_starts_as_states(setting):
        source, claim = restated
        setting = Setting.of(source, claim, setting.rule, illustrated=illustrated)
    if given := _values_of_the_point(setting):
        claim = replace(claim, when=(*claim.when, *given))
        setting = Setting.of(source, claim, setting.rule, illustrated=illustrated)
    when = tuple(with_values_for_digits(setting, condition) for condition in claim.when)
    return setting if when == claim.when else replace(setting, claim=replace(claim, when=when))


def _values_of_the_point(setting: Setting) -> list[Formula]:
    """The equations that give values in the claim of the point `at`, if the point needs them."""
    claim = setting.claim
    target = setting.source.claim(claim.at) if isinstance(claim.at, str) else None
    is_unconditional = getattr(claim, "direction", "if") != "if" and not claim.when
    if not isinstance(target, EquilibriumClaim) or is_unconditional:
        return []
    own = replace(target, scenario=claim.scenario, variant=claim.variant)
    there = Setting.of(setting.source, own, setting.rule)
    given = [
        formula
        for formula in own.when
        if there.expand(formula) in there.settled
        and setting.valued(there.expand(formula)).free_symbols
    ]
    if not given:
        return []
    point = tuple(map(setting.valued, printed_point(there, target.point)))
    return [] if is_exact(setting.valued_system, point, setting.domain) else given


@long_integers()
def judge(source: ClaimFile, claim: Claim, *, illustrated: bool = False) -> Finding:
    if claim.holds == "sometimes":
        ordinary = partial(judge, illustrated=illustrated)
        return judge_sometimes(setting_of(source, claim), ordinary, is_proved)
    finding = _read_fairly(setting_of(source, claim, illustrated=illustrated))
    if finding.verdict is not Verdict.CONFIRMED:
        return finding
    cases = (setting_of(source, case, illustrated=illustrated) for case in boundary_cases(claim))
    return worst(
        [finding, *(f for f in map(_read_fairly, cases) if f.verdict is not Verdict.VACUOUS)]
    )


def _read_fairly(setting: Setting) -> Finding:
    """Under the readings of the printed numbers."""
    finding = unless_for_some_states(setting, under_some_reading(setting, _judge_in))
    with suppress(UndecidableError, TooLargeError, ZeroDivisionError):
        finding = allowing_for_the_point(setting, finding, _examined_at_site)
    return allowing_for_inputs(setting, finding, _checked)


def _examined_at_site(setting: Setting) -> Finding:
    return cross_examined([setting], _judge_at_site(setting), _judge_at_site)


def _checked(setting: Setting) -> tuple[Finding, Setting]:
    """What the kind's own check finds, and where. Nothing of it is reported."""
    try:
        settings = [setting] if setting.rule.finds_site else sited(setting)[0]
        findings = (
            (None if each.rule.finds_site else vacuous(each)) or each.rule.check(each.claim, each)
            for each in settings
        )
        return worst(findings), settings[0]
    except (UndecidableError, TooLargeError, ZeroDivisionError):
        return undecided(()), setting


def is_proved(setting: Setting) -> bool:
    """Whether the claim is confirmed. If the setting has a site, it is taken as it stands."""
    setting = replace(setting, proof_only=True)
    try:
        if setting.site is None:
            return under_some_reading(setting, _judge_in).verdict is Verdict.CONFIRMED
        finding = under_some_reading(setting, _checked_at_site)
        return finding.verdict is Verdict.CONFIRMED
    except (NotProvedError, UndecidableError, TooLargeError, ZeroDivisionError):
        return False


def _checked_at_site(setting: Setting) -> Finding:
    return vacuous(setting) or setting.rule.check(setting.claim, setting)


def _judge_in(setting: Setting) -> Finding:
    if setting.claim.kind == "unchecked":
        return setting.rule.check(setting.claim, setting)
    if getattr(setting.claim, "direction", None) == "only-if" and not setting.claim.when:
        return undecided(say("The claim says “only if”, but the file gives it no condition."))
    finding, settings = _at_all_sites(setting)
    if setting.proof_only or not settings:
        return finding
    return cross_examined(settings, finding, lambda pinned: _at_all_sites(pinned)[0])


def _at_all_sites(setting: Setting) -> tuple[Finding, list[Setting]]:
    """The worst finding, and a setting for each equilibrium; none if the claim has no meaning."""
    try:
        if any(rate.has(sp.nan, sp.zoo) for rate in setting.valued_system.rates):
            return undecided(say("The model divides by zero at the scenario's values.")), []
        settings, sites = ([setting], Sites(())) if setting.rule.finds_site else sited(setting)
        findings = []
        for each in settings:
            findings.append(_judge_at_site(each))
            is_open = sites.is_ambiguous or sites.any_will_do
            if findings[-1].verdict is Verdict.REFUTED and not is_open:
                break
    except UndecidableError as error:
        return undecided(error.args[0]), []
    except TooLargeError:
        return undecided(say("The formulas grow too large to be expanded exactly.")), []
    except ZeroDivisionError:
        return undecided(say("A formula divides by zero here, for all admissible values.")), []
    if sites.any_will_do:
        k = min(range(len(findings)), key=lambda k: BEST_FIRST.index(findings[k].verdict))
        return findings[k], [settings[k]]
    applicable = [f for f in findings if f.verdict is not Verdict.VACUOUS] or findings
    finding = worst(applicable)
    if (
        sites.is_ambiguous
        and finding.verdict.is_discrepancy
        and not _holds_nowhere(settings, applicable)
    ):
        reason = (
            "The printed point is not an equilibrium, and it is unclear which true one is meant."
        )
        return undecided(say("{} The claim does not hold at all of them.", reason)), []
    return finding, settings


def _holds_nowhere(settings: list[Setting], findings: list[Finding]) -> bool:
    return all(f.verdict.is_discrepancy for f in findings) and not any(
        setting.equilibrium.unknowns for setting in settings
    )


def _judge_at_site(setting: Setting) -> Finding:
    require_defined(setting)
    finding = None if setting.rule.finds_site else vacuous(setting)
    finding = finding or setting.rule.check(setting.claim, setting)
    finding = replayed(setting, where_defined(setting, where_real(setting, finding)))
    return replace(finding, steps=(*setting.remarks, *finding.steps))

"""Every verdict leaves through here. What `verify.recheck` does not bear out is undecided."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp

from verify.checks.evidence import basis_of, readable, undecided
from verify.checks.setting import Setting
from verify.checks.thresholds.varying import pinned
from verify.findings import Finding, Verdict
from verify.notation import Math, Prose, join, say
from verify.recheck import examination
from verify.recheck.admissibility import with_the_files_conditions
from verify.recheck.examination import Objection, StandIn
from verify.recheck.script import replays
from verify.records import BehaviourClaim, Claim, CurveClaim, DominanceClaim

_OBJECTIONS = {
    "fails": "The claim seemed to hold, but the second check does not bear that out{}.",
    "is undefined": "A quantity that the claim needs is not defined{}.",
    "can occur": "The conditions seemed never to hold, but the second check finds them met{}.",
    "agrees": "A printed number seemed to be off, but the second check finds no difference{}.",
}
_EXAMINERS = {
    Verdict.CONFIRMED: examination.against_confirmation,
    Verdict.UNDECIDED: examination.against_confirmation,
    Verdict.IMPRECISE: examination.against_imprecision,
    Verdict.VACUOUS: examination.against_vacuity,
}


def replayed(setting: Setting, finding: Finding) -> Finding:
    """The finding at one equilibrium, if the facts that it rests on are reproduced."""
    if finding.verdict is Verdict.REFUTED:
        certificate = finding.certificate and with_the_files_conditions(
            setting.source, setting.claim, finding.certificate
        )
        if certificate and replays(certificate):
            return replace(finding, certificate=certificate)
        reason = "The claim seemed to fail, but the second check could not certify that."
        return undecided(say(reason), computed=finding.computed)
    if finding.verdict in (Verdict.CONFIRMED, Verdict.IMPRECISE) and not setting.proof_only:
        facts = finding.corroboration
        is_borne_out = replays(facts) if facts else not _rests_on_a_run(setting.claim)
        if not is_borne_out:
            reason = "The second check, which computes for itself, does not bear out this result."
            return undecided(say("{} {}", finding.message, reason), computed=finding.computed)
    return finding


def _rests_on_a_run(claim: Claim) -> bool:
    """No sample point can examine such a claim, so its finding has to bring its own facts."""
    is_race = isinstance(claim, DominanceClaim) and claim.at is None
    return is_race or isinstance(claim, BehaviourClaim | CurveClaim)


def cross_examined(
    settings: Sequence[Setting], finding: Finding, judge: Callable[[Setting], Finding]
) -> Finding:
    """The verdict on the whole claim, if no sample point tells against it.

    A point at which the claim fails is handed back to `judge`, which may then refute it there.
    """
    examiner = _EXAMINERS.get(finding.verdict)
    if examiner is None:
        return finding
    sites = [setting.site for setting in settings if setting.site and setting.site.stands_in]
    stand_ins = [
        StandIn(site.point, tuple((name, float(x)) for name, x in site.approximate))
        for site in sites
    ]
    objection = examiner(settings[0].source, settings[0].claim, stand_ins)
    if objection is None:
        return finding
    is_lead = objection.what == "fails" and not sites
    if is_lead and (found := _refuted_at(replace(settings[0], site=None), objection, judge)):
        return found
    if finding.verdict is Verdict.UNDECIDED:
        return finding
    return undecided(_worded(objection), computed=finding.computed)


def _refuted_at(
    setting: Setting, objection: Objection, judge: Callable[[Setting], Finding]
) -> Finding | None:
    """Only parameters are fixed: a claim may leave another symbol to be chosen suitably."""
    varied = setting.expand(getattr(setting.claim, "parameter", sp.S.Zero)).free_symbols
    open_ = {*setting.model.parameters, *setting.model.initial} - setting.values.keys() - varied
    values = {name: x for name, x in objection.values if name in open_ and x.is_Rational}
    finding = judge(pinned(setting, values)) if values else None
    if finding is None or finding.verdict is not Verdict.REFUTED:
        return None
    # Its own words would speak of these values as if there were no others.
    message = say("The claim does not hold for all admissible values.")
    return Finding(
        Verdict.REFUTED, message, basis_of(setting), None, finding.steps, finding.certificate
    )


def _worded(objection: Objection) -> Prose:
    values = [Math.equation(name, readable(value)) for name, value in objection.values]
    return say(_OBJECTIONS[objection.what], say(" at {}", join(values)) if values else "")

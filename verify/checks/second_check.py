"""Every verdict leaves through here. What `verify.recheck` does not bear out is undecided."""

from collections.abc import Sequence
from dataclasses import replace

from verify.checks.evidence import readable, undecided
from verify.checks.setting import Setting
from verify.findings import Finding, Verdict
from verify.notation import Math, Prose, join, say
from verify.recheck import examination
from verify.recheck.admissibility import with_the_files_conditions
from verify.recheck.examination import Objection, StandIn
from verify.recheck.script import replays

_OBJECTIONS = {
    "fails": "The claim seemed to hold, but the second check does not bear that out{}.",
    "is undefined": "A quantity that the claim needs is not defined{}.",
    "can occur": "The conditions seemed never to hold, but the second check finds them met{}.",
    "agrees": "A printed number seemed to be off, but the second check finds no difference{}.",
}
_EXAMINERS = {
    Verdict.CONFIRMED: examination.against_confirmation,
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
        if facts and not replays(facts):
            reason = "The second check, which computes for itself, does not bear out this result."
            return undecided(say("{} {}", finding.message, reason), computed=finding.computed)
    return finding


def cross_examined(settings: Sequence[Setting], finding: Finding) -> Finding:
    """The verdict on the whole claim, if no sample point tells against it."""
    examiner = _EXAMINERS.get(finding.verdict)
    if examiner is None:
        return finding
    sites = [setting.site for setting in settings if setting.site and setting.site.stands_in]
    stand_ins = [
        StandIn(site.point, tuple((name, float(x)) for name, x in site.approximate))
        for site in sites
    ]
    objection = examiner(settings[0].source, settings[0].claim, stand_ins)
    return (
        finding if objection is None else undecided(_worded(objection), computed=finding.computed)
    )


def _worded(objection: Objection) -> Prose:
    values = [Math.equation(name, readable(value)) for name, value in objection.values]
    return say(_OBJECTIONS[objection.what], say(" at {}", join(values)) if values else "")

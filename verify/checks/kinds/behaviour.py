"""What a paper says that its figure shows."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import sympy as sp

from verify.checks.evidence import undecided, worst
from verify.checks.rule import rule
from verify.checks.runs import long_run, shapes
from verify.checks.runs.trial import Trial
from verify.checks.second_check import replayed
from verify.checks.setting import Setting
from verify.findings import Finding, Verdict
from verify.notation import join, say
from verify.records import BehaviourClaim

_OF_ONE_VARIABLE: dict[str, Callable[[Trial, sp.Symbol], Finding]] = {
    "grows-unbounded": lambda trial, x: long_run.grows_unbounded(trial, [x]),
    "oscillates": shapes.oscillates,
    "rises-first": partial(shapes.first_move, direction=1),
    "falls-first": partial(shapes.first_move, direction=-1),
    "rises-then-falls": shapes.rises_then_falls,
}


@rule(feasible=False, local=False, conclusion=True)
def judge(claim: BehaviourClaim, setting: Setting) -> Finding:
    trial = Trial.within(setting)
    variables = claim.variables or trial.problem.variables
    if claim.does == "converges":
        meant = [] if claim.to is None else long_run.targets(setting, claim.to)
        return long_run.converges(trial.about(variables), variables, meant)
    if claim.does == "stays-ordered":
        return shapes.stays_ordered(trial.about(variables), variables)
    if claim.does == "grows-unbounded" and not claim.variables:
        return long_run.grows_unbounded(trial, variables)

    findings = [_OF_ONE_VARIABLE[claim.does](trial.about([x]), x) for x in variables]
    # Each variable has a run of its own, and so its own facts for the second check.
    if len(findings) > 1:
        findings = [_if_borne_out(finding, setting) for finding in findings]
    held = [finding for finding in findings if finding.verdict is Verdict.CONFIRMED]
    # A solution oscillates if any part of it does.
    if len(held) == len(findings) or (held and claim.does == "oscillates" and not claim.variables):
        message = join([finding.message for finding in held], " ")
        marks = sum((f.marks for f in held), ())
        return replace(held[0], message=message, marks=marks)
    if claim.variables or len({finding.verdict for finding in findings}) == 1:
        return worst(findings)
    account = join([finding.message for finding in findings], " ")
    return undecided(say("The claim does not say which variables it is about. {}", account))


def _if_borne_out(finding: Finding, setting: Setting) -> Finding:
    return replayed(setting, finding) if finding.corroboration else finding

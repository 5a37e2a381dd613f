"""Roots of the characteristic polynomial. Each one that is proved is divided out."""

from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Empty, Point, Sign, compare
from verify.checks.evidence import (
    briefest,
    confirmed,
    expecting,
    how,
    not_settled,
    readable,
    refuted,
    shown,
    undecided,
    worst,
)
from verify.checks.matching import compared_parts, is_undefined, match
from verify.checks.numbers.in_claim import literal, numbers_in
from verify.checks.rounding import GRADES, grade
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.dynamics import spectrum
from verify.findings import Finding, RootsPlot, Verdict, certificate
from verify.notation import Formula, Math, join, say
from verify.records import EigenvaluesClaim


@rule(feasible=False, local=True, conclusion=False)
def judge(claim: EigenvaluesClaim, setting: Setting) -> Finding:
    jacobian = setting.equilibrium.jacobian
    if len(claim.values) > len(jacobian):
        return undecided(say("More roots are listed than the system has equations."))
    if is_undefined(setting, *map(setting.expand, claim.values), real=False):
        return undecided(say("A printed root divides by zero here."))
    rounded = [x for x in claim.values if literal(setting, x) or numbers_in(setting, x)]
    if rounded and all(setting.number(entry) is not None for row in jacobian for entry in row):
        return _numerically(claim, setting)
    return _exactly(claim, setting)


def _exactly(claim: EigenvaluesClaim, setting: Setting) -> Finding:
    factors = spectrum.characteristic_factors(setting.equilibrium.jacobian)
    left, proved, unmatched = list(factors), [], []
    for printed in claim.values:
        root = setting.expand(printed)
        for k, monic in enumerate(left):
            if monic and setting.vanishes(spectrum.evaluated(monic, root)):
                left[k] = spectrum.deflated(monic, root)
                proved.append(root)
                break
        else:
            unmatched.append(printed)
    rounded: list[Finding] = []
    for printed in unmatched:
        root = setting.expand(printed)
        residual = sp.Mul(*(spectrum.evaluated(monic, root) for monic in left))
        answer = setting.nonzero_point(residual, real=False)
        if isinstance(answer, Empty):
            left = [spectrum.deflated(spectrum.product(left), root)]
            proved.append(root)
            continue
        computed = Math.of(list(briefest(setting, _all_described)))
        if not isinstance(answer, Point):
            return not_settled(say("That {} is a root", printed), computed=computed)
        nearly = _as_rounded(setting, printed, left) if numbers_in(setting, printed) else None
        if nearly is None:
            finding = _no_root(setting, printed, proved, left, answer.values)
            return replace(finding, computed=computed)
        finding, left = nearly
        rounded.append(replace(finding, computed=computed))
    if rounded:
        return worst(rounded)
    message = say("The printed values are roots of the characteristic polynomial.")
    return confirmed(setting, message, steps=how(setting, Empty(frozenset({"identity"}))))


def _all_described(setting: Setting) -> list[sp.Basic]:
    factors = spectrum.characteristic_factors(setting.equilibrium.jacobian)
    return [x for monic in factors for x in _described(setting, monic)]


def _described(setting: Setting, monic: spectrum.Monic) -> list[sp.Basic]:
    roots = spectrum.radical_roots(monic)
    if roots is not None:
        return [shown(setting, root) for root in roots]
    polynomial = spectrum.evaluated(
        tuple(shown(setting, a) for a in monic), sp.Symbol("lambda", real=True)
    )
    return [compare(polynomial, Sign.ZERO)]


def _no_root(
    setting: Setting,
    printed: Formula,
    proved: list[sp.Expr],
    left: list[spectrum.Monic],
    found: algebra.Values,
) -> Finding:
    root = setting.expand(printed)
    witness = setting.witness(found, root, *proved)
    value = algebra.value_at(setting.resolved(root), witness)
    earlier = sum(not algebra.is_nonzero_at(setting.resolved(root - x), witness) for x in proved)
    roots = spectrum.roots_at(setting.equilibrium.jacobian, witness)
    remaining = [monic for monic in left if monic]
    message = say("{} is not a root of the characteristic polynomial.", printed)
    if any(setting.vanishes(root - x) for x in proved):
        message = say("{} is listed more often than it is a root.", printed)
    elif len(remaining) == 1 and len(remaining[0]) == 1:
        true = shown(setting, -remaining[0][0])
        if algebra.length(true) + algebra.length(printed.expr) < 30:
            message = say("The characteristic root is {}, not {}.", true, printed)
    finding = refuted(
        setting,
        message,
        found,
        [compare(certificate.roots_near(root, 0), Sign.NEGATIVE, earlier + 1)],
        steps=[
            say(
                "The roots are then {}, but the printed formula gives {}{}.",
                join(map(readable, roots), last=" and "),
                readable(value),
                " once more" if earlier else "",
            )
        ],
    )
    candidates = [z for monic in remaining for z in spectrum.radical_roots(monic) or ()]
    return expecting(setting, finding, printed, *candidates) if candidates else finding


def _as_rounded(
    setting: Setting, printed: Formula, left: list[spectrum.Monic]
) -> tuple[Finding, list[spectrum.Monic]] | None:
    """The finding if a formula's decimals may make it a remaining root, and the roots then left."""
    if any(len(monic) > 1 for monic in left):
        reason = say("{} is not exactly a root, but its decimals may be rounded.", printed)
        return undecided(reason), left
    for k, monic in enumerate(left):
        finding = match(setting, printed, -monic[0], say("The root")) if monic else None
        if finding and finding.verdict is not Verdict.REFUTED:
            return finding, [*left[:k], *left[k + 1 :]]
    return None


def _numerically(claim: EigenvaluesClaim, setting: Setting) -> Finding:
    from scipy.optimize import linear_sum_assignment

    witness = setting.witness({})
    roots = spectrum.roots_at(setting.equilibrium.jacobian, witness)
    values = [setting.number(setting.expand(printed)) for printed in claim.values]
    if None in values:
        return _exactly(claim, setting)

    def cost(printed: Formula, value: sp.Expr, root: sp.Expr) -> float:
        gap = abs(complex(value) - complex(root)) / (abs(complex(value)) + abs(complex(root)) or 1)
        parts = compared_parts(setting, printed.number, root) if printed.number else ()
        # Any pairing that confirms beats one with a near miss, and that one with a refutation.
        return gap + 100 ** max((GRADES.index(grade(*part)) for part in parts), default=0)

    pairs = list(zip(claim.values, values, strict=True))
    _, partners = linear_sum_assignment([[cost(*pair, root) for root in roots] for pair in pairs])
    finding = worst(
        _against(setting, printed, roots[k], int(k))
        for printed, k in zip(claim.values, partners, strict=True)
    )
    computed = Math.of([algebra.as_float(algebra.numeric(z, {})) if z else z for z in roots])
    if finding.verdict is Verdict.CONFIRMED:
        return replace(
            finding, message=say("The printed values agree with the roots."), computed=computed
        )
    caption = say("The printed and the recomputed roots.")
    plot = RootsPlot(
        caption, tuple(map(complex, roots)), tuple(complex(x) for x in values if x is not None)
    )
    return replace(finding, computed=computed, pictures=(plot,) if setting.illustrated else ())


def _against(setting: Setting, printed: Formula, root: sp.Expr, k: int) -> Finding:
    replayed = certificate.root_real(k) + sp.I * certificate.root_imaginary(k)
    subject = say("The corresponding root")
    if printed.number is None and not algebra.is_nonzero_at(
        setting.resolved(setting.expand(printed)) - root, setting.witness({})
    ):
        return confirmed(setting, say("{} is as printed.", subject))
    return match(setting, printed, root, subject, replayed=replayed)

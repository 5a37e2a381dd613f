"""The normalised sensitivity index. The derivative is taken before any value is put in."""

from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Sign, compare, derivative, substitute
from verify.checks.evidence import shown, undecided
from verify.checks.matching import allowing_for_the_operand, match
from verify.checks.numbers.in_claim import literal
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.checks.thresholds.varying import branch_formulas, freed, with_formulas
from verify.dynamics.variation import Differentiate, drift, total_derivative
from verify.findings import Effect, Finding, Verdict, certificate
from verify.notation import Math, Prose, say
from verify.records import SensitivityClaim

_TOLERANCE = sp.Rational(1, 10**25)


@rule(feasible=True, local=True, conclusion=False)
def judge(claim: SensitivityClaim, setting: Setting) -> Finding:
    if claim.to in setting.definitions:
        return _to_shorthand(claim, setting)
    quantity = setting.expand(claim.of)
    if setting.site and (point := branch_formulas(freed(setting, setting.values))):
        quantity = substitute(quantity, dict(zip(setting.system.coordinates, point, strict=True)))

    def index(expr: sp.Expr) -> sp.Expr:
        top, bottom = _index(setting, expr, claim.to, derivative)
        return top / bottom

    finding = _compared(claim, setting, quantity)
    if not claim.of.has_decimals:
        return finding
    return allowing_for_the_operand(setting, finding, claim.of, index, claim.index)


def _to_shorthand(claim: SensitivityClaim, setting: Setting) -> Finding:
    """Shorthand is varied where it is written, and all else is held."""
    meaning = setting.expand(claim.to)
    others = {name: x for name, x in setting.definitions.items() if name != claim.to}
    quantity = replace(setting, definitions=others).expand(claim.of)
    unclear = undecided(
        say("{} is shorthand, and the index depends on which of its parameters varies.", claim.to)
    )
    if not quantity.has(claim.to) or quantity.has(*setting.system.coordinates):
        return unclear
    valued = replace(setting, values={**setting.values, claim.to: setting.resolved(meaning)})
    finding = _compared(claim, valued, quantity)
    overlaps = quantity.free_symbols & meaning.free_symbols
    return unclear if overlaps and finding.verdict.is_discrepancy else finding


def _index(
    setting: Setting, quantity: sp.Expr, parameter: sp.Symbol, differentiate: Differentiate
) -> tuple[sp.Expr, sp.Expr]:
    """Its numerator and denominator."""
    if setting.site is None:
        return parameter * differentiate(quantity, parameter), quantity
    top, bottom = total_derivative(
        quantity, parameter, setting.system, setting.site.zeros, differentiate
    )
    return parameter * top, quantity * bottom


def _elasticity(quantity: sp.Expr, parameter: sp.Symbol) -> sp.Expr:
    """The index factor by factor, which spares the cancelling of a long quotient."""
    if quantity.is_Mul:
        return sp.Add(*(_elasticity(part, parameter) for part in quantity.args))
    if quantity.is_Pow and not quantity.exp.has(parameter):
        return quantity.exp * _elasticity(quantity.base, parameter)
    if isinstance(quantity, sp.Abs):
        return _elasticity(quantity.args[0], parameter)
    return parameter * derivative(quantity, parameter) / quantity


def _subject(claim: SensitivityClaim) -> Prose:
    name = claim.of if algebra.length(claim.of.expr) < 8 else "the quantity"
    return say("The sensitivity index of {} to {}", name, claim.to)


def _undefined(claim: SensitivityClaim) -> Finding:
    reason = "The index is not defined: {} is zero here, or the equilibrium is not isolated."
    return undecided(say(reason, claim.of))


def _in_numbers(claim: SensitivityClaim, setting: Setting, quantity: sp.Expr) -> Finding:
    """Cramer's rule is too long to replay, so the replay is given the solution to check."""
    system, to = setting.system, claim.to
    values = setting.witness({}, quantity, *system.coordinates)
    if setting.vanishes(quantity):
        return _undefined(claim)
    try:
        slopes = {**drift(system, setting.equilibrium.zeros, to, values), to: sp.Integer(1)}
    except ZeroDivisionError:
        return _undefined(claim)

    def change(expr: sp.Expr, differentiate: Differentiate) -> list[sp.Expr]:
        return [differentiate(expr, name) * slope for name, slope in slopes.items()]

    def size(expr: sp.Expr) -> sp.Rational:
        terms = (abs(algebra.numeric(x, values)) for x in change(expr, derivative))
        return sp.Rational(f"{float(sum(terms)):.2g}")

    slope = sp.Add(*change(quantity, derivative))
    is_noise = abs(algebra.numeric(slope, values)) <= _TOLERANCE * size(quantity)
    true = (
        sp.Integer(0)
        if is_noise
        else algebra.as_float(algebra.numeric(to * slope / quantity, values))
    )
    replayed = to * sp.Add(*change(quantity, certificate.partial)) / quantity
    finding = match(setting, claim.index, true, _subject(claim), replayed=replayed)
    if finding.certificate is None:
        return finding
    solved = [
        compare(
            unit * sp.Add(*change(f, certificate.partial)), Sign.NONPOSITIVE, _TOLERANCE * size(f)
        )
        for f in system.rates_at(system.coordinates)
        for unit in (1, -1)
    ]
    facts = (*finding.certificate.facts, *solved)
    proof = replace(
        finding.certificate, values={**values, **finding.certificate.values}, facts=facts
    )
    return _weighed(claim, setting, replace(finding, certificate=proof), true)


def _compared(claim: SensitivityClaim, setting: Setting, quantity: sp.Expr) -> Finding:
    if setting.site and quantity.has(*setting.system.coordinates):
        needed = (quantity, claim.to, *setting.system.coordinates, *setting.system.parameters)
        if literal(setting, claim.index) and None not in map(setting.number, needed):
            return _in_numbers(claim, setting, quantity)
    top, bottom = _index(setting, quantity, claim.to, derivative)
    if setting.vanishes(bottom):
        return _undefined(claim)
    true = top / bottom
    if setting.number(true) is None:
        is_explicit = not quantity.has(*setting.system.coordinates)
        true = algebra.factor(_elasticity(quantity, claim.to) if is_explicit else true)
    above, below = _index(setting, quantity, claim.to, certificate.partial)
    finding = match(setting, claim.index, true, _subject(claim), replayed=above / below)
    if finding.verdict is not Verdict.REFUTED:
        return finding
    if (explicit := _explicit(setting, true)) is not None:
        finding = replace(finding, computed=Math.of(explicit))
    if setting.scenario and not true.has(*setting.system.coordinates):
        general = algebra.shortest(true, setting.shorthand)
        if general.free_symbols and algebra.length(general) < 40:
            finding = replace(finding, steps=(*finding.steps, say("The index is {}.", general)))
    return _weighed(claim, setting, finding, true)


def _explicit(setting: Setting, index: sp.Expr) -> sp.Expr | None:
    """The index in the parameters alone, if a starred point has formulas that make it shorter."""
    solved = with_formulas(setting, index)
    if solved is None:
        return None
    explicit = shown(solved, index)
    return explicit if algebra.length(explicit) < algebra.length(index) else None


def _weighed(claim: SensitivityClaim, setting: Setting, finding: Finding, true: sp.Expr) -> Finding:
    """An index of the wrong sign reverses the advice that is drawn from it."""
    product = setting.expand(claim.index) * true
    at_witness = algebra.sign_at(setting.resolved(product), finding.witness or {})
    if at_witness is not Sign.NEGATIVE:
        return finding
    step = say("The sign is wrong there: raising {} has the opposite effect.", claim.to)
    return replace(finding, steps=(*finding.steps, step)).with_effect(Effect.FALSE_RESULT)

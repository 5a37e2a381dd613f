"""Builds findings: the verdict with its sentences and, for a refutation, its certificate."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Empty, Values
from verify.checks.rule import NotProvedError
from verify.checks.setting import Setting
from verify.findings import Basis, Certificate, Expected, Finding, Verdict
from verify.notation import Formula, Math, Prose, join, say

_METHODS = {
    "identity": "exact expansion",
    "signs": "the signs of factors and coefficients",
    "squares": "completing squares",
    "means": "the inequality of means",
    "convexity": "the convexity of the exponential",
    "z3": "cylindrical decomposition (Z3)",
}
_WORST_FIRST = (
    Verdict.REFUTED,
    Verdict.VACUOUS,
    Verdict.IMPRECISE,
    Verdict.UNDECIDED,
    Verdict.CONFIRMED,
)
BEST_FIRST = (
    Verdict.CONFIRMED,
    Verdict.UNDECIDED,
    Verdict.IMPRECISE,
    Verdict.REFUTED,
    Verdict.VACUOUS,
)
"""For a claim that has several readings, and need hold under only one."""
LONGEST_IN_A_SENTENCE = 14


def basis_of(setting: Setting) -> Basis:
    return Basis.PROOF if setting.scenario is None else Basis.NUMERIC


def how(setting: Setting, *proofs: Empty) -> tuple[Prose, ...]:
    """A line on the methods by which something was proved, if it took any."""
    used = [name for key, name in _METHODS.items() if any(key in p.methods for p in proofs)]
    if setting.scenario is not None or not used:
        return ()
    return (say("Proved for all admissible values by {}.", join(used, last=" and ")),)


def confirmed(
    setting: Setting, message: Prose, *, computed: Math | None = None, steps: Iterable[Prose] = ()
) -> Finding:
    return Finding(Verdict.CONFIRMED, message, basis_of(setting), computed, tuple(steps))


def undecided(reason: Prose, *, computed: Math | None = None) -> Finding:
    return Finding(Verdict.UNDECIDED, reason, computed=computed)


def not_settled(subject: str | Prose, *, computed: Math | None = None) -> Finding:
    """For when the prover answers `Unknown`."""
    reason = say(
        "{} was neither proved nor refuted. "
        "Factoring, changes of variable, sampling and Z3 were tried.",
        subject,
    )
    return undecided(reason, computed=computed)


def certificate_of(
    setting: Setting,
    values: Values,
    facts: Sequence[sp.Basic],
    *,
    start: tuple[sp.Expr, ...] | None = None,
    bound: Sequence[sp.Symbol] = (),
) -> Certificate:
    """That the facts hold at the values, with the claim's conditions and at its equilibrium."""
    feasibility = setting.site.feasibility if setting.site and setting.rule.feasible else ()
    facts = (*setting.assumptions, *setting.when, *feasibility, *facts)
    everything = setting.witness(values, *facts, *(start or ()))
    witness = {s: x for s, x in everything.items() if s in values or s not in bound}
    point = setting.site.point_at(everything) if setting.site else None
    system = setting.system
    return Certificate(witness, facts, system.variables, system.rates, point, start)


def refuted(
    setting: Setting,
    message: Prose,
    values: Values,
    facts: Sequence[sp.Basic],
    *,
    computed: Math | None = None,
    steps: Iterable[Prose] = (),
    start: tuple[sp.Expr, ...] | None = None,
    bound: Sequence[sp.Symbol] = (),
    pattern: str | None = None,
) -> Finding:
    """`facts` contradict the claim at `values`; its conditions are added to them here.

    `bound` are symbols in the facts that get no value, such as the variables under `highest`.
    """
    if setting.proof_only:
        raise NotProvedError
    certificate = certificate_of(setting, values, facts, start=start, bound=bound)
    steps = (*_orientation(setting, certificate.values, certificate.point), *steps)
    return Finding(
        Verdict.REFUTED, message, basis_of(setting), computed, steps, certificate, pattern=pattern
    )


def _orientation(
    setting: Setting, witness: Values, point: tuple[sp.Expr, ...] | None
) -> list[Prose]:
    """What the shorthand and the equilibrium come to at the witness."""
    known = {**witness, **dict(zip(setting.system.coordinates, point or (), strict=False))}
    parts: list[Prose] = []
    for name in setting.source.shorthand_used(setting.claim):
        expr = setting.expand(name)
        if expr.free_symbols <= known.keys() and (value := algebra.value_at(expr, known)).is_finite:
            parts.append((Math.equation(name, readable(value)),))
    if point is not None:
        parts.append(say("the equilibrium is {}", Math.of(tuple(map(readable, point)))))
    return [say("At these values {}.", join(parts, last=" and "))] if parts else []


def readable(number: sp.Expr) -> sp.Expr:
    """Exact while that is short, else six digits."""
    if number.is_Rational and abs(number.p) < 10**6 and number.q < 100:
        return number if number.q < 20 or abs(number.p) < 100 else sp.Float(number, 15)
    if (
        not number.has(sp.Float, sp.CRootOf)
        and not number.is_Rational
        and algebra.length(number) < 5
    ):
        return number
    value = algebra.numeric(number, {})
    return number if value is None else algebra.as_float(value)


def value_of(setting: Setting, expr: sp.Expr, values: Values) -> sp.Expr:
    """What a formula comes to at a witness, fit to print."""
    witness = setting.witness(values, expr)
    return readable(algebra.value_at(setting.resolved(expr), witness))


def contrast(first: sp.Expr, second: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Two numbers fit to print, left exact if six digits would not tell them apart."""
    short = readable(first), readable(second)
    return short if Math.of(short[0]).plain != Math.of(short[1]).plain else (first, second)


def shown(setting: Setting, expr: sp.Expr, *, abbreviated: bool = True) -> sp.Expr:
    """A recomputed formula, short and in the paper's shorthand; a number if it is one."""
    if setting.proof_only:
        return expr
    number = setting.number(expr)
    if number is not None:
        return readable(number) if setting.scenario or number.has(sp.Float) else number
    expr = setting.resolved(expr)
    if setting.site is not None and setting.site.approximate:
        return algebra.substitute(sp.expand_mul(expr), dict(setting.site.approximate))
    moduli = [
        m for m in expr.atoms(sp.Abs) if setting.signs.get(m.args[0]) is algebra.Sign.POSITIVE
    ]
    expr = algebra.substitute(expr, {modulus: modulus.args[0] for modulus in moduli})
    short = algebra.shortest(
        expr, setting.shorthand if abbreviated and not setting.scenario else ()
    )
    return short.xreplace({n: readable(n) for n in short.atoms(sp.Rational) if n.q > 20})


def briefest(
    setting: Setting, write: Callable[[Setting], Sequence[sp.Basic]]
) -> Sequence[sp.Basic]:
    """Recomputed formulas in the parameters or, if that is shorter, in the coordinates x*."""
    site = setting.site
    if site is None or setting.scenario or setting.proof_only or len(list(site.forms())) == 1:
        return write(setting)
    general = write(replace(setting, site=site.pattern))
    if sum(map(algebra.length, general)) > 8 * LONGEST_IN_A_SENTENCE:
        return general
    return min(write(setting), general, key=lambda exprs: sum(map(_reading_length, exprs)))


def _reading_length(expr: sp.Basic) -> float:
    """A coordinate counts double, since the reader has to look it up."""
    return algebra.length(expr) + sum(s.name.endswith("^*") for s in expr.free_symbols)


def expecting(
    setting: Setting,
    finding: Finding,
    printed: Formula,
    *values: sp.Expr,
    along: Values | None = None,
    unknown: sp.Symbol | None = None,
) -> Finding:
    """A refutation, with what one of the claim's formulas should have been."""
    positions = [k for k, formula in enumerate(setting.claim.formulas()) if formula is printed]
    if finding.verdict is not Verdict.REFUTED or not positions:
        return finding
    expected = Expected(positions[0], values, tuple((along or {}).items()), unknown)
    return replace(finding, expected=expected)


def worst(findings: Iterable[Finding]) -> Finding:
    """The finding that decides a claim made of several parts. A refutation ends the search."""
    seen = []
    for finding in findings:
        if finding.verdict is Verdict.REFUTED:
            return finding
        seen.append(finding)
    result = min(seen, key=lambda finding: _WORST_FIRST.index(finding.verdict))
    is_numeric = result.basis and any(finding.basis is Basis.NUMERIC for finding in seen)
    return replace(result, basis=Basis.NUMERIC) if is_numeric else result


def summed_up(finding: Finding, message: Prose, computed: Math | None = None) -> Finding:
    """With the whole claim's recomputed form and, if it is confirmed, a message for the whole."""
    finding = replace(finding, computed=computed or finding.computed)
    return replace(finding, message=message) if finding.verdict is Verdict.CONFIRMED else finding

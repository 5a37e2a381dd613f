"""The time derivative of a function along solutions."""

import sympy as sp

from verify import algebra
from verify.algebra import derivative
from verify.checks.evidence import shown, summed_up, undecided
from verify.checks.matching import allowing_for_the_operand, is_undefined, match
from verify.checks.open_constants import unless_open
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.findings import Finding, certificate
from verify.notation import TIME, say
from verify.records import DerivativeClaim


@rule(feasible=False, local=False, conclusion=False)
def judge(claim: DerivativeClaim, setting: Setting) -> Finding:
    function = _without_vanishing_terms(setting, setting.expand(claim.function))
    if is_undefined(setting, function):
        return undecided(say("The function has no real value at any admissible state."))
    # Where the function is undefined, as ln x is at 0, it has no derivative to differ.
    variables = setting.system.variables
    setting = setting.assuming(*(c for c in algebra.defined(function) if c.has(*variables)))

    def rate(expr: sp.Expr) -> sp.Expr:
        expr = _without_vanishing_terms(setting, expr)
        return setting.system.rate_of(expr) + derivative(expr, TIME)

    true = rate(function)
    replayed = certificate.rate(function)
    if function.has(TIME):
        replayed += certificate.partial(function, TIME)

    def write() -> sp.Expr:
        short = _in_deviations(setting, true)
        return shown(setting, true) if short is None else short

    finding = match(
        setting, claim.equals, true, say("The derivative"), replayed=replayed, write=write
    )
    finding = allowing_for_the_operand(setting, finding, claim.function, rate, claim.equals)
    # A weight that has left the printed derivative was given a suitable value on the way.
    chosen = function.free_symbols - setting.expand(claim.equals).free_symbols
    finding = unless_open(setting, finding, [*chosen])
    return summed_up(finding, say("The derivative along solutions is as printed."))


def _without_vanishing_terms(setting: Setting, function: sp.Expr) -> sp.Expr:
    return setting.site.without_vanishing_terms(function) if setting.site else function


def _in_deviations(setting: Setting, true: sp.Expr) -> sp.Expr | None:
    """As a polynomial in the x - x*, the form in which papers print it, if it is one."""
    site = setting.site
    if site is None or site.approximate:
        return None
    solved = algebra.equations_solved(setting.domain)
    system = setting.system
    shifts = {x: x + value for x, value in zip(system.variables, site.point, strict=True)}
    held = {x: value for x, value in solved.items() if x in system.variables}
    shifted = algebra.substitute(algebra.substitute(setting.resolved(true), held), shifts)
    constants = set(algebra.symbols_in(shifted)) - set(system.variables)
    terms = algebra.coefficients_over(shifted, constants)
    if terms is None or not all(monomial.is_polynomial() for monomial in terms):
        return None
    kept = {m: c for m, c in terms.items() if not setting.vanishes(c)}
    spread = sp.Add(*(shown(setting, c) * monomial for monomial, c in kept.items()))
    best = min(
        spread, algebra.factor(sp.Add(*(c * m for m, c in kept.items()))), key=algebra.length
    )
    deviations = zip(system.variables, system.coordinates, site.point, strict=True)
    with sp.evaluate(False):
        return best.xreplace(
            {x: sp.Add(x, sp.Mul(-1, c)) for x, c, value in deviations if value != 0}
        )

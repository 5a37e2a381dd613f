"""A bifurcation: proved from its conditions, or sought in numbers where it is said to be.

Of several equilibria with the printed zeros, one that undergoes it is enough. Forward and backward
tell on which side the new branch is feasible, as seen from the stability of the boundary
equilibrium; so they do not depend on whether the parameter raises or lowers R₀.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import sympy as sp

from verify import algebra
from verify.algebra import Sign, Values, compare
from verify.checks.evidence import (
    BEST_FIRST,
    LONGEST_IN_A_SENTENCE,
    expecting,
    not_settled,
    shown,
    undecided,
    worst,
)
from verify.checks.matching import match
from verify.checks.numbers.formulas import spread
from verify.checks.numbers.in_claim import literal, numbers_in, opened
from verify.checks.rounding import rational
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.checks.thresholds.critical_evidence import NAMES
from verify.checks.thresholds.critical_points import Search
from verify.checks.thresholds.critical_proofs import proved
from verify.checks.thresholds.varying import (
    branch_formulas,
    pinned,
    point_as_printed,
    ways_to_vary,
    weakened,
)
from verify.checks.vacuity import vacuous
from verify.dynamics.criticality import Criticality, critical_values
from verify.dynamics.equilibria import families
from verify.dynamics.equilibrium import Equilibrium
from verify.dynamics.normal_forms import HOPF_KINDS
from verify.findings import Finding, Verdict
from verify.notation import Math, Readings, say
from verify.records import BifurcationClaim

_SAMPLES = 6
_MOST_CANDIDATES = 4


@rule(feasible=True, local=True, conclusion=True, finds_site=True)
def judge(claim: BifurcationClaim, setting: Setting) -> Finding:
    anchor = setting.number(setting.expand(claim.parameter))
    findings = []
    for varied in ways_to_vary(setting, claim.parameter):
        finding = vacuous(varied) or _judged(claim, varied, anchor)
        findings.append(replace(finding, steps=(*varied.remarks, *finding.steps)))
        if finding.verdict is Verdict.CONFIRMED:
            break
    return min(findings, key=lambda finding: BEST_FIRST.index(finding.verdict))


def _judged(claim: BifurcationClaim, setting: Setting, anchor: sp.Expr | None) -> Finding:
    value = _at_point(setting, setting.expand(claim.value))
    if not value.is_number or set(setting.valued_system.parameters) - {claim.parameter}:
        return _in_general(claim, setting, value)
    if not value.is_real:
        return undecided(say("The printed value is not a real number here."))
    return Search(claim, setting, value, _readings(claim, setting, value, {}), anchor).finding()


def _at_point(setting: Setting, expr: sp.Expr) -> sp.Expr:
    """With the scenario's values, and the coordinates if they have formulas."""
    point = None
    if expr.has(*setting.system.coordinates) and (point := branch_formulas(setting)) is None:
        zeros = tuple(setting.valued(x) == 0 for x in point_as_printed(setting))
        found = [family.equilibrium for family in families(setting.valued_system, zeros)]
        point = found[0].point if len(found) == 1 else None
    pairs = dict(zip(setting.system.coordinates, point or (), strict=False))
    return algebra.factor(algebra.substitute(setting.valued(expr), pairs))


def _readings(claim: BifurcationClaim, setting: Setting, value: sp.Expr, at: Values) -> Readings:
    """What the printed value may stand for, with the other symbols at these values."""
    exact = Readings(rational(value))
    if (number := literal(setting, claim.value)) is not None:
        # The threshold 1 of shorthand such as R₀ is no rounded number.
        is_threshold = claim.value.text == "1" and claim.parameter not in setting.system.parameters
        return exact if is_threshold else number.readings()
    expr, box = opened(setting, claim.value)
    found = spread(_at_point(setting, expr), box, at) if box else None
    return found[0] if found else exact


def _at_value(claim: BifurcationClaim, setting: Setting, value: sp.Expr) -> Setting:
    """With the parameter at its critical value. A condition such as R₀ < 1 may hold as an edge."""
    parameter = claim.parameter
    if value.has(parameter, *setting.system.coordinates):
        placed = setting.assuming(compare(parameter, Sign.ZERO, value))
    else:
        admissible = compare(parameter, setting.signs[parameter])
        placed = pinned(setting, {parameter: value}).assuming(admissible)

    def is_tight(difference: sp.Expr) -> bool:
        moved = algebra.substitute(setting.valued(difference), {parameter: value})
        return setting.valued(difference).has(parameter) and algebra.is_zero(moved)

    assumed = (weakened(c, is_tight) for c in setting.assumptions)
    placed = replace(placed, assumptions=(*assumed, placed.assumptions[-1]))
    when = [weakened(condition, is_tight) for condition in placed.when]
    if when == list(placed.when):
        return placed
    return replace(placed.assuming(*when), claim=replace(claim, when=()))


def _sites(claim: BifurcationClaim, setting: Setting, placed: Setting) -> list[Equilibrium]:
    """The equilibria that may be meant, in the system in which the parameter is still free."""
    system, formulas = setting.valued_system, branch_formulas(setting)
    zeros = tuple(x == 0 for x in map(setting.valued, point_as_printed(setting)))
    if claim.is_ not in (*HOPF_KINDS, "saddle-node"):
        # An equilibrium that leaves the feasible region is judged by the one it meets on the way.
        for values in islice(_samples(setting, placed), 1):
            search = _search(claim, setting, values)
            met = search.branches.critical_here if search else []
            if met and (lower := tuple(x == 0 for x in met[0].jet.point)) != zeros:
                zeros, formulas = lower, None
    if formulas is not None:
        return [Equilibrium(system, formulas)]
    # At a fold the double root has a formula, even where the branches have none.
    solved = placed.valued_system if claim.is_ == "saddle-node" else system
    members = [member for family in families(solved, zeros) for member in family.members()]
    general = Equilibrium.of(
        system,
        tuple(0 * x if zero else x for x, zero in zip(system.coordinates, zeros, strict=True)),
    )
    sites = [general if m.unknowns else Equilibrium(system, m.point) for m in members]
    # A value that is written in the coordinates is best checked in them.
    in_coordinates = setting.expand(claim.value).has(*system.coordinates)
    return list(dict.fromkeys([*([general] if in_coordinates and len(sites) > 1 else []), *sites]))


def _samples(setting: Setting, placed: Setting) -> Iterator[Values]:
    """Admissible values of all the symbols, the parameter among them."""
    domain = placed.site.within(placed.domain) if placed.site else placed.domain
    names = [s for s in setting.valued_system.parameters if s not in placed.values]
    for values in algebra.points(domain, names):
        yield placed.witness(values)


def _search(claim: BifurcationClaim, setting: Setting, witness: Values) -> Search | None:
    """The claim in numbers, with all but the parameter at these values."""
    parameter, coordinates = claim.parameter, setting.system.coordinates
    fixed = {
        name: sp.Rational(str(sp.Float(x, 12))) if x.is_Float else x
        for name, x in witness.items()
        if name != parameter and name not in coordinates and name not in setting.values
    }
    known = {**witness, **fixed}
    formula = _at_point(setting, setting.expand(claim.value))
    is_inexact = known != witness and formula.has(parameter, *coordinates)
    if is_inexact or not formula.free_symbols <= known.keys():
        return None
    value = algebra.value_at(formula, known)
    if not value.is_real or value.has(sp.Float):
        return None
    return Search(claim, pinned(setting, fixed), value, _readings(claim, setting, value, known))


def _attempts(
    claim: BifurcationClaim, setting: Setting, value: sp.Expr
) -> Iterator[Finding | Iterator[Values]]:
    """For each equilibrium that may be meant: a verdict, or values at which the claim may fail."""
    placed = _at_value(claim, setting, value)
    if impossible := vacuous(placed):
        message = "This case never occurs: under the claim's conditions, {} cannot take that value."
        yield replace(impossible, message=say(message, claim.parameter))
        return
    for site in _sites(claim, setting, placed):
        point = tuple(map(placed.valued, site.point))
        if any(x.has(sp.nan, sp.zoo) for x in point):
            continue
        there = replace(placed, site=Equilibrium.of(placed.valued_system, point))
        criticality = Criticality(site, claim.parameter, claim.is_, there.valued)
        outcome = vacuous(there) or proved(claim, there, criticality)
        if isinstance(outcome, Finding):
            yield outcome
        else:
            found = [there.witness(outcome.values, value)] if outcome else []
            yield chain(found, islice(_samples(setting, there), _SAMPLES))


def _in_general(claim: BifurcationClaim, setting: Setting, value: sp.Expr) -> Finding:
    suspects, impossible = [], None
    for outcome in _attempts(claim, setting, value):
        if not isinstance(outcome, Finding):
            suspects.append(outcome)
        elif outcome.verdict is Verdict.CONFIRMED:
            return outcome
        else:
            impossible = outcome
    fallback = not_settled(say("That there is a {} bifurcation", NAMES[claim.is_]))
    if not suspects:
        # No such equilibrium exists at the printed value; the bifurcation may be elsewhere.
        suspects = [islice(_samples(setting, setting), _SAMPLES)]
        fallback = impossible or fallback
    elif claim.is_.endswith("critical-hopf") and len(setting.system.variables) > 2:
        reason = (
            "Beyond two variables, the sign of the first Liapunov coefficient is computed "
            "only at given values. No sample contradicted the claim."
        )
        fallback = undecided(say(reason))
    for witness in (witness for found in suspects for witness in found):
        search = _search(claim, setting, witness)
        finding = search and _contradiction(claim, setting, search)
        if finding:
            return finding
    if value == _at_point(setting, setting.expand(claim.value)) and numbers_in(
        setting, claim.value
    ):
        return _as_rounded(claim, setting) or fallback
    return fallback


def _contradiction(claim: BifurcationClaim, setting: Setting, search: Search) -> Finding | None:
    """The refutation at one set of values, worded for the claim as a whole."""
    finding = search.finding()
    if finding.verdict is not Verdict.REFUTED:
        return None
    whole = say("The {} bifurcation does not always occur as printed.", NAMES[claim.is_])
    if finding.pattern is not None:
        message = say("The type is not always as printed. {}", finding.message)
        return replace(finding, message=message, computed=None)
    finding = replace(finding, steps=(*finding.steps, finding.message), computed=None)
    true = _formula(claim, setting, search)
    if true is None:
        return replace(finding, message=whole, expected=None)
    correct = shown(setting, true)
    message = say("The critical value of {} differs from the printed formula.", claim.parameter)
    if max(map(algebra.length, (correct, claim.value.expr))) <= LONGEST_IN_A_SENTENCE:
        message = say(
            "The critical value of {} is {}, not {}.", claim.parameter, correct, claim.value
        )
    finding = replace(finding, message=message, computed=Math.of(correct))
    return expecting(setting, finding, claim.value, true)


def _formula(claim: BifurcationClaim, setting: Setting, search: Search) -> sp.Expr | None:
    """A formula for the critical value: one that gives the number found, or else a proved one."""
    found = search.counterpart
    zeros = tuple(x == 0 for x in found.jet.point) if found else search.branches.zeros
    candidates = critical_values(setting.valued_system, zeros, claim.parameter, claim.is_)
    try:
        for formula in candidates if found else islice(candidates, _MOST_CANDIDATES):
            if found is None:
                outcomes = (x for x in _attempts(claim, setting, formula) if isinstance(x, Finding))
                is_right = any(outcome.verdict is Verdict.CONFIRMED for outcome in outcomes)
            else:
                number, true = algebra.numeric(search.setting.valued(formula), {}), found.jet.value
                is_right = number is not None and abs(number - true) <= abs(true) * 1e-12
            if is_right:
                return formula
    except (algebra.TooLargeError, ZeroDivisionError):
        pass
    return None


def _as_rounded(claim: BifurcationClaim, setting: Setting) -> Finding | None:
    """The verdict on a formula with decimals that may be a rounding of the true one."""
    searches = (_search(claim, setting, x) for x in islice(_samples(setting, setting), _SAMPLES))
    true = next((f for s in searches if s and (f := _formula(claim, setting, s)) is not None), None)
    if true is None or setting.vanishes(true - setting.expand(claim.value)):
        return None
    place = match(setting, claim.value, true, say("The critical value"))
    if place.verdict not in (Verdict.CONFIRMED, Verdict.IMPRECISE):
        return None
    return worst([place, _in_general(claim, setting, true)])

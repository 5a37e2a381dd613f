"""An identity, an inequality or a printed value. A chain is judged link by link."""

import math
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Empty, Point, Sign, compare
from verify.checks.evidence import (
    confirmed,
    contrast,
    expecting,
    how,
    not_settled,
    refuted,
    shown,
    undecided,
    worst,
)
from verify.checks.matching import match
from verify.checks.numbers.equations import with_values_for_digits
from verify.checks.numbers.in_claim import numbers_in
from verify.checks.rounding import Gap, rational
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.checks.state_space import bounds_that_bind, unpresuming
from verify.checks.thresholds.varying import with_formulas
from verify.findings import Basis, Finding, Verdict
from verify.notation import (
    Chain,
    Formula,
    Logic,
    Math,
    Number,
    Power,
    Prose,
    join,
    say,
    walk,
)
from verify.notation.printed_number import NEAR
from verify.notation.tree import unbracketed
from verify.records import RelationClaim

_SIGNS = {
    "<": Sign.NEGATIVE,
    "≤": Sign.NONPOSITIVE,
    ">": Sign.POSITIVE,
    "≥": Sign.NONNEGATIVE,
    "≠": Sign.NONZERO,
}
_ORDER_OF_MAGNITUDE = 10
"""Two numbers that differ by more than this factor are not roughly equal, in any usage."""


@rule(feasible=True, local=False, conclusion=False)
def judge(claim: RelationClaim, setting: Setting) -> Finding:
    finding = worst(_parts(setting, claim.statement))
    if finding.verdict is Verdict.REFUTED and _holds_with_stars(claim, setting):
        reason = "It holds at the equilibrium, but not for all states. If the equilibrium is meant"
        return undecided(say("{}, give the variables stars.", reason))
    if finding.verdict is Verdict.CONFIRMED and _begs_the_question(claim, setting):
        reason = "It holds where the equilibrium is feasible, but may be meant to say that it is."
        return undecided(say("{} Give that as a claim of kind existence.", reason))
    return expecting(setting, finding, claim.statement)


def _begs_the_question(claim: RelationClaim, setting: Setting) -> bool:
    """Whether it says that the equilibrium is feasible, which is presumed here."""
    if not setting.site:
        return False
    bounds = [c.gts - c.lts for c in bounds_that_bind(unpresuming(setting), setting.site)]
    for link in algebra.conjuncts([setting.expand(claim.statement)]):
        is_order = isinstance(link, sp.Lt | sp.Gt | sp.Le | sp.Ge)
        presumed = (*setting.system.coordinates, *bounds) if is_order else ()
        is_presumed = any(setting.vanishes(link.gts - link.lts - x) for x in presumed)
        if is_presumed and not isinstance(unpresuming(setting).counterexample(link), Empty):
            return True
    return False


def _holds_with_stars(claim: RelationClaim, setting: Setting) -> bool:
    """Papers often leave out the stars while they solve for an equilibrium."""
    statement, system = setting.expand(claim.statement), setting.system
    # Beside starred variables, those printed without a star are meant so; shorthand may not be.
    is_mixed = statement.has(*system.coordinates) and {*claim.statement.symbols} & {
        *system.variables
    }
    if not setting.site or is_mixed or not statement.has(*system.variables):
        return False
    local = replace(setting, rule=replace(setting.rule, local=True), proof_only=False)
    return worst(_parts(local, claim.statement)).verdict is Verdict.CONFIRMED


def _parts(setting: Setting, statement: Formula) -> Iterator[Finding]:
    tree = unbracketed(statement.tree)
    if isinstance(tree, Logic) and tree.word == "and":
        for part in tree.parts:
            yield from _parts(setting, Formula.from_tree(part))
    elif isinstance(tree, Chain):
        # In R₀ = 1.0 > 1 it is R₀ that exceeds 1, and not its digits.
        exact = with_values_for_digits(setting, statement).sides or statement.sides
        for k, relation in enumerate(tree.relations):
            if relation in _SIGNS:
                link = Chain((exact[k].tree, exact[k + 1].tree), (relation,))
                yield _inequality(setting, Formula.from_tree(link))
            else:
                yield _link(setting, statement, tree.relations[: k + 1])
    else:
        yield _inequality(setting, with_values_for_digits(setting, statement))


def _link(setting: Setting, chain: Formula, relations: tuple[str, ...]) -> Finding:
    """The last of these relations. Steps may be rounded, as in R₀ = 0.67/0.23 = 2.899."""
    first, left, right = (chain.sides[k] for k in (0, len(relations) - 1, len(relations)))
    is_approximate = relations[-1] == "≈"
    finding = _equation(setting, left, right, is_approximate=is_approximate)
    is_worked = first.symbols and not right.symbols and not set(relations) & _SIGNS.keys()
    if not is_worked or len(chain.sides) == 2:
        return finding
    if right.number and left is not first:
        # The result may have more digits than the steps show, but no steps excuse a wrong one.
        direct = _equation(setting, first, right, is_approximate=is_approximate)
        return direct if direct.verdict in (Verdict.CONFIRMED, Verdict.REFUTED) else finding
    if (
        finding.verdict.is_discrepancy
        and not right.number
        and _is_close_step(setting, first, right)
    ):
        return undecided(say("The step {} is not exact, but its numbers may be rounded.", right))
    return finding


def _is_close_step(setting: Setting, quantity: Formula, step: Formula) -> bool:
    """Whether a step such as 333/115 has head counts in it, and is near the quantity."""
    true, worked = (setting.number(setting.expand(side)) for side in (quantity, step))
    numbers = (n.text for n in walk(step.tree) if isinstance(n, Number))
    if true is None or worked is None or not any(x.isdigit() and len(x) > 1 for x in numbers):
        return False
    return setting.is_numerical and bool(abs(true - worked) <= NEAR * abs(true))


def _equation(setting: Setting, left: Formula, right: Formula, *, is_approximate: bool) -> Finding:
    if _is_derivation(setting, left, right):
        reason = "The scenario's value of {} is this, rounded."
        return Finding(Verdict.CONFIRMED, say(reason, left), Basis.NUMERIC)
    is_left_rounded = left.has_decimals and not right.has_decimals
    is_left_rounded |= bool(numbers_in(setting, left)) and not numbers_in(setting, right)
    if not right.number and (left.number or is_left_rounded):
        left, right = right, left
    subject = (Math.of(left),) if algebra.length(left.expr) < 8 else say("The left side")
    true = setting.expand(left)
    finding = match(
        setting, right, true, subject, write=lambda: _written(setting, true), other_side=left
    )
    if finding.verdict is Verdict.REFUTED and finding.computed == Math.of(left.expr):
        finding = replace(finding, message=say("The two sides are not equal."), computed=None)
    elif finding.message == say("The left side is not as printed."):  # either may be at fault
        finding = replace(finding, message=say("The two sides are not equal."))
    if finding.verdict in (Verdict.REFUTED, Verdict.IMPRECISE) and is_approximate:
        if not right.number:
            return _roughly_equal(setting, left, right, finding)
        if _is_round_figure_for(right, setting.number(true)):
            reason = "{} It rounds to that, and the claim does not say how close it is to be."
            return undecided(say(reason, finding.message), computed=finding.computed)
    if (
        finding.verdict is Verdict.REFUTED
        and "%" in right.text
        and Number("100") in walk(left.tree)
    ):
        return undecided(say("Both the factor 100 and the % make a percentage. Leave one out."))
    if finding.verdict is Verdict.CONFIRMED and finding.computed is None:
        is_exact = finding.basis is Basis.PROOF or setting.vanishes(true - setting.expand(right))
        return replace(finding, message=say("The two sides are equal.")) if is_exact else finding
    return finding


def _is_derivation(setting: Setting, name: Formula, sum_: Formula) -> bool:
    """Whether it shows how a table's value was worked out, as μ = 1/(70 × 365) does."""
    given = setting.scenario.values.get(name.expr) if setting.scenario else None
    if given is None or not given.number or sum_.symbols or sum_.number or not sum_.expr.is_real:
        return False
    return given.expr != sum_.expr and rational(sum_.expr) in given.number.readings()


def _is_round_figure_for(figure: Formula, value: sp.Expr | None) -> bool:
    """After ≈, 2 may be meant for 2.3, 60 or 60% for 56 or 56%, and 0 for 0.005."""
    number = figure.number
    if value is None or number is None or not value.is_real or number.imaginary:
        return False
    if isinstance(figure.tree, Power):  # an order of magnitude
        return bool(1 / 3 < value / number.real < 3)
    is_whole = number.real and (number.real_unit == 1 or "%" in figure.text)
    zeros = sp.multiplicity(10, abs(number.real) / number.real_unit) if is_whole else 0
    return bool(abs(value - number.real) < number.real_unit * 10**zeros / 2)


def _written(setting: Setting, side: sp.Expr) -> sp.Expr:
    """Without shorthand or starred coordinates, which would only give the printed side back."""
    return shown(with_formulas(setting, side) or setting, side, abbreviated=False)


def _roughly_equal(setting: Setting, left: Formula, right: Formula, unequal: Finding) -> Finding:
    a, b = (setting.number(setting.expand(side)) for side in (left, right))
    if a is not None and b is not None:
        if abs(a - b) <= NEAR * abs(a):
            message = say("The two sides, {} and {}, agree within 5%.", *contrast(a, b))
            return confirmed(setting, message)
        small, large = sorted((abs(a), abs(b)))
        if small and large > _ORDER_OF_MAGNITUDE * small and unequal.certificate:
            message = say("The two sides, {} and {}, differ more than tenfold.", *contrast(a, b))
            return replace(unequal, message=message)
    if unequal.verdict is Verdict.IMPRECISE:
        return unequal
    return undecided(say("The two sides differ, and the claim does not say by how much they may."))


def _inequality(setting: Setting, printed: Formula) -> Finding:
    statement = setting.expand(printed)
    if setting.gaps is not None and (gap := _gap(setting, statement)):
        setting.gaps[printed.text] = gap
        return confirmed(setting, ())
    answer = setting.counterexample(statement)
    if isinstance(answer, Empty):
        if not isinstance(setting.search(statement), Point):
            return undecided(
                say("No admissible values were found at which the relation is defined.")
            )
        return confirmed(setting, say("The relation holds."), steps=how(setting, answer))
    if not isinstance(answer, Point):
        return not_settled("The relation")
    witness = setting.witness(answer.values, statement)
    relations = sorted(statement.atoms(sp.core.relational.Relational), key=sp.default_sort_key)
    worked = [_worked(setting, relation, witness) for relation in relations]
    scope = "does not hold at the scenario's values"
    if setting.scenario is None:
        never = isinstance(setting.search(statement, algebra.Effort.GLANCE), Empty)
        where = " where the equilibrium is feasible" if setting.site else ""
        scope = f"never holds{where}" if never else "does not always hold"
    return refuted(
        setting,
        say("The relation {} {}.", printed, scope),
        answer.values,
        [algebra.negation(statement)],
        steps=[say("It then reads {}, which is false.", join(worked, " or "))],
    )


def _gap(setting: Setting, statement: sp.Basic) -> Gap | None:
    """By how much an inequality between two real numbers holds or fails."""
    if not statement.is_Relational or isinstance(statement, sp.Ne):
        return None
    difference, sign = algebra.atom_of(statement)
    value = setting.number(difference)
    if value is None or not value.is_real or not float(value):
        return None
    return Gap(float(value), *((0, math.inf) if sign & Sign.POSITIVE else (-math.inf, 0)))


def _worked(setting: Setting, relation: sp.Basic, witness: algebra.Values) -> Prose:
    left, right = contrast(*(algebra.value_at(setting.resolved(x), witness) for x in relation.args))
    return (Math.of(compare(left, algebra.atom_of(relation).sign, right)),)

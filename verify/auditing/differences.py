"""Completes a message that says only that something is wrong, by saying what differs."""

import re
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Values
from verify.checks.evidence import LONGEST_IN_A_SENTENCE, contrast, readable, shown
from verify.checks.judging import setting_of
from verify.checks.rule import UndecidableError
from verify.checks.setting import Setting
from verify.checks.sites import sited
from verify.findings import Expected, Finding, Verdict
from verify.notation import TIME, Formula, Math, Prose, join, plain, say
from verify.notation.printed_number import NEAR
from verify.records import Claim, ClaimFile, EquilibriumClaim

_BARE_ENDING = re.compile(
    r"""(?: as\ printed | are\ not\ equal | differs\ from\ the\ printed\ formula
    | does\ not\ solve\ the\ (?:linearised\ )?system | does\ not\ start\ at\ [^:;]*
    | does\ not\ vanish\ there | is\ not\ a\ root\ of\ the\ characteristic\ polynomial
    | does\ not\ hold\ (?:along\ solutions | at\ all\ times | at\ the\ scenario's\ values
        | for\ all\ admissible\ values)
    | does\ not\ always\ hold )\.$""",
    re.VERBOSE,
)
_SHORT = 6
"""The length of a ratio, or of a whole formula, that is taken in at a glance."""
_MOST_VALUES = 5
"""A witness with more values than this is left to the body of the finding."""


def with_difference(source: ClaimFile, claim: Claim, finding: Finding) -> Finding:
    """The finding, with what differs added to its message if that does not say.

    That is the repair's spot; else a short formula, ratio, gap or coefficient; else two values.
    """
    if finding.verdict is not Verdict.REFUTED or not _BARE_ENDING.search(plain(finding.message)):
        return finding
    clause = _as_clause(finding.repair.description) if finding.repair else None
    if clause is None and finding.expected:
        with suppress(UndecidableError, ZeroDivisionError, algebra.TooLargeError):
            clause = _difference(source, claim, finding, finding.expected)
    clause = clause or _worked(claim, finding)
    if not clause:
        return finding
    joint = ";" if ":" in plain(finding.message) else ":"
    return replace(finding, message=say("{}{} {}.", _unstopped(finding.message), joint, clause))


def _unstopped(sentence: Prose) -> Prose:
    *start, last = sentence
    return (*start, last.removesuffix(".") if isinstance(last, str) else last)


def _as_clause(sentence: Prose) -> Prose:
    first, *rest = _unstopped(sentence)
    return (first[0].lower() + first[1:] if isinstance(first, str) else first, *rest)


def _difference(
    source: ClaimFile, claim: Claim, finding: Finding, expected: Expected
) -> Prose | None:
    settings = sited(setting_of(source, claim))[0]
    if len(settings) != 1 or expected.along or len(expected.values) > 1:
        return None
    setting, formula = settings[0], claim.formulas()[expected.position]
    witness = finding.witness or {}
    if not expected.values:
        return _between_sides(setting, formula, witness)
    printed, (true,) = setting.expand(formula), expected.values
    subject, coefficient = say("the true one"), None
    if isinstance(claim, EquilibriumClaim):
        position = [x is formula for x in claim.point].index(True)
        subject = say("the true {}", setting.system.coordinates[position])
    elif expected.unknown is not None:
        pair = _named_coefficients(printed, true, expected.unknown, finding.message)
        if pair is None:
            return None
        (printed, true), subject = pair, say("the true one")
    else:
        coefficient = _coefficient(setting, printed, true)
    compared = setting, true, printed, subject, "the printed one"
    correct = shown(setting, true)
    if algebra.length(correct) <= _SHORT and setting.number(true) is None:
        return say("{} is {}", subject, correct)
    return _in_formulas(*compared) or coefficient or _in_numbers(*compared, witness)


def _between_sides(setting: Setting, formula: Formula, witness: Values) -> Prose | None:
    """Of a single equation. In a chain the check alone knows which link it has refuted."""
    if len(formula.sides) != 2 or not isinstance(formula.expr, sp.Eq):
        return None
    left, right = map(setting.expand, formula.sides)
    names = "the left side", "the right"
    return _in_formulas(setting, left, right, *names) or _in_numbers(
        setting, left, right, *names, witness
    )


def _named_coefficients(
    printed: sp.Expr, true: sp.Expr, unknown: sp.Symbol, message: Prose
) -> tuple[sp.Expr, sp.Expr] | None:
    """Those of two monic polynomials at the power that the message names, or their constants."""
    ours, theirs = (algebra.powers_of(x, unknown) or [] for x in (printed, true))
    if not ours or len(ours) != len(theirs):
        return None
    power = next((k for k in range(1, len(ours)) if Math.of(unknown**k) in message), 0)
    return ours[-1 - power] / ours[0], theirs[-1 - power] / theirs[0]


def _in_formulas(
    setting: Setting, first: sp.Expr, second: sp.Expr, one: str | Prose, other: str
) -> Prose | None:
    """The ratio or the difference, whichever is shorter, if it is short and no mere number."""
    if setting.number(first - second) is not None and setting.is_numerical:
        return None
    options = []
    with suppress(algebra.TooLargeError, ZeroDivisionError):
        gap = shown(setting, first - second)
        is_less = gap.could_extract_minus_sign()
        # A gap that is as long as both formulas together only repeats them.
        both = algebra.length(first) + algebra.length(second)
        if algebra.length(gap) <= min(LONGEST_IN_A_SENTENCE, both * 2 / 3):
            word, term = ("minus", -gap) if is_less else ("plus", gap)
            template = "{} is {} {} ({})" if term.is_Add else "{} is {} {} {}"
            options.append((algebra.length(gap), say(template, one, other, word, term)))
        if not (setting.vanishes(first) or setting.vanishes(second)):
            ratio = shown(setting, first / second)
            if ratio == -1:
                return say("{} and {} differ in sign alone", one, other)
            if algebra.length(ratio) <= _SHORT:
                template = "{} is ({}) times {}" if ratio.is_Add else "{} is {} times {}"
                options.append((algebra.length(ratio), say(template, one, ratio, other)))
    return min(options, key=lambda option: option[0])[1] if options else None


def _coefficient(setting: Setting, printed: sp.Expr, true: sp.Expr) -> Prose | None:
    """Of two polynomials in the variables, a highest term in which they differ, if it is short."""
    variables = {*setting.system.variables, *setting.model.perturbations}
    resolved = [setting.resolved(x) for x in (printed, true)]
    constants = set(algebra.symbols_in(*resolved)) - variables
    ours, theirs = (algebra.coefficients_over(x, constants) for x in resolved)
    if ours is None or theirs is None or {*ours, *theirs} <= {1}:
        return None
    monomials = sorted({*ours, *theirs}, key=sp.default_sort_key)
    if not all(m.is_polynomial() and m.free_symbols <= variables for m in monomials):
        return None
    pairs = {m: (ours.get(m, sp.S.Zero), theirs.get(m, sp.S.Zero)) for m in monomials}
    differing = [m for m, (a, b) in pairs.items() if not _agree(setting, a, b)]
    degree = max((sp.total_degree(m) for m in differing), default=0)
    # Only the highest terms are the same whether a paper writes in x or in x - x*.
    for monomial in (m for m in differing if degree and sp.total_degree(m) == degree):
        claimed, correct = (shown(setting, x) for x in pairs[monomial])
        if algebra.length(claimed) + algebra.length(correct) <= 2 * LONGEST_IN_A_SENTENCE:
            more = ", and other terms differ too" if len(differing) > 1 else ""
            template = "multiplied out, the coefficient of {} is {}, not {}{}"
            return say(template, monomial, correct, claimed, more)
    return None


def _agree(setting: Setting, printed: sp.Expr, true: sp.Expr) -> bool:
    """Numbers that may differ only by rounding are not to be named as the fault."""
    a, b = setting.number(printed), setting.number(true)
    if a is not None and b is not None and setting.is_numerical:
        return bool(abs(a - b) <= NEAR * abs(b))
    return setting.vanishes(printed - true)


def _in_numbers(
    setting: Setting, first: sp.Expr, second: sp.Expr, one: str | Prose, other: str, found: Values
) -> Prose | None:
    """Both at the witness; if they agree there at t = 0, as solutions may, then at t = 1."""
    gap = setting.resolved(first - second)
    witness = setting.witness(found, first, second)
    if gap.has(TIME) and not algebra.is_nonzero_at(gap, witness):
        witness[TIME] = sp.S.One
    values = [algebra.value_at(setting.resolved(x), witness) for x in (first, second)]
    if any(algebra.numeric(x, {}) is None for x in values) or not algebra.is_nonzero_at(
        gap, witness
    ):
        return None
    free = algebra.symbols_in(*map(setting.resolved, (first, second)))
    a, b = contrast(*(x if x.is_Rational else sp.N(x) for x in values))
    place = _at({s: witness[s] for s in free if s in witness and s not in setting.approximate})
    return say("{}{} is {} and {} is {}", place, one, a, other, b)


def _at(values: Values) -> Prose:
    """The opening of a clause that names a witness, if there is one."""
    if len(values) > _MOST_VALUES:
        return say("in one example, ")
    given = [(Math.equation(name, readable(value)),) for name, value in values.items()]
    return say("at {}, ", join(given)) if given else ()


def _worked(claim: Claim, finding: Finding) -> Prose | None:
    """The check's own last word on the witness, made to stand without the steps before it."""
    steps = [step for step in finding.steps if " then " in plain(step)] or finding.steps
    if not steps:
        return None
    pieces = (x.replace(" then ", " ") if type(x) is str else x for x in _as_clause(steps[-1]))
    clause = tuple(x.removesuffix(", which is false") if type(x) is str else x for x in pieces)
    return say("{}{}", () if claim.scenario else _at(finding.witness or {}), clause)

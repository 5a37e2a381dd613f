"""Quick numerical tests that an edited formula must pass before a proof of it is attempted."""

import random
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise

import sympy as sp

from verify import algebra
from verify.algebra import Values
from verify.auditing.edits import Change, Edit, sides_of
from verify.auditing.tree_values import TreeValues, is_close
from verify.checks.setting import Setting
from verify.findings import Expected
from verify.notation import TIME, Chain, Formula, Sum

Screen = Callable[[Edit], bool]
"""Takes an edit of the formula or of its shorthand."""

Numbers = dict[sp.Symbol, complex]

_SAMPLES = 12
_NARROW, _WIDE = 0.2, 1.5
"""Spreads of the logarithms of sample values. A condition needs some on both sides of it."""


def symbols_of(setting: Setting) -> list[sp.Symbol]:
    """All that has a value of its own."""
    model, claim = setting.model, setting.claim
    printed = [s for formula in claim.formulas() for s in formula.symbols]
    names = (
        *model.parameters,
        *model.variables,
        *model.perturbations,
        *model.initial,
        *claim.undefined,
        TIME,
    )
    coordinates = model.coordinates if setting.site else ()
    return [
        s for s in dict.fromkeys((*names, *coordinates, *printed)) if s not in setting.definitions
    ]


def _numbers(setting: Setting, values: Values) -> Numbers:
    known = setting.witness(values, *symbols_of(setting))
    numbers = {name: complex(algebra.numeric(x, {}) or 0) for name, x in known.items()}
    return _at_the_point(setting, numbers)


def _at_the_point(setting: Setting, numbers: Numbers) -> Numbers:
    """In a claim about one point, a variable stands for its coordinate."""
    if setting.rule.local and setting.site is not None:
        pairs = zip(setting.system.variables, setting.system.coordinates, strict=True)
        numbers |= {variable: numbers[coordinate] for variable, coordinate in pairs}
    return numbers


def _generic(setting: Setting, seed: int, fallback: Values) -> Values:
    """Values without coincidences that meet the equations, though perhaps not the inequalities."""
    site = setting.site
    domain = site.within(setting.domain, feasible=bool(site.unknowns)) if site else setting.domain
    solved = {} if site and site.approximate else algebra.equations_solved(domain)
    choose = random.Random(seed)
    values = {s: sp.Rational(choose.randint(600, 1900), 1009) for s in symbols_of(setting)}
    values |= {TIME: sp.Rational(1, 17), **(dict(site.approximate) if site else {})}
    values |= {name: algebra.value_at(x, values) for name, x in solved.items()}
    equations = [c for c in algebra.conjuncts(domain.conditions) if isinstance(c, sp.Eq)]
    return values if all(algebra.holds_at(c, values) for c in equations) else {**values, **fallback}


def _guarded(test: Screen) -> Screen:
    def screen(edit: Edit) -> bool:
        try:
            return test(edit)
        except (ArithmeticError, ValueError, KeyError):
            return False

    return screen


def _valued(setting: Setting, formula: Formula, numbers: Numbers) -> TreeValues:
    shorthand = {name: f.tree for name, f in setting.source.shorthand_of(setting.claim).items()}
    return TreeValues(formula.tree, shorthand, numbers)


def formula_screen(
    setting: Setting, formula: Formula, expected: Expected, witness: Values
) -> Screen:
    def probe(values: Values) -> tuple[TreeValues, list[complex]]:
        known = setting.witness(values, *symbols_of(setting))

        def number(expr: sp.Expr) -> complex:
            value = algebra.numeric(setting.resolved(expr), known)
            return complex("nan") if value is None else complex(value)

        along = {name: number(expr) for name, expr in expected.along}
        return _valued(setting, formula, _numbers(setting, values) | along), list(
            map(number, expected.values)
        )

    values = _generic(setting, 0, witness)
    first, targets = probe(values)
    if expected.unknown is not None:
        second, (target,) = probe({**values, expected.unknown: sp.Rational(37, 11)})
        return _guarded(
            lambda e: is_close(
                first.value(e.changes) / targets[0], second.value(e.changes) / target, e.slack
            )
        )
    if targets:
        return _guarded(
            lambda e: any(is_close(first.value(e.changes), x, e.slack) for x in targets)
        )
    probes = [first, probe({**values, **witness})[0], probe(_generic(setting, 1, witness))[0]]
    return _guarded(lambda e: all(each.value(e.changes, e.slack) for each in probes))


def witness_screen(setting: Setting, formula: Formula, witness: Values) -> Screen:
    """Passes a relation that holds at the witness."""
    there = _valued(setting, formula, _numbers(setting, witness))
    return _guarded(lambda edit: bool(there.value(edit.changes)))


def condition_screen(
    setting: Setting,
    formula: Formula,
    others: sp.Basic,
    exact: sp.Basic,
    *,
    may_reverse: bool = False,
) -> Screen:
    """Passes a condition that, with the others, agrees with the exact one at some sample values.

    None passes unless the exact one holds at some and fails at some. Nor, without `may_reverse`,
    does one that is the very opposite of the printed one.
    """
    free = setting.without_when()
    site, exact = free.site, setting.resolved(exact)
    domain = site.within(free.domain, feasible=free.rule.feasible) if site else free.domain
    names = algebra.symbols_in(exact, *free.valued_system.parameters)
    samples = []
    for truth, condition in ((True, exact), (False, algebra.negation(exact))):
        for values in islice(algebra.points(domain.where(condition), names), _SAMPLES):
            known = setting.witness(values, *symbols_of(setting))
            if algebra.holds_at(setting.resolved(others), known):
                samples.append((_valued(setting, formula, _numbers(setting, values)), truth))
    if len({truth for _, truth in samples}) < 2:
        return lambda edit: False
    opposite = tuple(not truth for truth in _truths(setting, formula, ()))

    def screen(edit: Edit) -> bool:
        if not may_reverse and any(map(_turns_round, edit.changes)):
            return False
        agrees = all(bool(each.value(edit.changes)) == truth for each, truth in samples)
        return agrees and (may_reverse or _truths(setting, formula, edit.changes) != opposite)

    return _guarded(screen)


def _turns_round(change: Change) -> bool:
    old, new = change
    return isinstance(old, Chain) and isinstance(new, Chain) and old.relations != new.relations


def _truths(setting: Setting, condition: Formula, changes: Sequence[Change]) -> tuple[bool, ...]:
    """Whether the edited condition holds, at values that vary freely and so are on no boundary."""
    points = (_valued(setting, condition, _free(setting, k, _WIDE)) for k in range(2 * _SAMPLES))
    truths = []
    for each in points:
        with suppress(ArithmeticError, ValueError, KeyError):
            truths.append(bool(each.value(changes)))
    return tuple(truths)


def meaning_of(
    setting: Setting, formula: Formula, expected: Expected | None, edit: Edit
) -> Hashable:
    """Equal for edits after which the formula says the same, whatever the scenario or the point.

    It is the formula's value where all symbols vary freely; for a polynomial or an equation, that
    up to a constant factor; for a condition, where it holds.
    """
    if expected is None:
        return id(formula), _truths(setting, formula, edit.changes)
    if expected.along:
        return None  # true equations between the same variables describe the same curve
    try:
        first, second = _free(setting, 0, _NARROW), _free(setting, 1, _NARROW)
        if expected.unknown is not None:
            second = first | {expected.unknown: second[expected.unknown]}
        tree = edit.applied_to(formula.tree)
        changes = edit.changes if tree == formula.tree else ()  # those of the shorthand
        edited = replace(formula, tree=tree)
        if len(sides := sides_of(tree)) == 1:
            a, b = (_valued(setting, edited, x).value(changes) for x in (first, second))
            return _digits(a if expected.unknown is None else a / b)
        gaps = (replace(formula, tree=Sum(pair, ("", "-"))) for pair in pairwise(sides))
        values = (
            [_valued(setting, gap, x).value(changes) for x in (first, second)] for gap in gaps
        )
        return tuple(_digits(a / b) if a and b else 0 for a, b in values)
    except (ArithmeticError, ValueError, KeyError):
        return edit.spans


def _free(setting: Setting, seed: int, spread: float) -> Numbers:
    choose = random.Random(seed)
    numbers = {s: complex(choose.lognormvariate(0, spread)) for s in symbols_of(setting)}
    return _at_the_point(setting, numbers)


def _digits(value: complex) -> str:
    return f"{complex(value).real + 0:.6g} {round(complex(value).imag / (abs(value) or 1), 6) + 0}"

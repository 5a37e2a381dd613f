"""Claims that something can happen: confirmed by a witness, refuted by a proof that it never does.

A witness is a set of admissible values at which the ordinary claim is confirmed, second check
included. One that works only on a boundary, or because two values coincide, does not count.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random
from typing import Any

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Empty, Point, TooLargeError, Values, Vectorised
from verify.checks.evidence import certificate_of, undecided
from verify.checks.numbers.conditions import under_some_reading
from verify.checks.possibility import crossing_hint, impossibility, prover_witness
from verify.checks.rule import UndecidableError
from verify.checks.setting import Setting
from verify.checks.sites import sited
from verify.checks.thresholds.varying import pinned
from verify.findings import Finding, Verdict
from verify.notation import TIME, Formula, Math, Prose, join, say
from verify.recheck.admissibility import with_the_files_conditions
from verify.recheck.examination import against_impossibility
from verify.recheck.script import replays
from verify.records import Claim, ClaimFile, DominanceClaim, RelationClaim, Scenario

Judge = Callable[[ClaimFile, Claim], Finding]

_FIRST_TRIALS = 6
_MOST_SAMPLES = 40
_MOST_CROSSINGS = 12
_LARGE = 8
"""Samples make a value this large, or as small as its inverse, to reach other regimes."""
_NUDGES = range(100, 1000)
"""In parts of 10,000: enough to leave a coincidence by more than any allowance for rounding."""
_NO_MEANING = (UndecidableError, TooLargeError, ZeroDivisionError)


def judge_sometimes(
    setting: Setting, judge: Judge, is_proved: Callable[[Setting], bool]
) -> Finding:
    """The finding on the setting's claim, read as one that need hold only for some values."""
    setting = replace(setting, claim=replace(setting.claim, holds="always"))
    source, claim = setting.source, setting.claim
    if claim.kind == "unchecked" or not _open_symbols(setting):
        return judge(source, claim)
    trials = _trials(setting, judge, is_proved)
    # Where the claim never holds, the proof of that is quicker than all the trials.
    if found := next(filter(None, islice(trials, _FIRST_TRIALS)), None):
        return found
    reason = _never(setting)
    if reason is None and (found := next(filter(None, trials), None)):
        return found
    general = judge(source, claim)
    if general.verdict in (Verdict.CONFIRMED, Verdict.VACUOUS):
        return general
    if general.verdict is Verdict.REFUTED and reason:
        return replace(general, message=reason, severity=None)
    neither = say("No values were found at which it holds, nor a proof that it never does.")
    is_explained = general.verdict is Verdict.UNDECIDED
    return undecided(say("{} {}", neither, general.message) if is_explained else neither)


def _trials(
    setting: Setting, judge: Judge, is_proved: Callable[[Setting], bool]
) -> Iterator[Finding | None]:
    """For each set of values that is tried, the confirmation there, or None."""
    with suppress(*_NO_MEANING):
        settings, sites = ([setting], None) if setting.rule.finds_site else sited(setting)
        meant = setting if sites is None or sites.is_as_printed else _at_the_pattern(settings[0])
        for there in settings:
            for values in _candidates(there, lambda at: is_proved(pinned(meant, at))):
                yield None if values is None else _confirmed_at(meant, there, values, judge)


def _open_symbols(setting: Setting) -> list[sp.Symbol]:
    """Those to which a witness gives values. A weight is left for the kind to choose."""
    claim, model = setting.claim, setting.model
    formulas = [setting.expand(formula) for formula in (*claim.formulas(), *claim.when)]
    conditions = algebra.symbols_in(*setting.when)
    needed = {*algebra.symbols_in(*formulas, *setting.assumptions), *setting.system.parameters}
    names = [*model.parameters, *model.initial, *(s for s in claim.undefined if s in conditions)]
    if isinstance(claim, RelationClaim):
        names += [*claim.undefined, *model.variables, TIME]
    if isinstance(claim, DominanceClaim) and claim.at is not None:
        needed |= {*model.initial}
    varied = setting.expand(getattr(claim, "parameter", sp.S.Zero)).free_symbols
    fixed = setting.values.keys() | (varied if setting.rule.finds_site else set())
    return [name for name in dict.fromkeys(names) if name in needed and name not in fixed]


def _at_the_pattern(setting: Setting) -> Setting:
    """Among numbers a misprinted point would mean the nearest equilibrium, which may be another."""
    at = tuple(_formula(x) if x == 0 else None for x in setting.equilibrium.point)
    return replace(setting, claim=replace(setting.claim, at=at), site=None, remarks=())


def _candidates(setting: Setting, holds_at: Callable[[Values], bool]) -> Iterator[Values | None]:
    """Promising values that are not degenerate, plainest first; None for a failed sample."""
    names = _open_symbols(setting)
    answer = prover_witness(setting)
    if isinstance(answer, Empty):
        return
    if isinstance(answer, Point):
        values = algebra.completed(answer.values, names, setting.domain)
        yield {name: _exact(values[name]) for name in names}
    random = Random(0)
    for found in _samples(setting, names, random):
        plain = {name: _exact(found[name]) for name in names}
        generic = _nudged(setting, plain, random)
        yield from (plain, generic) if generic is not None and holds_at(generic) else (None,)


def _samples(setting: Setting, names: list[sp.Symbol], random: Random) -> Iterator[Values]:
    """Admissible values: the plainest, then some with one or two values large or small."""
    domain = setting.domain
    if setting.site is not None and not setting.site.approximate:
        domain = setting.site.within(domain, feasible=setting.rule.feasible)
    if not isinstance(algebra.search(domain), Point):
        return
    yield from islice(algebra.points(domain, names), 1)
    if hint := crossing_hint(setting):
        yield from islice(algebra.points(domain, names, hint), _MOST_CROSSINGS)
    single = [((name, large),) for name in names for large in (True, False)]
    random.shuffle(single)
    double = [random.choice(single) + random.choice(single) for _ in single]
    for extremes in (*single, *double)[:_MOST_SAMPLES]:

        def is_extreme(at: Vectorised, extremes: tuple = extremes) -> Any:
            bounds = (s >= _LARGE if large else s * _LARGE <= 1 for s, large in extremes)
            return at.holds(algebra.all_of(bounds))

        yield from islice(algebra.points(domain, names, is_extreme), 1)


def _nudged(setting: Setting, values: Values, random: Random) -> Values | None:
    """Admissible values nearby that share no coincidence, except what equations demand."""
    known = [c for c in setting.domain.conditions if c.free_symbols <= values.keys()]
    domain = Domain(setting.signs, tuple(known))
    solved = algebra.equations_solved(domain)
    for sign in (1, -1, 1, -1):
        nudges = (sp.Rational(sign * random.choice(_NUDGES), 10_000) for _ in values)
        moved = {s: x + (x or 1) * h for (s, x), h in zip(values.items(), nudges, strict=True)}
        moved |= {name: algebra.value_at(x, moved) for name, x in solved.items()}
        if algebra.contains(domain, moved):
            return moved
    return None


def _exact(value: sp.Expr) -> sp.Expr:
    """A value that a claim file could hold."""
    return sp.Rational(f"{float(value):.15g}") if value.has(sp.Float, sp.CRootOf) else value


def _formula(expr: sp.Basic) -> Formula:
    return Formula.from_tree(Math.of(expr).tree)


def _confirmed_at(meant: Setting, there: Setting, values: Values, judge: Judge) -> Finding | None:
    """The ordinary confirmation with the values fixed, if the replay finds them admissible."""
    source, claim, model = meant.source, meant.claim, meant.model
    state = {s: x for s, x in values.items() if s in (*model.variables, TIME)}
    given = {s: _formula(x) for s, x in values.items() if s not in state}
    old = meant.scenario or Scenario(name="", variant=claim.variant)
    scenario = replace(old, name=old.name or "witness", values=old.values | given)
    when = (*claim.when, *(_formula(sp.Eq(s, x, evaluate=False)) for s, x in state.items()))
    finding = judge(
        replace(source, scenarios={**source.scenarios, scenario.name: scenario}),
        replace(claim, scenario=scenario.name, when=when),
    )
    if finding.verdict is not Verdict.CONFIRMED or not _is_admissible(meant, values):
        return None
    message = say("It can happen: it holds at {}.", _worded(values))
    remarks = () if meant.claim.at is there.claim.at else there.remarks
    steps = (*remarks, finding.message, *finding.steps)
    return replace(finding, message=message, steps=steps, marks=())


def _is_admissible(setting: Setting, values: Values) -> bool:
    """By the replay, since a scenario is not held to `assume`, and to `when` only leniently."""
    proof = certificate_of(setting, values, [])
    known = values.keys() | setting.values.keys()
    proof = replace(proof, facts=tuple(f for f in proof.facts if f.free_symbols <= known))
    proof = with_the_files_conditions(setting.source, setting.claim, proof)
    return not proof.facts or replays(proof)


def _worded(values: Values) -> Prose:
    """Equal values together, as in a = b = 1."""
    sharing: dict[sp.Expr, list[sp.Symbol]] = {}
    for name, value in values.items():
        sharing.setdefault(value, []).append(name)
    return join([join([*names, x], " = ") for x, names in sharing.items()], "; ")


def _never(setting: Setting) -> Prose | None:
    """Why the claim holds nowhere: at any equilibrium meant, however its numbers are read."""

    def judged(reading: Setting) -> Finding:
        reasons = [impossibility(each) for each in sited(reading)[0]]
        return Finding(Verdict.REFUTED, reasons[0] or ()) if all(reasons) else undecided(())

    with suppress(*_NO_MEANING):
        finding = under_some_reading(setting, judged)
        if finding.verdict is Verdict.REFUTED and not against_impossibility(
            setting.source, setting.claim
        ):
            return finding.message
    return None

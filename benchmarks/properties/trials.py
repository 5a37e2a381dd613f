"""A trial: claims that exclude one another, each written in several equivalent ways."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, ROUND_HALF_UP
from itertools import count
from random import Random

import sympy as sp

from benchmarks.properties import values
from benchmarks.properties.assertions import (
    KINDS,
    ROOT,
    Alternatives,
    Assertion,
    Truth,
    without_conditions,
)
from benchmarks.properties.families import FAMILIES
from benchmarks.properties.model import Model
from benchmarks.properties.values import Typed
from benchmarks.properties.writing import Style, claim_file

AS_GENERATED = "as generated"

# Among them are names that mean something else to SymPy, or to the reader when undeclared.
_VARIABLE_NAMES = ("S", "I", "E", "N", "C", "Q", "T", "w", "v")
_PARAMETER_NAMES = (
    *(r"\beta", r"\gamma", r"\mu", r"\Lambda", r"\pi", r"\alpha", r"\zeta", r"\delta"),
    *("d", "e", "i", "A", "B", "k_1", "k_2", "a_{12}", "a_{21}"),
)
_SPEEDS = (sp.Rational(1, 1000), sp.Rational(1, 7), sp.Integer(3), sp.Integer(1000))
_SYMBOLIC_SPEED = sp.Symbol("k", positive=True)


@dataclass(frozen=True)
class Case:
    """A claim file with one claim."""

    alternative: int
    """Cases of one trial that share this and `scope` are the same claim."""
    scope: str
    """general, at values (the general claim in a scenario), or in decimals."""
    change: str
    truth: Truth
    text: str


@dataclass(frozen=True)
class Trial:
    name: str
    kind: str
    cases: list[Case]


def trials(seed: int, claims: int) -> Iterator[Trial]:
    """Trials with at least this many cases in all. A longer run begins with a shorter one."""
    for number in count():
        if claims <= 0:
            return
        if trial := _trial(f"{seed}-{number}"):
            claims -= len(trial.cases)
            yield trial


def _trial(name: str) -> Trial | None:
    random = Random(name)
    model = random.choice(FAMILIES)(random)
    found = list(random.choice(KINDS)(model, random))
    if not found:
        return None
    alternatives = random.choice(found)
    first = alternatives.assertions[0]
    if first.when and first.kind != "behaviour" and random.random() < 0.15:
        alternatives = without_conditions(alternatives)
    cases = [*_general(model, alternatives, random), *_at_values(model, alternatives, random)]
    return Trial(name, first.kind, cases) if cases else None


def _rewriting(
    model: Model, style: Style, speeds: tuple[sp.Expr, ...], random: Random
) -> tuple[str, Style]:
    """One of those that apply, with its name. More for each claim would leave fewer models."""
    names = dict(zip(model.variables, random.sample(_VARIABLE_NAMES, 3), strict=False))
    constants = [*model.parameters, ROOT]
    names |= zip(constants, random.sample(_PARAMETER_NAMES, len(constants)), strict=True)
    styles = {
        "symbols renamed": replace(style, names=names),
        "time rescaled": replace(style, speed=random.choice(speeds)),
    }
    first, *others = style.order
    if others:
        order = [*random.sample(others, len(others)), first]
        styles["equations reordered"] = replace(style, order=order)
    return random.choice(list(styles.items()))


def _general(model: Model, alternatives: Alternatives, random: Random) -> Iterator[Case]:
    first = alternatives.assertions[0]
    # The families' equalities can always be met. All else needs a witness, lest a true claim be
    # vacuous or a false one hold after all.
    needs = [c for c in (*first.when, *alternatives.margins) if not isinstance(c, sp.Eq)]
    drawn = values.draws(model.parameters, values.PLAIN, random)
    if first.kind == "behaviour" or not any(values.meets(typed, needs) for typed in drawn):
        return
    plain = Style(model.variables)
    for number, assertion in enumerate(alternatives.assertions):
        rewriting = _rewriting(model, plain, (*_SPEEDS, _SYMBOLIC_SPEED), random)
        for change, style in [(AS_GENERATED, plain), rewriting]:
            text = claim_file(model, assertion, style)
            yield Case(number, "general", change, assertion.truth, text)


def _at_values(model: Model, alternatives: Alternatives, random: Random) -> Iterator[Case]:
    first = alternatives.assertions[0]
    if "direction" in first.keys:  # fixing values would change what is said to be necessary
        return
    # A true claim stays true at any values, so now and then it alone is tried at awkward ones.
    is_awkward = first.truth is Truth.TRUE and random.random() < 0.3
    needs = [*first.when, *([] if is_awkward else alternatives.margins)]
    needs += values.within_limits(first.formulas())
    drawn = values.draws(model.parameters, values.EXTREME if is_awkward else values.PLAIN, random)
    typed = next((each for each in drawn if values.meets_clearly(each, needs, random)), None)
    if typed is None:
        return
    scope, assertions = "at values", alternatives.assertions[: 1 if is_awkward else None]
    if alternatives.rounded and not is_awkward and random.random() < 0.75:
        scope, assertions = "in decimals", alternatives.rounded(values.exact(typed))
    typed.pop(alternatives.free, None)
    digits, rounding = random.randint(3, 5), random.choice([ROUND_HALF_UP, ROUND_DOWN])
    plain = Style(model.variables, scenario=typed, digits=digits, rounding=rounding)
    if first.kind == "behaviour":
        plain = replace(plain, start={x: random.choice(values.PLAIN) for x in model.variables})
    rewriting = _rewriting(model, plain, _SPEEDS, random)
    moves = _moves(first, plain, random)
    for number, assertion in enumerate(assertions):
        if assertion.truth is Truth.NEAR_MISS and scope == "at values":
            continue
        styles = {AS_GENERATED: plain}
        # Outside a scenario a value may be a rounded one, which only a plain truth survives.
        if assertion.truth in (Truth.TRUE, Truth.FALSE):
            styles |= [rewriting, *moves.items()]
        for change, style in styles.items():
            yield Case(number, scope, change, assertion.truth, claim_file(model, assertion, style))


def _moves(assertion: Assertion, style: Style, random: Random) -> dict[str, Style]:
    """All of the scenario's values, or some, are given elsewhere."""
    typed = style.scenario
    size = random.choice([len(typed), random.randint(1, len(typed))])
    moved: Typed = {name: typed[name] for name in random.sample(list(typed), size)}

    def staying(gone: Typed) -> Typed:
        return {name: value for name, value in typed.items() if name not in gone}

    styles = {}
    if not style.start:  # a run takes its values from the scenario
        styles["values moved to when"] = replace(style, scenario=staying(moved), when=moved)
    # A sensitivity is taken with respect to a parameter, which shorthand is not.
    defined = {name: value for name, value in moved.items() if name != assertion.keys.get("to")}
    if defined:
        styles["values moved to define"] = replace(style, scenario=staying(defined), define=defined)
    return styles

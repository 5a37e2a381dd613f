"""True claims, false ones and near misses about a model, from what is known of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum
from random import Random
from typing import Any

import sympy as sp

from benchmarks.properties.model import (
    SHARE,
    TIME,
    Conditions,
    Equilibrium,
    Model,
    Point,
    starred,
)

ROOT = sp.Symbol("lambda")
"""The unknown of a characteristic polynomial."""
GROSS = sp.Integer(3)
"""A factor that no rounding explains."""
SLIGHT = sp.Rational(1001, 1000)
"""A factor that is an error only among free parameters, where whole numbers are exact."""

Keys = dict[str, Any]


class Truth(Enum):
    TRUE = "true"
    FALSE = "false"
    """For all values that meet its conditions and margins, however its numbers are read."""
    NEAR_MISS = "a near miss"
    """False as it stands; given values, rounding might excuse it."""
    UNKNOWN = "of unknown truth"


@dataclass(frozen=True)
class Assertion:
    kind: str
    keys: Keys
    truth: Truth
    when: Conditions = ()

    def formulas(self) -> list[sp.Basic]:
        return [*_formulas_in(self.keys), *self.when]


def _formulas_in(value: Any) -> Iterator[sp.Basic]:
    if isinstance(value, sp.Basic):
        yield value
    elif isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _formulas_in(part)


@dataclass(frozen=True)
class Alternatives:
    """Claims of which at most one is true. The first has the narrowest conditions."""

    assertions: list[Assertion]
    margins: list[sp.Basic] = field(default_factory=list)
    """The false ones are false where these conditions hold and these quantities are not zero."""
    rounded: Callable[[Point], list[Assertion]] | None = None
    """The same in decimals, at given values."""
    free: sp.Symbol | None = None
    """A parameter to which scenarios give no value."""


def _formula(
    kind: str,
    keys: Callable[[sp.Expr], Keys],
    true: sp.Expr,
    when: Conditions,
    *margins: sp.Expr,
    is_printable: bool = False,
) -> Alternatives:
    """The claim that has `true` in one place, and those with a multiple of it there."""
    assertions = [Assertion(kind, keys(true), Truth.TRUE, when)]
    if true == 0:
        return Alternatives(assertions)
    assertions.append(Assertion(kind, keys(GROSS * true), Truth.FALSE, when))
    if true.free_symbols:
        assertions.append(Assertion(kind, keys(SLIGHT * true), Truth.NEAR_MISS, when))

    def rounded(values: Point) -> list[Assertion]:
        number = true.xreplace(values).evalf(30)
        # Three digits or more are printed, so 3% is about three units of the last, or more.
        factors = {Truth.TRUE: 1, Truth.FALSE: GROSS, Truth.NEAR_MISS: sp.Rational(103, 100)}
        return [Assertion(kind, keys(k * number), truth, when) for truth, k in factors.items()]

    return Alternatives(assertions, [true, *margins], rounded if is_printable else None)


def _either(kind: str, true: Keys, false: Keys, when: Conditions) -> Alternatives:
    return Alternatives(
        [Assertion(kind, true, Truth.TRUE, when), Assertion(kind, false, Truth.FALSE, when)]
    )


def _reverse(condition: sp.Basic) -> sp.Basic:
    return ~condition if condition in (sp.true, sp.false) else condition.gts < condition.lts


def _loosened(condition: sp.Basic) -> list[sp.Basic]:
    """Nothing if a side is a number, which might be a rounded threshold."""
    is_symbolic = condition.args and all(side.free_symbols for side in condition.args)
    return [condition.lts < SLIGHT * condition.gts] if is_symbolic else []


def _explicit(model: Model, random: Random) -> Equilibrium:
    return random.choice([each for each in model.equilibria if each.is_explicit])


def _linearised(model: Model, random: Random) -> Iterator[tuple[Equilibrium, sp.Matrix]]:
    state = _explicit(model, random)
    matrix = model.jacobian(state.point)
    if not matrix.has(sp.nan, sp.zoo, sp.oo):
        yield state, matrix


def _is_alone(model: Model, state: Equilibrium) -> bool:
    """Whether no other equilibrium has the same zero coordinates."""
    return [each.pattern for each in model.equilibria].count(state.pattern) == 1


def equilibrium(model: Model, random: Random) -> Iterator[Alternatives]:
    state = _explicit(model, random)
    point = state.point
    x = random.choice([x for x in point if point[x] != 0] or model.variables)
    others = [each.point[x] for each in model.equilibria if each.is_explicit]
    yield _formula(
        "equilibrium",
        lambda value: {"point": point | {x: value}},
        point[x],
        state.exists_if,
        *(GROSS * point[x] - other for other in others),
        is_printable=_is_alone(model, state) and sum(v != 0 for v in point.values()) == 1,
    )


def existence(model: Model, random: Random) -> Iterator[Alternatives]:
    state = random.choice(model.equilibria)
    if not state.exists_if:
        yield Alternatives([Assertion("existence", {"at": state.point}, Truth.TRUE)])
        return
    keys, (first, *rest) = {"at": state.pattern}, state.exists_if
    true = Assertion("existence", keys, Truth.TRUE, state.exists_if)
    misses = [replace(true, truth=Truth.NEAR_MISS, when=(c, *rest)) for c in _loosened(first)]
    yield Alternatives([true, *misses])
    yield Alternatives([replace(true, keys={"at": state.point})])
    yield Alternatives([replace(true, truth=Truth.FALSE, when=(_reverse(first), *rest))])
    if _is_alone(model, state):  # at a fold the double root exists too
        yield Alternatives([replace(true, keys=keys | {"direction": "iff"})])


def equilibrium_count(model: Model, random: Random) -> Iterator[Alternatives]:
    for known in model.counts:
        truths = {known.count: Truth.TRUE, known.count + 1: Truth.FALSE}
        truths[abs(known.count - 1)] = Truth.FALSE
        yield Alternatives(
            [
                Assertion("equilibrium-count", {"among": known.among, "count": n}, t, known.when)
                for n, t in truths.items()
            ]
        )


def jacobian(model: Model, random: Random) -> Iterator[Alternatives]:
    def with_entry(matrix: sp.Matrix, at: Keys, when: Conditions) -> Alternatives:
        names = model.variables
        entries = {(x, y): matrix[i, j] for i, x in enumerate(names) for j, y in enumerate(names)}
        place = random.choice(list(entries))
        return _formula(
            "jacobian", lambda v: at | {"matrix": entries | {place: v}}, entries[place], when
        )

    yield with_entry(model.jacobian({}), {}, ())
    for state, matrix in _linearised(model, random):
        yield with_entry(matrix, {"at": state.point}, state.exists_if)


def characteristic_polynomial(model: Model, random: Random) -> Iterator[Alternatives]:
    for state, matrix in _linearised(model, random):
        size = matrix.rows
        entries = sp.Matrix(size, size, lambda i, j: sp.Dummy())
        generic = entries.charpoly(ROOT).all_coeffs()
        *leading, last = (c.xreplace(dict(zip(entries, matrix, strict=True))) for c in generic)
        head = sum(c * ROOT ** (size - k) for k, c in enumerate(leading))
        yield _formula(
            "characteristic-polynomial",
            lambda v, at=state.point, head=head: {
                "at": at,
                "polynomial": head + v,
                "variable": ROOT,
            },
            last,
            state.exists_if,
        )


def eigenvalues(model: Model, random: Random) -> Iterator[Alternatives]:
    for state, matrix in _linearised(model, random):
        if matrix.is_upper or matrix.is_lower:
            roots = list(matrix.diagonal())
        elif matrix.rows == 2:
            (p, q), (r, s) = matrix.tolist()
            roots = [(p + s + sign * sp.sqrt((p - s) ** 2 + 4 * q * r)) / 2 for sign in (1, -1)]
        else:
            continue
        root = random.choice(roots)
        yield _formula(
            "eigenvalues",
            lambda value, at=state.point: {"at": at, "values": [value]},
            root,
            state.exists_if,
            *(GROSS * root - other for other in roots),
            is_printable=matrix.rows == 1,
        )


def stability(model: Model, random: Random) -> Iterator[Alternatives]:
    state = random.choice(model.equilibria)
    is_starred = state.exists_if and _is_alone(model, state) and random.random() < 0.5
    at = state.pattern if is_starred else state.point
    stable, unstable = ({"at": at, "is": word} for word in ("stable", "unstable"))
    if state.stable_if is None:
        both = (stable, unstable)
        yield Alternatives(
            [Assertion("stability", k, Truth.UNKNOWN, state.exists_if) for k in both]
        )
        return
    cases = [(state.stable_if, stable, unstable), (_reverse(state.stable_if), unstable, stable)]
    for condition, true, false in cases:
        if condition is not sp.false:
            when = state.exists_if if condition is sp.true else (*state.exists_if, condition)
            claims = _either("stability", true, false, when).assertions
            claims += [
                Assertion("stability", true, Truth.NEAR_MISS, (*state.exists_if, looser))
                for looser in _loosened(condition)
            ]
            yield Alternatives(claims)


def threshold(model: Model, random: Random) -> Iterator[Alternatives]:
    """Stability as a bound on one parameter, which a paper prints as a number."""
    for state in model.equilibria:
        if state.exists_if or state.stable_if is None or not state.stable_if.is_Relational:
            continue
        excess = state.stable_if.lts - state.stable_if.gts
        for name in sorted(excess.free_symbols - {SHARE}, key=str):
            slope = excess.diff(name)
            if not slope.has(name) and (slope.is_positive or slope.is_negative):
                bound = sp.together(-excess.xreplace({name: 0}) / slope)
                if bound.free_symbols:
                    yield _bounded(state.point, name, bound, is_upper=slope.is_positive)


def _bounded(at: Point, name: sp.Symbol, bound: sp.Expr, *, is_upper: bool) -> Alternatives:
    def claim(value: sp.Expr, truth: Truth) -> Assertion:
        condition = sp.Lt(*((name, value) if is_upper else (value, name)), evaluate=False)
        return Assertion("stability", {"at": at, "is": "stable"}, truth, (condition,))

    def claims(value: sp.Expr) -> list[Assertion]:
        too_wide = value * GROSS if is_upper else value / GROSS
        return [claim(value, Truth.TRUE), claim(too_wide, Truth.FALSE)]

    def rounded(values: Point) -> list[Assertion]:
        return claims(bound.xreplace(values).evalf(30))

    return Alternatives(claims(bound), [bound, sp.Lt(0, bound, evaluate=False)], rounded, name)


def relation(model: Model, random: Random) -> Iterator[Alternatives]:
    for less in model.inequalities:
        opposite = sp.Ge(less.lts, less.gts, evaluate=False)
        pair = _either("relation", {"statement": less}, {"statement": opposite}, ())
        yield replace(pair, margins=[less])
    state = _explicit(model, random)
    x = random.choice(model.variables)
    at = state.pattern if state.exists_if and _is_alone(model, state) else state.point
    yield _formula(
        "relation",
        lambda value: {"at": at, "statement": sp.Eq(starred(x), value, evaluate=False)},
        state.point[x],
        state.exists_if,
        is_printable=True,
    )


def derivative(model: Model, random: Random) -> Iterator[Alternatives]:
    shapes = [lambda x: x, lambda x: x**2, sp.log, sp.sqrt, lambda x: sp.exp(-x)]
    function = sum(random.choice(shapes)(x) for x in model.variables)
    first, *rest = (function.diff(x) * rate for x, rate in model.rates.items())
    yield _formula(
        "derivative", lambda v: {"function": function, "equals": v + sum(rest)}, first, ()
    )


def sensitivity(model: Model, random: Random) -> Iterator[Alternatives]:
    state = _explicit(model, random)
    quantities = [(value, state.exists_if) for value in state.point.values()]
    for quantity, when in quantities + [(each.number, ()) for each in model.invasions]:
        if quantity.free_symbols:
            to = random.choice(sorted(quantity.free_symbols, key=str))
            index = sp.together(to * quantity.diff(to) / quantity)
            yield _formula(
                "sensitivity",
                lambda value, of=quantity, to=to: {"of": of, "to": to, "index": value},
                index,
                when,
                quantity,
                is_printable=True,
            )


def reproduction_number(model: Model, random: Random) -> Iterator[Alternatives]:
    for known in model.invasions:
        keys = {"at": known.at, "infected": [known.infected]}
        keys["new-infections"] = [known.new_infections]
        number = known.number
        yield _formula(
            "reproduction-number",
            lambda value, keys=keys: keys | {"formula": value},
            number,
            (),
            # The square and the square root are customary forms, so the multiple must be neither.
            number - GROSS,
            sp.sqrt(number) - 1 / GROSS,
        )


def liapunov(model: Model, random: Random) -> Iterator[Alternatives]:
    for state in model.equilibria:
        keys = {"at": state.point, "is": "negative-semidefinite"}
        if state.liapunov is not None:
            x = model.variables[0]
            moved = state.liapunov.xreplace({x: x / GROSS})  # its minimum is elsewhere
            true, false = (keys | {"function": each} for each in (state.liapunov, moved))
            yield _either("liapunov", true, false, state.exists_if)
        elif state.stable_if is sp.false:
            # By Liapunov's theorem, an unstable equilibrium has no such function.
            distance = sum((x - value) ** 2 for x, value in state.point.items())
            keys["function"] = distance
            yield Alternatives([Assertion("liapunov", keys, Truth.FALSE, state.exists_if)])


def _attractors(model: Model) -> Iterator[tuple[Point, list[Point], Conditions]]:
    """Each global attractor, the other equilibria that always exist, and its conditions."""
    for state in model.equilibria:
        if state.attracts_if is not None:
            others = [e.point for e in model.equilibria if e is not state and not e.exists_if]
            yield state.point, others, (*state.exists_if, *state.attracts_if)


def global_stability(model: Model, random: Random) -> Iterator[Alternatives]:
    kind = "global-stability"
    for point, others, when in _attractors(model):
        false = [Assertion(kind, {"at": other}, Truth.FALSE, when) for other in others[:1]]
        yield Alternatives([Assertion(kind, {"at": point}, Truth.TRUE, when), *false])


def behaviour(model: Model, random: Random) -> Iterator[Alternatives]:
    for point, others, when in _attractors(model):
        false = [{"does": "grows-unbounded"}, *({"does": "converges", "to": p} for p in others)]
        yield _either("behaviour", {"does": "converges", "to": point}, random.choice(false), when)


def invariant_region(model: Model, random: Random) -> Iterator[Alternatives]:
    for known in model.ceilings:
        factors = {Truth.TRUE: 1, Truth.FALSE: GROSS, Truth.NEAR_MISS: SLIGHT}
        regions = {t: sp.Le(known.quantity, known.bound / k) for t, k in factors.items()}
        claims = [
            Assertion("invariant-region", {"region": [region]}, truth, known.when)
            for truth, region in regions.items()
        ]
        yield Alternatives(claims, [known.bound])


def solution(model: Model, random: Random) -> Iterator[Alternatives]:
    for x, formula in model.solution.items():
        yield _formula(
            "solution",
            lambda time, x=x, formula=formula: {"solution": {x: formula.xreplace({TIME: time})}},
            TIME,
            (),
        )


def bifurcation(model: Model, random: Random) -> Iterator[Alternatives]:
    for known in model.bifurcations:
        keys = {"at": known.at, "parameter": known.parameter, "value": known.value, "is": known.is_}
        by_type = _either("bifurcation", keys, keys | {"is": known.is_not}, known.when)
        by_value = _formula(
            "bifurcation",
            lambda value, keys=keys: keys | {"value": value},
            known.value,
            known.when,
            is_printable=True,
        )
        yield from (replace(each, free=known.parameter) for each in (by_type, by_value))


def without_conditions(alternatives: Alternatives) -> Alternatives:
    """The same claims made for all values: their truth is then unknown."""
    when = alternatives.assertions[0].when
    kept = [
        each
        for each in alternatives.assertions
        if each.when == when and each.truth is not Truth.NEAR_MISS
    ]
    # The contract sets boundaries aside, so scenarios keep off them.
    apart = [sp.Ne(*condition.args) for condition in when]
    unknown = [replace(each, truth=Truth.UNKNOWN, when=()) for each in kept]
    return Alternatives(unknown, apart, free=alternatives.free)


KINDS = (
    *(equilibrium, existence, equilibrium_count, relation, eigenvalues) * 2,
    *(stability,) * 4,
    *(jacobian, characteristic_polynomial, derivative, sensitivity, bifurcation),
    *(threshold, reproduction_number, solution) * 2,
    *(liapunov, global_stability, invariant_region, behaviour),
)

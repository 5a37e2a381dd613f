"""The values of which a claim speaks, as a space to be sampled."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from verify.notation import TIME
from verify.recheck.balls import symbols_of
from verify.recheck.examination.reading import (
    Condition,
    Reading,
    Relation,
    Rounded,
    conjuncts_of,
    names_in,
    written_out,
)
from verify.recheck.examination.sampling import Space
from verify.records import BifurcationClaim, LiapunovClaim, SensitivityClaim

_ABOUT_STATES = ("derivative", "liapunov", "global-stability", "invariant-region")
_ABOUT_SOLUTIONS = ("solution", "trajectory", "dominance")


@dataclass(frozen=True)
class StandIn:
    """The true equilibrium at which a claim was judged, since the printed point is none."""

    point: tuple[sp.Expr, ...]
    """With x* for a coordinate that has no formula."""
    guesses: tuple[tuple[sp.Symbol, float], ...] = ()


def space_of(
    reading: Reading,
    conditions: Sequence[Condition],
    *,
    local: bool,
    feasible: Iterable[int] = (),
    stand_in: StandIn | None = None,
) -> Space:
    """Where the assumptions and conditions hold, and the coordinates `feasible` are positive."""
    claim, model = reading.claim, reading.model
    derived, conditions = dict(reading.values), [*reading.assumptions, *conditions]
    pairs = list(zip(model.variables, model.coordinates, strict=True))
    if isinstance(claim, BifurcationClaim):
        derived.pop(claim.parameter, None)
        critical = reading.name(claim.parameter) - reading.strict.formula(claim.value)
        conditions.append(Relation("==", critical))
    if claim.at is not None:
        point, equations = (stand_in.point, ()) if stand_in else reading.point()
        of_states = _of_states(reading, [] if stand_in else point, conditions)
        conditions += [*equations, *of_states, *_placed(reading, point, derived)]
        bounded = [pairs[k] for k in feasible if point[k] != 0]
        conditions += [Relation(">", c) for x, c in bounded if not reading.may_be_negative(x)]
        moving = claim.variables if isinstance(claim, LiapunovClaim) else ()
        derived |= {x: c for x, c in pairs if local or (moving and x not in moving)}
    elif claim.kind == "jacobian":
        derived |= {c: x for x, c in pairs}
    conditions = _with_values_taken(reading, conditions, derived)
    needed = names_in(conditions) | _asked_for(reading)
    needed = needed.union(*map(symbols_of, derived.values())) - derived.keys()
    free = tuple(sorted((x for x in needed if not isinstance(x, Rounded)), key=str))
    signed = frozenset(filter(reading.may_be_negative, free))
    guesses = stand_in.guesses if stand_in else ()
    signed |= {name for name, guess in guesses if guess < 0}
    return Space(free, signed, tuple(derived.items()), tuple(conditions), guesses)


def _of_states(
    reading: Reading, point: Sequence[sp.Expr], conditions: Sequence[Condition]
) -> list[Condition]:
    """What is assumed of all states, as S + I = N or S + I < 1, also picks among equilibria."""
    state = dict(zip(reading.variables, reading.model.coordinates, strict=True))
    # On an edge the equilibrium may merely meet another, which tells nothing of "only if".
    closure = "=" if getattr(reading.claim, "direction", "if") == "if" else ""
    found: list[Condition] = []
    for each in conjuncts_of(conditions):
        named = names_in([each]) & state.keys()
        if not isinstance(each, Relation) or not named or each.operator == "!=":
            continue
        if each.operator != "==" and each in reading.assumptions:
            found.append(Relation(each.operator[0] + closure, each.difference.xreplace(state)))
        elif each.operator == "==" and len(named) > 1 and set(state.values()) & set(point):
            found.append(Relation("==", each.difference.xreplace(state)))
    return found


def _placed(
    reading: Reading, point: Sequence[sp.Expr], derived: dict[sp.Symbol, sp.Expr]
) -> list[Condition]:
    """Add the coordinates that have formulas to `derived`. Returns the equations of the others."""
    equations, is_open = [], False
    for name, value in zip(reading.model.coordinates, point, strict=True):
        if name in symbols_of(written_out(value, derived)):
            equations += [name - value] if value != name else []
            is_open = True
        else:
            derived[name] = value
    if is_open:
        state = dict(zip(reading.variables, reading.model.coordinates, strict=True))
        equations += [rate.xreplace(state) for rate in reading.rates]
    return [Relation("==", equation) for equation in equations]


def _with_values_taken(
    reading: Reading, conditions: Sequence[Condition], derived: dict[sp.Symbol, sp.Expr]
) -> list[Condition]:
    """Move each equation that gives one symbol outright, such as p = 1, to `derived`."""
    kept: list[Condition] = []
    for condition in conjuncts_of(conditions):
        found = _outright(condition, derived)
        if found is None:
            kept.append(condition)
            continue
        name, value = found
        derived[name] = value
        if not reading.may_be_negative(name):  # as in a scenario, a number may be zero
            is_state = name in reading.variables
            kept.append(Relation(">" if symbols_of(value) and not is_state else ">=", name))
    return kept


def _outright(
    condition: Condition, derived: Mapping[sp.Symbol, sp.Expr]
) -> tuple[sp.Symbol, sp.Expr] | None:
    if not isinstance(condition, Relation) or condition.operator != "==":
        return None
    for term in sp.Add.make_args(condition.difference):
        factor, name = term.as_coeff_Mul()
        if name.is_Symbol and name not in derived:
            value = (term - condition.difference) / factor
            if name not in symbols_of(written_out(value, derived)):
                return name, value
    return None


def _asked_for(reading: Reading) -> set[sp.Symbol]:
    """The symbols that need values for the claim to be evaluated."""
    claim, model = reading.claim, reading.model
    exprs = [*reading.rates, *(reading.name(x) for f in claim.formulas() for x in f.symbols)]
    needed = set().union(*map(symbols_of, exprs))
    in_claim = set().union(*map(symbols_of, exprs[len(reading.rates) :]))
    if claim.kind not in _ABOUT_STATES and (claim.kind, claim.at) != ("jacobian", None):
        needed -= set(model.variables) - in_claim
    else:
        needed |= set(model.variables)
    if claim.kind in _ABOUT_SOLUTIONS:
        needed |= {TIME}.union(*map(symbols_of, reading.start or ()))
    if getattr(claim, "equations", None):
        needed |= set(model.perturbations)
    if isinstance(claim, SensitivityClaim):
        needed |= symbols_of(reading.name(claim.to))
    return needed

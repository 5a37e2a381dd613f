"""A numerical example in floating point: its equilibria and its run, under a trial change."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

import numpy as np
import sympy as sp

from verify.auditing.common_cause.changes import Input
from verify.auditing.common_cause.floats import Function, Scope, UnmodelledError
from verify.checks.setting import Setting, given_in_when
from verify.notation import Node

_COMPLEX_STEP = 1e-40
_NEWTON_STEPS = 25
_CONVERGED = 1e-9
"""A Newton step of this relative size leaves an error of about its square."""
_SINGULAR = 1e-11
"""Relative singular values below this are those of a continuum of equilibria."""
_LONGEST_LOG_STEP = 2.0
_LOG_SIZES = (0, 3, -3, 6, 10, -6, 14, 18)
"""Logarithms of the sizes at which the search for an unprinted equilibrium starts."""
_RUN_TOLERANCE = 1e-9
_MOST_RUN_STEPS = 4000
"""Between two output times. An edit that makes the run explode must not stall the search."""


@dataclass(frozen=True, eq=False)
class Trial:
    """The values of the inputs, and perhaps one edited equation with its place."""

    inputs: tuple[float, ...]
    edit: tuple[int, Node] | None = None
    known: dict[Hashable, Any] = field(default_factory=dict)
    """What has been worked out under it."""

    def moved(self, slot: int, value: float) -> "Trial":
        return Trial((*self.inputs[:slot], value, *self.inputs[slot + 1 :]), self.edit)


def generic_value(name: sp.Symbol) -> float:
    """For a symbol without a value. An identity that holds there is likely to hold everywhere."""
    return Random(name.name).uniform(0.4, 1.6)


def scope_of(setting: Setting, inputs: Sequence[Input], *, changeable: bool) -> Scope:
    """Unless its scenario is `changeable`, only the inputs of the model reach the claim."""
    model, scenario = setting.model, setting.scenario
    meanings: dict[sp.Symbol, Node | str] = {}
    for name in (*model.parameters, *model.initial, *setting.claim.undefined):
        value = sp.S(setting.values.get(name, name))
        is_known = value.is_number and value.is_real
        meanings[name] = f"({float(value) if is_known else generic_value(name)!r})"
    own = given_in_when(setting.claim, model)
    given = {name: f.tree for name, f in (own | (scenario.values if scenario else {})).items()}
    meanings |= given
    meanings |= {name: f.tree for name, f in setting.source.shorthand_of(setting.claim).items()}
    for names in (model.variables, model.coordinates):
        meanings |= {name: f"x[{k}]" for k, name in enumerate(names)}
    typed = {}
    for slot, each in enumerate(inputs):
        if each.is_in_model:
            typed[id(each.tree)] = f"p[{slot}]"
        elif changeable and scenario:
            typed[id(getattr(scenario, each.table)[each.name].tree)] = f"p[{slot}]"
    return Scope(meanings, typed)


class Example:
    """The model under the values of one claim. The last of `p` is left for a varied parameter."""

    def __init__(self, setting: Setting, scope: Scope, varied: sp.Symbol | None = None) -> None:
        self.model, self._scenario = setting.model, setting.scenario
        self.scope = Scope({**scope.meanings, varied: "p[-1]"}, scope.typed) if varied else scope
        shared = {name: formula.tree for name, formula in self.model.shorthand.items()}
        shared.pop(varied, None)
        self._of_model = Scope({**self.scope.meanings, **shared}, scope.typed)
        trees = [equation.tree for equation in self.model.equations]
        self.key = tuple(map(self._of_model.code, trees))
        """Equal for examples that have the same right-hand sides."""
        self._rates = {
            real: [self._of_model.function(tree, real=real) for tree in trees]
            for real in (True, False)
        }
        self.size = len(trees)

    def rates(self, trial: Trial, *, real: bool = False) -> list[Function]:
        if trial.edit is None:
            return self._rates[real]
        if (key := (self.key, real)) not in trial.known:
            trial.known[key] = list(self._rates[real])
            trial.known[key][trial.edit[0]] = self._of_model.function(trial.edit[1], real=real)
        return trial.known[key]

    def linearised(self, trial: Trial, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The right-hand sides and their Jacobian."""
        return linearised(self.rates(trial), state, trial.inputs)

    def at_rest(self, trial: Trial, guess: np.ndarray) -> np.ndarray:
        """The equilibrium that Newton's method reaches; on a continuum, the nearest one."""
        state = guess
        sizes = np.where(guess != 0, np.abs(guess), np.abs(guess).max() or 1.0)
        for _ in range(_NEWTON_STEPS):
            rates, jacobian = self.linearised(trial, state)
            step, is_solved = _newton_step(jacobian * sizes, rates)
            state = state - step * sizes
            if np.abs(step).max() < _CONVERGED:
                if not is_solved:
                    break
                return np.where(np.abs(state) < _SINGULAR * sizes, 0.0, state)
        raise ArithmeticError

    def positive_rest(self, trial: Trial, guess: np.ndarray) -> np.ndarray:
        """An equilibrium with the zeros of the guess, by Newton's method in logarithms."""
        state, free = guess.copy(), np.flatnonzero(guess)
        for _ in range(_NEWTON_STEPS):
            rates, jacobian = self.linearised(trial, state)
            # Rates per head have no root on the boundary, to which the search would drift.
            slopes = jacobian[np.ix_(free, free)] * state[free] - np.diag(rates[free])
            step, _ = _newton_step(slopes, rates[free])
            longest = np.abs(step).max()
            state[free] *= np.exp(-step / max(1.0, longest / _LONGEST_LOG_STEP))
            if longest < math.sqrt(_CONVERGED):
                return self.at_rest(trial, state)
        raise ArithmeticError

    def start(self) -> Callable[[Trial], np.ndarray]:
        given = self._scenario.initial if self._scenario else {}
        if not given.keys() >= set(self.model.variables):
            raise UnmodelledError
        # One start may be given in terms of the others, as S = N - I.
        meanings = {**self.scope.meanings, **{name: f.tree for name, f in given.items()}}
        scope = Scope(meanings, self.scope.typed)
        parts = [scope.function(given[x].tree, real=True) for x in self.model.variables]
        return lambda trial: np.array([part((), trial.inputs) for part in parts], dtype=float)

    def velocity(self, trial: Trial) -> Callable[[np.ndarray, float], Any]:
        rates, inputs = self.rates(trial, real=True), trial.inputs

        def velocity(state: np.ndarray, _: float) -> list[float]:
            x = state.tolist()
            return [float(rate(x, inputs)) for rate in rates]

        return velocity


class Site:
    """The equilibrium that a printed point means, under any trial."""

    def __init__(self, example: Example, point: Sequence[Node | None], scope: Scope) -> None:
        self._example = example
        codes = [scope.code(tree) if tree else "" for tree in point]
        # A coordinate that is given in terms of the others is as good as unprinted.
        self._parts = [
            scope.function(tree) if tree and "x[" not in code else None
            for tree, code in zip(point, codes, strict=True)
        ]
        self._key = (example.key, tuple(codes))
        self._last: np.ndarray | None = None

    def printed(self, trial: Trial) -> np.ndarray:
        """NaN for a coordinate without a formula."""
        return np.array([part((), trial.inputs).real if part else np.nan for part in self._parts])

    def __call__(self, trial: Trial) -> np.ndarray:
        if self._key not in trial.known:
            trial.known[self._key] = None  # a failure is remembered too
            trial.known[self._key] = self._found(trial)
        if trial.known[self._key] is None:
            raise ArithmeticError
        return trial.known[self._key]

    def _found(self, trial: Trial) -> np.ndarray:
        printed, example = self.printed(trial), self._example
        if None not in self._parts:
            return example.at_rest(trial, printed)
        sizes = _LOG_SIZES if self._last is None else _LOG_SIZES[:1]
        guesses = [np.where(np.isnan(printed), math.exp(size), printed) for size in sizes]
        is_signed = set(example.model.real) & set(example.model.variables)
        solve = example.at_rest if is_signed else example.positive_rest
        for guess in guesses if self._last is None else (self._last, *guesses):
            try:
                found = solve(trial, guess)
            except (ArithmeticError, ValueError):
                continue
            if found[np.isnan(printed)].all():
                self._last = found
                return found
        raise ArithmeticError


def linearised(
    functions: Sequence[Function], state: np.ndarray, inputs: Sequence[float]
) -> tuple[np.ndarray, np.ndarray]:
    """The values and the Jacobian, by complex steps, which lose no digits to cancellation."""
    x = state.tolist()
    moved = ([*x[:k], complex(x[k], _COMPLEX_STEP), *x[k + 1 :]] for k in range(len(x)))
    table = np.array([[f(each, inputs) for f in functions] for each in moved], dtype=complex)
    values = np.array([f(x, inputs) for f in functions], dtype=complex)
    if values.imag.any() or not np.isfinite(table).all():
        raise ArithmeticError
    return values.real, table.imag.T / _COMPLEX_STEP


def _newton_step(slopes: np.ndarray, rates: np.ndarray) -> tuple[np.ndarray, bool]:
    """The least step that solves the linear equations best, and whether it does solve them."""
    heights = np.abs(slopes).max(axis=1)
    heights[heights == 0] = 1.0
    matrix, right = slopes / heights[:, None], rates / heights
    if not (np.isfinite(matrix).all() and np.isfinite(right).all()):
        raise ArithmeticError
    step = np.linalg.lstsq(matrix, right, rcond=_SINGULAR)[0]
    return step, bool(np.abs(matrix @ step - right).max() < _CONVERGED)


def run(
    velocity: Callable[[np.ndarray, float], Any], start: np.ndarray, times: np.ndarray
) -> np.ndarray:
    """The state at each time, from the start at the first of them."""
    from scipy.integrate import odeint

    floor = _RUN_TOLERANCE**1.5 * (np.abs(start[start != 0]).min() if start.any() else 1.0)
    states, report = odeint(
        velocity,
        start,
        times,
        rtol=_RUN_TOLERANCE,
        atol=floor,
        mxstep=_MOST_RUN_STEPS,
        full_output=True,
    )
    if "successful" not in report["message"]:
        raise ArithmeticError
    return states

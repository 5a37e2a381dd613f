"""The quantities that papers print, in floating point. ArithmeticError means there is none."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from verify.auditing.common_cause.examples import Example, Site, Trial, linearised, run
from verify.auditing.common_cause.floats import Function

_RELATIVE_STEP = 1e-5
"""Of a central difference, whose error is about its square."""
_VANISHING = 1e-9
_ASIDE = 1.1
_MOST_EVALUATIONS = 15
"""For each unknown, in the search for a critical value."""
_CROSSING_SPAN = 4
"""A crossing is sought up to so many times the printed time."""
_CROSSING_POINTS = 80
_LONG_RUN = 10
"""A limit is read off at so many times the length of the scenario's run."""


def matched_roots(jacobian: np.ndarray, printed: np.ndarray) -> np.ndarray:
    """The real and imaginary part of a different eigenvalue for each printed one."""
    from scipy.optimize import linear_sum_assignment

    roots = np.linalg.eigvals(jacobian)
    if len(printed) > len(roots):
        raise ArithmeticError
    _, chosen = linear_sum_assignment(np.sqrt(np.abs(printed[:, None] - roots)))
    return np.column_stack((roots[chosen].real, roots[chosen].imag))


def elasticity(quantity: Callable[[float], float], value: float) -> float:
    below, above = (quantity(value * (1 + sign * _RELATIVE_STEP)) for sign in (-1, 1))
    return (above - below) / (above + below) / _RELATIVE_STEP


def radii(
    example: Example, trial: Trial, state: np.ndarray, gains: Sequence[Function], places: list[int]
) -> list[float]:
    """The spectral radius of F V⁻¹, and its square if infection alternates between two hosts."""
    new = linearised(gains, state, trial.inputs)[1][:, places]
    whole = example.linearised(trial, state)[1][np.ix_(places, places)]
    roots = np.linalg.eigvals(np.linalg.solve(new - whole, new))
    radius = np.abs(roots).max()
    alternates = np.abs(roots + radius).min() < _VANISHING * radius
    return [radius, radius**2] if alternates else [radius]


def critical_value(
    example: Example, trial: Trial, site: Site, guesses: Sequence[float], kind: str
) -> float:
    """Where an eigenvalue, or for Hopf the sum of two, vanishes on the branch of equilibria."""
    from scipy.optimize import root

    def at(value: float) -> Trial:
        return Trial((*trial.inputs, value), trial.edit)

    def factors(jacobian: np.ndarray) -> np.ndarray:
        roots = np.linalg.eigvals(jacobian)
        if kind.endswith("hopf"):
            return np.add.outer(roots, roots)[np.triu_indices(len(roots), 1)]
        return roots

    def solved(guess: float) -> float:
        state = site(at(guess))
        free = np.flatnonzero(state)
        # A little way off, so that the critical factor has a size even if the guess is exact.
        sizes = np.abs(factors(example.linearised(at(_ASIDE * guess), state)[1]))

        def equations(shares: np.ndarray) -> list[float]:
            moved = state.copy()
            moved[free] *= shares[1:]
            rates, jacobian = example.linearised(at(float(guess * shares[0])), moved)
            return [np.prod(factors(jacobian) / sizes).real, *(rates[free] / state[free])]

        start = np.ones(len(free) + 1)
        result = root(equations, start, options={"maxfev": _MOST_EVALUATIONS * len(start)})
        if not (result.success or np.abs(result.fun).max() < _VANISHING**1.5):
            raise ArithmeticError
        return guess * result.x[0]

    for guess in guesses:
        with suppress(ArithmeticError):
            return solved(guess)
    raise ArithmeticError


def crossing(
    velocity: Callable[[np.ndarray, float], Any],
    start: np.ndarray,
    pair: tuple[int, int],
    printed: float,
) -> float:
    """The first time at which the second of two components overtakes the first."""
    early, late = 0.0, _CROSSING_SPAN * printed
    if start[pair[0]] < start[pair[1]] or late <= 0:
        raise ArithmeticError
    for _ in range(2):  # the second pass divides the step in which the first saw the crossing
        times = np.linspace(early, late, _CROSSING_POINTS)
        states = run(velocity, start, times)
        lead = states[:, pair[0]] - states[:, pair[1]]
        if not (k := (lead < 0).argmax()):
            raise ArithmeticError
        start, early, late = states[k - 1], times[k - 1], times[k]
    return early + (late - early) * lead[k - 1] / (lead[k - 1] - lead[k])


def limit(
    example: Example, trial: Trial, rest: np.ndarray, start: np.ndarray, until: float | None
) -> np.ndarray:
    """The equilibrium near a printed limit. On a continuum, only the run tells which it is."""
    roots = np.abs(np.linalg.eigvals(example.linearised(trial, rest)[1]))
    if until is None or roots.min() > _VANISHING * roots.max():
        return rest
    return run(example.velocity(trial), start, np.linspace(0, _LONG_RUN * until, _LONG_RUN))[-1]

"""Tells a blow-up from a steep but bounded rise, once a solver's steps have shrunk to nothing."""

from collections.abc import Sequence

import mpmath
import numpy as np
import sympy as sp

from verify.dynamics.runs.problem import Problem

# In powers of e, relative to the start: the size to be reached, and where speeds are compared.
_ENORMOUS, _HALF_WAY = 200.0, 100.0
# The logarithm of a speed past which an iterated exponential can no longer be computed.
_FASTEST = 1e9
_MOST_STEPS = 5000


def blows_up(problem: Problem, state: Sequence[float]) -> bool:
    """Whether the orbit goes on to an enormous size, and each doubling is still getting quicker.

    The orbit is followed in the coordinates asinh(x/size), at unit speed, so that time drops out.
    """
    from scipy.integrate import LSODA

    # lambdify runs generated source, so no name that a user chose may reach it.
    names = {x: sp.Symbol(f"y{k}", real=True) for k, x in enumerate(problem.variables)}
    field = [rate.xreplace(names) for rate in problem.field.values()]
    sizes = problem.sizes.tolist()

    def velocity(point: np.ndarray) -> tuple[list[float], float]:
        """Its direction, and the logarithm of its length."""
        pairs = list(zip(sizes, point.tolist(), strict=True))
        values = rates(*(size * mpmath.sinh(u) for size, u in pairs))
        parts = [f / (size * mpmath.cosh(u)) for f, (size, u) in zip(values, pairs, strict=True)]
        speed = mpmath.norm(parts)
        return [float(part / speed) for part in parts], float(mpmath.log(speed))

    try:
        rates = sp.lambdify(list(names.values()), field, "mpmath", docstring_limit=0)
        start = np.arcsinh(np.divide(state, sizes))
        first = half_way = velocity(start)[1]
        solver = LSODA(
            lambda _, u: velocity(u)[0], 0, start, 1e4, 1e-6, max_step=2, rtol=1e-7, atol=1e-120
        )
        for _ in range(_MOST_STEPS):
            solver.step()
            speed, size = velocity(solver.y)[1], np.abs(solver.y).max()
            if solver.status != "running" or not speed > first - 1:
                return False
            if size < _HALF_WAY:
                half_way = speed
            if size > _ENORMOUS or speed > _FASTEST:
                return speed > min(half_way + 1, _FASTEST)
    except (ArithmeticError, ValueError, TypeError, NameError, NotImplementedError):
        pass  # the rates are undefined on the way, or have a function that mpmath lacks
    return False

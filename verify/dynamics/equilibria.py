"""Finds the equilibria of a system: as formulas where it can, and as numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import Sign, Solution, compare, substitute, symbols_in
from verify.algebra.isolation import isolated_roots
from verify.algebra.rational import generators_of
from verify.algebra.roots import newton, polished
from verify.dynamics.equilibrium import Equilibrium
from verify.dynamics.system import System

Zeros = tuple[bool, ...]

# The discriminant of a longer one takes minutes to factor, and nobody would read its root.
_LONGEST_QUADRATIC = 1500
_SAME_ROOT = 1e-30
_CLOSE = 0.05
"""Relative differences that add up to less than this make a point plainly the one meant."""


@dataclass(frozen=True)
class Family:
    """The equilibria that come from one branch of the solution, for generic parameters."""

    equilibrium: Equilibrium
    equations: tuple[sp.Expr, ...]
    """What is left to solve for its unknown coordinates."""

    @property
    def is_continuum(self) -> bool:
        return len(self.equations) < len(self.equilibrium.unknowns)

    @property
    def polynomial(self) -> list[sp.Expr] | None:
        """Its coefficients, if all that is left is one polynomial in one coordinate."""
        if len(self.equations) == len(self.equilibrium.unknowns) == 1:
            return algebra.powers_of(self.equations[0], self.equilibrium.unknowns[0])
        return None

    @property
    def polynomials(self) -> dict[sp.Symbol, list[sp.Expr]] | None:
        """Their coefficients, if each unknown coordinate is left with a polynomial of its own."""
        unknowns, found = self.equilibrium.unknowns, {}
        for equation in self.equations:
            own = [x for x in unknowns if equation.has(x)]
            if len(own) != 1 or (parts := algebra.powers_of(equation, own[0])) is None:
                return None
            found[own[0]] = parts
        return found if 0 < len(found) == len(unknowns) == len(self.equations) else None

    def members(self) -> list[Equilibrium]:
        """With formulas if square roots give them; else the family as one equilibrium."""
        polynomials = self.polynomials
        if polynomials is None or any(len(parts) != 3 for parts in polynomials.values()):
            return [self.equilibrium]
        if sum(map(algebra.length, self.equations)) > _LONGEST_QUADRATIC:
            return [self.equilibrium]
        return [
            Equilibrium(
                self.equilibrium.system,
                tuple(substitute(x, values) for x in self.equilibrium.point),
            )
            for values in _combined({x: _both_roots(*parts) for x, parts in polynomials.items()})
        ]


def _both_roots(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> list[sp.Expr]:
    """One, if it is a double root."""
    discriminant = b * b - 4 * a * c
    if algebra.vanishes(discriminant, algebra.Domain()):
        return [-b / (2 * a)]
    root = sp.sqrt(algebra.shortest(discriminant))
    return [(s * root - b) / (2 * a) for s in (1, -1)]


def _combined(choices: dict[sp.Symbol, list[sp.Expr]]) -> Iterator[algebra.Values]:
    return (dict(zip(choices, chosen, strict=True)) for chosen in product(*choices.values()))


@lru_cache(maxsize=256)
def families(system: System, zeros: Zeros | None = None) -> tuple[Family, ...]:
    """All equilibria, or all with exactly these zero coordinates. May raise TooLargeError."""
    names = system.coordinates
    if zeros is None and any(f.has(*system.variables) for f in _functions_in(system)):
        # Factoring does not see that 1 - e^x or x - x^(4/3) vanishes with x, so zeros are tried.
        patterns = sorted(product((False, True), repeat=len(names)), key=_by_survivors)
        return tuple(family for pattern in patterns for family in families(system, pattern))
    form = tuple(sp.Integer(0) if zeros and zeros[k] else name for k, name in enumerate(names))
    unknowns = [name for name in form if name != 0]
    rates = system.rates_at(form)
    if unknowns:
        found = algebra.solutions(rates, unknowns, unknowns if zeros else ())
    else:
        at_rest = all(algebra.vanishes(rate, algebra.Domain()) for rate in rates)
        found = [Solution({}, ())] if at_rest else []
    result = [_family(system, form, solution) for solution in found]
    return tuple(sorted(result, key=lambda family: _by_survivors(family.equilibrium.zeros)))


def _functions_in(system: System) -> list[sp.Expr]:
    return [generator for generator in generators_of(system.rates) if generator.args]


def _by_survivors(zeros: Zeros) -> tuple[int, Zeros]:
    return zeros.count(False), zeros


def _family(system: System, form: tuple[sp.Expr, ...], solution: Solution) -> Family:
    point = tuple(algebra.factor(substitute(x, solution.values)) for x in form)
    conditions = tuple(compare(equation, Sign.ZERO) for equation in solution.equations)
    return Family(Equilibrium(system, point, conditions), solution.equations)


@dataclass(frozen=True)
class Census:
    """The real equilibria of a system without parameters."""

    isolated: tuple[Equilibrium, ...]
    continua: tuple[Family, ...]
    is_complete: bool
    """False if some were sought by Newton's method, which may miss others."""


@lru_cache(maxsize=256)
def census(system: System, zeros: Zeros | None = None, hint: tuple[float, ...] = ()) -> Census:
    """`hint` is a point near which Newton's method looks too, if it is needed."""
    isolated, continua, is_complete = [], [], True
    for family in families(system, zeros):
        equilibrium = family.equilibrium
        if family.is_continuum:
            continua.append(family)
        elif not equilibrium.unknowns:
            isolated.append(equilibrium)
        else:
            roots = _all_roots(family)
            if roots is not None:
                isolated += [_numbered(equilibrium, root) for root in roots]
                continue
            is_complete = False
            # Elimination can leave an equation that floating point cannot solve, so the system's
            # own equations are tried as well.
            pattern = equilibrium.pattern
            own = Family(pattern, tuple(condition.lhs for condition in pattern.conditions))
            for each in (family, own):
                for root in _some_roots(each, hint):
                    found = _numbered(each.equilibrium, root)
                    isolated += [] if any(_is_same(found, x) for x in isolated) else [found]
    return Census(tuple(filter(_is_real, isolated)), tuple(continua), is_complete)


def _is_same(first: Equilibrium, second: Equilibrium) -> bool:
    pairs = zip(first.point_at({}), second.point_at({}), strict=True)
    return all(x.is_finite and abs(x - y) <= _SAME_ROOT * abs(x) for x, y in pairs if y.is_finite)


def _is_real(equilibrium: Equilibrium) -> bool:
    """Whether the point is real, and the field too: 0·√-1 is not zero but undefined."""
    if not all(x.is_real and x.is_finite for x in equilibrium.point_at({})):
        return False
    return algebra.holds_at(algebra.all_of(equilibrium.in_the_field), dict(equilibrium.approximate))


def _all_roots(family: Family) -> list[algebra.Values] | None:
    """None unless each unknown has a polynomial of its own, or there is only one unknown."""
    unknowns, equations = family.equilibrium.unknowns, family.equations
    if (polynomials := family.polynomials) is not None:
        return list(_combined({x: algebra.real_roots(parts) for x, parts in polynomials.items()}))
    if len(unknowns) != 1 or len(equations) != 1:
        return None
    guesses = isolated_roots(equations[0], unknowns[0])
    roots = [root for x in guesses or () if (root := polished(equations, unknowns, np.array([x])))]
    return [*roots] if guesses is not None and len(roots) == len(guesses) else None


def _some_roots(family: Family, hint: tuple[float, ...]) -> Iterator[algebra.Values]:
    unknowns = family.equilibrium.unknowns
    if len(family.equations) != len(unknowns):
        return
    random = np.random.default_rng(0)
    shape = (600, len(unknowns))
    starts = 10 ** (random.uniform(-1, 1, shape) * random.choice([1, 3, 9], (shape[0], 1)))
    starts[400:] *= random.choice([1, -1], (200, len(unknowns)))
    if hint:
        starts[0] = [hint[family.equilibrium.system.coordinates.index(x)] or 1e-9 for x in unknowns]
    rows = newton(family.equations, unknowns, starts, {})
    distinct: list[np.ndarray] = []
    for row in rows[np.isfinite(rows).all(axis=1)]:
        if len(distinct) < 20 and not any(np.allclose(row, x, rtol=1e-6, atol=0) for x in distinct):
            distinct.append(row)
    for row in sorted(distinct, key=tuple):
        if (root := polished(family.equations, unknowns, row)) is not None:
            yield root


def _numbered(equilibrium: Equilibrium, root: algebra.Values) -> Equilibrium:
    """With a symbol for each irrational coordinate: that keeps the Jacobian small."""
    system = equilibrium.system
    numbers = equilibrium.point_at(root)
    pairs = list(zip(system.coordinates, numbers, strict=True))
    point = tuple(name if value.is_Float else value for name, value in pairs)
    approximate = tuple((name, value) for name, value in pairs if value.is_Float)
    return replace(Equilibrium.of(system, point), approximate=approximate)


def nearest(system: System, target: Sequence[sp.Expr | None]) -> Equilibrium | None:
    """The equilibrium nearest to some numbers (None for any), with the same zeros if one has."""
    zeros = tuple(value == 0 for value in target)
    hint = tuple(1.0 if value is None else float(value) for value in target)

    def distance(equilibrium: Equilibrium) -> float:
        point = [float(x) for x in equilibrium.point_at({})]
        scale = max(map(abs, hint)) * 1e-3 + 1e-300
        return sum(
            (x < 0) / 2 if wanted is None else abs(x - y) / (abs(x) + abs(y) + (y == 0) * scale)
            for x, y, wanted in zip(point, hint, target, strict=True)
            if x != y
        )

    def best(pattern: Zeros | None) -> Equilibrium | None:
        found = census(system, pattern, hint)
        pinned = [e for family in found.continua for e in _pinned(family, target)]
        return min([*found.isolated, *pinned], key=distance, default=None)

    same = best(zeros)
    if same is not None and distance(same) < _CLOSE:
        return same
    # A small coordinate may have been rounded to zero, or a zero printed as a small number.
    other = best(None)
    is_close = other is not None and distance(other) < _CLOSE
    if not (is_close or census(system, zeros, hint).is_complete):
        return same  # one with the printed zeros may have been missed, so no other takes its place
    if same is None or other is None:
        return same or other
    return other if _gap(other, hint) < _gap(same, hint) / 20 else same


def _gap(equilibrium: Equilibrium, target: Sequence[float]) -> float:
    return max(abs(float(x) - y) for x, y in zip(equilibrium.point_at({}), target, strict=True))


def _pinned(family: Family, target: Sequence[sp.Expr | None]) -> Iterator[Equilibrium]:
    """Members of a continuum that share its free coordinates with the target."""
    system = family.equilibrium.system
    wanted = dict(zip(system.coordinates, target, strict=True))
    free = {name: wanted[name] for name in family.equilibrium.unknowns}
    if not family.equations and None not in free.values():
        point = tuple(substitute(x, free) for x in family.equilibrium.point)
        if not symbols_in(*point) and all(x.is_finite for x in point):
            yield Equilibrium(system, point)

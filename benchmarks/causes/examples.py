"""Random numerical examples of the benchmark's models, worked out by the oracle and SciPy."""

import tomllib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

import mpmath as mp
import numpy as np
import sympy as sp
from scipy.optimize import brentq

from benchmarks.accuracy.oracle.numbers import value
from benchmarks.accuracy.oracle.world import World
from verify.notation import Math
from verify.records import ClaimFile, load

MODELS = sorted((Path(__file__).parent.parent / "models").glob("*.toml"))
_LARGEST_MATRIX = 4
_MOST_PATTERNS = 6
_NOISE = 1e-11


@dataclass
class Item:
    """A claim whose text has a slot, {}, for each of its numbers."""

    keys: dict[str, Any]
    numbers: list[float]
    table: str | None = None
    """The CSV file of a curve, which then has the slots."""


@dataclass
class Example:
    path: Path
    values: dict[sp.Symbol, float]
    start: dict[sp.Symbol, float]
    until: float
    items: list[Item]


@cache
def source_of(path: Path) -> ClaimFile:
    return load(path)


@cache
def toml_of(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text())


def typed(name: sp.Symbol) -> str:
    return Math.of(name).latex


def rounded(number: float, digits: int) -> float:
    return float(f"{number:.{digits - 1}e}")


def drawn(path: Path, random: Random, *, with_run: bool) -> Example | None:
    """Values of two or three digits near the model's own, and some of what a paper would print."""
    source = source_of(path)
    model = source.model
    own = next((s for s in source.scenarios.values() if s.variant is None), None)

    def near(name: sp.Symbol, given: dict, spread: float) -> float:
        centre = float(given[name].expr) if name in given else random.lognormvariate(-0.5, 0.9)
        return rounded(centre * random.lognormvariate(0, spread), random.choice((2, 2, 3)))

    values = {name: near(name, own.values if own else {}, 0.25) for name in model.parameters}
    exact = {name: mp.mpf(repr(x)) for name, x in values.items()}
    world = World(source, next(c for c in source.claims if c.variant is None))
    state = _equilibrium(world, exact)
    if state is None or not all(c.subs(values) != sp.false for c in world.assumed):
        return None
    sizes = dict(zip(model.variables, state, strict=True))
    start = {x: rounded((float(s) or 0.3) * random.uniform(0.3, 1.8), 2) for x, s in sizes.items()}
    roots = world.field.roots(exact, state)
    if np.abs(roots).min() < 1e-7 * np.abs(roots).max():
        return None
    until = rounded(4 / np.median(np.abs(roots)), 1)
    example = Example(path, values, start, until, [])
    point, *local = _at_rest(world, exact, state)
    others = [*local, *_of_formulas(source, path, exact)]
    runs = list(_of_the_run(world, example))
    if with_run and not runs:
        return None
    chosen = random.sample(runs, random.randint(1, len(runs))) if with_run else []
    pool = [item for item in others + runs if item not in chosen]
    chosen += random.sample(pool, min(len(pool), random.randint(0 if with_run else 1, 3)))
    if random.random() < 0.7 or any(item.keys.get("at") == "point" for item in chosen):
        chosen.insert(0, point)
    example.items = chosen
    return example if sum(len(item.numbers) for item in chosen) >= 3 else None


def _equilibrium(world: World, values: dict) -> Any:
    """One with as few zero coordinates as can be found."""
    patterns = product((True, False), repeat=len(world.model.variables))
    for present in sorted(patterns, key=sum, reverse=True)[:_MOST_PATTERNS]:
        with suppress(TypeError):  # the oracle's search may stray into complex values
            if any(present) and (found := world.field.equilibria(values, present, 6)):
                return found[0]
    return None


def _slots(numbers: Any) -> tuple[list[str], list[float]]:
    """Zeros are printed as such."""
    floor = _NOISE * max(abs(x) for x in numbers)
    texts = ["{}" if abs(x) > floor else "0" for x in numbers]
    return texts, [float(x) for x in numbers if abs(x) > floor]


def _at_rest(world: World, values: dict, state: Any) -> Iterator[Item]:
    texts, numbers = _slots(state)
    yield Item({"id": "point", "kind": "equilibrium", "point": texts}, numbers)
    matrix, size = world.field.matrix(values, state).real, len(state)
    roots = [z for z in np.linalg.eigvals(matrix) if z.imag >= 0]
    if all(abs(z.real) > 1e-7 * abs(z) for z in roots):
        texts = [r"{} \pm {} i" if z.imag else "{}" for z in roots]
        numbers = [float(x) for z in roots for x in (z.real, z.imag) if x]
        yield Item({"kind": "eigenvalues", "at": "point", "values": texts}, numbers)
    if size > _LARGEST_MATRIX:
        return
    texts, numbers = _slots(matrix.ravel())
    rows = [texts[k : k + size] for k in range(0, size * size, size)]
    yield Item({"kind": "jacobian", "at": "point", "matrix": rows}, numbers)
    texts, numbers = _slots(np.poly(matrix).real[1:])
    terms = (f"({text}) Z^{size - 1 - k}".replace(" Z^0", "") for k, text in enumerate(texts))
    keys = {"polynomial": " + ".join((f"Z^{size}", *terms)).replace("Z", r"\zeta")}
    keys |= {"kind": "characteristic-polynomial", "at": "point", "variable": r"\zeta"}
    yield Item(keys, numbers)


def _of_formulas(source: ClaimFile, path: Path, values: dict) -> Iterator[Item]:
    """Shorthand, its sensitivities, and the thresholds for which the model's file has formulas."""
    world = World(source, next(c for c in source.claims if c.variant is None))
    for name, formula in list(source.model.shorthand.items())[:2]:
        expr = world.expr(formula)
        if expr.free_symbols <= values.keys() and mp.im(number := value(expr, values)) == 0:
            yield Item({"kind": "relation", "statement": typed(name) + " = {}"}, [float(number)])
            indices = {p: value(p * expr.diff(p) / expr, values) for p in values if expr.has(p)}
            for p in [p for p, x in indices.items() if abs(2 * x - mp.nint(2 * x)) > 1e-9][:2]:
                keys = {"kind": "sensitivity", "of": typed(name), "to": typed(p), "index": "{}"}
                yield Item(keys, [float(indices[p])])
    written = {claim["id"]: claim for claim in toml_of(path)["claim"]}
    for claim in source.claims:
        key = {"reproduction-number": "formula", "bifurcation": "value"}.get(claim.kind)
        keys = dict(written[claim.id])
        target = written[claim.at] if isinstance(claim.at, str) else {"point": keys.get("at")}
        if key is None or {"when", "scenario", "variant", "define"} & {*keys, *target}:
            continue
        expr = World(source, claim).expr(getattr(claim, key))
        number = value(expr, values) if expr.free_symbols <= values.keys() else 0
        if mp.im(number) == 0 and number > 0:
            yield Item(keys | {"at": target["point"], key: "{}"}, [float(number)])


def _of_the_run(world: World, example: Example) -> Iterator[Item]:
    names, start = world.model.variables, list(example.start.values())
    run = world.field.run(example.values, start, example.until)
    if run.t_max < example.until:
        return
    times = [rounded(example.until * share, 2) for share in (0.1, 0.3, 0.6, 1)]
    cells = run(times)[:2].T
    if not 1e-6 < np.abs(cells).min() <= np.abs(cells).max() < 1e12:
        return
    head = ",".join(("t", *map(typed, names[:2])))
    rows = (
        ",".join((np.format_float_positional(t, trim="-"), *["{}"] * len(cells[0]))) for t in times
    )
    yield Item(
        {"kind": "curve", "data": "table.csv"}, cells.ravel().tolist(), "\n".join((head, *rows))
    )
    grid = np.linspace(0, example.until, 400)
    states = run(grid)
    for i, j in product(range(len(names)), repeat=2):
        if start[i] > start[j] and (k := (states[i] < states[j]).argmax()):
            time = brentq(lambda t, i=i, j=j: run(t)[i] - run(t)[j], grid[k - 1], grid[k])
            keys = {"kind": "dominance", "leader": typed(names[i]), "over": typed(names[j])}
            yield Item(keys | {"until": "{}"}, [time])
            return

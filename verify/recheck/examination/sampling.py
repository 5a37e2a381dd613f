"""Seeded points that certainly meet some conditions: inside, near their edges, and on them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
import sympy as sp
from flint import fmpq

from verify.recheck.balls import (
    Ball,
    Evaluation,
    UndefinedError,
    compared,
    is_nought,
    may_vanish,
    symbols_of,
)
from verify.recheck.enclosure import enclosed
from verify.recheck.examination.floats import Floats, Table, solved
from verify.recheck.examination.reading import (
    Condition,
    Relation,
    Rounded,
    conjuncts_of,
    relations_in,
    written_out,
)

_ROWS = 300
_ROWS_TO_SOLVE = 32
_MOST_WALKS = 25
_INSIDE = 5
_MOST_EDGES = 6
# How far a point near an edge stays from it, as a share of the way back to where it came from.
_NEAR_AN_EDGE = 1e-3


class Sample(Evaluation):
    """One admissible point. A derived symbol is worked out when it is first needed."""

    def __init__(
        self,
        values: Mapping[sp.Symbol, Ball],
        derived: Mapping[sp.Symbol, sp.Expr],
        edge: Relation | None = None,
    ) -> None:
        super().__init__(values, real=True)
        self.derived, self.edge = derived, edge

    def moved(self, values: Mapping[sp.Symbol, Ball]) -> "Sample":
        """With these values, and the derived symbols where they were."""
        held = {name: x for name, x in self.known.items() if name.is_Symbol}
        other = Sample(held | dict(values), self.derived, self.edge)
        other.real = self.real
        return other

    def in_complex_numbers(self) -> "Sample":
        other = self.moved({})
        other.real = False
        return other

    def computed(self, formula: sp.Expr) -> Ball:
        if isinstance(formula, Rounded):
            return formula.ball
        return self.value(self.derived[formula]) if formula.is_Symbol else super().computed(formula)

    def truth(self, condition: Condition, *, ties: bool = False) -> bool | None:
        """None where the balls do not tell. With `ties`, what was solved for counts as zero."""
        if isinstance(condition, Relation):
            value = self.value(condition.difference)
            is_solved = ties and (condition.operator == "==" or condition == self.edge)
            if is_solved and may_vanish(value):
                return "=" in condition.operator
            return compared(condition.operator, value)
        decisive, answers, undefined = condition.word == "or", [], None
        for part in condition.parts:
            try:
                answers.append(self.truth(part, ties=ties))
            except UndefinedError as error:
                undefined = error
        if undefined and decisive not in answers:
            raise undefined
        return decisive if decisive in answers else None if None in answers else not decisive


@dataclass(frozen=True)
class Space:
    """The values that are to be sampled."""

    free: tuple[sp.Symbol, ...]
    signed: frozenset[sp.Symbol]
    """Those that may be negative. The others are positive."""
    derived: tuple[tuple[sp.Symbol, sp.Expr], ...]
    conditions: tuple[Condition, ...]
    guesses: tuple[tuple[sp.Symbol, float], ...] = ()
    """Where to start, for symbols that are meant to be one solution of the equations."""

    @cached_property
    def meanings(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(self.derived)

    @cached_property
    def equations(self) -> list[sp.Expr]:
        found = (c[1] for c in conjuncts_of(self.conditions) if c[0] == "==")
        written = (written_out(equation, self.meanings) for equation in found)
        return [equation for equation in written if symbols_of(equation)]

    def at(self, table: Table) -> Floats:
        return Floats(self.free, table, self.meanings)

    def misses(self, table: Table, *, equations: bool = True) -> Table:
        """How many conditions each row seems to fail."""
        at, failed = self.at(table), np.where(np.isfinite(table).all(axis=1), 0, np.inf)
        for condition in conjuncts_of(self.conditions):
            if equations or condition[0] != "==":
                failed += ~at.seems_true(condition)
        return failed


@lru_cache(maxsize=256)
def samples(space: Space, bits: int) -> tuple[Sample, ...]:
    """`bits` is the working precision, on which the balls of solved values depend."""
    with np.errstate(all="ignore"):
        proposals = list(_proposals(space))
    found = (_certified(space, row, edge) for row, edge in proposals)
    return tuple(sample for sample in found if sample is not None)


def _proposals(space: Space) -> Iterator[tuple[Table, Relation | None]]:
    if not space.free:
        yield np.zeros(0), None
        return
    inside = _inside(space)
    yield from ((row, None) for row in inside[:_INSIDE])
    moving = {*space.free, *(name for name, x in space.derived if symbols_of(x))}
    edges = [
        relation
        for relation in dict.fromkeys(relations_in(space.conditions))
        if relation.operator not in ("==", "!=") and symbols_of(relation.difference) & moving
    ]
    edges = sorted(edges, key=lambda edge: "=" not in edge.operator)[:_MOST_EDGES]
    if not (len(inside) and edges) or space.guesses:
        return
    tries = min(len(inside), 4)
    origins = np.tile(inside[:tries], (len(edges), 1))
    on_edges = _solved(space, origins, edges)
    nearby = _solved(space, on_edges * np.abs(origins / on_edges) ** _NEAR_AN_EDGE)
    for table, is_on in ((on_edges, True), (nearby, False)):
        is_good = (space.misses(table) == 0).reshape(len(edges), tries)
        for k, edge in enumerate(edges):
            if is_good[k].any() and (not is_on or "=" in edge.operator):
                yield table[k * tries + is_good[k].argmax()], edge if is_on else None


def _drawn(space: Space, random: np.random.Generator) -> Table:
    """Numbers of three digits, so that none coincide, spread over one to six powers of ten."""
    shape = (_ROWS, len(space.free))
    sizes = 10 ** (random.uniform(-1, 1, shape) * np.resize([0.5, 1, 0.5, 2, 3], _ROWS)[:, None])
    unit = 10 ** (np.floor(np.log10(sizes)) - 2)
    table = np.round(sizes / unit) * unit
    for k, name in enumerate(space.free):
        if name in space.signed:
            table[:, k] *= random.choice([1, -1], _ROWS)
        table[:, k] = dict(space.guesses).get(name, table[:, k])
    return table


def _inside(space: Space) -> Table:
    """Rows that seem to meet all conditions. One value is drawn again while that does no harm."""
    random = np.random.default_rng(0)
    table = _drawn(space, random)
    misses, rows = space.misses(table, equations=False), np.arange(_ROWS)
    for _ in range(_MOST_WALKS):
        if (misses == 0).sum() >= (_ROWS_TO_SOLVE if space.equations else _INSIDE):
            break
        other, columns = table.copy(), random.integers(len(space.free), size=_ROWS)
        other[rows, columns] = _drawn(space, random)[rows, columns]
        new = space.misses(other, equations=False)
        table[new <= misses], misses = other[new <= misses], np.minimum(new, misses)
    if space.equations:
        table = _solved(space, table[np.argsort(misses, kind="stable")[:_ROWS_TO_SOLVE]])
    table = table[space.misses(table) == 0]
    _, first = np.unique(np.round(np.log(np.abs(table)), 4) + 99 * (table < 0), True, axis=0)
    return table[np.sort(first)]


def _solved(space: Space, table: Table, edges: Sequence[Relation] = ()) -> Table:
    """The rows moved onto the equations and, in equal groups, onto each of the edges."""
    if not (space.equations or edges):
        return table
    group = np.arange(len(table)) * len(edges) // len(table)

    def residuals(copies: Table) -> Table:
        at = space.at(copies)

        def relative(formula: sp.Expr) -> Table:
            return at.column(formula) / (at.size(formula) + 1e-300)

        columns = [relative(equation) for equation in space.equations]
        if edges:
            each = np.array([relative(edge.difference) for edge in edges])
            columns.append(each[np.resize(group, len(copies)), np.arange(len(copies))])
        return np.column_stack(columns)

    return solved(table, residuals)


def _fraction(value: Fraction) -> Ball:
    return fmpq(value.numerator, value.denominator)


def _certified(space: Space, row: Table, edge: Relation | None) -> Sample | None:
    """The row in exact numbers or balls, if it then meets every condition."""
    values = {x: _fraction(Fraction(f"{v:.8g}")) for x, v in zip(space.free, row, strict=True)}
    equations = [*space.equations]
    if edge is not None:
        equations.append(written_out(edge.difference, space.meanings))
    try:
        if not any(isinstance(name, Rounded) for f in equations for name in symbols_of(f)):
            values = _on_equations(values, equations)
        elif edge is not None:
            return None
        sample = Sample(values, space.meanings, edge)
        has_signs = all(name in space.signed or value > 0 for name, value in values.items())
        meets = has_signs and all(sample.truth(each, ties=True) for each in space.conditions)
    except ArithmeticError:
        return None
    return sample if meets else None


def _on_equations(
    values: dict[sp.Symbol, Ball], equations: Sequence[sp.Expr]
) -> dict[sp.Symbol, Ball]:
    """In fractions if the solution is rational, since only then can a tie be told."""
    box = enclosed(equations, list(values), values).box
    middles = {name: ball.mid().fmpq() for name, ball in box.items()}
    simple = {
        name: _fraction(Fraction(int(x.p), int(x.q)).limit_denominator(10**28))
        for name, x in middles.items()
    }
    exact = Evaluation(values | simple)
    return values | (simple if all(is_nought(exact.value(f)) for f in equations) else box)

"""The methods that are tried on one conjunction of conditions, the cheapest first."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial, reduce
from itertools import islice

import sympy as sp

from verify.algebra.answers import Effort, Empty
from verify.algebra.cell import Cell, ContradictionError
from verify.algebra.charts import Chart, charts
from verify.algebra.descent import Descent
from verify.algebra.evaluation import sign_at, value_at
from verify.algebra.lifting import Lifting
from verify.algebra.lines import on_lines
from verify.algebra.logic import (
    Atom,
    Domain,
    Values,
    all_of,
    atom_of,
    cases,
    compare,
    completed,
    conjuncts,
    subexpressions,
    substitute,
    symbols_in,
)
from verify.algebra.radicals import without_root
from verify.algebra.rational import TooLargeError, is_arithmetic, is_rational_function
from verify.algebra.roots import solved_numerically
from verify.algebra.sampling import Sampler
from verify.algebra.signs import Sign, plus, times
from verify.algebra.smt import decide_cell

Signs = Mapping[sp.Symbol, Sign]

_MOST_CASES = 64
_FEW_SYMBOLS = 3


def attempts(
    atoms: tuple[Atom, ...], signs: Signs, level: Effort, *, sample: bool = True
) -> Iterator[Values | Empty]:
    """Proposed points of one case, ending with `Empty` if it is shown to have none."""
    constants = [atom for atom in atoms if not symbols_in(atom.expr)]
    for expr, sign in constants:
        actual = sign_at(expr, {})
        # A zero found in floating point is no proof.
        if not actual & sign and (actual.is_strict or is_rational_function(expr)):
            yield Empty(frozenset({"signs"}))
    pieces = charts_of(atoms, signs)
    if level < Effort.FULL:
        for chart in pieces:
            yield from (
                Sampler(chart, signs).points(thorough=level > Effort.GLANCE) if sample else ()
            )
    # Equations must be solved before lifting, to reach into exponents. Without any, the descent
    # is free to solve them in several ways.
    if _is_algebraic(atoms):
        pieces = (Chart(atoms, {}),)
    methods: set[str] = set()
    is_empty = True
    for chart in (piece for whole in pieces for piece in _with_zero_bases(whole, signs)):
        for outcome in _lifted_attempts(chart.atoms, signs, level):
            if isinstance(outcome, Empty):
                methods |= outcome.methods
                break
            free = symbols_in(*chart.solved.values())
            values = {**completed(outcome, free, Domain(signs)), **outcome}
            yield values | {name: value_at(value, values) for name, value in chart.solved.items()}
        else:
            is_empty = False
    if is_empty:
        yield Empty(frozenset(methods))
    if level is Effort.SEARCH:
        for chart in charts_of(atoms, signs):
            yield from solved_numerically(chart, signs)


def charts_of(atoms: tuple[Atom, ...], signs: Signs) -> tuple[Chart, ...]:
    return _charts(atoms, frozenset(signs.items()))


@lru_cache(maxsize=256)
def _charts(atoms: tuple[Atom, ...], signs: frozenset) -> tuple[Chart, ...]:
    return tuple(charts(atoms, dict(signs)))


def _with_zero_bases(chart: Chart, signs: Signs) -> Iterator[Chart]:
    """Lifting reads b^n as e^(n ln b), which leaves out b = 0. Each such place gets its charts."""
    yield chart
    for node in subexpressions(atom.expr for atom in chart.atoms):
        if not node.is_Pow or node.exp.is_Rational or node.base == 0:
            continue
        with suppress(ContradictionError, ZeroDivisionError):
            if Sign.ZERO in evident_sign(node.base, chart.atoms, signs):
                of_zero = {node: sp.S.Zero**node.exp}
                there = [Atom(substitute(x, of_zero), sign) for x, sign in chart.atoms]
                zero = Atom(node.base, Sign.ZERO)
                yield from _with_zero_bases(Chart((*there, zero), chart.solved), signs)


def _is_algebraic(atoms: Sequence[Atom]) -> bool:
    return all(
        node.is_Symbol or is_arithmetic(node) or (node.is_Pow and node.exp.is_Rational)
        for node in subexpressions(atom.expr for atom in atoms)
    )


def evident_sign(expr: sp.Expr, atoms: Sequence[Atom], signs: Signs) -> Sign:
    """What the signs of its factors tell of an expression, given the rational ones of the atoms."""
    related = [atom for atom in atoms if is_rational_function(atom.expr)]
    return Cell.of(related, signs, also=[expr]).sign_of(expr)


def sign_as_written(expr: sp.Expr, atoms: Sequence[Atom], signs: Signs) -> Sign:
    """Also what its brackets tell, which expanding would lose: x + (1 - p)y > 0 where p < 1."""
    sign = evident_sign(expr, atoms, signs)
    if sign is Sign.ANY and (expr.is_Add or expr.is_Mul):
        parts = (sign_as_written(part, atoms, signs) for part in expr.args)
        return reduce(plus if expr.is_Add else times, parts)
    return sign


def short_facts(domain: Domain) -> list[Atom]:
    """Its inequalities in few symbols, such as p < 1: those that cost `evident_sign` nothing."""
    return [
        atom_of(c)
        for c in conjuncts(domain.conditions)
        if c.is_Relational and not isinstance(c, sp.Eq) and len(symbols_in(c)) <= _FEW_SYMBOLS
    ]


def _lifted_attempts(
    atoms: Sequence[Atom], signs: Signs, level: Effort
) -> Iterator[Values | Empty]:
    if is_rational_function(*(atom.expr for atom in atoms)):
        yield from _cell_attempts(atoms, signs, level)
        return
    lift = Lifting(partial(evident_sign, atoms=atoms, signs=signs), real=True)
    try:
        lifted = [Atom(lift(expr), sign) for expr, sign in atoms]
        lifted = [Atom(lift.reduced(expr), sign) for expr, sign in lifted]
    except (ContradictionError, ZeroDivisionError):
        yield Empty(frozenset({"signs"}))
        return
    except TooLargeError:
        return
    quadrants = lift.quadrants() if level > Effort.GLANCE else []
    signs = {**signs, **lift.signs}
    plain = all_of([*(compare(*atom) for atom in (*lifted, *lift.facts)), *lift.choices])
    forms = [(plain, set[str]())]
    if tangents := lift.tangents():
        forms.insert(0, (all_of([plain, *(compare(*atom) for atom in tangents)]), {"convexity"}))
    if level > Effort.GLANCE:
        if quadrants:
            forms.append((all_of([plain, *quadrants]), set()))
        if convexity := lift.convexity():
            forms.append((all_of([plain, *convexity]), {"convexity"}))
        if len(lift.signs) == len(lift.roots) == 1 and lift.roots[0][1] == 2:
            root, _, radicand = lift.roots[0]
            forms.insert(0, (without_root(lifted, root, radicand), {"squares"}))
    for form, methods in forms:
        pieces = list(islice(cases(form), _MOST_CASES + 1))
        for piece in pieces if len(pieces) <= _MOST_CASES else ():
            for outcome in _cell_attempts(piece, signs, level):
                if isinstance(outcome, Empty):
                    methods |= outcome.methods
                    break
                yield outcome
            else:
                break
        else:
            if len(pieces) <= _MOST_CASES:
                yield Empty(frozenset(methods))


def _cell_attempts(atoms: Sequence[Atom], signs: Signs, level: Effort) -> Iterator[Values | Empty]:
    try:
        cell = Cell.of(atoms, signs)
    except ContradictionError:
        yield Empty(frozenset({"signs"}))
        return
    except TooLargeError:
        return
    if level is Effort.FULL:
        yield from _z3_attempts(cell)
        return
    for seed, budget in ((0, 3000 + 4 * cell.size()),) if level is Effort.GLANCE else _DESCENTS:
        descent = Descent(seed, budget).run(cell)
        if not descent.ends:
            yield Empty(frozenset(descent.methods))
            return
        for end in sorted(descent.ends, key=Cell.size)[:3]:
            if level > Effort.GLANCE or not end.conditions():
                yield from islice(on_lines(end, 24 if end.size() < 3000 else 4), 3)
    if level > Effort.GLANCE:
        yield from islice(on_lines(cell, 120), 3)


_DESCENTS = ((0, 60_000), *((seed, 15_000) for seed in range(1, 7)))
"""Seeds and budgets."""


def _z3_attempts(cell: Cell) -> Iterator[Values | Empty]:
    answer = decide_cell(cell, steps=300_000)
    if answer is False:
        ends = Descent(0, 15_000).run(cell).ends
        for end in ends:
            answer = decide_cell(end, steps=1_000_000) if len(ends) <= 12 else False
            if answer is not True:
                break
    if answer is True:
        yield Empty(frozenset({"z3"}))
    elif answer is not False:
        yield answer

"""A claim at one sample point, and the form of the question that each kind puts there.

A question returns False only if the claim certainly fails there. Where the claim is that something
exists, or is about all time, a point can contradict only a part of it, and only that part is asked.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from flint import arb, fmpq

from verify.notation import TIME, Formula
from verify.recheck.balls import (
    Ball,
    UnclearError,
    is_nought,
    may_vanish,
    symbols_of,
)
from verify.recheck.examination.reading import Reading
from verify.recheck.examination.sampling import Sample
from verify.recheck.runs import Solution
from verify.recheck.spectra import (
    Rows,
    eigenvalues,
    jacobian_of,
    linear_solution,
)

# The error of a run is only estimated, so this many estimates make its radius.
_SAFETY = 1000


@dataclass(frozen=True)
class Scene:
    """A claim at one sample."""

    reading: Reading
    at: Sample

    def value(self, formula: Formula) -> Ball:
        return self.at.value(self.reading.formula(formula))

    def complex_value(self, formula: Formula) -> Ball:
        return self.at.in_complex_numbers().value(self.reading.formula(formula))

    def with_state(self, state: Sequence[Ball], names: Sequence[sp.Symbol] = ()) -> Sample:
        return self.at.moved(dict(zip(names or self.reading.variables, state, strict=True)))

    @cached_property
    def point(self) -> list[Ball]:
        return [self.at.value(name) for name in self.reading.model.coordinates]

    @cached_property
    def jacobian(self) -> Rows:
        """At the claim's equilibrium or, if it has none, at the sample's state."""
        there = self.at if self.reading.claim.at is None else self.with_state(self.point)
        return jacobian_of(self.reading.rates, self.reading.variables, there)

    @cached_property
    def roots(self) -> list[Ball]:
        return eigenvalues(self.jacobian)

    def rate_of(self, function: sp.Expr) -> Ball:
        """Its time derivative along solutions, at the sample's state."""
        pairs = zip(self.reading.variables, self.reading.rates, strict=True)
        changes = (self.at.slope(function, x) * self.at.value(rate) for x, rate in pairs)
        return sum(changes, self.at.slope(function, TIME))

    def without_vanishing_terms(self, formula: Formula) -> sp.Expr:
        """Where x* is zero, x* ln(x/x*) is taken to be zero too."""
        expr = self.reading.formula(formula)
        if self.reading.claim.at is None:
            return expr
        pairs = zip(self.reading.model.coordinates, self.point, strict=True)
        zero = {name for name, value in pairs if is_nought(value)}
        return expr.xreplace({term: 0 for term in expr.atoms(sp.Mul) if zero & set(term.args)})

    def later(self, time: Ball) -> Sample | None:
        """The sample with the solution's state at that time; None if no start is named."""
        reading, model = self.reading, self.reading.model
        if reading.start is None:
            return None
        start = [self.at.value(x) for x in reading.start]
        if reading.claim.at is not None:
            state = linear_solution(self.jacobian, start, time)
            return self.with_state(state, model.perturbations).moved({TIME: time})
        plain = {x: sp.Symbol(f"s{k}", real=True) for k, x in enumerate(reading.variables)}
        constants = {s for rate in reading.rates for s in symbols_of(rate)} - plain.keys()
        numbers = {name: _as_number(self.at.value(name)) for name in constants}
        rates = [rate.xreplace(numbers | plain) for rate in reading.rates]
        try:
            run = Solution(list(plain.values()), rates, list(map(_as_number, start)))
            with warnings.catch_warnings(action="ignore"):
                pairs = run.state_at(float(time))
        except ArithmeticError:
            raise UnclearError from None
        state = [arb(str(x)) + arb(0, arb(str(_SAFETY * error)).abs_upper()) for x, error in pairs]
        return self.with_state(state).moved({TIME: time})


def _as_number(value: Ball) -> sp.Expr:
    exact = value if isinstance(value, fmpq) else value.mid().fmpq()
    return sp.Rational(int(exact.p), int(exact.q))


def may_agree(first: Ball, second: Ball) -> bool:
    return may_vanish(first - second)


Question = Callable[[Any, Scene], bool]


@dataclass(frozen=True)
class Examination:
    question: Question
    feasible: bool
    """Whether the claim is made only where its equilibrium is feasible."""
    local: bool
    """Whether a bare variable in it means the coordinate of its equilibrium."""
    is_identity: bool
    """Whether it need hold only where its formulas are defined."""


class Questions:
    """Collects the questions of one module."""

    def __init__(self) -> None:
        self.by_kind: dict[str, Examination] = {}

    def on(
        self, kind: str, *, feasible: bool = False, local: bool = False, is_identity: bool = False
    ) -> Callable[[Question], Question]:
        def register(question: Question) -> Question:
            self.by_kind[kind] = Examination(question, feasible, local, is_identity)
            return question

        return register

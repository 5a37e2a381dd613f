"""Words, facts for the replay and a diagram, for a bifurcation at one point."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import sympy as sp

from verify import algebra
from verify.algebra import Sign, all_of, any_of, compare
from verify.checks.evidence import readable
from verify.checks.setting import Setting
from verify.dynamics.branches import Branches
from verify.dynamics.continuation import Sample
from verify.dynamics.normal_forms import (
    HOPF_KINDS,
    Combination,
    Critical,
    Jet,
    PairOnAxis,
    ZeroRoot,
)
from verify.findings import Branch, BranchPlot, certificate
from verify.notation import Math, Prose, coordinate, say

NAMES = {
    "hopf": "Hopf",
    "supercritical-hopf": "supercritical Hopf",
    "subcritical-hopf": "subcritical Hopf",
    "transcritical": "transcritical",
    "forward": "forward",
    "backward": "backward",
    "saddle-node": "saddle-node",
}
_OBJECTIONS = {
    "touches": (
        "At {} the critical roots reach the imaginary axis with speed zero, so transversality"
        " fails."
    ),
    "supercritical-hopf": (
        "The Hopf bifurcation at {} is supercritical, not subcritical: the first Liapunov "
        "coefficient is negative."
    ),
    "subcritical-hopf": (
        "The Hopf bifurcation at {} is subcritical, not supercritical: the first Liapunov "
        "coefficient is positive."
    ),
    "forward": (
        "The bifurcation at {} is forward, not backward: the new branch is feasible where the"
        " boundary equilibrium is unstable."
    ),
    "backward": (
        "The bifurcation at {} is backward, not forward: the new branch is feasible where "
        "invasion still fails."
    ),
    "saddle-node": (
        "The bifurcation at {} is a saddle-node: two equilibria merge and vanish, and no "
        "branches cross."
    ),
    "no fold": (
        "The bifurcation at {} is no saddle-node: the parameter does not move the field along"
        " the null direction."
    ),
    "cusp": (
        "At {} a root is zero, but so is the quadratic coefficient on the centre manifold, as"
        " at a cusp."
    ),
    "flat": (
        "The bifurcation at {} is not transcritical: the quadratic coefficient on the centre "
        "manifold is zero, as at a pitchfork."
    ),
}
_WEIGHT_DIGITS = 40
_TOLERANCE = sp.Rational(1, 10**25)
_NEARLY_CRITICAL = sp.Rational(1, 10**12)
"""As a share of the largest root. The critical value has far more digits than this needs."""


def _short(number: Any) -> sp.Expr:
    return readable(algebra.as_float(number)) if number else sp.Integer(0)


def described(found: Critical, kind: str) -> tuple[Prose, ...]:
    """The numbers that decide the type."""
    form, total = found.form, found.jet.total
    if isinstance(form, PairOnAxis):
        step = say(
            "The roots ±{} lie on the imaginary axis and no others. Their real part "
            "changes with {} at the rate {}.",
            _short(1j * form.frequency),
            found.jet.parameter,
            _short(total(form.speed).real),
        )
        if kind == "hopf":
            return (step,)
        coefficient = _short(total(form.liapunov[0]).real)
        scaling = "for an eigenvector whose largest entry is 1"
        return step, say("The first Liapunov coefficient is {}, {}.", coefficient, scaling)
    if not isinstance(form, ZeroRoot):
        return ()
    vector = Math.of(tuple(map(_short, form.right)))
    role, second = "mixed", None if total(form.push) else form.crossing[0]
    if second is None:
        role, second = "parameter's", form.push
    return (
        say(
            "Zero is a simple root, with eigenvector {}. On the centre manifold the "
            "quadratic coefficient is {}, and the {} coefficient is {}.",
            vector,
            _short(total(form.curvature)),
            role,
            _short(total(second)),
        ),
    )


def off_axis(kind: str, size: int) -> sp.Basic:
    """That the replay's roots lack what a bifurcation of this kind needs."""
    if kind not in HOPF_KINDS:
        return compare(certificate.characteristic(0), Sign.NONZERO)
    return all_of(
        any_of(
            [
                compare(certificate.root_real(k), Sign.NONZERO),
                compare(certificate.root_imaginary(k), Sign.ZERO),
            ]
        )
        for k in range(size)
    )


def on_axis(kind: str, jet: Jet) -> sp.Basic:
    """That the replay finds a root, or a pair, as near the axis as the digits of the jet allow."""
    bound = _NEARLY_CRITICAL * _rational(max(abs(z) for z in jet.roots) or 1, 2)
    pair = Sign.POSITIVE if kind in HOPF_KINDS else Sign.NEGATIVE
    return any_of(
        all_of(
            [
                compare(certificate.root_real(k) ** 2, Sign.NEGATIVE, bound**2 + _TOLERANCE),
                compare(certificate.root_imaginary(k) ** 2, pair, bound**2 + _TOLERANCE),
            ]
        )
        for k in range(jet.size)
    )


class _Replayed:
    """Combinations of derivatives, which the replay takes for itself. The weights are given."""

    def __init__(self, setting: Setting, jet: Jet) -> None:
        tied = {name: x for name, x in setting.values.items() if x.has(jet.parameter)}
        system = setting.system.with_values(tied)
        self._rates = system.rates_at(system.coordinates)
        self._names = (*system.coordinates, jet.parameter)
        self._jet = jet

    def part(self, combination: Combination, part: str = "real") -> sp.Expr:
        terms = []
        for key, weight in combination:
            entry = sp.Integer(1) if key is None else self._rates[key[0]]
            for place in key[1] if key else ():
                entry = certificate.partial(entry, self._names[place])
            terms.append(_rational(getattr(weight, part)) * entry)
        return sp.Add(*terms)

    def negligible(self, expr: sp.Expr, scale: Any) -> list[sp.Basic]:
        bound = _TOLERANCE * _rational(scale, 2)
        return [] if expr == 0 else [compare(x, Sign.NONPOSITIVE, bound) for x in (expr, -expr)]

    def zero(self, *rows: Combination, parts: Sequence[str] = ("real", "imag")) -> list[sp.Basic]:
        pairs = ((self.part(row, part), self._jet.scale(row)) for row in rows for part in parts)
        return [fact for pair in pairs for fact in self.negligible(*pair)]

    def signed(self, combination: Combination) -> sp.Basic:
        return compare(self.part(combination), Sign.of(self._jet.total(combination).real))


def _rational(number: Any, digits: int = _WEIGHT_DIGITS) -> sp.Rational:
    return sp.Rational(str(sp.Float(number, digits)))


def misfit(
    setting: Setting, found: Critical, objection: str, place: Math
) -> tuple[Prose, list[sp.Basic]]:
    """Why the type is wrong, with the equations of the eigenvectors and the sign that tells."""
    form, replayed = found.form, _Replayed(setting, found.jet)
    assert form is not None
    facts = replayed.zero(*form.equations)
    if isinstance(form, PairOnAxis) and objection == "touches":
        facts += replayed.zero(form.speed, parts=["real"])
    elif isinstance(form, PairOnAxis):
        facts += [*replayed.zero(*form.liapunov[1]), replayed.signed(form.liapunov[0])]
    elif objection in ("cusp", "flat"):
        facts += replayed.zero(form.curvature)
    elif objection == "no fold":
        facts += replayed.zero(form.push)
    elif objection == "touches":
        rows = (form.curvature, *form.crossing[:2])
        (a, b, c), (p, q, r) = map(replayed.part, rows), map(found.jet.scale, rows)
        facts += replayed.zero(form.push, *form.crossing[2])
        facts += replayed.negligible(b * b - a * c, q * q + p * r)[:1]
    else:
        facts.append(replayed.signed(form.push if objection == "saddle-node" else form.curvature))
    return say(_OBJECTIONS[objection], place), facts


def diagram(branches: Branches, found: Critical | None) -> tuple[BranchPlot, ...]:
    curves = [*branches.curves, *(branches.offshoot(found) if found else ())]
    printed, true = float(branches.value), float(found.jet.value) if found else None
    ends = sorted((printed, printed if true is None else true))
    margin = max(abs(x) for x in ends) / 2 or 1.0
    runs = [
        run
        for curve in curves
        for run in _within(curve.samples, ends[0] - margin, ends[1] + margin)
    ]
    if not runs:
        return ()

    def variation(k: int) -> tuple[bool, float]:
        values = [sample.point[k] for run in runs for sample in run]
        enters = found is not None and found.jet.point[k] == 0 and any(values)
        return enters, (max(values) - min(values)) / (max(map(abs, values)) or 1.0)

    shown = max(range(len(branches.zeros)), key=variation)
    lines = tuple(
        Branch(
            tuple(sample.value for sample in run),
            tuple(sample.point[shown] for sample in run),
            tuple(sample.unstable == 0 for sample in run),
        )
        for run in runs
    )
    name = Math.of(coordinate(branches.system.variables[shown]))
    caption = say("The equilibrium and its stability as {} varies.", branches.parameter)
    return (BranchPlot(caption, Math.of(branches.parameter), name, lines, printed, true),)


def _within(samples: Sequence[Sample], low: float, high: float) -> Iterator[list[Sample]]:
    for is_inside, group in groupby(samples, key=lambda sample: low <= sample.value <= high):
        if is_inside and len(run := list(group)) > 1:
            yield run

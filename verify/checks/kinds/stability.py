"""Stability by linearisation: a proof by Routh and Hurwitz, or roots that tell otherwise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import sympy as sp

from verify import algebra
from verify.algebra import (
    Answer,
    Effort,
    Empty,
    Point,
    Sign,
    Unknown,
    Values,
    all_of,
    any_of,
    compare,
    negation,
)
from verify.checks.evidence import confirmed, how, not_settled, readable, refuted, undecided, worst
from verify.checks.linear_pictures import has_jacobian, perturbation_plot
from verify.checks.rounding import Gap
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.dynamics.spectrum import roots_at
from verify.dynamics.stability import Spectrum, fails, holds, spectrum_of
from verify.findings import Finding, RootsPlot
from verify.findings.certificate import root_imaginary, root_real
from verify.notation import Math, Prose, join, say
from verify.records import StabilityClaim

_REASONS = {
    "stable": "every root has a negative real part",
    "unstable": "a root has a positive real part",
    "neutral": "a root lies on the imaginary axis and none to its right",
    "saddle": "roots lie on both sides of the imaginary axis",
    "stable-node": "every root is real and negative",
    "stable-focus": "every root has a negative real part, and some are not real",
    "unstable-node": "every root is real and positive",
    "unstable-focus": "a complex pair of roots has a positive real part",
}


@rule(feasible=True, local=True, conclusion=True)
def judge(claim: StabilityClaim, setting: Setting) -> Finding:
    def directions() -> Iterator[Finding]:
        if claim.direction != "only-if":
            yield _sufficient(claim, setting)
        if claim.direction != "if" and claim.when:
            yield _necessary(claim, setting)

    found = list(directions())
    finding = worst(found)
    if (
        len(found) == 2
        and all(f.verdict is finding.verdict for f in found)
        and not finding.certificate
    ):
        return replace(finding, steps=(*finding.steps, found[1].message))
    return finding


def _ask(
    setting: Setting, build: Callable[[Spectrum], sp.Basic], effort: Effort = Effort.FULL
) -> Answer:
    return setting.search(lambda site: build(spectrum_of(site, setting.domain)), effort)


def leaves_only_boundaries(kind: str, setting: Setting) -> bool:
    """Whether `holds` and `fails` miss only a thin set: not so if a root is always on the axis."""
    if kind == "neutral" or (kind == "unstable-focus" and len(setting.system.variables) > 2):
        return False
    # Only an analytic function that is not zero everywhere has a thin set of zeros.
    if any(x.has(sp.Abs, sp.Min, sp.Max) for row in setting.equilibrium.jacobian for x in row):
        return False
    return isinstance(_ask(setting, lambda roots: roots.off_axis), Point)


def _sufficient(claim: StabilityClaim, setting: Setting) -> Finding:
    kind = claim.is_
    message = say("The equilibrium is {}: {}.", claim.wording, _REASONS[kind])
    if kind == "neutral" and setting.gaps is not None and (roots := _roots(setting)):
        # Only one value of a parameter makes it so, which its printed digits can only be near.
        setting.gaps[kind] = Gap(complex(roots[0]).real, 0, 0)
        return confirmed(setting, message)
    against: Answer = Unknown()
    for effort in Effort:
        proof = _ask(setting, lambda roots: negation(holds(kind, roots)), effort)
        if isinstance(proof, Empty):
            return confirmed(
                setting, message, computed=_numbers(setting), steps=_route(setting, proof)
            )
        against = _ask(setting, lambda roots: fails(kind, roots), effort)
        if isinstance(against, Unknown) and effort is Effort.GLANCE:
            against = _by_numerical_roots(setting, kind)
        if isinstance(against, Point):
            return _counterexample(claim, setting, against.values)
        if isinstance(against, Empty) and isinstance(proof, Point):
            break
    if not isinstance(against, Empty):
        return not_settled(say("That the equilibrium is {}", claim.wording))
    if leaves_only_boundaries(kind, setting):
        aside = "Boundary values, at which the leading root has real part zero, are set aside."
        return confirmed(setting, say("{} {}", message, aside), steps=_route(setting, against))
    return undecided(
        say(
            "A leading root has real part zero here, as where a total is conserved, "
            "so linearisation does not decide."
        ),
        computed=_numbers(setting),
    )


def _route(setting: Setting, proof: Empty) -> tuple[Prose, ...]:
    route = say(
        "The Routh–Hurwitz conditions were applied to each factor of the characteristic polynomial."
    )
    return () if setting.scenario else (route, *how(setting, proof))


def _roots(setting: Setting) -> list[sp.Expr]:
    """Those of the Jacobian, the rightmost first; none unless all is numbers."""
    site = setting.equilibrium
    if setting.valued_system.parameters or len(site.approximate) < len(site.unknowns):
        return []
    return roots_at(site.jacobian, setting.witness({}))


def _numbers(setting: Setting) -> Math | None:
    roots = _roots(setting)
    return Math.of([readable(z) for z in roots]) if roots else None


def _by_numerical_roots(setting: Setting, kind: str) -> Answer:
    """For matrices whose characteristic polynomial is too large to write down."""
    site = setting.equilibrium
    if kind not in ("stable", "unstable") or site.approximate:
        return Unknown()
    unit, size = 1 if kind == "stable" else -1, len(site.point)
    entries = [entry for row in site.jacobian for entry in row]

    def suspicious(evaluate: algebra.Vectorised) -> np.ndarray:
        matrices = np.stack(np.broadcast_arrays(*map(evaluate, entries)), axis=-1).reshape(
            -1, size, size
        )
        roots = np.linalg.eigvals(np.nan_to_num(matrices, nan=0, posinf=0, neginf=0))
        return unit * roots.real.max(axis=1) > 1e-9 * np.abs(roots).max(axis=1)

    names = algebra.symbols_in(*entries)
    if size < 5 or not names:
        return Unknown()
    for values in islice(
        algebra.points(site.within(setting.domain), names, suspicious, quick=True), 3
    ):
        if unit * complex(roots_at(site.jacobian, values)[0]).real > 0:
            return Point(values)
    return Unknown()


def _necessary(claim: StabilityClaim, setting: Setting) -> Finding:
    kind, outside = claim.is_, setting.without_when().assuming(negation(all_of(setting.when)))
    if kind.endswith("node"):  # papers differ on whether a double root makes a node
        edges = (c for c in algebra.conjuncts(setting.when) if isinstance(c, sp.Lt | sp.Gt))
        outside = outside.assuming(*(compare(c.lhs, Sign.NONZERO, c.rhs) for c in edges))
    answer = _ask(outside, lambda roots: holds(kind, roots))
    if isinstance(answer, Point):
        message = say(
            "The equilibrium can be {} although the stated condition fails.", claim.wording
        )
        fact = holds(kind, _ReplayedRoots(len(setting.system.variables)))
        return _with_roots(outside, message, answer.values, fact, "not necessary")
    if isinstance(answer, Empty) and (
        leaves_only_boundaries(kind, setting.without_when())
        or isinstance(_ask(outside, lambda roots: negation(fails(kind, roots))), Empty)
    ):
        message = say("It is {} only under the stated condition.", claim.wording)
        return confirmed(setting, message, steps=_route(setting, answer))
    return not_settled("That the condition is necessary")


def _counterexample(claim: StabilityClaim, setting: Setting, values: Values) -> Finding:
    kind = claim.is_
    never = isinstance(_ask(setting, lambda roots: holds(kind, roots), Effort.SEARCH), Empty)
    scope = " under the stated conditions" if claim.when else ""
    if setting.scenario and not setting.valued_system.parameters:
        message = say("The equilibrium is not {} at the scenario's values.", claim.wording)
    else:
        message = say(
            "The equilibrium is {} {}{}.", "never" if never else "not always", claim.wording, scope
        )
    fact = fails(kind, _ReplayedRoots(len(setting.system.variables)))
    # A root that happens to be zero would distract from the one that matters.
    clearer = _ask(
        setting, lambda roots: all_of([fails(kind, roots), roots.off_axis]), Effort.GLANCE
    )
    values = clearer.values if isinstance(clearer, Point) else values
    pattern = None if never or claim.when or setting.scenario else f"only sometimes {kind}"
    return _with_roots(setting, message, values, fact, pattern)


def _with_roots(
    setting: Setting, message: Prose, values: Values, fact: sp.Basic, pattern: str | None
) -> Finding:
    witness = setting.witness(values)
    roots = roots_at(setting.equilibrium.jacobian, witness)
    step = say("The roots of the Jacobian there are {}.", join(map(readable, roots), last=" and "))
    finding = refuted(
        setting, message, values, [fact], computed=_numbers(setting), steps=[step], pattern=pattern
    )
    if not (setting.illustrated and has_jacobian(setting, witness)):
        return finding
    pictures = (
        RootsPlot(say("The roots at the counterexample."), tuple(map(complex, roots))),
        perturbation_plot(
            setting, witness, say("Perturbations at the counterexample, each starting at 1.")
        ),
    )
    return replace(finding, pictures=pictures)


@dataclass(frozen=True)
class _ReplayedRoots:
    """The same conditions, on the roots that the replay computes."""

    size: int

    @property
    def all_left(self) -> sp.Basic:
        return compare(root_real(0), Sign.NEGATIVE)

    @property
    def one_right(self) -> sp.Basic:
        return compare(root_real(0), Sign.POSITIVE)

    @property
    def none_right(self) -> sp.Basic:
        return negation(self.one_right)

    @property
    def all_right(self) -> sp.Basic:
        return compare(root_real(self.size - 1), Sign.POSITIVE)

    @property
    def one_left(self) -> sp.Basic:
        return compare(root_real(self.size - 1), Sign.NEGATIVE)

    @property
    def all_real(self) -> sp.Basic:
        return negation(self.one_pair)

    @property
    def one_pair(self) -> sp.Basic:
        return any_of(compare(root_imaginary(k), Sign.NONZERO) for k in range(self.size))

    @property
    def pair_right(self) -> sp.Basic:
        return any_of(
            all_of([compare(root_real(k), Sign.POSITIVE), compare(root_imaginary(k), Sign.NONZERO)])
            for k in range(self.size)
        )

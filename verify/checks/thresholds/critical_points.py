"""Judges a bifurcation where all is a number but its parameter, by finding where it really is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from verify import algebra
from verify.algebra import Sign, compare
from verify.checks import rounding
from verify.checks.evidence import (
    certificate_of,
    confirmed,
    expecting,
    readable,
    refuted,
    undecided,
)
from verify.checks.setting import Setting
from verify.checks.thresholds.critical_evidence import (
    NAMES,
    described,
    diagram,
    misfit,
    off_axis,
    on_axis,
)
from verify.checks.thresholds.varying import branch_formulas, pinned, point_as_printed, weakened
from verify.dynamics.branches import Branches
from verify.dynamics.equilibrium import Equilibrium
from verify.dynamics.normal_forms import HOPF_KINDS, Critical, Jet
from verify.dynamics.spectrum import determinant
from verify.dynamics.stability import hurwitz
from verify.findings import Basis, Finding, Verdict, certificate
from verify.notation import Math, Prose, Readings, join, say
from verify.records import BifurcationClaim

# The replay counts equilibria by elimination, which is quick only in small systems.
_MOST_TO_COUNT = 3


@dataclass(frozen=True)
class Search:
    claim: BifurcationClaim
    setting: Setting
    """It gives a value to every symbol but the parameter."""
    value: sp.Expr
    readings: Readings
    """What the printed value may stand for."""
    anchor: sp.Expr | None = None
    """The scenario's own value of the parameter."""

    @cached_property
    def branches(self) -> Branches:
        setting, parameter = self.setting, self.claim.parameter
        point = tuple(map(setting.valued, point_as_printed(setting)))
        formulas = branch_formulas(setting)
        target = tuple(float(x) if x.is_number and x.is_real else None for x in point)
        return Branches(
            setting.valued_system,
            parameter,
            setting.signs[parameter] is Sign.POSITIVE,
            self.claim.is_,
            self.value,
            tuple(x == 0 for x in point),
            formulas,
            target if formulas is None and any(target) else None,
            self.anchor,
        )

    @cached_property
    def _conditions(self) -> tuple[sp.Basic, ...]:
        """A condition such as R₀ < 1 names one side of the bifurcation, so its edge counts too."""
        moves = (self.claim.parameter, *self.setting.system.coordinates)
        conditions = (*self.setting.assumptions, *self.setting.when)
        return tuple(weakened(c, lambda x: self.setting.valued(x).has(*moves)) for c in conditions)

    def _is_admissible(self, jet: Jet) -> bool:
        values = dict(zip(jet.system.coordinates, jet.point, strict=True))
        values[jet.parameter] = jet.value
        conditions = map(self.setting.valued, self._conditions)
        return all(algebra.holds_at(c, values) for c in conditions if c.free_symbols <= set(values))

    def _grade(self, found: Critical) -> Verdict:
        if abs(found.jet.value - self.value) <= abs(self.value) / 10**45:
            return Verdict.CONFIRMED
        return rounding.grade(self.readings, found.jet.value)

    def _fits(self, found: Critical) -> bool:
        return found.objection(self.claim.is_) is None

    @cached_property
    def nearest(self) -> Critical | None:
        """The critical point that the claim is most likely to mean."""
        found = [each for each in self.branches.critical_here if self._fits(each)]
        found = found or self.branches.critical_nearby
        return min(
            (each for each in found if self._is_admissible(each.jet)),
            key=lambda each: (rounding.GRADES.index(self._grade(each)), not self._fits(each)),
            default=None,
        )

    @property
    def counterpart(self) -> Critical | None:
        """The nearest one, unless it is a fold where a crossing is claimed, or the reverse."""
        found = self.nearest
        is_alien = found and found.objection(self.claim.is_) in ("saddle-node", "no fold")
        return None if is_alien else found

    def finding(self) -> Finding:
        found = self.nearest
        if self.setting.gaps is not None and found and self._fits(found):
            self.setting.gaps["critical value"] = rounding.Gap.of(self.readings, found.jet.value)
            return confirmed(self.setting, ())
        if found is None or self._grade(found) is Verdict.REFUTED:
            finding = self._elsewhere(found)
        else:
            finding = self._as_placed(found)
        if not self.setting.illustrated or finding.verdict is Verdict.UNDECIDED:
            return finding
        return replace(finding, pictures=diagram(self.branches, found))

    def _place(self, value: sp.Expr) -> Math:
        return Math.equation(self.claim.parameter, readable(value))

    @property
    def _printed_place(self) -> Math:
        printed = self.claim.value
        return Math.equation(
            self.claim.parameter, printed if printed.number else readable(self.value)
        )

    def _as_placed(self, found: Critical) -> Finding:
        kind, place = self.claim.is_, self._place(found.jet.value)
        computed, objection = Math.of(readable(found.jet.value)), found.objection(kind)
        if objection == "unclear":
            reason = (
                "At {} the equilibrium is degenerate: more roots lie on the axis, or the "
                "coefficient that decides the type is zero or has no meaning."
            )
            return undecided(say(reason, place), computed=computed)
        steps = described(found, kind)
        if objection is not None:
            message, facts = misfit(self.setting, found, objection, place)
            finding = self._refuted(found.jet, message, facts, steps)
            return replace(finding, computed=computed, pattern=f"bifurcation: {objection}")
        if self._grade(found) is Verdict.IMPRECISE:
            message = say(
                "The {} bifurcation is at {}; the printed {} is close, but is not its rounding.",
                NAMES[kind],
                place,
                self.claim.value,
            )
        else:
            message = say("There is a {} bifurcation at {}.", NAMES[kind], place)
        support = certificate_of(self._placed(found.jet), {}, [on_axis(kind, found.jet)])
        return Finding(
            self._grade(found), message, Basis.NUMERIC, computed, steps, corroboration=support
        )

    def _elsewhere(self, found: Critical | None) -> Finding:
        """No critical point is as near as rounding or a near miss would put it."""
        branches, kind, printed = self.branches, self.claim.is_, self._printed_place
        reach = float(rounding.near_miss(self.readings, self.value))
        here = branches.here
        if branches.critical_here or not all(map(self._is_admissible, here)):
            return undecided(say("The claim's conditions do not hold at {}.", printed))
        if (reach and not branches.is_followed(reach)) or not (here or found):
            return undecided(
                say("No feasible equilibrium of this form could be followed through {}.", printed)
            )
        family = "Hopf" if kind in HOPF_KINDS else NAMES[kind]
        message = say("There is no {} bifurcation at {}.", family, printed)
        if found is not None and self._fits(found):
            true = self._place(found.jet.value)
            message = say("The {} bifurcation is at {}, not at {}.", NAMES[kind], true, printed)
        facts = [] if len(here) == 1 else self._none_critical()
        if here:
            roots = join([readable(algebra.as_float(z)) for z in here[0].roots], last=" and ")
            lack = "no pair lies on the imaginary axis" if kind in HOPF_KINDS else "none is zero"
            steps = [say("The roots of the Jacobian there are {}: {}.", roots, lack)]
            facts.append(off_axis(kind, here[0].size))
            finding = self._refuted(here[0], message, facts, steps)
        else:
            assert found is not None
            finding = self._absent(found, message, facts, reach)
        if found is None or self.counterpart is None:
            return finding
        finding = replace(finding, computed=Math.of(readable(found.jet.value)))
        return expecting(self.setting, finding, self.claim.value, found.jet.value)

    def _absent(
        self, found: Critical, message: Prose, facts: list[sp.Basic], reach: float
    ) -> Finding:
        """The replay counts the equilibria there if it can, and else checks the true place."""
        step = say("At {} no equilibrium of this form is feasible.", self._printed_place)
        if facts and (self.value > 0 or not self.branches.is_positive):
            return self._refuted(None, message, facts, [step])
        gap = sp.Abs(self.claim.parameter - self.value, evaluate=False)
        facts = [algebra.negation(off_axis(self.claim.is_, found.jet.size))]
        facts.append(compare(gap, Sign.POSITIVE, sp.Rational(reach)))
        return self._refuted(found.jet, message, facts, [*described(found, self.claim.is_), step])

    def _none_critical(self) -> list[sp.Basic]:
        """That no other equilibrium with the same zeros is critical, if the replay can tell."""
        system, branches = self.setting.system, self.branches
        size = len(system.variables)
        if size > _MOST_TO_COUNT or not algebra.is_rational_function(*system.rates, self.value):
            return []
        rows = [[certificate.partial(f, x) for x in system.variables] for f in system.rates]
        tests = [compare(determinant(rows), Sign.ZERO)]
        if self.claim.is_ in HOPF_KINDS:
            pairs = [(i, j) for i in range(size) for j in range(i)]
            second = sp.Add(*(determinant([[rows[a][b] for b in p] for a in p]) for p in pairs))
            trace = sp.Add(*(rows[k][k] for k in range(size)))
            monic = (-trace, second, -determinant(rows))[:size]
            tests = [compare(hurwitz(monic, size - 1), Sign.ZERO), compare(second, Sign.POSITIVE)]
        pattern = [
            compare(x, Sign.ZERO if zero else sign & Sign.NONZERO)
            for (x, sign), zero in zip(system.signs.items(), branches.zeros, strict=True)
        ]
        return [compare(certificate.equilibria(*pattern, *tests), Sign.ZERO)]

    def _placed(self, jet: Jet | None) -> Setting:
        """At the equilibrium of the jet; without one, at the printed value."""
        setting = pinned(self.setting, {self.claim.parameter: jet.value if jet else self.value})
        coordinates = setting.system.coordinates
        return replace(
            setting,
            claim=replace(setting.claim, when=()),
            assumptions=tuple(c for c in self._conditions if jet or not c.has(*coordinates)),
            site=Equilibrium(jet.system, jet.point) if jet else None,
        )

    def _refuted(
        self, jet: Jet | None, message: Prose, facts: Sequence[sp.Basic], steps: Sequence[Prose]
    ) -> Finding:
        setting = self._placed(jet)
        finding = refuted(setting, message, {}, facts, steps=steps, bound=setting.system.variables)
        if setting.scenario is None:
            return finding
        place = self._place(setting.values[self.claim.parameter])
        moved = say("The scenario is taken with {}.", place)
        return replace(finding, steps=(moved, *finding.steps))

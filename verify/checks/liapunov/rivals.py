"""Exact evidence against global stability: a root to the right, or another equilibrium."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Point, Sign, Values, all_of, any_of, compare, substitute
from verify.checks.evidence import refuted, shown
from verify.checks.liapunov.wording import roots_are, state_at
from verify.checks.setting import Setting
from verify.dynamics.equilibria import families
from verify.dynamics.equilibrium import Equilibrium
from verify.dynamics.liapunov.weights import is_per_head
from verify.dynamics.spectrum import roots_at
from verify.dynamics.stability import Spectrum, spectrum_of
from verify.findings import Finding
from verify.findings.certificate import root_real
from verify.notation import Prose, say

_LONGEST_RATE = 24
_MOST_RIVALS = 16


@dataclass(frozen=True)
class Challenge:
    setting: Setting
    region: tuple[sp.Basic, ...]

    @cached_property
    def starts(self) -> tuple[sp.Basic, ...]:
        """The conditions on a start. A real variable is left to a region that speaks of it."""
        system = self.setting.system
        free = [x for x in system.real if any(c.has(x) for c in self.region)]
        positive = (compare(x, Sign.POSITIVE) for x in system.variables if x not in free)
        return (*positive, *self.region)

    @cached_property
    def open_starts(self) -> sp.Basic:
        """Without their boundary: false if the region is a level set."""
        return all_of(map(_strict, self.starts))

    def search(self, *conditions: sp.Basic, effort: Effort) -> Values | None:
        answer = self.setting.search(all_of(conditions), effort)
        return answer.values if isinstance(answer, Point) else None

    def numbers(self, values: Values) -> Values:
        """With one for every parameter and coordinate."""
        return self.setting.witness(values, *self.setting.system.coordinates, *self.region)

    def unstable(self, effort: Effort) -> Finding | None:
        """The starts that tend to an equilibrium with a root to the right have no interior."""
        setting = self.setting
        room = self.open_starts if self.region else sp.true

        def question(site: Equilibrium) -> sp.Basic:
            return all_of([spectrum_of(site, setting.domain).one_right, setting.valued(room)])

        answer = setting.search(question, effort)
        if not isinstance(answer, Point):
            return None
        roots = roots_at(setting.equilibrium.jacobian, setting.witness(answer.values))
        step = say(
            "There {}. With a root to the right of the imaginary axis, almost no solution tends "
            "to the equilibrium.",
            roots_are(roots),
        )
        facts = [*algebra.conjuncts([room]), compare(root_real(0), Sign.POSITIVE)]
        message, pattern = self._why_unstable(answer.values)
        return refuted(setting, message, answer.values, facts, steps=[step], pattern=pattern)

    def _why_unstable(self, values: Values) -> tuple[Prose, str]:
        setting, site = self.setting, self.setting.equilibrium
        system = setting.valued_system
        inside = site.within(setting.domain).with_signs(system.variables, Sign.POSITIVE)
        invaders = []
        for k, (x, rate) in enumerate(zip(system.variables, system.rates, strict=True)):
            if not is_per_head(system, x):
                continue
            if algebra.known_sign(rate, inside) is Sign.POSITIVE and not site.point[k]:
                words = (
                    "The equilibrium attracts no positive solution: {} always grows, as its "
                    "growth rate per head, {}, is positive at every state."
                )
                return say(words, x, algebra.shortest(rate / x)), "always grows"
            growth = site.jacobian[k][k]
            if (
                site.point[k] == 0
                and algebra.sign_at(growth, self.numbers(values)) is Sign.POSITIVE
            ):
                invaders.append((algebra.known_sign(growth, inside) is Sign.POSITIVE, x, growth))
        is_general = bool(system.parameters)
        if not invaders:
            scope = "for some admissible values " if is_general else ""
            return say(
                "The equilibrium is not globally stable: {}it is not even locally stable.", scope
            ), "unstable"
        is_always, x, growth = max(invaders, key=lambda invader: invader[0])
        growth = shown(setting, growth)
        formula = say(", {},", growth) if algebra.length(growth) <= _LONGEST_RATE else ""
        verb = "is" if not is_general else "is always" if is_always else "can be"
        words = (
            "The equilibrium is not globally stable: {} can invade it, as its growth rate per "
            "head there{} {} positive."
        )
        return say(words, x, formula, verb), "always invaded" if is_always else "can be invaded"

    def another_rest(self, effort: Effort) -> Finding | None:
        """A start that is itself an equilibrium."""
        system = self.setting.system
        conditions = [
            *self.starts,
            *(compare(f, Sign.ZERO) for f in system.rates),
            self._differs(system.variables),
        ]
        values = self._among_rivals(conditions, effort)
        if values is None and effort > Effort.GLANCE:  # it may exist only for special values
            values = self.search(*conditions, effort=Effort.GLANCE)
        if values is None:
            return None
        state = state_at(system, values)
        message = say(
            "The equilibrium is not globally stable: there {} another positive equilibrium{}.",
            self._verb,
            " in the region" if self.region else "",
        )
        step = say(
            "Every right-hand side vanishes at {}, so the solution that starts there stays there.",
            state,
        )
        return refuted(
            self.setting, message, values, conditions, steps=[step], pattern="another equilibrium"
        )

    def _among_rivals(self, conditions: Sequence[sp.Basic], effort: Effort) -> Values | None:
        """Formulas and numbers for the equilibria, where a search for a state finds none."""
        for point, own in self._rivals():
            state = dict(zip(self.setting.system.variables, point, strict=True))
            inequalities = [
                substitute(c, state)
                for c in conditions
                if c in self.starts or not isinstance(c, sp.Eq)
            ]
            if 0 not in point and (values := self.search(*inequalities, *own, effort=effort)):
                numbers = self.numbers(values)
                return {**values, **{x: algebra.value_at(v, numbers) for x, v in state.items()}}
        return None

    def another_attractor(self, effort: Effort) -> Finding | None:
        """A stable equilibrium inside the region, or on the boundary of the positive states."""
        setting = self.setting
        system = setting.valued_system
        for point, own in self._rivals():
            state = dict(zip(system.variables, point, strict=True))
            reached = [compare(value, Sign.POSITIVE) for value in point if value != 0] + [
                substitute(_strict(c), state) for c in self._proper_region
            ]
            jacobian = tuple(tuple(substitute(x, state) for x in row) for row in system.jacobian)
            if any(x.has(sp.nan, sp.zoo) for row in jacobian for x in row):
                continue
            stable = Spectrum(jacobian, setting.signs).all_left
            facts = [*reached, self._differs(point)]
            if (values := self.search(*facts, *own, stable, effort=effort)) is not None:
                return self._bistable(values, point)
        return None

    def _bistable(self, values: Values, point: tuple[sp.Expr, ...]) -> Finding:
        setting, system = self.setting, self.setting.system
        numbers = self.numbers(values)
        other = tuple(algebra.value_at(x, numbers) for x in point)
        facts = [
            *map(_strict, self._proper_region),
            *(compare(x, Sign.NONNEGATIVE) for x in system.variables),
            self._differs(system.variables),
            compare(root_real(0), Sign.NEGATIVE),
        ]
        message = say(
            "The equilibrium is not globally stable: there {} a second stable equilibrium, which "
            "attracts the solutions that start near it.",
            self._verb,
        )
        state = dict(zip(system.variables, other, strict=True))
        roots = roots_at(system.jacobian, {**numbers, **state})
        step = say(
            "Another equilibrium is {}, where {}.", state_at(system, state), roots_are(roots)
        )
        finding = refuted(
            setting, message, {**values, **state}, facts, steps=[step], pattern="second attractor"
        )
        assert finding.certificate is not None
        return replace(finding, certificate=replace(finding.certificate, point=other))

    @cached_property
    def _proper_region(self) -> list[sp.Basic]:
        """Without what goes without saying for positive states, such as x > 0."""
        positive = algebra.Domain(self.setting.signs).with_signs(
            self.setting.system.variables, Sign.POSITIVE
        )
        conditions = algebra.conjuncts(self.region)
        return [c for c in conditions if not algebra.proves(c, positive, Effort.GLANCE)]

    def _rivals(self) -> Iterator[tuple[tuple[sp.Expr, ...], list[sp.Basic]]]:
        """Each equilibrium, with variables for unknown coordinates, and the equations on those."""
        system = self.setting.valued_system
        names = dict(zip(system.coordinates, system.variables, strict=True))
        with suppress(algebra.TooLargeError):
            members = (m for family in families(system) for m in family.members())
            for member in islice(members, _MOST_RIVALS):
                point = tuple(substitute(x, names) for x in member.point)
                yield point, [substitute(c, names) for c in member.conditions]

    def _differs(self, point: Sequence[sp.Expr]) -> sp.Basic:
        pairs = zip(point, self.setting.system.coordinates, strict=True)
        return any_of(compare(x, Sign.NONZERO, own) for x, own in pairs)

    @property
    def _verb(self) -> str:
        return "can be" if self.setting.valued_system.parameters else "is"


def _strict(condition: sp.Basic) -> sp.Basic:
    if isinstance(condition, sp.And | sp.Or):
        join_parts = all_of if isinstance(condition, sp.And) else any_of
        return join_parts(map(_strict, algebra.parts_of(condition)))
    if not condition.is_Relational:
        return condition
    return compare(condition.lhs, algebra.atom_of(condition).sign & Sign.NONZERO, condition.rhs)

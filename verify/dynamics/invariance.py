"""Whether a region is positively invariant, by Nagumo's condition on each face.

A field that points outward somewhere on a face settles the matter. The converse needs two more
things, which are checked here too: rates that are Lipschitz, and faces that meet at true angles.
The field must also be continuous throughout the interior, or a solution could end there.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import sympy as sp

from verify import algebra
from verify.algebra import (
    Domain,
    Effort,
    Empty,
    Point,
    Sign,
    Values,
    all_of,
    any_of,
    compare,
    derivative,
)
from verify.algebra.logic import subexpressions
from verify.dynamics import regularity
from verify.dynamics.system import System, summands
from verify.notation import TIME


@dataclass(frozen=True)
class Face:
    """The region lies where `height` has this sign: positive, non-negative or zero."""

    height: sp.Expr
    sign: Sign

    @property
    def inside(self) -> sp.Basic:
        return compare(self.height, self.sign)

    @property
    def closure(self) -> sp.Basic:
        """With the places where the height has no value, which the region may come up to."""
        needs = regularity.for_continuity([self.height], self.height.free_symbols)
        edges = (compare(expr, Sign.ZERO) for expr, sign in needs if Sign.ZERO not in sign)
        return any_of([compare(self.height, self.sign | Sign.ZERO), *edges])

    @property
    def interior(self) -> sp.Basic:
        return compare(self.height, self.sign if self.sign is Sign.ZERO else Sign.POSITIVE)

    @property
    def outward(self) -> Sign:
        """The signs of the height's rate of change that lead out."""
        return Sign.NONZERO if self.sign is Sign.ZERO else Sign.NEGATIVE


def faces_of(relation: sp.Basic, variables: Sequence[sp.Symbol]) -> list[Face] | None:
    """Smooth faces that together say what the relation does, if there are such."""
    if not relation.is_Relational:
        return None
    height, sign = algebra.atom_of(relation)
    if sign is Sign.NONZERO:
        return None
    if Sign.NEGATIVE in sign:
        height, sign = -height, sign & Sign.ZERO | Sign.POSITIVE
    kinks = (n for n in subexpressions([height]) if isinstance(n, sp.Min | sp.Max | sp.Abs))
    kink = next((node for node in kinks if node.has(*variables)), None)
    if kink is None:
        return [Face(height, sign)]
    slope = derivative(algebra.substitute(height, {kink: (mark := sp.Dummy())}), mark)
    is_convex = slope.is_number and (slope > 0) == isinstance(kink, sp.Min)
    if sign is Sign.ZERO or not is_convex:
        return None
    found = []
    for choice in (kink.args[0], -kink.args[0]) if isinstance(kink, sp.Abs) else kink.args:
        parts = faces_of(compare(algebra.substitute(height, {kink: choice}), sign), variables)
        if parts is None:
            return None
        found += parts
    return found


@dataclass(frozen=True)
class Exit:
    """A point of a face at which the field points out."""

    face: Face
    values: Values


@dataclass(frozen=True)
class Doubt:
    face: Face
    reason: str
    """One of "sign", "rough", "corner" and "undefined"."""


@dataclass(frozen=True)
class Region:
    system: System
    faces: tuple[Face, ...]
    """With those that keep the variables non-negative."""
    domain: Domain

    def verdict(self, most: Effort = Effort.FULL) -> Exit | Doubt | Empty:
        """`Empty` proves that no solution leaves, for as long as it exists."""
        proofs: dict[Face, Empty] = {}
        for effort in (effort for effort in Effort if effort <= most):
            for face in (face for face in self.faces if face not in proofs):
                outward = compare(self.rate(face), face.outward)
                answer = self._on(face, outward, effort)
                if isinstance(answer, Empty):
                    proofs[face] = answer
                elif found := self._exit(face, outward, effort, proofs):
                    return found
        for face in self.faces:
            if face not in proofs:
                return Doubt(face, "sign")
            if not self._is_tame(face):
                return Doubt(face, "rough")
            if not self._meets_others_well(face):
                return Doubt(face, "corner")
        # Otherwise a face may have passed only because the field has no value on it.
        inside = self.domain.where(*(face.interior for face in self.faces))
        exprs = [*self.system.rates, *(face.height for face in self.faces)]
        for need in regularity.for_continuity(exprs, self._moving):
            if not regularity.are_met([need], inside, most):
                return Doubt(Face(need.expr, Sign.ZERO), "undefined")
        return Empty(frozenset().union(*(proof.methods for proof in proofs.values())))

    def rate(self, face: Face) -> sp.Expr:
        return self.system.rate_of(face.height) + derivative(face.height, TIME)

    def _others(self, face: Face) -> list[Face]:
        return [other for other in self.faces if other is not face]

    def _on(self, face: Face, condition: sp.Basic, effort: Effort = Effort.FULL) -> algebra.Answer:
        """A point of the closed face at which the condition holds."""
        closed = (other.closure for other in self._others(face))
        domain = self.domain.where(*closed, compare(face.height, Sign.ZERO))
        return algebra.search(domain.where(any_of(self._with_zero_bases(condition))), effort)

    def _never(self, face: Face, condition: sp.Basic) -> bool:
        return isinstance(self._on(face, condition), Empty)

    def _with_zero_bases(self, condition: sp.Basic, *real: sp.Expr) -> Iterator[sp.Basic]:
        """The prover reads x^n as exp(n ln x), so the cases with x = 0 are put to it apart.

        In each case, the expressions in `real` are required to have values.
        """
        powers = [
            node
            for node in subexpressions([condition, *real])
            if node.is_Pow and not node.exp.is_Rational and node.base.has(*self.system.variables)
        ]
        bases = list(dict.fromkeys(power.base for power in powers))
        for size in range(len(bases) + 1):
            for chosen in combinations(bases, size):
                zeros = {power: sp.Integer(0) for power in powers if power.base in chosen}
                placed = [compare(base, Sign.ZERO) for base in chosen]
                if real:  # 0^n is 0 only for a positive n
                    placed += [compare(power.exp, Sign.POSITIVE) for power in zeros]
                placed += algebra.defined(*(algebra.substitute(expr, zeros) for expr in real))
                yield all_of([algebra.substitute(condition, zeros), *placed])

    def _exit(
        self, face: Face, outward: sp.Basic, effort: Effort, proofs: dict[Face, Empty]
    ) -> Exit | None:
        others = self._others(face)
        places = [[other.interior for other in others]]
        if face.sign is not Sign.POSITIVE:
            places.append([other.inside for other in others])
        elif any(other.sign is Sign.ZERO and other not in proofs for other in others):
            # The point lies outside an open face, so the solution through it must come from inside.
            return None
        for place in places:
            leaves = any_of(self._with_zero_bases(outward, *self.system.rates))
            domain = self.domain.where(compare(face.height, Sign.ZERO), *place, leaves)
            if isinstance(answer := algebra.search(domain, effort), Point):
                return Exit(face, answer.values)
        return None

    def _rough_bases(self, expr: sp.Expr) -> list[sp.Expr]:
        """Where one of these vanishes, a root or logarithm in the expression is not Lipschitz."""
        bases = []
        for node in subexpressions([expr]):
            is_root = node.is_Pow and not node.exp.is_Integer
            if is_root and not algebra.proves(compare(node.exp, Sign.NONNEGATIVE, 1), self.domain):
                bases.append(node.base)
            elif isinstance(node, sp.log):
                bases += sp.fraction(sp.together(node.args[0]))
        return [base for base in bases if base.has(*self.system.variables)]

    def _poles(self, expr: sp.Expr) -> list[sp.Expr]:
        nodes = (n for n in subexpressions([expr]) if n.is_Pow and n.exp.could_extract_minus_sign())
        return [node.base for node in nodes if node.base.has(*self.system.variables)]

    def _avoids(self, face: Face, bases: Sequence[sp.Expr]) -> bool:
        return all(self._never(face, compare(base, Sign.ZERO)) for base in bases)

    def _is_tame(self, face: Face) -> bool:
        """Whether the height falls at most in proportion to the distance from the face."""
        rate = algebra.factor(self.rate(face))
        poles = [pole for pole in self._poles(rate) if not self._avoids(face, [pole])]
        # A solution ends at a pole. On a closed face it has not left by then.
        if poles and face.sign is not Sign.POSITIVE:
            nowhere = self._never(face, all_of(compare(pole, Sign.NONZERO) for pole in poles))
            poles = poles if nowhere else []
        roots = [base for base in self._rough_bases(rate) if not self._avoids(face, [base])]
        if not poles and not roots:
            return True
        if face.sign is Sign.ZERO:
            return False
        if face.sign is Sign.NONNEGATIVE and face.height in roots and not poles:
            return not rate.has(sp.log, sp.Abs) or self._is_tame_by_terms(face)
        flat = compare(rate, Sign.NONPOSITIVE)
        if not poles and not rate.has(sp.log) and self._never(face, flat):
            return True
        return self._is_tame_by_terms(face)

    def _is_tame_by_terms(self, face: Face) -> bool:
        """Each awkward term leads inward or has the height as a factor; the rest lead inward."""
        smooth = []
        for term in summands(self.rate(face), self.system.variables):
            awkward = [
                factor
                for factor in sp.Mul.make_args(term)
                if not self._avoids(face, [*self._rough_bases(factor), *self._poles(factor)])
            ]
            if not awkward:
                smooth.append(term)
            elif not (self._is_slow(term / face.height, face) or self._leads_in(term)):
                return False
        return self._never(face, compare(sp.Add(*smooth), Sign.NEGATIVE))

    def _leads_in(self, term: sp.Expr) -> bool:
        """Roots count as positive: just outside the region they may be far from zero."""
        parts = sp.Mul.make_args(term)
        rest = sp.Mul(*(x for x in parts if not (x.is_Pow and not x.exp.is_Integer)))
        if term.has(sp.log):
            return False
        closed = () if self._rough_bases(rest) else (each.closure for each in self.faces)
        return algebra.proves(compare(rest, Sign.NONNEGATIVE), self.domain.where(*closed))

    def _is_slow(self, share: sp.Expr, face: Face) -> bool:
        """Whether a rate per unit height is bounded near the face, or grows as its logarithm."""
        parts, variables = list(sp.Mul.make_args(share)), self.system.variables
        for log in (part for part in parts if isinstance(part, sp.log)):
            argument = log.args[0]
            if not (argument * face.height).has(*variables) or not (argument / face.height).has(
                *variables
            ):
                parts.remove(log)
                break
        for part in list(parts):
            if part.has(sp.log) and not self._avoids(face, self._rough_bases(part)):
                return False
            if self._avoids(face, self._poles(part)):
                continue
            # A variable over a sum that includes it, as I/N, is bounded.
            above = next((x for x in parts if self._is_share(x, part)), None)
            if above is None:
                return False
            parts.remove(above)
        return True

    def _is_share(self, top: sp.Expr, inverse: sp.Expr) -> bool:
        if top not in self.system.variables or not (inverse.is_Pow and inverse.exp == -1):
            return False
        weight = derivative(inverse.base, top)
        bounded = [compare(weight, Sign.POSITIVE), compare(top, Sign.NONNEGATIVE)]
        bounded.append(compare(inverse.base, Sign.NONNEGATIVE, weight * top))
        return not weight.has(*self.system.variables) and algebra.proves(
            all_of(bounded), self.domain
        )

    @cached_property
    def _moving(self) -> tuple[sp.Symbol, ...]:
        timed = any(face.height.has(TIME) for face in self.faces)
        return (*self.system.variables, *([TIME] if timed else []))

    def _meets_others_well(self, face: Face) -> bool:
        """A curved face must have a normal that those of the faces it meets cannot cancel."""
        if not any(derivative(face.height, x).has(*self._moving) for x in self._moving):
            return True
        share = algebra.factor(self.rate(face) / face.height)
        if not self._rough_bases(face.height) and self._avoids(face, self._poles(share)):
            return True  # The height obeys a linear equation, and so keeps its sign.
        if not self._avoids(face, [*self._rough_bases(face.height), *self._poles(face.height)]):
            return False
        others = self._others(face)
        weights = [sp.Symbol(f"#weight{k}", real=True) for k in range(len(others))]
        conditions = []
        for weight, other in zip(weights, others, strict=True):
            signs = Sign.POSITIVE if other.sign is Sign.NONNEGATIVE else Sign.NONZERO
            active = all_of([compare(weight, signs), compare(other.height, Sign.ZERO)])
            conditions.append(any_of([compare(weight, Sign.ZERO), active]))
        pull = sp.Add(*(w * other.height for w, other in zip(weights, others, strict=True)))
        # An equilibrium stays where it is, whatever the shape of the region there.
        if TIME not in self._moving:
            conditions.append(any_of(compare(f, Sign.NONZERO) for f in self.system.rates))
        for unit in (1,) if face.sign is Sign.NONNEGATIVE else (1, -1):
            total = unit * face.height + pull
            cancelled = (compare(derivative(total, x), Sign.ZERO) for x in self._moving)
            if not self._never(face, all_of([*conditions, *cancelled])):
                return False
        return True

"""How many members of a family of equilibria are real, feasible or positive."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Effort, Empty, Sign, all_of, any_of, compare, substitute
from verify.dynamics.equilibria import Family
from verify.dynamics.equilibrium import Equilibrium


def radicands(equilibrium: Equilibrium) -> list[sp.Expr]:
    """What stands under its roots and logarithms, and under the model's there."""
    conditions = (*algebra.defined(*equilibrium.point), *equilibrium.in_the_field)
    found = (c.lhs - c.rhs for c in conditions if isinstance(c, sp.Ge | sp.Gt))
    return [x for x in dict.fromkeys(found) if not algebra.is_zero(x)]


def poles(equilibrium: Equilibrium) -> sp.Basic:
    """That a coordinate which has to be positive is infinite."""
    fractions = (algebra.factors(x)[1] for x in bounded_coordinates(equilibrium))
    return any_of(
        all_of([compare(below, Sign.ZERO), *(compare(f, Sign.NONZERO) for f, e in found if e > 0)])
        for found in fractions
        for below, exponent in found
        if exponent < 0 and below.is_Add
    )


def bounded_coordinates(equilibrium: Equilibrium) -> list[sp.Expr]:
    """Those that have to be positive for it to be feasible."""
    pairs = zip(equilibrium.system.variables, equilibrium.point, strict=True)
    return [x for variable, x in pairs if x != 0 and variable not in equilibrium.system.real]


def absence(equilibrium: Equilibrium, *, feasible: bool = True) -> sp.Basic:
    """That a point given by formulas is not real or, if that matters, has a negative coordinate."""
    coordinates = bounded_coordinates(equilibrium) if feasible else []
    return any_of(compare(x, Sign.NEGATIVE) for x in (*radicands(equilibrium), *coordinates))


def presence(equilibrium: Equilibrium, *, feasible: bool = True) -> sp.Basic:
    """The opposite of `absence`, short of the boundary between the two."""
    coordinates = bounded_coordinates(equilibrium) if feasible else []
    return all_of(compare(x, Sign.POSITIVE) for x in (*radicands(equilibrium), *coordinates))


def has_feasible_member(family: Family, domain: Domain) -> bool:
    """Proved by a change of sign over an interval on which all coordinates are positive."""
    if family.polynomial is None:
        return False
    (unknown,) = family.equilibrium.unknowns
    # A condition such as f(b) < 0 for a number b that is not in the model names an end itself.
    named = set(algebra.symbols_in(*domain.conditions)) - set(family.equilibrium.system.parameters)
    for low, high in permutations([*_ends(family), *sorted(named, key=str), None], 2):
        if low is None:
            continue
        inside = [compare(unknown, Sign.POSITIVE, low)]
        inside += [] if high is None else [compare(unknown, Sign.NEGATIVE, high)]
        at_low = substitute(family.equations[0], {unknown: low})
        at_high = (
            family.polynomial[0]
            if high is None
            else substitute(family.equations[0], {unknown: high})
        )
        ordered = sp.true if high is None else compare(high, Sign.POSITIVE, low)
        if (
            algebra.proves(all_of([ordered, compare(at_low * at_high, Sign.NEGATIVE)]), domain)
            and algebra.proves(all_of(family.equilibrium.feasibility), domain.where(*inside))
            and all(
                algebra.proves(c, domain.where(*inside))
                for c in algebra.defined(*family.equilibrium.point)
            )
        ):
            return True
    return False


def _ends(family: Family) -> list[sp.Expr]:
    """The values of the unknown at which a coordinate changes sign, where a formula gives them."""
    (unknown,) = family.equilibrium.unknowns
    ends = []
    for coordinate in bounded_coordinates(family.equilibrium):
        for factor, _ in algebra.factors(coordinate)[1]:
            parts = algebra.powers_of(factor, unknown)
            if parts and len(parts) == 2:
                ends.append(algebra.cancel(-parts[1] / parts[0]))
    return list(dict.fromkeys(ends))[:4]


def member_count(family: Family, domain: Domain, *, feasible: bool) -> int | None:
    """The number of real (or feasible) members, if it is proved the same for generic values."""
    members = family.members()
    if feasible and isinstance(family.equilibrium.search(domain, lambda _: sp.true), Empty):
        return 0
    if feasible and has_feasible_member(family, domain) and _at_most_one(family, domain):
        return 1
    if any(member.unknowns for member in members):
        return 1 if not feasible and _has_one_real_member(family, domain) else None
    members = _distinct(members, domain)
    counts = list(_explicit_counts(members, domain, feasible))
    return sum(counts) if len(counts) == len(members) else None


def _has_one_real_member(family: Family, domain: Domain) -> bool:
    """A polynomial of odd degree has a real root, and no second one if its slope has one sign."""
    parts, point = family.polynomial, family.equilibrium.point
    if parts is None or len(parts) % 2 or not all(map(algebra.is_rational_function, point)):
        return False
    anywhere = sp.Symbol("#anywhere", real=True)
    slope = sp.Add(*(k * c * anywhere ** (k - 1) for k, c in enumerate(reversed(parts)) if k))
    return algebra.proves(compare(parts[0], Sign.NONZERO), domain) and algebra.proves(
        compare(parts[0] * slope, Sign.NONNEGATIVE), domain
    )


def _coincide(first: Equilibrium, second: Equilibrium, domain: Domain) -> bool:
    """Whether two sets of formulas give one point throughout the domain, as they do at a fold."""
    pairs = zip(first.point, second.point, strict=True)
    return all(algebra.vanishes(a - b, domain) for a, b in pairs)


def without_repeats(found: Sequence[Family], domain: Domain) -> list[Family]:
    """Less those whose one member is, by value, that of an earlier family."""
    single = [family.equilibrium for family in found if not family.equilibrium.unknowns]
    kept = _distinct(single, domain)
    return [f for f in found if f.equilibrium.unknowns or f.equilibrium in kept]


def _distinct(members: list[Equilibrium], domain: Domain) -> list[Equilibrium]:
    return [
        m for k, m in enumerate(members) if not any(_coincide(m, x, domain) for x in members[:k])
    ]


def _explicit_counts(members: list[Equilibrium], domain: Domain, feasible: bool) -> Iterator[int]:
    """Nothing for a member that is neither present nor absent, but always on the boundary."""
    for member in members:
        is_absent, is_present = (
            not isinstance(algebra.search(domain.where(case(member, feasible=feasible))), Empty)
            for case in (absence, presence)
        )
        if is_absent != is_present:
            yield int(is_present)
        elif not is_absent and not feasible and len(members) == 1:
            yield 1


def _at_most_one(family: Family, domain: Domain) -> bool:
    """By Descartes' rule of signs, or because two feasible members contradict each other."""
    (unknown,) = family.equilibrium.unknowns
    inside = family.equilibrium.within(domain)
    signs = [
        algebra.known_sign(c, domain, Effort.SEARCH) for c in family.polynomial or () if c != 0
    ]
    if inside.signs.get(unknown) is Sign.POSITIVE and _changes_at_most_once(signs):
        return True
    other = sp.Symbol("#other", real=True)
    twin = [substitute(condition, {unknown: other}) for condition in inside.conditions]
    both = inside.where(*twin, compare(other, Sign.POSITIVE, unknown))
    return isinstance(algebra.search(both), Empty)


def _changes_at_most_once(signs: list[Sign]) -> bool:
    """One open sign does no harm where it stands between the positive and the negative ones."""
    readings = [[]] if not signs else [[s] for s in signs[0] & Sign.NONZERO]
    for sign in signs[1:]:
        readings = [[*reading, s] for reading in readings for s in sign & Sign.NONZERO] or readings
    return all(sum(a is not b for a, b in pairwise(reading)) <= 1 for reading in readings)

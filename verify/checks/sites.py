"""Works out which equilibrium a claim's `at` means."""

from dataclasses import dataclass, replace

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Effort, Empty, Sign, compare
from verify.checks.numbers.points import box_of, isolated_in
from verify.checks.rule import UndecidableError
from verify.checks.setting import Setting
from verify.checks.state_space import bounds_that_bind, on_the_level_set, totals_at_rest
from verify.dynamics.equilibria import census, families, nearest
from verify.dynamics.equilibrium import Equilibrium
from verify.dynamics.system import System
from verify.notation import Formula, Math, say
from verify.records import Claim, ClaimFile, EquilibriumClaim

Printed = tuple[Formula | None, ...]


@dataclass(frozen=True)
class Sites:
    equilibria: tuple[Equilibrium, ...]
    is_as_printed: bool = True
    is_ambiguous: bool = False
    """True if only one of them is meant, and there is no telling which."""
    any_will_do: bool = False
    """True if each is a reading of the printed digits, so that the claim need hold at only one."""


def with_inherited_scenario(source: ClaimFile, claim: Claim) -> Claim:
    """A point printed in numbers means nothing apart from its scenario."""
    if claim.scenario is None and isinstance(claim.at, str):
        target = source.claim(claim.at)
        if isinstance(target, EquilibriumClaim) and any(
            x and x.number and x.expr for x in target.point
        ):
            return replace(claim, scenario=target.scenario)
    return claim


def printed_point(setting: Setting, point: Printed) -> tuple[sp.Expr, ...]:
    """Shorthand written out, and x* for each coordinate that has no formula."""
    names = setting.system.coordinates
    exprs = [c if x is None else setting.expand(x) for c, x in zip(names, point, strict=True)]
    for index, name in enumerate(names):
        if not exprs[index].has(name):
            exprs = [algebra.substitute(x, {name: exprs[index]}) for x in exprs]
    return tuple(exprs)


def as_equilibrium(system: System, point: tuple[sp.Expr, ...]) -> Equilibrium:
    """A coordinate given in terms of itself becomes an unknown with one more equation."""
    pairs = list(zip(system.coordinates, point, strict=True))
    implicit = {name: x for name, x in pairs if x != name and x.has(name)}
    site = Equilibrium.of(system, tuple(name if name in implicit else x for name, x in pairs))
    equations = (compare(name, Sign.ZERO, x) for name, x in implicit.items())
    return replace(site, conditions=(*site.conditions, *equations))


def is_exact(system: System, point: tuple[sp.Expr, ...], domain: Domain) -> bool:
    """Whether the formulas are an equilibrium, for suitable values of any unknown coordinates."""
    rates = system.rates_at(point)
    unknowns = [name for name in system.coordinates if any(x.has(name) for x in point)]
    if not unknowns:
        return all(algebra.vanishes(rate, domain) for rate in rates)
    if all(x == 0 or x in unknowns for x in point):
        return True
    special = algebra.equations_solved(domain)
    # A wrong formula may still fit where it is zero, or where further equations happen to hold.
    nonzero = [algebra.substitute(x, special) for x in (*unknowns, *point) if x != 0]
    found = algebra.solutions([algebra.substitute(f, special) for f in rates], unknowns, nonzero)
    return any(len(each.values) + len(each.equations) <= len(unknowns) for each in found)


def true_equilibria(system: System, point: tuple[sp.Expr, ...], domain: Domain) -> Sites:
    """What a point that is no equilibrium was meant to be."""
    if not system.parameters and not any(x.free_symbols - set(system.coordinates) for x in point):
        target = [None if x.free_symbols else x for x in point]
        if all(x is None or x.is_real for x in target):
            found = nearest(system, target)
            return Sites((found,) if found else (), is_as_printed=False)
    zeros = tuple(x == 0 for x in point)
    members = [member for family in families(system, zeros) for member in family.members()]
    if len(members) > 1:
        feasible = [
            m
            for m in members
            if not isinstance(m.search(domain, _true, effort=Effort.SEARCH), Empty)
        ]
        members = feasible or members

    def shared(member: Equilibrium) -> int:
        return sum(
            algebra.vanishes(a - b, domain) for a, b in zip(member.point, point, strict=True)
        )

    most = max(map(shared, members), default=0)
    closest = tuple(member for member in members if shared(member) == most)
    several = len(closest) > 1 or any(member.unknowns for member in closest)
    return Sites(closest, is_as_printed=False, is_ambiguous=several)


def _true(_: Equilibrium) -> sp.Basic:
    return sp.true


def locate(setting: Setting, at: str | Printed) -> tuple[Setting, Sites]:
    """The equilibria meant, and the setting with anything that their own claim adds to it."""
    own = setting
    if isinstance(at, str):
        target = setting.source.claim(at)
        assert isinstance(target, EquilibriumClaim)
        claim = replace(target, scenario=setting.claim.scenario, variant=setting.claim.variant)
        own, at = Setting.of(setting.source, claim, setting.rule), target.point
        setting = replace(setting, signs={**own.signs, **setting.signs})
    system = setting.valued_system
    if pinched := _pinched(_free_of_coordinates(setting.domain, system)):
        setting = setting.assuming(*pinched)
    domain = _free_of_coordinates(setting.domain, system)
    # A coordinate is zero by its value, as 1 - p is where p = 1, and not by how it is written.
    point = tuple(
        sp.S.Zero if x != 0 and algebra.vanishes(x, domain) else x
        for x in on_the_level_set(setting, tuple(map(setting.valued, printed_point(own, at))))
    )
    _require_meaning(setting, point)
    if not is_exact(system, point, domain):
        equations = [c for c in algebra.conjuncts(own.when) if isinstance(c, sp.Eq)]
        if not (equations and is_exact(system, point, domain.where(*map(own.valued, equations)))):
            return setting, _rounding_to(own, at) or true_equilibria(system, point, domain)
        setting = setting.assuming(*equations)
    site = as_equilibrium(system, point)
    if not all(replace(setting, site=site).vanishes(x) for x in totals_at_rest(setting)):
        raise UndecidableError(say("The printed point does not keep to the conserved total."))
    # They choose among unknown equilibria, and are part of the feasibility that a claim presumes.
    if site.unknowns or setting.rule.feasible:
        setting = setting.assuming(*bounds_that_bind(setting, site))
    if site.unknowns and not system.parameters:
        return setting, Sites(_numbered(site))
    return setting, Sites((site,))


def _require_meaning(setting: Setting, point: tuple[sp.Expr, ...]) -> None:
    """Such points are no misprints, so no other equilibrium may stand in, nor are they missing."""
    system = setting.valued_system
    rates = system.rates_at(point)
    if any(rate.has(sp.nan, sp.zoo) for rate in rates):
        raise UndecidableError(say("The model is not defined at the printed point."))
    if 0 not in setting.values.values():
        return
    positive = Domain(setting.signs).with_signs(system.coordinates, Sign.POSITIVE)
    general = setting.system.rates_at(point)
    for name, *pair in zip(system.coordinates, rates, general, strict=True):
        falls = (algebra.proves(compare(f, Sign.NEGATIVE), positive, Effort.GLANCE) for f in pair)
        if name in point and next(falls) and not next(falls):
            reason = "With a parameter at zero, {} can only be 0. If that is meant, write 0 for it."
            raise UndecidableError(say(reason, name))


def _rounding_to(setting: Setting, point: Printed) -> Sites | None:
    """The isolated equilibria of which a point in numbers is the rounding."""
    claim = setting.claim
    own = EquilibriumClaim(
        id="", point=point, scenario=claim.scenario, variant=claim.variant, define=claim.define
    )
    box = box_of(replace(setting, claim=own), point)
    found = () if box is None else tuple(isolated_in(setting, box))
    return Sites(found, is_as_printed=False, any_will_do=True) if found else None


def _pinched(domain: Domain) -> list[sp.Basic]:
    """The equations that weak inequalities force, as p ≤ 1 and p ≥ 1 do."""
    weak = [c for c in domain.conditions if isinstance(c, sp.Le | sp.Ge)]
    if len(weak) < 2 or isinstance(algebra.search(domain, Effort.GLANCE), Empty):
        return []
    equations = (compare(c.lhs, Sign.ZERO, c.rhs) for c in weak)
    return [equation for equation in equations if algebra.proves(equation, domain, Effort.GLANCE)]


def _free_of_coordinates(domain: Domain, system: System) -> Domain:
    kept = (c for c in algebra.conjuncts(domain.conditions) if not c.has(*system.coordinates))
    return Domain(domain.signs, tuple(kept))


def _numbered(site: Equilibrium) -> tuple[Equilibrium, ...]:
    """The feasible members of a pattern in a system without parameters, if there are any."""
    found = census(site.system, site.zeros)
    if found.continua:
        return (site,)

    def belongs(member: Equilibrium) -> bool:
        values = dict(zip(site.system.coordinates, member.point_at({}), strict=True))
        agrees = not any(
            algebra.is_nonzero_at(name - x, values)
            for name, x in zip(values, site.point, strict=True)
        )
        return agrees and algebra.contains(site.within(Domain()), values)

    members = tuple(filter(belongs, found.isolated))
    # Those that Newton's method finds can refute a claim; to confirm it, all have to be covered.
    return members if members and found.is_complete else (*members, site)


def sited(setting: Setting) -> tuple[list[Setting], Sites]:
    """One setting for each equilibrium that the claim is about, and how those were found."""
    if setting.claim.at is None:
        return [setting], Sites(())
    setting, sites = locate(setting, setting.claim.at)
    if not sites.equilibria:
        raise UndecidableError(
            say("The printed point is not an equilibrium, and none has the same zero coordinates.")
        )
    settings = [replace(setting, site=site) for site in sites.equilibria]
    if not sites.is_as_printed:
        settings = [
            replace(s, site=replace(s.equilibrium, stands_in=True), remarks=(_true_site_remark(s),))
            for s in settings
        ]
    return settings, sites


def _true_site_remark(setting: Setting) -> tuple[str | Math, ...]:
    if setting.valued_system.parameters:
        return say("Judged at the true equilibrium with the same zero coordinates.")
    point = tuple(x.evalf(6) if x else x for x in setting.equilibrium.point_at({}))
    return say("Judged at the nearest true equilibrium, {}.", Math.of(point))

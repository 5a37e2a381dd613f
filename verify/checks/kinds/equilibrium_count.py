"""The number of equilibria, for generic values of the parameters."""

from collections.abc import Iterator
from itertools import islice

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Empty, Point, Sign, Values, compare
from verify.checks.evidence import confirmed, not_settled, readable, refuted, undecided
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.checks.state_space import state_bounds, without_states
from verify.dynamics.equilibria import Family, census, families
from verify.dynamics.feasibility import absence, member_count, presence, without_repeats
from verify.dynamics.system import System
from verify.findings import Finding, Verdict, certificate
from verify.notation import Math, Prose, join, say
from verify.records import EquilibriumCountClaim

_TRIES = 30
_MOST_LISTED = 8
State = tuple[sp.Expr, ...]


@rule(feasible=False, local=False, conclusion=True)
def judge(claim: EquilibriumCountClaim, setting: Setting) -> Finding:
    bounds = list(map(setting.valued, state_bounds(setting)))
    setting = without_states(setting)
    if any(condition.has(*setting.system.variables) for condition in setting.when):
        return undecided(say("A condition on the variables leaves it unclear what is counted."))
    finding = _counted(claim, setting)
    if bounds and finding.verdict is not Verdict.UNDECIDED and not _keep_to(setting, bounds):
        reason = "Some equilibria may lie outside the assumed bounds, so it is unclear what counts."
        return undecided(say(reason))
    return finding


def _keep_to(setting: Setting, bounds: list[sp.Basic]) -> bool:
    """Whether every feasible equilibrium is proved to."""
    system = setting.valued_system
    outside = algebra.negation(algebra.all_of(system.at(c, system.coordinates) for c in bounds))
    answers = (
        family.equilibrium.search(setting.domain, lambda _: outside) for family in families(system)
    )
    return all(isinstance(answer, Empty) for answer in answers)


def _counted(claim: EquilibriumCountClaim, setting: Setting) -> Finding:
    solved = algebra.equations_solved(setting.domain)
    system, domain = setting.valued_system.with_values(solved), setting.domain.at(solved)
    zeros = (False,) * len(system.variables) if claim.among == "positive" else None
    found = families(system, zeros)
    if any(family.is_continuum for family in found):
        return _continuum(claim, setting, found)
    if system.parameters:
        feasible, distinct = claim.among != "all", without_repeats(found, domain)
        counts = [member_count(family, domain, feasible=feasible) for family in distinct]
        # A variable that may be negative is feasible without being positive.
        total = (
            None
            if None in counts
            or _has_equation(domain)
            or (claim.among == "positive" and system.real)
            else sum(filter(None, counts))
        )
    else:
        states = _states(claim, system)
        total = None if states is None else len(states)
    if total == claim.count:
        step = say("The equilibrium equations were solved factor by factor.")
        has_edge = system.parameters and any(c.has(sp.Le, sp.Ge) for c in setting.when)
        aside = ", values at which two equilibria meet aside" if has_edge else ""
        message = say("There {}{}.", _phrase(claim, total), aside)
        return confirmed(setting, message, computed=Math.of(total), steps=[step])
    for values in _generic_values(setting, found):
        states = _states(claim, setting.valued_system.with_values(values))
        if (
            states is not None
            and len(states) != claim.count
            and _is_typical(claim, setting, values, len(states))
        ):
            if len(states) < claim.count and claim.among != "positive" and _is_singular(system):
                return undecided(
                    say(
                        "There {} where the right-hand sides are defined. The claim may also count "
                        "points, such as the origin, at which they are not.",
                        _phrase(claim, len(states)),
                    )
                )
            return _miscounted(claim, setting, values, states, is_always=total is not None)
    return not_settled("The number of equilibria")


def _has_equation(domain: Domain) -> bool:
    """One that could not be solved confines the parameters to values that are not generic."""
    equations = (c for c in algebra.conjuncts(domain.conditions) if isinstance(c, sp.Eq))
    return not all(algebra.vanishes(c.lhs - c.rhs, Domain(domain.signs)) for c in equations)


def _is_singular(system: System) -> bool:
    """Papers extend x y/(x + y) and x ln x by continuity, and count the equilibria so gained."""
    near_origin = system.rates_at((sp.Rational(1, 10**40),) * len(system.variables))
    plain = dict.fromkeys(system.parameters, sp.Rational(7, 5))
    sizes = [algebra.numeric(rate, plain) for rate in near_origin]
    at_origin = system.rates_at((sp.Integer(0),) * len(system.variables))
    tends_to_rest = all(size is None or abs(size) < 1e-10 for size in sizes)
    return tends_to_rest and any(rate.has(sp.nan, sp.zoo) for rate in at_origin)


def _phrase(claim: EquilibriumCountClaim, count: int) -> Prose:
    sort = "real" if claim.among == "all" else claim.among
    return (
        say("is one {} equilibrium", sort)
        if count == 1
        else say("are {} {} equilibria", str(count or "no"), sort)
    )


def _conditions(claim: EquilibriumCountClaim, system: System) -> list[sp.Basic]:
    if claim.among == "positive":
        return [compare(x, Sign.POSITIVE) for x in system.variables]
    bounded = [x for x in system.variables if x not in system.real and claim.among == "feasible"]
    return [compare(x, Sign.NONNEGATIVE) for x in bounded]


def _states(claim: EquilibriumCountClaim, system: System) -> list[State] | None:
    """Those that count, in a system without parameters; None if the list may be incomplete."""
    listed = census(system)
    if listed.continua or not listed.is_complete:
        return None
    condition = algebra.all_of(_conditions(claim, system))
    states = [equilibrium.point_at({}) for equilibrium in listed.isolated]
    return [
        s
        for s in states
        if algebra.holds_at(condition, dict(zip(system.variables, s, strict=True)))
    ]


def _generic_values(setting: Setting, found: tuple[Family, ...]) -> Iterator[Values]:
    """Values at which no two equilibria meet: first some that decide one member's fate."""
    members = [m for family in found for m in family.members() if not m.unknowns]
    apart = [
        compare(x, Sign.NONZERO)
        for m in members
        for x in m.point
        if x != 0 and algebra.is_rational_function(x)
    ]
    domain = setting.domain.where(*apart)
    names = setting.valued_system.parameters
    yield from islice(algebra.points(domain, names), _TRIES)
    for member in members:
        for condition in (absence(member), presence(member)):
            answer = algebra.search(domain.where(condition), algebra.Effort.SEARCH)
            if isinstance(answer, Point):
                yield algebra.completed(
                    answer.values, algebra.symbols_in(*answer.values, *names), domain
                )
    for family in found:
        # A cubic may have three real roots only in a narrow window, which plain values miss.
        if family.polynomial is not None and len(family.polynomial) == 4:
            a, b, c, d = family.polynomial
            discriminant = (
                18 * a * b * c * d - 4 * b**3 * d + (b * c) ** 2 - 4 * a * c**3 - 27 * (a * d) ** 2
            )
            for sign in (Sign.POSITIVE, Sign.NEGATIVE):
                side = domain.where(compare(discriminant, sign))
                yield from islice(algebra.points(side, names), _TRIES)


def _is_typical(claim: EquilibriumCountClaim, setting: Setting, values: Values, count: int) -> bool:
    """Whether the count stays the same at values close by."""
    solved = algebra.equations_solved(setting.domain)
    moved = {
        name: x * (1 + sp.Rational(k * k + 1, 10**9)) for k, (name, x) in enumerate(values.items())
    }
    moved |= {name: algebra.value_at(x, moved) for name, x in solved.items()}
    states = _states(claim, setting.valued_system.with_values(moved))
    return states is not None and len(states) == count


def _miscounted(
    claim: EquilibriumCountClaim,
    setting: Setting,
    values: Values,
    states: list[State],
    *,
    is_always: bool,
) -> Finding:
    scope = "There" if is_always else "For some admissible values there"
    listed = [Math.of(tuple(map(readable, state))) for state in states]
    counted = certificate.equilibria(*_conditions(claim, setting.system))
    return refuted(
        setting,
        say("{} {}, not {}.", scope, _phrase(claim, len(states)), str(claim.count)),
        values,
        [compare(counted, Sign.NONZERO, claim.count)],
        computed=Math.of(len(states)),
        steps=[say("They are then {}.", join(listed, last=" and "))]
        if 0 < len(listed) <= _MOST_LISTED
        else [],
        bound=setting.system.variables,
    )


def _continuum(
    claim: EquilibriumCountClaim, setting: Setting, found: tuple[Family, ...]
) -> Finding:
    """Papers count a line of equilibria as one, or work on a level set of the conserved total."""
    family = next(family for family in found if family.is_continuum)
    line = family.equilibrium
    inside = line.search(Domain(setting.signs), lambda _: sp.true, feasible=claim.among != "all")
    what = "form" if isinstance(inside, Point) else "may form"
    shape = () if family.equations else say(", {}", Math.of(line.point))
    return undecided(
        say("The equilibria {} a continuum{}, so it is unclear what is counted.", what, shape)
    )

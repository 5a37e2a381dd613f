"""Global stability: a proof by a function that is found here, or a solution that goes elsewhere."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from verify import algebra
from verify.algebra import Domain, Effort, Empty, Point, substitute
from verify.checks.evidence import confirmed, undecided
from verify.checks.liapunov.candidate import Candidate
from verify.checks.liapunov.dead_ends import dead_end
from verify.checks.liapunov.rivals import Challenge
from verify.checks.liapunov.symbolic import generalised
from verify.checks.liapunov.trials import illustrated, stray_run
from verify.checks.open_constants import unless_open
from verify.checks.rule import rule
from verify.checks.setting import Setting
from verify.dynamics.liapunov import Proof, global_result, prove_attraction
from verify.dynamics.stability import spectrum_of
from verify.findings import Finding
from verify.notation import say
from verify.records import GlobalStabilityClaim, LiapunovClaim


@rule(feasible=True, local=False, conclusion=True)
def judge(claim: GlobalStabilityClaim, setting: Setting) -> Finding:
    setting, region = _with_states_in_the_region(claim, setting)
    challenge = Challenge(setting, region)
    if region and isinstance(
        setting.search(algebra.all_of(challenge.starts), Effort.SEARCH), Empty
    ):
        return undecided(say("No positive state lies in the region."))
    for effort in (Effort.GLANCE, Effort.SEARCH):
        finding = challenge.unstable(effort)
        if finding is None and (proof := _proof(setting, region, effort)):
            return _confirmed(setting, proof, region)
        finding = finding or challenge.another_attractor(effort) or challenge.another_rest(effort)
        finding = finding or dead_end(challenge, effort)
        if finding:
            break
    finding = finding or challenge.unstable(Effort.FULL) or stray_run(challenge)
    if finding is None:
        # Z3 is quick only where there are no parameters and few variables.
        is_small = not setting.valued_system.parameters and len(setting.system.variables) <= 2
        if is_small and (proof := _proof(setting, region, Effort.FULL)):
            return _confirmed(setting, proof, region)
        return undecided(
            say(
                "Global stability was neither proved nor refuted. Volterra, linear and quadratic "
                "functions, comparison and Dulac's criterion gave no proof; no root to the right, "
                "second equilibrium or stray solution was found."
            )
        )
    finding = _with_what_holds(setting, illustrated(challenge, finding))
    return unless_open(setting, finding, region)


def _confirmed(setting: Setting, proof: Proof, region: tuple[sp.Basic, ...]) -> Finding:
    where = " in the region" if region else ""
    message = say("Every solution that starts positive{} tends to the equilibrium.", where)
    return confirmed(setting, message, steps=proof.steps)


def _with_states_in_the_region(
    claim: GlobalStabilityClaim, setting: Setting
) -> tuple[Setting, tuple[sp.Basic, ...]]:
    """A condition on the variables can only be one on the start, wherever it is written."""
    variables = setting.system.variables
    on_states = tuple(f for f in claim.when if setting.expand(f).has(*variables))
    others = tuple(f for f in claim.when if f not in on_states)
    standing = algebra.conjuncts(setting.assumptions)
    region = algebra.conjuncts([*map(setting.expand, (*claim.region, *on_states)), *standing])
    kept = [c for c in region if not c.has(*variables)]
    narrowed = replace(setting, claim=replace(setting.claim, when=others), assumptions=tuple(kept))
    return narrowed, tuple(c for c in region if c.has(*variables))


def _proof(setting: Setting, region: tuple[sp.Basic, ...], effort: Effort) -> Proof | None:
    hints = list(_printed_functions(setting))
    site = setting.equilibrium
    attempts = [(site, setting.domain, setting.values)]
    if general := generalised(setting):
        attempts.insert(0 if site.approximate else 1, (*general, {}))
    for equilibrium, domain, values in attempts:
        faces = [substitute(c, {**values, **_zero_coordinates(setting)}) for c in region]
        functions = [substitute(function, values) for function in hints]
        if proof := prove_attraction(equilibrium, domain, faces, functions, effort):
            return proof
    return None


def _zero_coordinates(setting: Setting) -> dict[sp.Symbol, sp.Expr]:
    pairs = zip(setting.system.coordinates, setting.equilibrium.point, strict=True)
    return {name: value for name, value in pairs if value == 0}


def _printed_functions(setting: Setting) -> Iterator[sp.Expr]:
    """Those of the file's claims at this point. They are proved afresh, so may be wrong."""
    claim = setting.claim
    for other in setting.source.claims:
        is_here = other.variant == claim.variant and _spelling(other.at) == _spelling(claim.at)
        if isinstance(other, LiapunovClaim) and is_here:
            own = Setting.of(setting.source, other, setting.rule)
            yield Candidate(other, replace(own, site=setting.site)).function


def _spelling(at: str | tuple | None) -> object:
    return tuple(x and x.expr for x in at) if isinstance(at, tuple) else at


def _with_what_holds(setting: Setting, finding: Finding) -> Finding:
    """With the condition under which the equilibrium is globally stable, if one is found."""
    site = setting.equilibrium
    if not setting.valued_system.parameters:
        return finding
    domain = Domain(setting.signs, setting.without_when().standing.conditions)
    never = site.search(domain, lambda e: spectrum_of(e, domain).none_right, effort=Effort.GLANCE)
    if isinstance(never, Empty):
        words = "The equilibrium is unstable for all admissible values."
        return replace(finding, instead=(say(words),))
    proof = global_result(site, domain)
    if proof is None or proof.condition is sp.true:
        return finding
    condition = algebra.plain_condition(proof.condition, site.within(domain), setting.shorthand)
    extent = "exactly when" if proof.is_sharp else "when"
    aside = ", borderline values aside" if proof.is_sharp else ""
    words = "Where it is feasible, the equilibrium is globally stable {} {}{}."
    can_be_added = isinstance(setting.search(proof.condition, Effort.GLANCE), Point)
    return replace(
        finding,
        instead=(say(words, extent, condition, aside), *proof.steps),
        proviso=say("{}", condition) if can_be_added else None,
    )

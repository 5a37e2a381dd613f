"""What a claim says, in the few words that a list of results has room for."""

from collections.abc import Sequence
from dataclasses import replace

from verify.notation import Math, Prose, Quoted, join, plain, say
from verify.records import (
    BifurcationClaim,
    Claim,
    DominanceClaim,
    EquilibriumCountClaim,
    RelationClaim,
    StabilityClaim,
)
from verify.records.claim import Equilibrium, listed

_LONGEST = 45
"""Characters of a point, a formula or a list of conditions that are printed in full."""
_WITHOUT_CONDITIONS = ("dominance", "liapunov", "reproduction-number", "bifurcation")
_CONNECTIVES = {"if": "when", "only-if": "only when", "iff": "exactly when"}


def headline_of(claims: Sequence[Claim]) -> Prose:
    """A clause without a full stop, for claims that differ at most in their conditions."""
    cases = {plain(_conditions(claim)) for claim in claims}
    if len(claims) == 1 and isinstance(race := claims[0], DominanceClaim):
        return say("the overtaking of {} by {} near {}", race.leader, race.over, _named(race.at))
    if claims[0].kind in _WITHOUT_CONDITIONS:
        return stem_of(claims[0])
    if len(cases) == 1 or not stem_of(claims[0]):
        return stem_of(claims[0]) and say("{}{}", stem_of(claims[0]), _conditions(claims[0]))
    return say("{} under the stated conditions", stem_of(claims[0]))


def stem_of(claim: Claim) -> Prose:
    """What it says, without its conditions."""
    point = _named(claim.at)
    if claim.variant is not None:
        return say(
            "{} in the model “{}”", stem_of(replace(claim, variant=None)), Quoted(claim.variant)
        )
    verb = "can be" if getattr(claim, "holds", None) == "sometimes" else "is"
    if isinstance(claim, StabilityClaim):
        return say("{} {} {}", point, verb, claim.wording)
    if isinstance(claim, BifurcationClaim):
        name = claim.is_.replace("-hopf", " hopf").replace("hopf", "Hopf")
        place = _if_short(say(" at {}", Math.equation(claim.parameter, claim.value)))
        return say("{} has a {} bifurcation{}", point, name, place)
    if isinstance(claim, EquilibriumCountClaim):
        return say("t{}", plain(claim.printed()[0])[1:-1])
    if isinstance(claim, RelationClaim):
        return _if_short(say("{}", claim.statement)) or say("the stated relation")
    match claim.kind:
        case "global-stability":
            region = getattr(claim, "region", ())
            within = _if_short(say(" in {}", listed(region))) or say(" in the stated region")
            return say("{} {} globally stable{}", point, verb, within if region else ())
        case "existence":
            return say("{} exists", point)
        case "liapunov":
            return say("the Liapunov function for {}", point)
        case "dominance":
            return say(
                "the {}overtaking of one deviation from {} by another",
                "possible " * (verb != "is"),
                point,
            )
        case "reproduction-number":
            return say("the formula for the reproduction number")
        case "invariant-region":
            bounded = getattr(claim, "region", ())
            return say("the region is invariant" if bounded else "solutions stay non-negative")
    return (Quoted(claim.says.rstrip(".")),) if claim.says else ()


def is_clause(claim: Claim) -> bool:
    """Whether its headline has a verb, and does not merely name a formula."""
    return claim.kind.endswith(("stability", "existence", "bifurcation", "count", "region"))


def _named(at: Equilibrium | None) -> Prose:
    if isinstance(at, str):
        return (Quoted(at),)
    if at and all(coordinate is None for coordinate in at):
        return say("the positive equilibrium")
    is_explicit = at and None not in at
    return say("the equilibrium{}", _if_short(say(" {}", Math.of(at))) if is_explicit else ())


def _conditions(claim: Claim) -> Prose:
    if not claim.when:
        return ()
    word = _CONNECTIVES[getattr(claim, "direction", "if")]
    stated = _if_short(join(map(Math.of, claim.when), last=" and "))
    return say(" {} {}", word, stated or "the stated conditions hold")


def _if_short(words: Prose) -> Prose:
    return words if len(plain(words)) <= _LONGEST else ()

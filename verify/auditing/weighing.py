"""Sets the findings of a paper side by side: what each does to its results, and which are alike."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from verify.auditing.effects import promises_a_state
from verify.findings import Effect, Finding, Result, Severity, Verdict
from verify.notation import Prose, Quoted, plain, say
from verify.records import Claim, GlobalStabilityClaim, LiapunovClaim
from verify.records.claim import listed
from verify.records.places import is_statement, theorem_of

_IMPOSSIBLE_CASES = ("impossible", "infeasible case")
_INVASIONS = ("always grows", "always invaded", "can be invaded")
_OF_A_PROOF = ("liapunov", "derivative")
_READ_OFF_A_RUN = ("dominance", "curve")


def weighed(results: tuple[Result, ...]) -> tuple[Result, ...]:
    """With the effect and severity of each discrepancy, and the first one that is like it."""
    results = _with_statements(results)
    effects = {r.claim.id: _effect(r, results) for r in results if r.finding.verdict.is_discrepancy}
    for result in reversed(results):  # a cause stands before its consequences
        if _is_major(effects.get(result.claim.id)):
            causes = (c for c in result.finding.follows_from if not _is_major(effects.get(c)))
            effects |= dict.fromkeys(causes, Effect.CAUSE)
    firsts: dict[Hashable, str] = {}

    def with_weight(result: Result) -> Result:
        claim, finding = result.claim, result.finding
        if claim.id not in effects:
            return result
        effect, key = effects[claim.id], _likeness(claim, finding)
        first = claim.id if key is None else firsts.setdefault((key, effect), claim.id)
        finding = replace(
            finding.with_effect(effect),
            message=say("{}{}", finding.message, _in_the_proof(result, results)),
            same_as=None if first == claim.id else first,
            instead=(*finding.instead, *_fate_of_theorem(claim, results)),
        )
        return replace(result, finding=finding)

    return tuple(map(with_weight, results))


def _is_major(effect: Effect | None) -> bool:
    return effect is not None and effect.severity is Severity.MAJOR


def _with_statements(results: tuple[Result, ...]) -> tuple[Result, ...]:
    """What a theorem says is a conclusion, even a mere relation, unless it has others."""
    concluded = {theorem_of(result.claim) for result in results if result.is_conclusion}
    return tuple(
        replace(result, is_conclusion=True)
        if is_statement(result.claim) and theorem_of(result.claim) not in concluded
        else result
        for result in results
    )


def _theorems(claim: Claim, results: Sequence[Result]) -> list[Result]:
    """The claims of global stability that a step of a Liapunov proof serves."""
    found = [
        result
        for result in results
        if isinstance(result.claim, GlobalStabilityClaim) and claim.kind in _OF_A_PROOF
        if _place(result.claim) == _place(claim) and result.claim.scenario == claim.scenario
    ]
    return [r for r in found if theorem_of(r.claim) == theorem_of(claim)] or found


def _place(claim: Claim) -> Hashable:
    return claim.at, claim.variant


def _verdicts(theorems: Iterable[Result]) -> set[Verdict]:
    return {theorem.finding.verdict for theorem in theorems}


def _effect(result: Result, results: Sequence[Result]) -> Effect:
    claim, finding = result.claim, result.finding
    is_example = claim.scenario is not None
    if finding.common_cause:
        return Effect.MISPRINT
    if finding.verdict is Verdict.IMPRECISE:
        return Effect.NEAR_GRAPH if is_example and claim.kind in _READ_OFF_A_RUN else Effect.DIGITS
    if slip := _slip(finding):
        return slip
    verdicts = _verdicts(_theorems(claim, results))
    if finding.verdict is Verdict.REFUTED and verdicts == {Verdict.CONFIRMED}:
        return Effect.CLOSED_GAP
    if finding.verdict is Verdict.REFUTED and any(v.is_discrepancy for v in verdicts):
        return Effect.STEP
    if finding.effect:
        return finding.effect
    if finding.verdict is Verdict.VACUOUS:
        if is_example:
            return Effect.FAILED_EXAMPLE
        is_empty = promises_a_state(claim) and not _is_kept_elsewhere(claim, results)
        return Effect.EMPTY_PROMISE if is_empty else Effect.EMPTY_CASE
    if isinstance(claim, LiapunovClaim):
        return Effect.OPEN_GAP
    if result.is_conclusion:
        return Effect.FAILED_EXAMPLE if is_example else Effect.FALSE_RESULT
    return Effect.SLIP


def _is_kept_elsewhere(claim: Claim, results: Sequence[Result]) -> bool:
    """Whether the state that one empty case promises occurs in another, as in a table of cases."""

    def promise(each: Claim) -> Hashable:
        return each.kind, _place(each), getattr(each, "is_", None)

    held = (r.claim for r in results if r.finding.verdict is Verdict.CONFIRMED)
    return any(promise(other) == promise(claim) and other.scenario is None for other in held)


def _slip(finding: Finding) -> Effect | None:
    """The effect of a repair that leaves no doubt of what was meant."""
    name = finding.repair and (finding.repair.slip or finding.pattern)
    if name == "strict for weak":
        return Effect.STRICT
    return Effect.MISPRINT if name and name.startswith(("lost sign", "exchange")) else None


def _likeness(claim: Claim, finding: Finding) -> Hashable | None:
    """Equal for errors of one pattern. A theorem is never told as a repeat of another."""
    if finding.follows_from or finding.common_cause:
        return None
    theorem = theorem_of(claim) if claim.kind.endswith(("stability", "liapunov")) else None
    if finding.verdict is Verdict.VACUOUS:
        return finding.pattern in _IMPOSSIBLE_CASES, _place(claim), claim.scenario, theorem
    if finding.pattern is not None:
        return claim.kind, finding.pattern, theorem
    if claim.kind == "dominance" and claim.scenario is not None and finding.marks:
        return "time read off a figure", finding.verdict
    if finding.repair is not None and finding.repair.spots:
        return claim.kind, plain(finding.repair.description), theorem
    return None


def _in_the_proof(result: Result, results: Sequence[Result]) -> Prose:
    """A further sentence, where a theorem and its Liapunov function bear on each other."""
    claim = result.claim
    if isinstance(claim, LiapunovClaim):
        is_true = _verdicts(_theorems(claim, results)) == {Verdict.CONFIRMED}
        return say(" The theorem itself holds.") if is_true else ()
    if result.finding.pattern not in _INVASIONS or result.finding.certificate is None:
        return ()
    proof = result.finding.certificate
    absent = [x for x, value in zip(proof.variables, proof.point or (), strict=False) if value == 0]
    for other in (r.claim for r in results if _theorems(r.claim, [result])):
        if isinstance(other, LiapunovClaim):
            own = other.variables or other.function.symbols
            if omitted := tuple(x for x in absent if x not in own):
                words = " The Liapunov function leaves out {}, and so cannot rule this out."
                return say(words, listed(omitted))
    return ()


def _fate_of_theorem(claim: Claim, results: Sequence[Result]) -> Iterable[Prose]:
    """A flawed proof of a true theorem is not a false theorem."""
    for theorem in () if claim.reconstructed else _theorems(claim, results)[:1]:
        place = Quoted(theorem.claim.where or theorem.claim.id)
        if theorem.finding.verdict is Verdict.CONFIRMED:
            words = "This step of the proof is flawed, but the theorem holds ({}): {}."
            yield say(words, place, "it is proved by other means")
            yield from theorem.finding.steps
        elif theorem.finding.verdict is Verdict.REFUTED:
            yield say("The theorem that this step serves does not hold as stated ({}).", place)

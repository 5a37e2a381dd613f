"""The figures, as Markdown."""

from collections.abc import Callable, Iterator, Sequence

from benchmarks.accuracy.trials import Group, Trial

_OUTCOMES = ("confirmed", "flagged", "undecided")
_OF_MUTANTS = ("repaired", "original restored", "vetoed by samples alone")
_RIGHT = {Group.TRUE: "confirmed", Group.MISPRINTED: "flagged", Group.MUTANT: "flagged"}


def summary(trials: Sequence[Trial]) -> Iterator[str]:
    yield from _table("True claims", "kind", _of(trials, Group.TRUE), lambda t: t.kind)
    mutants = _of(trials, Group.MUTANT)
    yield from _table("Mutants", "kind", mutants, lambda t: t.kind, repairs=True)
    yield from _table("Mutants by slip", "slip", mutants, lambda t: t.slip, repairs=True)
    if offered := sum(t.is_repaired for t in mutants):
        restored = sum(t.is_restored for t in mutants)
        share = f"{restored} ({restored / offered:.1%})"
        yield f"Of {offered} repairs offered, {share} restore the original or an equivalent.\n"
    rest = _of(trials, Group.MISPRINTED) + _of(trials, Group.SET_ASIDE)
    yield from _table("Not counted above", "group", rest, lambda t: t.group, total=False)


def misses(trials: Sequence[Trial]) -> Iterator[str]:
    """Every verdict that is not the right one, and every flag that the oracle does not share."""
    yield "### Misses\n"
    for t in trials:
        if t.outcome != _RIGHT[t.group] if t.group in _RIGHT else t.outcome == "flagged":
            change = f" `{t.change}`" if t.change else ""
            yield f"- {t.name} ({t.group}, {t.outcome}){change}: {t.message}"


def has_wrong_verdict(trials: Sequence[Trial]) -> bool:
    return any(t.outcome not in (_RIGHT[t.group], "undecided") for t in trials if t.group in _RIGHT)


def _of(trials: Sequence[Trial], group: Group) -> list[Trial]:
    return [trial for trial in trials if trial.group is group]


def _table(
    title: str,
    heading: str,
    trials: Sequence[Trial],
    label: Callable[[Trial], str],
    *,
    repairs: bool = False,
    total: bool = True,
) -> Iterator[str]:
    if not trials:
        return
    columns = ["claims", *_OUTCOMES, *(_OF_MUTANTS if repairs else [])]
    yield f"### {title}\n"
    yield f"| {heading} | {' | '.join(columns)} |"
    yield "|---|" + "--:|" * len(columns)
    for name in sorted(set(map(label, trials))):
        counts = _counts([trial for trial in trials if label(trial) == name])[: len(columns)]
        yield f"| {name} | {' | '.join(map(str, counts))} |"
    if total:
        shares = (f"{n} ({n / len(trials):.1%})" for n in _counts(trials)[1 : len(columns)])
        yield f"| **all** | {len(trials)} | {' | '.join(shares)} |"
    yield ""


def _counts(trials: Sequence[Trial]) -> list[int]:
    return [
        len(trials),
        *(sum(trial.outcome == outcome for trial in trials) for outcome in _OUTCOMES),
        sum(trial.is_repaired for trial in trials),
        sum(trial.is_restored for trial in trials),
        sum(trial.is_vetoed for trial in trials),
    ]

"""python -m benchmarks.properties: exits with 1 if a property is violated."""

import argparse
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks.properties.judging import ERROR, TIMED_OUT, judged
from benchmarks.properties.trials import trials
from benchmarks.properties.violations import DECIDED, Violation, changes_in_reach, violations

_COLUMNS = (*DECIDED, "undecided", TIMED_OUT, ERROR)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--claims", type=int, default=10_000, help="judge at least this many")
    parser.add_argument("--seed", type=int, default=0, help="chooses the models and claims")
    parser.add_argument("--jobs", type=int, help="worker processes (default: one a core)")
    parser.add_argument("--timeout", type=float, default=2, help="seconds for one claim")
    parser.add_argument("--out", type=Path, help="a folder for the files that show violations")
    options = parser.parse_args(arguments)
    if options.claims < 1 or options.timeout <= 0 or (options.jobs or 0) < 0:
        parser.error("--claims, --jobs and --timeout must be positive")

    began = time.perf_counter()
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    sorts: Counter[str] = Counter()
    reach: Counter[str] = Counter()
    distinct = 0
    planned = trials(options.seed, options.claims)
    for trial, outcomes in judged(planned, jobs=options.jobs, seconds=options.timeout):
        verdicts[trial.kind].update(outcome.verdict for outcome in outcomes)
        distinct += len({(case.alternative, case.scope) for case in trial.cases})
        reach.update(changes_in_reach(trial, outcomes))
        for violation in violations(trial, outcomes):
            sorts[violation.sort] += 1
            print(violation, flush=True)
            if options.out:
                _save(violation, options.out)

    total = sum(verdicts.values(), Counter())
    print(f"| kind | claims | {' | '.join(_COLUMNS)} |\n|---|{'--:|' * (len(_COLUMNS) + 1)}")
    for kind, tally in [*sorted(verdicts.items()), ("**all**", total)]:
        print(f"| {kind} | {tally.total()} | {' | '.join(str(tally[c]) for c in _COLUMNS)} |")
    seconds = time.perf_counter() - began
    print(f"\n{total.total()} claims ({distinct} and their rewritings) in {seconds:.0f} s.")
    _list("Decided in one writing and not in another, which is no violation", reach)
    _list("Violations, at most one of each sort in a trial", sorts)
    return int(bool(sorts))


def _list(title: str, tally: Counter[str]) -> None:
    print(f"\n{title}: {tally.total()}")
    for name, number in tally.most_common():
        print(f"{number:6}  {name}")


def _save(violation: Violation, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    stem = f"{violation.trial.name}-{violation.sort.replace(' ', '-')}"
    for number, text in enumerate(violation.files(), 1):
        (folder / f"{stem}-{number}.toml").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    sys.exit(main())

"""python -m benchmarks.causes: exits with 1 if a target is missed."""

import argparse
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from benchmarks.causes.trials import Trial, trial

_TRIALS = {"parameter": 70, "exchange": 15, "start": 15, "model": 25, "independent": 100}
_LEAST_RECOVERED = 0.9
_MOST_OFFERED = 0.02


def _row(kind: str, trials: list[Trial]) -> str:
    seconds = [t.seconds for t in trials]
    cells = (
        kind,
        len(trials),
        sum(t.is_named for t in trials),
        sum(t.is_exact for t in trials),
        sum(bool(t.offered) and not t.is_named for t in trials),
        sum(not t.offered for t in trials),
        f"{statistics.median(seconds):.1f}",
        f"{max(seconds):.1f}",
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", help=f"of slip: {', '.join(_TRIALS)} (default: all)")
    parser.add_argument("--jobs", type=int, help="worker processes (default: one a core)")
    parser.add_argument("--scale", type=float, default=1, help="times the usual number of trials")
    parser.add_argument("--seed", type=int, default=0, help="chooses the examples")
    options = parser.parse_args()
    print("| slip | scenarios | recovered | exactly | other cause | none | median s | longest s |")
    print("|---" * 8 + "|")
    done = {}
    with ProcessPoolExecutor(options.jobs) as pool:
        for kind in options.kinds or _TRIALS:
            indices = range(max(1, round(options.scale * _TRIALS[kind])))
            done[kind] = list(pool.map(partial(trial, kind, seed=options.seed), indices))
            print(_row(kind, done[kind]), flush=True)
    print()
    for t in (t for trials in done.values() for t in trials):
        if t.offered if t.kind == "independent" else not t.is_named:
            about = f"{t.model}, {t.numbers} numbers of {t.digits} digits"
            print(f"{t.kind} {t.index} ({about}), {t.planted}: {t.offered or 'no cause'}")
    planted, spoilt = done.get("parameter", []), done.get("independent", [])
    too_few = sum(t.is_named for t in planted) < _LEAST_RECOVERED * len(planted)
    too_many = spoilt and sum(bool(t.offered) for t in spoilt) >= _MOST_OFFERED * len(spoilt)
    return int(bool(too_few or too_many))


if __name__ == "__main__":
    sys.exit(main())

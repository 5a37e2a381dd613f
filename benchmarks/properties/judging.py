"""Gives each claim file to the real loader and the real checks, in a process with a time limit."""

import os
import traceback
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from importlib import import_module

import pebble

from benchmarks.properties.trials import Trial
from verify.auditing.pools import process_count, process_pool
from verify.auditing.workers import START_METHOD
from verify.checks import judge
from verify.notation import plain
from verify.records import KINDS, InputError, loads

ERROR, TIMED_OUT = "error", "timed out"
_SLOW_TO_IMPORT = ("scipy.integrate", "scipy.interpolate", "scipy.optimize", "z3")
_TRIALS_AHEAD = 20


@dataclass(frozen=True)
class Outcome:
    verdict: str
    """One of the product's, or ERROR or TIMED_OUT."""
    message: str = ""


def outcome_of(text: str) -> Outcome:
    try:
        source = loads(text)
        finding = judge(source, source.claims[0])
        return Outcome(str(finding.verdict), plain(finding.message))
    except InputError as error:
        return Outcome(ERROR, f"The file is refused: {error}")
    except Exception as error:
        return Outcome(ERROR, "".join(traceback.format_exception(error, limit=-3)))


def judged(
    trials: Iterable[Trial], *, jobs: int | None, seconds: float
) -> Iterator[tuple[Trial, list[Outcome]]]:
    _import_checks()  # before forking, or each worker that replaces a stopped one would do it
    waiting: deque[tuple[Trial, list[Future]]] = deque()

    def oldest() -> tuple[Trial, list[Outcome]]:
        trial, futures = waiting.popleft()
        return trial, [_awaited(future) for future in futures]

    with process_pool(process_count(jobs), START_METHOD, _prepare) as pool:
        for trial in trials:
            texts = [case.text for case in trial.cases]
            waiting.append(
                (trial, [pool.schedule(outcome_of, [t], timeout=seconds) for t in texts])
            )
            if len(waiting) > _TRIALS_AHEAD:
                yield oldest()
        while waiting:
            yield oldest()


def _awaited(future: Future) -> Outcome:
    try:
        return future.result()
    except TimeoutError:
        return Outcome(TIMED_OUT)
    except pebble.ProcessExpired as error:
        return Outcome(ERROR, f"The process ended abruptly: {error}")


def _import_checks() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    kinds = [f"verify.checks.kinds.{kind.replace('-', '_')}" for kind in KINDS]
    for module in (*_SLOW_TO_IMPORT, *kinds):
        import_module(module)


def _prepare() -> None:
    _import_checks()
    warnings.simplefilter("ignore")  # as in the product's workers

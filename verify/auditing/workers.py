"""Worker processes that can be killed, so that a task which hangs or crashes costs only itself."""

import os
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from math import inf
from typing import Any, Self, TypeVar

import pebble

from verify.auditing.pools import process_count, process_pool
from verify.long_integers import long_integers
from verify.records import ClaimFile

T = TypeVar("T")

MEMORY_LIMIT = 3 * 2**30
"""Bytes of address space that a worker may add to what it starts with, where that can be capped."""

# Forking saves each worker a second of imports, and spares scripts a __main__ guard.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"

_SHORT_TIMEOUT = 10
_SLOW_TO_IMPORT = ("scipy.integrate", "scipy.interpolate", "scipy.optimize", "z3")

_source: ClaimFile


@dataclass(frozen=True)
class Failure:
    reason: str
    """A clause that says why the task has no result."""


class Workers(ExitStack):
    """Each holds the claim file, and keeps what it has worked out about the model between tasks."""

    def __init__(self, source: ClaimFile, jobs: int | None, timeout: float) -> None:
        super().__init__()
        self._source, self._jobs, self._timeout = source, jobs, timeout

    def __enter__(self) -> Self:
        # A worker that is stopped during an import would be followed by another that is, too.
        modules = _SLOW_TO_IMPORT if self._timeout < _SHORT_TIMEOUT else ()
        if START_METHOD == "fork":
            _import_all(modules)
        prepare = partial(_prepare, self._source, modules)
        pool = process_pool(process_count(self._jobs), START_METHOD, prepare)
        self._pool = self.enter_context(pool)
        return self

    def start(
        self, task: Callable[..., T], *arguments: Any, at_most: float = inf
    ) -> Callable[[], T | Failure]:
        """Starts `task(claim file, *arguments)`, and returns the function that waits for it."""
        seconds = min(self._timeout, at_most)
        future: Future = self._pool.schedule(_run, [task, *arguments], timeout=seconds)

        def wait() -> T | Failure:
            try:
                return future.result()
            except TimeoutError:
                hint = " (see --timeout)" if seconds == self._timeout else ""
                return Failure(f"it was stopped after {seconds:g} s{hint}")
            except pebble.ProcessExpired:
                return Failure("its process ended abruptly, perhaps for lack of memory")
            except MemoryError:
                return Failure("it ran out of memory")
            except Exception as error:
                return Failure(f"it met a fault in verify-paper ({type(error).__name__})")

        return wait


def _import_all(modules: tuple[str, ...]) -> None:
    for module in modules:
        import_module(module)


def _prepare(source: ClaimFile, modules: tuple[str, ...]) -> None:
    global _source
    _source = source
    # Libraries loaded from here on would otherwise start a thread, with its buffers, for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _import_all(modules)
    warnings.simplefilter("ignore")
    with suppress(ImportError, OSError, ValueError), open("/proc/self/statm") as sizes:
        import resource

        limit = int(sizes.read().split()[0]) * resource.getpagesize() + MEMORY_LIMIT
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or soft > limit:
            resource.setrlimit(resource.RLIMIT_AS, (limit, hard))


@long_integers()
def _run(task: Callable[..., T], *arguments: Any) -> T:
    return task(_source, *arguments)

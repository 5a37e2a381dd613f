"""One planted slip, and what is offered as its cause."""

import tempfile
import time
import warnings
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from random import Random

import mpmath as mp

from benchmarks.causes.examples import MODELS, Example, drawn, source_of
from benchmarks.causes.planting import PLANTS, Planted, write
from verify.auditing.common_cause import with_common_causes
from verify.auditing.workers import Failure, Workers
from verify.checks import judge
from verify.findings import Finding, Verdict
from verify.notation import Chain, Math, Prose, plain
from verify.notation.evaluation import evaluate
from verify.records import ClaimFile, InputError, load

_SECONDS = 20
_ORACLE_DIGITS = 50


@dataclass(frozen=True)
class Trial:
    kind: str
    index: int
    model: str
    digits: int
    numbers: int
    planted: str
    offered: str | None
    is_named: bool
    """Whether the sentence names what was planted, with a value that is nearer the truth."""
    is_exact: bool
    """Whether it also gives the true value."""
    seconds: float


def _judged(source: ClaimFile, index: int) -> Finding:
    return judge(source, source.claims[index])


def trial(kind: str, index: int, seed: int, keep: Path | None = None) -> Trial:
    """Examples are drawn until the slip has some claim flagged."""
    random = Random(f"{seed} {kind} {index}")
    warnings.simplefilter("ignore")
    while True:
        path, digits = random.choice(MODELS), random.randint(2, 5)
        with mp.workdps(_ORACLE_DIGITS):
            example = drawn(path, random, with_run=kind == "start")
        if example is None:
            continue
        planted = PLANTS[kind](example, random, digits)
        with tempfile.TemporaryDirectory() as folder:
            try:
                source = load(write(example, planted, digits, keep or Path(folder)))
            except InputError:
                if planted.equation is None:
                    raise
                continue  # such as a square upon a power
        with Workers(source, 1, _SECONDS) as workers:
            outcomes = [workers.start(_judged, k)() for k in range(len(source.claims))]
            findings = [
                Finding(Verdict.UNDECIDED, ()) if isinstance(x, Failure) else x for x in outcomes
            ]
            if not any(finding.verdict.is_discrepancy for finding in findings):
                continue
            began = time.perf_counter()
            findings = with_common_causes(source, findings, workers, _SECONDS)
            seconds = time.perf_counter() - began
        cause = next((finding.common_cause for finding in findings if finding.common_cause), None)
        count = sum(len(item.numbers) for item in example.items)
        marks = _marks(example, planted, cause or ())
        told = _told(example, planted)
        return Trial(
            kind, index, path.stem, digits, count, told, cause and plain(cause), *marks, seconds
        )


def _told(example: Example, planted: Planted) -> str:
    if planted.equation:
        return f"equation {planted.equation[0] + 1} as {Math(planted.equation[1]).plain}"
    true = example.values | example.start
    slips = (f"{name} = {true[name]:g} as {x:g}" for name, x in planted.values.items())
    return ", ".join(slips) or f"{len(planted.numbers)} numbers"


def _marks(example: Example, planted: Planted, cause: Prose) -> tuple[bool, bool]:
    """Whether the planted slip is named, and whether it is undone exactly."""
    trees = [piece.tree for piece in cause if isinstance(piece, Math)]
    if planted.equation:
        place, tree = planted.equation
        model = source_of(example.path).model
        lost = model.equations[place].expr - evaluate(tree)
        parts = [evaluate(x) for x in trees if not isinstance(x, Chain)]
        # The sentence has the new term, the variable and the old term; or a variable and a term.
        moves = [
            new - old
            for new, x, old in zip(parts, parts[1:], parts[2:], strict=False)
            if x == model.variables[place]
        ]
        moves += [term for x, term in pairwise(parts) if x == model.variables[place]]
        is_undone = any((lost + s * move).expand() == 0 for move in moves for s in (1, -1))
        return is_undone, is_undone
    true = example.values | example.start
    said = [tuple(map(evaluate, x.sides)) for x in trees if isinstance(x, Chain)]
    errors = [
        (min((abs(float(x) - true[name]) for n, x in said if n == name), default=mp.inf), name)
        for name in planted.values
    ]
    is_named = bool(errors) and all(e < abs(planted.values[n] - true[n]) for e, n in errors)
    return is_named, is_named and all(error == 0 for error, _ in errors)

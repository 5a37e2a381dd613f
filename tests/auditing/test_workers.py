import os
import signal
import time
from pathlib import Path

import pytest

from tests.claim_files import PREDATION, claim_file
from verify.auditing import run_audit, running, workers
from verify.notation import plain
from verify.recheck.script import recheck_script
from verify.records import load

EXAMPLES = Path(__file__).parents[1] / "examples"
TRUE = {"kind": "equilibrium", "point": ["K", "0"]}


def hang():
    time.sleep(600)


def crash():
    os.kill(os.getpid(), signal.SIGKILL)


def hoard():
    return bytearray(2 * workers.MEMORY_LIMIT)


def fail():
    raise KeyError


@pytest.mark.skipif(workers.START_METHOD != "fork", reason="the fault is planted by inheritance")
@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (hang, "stopped after 2 s"),
        (crash, "ended abruptly"),
        (hoard, "out of memory"),
        (fail, "KeyError"),
    ],
)
def test_a_claim_that_breaks_its_worker_is_undecided_and_the_rest_go_on(monkeypatch, fault, reason):
    judge = running.judge

    def faulty(source, claim, **options):
        return fault() if claim.id == "c1" else judge(source, claim, **options)

    monkeypatch.setattr(running, "judge", faulty)
    source = claim_file(PREDATION, TRUE, TRUE, TRUE)
    audit = run_audit(source, jobs=1, timeout=2 if fault is hang else 60, illustrate=False)
    assert [r.finding.verdict for r in audit.results] == ["confirmed", "undecided", "confirmed"]
    assert reason in plain(audit.results[1].finding.message)


def evidence(audit):
    certificates = {
        r.claim.id: r.finding.certificate for r in audit.results if r.finding.certificate
    }
    return [
        (r.finding.verdict, r.finding.message, r.finding.repair) for r in audit.results
    ], recheck_script(certificates)


def test_findings_depend_neither_on_the_jobs_nor_on_how_workers_start(monkeypatch):
    source = load(EXAMPLES / "predator-prey.toml")
    alone = run_audit(source, jobs=1, illustrate=False)
    monkeypatch.setattr(workers, "START_METHOD", "spawn")
    assert evidence(run_audit(source, jobs=3, illustrate=False)) == evidence(alone)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_the_examples_get_the_verdicts_written_above_their_claims(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    expected = [line.rpartition(" ")[2] for line in lines if line.startswith("[[claim]] # expect:")]
    audit = run_audit(load(path), illustrate=False)
    assert [result.finding.verdict for result in audit.results] == expected

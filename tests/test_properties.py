"""A seeded slice of benchmarks/properties, which `nox -s bench` runs at length."""

import re

import pytest

from benchmarks.properties.judging import judged
from benchmarks.properties.trials import trials
from benchmarks.properties.violations import DECIDED, violations

pytestmark = pytest.mark.xdist_group("properties")

# A short run would seldom meet the delicate cases by chance, so it picks them from a longer one.
DELICATE = {
    "a share at an end of its range": r"when = .*'p = [01]'",
    "a root at zero": r"(?s)(sqrt\([xy]\)|[xy]\*\*\(\d/\d\)).*kind = 'stability'\nat = [^\n]*'0'",
    "a symbolic power at zero": r"(?s)[xy]\*\*n.*(at|point) = [^\n]*'0'",
    "a count beside a fractional power": r"(?s)x\*\*\(\d/\d\).*among = 'feasible'",
    "a printed number": r"\d\.\d{3}",
}
TRIALS_OF_EACH = 4


@pytest.fixture(scope="module")
def planned():
    return list(trials(seed=0, claims=2000))


def assert_no_violation(chosen):
    results = list(judged(chosen, jobs=1, seconds=2))
    found = [violation for result in results for violation in violations(*result)]
    assert not found, "\n".join(map(str, found))
    # The properties would hold trivially if nothing were decided.
    assert any(outcome.verdict in DECIDED for _, outcomes in results for outcome in outcomes)


def test_a_trial_of_each_kind(planned):
    assert_no_violation({trial.kind: trial for trial in planned}.values())


@pytest.mark.parametrize("pattern", DELICATE.values(), ids=DELICATE)
def test_delicate_trials(planned, pattern):
    chosen = [t for t in planned if any(re.search(pattern, case.text) for case in t.cases)]
    assert_no_violation(chosen[:TRIALS_OF_EACH])

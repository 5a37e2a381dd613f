"""A seeded slice of benchmarks/properties, which `nox -s bench` runs at length."""

import pytest

from benchmarks.properties.judging import judged
from benchmarks.properties.trials import trials
from benchmarks.properties.violations import DECIDED, violations


@pytest.mark.parametrize("seed", [0, 1])
def test_no_property_is_violated(seed):
    results = list(judged(trials(seed, 250), jobs=1, seconds=5))
    found = [violation for result in results for violation in violations(*result)]
    assert not found, "\n".join(map(str, found))
    # The properties would hold trivially if nothing were decided.
    verdicts = [outcome.verdict for _, outcomes in results for outcome in outcomes]
    assert sum(verdict in DECIDED for verdict in verdicts) > 0.8 * len(verdicts)

"""A check that errs, whatever its kind, gets no verdict past the second check."""

from dataclasses import replace

import pytest
import sympy as sp

from tests.claim_files import PREDATION, claim_file
from verify.checks import judge, judging
from verify.findings import Certificate, Finding, Verdict
from verify.notation import plain, symbol

a, b = symbol("a"), symbol("b")
BOUNDED = PREDATION.replace("[define]", "assume = ['a < 5']\n[define]")


def judged_by_a_check_that_says(monkeypatch, finding, **keys):
    source = claim_file(BOUNDED, {"kind": "relation", **keys})
    rule = replace(judging.rule_for(source.claims[0]), check=lambda claim, setting: finding)
    monkeypatch.setattr(judging, "rule_for", lambda claim: rule)
    return judge(source, source.claims[0])


def test_a_false_confirmation_is_undecided_and_says_where(monkeypatch):
    found = judged_by_a_check_that_says(
        monkeypatch, Finding(Verdict.CONFIRMED, ()), statement="a < b"
    )
    assert found.verdict == "undecided"
    assert "a = " in plain(found.message)


def test_a_point_that_tells_against_a_claim_is_handed_back(monkeypatch):
    """The prover gives up on the claim in general, and refutes it where the values are fixed."""
    source = claim_file(PREDATION, {"kind": "relation", "statement": "a < b"})
    true = judging.rule_for(source.claims[0])

    def check(claim, setting):
        return true.check(claim, setting) if setting.values else Finding(Verdict.UNDECIDED, ())

    monkeypatch.setattr(judging, "rule_for", lambda claim: replace(true, check=check))
    found = judge(source, source.claims[0])
    assert found.verdict == "refuted"
    assert found.witness[a] >= found.witness[b] > 0


def test_a_false_vacuity_is_undecided(monkeypatch):
    keys = {"statement": "a < b", "when": ["a < 2"]}
    found = judged_by_a_check_that_says(monkeypatch, Finding(Verdict.VACUOUS, ()), **keys)
    assert found.verdict == "undecided"


@pytest.mark.parametrize(
    ("values", "keys", "expected"),
    [
        ((2, 1), {}, "refuted"),
        ((2, -1), {}, "undecided"),  # parameters are positive
        ((6, 1), {}, "undecided"),  # `assume`
        ((2, 1), {"when": ["b > 3/2"]}, "undecided"),
        ((2, 1), {"scenario": "s"}, "undecided"),  # which has a = 1
        ((1, 2), {}, "undecided"),  # the claim holds there
    ],
)
def test_a_witness_has_to_be_admissible_by_the_file(monkeypatch, values, keys, expected):
    witness = dict(zip((a, b), map(sp.Integer, values), strict=True))
    finding = Finding(Verdict.REFUTED, (), certificate=Certificate(witness, (a >= b,)))
    found = judged_by_a_check_that_says(monkeypatch, finding, statement="a < b", **keys)
    assert found.verdict == expected


def test_a_refutation_without_a_certificate_is_undecided(monkeypatch):
    found = judged_by_a_check_that_says(
        monkeypatch, Finding(Verdict.REFUTED, ()), statement="a < b"
    )
    assert found.verdict == "undecided"

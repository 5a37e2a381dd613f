from dataclasses import replace

import pytest

from tests.report.sample import amended, sample
from verify.findings import Severity, Verdict
from verify.report import Overview


def families(audit):
    return [[member.claim.id for member in group.members] for group in Overview(audit).groups]


def test_errors_fold_under_their_root_with_the_gravest_first_and_the_doubtful_last():
    assert families(sample()) == [["roots", "unstable", "polynomial"], ["sign"], ["smudged"]]


def test_a_slip_that_upsets_a_conclusion_is_major():
    assert [group.severity for group in Overview(sample()).errors] == [
        Severity.MAJOR,
        Severity.MINOR,
    ]


def test_a_chain_of_causes_folds_under_its_end():
    audit = amended(sample(), "roots", follows_from=("sign",))
    assert families(audit)[0] == ["sign", "roots", "unstable", "polynomial"]


@pytest.mark.parametrize("cause", ["unstable", "roots", "prey", "no such claim"])
def test_a_cycle_or_a_cause_that_is_no_error_loses_no_discrepancy(cause):
    told = [name for f in families(amended(sample(), "roots", follows_from=(cause,))) for name in f]
    assert sorted(told) == ["polynomial", "roots", "sign", "smudged", "unstable"]


@pytest.mark.parametrize(
    ("only", "words"),
    [
        (["prey"], "Every claim that was transcribed is confirmed"),
        (["prey", "hard one"], "some claims remain open"),
        (["sketch"], "No claim was decided"),
        ([], "No claim was decided"),
        (["prey", "smudged"], "No error is established"),
        (["sign", "smudged", "hard one"], "none was found to change a result"),
        (["roots", "unstable"], "Some results do not stand"),
    ],
)
def test_the_headline_says_no_more_than_was_shown(only, words):
    assert words in Overview(sample(only=only)).headline


def test_conclusions_stand_only_if_all_are_confirmed():
    audit = amended(sample(only=["sign", "hard one"]), "hard one", verdict=Verdict.CONFIRMED)
    assert "results that were checked stand" in Overview(audit).headline


def test_the_first_page_says_what_hangs_on_a_reconstructed_formula():
    audit = sample(only=["smudged"])
    audit = replace(audit, results=(replace(audit.results[0], is_conclusion=True),))
    assert "1 statement that we pieced together there fails" in Overview(audit).stakes
    assert [outcome.standing for outcome in Overview(audit).outcomes] == ["open"]


def test_a_draft_lays_nothing_on_the_paper():
    overview = Overview(sample(draft=True))
    assert "compare with the original" in overview.headline
    assert "as printed" not in overview.headline + overview.abstract

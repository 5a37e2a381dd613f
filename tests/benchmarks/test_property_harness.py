"""The search for violations must be able to fail, and what it takes for true must be so."""

from itertools import islice
from random import Random

import numpy as np
import pytest
import sympy as sp

from benchmarks.properties import __main__ as command
from benchmarks.properties import values
from benchmarks.properties.assertions import Truth
from benchmarks.properties.families import FAMILIES
from benchmarks.properties.judging import ERROR, TIMED_OUT, Outcome, outcome_of
from benchmarks.properties.model import TIME, initial
from benchmarks.properties.trials import AS_GENERATED, Case, Trial, trials
from benchmarks.properties.violations import changes_in_reach, violations


def case(alternative=0, scope="general", change=AS_GENERATED, truth=Truth.UNKNOWN):
    return Case(alternative, scope, change, truth, "")


def trial_with(*judged):
    cases, verdicts = zip(*judged, strict=True)
    return Trial("0-0", "stability", list(cases)), [Outcome(verdict) for verdict in verdicts]


RENAMED, OPPOSITE, IN_SCENARIO = case(change="renaming"), case(1), case(scope="at values")


@pytest.mark.parametrize(
    ("judged", "sort"),
    [
        ([(case(), ERROR)], "internal error"),
        ([(case(truth=Truth.TRUE), "vacuous")], "a true claim is flagged"),
        ([(case(truth=Truth.FALSE), "confirmed")], "a false claim is confirmed"),
        ([(case(truth=Truth.NEAR_MISS), "confirmed")], "a false claim is confirmed"),
        ([(case(), "refuted"), (RENAMED, "imprecise")], "the verdict changes with renaming"),
        ([(case(), "confirmed"), (OPPOSITE, "confirmed")], "opposite claims are both confirmed"),
        (
            [(case(), "confirmed"), (IN_SCENARIO, "refuted")],
            "a confirmed claim is refuted in a scenario",
        ),
        ([(case(truth=Truth.TRUE), "undecided")], None),
        ([(case(), "confirmed"), (RENAMED, "confirmed"), (OPPOSITE, "refuted")], None),
        ([(case(), "refuted"), (IN_SCENARIO, "confirmed")], None),
    ],
)
def test_what_counts_as_a_violation(judged, sort):
    assert [each.sort for each in violations(*trial_with(*judged))] == ([sort] if sort else [])


def test_a_lost_verdict_is_counted_apart():
    judged = trial_with((case(), "confirmed"), (RENAMED, TIMED_OUT))
    assert (violations(*judged), changes_in_reach(*judged)) == ([], ["renaming"])


def test_a_refused_file_is_an_error():
    assert outcome_of("format = 1").verdict == ERROR


def test_a_judge_that_passes_everything_is_caught(monkeypatch, tmp_path, capsys):
    def credulous(planned, **_):
        return ((trial, [Outcome("confirmed")] * len(trial.cases)) for trial in planned)

    monkeypatch.setattr(command, "judged", credulous)
    assert command.main(["--claims", "60", "--out", str(tmp_path)]) == 1
    texts = [path.read_text("utf-8") for path in tmp_path.glob("*false-claim-is-confirmed*")]
    printed = capsys.readouterr().out
    assert all(text in printed for text in texts)
    assert "refuted" in {outcome_of(text).verdict for text in texts}


def test_the_seed_decides_the_trials():
    assert list(trials(3, 40)) == list(trials(3, 40)) != list(trials(4, 40))


def samples(family):
    for seed in range(8):
        random = Random(seed)
        model = family(random)
        for typed in islice(values.draws(model.parameters, values.PLAIN, random), 4):
            yield model, typed


@pytest.mark.parametrize("family", dict.fromkeys(FAMILIES))
def test_the_recorded_equilibria_and_their_stability_agree_with_numbers(family):
    compared = 0
    for model, typed in samples(family):
        given = values.exact(typed)
        for state in model.equilibria:
            if not state.is_explicit or not values.meets(typed, state.exists_if):
                continue
            point = {x: value.xreplace(given).evalf(60) for x, value in state.point.items()}
            rates = sp.Matrix(list(model.rates.values())).xreplace(given)
            assert min(point.values()) >= 0
            assert rates.xreplace(point).norm() < 1e-20
            # Just inside the positive states, where roots have derivatives.
            inside = {x: value + sp.Float("1e-40", 60) for x, value in point.items()}
            matrix = rates.jacobian(model.variables).xreplace(inside)
            leading = np.linalg.eigvals(np.array(matrix, dtype=float)).real.max()
            if state.stable_if is not None and abs(leading) > 1e-9:
                assert bool(state.stable_if.subs(given)) == (leading < 0)
                compared += 1
    assert compared


def test_the_recorded_solutions_solve_their_equations():
    solved = [pair for f in dict.fromkeys(FAMILIES) for pair in samples(f) if pair[0].solution]
    assert solved
    for model, typed in solved:
        ((x, formula),) = model.solution.items()
        given = values.exact(typed) | {initial(x): sp.Integer(2)}
        formula = formula.xreplace(given)
        residual = formula.diff(TIME) - model.rates[x].xreplace(given | {x: formula})
        assert float(formula.subs(TIME, 0)) == pytest.approx(2)
        assert abs(residual.subs(TIME, sp.Float("0.3", 40))) < 1e-20

"""The main findings on the five papers, each beside a derivation in plain SymPy or SciPy."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from verify.auditing import run_audit
from verify.notation import plain
from verify.recheck.script import recheck_script
from verify.records import load

pytestmark = pytest.mark.xdist_group("papers")  # one process, so that each paper is audited once

CLAIMS = Path(__file__).parents[1] / "claims"
THREE, MUTUAL, HOSTS, HOSTS_NO_PREDATOR = (
    "three-species-host-mortality",
    "mutual-fully-washed-out",
    "host-pair-global-stability",
    "host-pair-predator-washed-out",
)


@cache
def findings(name):
    audit = run_audit(load(CLAIMS / f"{name}.toml"), timeout=300, illustrate=False)
    return {result.claim.id: result.finding for result in audit.results}


def witness(finding):
    return {symbol.name: value for symbol, value in finding.witness.items()}


@pytest.mark.parametrize("name", sorted(path.stem for path in CLAIMS.glob("*.toml")))
def test_nothing_is_undecided_and_every_refutation_reproduces_by_itself(name, tmp_path):
    found = findings(name)
    assert [claim for claim, f in found.items() if f.verdict == "undecided"] == []
    script = tmp_path / "recheck.py"
    refuted = {claim: f.certificate for claim, f in found.items() if f.verdict == "refuted"}
    script.write_text(recheck_script(refuted), encoding="utf-8")
    run = subprocess.run([sys.executable, "-I", script], capture_output=True, text=True, check=True)
    assert f"{len(refuted)} of {len(refuted)} refutations reproduced" in run.stdout


def test_three_species_the_first_root_at_e2_lacks_g1_and_only_u1_inherits_that():
    g1, a12, a13, k3, n1, n2, n3 = sp.symbols("g1 a12 a13 k3 n1 n2 n3")
    root = (n1 * (g1 + a12 * n2 + a13 * n3)).diff(n1).subs({n2: 0, n3: k3})
    assert root - a13 * k3 == g1
    found = findings(THREE)
    assert {found[f"E{k}"].verdict for k in range(1, 5)} == {"confirmed"}
    assert plain(found["E2-roots"].repair.description) == "a₁₃ k₃ lacks the term g₁."
    for claim in ("E2-roots", "eq13-u1", "eq14-u1"):
        assert found[claim].follows_from == ("E2-linearised",)
    for claim in ("eq13-u2", "eq14-u2"):
        assert (found[claim].verdict, found[claim].follows_from) == ("refuted", ())


def test_three_species_e4_is_never_stable():
    g1, a12, a13, a22, a23, k3, n2 = sp.symbols("g1 a12 a13 a22 a23 k3 n2", positive=True)
    e2 = a23 * k3 / a22 - n2  # n2 is the coordinate, positive where E4 is feasible
    assert sp.expand(g1 + a13 * k3 + a12 * a23 * k3 / a22 - a12 * e2).is_positive
    found = findings(THREE)
    assert (found["E4-case-i"].verdict, found["E4-case-i"].severity) == ("vacuous", "major")
    assert found["E4-global"].verdict == "refuted"


def test_three_species_the_square_in_33_has_a_minus_and_vanishes_on_a_line():
    a22, a23, x, y = sp.symbols("a22 a23 x y", positive=True)
    derivative = -a22 * x**2 + a23 * x * y - a23**2 / (4 * a22) * y**2
    assert sp.expand(derivative + (sp.sqrt(a22) * x - a23 * y / (2 * sp.sqrt(a22))) ** 2) == 0
    found = findings(THREE)
    assert plain(found["eq33"].repair.description).startswith("+")
    assert "only negative semidefinite" in plain(found["eq33-negative"].message)


@pytest.mark.parametrize(
    ("claim", "values", "start", "leader", "verdict"),
    [
        (
            "fig4-N3-over-N1",
            (0.68, 1.72, 0.001, 24.52, 0.001, 0.4, 32.44, 3.32),
            (2.24, 0.4, 8.76),
            2,
            "confirmed",
        ),
        (
            "fig5-N2-over-N1",
            (0.67, 7.8, 0.001, 2.3, 1.04, 1.04, 3.16, 1.44),
            (0.001, 0.28, 1.32),
            1,
            "refuted",
        ),
        (
            "fig5-N3-over-N1",
            (0.67, 7.8, 0.001, 2.3, 1.04, 1.04, 3.16, 1.44),
            (0.001, 0.28, 1.32),
            2,
            "refuted",
        ),
    ],
)
def test_three_species_crossing_times(claim, values, start, leader, verdict):
    g1, a12, a13, d2, a22, a23, g3, a33 = values
    growth, effects = (
        np.array([g1, -d2, g3]),
        np.array([[0, a12, a13], [0, -a22, a23], [0, 0, -a33]]),
    )
    run = solve_ivp(
        lambda _, n: n * (growth + effects @ n), (0, 5), start, "DOP853",
        events=lambda _, n: n[leader] - n[0], rtol=1e-11, atol=1e-14,
    )  # fmt: skip
    finding = findings(THREE)[claim]
    assert finding.verdict == verdict
    assert finding.marks[0].computed == pytest.approx(run.t_events[0][0], rel=1e-5)


def test_mutual_theta_2_needs_a4_for_a3():
    a1, a2, a4, a11, a12, a21, a22, a24, a44, x, y = sp.symbols(
        "a1 a2 a4 a11 a12 a21 a22 a24 a44 x y"
    )
    prey = sp.solve([a1 - a11 * x - a12 * y, a2 - a22 * y + a21 * x + a24 * a4 / a44], [x, y])[x]
    theta_2 = sp.cancel(prey * a44 * (a11 * a22 + a12 * a21))
    assert theta_2 == a1 * a22 * a44 - a2 * a12 * a44 - a4 * a12 * a24
    assert plain(findings(MUTUAL)["E13"].repair.description) == "In θ₂, a₃ should be a₄."


def test_mutual_dominance_times_are_negative_and_one_finding():
    times = {
        claim: f
        for claim, f in findings(MUTUAL).items()
        if "-over-" in claim and f.verdict == "refuted"
    }
    first = next(iter(times))
    assert {f.same_as or first for f in times.values()} == {first}
    assert len(times) > 20
    for claim, finding in times.items():
        leader, other = (part[1] for part in claim.split("-")[2::2])
        at = witness(finding)
        assert (
            sp.log(at[f"u_{leader}0"] / at[f"u_{other}0"]) / (at[f"a_{other}"] - at[f"a_{leader}"])
            < 0
        )


def test_hosts_theorem_3_is_false_because_the_predator_always_invades():
    a2, a21, a24, n1, n4 = sp.symbols("a2 a21 a24 n1 n4", positive=True)
    assert (a2 + a21 * n1 + a24 * n4).is_positive  # its growth rate per head, and a root at E13
    finding = findings(HOSTS)["theorem3"]
    assert (finding.verdict, finding.severity) == ("refuted", "major")
    assert "N₂ can invade" in plain(finding.message)


def test_hosts_theorem_5_is_true_although_its_derivative_is_not_definite():
    # Each prey-predator pair is diagonally stable, and the hosts are not affected by the other
    # pair, so a large enough weight on the hosts makes the whole form definite.
    a = np.random.default_rng(0).uniform(0.2, 5, (5, 5))
    effects = np.array(
        [
            [-a[1, 1], -a[1, 2], a[1, 3], 0],
            [a[2, 1], -a[2, 2], 0, a[2, 4]],
            [0, 0, -a[3, 3], -a[3, 4]],
            [0, 0, a[4, 3], -a[4, 4]],
        ]
    )
    form = np.diag([1, a[1, 2] / a[2, 1], 1e5, 1e5 * a[3, 4] / a[4, 3]]) @ effects
    assert np.linalg.eigvalsh(form + form.T).max() < 0
    found = findings(HOSTS)
    assert (found["theorem5"].verdict, found["theorem5"].basis) == ("confirmed", "proof")
    step = found["theorem5-definite"]
    assert (step.verdict, step.severity, step.same_as) == ("refuted", "minor", None)


def test_hosts_only_e13_of_the_states_recalled_as_stable_never_is():
    found = findings(HOSTS)
    verdicts = {k: found[f"E{k}-stable"].verdict for k in (7, 12, 13, 14, 16)}
    # The predator always invades E13. Each other state is stable where no absent species invades.
    assert verdicts == dict.fromkeys((7, 12, 14, 16), "confirmed") | {13: "refuted"}


def test_a_typical_crossing_occurs_within_its_ordering():
    # State 9 with a_1 = 1, l_2 = 3, l_3 = -1/2 and a_4 = 80, and the starts 1 < 2 < 3 < 4.
    jacobian = np.array([[-1, -1, 1, 0], [0, 3, 0, 0], [0, 0, -0.5, 0], [0, 0, 1, -80]])
    u = expm(0.05 * jacobian) @ [1, 4, 2, 3]
    assert u[3] < u[0]
    assert findings(HOSTS_NO_PREDATOR)["E9-case-A-i-u4-over-u1"].verdict == "confirmed"


def test_the_hosts_roots_at_state_13_are_real_where_the_misprinted_quadratic_has_complex_ones():
    a3, coupling = 2, 0.1  # a_34 = a_43; every other parameter is 1
    n3, n4 = np.linalg.solve([[1, coupling], [-coupling, 1]], [a3, 1])
    assert (n3 - n4) ** 2 < 4 * n3 * n4  # the printed condition
    assert np.isreal(np.linalg.eigvals([[-n3, -coupling * n3], [coupling * n4, -n4]])).all()
    found = findings(HOSTS_NO_PREDATOR)
    assert found["E13-case-C-iii-roots"].verdict == "refuted"
    assert found["E13-case-C-iii-roots"].follows_from == ("E13-characteristic",)
    assert found["E13-case-C-iii"].verdict == "confirmed"


def test_three_species_the_chain_at_e1_has_one_wrong_sign():
    # ln(u_2/u_20) = -d_2 t, while the other two sides both come to e^t.
    assert "d₂" in plain(findings(THREE)["E1-trajectory"].repair.description)

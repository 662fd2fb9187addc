"""The safety kind, against the standard's own forms for each vote and against simulation."""

import pytest

import optarch
from tests.kinds.single import figures, near, problem_of, refusal

CHANNEL = {"kind": "safety", "failure_rate": 5e-6, "mttr": 8, "proof_test": "1 year"}
SHARED = CHANNEL | {"diagnosed": 0.6, "common_cause": 0.1}

DD, DU = 3e-6, 2e-6
OWN = 0.95 * DD + 0.9 * DU
CE, GE, G2E = (0.4 * 8760 / parts + 8 for parts in (2, 3, 4))
COMMON = 0.05 * DD * 8 + 0.1 * DU * (8760 / 2 + 8)


@pytest.mark.parametrize(
    ("need", "count", "pfd", "pfh"),
    [
        (1, 1, 5e-6 * CE, DU),
        (2, 2, 2 * 5e-6 * CE, 2 * DU),
        (1, 2, 2 * OWN**2 * CE * GE + COMMON, 2 * OWN * 0.9 * DU * CE + 0.1 * DU),
        (2, 3, 6 * OWN**2 * CE * GE + COMMON, 6 * OWN * 0.9 * DU * CE + 0.1 * DU),
        (1, 3, 6 * OWN**3 * CE * GE * G2E + COMMON, 6 * OWN**2 * 0.9 * DU * CE * GE + 0.1 * DU),
        (1, 900, COMMON, 0.1 * DU),
        (3, 2, 1, None),
    ],
)
def test_each_vote(need, count, pfd, pfh):
    found = figures(SHARED | {"need": need, "count": count})
    assert (found["unavailability"], found["pfd"]) == near((pfd, pfd))
    assert found["pfh"] == (pfh and near(pfh))


def test_a_result_names_the_bands_and_the_caveat():
    result = optarch.evaluate(problem_of(SHARED | {"count": 2}))
    found = result.designs[0].blocks["it"]
    assert (found["sil_low_demand"], found["sil_high_demand"]) == (3, 2)
    assert "architectural constraints" in result.notes[0]
    assert "1oo2 it (SIL 3 by PFD, SIL 2 by PFH)" in result.problem.system.describe([2])


def test_a_parts_keys_come_before_its_blocks():
    part = {"name": "a", "failure_rate": 5e-6, "mttr": 8, "diagnosed": 0.6}
    keys = {"kind": "safety", "diagnosed": 0.99, "proof_test": "1 year", "parts": [part]}
    assert figures(keys, design={"a": 1})["pfd"] == near(5e-6 * CE)


def test_seldom_tests_are_warned_of_and_a_pfd_ends_at_1():
    with pytest.warns(optarch.InputWarning, match="overstate"):
        assert figures(CHANNEL | {"failure_rate": 1e-3})["pfd"] == 1


@pytest.mark.parametrize(("need", "count"), [(1, 1), (2, 2), (1, 2), (2, 3)])
def test_the_equations_lie_inside_the_simulated_interval(need, count):
    keys = SHARED | {"failure_rate": 1e-6, "need": need, "count": count}
    found = optarch.simulate(problem_of(keys), runs=2_000_000).estimates["unavailability"]
    assert found.failures > 100
    assert found.low <= found.formula <= found.high


@pytest.mark.parametrize(
    ("keys", "measure", "words"),
    [
        (CHANNEL, "reliability", "has no reliability"),
        ({k: v for k, v in CHANNEL.items() if k != "mttr"}, "availability", "Add an mttr"),
        ({k: v for k, v in CHANNEL.items() if k != "proof_test"}, "availability", "no proof_test"),
        ({"kind": "safety", "availability": 0.9}, "availability", "needs a constant rate"),
        (CHANNEL | {"coverage": 0.9}, "availability", "unknown key 'coverage'"),
    ],
)
def test_what_has_no_model_is_refused(keys, measure, words):
    assert words in refusal(keys, [measure], mission_time=10)

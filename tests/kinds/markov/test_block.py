import math
import pickle
from pathlib import Path

import pytest

import optarch
from optarch.kinds.markov import transitions as markov_spec
from optarch.numerics import markov_sparse
from tests.kinds.single import down_at, figures, near, problem_of, refusal

UNIT = {"kind": "markov", "down": "off", "transitions": [["on", "off", 1e-3], ["off", "on", 0.1]]}
TWO_ENDS = UNIT | {"down": ["a", "b"], "transitions": [["on", "a", 1e-3], ["on", "b", 3e-3]]}


def test_a_stiff_failover_pair():
    transitions = [
        ["two", "switching", "2e-7 /h"],
        ["switching", "one", "1 /s"],
        ["switching", "split-brain", "0.01 /h"],
        ["one", "two", "0.25 /h"],
        ["one", "none", "1e-7 /h"],
        ["none", "one", "0.1 /h"],
        {"from": "split-brain", "to": "two", "rate": "2 /d"},
    ]
    block = {"kind": "markov", "transitions": transitions, "down": ["split-brain", "none"]}
    found = figures(block, ["reliability", "availability"], mission_time="5 year")
    assert found["unreliability"] == near(2.783691177421985e-08)
    assert found["unavailability"] == near(7.466639952217607e-12)
    assert found["mttf"] == near(1573432282105.8455)


def test_the_published_workstation_cluster():
    problem = Path(__file__).parents[3] / "problems" / "workstation-cluster.yaml"
    found = optarch.evaluate(problem, {}).designs[0].metrics
    assert found["unavailability"] == near(1 - 0.9999615335623628, 1e-8)


def test_numbers_and_text_name_one_state_and_repeats_add_up():
    transitions = [[20, 10, 0.1], ["10", "20", 4e-4], [10, 20, 6e-4]]
    block = {"kind": "markov", "transitions": transitions, "down": [20], "start": "10"}
    assert down_at(block, 5) == near(1e-3 / 0.101 * -math.expm1(-0.505))


def test_several_ends_serve_reliability_but_not_availability():
    found = figures(TWO_ENDS, ["reliability"], mission_time=100)
    assert (found["reliability"], found["mttf"]) == (near(math.exp(-0.4)), near(250))
    assert "no single steady state: none of the states 'a', 'b'" in refusal(TWO_ENDS)


def test_a_chain_that_may_never_fail():
    assert figures(TWO_ENDS | {"down": "a"}, ["reliability"], mission_time=1)["mttf"] is None


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"down": ["of"]}, "unknown state 'of'. Did you mean 'off'?"),
        ({"start": "new"}, "start: unknown state 'new'"),
        ({"down": []}, "no state is down"),
        ({"transitions": [["on", "off", 0], ["off", "on", 1]]}, "'on' to the down state 'off'"),
        ({"transitions": [["on", "off"]]}, "transitions[0]: a transition is"),
        ({"transitions": [["on", "off", "5 h"]]}, "a time, not a rate"),
        ({"transitions": []}, "no transitions"),
    ],
)
def test_refusals(change, words):
    assert words in refusal(UNIT | change)


def test_the_limit_on_states(monkeypatch):
    monkeypatch.setattr(markov_spec, "MOST_STATES", 2)
    assert "limit of 2 states" in refusal(TWO_ENDS)


def test_a_chain_beyond_reach_is_refused_by_name(monkeypatch):
    for limit in ("LIGHT_BYTES", "MOST_BYTES", "MOST_WORK"):
        monkeypatch.setattr(markov_sparse, limit, 0)
    ring = [[state, (state + 1) % 500, 1] for state in range(500)]
    assert "'it' cannot be solved" in refusal(UNIT | {"transitions": ring, "down": 7})


def test_a_state_that_is_never_reached_is_pointed_out():
    with pytest.warns(optarch.InputWarning, match="to the state 'onn'"):
        problem_of(UNIT | {"transitions": [*UNIT["transitions"], ["onn", "off", 1]]})


def test_a_table_and_the_row_of_its_fault(tmp_path):
    table = tmp_path / "chain.csv"
    table.write_text("from,to,rate (/d)\non,off,0.024\noff,on,2.4\n")
    assert figures(UNIT | {"transitions": str(table)})["unavailability"] == near(1 / 101)
    table.write_text("from,to,rate\non,off,0.024\noff,on,-2.4\n")
    assert "chain.csv, line 3" in refusal(UNIT | {"transitions": str(table)})


def test_doubt_scales_every_failure_and_keeps_the_coverage():
    rows = [["two", "switching", 1e-4], ["switching", "one", 99], ["switching", "none", 1]]
    rows += [
        ["two", "one", 2e-4],
        ["one", "two", 0.25],
        ["one", "none", 3e-4],
        ["none", "one", 0.5],
    ]
    problem = problem_of(UNIT | {"transitions": rows, "down": "none"})
    spec = pickle.loads(pickle.dumps(problem.spec.blocks["it"].failing(3).repairing(2)))
    assert spec.model().chain.rates.tolist() == near([3e-4, 49.5, 0.5, 6e-4, 0.125, 9e-4, 0.25])

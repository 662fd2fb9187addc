"""Chains by rules, against closed forms, a plain search and published figures."""

import math
import random

import pytest

import optarch
from optarch.kinds.markov import exploring
from tests.conftest import ROOT
from tests.kinds.single import figures, near, problem_of, refusal

PAIR = {
    "kind": "markov",
    "state": {"up": 2},
    "rules": [
        {"rate": "up / 1000 h", "then": {"up": "up - 1"}},
        {"when": "up < 2", "rate": "1 / 10 h", "then": {"up": "up + 1"}},
    ],
    "down": "up == 0",
}


def rule(**keys):
    return PAIR | {"rules": [PAIR["rules"][0] | keys, PAIR["rules"][1]]}


def model_of(block):
    return problem_of(block).system.members[0].block.model


def test_a_pair_with_one_repairer():
    weights = [1, 0.02, 0.02 * 0.01]
    problem = problem_of(PAIR, constraints=["mtbf >= 1 h", "faults_tolerated >= 0"])
    found = optarch.evaluate(problem, {}).designs[0]
    assert found.metrics["unavailability"] == near(weights[2] / sum(weights))
    assert found.metrics["mtbf"] == near(sum(weights[:2]) / (weights[1] * 1e-3))
    assert found.metrics["faults_tolerated"] == 0
    assert found.blocks["it"]["mttf"] == near((3e-3 + 0.1) / 2e-6)


def test_down_states_need_no_way_out_for_reliability():
    block = PAIR | {"rules": PAIR["rules"][:1]}
    found = figures(block, ["reliability"], mission_time=100)
    assert found["unreliability"] == near(math.expm1(-0.1) ** 2)


def test_then_reads_the_old_state_and_rates_add():
    swap = {"rate": 1, "then": {"a": "b", "b": "a"}}
    back = {"when": "a == 0", "rate": 2, "then": {"a": 1, "b": 0}}
    block = {"kind": "markov", "state": {"a": 1, "b": 0}, "rules": [swap, back], "down": "b"}
    assert figures(block)["unavailability"] == near(1 / 4)


@pytest.mark.parametrize(("size", "published"), [(2, 0.9999615335623628), (16, 0.99964508886032)])
def test_the_workstation_cluster(size, published):
    problem = optarch.load(ROOT / "problems" / "workstation-cluster.yaml", parameters={"N": size})
    found = optarch.evaluate(problem, {}).designs[0].metrics
    assert found["unavailability"] == near(1 - published, 1e-8)


def test_its_size_follows_the_design():
    result = optarch.front(ROOT / "problems" / "chain-by-rules.yaml")
    assert result.status == "optimal"
    assert [each.design["servers"]["n"] for each in result.designs] == [4, 3, 2, 1]


@pytest.mark.parametrize("seed", range(12))
def test_guessing_ahead_finds_just_the_reachable_states(seed):
    """Long thin chains, whose pattern breaks and whose formulas fail just beyond their end."""
    rng = random.Random(seed)
    end, bend, period = rng.randint(300, 900), rng.randint(100, 250), rng.randint(1, 4)
    block = {
        "kind": "markov",
        "state": {"x": 0, "phase": 0},
        "rules": [
            {"when": f"phase < {period}", "rate": "1 + x", "then": {"phase": "phase + 1"}},
            {
                "when": f"phase == {period} and x != {bend + 2 * end}",
                "rate": f"1 / ({bend + 2 * end} - x)",
                "then": {"x": f"x + (1 if x < {bend} else 2)", "phase": 0},
            },
        ],
        "down": "x > 50",
    }
    expected = {}
    for x in [*range(bend), *range(bend, bend + 2 * end + 1, 2)]:
        expected |= {f"x = {x}, phase = {phase}": 1 + x for phase in range(period)}
        expected[f"x = {x}, phase = {period}"] = 1 / left if (left := bend + 2 * end - x) else 0
    model = model_of(block)
    assert dict(
        zip(map(model.name, range(model.chain.size)), model.chain.leaving(), strict=True)
    ) == near(expected)


def test_an_endless_counter_is_named(monkeypatch):
    monkeypatch.setattr(exploring, "MOST_STATES", 20_000)
    rules = [{"rate": 1, "then": {"flip": "1 - flip", "queue": "queue + flip"}}]
    block = {"kind": "markov", "state": {"flip": 0, "queue": 0}, "rules": rules, "down": "flip"}
    assert "over 20,000 states, the limit: 'queue' has run from 0 to" in refusal(block)


@pytest.mark.parametrize(
    ("block", "words"),
    [
        (rule(rate="1 / (up - 1)"), "in the state up = 1"),
        (rule(rate="up - 1.5"), "rules[0].rate: it comes to -0.5 in the state up = 1"),
        (rule(rate="up * 5 h"), "is a time, not a rate"),
        (rule(then={"up": "up / 4"}), "then.up: it comes to 0.5 in the state up = 2"),
        (rule(then={"upp": 1}), "unknown variable 'upp'. Did you mean 'up'?"),
        (rule(when="upp > 0"), "unknown name 'upp'"),
        (rule(wen="up > 0"), "Did you mean 'when'?"),
        (rule(then={}), "new values under `then`"),
        (PAIR | {"state": {"up": 1.5}}, "whole number"),
        (PAIR | {"down": ["up"]}, "expected a formula"),
        (PAIR | {"start": "a"}, "no named states"),
        (PAIR | {"transitions": [["a", "b", 1]]}, "both given"),
        ({k: v for k, v in PAIR.items() if k != "state"}, "rules need a `state`"),
        ({k: v for k, v in PAIR.items() if k != "rules"}, "'rules' is missing"),
    ],
)
def test_refusals(block, words):
    assert words in refusal(block)


def test_a_variable_cannot_hide_a_parameter():
    assert "already a parameter" in refusal(PAIR, parameters={"up": 3})


def test_a_chain_that_never_goes_down_says_so():
    result = optarch.evaluate(problem_of(PAIR | {"down": "up > 2"}), {})
    assert result.designs[0].metrics["unavailability"] == 0
    assert "never reaches a state that is down" in result.notes[0]

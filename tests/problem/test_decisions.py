"""Decisions and scenarios, each held to the plain problems that they stand for."""

import itertools
import json
import random

import numpy as np
import pytest

import optarch
from optarch.measures.probabilities import Availability
from optarch.testing.searches import check_proofs
from tests.problem.test_formulas_in_blocks import UP, metrics, problem, refusal

PLANS = {"basic": {"mttr": "2 d", "fee": 0}, "gold": {"mttr": "4 h", "fee": 9}}


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("6..8", [6, 7, 8]),
        ("-1..n", [-1, 0, 1, 2]),
        (["6 month", "1 year", 5], [4380, 8760, 5]),
        ({"from": 0.5, "to": 0.8, "step": 0.1}, [0.5, 0.6, 0.7, 0.8]),
        ({"from": "1 d", "to": "= n * 1 d", "step": 10}, [24, 34, 44, 48]),
        ({"from": -0.3, "to": 0.1, "step": 0.1}, [-0.3, -0.2, -0.1, 0, 0.1]),
        (PLANS, ["basic", "gold"]),
    ],
)
def test_the_values_of_a_decision(written, values):
    loaded = optarch.load(problem(UP, parameters={"n": 2}, decide={"x": written}))
    designs = list(map(loaded.system.design, loaded.system.options().tolist()))
    assert [design["x"] for design in designs] == values
    assert [loaded.decode(loaded.encode(design)) for design in designs] == designs


def nested():
    pumps = {"decide": {"n": "1..2"}, "count": "= n..n + size", "need": "= n", "mtbf": "= life"}
    pumps |= {"mttr": "= plan.mttr", "cost": "= 3 + plan.fee / count"}
    valve = {"count": "1..2", "availability": "= 1 - 0.1 / size", "cost": "= size + plan.gold"}
    site = {"kind": "choice", "decide": {"size": "1..2"}, "options": {"p": pumps, "v": valve}}
    blocks = {"site": site, "fan": {"count": "1..3", "mtbf": 500, "mttr": "= plan.mttr", "cost": 1}}
    blocks["door"] = {"count": "1..2", "availability": 0.99, "cost": 2}
    top = {"parameters": {"life": "1 month"}, "decide": {"plan": PLANS}, "blocks": blocks}
    return top | {"objectives": ["max availability", "min cost"]}


def by_hand(design):
    """The plain problem that a design of `nested` takes, and its design there."""
    mttr, fee, gold = (4, 9, 1) if design["plan"] == "gold" else (48, 0, 0)
    size = design["site"]["size"]
    if pumps := design["site"].get("p"):
        count = pumps["count"]
        site = {"need": pumps["n"], "mtbf": 730, "mttr": mttr, "cost": 3 + fee / count}
    else:
        count, site = design["site"]["v"], {"availability": 1 - 0.1 / size, "cost": size + gold}
    fan = {"count": design["fan"], "mtbf": 500, "mttr": mttr, "cost": 1}
    door = {"count": design["door"], "availability": 0.99, "cost": 2}
    blocks = {"site": site | {"count": count}, "fan": fan, "door": door}
    return {"blocks": blocks, "objectives": ["max availability"]}


def test_nested_decisions_give_the_plain_problems():
    loaded = optarch.load(nested())
    rows = loaded.system.options()
    assert len(rows) == loaded.system.option_count == 2 * (4 + 6 + 2 + 2) * 3 * 2
    for row in rows[::5].tolist():
        design = json.loads(json.dumps(loaded.system.design(row)))
        assert loaded.system.row(design) == row
        assert metrics(loaded, design) == pytest.approx(metrics(by_hand(design)), rel=1e-12)


def test_genes_stand_for_every_design_and_for_no_other():
    loaded = optarch.load(nested())
    genes = np.array(list(itertools.product(*map(range, loaded.sizes))))
    rows = loaded.genome.rows(genes)
    assert np.array_equal(np.unique(rows, axis=0), np.unique(loaded.system.options(), axis=0))
    assert loaded.gene_values(genes) == pytest.approx(loaded.row_values(rows), rel=1e-12)
    for sampled in loaded.sample(20):
        assert (loaded.encode(loaded.decode(sampled)) == sampled).all()


def test_each_setting_is_a_plain_problem_whose_rows_lift_back():
    loaded = optarch.load(nested())
    settings = list(loaded.settings())
    assert [setting.values["plan.fee"] for setting in settings] == [0, 9]
    for plain, values, lift in settings:
        rows = plain.system.options()
        assert plain.row_values(rows) == pytest.approx(loaded.row_values(lift(rows)), rel=1e-13)
        assert (loaded.decision_values(lift(rows))["plan.mttr"] == values["plan.mttr"]).all()


@pytest.mark.parametrize("method", ["exact", "hybrid", "ga", "nsga2", "random"])
def test_every_search_takes_decisions(method):
    loaded = optarch.load(nested(), constraints=["cost <= 25"])
    values = loaded.row_values(loaded.system.options())
    best = values[loaded.goals.best(values)]
    assert optarch.solve(loaded, method, budget=600).values == pytest.approx(best, rel=1e-12)


def test_a_simulation_takes_the_variant():
    design = {"site": {"p": {"count": 3, "n": 2}, "size": 1}, "fan": 1, "door": 2, "plan": "basic"}
    estimate = optarch.simulate(nested(), design, runs=20_000).estimates["availability"]
    assert estimate.low < metrics(by_hand(design))["availability"] < estimate.high


def test_a_great_many_settings_are_not_all_made():
    grid = {"from": 0.5, "to": 0.999, "step": 0.001}
    block = {"decide": {"x": grid, "y": grid, "n": "1..3"}, "count": "= n"}
    loaded = optarch.load(problem(block | {"availability": "= x * y"}))
    assert loaded.system.option_count == 500 * 500 * 3
    assert len(loaded.system.named[0].block._variants) < 200
    found = metrics(loaded, {"a": {"count": 3, "n": 3, "x": 0.8, "y": 0.625}})
    assert found["availability"] == pytest.approx(0.875)


def pool(rng, kinds, **keys):
    def part(index):
        price, bulk = rng.randint(5, 30), rng.choice([0.3, 0.6])
        own = {"name": f"p{index}", "capacity": rng.choice([1, 2, 3]), "mttr": 9}
        cost = f"= {price} * (1 if count < 3 else {bulk})"
        return own | {"failure_rate": f"= heat^{index % 3} / {rng.randint(200, 900)}", "cost": cost}

    return {"count": "1..5", "need": "= demand", "parts": list(map(part, range(kinds))), **keys}


SCENARIOS = {
    "parameters": {"demand": 1, "heat": 1},
    "scenarios": {"hot": {"share": "25%", "heat": 3}, "busy": {"share": 0.75, "demand": 4}},
}


@pytest.mark.parametrize("seed", range(4))
def test_a_shortlist_with_discounts_and_scenarios_keeps_the_best(seed):
    rng = random.Random(seed)
    blocks = {"a": pool(rng, 5), "b": pool(rng, 2, common_cause=0.1)}
    top = {"blocks": blocks, "objectives": ["max availability", "min cost"]}
    loaded = optarch.load(SCENARIOS | top)
    assert all(member.block.shortcut() for member in loaded.system.named)
    check_proofs(loaded)


def test_the_measure_picks_the_scenario():
    block = {"count": 4, "need": "= demand", "failure_probability": "= 0.1 * heat"}
    system = optarch.load(problem(block, **SCENARIOS)).system
    rows, totals = system.options(), np.zeros((1, 1))
    for name, up in (("hot", 1 - 0.3**4), ("busy", 0.9**4), (None, 1 - 0.1**4)):
        assert np.exp(-system.log_loss(rows, Availability(scenario=name), totals)) == pytest.approx(
            up
        )


def scenarios(**changes):
    return SCENARIOS | {"scenarios": SCENARIOS["scenarios"] | changes}


@pytest.mark.parametrize(
    ("block", "top", "words"),
    [
        (UP | {"cost": "= heat"}, SCENARIOS, ["a.cost", "differs between the scenarios"]),
        (UP | {"cost": "= heat * count"}, SCENARIOS, ["'cost' differs"]),
        (UP | {"count": "= demand"}, SCENARIOS, ["a.count", "differs"]),
        ({"availability": "= 0.4 * heat"}, SCENARIOS, ["a.availability", "scenario 'hot'"]),
        (UP | {"decide": {"k": "1..demand"}}, SCENARIOS, ["a.decide", "'demand'"]),
        (UP, SCENARIOS | {"mission_time": "= heat"}, ["mission_time", "'heat'"]),
        (UP, scenarios(hot={"share": 0.3}), ["add up to 1.05"]),
        (UP, scenarios(hot={"share": 0.25, "heet": 2}), ["scenarios.hot.heet", "'heat'?"]),
        (UP, scenarios(hot={"share": 0.25, "heat": "= 2 * heat"}), ["hot.heat", "circle"]),
        (UP, scenarios(a={"share": 0}), ["also names a block"]),
        (UP, {"decide": {"a": "1..2"}}, ["decide.a", "also names a block"]),
        (UP, {"decide": {"k": 1}, "parameters": {"k": 1}}, ["a parameter"]),
        (UP | {"decide": {"k": 1}}, {"decide": {"k": 1}}, ["a.decide.k", "a decision around it"]),
        ({"decide": {"x": 1}, "parts": [UP | {"name": "x"}]}, {}, ["a.decide.x", "something else"]),
        (UP, {"decide": {"k": "3..1"}}, ["backwards"]),
        (UP, {"decide": {"k": "0.5..2"}}, ["whole numbers"]),
        (UP, {"decide": {"k": "6-17"}}, ["a range or a difference"]),
        (UP, {"decide": {"k": []}}, ["nothing to choose"]),
        (UP, {"decide": {"k": ["1 h", "2 /h"]}}, ["dimension"]),
        (UP, {"decide": {"k": {"from": 0, "too": 1}}}, ["'to'?"]),
        (UP, {"decide": {"k": {"from": 0, "to": 1, "step": 1e-9}}}, ["limit of 100,000"]),
        (UP, {"decide": {"k": {"x": {"fee": 1}, "y": {}}}}, ["decide.k.y", "'fee' is missing"]),
        (UP, {"decide": {"k": "1..3"}, "design": {"a": 1}}, ["nothing of the decision 'k'"]),
        (UP, {"decide": {"k": "1..3"}, "design": {"k": 4}}, ["design.k", "one of 1, 2, 3"]),
        (UP, {"decide": {"k": PLANS}, "design": {"k": "golf"}}, ["'gold'?"]),
        (UP, {"decide": {"k": {"from": 0, "to": 1}}, "design": {"k": 2}}, ["from 0 to 1"]),
    ],
)
def test_a_fault_is_told_with_its_place_and_its_cause(block, top, words):
    message = refusal(problem(block, **top))
    assert [word for word in words if word not in message] == [], message

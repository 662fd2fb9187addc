"""Continuous decisions, against optima that are known in closed form."""

import math

import pytest

import optarch
from optarch.problem.continuous import continuous_cells


def allocation(**top):
    """Minimise the sum of w / x under a budget on the sum of x. Then x goes as the root of w."""
    blocks = {
        f"b{weight}": {
            "decide": {"x": {"from": 0.01, "to": 50}},
            "reliability": f"= exp(-{weight} / 1000 / x)",
            "cost": "= x",
        }
        for weight in (1, 4, 9)
    }
    return {"blocks": blocks, "objectives": ["max reliability"], "constraints": ["cost <= 7"]} | top


@pytest.mark.parametrize("method", ["auto", "exact", "ga"])
def test_a_polish_finds_the_optimum_and_claims_no_proof(method):
    result = optarch.solve(allocation(), method, budget=3000)
    best = result.designs[0]
    assert (result.status, result.gap) == ("feasible", None)
    assert result.evaluations <= 3000
    assert -math.log(best.metrics["reliability"]) == pytest.approx(0.036 / 7, rel=1e-8)
    assert best.design["b4"]["x"] == pytest.approx(7 / 3, rel=1e-4)
    assert best.metrics["cost"] <= 7


@pytest.mark.parametrize(
    "rule",
    [
        "b1.x + b4.x + b9.x <= 7",
        "b1.x + b4.x + b9.x == 7",
        "b1.count == 2 or cost - 7 < 0 and b9.x > b1.x",
    ],
)
def test_a_polish_follows_a_rule(rule):
    best = optarch.solve(allocation(constraints=[rule])).designs[0]
    assert -math.log(best.metrics["reliability"]) == pytest.approx(0.036 / 7, rel=1e-7)


def test_a_total_cost_sets_an_interval():
    # Each service costs 900, and the downtime between two grows with the interval.
    block = {"failure_probability": "= interval / 1e6 h", "cost": "= 900 * 1 year / interval"}
    source = {
        "decide": {"interval": {"from": "1 d", "to": "5 year"}},
        "blocks": {"a": block},
        "metrics": {"total": "cost + 2e6 * unavailability"},
        "objectives": ["min total"],
    }
    interval = optarch.solve(source).designs[0].design["interval"]
    assert interval == pytest.approx(math.sqrt(900 * 8760 / 2), rel=1e-5)


def test_a_front_is_polished():
    source = allocation(objectives=["max reliability", "min cost"], constraints=["cost <= 0.2"])
    for each in optarch.front(source).designs:
        if each.metrics["cost"] > 0.07:  # Below this the lower end of a range binds.
            loss = -math.log(each.metrics["reliability"])
            assert loss == pytest.approx(0.036 / each.metrics["cost"], rel=1e-5)


def test_counts_that_lose_on_the_grid_can_win():
    # Two units are best only in a dip that is narrower than the grid's step.
    cost = "= (1 + 4000 * (x - 0.5125)^2 if count == 2 else 1.05 + (x - 0.3)^2) / count"
    block = {"decide": {"x": {"from": 0, "to": 1}}, "count": "1..3", "availability": 0.9}
    source = {"blocks": {"a": block | {"cost": cost}}, "objectives": ["min cost"]}
    assert optarch.solve(source).designs[0].design["a"] == pytest.approx({"count": 2, "x": 0.5125})


def test_a_design_is_found_where_no_point_of_the_grid_is_feasible():
    source = {
        "decide": {"x": {"from": 0, "to": 1}},
        "blocks": {"a": {"availability": "= x", "cost": "= x"}},
        "objectives": ["max availability"],
        "constraints": ["cost <= 0.512", "availability >= 0.511"],
    }
    assert optarch.solve(source).designs[0].design["x"] == pytest.approx(0.512)
    impossible = optarch.load(source, constraints=["cost <= 0.51"])
    assert optarch.solve(impossible).status == "unknown"


@pytest.mark.parametrize("number", [0.1 + 0.2, -1e-7, 0, 5e-300, -2, math.pi])
def test_a_designs_number_is_kept_exactly(number):
    inner = {"decide": {"y": {"from": -2, "to": 3.3}}, "availability": 0.9, "cost": "= x + y + 4"}
    choice = {"kind": "choice", "options": {"fixed": {"availability": 0.8}, "free": inner}}
    top = {"decide": {"x": {"from": -2, "to": 3.3}}, "objectives": ["min cost"]}
    problem = optarch.load(top | {"blocks": {"a": choice}})
    design = {"a": {"free": {"count": 1, "y": number}}, "x": number}
    assert len(continuous_cells(problem.system, problem.system.row(design))) == 2
    assert optarch.evaluate(problem, design).designs[0].design == design
    assert problem.decode(genes := problem.encode(design)) == design
    assert problem.evaluate(genes)["cost"] == pytest.approx([2 * number + 4], abs=1e-14)

"""Metrics and constraints as formulas, against values worked out by hand. All invented."""

import json
import math
import pickle

import pytest

import optarch

pytestmark = pytest.mark.filterwarnings("ignore::optarch.InputWarning")

PARTS = [
    {"name": "intel", "mtbf": 1000, "mttr": 10, "cost": 4},
    {"name": "arm", "mtbf": 500, "mttr": 10, "cost": 3},
]
BLOCKS = {
    "web tier": {"count": "1..3", "parts": PARTS},
    "db": {"count": "1..2", "mtbf": 2000, "mttr": 20, "cost": 9},
}
DESIGN = {"web tier": {"intel": 2}, "db": 1}
DOWN = 1 / 101  # of an intel, and of a db


def problem(*constraints, **keys):
    return {"blocks": BLOCKS, "objectives": ["min cost"], "constraints": constraints} | keys


def evaluated(document, design=DESIGN):
    return optarch.evaluate(pickle.loads(pickle.dumps(optarch.load(document))), design).designs[0]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("downtime * 1 year", 8760 * (1 - (1 - DOWN**2) * (1 - DOWN))),
        ("failure_rate", 1 / 2000 + 2 * DOWN * (1 - DOWN) / 1000 / (1 - DOWN**2)),
        ("mtbf * failure_rate", 1),
        ("mttf", 2 / (1e-3 + 5e-4) - 1 / (2e-3 + 5e-4)),
        ("faults_tolerated + 10 * `web tier`.faults_tolerated", 10),
        ("`web tier`.intel + 10 * `web tier`.arm + 100 * db.count", 102),
        ("db.cost / cost", 9 / 17),
        ("`web tier`.unavailability", DOWN**2),
        ("`web tier`.mttf + db.mtbf", 3500),
    ],
)
def test_a_metric(formula, value):
    found = evaluated(problem(metrics={"twice": "2 * m", "m": formula})).metrics
    assert (found["m"], found["twice"]) == pytest.approx((value, 2 * value), rel=1e-8)


@pytest.mark.parametrize(
    ("constraint", "more"),
    [
        ("mttf >= 1 d", {"mttf"}),
        ("mtbf >= 1 d", {"mtbf", "availability", "unavailability"}),
        ("downtime <= 9 d /year", {"downtime", "availability", "unavailability"}),
    ],
)
def test_a_result_holds_what_is_named(constraint, more):
    again = optarch.load(optarch.load(problem(constraint)), objectives=["max cost"])
    assert set(optarch.solve(again).designs[0].metrics) == {"cost", *more}


def test_paths_go_into_networks_choices_and_decisions():
    unit = {"availability": 0.9, "cost": 2, "count": "1..3"}
    graded = unit | {"decide": {"grade": [1, 5]}, "cost": "= grade"}
    site = {"kind": "network", "blocks": {"pumps": graded, "b": unit}, "works": "pumps or b"}
    store = {"kind": "choice", "options": {"ssd": unit, "tape": unit}}
    paths = "site.pumps.count site.pumps.grade site.count store.ssd.cost store.tape.count"
    metrics = {f"m{index}": path for index, path in enumerate(paths.split())}
    document = problem(blocks={"site": site, "store": store}, metrics=metrics)
    design = {"site": {"pumps": {"count": 3, "grade": 5}, "b": 1}, "store": {"tape": 2}}
    assert [evaluated(document, design).metrics[name] for name in metrics] == [3, 5, 4, 0, 2]


@pytest.mark.parametrize(
    "rule",
    [
        "a.availability >= 0.999999999999",
        "availability >= least or cost < 0",
        "1 - availability <= 1e-12",
    ],
)
@pytest.mark.parametrize(("over", "holds"), [(5e-10, True), (3e-9, False)])
def test_a_rule_on_a_probability_goes_by_its_failure_side(rule, over, holds):
    unit = {"availability": f"= 1 - {1e-12 * (1 + over)!r}", "cost": 1}
    document = problem(rule, blocks={"a": unit}, parameters={"least": "99.9999999999%"})
    assert evaluated(document, {}).feasible == holds


def test_the_mean_over_scenarios():
    scenarios = {"peak": {"share": "25%", "n": 3}, "calm": {"share": "75%"}}
    unit = {"count": "1..3", "need": "= n", "reliability": 0.9, "cost": 1}
    document = problem(blocks={"a": unit}, parameters={"n": 1}, scenarios=scenarios)
    document["metrics"] = {"m": "peak.reliability + calm.a.reliability + peak.n"}
    document["constraints"] = ["reliability >= 0.1"]
    result = optarch.evaluate(document, [{"a": 2}, {"a": 3}])
    two, three = (design.metrics for design in result.designs)
    assert (two["reliability"], two["m"]) == pytest.approx((0.75 * 0.99, 3.99))
    assert three["unreliability"] == pytest.approx(0.25 * (1 - 0.729) + 0.75e-3)
    assert result.designs[0].feasible
    assert "whole mission" in result.notes[0]
    json.dumps(result.to_dict(), allow_nan=False)
    with pytest.raises(optarch.InputError, match=r"peak\.mttf"):
        optarch.load(document, objectives=["max mttf"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"constraints": ["downtime <= 52 min"]}, "min /year"),
        ({"constraints": ["downtime <= 0.001"]}, "min /year"),
        ({"constraints": ["5 > downtime"]}, "min /year"),
        ({"constraints": ["downtime <= most"], "parameters": {"most": 52}}, "min /year"),
        ({"constraints": ["unavailability <= 1 min"]}, "probability, with no unit"),
        ({"constraints": ["availability >= 9 * 11"]}, "from 0 to 1"),
        ({"constraints": ["mtbf >= 3 /year"]}, "a rate is compared with a time"),
        ({"constraints": ["cost"]}, "no constraint"),
        ({"constraints": ["db <= 2 * cost"]}, "db.count"),
        ({"constraints": ["bd.count <= 2"]}, "'db.count'"),
        ({"constraints": ["cost <= 9", "`web tier`.intle <= 2"]}, r"constraints\[1\].*'intel'"),
        ({"metrics": {"a": "b + 1", "b": "a"}}, "circle"),
        ({"metrics": {"mtbf": "cost"}}, "a metric already"),
        ({"metrics": {"a": "mtbf"}, "parameters": {"mtbf": 1}}, "both a parameter and a metric"),
        ({"metrics": {"a": "cost / (db.count - 1)"}}, r'metrics\.a: a division by 0.*"db": 1'),
        ({"objectives": ["max db.availability"]}, "under `metrics`"),
    ],
)
def test_a_fault_is_refused_with_its_cure(keys, words):
    with pytest.raises(optarch.InputError, match=words):
        optarch.solve(problem(**keys))


def test_a_fault_in_a_design_that_is_ruled_out_is_no_error():
    document = problem("db.count >= 2", metrics={"a": "cost / (db.count - 1)"})
    assert optarch.solve(document).designs[0].metrics["a"] == 21
    assert math.isnan(evaluated(document).metrics["a"])


def test_a_flag_replaces_a_constraint_with_the_same_bare_metric():
    given = ["cost <= 9 * db.count", "30 >= cost", "availability >= 0.9", "mttf >= 1 d"]
    flags = ["cost < 40", "downtime <= 1 d /year", "db.count == 2"]
    loaded = optarch.load(problem(*given), constraints=flags)
    wanted = [flags[0], given[1], flags[1], given[3], flags[2]]
    assert list(map(str, loaded.goals.constraints)) == wanted


@pytest.mark.parametrize("name", ["rack units", "cost/year", "downtime", "faults_tolerated"])
def test_a_resource_keeps_its_name(name):
    unit = {"count": "1..9", "reliability": 0.5, name: 500}
    document = problem(blocks={"a": unit}, resources=[name], objectives=["max reliability"])
    for limit in (f"{name} ≤ 1 500", f"{name} <= 3 * most"):
        result = optarch.solve(document | {"constraints": [limit], "parameters": {"most": 500}})
        assert result.designs[0].metrics[name] == 1500


def test_a_formula_may_name_a_metric_in_python():
    document = problem(metrics={"m": "cost - 20 * dbs"}, objectives=["min m"])
    loaded = optarch.load(document, metrics={"dbs": lambda design: design["db"]})
    assert optarch.solve(loaded).designs[0].metrics["m"] == -19


def test_an_infeasible_rule_is_named():
    result = optarch.solve(problem("db.count > 2", "cost <= 50"))
    assert [(each["needed"], each["alone"]) for each in result.to_dict()["limits"]] == [
        (None, True),
        (12, False),
    ]

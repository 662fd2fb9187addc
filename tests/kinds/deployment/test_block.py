"""Keys, designs and output, and a deployment among the other mechanisms."""

import copy
import random

import pytest

import optarch
from tests.kinds.deployment.samples import cloud, problem_of, sample

RACKS = {
    "kind": "deployment",
    "places": {
        "rack": {"copies": 2, "room": {"load": 9}, "mtbf": 9000, "mttr": 9, "cost": 30},
        "host": {
            "copies": 2,
            "in": "rack",
            "room": {"load": 5},
            "mtbf": 900,
            "mttr": 9,
            "cost": 50,
        },
    },
    "services": {
        "web": {"count": "1..4", "per_place": {"rack": 2}, "load": 2, "cost": 1},
        "db": {
            "count": [1, 3],
            "need": "majority",
            "per_place": 1,
            "parts": [
                {"name": "old", "load": 3, "mtbf": 500, "mttr": 1},
                {"name": "new", "load": 1, "common": {"mtbf": 700, "mttr": 2, "cost": 9}},
            ],
        },
    },
}
DESIGN = {"web": {"rack2.host1": 2}, "db": {"new": {"rack2.host1": 1}}}


def changed(path, value):
    block = inner = copy.deepcopy(RACKS)
    *steps, last = path.split(".")
    for step in steps:
        inner = inner[step]
    inner[last] = value
    return {"d": block}


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("places.host.in", "rak", "Did you mean 'rack'"),
        ("places.rack.in", "host", "circle: .*rack"),
        ("places.host.needs", "host", "circle"),
        ("places.host.needs", "rack", "single places"),
        ("places.host.needs", "feed or", "needs"),
        ("places.host.needs", "1 + 2", "only names"),
        ("places.host.copies", 0, "0 copies"),
        ("places.host.copies", 5000, "2,000 places"),
        ("places.host.room", {"cpu": 4}, "unknown resource 'cpu'"),
        ("places.rack1", {}, "two places are called 'rack1'"),
        ("services.web.runs_on", ["host", "hots"], "unknown place 'hots'"),
        ("services.web.per_place", {"zone": 1}, "unknown place 'zone'"),
        ("services.web.per_place", 1.5, "no count"),
        ("services.web.mttr", 3, "no failure data"),
        ("services.web.coverage", 0.9, "unknown key 'coverage'"),
        ("services.db.common", {}, "beside `parts`"),
        ("services.db.load", 1, "beside `parts`"),
        ("works", "web and dv", "dv"),
    ],
)
def test_bad_keys_are_refused(path, value, words):
    with pytest.raises(optarch.InputError, match=words):
        problem_of(changed(path, value))


def test_what_has_no_model_is_refused():
    with pytest.raises(optarch.InputError, match="a repair can cause an outage"):
        problem_of(changed("works", "web or not db"), objectives=["max mtbf"])
    with pytest.raises(optarch.InputError, match="mission_repair"):
        problem_of({"d": RACKS}, mission_repair=True, objectives=["max reliability"])


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"web": {"rack2.host1": 3}}, "rack2.host1 use 7 load, but its room is 5"),
        ({"web": {"rack1.host1": 2, "rack1.host2": 1}}, "rack1 has 3 replicas, but per_place"),
        ({"db": {"new": {"rack1.host1": 2, "rack2.host2": 1}}}, "per_place allows 1"),
        ({"db": {"new": {"rack1.host1": 1, "rack2.host2": 1}}}, r"count is \[1, 3\]"),
        ({"web": {"rack1": 1}}, "runs on host, not on 'rack1'"),
        ({"web": {"rack3.host1": 1}}, "unknown place"),
        ({"db": {"rack1.host1": 1}}, "unknown part"),
        ({"web": 2}, "a design is a mapping"),
        ({"web": {}, "db": {}}, "0 replicas"),
    ],
)
def test_bad_designs_are_refused(design, words):
    with pytest.raises(optarch.InputError, match=words):
        optarch.evaluate(problem_of({"d": RACKS}), {"d": DESIGN | design})


def test_a_design_keeps_its_copies_and_shows_its_room():
    problem = problem_of({"d": RACKS})
    [found] = optarch.evaluate(problem, {"d": DESIGN}).designs
    assert found.design == {"d": DESIGN}
    assert found.metrics["cost"] == 30 + 50 + 2 + 9
    grid = found.blocks["d"]["grid"]
    assert grid["services"] == ["web", "db.new"]
    assert [(each["name"], each["replicas"], each["room"]) for each in grid["places"]] == [
        ("rack2", [0, 0], {"load": {"used": 5, "most": 9}}),
        ("rack2.host1", [2, 1], {"load": {"used": 5, "most": 5}}),
    ]
    block = problem.system.members[0].block
    assert block.describe(block.row(DESIGN)).splitlines() == [
        "rack2                          (load 5/9)",
        "rack2.host1:  2 x web  db.new  (load 5/5)",
    ]


def test_its_cuts_name_places_replicas_and_commons():
    design = DESIGN | {"db": {"old": {"rack1.host1": 1, "rack1.host2": 1}, **DESIGN["db"]}}
    cuts = optarch.cuts(problem_of({"d": RACKS}), {"d": design}).to_dict()
    found = {tuple(name.removeprefix("d.") for name in cut["blocks"]) for cut in cuts["cuts"]}
    assert {("rack1",), ("rack2",), ("db.new.common", "db.old@rack1.host2")} <= found
    assert cuts["by_size"] == {"1": 3, "2": 8}


def test_with_no_room_it_is_infeasible_and_a_decision_passes_it_over():
    raw = changed("places.host.room", {"load": 1})
    with pytest.warns(optarch.InputWarning, match="no replica of 'web' fits"):
        problem = optarch.load(
            {"resources": ["cost", "load"], "blocks": raw}, objectives=["max availability"]
        )
    for method in ("exact", "hybrid"):
        assert optarch.solve(problem, method).status == "infeasible"
    raw["d"]["decide"], raw["d"]["places"]["host"]["room"] = {"size": [1, 5]}, {"load": "= size"}
    best = optarch.solve(problem_of(raw))
    assert (best.status, best.designs[0].design["d"]["size"]) == ("optimal", 5)


def test_a_need_may_be_a_total():
    fixed, read = cloud(2, 2, 2), cloud(2, 2, 2)
    fixed["services"]["s1"]["need"], read["services"]["s1"]["need"] = 2, "calls"
    users = {"users": {"availability": 1, "calls": 2}}
    fronts = [
        optarch.front(problem_of({"d": each, **users}, resources=["cost", "load", "calls"]))
        for each in (fixed, read)
    ]
    assert fronts[0].values == pytest.approx(fronts[1].values, rel=1e-12)


def test_rules_count_its_places_and_replicas():
    rules = ["d.host <= 3", "d.db == 3", "d.db.new == 1"]
    best = optarch.solve(problem_of({"d": RACKS}, constraints=rules)).designs[0].design["d"]
    assert [sum(best["db"].get(part, {}).values()) for part in ("old", "new")] == [2, 1]
    assert len({*best["web"], *best["db"]["old"], *best["db"]["new"]}) == 3


@pytest.mark.parametrize("seed", range(6))
def test_the_simulation_agrees(seed):
    raw = sample(random.Random(seed), negation=True)
    problem = problem_of({"d": raw}, objectives=["max reliability", "max availability"])
    design = problem.decode(problem.sample(1, seed=seed)[0])
    for estimate in optarch.simulate(problem, design, runs=100_000).estimates.values():
        assert estimate.low <= estimate.formula <= estimate.high

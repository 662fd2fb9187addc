"""`report` and `simulate` on formulas, scenarios, structures and deployments."""

import math

import pytest

import optarch
from tests.review.problems import mixed_models


@pytest.mark.parametrize("name", mixed_models())
def test_every_model_gives_every_output(name, tmp_path):
    review = optarch.report(mixed_models()[name], draws=4)
    for suffix in ("html", "json", "xlsx"):
        review.save(tmp_path / f"review.{suffix}")
    assert review.status == "optimal"
    assert review.uncertainty["draws"] == 4
    assert not review.tornado.empty
    first = review.importance[review.importance.measure == review.importance.measure[0]]
    assert first.failure_share[first.realm != ""].sum() == pytest.approx(1)


@pytest.mark.parametrize("name", mixed_models())
def test_every_model_is_simulated_and_what_is_not_is_said(name):
    problem = optarch.load(mixed_models()[name])
    found = optarch.simulate(problem, runs=20_000, seed=2)
    assert all(each.agrees for each in found.estimates.values())
    metrics = optarch.evaluate(problem, found.design).designs[0].metrics
    for metric in metrics.keys() - found.estimates.keys() - {"cost"}:
        assert any(note.startswith("Not simulated") and metric in note for note in found.notes)


def test_the_mean_over_scenarios_and_each_named_one_are_simulated():
    found = optarch.simulate(mixed_models()["scenarios"], {"servers": 3}, runs=200_000).estimates
    peak, night = 1 - 0.9**3 - 3 * 0.81 * 0.1, 0.1**3
    assert found["peak.unavailability"].low < peak < found["peak.unavailability"].high
    assert found["unavailability"].low < 0.25 * peak + 0.75 * night < found["unavailability"].high


def test_the_mttf_of_a_pair_is_simulated():
    found = optarch.simulate(mixed_models()["mttf"], {"boards": 2}).estimates["mttf"]
    assert 1470 < found.low < 1500 < found.high < 1530


def test_importance_is_the_mean_over_scenarios():
    keys = mixed_models()["scenarios"]
    keys["blocks"] = {
        "servers": keys["blocks"]["servers"] | {"count": 3},
        "link": {"availability": 0.5},
    }
    keys["constraints"] = []
    found = optarch.report(keys, draws=0).importance.set_index("block")
    down = 0.25 * 0.028 + 0.75 * 0.001
    assert found.failure_probability["servers"] == pytest.approx(down)
    assert found.birnbaum["link"] == pytest.approx(1 - down)
    assert found.reduction_worth["link"] == pytest.approx((0.5 + 0.5 * down) / down)


def test_under_not_an_importance_is_negative_and_takes_no_blame():
    found = optarch.report(mixed_models()["negation"], draws=0).importance.set_index("block")
    assert found.birnbaum["trip"] < 0
    assert found.achievement_worth["trip"] < 1
    assert found.failure_share["trip"] == 0


def test_a_block_that_the_design_leaves_empty_is_no_weak_spot():
    blocks = {"main": {"reliability": 0.9, "cost": 1}, "fan": {"reliability": 0.99}}
    blocks["spare"] = {"count": "0..1", "reliability": 0.9, "cost": 9}
    keys = {"blocks": blocks, "works": "fan and (main or spare)", "objectives": "min cost"}
    summary = optarch.report(keys, draws=0).to_dict()["summary"]
    assert any(line.startswith("Weak spot: “main”") for line in summary)


def test_a_deployment_is_blamed_place_by_place_and_has_cuts():
    document = optarch.report(mixed_models()["deployment"], draws=0).to_dict()
    assert document["cuts"][0] == {
        "blocks": ["cloud.zone1", "cloud.zone2"],
        "probability": pytest.approx(0.01),
    }
    zone = next(each for each in document["importance"] if each["block"] == "cloud / zone1")
    assert zone["birnbaum"] == pytest.approx(0.99 * (1 - 0.9 * 0.99))


def test_a_fault_tree_file_is_reviewed(tmp_path):
    lines = ["toplevel T", "T or G c", "G and a b", "a prob=0.1", "b prob=0.2", "c prob=0.001"]
    (path := tmp_path / "tree.dft").write_text(";\n".join([*lines, ""]))
    review = optarch.report(path, draws=60)
    assert [cut["blocks"] for cut in review.to_dict()["cuts"]] == [["a", "b"], ["c"]]
    high = review.tornado.set_index("unit").high["c"]
    assert high == pytest.approx(1 - 0.98 * 0.999**3)
    assert "both fail" in review.html()


def test_a_sweep_shows_where_another_design_is_better():
    points = optarch.report(mixed_models()["formulas"], draws=0).to_dict()["sweeps"]
    own = [point for point in points if point["parameter"] == "rate"]
    assert (own[0]["value"], own[-1]["value"]) == pytest.approx((1e-3, 1e-1))
    best = optarch.solve(optarch.load(mixed_models()["formulas"], parameters={"rate": 0.1}))
    assert own[3]["changes"] == ""
    assert f"disks: {best.designs[0].design['disks']} x" in own[-1]["changes"]


def test_a_change_from_today_tells_the_price_of_its_new_parts():
    parts = [
        {"name": "old", "reliability": 0.9, "cost": 100},
        {"name": "new", "reliability": 0.99, "cost": 130},
    ]
    keys = {"blocks": {"pump": {"count": 1, "parts": parts}}, "objectives": "max reliability"}
    summary = optarch.report(keys | {"design": {"pump": {"old": 1}}}, draws=0).to_dict()["summary"]
    assert "cost +30. The parts that today's lacks come to cost 130." in summary[0]


def test_a_problem_with_only_an_mttf_has_its_interval():
    (interval, *_) = optarch.report(mixed_models()["mttf"], draws=40).uncertainty["intervals"]
    assert interval["measure"] == "mttf"
    assert math.sqrt(interval["high"] / interval["low"]) == pytest.approx(3, rel=0.03)


def test_links_with_two_empty_blocks_in_a_row_have_their_cuts():
    blocks = {name: {"reliability": 0.9, "cost": 1} for name in "ab"}
    blocks |= {name: {"count": "0..1", "reliability": 0.9, "cost": 1} for name in "xy"}
    links = ["in -- b -- y -- x -- out", "in -> a -> b"]
    dead = {"kind": "network", "blocks": blocks, "links": links}
    keys = {"blocks": {"dead": dead, "c": blocks["a"]}, "works": "dead or c"}
    listed = optarch.report(keys | {"objectives": "min cost"}, draws=0).to_dict()["cuts"]
    assert [cut["blocks"] for cut in listed] == [["c"]]

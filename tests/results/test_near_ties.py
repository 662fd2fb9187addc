"""What a result says beside its best design, and which designs stand for a front."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import optarch
from optarch.results.corners import corners

PROBLEMS = Path(__file__).parents[2] / "problems"
WEAK_LINK = {
    "blocks": {
        "fans": {"count": "1..6", "availability": 0.99, "cost": 10},
        "site": {"availability": 0.999, "cost": 40},
    },
    "objectives": ["max availability"],
}


def test_the_near_tie_of_a_quick_proof_is_the_cheapest_there_is():
    best = optarch.solve(PROBLEMS / "control-computer.yaml")
    most = 1.05 * best.designs[0].metrics["unavailability"]
    front = optarch.front(best.problem).to_frame()
    tie = best.to_dict()["near_tie"]
    assert tie["metrics"]["cost"] == front[front.unavailability <= most].cost.min() == 1645
    assert (tie["saves"], tie["worse_by"]) == (150, pytest.approx(0.0145, abs=1e-4))


def test_without_a_quick_proof_units_are_dropped():
    best = replace(optarch.solve(WEAK_LINK), quick_proof=None)
    assert best.to_dict()["near_tie"]["design"]["fans"] == 3


@pytest.mark.parametrize("quick", [True, False])
def test_a_near_tie_keeps_the_limits(quick):
    best = optarch.solve(WEAK_LINK | {"constraints": ["fans.count >= 6"]})
    assert "near_tie" not in (best if quick else replace(best, quick_proof=None)).to_dict()


def test_corners_are_the_ends_and_the_knee():
    goals = optarch.load(WEAK_LINK, objectives=["min cost", "max availability"]).goals
    nines = np.minimum(np.arange(100) * 0.5, 8.5 + 0.001 * np.arange(100))
    values = np.column_stack([np.arange(100.0), 10**-nines])
    assert corners(goals, values, 3).tolist() == [0, 17, 99]
    assert len(corners(goals, values, 20)) == 20


def test_tables_hold_the_blocks_figures_and_curves_their_designs(tmp_path):
    frame = optarch.solve(PROBLEMS / "layered-application.yaml").to_frame()
    assert frame["application.downtime"][0] > 0
    unit = {"count": "1..2", "mtbf": 100, "mttr": 1, "cost": 1}
    problem = {"blocks": {"a": unit, "b": unit}, "objectives": ["min cost"]}
    curves = optarch.evaluate(problem, [{"a": 1, "b": 1}, {"a": 2, "b": 1}], at="0..10h step 5")
    curves.save(tmp_path / "curves.csv")
    lines = (tmp_path / "curves.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [line.split(",")[-1] for line in lines[::3]] == ["label", "a: 1 x a", "a: 2 x a"]
    assert curves.plot().legends[0].get_texts()[1].get_text() == "2. a: 2 x a"

import numpy as np
import pytest

import optarch
from tests.conftest import ROOT

COMPUTER = ROOT / "problems/control-computer.yaml"


def test_a_front_is_drawn_point_for_point_on_a_scale_of_nines():
    front = optarch.front(COMPUTER)
    (axes,) = front.plot().axes
    drawn = axes.collections[0].get_offsets()
    assert np.allclose(drawn, front.to_frame()[["cost", "unavailability"]], rtol=1e-14, atol=0)
    assert (axes.get_yscale(), bool(axes.yaxis_inverted())) == ("log", True)
    assert [text.get_text() for text in axes.texts] == ["today's design"]


def test_a_third_objective_is_a_colour():
    aims = ["min load", "max availability", "min cost"]
    front = optarch.front(optarch.load(COMPUTER, objectives=aims))
    axes, bar = front.plot().axes
    assert (axes.get_xlabel(), bar.get_ylabel()) == ("load", "cost")
    assert axes.collections[0].get_array().tolist() == front.to_frame()["cost"].tolist()


def test_the_shares_of_one_design_add_up():
    (axes,) = optarch.solve(COMPUTER).plot().axes
    totals = [sum(bar.get_width() for bar in bars) for bars in axes.containers]
    assert totals == pytest.approx([100] * 3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("limit", "count"), [(0, 0), (1, 1), (9, 2)])
def test_empty_lone_and_perfect_fronts_can_be_saved(tmp_path, limit, count):
    parts = [
        {"name": "a", "reliability": 0.9, "cost": 1},
        {"name": "b", "reliability": 1, "cost": 2},
    ]
    goals = {"objectives": ["max reliability", "min cost"], "constraints": [f"cost <= {limit}"]}
    front = optarch.front({"blocks": {"x": {"count": 1, "parts": parts}}} | goals)
    front.save(tmp_path / "front.svg")
    assert f"{count} design" in (tmp_path / "front.svg").read_text(encoding="utf-8")
    assert len(front.to_frame()) == count

"""Where the exact engine stops short, and what `auto` does then."""

import pytest

import optarch
from optarch.search.auto import search_automatically
from optarch.search.exact import optimum, work_limit
from optarch.search.request import Request
from tests.conftest import ROOT

SERIES = optarch.generate("series", 40, seed=2, decimals=2)
FRONT = SERIES | {"objectives": ["max reliability", "min cost"]}


def failures(result):
    return result.designs[0].metrics["unreliability"]


def cap_memory(monkeypatch, width):
    monkeypatch.setattr(work_limit, "MOST_WIDTH", width)
    monkeypatch.setattr(optimum, "MOST_WIDTH", width)
    monkeypatch.setattr(optimum, "_FIRST_WIDTH", width)


@pytest.mark.parametrize("width", [1, 3, 10])
def test_out_of_memory_gives_a_design_with_a_true_gap(monkeypatch, width):
    least = failures(optarch.solve(SERIES))
    cap_memory(monkeypatch, width)
    result = optarch.solve(SERIES, "exact")
    assert (result.status, result.designs[0].feasible) == ("feasible", True)
    assert "too much memory" in result.notes[0]
    assert 0 < failures(result) * (1 - result.gap) <= least <= failures(result) * (1 + 1e-12)


@pytest.mark.parametrize(("search", "problem"), [(optarch.solve, SERIES), (optarch.front, FRONT)])
def test_a_time_limit_that_is_over_proves_nothing(search, problem):
    result = search(problem, "exact", time_limit=1e-9)
    assert result.status in ("feasible", "unknown")
    assert "time limit" in result.notes[0]
    assert all(design.feasible for design in result.designs)


@pytest.mark.parametrize(("search", "problem"), [(optarch.solve, SERIES), (optarch.front, FRONT)])
def test_auto_goes_on_by_evolution_and_says_so(monkeypatch, search, problem):
    cap_memory(monkeypatch, 2)
    exact, first, again = (search(problem, m, budget=2000) for m in ("exact", "auto", "auto"))
    assert (first.status, first.method) == ("feasible", "hybrid")
    assert "went on by evolution" in first.notes[1]
    assert failures(first) <= failures(exact)
    assert [d.design for d in first.designs] == [d.design for d in again.designs]


def test_a_metric_of_ones_own_goes_to_hybrid():
    kinds = {"kinds": lambda design: sum(map(len, design.values()))}
    problem = optarch.load(ROOT / "problems/fyffe.yaml", constraints="kinds <= 14", metrics=kinds)
    result = optarch.solve(problem, budget=2000)
    assert (result.status, result.method) == ("feasible", "hybrid")
    assert result.designs[0].metrics["kinds"] == 14
    with pytest.raises(optarch.InputError, match="metric of your own"):
        optarch.solve(problem, "exact")


def test_what_each_limit_would_have_to_be():
    part = {"name": "a", "reliability": 0.9, "cost": 2, "weight": 3}
    problem = {"resources": ["cost", "weight"], "blocks": {"x": {"parts": [part]}}}
    limits = ["cost <= 4", "weight <= 12", "reliability >= 0.999"]
    document = optarch.solve(problem | {"objectives": "min cost", "constraints": limits}).to_dict()
    assert (document["status"], document["designs"]) == ("infeasible", [])
    assert [(each["needed"], each["alone"]) for each in document["limits"]] == [
        (6, True),
        (3, False),
        (pytest.approx(0.99), True),
    ]
    assert document["closest"]["design"] == {"x": {"a": 3}}


def test_ctrl_c_gives_the_best_so_far_only_to_someone_who_watches(monkeypatch):
    def interrupt(self, was_narrow):
        raise KeyboardInterrupt

    cap_memory(monkeypatch, 2)
    monkeypatch.setattr(optimum.Optimum, "_widen", interrupt)
    with pytest.raises(KeyboardInterrupt):
        optarch.solve(SERIES)
    request = Request("solve", report=lambda doing, share: None)
    result = search_automatically(optarch.load(SERIES), request, None)
    assert (result.status, result.method, result.designs[0].feasible) == ("feasible", "exact", True)
    assert "Ctrl-C" in result.notes[0]

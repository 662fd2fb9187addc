"""Long searches: their runs, their processes, and their use of time."""

import os
import threading

import pytest

import optarch
from optarch.search.evolution import episode, islands
from optarch.search.evolution.processes import Workers
from optarch.search.request import Request
from tests.search.evolution.cases import answer, pools, units, watched


@pytest.fixture
def short_runs(monkeypatch):
    monkeypatch.setattr(islands, "DEFAULT_BUDGET", 100)
    monkeypatch.setattr(islands, "LONGEST_RUN", 200)


@pytest.mark.usefixtures("short_runs")
@pytest.mark.parametrize("search", [optarch.solve, optarch.front])
def test_one_seed_gives_one_answer_on_any_number_of_cores(search):
    alone, shared = (search(pools(), "hybrid", 3, 900, jobs=jobs) for jobs in (1, 2))
    assert answer(alone) == answer(shared)
    assert (alone.evaluations, alone.history[-1]["evaluations"], alone.notes) == (900, 900, [])
    assert alone.history[-1]["best"] == pytest.approx(alone.designs[0].metrics["reliability"])


@pytest.mark.usefixtures("short_runs")
def test_with_no_budget_the_time_limit_is_used(monkeypatch):
    seen = []
    monkeypatch.setattr(Request, "elapsed", property(lambda _: float(len(seen))))  # a second each
    result = optarch.solve(watched(seen.append), "hybrid", time_limit=700, jobs=1)
    assert result.evaluations == 700
    assert "time limit" in result.notes[-1]


@pytest.mark.usefixtures("short_runs")
def test_a_budget_that_covers_the_space_is_not_split():
    problem = pools(2)
    result = optarch.solve(problem, "hybrid", budget=10**6)
    assert (result.status, result.evaluations > 200) == ("optimal", True)


def test_a_slow_metric_is_shared_among_processes(monkeypatch, tmp_path):
    def metric(design):
        (tmp_path / str(os.getpid())).touch()
        return sum(sum(counts.values()) for counts in design.values())

    problem = pools(metrics={"units": metric}, constraints=["units <= 14"])
    alone = optarch.solve(problem, budget=200)
    assert len(list(tmp_path.iterdir())) == 1
    monkeypatch.setattr(episode, "_SHARED_AFTER", 1e-9)
    monkeypatch.setattr(episode, "_SHORTEST_SHARE", 1e-9)
    assert answer(optarch.solve(problem, budget=200, jobs=2)) == answer(alone)
    assert len(list(tmp_path.iterdir())) == 2
    assert alone.designs[0].metrics["units"] == units(alone.designs[0].design)


def test_what_cannot_be_sent_to_a_worker_is_done_here():
    lock = threading.Lock()
    with Workers(lambda task: (task, lock.locked()), 3) as workers:
        assert list(workers.map([1, 2, 3])) == [(1, False), (2, False), (3, False)]

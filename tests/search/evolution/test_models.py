"""Every optimiser on every model, and the grey box's pruning against brute force."""

import warnings

import numpy as np
import pytest

import optarch
from optarch.blocks.promises import Promises
from optarch.kinds.deployment.block import Deployment
from optarch.kinds.network.block import Network
from optarch.kinds.pool.block import Pool
from optarch.numerics.limits import OUT_OF_MEMORY, OutOfReachError, check_clock
from optarch.search.evolution.driver import evolve
from optarch.search.evolution.registry import find_method
from optarch.search.evolution.run.space import BOXES, SearchSpace
from optarch.search.request import Request
from tests.conftest import ROOT
from tests.differential.problems import random_problem
from tests.search.evolution.cases import METHODS, pools, run_on

UNIT = {"count": "0..3", "availability": 0.9, "cost": 1}
CLOUD = {
    "kind": "deployment",
    "places": {"host": {"copies": 7, "room": {"cpu": "= size"}, "availability": 0.99, "cost": 9}},
    "services": {name: {"count": "1..4", "availability": 0.9, "cpu": 1} for name in "abcd"},
}
GOALS = {"objectives": ["max availability", "min cost"], "constraints": ["cost <= 50"]}
TIED = {"resources": ["cost", "cpu"], "decide": {"size": "2..4"}, "blocks": {"cloud": CLOUD}}


def holds_true_figures(problem, method, box, seed=0):
    task = "front" if seed % 2 and find_method(method).fronts else "solve"
    result = evolve(problem, method, Request(task, seed, 60), {"population": 10}, box=box)
    again = problem.row_values(result.rows) if len(result.rows) else result.values
    assert problem.goals.feasible(again).all()
    np.testing.assert_array_equal(result.rows, problem.system.make_valid(result.rows))
    return result


@pytest.mark.parametrize("method", METHODS)
def test_it_runs_on_mixed_problems(method):
    for seed in range(3 * METHODS.index(method), 3 * METHODS.index(method) + 3):
        problem = random_problem(seed)[1]
        if find_method(method).fits("solve", len(problem.goals.objectives)):
            holds_true_figures(problem, method, BOXES[seed % 3 > 0], seed)


@pytest.mark.parametrize("method", METHODS)
def test_it_takes_the_moves_of_a_deployment_that_names_a_decision(method, monkeypatch):
    moved, moves = [], Deployment.moves
    monkeypatch.setattr(Deployment, "moves", lambda *a: moved.append(len(a[1])) or moves(*a))
    assert holds_true_figures(optarch.load(TIED | GOALS), method, "grey").designs
    assert (sum(moved) > 1) == (method not in ("random", "pso"))


@pytest.mark.parametrize("seed", range(100, 130))
def test_the_options_that_are_left_out_never_hold_the_answer(seed):
    problem = random_problem(seed)[1]
    space, goals = SearchSpace(problem), problem.goals
    if space.count < 20_000:
        kept = space.values(space.canonical(space.everything()))
        every = problem.row_values(problem.system.options())
        for pick in (goals.best, goals.front):
            found, true = (goals.scores(values[pick(values)]) for values in (kept, every))
            np.testing.assert_allclose(found, true, rtol=1e-10)


def bridge(**keys):
    parts = [{"name": "good", "availability": 0.9}, {"name": "poor", "availability": 0.5}]
    blocks = {name: {"count": 1, "parts": parts} for name in "ab"}
    network = {"kind": "network", "blocks": blocks, "works": "a or b"} | keys
    return optarch.load({"blocks": {"net": network}, "objectives": ["max availability"]})


def test_pruning_in_a_network_rests_on_its_promise(monkeypatch):
    assert SearchSpace(bridge()).count == 1
    best = optarch.solve(bridge(works="a and not b"), "hybrid")
    assert best.designs[0].design == {"net": {"a": {"good": 1}, "b": {"poor": 1}}}
    monkeypatch.setattr(Network, "declare", lambda _: Promises())
    assert SearchSpace(bridge()).count == 4


def test_a_tree_with_nothing_to_decide():
    with warnings.catch_warnings(action="ignore"):
        problem = optarch.load(ROOT / "problems" / "cooling-tree.dft", mission_time="1 year")
    assert optarch.solve(problem, "hybrid").status == "optimal"


def test_a_grid_of_a_continuous_decision_proves_nothing():
    unit = {"decide": {"r": {"from": 0.5, "to": 0.9}}, "availability": "= r", "cost": "= r"}
    problem = optarch.load({"blocks": {"unit": unit}, **GOALS})
    assert evolve(problem, "hybrid", Request("solve")).status == "feasible"


def test_tables_that_outlast_the_clock_are_done_without(monkeypatch):
    compute = Pool.compute

    def slow(self, rows, *rest):
        while len(rows) > 50:
            check_clock()
        return compute(self, rows, *rest)

    monkeypatch.setattr(Pool, "compute", slow)
    result = optarch.solve(pools(), "hybrid", budget=40, time_limit=1)
    assert (result.status, result.history[-1]["block_evaluations"]) == ("feasible", 0)


def test_a_design_that_is_too_large_is_left_out_and_spoils_the_proof(monkeypatch):
    compute = Pool.compute

    def bounded(self, rows, *rest):
        if (rows == 3).any():
            raise OutOfReachError(OUT_OF_MEMORY)
        return compute(self, rows, *rest)

    monkeypatch.setattr(Pool, "compute", bounded)
    result = optarch.solve({"blocks": {"a": UNIT, "b": UNIT}, **GOALS}, "hybrid")
    assert (result.status, result.designs[0].design) == ("feasible", {"a": 2, "b": 2})
    assert "7 of 16 designs were too large" in result.notes[-1]


def test_the_variants_of_a_large_block_are_counted():
    problem = optarch.load(optarch.generate("series", 2, parts=12))
    grey, black = (run_on(problem, box=box) for box in ("grey", "black"))
    for run in (grey, black):
        assert len(run.neighbours(run.sample(1))) > 8
    assert (grey.block_evaluations > 100, black.block_evaluations) == (True, 0)

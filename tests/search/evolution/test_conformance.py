"""What a run promises, checked for every registered optimiser."""

import contextlib
import itertools
import json
import random
import threading

import numpy as np
import pytest

import optarch
from optarch.search.request import Request
from optarch.testing.optimisers import check_optimiser
from tests.search.evolution.cases import (
    FRONT_METHODS,
    METHODS,
    answer,
    pools,
    tiny,
    units,
    watched,
)

SMALL = {"population": 20}
TASKS = [(optarch.solve, name) for name in METHODS] + [(optarch.front, n) for n in FRONT_METHODS]
every_method = pytest.mark.parametrize("method", METHODS)
every_task = pytest.mark.parametrize(("search", "method"), TASKS)


@every_task
@pytest.mark.parametrize("budget", [1, 47])
def test_the_budget_is_spent_exactly_and_on_distinct_designs(search, method, budget):
    seen = []
    result = search(watched(seen.append), method, budget=budget, settings=SMALL)
    assert result.evaluations == len(seen) == len(set(map(json.dumps, seen))) == budget
    assert result.history[-1]["evaluations"] == budget


@every_task
def test_the_answer_is_the_best_of_all_that_was_evaluated(search, method):
    seen = []
    problem = watched(seen.append, blocks=3)
    problem = optarch.load(problem, constraints=["cost <= 60", "weight <= 110"])
    result = search(problem, method, budget=150, settings=SMALL)
    values = problem.row_values(np.array([problem.system.row(each) for each in list(seen)]))
    pick = problem.goals.best if search is optarch.solve else problem.goals.front
    assert (result.status, result.method) == ("feasible", method)
    np.testing.assert_allclose(result.values, values[pick(values)], rtol=1e-12)
    np.testing.assert_array_equal(result.values, problem.row_values(result.rows))


@every_method
def test_it_passes_the_shipped_check(method):
    check_optimiser(method, SMALL)


def idle(run):
    pass


def forgetful(run, calls=itertools.count()):  # noqa: B008
    run.evaluate(run.sample(1 + next(calls)))


def deaf(run):
    for _ in range(40):
        with contextlib.suppress(BaseException):
            run.evaluate(run.sample(10))


def prying(run):
    return run.evaluate(run.sample(10)).slack


def hopeful(run):
    while True:
        batch = run.evaluate(run.sample(137 if run.evaluations else 100))
        batch.scores[batch.violation < 1e6].min()


@pytest.mark.parametrize(
    ("method", "told"),
    [
        (idle, "evaluates no design"),
        (forgetful, "does not repeat itself"),
        (deaf, "catches the end of its run"),
        (prying, "the black box gives no slack"),
        (hopeful, "on a problem whose metric always fails"),
    ],
)
def test_the_shipped_check_finds_a_fault(method, told):
    with pytest.raises(AssertionError, match=told):
        check_optimiser(method)


@every_method
def test_another_seed_takes_another_course(method):
    first, second = (optarch.solve(pools(), method, s, 100, settings=SMALL) for s in (1, 2))
    assert answer(first) != answer(second)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "ga"])
def test_a_seed_repeats_beside_a_thread_that_draws_random_numbers(method):
    problem, done = pools(), threading.Event()

    def draw():
        while not done.wait(1e-5):
            random.random(), np.random.random()  # noqa: NPY002

    alone = optarch.solve(problem, method, budget=400)
    thread = threading.Thread(target=draw)
    thread.start()
    try:
        beside = optarch.solve(problem, method, budget=400)
    finally:
        done.set()
        thread.join()
    assert answer(beside) == answer(alone)


@every_task
def test_a_space_that_is_used_up_proves_the_answer(search, method):
    result = search(tiny(), method)
    assert (result.status, result.evaluations) == ("optimal", 25)
    assert result.rows.tolist() == search(tiny(), "exact").rows.tolist()
    assert "used up after 25 evaluations" in result.notes[0]


@every_method
def test_infeasible_is_said_only_when_it_is_proved(method):
    assert optarch.solve(tiny(constraints=["cost <= 1"]), method).status == "infeasible"
    result = optarch.solve(pools(constraints=["cost <= 1"]), method, budget=100, settings=SMALL)
    assert (result.status, result.designs) == ("unknown", [])


@every_method
def test_the_time_limit_stops_a_slow_metric_within_a_generation(method, monkeypatch):
    seen = []
    monkeypatch.setattr(Request, "elapsed", property(lambda _: float(len(seen))))  # a second each
    result = optarch.solve(watched(seen.append), method, time_limit=30)
    assert result.evaluations == 30
    assert "time limit" in result.notes[0]


@every_method
def test_a_metric_that_always_fails_gives_no_design(method):
    problem = pools(metrics={"slip": lambda design: design["nowhere"]}, constraints=["slip <= 1"])
    result = optarch.solve(problem, method, budget=80, settings=SMALL)
    assert (result.status, result.failed) == ("unknown", result.evaluations)
    assert "slip raised KeyError: 'nowhere'" in result.notes[-1]


@every_method
def test_a_metric_of_ones_own_can_be_an_objective(method):
    problem = tiny(metrics={"units": units}, objectives=["max units", "max reliability"])
    assert optarch.solve(problem, method).designs[0].design == {"a": {"unit": 4}, "b": {"unit": 3}}


@pytest.mark.parametrize("method", [name for name in METHODS if name != "random"])
def test_it_beats_random_search(method):
    def failures(name):
        results = (optarch.solve(pools(8), name, seed, budget=2500) for seed in range(2))
        return sum(r.designs[0].metrics["unreliability"] if r.designs else 1 for r in results)

    assert failures(method) < failures("random")

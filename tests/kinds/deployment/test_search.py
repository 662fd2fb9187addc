"""The search inside a deployment against the list of all its options."""

import itertools
import random

import numpy as np
import pytest

import optarch
from optarch.kinds.deployment import branching, model
from optarch.kinds.deployment.branching import Branching
from optarch.measures.outages import FailureRate, FaultsTolerated
from optarch.measures.probabilities import Availability, Reliability
from optarch.search.exact import tables
from optarch.search.exact.own_search import search as own_search
from tests.kinds.deployment.samples import block_of, cloud, problem_of, sample

SPARES = {"parts": [{"name": "fan", "failure_probability": 0.02, "cost": 9}], "count": "1..3"}
RANKINGS = (
    ["min unavailability", "min cost"],
    ["min cost", "max reliability"],
    ["max availability", "min cost", "min load"],
    ["max reliability", "max availability", "max load"],
)


def screen_roughly(monkeypatch):
    monkeypatch.setattr(model, "MOST_STATES", 0)
    monkeypatch.setattr(branching, "MOST_SCREENED", 0)
    monkeypatch.setattr(branching, "MOST_SWEPT", 0)
    monkeypatch.setattr(branching, "MOST_WITH_TWO_FAULTS", 12)


@pytest.mark.parametrize("seed", range(40))
def test_floors_lie_under_every_leaf_and_the_leaves_are_the_options(monkeypatch, seed):
    if seed % 3 == 0:
        screen_roughly(monkeypatch)
    rates = seed % 2 == 0
    measures = (Availability(), Reliability(100), FaultsTolerated(), *[FailureRate()] * rates)
    raw = sample(random.Random(seed), 3_000, plain=not rates, negation=seed % 4 == 1)
    block = block_of(raw, measures)
    search = Branching(block.model, measures).search()
    picks = np.array(list(itertools.product(*(range(len(term)) for term in search.terms))))
    floors = sum(term[own] for term, own in zip(search.terms, picks.T, strict=True))
    nodes = search.start(picks)
    for step in range(search.steps + 1):
        for losses in (way(nodes, picks, step) for way in search.losses):
            if losses is not None:
                floors = np.maximum(floors, np.hstack([search.spend(nodes), losses]))
        if step < search.steps:
            parents, nodes = map(np.concatenate, zip(*search.branch(nodes, picks), strict=True))
            picks, floors = picks[parents], floors[parents]
    rows = search.rows(nodes)
    assert sorted(rows.tolist()) == sorted(block.options().tolist())
    spend = block.spend(rows)
    values = np.column_stack([spend, *(each.of(block, rows, spend) for each in measures)])
    for under in (floors, np.hstack([spend, search.screen(rows)])):
        assert (under <= np.maximum(values * (1 + 1e-12), np.maximum(values, -1e100))).all()


@pytest.mark.parametrize("seed", range(24))
def test_optimum_and_front_are_those_of_the_list(monkeypatch, seed):
    rng = random.Random(seed)
    blocks = {
        "d": sample(rng, 4_000, negation=seed % 5 == 0),
        **({"fans": SPARES} if seed % 2 else {}),
    }
    limits = rng.sample(
        [f"cost <= {rng.randint(50, 150)}", "unavailability <= 0.05", "load >= 3"], seed % 3
    )
    problem = problem_of(blocks, objectives=rng.choice(RANKINGS), constraints=limits)
    listed = [task(problem, method="exact") for task in (optarch.solve, optarch.front)]
    monkeypatch.setattr(tables, "ALWAYS_LISTED", 0)
    if seed % 3 == 0:
        screen_roughly(monkeypatch)
    if seed % 4 == 0:
        monkeypatch.setattr(own_search, "FIRST_SPELL", 3e4)
    problem = problem_of(
        blocks, objectives=list(map(str, problem.goals.objectives)), constraints=limits
    )
    for task, expected in zip((optarch.solve, optarch.front), listed, strict=True):
        found = task(problem, method="exact")
        assert found.status == expected.status
        np.testing.assert_allclose(
            *(problem.goals.scores(each.values) for each in (found, expected)), rtol=1e-10
        )


def test_a_search_that_stops_short_gives_a_true_gap(monkeypatch):
    from optarch.search.exact import work_limit

    problem = problem_of(
        {"d": cloud(3, 3, 6)}, objectives=["min unavailability"], constraints=["cost <= 1000"]
    )
    best = optarch.solve(problem, method="exact")
    assert best.status == "optimal"
    monkeypatch.setattr(work_limit, "MOST_WORK", 5e5)
    short = optarch.solve(problem, method="exact")
    assert short.status == "feasible"
    found, least = (each.designs[0].metrics["unavailability"] for each in (short, best))
    assert 0 < found * (1 - short.gap) <= least <= found


@pytest.mark.parametrize(
    "method", ["ga", "pga", "apga", "selfcga", "pso", "nsga2", "hybrid", "random"]
)
def test_optimisers_offer_only_valid_designs(method):
    problem = problem_of({"d": cloud(3, 3, 6)})
    found = optarch.solve(problem, method=method, budget=120)
    again = optarch.evaluate(problem, found.designs[0].design)
    np.testing.assert_allclose(again.values, found.values, rtol=1e-10)

"""The run as an optimiser sees it, and how it ends."""

import math

import numpy as np
import pytest

import optarch
from optarch.search.evolution.driver import evolve
from optarch.search.evolution.registry import Method
from optarch.search.request import Request
from tests.search.evolution.cases import pools, run_on, tiny, units


def test_a_design_seen_before_costs_nothing():
    run = run_on(pools())
    genes = run.sample(5)
    first, again = run.evaluate(genes), run.evaluate(genes[[4, 4, 0]])
    assert run.evaluations == 5
    np.testing.assert_array_equal(again.scores, first[[4, 4, 0]].scores)
    np.testing.assert_array_equal((first + again).genes, genes[[0, 1, 2, 3, 4, 4, 4, 0]])


def test_scores_and_violation_are_as_documented():
    batch = run_on(tiny()).evaluate([[0, 0], [4, 4]])
    np.testing.assert_allclose(batch.scores[0], [math.log(-math.log(0.9 * 0.8)), 5])
    np.testing.assert_allclose(batch.violation, [0, (25 - 17) / 17], rtol=1e-7)


def test_the_grey_box_gives_tables_slacks_and_metrics():
    run = run_on(tiny())
    batch = run.evaluate([[0, 0], [4, 4]])
    np.testing.assert_allclose(batch.slack, [[12 / 17], [-8 / 17]], rtol=1e-7)
    np.testing.assert_allclose(run.tables[0][1], [4, -math.log(0.99)])
    assert (batch.metrics["cost"].tolist(), run.block_evaluations) == ([5, 25], 10)
    assert sorted(run.neighbours([2, 0], 2).tolist()) == [[1, 0], [2, 1], [2, 2], [3, 0]]


def test_the_black_box_gives_the_raw_options_and_no_more():
    problem = pools()
    run, genes = run_on(problem, box="black"), problem.sample(5)
    batch = run.evaluate(genes)
    assert run.sizes.tolist() == problem.sizes.tolist() != run_on(problem).sizes.tolist()
    assert batch.scores[:, 1].tolist() == problem.evaluate(genes)["cost"].tolist()
    assert (run.decode(genes[0]), run.block_evaluations) == (problem.decode(genes[0]), 0)
    assert not any([hasattr(run, "tables"), hasattr(batch, "slack"), hasattr(batch, "metrics")])


@pytest.mark.parametrize("genes", [[[0]], [[0.0, 0.0]], [[0, 5]], [[-1, 0]]])
def test_wrong_genes_are_refused(genes):
    with pytest.raises(ValueError, match="gene"):
        run_on(tiny()).evaluate(genes)


def test_a_run_ends_after_100_generations_with_nothing_new():
    def stuck(run):
        for generation in range(1000):
            run.evaluate([[0, int(generation >= 60)]])

    result = optarch.solve(tiny(), stuck)
    assert (result.status, result.evaluations, len(result.history)) == ("feasible", 2, 161)
    assert "no new design in 100 generations" in result.notes[0]


def test_a_broad_except_cannot_outrun_the_budget():
    def careless(run):
        for _ in range(50):
            try:
                run.evaluate(run.sample(10))
            except Exception:
                continue

    result = optarch.solve(pools(), careless, budget=25)
    assert (result.remarks, result.evaluations) == ((), 25)


def test_an_optimiser_may_return():
    once = Method("once", lambda run: run.evaluate([[1, 1]]))
    result = optarch.solve(tiny(), once)
    assert result.designs[0].design == {"a": {"unit": 2}, "b": {"unit": 2}}
    assert result.notes == ["The optimiser stopped by itself after 1 evaluation."]


def test_progress_and_history_only_rise():
    shares = []
    request = Request("solve", budget=1500, report=lambda _, share: shares.append(share))
    result = evolve(pools(), "pga", request)
    bests = [record["best"] for record in result.history if record["best"] is not None]
    assert (shares, shares[-1]) == (sorted(shares), 1)
    assert bests == sorted(bests)
    assert bests[-1] == pytest.approx(result.designs[0].metrics["reliability"], rel=1e-12)


def test_the_archive_of_three_objectives_is_the_front_of_all_that_was_seen():
    problem = pools(3, objectives=["max reliability", "min cost", "min weight"])
    problem = optarch.load(problem, constraints=["cost <= 99", "weight <= 150"])
    run = run_on(problem, "front")
    seen = run.evaluate(run.sample(700)) + run.evaluate(run.sample(700))
    front = seen.values[problem.goals.front(seen.values)]
    assert len(front) > 20
    assert sorted(run.found.values.tolist()) == sorted(front.tolist())


@pytest.mark.parametrize(
    ("failure", "told"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError"),
        (lambda: math.nan, "gave nan"),
        (lambda: math.inf, "gave inf"),
        (lambda: None, "raised TypeError"),
    ],
)
def test_failures_of_a_metric_are_counted_apart_from_infeasible_designs(failure, told):
    def fragile(design):
        return failure() if design["b"]["unit"] == 3 else units(design)

    result = optarch.solve(tiny(metrics={"fragile": fragile}, constraints=["fragile <= 9"]))
    assert (result.method, result.evaluations, result.failed) == ("hybrid", 25, 5)
    assert result.status == "feasible"  # a failed design might have been the best
    assert result.designs[0].design == {"a": {"unit": 2}, "b": {"unit": 4}}
    assert f"fragile {told}" in result.notes[-1]

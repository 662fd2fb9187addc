"""`hybrid` and the space that it searches, against brute force and proved answers."""

import numpy as np
import pytest

import optarch
from experiments import invented_problems as invented
from optarch.problem import genome
from optarch.search.evolution.driver import evolve
from optarch.search.evolution.run import space
from optarch.search.request import Request
from tests.conftest import ROOT
from tests.search.evolution.cases import TWO_AIMS, pools
from tests.search.exact.small_problems import small_problem

FYFFE = ROOT / "problems" / "fyffe.yaml"


@pytest.fixture
def short_lists(monkeypatch):
    """Make small blocks and choices take the paths that are meant for large ones."""
    for module in (genome, space):
        monkeypatch.setattr(module, "MOST_LISTED", 12)


@pytest.mark.parametrize("seed", range(40))
def test_the_options_that_are_left_out_never_hold_the_answer(seed):
    problem, values = small_problem(seed, 1500)
    goals = problem.goals
    for search, pick in ((optarch.solve, goals.best), (optarch.front, goals.front)):
        result, true = search(problem, "hybrid", seed), values[pick(values)]
        assert result.status == ("optimal" if len(true) else "infeasible")
        np.testing.assert_allclose(goals.scores(result.values), goals.scores(true), rtol=1e-11)


@pytest.mark.usefixtures("short_lists")
@pytest.mark.parametrize("seed", range(40, 60))
def test_blocks_too_large_to_list_give_true_figures(seed):
    problem, values = small_problem(seed, 1500)
    result = (optarch.solve, optarch.front)[seed % 2](problem, "hybrid", seed, budget=120)
    np.testing.assert_allclose(result.values, problem.row_values(result.rows), rtol=1e-12)
    assert problem.goals.feasible(result.values).all()
    assert result.status != "infeasible" or not problem.goals.feasible(values).any()


@pytest.mark.parametrize("unlisted", [False, True])
def test_genes_and_rows_translate_both_ways(unlisted, request):
    if unlisted:
        request.getfixturevalue("short_lists")
    own = space.SearchSpace(optarch.load(ROOT / "problems" / "regional-control-centre.yaml"))
    genes = own.canonical(np.random.default_rng(0).integers(own.sizes, size=(50, len(own.sizes))))
    assert bool(own.selectors) == unlisted
    np.testing.assert_array_equal(own.canonical(own.from_rows(own.rows(genes))), genes)
    np.testing.assert_allclose(own.values(genes), own.problem.row_values(own.rows(genes)))


def reaches_the_optimum(problem, budget, plain=None):
    found = optarch.solve(problem, "hybrid", budget=budget).designs[0].metrics
    proved = optarch.solve(plain or problem, "exact").designs[0].metrics
    failures = "unreliability" if "unreliability" in proved else "unavailability"
    return found[failures] == pytest.approx(proved[failures], rel=1e-9)


@pytest.mark.parametrize(
    ("problem", "budget"),
    [
        (FYFFE, 400),
        (ROOT / "problems" / "feng" / "s5-7x3.yaml", 2000),
        (optarch.generate("hardware-software", 8, seed=11), 10_000),  # needs smaller hardware
        (invented.layered(8, seed=11), 2000),
        (invented.choices(8, seed=11), 4000),
        (optarch.generate("series", 4, seed=11, parts=12), 3000),  # too many options to list
    ],
    ids=["fyffe", "network", "hardware-software", "layered", "choices", "large pools"],
)
def test_it_reaches_the_proved_optimum(problem, budget):
    assert reaches_the_optimum(problem, budget)


@pytest.mark.usefixtures("short_lists")
def test_it_reaches_the_optimum_of_choices_too_large_to_list():
    assert reaches_the_optimum(invented.choices(3, seed=11), 1500)


def test_it_reaches_the_optimum_under_a_metric_of_ones_own():
    problem, (plain,) = invented.hidden_weight(8, seed=11)
    assert reaches_the_optimum(problem, 3000, plain)


def test_it_finds_most_of_fyffes_front():
    problem = optarch.load(FYFFE, objectives=TWO_AIMS)
    found, true = (optarch.front(problem, method).rows for method in ("hybrid", "exact"))
    assert len({*map(tuple, found)} & {*map(tuple, true)}) >= 0.75 * len(true)


def test_it_keeps_a_design_that_it_is_given_to_start_from():
    best = optarch.solve(pools(), "exact")
    result = evolve(pools(), "hybrid", Request("solve", budget=5), start=best.rows)
    assert result.rows.tolist() == best.rows.tolist()

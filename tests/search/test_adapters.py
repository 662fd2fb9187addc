"""Problems in the terms of pymoo and DEAP."""

import copy
import math
import pickle
import random

import numpy as np
import pytest
from deap import algorithms, tools
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import optarch
from optarch.testing.optimisers import check_optimiser
from tests.search.evolution.cases import answer, pools, tiny, units

DIRECTIONS = np.array([[share, 1 - share] for share in np.linspace(0, 1, 10)])


@pytest.fixture
def seeded():
    state = random.getstate()
    random.seed(0)
    yield
    random.setstate(state)


def test_pymoo_gets_the_objectives_and_constraints():
    problem = pools(3, constraints=["cost <= 45", "weight <= 90"])
    genes = problem.sample(200)
    metrics, (scores, misses) = problem.evaluate(genes), optarch.to_pymoo(problem).evaluate(genes)
    np.testing.assert_allclose(np.exp(-scores[:, 0]), metrics["reliability"])
    np.testing.assert_array_equal(scores[:, 1], metrics["cost"])
    broken = np.column_stack([metrics["cost"] > 45, metrics["weight"] > 90, np.zeros(200)])
    assert 0 < broken.any(axis=1).mean() < 1
    np.testing.assert_array_equal(misses > 0, broken)


def test_real_numbers_are_rounded_into_range():
    adapted = optarch.to_pymoo(tiny())
    reals, whole = np.array([[1.4, 1.6], [-3, 9.0]]), np.array([[1, 2], [0, 4]])
    np.testing.assert_array_equal(adapted.evaluate(reals)[0], adapted.evaluate(whole)[0])


def test_a_failed_metric_is_infeasible_and_finite():
    def fragile(design):
        return math.nan if units(design) == 2 else 1

    problem = tiny(metrics={"fragile": fragile}, objectives=["max fragile"])
    genes = np.array([problem.encode({"a": {"unit": n}, "b": {"unit": 1}}) for n in (1, 2)])
    scores, misses = optarch.to_pymoo(problem).evaluate(genes)
    assert np.isfinite(scores).all()
    assert (misses[:, -1] > 0).tolist() == [True, False]
    failed, sound = map(optarch.to_deap(problem).evaluate, genes.tolist())
    assert (failed[0] > 1e30, sound) == (True, (-1,))


def test_pymoos_own_loop_finds_a_small_front():
    ended = minimize(optarch.to_pymoo(tiny()), NSGA2(40), ("n_gen", 10), seed=0)
    assert set(ended.F[:, 1]) == {each.metrics["cost"] for each in optarch.front(tiny()).designs}


@pytest.mark.usefixtures("seeded")
def test_deaps_own_loops_find_a_small_optimum_and_front():
    problem = tiny(objectives=["max reliability"])
    toolbox, best = optarch.to_deap(problem), tools.HallOfFame(1)
    algorithms.eaSimple(toolbox.population(30), toolbox, 0.5, 0.5, 8, None, best, False)
    assert problem.decode(best[0]) == optarch.solve(problem).designs[0].design
    toolbox, front = optarch.to_deap(tiny()), tools.ParetoFront()
    population = toolbox.population(30)
    algorithms.eaMuPlusLambda(population, toolbox, 30, 30, 0.5, 0.5, 8, None, front, False)
    assert len(front) == len(optarch.front(tiny()).designs)


def test_deap_ranks_infeasible_designs_by_their_violation():
    problem = tiny()
    genes = [problem.encode({"a": {"unit": n}, "b": {"unit": n}}).tolist() for n in (3, 4, 5)]
    feasible, near, far = map(optarch.to_deap(problem).evaluate, genes)
    assert max(feasible) < 1e30 < min(near) < min(far)


@pytest.mark.usefixtures("seeded")
def test_both_can_be_copied_and_sent_to_another_process():
    toolbox, adapted = pickle.loads(
        pickle.dumps((optarch.to_deap(tiny()), optarch.to_pymoo(tiny())))
    )
    individual = toolbox.individual()
    individual.fitness.values = toolbox.evaluate(individual)
    for twin in (copy.deepcopy(individual), pickle.loads(pickle.dumps(individual))):
        assert (twin, twin.fitness.values) == (individual, individual.fitness.values)
    assert adapted.evaluate(np.array([[0, 0]]))[0][0, 1] == 5


@pytest.mark.usefixtures("seeded")
def test_a_hall_of_fame_can_be_pickled():
    toolbox, best = optarch.to_deap(tiny()), tools.HallOfFame(3)
    algorithms.eaMuPlusLambda(toolbox.population(9), toolbox, 9, 9, 0.5, 0.5, 2, None, best, False)
    again = pickle.loads(pickle.dumps(best))
    assert (list(again), again.keys) == (list(best), best.keys)


def test_the_proved_front_and_a_solutions_design():
    adapted, front = optarch.to_pymoo(tiny()), optarch.front(tiny()).designs
    points = np.array([tiny().encode(each.design) for each in front]) + 0.3
    np.testing.assert_allclose(adapted.pareto_front(), adapted.evaluate(points)[0])
    assert [adapted.decode(point) for point in points] == [each.design for each in front]


def test_the_penalty_forms():
    genes, plain = np.array([[0, 0], [4, 4]]), optarch.to_pymoo(tiny())
    first, weighted = (optarch.to_pymoo(tiny(), penalty=each) for each in (True, 17))
    assert not first.has_constraints()
    np.testing.assert_array_equal(first.evaluate(genes) > 1e30, [[0, 0], [1, 1]])
    added = weighted.evaluate(genes) - plain.evaluate(genes)[0]
    np.testing.assert_allclose(added, [[0, 0], [25 - 17] * 2], rtol=1e-7)
    with pytest.raises(optarch.InputError, match="penalty cannot be -1"):
        optarch.to_pymoo(tiny(), penalty=-1)


@pytest.mark.parametrize(
    "algorithm",
    [SPEA2(pop_size=30), NSGA3(DIRECTIONS), MOEAD(DIRECTIONS, n_neighbors=4), DE(20), NSGA2],
    ids=["SPEA2", "NSGA3", "MOEAD", "DE", "a class"],
)
def test_a_pymoo_algorithm_is_a_method(algorithm):
    search = optarch.solve if isinstance(algorithm, DE) else optarch.front
    first, again = (search(pools(), algorithm, seed=1, budget=120) for _ in range(2))
    assert (60 < first.evaluations <= 120, answer(first)) == (True, answer(again))


def test_a_pymoo_algorithm_that_does_not_fit_is_refused():
    with pytest.raises(optarch.InputError, match="DE finds one best design"):
        optarch.front(tiny(), DE())
    with pytest.raises(optarch.InputError, match="NSGA3 needs arguments"):
        optarch.front(tiny(), NSGA3)


def pymoo_loop(run):
    minimize(optarch.to_pymoo(run), NSGA2(30), ("n_gen", 99), seed=int(run.rng.integers(99)))


def deap_loop(run):
    toolbox = optarch.to_deap(run)
    algorithms.eaMuPlusLambda(toolbox.population(20), toolbox, 20, 20, 0.5, 0.5, 999, verbose=False)


@pytest.mark.parametrize("loop", [pymoo_loop, deap_loop])
def test_a_loop_of_ones_own_is_counted_like_any_other(loop):
    assert optarch.solve(pools(), loop, budget=150).evaluations == 150
    check_optimiser(loop, boxes=("grey",))

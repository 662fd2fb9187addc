"""The operators against their definitions."""

from itertools import product

import numpy as np
import pytest
from pymoo.core.population import Population

import optarch
from optarch.search.evolution.methods import apga, pga
from optarch.search.evolution.methods.families import MUTATIONS, Family
from optarch.search.evolution.methods.fitness import Penalty
from optarch.search.evolution.methods.pymoo_problem import RunMutation, RunProblem, RunSampling
from optarch.search.evolution.methods.selection import SELECTIONS, selection_chances
from optarch.search.evolution.methods.selfcga import CROSSOVERS, cross
from optarch.search.evolution.run.mutation import mutate_distribution
from optarch.search.evolution.run.space import space_of
from tests.search.evolution.cases import pools, run_on, tiny

FITNESS = np.array([3.0, 1.0, 7.0, 3.0, 5.0])


def test_proportional_and_rank_selection():
    chances = selection_chances(FITNESS)
    np.testing.assert_allclose(chances[0], np.array([2, 0, 6, 2, 4]) / 14)
    np.testing.assert_allclose(chances[1], 2 * np.array([2.5, 1, 5, 2.5, 4]) / 30)
    np.testing.assert_allclose(selection_chances(np.ones(4)), 0.25)


@pytest.mark.parametrize("size", [3, 5, 7])
def test_tournament_chances_are_those_of_playing_every_tournament(size):
    entrants = np.array(list(product(range(5), repeat=size)))
    winners = FITNESS[entrants] == FITNESS[entrants].max(axis=1, keepdims=True)
    wins = np.bincount(entrants.ravel(), (winners / winners.sum(axis=1, keepdims=True)).ravel())
    chances = selection_chances(FITNESS)[SELECTIONS.index(f"tournament-{size}")]
    np.testing.assert_allclose(chances, wins / len(entrants))


@pytest.mark.parametrize("breed", [pga.breed, apga.breed], ids=["pga", "apga"])
@pytest.mark.parametrize(("kind", "changes"), [(0, 1 / 3), (1, 1.0), (2, 3.0), (4, 1.0)])
def test_apgas_distribution_is_the_mean_of_pgas(breed, kind, changes):
    space, rng = space_of(pools()), np.random.default_rng(0)
    parents = rng.integers(space.sizes, size=(5, len(space.sizes)))
    chances, brood = selection_chances(FITNESS), 200
    expected = apga.distribution(space, parents, chances[kind], changes)
    kinds, rates = np.full(brood, kind), np.full(brood, changes)
    children = np.vstack([breed(space, rng, parents, chances, kinds, rates) for _ in range(300)])
    seen = np.bincount((children + apga.starts(space)).ravel(), minlength=len(expected)) / len(
        children
    )
    np.testing.assert_allclose(np.add.reduceat(expected, apga.starts(space)), 1)
    # pga draws twice, parents and then genes, which at most doubles the variance.
    assert (np.abs(seen - expected) < 5 * np.sqrt(2 * expected / len(children))).all()


def test_on_bits_mutation_is_the_papers_formula():
    pool = {"count": "1..2", "parts": [{"name": "unit", "reliability": 0.9, "cost": 1}]}
    bits = {"blocks": dict.fromkeys("abcd", pool), "objectives": ["max reliability"]}
    ones = np.array([0, 0.2, 0.5, 1])
    chances = np.column_stack([1 - ones, ones]).ravel()
    mutated = mutate_distribution(space_of(optarch.load(bits)), chances, 1.0)
    np.testing.assert_allclose(mutated[1::2], 1 / 4 + (1 - 2 / 4) * ones)


def test_mutation_changes_so_many_genes_on_average():
    run = run_on(pools(8))
    genes = run.sample(5000)
    assert (run.mutate(genes, 3) != genes).sum(axis=1).mean() == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("box", ["black", "grey"])
def test_pymoos_mutation_changes_one_gene_on_average(box):
    problem = RunProblem(run_on(pools(8), box=box), 1)
    points = RunSampling().do(problem, 3000).get("X")
    mutated = RunMutation(1).do(problem, Population.new(X=points)).get("X")
    assert (mutated != points).sum(axis=1).mean() == pytest.approx(1, abs=0.06)


def test_the_operator_with_the_best_mean_fitness_gains():
    family = Family(MUTATIONS, "adaptive", generations=20)
    family.reward(np.array([0, 0, 0, 1, 2, 2]), np.array([9.0, 2, 1, 5, 4, 4]))
    loss = 2 / (3 * 20)
    assert family.chances == pytest.approx([1 / 3 - loss, 1 / 3 + 2 / 20 - loss, 1 / 3 - loss])


def test_a_chance_stops_at_the_floor_and_the_family_is_renormalised():
    family = Family(MUTATIONS, "adaptive", generations=20)
    family.chances = [0.11, 0.39, 0.5]
    family.reward(np.array([1, 2]), np.array([-2.0, -1.0]))  # an unused operator cannot win
    moved = np.array([0.3 / 3, 0.39 - 1 / 30, 0.5 + 0.1 - 1 / 30])
    assert family.chances == pytest.approx(moved / moved.sum())
    drawn = family.draw(np.random.default_rng(0), 20_000)
    assert np.bincount(drawn) / len(drawn) == pytest.approx(family.chances, abs=0.015)


@pytest.mark.parametrize(
    ("method", "settings", "adapting"),
    [
        ("selfcga", {}, {"selection", "crossover", "mutation"}),
        ("selfcga", {"crossover": "uniform"}, {"selection", "mutation"}),
        ("pga", {"selection": "adaptive", "mutation": "adaptive"}, {"selection", "mutation"}),
        ("apga", {"mutation": "adaptive"}, {"mutation"}),
        ("apga", {}, set()),
    ],
)
def test_the_history_follows_the_families_that_adapt(method, settings, adapting):
    history = optarch.solve(pools(), method, budget=2000, settings=settings).history
    first, last = history[0].get("operators", {}), history[-1].get("operators", {})
    assert set(last) == adapting
    for name in adapting:
        assert len(set(first[name].values())) == 1 < len(set(last[name].values()))
        assert sum(last[name].values()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "cuts"),
    [("none", {0}), ("one-point", {1}), ("two-point", {2}), ("uniform", {*range(6)})],
)
def test_a_crossover_cuts_as_often_as_its_name_says(name, cuts):
    zeros, kinds = np.zeros((500, 6), dtype=np.int64), np.full(500, CROSSOVERS.index(name))
    children = cross(np.random.default_rng(0), zeros, zeros + 1, kinds)
    assert set(np.abs(np.diff(children)).sum(axis=1).tolist()) == cuts


def test_the_penalty_grows_until_a_feasible_design_leads():
    batch, penalty = run_on(tiny()).evaluate([[0, 0], [3, 3], [4, 4]]), Penalty()
    leaders = [penalty.survivors(batch, 3)[0].violation[0] for _ in range(20)]
    assert leaders[0] > 0
    assert 0 in leaders


def test_on_a_front_feasible_designs_come_first_and_then_the_nearest():
    batch = run_on(tiny()).evaluate([[4, 4], [0, 0], [3, 3]])
    assert Penalty(for_front=True).survivors(batch, 3)[0].genes.tolist() == [[0, 0], [3, 3], [4, 4]]

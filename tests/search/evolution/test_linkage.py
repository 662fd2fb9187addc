"""Linkage learning, on problems whose effects do not add up."""

import random

import numpy as np
import pytest

import optarch
from optarch.search.evolution.hybrid.linkage import linked_groups
from tests.search.evolution.cases import run_on


def test_genes_that_vary_together_are_grouped():
    space, rng = (
        run_on(optarch.load(optarch.generate("deceptive", 12))).space,
        np.random.default_rng(0),
    )
    group_of = rng.permutation(12) % 4
    optima = (3 * (rng.random((40, 4)) < 0.2))[:, group_of]
    groups = linked_groups(space, rng, optima, 4)
    true = [np.flatnonzero(group_of == group).tolist() for group in range(4)]
    assert sorted(sorted(group.tolist()) for group in groups) == sorted(true)


@pytest.mark.parametrize("seed", range(2))
def test_hidden_groups_that_pay_only_with_their_dearest_vendors(seed):
    parts = [{"name": f"v{n}", "reliability": 0.99, "cost": 10 + n} for n in range(4)]
    names = [f"b{index}" for index in range(12)]
    blocks = {name: {"count": 1, "parts": parts} for name in names}
    random.Random(seed).shuffle(names)

    def price(design):
        vendors = np.array([int(next(iter(design[name]))[1]) for name in names]).reshape(-1, 3)
        return np.where((vendors == 3).all(axis=1), 28, 30 + vendors.sum(axis=1)).sum()

    problem = optarch.load({"blocks": blocks}, metrics={"price": price}, objectives=["min price"])
    assert optarch.solve(problem, seed=seed, budget=9000).designs[0].metrics["price"] == 4 * 28

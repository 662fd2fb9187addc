"""`pga`: the probabilistic genetic algorithm (Aab et al.)."""

from typing import Literal

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.families import Adaptive, Mutation
from optarch.search.evolution.mutation import mutate
from optarch.search.evolution.probabilistic import evolve_distribution
from optarch.search.evolution.run import Run
from optarch.search.evolution.selection import Selection, pick
from optarch.search.evolution.settings import Population, Share
from optarch.search.evolution.space import Space


def search(
    run: Run,
    *,
    population: Population = 200,
    selection: Literal[Adaptive, Selection] = "tournament-3",
    mutation: Literal[Adaptive, Mutation] = "average",
    elite: Share = 0.5,
) -> None:
    evolve_distribution(run, breed, population, selection, mutation, elite)


def breed(
    space: Space,
    rng: np.random.Generator,
    genes: Ints,
    chances: Floats,
    kinds: Ints,
    changes: Floats,
) -> Ints:
    """Draw parents, sample each gene from its frequencies among them, and mutate."""
    count, length = len(kinds), genes.shape[1]
    used, pool_of = np.unique(kinds, return_inverse=True)
    pools = pick(rng, chances, used.repeat(count))  # the parents that each selection draws
    donors = pools[pool_of[:, None] * count + rng.integers(count, size=(count, length))]
    return mutate(space, rng, genes[donors, np.arange(length)], changes)

"""`pga`: the probabilistic genetic algorithm (Aab et al.)."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.mutation import mutate
from optarch.search.evolution.probabilistic import probabilistic_search
from optarch.search.evolution.selection import pick
from optarch.search.evolution.space import Space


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


search = probabilistic_search(breed)

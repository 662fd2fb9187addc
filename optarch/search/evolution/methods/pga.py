"""`pga`: the probabilistic genetic algorithm (Aab et al.)."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.methods.probabilistic import probabilistic_search
from optarch.search.evolution.methods.selection import pick
from optarch.search.evolution.run.mutation import mutate
from optarch.search.evolution.run.space import SearchSpace


def breed(
    space: SearchSpace,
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

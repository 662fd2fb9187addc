"""`apga`: the asymptotic probabilistic genetic algorithm (Aab et al.)."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.mutation import mutate_distribution
from optarch.search.evolution.probabilistic import probabilistic_search
from optarch.search.evolution.space import Space


def breed(
    space: Space,
    rng: np.random.Generator,
    genes: Ints,
    chances: Floats,
    kinds: Ints,
    changes: Floats,
) -> Ints:
    """Draw no parents: sample each gene from the distribution that `pga` has on average."""
    children = np.empty((len(kinds), len(space.sizes)), dtype=np.int64)
    for kind, change in sorted(set(zip(kinds.tolist(), changes.tolist(), strict=True))):
        rows = np.flatnonzero((kinds == kind) & (changes == change))
        mutated = distribution(space, genes, chances[kind], change)
        children[rows] = _sample(space, rng, mutated, len(rows))
    return children


def distribution(space: Space, genes: Ints, chances: Floats, changes: float) -> Floats:
    """The chance of each value of each gene: p_j = Σ g_i x_ij, and then mutated."""
    numbers, weights = (genes + space.starts).ravel(), chances.repeat(genes.shape[1])
    selected = np.bincount(numbers, weights, space.sizes.sum()).astype(float, copy=False)
    return mutate_distribution(space, selected, changes)


def _sample(space: Space, rng: np.random.Generator, chances: Floats, count: int) -> Ints:
    """Gene i's chances add up to 1, so in the running total its values span i to i + 1."""
    draws = rng.random((len(space.sizes), count)) + np.arange(len(space.sizes))[:, None]
    values = chances.cumsum().searchsorted(draws, "right").T - space.starts
    genes: Ints = np.minimum(np.maximum(values, 0), space.sizes - 1)  # against rounding
    return genes


search = probabilistic_search(breed)

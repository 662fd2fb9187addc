"""`apga`: the asymptotic probabilistic genetic algorithm (Aab et al.)."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.methods.probabilistic import probabilistic_search
from optarch.search.evolution.methods.selection import pick
from optarch.search.evolution.run.mutation import mutate, mutate_distribution
from optarch.search.evolution.run.space import SearchSpace


def breed(
    space: SearchSpace,
    rng: np.random.Generator,
    genes: Ints,
    chances: Floats,
    kinds: Ints,
    changes: Floats,
) -> Ints:
    """Draw no parents: sample each gene from the distribution that `pga` has on average."""
    if not all(gene.layout for gene in space.genes):
        # Too many values to list: a parent's gene, mutated, has just that distribution.
        parents = pick(rng, chances, kinds[:, None].repeat(genes.shape[1], axis=1))
        return mutate(space, rng, np.take_along_axis(genes, parents, axis=0), changes)
    children = np.empty((len(kinds), len(space.sizes)), dtype=np.int64)
    for kind, change in sorted(set(zip(kinds.tolist(), changes.tolist(), strict=True))):
        rows = np.flatnonzero((kinds == kind) & (changes == change))
        mutated = distribution(space, genes, chances[kind], change)
        children[rows] = _sample(space, rng, mutated, len(rows))
    return children


def distribution(space: SearchSpace, genes: Ints, chances: Floats, changes: float) -> Floats:
    """The chance of each value of each gene: p_j = Σ g_i x_ij, and then mutated."""
    numbers, weights = (genes + starts(space)).ravel(), chances.repeat(genes.shape[1])
    selected = np.bincount(numbers, weights, space.sizes.sum()).astype(float, copy=False)
    return mutate_distribution(space, selected, changes)


def starts(space: SearchSpace) -> Ints:
    """With all genes' values numbered in one row, where each gene's begin."""
    return np.cumsum(space.sizes) - space.sizes


def _sample(space: SearchSpace, rng: np.random.Generator, chances: Floats, count: int) -> Ints:
    """Gene i's chances add up to 1, so in the running total its values span i to i + 1."""
    draws = rng.random((len(space.sizes), count)) + np.arange(len(space.sizes))[:, None]
    values = chances.cumsum().searchsorted(draws, "right").T - starts(space)
    genes: Ints = np.minimum(np.maximum(values, 0), space.sizes - 1)  # against rounding
    return genes


search = probabilistic_search(breed)

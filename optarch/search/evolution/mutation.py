"""Mutation, of designs and of the distribution that they are drawn from.

A gene that mutates takes another value: mostly a neighbouring option, sometimes any. With two
values this is the flip of a bit, so that p' = p_m + (1 - 2 p_m) p (Aab et al.).
"""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.space import Space

NEAR = 0.85
"""The share of mutations that go to a neighbour."""
REACH = 12
"""How many neighbours they choose from."""


def gene_rate(space: Space, changes: float | Floats) -> Floats:
    """p_m for so many changes a genome. Over a half, a bit would only swing to and fro."""
    rate: Floats = np.minimum(np.divide(changes, max(len(space.free), 1)), 0.5)
    return rate


def mutate(space: Space, rng: np.random.Generator, genes: Ints, changes: float | Floats) -> Ints:
    """Mutated copies. `changes` is one mean for all designs, or one for each."""
    hits = rng.random((len(genes), len(space.free))) < gene_rate(space, changes)[..., None]
    rows, columns = np.nonzero(hits)
    return move(space, rng, genes.copy(), rows, space.free[columns])


def move(space: Space, rng: np.random.Generator, genes: Ints, rows: Ints, columns: Ints) -> Ints:
    """Give the genes at these places other values, in place."""
    old, sizes = genes[rows, columns], space.sizes[columns]
    kind, draw = rng.random((2, len(rows)))
    near = space.neighbours.of(space.starts[columns] + old, (draw * REACH).astype(np.int64))
    anywhere = (old + 1 + (draw * (sizes - 1)).astype(np.int64)) % sizes
    genes[rows, columns] = np.where(kind < NEAR, near, anywhere)
    return genes


def mutate_distribution(space: Space, chances: Floats, changes: float) -> Floats:
    """The chance of each value of each gene after `mutate`, given those before."""
    held = np.flatnonzero(chances)
    firsts = space.starts.repeat(space.sizes)[held, None]
    targets = firsts + space.neighbours.of(held[:, None], np.arange(REACH))
    near = np.bincount(targets.ravel(), chances[held].repeat(REACH), len(chances)) / REACH
    others = (space.sizes - 1).repeat(space.sizes)
    anywhere = np.where(others > 0, (1 - chances) / np.maximum(others, 1), 1)
    rate = gene_rate(space, changes)
    mutated: Floats = (1 - rate) * chances + rate * (NEAR * near + (1 - NEAR) * anywhere)
    return mutated

"""Mutation, of designs and of the distribution that they are drawn from.

A gene that mutates takes another value: mostly a neighbouring option, sometimes any. With two
values this is the flip of a bit, so that p' = p_m + (1 - 2 p_m) p (Aab et al.).
"""

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.search.evolution.run.genes import Unlisted
from optarch.search.evolution.run.space import SearchSpace

NEAR = 0.85
"""The share of mutations that go to a neighbour."""
REACH = 12
"""How many neighbours they choose from."""

_MOST_OWN_MOVES = 4  # of one block in one mutation


def gene_rate(space: SearchSpace, changes: float | Floats) -> Floats:
    """p_m for so many changes a genome. Over a half, a bit would only swing to and fro."""
    rate: Floats = np.minimum(np.divide(changes, max(len(space.free), 1)), 0.5)
    return rate


def mutate(
    space: SearchSpace, rng: np.random.Generator, genes: Ints, changes: float | Floats
) -> Ints:
    """Mutated copies. `changes` is one mean for all designs, or one for each."""
    hits = rng.random((len(genes), len(space.sizes))) < gene_rate(space, changes)[..., None]
    return move(space, rng, genes, hits)


def move(space: SearchSpace, rng: np.random.Generator, genes: Ints, hits: Bools) -> Ints:
    """Copies with other values at the hits. A kind with moves of its own makes one for each."""
    genes, hits = genes.copy(), hits & (space.sizes > 1)
    for block in space.unlisted:
        if block.has_moves:
            _own_moves(rng, block, genes, hits[:, block.genes].sum(axis=1))
            hits[:, block.genes] = False
    rows, columns = np.nonzero(hits)
    old, sizes = genes[rows, columns], space.sizes[columns]
    kind, draw = rng.random((2, len(rows)))
    near = space.neighbours.of(rng, columns, old, (draw * REACH).astype(np.int64))
    anywhere = (old + 1 + (draw * (sizes - 1)).astype(np.int64)) % sizes
    genes[rows, columns] = np.where(kind < NEAR, near, anywhere)
    return genes


def _own_moves(rng: np.random.Generator, block: Unlisted, genes: Ints, counts: Ints) -> None:
    for step in range(min(counts.max(initial=0), _MOST_OWN_MOVES)):
        some = counts > step
        rows = block.rows(genes[some])
        moved = block.leaf.moves(rows if step else block.leaf.make_valid(rows), rng)
        genes[some, block.genes] = block.own(rows if moved is None else moved)


def mutate_distribution(space: SearchSpace, chances: Floats, changes: float) -> Floats:
    """The chance of each value of each gene after `mutate`, where every gene has a layout."""
    held = np.flatnonzero(chances)
    firsts = (np.cumsum(space.sizes) - space.sizes).repeat(space.sizes)[held, None]
    targets = firsts + space.neighbours.listed(held[:, None], np.arange(REACH))
    near = np.bincount(targets.ravel(), chances[held].repeat(REACH), len(chances)) / REACH
    others = (space.sizes - 1).repeat(space.sizes)
    anywhere = np.where(others > 0, (1 - chances) / np.maximum(others, 1), 1)
    rate = gene_rate(space, changes)
    mutated: Floats = (1 - rate) * chances + rate * (NEAR * near + (1 - NEAR) * anywhere)
    return mutated

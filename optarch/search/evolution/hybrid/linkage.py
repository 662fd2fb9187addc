"""Linkage learning: which genes belong together, judged from a set of local optima.

As in GOMEA and P3, genes that vary together are clustered into a tree. A cluster then moves as
one, to the values that it has in another local optimum.
"""

import numpy as np

from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.search.evolution.run.space import SearchSpace

_MOST_PAIRS = 2000  # of designs, that are compared
_NOISE = 0.05  # on the correlations, so that weak links are drawn anew each time


def linked_groups(
    space: SearchSpace, rng: np.random.Generator, optima: Ints, largest: int
) -> list[Ints]:
    """The genes of disjoint groups of blocks, none of more than `largest` blocks."""
    from scipy.cluster.hierarchy import linkage

    blocks = space.blocks
    if len(blocks) < 3:
        return blocks
    upper = np.triu_indices(len(blocks), 1)
    distances = 2 - correlations(rng, optima, blocks)[upper] + _NOISE * rng.random(len(upper[0]))
    # Each merge makes the next cluster. None stands for one that is too large, or taken up.
    clusters: list[list[int] | None] = [[index] for index in range(len(blocks))]
    for first, second in linkage(distances, "average")[:, :2].astype(int).tolist():
        one, other = clusters[first], clusters[second]
        if one and other and len(one) + len(other) <= largest:
            clusters[first] = clusters[second] = None
            clusters.append(one + other)
        else:
            clusters.append(None)
    return [np.concatenate([blocks[index] for index in each]) for each in clusters if each]


def correlations(rng: np.random.Generator, optima: Ints, blocks: list[Ints]) -> Floats:
    """For two blocks, how well a pair of designs that differs in one also differs in the other.

    Unlike mutual information, this does not favour the blocks that have many options.
    """
    options = np.column_stack(
        [optima[:, own[0]] if len(own) == 1 else distinct_rows(optima[:, own])[1] for own in blocks]
    )
    first, second = np.triu_indices(len(optima), 1)
    some = rng.permutation(len(first))[:_MOST_PAIRS]
    differs = (options[first[some]] != options[second[some]]).astype(float)
    # Whole counts are exact, so that the result does not depend on the order of the sums.
    counts = differs.sum(axis=0)
    joint = len(differs) * (differs.T @ differs) - np.outer(counts, counts)
    spreads = np.sqrt(np.maximum(np.diag(joint), 1))
    result: Floats = joint / np.outer(spreads, spreads)
    return result

"""Weighted k-out-of-n systems of independent units of several types."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from optarch.kinds.pool.ladder import Ladder
from optarch.kinds.pool.wide import common_step, wide_chances
from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import binomials, log_loss_of, opposite, tails

NEVER = 1e4  # stands in for an infinite log loss in products: e^-10000 is 0


def capacity_log_loss(
    counts: Ints, log_losses: Floats, capacities: Floats, need: Floats, fewest: Sequence[int] = ()
) -> Floats:
    """-ln P(the capacities of the working units add up to `need` or more), a row a design.

    One binomial per type is convolved over the capacity levels below the need. `need` has one
    entry, or one a row. With `fewest`, it is the chance given that so many of each type work.
    """
    if not len(counts):
        return np.zeros(0)
    fewest = fewest or [0] * len(log_losses)
    if not any(fewest) and need.min() > 0 and need.max() <= capacities.min():
        return parallel_log_loss(counts, all_down_weights(log_losses))
    down, up = capacity_chances(counts, log_losses, capacities, [need], fewest)
    return log_loss_of(up, down)


def capacity_chances(
    counts: Ints,
    log_losses: Floats,
    capacities: Floats,
    edges: Sequence[Floats],
    fewest: Sequence[int] = (),
) -> Floats:
    """The chances that the working capacity is below the first edge, between two, or past the last.

    The edges rise, and each has one entry, or one a row. The result has a column a row of counts.
    """
    fewest = fewest or [0] * len(log_losses)
    edges = [np.broadcast_to(edge, len(counts)) for edge in edges]
    most, top = counts.max(axis=0), edges[-1].max()
    if not most.all() and most.any() and not any(fewest):  # most of a catalogue goes unused
        used = most > 0
        return capacity_chances(counts[:, used], log_losses[used], capacities[used], edges)
    if not any(fewest) and (step := common_step(capacities, most, top)):
        steps = np.round(capacities / step).astype(np.int64)
        return wide_chances(counts, log_losses, steps, [edge / step for edge in edges])
    ladder = Ladder(capacities[:-1], most[:-1], counts.sum(axis=1).max(), top)
    result = np.zeros((len(edges) + 1, len(counts)))
    for rows in chunks(len(counts), max(*map(len, ladder.levels), most.max() + 2)):
        check_clock()
        below = np.ones((len(counts[rows]), 1))
        for kind in range(len(log_losses) - 1):
            below, reached = ladder.climb(
                kind, below, counts[rows, kind], log_losses[kind], fewest[kind]
            )
            result[-1, rows] += reached
        # The last type needs no convolution: each level lacks a known number of its units.
        sizes, size_of = np.unique(counts[rows, -1], return_inverse=True)
        fewer, more = tails(binomials(sizes, log_losses[-1], sizes[-1] + 1, fewest[-1]))
        lacking = (np.ceil((e[rows, None] - ladder.levels[-1]) / capacities[-1]) for e in edges)
        at = [(size_of[:, None], np.clip(n, 0, sizes[-1] + 1).astype(np.int64)) for n in lacking]
        # The difference of the two smaller tails keeps its digits.
        between = [
            np.where(fewer[b] < more[a], fewer[b] - fewer[a], more[a] - more[b])
            for a, b in pairwise(at)
        ]
        for band, chances in zip(result, [fewer[at[0]], *between, more[at[-1]]], strict=True):
            band[rows] += (below * chances).sum(axis=1)
    return result


def all_down_weights(log_losses: Floats) -> Floats:
    """-ln of each unit's chance to be down. Their sum is that of all being down."""
    return np.minimum(opposite(log_losses), NEVER)


def parallel_log_loss(counts: Ints, weights: Floats) -> Floats:
    """-ln P(any unit works), from each type's `all_down_weights`."""
    return opposite(counts.astype(float) @ weights)

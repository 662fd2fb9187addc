"""Weighted k-out-of-n systems of independent units of several types."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.probability import binomials, log_loss_of, opposite, tails

_NEVER = 1e4  # stands in for an infinite log loss in products: e^-10000 is 0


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
    ladder = Ladder(capacities[:-1], most[:-1], counts.sum(axis=1).max(), top)
    result = np.zeros((len(edges) + 1, len(counts)))
    for rows in chunks(len(counts), max(*map(len, ladder.levels), most.max() + 2)):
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
    return np.minimum(opposite(log_losses), _NEVER)


def parallel_log_loss(counts: Ints, weights: Floats) -> Floats:
    """-ln P(any unit works), from each type's `all_down_weights`."""
    return opposite(counts.astype(float) @ weights)


class Ladder:
    """The working capacities below a need that the first 0, 1, 2, ... types can add up to."""

    def __init__(self, capacities: Floats, most: Ints, most_in_all: int, need: float) -> None:
        self.levels = [np.zeros(1)]
        self._moves: list[Ints] = []  # [working units, level] to the next level; -1 for enough
        units = np.zeros(1, dtype=np.int64)  # the fewest that reach each level
        for capacity, count in zip(capacities, most, strict=True):
            working = np.arange(int(min(count, max(need, 0) / capacity)) + 1)[:, None]
            sums, used = self.levels[-1] + working * capacity, units + working
            short = (sums < need) & (used <= most_in_all)
            # 0.1 + 0.2 and 0.3 are one level.
            keys = np.round(sums[short] / need, 13)
            _, first, level_of = np.unique(keys, return_index=True, return_inverse=True)
            moves = np.full(sums.shape, -1)
            moves[short] = level_of
            units = np.full(len(first), most_in_all)
            np.minimum.at(units, level_of, used[short])
            self.levels.append(sums[short][first])
            self._moves.append(moves)

    def climb(
        self, kind: int, below: Floats, counts: Ints, log_loss: float, fewest: int = 0
    ) -> tuple[Floats, Floats]:
        """Add a type: each row's new chance of each level, and its chance of just having enough."""
        moves = self._moves[kind]
        sizes, size_of = np.unique(counts, return_inverse=True)
        chances = binomials(sizes, log_loss, max(sizes[-1] + 1, len(moves)), fewest)
        enough = below.sum(axis=1) * chances[:, len(moves) :].sum(axis=1)[size_of]
        after = np.zeros((len(below), len(self.levels[kind + 1])))
        for working, targets in enumerate(moves[: sizes[-1] + 1]):
            mass, short = below * chances[size_of, working, None], targets >= 0
            np.add.at(after.T, targets[short], mass.T[short])
            enough += mass[:, ~short].sum(axis=1)
        return after, enough

"""The likely states of groups of identical, independent units, for many designs at once."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import check_clock, check_memory
from optarch.numerics.probability import binomial

_MERGED_FROM = 24  # states a design, from which it pays to merge those of equal capacity


class States(NamedTuple):
    """Disjoint states of several designs, in the order of the designs."""

    owners: Ints
    """For each state, the number of its design."""
    working: Ints
    """For each state, how many units of each group work."""
    chances: Floats
    omitted: Floats
    """For each design, the chance of the states that are left out."""


class Capacities(NamedTuple):
    """As `States`, where a state is known only by what it can carry."""

    owners: Ints
    carried: Floats
    chances: Floats
    omitted: Floats


def likely_states(counts: Ints, log_losses: Floats, least: Floats) -> States:
    """Every state whose chance is above a threshold.

    Args:
        counts: A row a design, with the number of units in each group.
        log_losses: For each group, -ln of the chance that one of its units works.
        least: For each design, the threshold.

    Example:
        >>> states = likely_states(np.array([[2, 1]]), np.array([1e-3, 1e-3]), np.array([1e-4]))
        >>> states.working.tolist()
        [[2, 1], [2, 0], [1, 1]]
    """
    owners, chances, omitted = np.arange(len(counts)), np.ones(len(counts)), np.zeros(len(counts))
    steps = []
    for group in np.flatnonzero(counts.any(axis=0)).tolist():
        parents, working, chances, left_out = _branch(
            counts[:, group], float(log_losses[group]), least, owners, chances
        )
        owners = owners[parents]
        omitted += left_out
        steps.append((group, parents, working))
    check_memory(24 * len(owners) * counts.shape[1])
    table, at = np.zeros((counts.shape[1], len(owners)), dtype=np.int64), np.arange(len(owners))
    for group, parents, working in reversed(steps):
        table[group], at = working[at], parents[at]
    return States(owners, table.T, chances, omitted)


def likely_capacities(
    counts: Ints, log_losses: Floats, least: Floats, capacities: Floats, needs: Ints
) -> Capacities:
    """As `likely_states`, where the capacities of the working units add up.

    A state with fewer working units than a group `needs` carries minus infinity.
    """
    owners, chances, omitted = np.arange(len(counts)), np.ones(len(counts)), np.zeros(len(counts))
    carried = np.zeros(len(counts))
    for group in np.flatnonzero(counts.any(axis=0) | (needs > 0)).tolist():
        parents, working, chances, left_out = _branch(
            counts[:, group], float(log_losses[group]), least, owners, chances
        )
        owners, carried = owners[parents], carried[parents] + working * capacities[group]
        carried[working < needs[group]] = -np.inf
        omitted += left_out
        if len(owners) > _MERGED_FROM * len(counts):
            order = np.lexsort((carried, owners))
            owners, carried = owners[order], carried[order]
            new = (owners[1:] != owners[:-1]) | (carried[1:] != carried[:-1])
            starts = np.flatnonzero(np.append(True, new))
            chances = np.add.reduceat(chances[order], starts)
            owners, carried = owners[starts], carried[starts]
    return Capacities(owners, carried, chances, omitted)


def _branch(
    counts: Ints, log_loss: float, least: Floats, owners: Ints, chances: Floats
) -> tuple[Ints, Ints, Floats, Floats]:
    """Split each state by one more group.

    Returns:
        Each new state's parent, its working units in that group and its chance, and for each
        design the chance of the states that fell under its threshold.
    """
    check_clock()
    sizes, size_of = np.unique(counts, return_inverse=True)
    ranked = [_by_chance(size, log_loss) for size in sizes.tolist()]
    lowest = least.min()
    width = max(int(np.count_nonzero(each > lowest)) for _, each, _ in ranked)
    check_memory(64 * len(owners) * width)
    working, odds = np.zeros((len(sizes), width), dtype=np.int64), np.zeros((len(sizes), width))
    beyond = np.zeros((len(sizes), width + 1))
    for row, (numbers, each, tail) in enumerate(ranked):
        length = min(width, len(each))
        working[row, :length], odds[row, :length] = numbers[:length], each[:length]
        beyond[row, : length + 1] = tail[: length + 1]
    size_of = size_of[owners]
    split = odds.take(size_of, axis=0) * chances[:, None]
    kept = np.flatnonzero(split > least[owners, None])
    parents, places = np.divmod(kept, max(width, 1))
    lost = beyond[size_of, np.bincount(parents, minlength=len(owners))] * chances
    omitted = np.bincount(owners, lost, len(counts)).astype(float)
    return parents, working[size_of[parents], places], split.ravel()[kept], omitted


@lru_cache(maxsize=2048)
def _by_chance(count: int, log_loss: float) -> tuple[Ints, Floats, Floats]:
    """The numbers that may work, likeliest first; their chances; and the sums of the last ones."""
    chances = binomial(count, log_loss)
    order = np.argsort(-chances, kind="stable")[: np.count_nonzero(chances)]
    return order, chances[order], np.append(np.cumsum(chances[order][::-1])[::-1], 0)

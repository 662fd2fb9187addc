"""The groups of a shared-bus multiprocessor (Aab, Galushin, Popova, Terskov)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.counts import Counts
from optarch.numerics.probability import binomial, binomials, log_loss_of


class Group(NamedTuple):
    """Identical units: how many a design may have, and how many of them must work."""

    counts: Counts
    need: int
    speed: float = 0.0
    bus_share: float = 0.0

    @property
    def most(self) -> int:
        """The most that a design may have."""
        return self.counts[1]


def group_log_losses(counts: Ints, need: int, log_loss: float) -> Floats:
    """-ln P(`need` or more of a group work), for each count."""
    if not need:
        return np.zeros(len(counts))
    sizes, size_of = np.unique(counts, return_inverse=True)
    chances = (binomial(size, log_loss) for size in sizes.tolist())
    sides = np.array([(each[need:].sum(), each[:need].sum()) for each in chances]).reshape(-1, 2)
    return log_loss_of(sides[:, 0], sides[:, 1])[size_of]


def most_useful_channels(links: Sequence[Group], processors: Sequence[Group]) -> int:
    """The most channels that matter: with one for each processor that shares them, none waits."""
    sharing = sum(group.most for group in processors if group.bus_share)
    return min(sharing, *(group.most for group in links))


def channel_chances(
    links: Sequence[Group], top: int, counts: Ints, log_losses: Floats
) -> tuple[Floats, Floats]:
    """How many channels work: the lesser of the working buses and memory modules.

    Args:
        links: The buses, and the memory if there is any.
        top: More channels than this count as this many.
        counts: A row a design, with the number of units in each of `links`.
        log_losses: For each of `links`, -ln of the chance that one of its units works.

    Returns:
        For each design, the chance that the links' needs are met with 0, 1, ... `top` channels,
        and the chance that they are not met.
    """
    exactly = np.zeros((len(counts), top + 1))
    exactly[:, -1] = 1
    unmet = np.zeros(len(counts))
    for group, column, log_loss in zip(links, counts.T, log_losses, strict=True):
        sizes, size_of = np.unique(column, return_inverse=True)
        chances = binomials(sizes, log_loss, group.most + 1)
        unmet += exactly.sum(axis=1) * chances[:, : group.need].sum(axis=1)[size_of]
        chances[:, : group.need] = 0
        chances[:, top] = chances[:, top:].sum(axis=1)
        own = chances[size_of, : top + 1]
        exactly = exactly * (own + _above(own)) + own * _above(exactly)
    return exactly, unmet


def _above(chances: Floats) -> Floats:
    above = np.zeros(chances.shape)
    above[:, :-1] = np.cumsum(chances[:, :0:-1], axis=1)[:, ::-1]
    return above

"""A shared-bus multiprocessor of heterogeneous processors (Aab, Galushin, Popova, Terskov)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.probability import binomial, binomials, log_loss_of


class Group(NamedTuple):
    """Identical units, of which a design has from `least` to `most` and needs `need`."""

    least: int
    most: int
    need: int
    speed: float = 0.0
    bus_share: float = 0.0


def group_log_losses(counts: Ints, need: int, log_loss: float) -> Floats:
    """-ln P(`need` or more of a group work), for each count."""
    sizes, size_of = np.unique(counts, return_inverse=True)
    chances = (binomial(size, log_loss) for size in sizes.tolist())
    sides = np.array([(each[need:].sum(), each[:need].sum()) for each in chances]).reshape(-1, 2)
    return log_loss_of(sides[:, 0], sides[:, 1])[size_of]


def throughputs(processors: Sequence[Group], channels: int) -> Floats:
    """The throughput with j_i working processors of each type, indexed by j.

    With x = s/(1 - s), Z(j) = Σ_n ∏ C(j_i, n_i) x_i^n_i ∏_{k<=Σn} k/min(k, c) is the total weight
    of the queue's states, and throughput = Σ_i v_i j_i/(1 - s_i) Z(j - e_i)/Z(j). Z is built a
    processor at a time, in logarithms, by Pascal's rule G(j + e_i, k) = G(j, k) + x_i G(j, k + 1).
    """
    shape = tuple(group.most + 1 for group in processors)
    working = np.indices(shape, sparse=True)
    result = np.zeros(shape)
    sharing = sum(group.most for group in processors if group.bus_share)
    if channels >= sharing or channels == 0:
        for group, count in zip(processors, working, strict=True):
            result += group.speed * count * (channels > 0 or not group.bus_share)
        return result
    log_weight = _log_weights(processors, channels, sharing)
    for axis, (group, count) in enumerate(zip(processors, working, strict=True)):
        growth = np.diff(log_weight, axis=axis, prepend=np.inf)
        result += group.speed * count / (1 - group.bus_share) * np.exp(-np.maximum(growth, 0))
    return result


def _log_weights(processors: Sequence[Group], channels: int, sharing: int) -> Floats:
    queued = np.maximum(np.arange(sharing + 1) / channels, 1)
    table = np.cumsum(np.log(queued))  # the last axis is k; the others are the types so far
    for group in processors:
        if not group.bus_share:
            table = np.stack([table] * (group.most + 1), axis=-2)
            continue
        sharing -= group.most
        log_odds = np.log(group.bus_share / (1 - group.bus_share))
        layers = [table[..., : sharing + 1].copy()]
        for _ in range(group.most):
            table = np.logaddexp(table[..., :-1], log_odds + table[..., 1:])
            layers.append(table[..., : sharing + 1].copy())
        table = np.stack(layers, axis=-2)
    return table[..., 0]


class Capacity:
    """What a multiprocessor can carry in each state of its channels and processors."""

    def __init__(self, links: Sequence[Group], processors: Sequence[Group]) -> None:
        self.links, self.processors = links, processors
        self.top = most_useful_channels(links, processors)
        self._carried = np.stack([throughputs(processors, c) for c in range(self.top + 1)])
        self._carried.reshape(self.top + 1, -1)[:, 0] = -np.inf  # no processor works
        for axis, group in enumerate(processors, start=1):
            np.moveaxis(self._carried, axis, 0)[: group.need] = -np.inf
        self.steps = np.unique(self._carried)
        """The demands at which the set of up states changes."""

    def channel_chances(self, counts: Ints, log_losses: Floats) -> tuple[Floats, Floats]:
        """For each row of link counts: P(needs met, with 0 ... `top` channels), and P(unmet)."""
        exactly = np.zeros((len(counts), self.top + 1))
        exactly[:, -1] = 1
        unmet = np.zeros(len(counts))
        for group, column, log_loss in zip(self.links, counts.T, log_losses, strict=True):
            sizes, size_of = np.unique(column, return_inverse=True)
            chances = binomials(sizes, log_loss, group.most + 1)
            unmet += exactly.sum(axis=1) * chances[:, : group.need].sum(axis=1)[size_of]
            chances[:, : group.need] = 0
            chances[:, self.top] = chances[:, self.top :].sum(axis=1)
            own = chances[size_of, : self.top + 1]
            exactly = exactly * (own + _above(own)) + own * _above(exactly)
        return exactly, unmet

    def sides(self, demand: float, log_losses: Floats) -> Floats:
        """P(up) and P(down) at a demand, indexed by [side, channels, each count less its least]."""
        up = self._carried >= demand
        table = np.stack([up, ~up]).astype(float)
        for group, log_loss in zip(self.processors, log_losses, strict=True):
            sizes = np.arange(group.least, group.most + 1)
            table = np.moveaxis(table, 2, -1)
            parts = [
                table @ binomials(sizes[some], log_loss, group.most + 1).T
                for some in chunks(len(sizes), group.most + 1)
            ]
            table = np.concatenate(parts, axis=-1)
        return table


def most_useful_channels(links: Sequence[Group], processors: Sequence[Group]) -> int:
    """Beyond a channel for each processor that shares them, nobody waits."""
    sharing = sum(group.most for group in processors if group.bus_share)
    return min(sharing, *(group.most for group in links))


def _above(chances: Floats) -> Floats:
    above = np.zeros(chances.shape)
    above[:, :-1] = np.cumsum(chances[:, :0:-1], axis=1)[:, ::-1]
    return above

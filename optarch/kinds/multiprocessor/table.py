"""The throughput of every state of a catalogue at once, in logarithms, which cannot overflow."""

from collections.abc import Sequence

import numpy as np

from optarch.kinds.multiprocessor.model import Group
from optarch.numerics.arrays import Floats
from optarch.numerics.limits import check_clock


def throughputs(processors: Sequence[Group], channels: int) -> Floats:
    """The throughput of every state, indexed by the number j_i that work of each type.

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
            check_clock()
            table = np.logaddexp(table[..., :-1], log_odds + table[..., 1:])
            layers.append(table[..., : sharing + 1].copy())
        table = np.stack(layers, axis=-2)
    return table[..., 0]

"""How often the failures of independent units take a pool down, and how few of them can."""

import numpy as np

from optarch.kinds.pool.model import all_down_weights, capacity_chances
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import check_clock


def failure_flows(
    counts: Ints, log_losses: Floats, rates: Floats, capacities: Floats, need: Floats
) -> tuple[Floats, Floats]:
    """The long-run failures an hour that leave too little capacity, and those that leave enough.

    Each result has a row a design and a column a type. Only failures of a pool that is up count.
    """
    fatal, masked = np.zeros((2, *counts.shape))
    flows = counts * (np.exp(-log_losses) * rates)
    if need.min() > 0 and need.max() <= capacities.min():
        weights = all_down_weights(log_losses)
        others = _without_each(counts * weights) + np.maximum(counts - 1, 0) * weights
        return flows * np.exp(-others), -flows * np.expm1(-others)
    need = np.broadcast_to(need, len(counts))
    for kind in np.flatnonzero(flows.any(axis=0)).tolist():
        check_clock()
        rows = np.flatnonzero(counts[:, kind])
        rest = counts[rows]
        rest[:, kind] -= 1
        edges = [need[rows] - capacities[kind], need[rows]]
        _, critical, enough = capacity_chances(rest, log_losses, capacities, edges)
        fatal[rows, kind], masked[rows, kind] = flows[rows, kind] * [critical, enough]
    return fatal, masked


def _without_each(terms: Floats) -> Floats:
    """For each entry, the sum of the others in its row, found without a subtraction."""
    others = np.zeros_like(terms)
    others[:, 1:] += np.cumsum(terms[:, :-1], axis=1)
    others[:, :-1] += np.cumsum(terms[:, :0:-1], axis=1)[:, ::-1]
    return others


def smallest_cuts(counts: Ints, capacities: Floats, can_fail: list[bool], need: Floats) -> Floats:
    """The fewest failed units that leave less than the need. The largest fail first."""
    order = [kind for kind in np.argsort(-capacities, kind="stable").tolist() if can_fail[kind]]
    left = counts @ np.where(can_fail, 0, capacities)
    # The smallest units are kept first, for as long as they stay short of the need.
    cuts = np.where(left < need, 0.0, np.inf)
    for kind in order[::-1]:
        kept = np.clip(np.ceil((need - left) / capacities[kind]) - 1, 0, counts[:, kind])
        left = left + kept * capacities[kind]
        cuts += counts[:, kind] - kept
    return cuts

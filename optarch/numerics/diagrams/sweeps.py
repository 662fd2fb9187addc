"""Passes over a diagram's nodes, written so that numba can compile them.

Node n, from `first` on, is `high[n]` while the node `picker[n]` is up, and else `low[n]`. Each
array of values comes filled for the terminals and the events. As plain Python, an entry may be
a whole batch.
"""

import numpy as np

from optarch.numerics.diagrams.kernels import Flat


def chances(picker: Flat, low: Flat, high: Flat, first: int, up: Flat, down: Flat) -> None:
    """Each node's chances to be up and down, from sums and products alone."""
    for node in range(first, len(picker)):
        works, fails = up[picker[node]], down[picker[node]]
        up[node] = works * up[high[node]] + fails * up[low[node]]
        down[node] = works * down[high[node]] + fails * down[low[node]]


def chances_abreast(picker: Flat, low: Flat, high: Flat, first: int, sides: Flat) -> None:
    """As `chances` for several designs: a row has their chances to be up, then those to be down."""
    lanes = sides.shape[1] // 2
    for node in range(first, len(picker)):
        own, chosen, if_up, if_down = node, picker[node], high[node], low[node]
        for lane in range(lanes):
            works, fails, other = sides[chosen, lane], sides[chosen, lanes + lane], lanes + lane
            sides[own, lane] = works * sides[if_up, lane] + fails * sides[if_down, lane]
            sides[own, other] = works * sides[if_up, other] + fails * sides[if_down, other]


def slopes(
    picker: Flat, low: Flat, high: Flat, first: int, up: Flat, down: Flat, slope: Flat
) -> None:
    """How the root's chance to be up grows with each node's, given `chances` and 1 at the root."""
    for node in range(len(picker) - 1, first - 1, -1):
        chosen, if_up, if_down, own = picker[node], high[node], low[node], slope[node]
        slope[if_up] = slope[if_up] + own * up[chosen]
        slope[if_down] = slope[if_down] + own * down[chosen]
        # This is up[if_up] - up[if_down], in a form that is precise near 0 and near 1.
        gain = up[if_up] * down[if_down] - down[if_up] * up[if_down]
        slope[chosen] = slope[chosen] + own * gain


def distances(picker: Flat, low: Flat, high: Flat, first: int, up: Flat, down: Flat) -> None:
    """The fewest failed units with which each node is up, and with which it is down."""
    for node in range(first, len(picker)):
        works, fails = up[picker[node]], down[picker[node]]
        up[node] = np.minimum(works + up[high[node]], fails + up[low[node]])
        down[node] = np.minimum(works + down[high[node]], fails + down[low[node]])

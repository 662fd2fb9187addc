"""Nested dissection: an order of elimination that keeps a sparse chain sparse.

A set of states that cuts the graph in pieces is eliminated after the pieces, so eliminating one
piece never links it to another. Cuts are levels of a breadth-first search from the graph's rim.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csgraph

from optarch.numerics.arrays import Bools, Ints
from optarch.numerics.limits import check_clock

_LEAF = 96  # a piece this small is eliminated as one dense block


class Front(NamedTuple):
    """States start..stop of the order, eliminated together, and the later ones they touch."""

    start: int
    stop: int
    border: Ints
    children: list[int]


def dissect(size: int, sources: Ints, targets: Ints) -> tuple[Ints, list[Front]]:
    """The order of the states, and its fronts, each after its children."""
    ends = np.concatenate([sources, targets]), np.concatenate([targets, sources])
    links = np.ones(len(ends[0])), tuple(end.astype(np.int32) for end in ends)
    graph = coo_array(links, shape=(size, size)).tocsr()
    groups: list[tuple[Ints, list[int]]] = []
    _split(graph, np.arange(size), groups)
    order = np.concatenate([states for states, _ in groups])
    graph = graph[order][:, order]
    fronts: list[Front] = []
    start = 0
    for states, children in groups:
        stop = start + len(states)
        touched = graph.indices[graph.indptr[start] : graph.indptr[stop]].astype(np.int64)
        touched = np.concatenate([touched, *(fronts[child].border for child in children)])
        fronts.append(Front(start, stop, np.unique(touched[touched >= stop]), children))
        start = stop
    return order, fronts


def _split(graph: Any, states: Ints, groups: list[tuple[Ints, list[int]]]) -> list[int]:
    """Append the groups of this subgraph, and return the numbers of its topmost ones."""
    if not len(states):
        return []
    check_clock()
    children: list[int] = []
    if len(states) > _LEAF:
        pieces = _pieces(graph)
        if len(pieces) > 1:
            return [top for p in pieces for top in _split(graph[p][:, p], states[p], groups)]
        cut = _cut(graph)
        rest = np.flatnonzero(~cut)
        children, states = _split(graph[rest][:, rest], states[rest], groups), states[cut]
    groups.append((states, children))
    return [len(groups) - 1]


def _pieces(graph: Any) -> list[Ints]:
    """The connected parts, with the small ones bundled into leaves."""
    _, labels = csgraph.connected_components(graph, directed=False)
    ends, filled, last = [], 0, 0
    for size in np.bincount(labels).tolist():
        if filled > last and filled - last + size > _LEAF:
            ends.append(last := filled)
        filled += size
    return np.split(np.argsort(labels, kind="stable"), ends)


def _cut(graph: Any) -> Bools:
    """The states that part a connected graph most evenly for their number."""
    degrees = np.diff(graph.indptr)
    hubs: Bools = degrees > max(_LEAF, 10 * degrees.mean())
    if hubs.any():  # they would bring every state within two levels
        return hubs
    levels = np.zeros(len(degrees), dtype=np.int64)
    for _ in range(3):
        rim = np.flatnonzero(levels == levels.max())
        root = rim[degrees[rim].argmin()]
        levels = csgraph.dijkstra(graph, indices=root, unweighted=True).astype(np.int64)
    if levels.max() < 2:
        return np.ones(len(levels), dtype=bool)
    leads_on: Bools = np.maximum.reduceat(levels[graph.indices], graph.indptr[:-1]) > levels
    widths = np.bincount(levels[leads_on])
    beyond = len(levels) - np.cumsum(np.bincount(levels))[:-1]
    smaller_side = np.minimum(beyond, len(levels) - beyond - widths)
    even = smaller_side >= min(len(levels) / 10, smaller_side.max())
    best = np.where(even, smaller_side / widths, -1).argmax()
    cut: Bools = leads_on & (levels == best)
    return cut

"""How the options of one block lie to each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks

KEPT = 24
"""How many neighbours of each option are known."""

_AT_ONCE = 400  # a gene with no more values has all its neighbours found in one go


class Layout(NamedTuple):
    """The values of one gene."""

    picks: Ints  # as values of the genome's gene
    cells: Ints  # what each is made of: the block's rows
    places: Floats  # what each spends and gives, scaled to a span of 1


def lay_out(picks: Ints, cells: Ints, values: Floats, resources: int) -> Layout:
    """Options from cheap to dear, given their resources and then their hazards."""
    places = values.copy()
    logs = np.log(np.clip(values[:, resources:], 1e-300, 10))
    places[:, resources:] = np.maximum(logs, logs.max(axis=0) - 60)
    places -= places.min(axis=0)
    places /= np.maximum(places.max(axis=0), 1e-300)
    order = np.lexsort([-places[:, resources:].sum(axis=1), places[:, :resources].sum(axis=1)])
    return Layout(picks[order], cells[order], places[order])


class Neighbours:
    """For each value of each gene, the nearest others: alike in figures, or made of like parts."""

    def __init__(self, layouts: Sequence[Layout]) -> None:
        self._layouts = layouts
        sizes = np.array([len(layout.picks) for layout in layouts])
        self._starts = np.cumsum(sizes) - sizes
        self._owners = np.arange(len(sizes)).repeat(sizes)
        self._table = np.full((int(sizes.sum()), KEPT), -1, dtype=np.int32)

    def of(self, numbers: Ints, ranks: Ints) -> Ints:
        """The neighbour of each rank, as a value of its gene. `numbers` are start plus value.

        A gene with few values repeats its neighbours to fill the ranks.
        """
        found = self._table[numbers, ranks]
        if found.min(initial=0) < 0:
            missing = np.unique(np.broadcast_to(numbers, found.shape)[found < 0])
            for gene in np.unique(self._owners[missing]).tolist():
                self._fill(gene, missing[self._owners[missing] == gene] - self._starts[gene])
            found = self._table[numbers, ranks]
        return found.astype(np.int64)

    def _fill(self, gene: int, wanted: Ints) -> None:
        _, cells, places = self._layouts[gene]
        if len(places) <= _AT_ONCE:
            wanted = np.arange(len(places))
        for some in chunks(len(wanted), len(places)):
            values = wanted[some]
            apart = _distances(places, values)
            unlike = _distances(cells.astype(float), values) + apart / (1 + places.shape[1])
            closeness = np.minimum(_ranks(apart, values), _ranks(unlike, values) + 0.5)
            nearest = np.argsort(closeness, axis=1, kind="stable")[:, : max(len(places) - 1, 1)]
            ranks = np.arange(KEPT) % nearest.shape[1]
            self._table[self._starts[gene] + values] = nearest[:, ranks]


def _distances(points: Floats, some: Ints) -> Floats:
    distances = np.zeros((len(some), len(points)))
    for column in points.T:
        distances += np.abs(column[some, None] - column)
    return distances


def _ranks(distances: Floats, own: Ints) -> Ints:
    """Each distance's rank in its row, with the row's own point last."""
    rows = np.arange(len(own))
    distances[rows, own] = np.inf
    ranks = np.empty(distances.shape, dtype=np.int64)
    ranks[rows[:, None], distances.argsort(axis=1, kind="stable")] = np.arange(distances.shape[1])
    return ranks

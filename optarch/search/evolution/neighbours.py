"""How the options of one block lie to each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints, chunks
from optarch.search.evolution.pruning import Options

KEPT = 48
"""How many neighbours of each option are known."""

_AT_ONCE = 300  # a gene with no more values has all its neighbours found in one go


class Layout(NamedTuple):
    """The values of one gene."""

    picks: Ints  # as values of the genome's gene
    cells: Ints  # what each is made of: the block's rows
    places: Floats | None  # what each spends and gives, scaled to a span of 1; None for a count
    promising: Bools


def lay_out(options: Options, rows: Ints, resources: int) -> Layout:
    """Some of a block's `rows`, from cheap to dear."""
    places = options.values.copy()
    logs = np.log(np.clip(places[:, resources:], 1e-300, 10))
    places[:, resources:] = np.maximum(logs, logs.max(axis=0) - 60)
    places -= places.min(axis=0)
    places /= np.maximum(places.max(axis=0), 1e-300)
    order = np.lexsort([-places[:, resources:].sum(axis=1), places[:, :resources].sum(axis=1)])
    picks = options.picks[order]
    return Layout(picks, rows[picks], places[order], options.promising[order])


def line(size: int, ordered: bool) -> Layout:
    """A gene that is one cell of a row: a count if `ordered`, else a pick among equals."""
    values = np.arange(size)
    return Layout(values, values[:, None], None if ordered else np.zeros((size, 1)), values >= 0)


def nearest(layout: Layout, values: Ints) -> Ints:
    """For each of some values, its neighbours in order: `KEPT` of them, or all there are.

    They are in turn the promising options most alike in figures, and those made of the most
    similar parts. Where options that look poor were kept, every third may be any option.
    """
    _, cells, places, promising = layout
    if places is None:
        return _steps(len(cells), values)
    apart = _distances(places, values)
    unlike = _distances(cells.astype(float), values) + apart / (1 + places.shape[1])
    poor = 1e9 * ~promising
    closeness = np.minimum(_ranks(apart + poor, values), _ranks(unlike + poor, values) + 0.4)
    if not promising.all():
        closeness = np.minimum(closeness, _ranks(unlike, values) + 0.8)
    return np.argsort(closeness, axis=1, kind="stable")[:, : min(len(cells) - 1, KEPT)]


class Neighbours:
    """The neighbours of each value of each gene, found when first wanted."""

    def __init__(self, layouts: Sequence[Layout]) -> None:
        self._layouts = layouts
        sizes = np.array([len(layout.picks) for layout in layouts])
        self._starts = np.cumsum(sizes) - sizes
        self._owners = np.arange(len(sizes)).repeat(sizes)
        self._table = np.full((int(sizes.sum()), KEPT), -1, dtype=np.int32)
        self._table[self._starts[sizes == 1]] = 0

    def of(self, numbers: Ints, ranks: Ints) -> Ints:
        """The neighbour of each rank, as a value of its gene. `numbers` are start plus value.

        A gene with few values repeats its neighbours to fill the ranks.
        """
        found = self._table.take(numbers * KEPT + ranks)
        if found.min(initial=0) < 0:
            missing = np.unique(np.broadcast_to(numbers, found.shape)[found < 0])
            for gene in np.unique(self._owners[missing]).tolist():
                self._fill(gene, missing[self._owners[missing] == gene] - self._starts[gene])
            found = self._table[numbers, ranks]
        return found.astype(np.int64)

    def _fill(self, gene: int, wanted: Ints) -> None:
        layout = self._layouts[gene]
        if len(layout.picks) <= _AT_ONCE:
            wanted = np.arange(len(layout.picks))
        for some in chunks(len(wanted), len(layout.picks)):
            found = nearest(layout, wanted[some])
            ranks = np.arange(KEPT) % found.shape[1]
            self._table[self._starts[gene] + wanted[some]] = found[:, ranks]


def _steps(size: int, values: Ints) -> Ints:
    """Steps up and down along a count: mostly of 1, and some in proportion to its range."""
    lengths = np.maximum([1, 1, 1, min(2, size // 2), size // 32, size // 8], 1)
    steps = np.column_stack([lengths, -lengths]).ravel()
    targets = values[:, None] + steps
    outside = (targets < 0) | (targets >= size)
    reflected: Ints = np.where(outside, values[:, None] - steps, targets)
    return reflected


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

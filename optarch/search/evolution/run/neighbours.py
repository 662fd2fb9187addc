"""Which values of a gene are near each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints, chunks
from optarch.numerics.limits import check_clock
from optarch.search.evolution.run.pruning import Options

KEPT = 48
"""How many neighbours of each option are known."""
FINE = 50_000
"""A gene or a cell with more values than this is stepped through like a real number."""

_AT_ONCE = 300  # A gene with no more values has all its neighbours found in one go.


class Layout(NamedTuple):
    """The values of a gene that has a table, a row each."""

    picks: Ints  # their indices among all of the block's options
    cells: Ints  # the block's rows
    values: Floats  # the block's resources and losses; no columns where they are not known
    places: Floats  # the same, scaled to a span of 1
    promising: Bools


def lay_out(options: Options, rows: Ints, resources: int) -> Layout:
    """Some of a block's `rows`, from cheap to dear."""
    places = options.values.copy()
    losses = places[:, resources:]
    counts = (losses < 0).any(axis=0)  # Such a loss is minus a number of faults.
    logs = np.log(np.clip(losses, 1e-300, 10))
    logs = np.maximum(logs, logs.max(axis=0) - 60)
    places[:, resources:] = np.where(counts, losses.clip(-100, 100), logs)
    places -= places.min(axis=0)
    places /= np.maximum(places.max(axis=0), 1e-300)
    order = np.lexsort([-places[:, resources:].sum(axis=1), places[:, :resources].sum(axis=1)])
    picks = options.picks[order]
    return Layout(
        picks, rows[picks], options.values[order], places[order], options.promising[order]
    )


def in_order(size: int) -> Layout:
    """A gene of whose values nothing is known but their order."""
    picks = np.arange(size)
    return Layout(picks, picks[:, None], np.zeros((size, 0)), picks[:, None] / size, picks >= 0)


def nearest(layout: Layout, values: Ints) -> Ints:
    """For each of some values, its neighbours in order: `KEPT` of them, or all there are.

    They are in turn the promising options most alike in figures, and those made of the most
    similar parts. Where options that look poor were kept, every third may be any option.
    """
    _, cells, _, places, promising = layout
    apart = _distances(places, values)
    unlike = _distances(cells.astype(float), values) + apart / (1 + places.shape[1])
    poor = 1e9 * ~promising
    closeness = np.minimum(_ranks(apart + poor, values), _ranks(unlike + poor, values) + 0.4)
    if not promising.all():
        closeness = np.minimum(closeness, _ranks(unlike, values) + 0.8)
    return np.argsort(closeness, axis=1, kind="stable")[:, : min(len(cells) - 1, KEPT)]


def step_lengths(rng: np.random.Generator, sizes: Ints) -> Ints:
    """Random lengths on a log scale: mostly short along a count, and mostly long along a real."""
    powers = rng.random(sizes.shape) ** np.where(sizes > FINE, 0.25, 3)
    lengths: Floats = np.maximum(sizes / 2, 1) ** powers
    return lengths.astype(np.int64)


class Neighbours:
    """The neighbours of each value of each gene. A gene without a layout takes random steps."""

    def __init__(self, layouts: Sequence[Layout | None], sizes: Ints) -> None:
        self._layouts, self._sizes = layouts, sizes
        lengths = np.array([len(layout.picks) if layout else 0 for layout in layouts], dtype=int)
        self._stepped = lengths == 0
        self._all_laid_out = not self._stepped.any()
        self._starts = np.cumsum(lengths) - lengths
        self._owners = np.arange(len(lengths)).repeat(lengths)
        self._table = np.zeros((int(lengths.sum()), KEPT), dtype=np.int32)  # 0 is not yet found
        self._table[self._starts[lengths == 1]] = 1

    def of(self, rng: np.random.Generator, genes: Ints, values: Ints, ranks: Ints) -> Ints:
        """The neighbour of each rank. A gene with few values repeats its neighbours."""
        if self._all_laid_out:
            return self.listed(self._starts[genes] + values, ranks)
        genes, values, ranks = np.broadcast_arrays(genes, values, ranks)
        stepped, found = self._stepped[genes], np.empty(genes.shape, dtype=np.int64)
        numbers = (self._starts[genes] + values)[~stepped]
        found[~stepped] = self.listed(numbers, ranks[~stepped])
        old, sizes = values[stepped], self._sizes[genes[stepped]]
        steps = step_lengths(rng, sizes) * (1 - 2 * (ranks[stepped] % 2))
        steps[(old + steps < 0) | (old + steps >= sizes)] *= -1
        found[stepped] = (old + steps).clip(0, sizes - 1)
        return found

    def listed(self, numbers: Ints, ranks: Ints) -> Ints:
        """As `of`, with the values of all the genes that have layouts numbered in one row."""
        found = self._table.take(numbers * KEPT + ranks)
        if not found.all():
            missing = np.unique(np.broadcast_to(numbers, found.shape)[found == 0])
            for gene in np.unique(self._owners[missing]).tolist():
                self._fill(gene, missing[self._owners[missing] == gene] - self._starts[gene])
            found = self._table[numbers, ranks]
        return found.astype(np.int64) - 1

    def _fill(self, gene: int, wanted: Ints) -> None:
        layout = self._layouts[gene]
        assert layout is not None
        if len(layout.picks) <= _AT_ONCE:
            wanted = np.arange(len(layout.picks))
        for some in chunks(len(wanted), len(layout.picks), cells=500_000):
            check_clock()
            found = nearest(layout, wanted[some])
            ranks = np.arange(KEPT) % found.shape[1]
            self._table[self._starts[gene] + wanted[some]] = 1 + found[:, ranks]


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

"""The best pairs of a partial design and an option, where spends are whole numbers of a unit.

Each sum of spends is then a cell of a grid, and the least value in each cell needs no sorting.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.search.exact.lattice import whole_scale
from optarch.search.exact.work_limit import WorkLimit

PAIRS_A_WORK = 15
_MOST_CELLS = 4_000_000
_PAIRS_AT_ONCE = 60_000


class Lattice(NamedTuple):
    """The cell of a pair is the sum of its partial design's and its option's."""

    states: Ints
    options: Ints
    shape: tuple[int, ...]

    def best_pairs(
        self, states: Floats, options: Floats, work_limit: WorkLimit
    ) -> tuple[Ints, Ints]:
        """The pairs that no other beats, where a pair's value is the product of their two rows."""

        def batches() -> Iterator[tuple[int, Ints, Floats]]:
            for some in chunks(len(states), len(options), _PAIRS_AT_ONCE):
                cells = (self.states[some, None] + self.options).ravel()
                work_limit.count(len(cells) / PAIRS_A_WORK / 2)
                values = states[some, :1] * options[:, 0] + states[some, 1:] * options[:, 1]
                yield some.start * len(options), cells, values.ravel()

        least = np.full(math.prod(self.shape), np.inf)
        for _, cells, values in batches():
            np.minimum.at(least, cells, values)
        grid = within = least.reshape(self.shape)
        for axis in range(grid.ndim):
            within = np.minimum.accumulate(within, axis=axis)
        for axis in range(grid.ndim):
            own, cheaper = grid.swapaxes(0, axis)[1:], within.swapaxes(0, axis)[:-1]
            own[own >= cheaper] = -1
        found = np.full(len(least), -1)
        for start, cells, values in batches():
            hits = np.flatnonzero(values == least[cells])
            found[cells[hits]] = start + hits
        return np.divmod(found[found >= 0], len(options))


def lattice_of(states: Floats, options: Floats) -> Lattice | None:
    """The grid for two tables of amounts, if it has fewer cells than they have pairs."""
    cells = [np.zeros(len(each), dtype=np.int64) for each in (states, options)]
    shape: list[int] = []
    for columns in zip(states.T, options.T, strict=True):
        if not (scale := whole_scale(np.concatenate(columns))):
            return None
        steps = [np.rint((each - each.min()) * scale) for each in columns]
        if max(each.max() for each in steps) > 2**53:
            return None
        unit = np.gcd.reduce(np.concatenate(steps).astype(np.int64)) or 1
        steps = [each // unit for each in steps]
        shape.append(int(sum(each.max() for each in steps)) + 1)
        if math.prod(shape) > min(_MOST_CELLS, len(states) * len(options)):
            return None
        cells = [
            own * shape[-1] + more.astype(np.int64) for own, more in zip(cells, steps, strict=True)
        ]
    return Lattice(cells[0], cells[1], tuple(shape)) if shape else None

"""The best whole designs that the search inside a block has found."""

from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Bools, Floats, Ints, chunks
from optarch.numerics.dominance import TIE, nondominated
from optarch.problem.segments import own_values
from optarch.search.exact.bounds import Aim, Bounds, clipped
from optarch.search.exact.work_limit import WorkLimit

_EVALUATION = 20  # An exact evaluation may cost as much as this many nodes.


class Archive:
    """Designs with their exact values, which pass the bounds and do not dominate each other."""

    def __init__(self, block: Block[Any], node_work: float) -> None:
        self._block, self._work = block, _EVALUATION * node_work
        self.rows: Ints = np.zeros((0, len(block.sizes)), dtype=np.int64)
        self.values = np.zeros((0, len(block.site.resources) + len(block.site.measures)))

    def judge_by(self, bounds: Bounds) -> set[Aim]:
        """Keep only what is best within these bounds from now on, and give what is compared."""
        self._bounds, columns = bounds, np.eye(self.values.shape[1])
        aims = {bounds.aims[row] for row in bounds.compared}
        if bounds.has_bounds:
            # Later passes break ties by further columns. With those kept, one search serves all.
            aims.update((column, 1) for column in range(len(columns)))
        self.criteria = np.array([sign * columns[column] for column, sign in sorted(aims)])
        self._sift()
        return aims

    def _sift(self) -> None:
        kept = np.flatnonzero(self._bounds.passes(self._bounds.loads(self.values)))
        kept = kept[nondominated(self.values[kept] @ self.criteria.T)]
        self.rows, self.values = self.rows[kept], self.values[kept]
        keys = self.values @ self.criteria.T
        self._keys = keys - TIE / 10 * np.abs(keys)  # Rounding must not hide a tie.

    def add(self, rows: Ints, work_limit: WorkLimit) -> None:
        """Evaluate some designs, and keep those that belong."""
        if len(rows):
            values = clipped(own_values(self._block, rows))
            self.rows, self.values = np.vstack([self.rows, rows]), np.vstack([self.values, values])
            self._sift()
            work_limit.count(self._work * len(rows))

    def covers(self, keys: Floats) -> Bools:
        """For each column of values of the `criteria`, whether some design is no worse in any."""
        covered = np.zeros(keys.shape[1], dtype=bool)
        for some in chunks(keys.shape[1], len(self._keys)):
            no_worse = np.ones((len(self._keys), len(covered[some])), dtype=bool)
            for own, other in zip(self._keys.T, keys[:, some], strict=True):
                no_worse &= own[:, None] <= other
            covered[some] = no_worse.any(axis=0)
        return covered

"""Merging on a dense grid, for resources that come in whole steps."""

import math
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints

_MOST_CELLS = 8_000_000
_CELLS_A_PAIR = 40  # grid cells that can be updated in the time it takes to list and sift a pair
_CELLS_A_CALL = 4_000


def whole_scale(values: Floats) -> float | None:
    """The power of ten, up to a million, that makes all the values whole, rounding aside."""
    for scale in (1.0, 10.0, 100.0, 1e3, 1e4, 1e5, 1e6):
        if _are_whole(values[:16] * scale) and _are_whole(values * scale):
            return scale
    return None


def _are_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 1e-13 * np.abs(values)).all())


class Side(NamedTuple):
    """One of the two sets of designs that are merged."""

    cells: Ints  # a row a design, a column an axis of the grid
    free: Floats  # the one key that is not an axis


class Grid(NamedTuple):
    """The sums of two sets of designs whose keys, all but one, lie on a lattice."""

    left: Side
    right: Side
    shape: tuple[int, ...]

    @property
    def work(self) -> float:
        """What the merge costs, in pairs."""
        cells = math.prod((self.left.cells.max(axis=0) + 1).tolist())
        updates = (cells + _CELLS_A_CALL) * len(self.right.free) + 10 * math.prod(self.shape)
        return float(updates / _CELLS_A_PAIR)

    def best_pairs(self) -> tuple[Ints, Ints]:
        """The left and right index of each non-dominated sum."""
        extent = (self.left.cells.max(axis=0) + 1).tolist()
        order = np.argsort(-self.left.free)  # the least of a cell is written last
        source, owner = np.full(extent, np.inf), np.zeros(extent, dtype=np.int64)
        at = tuple(self.left.cells[order].T)
        source[at], owner[at] = self.left.free[order], order
        best, pick = np.full(self.shape, np.inf), np.zeros(self.shape, dtype=np.int32)
        shifts = zip(self.right.cells.tolist(), self.right.free.tolist(), strict=True)
        for index, (shift, free) in enumerate(shifts):
            target = tuple(slice(s, s + size) for s, size in zip(shift, extent, strict=True))
            held = best[target]
            offered = source[tuple(map(slice, held.shape))] + free
            np.copyto(pick[target], index, where=offered < held)
            np.minimum(held, offered, out=held)
        cells = np.argwhere(_undominated(best))
        picks = pick[tuple(cells.T)].astype(np.int64)
        return owner[tuple((cells - self.right.cells[picks]).T)], picks


def _undominated(best: Floats) -> Bools:
    lowest = best
    for axis in range(best.ndim):
        lowest = np.minimum.accumulate(lowest, axis=axis)
    kept: Bools = np.isfinite(best)
    for axis in range(best.ndim):
        later, earlier = ((slice(None),) * axis + (s,) for s in (slice(1, None), slice(-1)))
        kept[later] &= best[later] < lowest[earlier]
    return kept


def grid_for(left: Floats, right: Floats, room: Floats, free: int) -> Grid | None:
    """The grid for two sets of keys whose sums must stay within `room`, if they fit on one."""
    axes, shape = [], []
    for column in range(left.shape[1]):
        if column == free:
            continue
        scale = whole_scale(np.concatenate([right[:, column], left[:, column]]))
        if scale is None:
            return None
        sides = [np.rint(side[:, column] * scale) for side in (left, right)]
        lows = [side.min() for side in sides]
        if max(side.max() - low for side, low in zip(sides, lows, strict=True)) > 2**53:
            return None
        steps = [(side - low).astype(np.int64) for side, low in zip(sides, lows, strict=True)]
        unit = int(np.gcd.reduce(np.concatenate(steps))) or 1
        top = min(steps[0].max() + steps[1].max(), room[column] * scale - sum(lows) + 1e-3)
        axes.append([step // unit for step in steps])
        shape.append(max(int(top // unit), 0) + 1)
    cells = [np.column_stack(side) for side in zip(*axes, strict=True)]
    if not axes or math.prod(np.maximum(shape, cells[0].max(axis=0) + 1).tolist()) > _MOST_CELLS:
        return None
    return Grid(Side(cells[0], left[:, free]), Side(cells[1], right[:, free]), tuple(shape))

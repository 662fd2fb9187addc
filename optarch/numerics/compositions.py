"""Vectors of counts whose entries and total lie in given ranges."""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Ints, spread

COUNTLESS = 10**18  # sizes are counted no further


class Compositions(NamedTuple):
    """Each entry lies in its range and the sum in `total`; unless `mix`, one entry is above 0."""

    ranges: tuple[tuple[int, int], ...]
    total: tuple[int, int]
    mix: bool = True

    def size(self) -> int:
        return _size(self)

    def listed(self) -> Ints:
        """All of them, by rising total. The array is shared, and read-only."""
        return _listed(self) if self.size() <= 50_000 else _listed.__wrapped__(self)

    def lone_ranges(self) -> list[tuple[int, int, int]]:
        """For each entry that can be the only one above 0: its index, least and most."""
        required = [index for index, (low, _) in enumerate(self.ranges) if low]
        lone = [
            (index, max(low, self.total[0], 1), min(high, self.total[1]))
            for index, (low, high) in enumerate(self.ranges)
            if required in ([], [index])
        ]
        return [(index, low, high) for index, low, high in lone if low <= high]

    def allows_nothing(self) -> bool:
        return not self.total[0] and not any(low for low, _ in self.ranges)

    def next_range(self, used: Ints, index: int) -> tuple[Ints, Ints]:
        """The least and most for an entry, after those before it add up to `used`."""
        low, high = self.ranges[index]
        later = self.ranges[index + 1 :]
        least = np.maximum(low, self.total[0] - used - sum(high for _, high in later))
        return least, np.minimum(high, self.total[1] - used - sum(low for low, _ in later))

    def nearest(self, rows: Ints) -> Ints:
        """Each row moved into the set; those in it stay as they are."""
        if not self.mix:
            return self._nearest_lone(rows)
        lows, highs = np.array(self.ranges).T
        near = np.clip(rows, lows, highs)
        near -= _shared_out(np.maximum(near.sum(axis=1) - self.total[1], 0), near - lows)
        near += _shared_out(np.maximum(self.total[0] - near.sum(axis=1), 0), highs - near)
        return np.asarray(near)

    def _nearest_lone(self, rows: Ints) -> Ints:
        mended = np.zeros_like(rows)
        if lone := self.lone_ranges():
            index, low, high = np.array(lone).T
            pick = rows[:, index].argmax(axis=1)
            at = np.arange(len(rows)), index[pick]
            mended[at] = np.clip(rows[at], low[pick], high[pick])
            if self.allows_nothing():
                mended[~rows.any(axis=1)] = 0
        return mended


def _shared_out(amounts: Ints, room: Ints) -> Ints:
    """Each amount split over its row in proportion to the room, in whole numbers."""
    running = np.cumsum(room, axis=1)
    reached = running * amounts[:, None] // np.maximum(running[:, -1:], 1)
    return np.asarray(np.diff(reached, axis=1, prepend=0))


@lru_cache(maxsize=256)
def _size(counts: Compositions) -> int:
    if not counts.mix:
        return counts.allows_nothing() + sum(hi - lo + 1 for _, lo, hi in counts.lone_ranges())
    ways = [1] + [0] * counts.total[1]
    for low, high in counts.ranges:
        if low > high:
            return 0
        before = [0, *accumulate(ways)]
        ways = [
            min(before[max(total - low + 1, 0)] - before[max(total - high, 0)], COUNTLESS)
            for total in range(len(ways))
        ]
    return min(sum(ways[counts.total[0] :]), COUNTLESS)


@lru_cache(maxsize=64)
def _listed(counts: Compositions) -> Ints:
    if counts.mix:
        rows = np.zeros((1, 0), dtype=np.int64)
        for index in range(len(counts.ranges)):
            least, most = counts.next_range(rows.sum(axis=1), index)
            parents, steps = spread(most - least + 1)
            rows = np.column_stack([rows[parents], least[parents] + steps])
    else:
        entry, low, high = np.array(counts.lone_ranges(), dtype=np.int64).reshape(-1, 3).T
        kinds, steps = spread(high - low + 1)
        rows = np.zeros((len(kinds) + counts.allows_nothing(), len(counts.ranges)), dtype=np.int64)
        rows[np.arange(len(kinds)), entry[kinds]] = low[kinds] + steps
    rows = rows[np.argsort(rows.sum(axis=1), kind="stable")]
    rows.flags.writeable = False
    return rows

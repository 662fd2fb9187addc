"""Vectors of counts whose entries and total are each among given numbers."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import accumulate

import numpy as np

from optarch.numerics.arrays import Bools, Ints, chunks, spread
from optarch.numerics.counts import Counts
from optarch.numerics.limits import check_clock, check_memory

COUNTLESS = 10**18  # sizes are counted no further


class Compositions:
    """Each entry is among its `ranges`, and the sum among `total`.

    Unless `mix`, one entry at most is above 0. A plain pair stands for a range without gaps.
    """

    def __init__(
        self, ranges: Sequence[tuple[int, int]], total: tuple[int, int], mix: bool = True
    ) -> None:
        *each, self.total = (r if isinstance(r, Counts) else Counts(*r) for r in (*ranges, total))
        self.ranges, self.mix = tuple(each), mix
        self._has_gaps = any(counts.only for counts in (*each, self.total))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Compositions) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> tuple[object, ...]:
        return self.ranges, self.total, self.mix

    def size(self) -> int:
        """How many there are, up to `COUNTLESS`."""
        return _size(self)

    def listed(self) -> Ints:
        """All of them, by rising total. The array is shared, and read-only."""
        check_memory(24 * self.size() * len(self.ranges))
        return _listed(self) if self.size() <= 50_000 else _listed.__wrapped__(self)

    @cached_property
    def unmixed(self) -> dict[int, Ints]:
        """For each entry that can be the only one above 0, the values that it can then have."""
        required = [index for index, (low, _) in enumerate(self.ranges) if low]
        totals = self.total.within(1, self.total[1]).values
        values = {
            index: totals[counts.allows(totals)]
            for index, counts in enumerate(self.ranges)
            if required in ([], [index])
        }
        return {index: each for index, each in values.items() if len(each)}

    def allows_nothing(self) -> bool:
        """Whether the vector of zeros is one of them."""
        return not self.total[0] and not any(low for low, _ in self.ranges)

    def extend(self, used: Ints, index: int) -> tuple[Ints, Ints]:
        """Every way to give an entry a value, after those before it add up to each of `used`.

        The results are the position in `used` and the value. Each way can be completed.
        """
        (low, high), later = self.ranges[index], self.ranges[index + 1 :]
        least = np.maximum(low, self.total[0] - used - sum(high for _, high in later))
        most = np.minimum(high, self.total[1] - used - sum(low for low, _ in later))
        ways = np.maximum(most - least + 1, 0)
        check_memory(8 * (2 * index + 6) * int(ways.sum()))
        parents, steps = spread(ways)
        values = least[parents] + steps
        if not self._has_gaps:
            return parents, values
        kept = self.ranges[index].allows(values) & self._completable[index][used[parents] + values]
        return parents[kept], values[kept]

    @cached_property
    def _completable(self) -> list[Bools]:
        """For each entry, the sums up to and with it from which an allowed total can be reached."""
        tables = [self.total.allows(np.arange(self.total[1] + 2))]  # the last is any sum too large
        for counts in self.ranges[:0:-1]:
            before = np.zeros_like(tables[-1])
            for value in counts.within(0, self.total[1]).values.tolist():
                before[: len(before) - value] |= tables[-1][value:]
            tables.append(before)
        return tables[::-1]

    def nearest(self, rows: Ints) -> Ints:
        """Each row moved into the set; those in it stay as they are."""
        if not self.mix or len(self.ranges) == 1:
            return self._nearest_unmixed(rows)
        lows, highs = np.array(self.ranges).T
        near = np.clip(rows, lows, highs)
        sums, (least, most) = near.sum(axis=1), self.total
        over, under = np.flatnonzero(sums > most), np.flatnonzero(sums < least)
        near[over] -= _shared_out(sums[over] - most, near[over] - lows)
        near[under] += _shared_out(least - sums[under], highs - near[under])
        if self._has_gaps:
            for some in chunks(len(near), self.total[1] + 1):
                self._close_gaps(near[some])
        return np.asarray(near)

    def _close_gaps(self, rows: Ints) -> None:
        """Give each entry in turn the nearest value that leaves a way to an allowed total."""
        used = np.zeros(len(rows), dtype=np.int64)
        for column, counts, completable in zip(rows.T, self.ranges, self._completable, strict=True):
            values = counts.values
            usable = completable.take(used[:, None] + values, mode="clip")
            distance = np.where(usable, np.abs(values - column[:, None]), COUNTLESS)
            column[:] = values[distance.argmin(axis=1)]
            used += column

    def _nearest_unmixed(self, rows: Ints) -> Ints:
        mended = np.zeros_like(rows)
        if self.unmixed:
            entries = np.array(list(self.unmixed))
            largest = entries[rows[:, entries].argmax(axis=1)]
            for index in np.unique(largest).tolist():
                some, values = largest == index, self.unmixed[index]
                nearest = np.searchsorted(values[:-1] + values[1:], 2 * rows[some, index])
                mended[some, index] = values[nearest]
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
        return counts.allows_nothing() + sum(map(len, counts.unmixed.values()))
    totals = counts.total.values.tolist()
    ways = [1] + [0] * counts.total[1]
    for entry in counts.ranges:
        low, high = entry
        if low > high:
            return 0
        if entry.only:
            after, known = np.zeros(len(ways), dtype=object), np.array(ways, dtype=object)
            for value in entry.within(0, counts.total[1]).values.tolist():
                after[value:] += known[: len(ways) - value]
            ways = np.minimum(after, COUNTLESS).tolist()
            continue
        before = [0, *accumulate(ways)]
        ways = [
            min(before[max(total - low + 1, 0)] - before[max(total - high, 0)], COUNTLESS)
            for total in range(len(ways))
        ]
    return min(sum(ways[total] for total in totals), COUNTLESS)


@lru_cache(maxsize=64)
def _listed(counts: Compositions) -> Ints:
    if counts.mix:
        rows = np.zeros((1, 0), dtype=np.int64)
        for index in range(len(counts.ranges)):
            check_clock()
            parents, values = counts.extend(rows.sum(axis=1), index)
            rows = np.column_stack([rows[parents], values])
    else:
        rows, start = np.zeros((counts.size(), len(counts.ranges)), dtype=np.int64), 0
        for index, values in counts.unmixed.items():
            rows[start : start + len(values), index] = values
            start += len(values)
    rows = rows[np.argsort(rows.sum(axis=1), kind="stable")]
    rows.flags.writeable = False
    return rows

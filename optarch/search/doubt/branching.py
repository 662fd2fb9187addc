"""The best designs of blocks in series that keep their limits in enough draws.

Blocks are added one at a time. A partial design is dropped when too many draws would break a limit
even if the later blocks were chosen anew for each draw, within what is left of the objective.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.limits import check_clock

_MOST_FLOOR_CELLS = 20_000_000
_MOST_FLOOR_WORK = 150_000_000
_MOST_BINS = 1024
_CELLS = 2_000_000
_ROUNDING = 1e-9


class Table(NamedTuple):
    """A block's options: their scores, and what they add to each limit by [option, limit, draw]."""

    scores: Floats
    loads: Floats


class Branching:
    """Searches for the least sum of scores whose loads stay within `bounds` in `needed` draws."""

    def __init__(self, tables: Sequence[Table], bounds: Floats, needed: int) -> None:
        self._bounds, self._needed = bounds[:, None], needed
        least = [table.loads.min(axis=0) for table in tables]
        # An option that fails beside the best of every other block is of no use.
        self._kept = [
            np.flatnonzero(self._held(table.loads + (sum(least) - own)) >= needed)
            for table, own in zip(tables, least, strict=True)
        ]
        pairs = zip(tables, self._kept, strict=True)
        self._tables = [Table(table.scores[some], table.loads[some]) for table, some in pairs]

    def search(self, ceiling: float, width: int) -> tuple[Ints, bool]:
        """Designs of a score up to `ceiling`, as an option for each block; and if they are all.

        No more than `width` partial designs are followed.
        """
        if not all(map(len, self._kept)):
            return np.zeros((0, len(self._kept)), dtype=np.int64), True
        tables = [
            table._replace(scores=table.scores - table.scores.min()) for table in self._tables
        ]
        least = sum(float(table.scores.min()) for table in self._tables)
        most = sum(float(table.scores.max()) for table in tables)
        room = min(ceiling - least + _ROUNDING * abs(ceiling), most * (1 + _ROUNDING))
        if room < 0:
            return np.zeros((0, len(tables)), dtype=np.int64), True
        step, floors = _floors(tables, room)
        picks, scores, whole = np.zeros((1, 0), dtype=np.int64), np.zeros(1), True
        loads = np.zeros((1, *tables[0].loads.shape[1:]))
        for table, floor in zip(tables, floors, strict=True):
            sums = scores[:, None] + table.scores
            states, options = np.nonzero(sums <= room)
            scores, held = sums[states, options], np.empty(len(states), dtype=np.int64)
            bins = np.minimum((room - scores) // step, len(floor) - 1).astype(np.int64)
            for some in chunks(len(states), loads[0].size, _CELLS):
                check_clock()
                hoped = loads[states[some]] + table.loads[options[some]] + floor[bins[some]]
                held[some] = self._held(hoped)
            alive = np.flatnonzero(held >= self._needed)
            last = table is tables[-1]
            order = np.lexsort((scores[alive],) if last else (scores[alive], -held[alive]))
            if len(alive) > width:
                whole &= last and scores[alive[order[width]]] > scores[alive].min() * (1 + 1e-6)
            alive = alive[order[:width]]
            states, options, scores = states[alive], options[alive], scores[alive]
            picks = np.column_stack([picks[states], options])
            loads = loads[states] + table.loads[options]
            if not len(alive):
                return np.zeros((0, len(tables)), dtype=np.int64), whole
        pairs = zip(self._kept, picks.T, strict=True)
        return np.column_stack([kept[pick] for kept, pick in pairs]), bool(whole)

    def _held(self, loads: Floats) -> Ints:
        counts: Ints = (loads <= self._bounds).all(axis=1).sum(axis=1)
        return counts


def _floors(tables: Sequence[Table], room: float) -> tuple[float, list[Floats]]:
    """A step of score, and after each block the least loads of the rest for so many steps.

    Scores are rounded down to whole steps, so the floors are never too high.
    """
    size = tables[0].loads[0].size
    options = sum(int((table.scores <= room).sum()) for table in tables)
    limits = _MOST_FLOOR_CELLS // (size * len(tables)), _MOST_FLOOR_WORK // (size * options)
    bins = max(min(_MOST_BINS, *limits), 2)
    step = room / (bins - 1) or 1.0
    floors = [np.zeros((bins, *tables[0].loads.shape[1:]))]
    for table in tables[:0:-1]:
        check_clock()
        floor, steps = np.full_like(floors[0], np.inf), table.scores / step * (1 - _ROUNDING) // 1
        for shift in np.unique(steps[steps < bins]).astype(np.int64).tolist():
            least = table.loads[steps == shift].min(axis=0)
            np.minimum(floor[shift:], floors[0][: bins - shift] + least, out=floor[shift:])
        floors.insert(0, floor)
    return step, floors

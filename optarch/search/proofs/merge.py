"""One pass over the blocks, which keeps the partial designs that may still win."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.dominance import nondominated
from optarch.search.exact.sweep import Partial, Trail
from optarch.search.exact.work_limit import WorkLimit
from optarch.search.proofs.expressions import Box
from optarch.search.proofs.options import DOWN
from optarch.search.proofs.region import Cuts, Region
from optarch.search.proofs.screens import Screen

_PAIRS_AT_ONCE = 400_000
_UNSIFTED = 50_000
_NOISY_BITS = 8  # at the end of a float, in which the rounding of sums makes equal costs differ
_STEP_WORK = 10_000


class Plan(NamedTuple):
    """What a pass looks for.

    Attributes:
        aims: The objectives.
        limits: The constraints.
        keys: Further sums and signs in which less is better: resources that break ties or are read.
        readers: The tables of blocks that read totals.
        averaged: The log losses that are all the same from `DOWN` on.
        whole_front: Whether the front is wanted, and not only the best design.
    """

    aims: Sequence[Screen]
    limits: Sequence[Screen]
    keys: Sequence[tuple[int, int]]
    readers: frozenset[int]
    averaged: Sequence[int]
    whole_front: bool


def key_values(sums: Floats, keys: Sequence[tuple[int, int]], averaged: Sequence[int]) -> Floats:
    """A row for each column of `sums`, with what dominance compares of it."""
    values = np.zeros((max(1, len(keys)), sums.shape[1]))
    for own, (column, sign) in zip(values, keys, strict=False):
        own[:] = sign * np.minimum(sums[column], DOWN if column in averaged else math.inf)
    rounded = (values.view(np.int64) + (1 << _NOISY_BITS - 1)) & -(1 << _NOISY_BITS)
    return rounded.view(np.float64).T


class Merge:
    """A pass that holds `width` partial designs at most. It is `complete` if it needed no more."""

    def __init__(
        self, region: Region, cuts: Cuts, plan: Plan, width: int, work_limit: WorkLimit
    ) -> None:
        self._region, self._cuts, self._plan, self._width = region, cuts, plan, width
        self._work_limit, self.complete = work_limit, True
        self._limits = [each for each in plan.limits if not each.range.high <= each.safe]
        self._capped = [each for each in (*plan.aims, *self._limits) if each.cap < math.inf]
        self._graded = {*plan.keys, *(key for aim in plan.aims for key in aim.keys)}
        self._keys = sorted(self._graded.union(*(each.keys for each in self._limits)))
        self._settling = [
            (screen, [self._keys.index(key) for key in screen.keys])
            for screen in self._limits
            if not self._graded.issuperset(screen.keys)
        ]

    def finalists(self) -> Ints:
        """The number of each table's option, a row for each design that may be among the best."""
        region, tables, order = self._region, self._region.tables, self._order()
        loads = region.linear(tables.values, self._cuts.slopes)
        least = np.minimum.reduceat(loads, tables.starts, axis=1)[:, order]
        rooms = self._cuts.caps[:, None] - (least[:, ::-1].cumsum(axis=1)[:, ::-1] - least)
        rests = [region.running(end[:, order[::-1]])[:, ::-1] for end in region.ends]
        states, trail = region.running(tables.values[:, :1]), Trail(self._work_limit)
        stops = tables.starts + tables.lengths
        for step, table in enumerate(order.tolist()):
            self._work_limit.report(f"{states.shape[1]:,} partial designs", step / len(order))
            options = np.arange(tables.starts[table], stops[table])
            if not (reads := table in self._plan.readers) and len(options) > 1:
                options = options[nondominated(self._key_values(tables.values[:, options]))]
            rest = Box(*(end[:, step, None] for end in rests))
            merged = self._merged(states, options, rooms[:, step], rest, compare=not reads)
            trail.add(merged)
            if not (states := np.ascontiguousarray(merged.values.T)).shape[1]:
                return np.zeros((0, len(order)), dtype=np.int64)
        picks = np.empty((len(ends := self._best(states)), len(order)), dtype=np.int64)
        picks[:, order] = tables.numbers[trail.picks(ends)]
        return picks

    def _order(self) -> Ints:
        """Blocks in a rule come first, to settle it early, and blocks that read totals last."""
        ends = self._region.ends
        moves = ends.least < ends.most
        rules = [each for each in self._limits if each.directions]
        among = sorted((moves[list(each.directions)].any(axis=0) for each in rules), key=np.sum)
        first = np.argmax([*among, np.ones(moves.shape[1], dtype=bool)], axis=0)
        reads = [table in self._plan.readers for table in range(moves.shape[1])]
        return np.lexsort(np.array([first, moves.any(axis=0), reads]))

    def _merged(
        self, states: Floats, options: Ints, room: Floats, rest: Box, compare: bool
    ) -> Partial:
        region, slopes, found = self._region, self._cuts.slopes, []
        added = region.tables.values[:, options]
        spare, loads = room[:, None] - region.linear(states, slopes), region.linear(added, slopes)
        for some in chunks(states.shape[1], len(options) * (1 + len(states) // 8), _PAIRS_AT_ONCE):
            fits = np.ones((len(spare[0, some]), len(options)), dtype=bool)
            for left, load in zip(spare, loads, strict=True):
                fits &= load <= left[some, None]
            parents, picks = np.nonzero(fits)
            self._work_limit.count(fits.size / 8 + len(parents) * len(states) / 2 + _STEP_WORK)
            parents += some.start
            sums = region.join(states[:, parents], added[:, picks])
            boxes = region.completed(sums, rest)
            kept = np.ones(len(parents), dtype=bool)
            for screen in self._capped:
                kept &= screen.may_pass(boxes)
            found.append(Partial(parents[kept], options[picks[kept]], sums[:, kept].T))
            if sum(len(each.picks) for each in found[1:]) > max(_UNSIFTED, len(found[0].picks)):
                found = [self._reduced(found, rest, compare)]
        return self._reduced(found, rest, compare)

    def _reduced(self, found: list[Partial], rest: Box, compare: bool) -> Partial:
        merged = Partial(*map(np.concatenate, zip(*found, strict=True)))
        if compare and len(merged.picks) > 1:
            keys = self._key_values(merged.values.T, rest)
            varied = int((keys.min(axis=0) < keys.max(axis=0)).sum())
            self._work_limit.count(len(keys) * varied * (1 + len(keys) / 20_000 * (varied > 3)))
            merged = merged.only(nondominated(keys))
        if len(merged.picks) > self._width:
            self.complete = False
            merged = merged.only(self._promising(merged.values.T, rest))
        return merged

    def _key_values(self, sums: Floats, rest: Box | None = None) -> Floats:
        """What dominance compares. A sum no longer counts once all its limits must hold."""
        keys = key_values(sums, self._keys, self._plan.averaged)
        if rest is None or not self._settling:
            return keys
        boxes, open_ = self._region.completed(sums, rest), np.zeros(keys.shape, dtype=bool)
        open_[:, [key in self._graded for key in self._keys]] = True
        for screen, own in self._settling:
            open_[:, own] |= ~screen.must_pass(boxes)[:, None]
        return np.where(open_, keys, -1e300)

    def _promising(self, sums: Floats, rest: Box) -> Ints:
        """Some that are best by the linear bound, some by the formula, and some from all over."""
        by_cut = self._region.linear(sums, self._cuts.slopes[:1])[0].argsort(kind="stable")
        by_aim = (
            self._plan.aims[0].lowest(self._region.completed(sums, rest)).argsort(kind="stable")
        )
        few = max(1, self._width // (8 if self._plan.whole_front else 3))
        spread = np.linspace(0, len(by_aim) - 1, max(1, self._width - 2 * few)).astype(np.int64)
        return np.unique(np.concatenate([by_cut[:few], by_aim[:few], by_aim[spread]]))

    def _best(self, sums: Floats) -> Ints:
        """The whole designs that none beats which is surely feasible."""
        if self._region.floors:
            return np.arange(sums.shape[1])
        boxes = Box(sums, sums)
        scores = np.column_stack([aim.lowest(boxes) for aim in self._plan.aims])
        # At a step of a formula such as ceil, only the full evaluation tells the score.
        worst = np.column_stack([aim.highest(boxes) for aim in self._plan.aims])
        sure = (np.isfinite(scores) & np.isclose(scores, worst, rtol=1e-12, atol=0)).all(axis=1)
        for screen in self._limits:
            sure &= screen.must_pass(boxes)
        beaten = sure.copy()
        if self._plan.whole_front:
            beaten[np.flatnonzero(sure)[nondominated(scores[sure])]] = False
        elif sure.any():
            best = scores[sure, 0].min()
            beaten = scores[:, 0] > best + 1e-5 * abs(best)
        return np.flatnonzero(~beaten)

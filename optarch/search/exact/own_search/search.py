"""Branch and bound inside one block, along the tree that the block describes.

It goes round the levels of the tree, and at each it branches the likeliest partial designs (cyclic
best-first search). So every round may end in whole designs, and the least floor keeps rising.
Every other round follows only its own children, lest hopeless nodes with low floors hold it up. A
partial design is dropped if its floors break a bound, or if a whole design that was found is no
worse. Between spells of that, annealing looks for better designs to compare with.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.own_search import OwnSearch
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.limits import OutOfReachError, deadline
from optarch.search.exact.bounds import NEVER, Aim, Bounds, clipped
from optarch.search.exact.own_search.annealing import Annealing
from optarch.search.exact.own_search.archive import Archive
from optarch.search.exact.own_search.queue import Batch, Branched, Queue
from optarch.search.exact.work_limit import MOST_WIDTH, WorkLimit

FIRST_SPELL = 4e6
"""The work of the first spell of branching, which is enough for most proofs."""
MOST_QUEUED = 200_000_000
"""Bytes of partial designs, past which the search goes depth first."""
_GROWTH = 0.6  # each spell's work, over that of all before it
_FEWEST_PARENTS, _MOST_PARENTS = 6, 400
_BATCH_WORK = 15_000  # what a batch costs, however small
_BATCHES_A_TURN = 3


def suits(shortcut: OwnSearch, bounds: Bounds) -> bool:
    """Whether floors bound every criterion. They do not where more of something is wanted."""
    return all(sign > 0 or column in shortcut.exact for column, sign in bounds.aims)


class InsideSearch:
    """Gives a block's best designs within some bounds, and goes on from there if these narrow.

    Level k holds the partial designs with k terms picked. The last of those is followed by a level
    for the nodes of each step, from step 0 to the whole designs.
    """

    def __init__(self, block: Block[Any], shortcut: OwnSearch) -> None:
        self._shortcut = shortcut
        self.floors = [clipped(term) for term in shortcut.terms]
        self._archive = Archive(block, shortcut.work)
        self._annealing = Annealing(block, shortcut, self._archive)
        self._tests: _Tests | None = None
        self._criteria: set[Aim] = set()
        self._queues: list[Queue] = []
        self._diving = False
        self._due, self._work, self._level = FIRST_SPELL, 0.0, 0

    def rows(self, bounds: Bounds, work_limit: WorkLimit) -> Ints:
        """All of the best designs; or some, with a floor under the others in `work_limit.dropped`.

        A pass of the engine ends at each better design, so that the next has tighter bounds.
        """
        self._resume(bounds)
        # Only a pass of the engine has bounds on the objective, and can report a gap.
        may_quit = work_limit.may_quit
        work_limit.may_quit = may_quit and not bounds.has_bounds
        try:
            with deadline(work_limit.deadline):
                self._search(work_limit)
        except OutOfReachError as error:
            self._tests = None  # A batch is lost, so a later search must start anew.
            work_limit.stop(str(error))
            work_limit.dropped = -math.inf
        finally:
            work_limit.may_quit = may_quit and not work_limit.spent
        for level, queue in enumerate(self._queues):
            for batch in queue:
                floor = self._rank(level, batch.floors).min() if bounds.has_bounds else -math.inf
                work_limit.dropped = min(work_limit.dropped, floor)
        if any(self._queues):  # The engine would give up after its widest pass.
            work_limit.width = min(work_limit.width, MOST_WIDTH // 50)
        return self._archive.rows

    def _resume(self, bounds: Bounds) -> None:
        # Of the bounds on the objective, only the first stays the same from pass to pass.
        count = len(bounds.aims) + bounds.has_bounds
        before, self._bounds = self._tests, bounds
        self._tests = _Tests(bounds.weights[:count], (bounds.caps - bounds.base)[:count])
        criteria = self._archive.judge_by(bounds)
        if before is None or not (self._tests.imply(before) and criteria <= self._criteria):
            self._queues = [Queue() for _ in range(len(self.floors) + self._shortcut.steps + 2)]
            picks, floors = np.zeros((1, 0), dtype=np.int64), np.zeros((1, bounds.weights.shape[1]))
            self._queues[0].put(Batch(np.zeros(1), picks, floors, picks))
            self._level = 0
        self._criteria = criteria
        self._weights = np.vstack([bounds.weights, self._archive.criteria])
        least = [(self._weights @ term.T).min(axis=1) for term in self.floors]
        self._later = np.cumsum([0 * least[0], *least[::-1]], axis=0)[::-1, :, None]
        for level, queue in enumerate(self._queues):
            queue.keep(lambda batch, level=level: self._promising(level, batch.floors))  # type: ignore[misc]

    def _search(self, work_limit: WorkLimit) -> None:
        best = self._best()
        while any(self._queues) and not work_limit.spent:
            work_limit.report(f"{len(self._archive.rows):,} designs kept", 0.5)
            if self._work < self._due:
                work_limit.count(work := self._turn(self._next_level(), work_limit))
                self._work += work
            else:
                self._annealing.run(self._bounds, work_limit, self._due * _GROWTH)
                self._due += self._due * _GROWTH
            if self._bounds.has_bounds and self._best() < best:
                return

    def _best(self) -> float:
        return float(self._rank(len(self.floors), self._archive.values).min(initial=math.inf))

    def _next_level(self) -> int:
        busy = [level for level, queue in enumerate(self._queues) if queue]
        if sum(queue.nbytes for queue in self._queues) > MOST_QUEUED:
            return busy[-1]
        self._diving ^= busy[-1] <= self._level
        self._level = next((level for level in busy if level > self._level), busy[0])
        return self._level

    def _turn(self, level: int, work_limit: WorkLimit) -> float:
        """Branch some partial designs of one level, and say how much work that was."""
        shortcut, terms, queue = self._shortcut, len(self.floors), self._queues[level]
        work = _BATCH_WORK / 10
        if queue.branched is None:
            # The first rounds are narrow, so that whole designs soon prune the rest.
            size = min(_FEWEST_PARENTS + int(self._work / (2_000 * shortcut.work)), _MOST_PARENTS)
            if level <= terms:
                size = 50 * size // (len(self.floors[level]) if level < terms else 1) + 1
            if (batch := self._take(level, size)) is None:
                return work
            if level < terms:
                return work + self._pick(level, batch)
            if level == terms:
                return work + self._assess(0, batch._replace(nodes=shortcut.start(batch.picks)))
            if level > terms + shortcut.steps:
                self._archive.add(shortcut.rows(batch.nodes), work_limit)
                return work
            queue.branched = Branched(batch, shortcut.branch(batch.nodes, batch.picks))
        parents, children = queue.branched
        for _ in range(_BATCHES_A_TURN):
            if (found := next(children, None)) is None:
                queue.branched = None
                break
            work += self._assess(level - terms, parents.only(found[0])._replace(nodes=found[1]))
        return work

    def _take(self, level: int, size: int) -> Batch | None:
        """The best of a level, without those that have lost their promise while they waited."""
        while self._queues[level]:
            batch = self._queues[level].take(size, self._diving and level > len(self.floors) + 1)
            if (promising := self._promising(level, batch.floors)).any():
                return batch.only(promising)
            size = min(4 * size, 10_000)
        return None

    def _pick(self, level: int, parents: Batch) -> float:
        term = self.floors[level]
        origins, options = np.divmod(np.arange(len(parents.picks) * len(term)), len(term))
        picks = np.column_stack([parents.picks[origins], options])
        floors = parents.floors[origins] + term[options]
        batch = Batch(self._rank(level + 1, floors), picks, floors, picks[:, :0])
        self._queues[level + 1].put(batch.only(self._promising(level + 1, floors)))
        return 5.0 * len(picks)

    def _assess(self, step: int, batch: Batch) -> float:
        """Raise the floors that nodes have from their parents: first those that are cheap."""
        shortcut, resources = self._shortcut, self._bounds.resources
        level, counts = len(self.floors) + 1 + step, [len(batch.rank)]
        spend = clipped(shortcut.spend(batch.nodes))
        np.maximum(batch.floors[:, :resources], spend, out=batch.floors[:, :resources])
        batch = batch.only((spend < NEVER).all(axis=1) & self._promising(level, batch.floors))
        for losses in shortcut.losses:
            if len(batch.rank) and (own := losses(batch.nodes, batch.picks, step)) is not None:
                counts.append(len(own))
                floors = batch.floors[:, resources:]
                np.maximum(floors, clipped(own), out=floors)
                batch = batch.only(self._promising(level, batch.floors))
        self._queues[level].put(batch._replace(rank=self._rank(level, batch.floors)))
        if not step:
            self._annealing.suggest(batch.nodes, self._rank(level, batch.floors))
        return (
            _BATCH_WORK * len(counts) * (1 + shortcut.steps // 12) + shortcut.work * sum(counts) / 2
        )

    def _loads(self, level: int, floors: Floats) -> Floats:
        """The least that each test, then each criterion of the archive, can come to."""
        loads: Floats = self._weights @ floors.T + self._later[min(level, len(self.floors))]
        return loads

    def _rank(self, level: int, floors: Floats) -> Floats:
        bounds = self._bounds
        rows = slice(len(bounds.aims), len(bounds.caps)) if bounds.has_bounds else slice(1)
        rank: Floats = (self._loads(level, floors)[rows] + bounds.base[rows, None]).max(axis=0)
        return rank

    def _promising(self, level: int, floors: Floats) -> Bools:
        loads, bounds = self._loads(level, floors), self._bounds
        count = len(bounds.aims) + bounds.has_bounds
        passes = (loads[:count] <= (bounds.caps - bounds.base)[:count, None]).all(axis=0)
        return np.asarray(passes & ~self._archive.covers(loads[len(bounds.caps) :]))


class _Tests(NamedTuple):
    """A design's values v pass if `weights @ v <= room`."""

    weights: Floats
    room: Floats

    def imply(self, others: "_Tests") -> bool:
        """Whether all that passes these passes the others: by a like test, or column by column."""
        rooms: dict[bytes, float] = {}
        for weights, room in zip(self.weights + 0.0, self.room, strict=True):
            rooms[weights.tobytes()] = min(room, rooms.get(weights.tobytes(), math.inf))
        units = np.eye(self.weights.shape[1])
        for weights, room in zip(others.weights + 0.0, others.room, strict=True):
            most = sum(
                abs(weight) * rooms.get((np.sign(weight) * unit + 0.0).tobytes(), math.inf)
                for weight, unit in zip(weights, units, strict=True)
                if weight
            )
            if min(most, rooms.get(weights.tobytes(), math.inf)) > room:
                return False
        return True

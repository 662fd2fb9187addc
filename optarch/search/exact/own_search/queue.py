"""The partial designs that wait at one level of the search inside a block."""

import heapq
import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from optarch.blocks.own_search import Nodes
from optarch.numerics.arrays import Bools, Floats, Ints

_MOST_MERGED = 16  # batches


class Batch(NamedTuple):
    """Partial designs. The one of least `rank` is tried first."""

    rank: Floats
    picks: Ints
    floors: Floats
    nodes: Nodes

    def only(self, some: Ints | Bools | slice) -> "Batch":
        """Some of them."""
        return Batch(self.rank[some], self.picks[some], self.floors[some], self.nodes[some])

    @property
    def nbytes(self) -> int:
        """The memory that they take."""
        return sum(each.nbytes for each in self)


class Branched(NamedTuple):
    """Partial designs, and those of their children that are yet to be looked at."""

    parents: Batch
    children: Iterator[tuple[Ints, Nodes]]


class Queue:
    """Gives partial designs roughly in the order of their rank."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Batch]] = []
        self._ticket = itertools.count(step=-1)  # Of equal ranks, the latest goes first.
        self._fresh: set[int] = set()
        self.branched: Branched | None = None
        self.nbytes = 0

    def __bool__(self) -> bool:
        return bool(self._heap or self.branched)

    def __iter__(self) -> Iterator[Batch]:
        yield from (batch for _, _, batch in self._heap)
        if self.branched:
            yield self.branched.parents

    def put(self, batch: Batch) -> None:
        """Add some, in any order."""
        self._fresh.add(self._put_sorted(batch.only(np.argsort(batch.rank, kind="stable"))))

    def _put_sorted(self, batch: Batch) -> int:
        ticket = next(self._ticket)
        if len(batch.rank):
            heapq.heappush(self._heap, (float(batch.rank[0]), ticket, batch))
            self.nbytes += batch.nbytes
        return ticket

    def keep(self, test: Callable[[Batch], Bools]) -> None:
        """Drop those that fail a test."""
        batches, self._heap, self.nbytes = [batch for _, _, batch in self._heap], [], 0
        for batch in batches:
            self._put_sorted(batch if (kept := test(batch)).all() else batch.only(kept))
        if self.branched and not test(self.branched.parents).any():
            self.branched = None

    def take(self, count: int, fresh: bool = False) -> Batch:
        """Remove up to so many; if `fresh`, of those that came since the last call, if any did."""
        batches = [batch for _, ticket, batch in self._heap if fresh and ticket in self._fresh]
        if batches:
            self._heap = [entry for entry in self._heap if entry[1] not in self._fresh]
            heapq.heapify(self._heap)
        else:
            while self._heap and (
                len(batches) < _MOST_MERGED or sum(len(each.rank) for each in batches) < count
            ):
                batches.append(heapq.heappop(self._heap)[2])
        self._fresh.clear()
        self.nbytes -= sum(batch.nbytes for batch in batches)
        heads = [batch.rank[:count] for batch in batches]
        owners = np.arange(len(heads)).repeat(list(map(len, heads)))
        best = np.argsort(np.concatenate(heads), kind="stable")[:count]
        taken = []
        for batch, share in zip(
            batches, np.bincount(owners[best], minlength=len(heads)), strict=True
        ):
            taken.append(batch.only(slice(share)))
            rest = batch.only(slice(share, None))
            # A slice keeps its whole array alive, so a small rest is copied.
            base = rest.rank.base
            wasteful = base is not None and 2 * len(rest.rank) < len(base)
            self._put_sorted(rest.only(np.arange(len(rest.rank))) if wasteful else rest)
        return Batch(*map(np.concatenate, zip(*taken, strict=True)))

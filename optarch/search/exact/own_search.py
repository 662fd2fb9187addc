"""Branch and bound inside one block, along the tree that the block describes.

It goes depth first, in batches, and the likeliest partial designs first. A partial design is
dropped if its floors break a bound, or if a whole design that was found is no worse in every
compared criterion. Between spells of that, annealing looks for good designs to compare with.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.own_search import Nodes, OwnSearch
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.limits import OutOfReachError
from optarch.search.exact.bounds import NEVER, Bounds
from optarch.search.exact.own_search_annealing import Annealing
from optarch.search.exact.own_search_archive import Archive
from optarch.search.exact.work_limit import MOST_WIDTH, WorkLimit

FIRST_SPELL = 4e6
"""The work of the first spell of branching, which is enough for most proofs."""
_GROWTH = 1.6  # of the spells
_PICKS_AT_ONCE = 20_000
_MOST_PARENTS = 1_000
_BATCH_WORK = 15_000  # what a batch costs, however small


class _Batch(NamedTuple):
    """Partial designs. Levels count the terms, then the steps; `nodes` begin with the steps."""

    level: int
    picks: Ints
    floors: Floats
    likely: Floats
    nodes: Nodes

    def only(self, some: Ints | Bools | slice) -> "_Batch":
        return _Batch(self.level, *(each[some] for each in self[1:]))


class _Frame(NamedTuple):
    """Partial designs that wait, or that are being branched into `children`."""

    batch: _Batch
    children: Iterator[tuple[Ints, Nodes]] | None = None


def suits(shortcut: OwnSearch, bounds: Bounds) -> bool:
    """Whether floors bound every criterion. They do not where more of something is wanted."""
    return all(sign > 0 or column in shortcut.exact for column, sign in bounds.aims)


class InsideSearch:
    """Gives a block's best designs within some bounds, and goes on from there if these narrow."""

    def __init__(self, block: Block[Any], shortcut: OwnSearch) -> None:
        self._shortcut = shortcut
        self.floors = [np.minimum(term, NEVER) for term in shortcut.terms]
        self._archive = Archive(block, shortcut.work)
        self._annealing = Annealing(block, shortcut, self._archive)
        self._bounds: Bounds | None = None
        self._stack: list[_Frame] = []
        self._spell, self._work = FIRST_SPELL, 0.0

    def rows(self, bounds: Bounds, work_limit: WorkLimit) -> Ints:
        """All of the best designs; or some, with a floor under the others in `work_limit.dropped`.

        A narrow pass of the engine gets a few spells, and the widest as many as the limits allow.
        """
        self._resume(bounds)
        # Only a pass of the engine has bounds on the objective, and can report a gap.
        may_quit = work_limit.may_quit
        work_limit.may_quit = may_quit and not bounds.has_bounds
        try:
            self._search(bounds, work_limit)
        except OutOfReachError as error:
            self._bounds = None  # Its batch is lost, so a later search must start anew.
            work_limit.stop(str(error))
            work_limit.dropped = -math.inf
        finally:
            work_limit.may_quit = may_quit and not work_limit.spent
        for batch, _ in self._stack:
            loads = self._loads(batch.level, batch.floors, bounds) + bounds.base[:, None]
            floors = loads[len(bounds.aims) :].max(axis=0, initial=-math.inf)
            work_limit.dropped = min(work_limit.dropped, floors.min())
        return self._archive.rows

    def _resume(self, bounds: Bounds) -> None:
        before, count = self._bounds, len(bounds.aims)
        if not (
            before is not None
            and (before.aims, before.has_bounds) == (bounds.aims, bounds.has_bounds)
            and np.array_equal(before.compared, bounds.compared)
            and (bounds.caps[:count] <= before.caps[:count]).all()
            and (bounds.base[:count] >= before.base[:count]).all()
        ):
            nothing = np.zeros((1, self.floors[0].shape[1]))
            picks = np.zeros((1, 0), dtype=np.int64)
            self._stack = [_Frame(_Batch(0, picks, nothing, nothing, picks))]
            self._spell, self._work = FIRST_SPELL, 0.0
        self._bounds = bounds
        self._archive.judge_by(bounds)
        least = [bounds.loads(term).min(axis=1) for term in self.floors]
        self._later = np.cumsum([0 * least[0], *least[::-1]], axis=0)[::-1]
        """For each level, the least that the terms from there on add to each test."""

    def _search(self, bounds: Bounds, work_limit: WorkLimit) -> None:
        while self._stack and not work_limit.spent:
            if self._work:
                self._annealing.run(bounds, work_limit, self._spell)
            until = work_limit.work + self._spell
            while self._stack and work_limit.work < until and not work_limit.spent:
                work_limit.report(f"{len(self._archive.rows):,} designs kept", 0.5)
                work_limit.count(work := self._advance(bounds, work_limit))
                self._work += work
            self._spell *= _GROWTH
            if work_limit.width < MOST_WIDTH:
                return

    def _advance(self, bounds: Bounds, work_limit: WorkLimit) -> float:
        """Do one batch of work on top of the stack, and say how much that was."""
        shortcut, terms = self._shortcut, len(self.floors)
        batch, children = self._stack[-1]
        if children is not None:
            if (found := next(children, None)) is None:
                self._stack.pop()
                return 0.0
            return self._push_nodes(batch.only(found[0])._replace(nodes=found[1]), bounds)
        # The first dives are narrow, so that whole designs soon prune the rest.
        size = min(4 + int(self._work / (1_000 * shortcut.work)), _MOST_PARENTS)
        if batch.level < terms:
            size = _PICKS_AT_ONCE // len(self.floors[batch.level]) + 1
        elif batch.level == terms:
            size = 100 * size
        kept = np.flatnonzero(self._promising(batch, bounds))
        first, rest = batch.only(kept[:size]), batch.only(kept[size:])
        if batch.level > terms + shortcut.steps:
            self._archive.add(shortcut.rows(first.nodes), work_limit)
        self._stack[-1:] = [_Frame(rest)] if len(rest.picks) else []
        work = _BATCH_WORK / 10 + len(batch.picks)
        if not len(first.picks) or batch.level > terms + shortcut.steps:
            return work
        if batch.level < terms:
            return work + self._push_picks(first, bounds)
        if batch.level == terms:
            return work + self._push_nodes(
                first._replace(nodes=shortcut.start(first.picks)), bounds
            )
        self._stack.append(_Frame(first, shortcut.branch(first.nodes, batch.level - terms - 1)))
        return work

    def _push_picks(self, parents: _Batch, bounds: Bounds) -> float:
        term = self.floors[parents.level]
        origins, options = np.divmod(np.arange(len(parents.picks) * len(term)), len(term))
        picks = np.column_stack([parents.picks[origins], options])
        floors = parents.floors[origins] + term[options]
        self._push(_Batch(parents.level + 1, picks, floors, floors, picks[:, :0]), bounds)
        return 5.0 * len(picks)

    def _push_nodes(self, batch: _Batch, bounds: Bounds) -> float:
        """Raise the floors that nodes have from their parents: first those that are cheap."""
        shortcut, resources = self._shortcut, bounds.resources
        step, count = batch.level - len(self.floors), len(batch.picks)
        batch, floors = batch._replace(level=batch.level + 1), batch.floors[:, :resources]
        np.maximum(floors, spend := np.minimum(shortcut.spend(batch.nodes), NEVER), out=floors)
        batch = batch.only((spend < NEVER).all(axis=1) & self._promising(batch, bounds))
        if len(batch.picks):
            proved, likely = shortcut.losses(batch.nodes, batch.picks, step)
            floors = batch.floors[:, resources:]
            np.maximum(floors, np.minimum(proved, NEVER), out=floors)
            likely = np.hstack([batch.floors[:, :resources], np.clip(likely, -NEVER, NEVER)])
            self._push(batch._replace(likely=likely), bounds)
        return _BATCH_WORK + shortcut.work * (count + len(batch.picks)) / 2

    def _push(self, batch: _Batch, bounds: Bounds) -> None:
        if len((batch := batch.only(self._promising(batch, bounds))).picks):
            loads = self._loads(batch.level, batch.likely, bounds) + bounds.base[:, None]
            lead = loads[len(bounds.aims) :].max(axis=0) if bounds.has_bounds else loads[0]
            self._stack.append(
                _Frame(batch.only(np.lexsort([*loads[bounds.compared[::-1]], lead])))
            )

    def _loads(self, level: int, values: Floats, bounds: Bounds) -> Floats:
        return bounds.loads(values) + self._later[min(level, len(self.floors)), :, None]

    def _promising(self, batch: _Batch, bounds: Bounds) -> Bools:
        loads = self._loads(batch.level, batch.floors, bounds)
        return bounds.passes(loads) & ~self._archive.covers(loads[bounds.compared])

"""The search of one setting's sums, by passes that narrow and widen until one is complete."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import nondominated
from optarch.numerics.limits import OUT_OF_MEMORY, OutOfReachError
from optarch.problem.goals.base import Goals
from optarch.problem.problem import Problem
from optarch.search.exact.relaxation import Tables
from optarch.search.exact.work_limit import WorkLimit
from optarch.search.proofs.found import Found
from optarch.search.proofs.merge import Merge, Plan, key_values
from optarch.search.proofs.options import BlockOptions, Listed
from optarch.search.proofs.region import Region
from optarch.search.proofs.screens import Screen
from optarch.search.proofs.staircase import PRICE, Staircase
from optarch.search.request import SearchTask

FIRST_WIDTH = 96
FRONT_WIDTH = 4_000
_MOST_SUMS = 12_000_000  # held by the partial designs after one block
_WIDER = 8
_MOST_TRIES = 3


class SumSearch:
    """Offers to `found` designs that include the best of a problem that has no decisions."""

    def __init__(self, problem: Problem, found: Found, work_limit: WorkLimit) -> None:
        self._problem, self._found, self._work_limit = problem, found, work_limit
        self._options = BlockOptions(problem, work_limit)
        self._goals, self._listed = self._options.goals, list[Listed]()
        members = problem.system.members
        self._readers = frozenset(i for i, member in enumerate(members) if member.block.reads)
        limits = (*self._goals.aims, *self._goals.limits)
        self._screens = [Screen(limit, self._options.hull) for limit in limits]
        self._keys = self._further_keys()
        self._splittable: list[int] = []

    @property
    def obstacle(self) -> str:
        """What makes the proof hard, if that can be told."""
        mixed = [screen.limit.name for screen in self._screens if not screen.is_monotone]
        return f" ({mixed[0]!r} is not shown to be monotone in the blocks' sums)" if mixed else ""

    def by_engine(self, prove: Callable[[Goals, SearchTask], Floats]) -> bool:
        """Search with the exact engine if that is the better tool, and tell whether it is.

        `prove` offers the designs that answer some goals to `found`, and gives their sums.
        """
        if not (self._readers and self._options.only_given_sums):
            return False
        goals = self._problem.goals
        aims, limits = (self._screens[: len(goals.aims)], self._screens[len(goals.aims) :])
        given = goals.columns.names[: goals.columns.additive]
        bent = [
            *aims,
            *(each for each in limits if each.limit.name not in given or each.limit.sides),
        ]
        first_loss = len(goals.columns.resources)
        (loss, sign), *others = {k for s in bent for k in s.keys} - {(PRICE, 1)} or {
            (first_loss, 1)
        }
        if others or sign < 0 or not 0 < first_loss <= loss or self._found.whole_front:
            keys = {*self._keys, *(key for screen in self._screens for key in screen.keys)}
            prove(goals.on(sorted(keys)), "front")
        else:

            def solve(goals: Goals) -> Floats | None:
                return next(iter(prove(goals, "solve")), None)

            Staircase(goals, self._goals, self._options.hull, loss, self._found, solve).run()
        return True

    def run(self) -> None:
        """Raises OutOfReachError if it cannot finish."""
        box, columns = self._options.hull, self._problem.goals.columns
        screens = [*self._screens, Screen(self._goals.aim(0, self._caps()[0]), box)]
        for screen in screens:
            box = screen.narrowed(box, range(columns.additive))
        keys = {*self._keys, *(key for screen in self._screens for key in screen.keys)}
        self._listed = self._options.tables(sorted(keys), box)
        for number, (rows, values) in enumerate(self._listed):
            if number not in self._readers and len(rows):
                kept = nondominated(key_values(values.T, sorted(keys), self._options.averaged))
                self._listed[number] = Listed(rows[kept], values[kept])
        log_losses = range(columns.additive)[columns.log_losses] if not self._readers else ()
        self._splittable = [column for column in log_losses if (column, 1) in keys]
        if (tables := Tables.of([each.values for each in self._listed])) is None:
            return
        floors = range(len(columns.resources), columns.additive) if self._readers else ()
        region = Region(tables, box, self._options.peaks, frozenset(floors))
        self._screens = region.screens([screen.limit for screen in self._screens])
        if self._found.whole_front:
            self._front(region)
        else:
            self._optimum(region)

    def _further_keys(self) -> list[tuple[int, int]]:
        columns, system = self._problem.goals.columns, self._problem.system
        resources = range(len(columns.resources))
        keys = [(r, 1) for r in resources if r in system.reads or not self._found.whole_front]
        wanted = (key for screen in self._screens for key in screen.keys)
        losses = range(len(resources), columns.additive)
        wants_failure = any(column in losses and sign < 0 for column, sign in wanted)
        rising = all(system.members[i].block.promises.rises_with_totals for i in self._readers)
        return keys + [(r, -1) for r in system.reads if wants_failure or not rising]

    def _caps(self) -> list[float]:
        """The score that a design must match in each objective."""
        scores = self._found.scores
        to_match = scores[0, 0] if len(scores) and not self._found.whole_front else math.inf
        return [float(to_match), *[math.inf] * (scores.shape[1] - 1)]

    def _optimum(self, start: Region) -> None:
        """A region that is too full is tried again under a better design, split, or widened."""
        waiting = [(start, FIRST_WIDTH, 0)]
        while waiting:
            region, width, tries = waiting.pop()
            before = self._caps()
            if (left := self._pass(region, before, width, probe=tries > 0)) is None:
                continue
            limits = [self._goals.aims[0], *self._goals.limits]
            if self._caps()[0] < before[0] and tries < _MOST_TRIES:
                waiting.append((left, width, tries + 1))
            elif halves := left.halves(limits, self._splittable):
                waiting += [(half, width, 1) for half in halves]
            else:
                waiting.append((left, width * _WIDER, tries + 1))

    def _front(self, start: Region) -> None:
        """For two objectives, a region that is too full is split at a design found inside it."""
        waiting = [(start, self._caps(), FRONT_WIDTH)]
        while waiting:
            region, caps, width = waiting.pop()
            left = self._pass(region, caps, width, probe=min(caps) < math.inf)
            if left is None:
                continue
            scores = self._found.scores
            inside = scores[(scores < caps).all(axis=1)]
            if len(caps) == 2 and len(inside):
                first, second = inside[len(inside) // 2].tolist()
                waiting += [(left, [first, caps[1]], width), (left, [caps[0], second], width)]
            else:
                waiting.append((left, caps, width * _WIDER))

    def _pass(
        self, region: Region, caps: Sequence[float], width: int, probe: bool
    ) -> Region | None:
        """Search the designs within these scores. Gives what is left to search, if anything is."""
        most = _MOST_SUMS // len(region.box.least)
        if width >= most * _WIDER:
            raise OutOfReachError(OUT_OF_MEMORY)
        aims = [self._goals.aim(index, cap) for index, cap in enumerate(caps)]
        self._work_limit.count(20 * region.tables.values.size)
        if (narrowed := region.narrowed([*aims, *self._goals.limits], probe)) is None:
            return None
        region, cuts = narrowed
        # In a part of the box, a design must not give way to one that a higher part holds.
        kept_low = [(column, 1) for column in self._splittable if region.split]
        plan = Plan(
            region.screens(aims),
            region.screens(self._goals.limits),
            self._keys + kept_low,
            self._readers,
            self._options.averaged,
            self._found.whole_front,
        )
        merge = Merge(region, cuts, plan, min(width, most), self._work_limit)
        self._found.offer(self._rows(merge.finalists()))
        return None if merge.complete else region

    def _rows(self, picks: Ints) -> Ints:
        rows = np.zeros((len(picks), len(self._problem.system.sizes)), dtype=np.int64)
        for member, listed, own in zip(self._options.members, self._listed, picks.T, strict=True):
            rows[:, member.cells] = listed.rows[own]
        return rows

"""Each block's options as a table of what they add to the sums."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from optarch.blocks.composite import Member
from optarch.formulas import Formula
from optarch.measures.mean_life import Grid, mean_life
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OutOfReachError, check_memory
from optarch.problem.goals.base import LEEWAY
from optarch.problem.metrics.block_figures import reliability_at
from optarch.problem.problem import Problem
from optarch.search.exact import tables
from optarch.search.exact.bounds import WORKS, Bounds
from optarch.search.exact.work_limit import WorkLimit
from optarch.search.proofs.expressions import Box
from optarch.search.proofs.goals import SumGoals

MOST_LISTED = 2_000_000
_CALL_WORK = 3_000
DOWN = 750.0
"""A log loss whose probability is 0 as a float."""
ENDLESS = 1e100
"""Stands for any other infinite sum."""


class Listed(NamedTuple):
    """Some options of a block, with their resources and losses."""

    rows: Ints
    values: Floats


class BlockOptions:
    """Lists the options of a problem's blocks, first those that a formula looks into.

    Attributes:
        goals: The problem's goals as formulas of the sums.
        hull: A box that holds the sums of every design.
        peaks: The sums that are the most of the blocks' parts, and not their total.
        averaged: The log losses that count only through a mean, and so may be `DOWN`.
    """

    def __init__(self, problem: Problem, work_limit: WorkLimit) -> None:
        self._problem, self._work_limit = problem, work_limit
        self.members, columns = problem.system.members, problem.goals.columns
        measures = list(enumerate(columns.asked, start=len(columns.resources)))
        self.peaks = frozenset(column for column, measure in measures if not measure.adds_up)
        self._vital = [column for column in columns.vital if column < columns.additive]
        self.averaged = [c for c, m in measures if m.is_probability and c not in self._vital]
        reached = problem.goals.reached()
        self._readers = {n: each for n, each in problem.figure_readers.items() if n in reached}
        self._lives = {name: each for name, each in columns.lives.items() if name in reached}
        owners = {name: self._owner(name) for name in self._readers}
        opened = range(len(self.members)) if self._lives else sorted(set(owners.values()))
        self._listed = {number: self._all_of(self.members[number]) for number in opened}
        self._figures = {name: self._figure(name, owner) for name, owner in owners.items()}
        self._curves: dict[tuple[int, str, float], Floats] = {}
        self._grids = {name: self._grid(name) for name in self._lives}
        cells = np.zeros((1, len(problem.system.sizes)), dtype=np.int64)
        decisions = {name: float(each[0]) for name, each in problem.decision_values(cells).items()}
        for whole_terms in (True, False):
            self.goals = SumGoals(problem.goals, decisions, owners, self._grids, whole_terms)
            self._more = {number: self._further_sums(number) for number in self._listed}
            if all(np.isfinite(each).all() for each in self._more.values()):
                break
        else:
            raise OutOfReachError("a formula reads a figure that some options do not have")
        self.hull = self._first_hull()

    @property
    def only_given_sums(self) -> bool:
        """Whether the exact engine can give the front of the sums by itself."""
        return not (self._listed or self.peaks or self.averaged)

    def tables(self, keys: Iterable[tuple[int, int]], box: Box) -> list[Listed]:
        """Each block's options. A large block may leave out those that are no better in `keys`."""
        columns, found = self._problem.goals.columns, []
        bounds = self._bounds([key for key in keys if key[0] < columns.additive], box)
        for number, member in enumerate(self.members):
            self._work_limit.report("listing options", number / len(self.members))
            if number in self._listed:
                rows, values = self._listed[number]
            elif member.block.reads or member.block.option_count <= tables.ALWAYS_LISTED:
                rows, values = self._all_of(member)
            else:
                rows, values = self._working(
                    *tables.table_of(member.block, bounds, self._work_limit)
                )
            more = np.zeros((len(rows), len(box.least) - columns.additive))
            found.append(Listed(rows, np.hstack([values, self._more.get(number, more)])))
        return found

    def _bounds(self, keys: list[tuple[int, int]], box: Box) -> Bounds:
        limits = [(c, 1, float(box.most[c])) for c, sign in keys if sign > 0 and box.most[c] < DOWN]
        resources = len(self._problem.goals.columns.resources)
        limits += [(c, 1, float(box.most[c])) for c, sign in keys if sign > 0 and c < resources]
        bounds = Bounds.of(self._problem.goals.columns, keys, limits).for_one_block()
        may_fail = [column not in self._vital for column, _ in bounds.aims]
        return replace(
            bounds, caps=np.where(may_fail & (bounds.caps >= WORKS), np.inf, bounds.caps)
        )

    def _all_of(self, member: Member) -> Listed:
        block = member.block
        if block.option_count > MOST_LISTED:
            raise OutOfReachError(f"{member.name!r} has too many options to list")
        check_memory(16 * block.option_count * len(block.sizes))
        rows, values = tables.evaluated(block, block.options(), self._work_limit)
        if block.reads and not block.promises.rises_with_totals:
            first = len(block.site.resources)
            values[:, first:] = 0
            values[:, list(self.peaks)] = -math.inf
        return self._working(rows, values)

    def _working(self, rows: Ints, values: Floats) -> Listed:
        works = (values[:, self._vital] < WORKS).all(axis=1)
        values = np.minimum(values[works], ENDLESS)
        values[:, self.averaged] = np.minimum(values[:, self.averaged], DOWN)
        values[values < -ENDLESS] = -math.inf
        return Listed(rows[works], values)

    def _owner(self, name: str) -> int:
        """The top-level block that holds the one which a figure is read from."""
        reader = self._readers[name]
        if reader.reads_totals:
            raise OutOfReachError(f"{name} depends on what other blocks spend")
        return self.members.index(reader.member) if len(self.members) > 1 else 0

    def _figure(self, name: str, owner: int) -> Floats:
        reader, (rows, values) = self._readers[name], self._listed[owner]
        start, cells = self.members[owner].cells.start, reader.member.cells
        own = rows[:, cells.start - start : cells.stop - start]
        return reader.values(own, self._spend(values)) if len(rows) else np.zeros(0)

    def _spend(self, values: Floats) -> Floats:
        return values[:, : len(self._problem.goals.columns.resources)]

    def _log_losses(self, number: int, name: str, time: float) -> Floats:
        if (key := (number, name, round(math.log(time), 6))) not in self._curves:
            rows, values = self._listed[number]
            measure = reliability_at(self._lives[name], time)
            self._work_limit.count(len(rows) + _CALL_WORK)
            self._work_limit.hold(len(rows) * len(self._curves))
            losses = self.members[number].block.log_loss(rows, measure, self._spend(values))
            self._curves[key] = np.minimum(losses, DOWN)
        return self._curves[key]

    def _grid(self, name: str) -> Grid:
        """Times that span the best and the worst designs, in steps that suit every option."""
        if self._problem.system.reads:
            raise OutOfReachError(f"{name} depends on what blocks spend for each other")
        listed = [number for number, each in self._listed.items() if len(each.rows)]

        def ends(some: Ints, time: float) -> Floats:
            each = [self._log_losses(number, name, time) for number in listed]
            return np.array([sum(map(np.min, each)), sum(map(np.max, each))], dtype=float)[some]

        def alone(number: int, some: Ints, time: float) -> Floats:
            return self._log_losses(number, name, time)[some]

        means, grid = mean_life(ends, 2, finest=1)
        if not np.isfinite(means).all():
            raise OutOfReachError(f"{name} may be endless")
        grids = (mean_life(partial(alone, n), len(self._listed[n].rows))[1] for n in listed)
        return grid._replace(step=min((each.step for each in grids), default=grid.step))

    def _further_sums(self, number: int) -> Floats:
        count = len(self._listed[number].rows)
        times = [(name, time) for name, grid in self._grids.items() for time in grid.times.tolist()]
        check_memory(16 * count * (len(times) + len(self.goals.tallies)))
        sums = np.zeros((count, len(times) + len(self.goals.tallies)))
        for column, (name, time) in enumerate(times if count else ()):
            sums[:, column] = self._log_losses(number, name, time)
        for column, tally in enumerate(self.goals.tallies, start=len(times)):
            for factor, term in tally.get(number, ()):
                value = Formula("", term).evaluate(self._figures, leeway=LEEWAY, strict=False)
                sums[:, column] += factor * value
        return sums

    def _first_hull(self) -> Box:
        additive = self._problem.goals.columns.additive
        more = [each for each in self._more.values() if len(each)]
        width = sum(len(grid.times) for grid in self._grids.values()) + len(self.goals.tallies)
        least = sum((each.min(axis=0) for each in more), np.zeros(width))
        most = sum((each.max(axis=0) for each in more), np.zeros(width))
        given = [-math.inf if column in self.peaks else 0.0 for column in range(additive)]
        return Box(np.append(given, least), np.append(np.full(additive, math.inf), most))

"""The values of designs in many draws of the uncertain data.

A block that depends on one or two sources is solved on a grid of their values and interpolated, if
some of the draws confirm that. Any other is solved in each draw.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cached_property, partial

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats, Ints, chunks, distinct_rows
from optarch.numerics.limits import check_clock, check_memory, report_progress
from optarch.problem.goals.values import derive
from optarch.problem.problem import Problem
from optarch.search.doubt import smoothing
from optarch.search.doubt.dependence import Dependence
from optarch.search.doubt.sampling import Sampled, problem_at
from optarch.search.doubt.sources import Source

Reader = Callable[[Problem, Collection[int]], list[Floats]]
"""Gives the figures of some parts of a problem, by their numbers."""

_CHECKS = 6
_CELLS = 2_000_000


class Draws:
    """A problem under some draws. Its *parts* are its blocks, or else the whole as one part.

    `normal` has a deviate for each draw and source. If `exact`, nothing is interpolated. If any
    part has to be solved in each draw, only the first `most` draws are kept.
    """

    def __init__(
        self,
        problem: Problem,
        sources: Sequence[Source],
        normal: Floats,
        exact: bool = False,
        most: int | None = None,
    ) -> None:
        self.problem, self.sources, self.normal = problem, sources, normal
        self._exact, self._most = exact, most or len(normal)
        self.refusal: InputError | None = None
        """Why some draw could not be solved."""

    @cached_property
    def by_blocks(self) -> bool:
        """Whether all that is in doubt follows from each block's own figures."""
        problem, columns, system = self.problem, self.problem.goals.columns, self.problem.system
        parameters = {source.parameter for source in self.sources} - {""}
        texts = [*problem.spec.constraints, *problem.spec.metrics.values()]
        certain = ("count", *(() if parameters else columns.resources))
        return not (
            columns.lives
            or columns.own
            or any(each.path[-1] not in certain for each in columns.figures.values())
            or (parameters and system.reads)
            or (parameters and parameters & Dependence(problem.reading).of_texts(texts))
            or (system.network and any(m.adds_up and not m.is_probability for m in columns.asked))
        )

    @cached_property
    def _plan(self) -> tuple[dict[int, list[int]], list[int], dict[int, int]]:
        """Each part's sources, the parts to interpolate, and the grid's axis for their sources."""
        system, named = self.problem.system, list(self.problem.spec.blocks)
        if system.network and self.problem.spec.tree:
            named += self.problem.spec.tree.events
        numbers = {name: number for number, name in enumerate(named)}
        own: dict[int, list[int]] = {part: [] for part in range(len(named))}
        for number, source in enumerate(self.sources):
            for name in source.blocks & numbers.keys():
                own[numbers[name]].append(number)
        if not self.by_blocks:
            own = {0: list(range(len(self.sources)))}
        most = max([0, *filter(self._grids, smoothing.NODES)])
        smooth, axes = [], dict[int, int]()
        for part, some in sorted(own.items(), key=lambda item: -len(item[1])):
            free = [axis for axis in range(most) if axis not in map(axes.get, some)]
            new = dict(zip([source for source in some if source not in axes], free, strict=False))
            if some and len({new.get(each, axes.get(each)) for each in some} - {None}) == len(some):
                axes |= new
                smooth.append(part)
        return own, smooth, axes

    def _grids(self, axes: int) -> list[int]:
        """The points along each axis of the grids that would save work."""
        worth = 0 if self._exact else len(self.normal) / 2
        coarse, fine = smoothing.NODES[axes]
        return [coarse] * (coarse**axes < worth) + [fine] * (fine**axes < min(worth, self._most))

    @property
    def solves(self) -> float:
        """How often a pass over the draws solves the whole problem, if all is smooth."""
        own, smooth, axes = self._plan
        rough = sum(map(bool, own.values())) - len(smooth)
        count = max(axes.values(), default=0) + 1
        grid: int = smoothing.NODES[count][0] ** count + _CHECKS
        # To vary a single block takes a good part of the work of varying them all.
        shares = [parts and (parts / len(own) + 1) / 2 for parts in (len(smooth), rough)]
        return shares[0] * grid + shares[1] * len(self.normal)

    def of(self, rows: Ints) -> Sampled:
        """The values of some of the system's rows in every draw."""
        goals, count = self.problem.goals, len(self.normal)
        check_memory(24 * count * len(rows) * len(goals.columns.names))
        if not self.by_blocks:
            (table,) = self._sampled(lambda problem, _: [_with_bounds(problem, rows)])
            width = len(goals.columns.names)
            return Sampled(goals, table[:, :, :width], table[:, 0, width:])
        totals, distinct = self.problem.system.spend(rows), []
        for member in self.problem.system.named:
            read = np.ascontiguousarray(totals[:, sorted(member.block.reads)]).view(np.int64)
            distinct.append(distinct_rows(np.hstack([rows[:, member.cells], read])))
        tables = self.tables(rows, [first for first, _ in distinct])
        return self.joined(rows, tables, [which for _, which in distinct])

    def tables(self, rows: Ints, taken: Sequence[Ints]) -> list[Floats]:
        """Each block's resources and losses in the rows that it takes: [draw, row, column].

        The events of a tree follow the blocks. It needs `by_blocks`.
        """
        totals, width = self.problem.system.spend(rows), self.problem.goals.columns.additive
        check_memory(24 * len(self.normal) * sum(map(len, taken)) * width)
        return self._sampled(lambda problem, parts: _parts(problem, parts, rows, totals, taken))

    def joined(self, rows: Ints, tables: Sequence[Floats], picks: Sequence[Ints]) -> Sampled:
        """The values of rows from `tables`, given which entry of each block's they have."""
        problem, system, goals = self.problem, self.problem.system, self.problem.goals
        count, first = len(self.normal), len(system.site.resources)
        picks = [*picks, *[np.zeros(len(rows), dtype=np.int64)] * (len(tables) - len(picks))]
        nominal = problem.row_values(rows)
        values = np.full((count, *nominal.shape), np.nan)
        solved = np.flatnonzero(~np.any([np.isnan(t[:, 0]).any(axis=1) for t in tables], axis=0))
        for chunk in chunks(len(solved), len(rows) * len(tables), _CELLS):
            check_clock()
            some = solved[chunk]
            each = [table[some][:, pick] for table, pick in zip(tables, picks, strict=True)]
            parts = np.stack(each, axis=2).reshape(len(some) * len(rows), len(tables), -1)
            given = parts.sum(axis=1)
            for column, measure in enumerate(system.site.measures, start=first):
                if not measure.adds_up:
                    given[:, column] = np.tile(nominal[:, column], len(some))
                elif system.network:
                    given[:, column] = system.network.combine(parts[:, :, column], measure)
            whole = derive(problem, given, partial(np.tile, rows, (len(some), 1)))
            values[some] = whole.reshape(len(some), len(rows), -1)
        return Sampled(goals, values, np.tile([bound for *_, bound in goals.limits], (count, 1)))

    def _sampled(self, read: Reader) -> list[Floats]:
        """Every part's figures, with the draws along a first axis."""
        own, smooth, axes = self._plan
        nominal = read(self.problem, own)
        found = [np.broadcast_to(each, (len(self.normal), *each.shape)) for each in nominal]
        rough = {part for part in own if own[part]}
        with suppress(InputError):  # An end of a grid may lie beyond what a key allows.
            for count in self._grids(max(axes.values()) + 1) if smooth else ():
                if left := [part for part in smooth if part in rough]:
                    for part, figures in self._interpolated(read, left, count).items():
                        found[part] = figures
                        rough.remove(part)
        if rough:
            self.normal, found = self.normal[: self._most], [each[: self._most] for each in found]
        users: list[list[int]] = [[] for _ in self.sources]
        for part in rough:
            found[part] = found[part].copy()
            for source in own[part]:
                users[source].append(part)
        for draw, normal in enumerate(self.normal if rough else ()):
            report_progress("Sampling the data", draw / len(self.normal))
            moved = sorted({part for source in np.flatnonzero(normal) for part in users[source]})
            try:
                solved = self._read(read, moved, normal) if moved else []
            except InputError as error:
                self.refusal, solved = error, [np.array(np.nan)] * len(moved)
            for part, figures in zip(moved, solved, strict=True):
                found[part][draw] = figures
        return found

    def _interpolated(self, read: Reader, parts: list[int], count: int) -> dict[int, Floats]:
        """The figures of those parts that a grid of `count` points on each axis gives well."""
        own, _, axes = self._plan
        grid = smoothing.Grid(max(axes.values()) + 1, count, float(abs(self.normal).max()))
        along = [axes.get(source, 0) for source in range(len(self.sources))]
        known = [self._read(read, parts, point[along]) for point in grid.points]
        checks = [self._read(read, parts, normal) for normal in self.normal[:_CHECKS]]
        found = {}
        for index, part in enumerate(parts):
            places = np.zeros((len(self.normal), grid.points.shape[1]))
            places[:, [axes[source] for source in own[part]]] = self.normal[:, own[part]]
            at_points = np.array([each[index] for each in known])
            guess = smoothing.interpolated(grid.weights(places), at_points)
            if smoothing.agree(guess[:_CHECKS], np.array([each[index] for each in checks])):
                found[part] = guess
        return found

    def _read(self, read: Reader, parts: Sequence[int], normal: Floats) -> list[Floats]:
        """The figures of some parts in one draw, in which only their own sources vary."""
        check_clock()
        some = sorted({source for part in parts for source in self._plan[0][part]})
        sources = [self.sources[source] for source in some]
        return read(problem_at(self.problem, sources, normal[some].tolist()), parts)


def _with_bounds(problem: Problem, rows: Ints) -> Floats:
    bounds = np.tile([bound for *_, bound in problem.goals.limits], (len(rows), 1))
    return np.hstack([problem.row_values(rows), bounds])


def _parts(
    problem: Problem, parts: Collection[int], rows: Ints, totals: Floats, taken: Sequence[Ints]
) -> list[Floats]:
    system, found = problem.system, []
    measures = [m.ungraded if system.network else m for m in system.site.measures]
    if system.network and max(parts) >= len(system.named):
        children = system.network.children(rows[0].tolist())
    for part in parts:
        if part < len(system.named):
            member, some = system.named[part], taken[part]
            block, own, read = member.block, rows[some, member.cells], totals[some]
        else:
            block, own, read = children[part].block, rows[:1, :0], totals[:1]
        losses = [measure.of(block, own, read) for measure in measures]
        spend = block.spend(own) if part < len(system.named) else 0 * read
        found.append(np.column_stack([spend, *losses]))
    return found

"""What `BLOCK.NAME` stands for in a metric or a constraint."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from optarch.blocks.base import Block, Item
from optarch.blocks.composite import Member
from optarch.inputs.errors import InputError, suggest
from optarch.measures.base import Measure
from optarch.measures.built_in import BUILT_IN, has_a_mean, mean_log_loss, one_scenario_only
from optarch.measures.mean_life import Grid, mean_life
from optarch.measures.probabilities import Reliability
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.specs.base import walk

_COUNT = "count"
_TIMES = ("mttf", "uptime", "downtime")  # among a block's details
_PROBES = 200
_Read: TypeAlias = Callable[[Block[Any], Ints, Floats], Floats]


class BlockFigure(NamedTuple):
    """A path that starts at a block, with what the problem says of missions and scenarios.

    `shares` holds one scenario if the path was given for one, and else all that there are.
    """

    path: tuple[str, ...]
    mission_time: float | None
    shares: Mapping[str, float]


class BlockReader:
    """A figure, found in a built system. Raises InputError if there is none such.

    Attributes:
        member: The top-level block that it is read from.
        dimension: The power of time in it.
        reads_totals: Whether it depends on what other blocks spend.
    """

    def __init__(self, figure: BlockFigure, member: Member) -> None:
        self.member, self._figure = member, figure
        block, row = next(_samples(member.block))
        self._steps: list[str] = []
        rest = figure.path[1:]
        while rest and (child := _sampled_child(block, rest[0])):
            self._steps.append(rest[0])
            (block, row), rest = child, rest[1:]
        self._name = ".".join(rest).removesuffix(f".{_COUNT}") or _COUNT
        self._read, self.dimension = self._reader(block, row)
        self.reads_totals = bool(block.reads) and self._read in (self._measure, self._detail)

    def values(self, rows: Ints, totals: Floats) -> Floats:
        """The figure for each of the member's rows. `totals` has the whole designs' resources."""
        first, which = self._distinct(rows, totals)
        return self._within(self.member.block, rows[first], totals[first], self._steps)[which]

    def _distinct(self, rows: Ints, totals: Floats) -> tuple[Ints, Ints]:
        read = totals if self.reads_totals else np.zeros((len(rows), 1))
        return distinct_rows(np.hstack([rows, np.ascontiguousarray(read).view(np.int64)]))

    def _within(self, block: Block[Any], rows: Ints, totals: Floats, steps: list[str]) -> Floats:
        if not steps:
            return self._read(block, rows, totals)
        # A block that the design does not use has no units and spends nothing.
        values = np.full(len(rows), 0.0 if self._read in (self._count, self._spend) else np.nan)
        used: dict[Block[Any], dict[int, Sequence[int]]] = {}
        for index, row in enumerate(rows.tolist()):
            for child in block.children(row):
                if child.name == steps[0]:
                    used.setdefault(child.block, {})[index] = child.row
        for inner, own in used.items():
            some, inner_rows = list(own), np.array(list(own.values()), dtype=np.int64)
            first, which = self._distinct(inner_rows, totals[some])
            found = self._within(inner, inner_rows[first], totals[some][first], steps[1:])
            values[some] = found[which]
        return values

    def _reader(self, block: Block[Any], row: list[int]) -> tuple[_Read, float]:
        name, resources = self._name, block.site.resources
        if name in block.decision_dimensions:
            return self._decision, block.decision_dimensions[name]
        plain = block.pick(row, None)[0]
        parts = [each for _, spec in walk(plain.spec) if (each := getattr(spec, "name", ""))]
        if name == _COUNT or name in parts:
            return self._count, 0
        if name in resources:
            return self._spend, 0
        rows = np.array([row], dtype=np.int64)
        may_be_detail = name in _TIMES or name not in BUILT_IN
        details = block.details(row, block.spend(rows)) if may_be_detail else {}
        figures = [key for key, each in details.items() if isinstance(each, float | int | None)]
        if name in figures:
            return self._detail, int(name in _TIMES)
        if name in BUILT_IN:
            for _, spec in walk(plain.spec):
                spec.check(self._measures(block)[0])
            self._measure(block, rows, block.spend(rows))
            return self._measure, BUILT_IN[name].dimension
        rows_seen = {tuple(row) for _, row in _samples(block)}
        parts += sorted({n for row in rows_seen for item in block.items(row) for n in _names(item)})
        parts += [each for item, _ in block.quantities(rows) or () for each in _names(item)]
        if name in parts:
            return self._count, 0
        inner = [child.name for child in block.children(row)]
        known = [*parts, *inner, _COUNT, *block.decision_dimensions, *resources, *figures]
        owner = ".".join(self._figure.path).rpartition(f".{name}")[0]
        cure = suggest(name.split(".")[0], dict.fromkeys([*known, *BUILT_IN]))
        raise InputError(f"{owner!r} has no {name!r}", cure)

    def _decision(self, block: Block[Any], rows: Ints, totals: Floats) -> Floats:
        return block.decisions(rows)[self._name]

    def _count(self, block: Block[Any], rows: Ints, totals: Floats) -> Floats:
        name = None if self._name == _COUNT else self._name
        if (lines := block.quantities(rows)) is not None:
            named = (counts for item, counts in lines if name is None or name in _names(item))
            return np.asarray(sum(named) + np.zeros(len(rows)))
        return np.array([_bought(block, row, name) for row in rows.tolist()], dtype=float)

    def _spend(self, block: Block[Any], rows: Ints, totals: Floats) -> Floats:
        return block.spend(rows)[:, block.site.resources.index(self._name)]

    def _detail(self, block: Block[Any], rows: Ints, totals: Floats) -> Floats:
        shares, found = self._figure.shares, []
        for row, own in zip(rows.tolist(), totals, strict=True):
            plain, cells = block.pick(row, next(iter(shares))) if len(shares) == 1 else (block, row)
            found.append(plain.details(cells, own[None]).get(self._name, np.nan))
        # Details give an endless time as None, since JSON has no infinity.
        return np.array([np.inf if each is None else each for each in found], dtype=float)

    def _measures(self, block: Block[Any]) -> list[Measure]:
        metric, figure = BUILT_IN[self._name], self._figure
        if len(figure.shares) > 1 and not has_a_mean(metric.measure):
            raise one_scenario_only(".".join(figure.path), figure.shares)
        scenarios: list[str | None] = [*figure.shares] or [None]
        return [metric.asked(figure.mission_time, block.site.mission_repair, s) for s in scenarios]

    def _measure(self, block: Block[Any], rows: Ints, totals: Floats) -> Floats:
        convert, measures = BUILT_IN[self._name].of_loss, self._measures(block)
        if convert is None:
            return lives(block, rows, measures[0], totals)[0]
        losses = np.column_stack([measure.of(block, rows, totals) for measure in measures])
        if len(measures) == 1:
            return convert(losses[:, 0])
        return convert(mean_log_loss(losses, list(self._figure.shares.values())))


def reliability_at(measure: Measure, time: float) -> Measure:
    """R(t) under the terms of the measure that stands for an mttf."""
    return Reliability(time, measure.mission_repair, measure.scenario)


def lives(block: Block[Any], rows: Ints, measure: Measure, totals: Floats) -> tuple[Floats, Grid]:
    """The block's mttf for each row, and times at which R(t) gives them all."""
    return mean_life(
        lambda some, t: block.log_loss(rows[some], reliability_at(measure, t), totals[some]),
        len(rows),
    )


def series_lives(members: Sequence[Member], rows: Ints, measure: Measure, totals: Floats) -> Floats:
    """The mttf of blocks in series. Each block is asked once for each row of its own."""
    distinct = []
    for member in members:
        read = totals if member.block.reads else np.zeros((len(rows), 1))
        keys = np.hstack([rows[:, member.cells], np.ascontiguousarray(read).view(np.int64)])
        first, which = distinct_rows(keys)
        distinct.append((member.block, rows[first][:, member.cells], totals[first], which))

    def log_loss(some: Ints, time: float) -> Floats:
        asked, losses = reliability_at(measure, time), np.zeros(len(some))
        for block, own, read, which in distinct:
            losses += block.log_loss(own, asked, read)[which[some]]
        return losses

    return mean_life(log_loss, len(rows))[0]


def _samples(block: Block[Any]) -> Iterator[tuple[Block[Any], list[int]]]:
    """The block with valid rows of its own, the plainest first. A choice shows one child a row."""
    yield block, block.make_valid(np.zeros((1, len(block.sizes)), dtype=np.int64))[0].tolist()
    cells = np.random.default_rng(0).integers(block.sizes, size=(_PROBES, len(block.sizes)))
    for row in block.make_valid(cells).tolist():
        yield block, row


def _sampled_child(block: Block[Any], name: str) -> tuple[Block[Any], list[int]] | None:
    for _, row in _samples(block):
        if not (children := block.children(row)):
            return None
        for child in children:
            if child.name == name:
                return child.block, list(child.row)
    return None


def _names(item: Item) -> list[str]:
    """The paths under which an item counts: "db: ada" is one of `db` and of `db.ada`."""
    steps = item.name.split(": ")
    paths = [".".join(steps[:end]) for end in range(1, len(steps) + 1)]
    return [*paths, getattr(item.unit, "name", item.name)]


def _bought(block: Block[Any], row: list[int], name: str | None) -> int:
    return sum(item.quantity for item in block.items(row) if name is None or name in _names(item))

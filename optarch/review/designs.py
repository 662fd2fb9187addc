"""The designs that a review talks about, and how two of them differ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block, Child
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.problem import Problem
from optarch.results.evaluation import Evaluation, evaluations, reported
from optarch.results.labels import one_line
from optarch.results.result import Result
from optarch.search.doubt.usage import inside

_FEW = 12  # blocks within another. Of more, those with nothing to decide are not listed.


class Change(NamedTuple):
    block: str
    before: str
    after: str


@dataclass(frozen=True, eq=False)
class Candidate:
    """One design of a problem: its row, and its values (see `Columns`)."""

    problem: Problem
    row: Ints
    values: Floats

    @classmethod
    def of(cls, result: Result, index: int = 0) -> "Candidate":
        return cls(result.problem, result.rows[index], result.values[index])

    @cached_property
    def metrics(self) -> dict[str, float]:
        found = reported(self.problem.goals.columns, self.values[None])
        return {name: float(each[0]) for name, each in found.items()}

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluations(self.problem, self.row[None], self.values[None])[0]

    @property
    def totals(self) -> Floats:
        """Its resources, as the one row that a block reads them from."""
        return self.values[None, : len(self.problem.spec.resources)]

    def is_same(self, other: "Candidate") -> bool:
        return np.array_equal(self.row, other.row)

    def places_in(self, result: Result) -> Ints:
        """Its index among a result's designs, or nothing."""
        return np.flatnonzero((result.rows == self.row).all(axis=1))

    @property
    def whole(self) -> Child:
        """The block whose children are the problem's own blocks, with its row."""
        system, row = self.problem.system, self.row.tolist()
        return Child("", system.network or system, row)

    def changes_from(self, other: "Candidate") -> list[Change]:
        """The blocks and decisions that are not as in `other`."""
        system = self.problem.system
        decided = (system.spelt(each.row.tolist()) for each in (other, self))
        return _changes(other.whole, self.whole, "") + [
            Change(decision.name, before.partition(" = ")[2], after.partition(" = ")[2])
            for decision, before, after in zip(system.own, *decided, strict=True)
            if before != after
        ]

    def lines(self) -> list[tuple[str, str]]:
        """The design in words: each innermost block that is bought, then each decision."""
        system, row = self.problem.system, self.row.tolist()
        blocks = (Child(m.name, m.block, row[m.cells]) for m in system.named)
        decided = (each.partition(" = ")[::2] for each in system.spelt(row))
        return [line for block in blocks for line in _lines(block, "")] + list(decided)

    def new_parts(self, other: "Candidate") -> float:
        """What the units that `other` lacks cost, in the first resource."""
        system, first = self.problem.system, self.problem.spec.resources[:1]
        had = {name: count for name, count, _ in system.items(other.row.tolist())}
        return math.fsum(
            sum(unit.spend(first, count)) - sum(unit.spend(first, min(count, had.get(name, 0))))
            for name, count, unit in system.items(self.row.tolist())
        )


def words(block: Block[Any], row: Sequence[int]) -> str:
    """A block's design in one line. A table gives way to the list of what is bought."""
    text = block.describe(row)
    if "\n" in text and not block.children(row):
        return Block.describe(block, row)
    return one_line(text)


def _lines(child: Child, path: str) -> Iterator[tuple[str, str]]:
    (_, block, row), path = child, inside(path, child.name)
    # What only a wrapper tells, such as its own decisions, would be lost among the children.
    children = [] if block.decision_dimensions else block.children(row)
    chosen = [each for each in children if each.block.sizes or len(children) <= _FEW]
    if not chosen:
        yield path, words(block, row)
    for each in chosen:
        yield from _lines(each, path)


def _changes(was: Child, now: Child, path: str) -> list[Change]:
    """Each change at the innermost block that both designs have."""
    if list(was.row) == list(now.row):
        return []
    old, new = was.block.children(was.row), now.block.children(now.row)
    alike = [child.name for child in old] == [child.name for child in new]
    if new and alike and not now.block.decision_dimensions:
        pairs = zip(old, new, strict=True)
        return [c for pair in pairs for c in _changes(*pair, inside(path, pair[1].name))]
    if was.block.describe(was.row) == now.block.describe(now.row):
        return []
    before, after = words(was.block, was.row), words(now.block, now.row)
    return [Change(path, before, "the same, placed otherwise" if before == after else after)]

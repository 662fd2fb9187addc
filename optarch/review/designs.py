"""The designs that a review talks about, and how two of them differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.problem import Problem
from optarch.results.evaluation import Evaluation, evaluations, reported
from optarch.results.export import one_line
from optarch.results.result import Result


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

    @cached_property
    def breakdown(self) -> Floats:
        """A row a block: its resources, then its log losses."""
        parts: Floats = self.problem.system.breakdown(self.row[None])[0]
        return parts

    @property
    def totals(self) -> Floats:
        """Its resources, as the one row that a block reads them from."""
        return self.values[None, : len(self.problem.spec.resources)]

    def is_same(self, other: "Candidate") -> bool:
        return np.array_equal(self.row, other.row)

    def places_in(self, result: Result) -> Ints:
        """Its index among a result's designs, or nothing."""
        return np.flatnonzero((result.rows == self.row).all(axis=1))

    def changes_from(self, other: "Candidate") -> list[Change]:
        """The blocks whose design is not as in `other`."""
        system = self.problem.system
        return _changes(system, other.row.tolist(), self.row.tolist(), "")


def _changes(
    block: Block[Any], before: Sequence[int], after: Sequence[int], path: str
) -> list[Change]:
    """Each change at the innermost block that both designs have."""
    if before == after:
        return []
    old, new = block.children(before), block.children(after)
    if not new or [child.name for child in old] != [child.name for child in new]:
        return [Change(path, one_line(block.describe(before)), one_line(block.describe(after)))]
    return [
        change
        for was, now in zip(old, new, strict=True)
        for change in _changes(now.block, was.row, now.row, inside(path, now.name))
    ]


def inside(path: str, name: str) -> str:
    """The full name of a block within another."""
    return f"{path} / {name}" if path else name

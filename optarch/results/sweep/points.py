"""The points of a sweep, and where the best design changes among them."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from optarch.problem.metrics.columns import probability_of
from optarch.results.export import Table, design_table
from optarch.results.labels import design_parts, differences
from optarch.results.result import Result
from optarch.results.wording import asked_for, quantity

_FEW_PARTS = 3


class Point(NamedTuple):
    """The values that were `set`, in hours or per hour, and the result under them."""

    set: dict[str, float]
    result: Result
    given: Mapping[str, object]

    @property
    def spelt(self) -> list[str]:
        """Its values in words: as they were given, if that was with a unit."""
        dimensions = self.result.problem.parameters.dimensions
        return [
            text
            if re.search(r"[^\d\s.e+-]", text := str(self.given[name]))
            else quantity(value, dimensions[name])
            for name, value in self.set.items()
        ]

    @property
    def parts(self) -> list[str]:
        """Its design in words, a part for each block and decision; nothing if it has none."""
        rows = self.result.rows[:1].tolist()
        return design_parts(self.result.problem, rows[0]) if rows else []


class Winners(NamedTuple):
    """The distinct designs of a sweep, numbered from 1 as they first appear.

    Attributes:
        numbers: The number of each point's design, or 0 where it has none.
        labels: Each design in words, where it differs from the others. If that is in many places,
            the later ones only say what they change.
    """

    numbers: list[int]
    labels: list[str]

    @classmethod
    def of(cls, points: Sequence[Point]) -> "Winners":
        known: dict[str, int] = {}
        numbers, parts, changes = [], [], []
        for point in points:
            system, rows = point.result.problem.system, point.result.rows.tolist()
            key = json.dumps(system.design(rows[0]), sort_keys=True) if rows else ""
            if key and key not in known:
                known[key] = len(known) + 1
                parts.append(point.parts)
                changes.append(_change(parts))
            numbers.append(known.get(key, 0))
        labels = differences(parts)
        if sum(len(set(each)) > 1 for each in zip(*parts, strict=True)) > _FEW_PARTS:
            labels[1:] = changes[1:]
        return cls(numbers, labels)


def _change(designs: list[list[str]]) -> str:
    """The last design as a change of the earlier one that is most like it."""
    *earlier, last = designs
    changed = [[part for part in last if part not in each] for each in earlier]
    number, parts = min(enumerate(changed, 1), key=lambda e: (len(e[1]), -e[0]), default=(0, []))
    return f"as {number}, but {'; '.join(parts)}" if 0 < len(parts) < len(last) else "; ".join(last)


def metric_names(points: Sequence[Point]) -> list[str]:
    """The metrics to follow over a sweep: those of the goals, then a probability and a resource."""
    goals = points[0].result.problem.goals
    columns = goals.columns
    others = [] if any(map(probability_of, goals.named)) else columns.probabilities[:1]
    return list(dict.fromkeys([*asked_for(goals), *others, *columns.resources[:1]]))


def sweep_table(points: Sequence[Point]) -> Table:
    """A row a point: its values, its status, its design's number, and that design's figures."""
    tables = [design_table(point.result) for point in points]
    figures = list(dict.fromkeys(name for header, _ in tables for name in header))
    first = [*points[0].set, "status", "design"]
    rows = []
    for point, number, (header, own) in zip(
        points, Winners.of(points).numbers, tables, strict=True
    ):
        found = dict(zip(header, own[0], strict=True)) if own else {}
        rows.append([*point.set.values(), point.result.status, number or None])
        rows[-1] += map(found.get, figures)
    names = [f"{name} (set)" if name in (*figures, *first[-2:]) else name for name in first[:-2]]
    return [*names, *first[-2:], *figures], rows

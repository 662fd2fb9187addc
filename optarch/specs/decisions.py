"""Decisions: values for the search to choose, as they stand in rows and in designs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from optarch.inputs.errors import InputError, raise_all, suggest, under
from optarch.inputs.located import as_text, quoted
from optarch.numerics.arrays import Floats, Ints
from optarch.specs.scope import current_scope, parse_formula

RESERVED = ("count", "mission_time")
_END = 1e-12
_WIDE = 100
_SMALLEST = 1e-300


@dataclass(frozen=True)
class Decision:
    """One decision. A row holds the index of its value in a *cell*.

    The values of a continuous decision are a coarse grid. Any other number is held as the bits of
    its float, which never lie among the indices, so a design's number is kept exactly.

    Attributes:
        name: What the file calls it.
        columns: For each name that it gives to formulas, the number at each index.
        dimensions: The dimension of each of those names.
        records: The names of its records, if it picks one.
        continuous: Whether it may be any number from the first value to the last.
    """

    name: str
    columns: Mapping[str, tuple[float, ...]]
    dimensions: Mapping[str, float]
    records: tuple[str, ...] = ()
    continuous: bool = False

    @cached_property
    def size(self) -> int:
        return len(next(iter(self.columns.values())))

    @cached_property
    def grid(self) -> Floats:
        """The values of a decision that is a number."""
        return np.array(self.columns[self.name])

    def values(self, cells: Ints) -> dict[str, Floats]:
        """Each of its names' values, for each cell."""
        if self.records:
            return {name: np.array(column)[cells] for name, column in self.columns.items()}
        listed = (cells >= 0) & (cells < self.size)
        exact = np.ascontiguousarray(cells, dtype=np.int64).view(np.float64)
        return {self.name: np.where(listed, self.grid[np.where(listed, cells, 0)], exact)}

    def numbers(self, cell: int) -> dict[str, float]:
        """Each of its names' values, for one cell."""
        if 0 <= cell < self.size:
            return {name: column[cell] for name, column in self.columns.items()}
        return {self.name: float(np.int64(cell).view(np.float64))}

    def cell_of(self, number: float) -> int:
        """The cell of any number in the range of a continuous decision."""
        number = 0.0 if abs(number) < _SMALLEST else number
        if len(listed := np.flatnonzero(self.grid == number)):
            return int(listed[0])
        return int(np.float64(number or -0.0).view(np.int64))  # The bits of 0 are an index.

    def holds(self, cell: int) -> bool:
        """Whether a cell stands for a number in the range of a continuous decision."""
        return bool(self.grid[0] <= self.numbers(cell)[self.name] <= self.grid[-1])

    def position(self, cell: int) -> float:
        """How far through the range of a continuous decision a cell is, from 0 to 1."""
        low, high, number = self.grid[0], self.grid[-1], self.numbers(cell)[self.name]
        if (origin := ratio_origin(low, high)) is not None:
            low, high, number = (math.log(abs(each - origin)) for each in (low, high, number))
        return float((number - low) / (high - low))

    def cell_at(self, position: float) -> int:
        """The cell at a `position`. Its very ends give those of the range."""
        low, high = self.grid[[0, -1]].tolist()
        if not _END < position < 1 - _END:
            return 0 if position < 0.5 else self.size - 1
        return self.cell_of(min(max(between(low, high, position), low), high))

    def nearest(self, cells: Ints) -> Ints:
        """The index of the value that is nearest to each cell's."""
        if not self.continuous or not (off := (cells < 0) | (cells >= self.size)).any():
            return cells
        cells = cells.copy()
        cells[off] = np.abs(self.values(cells[off])[self.name][:, None] - self.grid).argmin(axis=1)
        return cells

    def written(self, cell: int) -> str | float:
        """A cell as it stands in a design."""
        if self.records:
            return self.records[cell]
        number = self.numbers(cell)[self.name] + 0.0
        return int(number) if number.is_integer() and abs(number) < 2**53 else number

    def spelt(self, cell: int) -> str:
        """A cell in words, such as "k = 6"."""
        if isinstance(value := self.written(cell), str):
            return f"{self.name} = {value}"
        return f"{self.name} = {self._with_unit(value)}"

    def _with_unit(self, number: float) -> str:
        digits = 6 + (int(-math.log10(1 - number)) if 0.9 < number < 1 else 0)
        text = f"{number:.0f}" if 1e6 <= abs(number) < 1e15 else f"{number:.{digits}g}"
        return text + {1: " h", -1: " /h"}.get(round(self.dimensions[self.name]), "")

    def cell(self, written: object) -> int:
        """The cell for a value in a user's design."""
        if self.records:
            if (name := as_text(written)) not in self.records:
                raise InputError(f"unknown record {quoted(name)}", suggest(name, self.records))
            return self.records.index(name)
        if type(written) is float and math.isfinite(written):
            number = written
        else:
            formula, scope = parse_formula(written), current_scope()
            formula.check(scope.dimensions, self.dimensions[self.name] or None)
            number = float(formula.evaluate(scope))
        if self.continuous and self.grid[0] <= number <= self.grid[-1]:
            return self.cell_of(number)
        nearest = int(np.abs(self.grid - number).argmin())
        if abs(self.grid[nearest] - number) > 1e-9 * abs(number):
            cause = f"{quoted(written)} is not among the values of {self.name!r}"
            raise InputError(cause, f"Give {self._offer()}, or widen the decision.")
        return nearest

    def _offer(self) -> str:
        first, last = (self._with_unit(float(each)) for each in self.grid[[0, -1]])
        if self.continuous:
            return f"a number from {first} to {last}"
        some = ", ".join(map(self._with_unit, self.grid[:5].tolist()))
        return f"one of {some}" + (f", ..., {last}" if self.size > 5 else "")


def ratio_origin(low: float, high: float) -> float | None:
    """0 for a range that spans powers of ten, and 1 for one that spans nines."""
    if low > 0 and high > _WIDE * low:
        return 0.0
    return 1.0 if low >= 0 and high < 1 and 1 - low > _WIDE * (1 - high) else None


def between(low: float, high: float, share: float) -> float:
    """The number that is this share of the way through a range."""
    if (origin := ratio_origin(low, high)) is None:
        return low + share * (high - low)
    return origin + float(abs(low - origin) ** (1 - share) * abs(high - origin) ** share) * (
        -1 if origin else 1
    )


def values_of(decisions: Sequence[Decision], cells: Ints) -> dict[str, Floats]:
    """The values of the decisions' names, from a column of cells for each decision."""
    each = (decision.values(cells[:, index]) for index, decision in enumerate(decisions))
    return {name: column for columns in each for name, column in columns.items()}


def read_cells(decisions: Sequence[Decision], design: object) -> tuple[list[int], dict[str, Any]]:
    """The cells of the decisions in a user's design, and the rest of that design."""
    rest = {str(k): v for k, v in design.items()} if isinstance(design, Mapping) else {}
    cells, errors = [], []
    for decision in decisions:
        try:
            if decision.name in rest:
                cells.append(under(decision.name, decision.cell, rest.pop(decision.name)))
            elif decision.size == 1 and isinstance(design, Mapping):
                cells.append(0)
            else:
                cure = f"Add it to the mapping, as in {decision.name}: {decision.written(0)}."
                raise InputError(f"the design says nothing of the decision {decision.name!r}", cure)
        except InputError as error:
            errors.append(error)
    raise_all(errors)
    return cells, rest


def check_name(name: str) -> None:
    """Refuse a name that a formula could not tell from another."""
    if not name.strip() or "." in name or "`" in name:
        raise InputError(f"{quoted(name)} cannot be a name", "Use no dot and no backquote.")
    if name in RESERVED:
        raise InputError(f"{name!r} has a meaning of its own in formulas", "Rename it.")

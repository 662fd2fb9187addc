"""The `decide` key: values for the search to choose."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from optarch.inputs.errors import InputError, raise_all, suggest, under
from optarch.inputs.located import as_text, quoted
from optarch.numerics.arrays import Floats, Ints
from optarch.specs.calculator import current_scope
from optarch.specs.scope import parse_formula

Quantity: TypeAlias = Callable[[object], tuple[float, float]]
"""Gives the number and the dimension of a value or a formula."""

MOST_VALUES = 100_000
RESERVED = ("count", "mission_time")
DECIDE_SCHEMA = {
    "type": ["number", "string", "array", "object"],
    "examples": ["6..17", ["6 month", "1 year"], {"from": 0.5, "to": 0.99, "step": 0.01}],
}
_RANGE_KEYS = ("from", "to", "step")
_COARSE_POINTS = (41, 15, 7, 5, 3)  # for each of one, two, ... continuous decisions side by side
_END = 1e-12
_WIDE = 100
_SMALLEST = 1e-300
_FORMS = "Write 1..8, a list, {from: 0, to: 1, step: 0.1}, or records such as {basic: {fee: 0}}."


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
        if (origin := _origin(low, high)) is not None:
            low, high, number = (math.log(abs(each - origin)) for each in (low, high, number))
        return float((number - low) / (high - low))

    def cell_at(self, position: float) -> int:
        """The cell at a `position`. Its very ends give those of the range."""
        low, high = self.grid[[0, -1]].tolist()
        if not _END < position < 1 - _END:
            return 0 if position < 0.5 else self.size - 1
        return self.cell_of(min(max(_between(low, high, position), low), high))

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


def check_name(name: str) -> None:
    """Refuse a name that a formula could not tell from another."""
    if not name.strip() or "." in name or "`" in name:
        raise InputError(f"{quoted(name)} cannot be a name", "Use no dot and no backquote.")
    if name in RESERVED:
        raise InputError(f"{name!r} has a meaning of its own in formulas", "Rename it.")


def read_decisions(
    given: object, quantity: Quantity, taken: Mapping[str, str]
) -> tuple[Decision, ...]:
    """The decisions under a `decide`. `taken` says what each name in use stands for."""
    if not isinstance(given, Mapping):
        raise InputError(
            f"expected names and their values, not {quoted(given)}", "Write {k: 1..8}."
        )
    free = sum(_is_range(each) and "step" not in each for each in given.values())
    points = _COARSE_POINTS[min(free, len(_COARSE_POINTS)) - 1]
    decisions, errors = [], []
    for key, value in given.items():
        try:
            check_name(name := as_text(key))
            if name in taken:
                cause = f"the decision {name!r} has the name of {taken[name]}"
                raise InputError(cause, "Rename one of them.")
            decisions.append(_decision(name, value, quantity, points))
        except InputError as error:
            errors.append(error.under(str(key)))
    raise_all(errors)
    return tuple(decisions)


def _is_range(value: object) -> bool:
    return isinstance(value, Mapping) and not any(
        each is None or isinstance(each, Mapping) for each in value.values()
    )


def _decision(name: str, value: object, quantity: Quantity, points: int) -> Decision:
    if value is None or (isinstance(value, Mapping | list | tuple) and not value):
        raise InputError("there is nothing to choose from", _FORMS)
    if isinstance(value, Mapping) and _is_range(value):
        return _range(name, value, quantity, points)
    if isinstance(value, Mapping):
        return _records(name, value, quantity)
    if isinstance(value, str) and ".." in value:
        return _whole_numbers(name, value, quantity)
    listed = value if isinstance(value, list | tuple) else [value]
    _check_size(len(listed))
    numbers, dimension = _alike([under(i, quantity, each) for i, each in enumerate(listed)])
    if len(set(numbers)) < len(numbers):
        raise InputError("a value is repeated", "Give each once.")
    return Decision(name, {name: numbers}, {name: dimension})


def _check_size(size: float) -> None:
    if size > MOST_VALUES:
        cause = f"the decision has more values than the limit of {MOST_VALUES:,}"
        raise InputError(cause, "Take larger steps, or write {from: ..., to: ...} for any number.")


def _alike(quantities: Sequence[tuple[float, float]]) -> tuple[tuple[float, ...], float]:
    """The numbers, and the one dimension that those which have any must share."""
    dimensions = {dimension for _, dimension in quantities if dimension}
    if len(dimensions) > 1:
        raise InputError("the values differ in dimension", "Give times only, or rates only.")
    return tuple(number for number, _ in quantities), max(dimensions, default=0)


def _whole_numbers(name: str, text: str, quantity: Quantity) -> Decision:
    first, _, last = text.partition("..")
    (low, high), dimension = _alike([quantity(first), quantity(last.lstrip("."))])
    if dimension or low % 1 or high % 1:
        cure = "For other values, write {from: ..., to: ..., step: ...}."
        raise InputError(f"the ends of {quoted(text)} are not plain whole numbers", cure)
    if low > high:
        raise InputError(f"{quoted(text)} runs backwards", "Put the lower end first.")
    _check_size(high - low + 1)
    return Decision(name, {name: tuple(low + i for i in range(int(high - low) + 1))}, {name: 0})


def _range(name: str, given: Mapping[str, object], quantity: Quantity, points: int) -> Decision:
    for key in given:
        if key not in _RANGE_KEYS:
            cure = f"{suggest(key, _RANGE_KEYS)} A record is written like {{basic: {{fee: 0}}}}."
            raise InputError(f"unknown key {quoted(key)}", cure, at=(str(key),))
    if missing := [key for key in _RANGE_KEYS[:2] if key not in given]:
        raise InputError(f"{missing[0]!r} is missing", "Add it.")
    keys = [key for key in _RANGE_KEYS if key in given]
    (low, high, *step), dimension = _alike([under(key, quantity, given[key]) for key in keys])
    if low > high:
        raise InputError("the range runs backwards", "Swap `from` and `to`.")
    if not math.isfinite(high - low):
        raise InputError("the range is too wide", "Check its exponents.")
    if step and step[0] <= 0:
        raise InputError("the step is not above 0", "Leave it out for any number.", at=("step",))
    if step:
        _check_size(steps := (high - low) / step[0])
        inner = [float(f"{low + i * step[0]:.15g}") for i in range(1, math.ceil(steps - 1e-9))]
        # A sum that should be 0 keeps the rounding of its terms.
        inner = [0.0 if abs(each) < 1e-9 * step[0] else each for each in inner]
    else:
        inner = _coarse_grid(low, high, points)
    values = tuple(sorted({low, high, *(each for each in inner if low < each < high)}))
    return Decision(name, {name: values}, {name: dimension}, continuous=not step and low < high)


def _coarse_grid(low: float, high: float, points: int) -> list[float]:
    """Even steps, though half of them go by ratio where the range calls for that."""
    count = points // 2 if _origin(low, high) is not None else 0
    by_ratio = [_between(low, high, share) for share in np.linspace(0, 1, count + 2)[1:-1].tolist()]
    return [*np.linspace(low, high, points - count).tolist(), *by_ratio]


def _origin(low: float, high: float) -> float | None:
    """0 for a range that spans powers of ten, and 1 for one that spans nines."""
    if low > 0 and high > _WIDE * low:
        return 0.0
    return 1.0 if low >= 0 and high < 1 and 1 - low > _WIDE * (1 - high) else None


def _between(low: float, high: float, share: float) -> float:
    """The number that is this share of the way through a range."""
    if (origin := _origin(low, high)) is None:
        return low + share * (high - low)
    return origin + float(abs(low - origin) ** (1 - share) * abs(high - origin) ** share) * (
        -1 if origin else 1
    )


def _records(name: str, given: Mapping[object, object], quantity: Quantity) -> Decision:
    _check_size(len(given) ** 2)
    records: dict[str, dict[str, tuple[float, float]]] = {}
    for key, record in given.items():
        label = as_text(key)
        if not isinstance(record := {} if record is None else record, Mapping):
            raise InputError(f"{quoted(record)} is no record", "Write {key: value}.", at=(label,))
        try:
            records[label] = {as_text(k): under(k, quantity, each) for k, each in record.items()}
        except InputError as error:
            raise error.under(label) from None
    columns = {f"{name}.{one}": tuple(float(one == each) for each in records) for one in records}
    dimensions = dict.fromkeys(columns, 0.0)
    for field in dict.fromkeys(field for record in records.values() for field in record):
        if field in records:
            raise InputError(f"{field!r} names both a record and a value", "Rename one of them.")
        if lacking := [label for label, record in records.items() if field not in record]:
            cure = "Give every record the same keys."
            raise InputError(f"{field!r} is missing", cure, at=(lacking[0],))
        quantities = [record[field] for record in records.values()]
        path = f"{name}.{field}"
        columns[path], dimensions[path] = under(field, _alike, quantities)
    return Decision(name, columns, dimensions, tuple(records))

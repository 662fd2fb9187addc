"""What a column of a failure log holds, by its header and its cells together."""

import re
from itertools import pairwise

from optarch.inputs.dates import is_date
from optarch.inputs.logs.headers import is_clock, kind_headed, may_name_one_failure
from optarch.inputs.logs.period_labels import period_headed
from optarch.inputs.spreadsheets.numbers import read_number
from optarch.inputs.tables import Column, InputTable
from optarch.inputs.units import time_unit

COUNTED = ("count", "cumulative")

_SAMPLE, _LONG_SAMPLE = 20, 500
_LEAST_ID = 1000


def values_of(table: InputTable, column: Column) -> list[float]:
    """The column's numbers, well enough to see their order. Empty if most cells are none."""
    cells = (row.cells[column.position] for row in table.rows[:_LONG_SAMPLE])
    readings = [read_number(cell) for cell in cells if cell]
    numbers = [r for r in readings if r and (not r.unit or time_unit(r.unit))]
    by_point = all(reading.by_point for reading in numbers)
    values = [float((r.by_point if by_point else r.by_comma) or "nan") for r in numbers]
    return values if 2 * len(values) > len(readings) else []


def is_monotone(values: list[float]) -> bool:
    steps = [b - a for a, b in pairwise(values)]
    return any(steps) and (min(steps) >= 0 or max(steps) < 0)


def numbers_the_rows(values: list[float]) -> bool:
    steps = {b - a for a, b in pairwise(values)}
    return steps == {1} or (steps == {-1} and len(values) > 5)


def kind_of(table: InputTable, column: Column) -> str | None:
    kind = kind_headed(column)
    if kind in COUNTED and holds_dates(table, column):
        return "date"
    if kind == "count" and column.name != "count" and not _may_count(table, column):
        return None
    verb = column.name in ("created", "opened", "reported", "submitted", "detected")
    if verb and max(values_of(table, column), default=_LEAST_ID) < _LEAST_ID:
        return "count"
    if kind == "time" and holds_dates(table, column):
        return "date"
    if kind == "time" and ":" in table.rows[0].cells[column.position]:
        dated = any(kind_headed(other) == "date" for other in table.columns)
        return None if dated else kind  # beside a date, it is the time of day
    return kind


def _may_count(table: InputTable, column: Column) -> bool:
    """A column headed `Bug` may describe a failure, number it, or flag it."""
    values = values_of(table, column)
    if not values:
        texts = [cell for row in table.rows[:_SAMPLE] if (cell := row.cells[column.position])]
        described = texts and not any(map(str.isdigit, texts))
        return len(table.columns) == 1 or not (described or may_name_one_failure(column))
    if not may_name_one_failure(column) or len(table.columns) == 1:
        return True
    flags = values.count(1) >= len(values) - 1 and set(values) <= {0, 1}
    least_id = _LEAST_ID if column.name in ("failure", "fault") else _LEAST_ID / 10
    return not (flags or numbers_the_rows(values) or min(values) >= least_id)


def holds_dates(table: InputTable, column: Column) -> bool:
    """Bare digits, as in Unix time or 20250107, are dates only under a header that is a time's."""
    cells = [row.cells[column.position] for row in table.rows[:_SAMPLE]]
    timed = kind_headed(column) in ("time", "date") or period_headed(column) or is_clock(column)
    bare = [cell for cell in cells if re.fullmatch("[0-9]+(?:[.,][0-9]+)?", cell)]
    if bare and (not timed or not all(map(is_date, bare))):
        cells = [cell if cell not in bare else "" for cell in cells]
    return 2 * sum(map(is_date, cells)) > len(cells)

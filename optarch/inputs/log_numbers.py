"""The numbers of a failure log: its times, periods and counts, and their unit."""

import math
import re
from itertools import pairwise

import numpy as np

from optarch.inputs.errors import InputError, warn
from optarch.inputs.located import quoted
from optarch.inputs.log_columns import LogColumns
from optarch.inputs.quantities import hours_per
from optarch.inputs.tables import Column, Table
from optarch.inputs.units import rate_unit, time_unit
from optarch.numerics.arrays import Bools, Floats

MOST_FAILURES = 10**9
SHORTEST, LONGEST = 1e-100, 1e100  # the range of a time that is not 0

_UNIT_NAMES = {
    hours_per(name): name for name in ("ms", "s", "min", "h", "d", "week", "month", "year")
}
_DURATION = re.compile(r"([0-9]{1,9}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")


def read_times(table: Table, columns: LogColumns, unit: str | None) -> tuple[Floats, str]:
    """The failure times of a log of times or intervals, and their unit."""
    times, unit = _times(table, columns.main, unit)
    if columns.kind == "interval":
        return np.cumsum(times), unit
    if np.all(np.diff(times) <= 0):  # newest first
        return times[::-1], unit
    cure = "Sort the rows, or if these are times between failures say --column interval."
    _refuse(table, columns.main, np.diff(times, prepend=0) < 0, "is before the row above", cure)
    return times, unit


def read_periods(table: Table, columns: LogColumns, unit: str | None) -> tuple[Floats, Floats, str]:
    """The ends of the periods of a log of counts, their counts, and the unit."""
    counts = read_counts(table, columns)
    ends, unit = _period_ends(table, columns, unit)
    empty = np.diff(ends, prepend=0) <= 0
    skipped = int(len(ends) > 1 and ends[0] == 0 and counts[0] == 0)  # a first row of zeros
    empty[:skipped] = False
    cure = "Give each period its end, counted from the start of testing, in ascending order."
    _refuse(table, columns.beside or columns.main, empty, "leaves its period no length", cure)
    return ends[skipped:], counts[skipped:], unit


def _period_ends(table: Table, columns: LogColumns, unit: str | None) -> tuple[Floats, str]:
    ordinals = np.arange(1.0, len(table.rows) + 1)
    if columns.beside is None:
        if gaps := [row for above, row in pairwise(table.rows) if row.number > above.number + 1]:
            message = "the empty row above is no period; write 0 for a period with no failure"
            warn(message, table.place_of(gaps[0]))
        per = columns.main.unit or columns.main.name.partition("_per_")[2]
        return ordinals, unit_name(unit, time_unit(per) or rate_unit(per))
    if columns.beside_kind == "period":
        labels = [row.cells[columns.beside.position] for row in table.rows]
        steps = {int(b) - int(a) for a, b in pairwise(labels) if a.isdecimal() and b.isdecimal()}
        # Weeks 23, 24, 25 or months Jan, Feb only name their periods; hours 8, 16, 24 end them.
        if steps <= {1} and not any(re.fullmatch(r"\d+[.,]\d+", label) for label in labels):
            return ordinals, unit_name(unit, _header_hours(columns.beside, unit))
    times, unit = _times(table, columns.beside, unit)
    return np.cumsum(times) if columns.beside_kind == "interval" else times, unit


def read_counts(table: Table, columns: LogColumns) -> Floats:
    column = columns.main
    numbers = table.numbers(_number_columns(columns))
    counts = np.array([numbers.number(row, column) for row in table.rows])
    wrong = (counts < 0) | (counts % 1 != 0)
    _refuse(table, column, wrong, "is not a count", "Write a whole number, 0 or more.")
    steps = np.diff(counts, prepend=0)
    if columns.kind == "cumulative":
        cure = "A cumulative count never falls; for failures per period say --column count."
        _refuse(table, column, steps < 0, "is less than the row above", cure)
        counts = steps
    elif not columns.certain and len(counts) > 3 and np.all(steps >= 0) and steps[1:].any():
        raise InputError(
            f"the column {quoted(column.label)} never falls, so it may be a running total",
            f"Say which with --column count or --column {quoted(f'cumulative={column.label}')}.",
            table.place,
        )
    cause = f"takes the log over the limit of {MOST_FAILURES:,} failures"
    _refuse(table, column, np.cumsum(counts) > MOST_FAILURES, cause, "Check it.")
    return counts


def _number_columns(columns: LogColumns) -> list[Column]:
    timed = columns.beside if columns.beside_kind in ("time", "interval") else None
    return [columns.main, timed] if timed else [columns.main]


def _times(table: Table, column: Column, asked: str | None) -> tuple[Floats, str]:
    """A column's times and their unit. A cell may have a unit of its own, or read h:mm:ss."""
    numbers = table.numbers([column])
    values, cell_hours = [], []
    for row in table.rows:
        if clock := _DURATION.fullmatch(row.cells[column.position]):
            value, unit = int(clock[1]) + int(clock[2]) / 60 + float(clock[3]) / 3600, "h"
        else:
            digits, unit = numbers.quantity(row, column)
            value = float(digits)
        values.append(value)
        cell_hours.append((time_unit(unit) or math.nan) if unit else 0.0)
    times, own = np.array(values), np.array(cell_hours)
    _refuse(table, column, np.isnan(own), "is not a time", "Write a time like 12.5 or 12.5 h.")
    _refuse(table, column, times < 0, "is negative", "Use 0 or more.")
    extreme = (times > LONGEST) | ((times > 0) & (times < SHORTEST))
    _refuse(table, column, extreme, "is out of range", "Check its exponent.")
    hours = _header_hours(column, asked)
    if hours is None and asked is None and own.any():
        cure = "Write it in the cell, or in the header."
        _refuse(table, column, own == 0, "has no unit, as other cells have", cure)
        hours = float(own[0]) if np.all(own == own[0]) else None
    name = unit_name(asked, hours)
    return times * np.where(own > 0, own / hours_per(name), 1.0), name


def _header_hours(column: Column, asked: str | None) -> float | None:
    stated = re.sub(r"(?i)\bcpu\b[ -]?", "", column.unit)
    hours = time_unit(stated or column.name)
    if stated and hours is None and asked is None:
        cause = f"{quoted(stated)} in the header {quoted(column.label)} is not a unit of time"
        raise InputError(cause, "Say the unit with --unit.")
    return hours


def unit_name(asked: str | None, stated: float | None = None) -> str:
    """The unit that the user asked for or the table states, in hours; they must agree."""
    if stated is not None and stated not in _UNIT_NAMES:
        raise InputError("the header's period is not one unit of time", "Add a `time` column.")
    if asked is not None and stated not in (None, hours_per(asked)):
        cause = f"the log says that it is in {_UNIT_NAMES[stated or 1.0]}, not in {quoted(asked)}"
        raise InputError(cause, "Leave the unit out, or correct the header.")
    return _UNIT_NAMES[stated or hours_per(asked or "h")]


def _refuse(table: Table, column: Column, wrong: Bools, cause: str, cure: str) -> None:
    if wrong.any():
        row = table.rows[int(wrong.argmax())]
        cell = quoted(row.cells[column.position])
        raise InputError(f"{cell} {cause}", cure, table.place_of(row, column))

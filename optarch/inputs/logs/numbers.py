"""The numbers of a failure log: its times, periods and counts, and their unit."""

import math
import re
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted
from optarch.inputs.logs.columns import LogColumns
from optarch.inputs.logs.contents import values_of
from optarch.inputs.logs.events import observed_span
from optarch.inputs.logs.headers import hours_headed
from optarch.inputs.logs.period_labels import period_headed
from optarch.inputs.logs.periods import Periods, read_labels
from optarch.inputs.quantities import hours_per
from optarch.inputs.table_numbers import TableNumbers
from optarch.inputs.tables import Column, InputTable
from optarch.inputs.units import rate_unit, time_unit
from optarch.numerics.arrays import Bools, Floats

MOST_FAILURES = 10**9
SHORTEST, LONGEST = 1e-100, 1e100  # the range of a time that is not 0

_UNIT_NAMES = {
    hours_per(name): name for name in ("ms", "s", "min", "h", "d", "week", "month", "year")
}
_ADVERBS = {"daily": "d", "weekly": "week", "monthly": "month"}
_DURATION = re.compile(r"([0-9]{1,9}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")


class Entries(NamedTuple):
    """Failure times, or the ends of periods with their `counts`; and the `end`, if it is marked."""

    times: Floats
    counts: Floats | None
    end: float | None
    unit: str
    roles: list[tuple[Column, str]]  # what each column that is used became
    notes: tuple[str, ...] = ()


def read_times(table: InputTable, columns: LogColumns, unit: str | None) -> Entries:
    """A log of times or intervals."""
    column = columns.main
    times, unit = _times(table, column, unit)
    meaning = "the time since the start" if columns.kind == "time" else "the time between failures"
    times = times if columns.kind == "time" else np.cumsum(times)
    span = observed_span(table, column, times)
    failures = times[span.failures]
    if np.any(np.diff(failures) > 0):  # else the newest is first
        early = np.zeros_like(span.failures)
        early[span.failures] = np.diff(failures, prepend=0) < 0
        cure = "Sort the rows, or if these are times between failures say --column interval."
        _refuse(table, column, early, "is before the row above", cure)
    start = 0.0 if span.start is None else times[span.start]
    end = None if span.end is None else float(times[span.end] - start)
    roles = [(column, f"{meaning} in {unit}"), *span.roles()]
    return Entries(np.sort(failures) - start, None, end, unit, roles)


def read_periods(table: InputTable, columns: LogColumns, unit: str | None) -> Entries:
    """A log of counts, in periods that are labelled, timed, or only listed."""
    beside = columns.beside
    if beside is None:
        per = columns.main.unit or columns.main.name.partition("_per_")[2]
        words = [_ADVERBS[word] for word in columns.main.name.split("_") if word in _ADVERBS]
        unit = unit_name(unit, time_unit(words[0] if words else per) or rate_unit(per))
        ends = np.arange(1.0, len(table.rows) + 1)
        role = (columns.main, f"{count_role(columns)[1]}, each 1 {unit} long")
        return Entries(ends, read_counts(table, columns, ends), None, unit, [role])
    if columns.beside_kind == "period" and (labels := read_labels(table, beside, columns.wider)):
        return _labelled(table, columns, beside, labels, unit)
    if columns.beside_kind == "period" and not values_of(table, beside):
        names = Periods(list(range(1, len(table.rows) + 1)), 1, None)
        return _labelled(table, columns, beside, names, unit)
    ends, unit = _times(table, beside, unit)
    meaning = "lengths" if columns.beside_kind == "interval" else "ends"
    ends = np.cumsum(ends) if meaning == "lengths" else ends
    counts = read_counts(table, columns, ends)
    order = np.arange(len(ends))[:: -1 if np.all(np.diff(ends) < 0) else 1]
    empty = np.empty(len(ends), dtype=bool)
    empty[order] = np.diff(ends[order], prepend=0) <= 0
    if len(ends) > 1 and ends[order[0]] == 0 and counts[order[0]] == 0:  # a first row of zeros
        empty[order[0]], order = False, order[1:]
    cure = "Give each period its end, counted from the start of testing, in ascending order."
    _refuse(table, beside, empty, "leaves its period no length", cure)
    roles = [count_role(columns), (beside, f"the periods' {meaning} in {unit}")]
    return Entries(ends[order], counts[order], None, unit, roles)


def _labelled(
    table: InputTable, columns: LogColumns, beside: Column, labels: Periods, unit: str | None
) -> Entries:
    """The oldest period comes first, and one that has no row has no failures."""
    places = np.array(labels.places)
    counts = np.bincount(places - 1, read_counts(table, columns, places.astype(float)))
    unit = unit_name(unit, time_unit(labels.unit or "") or hours_headed(beside))
    role = f"labels of periods of {labels.length} {unit}"
    if missing := len(counts) - len(set(labels.places)):
        role += f", with no failures in the {missing} missing"
    roles = [count_role(columns), (beside, role)]
    roles += [(column, f"their {period_headed(column)}s") for column in columns.wider]
    ends = labels.length * np.arange(1.0, len(counts) + 1)
    return Entries(ends, counts.astype(float), None, unit, roles)


def count_role(columns: LogColumns) -> tuple[Column, str]:
    running = columns.kind == "cumulative"
    return columns.main, "the running total of failures" if running else "failures per period"


def read_counts(table: InputTable, columns: LogColumns, when: Floats) -> Floats:
    """The failures of each row. `when` puts the rows in the order of time."""
    column = columns.main
    numbers = TableNumbers(table, _number_columns(columns))
    counts = np.array([numbers.number(row, column) for row in table.rows])
    wrong = (counts < 0) | (counts % 1 != 0)
    _refuse(table, column, wrong, "is not a count", "Write a whole number, 0 or more.")
    order, steps = np.argsort(when, kind="stable"), np.empty_like(counts)
    steps[order] = np.diff(counts[order], prepend=0)
    if columns.kind == "cumulative":
        cure = "A cumulative count never falls; for failures per period say --column count."
        _refuse(table, column, steps < 0, "is less than in the period before", cure)
        counts = steps
    elif not columns.certain and len(counts) > 3 and np.all(steps >= 0) and np.ptp(counts):
        flags = [quoted(f"{kind}={column.label}") for kind in ("count", "cumulative")]
        raise InputError(
            f"the column {quoted(column.label)} never falls, so it may be a running total",
            f"Say which with --column {flags[0]} or --column {flags[1]}.",
            table.place,
        )
    cause = f"takes the log over the limit of {MOST_FAILURES:,} failures"
    _refuse(table, column, np.cumsum(counts) > MOST_FAILURES, cause, "Check it.")
    return counts


def _number_columns(columns: LogColumns) -> list[Column]:
    timed = columns.beside if columns.beside_kind in ("time", "interval") else None
    return [columns.main, timed] if timed else [columns.main]


def _times(table: InputTable, column: Column, asked: str | None) -> tuple[Floats, str]:
    """A column's times and their unit. A cell may have a unit of its own, or read h:mm:ss."""
    numbers = TableNumbers(table, [column])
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
    hours = hours_headed(column)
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


def _refuse(table: InputTable, column: Column, wrong: Bools, cause: str, cure: str) -> None:
    if wrong.any():
        row = table.rows[int(wrong.argmax())]
        cell = quoted(row.cells[column.position])
        raise InputError(f"{cell} {cause}", cure, table.place_of(row, column))

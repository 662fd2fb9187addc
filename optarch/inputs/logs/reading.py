"""Failure logs: a table of intervals, times, counts or dates."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from os import PathLike
from pathlib import Path

import numpy as np

from optarch.inputs.data_tables import table_of
from optarch.inputs.dates import is_date
from optarch.inputs.errors import InputError, Place, warn
from optarch.inputs.logs.columns import LogColumns, choose_columns
from optarch.inputs.logs.contents import COUNTED, values_of
from optarch.inputs.logs.dates import read_dates
from optarch.inputs.logs.headers import is_log_name
from optarch.inputs.logs.numbers import LONGEST, Entries, read_periods, read_times, unit_name
from optarch.inputs.non_data_rows import is_total
from optarch.inputs.quantities import hours_per, parse_number, parse_rate, parse_time
from optarch.inputs.spreadsheets.headers import is_value
from optarch.inputs.tables import InputTable, Row, listed, read_table
from optarch.numerics.arrays import Floats

_NO_END = "The log is taken to end at its last row. If testing went on, give --end."


@dataclass(frozen=True, eq=False)
class FailureLog:
    """Failures at the ascending `times`, or `counts` in the periods that end at `times`.

    Observation runs from 0 to `end`. All are in `unit`.
    """

    times: Floats
    counts: Floats | None
    end: float
    unit: str = "h"
    notes: tuple[str, ...] = ()

    @property
    def failures(self) -> int:
        return len(self.times) if self.counts is None else int(self.counts.sum())

    def periods(self) -> tuple[Floats, Floats]:
        """The edges and the counts of the periods, with any failure-free tail as the last one."""
        assert self.counts is not None
        if self.end > self.times[-1]:
            return np.r_[0.0, self.times, self.end], np.r_[self.counts, 0.0]
        return np.r_[0.0, self.times], self.counts

    def time(self, value: object) -> float:
        """A time in this log's unit, which is also that of a bare number."""
        try:
            return parse_number(value)
        except InputError:
            return parse_time(value) / hours_per(self.unit)

    def rate(self, value: object) -> float:
        """A rate per this log's unit, which is also that of a bare number."""
        try:
            return parse_number(value)
        except InputError:
            return parse_rate(value) * hours_per(self.unit)


def read_failure_log(
    source: object,
    *,
    end: float | str | None = None,
    unit: str | None = None,
    column: str | None = None,
    date_order: str | None = None,
    start: str | None = None,
) -> FailureLog:
    """The log in a CSV or XLSX file, or in data. The arguments are those of `optarch.fit`."""
    if isinstance(source, str | PathLike):
        table = read_table(Path(source), is_log_name, free_text=True)
    else:
        table = table_of(source, is_log_name)
        column = column or _only_reading(table)
    _drop_totals(table)
    if not table.rows:
        raise InputError("the log has no rows", "Add a row for each failure.", table.place)
    try:
        columns = choose_columns(table, column)
    except InputError as error:
        if isinstance(source, str | PathLike):
            raise
        cure = f'{error.cure} In Python, --column time is column="time".'
        raise InputError(error.cause, cure, error.place) from None
    _warn_of_empty_rows(table, columns)
    try:
        if "date" in (columns.kind, columns.beside_kind):
            end_date = end if isinstance(end, str) and is_date(end) else None
            entries = _in_unit(read_dates(table, columns, date_order, start, end_date), unit)
            if end is None and entries.end is None:
                entries = entries._replace(notes=(*entries.notes, _NO_END))
            end = None if end_date else end
        elif start is not None:
            raise InputError(
                "a start is for a log of dates, and this one has none", "Leave it out."
            )
        else:
            entries = (read_periods if columns.kind in COUNTED else read_times)(
                table, columns, unit
            )
        last = float(entries.times.max(initial=0))
        log = FailureLog(entries.times, entries.counts, last, entries.unit, entries.notes)
        log = _with_end(log, entries.end if end is None else end)
    except InputError as error:
        raise error.placed(Place(table.file)) from None
    if log.end == 0:
        cure = "Check its times, or give the end of observation with --end."
        raise InputError("the log covers no time", cure, Place(table.file))
    table.note(entries.roles)
    if "date" not in (columns.kind, columns.beside_kind):  # A tracker exports dozens of columns.
        table.warn_unused([column for column, _ in entries.roles])
    return log


def _only_reading(table: InputTable) -> str | None:
    """Bare numbers with fractions that rise and fall can only be intervals."""
    if len(table.columns) > 1 or table.columns[0].header:
        return None
    values = np.array(values_of(table, table.columns[0]))
    steps = np.diff(values)
    return "interval" if np.any(values % 1) and np.any(steps < 0) and np.any(steps > 0) else None


def _drop_totals(table: InputTable) -> None:
    """A total has a short label and numbers. A tracker's `Total is wrong` has more text."""
    last = table.rows[-1] if table.rows else None
    totals = [
        row
        for row in table.rows
        if len(row.filled[0]) < 30
        and not row.filled[0][0].isdigit()
        and is_total(row.filled[0])
        and all(is_value(cell) and not is_date(cell) for cell in row.filled[1:])
    ]
    if last and not totals and _is_unlabelled_sum(table, last):
        totals = [last]
    for row in totals:
        warn("the row of totals is left out", table.place_of(row))
    table.drop(totals)


def _is_unlabelled_sum(table: InputTable, last: Row) -> bool:
    if len(table.columns) < 2 or last.cells[table.columns[0].position]:
        return False
    columns = [values_of(table, column) for column in table.columns if last.cells[column.position]]
    return all(len(values) > 3 and 2 * values[-1] == sum(values) for values in columns)


def _warn_of_empty_rows(table: InputTable, columns: LogColumns) -> None:
    """In a log of one column, an empty cell cannot be told from an empty row."""
    if len(table.columns) > 1 and (columns.kind not in COUNTED or columns.beside):
        return
    taken = {*table.left_out, *(row.number for row in table.rows)}
    spans = (range(above.number + 1, row.number) for above, row in pairwise(table.rows))
    if empty := [line for span in spans for line in span if line not in taken]:
        cure = "write 0 for a period with no failure"
        cure = cure if columns.kind in COUNTED else "a failure is lost if one belongs there"
        place = Place(table.file, empty[0])
        warn(f"an empty cell is skipped, on line {listed(empty)}; {cure}", place)
        table.left_out += empty


def _in_unit(days: Entries, unit: str | None) -> Entries:
    unit = unit_name(unit)
    day = hours_per("d") / hours_per(unit)
    end = None if days.end is None else days.end * day
    roles = [(column, f"{role}, timed in {unit}") for column, role in days.roles[:1]]
    return days._replace(times=days.times * day, end=end, unit=unit, roles=roles + days.roles[1:])


def _with_end(log: FailureLog, end: object) -> FailureLog:
    if end is None:
        return log
    try:
        stop = log.time(end)
    except InputError as error:
        raise InputError(error.cause, error.cure, at=("end",)) from None
    if math.isclose(stop, log.end, rel_tol=1e-9):  # a sum of intervals is rounded
        return log
    if not log.end < stop <= LONGEST:
        where = "before the last row" if stop < log.end else "too far from the last row"
        raise InputError(
            f"the end, {stop:.10g} {log.unit}, is {where}, at {log.end:.10g} {log.unit}",
            "Count the end from the start of testing, or leave it out.",
        )
    return replace(log, end=stop)

"""Failure logs: a table of intervals, times, counts or dates."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from optarch.inputs.dates import is_date
from optarch.inputs.errors import InputError, Place, warn
from optarch.inputs.log_columns import LogColumns, choose_columns, is_log_name
from optarch.inputs.log_dates import read_dates
from optarch.inputs.log_numbers import LONGEST, read_periods, read_times, unit_name
from optarch.inputs.quantities import hours_per, parse_number, parse_rate, parse_time
from optarch.inputs.tables import Table, read_table
from optarch.numerics.arrays import Floats

_TOTALS = {"total", "totals", "sum", "grand total", "итого", "всего"}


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
    path: Path,
    *,
    end: float | str | None = None,
    unit: str | None = None,
    column: str | None = None,
    date_order: str | None = None,
    start: str | None = None,
) -> FailureLog:
    """The log in a CSV or XLSX file. The arguments are those of `optarch.fit`."""
    table = read_table(path, is_log_name)
    _drop_total(table)
    if not table.rows:
        raise InputError("the log has no rows", "Add a row for each failure.", table.place)
    columns = choose_columns(table, column)
    try:
        if "date" in (columns.kind, columns.beside_kind):
            log = _dated_log(table, columns, unit_name(unit), date_order, start, end)
        elif start is not None:
            raise InputError(
                "a start is for a log of dates, and this one has none", "Leave it out."
            )
        else:
            log = _with_end(_numbered_log(table, columns, unit), end)
    except InputError as error:
        raise error.placed(Place(table.file)) from None
    if log.end == 0:
        cure = "Check its times, or give the end of observation with --end."
        raise InputError("the log covers no time", cure, Place(table.file))
    return log


def _drop_total(table: Table) -> None:
    if table.rows and _TOTALS & {cell.casefold().rstrip(":") for cell in table.rows[-1].cells[:1]}:
        warn("the row of totals is left out", table.place_of(table.rows.pop()))


def _numbered_log(table: Table, columns: LogColumns, unit: str | None) -> FailureLog:
    counts = None
    if columns.kind in ("time", "interval"):
        times, unit = read_times(table, columns, unit)
    else:
        times, counts, unit = read_periods(table, columns, unit)
    table.warn_unused([column for column in (columns.main, columns.beside) if column])
    return FailureLog(times, counts, float(times[-1]), unit)


def _dated_log(
    table: Table,
    columns: LogColumns,
    unit: str,
    order: str | None,
    start: str | None,
    end: float | str | None,
) -> FailureLog:
    end_date = end if isinstance(end, str) and is_date(end) else None
    days, counts, last, notes = read_dates(table, columns, order, start, end_date)
    if end is None:
        notes += ("The log is taken to end at its last row. If testing went on, give --end.",)
    day = hours_per("d") / hours_per(unit)
    log = FailureLog(days * day, counts, float(days[-1] * day), unit, notes)
    return _with_end(log, end if last is None else last * day)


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

"""A failure log of dates, turned into days since the start of testing."""

import re
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from optarch.inputs.dates import has_clock, parse_dates
from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted
from optarch.inputs.log_columns import LogColumns
from optarch.inputs.log_numbers import read_counts
from optarch.inputs.quantities import hours_per
from optarch.inputs.tables import Column, Table
from optarch.numerics.arrays import Floats

_DAY = timedelta(days=1)
_SERIAL = re.compile(r"[2-7][0-9]{4}(?:[.,][0-9]+)?")
_SERIAL_ZERO = datetime(1899, 12, 30)


class DatedLog(NamedTuple):
    """Failure times, or the ends of periods with their `counts`; and the `end`, if given."""

    days: Floats
    counts: Floats | None
    end: float | None
    notes: tuple[str, ...]


def read_dates(
    table: Table, columns: LogColumns, order: str | None, start: str | None, end: str | None
) -> DatedLog:
    """Time runs from `start`, or else from the midnight before the first failure."""
    dated = columns.beside if columns.beside and columns.beside_kind == "date" else columns.main
    rows = len(table.rows)
    texts = _texts(table, dated, columns.beside if columns.beside_kind == "clock" else None)
    texts += [text for text in (start, end) if text is not None]
    moments = parse_dates(
        texts, order, lambda at: table.place_of(table.rows[at], dated) if at < rows else None
    )
    first = min(moments[:rows])
    origin = datetime.combine(first, time()) if start is None else moments[rows]
    if origin > first:
        cause = f"the start, {quoted(start)}, is after the first failure, at {first:%Y-%m-%d %H:%M}"
        raise InputError(cause, "Give the date on which testing began.")
    days = np.array([(moment - origin) / _DAY for moment in moments[:rows]])
    notes = _notes(dated, origin, np.sort(days))
    last = None
    if end is not None:  # a bare date includes its whole day
        last = (moments[-1] - origin) / _DAY + (0 if has_clock(end) else 1)
    if columns.kind != "date":
        return DatedLog(*_periods(days, read_counts(table, columns)), last, notes)
    if 2 * sum(moment.time() == time() for moment in moments[:rows]) > rows:
        return DatedLog(*_periods(days, None), last, notes)
    return DatedLog(np.sort(days), None, last, notes)


def _texts(table: Table, dates: Column, clock: Column | None) -> list[str]:
    texts = [_spelt_out(table.text(row, dates)) for row in table.rows]
    if clock is None:
        return texts
    return [f"{text} {table.text(row, clock)}" for text, row in zip(texts, table.rows, strict=True)]


def _spelt_out(text: str) -> str:
    """A spreadsheet's date that has lost its format is a number of days, such as 45664.75."""
    if not _SERIAL.fullmatch(text):
        return text
    seconds = round(float(text.replace(",", ".")) * _DAY.total_seconds())
    return (_SERIAL_ZERO + timedelta(seconds=seconds)).isoformat().removesuffix("T00:00:00")


def _periods(days: Floats, counts: Floats | None) -> tuple[Floats, Floats]:
    """The ends of periods and their counts. With no counts given, each row is a failure on its day.

    A row with a count is the period that starts on its date: a day, or the dates' even step.
    """
    whole = np.floor(days)
    starts = np.unique(whole)
    gaps = np.diff(starts).astype(int)
    if counts is not None and len(gaps) and np.all((gaps >= 28) & (gaps <= 31)):
        edges = np.r_[starts, starts[-1] + hours_per("month") / 24]
    else:
        step = int(np.gcd.reduce(gaps)) if counts is not None and len(gaps) else 1
        edges = np.arange(starts[0], starts[-1] + step + 1, step)
    edges = np.union1d(0.0, edges)
    return edges[1:], np.histogram(whole, edges, weights=counts)[0].astype(float)


def _notes(column: Column, origin: datetime, days: Floats) -> tuple[str, ...]:
    note = (
        f"Time is calendar time since {origin:%Y-%m-%d %H:%M}, from column {quoted(column.label)}."
    )
    gap = float(np.diff(days).max(initial=0))
    if gap > max(365, 0.8 * (days[-1] - days[0])):
        return note, f"Two neighbouring dates are {gap:.0f} days apart: check for a mistyped year."
    return (note,)

"""A failure log of dates, turned into days since the start of testing."""

import re
from datetime import datetime, time, timedelta
from itertools import compress

import numpy as np

from optarch.inputs.dates import has_clock, parse_dates
from optarch.inputs.errors import InputError, warn
from optarch.inputs.located import quoted
from optarch.inputs.logs.columns import LogColumns
from optarch.inputs.logs.events import Span, observed_span
from optarch.inputs.logs.numbers import Entries, count_role, read_counts
from optarch.inputs.quantities import hours_per
from optarch.inputs.tables import Column, InputTable
from optarch.numerics.arrays import Floats

_DAY = timedelta(days=1)
_MONTH = hours_per("month") / 24
_SERIAL = re.compile(r"[2-7][0-9]{4}(?:[.,][0-9]+)?")
_SERIAL_ZERO = datetime(1899, 12, 30)


def read_dates(
    table: InputTable, columns: LogColumns, order: str | None, start: str | None, end: str | None
) -> Entries:
    """The log in days: from `start`, a row that marks it, or the midnight before the first row."""
    dated = columns.beside if columns.beside and columns.beside_kind == "date" else columns.main
    clock = columns.beside if columns.beside_kind == "clock" else None
    rows = len(table.rows)
    texts = _texts(table, dated, clock) + [text for text in (start, end) if text is not None]
    moments = parse_dates(
        texts, order, lambda at: table.place_of(table.rows[at], dated) if at < rows else None
    )
    first = min(moments[:rows])
    span = Span(np.ones(rows, dtype=bool), None, None, None)
    if columns.kind == "date":
        span = observed_span(table, dated, np.array([(at - first) / _DAY for at in moments[:rows]]))
    started = rows if start is not None else span.start
    origin = datetime.combine(first, time()) if started is None else moments[started]
    if origin > first:
        cause = f"the start, {quoted(start)}, is after the first failure, at {first:%Y-%m-%d %H:%M}"
        raise InputError(cause, "Give the date on which testing began.")
    days = np.array([(moment - origin) / _DAY for moment in moments[:rows]])
    notes = _notes(dated, origin, np.sort(days))
    ended, last = -1 if end is not None else span.end, None
    if ended is not None:  # a bare date includes its whole day
        last = (moments[ended] - origin) / _DAY + (0 if has_clock(texts[ended]) else 1)
    if columns.kind != "date":
        ends, counts, length = _periods(days, read_counts(table, columns, days))
        roles = [count_role(columns), (dated, f"the first days of periods of {length}")]
        if (
            length == "1 d"
            and rows > 3
            and np.median(np.diff(np.unique(days // 1), append=np.inf)) > 3
        ):
            message = "the dates are uneven, so each count is taken for that one day. If it covers "
            warn(
                f"{message}the days since the row above, give those in a `time` column.",
                table.place,
            )
        return Entries(ends, counts, last, "d", roles, notes)
    roles = [(dated, "the date of each failure"), *span.roles()]
    roles += [(clock, "its time of day")] if clock else []
    days = days[span.failures]
    midnights = sum(moment.time() == time() for moment in compress(moments, span.failures))
    if 2 * midnights > len(days):
        edges = np.union1d(0.0, np.arange(np.floor(days.min()), np.floor(days.max()) + 2))
        counts = np.histogram(np.floor(days), edges)[0].astype(float)
        return Entries(edges[1:], counts, last, "d", roles, notes)
    return Entries(np.sort(days), None, last, "d", roles, notes)


def _texts(table: InputTable, dates: Column, clock: Column | None) -> list[str]:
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


def _periods(days: Floats, counts: Floats) -> tuple[Floats, Floats, str]:
    """The ends of periods, their counts, and their usual length in words.

    A row is the period that starts on its date. Where a date is missing, so are failures.
    """
    whole = np.floor(days)
    starts = np.unique(whole)
    gaps = np.diff(starts)
    step = _usual_step(gaps)
    # A period lasts until the next date, unless whole periods are missing before that.
    pieces = np.maximum(np.round(gaps / step), 1).astype(int)
    spans = zip(starts[:-1], starts[1:], pieces, strict=True)
    inner = [np.linspace(a, b, n, endpoint=False) for a, b, n in spans]
    edges = np.union1d(0.0, np.concatenate([*inner, [starts[-1], starts[-1] + step]]))
    length = "1 month" if step == _MONTH else f"{step:.0f} d"
    return edges[1:], np.histogram(whole, edges, weights=counts)[0].astype(float), length


def _usual_step(gaps: Floats) -> float:
    """The days between dates that are regular, or nearly so, as when a holiday moves one."""
    if not len(gaps):
        return 1.0
    if np.all((gaps >= 28) & (gaps <= 31)):
        return _MONTH
    even = float(np.gcd.reduce(gaps.astype(int)))
    if even > 1 and even in gaps:
        return even
    for step in (7.0, 14.0, _MONTH, 3 * _MONTH, 12 * _MONTH, float(np.sort(gaps)[len(gaps) // 2])):
        near = np.abs(gaps - step) <= max(1, step / 12)
        multiples = np.abs(gaps - step * np.round(gaps / step)) <= max(1, step / 12)
        regular = 3 * near.sum() >= len(gaps) and 2 * multiples.sum() >= len(gaps)
        if step >= 5 and regular and 3 * gaps.min() > step:
            return step
    return even


def _notes(column: Column, origin: datetime, days: Floats) -> tuple[str, ...]:
    note = (
        f"Time is calendar time since {origin:%Y-%m-%d %H:%M}, from column {quoted(column.label)}."
    )
    gap = float(np.diff(days).max(initial=0))
    if gap > max(365, 0.8 * (days[-1] - days[0])):
        return note, f"Two neighbouring dates are {gap:.0f} days apart: check for a mistyped year."
    return (note,)

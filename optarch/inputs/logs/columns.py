"""Which columns of a table hold a failure log, and of what kind it is."""

import re
from typing import NamedTuple

from optarch.inputs.errors import InputError, suggest
from optarch.inputs.located import quoted
from optarch.inputs.logs.contents import (
    COUNTED,
    holds_dates,
    is_monotone,
    kind_of,
    numbers_the_rows,
    values_of,
)
from optarch.inputs.logs.doubts import refuse_unknown_counts, refuse_unknown_ends, rising_cure
from optarch.inputs.logs.headers import (
    is_about_failures,
    is_clock,
    is_label,
    may_name_one_failure,
)
from optarch.inputs.logs.period_labels import period_headed
from optarch.inputs.logs.periods import holds_labels
from optarch.inputs.spreadsheets.headers import is_value, snake_case
from optarch.inputs.tables import Column, InputTable, listed
from optarch.inputs.units import time_unit

KINDS = ("count", "cumulative", "time", "interval", "date")  # of several, the first is read

_MEANINGS = (
    "interval (time since the last failure), time (since the start), count (failures per period)"
    " or date"
)
_NEXT_PAIR = re.compile(rf",\s*(?=(?:{'|'.join(KINDS)})\s*=)", re.IGNORECASE)
_PERIODS = ("day", "week", "month", "quarter", "period", "year")


class LogColumns(NamedTuple):
    """The column that gives the failures, and those beside it that place them in time."""

    kind: str
    main: Column
    certain: bool  # the user, or a header that is the kind's own name, gave the kind
    beside_kind: str | None = None  # time, interval, date, period (a label), or clock
    beside: Column | None = None
    wider: tuple[Column, ...] = ()  # those that give the years or months of labels


def choose_columns(table: InputTable, wanted: str | None) -> LogColumns:
    """`wanted` is a kind, a header, both as in date=Opened, or two such pairs with a comma."""
    asked = dict(_asked_for(table, each) for each in _NEXT_PAIR.split(wanted)) if wanted else {}
    kind, main = (
        min(asked.items(), key=lambda pair: KINDS.index(pair[0])) if asked else _found(table)
    )
    if kind not in COUNTED and "=" in (wanted or "") and (counted := _counts_beside(table, main)):
        kind, main = counted
    certain = kind in asked or main.name == kind
    others = [column for column in table.columns if column != main]
    if kind in COUNTED:
        if placed := [pair for pair in asked.items() if pair[0] not in COUNTED]:
            (how, beside), *_ = placed
            how = "period" if how == "time" and holds_labels(table, beside) else how
            return LogColumns(kind, main, certain, how, beside)
        columns = LogColumns(kind, main, certain, *_periods_beside(table, others))
        if columns.beside is None and not asked:
            refuse_unknown_ends(table, main, others)
        return columns
    if not asked:
        refuse_unknown_counts(table, kind, main, others)
    if kind == "date":
        clocks = [c for c in others if c.name == "time" and ":" in table.rows[0].cells[c.position]]
        if clocks:
            return LogColumns(kind, main, certain, "clock", clocks[0])
    return LogColumns(kind, main, certain)


def _counts_beside(table: InputTable, placing: Column) -> tuple[str, Column] | None:
    others = [
        c for c in table.columns if c != placing and not numbers_the_rows(values_of(table, c))
    ]
    found = ((kind, _column_of(table, kind, others)) for kind in COUNTED)
    return next(((kind, column) for kind, column in found if column), None)


def _periods_beside(
    table: InputTable, others: list[Column]
) -> tuple[str | None, Column | None, tuple[Column, ...]]:
    """Time spent testing places the counts best, then dates, then labels."""
    for kind in ("time", "interval"):
        if column := _column_of(table, kind, others):
            labelled = holds_labels(table, column) and not column.unit
            return "period" if labelled else kind, column, ()
    clocks = [c for c in others if is_clock(c) and not period_headed(c)]
    running = [c for c in clocks if is_monotone(values_of(table, c)) and not holds_dates(table, c)]
    if len(running) > 1:
        cause = f"the periods could end at any of the columns {_labels(running)}"
        cure = f"Name one, as in --column {quoted(f'time={running[0].label}')}."
        raise InputError(cause, cure, table.place)
    if running:
        return "period", running[0], ()
    dated = _column_of(table, "date", others)
    if dated := dated or next((c for c in others if holds_dates(table, c)), None):
        labelled = holds_labels(table, dated) and not holds_dates(table, dated)
        return "period" if labelled else "date", dated, ()
    return _labels_beside(table, others)


def _labels_beside(
    table: InputTable, others: list[Column]
) -> tuple[str | None, Column | None, tuple[Column, ...]]:
    """The column of the shortest period, with those that tell its year and month."""
    for period in _PERIODS:
        for column in others:
            if period_headed(column) != period or is_about_failures(column):
                continue
            plainly = time_unit(column.name) or column.name == "period"
            if plainly or values_of(table, column) or holds_labels(table, column):
                longer = {"day": ("year", "month"), "year": ()}.get(period, ("year",))
                wider = {period_headed(c): c for c in others[::-1] if period_headed(c) in longer}
                return "period", column, tuple(wider.values())
    for column in others:
        if holds_labels(table, column) and not (column.header and is_label(column)):
            return "period", column, ()
        if not column.header or time_unit(column.name):
            return "period" if column.header else "time", column, ()
    return None, None, ()


def _column_of(table: InputTable, kind: str, among: list[Column]) -> Column | None:
    columns = [column for column in among if kind_of(table, column) == kind]
    columns = [column for column in columns if column.name == kind] or columns
    if kind == "count":  # Beside `Defects`, `Total defects` is their running total.
        columns = [column for column in columns if "total" not in column.name] or columns
        columns = [column for column in columns if not may_name_one_failure(column)] or columns
    if len(columns) > 1:
        raise InputError(
            f"the {kind} could be in any of the columns {_labels(columns)}",
            "Name one with --column, or rename the others.",
            table.place,
        )
    return columns[0] if columns else None


def _found(table: InputTable) -> tuple[str, Column]:
    for kind in KINDS:
        if column := _column_of(table, kind, table.columns):
            return kind, column
    dated = [column for column in table.columns if holds_dates(table, column)]
    numeric = _numeric(table)
    if len(dated) == 1 and not numeric:
        return "date", dated[0]
    varied = [
        c for c in numeric if len(set(v := values_of(table, c))) > 1 and not numbers_the_rows(v)
    ]
    column = (dated or varied or numeric or table.columns)[-1]
    values = values_of(table, column)
    if len(table.columns) == 1:
        cause = "nothing says what the column holds"
        cure = f"Say which with --column, or in a header: {_MEANINGS}."
    else:
        cause = f"none of the columns {_labels(table.columns)} is named as a failure log's"
        kinds = ("date",) if dated else ("interval", "count")
        flags = " or ".join(f"--column {quoted(f'{kind}={column.label}')}" for kind in kinds)
        cure = f"Name one {_MEANINGS}; or point to it, as in {flags}."
    rising = [c for c in varied if is_monotone(v := values_of(table, c)) and v[0] < v[-1]]
    if rising and not dated and (rising[-1].header or len(table.columns) > 1):
        cure = rising_cure(rising[-1])
        if rising[-1] != column and values:
            pairs = quoted(f"time={rising[-1].label},count={column.label}")
            cure += f" With counts beside it, say --column {pairs}."
    elif rising and not dated:
        cure = "It only rises: say --column time if it is the time since the start, or --column "
        cure += "cumulative if it is a running total of failures."
    raise InputError(cause, cure, table.place)


def _asked_for(table: InputTable, wanted: str) -> tuple[str, Column]:
    first, paired, header = (part.strip() for part in wanted.partition("="))
    kind = first.casefold()
    if paired and kind in KINDS:
        return kind, _column_headed(table, header)
    if not paired and kind in KINDS:
        for column in table.columns:
            if column.name == kind == "time" and holds_dates(table, column):
                return "date", column
        return kind, _column_of(table, kind, table.columns) or _only_candidate(table, kind)
    column = _column_headed(table, wanted)
    if found := "date" if holds_dates(table, column) else kind_of(table, column):
        return found, column
    raise InputError(
        f"nothing says what the column {quoted(column.label)} holds",
        f"Put its kind first, as in --column {quoted(f'time={column.label}')}: {_MEANINGS}.",
        table.place,
    )


def _only_candidate(table: InputTable, kind: str) -> Column:
    columns = table.columns
    if len(columns) == 2 and kind == "count" and not columns[0].header:
        return columns[1]  # the periods' ends, then their counts
    if len(columns) > 1:
        columns = (
            [c for c in columns if holds_dates(table, c)] if kind == "date" else _numeric(table)
        )
    if len(columns) == 1:
        return columns[0]
    example = quoted(f"{kind}={(columns or table.columns)[-1].label}")
    raise InputError(
        f"none of the columns {_labels(table.columns)} is named {kind}",
        f"Point to one, as in --column {example}.",
        table.place,
    )


def _column_headed(table: InputTable, header: str) -> Column:
    name = snake_case(header)
    for names in (lambda c: snake_case(c.label), lambda c: c.name):
        if matches := [column for column in table.columns if name and names(column) == name]:
            return matches[0]
    cure = suggest(header, [*(column.label for column in table.columns), *KINDS])
    raise InputError(f"there is no column {quoted(header)}", cure, table.place)


def _numeric(table: InputTable) -> list[Column]:
    cells = table.rows[0].cells
    return [c for c in table.columns if is_value(cells[c.position]) and not holds_dates(table, c)]


def _labels(columns: list[Column]) -> str:
    return listed([quoted(column.label) for column in columns])

"""Which columns of a table hold a failure log, and of what kind it is."""

from typing import NamedTuple

from optarch.inputs.dates import is_date
from optarch.inputs.errors import InputError, suggest
from optarch.inputs.located import quoted
from optarch.inputs.spreadsheets.headers import is_value, snake_case
from optarch.inputs.tables import Column, Table, listed
from optarch.inputs.units import time_unit

KINDS = ("count", "cumulative", "time", "interval", "date")  # of several, the first is read

_NAMES = {
    "count": "counts fc failures failure_count failure_counts number_of_failures no_of_failures"
    " faults fault_count defects defect_count bugs errors",
    "cumulative": "cfc cumulative_count cumulative_failures cumulative_faults cumulative_defects",
    "time": "times t ft failure_time failure_times cumulative_time elapsed elapsed_time test_time"
    " execution_time time_since_start period_end",
    "interval": "intervals if tbf time_between_failures time_since_last_failure failure_interval"
    " interfailure_time inter_failure_time interarrival_time",
    "date": "dates datetime date_time timestamp created created_at createdat created_on"
    " created_date date_created creation_date creation_time opened opened_at open_date date_opened"
    " reported reported_at date_reported submitted date_submitted detected failure_date",
}
_KIND_OF = {name: kind for kind, names in _NAMES.items() for name in [kind, *names.split()]}
_MEANINGS = (
    "interval (time since the last failure), time (since the start), count (failures per period)"
    " or date"
)
_SAMPLE = 20


class LogColumns(NamedTuple):
    """The column that gives the failures, and the one beside it that places them in time."""

    kind: str
    main: Column
    certain: bool  # the user, or a header that is the kind's own name, gave the kind
    beside_kind: str | None = None  # time, interval, date, period (a label), or clock
    beside: Column | None = None


def is_log_name(name: str) -> bool:
    return _kind_named(name) is not None


def choose_columns(table: Table, wanted: str | None) -> LogColumns:
    """`wanted` is a kind, a header, or both as in date=Opened."""
    kind, main = _asked_for(table, wanted) if wanted else _found(table)
    certain = bool(wanted) or main.name == kind
    others = [column for column in table.columns if column != main]
    if kind == "date":
        clocks = [c for c in others if c.name == "time" and ":" in table.rows[0].cells[c.position]]
        if clocks:
            return LogColumns(kind, main, certain, "clock", clocks[0])
    if kind in ("count", "cumulative"):
        return LogColumns(kind, main, certain, *_periods_beside(table, others))
    return LogColumns(kind, main, certain)


def _periods_beside(table: Table, others: list[Column]) -> tuple[str | None, Column | None]:
    for kind in ("time", "interval", "date"):
        if column := _column_of(table, kind, others):
            return kind, column
    for column in others:
        if _holds_dates(table, column):
            return "date", column
        if not column.header:
            return "time", column
        if column.name == "period" or time_unit(column.name):
            return "period", column
    return None, None


def _kind_named(name: str) -> str | None:
    return _KIND_OF.get("_".join(word for word in name.split("_") if word != "cpu"))


def _kind_of(table: Table, column: Column) -> str | None:
    kind = _kind_named(column.name.partition("_per_")[0])
    if kind == "time" and _holds_dates(table, column):
        return "date"
    if kind == "time" and ":" in table.rows[0].cells[column.position]:
        dated = any(_kind_named(other.name) == "date" for other in table.columns)
        return None if dated else kind  # beside a date, it is the time of day
    return kind


def _holds_dates(table: Table, column: Column) -> bool:
    cells = [row.cells[column.position] for row in table.rows[:_SAMPLE]]
    return 2 * sum(is_date(cell) and not cell.isdigit() for cell in cells) > len(cells)


def _column_of(table: Table, kind: str, among: list[Column]) -> Column | None:
    columns = [column for column in among if _kind_of(table, column) == kind]
    columns = [column for column in columns if column.name == kind] or columns
    if len(columns) > 1:
        raise InputError(
            f"the {kind} could be in any of the columns {_labels(columns)}",
            "Name one with --column, or rename the others.",
            table.place,
        )
    return columns[0] if columns else None


def _found(table: Table) -> tuple[str, Column]:
    for kind in KINDS:
        if column := _column_of(table, kind, table.columns):
            return kind, column
    dated = [column for column in table.columns if _holds_dates(table, column)]
    numeric = _numeric(table)
    if len(dated) == 1 and not numeric:
        return "date", dated[0]
    if len(table.columns) == 1:
        cause = "nothing says what the column holds"
        cure = f"Say which with --column, or in a header: {_MEANINGS}."
    else:
        cause = f"none of the columns {_labels(table.columns)} is named as a failure log's"
        example = (dated or numeric or table.columns)[-1].label
        flag = quoted(f"{'date' if dated else 'interval'}={example}")
        cure = f"Name one {_MEANINGS}; or point to it, as in --column {flag}."
    raise InputError(cause, cure, table.place)


def _asked_for(table: Table, wanted: str) -> tuple[str, Column]:
    first, paired, header = (part.strip() for part in wanted.partition("="))
    kind = first.casefold()
    if paired and kind in KINDS:
        return kind, _column_headed(table, header)
    if not paired and kind in KINDS:
        return kind, _column_of(table, kind, table.columns) or _only_candidate(table, kind)
    column = _column_headed(table, wanted)
    if found := "date" if _holds_dates(table, column) else _kind_of(table, column):
        return found, column
    raise InputError(
        f"nothing says what the column {quoted(column.label)} holds",
        f"Put its kind first, as in --column {quoted(f'time={column.label}')}: {_MEANINGS}.",
        table.place,
    )


def _only_candidate(table: Table, kind: str) -> Column:
    columns = table.columns
    if len(columns) == 2 and kind == "count" and not columns[0].header:
        return columns[1]  # the periods' ends, then their counts
    if len(columns) > 1:
        columns = (
            [c for c in columns if _holds_dates(table, c)] if kind == "date" else _numeric(table)
        )
    if len(columns) == 1:
        return columns[0]
    example = quoted(f"{kind}={(columns or table.columns)[-1].label}")
    raise InputError(
        f"none of the columns {_labels(table.columns)} is named {kind}",
        f"Point to one, as in --column {example}.",
        table.place,
    )


def _column_headed(table: Table, header: str) -> Column:
    name = snake_case(header)
    for names in (lambda c: snake_case(c.label), lambda c: c.name):
        if matches := [column for column in table.columns if name and names(column) == name]:
            return matches[0]
    cure = suggest(header, [*(column.label for column in table.columns), *KINDS])
    raise InputError(f"there is no column {quoted(header)}", cure, table.place)


def _numeric(table: Table) -> list[Column]:
    cells = table.rows[0].cells
    return [c for c in table.columns if is_value(cells[c.position]) and not _holds_dates(table, c)]


def _labels(columns: list[Column]) -> str:
    return listed([quoted(column.label) for column in columns])

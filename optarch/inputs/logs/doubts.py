"""Refusals of a log in which a column that would go unused may change its meaning."""

from collections import Counter
from itertools import accumulate, pairwise

from optarch.inputs.dates import parse_dates
from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted
from optarch.inputs.logs.contents import numbers_the_rows, values_of
from optarch.inputs.logs.headers import is_about_failures, is_clock, is_label, kind_headed
from optarch.inputs.tables import Column, InputTable

_SAMPLE = 50


def refuse_unknown_ends(table: InputTable, counts: Column, others: list[Column]) -> None:
    """Left unused, a column that holds the periods' ends or lengths would make them all equal."""
    totals = list(accumulate(values_of(table, counts)))
    for column in others:
        values = values_of(table, column)
        if is_label(column) or is_about_failures(column) or kind_headed(column):
            continue
        if len(values) < 3 or values == totals or numbers_the_rows(values):
            continue
        if all(a < b for a, b in pairwise(values)):
            cause = f"the column {quoted(column.label)} only rises, and nothing says what it holds"
            cure = rising_cure(column)
        elif is_clock(column) and len(set(values)) > 1:
            cause = f"the column {quoted(column.label)} may hold the lengths of the periods"
            cure = f"If it does, say --column {quoted(f'interval={column.label}')}."
        else:
            continue
        raise InputError(cause, f"{cure} To leave it out, say --column count.", table.place)


def refuse_unknown_counts(table: InputTable, kind: str, main: Column, others: list[Column]) -> None:
    """Failures do not come like clockwork, so regular times are periods, with counts beside."""
    if kind == "interval" or not _is_regular(table, kind, main):
        return
    for column in others:
        values = values_of(table, column)
        if len(set(values)) > 2 and not numbers_the_rows(values) and not is_label(column):
            raise InputError(
                f"the {kind}s are evenly spaced, so {quoted(column.label)} may hold counts",
                f"Say --column {quoted(f'count={column.label}')}, or --column {kind} if each row "
                "is one failure.",
                table.place,
            )


def _is_regular(table: InputTable, kind: str, column: Column) -> bool:
    times = values_of(table, column)[:_SAMPLE]
    if kind == "date":
        try:
            texts = [row.cells[column.position] for row in table.rows[:_SAMPLE]]
            times = [at.toordinal() for at in parse_dates(texts, None, lambda at: None)]
        except InputError:
            return False  # Reading the dates reports it.
    gaps = [abs(b - a) for a, b in pairwise(times)]
    steps = Counter(30 if kind == "date" and 28 <= gap <= 31 else gap for gap in gaps)
    return len(gaps) >= 4 and 0 not in steps and max(steps.values()) >= 0.7 * len(gaps)


def rising_cure(column: Column) -> str:
    time, total = (quoted(f"{kind}={column.label}") for kind in ("time", "cumulative"))
    return (
        f"Say --column {time} if it is the time since the start, or --column {total} if it is a "
        "running total of failures."
    )

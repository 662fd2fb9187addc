"""Labels of periods in a log of counts: week 23, 2025-W03, 202411, Jan 2025, or Year and Week."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import accumulate, pairwise
from typing import NamedTuple

from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted
from optarch.inputs.logs.period_labels import (
    PLURALS,
    Label,
    period_headed,
    read_label,
    whole_digits,
    year_of,
)
from optarch.inputs.spreadsheets.numbers import read_number
from optarch.inputs.tables import Column, InputTable

MOST_PERIODS = 100_000

_IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4}


class Periods(NamedTuple):
    """The place of each row's period, counted from 1, and the `length` of one in `unit`."""

    places: list[int]
    length: int
    unit: str | None


def holds_labels(table: InputTable, column: Column) -> bool:
    """Whether most cells name a period whatever the header says, as 2025-W03 and 202411 do."""
    labels = [read_label(row.cells[column.position]) for row in table.rows[:200]]
    sure = [label for label in labels if label and (label.period or label.year)]
    if all(row.cells[column.position].isdigit() for row in table.rows[:200]):
        return len(sure) == len(labels)
    return 2 * len(sure) > len(labels)


def read_labels(table: InputTable, column: Column, wider: Sequence[Column]) -> Periods | None:
    """The periods that a column names. None if it names none, or its numbers are their ends.

    `wider` are the columns that give the periods' years, and the months of days.
    """
    labels = [read_label(row.cells[column.position]) for row in table.rows]
    cells = [row.cells[column.position] for row in table.rows]
    numbers = not (period_headed(column) or holds_labels(table, column))
    fractions = any(not label and read_number(c) for c, label in zip(cells, labels, strict=True))
    if 2 * labels.count(None) >= len(labels) or fractions or (numbers and None in labels):
        return None
    if None in labels:
        cure = "Write every period the same way, or remove the row."
        raise _error(table, column, labels.index(None), "names no period", cure)
    found = [label for label in labels if label]
    for other in sorted(wider, key=lambda other: period_headed(other) != "year"):
        found = (_with_years if period_headed(other) == "year" else _with_months)(
            table, other, found
        )
    period = _period(column, found)
    if all(label.year for label in found):
        serials = _serials(table, column, found, period or "month")
    elif not any(label.year for label in found):
        serials = _unwrapped(table, column, [label.number for label in found], period)
    else:
        at = next(at for at, label in enumerate(found) if not label.year)
        raise _error(table, column, at, "has no year, as other periods have", "Add it.")
    plain = all(map(whole_digits, cells))
    if plain and not found[0].year and _are_ends(column, period, serials):
        return None
    return _periods(table, column, serials, period)


def _with_years(table: InputTable, years: Column, labels: list[Label]) -> list[Label]:
    """An empty year continues the one above."""
    dated, year = [], None
    for at, (row, label) in enumerate(zip(table.rows, labels, strict=True)):
        if cell := row.cells[years.position]:
            digits = re.fullmatch(r"(?i:fy)? ?([0-9]{1,4})", whole_digits(cell) or cell)
            # Years 1, 2, 3 of a project are taken for years of 52 weeks.
            year = digits and (year_of(digits[1]) or 2001 + int(digits[1]) % 100)
        if not year:
            raise _error(table, years, at, "is not a year", "Write a year like 2025.")
        dated.append(label._replace(year=label.year or year))
    return dated


def _with_months(table: InputTable, months: Column, days: list[Label]) -> list[Label]:
    """Days of the month as days of the year. With no year, a month that falls starts the next."""
    dated, month, year = [], 0, 2001
    for at, (row, label) in enumerate(zip(table.rows, days, strict=True)):
        if cell := row.cells[months.position]:
            named = read_label(cell)
            number = named.number if named else 0
            year += (number < month - 6) - (0 < month < number - 6)
            month = number
        try:
            day = date(label.year or year, month, label.number)
        except ValueError:
            raise _error(table, months, at, "and its day are no date", "Correct them.") from None
        dated.append(Label(day.year, day.timetuple().tm_yday, "day"))
    return dated


def _period(column: Column, labels: list[Label]) -> str | None:
    period = labels[0].period or period_headed(column)
    if labels[0].year and period in (None, "period", "year"):
        return "week" if max(label.number for label in labels) > 12 else "month"
    return period


def _serials(table: InputTable, column: Column, labels: list[Label], period: str) -> list[int]:
    """Each period's number in one count that runs on over the years."""
    most = _IN_A_YEAR.get(period, 12) + (period in ("day", "week"))
    numbers: dict[int, list[int]] = {}
    for at, label in enumerate(labels):
        if not (period != "week") <= label.number <= most:
            raise _error(table, column, at, f"is no {period} of a year", "Correct it.")
        numbers.setdefault(label.year or 0, []).append(label.number)
    before, count = {}, 0
    for year in range(min(numbers), max(numbers) + 1):
        # Some calendars have a week 0, or a week 53 in every year.
        seen = numbers.get(year, [1])
        before[year] = count + (min(seen) == 0)
        count = before[year] + max(_periods_in(year, period), *seen)
    return [before[label.year or 0] + label.number for label in labels]


def _periods_in(year: int, period: str) -> int:
    if period == "week":
        return date(year, 12, 28).isocalendar().week
    return date(year, 12, 31).timetuple().tm_yday if period == "day" else _IN_A_YEAR.get(period, 12)


def _unwrapped(
    table: InputTable, column: Column, numbers: list[int], period: str | None
) -> list[int]:
    """Weeks 51, 52, 1, 2 run on into the next year, in whichever order they are listed."""
    cycle = 31 if period == "day" else _IN_A_YEAR.get(period or "", 0)
    if period == "week" and 53 in numbers:
        cycle = 53
    steps = [b - a for a, b in pairwise(numbers)]
    if not steps or max(numbers) > cycle:
        return numbers
    if min(steps) >= 0 or max(steps) <= 0:
        return numbers
    for sign in (1, -1) if period != "day" else ():  # Months differ in length.
        onward = [sign * step % cycle for step in steps]
        if 2 * max(onward) < cycle:
            return [sign * place for place in accumulate([0, *onward])]
    if 2 * max(b - a for a, b in pairwise(sorted(numbers))) > cycle:
        cause = f"the {period}s in the column {quoted(column.label)} are in no order"
        wider = "month" if period == "day" else "year"
        cure = f"Sort the rows, or add a column for the {wider}."
        raise InputError(f"{cause}, and may run into a new {wider}", cure, table.place)
    return numbers


def _are_ends(column: Column, period: str | None, numbers: Sequence[int]) -> bool:
    """Weeks 23, 24, 26 only name their periods; days 5, 10, 20 and weeks 4, 8, 12 end them."""
    ordered = sorted(set(numbers))
    steps = [b - a for a, b in pairwise(ordered)]
    if set(steps) <= {1}:
        return False
    if set(steps) == {ordered[0]} or (ordered[0] == 0 and len(set(steps)) == 1):
        return True
    mostly_next = 2 * steps.count(1) > len(steps)
    if not PLURALS.keys().isdisjoint(column.full_name.split("_")):
        return not (mostly_next and ordered[0] > 2 * max(steps))
    return period is None or (period == "day" and not mostly_next)


def _periods(table: InputTable, column: Column, serials: list[int], period: str | None) -> Periods:
    seen: set[int] = set()
    for at, serial in enumerate(serials):
        if serial in seen and serial != serials[at - 1]:
            cure = "Give each period one row, or rows that follow each other."
            raise _error(table, column, at, "names the period of an earlier row", cure)
        seen.add(serial)
    first = min(serials)
    if max(serials) - first >= MOST_PERIODS:
        cause = f"takes the log over the limit of {MOST_PERIODS:,} periods"
        raise _error(table, column, serials.index(max(serials)), cause, "Check it.")
    # Every second week for a long time is a period of two weeks.
    steps = {b - a for a, b in pairwise(sorted(seen))}
    step = steps.pop() if len(steps) == 1 and len(seen) > 4 else 1
    places = [(serial - first) // step + 1 for serial in serials]
    if period == "quarter":
        return Periods(places, 3 * step, "month")
    return Periods(places, step, None if period == "period" else period)


def _error(table: InputTable, column: Column, at: int, cause: str, cure: str) -> InputError:
    row = table.rows[at]
    cell = quoted(row.cells[column.position])
    return InputError(f"{cell} {cause}", cure, table.place_of(row, column))

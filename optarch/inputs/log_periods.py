"""Labels of periods in a log of counts: week 23, 2025-W03, 202411, Jan 2025, or Year and Week."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import accumulate, pairwise
from typing import NamedTuple

from optarch.inputs.dates import YEARS, month_named
from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted
from optarch.inputs.spreadsheets.superscripts import lowered
from optarch.inputs.tables import Column, InputTable

MOST_PERIODS = 100_000

_WORDS = {
    "day": "day d doy tag день",
    "week": "week wk w ww cw kw weeknum woche kalenderwoche неделя нед",
    "month": "month mo m mon monat месяц мес",
    "quarter": "quarter qtr q quartal квартал кв",
    "year": "year yr fy jahr год",
    "period": "period sprint iteration cycle round период спринт итерация",
}
_PLURALS = {"days": "day", "weeks": "week", "months": "month", "years": "year"}
_PERIOD_OF = {word: period for period, words in _WORDS.items() for word in words.split()}
_RUN_TOGETHER = re.compile(r"(?:year|iso|work|yyyy)(week|month|ww|mm)|(week|month)(?:no|number)")
_IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4}
_DIGITS = re.compile("[0-9]{1,6}")


class Label(NamedTuple):
    year: int | None
    number: int
    period: str | None  # as the label itself says: W03 is a week


class Periods(NamedTuple):
    """The place of each row's period, counted from 1, and the `length` of one in `unit`."""

    places: list[int]
    length: int
    unit: str | None


def period_headed(column: Column) -> str | None:
    """The period that a header names, the shortest if several: `Year-Week` is a week."""
    words = column.full_name.split("_")
    if joined := _RUN_TOGETHER.fullmatch(column.name):
        return "week" if (joined[1] or joined[2]).startswith("w") else "month"
    named = {_PERIOD_OF.get(w) or _PLURALS.get(w) for w in words if len(w) > 1 or len(words) == 1}
    return next((period for period in _WORDS if period in named), None)


def holds_labels(table: InputTable, column: Column) -> bool:
    """Whether most cells name a period whatever the header says, as 2025-W03 and 202411 do."""
    labels = [_label(row.cells[column.position]) for row in table.rows[:200]]
    sure = [label for label in labels if label and (label.period or label.year)]
    if all(row.cells[column.position].isdigit() for row in table.rows[:200]):
        return len(sure) == len(labels)
    return 2 * len(sure) > len(labels)


def read_labels(table: InputTable, column: Column, years: Column | None) -> Periods | None:
    """The periods that a column names. None if it names none, or its numbers are their ends."""
    labels = [_label(row.cells[column.position]) for row in table.rows]
    if 2 * labels.count(None) >= len(labels) or any(
        re.fullmatch(r"[0-9]{1,3}[.,][0-9]+", row.cells[column.position]) for row in table.rows
    ):
        return None
    if None in labels:
        cure = "Write every period the same way, or remove the row."
        raise _error(table, column, labels.index(None), "names no period", cure)
    found = [label for label in labels if label]
    if years:
        found = _with_years(table, years, found)
    period = _period(column, found)
    if all(label.year for label in found):
        serials = _serials(table, column, found, period or "month")
    elif not any(label.year for label in found):
        serials = _unwrapped(table, column, [label.number for label in found], period)
    else:
        at = next(at for at, label in enumerate(found) if not label.year)
        raise _error(table, column, at, "has no year, as other periods have", "Add it.")
    plain = all(_DIGITS.fullmatch(row.cells[column.position]) for row in table.rows)
    if plain and not found[0].year and _are_ends(column, period, serials):
        return None
    return _periods(table, column, serials, period)


def _label(cell: str) -> Label | None:
    text = lowered(cell).casefold().removesuffix(".0")
    if len(text) > 40 or not re.fullmatch(r"[\w\s/.,'’#-]+", text):
        return None
    if code := re.fullmatch(r"((?:19|20)[0-9]{2})([0-4][0-9]|5[0-3])", text):
        return Label(int(code[1]), int(code[2]), None)
    numbers = re.findall("[0-9]+", text)
    words = [w for w in re.findall(r"[^\W\d_]+", text) if w not in ("of", "fy", "y", "year", "г")]
    if len(words) > 1 or len(numbers) > 2 or any(len(number) > 6 for number in numbers):
        return None
    if words and (month := month_named(words[0])):
        year = _year(numbers[0]) if len(numbers) == 1 else None
        return Label(year, month, "month") if year or not numbers else None
    period = _PERIOD_OF.get(words[0]) if words else None
    if not numbers or (words and not period) or text.startswith("-"):
        return None
    if len(numbers) == 1:
        return Label(None, int(numbers[0]), period)
    # A year of two digits is told by the letter before the other number, as in 25W03 or Q1/25.
    year_first = len(numbers[0]) == 4 or (len(numbers[1]) != 4 and text[0].isdigit())
    year_text, number = numbers if year_first else numbers[::-1]
    year = _year(year_text) if period or len(year_text) == 4 else None
    return Label(year, int(number), period) if year else None


def _year(digits: str) -> int | None:
    year = int(digits)
    if len(digits) == 2:
        year += 2000 if year < 69 else 1900
    return year if year in YEARS else None


def _with_years(table: InputTable, years: Column, labels: list[Label]) -> list[Label]:
    """An empty year continues the one above."""
    dated, year = [], None
    for at, (row, label) in enumerate(zip(table.rows, labels, strict=True)):
        if cell := row.cells[years.position]:
            digits = re.fullmatch(r"(?i:fy)? ?([0-9]{1,4})(?:\.0)?", cell)
            # Years 1, 2, 3 of a project are taken for years of 52 weeks.
            year = digits and (_year(digits[1]) or 2001 + int(digits[1]) % 100)
        if not year:
            raise _error(table, years, at, "is not a year", "Write a year like 2025.")
        dated.append(label._replace(year=label.year or year))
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
    cycle = _IN_A_YEAR.get(period or "", 0)
    if period == "week" and 53 in numbers:
        cycle = 53
    steps = [b - a for a, b in pairwise(numbers)]
    if not steps or max(numbers) > cycle or period == "day":
        return numbers
    if min(steps) >= 0 or max(steps) <= 0:
        return numbers
    for sign in (1, -1):
        onward = [sign * step % cycle for step in steps]
        if 2 * max(onward) < cycle:
            return [sign * place for place in accumulate([0, *onward])]
    if 2 * max(b - a for a, b in pairwise(sorted(numbers))) > cycle:
        cause = f"the {period}s in the column {quoted(column.label)} are in no order"
        cure = "Sort the rows, or add a column Year."
        raise InputError(f"{cause}, and may run into a new year", cure, table.place)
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
    if not _PLURALS.keys().isdisjoint(column.full_name.split("_")):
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

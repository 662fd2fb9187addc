"""What one header or cell says of a period: Week, 2025-W03, 202411, Jan 2025, Q1/25."""

import re
from typing import NamedTuple

from optarch.inputs.dates import YEARS, month_named
from optarch.inputs.spreadsheets.headers import Column, snake_case
from optarch.inputs.spreadsheets.numbers import read_number
from optarch.inputs.spreadsheets.superscripts import lowered

_WORDS = {
    "day": "day d doy tag день",
    "week": "week wk w ww cw kw weeknum woche kalenderwoche неделя нед",
    "month": "month mo m mon monat месяц мес",
    "quarter": "quarter qtr q quartal квартал кв",
    "year": "year yr fy jahr год",
    "period": "period sprint iteration cycle round период спринт итерация",
}
PLURALS = {"days": "day", "weeks": "week", "months": "month", "years": "year"}
_PERIOD_OF = {word: period for period, words in _WORDS.items() for word in words.split()}
_RUN_TOGETHER = re.compile(r"(?:year|iso|work|yyyy)(week|month|ww|mm)|(week|month)(?:no|number)")


class Label(NamedTuple):
    year: int | None
    number: int
    period: str | None  # as the label itself says: W03 is a week


def period_headed(column: Column) -> str | None:
    """The period that a header names, the shortest if several: `Year-Week` is a week."""
    words = snake_case(re.sub(r"[(\[].*", "", column.header)).split("_")  # Effort (d) is a time.
    if joined := _RUN_TOGETHER.fullmatch(column.name):
        return "week" if (joined[1] or joined[2]).startswith("w") else "month"
    named = {_PERIOD_OF.get(w) or PLURALS.get(w) for w in words if len(w) > 1 or len(words) == 1}
    return next((period for period in _WORDS if period in named), None)


def whole_digits(cell: str) -> str | None:
    """The digits of a whole number, however it is written. 11.2024 is a month."""
    reading = None if re.fullmatch(r"[0-9]{1,2}\.[0-9]{4}", cell) else read_number(cell)
    number = float(reading.by_point or "nan") if reading and not reading.unit else -1.0
    return f"{number:.0f}" if 0 <= number < 1e6 and number.is_integer() else None


def read_label(cell: str) -> Label | None:
    text = whole_digits(cell) or lowered(cell).casefold()
    if len(text) > 40 or not re.fullmatch(r"[\w\s/.,'’#-]+", text):
        return None
    if code := re.fullmatch(r"((?:19|20)[0-9]{2})([0-4][0-9]|5[0-3])", text):
        return Label(int(code[1]), int(code[2]), None)
    numbers = re.findall("[0-9]+", text)
    words = [w for w in re.findall(r"[^\W\d_]+", text) if w not in ("of", "fy", "y", "year", "г")]
    if len(words) > 1 or len(numbers) > 2 or any(len(number) > 6 for number in numbers):
        return None
    if words and (month := month_named(words[0])):
        year = year_of(numbers[0]) if len(numbers) == 1 else None
        return Label(year, month, "month") if year or not numbers else None
    period = _PERIOD_OF.get(words[0]) if words else None
    if not numbers or (words and not period) or text.startswith("-"):
        return None
    if len(numbers) == 1:
        return Label(None, int(numbers[0]), period)
    # A year of two digits is told by the letter before the other number, as in 25W03 or Q1/25.
    year_first = len(numbers[0]) == 4 or (len(numbers[1]) != 4 and text[0].isdigit())
    year_text, number = numbers if year_first else numbers[::-1]
    year = year_of(year_text) if period or len(year_text) == 4 else None
    return Label(year, int(number), period) if year else None


def year_of(digits: str) -> int | None:
    year = int(digits)
    if len(digits) == 2:
        year += 2000 if year < 69 else 1900
    return year if year in YEARS else None

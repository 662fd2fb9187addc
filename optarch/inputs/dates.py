"""Dates as issue trackers and spreadsheets write them.

The order of day and month is settled for a whole column, by dates that read only one way.
"""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache

from optarch.inputs.errors import InputError, Place, suggest
from optarch.inputs.located import quoted

ORDERS = ("dmy", "mdy", "ymd")
YEARS = range(1950, 2150)

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3}
_ZONES |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = re.compile(
    r"(?:(?<=\d)t|(?<![\d:+]))(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\b\.?)?"
)
_ZONE = re.compile(rf"(?:^| |$)({'|'.join(_ZONES)})? ?(?:([-+])(\d\d?):?(\d\d)?)?$")
_FILLER = re.compile(
    r"\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|at|of)\b|(?<=\d)(?:st|nd|rd|th)\b"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_CURE = "Write a date like 2025-03-14 or 2025-03-14 09:30."

Readings = dict[str, date]  # the day meant under each order that gives one


def parse_dates(
    texts: Sequence[str], order: str | None, place_of: Callable[[int], Place | None]
) -> list[datetime]:
    """The moments in one column, on the clock of the earliest one that names its time zone."""
    if order is not None and order.casefold() not in ORDERS:
        raise InputError(f"{quoted(order)} is not an order of dates", suggest(order, ORDERS))
    orders = [order.casefold()] if order else list(ORDERS)
    parsed = []
    for index, text in enumerate(texts):
        days, clock = _parse(text)
        if not days:
            raise InputError(f"{quoted(text)} is not a date", _CURE, place_of(index))
        if not days.keys() & orders:
            cause = f"{quoted(text)} is not a date in the order {' or '.join(orders)}"
            cause += "" if order else ", as the dates above it are"
            raise InputError(cause, "Write every date the same way.", place_of(index))
        orders = [known for known in orders if known in days]
        parsed.append((days, clock))
    chosen, *others = _plausible(orders, [days for days, _ in parsed])
    for index, (days, _) in enumerate(parsed):
        if any(days[other] != days[chosen] for other in others):
            raise _ambiguous(texts[index], days, [chosen, *others]).placed(place_of(index))
    return _on_one_clock([datetime.combine(days[chosen], clock) for days, clock in parsed])


def is_date(text: str) -> bool:
    return bool(_parse(text)[0])


def has_clock(text: str) -> bool:
    return bool(_CLOCK.search(text.casefold()))


def _parse(text: str) -> tuple[Readings, time]:
    text = " ".join(text[:100].casefold().split())
    found = _CLOCK.search(text)
    if not found:
        return _readings(text), time()
    rest = text[found.end() :]
    zone = _ZONE.search(rest)
    assert zone  # every part of the pattern is optional
    try:
        clock = _clock(found).replace(tzinfo=_time_zone(zone))
    except ValueError:
        return {}, time()
    return _readings(f"{text[: found.start()]} {rest[: zone.start()]}"), clock


def _clock(found: re.Match[str]) -> time:
    hour, seconds = int(found[1]), float((found[3] or "0").replace(",", "."))
    if found[4] and hour <= 12:
        hour = hour % 12 + 12 * (found[4] == "p")
    return time(hour, int(found[2]), int(seconds), int(seconds % 1 * 1e6))


def _time_zone(found: re.Match[str]) -> timezone | None:
    name, sign, hours, minutes = found.groups()
    if sign:
        offset = timedelta(hours=int(hours), minutes=int(minutes or 0))
        return timezone(-offset if sign == "-" else offset)
    return timezone(timedelta(hours=_ZONES[name])) if name else None


@lru_cache(maxsize=8192)
def _readings(text: str) -> Readings:
    compact = _COMPACT.fullmatch(text.strip())
    words = compact.groups() if compact else re.findall(r"[^-\s/.,]+", _FILLER.sub(" ", text))
    numbers = [word for word in words if word.isascii() and word.isdigit() and len(word) <= 4]
    months = [str(_MONTHS[word]) for word in words if word in _MONTHS]
    if len(words) != 3 or len(numbers) < 2 or len(numbers) + len(months) != 3:
        return {}
    if months:
        first, last = numbers
        layouts = dict.fromkeys(ORDERS, (last, months[0], first))
        if len(first) == 4:
            layouts = dict.fromkeys(ORDERS, (first, months[0], last))
    elif len(words[0]) == 4:
        layouts = dict.fromkeys(ORDERS, (words[0], words[1], words[2]))
    else:
        one, two, three = words
        layouts = {"dmy": (three, two, one), "mdy": (three, one, two), "ymd": (one, two, three)}
    return {order: day for order, layout in layouts.items() if (day := _day(*layout))}


def _day(year: str, month: str, day: str) -> date | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 69 else 1900
    try:
        return date(number, int(month), int(day)) if number in YEARS else None
    except ValueError:
        return None


def _plausible(orders: list[str], column: list[Readings]) -> list[str]:
    """Drop an order that takes the days for two-digit years, and so spreads a log over decades."""
    spans = {}
    for order in orders:
        years = [days[order].year for days in column]
        spans[order] = max(years, default=0) - min(years, default=0)
    return [order for order in orders if spans[order] <= min(spans.values()) + 10]


def _ambiguous(text: str, days: Readings, orders: list[str]) -> InputError:
    meanings = dict.fromkeys(f"{days[order].day} {days[order]:%B %Y}" for order in orders)
    flags = " or ".join(f"--date-order {order}" for order in orders)
    return InputError(
        f"the order of day and month is ambiguous: {quoted(text)} could be {' or '.join(meanings)}",
        f"Say which with {flags} (`date_order` in a problem file).",
    )


def _on_one_clock(moments: list[datetime]) -> list[datetime]:
    zoned = [moment for moment in moments if moment.tzinfo]
    if not zoned:
        return moments
    zone = min(zoned).tzinfo
    return [
        moment.astimezone(zone).replace(tzinfo=None) if moment.tzinfo else moment
        for moment in moments
    ]

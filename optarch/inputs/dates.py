"""Dates as issue trackers, programs and spreadsheets write them.

dateutil and the standard library read each date. The order of day and month is settled here for
a whole column, by dates that read only one way.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

from dateutil import parser

from optarch.inputs.errors import InputError, Place, suggest
from optarch.inputs.located import quoted

ORDERS = ("dmy", "mdy", "ymd")
YEARS = range(1950, 2150)

_OTHER_MONTHS = (
    "januar jän янв январь января",
    "februar фев февр февраль февраля",
    "märz mär mrz мар март марта",
    "апр апрель апреля",
    "mai май мая",
    "juni июн июнь июня",
    "juli июл июль июля",
    "авг август августа",
    "сен сент сентябрь сентября",
    "oktober okt окт октябрь октября",
    "ноя нояб ноябрь ноября",
    "dezember dez дек декабрь декабря",
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3}
_ZONES |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_ZONES |= {"mez": 1, "mesz": 2, "jst": 9, "aest": 10, "aedt": 11}
_ISO = re.compile(r"[0-9]{4}-?[0-9]{2}-?[0-9]{2}[T ][0-9]{2}:?[0-9]{2}")
_CLOCK = re.compile(
    r"(?:(?<=\d)t|(?<=/\d{4}):|(?<![\d:+]))(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\b\.?)?)"
)
_ZONE = re.compile(
    rf"(?:^| )(?:(?P<name>{'|'.join(_ZONES)})\b|(?=[-+]))"
    r" ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?= |$)"
)
# JavaScript ends a date with the name of its time zone in brackets.
_FILLER = re.compile(r"\([^\d()]*\)$|\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|at|of|г)\b")
_UNIX = re.compile(r"(?:/Date\()?([0-9]{9,10}?)((?:[0-9]{3}){0,3}|[.,][0-9]+)(?:\)/)?")
_UNIX_SECONDS = range(5 * 10**8, 41 * 10**8)  # From 1985 to 2099.
_LAYOUTS = {"dmy": "%d %m {year}", "mdy": "%m %d {year}", "ymd": "{year} %m %d"}
_CURE = "Write a date like 2025-03-14 or 2025-03-14 09:30."

Readings = dict[str, date]  # the day meant under each order that gives one


class _Words(parser.parserinfo):
    MONTHS = [  # noqa: RUF012
        (*english, *others.split())  # type: ignore[misc]
        for english, others in zip(parser.parserinfo.MONTHS, _OTHER_MONTHS, strict=True)
    ]

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        """dateutil's own rule moves with today's date."""
        return year if century_specified or year > 99 else year + (2000 if year < 69 else 1900)


_WORDS = _Words(dayfirst=True)
_PARSER = parser.parser(_WORDS)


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
    return bool(_CLOCK.search(text.casefold()) or _ISO.match(text) or from_unix(text))


def month_named(word: str) -> int | None:
    """The number of a month from its English, German or Russian name."""
    return _WORDS.month(word.rstrip("."))


def from_unix(text: str) -> datetime | None:
    """The moment that so many seconds, or thousandths of them, after 1970 give."""
    found = _UNIX.fullmatch(text)
    if not found or int(found[1]) not in _UNIX_SECONDS:
        return None
    fraction = timedelta(seconds=float(f"0.{found[2].lstrip('.,') or 0}"))
    return datetime.fromtimestamp(int(found[1]), UTC) + fraction


def _parse(text: str) -> tuple[Readings, time]:
    moment = from_unix(text)
    if _ISO.match(text):
        with suppress(ValueError):  # This is a hundred times quicker than dateutil.
            moment = datetime.fromisoformat(text)
    if moment:
        return dict.fromkeys(ORDERS if moment.year in YEARS else (), moment.date()), moment.timetz()
    text = " ".join(_FILLER.sub(" ", text[:150].casefold()).split())
    found = _CLOCK.search(text)
    if not found:
        return _readings(text), time()
    rest, offset = text[found.end() :], ""
    if zone := _ZONE.search(rest):
        rest, offset = rest.replace(zone[0], " ", 1), _offset(zone)
    try:
        clock = _clock(found[1], offset)
    except (ValueError, OverflowError):
        return {}, time()
    return _readings(f"{text[: found.start()]} {rest}".strip()), clock


def _offset(zone: re.Match[str]) -> str:
    """dateutil would read GMT+3 as POSIX does, three hours west, so it gets the bare offset."""
    if zone["sign"]:
        return f"{zone['sign']}{int(zone['hours']):02}:{zone['minutes'] or '00'}"
    return f"{_ZONES.get(zone['name'], 0):+03}:00"


def _clock(text: str, offset: str) -> time:
    digits = text.rstrip("apm. ")
    clock = time.fromisoformat(f"{'0' * (digits[1] == ':')}{digits}{offset}")
    if digits != text and clock.hour <= 12:
        return clock.replace(hour=clock.hour % 12 + 12 * ("p" in text))
    return clock


@lru_cache(maxsize=8192)
def _readings(text: str) -> Readings:
    words = re.findall(r"[^-\s/.,]+", text)
    if len(words) == 1 and re.fullmatch("[0-9]{8}", words[0]):
        words = [words[0][:4], words[0][4:6], words[0][6:]]
    numbers = [word for word in words if re.fullmatch("[0-9]{1,4}(?:st|nd|rd|th)?", word)]
    if len(words) != 3 or len(numbers) < 2:
        return {}
    days: Readings = {}
    if len(numbers) == 3:
        # dateutil swaps a day and a month that do not fit, where strptime refuses them.
        for order in ORDERS:
            layout = _LAYOUTS["ymd" if len(words[0]) == 4 else order]
            year = words[0 if layout.startswith("{") else 2]
            with suppress(ValueError):
                layout = layout.format(year="%y" if len(year) == 2 else "%Y")
                days[order] = datetime.strptime(" ".join(words), layout).date()
    elif any(map(month_named, words)):
        with suppress(ValueError, OverflowError):
            days = dict.fromkeys(ORDERS, _PARSER.parse(" ".join(words), datetime.min).date())
    return {order: day for order, day in days.items() if day.year in YEARS}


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

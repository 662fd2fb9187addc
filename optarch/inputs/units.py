"""The spellings of units of time and of rate."""

import re
from functools import lru_cache

_SPELLINGS = {
    1 / 3_600_000: "ms msec msecs millisecond milliseconds мс",
    1 / 3600: "s sec secs second seconds сек с",
    1 / 60: "min mins minute minutes мин",
    1.0: "h hr hrs hour hours std ч час часа часов часы",
    24.0: "d day days сут дн дней",
    168.0: "wk week weeks нед",
    730.0: "mo month months мес",
    8760.0: "y yr yrs year years год года лет",
}
_HOURS = {word: hours for hours, words in _SPELLINGS.items() for word in words.split()}
_NAMED_RATES = {"fit": 1e9, "fits": 1e9, "fpmh": 1e6}
_MULTIPLES = {"thousand": 1e3, "million": 1e6, "billion": 1e9}
_RATE = re.compile(
    r"(?P<top>1|%|f|failures?|repairs?)? ?(?:/|per )"
    r" ?(?:(?P<word>thousand|million|billion)|(?:10\^|1e)(?P<power>\d\d?)"
    r"|(?P<many>[1-9][0-9]{0,12}))? ?(?P<unit>\w+)"
)
_INVERSE = re.compile(r"(\w+?)(?:\^?-1|⁻¹)")


def _tidy(unit: str) -> str:
    return " ".join(unit.casefold().replace("_", " ").split()).removesuffix(".")


@lru_cache(maxsize=256)
def time_unit(unit: str) -> float | None:
    """The hours in one `unit`, or None if it is no unit of time."""
    return _HOURS.get(_tidy(unit))


def in_hours(number: float, hours: float) -> float:
    """The hours in `number` units of `hours` each."""
    # Dividing by 60 is exact where multiplying by 1/60 is not.
    return number * hours if hours >= 1 else number / round(1 / hours)


@lru_cache(maxsize=256)
def rate_unit(unit: str) -> float | None:
    """The hours in which a rate of one `unit` makes one event, or None if it is no unit of rate."""
    unit = _tidy(unit)
    if unit in _NAMED_RATES:
        return _NAMED_RATES[unit]
    if inverse := _INVERSE.fullmatch(unit):
        return _HOURS.get(inverse[1])
    rate = _RATE.fullmatch(unit)
    if not rate or rate["unit"] not in _HOURS:
        return None
    many = _MULTIPLES.get(rate["word"]) or int(rate["many"] or 1) * 10 ** int(rate["power"] or 0)
    return _HOURS[rate["unit"]] * many * (100 if rate["top"] == "%" else 1)

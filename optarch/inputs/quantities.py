"""Numbers, times, rates, probabilities and counts, as users write them.

Times come out in hours and rates per hour. Errors carry no place: the caller knows it.
"""

import math
import re
from decimal import Context, Decimal
from numbers import Real

from optarch.inputs.computed import worked_out
from optarch.inputs.errors import InputError
from optarch.inputs.limits import MOST_COUNT
from optarch.inputs.located import as_text, quoted
from optarch.inputs.units import in_hours, rate_unit, time_unit
from optarch.numerics.probability import Chance

_QUANTITY = re.compile(
    r"([-+]?(?:[0-9]{1,3}(?:[ _][0-9]{3})+(?![0-9])\.?[0-9]*|[0-9]+\.?[0-9]*|\.[0-9]+)"
    r"(?:[eE][-+]?[0-9]{1,4})?) ?(.*)"
)
_RANGE = re.compile(r"([0-9]+)(?: ?(?:\.\.\.?|…|-|–|to) ?([0-9]+)|\.0+)?")
_LONGEST = 1000
_EXACT = Context(prec=40)
_TIME_CURE = "Write a time like 50000 h, in ms, s, min, h, d or year."
_RATE_CURE = "Write a rate like 2e-5 /h, 3 /year, 500 FIT or 20 FPMH."
_PROBABILITY_CURE = "Write a probability like 0.999, 99.9% or 1e-12."
_COUNT_CURE = "Write a whole number like 3, or a range like 1..8."


def parse_number(value: object) -> float:
    """A finite number with no unit."""
    if type(value) is float and math.isfinite(value):
        return value
    if type(value) is int and abs(value) < 2**53:
        return float(value)
    value, cure = worked_out(value, "number"), "Write a plain number like 1250.5."
    digits, unit = _split(value, "a number", cure)
    if unit:
        raise InputError(f"{quoted(value)} is not a number", cure)
    return _finite(float(digits), value)


def parse_time(value: object) -> float:
    """Hours, from `50000 h`, `2 year` or a bare number of hours."""
    value = worked_out(value, "time")
    digits, unit = _split(value, "a time", _TIME_CURE)
    hours = time_unit(unit or "h")
    if hours is None:
        found = "a rate, not a time" if rate_unit(unit) else "not in a unit of time"
        raise InputError(f"{quoted(value)} is {found}", _TIME_CURE)
    return _not_negative(in_hours(float(digits), hours), value, "time")


def parse_rate(value: object) -> float:
    """Events an hour, from `2e-5 /h`, `500 FIT`, `3 /year` or a bare number an hour."""
    value = worked_out(value, "rate")
    digits, unit = _split(value, "a rate", _RATE_CURE)
    hours = rate_unit(unit or "/h")
    if hours is None:
        found = "a time, not a rate" if time_unit(unit) else "not in a unit of rate"
        raise InputError(f"{quoted(value)} is {found}", _RATE_CURE)
    return _not_negative(float(digits) / hours, value, "rate")


def parse_probability(value: object) -> Chance:
    """A probability and its complement, which is taken in decimal so that no nine is lost."""
    value = worked_out(value, "probability")
    if type(value) is float and 0 < value <= 1:
        return Chance(value, float(_EXACT.subtract(1, Decimal(repr(value)))))
    digits, unit = _split(value, "a probability", _PROBABILITY_CURE)
    if unit not in ("", "%"):
        raise InputError(f"{quoted(value)} is not a probability", _PROBABILITY_CURE)
    number, whole = Decimal(digits), 100 if unit else 1
    if not 0 <= number <= whole:
        percent = 50 <= number <= 100
        cure = f"If it is a percentage, write {digits}%." if percent else _PROBABILITY_CURE
        raise InputError(f"a probability lies from 0 to 1, and {quoted(value)} does not", cure)
    up, down = _EXACT.divide(number, whole), _EXACT.divide(_EXACT.subtract(whole, number), whole)
    return Chance(abs(float(up)), float(down))


def parse_count(value: object) -> tuple[int, int]:
    """The least and the most of `3` or `1..8`."""
    value = worked_out(value, "count")
    found = _RANGE.fullmatch(_spelling(value))
    if not found:
        raise InputError(f"{quoted(value)} is not a count", _COUNT_CURE)
    low, high = int(found[1]), int(found[2] or found[1])
    if max(low, high) > MOST_COUNT:
        raise InputError(
            f"the count {quoted(value)} is over the limit of {MOST_COUNT:,}", "Use a smaller count."
        )
    if low > high:
        raise InputError(f"the count {quoted(value)} runs backwards", f"Write {high}..{low}.")
    return low, high


def hours_per(unit: str) -> float:
    """The hours in one `unit` of time."""
    hours = time_unit(unit)
    if hours is None:
        raise InputError(
            f"{quoted(unit)} is not a unit of time", "Use ms, s, min, h, d, week, month or year."
        )
    return hours


def _spelling(value: object) -> str:
    """The text of a number or a string, with plain spaces and minus signs; else nothing."""
    if not isinstance(value, str | int | float | Real | Decimal):
        return ""
    text = as_text(value)
    return " ".join(text.replace("−", "-").split()) if len(text) <= _LONGEST else ""


def _split(value: object, what: str, cure: str) -> tuple[str, str]:
    """The digits of a quantity, and its unit."""
    found = _QUANTITY.fullmatch(_spelling(value))
    if not found:
        raise InputError(f"expected {what}, but found {quoted(value)}", cure)
    if re.match(r",[0-9]", found[2]):
        raise InputError(
            f"{quoted(value)} has a comma in its number",
            "Write decimals with a point, and thousands with no separator.",
        )
    return found[1].replace(" ", "").replace("_", ""), found[2]


def _finite(number: float, value: object) -> float:
    if not math.isfinite(number):
        raise InputError(f"{quoted(value)} is too large", "Check its exponent.")
    return number


def _not_negative(number: float, value: object, what: str) -> float:
    if number < 0:
        raise InputError(f"the {what} {quoted(value)} is negative", "Use 0 or more.")
    return _finite(abs(number), value)

"""Lists and ranges of quantities, as the flags `--at` and `--vary` take them."""

import math
import re

import numpy as np

from optarch.formulas.formula import parse
from optarch.formulas.tree import PLAIN, RATE, TIME, Number
from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted
from optarch.numerics.arrays import Floats

MOST_VALUES = 10_000
_EVERY_WHOLE_NUMBER = 50  # values, up to which a range of whole numbers leaves none out
_WIDE = 100
_UNITS = {PLAIN: "", TIME: " h", RATE: " /h"}
_RANGE = re.compile(r"(.+?)\.\.\.?(.+?)(?:\s+step\s+(.+))?")
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?")
_UNIT = re.compile(r"[\s%/]*[^\W\d]*(\s*/\s*[^\W\d]+)?")
_CURE = "Write a range like 1..8, 0..100h or '0..1 year step 1 month'."


def spread(text: str, points: int) -> list[str]:
    """The values in a list whose items may be ranges. A range with no step has `points` of them.

    >>> spread("0..2h, 1 d", 3)
    ['0h', '1h', '2h', '1 d']
    >>> spread("1..1e4", 5), spread("2..4", 5)
    (['1', '10', '100', '1000', '10000'], ['2', '3', '4'])
    """
    values: list[str] = []
    for item in (each.strip() for each in re.split(r",(?![^(]*\))", text)):
        if not item:
            raise InputError(f"a value is missing in {quoted(text)}", "Separate values by commas.")
        found = _RANGE.fullmatch(item)
        values += _range(item, found[1], found[2], found[3], points) if found else [item]
    return values


def _range(text: str, first: str, last: str, step: str | None, points: int) -> list[str]:
    number = _NUMBER.match(last := last.strip())
    unit = last[number.end() :] if number else ""
    # In 0..100h the unit is that of both ends.
    written = [each.strip() for each in (first, last, step) if each]
    formulas = [parse(each + unit * bool(_NUMBER.fullmatch(each))) for each in written]
    dimensions = {formula.check({}) for formula in formulas} - {PLAIN} or {PLAIN}
    low, high, *steps = (float(formula.evaluate({})) for formula in formulas)
    if len(dimensions) > 1 or not dimensions <= _UNITS.keys():
        raise InputError(f"the ends of {quoted(text)} differ in dimension", _CURE)
    if not 0 <= high - low < math.inf or (steps and steps[0] <= 0):
        raise InputError(f"{quoted(text)} does not run upwards", _CURE)
    whole = all(isinstance(f.root, Number) and not f.root.unit for f in formulas[:2])
    whole = whole and not steps and "." not in first + last and low % 1 == high % 1 == 0
    if whole and high - low < _EVERY_WHOLE_NUMBER:
        steps = [1]
    if steps and (high - low) / steps[0] > MOST_VALUES:
        cause = f"{quoted(text)} has more values than the limit of {MOST_VALUES:,}"
        raise InputError(cause, "Take larger steps.")
    # The values are given in the unit of the last one, if it is a plain quantity.
    size = float(parse(f"1{unit}").evaluate({})) if number and _UNIT.fullmatch(unit) else None
    spelt = _UNITS[dimensions.pop()] if size is None or not unit else unit
    values = _numbers(*(np.array([low, high, *steps]) / (size or 1)).tolist(), points=points)
    return list(dict.fromkeys(f"{x:.15g}{spelt}" for x in (values.round() if whole else values)))


def _numbers(low: float, high: float, step: float = 0, *, points: int) -> Floats:
    if step:
        return np.append(low + step * np.arange((high - low) / step - 1e-9), high)
    if low > 0 and high >= _WIDE * low * (1 - 1e-9):
        inner = np.geomspace(low, high, points)[1:-1]
        return np.array([low, *(float(f"{x:.3g}") for x in inner), high])
    return np.linspace(low, high, points)

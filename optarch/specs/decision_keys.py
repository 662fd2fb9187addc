"""The `decide` key, in each of the forms that a decision may be written in."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from optarch.inputs.errors import InputError, raise_all, suggest, under
from optarch.inputs.located import as_text, quoted
from optarch.specs.decisions import Decision, between, check_name, ratio_origin

Quantity: TypeAlias = Callable[[object], tuple[float, float]]
"""Gives the number and the dimension of a value or a formula."""

MOST_VALUES = 100_000
DECIDE_SCHEMA = {
    "type": ["number", "string", "array", "object"],
    "examples": ["6..17", ["6 month", "1 year"], {"from": 0.5, "to": 0.99, "step": 0.01}],
}
_RANGE_KEYS = ("from", "to", "step")
_COARSE_POINTS = (41, 15, 7, 5, 3)  # for each of one, two, ... continuous decisions side by side
_FORMS = "Write 1..8, a list, {from: 0, to: 1, step: 0.1}, or records such as {basic: {fee: 0}}."


def read_decisions(
    given: object, quantity: Quantity, taken: Mapping[str, str]
) -> tuple[Decision, ...]:
    """The decisions under a `decide`. `taken` says what each name in use stands for."""
    if not isinstance(given, Mapping):
        raise InputError(
            f"expected names and their values, not {quoted(given)}", "Write {k: 1..8}."
        )
    free = sum(_is_range(each) and "step" not in each for each in given.values())
    points = _COARSE_POINTS[min(free, len(_COARSE_POINTS)) - 1]
    decisions, errors = [], []
    for key, value in given.items():
        try:
            check_name(name := as_text(key))
            if name in taken:
                cause = f"the decision {name!r} has the name of {taken[name]}"
                raise InputError(cause, "Rename one of them.")
            decisions.append(_decision(name, value, quantity, points))
        except InputError as error:
            errors.append(error.under(str(key)))
    raise_all(errors)
    return tuple(decisions)


def _is_range(value: object) -> bool:
    return isinstance(value, Mapping) and not any(
        each is None or isinstance(each, Mapping) for each in value.values()
    )


def _decision(name: str, value: object, quantity: Quantity, points: int) -> Decision:
    if value is None or (isinstance(value, Mapping | list | tuple) and not value):
        raise InputError("there is nothing to choose from", _FORMS)
    if isinstance(value, Mapping) and _is_range(value):
        return _range(name, value, quantity, points)
    if isinstance(value, Mapping):
        return _records(name, value, quantity)
    if isinstance(value, str) and ".." in value:
        return _whole_numbers(name, value, quantity)
    listed = value if isinstance(value, list | tuple) else [value]
    _check_size(len(listed))
    numbers, dimension = _alike([under(i, quantity, each) for i, each in enumerate(listed)])
    if len(set(numbers)) < len(numbers):
        raise InputError("a value is repeated", "Give each once.")
    return Decision(name, {name: numbers}, {name: dimension})


def _check_size(size: float) -> None:
    if size > MOST_VALUES:
        cause = f"the decision has more values than the limit of {MOST_VALUES:,}"
        raise InputError(cause, "Take larger steps, or write {from: ..., to: ...} for any number.")


def _alike(quantities: Sequence[tuple[float, float]]) -> tuple[tuple[float, ...], float]:
    """The numbers, and the one dimension that those which have any must share."""
    dimensions = {dimension for _, dimension in quantities if dimension}
    if len(dimensions) > 1:
        raise InputError("the values differ in dimension", "Give times only, or rates only.")
    return tuple(number for number, _ in quantities), max(dimensions, default=0)


def _whole_numbers(name: str, text: str, quantity: Quantity) -> Decision:
    first, _, last = text.partition("..")
    (low, high), dimension = _alike([quantity(first), quantity(last.lstrip("."))])
    if dimension or low % 1 or high % 1:
        cure = "For other values, write {from: ..., to: ..., step: ...}."
        raise InputError(f"the ends of {quoted(text)} are not plain whole numbers", cure)
    if low > high:
        raise InputError(f"{quoted(text)} runs backwards", "Put the lower end first.")
    _check_size(high - low + 1)
    return Decision(name, {name: tuple(low + i for i in range(int(high - low) + 1))}, {name: 0})


def _range(name: str, given: Mapping[str, object], quantity: Quantity, points: int) -> Decision:
    for key in given:
        if key not in _RANGE_KEYS:
            cure = f"{suggest(key, _RANGE_KEYS)} A record is written like {{basic: {{fee: 0}}}}."
            raise InputError(f"unknown key {quoted(key)}", cure, at=(str(key),))
    if missing := [key for key in _RANGE_KEYS[:2] if key not in given]:
        raise InputError(f"{missing[0]!r} is missing", "Add it.")
    keys = [key for key in _RANGE_KEYS if key in given]
    (low, high, *step), dimension = _alike([under(key, quantity, given[key]) for key in keys])
    if low > high:
        raise InputError("the range runs backwards", "Swap `from` and `to`.")
    if not math.isfinite(high - low):
        raise InputError("the range is too wide", "Check its exponents.")
    if step and step[0] <= 0:
        raise InputError("the step is not above 0", "Leave it out for any number.", at=("step",))
    if step:
        _check_size(steps := (high - low) / step[0])
        inner = [float(f"{low + i * step[0]:.15g}") for i in range(1, math.ceil(steps - 1e-9))]
        # A sum that should be 0 keeps the rounding of its terms.
        inner = [0.0 if abs(each) < 1e-9 * step[0] else each for each in inner]
    else:
        inner = _coarse_grid(low, high, points)
    values = tuple(sorted({low, high, *(each for each in inner if low < each < high)}))
    return Decision(name, {name: values}, {name: dimension}, continuous=not step and low < high)


def _coarse_grid(low: float, high: float, points: int) -> list[float]:
    """Even steps, though half of them go by ratio where the range calls for that."""
    count = points // 2 if ratio_origin(low, high) is not None else 0
    by_ratio = [between(low, high, share) for share in np.linspace(0, 1, count + 2)[1:-1].tolist()]
    return [*np.linspace(low, high, points - count).tolist(), *by_ratio]


def _records(name: str, given: Mapping[object, object], quantity: Quantity) -> Decision:
    _check_size(len(given) ** 2)
    records: dict[str, dict[str, tuple[float, float]]] = {}
    for key, record in given.items():
        label = as_text(key)
        if not isinstance(record := {} if record is None else record, Mapping):
            raise InputError(f"{quoted(record)} is no record", "Write {key: value}.", at=(label,))
        try:
            records[label] = {as_text(k): under(k, quantity, each) for k, each in record.items()}
        except InputError as error:
            raise error.under(label) from None
    columns = {f"{name}.{one}": tuple(float(one == each) for each in records) for one in records}
    dimensions = dict.fromkeys(columns, 0.0)
    for field in dict.fromkeys(field for record in records.values() for field in record):
        if field in records:
            raise InputError(f"{field!r} names both a record and a value", "Rename one of them.")
        if lacking := [label for label, record in records.items() if field not in record]:
            cure = "Give every record the same keys."
            raise InputError(f"{field!r} is missing", cure, at=(lacking[0],))
        quantities = [record[field] for record in records.values()]
        path = f"{name}.{field}"
        columns[path], dimensions[path] = under(field, _alike, quantities)
    return Decision(name, columns, dimensions, tuple(records))

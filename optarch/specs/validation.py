"""Runs pydantic on a mapping, and turns what it refuses into our own errors."""

import difflib
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pydantic import (
    ModelWrapValidatorHandler,
    ValidationError,
)
from pydantic_core import ErrorDetails

from optarch.inputs.computed import is_formula
from optarch.inputs.errors import InputError, InputErrors, KeyPath, suggest
from optarch.inputs.located import quoted
from optarch.specs.calculator import Calculator

T = TypeVar("T")
_NO_NUMBER = ("float_parsing", "float_type", "int_parsing", "int_type", "value_error")


def refuse_unknown(unknown: list[Any], known: list[str], handler: Any, data: Any) -> Any:
    """Raise the faults of a mapping that has unknown keys."""
    raise InputErrors(_all_faults(data, unknown, known, handler))


def validated(calculator: Calculator, handler: Callable[[Any], T], data: Any) -> T:
    """Validate keys, of which those of a plain type such as `float` may hold formulas too."""
    entered, watched = calculator.entered, len(calculator.watched)
    try:
        return handler(data)
    except ValidationError as error:
        faults, mended = faults_of(error), data
        for details in error.errors(include_url=False):
            refused = isinstance(details.get("ctx", {}).get("error"), InputError)
            if is_formula(details["input"]) and not refused and details["type"] in _NO_NUMBER:
                mended = _with_value(calculator, mended, details["loc"], details["type"])
    if mended is data:
        raise InputErrors(faults)
    calculator.entered = entered
    del calculator.watched[watched:]
    return validated(calculator, handler, mended)


def _with_value(calculator: Calculator, data: Any, at: KeyPath, fault: str) -> Any:
    """A copy of some keys, with the value of the formula that `at` leads to in its place."""
    if is_formula(data):
        return calculator.value_of(data, "count" if fault.startswith("int") else "number")
    keys = data if isinstance(data, Mapping) else range(len(data)) if _is_list(data) else ()
    if not at or at[0] not in keys:
        return data
    try:
        value = _with_value(calculator, data[at[0]], at[1:], fault)
    except InputError as error:
        raise error.under(at[0]) from None
    if value is data[at[0]]:
        return data
    copy: Any = dict(data) if isinstance(data, Mapping) else list(data)
    copy[at[0]] = value
    return copy


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple)


def _all_faults(
    data: Mapping[Any, Any],
    unknown: list[Any],
    known: list[str],
    handler: ModelWrapValidatorHandler[Any],
) -> list[InputError]:
    """The unknown keys, and whatever else is wrong once they are read as their near matches."""
    errors = []
    mended = {key: value for key, value in data.items() if key not in unknown}
    for key in unknown:
        cure = suggest(key, [*known, "decide"] if "kind" in known and key != "decide" else known)
        if near := difflib.get_close_matches(str(key).casefold()[:100], known, 1, 0.7):
            mended.setdefault(near[0], data[key])
        elif "mtbf" in known:
            cure = f"If it is a resource, list it under 'resources' at the top. {cure}"
        errors.append(InputError(f"unknown key {quoted(key)}", cure, at=(str(key),)))
    try:
        handler(mended)
    except ValidationError as error:
        errors += faults_of(error)
    return errors


def faults_of(error: ValidationError) -> list[InputError]:
    """pydantic's report as our errors, each with its keys from the validated mapping down."""
    return [fault for details in error.errors(include_url=False) for fault in _translate(details)]


def _translate(details: ErrorDetails) -> list[InputError]:
    at = tuple(key for key in details["loc"] if key != "[key]")
    raised = details.get("ctx", {}).get("error")
    if isinstance(raised, InputError):
        return list(raised.under(*at).errors)
    if details["type"] == "missing":
        return [InputError(f"{at[-1]!r} is missing", "Add it.", at=at[:-1])]
    if details["type"] == "too_short":
        return [InputError("too few entries", "Give at least one.", at=at)]
    cures = {
        "tuple_type": "Write a list, such as [a, b].",
        "list_type": "Write a list, such as [a, b].",
        "dict_type": "Write names with their values, such as {name: value}.",
        "bool_type": "Write true or false.",
    }
    cure = cures.get(details["type"], details["msg"].replace("Input should", "It should") + ".")
    return [InputError(f"{quoted(details['input'])} does not fit here", cure, at=at)]

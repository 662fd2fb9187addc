"""The point at which a formula may stand for a value.

The parsers of numbers pass every value through `worked_out`. So any key that reads a number takes
a formula too, in a plug-in as well, while names and descriptions stay text.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, Literal, Protocol, TypeAlias

from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted

Wanted: TypeAlias = Literal["number", "time", "rate", "probability", "count"]


class Calculates(Protocol):
    def value_of(self, formula: str, wanted: Wanted) -> object:
        """The value of a formula, as a user might have written it."""


calculator_in_use: ContextVar[Calculates | None] = ContextVar("calculator", default=None)
"""What works out formulas. It is set while a problem is read."""


def is_formula(value: object) -> bool:
    """Whether a value from a file is text that starts with `=`."""
    return isinstance(value, str) and value.lstrip().startswith("=")


def worked_out(value: object, wanted: Wanted) -> object:
    """The value of a formula in a problem. Anything else stays as it is."""
    if (
        isinstance(value, str)
        and "=" in value
        and is_formula(value)
        and (one := calculator_in_use.get())
    ):
        return one.value_of(value, wanted)
    return value


def not_a_range(value: object) -> object:
    """Refuse `1-8`, which is a range of counts elsewhere, where it would be read as -7."""
    if isinstance(value, str) and re.fullmatch(r"[0-9.]+(?: ?- ?[0-9.]+)+", value.strip()):
        cure = "Write a range as 1..8 under `decide`, and a difference as = 1 - 8."
        raise InputError(f"{quoted(value)} may be a range or a difference", cure)
    return value


class FormulaMetError(Exception):
    """A problem that was being read as plain values has a formula after all."""


class Tripwire:
    """Stands in for a calculator, so that a problem without formulas pays nothing for them."""

    def value_of(self, formula: str, wanted: Wanted) -> object:
        raise FormulaMetError


def follow(data: Any, error: InputError, tables: Mapping[str, object] | None = None) -> object:
    """The value that an error's keys lead to, or the last one on the way."""
    for key in error.at:
        if tables and isinstance(data, str):
            data = tables.get(data, data)
        with suppress(LookupError, TypeError):
            data = data if isinstance(data, str) else data[key]
    return data


def formulas_in(value: object) -> Iterator[str]:
    """Every formula in some plain data."""
    if isinstance(value, Mapping | list | tuple):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from formulas_in(each)
    elif is_formula(value):
        yield str(value)

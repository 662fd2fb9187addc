"""The types of value that keys take: each parses, checks and describes itself for the schema."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, PlainValidator, ValidationInfo, WithJsonSchema

from optarch.inputs.computed import is_formula, worked_out
from optarch.inputs.errors import InputError, suggest
from optarch.inputs.limits import MOST_COUNT
from optarch.inputs.located import as_text, quoted
from optarch.inputs.quantities import (
    parse_count,
    parse_number,
    parse_probability,
    parse_rate,
    parse_time,
)
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import Chance
from optarch.specs.base import Reading

LARGEST_AMOUNT = 1e100  # sums and products of amounts stay finite


def _amount(value: object) -> float:
    value = worked_out(value, "number")
    number = float(parse_number(value))
    if not 0 <= number <= LARGEST_AMOUNT:
        raise InputError(f"{value} is out of range", f"Give a number from 0 to {LARGEST_AMOUNT:g}.")
    return number


def above_zero(parse: Callable[[object], float], value: object) -> float:
    number = parse(value)
    if number < 1 / LARGEST_AMOUNT:
        shown = f"{number:g}" if is_formula(value) else value
        raise InputError(f"{shown} is too small here", "Give a value above 0.")
    return number


def whole_number(value: object) -> int:
    value = worked_out(value, "count")
    number = parse_number(value)
    if number != int(number) or not 0 <= number <= MOST_COUNT:
        raise InputError(f"{value} is no count", f"Give a whole number from 0 to {MOST_COUNT:,}.")
    return int(number)


def _name(value: object) -> str:
    name = as_text(value)
    if not name.strip():
        raise InputError("a name is empty", "Give it some text.")
    return name


def one_of(names: Iterable[str], what: str, value: object) -> str:
    """The value, if it is one of the names."""
    if not isinstance(value, str) or value not in names:
        raise InputError(f"unknown {what} {quoted(value)}", suggest(value, names))
    return value


def word(*words: str) -> Any:
    """Annotates a Literal, so that a misspelt word gets its near match."""
    return BeforeValidator(partial(one_of, words, "value"))


class Demand(NamedTuple):
    """A fixed amount plus the totals of some resources, given by their indices."""

    fixed: float
    resources: tuple[int, ...] = ()

    def amounts(self, totals: Floats) -> Floats:
        """What must be delivered, for each row of totals: within 1e-9 counts as met."""
        amounts: Floats = self.fixed + np.sum(totals[:, self.resources], axis=1)
        return amounts * (1 - 1e-9)


def _demand(value: object, info: ValidationInfo) -> Demand:
    names = info.context.resources if isinstance(info.context, Reading) else ()
    terms = value if isinstance(value, list | tuple) else [value]
    if not terms:
        raise InputError("the list is empty", "Give numbers or resources to add up.")
    fixed, resources = 0.0, []
    for term in terms:
        if isinstance(term, str) and (term in names or term[:1].isalpha()):
            resources.append(names.index(one_of(names, "resource", term)))
        else:
            fixed += _amount(term)
    return Demand(fixed, tuple(resources))


def distinct(names: Sequence[str], what: str) -> None:
    seen: set[str] = set()
    for index, name in enumerate(names):
        if name in seen:
            raise InputError(f"the {what} {name!r} is repeated", "Give each once.", at=(index,))
        seen.add(name)


def quantity(*examples: object) -> WithJsonSchema:
    """The schema of a value that is a number or text."""
    return WithJsonSchema({"type": ["number", "string"], "examples": list(examples)})


_DIGITS = r"^([0-9.eE+-]+$|\s*=)"
_TIME, _RATE = quantity("8 h", "2 year"), quantity("2e-5 /h", "500 FIT")
_NUMBER = WithJsonSchema({"type": ["number", "string"], "minimum": 0, "pattern": _DIGITS})
_TEXT = WithJsonSchema({"type": ["string", "number", "boolean"]})

Text = Annotated[str, PlainValidator(lambda value: "" if value is None else as_text(value)), _TEXT]
Name = Annotated[str, PlainValidator(_name), _TEXT]
Amount = Annotated[float, PlainValidator(_amount), _NUMBER]
Positive = Annotated[float, PlainValidator(partial(above_zero, _amount)), _NUMBER]
Whole = Annotated[
    int,
    PlainValidator(whole_number),
    WithJsonSchema({"type": ["integer", "string"], "minimum": 0, "pattern": r"^\s*="}),
]
Time = Annotated[float, PlainValidator(parse_time), _TIME]
PositiveTime = Annotated[float, PlainValidator(partial(above_zero, parse_time)), _TIME]
Rate = Annotated[float, PlainValidator(parse_rate), _RATE]
PositiveRate = Annotated[float, PlainValidator(partial(above_zero, parse_rate)), _RATE]
Probability = Annotated[Chance, PlainValidator(parse_probability), quantity(0.999, "99.9%")]
Share = Annotated[
    float, PlainValidator(lambda value: parse_probability(value).up), quantity(0.05, "5%")
]
Count = Annotated[tuple[int, int], PlainValidator(parse_count), quantity(3, "1..8")]
DemandField = Annotated[
    Demand,
    PlainValidator(_demand),
    WithJsonSchema({"type": ["number", "string", "array"], "examples": [2, "load", ["load", 20]]}),
]

"""The types of the keys `count` and `need`."""

from enum import StrEnum
from typing import Annotated, TypeAlias

import numpy as np
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from optarch.inputs.errors import InputError, suggest, under
from optarch.inputs.located import quoted
from optarch.inputs.quantities import parse_count
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.counts import Counts
from optarch.specs.base import Reading
from optarch.specs.fields import Demand, _demand


def _counts(value: object) -> Counts:
    if isinstance(value, str) and value.strip()[:1] + value.strip()[-1:] == "[]":
        value = value.strip()[1:-1].split(",")  # a table's cell holds a list as text
    if not isinstance(value, list | tuple):
        return Counts(*parse_count(value))
    if not value:
        raise InputError("the list is empty", "Give the counts on offer, such as [1, 3, 5].")
    ranges = {under(index, parse_count, entry) for index, entry in enumerate(value)}
    allowed = np.zeros(max(high for _, high in ranges) + 1, dtype=bool)
    for low, high in ranges:
        allowed[low : high + 1] = True
    return Counts.of(np.flatnonzero(allowed).tolist())


class Quorum(StrEnum):
    """A need that follows the number of units bought."""

    MAJORITY = "majority"
    ALL = "all"

    @property
    def resources(self) -> tuple[int, ...]:
        """The resources whose totals it reads: none."""
        return ()

    def of(self, units: Ints) -> Ints:
        """How many of so many units must work. With none bought it is 1, which cannot be met."""
        return units // 2 + 1 if self is Quorum.MAJORITY else np.maximum(units, 1)


Need: TypeAlias = Demand | Quorum


def needed(need: Need, units: Ints, totals: Floats) -> Floats:
    """The capacity that must work, for each number of units bought and its row of totals."""
    if isinstance(need, Quorum):
        return np.asarray(need.of(units) * (1 - 1e-9), dtype=float)
    return need.amounts(totals)


def _need(value: object, info: ValidationInfo) -> Need:
    resources = info.context.resources if isinstance(info.context, Reading) else ()
    if not isinstance(value, str) or value in resources or not value[:1].isalpha():
        return _demand(value, info)
    words = [quorum.value for quorum in Quorum]
    if value not in words:
        raise InputError(f"unknown resource {quoted(value)}", suggest(value, [*resources, *words]))
    return Quorum(value)


_MANY = ["number", "string", "array"]
Count = Annotated[
    Counts,
    PlainValidator(_counts),
    WithJsonSchema({"type": _MANY, "examples": [3, "1..8", [1, 3, 5]]}),
]
NeedField = Annotated[
    Need,
    PlainValidator(_need),
    WithJsonSchema({"type": _MANY, "examples": [2, "majority", "all", "load", ["load", 20]]}),
]

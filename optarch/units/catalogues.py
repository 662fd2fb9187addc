"""Keys that hold a list of named units, or the path of a table of them."""

from functools import partial
from typing import Any

from pydantic import AfterValidator, BeforeValidator, ValidationInfo

from optarch.inputs.errors import InputError
from optarch.specs.base import Reading, Spec
from optarch.specs.fields import distinct


def catalogue(unit: type[Spec]) -> tuple[Any, ...]:
    """Annotates a tuple of units: one at least, of distinct names, inline or from a table file.

    Use as `Annotated[tuple[Part, ...], *catalogue(Part)]`.
    """

    def read(value: object, info: ValidationInfo) -> object:
        reading = info.context
        if not isinstance(value, str) or not isinstance(reading, Reading):
            return value
        from optarch.inputs.parts.catalogues import read_units

        make = partial(read_units, reading.folder / value, unit.keys(), reading.resources)
        reading.tables[value] = reading.once((unit, value), make)
        return reading.tables[value]

    inline = tuple[unit, ...]  # type: ignore[valid-type]
    return BeforeValidator(read, json_schema_input_type=inline | str), AfterValidator(_check_names)


def _check_names(units: tuple[Any, ...]) -> tuple[Any, ...]:
    if not units:
        raise InputError("the list is empty", "Give at least one entry.")
    distinct([unit.name for unit in units], "name")
    return units

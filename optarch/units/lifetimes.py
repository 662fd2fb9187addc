"""The keys that give a unit a lifetime. Each is loaded only by a problem that uses it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler, TypeAdapter, ValidationInfo
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from optarch.inputs.errors import InputError
from optarch.specs.base import Reading

LIFETIME_KEYS = ("weibull", "lognormal", "gamma", "program")


@dataclass(frozen=True)
class Deferred:
    """Annotates a key whose spec, named as "module:class", is imported when it is first needed."""

    spec: str

    def _read(self, value: object, info: ValidationInfo) -> object:
        return resolve_name(self.spec).model_validate(value, context=info.context)

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self._read)

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        spec = resolve_name(self.spec)
        spec.model_rebuild()
        return handler(TypeAdapter(spec).core_schema)


if TYPE_CHECKING:
    from optarch.units.ageing import Ageing
    from optarch.units.program.keys import ProgramKeys

    Weibull: TypeAlias = Ageing | None
    Lognormal: TypeAlias = Ageing | None
    Gamma: TypeAlias = Ageing | None
    AnyProgram: TypeAlias = ProgramKeys | None
else:
    Weibull = Annotated[Any, Deferred("optarch.units.weibull:Weibull")]
    Lognormal = Annotated[Any, Deferred("optarch.units.lognormal:Lognormal")]
    Gamma = Annotated[Any, Deferred("optarch.units.gamma:Gamma")]
    AnyProgram = Annotated[Any, Deferred("optarch.units.program.keys:ProgramKeys")]


def hoisted(unit: Any, info: ValidationInfo) -> Any:
    """A unit's keys, with those that its `program` holds for the unit as a whole moved up to it."""
    if not isinstance(unit, Mapping) or not isinstance(program := unit.get("program"), Mapping):
        return unit
    resources = info.context.resources if isinstance(info.context, Reading) else ()
    moved = [key for key in ("mttr", "error_factor", "owned", *resources) if key in program]
    if twice := [key for key in moved if key in unit]:
        cause = f"{twice[0]} is given both in the program and beside it"
        raise InputError(cause, "Keep one of them.", at=("program", twice[0]))
    dropped = {*moved, "description", "kind" if program.get("kind") == "program" else None}
    rest = {key: value for key, value in program.items() if key not in dropped}
    return {**unit, **{key: program[key] for key in moved}, "program": rest}

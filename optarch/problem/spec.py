"""The top level of a problem file."""

from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    StrictBool,
    WithJsonSchema,
)

from optarch.inputs.errors import InputError
from optarch.inputs.limits import MOST_BLOCKS, too_many_blocks
from optarch.inputs.located import quoted
from optarch.kinds.network.keys import Chains, Gates, Junctions, Paths, Top, Tree, Works
from optarch.kinds.registry import AnyBlock
from optarch.problem.metrics.columns import MEASURE_OF
from optarch.problem.whole import MayBeNetwork
from optarch.specs.decision_keys import DECIDE_SCHEMA
from optarch.specs.decisions import Decision
from optarch.specs.fields import Name, PositiveTime, Text, distinct
from optarch.units.unit import NamedUnit

FORMAT = 1


def check_format(version: object) -> int:
    if version not in (FORMAT, str(FORMAT)) or isinstance(version, bool):
        cause = f"format {quoted(version)} is unknown: this optarch reads format {FORMAT}"
        raise InputError(cause, "Upgrade optarch, or correct the number.")
    return FORMAT


def _check_resources(names: tuple[str, ...]) -> tuple[str, ...]:
    distinct(names, "resource")
    for index, name in enumerate(names):
        if name in MEASURE_OF or name in NamedUnit.keys() - NamedUnit.later_keys:
            raise InputError(f"{name!r} cannot name a resource", "Rename it.", at=(index,))
    return names


def _as_list(value: object) -> object:
    return [] if value is None else [value] if isinstance(value, str) else value


def _check_size(blocks: object) -> object:
    if isinstance(blocks, dict) and len(blocks) > MOST_BLOCKS:
        raise too_many_blocks()
    return blocks


_ONE_OR_MORE = BeforeValidator(_as_list, json_schema_input_type=list[str] | str | None)
Resources = Annotated[tuple[Name, ...], _ONE_OR_MORE, AfterValidator(_check_resources)]
_VALUE = {"type": ["number", "string", "boolean"]}
_PARAMETER = {
    "type": ["number", "string", "boolean", "object"],
    "properties": {"value": _VALUE, "error_factor": _VALUE},
    "required": ["value"],
    "additionalProperties": False,
}
_SCENARIO = {"type": "object", "required": ["share"], "additionalProperties": _VALUE}


def _read_before(entry: dict[str, Any]) -> tuple[Any, ...]:
    """Annotates a mapping that is read before the rest, since formulas depend on it."""
    schema = {"type": ["object", "null"], "additionalProperties": entry}
    return PlainValidator(lambda value: value or ()), WithJsonSchema(schema)


class ProblemSpec(MayBeNetwork):
    """A system of blocks, with what to optimise and what to keep to."""

    format: Annotated[int, BeforeValidator(check_format)] = Field(
        FORMAT, description="The version of this format."
    )
    name: Text = Field("", description="Free text.")
    description: Text = Field("", description="Free text.")
    resources: Resources = Field(
        ("cost",), description="What adds up over units; [cost] by default."
    )
    mission_time: PositiveTime | None = Field(
        None, description="Needed for reliability where a unit has a rate."
    )
    mission_repair: StrictBool = Field(
        False, description="Whether redundant units of a pool or duplex are repaired in a mission."
    )
    parameters: Annotated[Any, *_read_before(_PARAMETER)] = Field(
        (), description="Names for formulas to use, each with a value or `{value, error_factor}`."
    )
    scenarios: Annotated[Any, *_read_before(_SCENARIO)] = Field(
        (), description="Cases by name, each with a `share` and the parameters that it overrides."
    )
    decide: Annotated[tuple[Decision, ...], *_read_before(DECIDE_SCHEMA)] = Field(
        (), description="Values for the search to choose, by name."
    )
    blocks: Annotated[dict[Name, AnyBlock], BeforeValidator(_check_size)] = Field(
        {}, description="The blocks by name: in series, unless one of the next keys joins them."
    )
    paths: Paths = None
    works: Works = None
    gates: Gates = Field({})
    links: Chains = None
    junctions: Junctions = ()
    top: Top = None
    tree: Tree = None
    metrics: Annotated[
        dict[Name, Text], BeforeValidator(lambda value: {} if value is None else value)
    ] = Field({}, description="Metrics of your own: a formula for each name.")
    objectives: Annotated[tuple[Text, ...], _ONE_OR_MORE] = Field(
        (), description="`max` or `min` and a metric; one or more."
    )
    constraints: Annotated[tuple[Text, ...], _ONE_OR_MORE] = Field(
        (), description="Tests that a design must pass, such as `cost <= 1500`."
    )
    design: dict[Name, Any] | None = Field(
        None, description="Today's design, to evaluate and to compare with."
    )

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return self.decide

"""The keys of a `duplex` block."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from optarch.blocks.base import BlockSpec
from optarch.inputs.errors import InputError
from optarch.inputs.quantities import parse_probability
from optarch.specs.fields import Amount, PositiveTime, Rate, quantity
from optarch.units.unit import NamedUnit, catalogue


def _no_faster(slowdown: float) -> float:
    if slowdown < 1:
        cure = "Give the service time through the switch over the direct one: 1 or more."
        raise InputError(f"a slowdown of {slowdown:g} is under 1", cure)
    return slowdown


def _split(value: object) -> float | None:
    try:
        return None if value == "best" else parse_probability(value).up
    except InputError as error:
        raise InputError(error.cause, "Give a share from 0 to 1, or 'best'.") from None


class Switch(NamedUnit):
    """A switch that lets a processor use the other half's memory."""

    slowdown: Annotated[Amount, AfterValidator(_no_faster)] = Field(
        1.0, description="Service time through the switch over the direct one."
    )


class DuplexSpec(BlockSpec):
    """Two halves, each a processor and a memory, that share the load, and a switch between them."""

    processors: Annotated[tuple[NamedUnit, ...], *catalogue(NamedUnit)] = Field(
        description="The processors on offer; a design buys two of one."
    )
    memories: Annotated[tuple[NamedUnit, ...], *catalogue(NamedUnit)] = Field(
        description="The memories on offer; a design buys two of one."
    )
    switches: Annotated[tuple[Switch, ...], *catalogue(Switch)] = Field(
        description="The switches on offer; a design buys one."
    )
    request_rate: Rate | None = Field(
        None, description="Requests per unit of time, for efficiency."
    )
    service_time: PositiveTime | None = Field(
        None, description="Mean time that a half takes to serve a request, for efficiency."
    )
    split: Annotated[float | None, PlainValidator(_split), quantity("best", 0.5)] = Field(
        None, description="The whole half's share of requests when one memory is down, or `best`."
    )

    @property
    def load(self) -> float | None:
        """Λv: how many halves the requests keep busy."""
        if self.request_rate is None or self.service_time is None:
            return None
        # A load meant as exactly 1 or 2 must not fall just short of it through its units.
        return float(f"{self.request_rate * self.service_time:.15g}")

    @model_validator(mode="after")
    def _check_load(self) -> Self:
        if self.load is not None and self.load >= 2:
            raise InputError(
                f"request_rate x service_time is {self.load:g}, an overload even for both halves",
                "It must be under 2. A number without a unit is per hour, or in hours.",
                at=("request_rate",),
            )
        return self

"""The keys of a `multiprocessor` block."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from optarch.blocks.base import BlockSpec
from optarch.inputs.errors import InputError
from optarch.specs.counts import Count
from optarch.specs.fields import DemandField, Positive, Share, Whole
from optarch.units.unit import NamedUnit, catalogue


class Link(NamedUnit):
    """A group of identical buses or memory modules."""

    count: Count = Field(description="How many.")
    need: Whole = Field(1, description="How many must work.")


class Processor(NamedUnit):
    """A group of identical processors."""

    count: Count = Field(description="How many.")
    need: Whole = Field(0, description="How many must work.")
    speed: Positive | None = Field(None, description="What one carries alone; needed with demand.")
    bus_share: Share = Field(0.0, description="The share of its time that one holds a bus.")


class MultiprocessorSpec(BlockSpec):
    """Heterogeneous processors that share buses and memory."""

    processors: Annotated[tuple[Processor, ...], *catalogue(Processor)] = Field(
        description="The types of processor on offer: a list, or a table file."
    )
    buses: Link = Field(description="The buses.")
    memory: Link | None = Field(None, description="The memory modules.")
    demand: DemandField | None = Field(None, description="The throughput that it must carry.")

    @property
    def links(self) -> list[Link]:
        return [self.buses, self.memory] if self.memory else [self.buses]

    @model_validator(mode="after")
    def _check_groups(self) -> Self:
        names = [group.name for group in (*self.links, *self.processors)]
        if repeated := [name for name in names[:2] if names.count(name) > 1]:
            raise InputError(f"two groups are named {repeated[0]!r}", "Rename one.")
        for index, group in enumerate(self.processors):
            at = ("processors", index)
            if self.demand and group.speed is None:
                raise InputError(
                    f"{group.name!r} has no speed, which demand needs", "Add it.", at=at
                )
            if group.bus_share == 1:
                raise InputError("a bus_share of 1 leaves no time to work", "Give less.", at=at)
        return self

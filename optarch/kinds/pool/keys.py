"""The keys of a `pool`, with `parts` or as a lone unit."""

from typing import Annotated

from pydantic import Field, StrictBool

from optarch.blocks.base import BlockSpec
from optarch.blocks.counts import PartsSpec
from optarch.numerics.counts import Counts
from optarch.specs.counts import Count, NeedField
from optarch.specs.fields import Demand, Name, Positive, Share, Whole
from optarch.units.unit import NamedUnit, Unit, catalogue

_CAPACITY = "What one working unit gives towards `need`."


class Part(NamedUnit):
    """A type of part in a pool."""

    count: Count | None = Field(None, description="How many; by default 0 up to the pool's most.")
    capacity: Positive = Field(1.0, description=_CAPACITY)


class PoolKeys(BlockSpec):
    """The keys that both forms of a pool have."""

    count: Count = Field(Counts(1, 8), description="How many units in all; 1..8 by default.")
    need: NeedField = Field(
        Demand(1.0), description="The capacity that must work (1 by default), `majority` or `all`."
    )
    mix: StrictBool = Field(True, description="Whether types of part may be mixed.")
    common_cause: Share = Field(0.0, description="The share of failures that hit every unit.")
    crews: Whole | None = Field(None, description="Repairs at a time; by default one a unit.")
    dormancy: Share | None = Field(
        None, description="A spare's failure rate over a working unit's: 0 cold, 1 hot (default)."
    )


class LonePoolSpec(PoolKeys, Unit):
    """A pool of one type of unit, whose failure data and resources stand in the block itself."""

    name: Name | None = Field(None, description="What to call the unit; by default as the block.")
    count: Count = Field(Counts(1, 1), description="How many units; 1 by default.")
    capacity: Positive = Field(1.0, description=_CAPACITY)


class PoolSpec(PoolKeys, PartsSpec):
    """Redundant parts: parallel, k-out-of-n or weighted k-out-of-n."""

    lone_spec = LonePoolSpec

    parts: Annotated[tuple[Part, ...], *catalogue(Part)] = Field(
        description="The types of part on offer: a list, or a table file."
    )

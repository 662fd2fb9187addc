"""The keys of a `pool`, with `parts` or as a lone unit."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field, StrictBool

from optarch.blocks.base import BlockSpec
from optarch.blocks.counts import PartsSpec
from optarch.measures.base import Measure
from optarch.numerics.counts import Counts
from optarch.numerics.probability import Chance
from optarch.specs.counts import Count, NeedField
from optarch.specs.fields import Demand, Name, Positive, Probability, Share, Time, Whole
from optarch.units.unit import NamedUnit, Unit, catalogue

_CAPACITY = "What one working unit gives towards `need`."
_CERTAIN = Chance(1.0, 0.0)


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
    coverage: Probability = Field(
        _CERTAIN, description="The chance that a failure is detected and masked; 1 by default."
    )
    failover: Time = Field(0.0, description="How long a covered failure stops the pool.")
    recovery: Time | None = Field(
        None, description="How long an uncovered failure stops it; by default the unit's repair."
    )
    switch: Probability = Field(
        _CERTAIN, description="The chance that spares can be switched in at all; 1 by default."
    )

    @property
    def stands_by(self) -> bool:
        """Whether it has the keys of the model for identical units."""
        return self.crews is not None or self.dormancy is not None

    @property
    def imperfect(self) -> bool:
        """Whether a failure that leaves enough units can still take it down."""
        return bool(self.coverage.down or self.failover)

    def pool_doubts(self, parts: Sequence[Unit], measures: Sequence[Measure]) -> Iterator[str]:
        """What is suspicious in the keys of the pool itself."""
        if self.recovery is not None and not self.coverage.down:
            yield "recovery has no effect without a coverage under 1."
        over_mission = all(measure.over_mission for measure in measures)
        if over_mission and unused_repair_times(self, parts, [self.count[1]], measures):
            yield (
                "its repair time has no effect: reliability counts no repairs during the mission. "
                "If failed units are replaced while it runs, set 'mission_repair: true'."
            )


def unused_repair_times(
    spec: PoolKeys, parts: Sequence[Unit], counts: Sequence[int], measures: Sequence[Measure]
) -> bool:
    """Whether a reliability that is asked for would be higher if spares were repaired."""
    if not any(measure.over_mission and not measure.mission_repair for measure in measures):
        return False
    capacity = max((vars(part)["capacity"] for part in parts), default=0)
    need = spec.need.fixed if isinstance(spec.need, Demand) else spec.need.of(np.sum(counts))
    has_spares = (sum(counts) - 1) * capacity >= max(need, 1e-100)
    return bool(has_spares) and any(part.repairable and part.life.constant_rate for part in parts)


class LonePoolSpec(PoolKeys, Unit):
    """A pool of one type of unit, whose failure data and resources stand in the block itself."""

    later_keys = Unit.later_keys | {"coverage", "failover", "recovery", "switch"}

    name: Name | None = Field(None, description="What to call the unit; by default as the block.")
    count: Count = Field(Counts(1, 1), description="How many units; 1 by default.")
    capacity: Positive = Field(1.0, description=_CAPACITY)

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        yield from super().doubts(measures)
        yield from self.pool_doubts([self], measures)


class PoolSpec(PoolKeys, PartsSpec):
    """Redundant parts: parallel, k-out-of-n or weighted k-out-of-n."""

    lone_spec = LonePoolSpec

    parts: Annotated[tuple[Part, ...], *catalogue(Part)] = Field(
        description="The types of part on offer: a list, or a table file."
    )

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        yield from super().doubts(measures)
        yield from self.pool_doubts(self.parts, measures)

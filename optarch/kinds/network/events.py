"""The basic events of a fault tree: fixed units, which cost nothing and leave nothing to decide."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import InstanceOf

from optarch.blocks.base import Item
from optarch.blocks.fixed import FixedBlock
from optarch.blocks.promises import Promises
from optarch.inputs.errors import InputError
from optarch.inputs.fault_trees.curves import Curve
from optarch.measures.base import Measure
from optarch.measures.outages import FaultsTolerated
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import Chance
from optarch.units.unit import Fallible, Unit


class UnitEvent(Unit):
    """A basic event with a constant probability or a lifetime."""

    kind: ClassVar[str] = "event"
    description: ClassVar[str] = ""


class CurveEvent(Fallible):
    """A basic event whose probability is some other formula of the mission time."""

    kind: ClassVar[str] = "event"
    description: ClassVar[str] = ""

    curve: InstanceOf[Curve]
    factor: float = 1.0

    @property
    def can_fail(self) -> bool:
        return self.curve.steps[-2] != 0

    @property
    def long_run_rate(self) -> float:
        raise self._only_reliability()

    def log_loss(self, measure: Measure) -> float:
        if not measure.over_mission:
            raise self._only_reliability()
        down = self.curve.at(measure.mission_time)
        return Chance(1 - down, down).log_loss * self.factor

    def check(self, measure: Measure) -> None:
        if not isinstance(measure, FaultsTolerated):
            self.log_loss(measure)

    def failing(self, factor: float) -> Self:
        return self.model_copy(update={"factor": self.factor * factor})

    def _only_reliability(self) -> InputError:
        cause = "its probability is a formula of the mission time, which gives only reliability"
        return InputError(cause, "Put a block of its name under `blocks`.", self.curve.place)


class Event(FixedBlock[Any]):
    """A basic event as a block, for those who look inside a network. Its spec is its unit."""

    simulator = "optarch.kinds.network.simulator:event_sampler"

    def declare(self) -> Promises:
        return Promises(monotone=True, rises_with_totals=True)

    def value(self, measure: Measure) -> float:
        return float(self.spec.log_loss(measure))

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return np.full(len(rows), self.spec.long_run_rate)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return np.full(len(rows), 1.0 if self.spec.can_fail else math.inf)

    def items(self, row: Sequence[int]) -> list[Item]:
        return [Item(str(self.site.at[-1]), 1, self.spec)]

    def describe(self, row: Sequence[int]) -> str:
        return "basic event"

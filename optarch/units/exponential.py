"""A constant failure rate."""

from dataclasses import dataclass

import numpy as np

from optarch.measures.base import Measure
from optarch.numerics.arrays import Bools
from optarch.units.life import WARM_UP, Life


@dataclass(frozen=True)
class Exponential(Life):
    """A unit that is as likely to fail at any age."""

    rate: float
    key = "failure_rate"

    @property
    def mean_rate(self) -> float:
        return self.rate

    @property
    def constant_rate(self) -> float:
        return self.rate

    def mission_log_loss(self, time: float, age: float) -> float:
        return self.rate * time

    def failing(self, factor: float) -> dict[str, object]:
        return {"failure_rate": self.rate * factor}

    def draw(
        self, measure: Measure, size: int, rng: np.random.Generator, age: float, repair_rate: float
    ) -> Bools:
        up = np.ones(size, dtype=bool)
        if not self.rate:
            return up
        clock = rng.exponential(1 / self.rate, size)
        if measure.over_mission:
            return clock > measure.mission_time
        settled = 3 * WARM_UP / (self.rate + repair_rate)
        end = settled if measure.time is None else min(measure.time, settled)
        running = np.flatnonzero(clock < end)
        while len(running):
            up[running] ^= True
            rates = np.where(up[running], self.rate, repair_rate)
            clock[running] += rng.standard_exponential(len(running)) / rates
            running = running[clock[running] < end]
        return up

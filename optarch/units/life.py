"""What every law of failure provides. Each has a file of its own; times are in hours."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.numerics.arrays import Bools
from optarch.numerics.probability import Chance

WARM_UP = 12
"""How many relaxation times a simulation waits, so that e^-12 = 6e-6 of its start is left."""


class Life(ABC):
    """How a unit fails. A `share` under 1 counts only that part of its failures."""

    key: ClassVar[str]
    """The key of a unit that gives it."""

    @property
    @abstractmethod
    def mean_rate(self) -> float:
        """The inverse of the mean life: the failures for each hour up in the long run."""

    @property
    def constant_rate(self) -> float | None:
        """The failure rate, if it is the same at every age."""
        return None

    @property
    def can_fail(self) -> bool:
        return self.mean_rate > 0

    @abstractmethod
    def mission_log_loss(self, time: float, age: float) -> float:
        """-ln of the chance to survive `time` more hours at this age."""

    def log_loss(self, measure: Measure, share: float, age: float, repair_rate: float) -> float:
        """-ln of the chance to be up. The repair rate is 0 if there is none."""
        if measure.over_mission:
            log_loss = self.mission_log_loss(measure.mission_time, age)
            return share * log_loss if share else 0.0
        if not (rate := share * self.mean_rate):
            return 0.0
        if not repair_rate:
            raise without_repair_time()
        if measure.time is None:
            return math.log1p(rate / repair_rate)
        return self.log_loss_at(measure.time, share, repair_rate)

    def log_loss_at(self, time: float, share: float, repair_rate: float) -> float:
        """-ln of the chance to be up at `time` from new, with repair."""
        if self.constant_rate is None:
            cause = f"a {self.key} unit has an availability in the long run only"
            raise InputError(cause, "Give it an mtbf instead.")
        rate = share * self.constant_rate
        total = rate + repair_rate
        up = (repair_rate + rate * math.exp(-total * time)) / total
        return Chance(up, -rate * math.expm1(-total * time) / total).log_loss

    @abstractmethod
    def failing(self, factor: float) -> dict[str, object]:
        """The keys of a unit that fails `factor` times as often."""

    def draw(
        self, measure: Measure, size: int, rng: np.random.Generator, age: float, repair_rate: float
    ) -> Bools:
        """Whether each of so many copies is up. By default a coin is tossed at its chance."""
        return rng.standard_exponential(size) >= self.log_loss(measure, 1, age, repair_rate)


def without_repair_time() -> InputError:
    return InputError(
        "availability, and repair during a mission, need a repair time",
        "Add an mttr or a repair_rate.",
    )

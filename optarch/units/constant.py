"""A plain probability, which holds for every measure and at every time."""

import math
from dataclasses import dataclass

import numpy as np

from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.numerics.arrays import Bools
from optarch.numerics.probability import Chance
from optarch.units.life import Life


@dataclass(frozen=True)
class Constant(Life):
    """A unit that works with a fixed chance. A share s of its failures leaves it p^s."""

    chance: Chance
    key = "reliability"

    @property
    def mean_rate(self) -> float:
        if self.can_fail:
            cause = "a plain probability gives no failure_rate or mtbf"
            raise InputError(cause, "Give this unit an mtbf and an mttr.")
        return 0.0

    @property
    def can_fail(self) -> bool:
        return self.chance.down > 0

    def mission_log_loss(self, time: float, age: float) -> float:
        return self.chance.log_loss

    def log_loss(self, measure: Measure, share: float, age: float, repair_rate: float) -> float:
        if measure.lifelong and self.can_fail:
            cause = "a plain probability gives no mttf"
            raise InputError(cause, "Give this unit an mtbf, a failure_rate or a lifetime.")
        return self.chance.log_loss * share if share else 0.0

    def failing(self, factor: float) -> dict[str, object]:
        log_loss = self.chance.log_loss * factor
        return {"failure_probability": Chance(-math.expm1(-log_loss), math.exp(-log_loss))}

    def draw(
        self, measure: Measure, size: int, rng: np.random.Generator, age: float, repair_rate: float
    ) -> Bools:
        return rng.random(size) >= self.chance.down

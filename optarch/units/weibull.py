"""The Weibull lifetime: survival e^(-(t / scale)^shape)."""

import math

import numpy as np
from pydantic import Field

from optarch.numerics.arrays import Floats
from optarch.specs.fields import Positive, PositiveTime
from optarch.units.ageing import Ageing, rate_from


class Weibull(Ageing):
    """A Weibull lifetime."""

    key = "weibull"

    shape: Positive = Field(description="Above 1 it wears out; under 1 it fails young.")
    scale: PositiveTime = Field(description="The age by which 63% have failed.")

    @property
    def mean_rate(self) -> float:
        return rate_from(math.log(self.scale) + math.lgamma(1 + 1 / self.shape))

    def cumulative_hazard(self, times: Floats) -> Floats:
        return (times / self.scale) ** self.shape

    def log_hazard(self, times: Floats) -> Floats:
        return math.log(self.shape / self.scale) + (self.shape - 1) * np.log(times / self.scale)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.scale * rng.weibull(self.shape, size)

    def failing(self, factor: float) -> dict[str, object]:
        return {self.key: self.model_copy(update={"scale": self.scale / max(factor, 1e-100)})}

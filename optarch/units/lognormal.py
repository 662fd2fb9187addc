"""The lognormal lifetime: its logarithm is normal."""

import math

import numpy as np
from pydantic import Field

from optarch.numerics.arrays import Floats
from optarch.specs.fields import Positive, PositiveTime
from optarch.units.ageing import Ageing, rate_from


class Lognormal(Ageing):
    """A lognormal lifetime."""

    key = "lognormal"

    median: PositiveTime = Field(description="The age by which half have failed.")
    sigma: Positive = Field(description="The standard deviation of the life's natural logarithm.")

    @property
    def mean_rate(self) -> float:
        return rate_from(math.log(self.median) + self.sigma**2 / 2)

    def cumulative_hazard(self, times: Floats) -> Floats:
        from scipy.special import log_ndtr

        hazard: Floats = np.abs(log_ndtr(-np.log(times / self.median) / self.sigma))
        return hazard

    def log_hazard(self, times: Floats) -> Floats:
        scores = np.log(times / self.median) / self.sigma
        log_density = -(scores**2) / 2 - np.log(times * (self.sigma * math.sqrt(2 * math.pi)))
        log_hazard: Floats = log_density + self.cumulative_hazard(times)
        return log_hazard

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.median * rng.lognormal(0, self.sigma, size)

    def failing(self, factor: float) -> dict[str, object]:
        return {self.key: self.model_copy(update={"median": self.median / max(factor, 1e-100)})}

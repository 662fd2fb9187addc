"""The gamma lifetime: for a whole shape, so many exponential stages in a row."""

import math

import numpy as np
from pydantic import Field

from optarch.numerics.arrays import Floats
from optarch.numerics.probability import log_loss_of
from optarch.specs.fields import Positive, PositiveTime
from optarch.units.ageing import Ageing


class Gamma(Ageing):
    """A gamma lifetime, whose mean is shape x scale."""

    key = "gamma"

    shape: Positive = Field(description="Above 1 it wears out; under 1 it fails young.")
    scale: PositiveTime = Field(description="The mean life over the shape.")

    @property
    def mean_rate(self) -> float:
        return 1 / (self.shape * self.scale)

    def cumulative_hazard(self, times: Floats) -> Floats:
        from scipy.special import gammainc, gammaincc

        x = times / self.scale
        hazard = log_loss_of(gammaincc(self.shape, x), gammainc(self.shape, x))
        if (far := hazard > 600).any():
            hazard[far] = -self._log_density(x[far]) - np.log(self._mills_ratio(x[far]))
        return hazard

    def _log_density(self, x: Floats) -> Floats:
        return (self.shape - 1) * np.log(x) - x - math.lgamma(self.shape)

    def _mills_ratio(self, x: Floats) -> Floats:
        """Survival over density by Legendre's continued fraction, where both would underflow."""
        rest = np.zeros_like(x)
        for n in range(20, 0, -1):
            rest = n * (n - self.shape) / (x + 2 * n + 1 - self.shape - rest)
        return x / (x + 1 - self.shape - rest)

    def log_hazard(self, times: Floats) -> Floats:
        log_density = self._log_density(times / self.scale) - math.log(self.scale)
        return log_density + self.cumulative_hazard(times)

    def replacements(self, time: float, most: int) -> Floats:
        from scipy.special import gammainc, gammaincc

        # The lives of j units in a row add up to a gamma of j times the shape.
        shapes, x = self.shape * np.arange(1, most + 2), time / self.scale
        reached = np.concatenate([[1], gammainc(shapes, x), [0]])
        short = np.concatenate([[0], gammaincc(shapes, x), [1]])
        return np.abs(np.where(reached[:-1] < short[1:], np.diff(reached), np.diff(short)))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.gamma(self.shape, self.scale, size)

    def failing(self, factor: float) -> dict[str, object]:
        return {self.key: self.model_copy(update={"scale": self.scale / max(factor, 1e-100)})}

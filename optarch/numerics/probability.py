"""Probabilities that stay exact near 0 and near 1.

A probability p travels as a `Chance` (p beside its complement) or as its hazard, -ln p. Either
keeps both p and 1 - p to full relative precision, and the hazards of blocks in series add up.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optarch.numerics.arrays import Floats


class Chance(NamedTuple):
    """A probability and its complement, neither computed from the other."""

    up: float
    down: float

    @property
    def hazard(self) -> float:
        if self.down < 0.5:
            return abs(math.log1p(-self.down))
        return -math.log(self.up) if self.up > 0 else math.inf


def hazard_of(up: ArrayLike, down: ArrayLike) -> Floats:
    """-ln(up), taken from whichever of the two sides is the smaller."""
    up, down = np.asarray(up, dtype=float), np.asarray(down, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.abs(np.where(down < 0.5, np.log1p(-down), np.log(up)))


def success(hazard: ArrayLike) -> Floats:
    up: Floats = np.exp(-np.asarray(hazard, dtype=float))
    return up


def failure(hazard: ArrayLike) -> Floats:
    down: Floats = -np.expm1(-np.asarray(hazard, dtype=float))
    return down

"""Probabilities that stay exact near 0 and near 1.

A probability p travels as a `Chance` (p beside its complement) or as its hazard, -ln p. Either
keeps both p and 1 - p to full relative precision, and the hazards of blocks in series add up.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optarch.numerics.arrays import Floats, Ints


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
        hazard: Floats = np.abs(np.where(down < 0.5, np.log1p(-down), np.log(up)))
    return hazard


def success(hazard: ArrayLike) -> Floats:
    up: Floats = np.exp(-np.asarray(hazard, dtype=float))
    return up


def failure(hazard: ArrayLike) -> Floats:
    down: Floats = -np.expm1(-np.asarray(hazard, dtype=float))
    return down


def opposite(hazard: ArrayLike) -> Floats:
    """The hazard of the complement: -ln(1 - e^-h). It is its own inverse."""
    return hazard_of(failure(hazard), success(hazard))


def binomial(count: int, hazard: float) -> Floats:
    """The chance that 0, 1, ... `count` independent units of this hazard work.

    P(j+1) = P(j) ρ (m - j)/(j + 1) with the odds ρ (Aab et al.), run outwards from the mode so
    that nothing overflows.
    """
    up, down = math.exp(-hazard), -math.expm1(-hazard)
    mode = min(count, int((count + 1) * up))
    weights = np.ones(count + 1)
    if mode < count:
        j = np.arange(mode, count)
        weights[mode + 1 :] = np.cumprod(up / down * (count - j) / (j + 1))
    if mode > 0:
        j = np.arange(mode, 0, -1)
        weights[:mode] = np.cumprod(down / up * j / (count - j + 1))[::-1]
    return weights / float(weights.sum())


def binomials(counts: Ints, hazard: float, width: int, fewest: int = 0) -> Floats:
    """A row of `binomial` for each count, padded with zeros to `width`; given `fewest` work."""
    table = np.zeros((len(counts), width))
    for row, count in zip(table, counts.tolist(), strict=True):
        row[: count + 1] = binomial(count, hazard)
    if fewest:
        table[:, :fewest] = 0
        table /= np.maximum(table.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    return table


def tails(chances: Floats) -> tuple[Floats, Floats]:
    """P(fewer than k) and P(k or more) for k = 0 ... width, from rows of P(exactly k)."""
    fewer, more = np.zeros((2, len(chances), chances.shape[1] + 1))
    np.cumsum(chances, axis=1, out=fewer[:, 1:])
    more[:, :-1] = np.cumsum(chances[:, ::-1], axis=1)[:, ::-1]
    return fewer, more

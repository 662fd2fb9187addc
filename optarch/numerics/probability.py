"""Probabilities that stay exact near 0 and near 1.

A probability p travels as a `Chance` (p beside its complement) or as its log loss, -ln p. Either
keeps both p and 1 - p to full relative precision, and the log losses of blocks in series add up.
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
    def log_loss(self) -> float:
        if self.down < 0.5:
            return abs(math.log1p(-self.down))
        return -math.log(self.up) if self.up > 0 else math.inf


def log_loss_of(up: ArrayLike, down: ArrayLike) -> Floats:
    """-ln(up), taken from whichever of the two sides is the smaller."""
    up, down = np.asarray(up, dtype=float), np.asarray(down, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        log_loss: Floats = np.abs(np.where(down < 0.5, np.log1p(-down), np.log(up)))
    return log_loss


def success(log_loss: ArrayLike) -> Floats:
    up: Floats = np.exp(-np.asarray(log_loss, dtype=float))
    return up


def failure(log_loss: ArrayLike) -> Floats:
    down: Floats = -np.expm1(-np.asarray(log_loss, dtype=float))
    return down


def opposite(log_loss: ArrayLike) -> Floats:
    """The log loss of the complement: -ln(1 - e^-h). It is its own inverse."""
    return log_loss_of(failure(log_loss), success(log_loss))


def binomial(count: int, log_loss: float) -> Floats:
    """The chance that 0, 1, ... `count` independent units of this log loss work.

    P(j+1) = P(j) ρ (m - j)/(j + 1) with the odds ρ (Aab et al.), run outwards from the mode so
    that nothing overflows.
    """
    up, down = math.exp(-log_loss), -math.expm1(-log_loss)
    mode = min(count, int((count + 1) * up))
    weights = np.ones(count + 1)
    if mode < count:
        j = np.arange(mode, count)
        weights[mode + 1 :] = np.cumprod(up / down * (count - j) / (j + 1))
    if mode > 0:
        j = np.arange(mode, 0, -1)
        weights[:mode] = np.cumprod(down / up * j / (count - j + 1))[::-1]
    return weights / float(weights.sum())


def binomials(counts: Ints, log_loss: float, width: int, fewest: int = 0) -> Floats:
    """A row of `binomial` for each count, padded with zeros to `width`; given `fewest` work."""
    table = np.zeros((len(counts), width))
    for row, count in zip(table, counts.tolist(), strict=True):
        row[: count + 1] = binomial(count, log_loss)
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

"""Figures that are smooth in one or two errors, from their values on a small grid."""

from itertools import product

import numpy as np

from optarch.numerics.arrays import Floats

TOLERANCE = 5e-3
"""How far a figure may be off at the draws that check it, relatively."""
NODES = {1: (11, 27), 2: (9, 17)}
"""By the number of axes: the points along each of a first grid, and of one for what that misses."""


class Grid:
    """Chebyshev's points for some deviates, each of which lies within `reach` of 0."""

    def __init__(self, axes: int, count: int, reach: float) -> None:
        self._reach, self._angles = reach, np.pi * (np.arange(count) + 0.5) / count
        self.points = reach * np.array(list(product(np.cos(self._angles), repeat=axes)))

    def weights(self, deviates: Floats) -> Floats:
        """What each point counts for at each row of deviates."""
        degrees = np.arange(count := len(self._angles))
        coefficients = np.cos(np.outer(degrees, self._angles)) * 2 / count
        coefficients[0] /= 2
        weights = np.ones((len(deviates), 1))
        for column in deviates.T:
            own = np.cos(np.outer(np.arccos(column / self._reach), degrees)) @ coefficients
            weights = (weights[:, :, None] * own[:, None]).reshape(len(deviates), -1)
        return weights


def interpolated(weights: Floats, known: Floats) -> Floats:
    """Figures between the points, from those along the first axis. Positive ones go by logs."""
    flat = known.reshape(len(known), -1)
    found = np.tile(flat[0], (len(weights), 1))
    varies = (flat != flat[0]).any(axis=0)
    positive = varies & (flat > 0).all(axis=0)
    with np.errstate(invalid="ignore", over="ignore"):
        found[:, positive] = np.exp(weights @ np.log(flat[:, positive]))
        found[:, varies & ~positive] = weights @ flat[:, varies & ~positive]
    return found.reshape(len(weights), *known.shape[1:])


def agree(guessed: Floats, true: Floats) -> bool:
    """Whether interpolated figures are near enough to the true ones."""
    return bool(np.isclose(guessed, true, rtol=TOLERANCE, atol=1e-300).all())

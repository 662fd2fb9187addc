"""The values that the total which a tied block reads can take."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats
from optarch.search.exact.lattice import whole_scale

MOST_POINTS = 4_000
"""A total with more possible values than this is cut into `INTERVALS` intervals."""
INTERVALS = 600
_ROUNDING = 1e-12


class Levels(NamedTuple):
    """Rising intervals that hold every possible total. Each may be a single point."""

    lows: Floats
    highs: Floats
    edges: Floats
    """A computed total above edge i, and up to edge i + 1, belongs to level i."""

    @property
    def are_points(self) -> bool:
        """Whether each level is one value, so that a loss at that value is exact."""
        return self.lows is self.highs


def levels_of(terms: Sequence[Floats], complete: bool, most: float) -> Levels:
    """The levels of a total that is the sum of one value from each of `terms`.

    Args:
        terms: The amounts that each block, or each part of one, can add.
        complete: Whether these are all the amounts. If not, they are only lower bounds.
        most: A greater total cannot be carried, and needs no level.

    Example:
        >>> levels_of([np.array([1.0, 5.0]), np.array([0.0, 2.0])], True, 6).lows.tolist()
        [1.0, 3.0, 5.0]
    """
    low = float(sum(each.min() for each in terms))
    high = max(low, min(most, sum(each.max() for each in terms) if complete else most))
    if complete and high < 1e12 and (scale := whole_scale(np.concatenate(terms))):
        steps = np.concatenate([each - each.min() for each in terms])
        unit = (int(np.gcd.reduce(np.rint(steps * scale).astype(np.int64))) or 1) / scale
        if (count := int((high - low) / unit + 1e-6) + 1) <= MOST_POINTS:
            points = low + unit * np.arange(count)
            return Levels(points, points, low + unit * (np.arange(count + 1) - 0.5))
    edges = np.linspace(low * (1 - _ROUNDING) - 1e-300, high * (1 + _ROUNDING), INTERVALS + 1)
    return Levels(np.maximum(edges[:-1], 0), edges[1:], edges)

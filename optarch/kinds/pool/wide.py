"""Pools of hundreds of units, a design at a time.

Of the many numbers of units that could work, all but a narrow band have a chance that is too small
for a float. Convolving those bands alone is far quicker than climbing every level.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import binomial

_FEWEST_MOVES = 4000  # that a ladder would need for one type
_MOST_STEPS = 64  # in the capacity of one unit
_HEADROOM = 2.0**500  # keeps products clear of the subnormal floats, which are slow


def common_step(capacities: Floats, most: Ints, need: float) -> float | None:
    """The step of which all capacities are small multiples, if the pool is wide enough to gain."""
    useful = np.sort(np.minimum(most, need / capacities))
    if len(useful) < 2 or useful[-1] * useful[-2] < _FEWEST_MOVES:
        return None
    for parts in range(1, math.floor(_MOST_STEPS * capacities.min() / capacities.max()) + 1):
        steps = capacities * parts / capacities.min()
        if np.allclose(steps, steps.round(), rtol=1e-13, atol=0):
            return float(capacities.min() / parts)
    return None


def wide_chances(counts: Ints, log_losses: Floats, steps: Ints, edges: Sequence[Floats]) -> Floats:
    """`capacity_chances`, with the capacities and the edges counted in whole steps."""
    result = np.empty((len(counts), len(edges) + 1))
    types = list(zip(log_losses.tolist(), steps.tolist(), strict=True))
    limits = np.ceil(np.column_stack(edges)).clip(0, 1e15).astype(np.int64).tolist()
    for bands, row, ends in zip(result, counts.tolist(), limits, strict=True):
        check_clock()
        lowest, chances = 0, np.full(1, _HEADROOM)
        for count, (log_loss, step) in zip(row, types, strict=True):
            if count:
                start, band = _band(count, log_loss, step)
                skipped, chances = _trimmed(np.convolve(chances, band) / _HEADROOM)
                lowest += start + skipped
        cuts = [0, *(max(end - lowest, 0) for end in ends), None]
        bands[:] = [chances[a:b].sum() for a, b in pairwise(cuts)]
    return result.T / _HEADROOM


@lru_cache(maxsize=4096)
def _band(count: int, log_loss: float, step: int) -> tuple[int, Floats]:
    """The lowest likely capacity of so many units of a type, and the chances from there on."""
    fewest, chances = _trimmed(_HEADROOM * binomial(count, log_loss))
    band = np.zeros(step * (len(chances) - 1) + 1)
    band[::step] = chances
    return fewest * step, band


def _trimmed(chances: Floats) -> tuple[int, Floats]:
    (kept,) = (chances > 1e-315 * _HEADROOM).nonzero()
    return int(kept[0]), chances[kept[0] : kept[-1] + 1]

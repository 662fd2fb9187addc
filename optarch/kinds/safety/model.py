"""The simplified equations of IEC 61508-6, Annex B, for k-out-of-n channels. Times are hours."""

import math
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints

LONGEST_EXPOSURE = 0.1
"""The λDU T1 past which the equations overstate."""

_PFD_LIMITS = (1e-1, 1e-2, 1e-3, 1e-4)
_PFH_LIMITS = (1e-5, 1e-6, 1e-7, 1e-8)


class Channel(NamedTuple):
    """A channel's dangerous failure rates, how they are found, and what it shares with others."""

    detected: float
    undetected: float
    undetected_share: float
    proof_test: float
    mttr: float
    common_detected: float
    common_undetected: float

    def figures(self, count: int, need: int) -> tuple[float, float]:
        """The PFD and the PFH of `need` out of `count` such channels."""
        if need <= 0 or count < need:
            return (0.0, 0.0) if need <= 0 else (1.0, math.inf)
        if count == need:
            pfd = count * (self.detected + self.undetected) * float(self._down_time(1))
            return min(pfd, 1.0), count * self.undetected
        shared = self.common_undetected * self.undetected
        pfd = self.common_detected * self.detected * self.mttr
        pfd += shared * (self.proof_test / 2 + self.mttr)
        own_undetected = (1 - self.common_undetected) * self.undetected
        if not (own := (1 - self.common_detected) * self.detected + own_undetected):
            return min(pfd, 1.0), shared
        # The product is taken in logarithms, as n! alone overflows from 171 channels on.
        spares = count - need
        failed = np.arange(1, spares + 1)
        steps = np.log((need + failed) * self._down_time(failed)) + math.log(own)
        critical = need * math.exp(min(steps.sum(), 600))
        pfd += critical * own * float(self._down_time(spares + 1))
        return min(pfd, 1.0), critical * own_undetected + shared

    def _down_time(self, failed: Ints | int) -> Floats:
        """The standard's equivalent mean down time, with so many channels failed."""
        return np.asarray(self.undetected_share * self.proof_test / (failed + 1) + self.mttr)


def sil_bands(pfd: float, pfh: float) -> tuple[int, int]:
    """The SIL, 0 for none, whose band holds each: in low demand mode, and in high demand mode.

    Example:
        >>> sil_bands(9.5e-4, 1e-7)
        (3, 2)
    """
    # A figure that rounding leaves a hair under a limit is on that limit.
    low, high = (
        sum(figure < limit * (1 - 1e-12) for limit in limits)
        for figure, limits in ((pfd, _PFD_LIMITS), (pfh, _PFH_LIMITS))
    )
    return low, high

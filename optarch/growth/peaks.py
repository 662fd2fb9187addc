"""Peaks and level crossings of a function of one variable, which may rise up to a limit."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from optarch.numerics.arrays import Floats

Function: TypeAlias = Callable[[float], float]
Range: TypeAlias = tuple[float, float]

MOST_CANDIDATES = 3
SLOPE_STEP = 1e-4


class Peak(NamedTuple):
    at: float
    height: float


def highest_peak(function: Function, grid: Floats, noise: float) -> Peak:
    """The highest point over `grid`: exactly one of its ends, unless a peak wins by `noise`."""
    heights = np.array([function(x) for x in grid])
    best = max((Peak(float(grid[i]), float(heights[i])) for i in (0, -1)), key=_height)
    inner = heights[1:-1]
    tops = 1 + np.flatnonzero((inner >= heights[:-2]) & (inner >= heights[2:]))
    tops = tops[np.argsort(-heights[tops])][:MOST_CANDIDATES]
    peaks = [_refine(function, (grid[i - 1], grid[i + 1]), 1e-9) for i in tops]
    peak = max(peaks, key=_height, default=best)
    return _polish(function, peak) if peak.height > best.height + noise else best


def nearest_peak(function: Function, start: float, limits: Range, tolerance: float) -> Peak:
    """The peak or limit reached by walking uphill from `start` in doubling steps."""
    low, high = limits
    step = 0.25
    at = min(max(start, low), high)
    here = Peak(at, function(at))
    behind = min(at + step, high)
    if (height := function(behind)) > here.height:
        behind, here = at, Peak(behind, height)
    else:
        step = -step
    while (ahead := min(max(here.at + step, low), high)) != here.at:
        if (height := function(ahead)) <= here.height:
            break
        behind, here, step = here.at, Peak(ahead, height), 2 * step
    bracket = min(behind, ahead), max(behind, ahead)
    return max(here, _refine(function, bracket, tolerance), key=_height)


def crossing(function: Function, start: float, limit: float, tolerance: float) -> float | None:
    """Where `function` falls through 0 between `start` and `limit`, or None if it stays above."""
    if function(start) <= 0:
        return start
    inside, step = start, 0.5
    while inside != limit:
        outside = min(inside + step, limit) if limit > start else max(inside - step, limit)
        if function(outside) < 0:
            return float(brentq(function, inside, outside, xtol=tolerance, maxiter=2000))
        inside, step = outside, 2 * step
    return None


def _height(peak: Peak) -> float:
    return peak.height


def _refine(function: Function, bracket: Range, tolerance: float) -> Peak:
    found = minimize_scalar(
        lambda x: -function(x), bounds=bracket, method="bounded", options={"xatol": tolerance}
    )
    return Peak(float(found.x), -float(found.fun))


def _polish(function: Function, peak: Peak) -> Peak:
    """One Newton step, since comparing heights finds a peak to only half of the digits."""
    before, after = function(peak.at - SLOPE_STEP), function(peak.at + SLOPE_STEP)
    bend = 2 * peak.height - before - after
    if abs(after - before) >= bend:
        return peak
    at = peak.at + SLOPE_STEP * (after - before) / (2 * bend)
    return Peak(at, function(at))

"""Peaks and level crossings of a function of one variable, which may rise up to a limit."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from optarch.numerics.arrays import Floats

Function: TypeAlias = Callable[[float], float]
Range: TypeAlias = tuple[float, float]

GOLDEN = (3 - math.sqrt(5)) / 2
MOST_CANDIDATES = 3
SLOPE_STEP = 1e-4


class Peak(NamedTuple):
    at: float
    height: float


def highest_peak(function: Function, grid: Floats, noise: float) -> Peak:
    """The highest point over `grid`: exactly one of its ends, unless a peak wins by `noise`."""
    points = [Peak(x, function(x)) for x in grid.tolist()]
    heights = np.array([point.height for point in points])
    best = max(points[0], points[-1], key=_height)
    inner = heights[1:-1]
    tops = 1 + np.flatnonzero((inner >= heights[:-2]) & (inner >= heights[2:]))
    tops = tops[np.argsort(-heights[tops])][:MOST_CANDIDATES]
    peaks = [_refine(function, (points[i - 1].at, points[i + 1].at), points[i], 1e-7) for i in tops]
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
    return _refine(function, (min(behind, ahead), max(behind, ahead)), here, tolerance)


def crossing(function: Function, start: float, limit: float, tolerance: float) -> float | None:
    """Where `function` falls through 0 between `start` and `limit`, or None if it stays above."""
    from scipy.optimize import brentq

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


def _refine(function: Function, bracket: Range, best: Peak, tolerance: float) -> Peak:
    """Brent's method from the `best` point so far: parabolas, or golden sections where they stall.

    scipy has it, but takes longer to import than a problem with a failure log takes to solve.
    """
    low, high = bracket
    second = third = best
    step = earlier = 0.0
    while max(best.at - low, high - best.at) > 2 * tolerance:
        wider = (low if best.at - low > high - best.at else high) - best.at
        leap = _to_vertex(best, second, third)
        if abs(leap) < abs(earlier) / 2 and low < best.at + leap < high:
            earlier, step = step, leap
        else:
            earlier, step = wider, GOLDEN * wider
        at = best.at + (step if abs(step) >= tolerance else math.copysign(tolerance, wider))
        new = Peak(at, function(at))
        if new.height > best.height:
            best, new = new, best
        low, high = (new.at, high) if new.at < best.at else (low, new.at)
        others = {second, third, new} - {best}
        second, third = (sorted(others, key=_height, reverse=True) * 2)[:2]
    return best


def _to_vertex(best: Peak, second: Peak, third: Peak) -> float:
    """The step from `best` to the vertex of the parabola through three points."""
    near, far = best.at - second.at, best.at - third.at
    one, other = near * (best.height - third.height), far * (best.height - second.height)
    return (far * other - near * one) / (2 * (one - other)) if one != other else math.inf


def _polish(function: Function, peak: Peak) -> Peak:
    """One Newton step, since comparing heights finds a peak to only half of the digits."""
    before, after = function(peak.at - SLOPE_STEP), function(peak.at + SLOPE_STEP)
    bend = 2 * peak.height - before - after
    if abs(after - before) >= bend:
        return peak
    at = peak.at + SLOPE_STEP * (after - before) / (2 * bend)
    return Peak(at, function(at))

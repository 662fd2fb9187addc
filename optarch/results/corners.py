"""The few designs of a long front that say the most about it."""

import heapq

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.problem.goals.base import Goals

_FILLING = 0.02  # what the length of a straight stretch counts for, beside a corner's depth


def corners(goals: Goals, values: Floats, most: int) -> Ints:
    """The indices, rising, of at most so many designs of a front, which is in its own order.

    For two objectives they are its ends, and then the designs that stand out furthest towards the
    good side of the line between those already taken. For more they are the best in each
    objective, and then those furthest from any that is taken. A failure side counts in nines.
    """
    if len(values) <= most:
        return np.arange(len(values))
    points = _scaled(goals, values)
    return np.unique(_knees(points, most) if points.shape[1] == 2 else _spread(points, most))


def _scaled(goals: Goals, values: Floats) -> Floats:
    """A column for each objective, from 0 at its best to 1 at its worst."""
    columns, axes = goals.columns, []
    for column, sign in dict.fromkeys(goals.aims):
        name, axis = columns.names[column], values[:, column]
        if name in columns.probabilities or (columns.dimensions.get(name) and axis.min() >= 0):
            with np.errstate(divide="ignore"):
                axis = np.log(axis)
        finite = axis[np.isfinite(axis)] if np.isfinite(axis).any() else np.zeros(1)
        axis = sign * np.clip(axis, finite.min(), finite.max())
        axes.append((axis - axis.min()) / (np.ptp(axis) or 1))
    return np.column_stack(axes)


def _knees(points: Floats, most: int) -> list[int]:
    taken, waiting = [0, len(points) - 1], list[tuple[float, int, int, int]]()

    def offer(first: int, last: int) -> None:
        if last - first > 1:
            chord, inner = points[last] - points[first], points[first + 1 : last] - points[first]
            length = float(np.hypot(*chord)) or 1.0
            depths = (inner[:, 0] * chord[1] - inner[:, 1] * chord[0]) / length
            pick = first + 1 + int(depths.argmax()) if depths.max() > 0 else (first + last) // 2
            worth = max(float(depths.max()), _FILLING * length)
            heapq.heappush(waiting, (-worth, first, pick, last))

    offer(*taken)
    while waiting and len(taken) < most:
        _, first, pick, last = heapq.heappop(waiting)
        taken.append(pick)
        offer(first, pick)
        offer(pick, last)
    return taken


def _spread(points: Floats, most: int) -> list[int]:
    taken = list(dict.fromkeys(points.argmin(axis=0).tolist()))[:most]
    distances = np.min([np.linalg.norm(points - points[index], axis=1) for index in taken], axis=0)
    while len(taken) < most:
        taken.append(int(distances.argmax()))
        distances = np.minimum(distances, np.linalg.norm(points - points[taken[-1]], axis=1))
    return taken

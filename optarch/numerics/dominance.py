"""Pareto dominance, where less is better in every column."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints

TIE = 1e-12
"""Objective values this close, relatively, are equal."""

_FEW = 48  # up to here, comparing all pairs beats a library call


def nondominated(points: Floats) -> Ints:
    """The indices, rising, of the rows that no other dominates; of equal rows, the first."""
    if len(points) < 2:
        return np.arange(len(points))
    if len(points) <= _FEW:
        no_worse = (points[:, None] <= points).all(axis=2)
        beats = no_worse & (~no_worse.T | ~np.tri(len(points), dtype=bool))
        return np.flatnonzero(~beats.any(axis=0))
    columns = np.ascontiguousarray(points.T)
    columns = columns[columns.min(axis=1) < columns.max(axis=1)]
    if len(columns) < 2:
        return columns.argmin(axis=1) if len(columns) else np.zeros(1, dtype=np.int64)
    if len(columns) == 2:
        order = np.lexsort(columns[::-1])
        best = np.minimum.accumulate(columns[1, order])
        return np.sort(order[np.concatenate([[True], best[1:] < best[:-1]])])
    from moocore import is_nondominated

    return np.flatnonzero(is_nondominated(np.clip(columns.T, -1e300, 1e300)))


def nondominated_within(points: Floats, groups: Ints) -> Ints:
    """As `nondominated`, where only rows of one group are compared."""
    order = np.argsort(groups, kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    return np.sort(np.concatenate([rows[nondominated(points[rows])] for rows in members]))


def tied_ranks(points: Floats) -> Floats:
    """Each value's rank in its column, where values within `TIE` of each other share one."""
    ranks = np.zeros(points.shape)
    for column, ranked in zip(points.T, ranks.T, strict=True):
        order = np.argsort(column)
        values = column[order]
        with np.errstate(invalid="ignore"):
            steps = values[1:] > values[:-1] + TIE * np.abs(values[:-1])
        ranked[order[1:]] = np.cumsum(steps)
    return ranks

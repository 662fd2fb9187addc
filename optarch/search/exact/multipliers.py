"""Lagrange multipliers for picking one option from each of many tables under shared limits.

Any multipliers of 0 or more give a valid bound, so nothing here needs to be exact: good ones only
make the search short. The best are the duals of the linear relaxation. Column generation finds
them with a simplex basis of one row a limit, far sooner than a general solver can be imported.
"""

from operator import mul

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import check_clock

_MOST_PIVOTS = 60  # for each limit
_PENALTY = 1e6  # on breaking a limit, against an objective whose whole range is 1


def best_multipliers(objective: Floats, usage: Floats, limits: Floats, starts: Ints) -> Floats:
    """The multiplier of each limit.

    Args:
        objective: What each option adds to the objective, which is to be small.
        usage: A row a limit, with what each option uses of it.
        limits: The most that the options taken may use in all.
        starts: Where each table's options begin.

    Example:
        >>> objective, usage = np.array([4.0, 0]), np.array([[0.0, 2]])
        >>> best_multipliers(objective, usage, np.array([1.0]), np.array([0])).round(6).tolist()
        [2.0]
    """
    count = len(limits)
    worth = np.maximum.reduceat(np.abs(objective), starts).sum()
    if not count or not worth:
        return np.zeros(count)
    scales = np.abs(limits)
    if not scales.all():
        scales = np.where(scales > 0, scales, np.maximum(np.abs(usage).max(axis=1), 1e-300))
    pricer = _Pricer(np.vstack([usage / scales[:, None], objective / worth]), starts)
    needs = (limits / scales).tolist()
    *used, best_bound = pricer.cheapest([0.0] * count)
    basis, best = _Basis(used, best_bound, needs), [0.0] * count
    for _ in range(_MOST_PIVOTS * count):
        check_clock()
        duals = basis.duals()
        if (top := max(duals[:-1])) > 1e-12 * max(map(abs, duals)):
            column, cost = [0.0] * (count + 1), 0.0
            column[duals.index(top)] = 1  # a slack enters
        else:
            weights = [max(-dual, 0) for dual in duals[:-1]]
            *used, cost = pricer.cheapest(weights)
            if (bound := cost + _dot(weights, used) - _dot(weights, needs)) > best_bound:
                best, best_bound = weights, bound
            if _dot(duals, needs) + duals[-1] - best_bound <= 3e-3 * abs(best_bound) / len(starts):
                break
            column = [*used, 1]
        if not basis.enter(column, cost):
            break
    multipliers: Floats = np.array(best) * worth / scales
    return multipliers


def _dot(left: list[float], right: list[float]) -> float:
    return sum(map(mul, left, right))  # type: ignore[no-any-return]


class _Basis:
    """A blend of designs and slacks, with the inverse of its matrix. Lists beat arrays this small.

    It starts with one design, and for each limit its slack or a penalty on its excess.
    """

    def __init__(self, used: list[float], cost: float, needs: list[float]) -> None:
        signs = [-1.0 if amount > need else 1.0 for amount, need in zip(used, needs, strict=True)]
        self._needs = [*needs, 1.0]
        self._costs = [*(_PENALTY * (sign < 0) for sign in signs), cost]
        self._inverse = [[0.0] * len(self._needs) for _ in self._needs]
        for index, (sign, amount) in enumerate(zip(signs, used, strict=True)):
            self._inverse[index][index], self._inverse[index][-1] = sign, -sign * amount
        self._inverse[-1][-1] = 1

    def duals(self) -> list[float]:
        return [sum(map(mul, self._costs, column)) for column in zip(*self._inverse, strict=True)]

    def enter(self, column: list[float], cost: float) -> bool:
        """Pivot a column in, and say whether that could be done."""
        inverse = self._inverse
        rates = [_dot(row, column) for row in inverse]
        ratios = [
            (_dot(inverse[index], self._needs) / rate, index)
            for index, rate in enumerate(rates)
            if rate > 1e-12
        ]
        if not ratios:
            return False
        _, leaving = min(ratios)
        pivot = [entry / rates[leaving] for entry in inverse[leaving]]
        for row, rate in zip(inverse, rates, strict=True):
            row[:] = [entry - rate * other for entry, other in zip(row, pivot, strict=True)]
        inverse[leaving], self._costs[leaving] = pivot, cost
        return True


class _Pricer:
    """Finds the design of least weight. `matrix` has a row a limit, and then the objective."""

    def __init__(self, matrix: Floats, starts: Ints) -> None:
        self._lengths = np.append(starts[1:], matrix.shape[1]) - starts
        width = int(self._lengths.max())
        self._is_even = width * len(starts) <= 2 * matrix.shape[1]
        if self._is_even:  # short tables repeat their last option, so that all are as long
            places = np.minimum(np.arange(width), self._lengths[:, None] - 1) + starts[:, None]
            matrix, starts = matrix.take(places.ravel(), axis=1), width * np.arange(len(starts))
        self._matrix, self._starts = matrix, starts

    def cheapest(self, weights: list[float]) -> list[float]:
        """The sums of the rows over each table's option of least weight."""
        scores, starts = np.dot([*weights, 1.0], self._matrix), self._starts
        if self._is_even:
            picks = scores.reshape(len(starts), -1).argmin(axis=1) + starts
        else:
            least = np.minimum.reduceat(scores, starts)
            hits = (scores <= least.repeat(self._lengths)).nonzero()[0]
            picks = hits[hits.searchsorted(starts)]
        sums: list[float] = self._matrix.take(picks, axis=1).sum(axis=1).tolist()
        return sums

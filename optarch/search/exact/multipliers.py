"""Lagrange multipliers for picking one option from each of many tables under shared limits.

Any multipliers of 0 or more give a valid bound, so nothing here needs to be exact: good ones only
make the search short. The best are the duals of the linear relaxation. Column generation finds
them with a simplex basis of one row a limit, far sooner than a general solver can be imported.
"""

import numpy as np

from optarch.numerics.arrays import Floats, Ints

_MOST_PIVOTS = 60  # for each limit
_PENALTY = 1e6  # on breaking a limit, against an objective whose whole range is 1


def best_multipliers(objective: Floats, usage: Floats, limits: Floats, starts: Ints) -> Floats:
    """`objective` has an entry an option and `usage` a row a limit; tables begin at `starts`."""
    count = len(limits)
    scales = np.abs(limits)
    scales = np.where(scales > 0, scales, np.maximum(np.abs(usage).max(axis=1, initial=0), 1e-300))
    worth = np.abs(np.maximum.reduceat(np.abs(objective), starts)).sum()
    if not count or not worth:
        return np.zeros(count)
    matrix = np.vstack([usage / scales[:, None], objective / worth])
    pricer = _Pricer(matrix, starts)
    needs = np.append(limits / scales, 1)
    weights = np.append(np.zeros(count), 1)
    first = pricer.cheapest(weights)
    over = first[:-1] > needs[:-1]
    basis = np.diag(np.append(np.where(over, -1.0, 1.0), 1))
    basis[:-1, -1] = first[:-1]
    costs = np.append(over * _PENALTY, first[-1])
    best, best_bound = np.zeros(count), first[-1]
    for _ in range(_MOST_PIVOTS * count):
        try:
            inverse = np.linalg.inv(basis)
        except np.linalg.LinAlgError:
            break
        duals = costs @ inverse
        column, cost = np.zeros(count + 1), 0.0
        if duals[:-1].max() > 1e-12 * np.abs(duals).max():
            column[duals[:-1].argmax()] = 1  # a slack enters
        else:
            weights[:-1] = np.maximum(-duals[:-1], 0)
            column = pricer.cheapest(weights)
            bound = weights @ column - weights[:-1] @ needs[:-1]
            if bound > best_bound:
                best, best_bound = weights[:-1].copy(), bound
            if duals @ needs - best_bound <= 3e-3 * abs(best_bound) / len(starts):
                break
            cost, column[-1] = column[-1], 1
        rates, amounts = inverse @ column, inverse @ needs
        rising = rates > 1e-12
        if not rising.any():
            break
        leaving = np.divide(amounts, rates, out=np.full(count + 1, np.inf), where=rising).argmin()
        basis[:, leaving], costs[leaving] = column, cost
    multipliers: Floats = best * worth / scales
    return multipliers


class _Pricer:
    def __init__(self, matrix: Floats, starts: Ints) -> None:
        self._matrix, self._starts = matrix, starts
        self._lengths = np.diff(starts, append=matrix.shape[1])

    def cheapest(self, weights: Floats) -> Floats:
        """The sums of the rows over each table's option of least weight."""
        scores = weights @ self._matrix
        least = np.minimum.reduceat(scores, self._starts)
        hits = (scores <= least.repeat(self._lengths)).nonzero()[0]
        sums: Floats = self._matrix.take(hits[hits.searchsorted(self._starts)], axis=1).sum(axis=1)
        return sums

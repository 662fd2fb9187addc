"""A lower bound on the loss of the other blocks, given what they may spend and use."""

from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints

_LOAD_PRICES = (0, 0.3, 0.7, 1, 1.4, 2.2, 5)  # multiples of the tied block's price of capacity
_ROUNDING = 1e-11


class _Curve(NamedTuple):
    """The least loss of the linear relaxation under one budget: a convex, falling polyline."""

    budgets: Floats
    losses: Floats
    rounding: float

    def at(self, budgets: Floats) -> Floats:
        return np.interp(budgets + self.rounding, self.budgets, self.losses, left=np.inf)


class Rest:
    """The other blocks, relaxed so that each may take a blend of its options.

    The limits on price and on load are added up, with several weights, to single limits. Each
    gives a bound, and the greatest counts.

    Args:
        prices: For each option of the other blocks, its price.
        loads: What each option adds to the total that the tied block reads.
        losses: The loss of each option.
        starts: Where each block's options begin.
        unit_price: About what the tied block pays to carry one more unit of load.

    Example:
        >>> rest = Rest(np.array([1.0, 3]), np.zeros(2), np.array([0.4, 0.2]), np.array([0]), 1)
        >>> rest.least_loss(np.zeros(1), np.array([0.0, 2, 9])).round(6).tolist()
        [[inf, 0.3, 0.2]]
    """

    def __init__(
        self, prices: Floats, loads: Floats, losses: Floats, starts: Ints, unit_price: float
    ) -> None:
        owners = np.arange(len(starts)).repeat(np.diff(starts, append=len(prices)))
        weights = {factor * unit_price for factor in _LOAD_PRICES} if loads.any() else {0.0}
        self._curves = {w: _relaxed(prices + w * loads, losses, owners) for w in sorted(weights)}
        self._by_load = _relaxed(loads, losses, owners)
        self.least_price = float(self._curves[0].budgets[0])
        """The rest costs this much at least."""
        self.useful_price = float(np.maximum.reduceat(prices, starts).sum())
        """No more money than this lowers its loss."""
        self.most_loss = float(max(c.losses[0] for c in (self._by_load, *self._curves.values())))
        """No finite bound is above this."""

    def least_loss(self, loads: Floats, budgets: Floats) -> Floats:
        """The bound for each limit on the load (a row) and each limit on the price (a column)."""
        bound = self._by_load.at(loads)[:, None]
        for weight, curve in self._curves.items():
            bound = np.maximum(bound, curve.at(weight * loads[:, None] + budgets))
        return bound


def _relaxed(amounts: Floats, losses: Floats, owners: Ints) -> _Curve:
    """Money goes first to the step, in any block, that lowers the loss most for its price."""
    hull = _lower_hulls(amounts, losses, owners)
    x, y, inside = amounts[hull], losses[hull], np.diff(owners[hull]) == 0
    widths, drops = np.diff(x)[inside], -np.diff(y)[inside]
    order = np.argsort(-drops / widths)
    first, last = np.append(True, ~inside), np.append(~inside, True)
    budgets = np.cumsum(np.append(x[first].sum(), widths[order]))
    # The losses are summed from the least upwards, which keeps the precision of small ones.
    least = np.cumsum(np.append(y[last].sum(), drops[order[::-1]]))[::-1]
    return _Curve(budgets, least, _ROUNDING * float(abs(x[first]).sum() + abs(x[last]).sum()))


def _lower_hulls(x: Floats, y: Floats, owners: Ints) -> Ints:
    """The points on the falling part of each owner's lower convex hull, by owner and rising x."""
    kept = np.lexsort((y, x, owners))
    # With each owner's ranks under those of the one before, one running minimum serves them all.
    ranks = np.unique(y, return_inverse=True)[1][kept] - len(y) * owners[kept]
    kept = kept[np.append(True, ranks[1:] < np.minimum.accumulate(ranks)[:-1])]
    while len(kept) > 2:
        widths, drops = np.diff(x[kept]), -np.diff(y[kept])
        above = drops[:-1] * widths[1:] < drops[1:] * widths[:-1]
        above &= owners[kept[:-2]] == owners[kept[2:]]
        if not above.any():
            break
        kept = np.delete(kept, np.flatnonzero(above) + 1)
    return kept

"""Where every failure does harm, a mix is too large once its harm alone exceeds a design's loss.

Further units take away none of a mix's uncovered failures, and only make more of its failures
leave enough capacity, and so stop the pool. That gives each partial mix a floor under its losses.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optarch.blocks.shortcuts import Sift
from optarch.kinds.pool.checks import AnyPool
from optarch.kinds.pool.independent import Figures
from optarch.kinds.pool.outages import failure_flows
from optarch.numerics.arrays import Bools, Floats, Ints

_MOST_RIVALS = 32
_GROUP = 96  # partial mixes that are held against the rivals at a time


@dataclass(frozen=True)
class Floors:
    """The floors of a pool with a fixed need. `figures` has an entry for each of its measures."""

    pool: AnyPool
    capacities: Floats
    need: float
    figures: Sequence[Figures]

    @property
    def rise(self) -> bool:
        """Whether more units raise the floor of every measure, without which none is dropped."""
        pairs = zip(self.pool.site.measures, self.figures, strict=True)
        return all(
            each.stop_chances.any() or (measure.is_probability and each.uncovered.any())
            for measure, each in pairs
        )

    def of(self, rows: Ints) -> Floats:
        """For each partial mix and each measure, a loss that no completion goes under."""
        width, floors = rows.shape[1], []
        for measure, each in zip(self.pool.site.measures, self.figures, strict=True):
            parts = each.log_losses[:width], each.rates[:width], self.capacities[:width]
            _, masked = failure_flows(rows, *parts, np.array([self.need]))
            if measure.is_probability:
                stopped = np.log1p(masked @ each.stop_hours[:width])
                floors.append(stopped + rows @ each.uncovered[:width])
            else:
                floors.append(masked @ each.stop_chances[:width])
        return np.column_stack(floors)

    def promising(self, rows: Ints, spend: Floats, sift: Sift) -> Bools:
        """The partial mixes whose floors no other one beats, taken as a design as it stands."""
        pool, width = self.pool, rows.shape[1]
        whole = pool.counts.total.allows(rows.sum(axis=1)) & (
            rows @ self.capacities[:width] >= self.need
        )
        if not whole.any() or any(least for least, _ in pool.ranges[width:]):
            return np.ones(len(rows), dtype=bool)
        designs = np.pad(rows[whole], ((0, 0), (0, len(self.capacities) - width)))
        losses = np.column_stack([m.of(pool, designs, spend[whole]) for m in pool.site.measures])
        # A design is a little worse than its own floors, so that it never drops itself.
        losses = np.minimum(losses * (1 + 1e-9) + 1e-300, 1e300)
        best = sift.undominated(spend[whole], losses, np.zeros(len(losses), dtype=np.int64))
        best = best[np.argsort(losses[best, 0])][:: 1 + len(best) // _MOST_RIVALS]
        return _unbeaten(spend, self.of(rows), spend[whole][best], losses[best], sift)


def _unbeaten(spend: Floats, floors: Floats, costs: Floats, losses: Floats, sift: Sift) -> Bools:
    """The rows that no rival dominates. Only `sift` knows which way each resource is wanted."""
    kept = np.ones(len(spend), dtype=bool)
    (some,) = (floors >= losses.min(axis=0)).all(axis=1).nonzero()
    if not len(some):
        return kept
    groups, places = np.divmod(np.arange(len(some)), _GROUP)
    count = int(groups[-1]) + 1
    # Two opposed keys keep the rows from dominating each other, while a rival leads in both.
    own = np.column_stack([floors[some], places, _GROUP - places])
    rivals = np.column_stack([losses, np.full((len(losses), 2), -1)])
    left = sift.undominated(
        np.vstack([spend[some], np.tile(costs, (count, 1))]),
        np.vstack([own, np.tile(rivals, (count, 1))]),
        np.concatenate([groups, np.arange(count).repeat(len(losses))]),
    )
    kept[some] = np.isin(np.arange(len(some)), left)
    return kept

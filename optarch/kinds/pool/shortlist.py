"""A pool's non-dominated mixes, built up a type of part at a time without listing the rest."""

import numpy as np

from optarch.blocks.shortcuts import Sift
from optarch.kinds.pool.model import Ladder, all_down_weights
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.compositions import Compositions
from optarch.units.prices import PriceList


def shortlist(
    counts: Compositions,
    prices: PriceList,
    capacities: Floats,
    need: float,
    own: Floats,
    shared: Floats | None,
    sift: Sift,
) -> Ints:
    """`own` and `shared` hold the parts' own and common-cause log losses, a row a measure.

    Among mixes of as many units, one is no worse than another if it is no likelier to fall short
    of any capacity up to `need`, and has no worse a common-cause element.
    """
    weights = all_down_weights(own).T
    parallel = need <= capacities.min()
    most = np.array([high for _, high in counts.ranges])
    ladder = None if parallel else Ladder(capacities, most, counts.total[1], need)
    rows = np.zeros((1, 0), dtype=np.int64)
    below = [np.ones((1, 1)) for _ in own]
    for kind in range(len(capacities)):
        parents, added = counts.extend(rows.sum(axis=1), kind)
        rows = np.column_stack([rows[parents], added])
        spend = prices.spend(rows)
        kept = sift.affordable(spend)
        rows, spend, parents, added = rows[kept], spend[kept], parents[kept], added[kept]
        if not len(rows):
            return np.zeros((0, len(capacities)), dtype=np.int64)
        if kind == len(capacities) - 1:  # whole mixes are sooner evaluated than compared
            break
        if ladder is None:
            dominance_keys = [-rows @ weights[: kind + 1]]
        else:
            below = [
                ladder.climb(kind, chances[parents], added, log_loss)[0]
                for chances, log_loss in zip(below, own[:, kind], strict=True)
            ]
            dominance_keys = [np.cumsum(chances, axis=1) for chances in below]
        if shared is not None:
            dominance_keys += [
                np.where(rows > 0, each[: kind + 1], np.inf).min(axis=1) for each in shared
            ]
        kept = sift.undominated(spend, np.column_stack(dominance_keys), rows.sum(axis=1))
        rows = rows[kept]
        if ladder is not None:
            below = [chances[kept] for chances in below]
    return rows

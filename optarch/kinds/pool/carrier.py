"""A pool whose need is a resource, as the search of tied blocks takes it."""

from typing import Any

import numpy as np

from optarch.blocks.counts import CountedBlock
from optarch.blocks.shortcuts import Carrier, Shortcut
from optarch.numerics.arrays import Floats
from optarch.specs.fields import Demand


def pool_carrier(
    pool: CountedBlock[Any, Any],
    need: Demand,
    capacities: Floats,
    common_cause: float,
    otherwise: Shortcut | None,
) -> Carrier:
    """A mixed pool of hot units that are not repaired during a mission.

    A common cause and imperfect coverage only add to its failures, so independent
    units bound it. Cold spares and repair during a mission take failures away, and do not.
    """
    return Carrier(
        need,
        pool.parts,
        [each.values for each in pool.ranges],
        pool.price_list,
        capacities,
        np.zeros(len(pool.parts), dtype=np.int64),
        total=pool.counts.total,
        independent_share=1 - common_cause,
        otherwise=otherwise,
    )

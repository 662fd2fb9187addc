"""A `pool`: its units fail one by one, and it is up while their capacities meet the need."""

import math
from collections.abc import Sequence

import numpy as np

from optarch.kinds.pool.block import Pool
from optarch.kinds.pool.keys import PoolKeys
from optarch.measures.base import Measure
from optarch.numerics.arrays import Ints
from optarch.simulation.trial import Sampler, Setup, Trial, failed_runs, union
from optarch.simulation.units import lost_units
from optarch.simulation.walks import Rules
from optarch.units.unit import Unit


def sampler(block: Pool, row: Sequence[int], setup: Setup) -> Sampler:
    spec, measure = block.spec, setup.measure
    need = float(block.needs(np.array([row]), setup.totals)[0])
    used = [(part, count) for part, count in zip(block.parts, row, strict=True) if count]
    if (block.standby or measure.mission_repair) and len(used) == 1:
        [(part, count)] = used
        if part.chance is None and part.rate > 0 and 0 < need <= count:
            return _standby(spec, part, count, math.ceil(need), measure).sampler(setup)
    counts = np.array([count for _, count in used])
    capacities = np.array([part.capacity for part, _ in used])
    shared = spec.common_cause if counts.sum() > 1 and need > 0 else 0

    def failed(trial: Trial) -> Ints:
        losses = [lost_units(trial, part, measure, count, 1 - shared) for part, count in used]
        short = failed_runs(trial, losses, lambda lost: (counts - lost) @ capacities >= need)
        if not shared:
            return short
        best = min((part for part, _ in used), key=lambda part: _odds(part, shared, measure))
        return union(trial, [short, lost_units(trial, best, measure, share=shared)])

    return failed


def _odds(part: Unit, share: float, measure: Measure) -> float:
    """Down over up for a common cause of this type, to rank the types by."""
    if part.chance is None and not measure.over_mission:
        return share * part.rate / part.repairs_per_hour if part.rate else 0
    with np.errstate(divide="ignore", over="ignore"):
        faults = -np.log1p(-part.chance.down) if part.chance else part.rate * measure.mission_time
        return float(np.expm1(share * faults))


def _standby(spec: PoolKeys, part: Unit, count: int, need: int, measure: Measure) -> Rules:
    """A state is the number of broken units."""
    dormancy = 1 if spec.dormancy is None else spec.dormancy
    repaired = not measure.over_mission or (measure.mission_repair and count > need)
    moves = []
    for broken in range(count):
        active = min(count - broken, need)
        spare = count - broken - active
        moves.append((broken, broken + 1, part.rate * (active + dormancy * spare)))
        if repaired:
            moves.append(
                (broken + 1, broken, part.repairs_per_hour * min(broken + 1, spec.crews or count))
            )
    return Rules(moves, np.arange(count + 1) > count - need)

"""Independent units, each of which fails and is repaired by itself."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.simulation.trial import Trial, first_events
from optarch.units.unit import Unit

WARM_UP = 12
"""In times that it takes to forget the start, of which e^-12 = 6e-6 is then left."""

Lives: TypeAlias = Callable[[Trial, int, float], tuple[Ints, Floats]]
"""For a number of new copies and a horizon: the copies that fail before it, rising, and when."""


def lost_units(
    trial: Trial, unit: Unit, measure: Measure, count: int = 1, share: float = 1
) -> Ints:
    """The run of each unit that is down, of `count` a run. Only `share` of its failures count."""
    copies = trial.runs * count
    if unit.chance is not None:
        lost = strikes(trial, copies, unit.chance.down, share)
    elif measure.over_mission or not unit.rate:
        lost, _ = first_events(trial, copies, share * unit.rate, measure.time or 0)
    else:
        rate = share * unit.rate
        lost = down_at(
            trial,
            copies,
            lambda trial, copies, horizon: first_events(trial, copies, rate, horizon),
            1 / unit.repairs_per_hour,
            # Longer for a unit that is mostly down, or its first life would outweigh the others.
            WARM_UP * (3 if rate > unit.repairs_per_hour else 1) / (rate + unit.repairs_per_hour),
        )
    return lost // max(count, 1)


def strikes(trial: Trial, copies: int, chance: float, share: float = 1) -> Ints:
    """The copies that a fault of this chance strikes, over `share` of their exposure to it."""
    rate = math.inf if chance == 1 else -math.log1p(-chance)
    return first_events(trial, copies if share else 0, rate, share)[0]


def down_at(trial: Trial, copies: int, lives: Lives, mttr: float, time: float) -> Ints:
    """The copies that are under repair at `time`, where each repair makes one as good as new."""
    broken, clock = lives(trial, copies, time)
    down = [broken[:0]]
    while len(broken):
        trial.charge(len(broken) / 2)
        clock = clock + trial.rng.exponential(mttr, len(broken))
        mended = clock < time
        down.append(broken[~mended])
        broken, clock = broken[mended], clock[mended]
        again, after = lives(trial, len(broken), time)
        clock = clock[again] + after
        broken, clock = broken[again][clock < time], clock[clock < time]
    return np.sort(np.concatenate(down))

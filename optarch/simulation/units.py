"""Independent units, each of which fails and is repaired by itself."""

import math

import numpy as np

from optarch.measures.base import Measure
from optarch.numerics.arrays import Ints
from optarch.simulation.programs import lost_programs
from optarch.simulation.repairs import Lives, down_at
from optarch.simulation.trial import CannotSimulateError, Trial, first_events
from optarch.units.ageing import Ageing
from optarch.units.life import WARM_UP
from optarch.units.unit import Unit

__all__ = ["WARM_UP", "Lives", "down_at", "lost_units", "strikes"]


def lost_units(
    trial: Trial, unit: Unit, measure: Measure, count: int = 1, share: float = 1
) -> Ints:
    """The run of each unit that is down, of `count` a run. Only `share` of its failures count."""
    copies, life = trial.runs * count, unit.life
    if not (copies and share and unit.can_fail):
        return np.zeros(0, dtype=np.int64)
    if unit.chance is not None:
        return strikes(trial, copies, unit.chance.down, share) // count
    mttr = 0.0 if measure.over_mission else 1 / unit.repairs_per_hour
    if isinstance(life, Ageing) and measure.over_mission:
        time = measure.mission_time
        trial.charge(copies / 4)
        lives = life.lives(trial.rng, copies, time, unit.age or 0, share, trial.charge)
        lost = np.flatnonzero(lives <= time)
    elif isinstance(life, Ageing):
        lost = life.found_down(trial.rng, copies, mttr, share, trial.charge)
    elif unit.program is not None and share == 1:
        lost = lost_programs(unit.program, mttr, measure, trial.rng)(trial, copies)
    elif life.constant_rate is None:
        raise CannotSimulateError("a program's flow cannot be split by a common cause")
    else:
        lost = _lost_at_rate(trial, copies, share * life.constant_rate, mttr, measure)
    return lost // count


def _lost_at_rate(trial: Trial, copies: int, rate: float, mttr: float, measure: Measure) -> Ints:
    if measure.over_mission:
        return first_events(trial, copies, rate, measure.mission_time)[0]
    return down_at(
        trial,
        copies,
        lambda trial, copies, horizon: first_events(trial, copies, rate, horizon),
        mttr,
        # Longer for a unit that is mostly down, or its first life would outweigh the others.
        WARM_UP * (3 if rate * mttr > 1 else 1) / (rate + 1 / mttr),
    )


def strikes(trial: Trial, copies: int, chance: float, share: float = 1) -> Ints:
    """The copies that a fault of this chance strikes, over `share` of their exposure to it."""
    rate = math.inf if chance == 1 else -math.log1p(-chance)
    return first_events(trial, copies if share else 0, rate, share)[0]

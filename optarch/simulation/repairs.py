"""Copies of something that fails and is repaired, over and over."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.simulation.trial import Trial

Lives: TypeAlias = Callable[[Trial, int, float], tuple[Ints, Floats]]
"""For a number of new copies and a horizon: the copies that fail before it, rising, and when."""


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

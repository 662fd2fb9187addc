"""What the lifetimes share whose failure rate changes with age."""

import math
from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.limits import check_clock
from optarch.specs.base import Spec
from optarch.units.life import WARM_UP, Life

_LEAST_GAIN = 1e-2  # a smaller difference of cumulative hazards, as a share of them, loses digits
_FIRST_LIVES = 2000  # a long history is watched from a random moment among these

Charge = Callable[[float], None]
"""Is told of each round of work before it is done, and may raise to end it."""


def _watch_clock(events: float) -> None:
    check_clock()


class Ageing(Spec, Life):
    """A distribution of the time to failure. A repair makes the unit as good as new."""

    @abstractmethod
    def cumulative_hazard(self, times: Floats) -> Floats:
        """-ln of the chance to survive from new to each time."""

    @abstractmethod
    def log_hazard(self, times: Floats) -> Floats:
        """ln of the failure rate at each age."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Random lives of new units."""

    def replacements(self, time: float, most: int) -> Floats | None:
        """`renewal.failure_counts` for new units in one place, if there is a closed form."""
        return None

    def hazard_after(self, times: Floats, age: float) -> Floats:
        """-ln of the chance to survive each of `times` more hours at this age."""
        with np.errstate(divide="ignore", over="ignore"):
            if not age:
                return self.cumulative_hazard(times)
            before = self.cumulative_hazard(np.array([age]))[0]
            if before > 1e300:
                raise InputError("no unit lives to this age", "Check its units.", at=("age",))
            gained: Floats = self.cumulative_hazard(age + times) - before
            if (close := gained < _LEAST_GAIN * before).any():
                nodes, weights = np.polynomial.legendre.leggauss(12)
                spans = np.log1p(times[close] / age) / 2
                ages = age * np.exp(spans[:, None] * (nodes + 1))
                gained[close] = spans * ((np.exp(self.log_hazard(ages)) * ages) @ weights)
        return gained

    def mission_log_loss(self, time: float, age: float) -> float:
        return float(self.hazard_after(np.array([time]), age)[0])

    def draw(
        self, measure: Measure, size: int, rng: np.random.Generator, age: float, repair_rate: float
    ) -> Bools:
        if measure.over_mission:
            return self.lives(rng, size, measure.mission_time, age) > measure.mission_time
        up = np.ones(size, dtype=bool)
        up[self.found_down(rng, size, 1 / repair_rate)] = False
        return up

    def lives(
        self,
        rng: np.random.Generator,
        size: int,
        horizon: float,
        age: float = 0,
        share: float = 1,
        charge: Charge = _watch_clock,
    ) -> Floats:
        """Random remaining lives at this age. Of one past `horizon`, only that much is true.

        Each draw that beats the last is a failure of the unit as it ages on, and only `share` of
        these count.
        """
        reached, open_ = np.full(size, float(age)), np.arange(size)
        while len(open_):
            charge(len(open_))
            drawn = self.sample(rng, len(open_))
            done = drawn >= reached[open_]
            reached[open_[done]] = drawn[done]
            if share < 1:
                done &= (drawn > age + horizon) | (rng.random(len(open_)) < share)
            open_ = open_[~done]
        remaining: Floats = reached - age
        return remaining

    def found_down(
        self,
        rng: np.random.Generator,
        copies: int,
        mttr: float,
        share: float = 1,
        charge: Charge = _watch_clock,
    ) -> Ints:
        """Which of so many copies are under repair in the long run.

        One long history of lives and repairs is looked at once for each copy, at moments so far
        apart that they tell nothing of each other, and the findings are dealt out at random.
        """
        charge(_FIRST_LIVES)
        lives = self.sample(rng, _FIRST_LIVES) / share
        spacing = WARM_UP * mttr * max(1.0, float(lives.var() / lives.mean() ** 2))
        cycle, down = (lives.mean() + mttr) / spacing, 0
        clock = -cycle * _FIRST_LIVES * rng.uniform(0.5, 1)
        while clock < copies:
            size = int(min((copies - clock) / cycle + 10, 1e6))
            charge(size)
            repairs = rng.exponential(mttr / spacing, size)
            ends = clock + np.cumsum(self.sample(rng, size) / (share * spacing) + repairs)
            looks = np.ceil(np.clip([ends - repairs, ends], 0, copies))
            clock, down = ends[-1], down + int((looks[1] - looks[0]).sum())
        return np.sort(rng.choice(copies, min(down, copies), replace=False, shuffle=False))


def rate_from(log_mean: float) -> float:
    """The inverse of a mean life that is given by its logarithm, kept above 0."""
    return math.exp(-min(log_mean, 700))

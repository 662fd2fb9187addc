"""Batches of independent runs, in which only the runs where something happens cost any work.

A sampler takes a `Trial` and gives the numbers, rising, of the runs in which its block fails.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from optarch.blocks.base import Block
from optarch.measures.base import Measure
from optarch.numerics.arrays import Bools, Floats, Ints

STEP = 300  # a round of array operations takes about as long as this many events
_CELLS_AN_EVENT = 8


class CannotSimulateError(Exception):
    """Says why a measure cannot be simulated; `block` is filled in on the way up."""

    block: str | None = None


class TooMuchWorkError(CannotSimulateError):
    """More events are needed than a batch is allowed."""


@dataclass
class Trial:
    """A batch of runs. Work is counted in events, not seconds, so one seed gives one answer."""

    runs: int
    rng: np.random.Generator
    allowed: float
    events: float = 0
    steps: int = 0

    @property
    def work(self) -> float:
        return self.events + STEP * self.steps

    def charge(self, events: float) -> None:
        """Count a round of work before it is done."""
        self.events += events
        self.steps += 1
        if self.work > self.allowed:
            raise TooMuchWorkError("a single run of it takes too many events")


Sampler: TypeAlias = Callable[[Trial], Ints]


@dataclass(frozen=True)
class Setup:
    """What a kind's sampler is built for."""

    measure: Measure
    totals: Floats
    """One row: the resources of the whole design."""
    fix_spread: float
    rng: np.random.Generator
    build: Callable[[Block[Any], Sequence[int], "Setup"], Sampler]
    """Builds the sampler of a block inside another."""

    @property
    def over_mission(self) -> bool:
        return self.measure.over_mission


def first_events(trial: Trial, copies: int, rate: float, horizon: float) -> tuple[Ints, Floats]:
    """Which copies see an event of this rate before the horizon, and when.

    One exponential wait is laid over the copies' horizons end to end, and skips the quiet ones.
    """
    found, times, start = [np.zeros(0, dtype=np.int64)], [np.zeros(0)], 0
    while start < copies and rate * horizon > 0:
        expected = (copies - start) * min(rate * horizon, 1)
        size = int(min(copies - start, expected + 4 * math.sqrt(expected) + 1))
        trial.charge(size)
        with np.errstate(over="ignore"):
            waits = np.minimum(trial.rng.standard_exponential(size) / (rate * horizon), copies)
        shares, skipped = np.modf(waits)
        coarse = skipped > 1e9  # too few digits are left of their shares
        shares[coarse] = trial.rng.random(np.count_nonzero(coarse))
        hit = start - 1 + np.cumsum(skipped.astype(np.int64) + 1)
        kept = np.searchsorted(hit, copies)
        found.append(hit[:kept])
        times.append(horizon * shares[:kept])
        start = int(hit[-1]) + 1
    return np.concatenate(found), np.concatenate(times)


def union(trial: Trial, runs: Sequence[Ints]) -> Ints:
    joined = np.concatenate([np.zeros(0, dtype=np.int64), *runs])
    trial.charge(len(joined) / 2)
    joined.sort()
    return joined[np.diff(joined, prepend=-1) > 0]


def all_but(trial: Trial, runs: Ints) -> Ints:
    trial.charge(trial.runs / 2)
    return np.delete(np.arange(trial.runs), runs)


def failed_runs(trial: Trial, losses: Sequence[Ints], is_up: Callable[[Ints], Bools]) -> Ints:
    """The runs that are down, given for each group of units the run of every unit that it lost.

    `is_up` judges rows of how many units each group lost.
    """
    touched = union(trial, losses)
    trial.charge(len(touched) * len(losses) / _CELLS_AN_EVENT)
    lost = np.zeros((len(losses), len(touched) + 1), dtype=np.int64)  # the last run lost nothing
    for group, runs in zip(lost, losses, strict=True):
        group[:-1] = np.bincount(np.searchsorted(touched, runs), minlength=len(touched))
    up = is_up(lost.T)
    return touched[~up[:-1]] if up[-1] else all_but(trial, touched[up[:-1]])

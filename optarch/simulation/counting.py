"""Whole systems: each block's sampler, and as many runs of them as the work allows."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block, Child
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.simulation.trial import (
    CannotSimulateError,
    Sampler,
    Setup,
    TooMuchWorkError,
    Trial,
    union,
)

CONFIDENCE = 0.99
MOST_RUNS = 10**12
WORK = 25_000_000
"""Events that a measure may take: a second or two. A given number of runs may take 100 times it."""

_BATCH = 1_000_000  # events, which bounds the memory
_FIRST_RUNS = 4
_MOST_GROWTH = 1000
_WORK_A_BLOCK = 30_000  # what a batch may take beyond WORK, for systems of thousands of blocks


@contextmanager
def _naming(block: Block[Any]) -> Iterator[None]:
    try:
        yield
    except CannotSimulateError as error:
        error.block = error.block or str(block.site.at[-1])
        raise


def _build(block: Block[Any], row: Sequence[int], setup: Setup) -> Sampler:
    with _naming(block):
        # Only its very class counts: a subclass may have other rules than its base.
        named = vars(type(block)).get("simulator")
        build = resolve_name(named) if named else _plain_sampler
        sampler: Sampler = _naming(block)(build(block, row, setup))
        return sampler


def _plain_sampler(block: Block[Any], row: Sequence[int], setup: Setup) -> Sampler:
    """A sampler from `Block.simulate`, which draws every run whether it fails or not."""
    measure = setup.measure if block.grades_service else setup.measure.ungraded
    if block.simulate(row, measure, 1, setup.rng) is None:
        raise CannotSimulateError(f"the kind {block.spec.kind!r} has no simulator")
    units = max(1, sum(item.quantity for item in block.items(row)))

    def failed(trial: Trial) -> Ints:
        trial.charge(trial.runs * units / 4)
        up = block.simulate(row, measure, trial.runs, trial.rng)
        return np.flatnonzero(~np.asarray(up, dtype=bool))

    return failed


class Tally(NamedTuple):
    failures: int
    runs: int


def count_failures(
    series: Sequence[Child],
    totals: Floats,
    measure: Measure,
    rng: np.random.Generator,
    runs: int | None = None,
    fix_spread: float = 0,
    share: float = 1,
) -> Tally:
    """Run blocks in series, in growing batches, until the runs or the work are spent.

    `totals` has one row: the resources of the whole design. `share` is the part of a measure's
    work that this call may take. Raises CannotSimulateError.
    """
    setup = Setup(measure, totals, fix_spread, rng, _build)
    samplers = [_build(block, own, setup) for _, block, own in series]
    allowed = WORK + _WORK_A_BLOCK * sum(1 for child in series for _ in child.block.leaves())
    wanted, work = (MOST_RUNS, share * WORK) if runs is None else (runs, 100 * share * WORK)
    failures, done, size = 0, 0, _FIRST_RUNS
    while done < wanted and (work > 0 or done == _FIRST_RUNS):
        trial = Trial(min(size, wanted - done), rng, allowed)
        try:
            failures += len(union(trial, [sample(trial) for sample in samplers]))
        except TooMuchWorkError:
            if not done:
                raise
            break
        done, work = done + trial.runs, work - trial.work
        size = int(size * min(_MOST_GROWTH, _BATCH / (trial.events + 1))) + 1
    return Tally(failures, done)


def interval(hits: int, runs: int, confidence: float = CONFIDENCE) -> tuple[float, float]:
    """Clopper and Pearson's exact interval for a binomial share. It holds for 0 hits too."""
    from scipy.optimize import brentq
    from scipy.special import betainc

    def share(least: int, chance: float) -> float:
        """The share at which `least` hits or more have this chance."""
        # Not by betaincinv: in scipy 1.17 it is far off when its first argument is exactly 1000.
        return float(
            brentq(
                lambda p: betainc(least, runs - least + 1, p) - chance,
                0,
                1,
                xtol=1e-30,
                maxiter=500,
            )
        )

    tail = (1 - confidence) / 2
    return share(hits, tail) if hits else 0.0, share(hits + 1, 1 - tail) if hits < runs else 1.0

"""Whole systems: each block's sampler, and as many runs of them as the work allows."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.choice import Choice
from optarch.blocks.duplex import Duplex
from optarch.blocks.layered import Layered
from optarch.blocks.maintained import Maintained
from optarch.blocks.markov import Markov
from optarch.blocks.measure import Measure
from optarch.blocks.multiprocessor import Multiprocessor
from optarch.blocks.network import Network
from optarch.blocks.pool import Pool
from optarch.blocks.program import Program
from optarch.blocks.series import Series
from optarch.blocks.simulation import (
    duplex,
    layered,
    maintained,
    markov,
    multiprocessor,
    network,
    pool,
    program,
    software,
)
from optarch.blocks.simulation.trial import (
    CannotSimulateError,
    Sampler,
    Setup,
    TooMuchWorkError,
    Trial,
    union,
)
from optarch.blocks.software import Software

MOST_RUNS = 10**12
WORK = 25_000_000
"""Events that a measure may take: a second or two. A given number of runs may take 100 times it."""

_BATCH = 1_000_000  # events, which bounds the memory
_FIRST_RUNS = 4
_MOST_GROWTH = 1000
_WORK_A_BLOCK = 30_000  # what a batch may take beyond WORK, for systems of thousands of blocks


def _choice(block: Choice, row: Sequence[int], setup: Setup) -> Sampler:
    member, own = block.taken(row)
    return setup.build(member.block, own, setup)


_KINDS: dict[type, Callable[..., Sampler]] = {
    Choice: _choice,
    Duplex: duplex.sampler,
    Layered: layered.sampler,
    Maintained: maintained.sampler,
    Markov: markov.sampler,
    Multiprocessor: multiprocessor.sampler,
    Network: network.sampler,
    Pool: pool.sampler,
    Program: program.sampler,
    Software: software.sampler,
}


@contextmanager
def _naming(block: Block[Any]) -> Iterator[None]:
    try:
        yield
    except CannotSimulateError as error:
        error.block = error.block or str(block.site.at[-1])
        raise


def _build(block: Block[Any], row: Sequence[int], setup: Setup) -> Sampler:
    with _naming(block):
        # By its very class: a subclass may have other rules than its base.
        if type(block) not in _KINDS:
            raise CannotSimulateError(f"the kind {block.spec.kind!r} has no simulator")
        return _naming(block)(_KINDS[type(block)](block, row, setup))


class Tally(NamedTuple):
    failures: int
    runs: int


def count_failures(
    system: Series,
    row: Sequence[int],
    measure: Measure,
    rng: np.random.Generator,
    runs: int | None = None,
    fix_spread: float = 0,
) -> Tally:
    """Run a design in batches, each sized by the one before, until the runs or the work are spent.

    Raises CannotSimulateError.
    """
    setup = Setup(measure, system.spend(np.array([row], dtype=np.int64)), fix_spread, rng, _build)
    samplers = [_build(block, own, setup) for _, block, own in system.children(row)]
    allowed = WORK + _WORK_A_BLOCK * sum(1 for _ in system.leaves())
    wanted, work = (MOST_RUNS, float(WORK)) if runs is None else (runs, 100.0 * WORK)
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

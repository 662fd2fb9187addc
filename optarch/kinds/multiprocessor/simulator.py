"""A `multiprocessor`: its units fail one by one, and those that are left must carry the demand."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from optarch.kinds.multiprocessor.block import Multiprocessor
from optarch.kinds.multiprocessor.keys import Processor
from optarch.numerics.arrays import Bools, Floats, Ints, distinct_rows
from optarch.simulation.trial import Sampler, Setup, Trial, failed_runs
from optarch.simulation.units import lost_units


def sampler(block: Multiprocessor, row: Sequence[int], setup: Setup) -> Sampler:
    spec, links = block.spec, len(block.spec.links)
    needs = np.array([unit.need for unit in block.units])
    demand = float(spec.demand.amounts(setup.totals)[0]) if spec.demand else 0
    speeds = np.array([each.speed or 0 for each in spec.processors])
    sharing = np.array([each.bus_share > 0 for each in spec.processors], dtype=np.int64)
    carried: dict[tuple[int, ...], float] = {}

    def is_up(trial: Trial, lost: Ints) -> Bools:
        working = np.array(row) - lost
        channels, running = working[:, :links].min(axis=1), working[:, links:]
        up: Bools = (working >= needs).all(axis=1) & running.any(axis=1)
        up &= running @ speeds >= demand
        queueing = np.flatnonzero(up & (running @ sharing > channels) & (demand > 0))
        trial.charge(3 * len(queueing))
        states = np.column_stack([channels, running])[queueing]
        first, state_of = distinct_rows(states)
        distinct = list(map(tuple, states[first].tolist()))
        for state in distinct:
            if state not in carried:
                carried[state] = _throughput(trial, spec.processors, state[1:], state[0])
        up[queueing] = np.array([carried[state] for state in distinct])[state_of] >= demand
        return up

    def failed(trial: Trial) -> Ints:
        groups = zip(block.units, row, strict=True)
        losses = [lost_units(trial, unit, setup.measure, count) for unit, count in groups]
        return failed_runs(trial, losses, partial(is_up, trial))

    return failed


def _throughput(
    trial: Trial, processors: Sequence[Processor], counts: Sequence[int], channels: int
) -> float:
    """The mean speed of the processors that are not at a channel or waiting for one.

    Which states are up turns on this figure exactly, so it is summed and not sampled: for each
    number in the queue, a log weight and the mean speed of the rest, a type at a time.
    """
    log_weights, speeds = np.zeros(1), np.zeros(1)
    for processor, count in zip(processors, counts, strict=True):
        share, speed = processor.bus_share, processor.speed or 0
        if not share:
            speeds = speeds + speed * count
        elif channels:
            trial.charge(len(speeds) * (count + 1) / 3 + 500)
            queued = np.arange(count + 1)
            ratios = (count + 1 - queued[1:]) / queued[1:] * share / (1 - share)
            log_weights, speeds = _by_total(
                log_weights[:, None] + np.cumsum(np.log([1, *ratios])),
                speeds[:, None] + speed * (count - queued) / (1 - share),
            )
    log_weights += np.cumsum(np.log(np.maximum(np.arange(len(speeds)) / max(channels, 1), 1)))
    return float(np.average(speeds, weights=np.exp(log_weights - log_weights.max())))


def _by_total(log_weights: Floats, speeds: Floats) -> tuple[Floats, Floats]:
    """Merge the cells (i, j) that have the same i + j."""
    totals = np.indices(speeds.shape).sum(axis=0).ravel()
    top = np.full(totals[-1] + 1, -np.inf)
    np.maximum.at(top, totals, log_weights.ravel())
    weights = np.exp(log_weights.ravel() - top[totals])
    sums = np.bincount(totals, weights)
    return top + np.log(sums), np.bincount(totals, weights * speeds.ravel()) / sums

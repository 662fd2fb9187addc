"""A `network` is up in the runs in which every block on one of its paths is."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from optarch.kinds.network.block import Network
from optarch.numerics.arrays import Bools, Ints
from optarch.simulation.trial import Sampler, Setup, Trial, failed_runs


def sampler(block: Network, row: Sequence[int], setup: Setup) -> Sampler:
    inner, children = replace(setup, measure=setup.measure.ungraded), block.children(row)
    samplers = [setup.build(child.block, child.row, inner) for child in children]
    numbers = {child.name: number for number, child in enumerate(children)}
    paths = [[numbers[name] for name in path] for path in block.spec.paths]

    def is_up(trial: Trial, lost: Ints) -> Bools:
        trial.charge(len(lost) * sum(map(len, paths)) / 200)
        working, up = lost.T == 0, np.zeros(len(lost), dtype=bool)
        for path in paths:
            up |= working[path].all(axis=0)
        return up

    def failed(trial: Trial) -> Ints:
        return failed_runs(trial, [sample(trial) for sample in samplers], partial(is_up, trial))

    return failed

"""A `program` block, which fails as `simulation.programs` says."""

from collections.abc import Sequence

from optarch.kinds.program.block import Program
from optarch.simulation.programs import lost_programs
from optarch.simulation.trial import Sampler, Setup


def sampler(block: Program, row: Sequence[int], setup: Setup) -> Sampler:
    lost = lost_programs(block.spec, block.spec.mttr or 0, setup.measure, setup.rng)
    return lambda trial: lost(trial, trial.runs)

"""A `layered` block fails when a component that is used fails."""

from collections.abc import Sequence

from optarch.kinds.layered.block import Layered
from optarch.numerics.arrays import Ints
from optarch.simulation.trial import CannotSimulateError, Sampler, Setup, Trial, union


def sampler(block: Layered, row: Sequence[int], setup: Setup) -> Sampler:
    if not setup.over_mission:
        raise CannotSimulateError(
            "a layered block's availability is a score, and no share of time. "
            "Its reliability can be simulated"
        )
    components = [
        (setup.build(child, own, setup), block.spec.components[name].use_probability.up)
        for name, child, own in block.children(row)
    ]

    def failed(trial: Trial) -> Ints:
        faults = ((sample(trial), used) for sample, used in components)
        return union(trial, [runs[trial.rng.random(len(runs)) < used] for runs, used in faults])

    return failed

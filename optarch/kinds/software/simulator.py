"""A `software` block: each version is right or wrong, and the scheme judges their results."""

from collections.abc import Sequence

import numpy as np

from optarch.kinds.software.block import Software
from optarch.numerics.arrays import Bools, Ints
from optarch.simulation.trial import Sampler, Setup, Trial, failed_runs, union
from optarch.simulation.units import lost_units, strikes


def sampler(block: Software, row: Sequence[int], setup: Setup) -> Sampler:
    spec, design = block.spec, block.design(row)
    scheme, by_name = design["scheme"], {version.name: version for version in spec.versions}
    versions = [by_name[name] for name in design["versions"]]
    # An acceptance test judges each version anew; a voter votes once.
    judges = (
        [judge] * (len(versions) if scheme == "rb" else 1) if (judge := spec.judge(scheme)) else []
    )

    def is_up(lost: Ints) -> Bools:
        right, judged = lost[:, : len(versions)] == 0, lost[:, len(versions) :] == 0
        if scheme == "rb":
            accepted = right == judged
            first = np.arange(len(lost)), accepted.argmax(axis=1)
            up: Bools = accepted[first] & right[first]
            return up
        enough = len(versions) // 2 + 1 if scheme == "majority" else 1
        voted: Bools = (right.sum(axis=1) >= enough) & judged.all(axis=1)
        return voted

    def failed(trial: Trial) -> Ints:
        losses = [lost_units(trial, unit, setup.measure) for unit in (*versions, *judges)]
        common = strikes(trial, trial.runs, spec.common_fault.up)
        return union(trial, [failed_runs(trial, losses, is_up), common])

    return failed

"""A `maintained` system lives through failures, repairs and fixes, whose sizes may be random."""

from collections.abc import Sequence

import numpy as np

from optarch.blocks.maintained import Maintained
from optarch.blocks.simulation.trial import Sampler, Setup, Trial, first_events
from optarch.numerics.arrays import Floats, Ints


def sampler(block: Maintained, row: Sequence[int], setup: Setup) -> Sampler:
    spec = block.spec
    rates = np.array([unit.rate for unit in spec.units.values()])  # the software's is the first
    if setup.over_mission:
        mission = setup.measure.mission_time
        return lambda trial: first_events(trial, trial.runs, rates.sum(), mission)[0]
    mttrs = np.array([1 / unit.repair if unit.rate else 0 for unit in spec.units.values()])
    removed, added = map(spec.software.rate_of, (spec.removed_per_fix, spec.added_per_fix))
    life, others = spec.service_life or 0, np.cumsum([0, *rates[1:]])

    def sizes(trial: Trial, mean: float, count: int) -> Floats | float:
        variance = setup.fix_spread**2
        return mean * trial.rng.gamma(1 / variance, variance, count) if variance > 1e-30 else mean

    def failed(trial: Trial) -> Ints:
        """Each run is looked at once, at a random moment of its service life."""
        runs, first = first_events(trial, trial.runs, rates.sum(), life)
        left = life * trial.rng.random(len(runs)) - first  # from a failure to that moment
        software, down = np.full(len(runs), rates[0]), [runs[:0]]
        while (going := left > 0).any():
            runs, left, software = runs[going], left[going], software[going]
            trial.charge(len(runs) + 300)
            picks = trial.rng.random(len(runs)) * (software + others[-1]) - software
            causes = np.minimum(np.searchsorted(others, picks, "right"), len(rates) - 1)
            left -= trial.rng.standard_exponential(len(runs)) * mttrs[causes]
            down.append(runs[left < 0])
            fixed = np.flatnonzero(causes == 0)
            change = sizes(trial, added, len(fixed)) - sizes(trial, removed, len(fixed))
            software[fixed] = np.maximum(software[fixed] + change, 0)
            with np.errstate(divide="ignore", over="ignore"):
                left -= trial.rng.standard_exponential(len(runs)) / (software + others[-1])
        return np.sort(np.concatenate(down))

    return failed

"""A `maintained` system lives through failures, repairs and fixes, whose sizes may be random."""

from collections.abc import Sequence

import numpy as np

from optarch.kinds.maintained.block import Maintained
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.simulation.trial import Sampler, Setup, Trial, first_events

_AT_ONCE = 2000  # failures drawn in one round, once few runs are left
_MOST_AHEAD = 200


def sampler(block: Maintained, row: Sequence[int], setup: Setup) -> Sampler:
    spec = block.spec
    rates = np.array([unit.rate for unit in spec.units.values()])  # the software's is the first
    if setup.over_mission:
        mission = setup.measure.mission_time
        return lambda trial: first_events(trial, trial.runs, rates.sum(), mission)[0]
    mttrs = np.array(
        [1 / unit.repairs_per_hour if unit.rate else 0 for unit in spec.units.values()]
    )
    removed, added = map(spec.software.rate_of, (spec.removed_per_fix, spec.added_per_fix))
    life, others = spec.service_life or 0, np.cumsum([0, *rates[1:]])

    def sizes(trial: Trial, mean: float, shape: tuple[int, int]) -> Floats:
        if (variance := setup.fix_spread**2) < 1e-30 or not mean:
            return np.full(shape, mean)
        return mean * trial.rng.gamma(1 / variance, variance, shape)

    def live(trial: Trial, left: Floats, software: Floats) -> tuple[Bools, Floats, Floats]:
        """From one failure to a later one: whether a run is seen down, its time left and its rate.

        A few decaying runs outlast the rest by thousands of fixes. So several failures are drawn
        ahead as if each were the software's, and kept up to the first that is not.
        """
        rng, shape = trial.rng, (len(left), min(_AT_ONCE // len(left) + 1, _MOST_AHEAD))
        trial.charge(2 * shape[0] * shape[1] + 300)
        changes = sizes(trial, added, shape) - sizes(trial, removed, shape)
        fixed = np.maximum(software[:, None] + changes.cumsum(axis=1), 0)
        before = np.column_stack([software, fixed[:, :-1]])
        picks = rng.random(shape) * (before + others[-1]) - before
        causes = np.minimum(np.searchsorted(others, picks, "right"), len(rates) - 1)
        after = np.where(causes == 0, fixed, before)
        with np.errstate(divide="ignore", over="ignore"):
            uptimes = rng.standard_exponential(shape) / (after + others[-1])
            repairs = rng.standard_exponential(shape) * mttrs[causes]
            lefts = np.column_stack([left, left[:, None] - (repairs + uptimes).cumsum(axis=1)])
        ends = (causes > 0) | (lefts[:, 1:] <= 0)
        ends[:, -1] = True
        last = np.arange(len(left)), ends.argmax(axis=1)
        return repairs[last] > lefts[last], lefts[:, 1:][last], after[last]

    def failed(trial: Trial) -> Ints:
        """Each run is looked at once, at a random moment of its service life."""
        runs, first = first_events(trial, trial.runs, rates.sum(), life)
        left = life * trial.rng.random(len(runs)) - first  # from a failure to that moment
        software, down = np.full(len(runs), rates[0]), [runs[:0]]
        while (going := left > 0).any():
            seen_down, left, software = live(trial, left[going], software[going])
            runs = runs[going]
            down.append(runs[seen_down])
        return np.sort(np.concatenate(down))

    return failed

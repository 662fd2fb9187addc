"""A `safety` block: a demand comes at a random moment between two proof tests.

The standard's equations are simplified, and err on the safe side. So they lie above what this
finds, by more as the repair time or λDU T1 grows.
"""

from collections.abc import Sequence

import numpy as np

from optarch.kinds.safety.block import Safety
from optarch.numerics.arrays import Ints
from optarch.simulation.repairs import down_at
from optarch.simulation.trial import Sampler, Setup, Trial, failed_runs, first_events, union
from optarch.units.life import WARM_UP


def sampler(block: Safety, row: Sequence[int], setup: Setup) -> Sampler:
    kind, count, need = block.votes(np.array([row]), setup.totals)[0].tolist()
    if need <= 0 or count < need:
        return lambda trial: np.arange(trial.runs if need > 0 else 0)
    channel = block.channels[kind]
    # With no spare, the standard counts each channel's failures as its own.
    beta_d, beta = channel[-2:] if count > need else (0, 0)

    def lost(trial: Trial, copies: int, detected: float, hidden: float, seed: int) -> Ints:
        """The run of each of `copies` things a run that are down when the demand comes."""
        size = trial.runs * copies
        repairing = down_at(
            trial,
            size,
            lambda trial, size, horizon: first_events(trial, size, detected, horizon),
            channel.mttr,
            WARM_UP * channel.mttr,
        )
        since, when = first_events(trial, size, hidden, channel.proof_test)
        unseen = since[when < channel.proof_test * _moments(since // copies, seed)]
        found, _ = first_events(trial, size, hidden, channel.proof_test)
        waited = channel.proof_test * _moments(found // copies, seed)
        unmended = found[waited < trial.rng.exponential(channel.mttr, len(found))]
        return union(trial, [repairing, unseen, unmended]) // copies

    def failed(trial: Trial) -> Ints:
        seed = int(trial.rng.integers(2**52))
        own = lost(
            trial, count, (1 - beta_d) * channel.detected, (1 - beta) * channel.undetected, seed
        )
        short = failed_runs(trial, [own], lambda down: count - down[:, 0] >= need)
        common = lost(trial, 1, beta_d * channel.detected, beta * channel.undetected, seed)
        return union(trial, [short, common])

    return failed


def _moments(runs: Ints, seed: int) -> np.ndarray:
    """Each run's moment of demand, as a share of the interval: the same for all its channels."""
    # Steps of the golden ratio spread evenly, and whole numbers keep them exact.
    turns = runs.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(seed << 12)
    return np.asarray(turns / 2.0**64)

"""Identical units with spares and repair crews: a birth-death chain in the number that failed.

With j of n units working, failures come at λ (min(j, need) + dormancy max(j - need, 0)) and
repairs at μ min(n - j, crews). Units go on failing while the pool is down.
"""

import math

import numpy as np

from optarch.numerics import markov
from optarch.numerics.arrays import Floats
from optarch.numerics.chain import Chain
from optarch.numerics.markov_dense import down_log_loss


def standby_log_loss(
    units: int,
    need: int,
    failure_rate: float,
    repair_rate: float,
    crews: int,
    dormancy: float,
    *,
    time: float | None,
    first_failure: bool,
) -> float:
    """-ln of R(time) if `first_failure`, else of A(time), or of the steady state without a time."""
    if units < need:
        return math.inf
    if need <= 0 or failure_rate == 0 or time == 0:
        return 0.0
    spares = units - need
    if math.isinf(repair_rate) and crews:
        return need * failure_rate * (time or math.inf) if first_failure and not spares else 0.0
    # From k failed units to k + 1, and back. A first failure ends at one more than the spares.
    failed = np.arange(spares + 1 if first_failure else units)
    working = units - failed
    failing = failure_rate * (np.minimum(working, need) + dormancy * np.maximum(working - need, 0))
    repairing = repair_rate * np.minimum(failed + 1, crews) if crews else np.zeros(len(failed))
    down = np.arange(len(failed) + 1) > spares
    if time is None:
        if first_failure or not repairing.any():
            return math.inf
        return float(down_log_loss(_steady_state(failing, repairing), down))
    if _out_of_reach(failing, repairing, spares, time):
        return 0.0
    ends = np.concatenate([failed, failed + 1]), np.concatenate([failed + 1, failed])
    chain = Chain.of(len(down), *ends, np.concatenate([failing, repairing]))
    log_losses = markov.reliability_log_losses if first_failure else markov.availability_log_losses
    return float(log_losses(chain, down, [time])[0])


def standby_flows(
    units: int, need: int, failure_rate: float, repair_rate: float, crews: int, dormancy: float
) -> tuple[float, float]:
    """For each hour up in the long run, the failures that leave too few units, and the others."""
    working = units - np.arange(units - need + 1)
    failing = failure_rate * (need + dormancy * (working - need))
    repairing = repair_rate * np.minimum(np.arange(1, len(working)), crews)
    flows = failing * _steady_state(failing[:-1], repairing)
    return float(flows[-1]), float(flows[:-1].sum())


def _out_of_reach(failing: Floats, repairing: Floats, spares: int, time: float) -> bool:
    """Whether the chance to run out of spares by `time` is too small for a float."""
    most, fatal = float(failing[0]) * time, spares + 1  # Chernoff's bound on the failures by then
    if most < fatal and most * math.e / fatal < math.exp((most - 750) / fatal):
        return True
    # From all new, no state is likelier to be passed than in the long run.
    return bool(repairing.any()) and not _steady_state(failing, repairing)[spares:].any()


def _steady_state(failing: Floats, repairing: Floats) -> Floats:
    """P(k + 1) = P(k) failing / repairing, worked outward from the mode so nothing overflows."""
    mode = int((failing > repairing).sum())
    below = np.cumprod((repairing[:mode] / failing[:mode])[::-1])[::-1]
    weights = np.concatenate([below, [1], np.cumprod(failing[mode:] / repairing[mode:])])
    shares: Floats = weights / weights.sum()
    return shares

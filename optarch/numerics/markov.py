"""Steady state, mean time to failure and transients of a Markov chain of any size.

Results are right to 1e-9 relative on their small side, or `UnsolvedError` is raised. Small chains
are solved as dense matrices, and do not load scipy.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from optarch.numerics import markov_dense
from optarch.numerics.arrays import Bools, Floats
from optarch.numerics.chain import Chain, UnsolvedError

MOST_DENSE_STATES = 400


def steady_state(chain: Chain) -> Floats:
    """The long-run probabilities of a chain that has one closed class."""
    (trap,) = chain.traps()
    states = chain.reachable(trap)
    for _ in range(4):
        with np.errstate(all="ignore"):
            weights = _weights(chain.within(states), 0)
            if np.isfinite(total := weights.sum()):
                shares = np.zeros(chain.size)
                shares[states] = weights / total
                return shares
            # The first state is too rare to measure the others by: find a likely one.
            likely = int(_weights(chain.within(states), 1e-200).argmax())
        states[[0, likely]] = states[[likely, 0]]
    raise UnsolvedError("It passes between its likely states with a probability under 1e-300")


def _weights(chain: Chain, leak: float) -> Floats:
    """The time in each state for each hour in state 0, if each jump is lost with chance `leak`."""
    first = np.arange(chain.size) == 0
    exits = (chain.rates_into(first) + leak * chain.leaving())[1:]
    start = Chain(chain.size, chain.targets, chain.sources, chain.rates).rates_into(first)[1:]
    rest = chain.within(np.arange(1, chain.size))
    if chain.size <= MOST_DENSE_STATES:
        times = start @ markov_dense.sojourn_times(rest.dense(), exits)
    else:
        from optarch.numerics.markov_sparse import occupancy

        times = occupancy(rest, exits, start)
    return np.concatenate([[1], times])


def outage_rate(shares: Floats, into_down: Floats, down: Bools) -> float:
    """Outages for each hour up, from each state's share and its rate into the down states."""
    up = shares[~down].sum()
    return float(shares[~down] @ into_down[~down] / up) if up else math.inf


def mean_time_to_failure(chain: Chain, down: Bools) -> float:
    """The mean time to the first down state; infinite if that may never come."""
    if down[0]:
        return 0.0
    times = times_before_failure(chain, down)
    return math.inf if times is None else float(times.sum())


def times_before_failure(chain: Chain, down: Bools) -> Floats | None:
    """The mean time in each up state before the first down one; None if that may never come.

    If each failure restarts the chain, these are its steady state over its failure rate.
    """
    stopped = chain.stopped_at(down)
    failed = stopped.size - 1
    states = stopped.reachable()
    if [states[trap] for trap in stopped.within(states).traps()] != [failed]:
        return None
    states = states[states != failed]
    targets = np.where(stopped.targets == failed, 0, stopped.targets)
    restarting = Chain.of(stopped.size, stopped.sources, targets, stopped.rates).within(states)
    shares = np.zeros(failed)
    shares[states] = steady_state(restarting)
    rate = shares @ stopped.rates_into(np.arange(stopped.size) == failed)[:failed]
    return shares / rate if rate > 1e-308 else None


def availability_log_losses(chain: Chain, down: Bools, times: ArrayLike) -> Floats:
    """-ln A(t), the chance to be in an up state at each of the times."""
    moments = np.asarray(times, dtype=float)
    if chain.size > MOST_DENSE_STATES and chain.rates.size:
        from optarch.numerics.markov_transient import log_losses_at

        return log_losses_at(chain, down, moments)
    states = chain.reachable()
    rates = chain.within(states).dense()
    shares = np.array([markov_dense.distribution_at(rates, time) for time in moments])
    return markov_dense.down_log_loss(shares, down[states])


def reliability_log_losses(chain: Chain, down: Bools, times: ArrayLike) -> Floats:
    """-ln R(t), the chance of no visit to a down state by each of the times."""
    if down[0]:
        return np.full(np.shape(times), np.inf)
    stopped = chain.stopped_at(down)
    return availability_log_losses(stopped, np.arange(stopped.size) == stopped.size - 1, times)

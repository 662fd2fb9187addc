"""Small Markov chains, many at a time, without subtraction.

`rates[..., i, j]` is the rate from state i to state j. The diagonal is ignored, leading axes hold
separate chains, and every chain starts in state 0. Non-negative numbers are only added, multiplied
and divided, so the smallest probability has as many right digits as the largest.
"""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optarch.numerics.arrays import Bools, Floats
from optarch.numerics.probability import log_loss_of

Numbers: TypeAlias = NDArray[Any]  # real rates, or the complex ones of a Laplace transform

_PANEL = 32  # up to this size, single pivots beat matrix products
_TAYLOR_ORDER = 9  # at 1/16 jump a step, the terms left out weigh 3e-18 a jump
# Transition matrices are held times _ONE, so that the pieces of 1e-300 do not underflow.
_ONE = 2.0**510
_NEGLIGIBLE = 2.0**-640


def sojourn_times(rates: Numbers, exits: Numbers) -> Numbers:
    """N[i, j], the mean time in j before the chain leaves at the rates `exits`, starting from i.

    N = (diag(Σ_j rates + exits) - rates)^-1, by the elimination of Grassmann, Taksar and Heyman:
    a pivot is the sum of the rates that remain in its row, never a difference.
    """
    size = rates.shape[-1]
    if size <= _PANEL:
        return _sojourn_times_by_pivots(rates, exits)
    half = size // 2
    across, back = rates[..., :half, half:], rates[..., half:, :half]
    first = sojourn_times(rates[..., :half, :half], exits[..., :half] + across.sum(-1))
    onward, returns = first @ across, back @ first
    second = sojourn_times(
        rates[..., half:, half:] + back @ onward,
        exits[..., half:] + (returns @ exits[..., :half, None])[..., 0],
    )
    lower = second @ returns
    return np.block([[first + onward @ lower, onward @ second], [lower, second]])


def _sojourn_times_by_pivots(rates: Numbers, exits: Numbers) -> Numbers:
    size = rates.shape[-1]
    table = np.concatenate(
        [rates, exits[..., None], np.broadcast_to(np.eye(size), rates.shape)], -1
    )
    for state in range(size):
        live = table[..., state + 1 : state + size + 2]
        row = live[..., state, :]
        row /= row[..., : size - state].sum(-1, keepdims=True)
        table[..., state, state] = 0
        live += table[..., :, state, None] * row[..., None, :]
    return table[..., size + 1 :].copy()


def steady_state(rates: Floats) -> Floats:
    """The long-run probabilities of chains that can reach state 0 from every state."""
    times = rates[..., :1, 1:] @ sojourn_times(rates[..., 1:, 1:], rates[..., 1:, 0])
    weights = np.concatenate([np.ones_like(rates[..., 0, :1]), times[..., 0, :]], -1)
    shares: Floats = weights / weights.sum(-1, keepdims=True)
    return shares


def mean_time_to_failure(rates: Floats, down: Bools) -> Floats:
    """The mean time to the first down state: 1 / the failure rate if each failure restarts."""
    absorbing = stopped_at(rates, down)
    restarting, failing = absorbing[..., :-1, :-1], absorbing[..., :-1, -1]
    restarting[..., 0] += failing
    with np.errstate(divide="ignore", over="ignore"):
        mean: Floats = 1 / (steady_state(restarting) * failing).sum(-1)
    return mean


def stopped_at(rates: Floats, down: Bools) -> Floats:
    """The up states, followed by one state for all the down ones that is never left."""
    from_up = rates[..., ~down, :]
    size = from_up.shape[-2] + 1
    stopped = np.zeros((*rates.shape[:-2], size, size))
    stopped[..., :-1, :-1] = from_up[..., ~down]
    stopped[..., :-1, -1] = from_up[..., down].sum(-1)
    return stopped


def down_log_loss(shares: Floats, down: Bools) -> Floats:
    """-ln of the share of the up states."""
    return log_loss_of(shares[..., ~down].sum(-1), shares[..., down].sum(-1))


def distribution_at(rates: Floats, time: float) -> Floats:
    """The probability of each state at `time`."""
    step, doublings = _short_step(rates, time)
    matrix = _stochastic(sum(_taylor_terms(step)))
    for _ in range(doublings):
        matrix = _stochastic(matrix @ matrix)
    return matrix[..., 0, :] / _ONE


def mean_distribution(rates: Floats, time: float) -> Floats:
    """The share of [0, time] spent in each state."""
    step, doublings = _short_step(rates, time)
    terms = list(_taylor_terms(step))
    matrix = _stochastic(sum(terms))
    # The mean over a step is Σ_k P(more than k jumps) P^k, up to a factor.
    jumps = step.sum(-1).max()
    mean = sum(
        term[..., :1, :] * sum(jumps**j / math.perm(k + j + 1, j + 1) for j in range(len(terms)))
        for k, term in enumerate(terms)
    )
    for _ in range(doublings):
        mean = _stochastic(mean)
        mean = mean * _ONE + mean @ matrix
        matrix = _stochastic(matrix @ matrix)
    return _stochastic(mean)[..., 0, :] / _ONE


def _short_step(rates: Floats, time: float) -> tuple[Floats, int]:
    """(Q + ΛI) h, which is non-negative, for a step h = time / 2^doublings."""
    size = rates.shape[-1]
    step = rates * (1 - np.eye(size))
    leaving = step.sum(-1)
    fastest = 1.5 * leaving.max()
    step += (fastest - leaving)[..., None] * np.eye(size)
    # `size` more jumps are allowed for, as the path to the rarest state may need them all.
    jumps_log2 = math.log2(fastest) + math.log2(time) if fastest and time else 0
    doublings = 5 + math.ceil(max(jumps_log2, math.log2(size)))
    return step * math.ldexp(time, -doublings), doublings


def _taylor_terms(step: Floats) -> Iterator[Floats]:
    term = np.broadcast_to(_ONE * np.eye(step.shape[-1]), step.shape)
    yield term
    for order in range(1, _TAYLOR_ORDER + 1):
        term = term @ step / order
        yield term


def _stochastic(matrix: Any) -> Floats:
    """Rows scaled to add up to one. Otherwise each squaring would double the diagonal's error."""
    scaled: Floats = matrix * (_ONE / matrix.sum(-1, keepdims=True))
    scaled[scaled < _NEGLIGIBLE] = 0  # subnormal numbers are slow
    return scaled

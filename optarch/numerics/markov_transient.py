"""The chance that a large chain is down at given times.

Both methods step a distribution on with a non-negative operator and weigh what they record.
Uniformisation takes a step for each jump of the fastest state. Implicit steps do not care how
stiff the chain is, but need its states eliminated.
"""

import math
from collections.abc import Callable

import numpy as np

from optarch.numerics import markov_sparse
from optarch.numerics.arrays import Bools, Floats
from optarch.numerics.chain import Chain, UnsolvedError
from optarch.numerics.limits import check_clock
from optarch.numerics.markov_sparse import (
    HEADROOM,
    NEGLIGIBLE,
    Elimination,
    most_steps,
    step_matrix,
)
from optarch.numerics.probability import log_loss_of

_FIRST_JUMPS = 10_000  # tried before the states are eliminated
_FIRST_CHECK = 3_000
_IMPLICIT_STEPS = 400
_REACH = 8  # standard deviations to each side of a time, in implicit steps
_TOLERANCE = 1e-10


class _Walk:
    """A distribution stepped on from state 0, with its (up, down) shares after each step."""

    def __init__(self, step: Callable[[Floats], Floats], down: Bools) -> None:
        self._step, self._sides = step, np.array([~down, down], dtype=float)
        self.now: Floats = HEADROOM * np.eye(1, len(down))[0]
        self._record = [self._sides @ self.now]

    def until(self, steps: int) -> Floats:
        while len(self._record) <= steps:
            check_clock()
            self.now = self._step(self.now)
            self.now[self.now < NEGLIGIBLE] = 0
            self._record.append(self._sides @ self.now)
        record = np.array(self._record)
        shares: Floats = record / record.sum(1, keepdims=True)
        return shares


def log_losses_at(chain: Chain, down: Bools, times: Floats) -> Floats:
    """-ln of the chance to be in an up state at each time."""
    log_losses = uniformised(chain, down, times, _FIRST_JUMPS)
    if np.isnan(log_losses).any():
        elimination = Elimination(chain.size, chain.sources, chain.targets)
        methods: list[Callable[[Floats], Floats]] = [lambda at: uniformised(chain, down, at)]
        if elimination.peak_bytes <= markov_sparse.MOST_BYTES:
            jumping_work = chain.leaving().max() * times.max() * (len(chain.rates) + chain.size)
            heavy = elimination.peak_bytes > markov_sparse.LIGHT_BYTES
            turn = int(heavy or jumping_work < 4 * _IMPLICIT_STEPS * elimination.solve_work)
            methods.insert(turn, lambda at: implicit(chain, down, at, elimination))
        for method in methods:
            if (missing := np.isnan(log_losses)).any():
                log_losses[missing] = method(times[missing])
    if np.isnan(log_losses).any():
        raise UnsolvedError(
            f"Its state at {times[np.isnan(log_losses)].min():g} h cannot be had to nine digits: "
            "it is too large for rates that lie so far apart"
        )
    return log_losses


def uniformised(chain: Chain, down: Bools, times: Floats, most: float = math.inf) -> Floats:
    """Log losses by p(t) = Σ_k Poisson(k; Λt) p(0) P^k, and NaN where that takes too many steps.

    Stepping ends early once the distribution has stopped changing its shape in every state.
    """
    leaving = chain.leaving()
    pace = 1.1 * float(leaving.max())
    matrix = step_matrix(chain, chain.rates / pace, 1 - leaving / pace)
    walk, most = _Walk(matrix.__matmul__, down), min(most, most_steps(matrix))
    needed = np.ceil(pace * times + 40 * np.sqrt(pace * times) + 200)  # weights down to 1e-320
    stopped = not leaving[down].any()
    moving = ~down if stopped else np.ones_like(down)
    steps, shape, settled = _FIRST_CHECK, np.zeros(moving.sum()), False
    while True:
        steps = int(min(steps, needed.max(), most))
        record = walk.until(steps)
        if steps >= min(needed.max(), most):
            break
        mass = max(walk.now[moving].sum(), NEGLIGIBLE)
        earlier, shape = shape, walk.now[moving] / mass
        if settled := np.allclose(earlier, shape, rtol=_TOLERANCE, atol=1e20 * NEGLIGIBLE / mass):
            break
        steps += steps // 3
    reached = 0.85 * steps  # the Poisson weights of this mean end within the record
    log_losses = np.full(len(times), np.nan)
    known = pace * times <= reached if settled else needed <= steps
    log_losses[known] = [_poisson_log_loss(record, pace * time) for time in times[known]]
    if settled:
        decay = shape @ chain.rates_into(down)[moving] if stopped else 0.0
        later = times[~known] - reached / pace
        log_losses[~known] = _poisson_log_loss(record, reached) + decay * later
    return log_losses


def _poisson_log_loss(record: Floats, mean: float) -> float:
    mode = int(mean)
    below = np.cumprod(np.arange(mode, 0, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, len(record)))
    weights = np.concatenate([below, [1], above])
    return float(log_loss_of(*(weights @ record / weights.sum())))


def implicit(chain: Chain, down: Bools, times: Floats, elimination: Elimination) -> Floats:
    """Log losses from steps of exponential length, and NaN where two orders do not agree.

    k steps by (I - hQ)^-1 give the distribution at a random time, Erlang with mean kh. Counts
    around t/h are combined so that the spread of that time cancels to a high order.
    """
    log_losses = np.full(len(times), np.nan)
    steps = _IMPLICIT_STEPS
    while (missing := np.flatnonzero(np.isnan(log_losses))).size:
        last = missing[times[missing].argmax()]
        pace = steps / times[last]
        solve = elimination.solver(chain.rates / pace, np.ones(chain.size))
        record = _Walk(solve, down).until(steps + _REACH * math.isqrt(steps))
        for index in missing:
            log_losses[index] = _sharpened_log_loss(record, min(steps, pace * times[index]))
        steps = 4 * steps if np.isnan(log_losses[last]) else _IMPLICIT_STEPS
        if steps > _IMPLICIT_STEPS and steps * elimination.solve_work > markov_sparse.MOST_WORK:
            break
    return log_losses


def _sharpened_log_loss(record: Floats, count: float) -> float:
    if count < 2 * _REACH**2:
        return math.nan
    fine, coarse = (_sharpened(record, count, reach) for reach in (_REACH, _REACH - 1))
    agree = np.allclose(fine, coarse, rtol=_TOLERANCE, atol=1e-312)
    return float(log_loss_of(*np.maximum(fine, 0))) if agree else math.nan


def _sharpened(record: Floats, count: float, reach: int) -> Floats:
    """The shares at exactly `count` step lengths; exact for polynomials of degree 2 reach.

    The weights must have the moments of the inverse of Erlang smoothing, whose cumulants about
    `count` are -(-1)^m count for m >= 2.
    """
    spacing = math.isqrt(int(count))
    nodes = round(count) + spacing * np.arange(-reach, reach + 1)
    unit = spacing * reach
    moments = [1.0]
    for order in range(1, len(nodes)):
        moments.append(
            sum(
                math.comb(order - 1, m - 1) * -count * (-1 / unit) ** m * moments[order - m]
                for m in range(2, order + 1)
            )
        )
    powers = np.vander((nodes - count) / unit, increasing=True).T
    shares: Floats = np.linalg.solve(powers, moments) @ record[nodes]
    return shares

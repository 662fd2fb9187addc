"""What the working processors carry when they contend for the channels.

With x = s/(1 - s) for each processor, let P(t) = ∏(1 + x t), and let Q(t) be the sum over the
processors of v/(1 - s) times P(t) without that processor's factor. The throughput is Σ Q_k f(k)
over Σ P_k f(k), where f(k) = ∏_{l<=k} l/min(l, c) weighs k processors at c channels.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optarch.kinds.multiprocessor.model import Group
from optarch.numerics.arrays import Floats, Ints, chunks, distinct_rows
from optarch.numerics.limits import OutOfReachError, check_clock

ALWAYS_TABULATED = 60_000
"""Up to this many states in the whole catalogue, their throughputs are worked out at once."""
MOST_TABULATED = 20_000_000


class Polynomials(NamedTuple):
    """The coefficients of P and of Q: a row for each state of some of the processors."""

    weights: NDArray[Any]
    speeds: NDArray[Any]


class Throughput:
    """The throughput of a catalogue's states, at a cost that follows the states asked for.

    Args:
        processors: The types of processor.
        top: The most channels that a state may have.

    Example:
        >>> from optarch.numerics.counts import Counts
        >>> throughput = Throughput([Group(Counts(0, 2), 0, speed=100, bus_share=0.5)], top=2)
        >>> throughput.at(np.array([[2], [2]]), np.array([1, 2])).round(6).tolist()
        [160.0, 200.0]
    """

    def __init__(self, processors: Sequence[Group], top: int) -> None:
        self.processors, self.top = processors, top
        self.speeds = np.array([group.speed for group in processors])
        self.shares = np.array([group.bus_share for group in processors])
        self._odds = self.shares / (1 - self.shares)
        self._shape = [group.most + 1 for group in processors]
        self._states = math.prod(self._shape)

    def at(self, working: Ints, channels: Ints) -> Floats:
        """The throughput for each row of working processors, with that row's channels."""
        channels = np.minimum(channels, self.top)
        if not len(working):
            return np.zeros(0)
        if self._states < 2**62:
            _, first, state_of = np.unique(
                working @ self._strides, return_index=True, return_inverse=True
            )
        else:
            first, state_of = distinct_rows(working)
        states = working[first]
        if (precision := self.precision(states)) is None:
            return self._table[channels, working @ self._strides]
        order = np.argsort(states.sum(axis=1))
        width = int(states[order[-1]].sum()) + 1
        queue = _queue_weights(np.arange(self.top + 1), width, precision)
        carried = np.empty((len(states), self.top + 1))
        for some in chunks(len(states), width, cells=40_000):
            weights, speeds = self.polynomials(states[order[some]], precision)
            used = queue[:, : weights.shape[1]].T
            carried[order[some]] = (speeds @ used) / (weights @ used)
        carried[:, 0] = self._off_the_bus(states)
        return carried[state_of, channels]

    def of_pairs(
        self,
        channels: Ints,
        states: tuple[Ints, Ints],
        polynomials: tuple[Polynomials, Polynomials] | None,
    ) -> Floats:
        """The throughput of each sum of a left and a right state, by [channels, left, right].

        `polynomials` are those of the two sides, or None where `precision` gives None.
        """
        if polynomials is None:
            left_at, right_at = (side @ self._strides for side in states)
            return self._table[channels[:, None, None], left_at[:, None] + right_at]
        left, right = polynomials
        degrees = np.add.outer(*(np.arange(side.weights.shape[1]) for side in polynomials))
        queue = _queue_weights(channels, degrees[-1, -1] + 1, left.weights.dtype)[:, degrees]
        weights, speeds = left.weights @ queue, left.speeds @ queue
        carried = np.concatenate([speeds, weights], axis=2) @ np.hstack(right).T
        carried /= weights @ right.weights.T
        carried[channels == 0] = np.add.outer(*map(self._off_the_bus, states))
        return np.asarray(carried, dtype=float)

    def precision(self, states: Ints) -> type | None:
        """The type of number that holds the polynomials of these states; None to use a table."""
        cells = self._states * (self.top + 1)
        if cells <= ALWAYS_TABULATED:
            return None
        count, growth = int(states.sum(axis=1).max()), (states @ np.log1p(self._odds)).max()
        largest = math.lgamma(count + 1) + growth + math.log1p(self.speeds.max())
        if largest < 600:
            return np.float64
        if cells <= MOST_TABULATED:
            return None
        if largest < 0.85 * np.log(np.finfo(np.longdouble).max):
            return np.longdouble
        raise OutOfReachError(f"{count:,} processors of several types are too many for one bus")

    def polynomials(self, states: Ints, precision: type) -> Polynomials:
        """P and Q for each state, built a processor at a time."""
        totals = states.sum(axis=1)
        width = int(totals.max(initial=0))
        # Each state's processors stand in a row of slots. An empty slot changes nothing.
        kinds = np.full((len(states), width), len(self.speeds))
        every = np.tile(np.arange(len(self.speeds)), len(states))
        kinds[np.arange(width) < totals[:, None]] = every.repeat(states.ravel())
        odds = np.append(self._odds, 0)[kinds.T]
        running = np.append(self.speeds / (1 - self.shares), 0)[kinds.T]
        both = np.zeros((width + 1, 2, len(states)), dtype=precision)
        both[0, 0] = 1
        for slot in range(width):
            check_clock()
            gained = both[: slot + 1, 0] * running[slot]
            both[1 : slot + 2] += both[: slot + 1] * odds[slot]
            both[: slot + 1, 1] += gained
        return Polynomials(both[:, 0].T, both[:, 1].T)

    def ceiling(self, counts: Ints, channels: int) -> float:
        """No state of these processors carries more: a channel serves v/s of work at the most."""
        sharing = (self.shares > 0) & (counts > 0)
        served = channels * (self.speeds[sharing] / self.shares[sharing]).max(initial=0)
        return float(min(counts @ self.speeds, served + self._off_the_bus(counts))) * (1 + 1e-12)

    def _off_the_bus(self, states: Ints) -> Floats:
        carried: Floats = states @ (self.speeds * (self.shares == 0))
        return carried

    @cached_property
    def _strides(self) -> Ints:
        return np.cumprod([1, *self._shape[:0:-1]])[::-1].copy()

    @cached_property
    def _table(self) -> Floats:
        return np.stack([throughputs(self.processors, c).ravel() for c in range(self.top + 1)])


def _queue_weights(channels: Ints, width: int, precision: Any) -> NDArray[Any]:
    """f(k) for k under `width`, a row for each number of channels."""
    stretch = np.arange(width, dtype=precision) / np.maximum(channels, 1)[:, None]
    return np.cumprod(np.maximum(stretch, 1), axis=1)


def throughputs(processors: Sequence[Group], channels: int) -> Floats:
    """The throughput of every state, indexed by the number j_i that work of each type.

    With x = s/(1 - s), Z(j) = Σ_n ∏ C(j_i, n_i) x_i^n_i ∏_{k<=Σn} k/min(k, c) is the total weight
    of the queue's states, and throughput = Σ_i v_i j_i/(1 - s_i) Z(j - e_i)/Z(j). Z is built a
    processor at a time, in logarithms, by Pascal's rule G(j + e_i, k) = G(j, k) + x_i G(j, k + 1).
    """
    shape = tuple(group.most + 1 for group in processors)
    working = np.indices(shape, sparse=True)
    result = np.zeros(shape)
    sharing = sum(group.most for group in processors if group.bus_share)
    if channels >= sharing or channels == 0:
        for group, count in zip(processors, working, strict=True):
            result += group.speed * count * (channels > 0 or not group.bus_share)
        return result
    log_weight = _log_weights(processors, channels, sharing)
    for axis, (group, count) in enumerate(zip(processors, working, strict=True)):
        growth = np.diff(log_weight, axis=axis, prepend=np.inf)
        result += group.speed * count / (1 - group.bus_share) * np.exp(-np.maximum(growth, 0))
    return result


def _log_weights(processors: Sequence[Group], channels: int, sharing: int) -> Floats:
    queued = np.maximum(np.arange(sharing + 1) / channels, 1)
    table = np.cumsum(np.log(queued))  # the last axis is k; the others are the types so far
    for group in processors:
        if not group.bus_share:
            table = np.stack([table] * (group.most + 1), axis=-2)
            continue
        sharing -= group.most
        log_odds = np.log(group.bus_share / (1 - group.bus_share))
        layers = [table[..., : sharing + 1].copy()]
        for _ in range(group.most):
            check_clock()
            table = np.logaddexp(table[..., :-1], log_odds + table[..., 1:])
            layers.append(table[..., : sharing + 1].copy())
        table = np.stack(layers, axis=-2)
    return table[..., 0]

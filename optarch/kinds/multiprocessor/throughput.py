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
from optarch.kinds.multiprocessor.table import throughputs
from optarch.numerics.arrays import Bools, Floats, Ints, chunks, distinct_rows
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
        if self._is_small:
            return self._table.take(channels * self._states + working @ self._strides)
        first, state_of = self._distinct(working)
        states = working[first]
        if (precision := self.precision(states)) is None:
            return self._table.take(channels * self._states + working @ self._strides)
        # Far fewer halves of states are distinct than whole ones, so the halves are expanded.
        sides = [states * own for own in halved(states.max(axis=0))]
        (lefts, left_of), (rights, right_of) = map(self._distinct, sides)
        left, right = (
            self.polynomials(sides[0][lefts], precision),
            self.polynomials(sides[1][rights], precision),
        )
        degrees = np.add.outer(*(np.arange(side.weights.shape[1]) for side in (left, right)))
        queues = _queue_weights(np.arange(self.top + 1), degrees[-1, -1] + 1, precision)
        wanted = np.zeros((self.top + 1, len(states)), dtype=bool)
        wanted[channels, state_of] = True
        carried = np.tile(self._off_the_bus(states), (self.top + 1, 1))
        for count in np.flatnonzero(wanted[1:].any(axis=1)) + 1:
            every = np.flatnonzero(wanted[count])
            for some in (every[part] for part in chunks(len(every), len(degrees), 500_000)):
                used, used_of = np.unique(left_of[some], return_inverse=True)
                weights, speeds = ((each[used] @ queues[count, degrees])[used_of] for each in left)
                others = [each[right_of[some]] for each in right]
                moved = np.vecdot(speeds, others[0]) + np.vecdot(weights, others[1])
                carried[count, some] = moved / np.vecdot(weights, others[0])
        return carried[channels, state_of]

    def _distinct(self, states: Ints) -> tuple[Ints, Ints]:
        if self._states >= 2**62:
            return distinct_rows(states)
        codes, state_of = np.unique(states @ self._strides, return_inverse=True)
        one_of_each = np.empty(len(codes), dtype=np.int64)
        one_of_each[state_of] = np.arange(len(states))
        return one_of_each, state_of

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
        if self._is_small:
            return None
        count, growth = int(states.sum(axis=1).max()), (states @ np.log1p(self._odds)).max()
        largest = math.lgamma(count + 1) + growth + math.log1p(self.speeds.max())
        if largest < 600:
            return np.float64
        if self._states * (self.top + 1) <= MOST_TABULATED:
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
        both: NDArray[Any] = np.zeros((width + 1, 2, len(states)), dtype=precision)
        both[0, 0] = 1
        for slot in range(width):
            check_clock()
            gained = both[: slot + 1, 0] * running[slot]
            both[1 : slot + 2] += both[: slot + 1] * odds[slot]
            both[: slot + 1, 1] += gained
        return Polynomials(both[:, 0].T.copy(), both[:, 1].T.copy())

    def ceilings(self, counts: Ints, channels: Ints) -> Floats:
        """No state of these processors carries more: a channel serves v/s of work at the most."""
        sharing = (self.shares > 0) & (counts > 0)
        served = channels * (self.speeds[sharing] / self.shares[sharing]).max(initial=0)
        most: Floats = np.minimum(counts @ self.speeds, served + self._off_the_bus(counts))
        return most * (1 + 1e-12)

    def least_speeds(self, counts: Ints, channels: Ints) -> Floats:
        """By channels and type, a speed that a working processor has whichever others are down.

        It runs at v/(1 - s + sσ), where σ is the stretch of its wait, which is longest if all work.
        """
        logs = np.zeros(1)  # of the coefficients of P
        for odds in self._odds[self._odds > 0].repeat(counts[self._odds > 0]).tolist():
            logs = np.logaddexp(np.append(logs, -np.inf), np.append(-np.inf, logs + math.log(odds)))
        stretches = np.maximum(np.arange(len(logs) + 1) / np.maximum(channels, 1)[:, None], 1)
        logs = logs + np.cumsum(np.log(stretches[:, :-1]), axis=1)
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        stretch = np.average(stretches[:, 1:], axis=1, weights=weights)[:, None]
        speeds: Floats = self.speeds / (1 - self.shares + self.shares * stretch)
        return np.where((channels > 0)[:, None] | (self.shares == 0), speeds, 0)

    @property
    def _is_small(self) -> bool:
        return self._states * (self.top + 1) <= ALWAYS_TABULATED

    def _off_the_bus(self, states: Ints) -> Floats:
        carried: Floats = states @ (self.speeds * (self.shares == 0))
        return carried

    @cached_property
    def _strides(self) -> Ints:
        return np.cumprod([1, *self._shape[:0:-1]])[::-1].copy()

    @cached_property
    def _table(self) -> Floats:
        return np.stack([throughputs(self.processors, c).ravel() for c in range(self.top + 1)])


def halved(counts: Ints) -> tuple[Bools, Bools]:
    """Which types go to each of two halves, so that both have about as many states."""
    left, sizes = np.zeros(len(counts), dtype=bool), [1, 1]
    for kind in np.argsort(-counts, kind="stable").tolist():
        left[kind] = is_left = sizes[0] <= sizes[1]
        sizes[not is_left] *= int(counts[kind]) + 1
    return left, ~left


def _queue_weights(channels: Ints, width: int, precision: Any) -> NDArray[Any]:
    """f(k) for k under `width`, a row for each number of channels."""
    stretch = np.arange(width, dtype=precision) / np.maximum(channels, 1)[:, None]
    return np.cumprod(np.maximum(stretch, 1), axis=1)

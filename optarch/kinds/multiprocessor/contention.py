"""The chance that processors which contend for the channels carry a demand.

A design's processor types are split in two halves. A state is a pair of the halves' states, so
matrix products give all their throughputs. States too unlikely to show in the result are left out.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optarch.kinds.multiprocessor.model import (
    Group,
    channel_chances,
    group_log_losses,
    most_useful_channels,
)
from optarch.kinds.multiprocessor.throughput import Polynomials, Throughput, halved
from optarch.numerics.arrays import Bools, Floats, Ints, chunks, distinct_rows
from optarch.numerics.likely_states import likely_states
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import failure, log_loss_of

ALWAYS_SUMMED = 1_500
"""Up to this many states of a design's processors, none is left out."""
PRECISION = 1e-13
"""What is left out stays under this share of the chance to be down."""
_AT_ONCE = 4_000  # states
_TILTS = np.geomspace(0.05, 200, 24)
_MANY_STATES = 100_000  # fewer are all summed, if that tells a tiny chance to be up from none
_MOST_CACHED = 4_000_000  # numbers in the halves that are kept for later designs


class _Half(NamedTuple):
    """The states of some of a design's processor types, likeliest first."""

    working: Ints
    chances: Floats
    beyond: Floats  # the chance of all the states from each on, with those left out
    met: Bools  # whether these types have their needs
    idle: Bools  # whether none of them works
    polynomials: Polynomials | None


class Contention:
    """A multiprocessor whose throughput is less than the sum of its processors' speeds."""

    def __init__(self, links: Sequence[Group], processors: Sequence[Group]) -> None:
        self.links, self.processors = links, processors
        self.top = most_useful_channels(links, processors)
        self.needs = np.array([group.need for group in (*links, *processors)])
        self._halves: dict[tuple[object, ...], _Half] = {}
        self._cached = 0

    @cached_property
    def throughput(self) -> Throughput:
        """The throughput of its processors."""
        return Throughput(self.processors, self.top)

    def running(self, working: Ints) -> Floats:
        """The throughput for each row of working units, whether the needs are met or not."""
        split = len(self.links)
        return self.throughput.at(working[:, split:], working[:, :split].min(axis=1))

    def carried(self, working: Ints) -> Floats:
        """The demand that each row of working units meets; minus infinity if it is down anyway."""
        up = (working >= self.needs).all(axis=1) & working[:, len(self.links) :].any(axis=1)
        carried = np.full(len(working), -np.inf)
        carried[up] = self.running(working[up])
        return carried

    def log_loss(self, rows: Ints, log_losses: Floats, demands: Floats) -> Floats:
        """-ln of the chance that each design meets its demand, from its groups' log losses."""
        result, split = np.empty(len(rows)), len(self.links)
        channels, unmet = channel_chances(self.links, self.top, rows[:, :split], log_losses[:split])
        for some in alike(rows[:, split:]):
            up, down = self._sides(
                rows[some[0], split:],
                log_losses[split:],
                demands[some],
                channels[some],
                unmet[some],
            )
            result[some] = log_loss_of(up, down)
        return result

    def _sides(
        self, counts: Ints, log_losses: Floats, demands: Floats, channels: Floats, unmet: Floats
    ) -> tuple[Floats, Floats]:
        """P(up) and P(down) for designs that have the same processors."""
        states = math.prod((counts + 1).tolist())
        # A large design starts roughly, since each further failed unit multiplies its states.
        least = 0.0 if states <= ALWAYS_SUMMED else 1e-24 if states <= _MANY_STATES else 1e-19
        steps, step_of = np.unique(demands, return_inverse=True)
        while True:
            met, omitted = self._steps_met(counts, log_losses, steps, channels.max(axis=0), least)
            fewer, more = np.cumsum(met, axis=1), np.cumsum(met[:, :0:-1], axis=1)[:, ::-1]
            up = (more.T[step_of] * channels).sum(axis=1)
            down = (fewer.T[step_of] * channels).sum(axis=1) + unmet
            if not least:
                return up, down
            error = channels @ omitted / PRECISION
            if (rough := error > down).any():
                least = min(least * 1e-3, 1e-19 * float(down[rough].min()) or least**2)
            elif states <= _MANY_STATES and (error > up).any():
                least = 0.0
            else:
                return up, down

    def _steps_met(
        self, counts: Ints, log_losses: Floats, steps: Floats, weights: Floats, least: float
    ) -> tuple[Floats, Floats]:
        """By channels: the chance of meeting just the first 0, 1, ... steps, and of the rest.

        A state is left out if its chance times the `weights` of its channels is under `least`.
        """
        met, omitted = np.zeros((self.top + 1, len(steps) + 1)), np.zeros(self.top + 1)
        useful = np.flatnonzero(weights)
        if least:
            hopeless = self.throughput.ceilings(counts, useful) < steps[0]
            risks = self._risks(counts, log_losses, useful, steps[-1])
            safe = ~hopeless & (risks * weights[useful] < least)
            met[useful[hopeless], 0], met[useful[safe], -1] = 1, 1 - risks[safe]
            omitted[useful[safe]] = risks[safe]
            useful = useful[~hopeless & ~safe]
        if not len(useful):
            return met, omitted
        precision = self.throughput.precision(counts[None])
        lowest = least and 10.0 ** math.floor(min(math.log10(least / weights[useful].max()), 0))
        left, right = (
            self._half(counts, own, log_losses, lowest, precision) for own in halved(counts)
        )
        if len(left.chances) * len(right.chances) <= _AT_ONCE and not least:
            met[useful] = self._tally(useful, left, right, slice(None), len(right.chances), steps)
            return met, omitted
        for channels in useful.tolist():
            omitted[channels] = left.beyond[-1]
            for band, width in _bands(left.chances, right.chances, least / weights[channels]):
                omitted[channels] += left.chances[band].sum() * right.beyond[width]
                if width:
                    (more,) = self._tally(np.array([channels]), left, right, band, width, steps)
                    met[channels] += more
        return met, omitted

    def _risks(self, counts: Ints, log_losses: Floats, channels: Ints, demand: float) -> Floats:
        """For each number of channels, Chernoff's upper bound on the chance to be down."""
        speeds = self.throughput.least_speeds(counts, channels)
        scales = _TILTS / np.maximum(speeds.max(axis=1, keepdims=True), 1e-300)
        with np.errstate(divide="ignore"):
            downs = np.maximum(np.log(failure(log_losses)), -1e4)
        each = np.logaddexp(downs, -log_losses - scales[:, :, None] * speeds[:, None])
        short = np.exp(np.minimum((each @ counts + scales * max(demand, 0)).min(axis=1), 0))
        groups = zip(counts[:, None], self.needs[len(self.links) :], log_losses, strict=True)
        unmet = sum(group_log_losses(*group)[0] for group in groups)
        risks: Floats = np.minimum(short * (1 + 1e-9) + unmet, 1)
        return risks

    def _tally(
        self, channels: Ints, left: _Half, right: _Half, band: slice, width: int, steps: Floats
    ) -> Floats:
        """`_steps_met` over a band of the left states, each with the first `width` right ones."""
        check_clock()
        polynomials = None
        if left.polynomials and right.polynomials:
            polynomials = (
                Polynomials(*(each[band] for each in left.polynomials)),
                Polynomials(*(each[:width] for each in right.polynomials)),
            )
        states = left.working[band], right.working[:width]
        carried = self.throughput.of_pairs(channels, states, polynomials)
        carried[:, ~left.met[band]] = carried[:, :, ~right.met[:width]] = -np.inf
        carried[:, np.outer(left.idle[band], right.idle[:width])] = -np.inf
        if len(steps) == 1:
            up = carried >= steps[0]
            sides: Floats = np.stack([~up, up], axis=1) @ right.chances[:width]
            return sides @ left.chances[band]
        chances = np.outer(left.chances[band], right.chances[:width]).ravel()
        reached = steps.searchsorted(carried.reshape(len(channels), -1), side="right")
        tallies = [np.bincount(each, chances, len(steps) + 1) for each in reached]
        return np.array(tallies, dtype=float).reshape(len(channels), len(steps) + 1)

    def _half(
        self, counts: Ints, own: Bools, log_losses: Floats, least: float, precision: type | None
    ) -> _Half:
        counts, needs = counts * own, self.needs[len(self.links) :] * own
        key = (counts.tobytes(), needs.tobytes(), log_losses.tobytes(), least, precision)
        if key not in self._halves:
            if self._cached > _MOST_CACHED:
                self._halves, self._cached = {}, 0
            _, working, chances, omitted = likely_states(
                counts[None], log_losses, np.array([least])
            )
            order = np.argsort(-chances, kind="stable")
            working, chances = working[order], chances[order]
            self._cached += 200 + len(working) * (len(counts) + 2 * int(counts.sum()))
            self._halves[key] = _Half(
                working,
                chances,
                np.cumsum(np.append(omitted, chances[::-1]))[::-1],
                np.asarray((working >= needs).all(axis=1)),
                working.sum(axis=1) == 0,
                self.throughput.polynomials(working, precision) if precision else None,
            )
        return self._halves[key]


def alike(rows: Ints) -> list[Ints]:
    """The indices of each set of equal rows."""
    if not len(rows):
        return []
    _, kinds = distinct_rows(rows)
    order = np.argsort(kinds, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)


def _bands(left: Floats, right: Floats, least: float) -> Iterator[tuple[slice, int]]:
    """Runs of the left states, each with how many right ones make a pair likelier than `least`."""
    start = 0
    while start < len(left):
        width = int(np.count_nonzero(right * left[start] > least))
        stop = max(4 * start, _AT_ONCE // width + start + 1) if width else len(left)
        length = min(stop, len(left)) - start
        for some in chunks(length, width, cells=100_000):
            yield slice(start + some.start, start + min(some.stop, length)), width
        start = stop

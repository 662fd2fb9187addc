"""Lower bounds on the chance that a tied block's units fall short of a demand."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optarch.blocks.shortcuts import Carrier
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, long_run
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.likely_states import Capacities, likely_capacities, likely_states
from optarch.numerics.probability import failure
from optarch.search.exact.work_limit import WorkLimit
from optarch.units.unit import log_losses

_STATES_AT_ONCE = 120_000


class Staircases(NamedTuple):
    """A row for each design, with its likely states in the order of what they carry."""

    carried: Floats
    chances: Floats
    omitted: Floats
    """The chance of each design's other states. They stand as one that carries the most it can."""

    @property
    def short(self) -> Floats:
        """For each state, the chance of those before it, which carry no more."""
        short = np.zeros(self.chances.shape)
        np.cumsum(self.chances[:, :-1], axis=1, out=short[:, 1:])
        return short * (1 - 1e-12)


class Shortfall:
    """A carrier under one measure. The block's loss is at least `scale` times P(falling short)."""

    def __init__(self, carrier: Carrier, measure: Measure, work_limit: WorkLimit) -> None:
        self.carrier, self._work_limit = carrier, work_limit
        share, self.scale = carrier.independent_share, 1.0
        steady = measure.ungraded if measure.is_probability else long_run(measure)
        self.unit_losses = log_losses(carrier.units, steady, share)
        if isinstance(measure, FailureRate):
            # Outages are at least P(down) times the least λ + μ, which is the spectral gap of
            # independent units. The ratio of a unit's rate to its chance to be down is λ + μ.
            rates = share * np.array([unit.long_run_rate for unit in carrier.units])
            fallible = self.unit_losses > 0
            gaps = rates[fallible] / failure(self.unit_losses[fallible])
            self.scale = float(gaps.min()) if len(gaps) else 1.0

    @staticmethod
    def bounds(measure: Measure) -> bool:
        """Whether the chance to fall short is any bound on this measure's loss."""
        return measure.is_probability or isinstance(measure, FailureRate)

    def staircases(
        self, rows: Ints, fixed: Bools, least: Floats
    ) -> Iterator[tuple[slice, Staircases]]:
        """The staircases of partial designs, in batches.

        Args:
            rows: Their counts, which are 0 in the cells that are still open.
            fixed: For each cell, whether it is no longer open.
            least: For each design, the chance under which a state is left out.
        """
        start, count = 0, 64
        while start < len(rows):
            some = slice(start, start + count)
            stairs = _sorted(self._states(rows[some], fixed, least[some]), self.ceiling(rows[some]))
            self._work_limit.count(stairs.carried.size + 2_000)
            yield some, stairs
            start += count
            count = max(1, min(8 * count, _STATES_AT_ONCE // stairs.carried.shape[1]))

    def ceiling(self, rows: Ints) -> Floats:
        """The most that each row can carry."""
        return rows @ self.carrier.capacities

    def _states(self, rows: Ints, fixed: Bools, least: Floats) -> Capacities:
        carrier, needs = self.carrier, self.carrier.needs * fixed
        if carrier.throughput is None:
            return likely_capacities(rows, self.unit_losses, least, carrier.capacities, needs)
        owners, working, chances, omitted = likely_states(rows, self.unit_losses, least)
        carried = carrier.throughput(working)
        for cell in np.flatnonzero(needs):
            carried[working[:, cell] < needs[cell]] = -np.inf
        return Capacities(owners, carried, chances, omitted)


def _sorted(states: Capacities, ceilings: Floats) -> Staircases:
    owners, count = states.owners, len(ceilings)
    lengths = np.bincount(owners, minlength=count)
    width = int(lengths.max()) + 1
    at = np.arange(len(owners)) + (np.arange(count) * width + lengths - lengths.cumsum())[owners]
    carried, chances = np.full((count, width), -np.inf), np.zeros((count, width))
    carried.ravel()[at], chances.ravel()[at] = states.carried, states.chances
    carried[:, -1] = np.where(states.omitted > 0, ceilings * (1 + 1e-12), -np.inf)
    chances[:, -1] = states.omitted
    order = np.argsort(carried, axis=1) + width * np.arange(count)[:, None]
    return Staircases(carried.ravel()[order], chances.ravel()[order], states.omitted)

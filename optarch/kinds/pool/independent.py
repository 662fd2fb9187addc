"""A pool whose units fail, and are repaired, independently of each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError
from optarch.kinds.pool.keys import PoolKeys
from optarch.kinds.pool.model import NEVER, capacity_log_loss
from optarch.kinds.pool.outages import failure_flows
from optarch.measures.base import Measure
from optarch.measures.outages import long_run
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import failure, log_loss_of, success
from optarch.units.unit import Unit, log_losses


class Figures(NamedTuple):
    """What the models need of the parts under one measure, with an entry a part."""

    log_losses: Floats
    """Of a unit, given that it has no failure that is fatal for being uncovered."""
    uncovered: Floats
    """-ln of a unit's chance to have no such failure."""
    rates: Floats
    """A working unit's failures an hour, where the long run is asked for; else 0."""
    stop_hours: Floats
    """The mean stop after a failure that leaves enough units."""
    stop_chances: Floats
    """The chance that such a stop lasts longer than 0."""


def figures_of(spec: PoolKeys, parts: Sequence[Unit], measure: Measure, share: float) -> Figures:
    """The parts' figures under a probability, counting `share` of their failures."""
    losses, (covered, missed) = log_losses(parts, measure, share), spec.coverage
    uncovered, rates, hours, chances = np.zeros((4, len(parts)))
    repaired = np.array([not measure.over_mission and part.chance is None for part in parts])
    for index in np.flatnonzero(repaired).tolist():
        if rate := share * parts[index].long_run_rate:
            recovery = 1 / parts[index].repairs_per_hour if spec.recovery is None else spec.recovery
            rates[index] = rate
            hours[index] = covered * spec.failover + missed * recovery
            chances[index] = covered * (spec.failover > 0) + missed * (recovery > 0)
    if hours.any() and measure.time is not None:
        cause = "a pool with coverage or failover has an availability in the long run only"
        raise InputError(cause, "Write it as a markov block.")
    if missed:
        up, down = success(losses), failure(losses)
        fatal = np.minimum(log_loss_of(up + covered * down, missed * down), NEVER)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            given = np.where(up > 0, np.log1p(covered * down / up), np.inf)
        losses, uncovered = np.where(repaired, losses, given), np.where(repaired, 0, fatal)
    return Figures(losses, uncovered, rates, hours, chances)


class IndependentUnits:
    """The formulas for rows of counts, each with its need. `share` of the failures count."""

    def __init__(self, spec: PoolKeys, parts: Sequence[Unit], capacities: Floats) -> None:
        self._spec, self._parts, self._capacities = spec, parts, capacities
        self._figures: dict[tuple[Measure, float], Figures] = {}

    def figures(self, measure: Measure, share: float) -> Figures:
        """The parts' figures under a probability, or those behind the long-run failure rate."""
        key = measure if measure.is_probability else long_run(measure), share
        if key not in self._figures:
            self._figures[key] = figures_of(self._spec, self._parts, *key)
        return self._figures[key]

    def log_loss(self, rows: Ints, need: Floats, measure: Measure, share: float) -> Floats:
        each = self.figures(measure, share)
        result = capacity_log_loss(rows, each.log_losses, self._capacities, need)
        if self._spec.coverage.down:
            result += rows @ each.uncovered
        if each.stop_hours.any():
            _, masked = failure_flows(rows, each.log_losses, each.rates, self._capacities, need)
            result += np.log1p(masked @ each.stop_hours)
        return result

    def failure_rate(self, rows: Ints, need: Floats, measure: Measure, share: float) -> Floats:
        for part in self._parts:
            part.check(measure)
        each = self.figures(measure, share)
        fatal, masked = failure_flows(rows, each.log_losses, each.rates, self._capacities, need)
        up = success(capacity_log_loss(rows, each.log_losses, self._capacities, need))
        outages = fatal.sum(axis=1) + masked @ each.stop_chances
        rate: Floats = np.divide(outages, up, out=np.full(len(rows), np.inf), where=up > 1e-300)
        return rate

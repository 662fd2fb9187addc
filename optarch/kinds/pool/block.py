"""The `pool` kind: redundant parts, up while the working ones have enough capacity."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from optarch.blocks.base import Site
from optarch.blocks.counts import CountedBlock
from optarch.blocks.outline import Outline, redundant, spell_demand
from optarch.blocks.promises import Promises
from optarch.blocks.shortcuts import Shortcut, Shortlist
from optarch.blocks.solved import refusing_unsolved
from optarch.kinds.pool.carrier import pool_carrier
from optarch.kinds.pool.checks import check_keys, check_measure
from optarch.kinds.pool.independent import IndependentUnits
from optarch.kinds.pool.keys import LonePoolSpec, Part, PoolKeys, PoolSpec, unused_repair_times
from optarch.kinds.pool.model import all_down_weights, parallel_log_loss
from optarch.kinds.pool.outages import smallest_cuts
from optarch.kinds.pool.shortlist import Mixes
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, FaultsTolerated
from optarch.numerics.arrays import Floats, Ints
from optarch.specs.counts import Quorum, needed
from optarch.specs.fields import Demand
from optarch.units.unit import log_losses

if TYPE_CHECKING:
    from optarch.kinds.pool.identical import IdenticalUnits


class Pool(CountedBlock[PoolKeys, Part | LonePoolSpec]):
    """A row holds the count of each part."""

    spec_type = PoolSpec
    simulator = "optarch.kinds.pool.simulator:sampler"
    assumptions = (
        "Units fail independently, apart from any common cause, and at constant rates unless they "
        "have a lifetime. Taking over from a failed unit is instant and never fails, unless the "
        "pool has a coverage, a failover time or a switch."
    )

    def __init__(self, spec: PoolKeys, site: Site) -> None:
        super().__init__(spec, site, mix=spec.mix)
        self.reads = frozenset(spec.need.resources)
        self.capacities = np.array([part.capacity for part in self.parts])
        self.independent = IndependentUnits(spec, self.parts, self.capacities)
        plain = not (spec.stands_by or self.reads or spec.common_cause or spec.imperfect)
        fixed = spec.need.fixed if isinstance(spec.need, Demand) else 0
        self._parallel = plain and 0 < fixed <= min(part.capacity for part in self.parts)
        self._weights: dict[Measure, Floats] = {}
        check_keys(self)
        for measure in site.measures:
            if self._interact(measure) and not isinstance(measure, FaultsTolerated):
                check_measure(self, measure)

    def declare(self) -> Promises:
        spec, measures = self.spec, self.site.measures
        # Where each failure stops the pool, a unit that is down, or not needed, stops it less.
        rated = any(part.chance is None for part in self.parts)
        stops = spec.imperfect and rated and not all(m.over_mission for m in measures)
        # With unequal capacities, a pool that is seldom up may be up in its steadiest states.
        uneven = spec.mix and len(self.parts) > 1
        by_rate = uneven and any(isinstance(measure, FailureRate) for measure in measures)
        rises = not (self.reads and (stops or by_rate))
        # A unit that is back sooner in a mission has more time for an uncovered failure.
        exposed = rated and spec.coverage.down and any(m.mission_repair for m in measures)
        monotone = not (stops or exposed)
        return Promises(monotone, rises_with_totals=rises, shortcut=True, mission_repair=True)

    def needs(self, rows: Ints, totals: Floats) -> Floats:
        """For each row, the capacity that must work."""
        read = totals if self.reads else np.zeros((len(rows), 0))
        return needed(self.spec.need, rows.sum(axis=1), read)

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        if self._parallel and not measure.mission_repair:  # the commonest case, and so the quickest
            if measure not in self._weights:
                self._weights[measure] = all_down_weights(log_losses(self.parts, measure))
            return parallel_log_loss(rows, self._weights[measure])
        return self._losses(rows, measure, totals)

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return self._losses(rows, measure, totals)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        can_fail = [part.can_fail for part in self.parts]
        return smallest_cuts(rows, self.capacities, can_fail, self.needs(rows, totals))

    def _losses(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        """The log losses or failure rates: the units' own, and that of any common cause."""
        need, beta = self.needs(rows, totals), self.spec.common_cause
        self.independent.figures(measure, 1.0)  # refuses data that cannot give the measure
        result = np.where(need > 0, np.inf, 0.0)
        works = (need > 0) & (rows @ self.capacities >= need)
        shared = works & (rows.sum(axis=1) > 1) & (beta > 0)
        for some, share in ((works & ~shared, 1.0), (shared, 1 - beta)):
            if some.any():
                result[some] = self._own_losses(rows[some], need[some], measure, share)
        if shared.any():
            result[shared] += np.where(rows[shared] > 0, self._common(measure), np.inf).min(axis=1)
        return result

    def _own_losses(self, rows: Ints, need: Floats, measure: Measure, share: float) -> Floats:
        model: IndependentUnits | IdenticalUnits = self.independent
        if self._interact(measure):
            check_measure(self, measure)
            model = self._identical
        with refusing_unsolved(self.site, "Lower the pool's count."):
            if measure.is_probability:
                return model.log_loss(rows, need, measure, share)
            return model.failure_rate(rows, need, measure, share)

    def _common(self, measure: Measure) -> Floats:
        """For each part, the loss of the common cause if it is the best of the parts in use."""
        if measure.is_probability:
            return log_losses(self.parts, measure, self.spec.common_cause)
        return np.array([self.spec.common_cause * part.long_run_rate for part in self.parts])

    def _interact(self, measure: Measure) -> bool:
        """Whether one unit's failure or repair changes what happens to another."""
        rated = any(part.chance is None for part in self.parts)
        return self.spec.stands_by or (measure.mission_repair and rated)

    @cached_property
    def _identical(self) -> "IdenticalUnits":
        from optarch.kinds.pool.identical import IdenticalUnits

        most = [high for _, high in self.ranges]
        return IdenticalUnits(self.spec, self.parts, most, self.independent)

    def find_shortcut(self) -> Shortcut | None:
        measures = self.site.measures
        if not self.spec.mix or len(self.parts) == 1 or any(map(self._interact, measures)):
            return None
        mixes = Mixes.of(self, self.independent, self._common)
        listed = Shortlist(mixes.shortlist) if mixes else None
        if isinstance(self.spec.need, Quorum) or (listed and not self.reads):
            return listed
        return pool_carrier(self, self.spec.need, self.capacities, self.spec.common_cause, listed)

    def outline(self, row: Sequence[int]) -> Outline:
        spec, notes = self.spec, []
        if isinstance(spec.need, Quorum):
            notes.append(f"needs {spec.need.of(np.array(sum(row)))}")
        elif spec.need != Demand(1.0):
            notes.append(f"needs {spell_demand(spec.need, self.site.resources)}")
        if spec.dormancy is not None and spec.dormancy < 1:
            notes.append("warm spares" if spec.dormancy else "cold spares")
        if spec.crews:
            notes.append(f"{spec.crews} crew{'s' * (spec.crews > 1)}")
        if spec.common_cause:
            notes.append(f"{100 * spec.common_cause:g}% common cause")
        if spec.coverage.down:
            notes.append(f"{100 * spec.coverage.up:.12g}% coverage")
        return redundant(zip(self.names, row, strict=True), ", ".join(notes))

    def notes(self, row: Sequence[int]) -> list[str]:
        measures = self.site.measures
        # Where the repair times serve no measure at all, loading has warned of it.
        if all(measure.over_mission for measure in measures):
            return []
        used = [part for part, count in zip(self.parts, row, strict=True) if count]
        if not unused_repair_times(self.spec, used, row, measures):
            return []
        return ["Reliability counts no repairs during the mission, as mission_repair is not set."]

"""The `pool` kind: redundant parts, up while the working ones have enough capacity."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from optarch.blocks.base import Site
from optarch.blocks.counts import CountedBlock
from optarch.blocks.outline import Outline, redundant, spell_demand
from optarch.blocks.promises import Promises
from optarch.blocks.shortcuts import Shortcut, Shortlist
from optarch.blocks.solved import refusing_unsolved
from optarch.kinds.pool.keys import LonePoolSpec, Part, PoolKeys, PoolSpec
from optarch.kinds.pool.model import all_down_weights, capacity_log_loss, parallel_log_loss
from optarch.kinds.pool.outages import failure_flows, smallest_cuts
from optarch.kinds.pool.shortlist import shortlist
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, long_run
from optarch.numerics.arrays import Floats, Ints
from optarch.specs.counts import Quorum, needed
from optarch.specs.fields import Demand
from optarch.units.unit import log_losses

_MOST_LEVELS = 200


class Pool(CountedBlock[PoolKeys, Part | LonePoolSpec]):
    """A row holds the count of each part."""

    spec_type = PoolSpec
    simulator = "optarch.kinds.pool.simulator:sampler"
    assumptions = (
        "Units fail independently, apart from any common cause, at constant rates. "
        "Switching to a spare is instant and never fails."
    )

    def __init__(self, spec: PoolKeys, site: Site) -> None:
        super().__init__(spec, site, mix=spec.mix)
        self.reads = frozenset(spec.need.resources)
        self.capacities = np.array([part.capacity for part in self.parts])
        self.standby = spec.crews is not None or spec.dormancy is not None
        plain = not (self.standby or self.reads or spec.common_cause)
        fixed = spec.need.fixed if isinstance(spec.need, Demand) else 0
        self._parallel = plain and 0 < fixed <= min(part.capacity for part in self.parts)
        self._weights: dict[Measure, Floats] = {}
        self._chains: dict[tuple[Measure, int, int, int], float] = {}
        if isinstance(spec.need, Quorum) and (self.capacities != 1).any():
            cause = f"need: {spec.need} counts units, so their capacity would have no effect"
            raise site.error(cause, "Leave out capacity, or give the need as a number.", "need")
        if self.standby or site.mission_repair:
            self._check_identical_units()

    def declare(self) -> Promises:
        rises = not self.reads or not any(isinstance(m, FailureRate) for m in self.site.measures)
        return Promises(monotone=True, rises_with_totals=rises, shortcut=True, mission_repair=True)

    def _check_identical_units(self) -> None:
        spec = self.spec
        if spec.mix and len(self.parts) > 1 and spec.count[1] > 1:
            what, cure = "a mixed pool", "set mix: false"
        elif (self.capacities != 1).any():
            what, cure = "a pool with capacities", "leave out capacity"
        elif spec.common_cause:
            what, cure = "a pool with a common_cause", "leave out common_cause"
        else:
            self._check_chain_data()
            return
        if self.standby:
            cause = f"crews and dormancy need identical units, and {self.site.at[-1]!r} is {what}"
            raise self.site.error(cause, f"Leave them out, or {cure}.")
        self.refuse_mission_repair(what, cure)

    def _check_chain_data(self) -> None:
        if self.spec.crews == 0:
            raise self.site.error("with 0 crews nothing is repaired", "Give 1 or more.", "crews")
        repaired = self.spec.count[1] > 1 and any(m.mission_repair for m in self.site.measures)
        for index, part in enumerate(self.parts):
            if part.chance is not None and self.standby:
                cause = "crews and dormancy need rates, not a plain probability"
                raise self.part_error(index, cause, "Give an mtbf or a failure_rate.")
            if part.chance is None and repaired and not part.repairable:
                cause = "mission_repair needs a repair time"
                raise self.part_error(index, cause, "Add an mttr or a repair_rate.")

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
        return redundant(zip(self.names, row, strict=True), ", ".join(notes))

    def needs(self, rows: Ints, totals: Floats) -> Floats:
        """For each row, the capacity that must work."""
        return needed(self.spec.need, rows.sum(axis=1), totals if self.reads else rows[:, :0] * 1.0)

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        parts, beta = self.parts, self.spec.common_cause
        if self._parallel and not measure.mission_repair:  # the commonest case, and so the quickest
            if measure not in self._weights:
                self._weights[measure] = all_down_weights(log_losses(parts, measure))
            return parallel_log_loss(rows, self._weights[measure])
        need = self.needs(rows, totals)
        log_loss = capacity_log_loss(rows, log_losses(parts, measure), self.capacities, need)
        if beta:
            own = capacity_log_loss(
                rows, log_losses(parts, measure, 1 - beta), self.capacities, need
            )
            shared = np.where(rows > 0, log_losses(parts, measure, beta), np.inf).min(axis=1)
            return np.where((rows.sum(axis=1) > 1) & (need > 0), own + shared, log_loss)
        if self.standby or measure.mission_repair:
            needs = np.broadcast_to(need, len(rows))
            for index, (kind, units) in enumerate(zip(rows.argmax(1), rows.max(1), strict=True)):
                if parts[kind].chance is None and 0 < needs[index] <= units:
                    log_loss[index] = self._chain(measure, kind, units, math.ceil(needs[index]))
        return log_loss

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        from optarch.kinds.pool.standby import standby_flows

        spec, need = self.spec, self.needs(rows, totals)
        rates = np.array([part.long_run_rate for part in self.parts])
        result = np.where(need > 0, np.inf, 0.0)
        works = (need > 0) & (rows @ self.capacities >= need)
        betas = np.where(rows.sum(axis=1) > 1, spec.common_cause, 0)
        for beta in np.unique(betas[works]).tolist():
            some = np.flatnonzero(works & (betas == beta))
            own = log_losses(self.parts, long_run(measure), 1 - beta)
            fatal, _ = failure_flows(
                rows[some], own, (1 - beta) * rates, self.capacities, need[some]
            )
            loss = capacity_log_loss(rows[some], own, self.capacities, need[some])
            shared = np.where(rows[some] > 0, beta * rates, np.inf).min(axis=1)
            result[some] = fatal.sum(axis=1) * np.exp(loss) + shared
        for index in np.flatnonzero(works).tolist() if self.standby else ():
            part, units = self.parts[rows[index].argmax()], int(rows[index].max())
            if part.can_fail:
                result[index], _ = standby_flows(
                    units,
                    math.ceil(need[index]),
                    part.rate,
                    part.repairs_per_hour,
                    spec.crews or units,
                    1.0 if spec.dormancy is None else spec.dormancy,
                )
        return result

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        can_fail = [part.can_fail for part in self.parts]
        return smallest_cuts(rows, self.capacities, can_fail, self.needs(rows, totals))

    def _chain(self, measure: Measure, kind: int, units: int, need: int) -> float:
        from optarch.kinds.pool.standby import standby_log_loss

        key = (measure, kind, units, need)
        if key not in self._chains:
            spec, part = self.spec, self.parts[kind]
            first_failure = measure.over_mission
            repaired = part.rate > 0 and (
                not first_failure or (measure.mission_repair and units > need)
            )
            with refusing_unsolved(self.site, "Lower the pool's count."):
                self._chains[key] = standby_log_loss(
                    int(units),
                    need,
                    part.rate,
                    part.repairs_per_hour if repaired else 0.0,
                    spec.crews or int(units),
                    1.0 if spec.dormancy is None else spec.dormancy,
                    time=measure.time,
                    first_failure=first_failure,
                )
        return self._chains[key]

    def find_shortcut(self) -> Shortcut | None:
        if not all(measure.is_probability for measure in self.site.measures):
            return None
        if self.reads or isinstance(self.spec.need, Quorum):
            need = self._beyond_reach()
        else:
            need = float(self.spec.need.amounts(np.zeros((1, 0)))[0])
        if need is None or not self.spec.mix or len(self.names) == 1:
            return None
        beta, measures = self.spec.common_cause, self.site.measures
        own = np.array([log_losses(self.parts, m, 1 - beta) for m in measures])
        shared = np.array([log_losses(self.parts, m, beta) for m in measures]) if beta else None
        return Shortlist(
            partial(shortlist, self.counts, self.price_list, self.capacities, need, own, shared)
        )

    def _beyond_reach(self) -> float | None:
        """A need that no mix meets, so that a shortlist for it serves every need.

        None if the capacities add up in too many ways for mixes to be compared at each.
        """
        if (self.capacities % 1).any() or self.capacities.max() > 2**53:
            return None
        step, most = (
            math.gcd(*map(int, self.capacities)),
            self.spec.count[1] * self.capacities.max(),
        )
        return float(most + step) if most <= _MOST_LEVELS * step else None

"""The `pool` kind: redundant parts, up while the working ones have enough capacity."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Annotated

import numpy as np
from pydantic import Field, StrictBool

from optarch.blocks.base import Block, BlockSpec, Design, Item, Site
from optarch.blocks.counts import read_counts, spell_range
from optarch.blocks.outline import Outline, redundant, spell_demand
from optarch.blocks.promises import Promises
from optarch.blocks.shortcuts import Shortcut, Shortlist
from optarch.blocks.solved import refusing_unsolved
from optarch.inputs.errors import InputError
from optarch.kinds.pool.model import all_down_weights, capacity_log_loss, parallel_log_loss
from optarch.kinds.pool.shortlist import shortlist
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.compositions import Compositions
from optarch.specs.fields import Count, Demand, DemandField, Positive, Share, Whole
from optarch.units.unit import NamedUnit, catalogue, log_losses, prices

_MOST_LEVELS = 200


class Part(NamedUnit):
    """A type of part in a pool."""

    count: Count | None = Field(None, description="How many; by default 0 up to the pool's most.")
    capacity: Positive = Field(1.0, description="What one working unit gives towards `need`.")


class PoolSpec(BlockSpec):
    """Redundant parts: parallel, k-out-of-n or weighted k-out-of-n."""

    parts: Annotated[tuple[Part, ...], *catalogue(Part)] = Field(
        description="The types of part on offer: a list, or a table file."
    )
    count: Count = Field((1, 8), description="How many units in all; 1..8 by default.")
    need: DemandField = Field(Demand(1.0), description="The capacity that must work; 1 by default.")
    mix: StrictBool = Field(True, description="Whether types of part may be mixed.")
    common_cause: Share = Field(0.0, description="The share of failures that hit every unit.")
    crews: Whole | None = Field(None, description="Repairs at a time; by default one a unit.")
    dormancy: Share | None = Field(
        None, description="A spare's failure rate over a working unit's: 0 cold, 1 hot (default)."
    )

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        if "count" not in self.model_fields_set:
            for part in self.parts:
                if part.count and part.count[1] > self.count[1]:
                    yield (
                        f"{part.name!r} may count {part.count[1]}, but a pool holds "
                        f"{self.count[1]} units at most unless it has a `count` of its own."
                    )


class Pool(Block[PoolSpec]):
    """A row holds the count of each part."""

    spec_type = PoolSpec
    simulator = "optarch.kinds.pool.simulator:sampler"
    assumptions = (
        "Units fail independently, apart from any common cause, at constant rates. "
        "Switching to a spare is instant and never fails."
    )

    def __init__(self, spec: PoolSpec, site: Site) -> None:
        super().__init__(spec, site)
        most = spec.count[1]
        self.names = [part.name for part in spec.parts]
        self.ranges = tuple(
            (part.count[0], min(part.count[1], most)) if part.count else (0, most)
            for part in spec.parts
        )
        self.counts = Compositions(self.ranges, spec.count, spec.mix)
        self.sizes = tuple(high + 1 for _, high in self.ranges)
        self.option_count = self.counts.size()
        self.reads = frozenset(spec.need.resources)
        self.prices = prices(spec.parts, site.resources)
        self.capacities = np.array([part.capacity for part in spec.parts])
        self.standby = spec.crews is not None or spec.dormancy is not None
        plain = not (self.standby or self.reads or spec.common_cause)
        self._parallel = plain and 0 < spec.need.fixed <= min(p.capacity for p in spec.parts)
        self._weights: dict[Measure, Floats] = {}
        self._chains: dict[tuple[Measure, int, int, int], float] = {}
        if not self.option_count:
            raise site.error(
                f"no design fits both the pool's count ({spell_range(*spec.count)}) and its "
                f"parts' counts{'' if spec.mix else ' with mix: false'}",
                "Widen the pool's count, or start the parts' counts at 0.",
                "count",
            )
        if self.standby or site.mission_repair:
            self._check_identical_units()

    def declare(self) -> Promises:
        return Promises(monotone=True, rises_with_totals=True, shortcut=True, mission_repair=True)

    def _check_identical_units(self) -> None:
        spec = self.spec
        if spec.mix and len(spec.parts) > 1 and spec.count[1] > 1:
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
        for index, part in enumerate(self.spec.parts):
            if part.chance is not None and self.standby:
                cause = "crews and dormancy need rates, not a plain probability"
                raise self.site.error(cause, "Give an mtbf or a failure_rate.", "parts", index)
            if part.chance is None and repaired and not part.repairable:
                cause = "mission_repair needs a repair time"
                raise self.site.error(cause, "Add an mttr or a repair_rate.", "parts", index)

    def options(self) -> Ints:
        return self.counts.listed()

    def make_valid(self, rows: Ints) -> Ints:
        return self.counts.nearest(rows)

    def row(self, design: object) -> list[int]:
        counts = read_counts(design, self.names, self.ranges)
        low, high = self.spec.count
        if not low <= sum(counts) <= high:
            allowed = spell_range(low, high)
            cause = f"the design has {sum(counts)} units, but the pool's count is {allowed}"
            raise InputError(cause, "Change the design, or widen the count.")
        if not self.spec.mix and sum(map(bool, counts)) > 1:
            raise InputError("the design mixes parts, but mix is false", "Use one type of part.")
        return counts

    def design(self, row: Sequence[int]) -> Design:
        return {name: count for name, count in zip(self.names, row, strict=True) if count}

    def items(self, row: Sequence[int]) -> list[Item]:
        return [Item(p.name, n, p) for p, n in zip(self.spec.parts, row, strict=True) if n]

    def outline(self, row: Sequence[int]) -> Outline:
        spec, notes = self.spec, []
        if spec.need != Demand(1.0):
            notes.append(f"needs {spell_demand(spec.need, self.site.resources)}")
        if spec.dormancy is not None and spec.dormancy < 1:
            notes.append("warm spares" if spec.dormancy else "cold spares")
        if spec.crews:
            notes.append(f"{spec.crews} crew{'s' * (spec.crews > 1)}")
        if spec.common_cause:
            notes.append(f"{100 * spec.common_cause:g}% common cause")
        return redundant(zip(self.names, row, strict=True), ", ".join(notes))

    def spend(self, rows: Ints) -> Floats:
        spend: Floats = rows.astype(float) @ self.prices
        return spend

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        parts, beta = self.spec.parts, self.spec.common_cause
        if self._parallel and not measure.mission_repair:  # the commonest case, and so the quickest
            if measure not in self._weights:
                self._weights[measure] = all_down_weights(log_losses(parts, measure))
            return parallel_log_loss(rows, self._weights[measure])
        need = self.spec.need.amounts(totals) if self.reads else self._fixed_need
        log_loss = capacity_log_loss(rows, log_losses(parts, measure), self.capacities, need)
        if beta:
            own = capacity_log_loss(
                rows, log_losses(parts, measure, 1 - beta), self.capacities, need
            )
            shared = np.where(rows > 0, log_losses(parts, measure, beta), np.inf).min(axis=1)
            return np.where(rows.sum(axis=1) > 1, own + shared, log_loss)
        if self.standby or measure.mission_repair:
            needs = np.broadcast_to(need, len(rows))
            for index, (kind, units) in enumerate(zip(rows.argmax(1), rows.max(1), strict=True)):
                if parts[kind].chance is None and 0 < needs[index] <= units:
                    log_loss[index] = self._chain(measure, kind, units, math.ceil(needs[index]))
        return log_loss

    @cached_property
    def _fixed_need(self) -> Floats:
        return self.spec.need.amounts(np.zeros((1, 0)))

    def _chain(self, measure: Measure, kind: int, units: int, need: int) -> float:
        from optarch.kinds.pool.standby import standby_log_loss

        key = (measure, kind, units, need)
        if key not in self._chains:
            spec, part = self.spec, self.spec.parts[kind]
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
        need = self._beyond_reach() if self.reads else float(self._fixed_need[0])
        if need is None or not self.spec.mix or len(self.names) == 1:
            return None
        beta, measures = self.spec.common_cause, self.site.measures
        own = np.array([log_losses(self.spec.parts, m, 1 - beta) for m in measures])
        shared = (
            np.array([log_losses(self.spec.parts, m, beta) for m in measures]) if beta else None
        )
        return Shortlist(
            partial(shortlist, self.counts, self.prices, self.capacities, need, own, shared)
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

"""The `multiprocessor` kind: groups of buses, memory and processors that carry a demand."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from optarch.blocks.base import Block, BlockSpec, Design, Item, Site
from optarch.blocks.counts import read_counts
from optarch.blocks.outline import Outline, redundant, spell_demand
from optarch.blocks.promises import Promises
from optarch.blocks.shortcuts import Shortcut, Sum, Term
from optarch.inputs.errors import InputError
from optarch.kinds.multiprocessor.model import (
    Capacity,
    Group,
    group_log_losses,
    most_useful_channels,
)
from optarch.kinds.pool.model import all_down_weights, capacity_log_loss
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints, cartesian
from optarch.numerics.probability import log_loss_of, opposite
from optarch.specs.fields import Count, DemandField, Positive, Share, Whole
from optarch.units.unit import NamedUnit, catalogue, log_losses, prices

MOST_STATES = 20_000_000  # of channels and working processors, where they contend under a demand


class Link(NamedUnit):
    """A group of identical buses or memory modules."""

    count: Count = Field(description="How many.")
    need: Whole = Field(1, description="How many must work.")


class Processor(NamedUnit):
    """A group of identical processors."""

    count: Count = Field(description="How many.")
    need: Whole = Field(0, description="How many must work.")
    speed: Positive | None = Field(None, description="What one carries alone; needed with demand.")
    bus_share: Share = Field(0.0, description="The share of its time that one holds a bus.")


class MultiprocessorSpec(BlockSpec):
    """Heterogeneous processors that share buses and memory."""

    processors: Annotated[tuple[Processor, ...], *catalogue(Processor)] = Field(
        description="The types of processor on offer: a list, or a table file."
    )
    buses: Link = Field(description="The buses.")
    memory: Link | None = Field(None, description="The memory modules.")
    demand: DemandField | None = Field(None, description="The throughput that it must carry.")

    @property
    def links(self) -> list[Link]:
        return [self.buses, self.memory] if self.memory else [self.buses]

    @model_validator(mode="after")
    def _check_groups(self) -> Self:
        names = [group.name for group in (*self.links, *self.processors)]
        if repeated := [name for name in names[:2] if names.count(name) > 1]:
            raise InputError(f"two groups are named {repeated[0]!r}", "Rename one.")
        for index, group in enumerate(self.processors):
            at = ("processors", index)
            if self.demand and group.speed is None:
                raise InputError(
                    f"{group.name!r} has no speed, which demand needs", "Add it.", at=at
                )
            if group.bus_share == 1:
                raise InputError("a bus_share of 1 leaves no time to work", "Give less.", at=at)
        return self


class Multiprocessor(Block[MultiprocessorSpec]):
    """A row holds the count of each group: buses, memory, then the processors."""

    spec_type = MultiprocessorSpec
    simulator = "optarch.kinds.multiprocessor.simulator:sampler"
    assumptions = (
        "Units fail and are repaired independently, at constant rates. Every working processor "
        "runs, and waits for a bus and a memory module as in a closed queue."
    )

    def __init__(self, spec: MultiprocessorSpec, site: Site) -> None:
        super().__init__(spec, site)
        self.units: list[Link | Processor] = [*spec.links, *spec.processors]
        self.links = [Group(*link.count, link.need) for link in spec.links]
        self.processors = [
            Group(*each.count, each.need, each.speed or 0.0, each.bus_share)
            for each in spec.processors
        ]
        self.groups = self.links + self.processors
        self.sizes = tuple(group.most + 1 for group in self.groups)
        self.option_count = math.prod(group.most - group.least + 1 for group in self.groups)
        self.reads = frozenset(spec.demand.resources if spec.demand else ())
        self.prices = prices(self.units, site.resources)
        self._sides: dict[tuple[Measure, int], Floats] = {}
        self._contended = bool(spec.demand) and any(group.bus_share for group in self.processors)
        self.refuse_mission_repair("a multiprocessor", "model it as pools")
        states = math.prod(max(2, size) for size in self.sizes[len(self.links) :])
        states *= most_useful_channels(self.links, self.processors) + 1
        if self._contended and states > MOST_STATES:
            cause = f"the throughput has over {MOST_STATES:,} states, which is the limit"
            raise site.error(cause, "Lower the counts, or leave out bus_share.", "processors")

    def declare(self) -> Promises:
        # A slow processor can hold up the others at the bus, so its failure may even help.
        monotone = not self._contended
        return Promises(monotone, rises_with_totals=True, shortcut=True, mission_repair=True)

    def options(self) -> Ints:
        return cartesian([_counts(group) for group in self.groups])

    def make_valid(self, rows: Ints) -> Ints:
        return rows.clip(min=np.array([group.least for group in self.groups]))

    def row(self, design: object) -> list[int]:
        names = [unit.name for unit in self.units]
        return read_counts(design, names, [unit.count for unit in self.units])

    def design(self, row: Sequence[int]) -> Design:
        return {item.name: item.quantity for item in self.items(row)}

    def items(self, row: Sequence[int]) -> list[Item]:
        return [Item(unit.name, n, unit) for unit, n in zip(self.units, row, strict=True) if n]

    def outline(self, row: Sequence[int]) -> Outline:
        counts = [(unit.name, count) for unit, count in zip(self.units, row, strict=True)]
        links = [
            redundant([count], f"needs {link.need}" * (link.need != 1))
            for count, link in zip(counts, self.links, strict=False)
        ]
        needs = [f"{each.need} x {each.name}" for each in self.spec.processors if each.need]
        if self.spec.demand:
            needs.append(spell_demand(self.spec.demand, self.site.resources))
        note = f"needs {' and '.join(needs)}" if needs else ""
        return Outline(members=(*links, redundant(counts[len(links) :], note)))

    def spend(self, rows: Ints) -> Floats:
        spend: Floats = rows.astype(float) @ self.prices
        return spend

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        unit_log_losses = log_losses(self.units, measure)
        split, demand = len(self.links), self.spec.demand
        if demand and self._contended:
            return self._carrying(rows, measure, unit_log_losses, demand.amounts(totals))
        needs = zip(rows.T, self.groups, unit_log_losses, strict=True)
        result: Floats = np.sum(
            [group_log_losses(n, group.need, h) for n, group, h in needs], axis=0
        )
        if demand:  # nobody waits for a bus, so the speeds add up like a pool's capacities
            speeds = np.array([group.speed for group in self.processors])
            amounts = np.maximum(demand.amounts(totals), speeds.min() / 2)
            fewest = [group.need for group in self.processors]
            result += capacity_log_loss(
                rows[:, split:], unit_log_losses[split:], speeds, amounts, fewest
            )
        elif self._any_will_do:
            result += opposite(rows @ self._all_down(unit_log_losses))
        return result

    @property
    def _any_will_do(self) -> bool:
        """Whether no group's need already makes sure that one processor works."""
        return not any(group.need for group in self.processors)

    def _all_down(self, unit_log_losses: Floats) -> Floats:
        weights = all_down_weights(unit_log_losses)
        weights[: len(self.links)] = 0
        return weights

    @cached_property
    def _capacity(self) -> Capacity:
        return Capacity(self.links, self.processors)

    def _carrying(self, rows: Ints, measure: Measure, units: Floats, demands: Floats) -> Floats:
        capacity, split = self._capacity, len(self.links)
        channels, unmet = capacity.channel_chances(rows[:, :split], units[:split])
        counts = rows[:, split:] - [group.least for group in self.processors]
        shape = [group.most - group.least + 1 for group in self.processors]
        cells = np.ravel_multi_index(tuple(counts.T), shape)
        steps = np.searchsorted(capacity.steps, demands)
        order = np.argsort(steps, kind="stable")
        sides = np.empty((2, capacity.top + 1, len(rows)))
        for some in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1) if len(rows) else ():
            key = (measure, int(steps[some[0]]))
            if key not in self._sides:
                table = capacity.sides(demands[some[0]], units[split:])
                if len(self._sides) * table.size > MOST_STATES:
                    self._sides.clear()
                self._sides[key] = table.reshape(2, capacity.top + 1, -1)
            sides[:, :, some] = self._sides[key][:, :, cells[some]]
        up, down = (sides * channels.T).sum(axis=1)
        return log_loss_of(up, down + unmet)

    def notes(self, row: Sequence[int]) -> list[str]:
        asked = any(measure.over_mission for measure in self.site.measures)
        if not self._contended or not asked:
            return []
        return ["With bus contention, reliability looks at the mission's end only: an upper bound."]

    def find_shortcut(self) -> Shortcut | None:
        if self.spec.demand:
            return None
        by_measure = [log_losses(self.units, measure) for measure in self.site.measures]
        weights = np.array([self._all_down(each) for each in by_measure]) * self._any_will_do
        terms = []
        for index, group in enumerate(self.groups):
            rows = _counts(group)
            floors = np.column_stack(
                [group_log_losses(rows[:, 0], group.need, each[index]) for each in by_measure]
            )
            dominance_keys = np.hstack([floors, -rows * weights[:, index]])
            terms.append(Term(rows, rows * self.prices[index], floors, dominance_keys))
        return Sum(terms)


def _counts(group: Group) -> Ints:
    return np.arange(group.least, group.most + 1)[:, None]

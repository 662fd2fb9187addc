"""The `multiprocessor` kind: groups of buses, memory and processors that carry a demand."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from optarch.blocks.base import Block, Design, Item, Site
from optarch.blocks.counts import read_counts
from optarch.blocks.outline import Outline, redundant, spell_demand
from optarch.blocks.promises import Promises
from optarch.blocks.shortcuts import Carrier, Shortcut, Sum, Term
from optarch.kinds.multiprocessor import outages
from optarch.kinds.multiprocessor.contention import Contention
from optarch.kinds.multiprocessor.keys import Link, MultiprocessorSpec, Processor
from optarch.kinds.multiprocessor.model import Group, group_log_losses
from optarch.kinds.pool.model import all_down_weights, capacity_log_loss
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, long_run
from optarch.numerics.arrays import Floats, Ints, cartesian
from optarch.numerics.likely_states import likely_states
from optarch.numerics.probability import binomial, opposite, success
from optarch.units.prices import PriceList
from optarch.units.unit import log_losses


class Multiprocessor(Block[MultiprocessorSpec]):
    """A row holds the count of each group: buses, memory, then the processors."""

    spec_type = MultiprocessorSpec
    simulator = "optarch.kinds.multiprocessor.simulator:sampler"
    assumptions = (
        "Units fail and are repaired independently. Every working processor runs, and waits for "
        "a bus and a memory module as in a closed queue."
    )

    def __init__(self, spec: MultiprocessorSpec, site: Site) -> None:
        super().__init__(spec, site)
        self.units: list[Link | Processor] = [*spec.links, *spec.processors]
        self.links = [Group(link.count, link.need) for link in spec.links]
        self.processors = [
            Group(each.count, each.need, each.speed or 0.0, each.bus_share)
            for each in spec.processors
        ]
        self.groups = self.links + self.processors
        self.sizes = tuple(group.most + 1 for group in self.groups)
        self.option_count = math.prod(len(group.counts.values) for group in self.groups)
        self.reads = frozenset(spec.demand.resources if spec.demand else ())
        self.price_list = PriceList(self.units, site.resources)
        self._machine = Contention(self.links, self.processors)
        self._contended = bool(spec.demand) and any(group.bus_share for group in self.processors)
        self.refuse_mission_repair("a multiprocessor", "model it as pools")

    def declare(self) -> Promises:
        return Promises(
            # A slow processor can hold up the others at the bus, so its failure may even help.
            monotone=not self._contended,
            # A higher demand can leave a unit that often fails with nothing to decide.
            rises_with_totals=not any(isinstance(m, FailureRate) for m in self.site.measures),
            shortcut=True,
            mission_repair=True,
        )

    def options(self) -> Ints:
        return cartesian([group.counts.values[:, None] for group in self.groups])

    def make_valid(self, rows: Ints) -> Ints:
        columns = zip(self.groups, rows.T, strict=True)
        return np.column_stack([group.counts.nearest(column) for group, column in columns])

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
        return self.price_list.spend(rows)

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        unit_losses, split = log_losses(self.units, measure), len(self.links)
        if self._contended:
            return self._machine.log_loss(rows, unit_losses, self._demands(totals))
        needs = zip(rows.T, self.groups, unit_losses, strict=True)
        result: Floats = np.sum([group_log_losses(n, g.need, loss) for n, g, loss in needs], axis=0)
        if self.spec.demand:  # nobody waits for a bus, so the speeds add up like capacities
            speeds = np.array([group.speed for group in self.processors])
            amounts = np.maximum(self._demands(totals), speeds.min() / 2)
            fewest = [group.need for group in self.processors]
            result += capacity_log_loss(
                rows[:, split:], unit_losses[split:], speeds, amounts, fewest
            )
        elif self._any_will_do:
            result += opposite(rows @ self._all_down(unit_losses))
        return result

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        rates, steady = np.array([unit.long_run_rate for unit in self.units]), long_run(measure)
        if self._contended:
            return outages.contended_failure_rate(
                self._machine, rows, rates, log_losses(self.units, steady), self._demands(totals)
            )
        log_loss = partial(self.compute, measure=steady, totals=totals)
        return outages.coherent_failure_rate(rows, rates, log_loss)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        fallible, demands = np.array([unit.can_fail for unit in self.units]), self._demands(totals)
        if self._contended:
            return outages.contended_smallest_cut(self._machine, rows, fallible, demands)
        return outages.additive_smallest_cut(rows, self.groups, len(self.links), fallible, demands)

    def states(self, row: Sequence[int], measure: Measure, totals: Floats) -> dict[str, Any]:
        """P(j) of each group, and the mean throughput if the processors have speeds."""
        unit_losses = log_losses(self.units, measure.ungraded)
        states: dict[str, Any] = {
            "working": {
                unit.name: binomial(count, loss).tolist()
                for unit, count, loss in zip(self.units, row, unit_losses.tolist(), strict=True)
                if count
            }
        }
        bought = zip(self.processors, row[len(self.links) :], strict=True)
        if all(group.speed for group, count in bought if count):
            states["mean_performance"] = self._mean_throughput(np.array([row]), unit_losses)
        return states

    def _mean_throughput(self, rows: Ints, unit_losses: Floats) -> float:
        """The throughput of the working units, as a mean over all states, up or down."""
        if not any(group.bus_share for group in self.processors):
            speeds = np.array([group.speed for group in self.groups])
            return float(rows[0] @ (speeds * success(unit_losses)))
        _, working, chances, _ = likely_states(rows, unit_losses, np.array([1e-17]))
        return float(self._machine.running(working) @ chances)

    def _demands(self, totals: Floats) -> Floats:
        return self.spec.demand.amounts(totals) if self.spec.demand else np.zeros(len(totals))

    @property
    def _any_will_do(self) -> bool:
        """Whether no group's need already makes sure that one processor works."""
        return not any(group.need for group in self.processors)

    def _all_down(self, unit_losses: Floats) -> Floats:
        weights = all_down_weights(unit_losses)
        weights[: len(self.links)] = 0
        return weights

    def notes(self, row: Sequence[int]) -> list[str]:
        asked = any(measure.over_mission for measure in self.site.measures)
        if not self._contended or not asked:
            return []
        return ["With bus contention, reliability looks at the mission's end only: an upper bound."]

    def find_shortcut(self) -> Shortcut | None:
        if self.spec.demand:
            return Carrier(
                self.spec.demand,
                self.units,
                [group.counts.values for group in self.groups],
                self.price_list,
                np.array([group.speed for group in self.groups]),
                self._machine.needs,
                throughput=self._machine.running if self._contended else None,
            )
        if not all(measure.is_probability for measure in self.site.measures):
            return None
        by_measure = [log_losses(self.units, measure) for measure in self.site.measures]
        weights = np.array([self._all_down(each) for each in by_measure]) * self._any_will_do
        terms = []
        for index, group in enumerate(self.groups):
            rows = group.counts.values[:, None]
            floors = np.column_stack(
                [group_log_losses(rows[:, 0], group.need, each[index]) for each in by_measure]
            )
            dominance_keys = np.hstack([floors, -rows * weights[:, index]])
            terms.append(Term(rows, self.price_list.of(index, rows), floors, dominance_keys))
        return Sum(terms)

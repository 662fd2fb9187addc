"""The `duplex` kind: a load-sharing pair of computers, built from a choice of parts."""

import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from optarch.blocks.base import Block, Design, Item, Site, entries
from optarch.blocks.outline import Outline
from optarch.blocks.promises import Promises
from optarch.blocks.solved import finite
from optarch.inputs.documents import as_text
from optarch.inputs.errors import InputError, under
from optarch.kinds.duplex import model as duplex
from optarch.kinds.duplex.keys import DuplexSpec
from optarch.measures.base import Measure
from optarch.measures.outages import FaultsTolerated, long_run
from optarch.measures.probabilities import Availability
from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.limits import check_clock
from optarch.specs.fields import one_of
from optarch.units.unit import NamedUnit, prices

_ROLES = {"processor": "processors", "memory": "memories", "switch": "switches"}
_QUANTITIES = (2, 2, 1)
_BATCH = 500  # chains whose matrices stay in the processor's cache


class Duplex(Block[DuplexSpec]):
    """A row holds the index of the processor, the memory and the switch."""

    spec_type = DuplexSpec
    simulator = "optarch.kinds.duplex.simulator:sampler"
    grades_service = True
    assumptions = (
        "Units fail independently at constant rates, also while the pair is down. One repairer "
        "takes processors first, then memories, then the switch. Each half is an M/M/1 queue."
    )

    def __init__(self, spec: DuplexSpec, site: Site) -> None:
        super().__init__(spec, site)
        self.offers = (spec.processors, spec.memories, spec.switches)
        self.sizes = tuple(len(units) for units in self.offers)
        self.option_count = math.prod(self.sizes)
        self.prices = [
            prices(units, site.resources, count)
            for units, count in zip(self.offers, _QUANTITIES, strict=True)
        ]
        self.slowdowns = np.array([switch.slowdown for switch in spec.switches])
        self._tables: dict[Measure, list[Floats]] = {}
        self._details: dict[tuple[int, ...], dict[str, Any]] = {}
        for measure in site.measures:
            if measure.over_mission and measure.mission_repair and self.has_rates():
                self._check_repairable()
            if not measure.over_mission and not isinstance(measure, FaultsTolerated):
                self._check_constant_rates()

    def declare(self) -> Promises:
        # It is not monotone: with a poor fixed split, a failed switch speeds the shared mode up.
        return Promises(mission_repair=True)

    def _check_constant_rates(self) -> None:
        for key, units in zip(_ROLES.values(), self.offers, strict=True):
            for index, unit in enumerate(units):
                if unit.chance is None and unit.life.constant_rate is None:
                    cause = f"a duplex has one repairer, so no model for a {unit.life.key} life"
                    raise self.site.error(
                        cause, "Give an mtbf, or ask for reliability.", key, index
                    )

    def _check_repairable(self) -> None:
        for key, units in zip(_ROLES.values(), self.offers, strict=True):
            for index, unit in enumerate(units):
                if not _has_rates(unit):
                    cure = "Give an mtbf and an mttr, or set mission_repair to false."
                    cause = "mission_repair needs a failure rate and a repair time"
                    raise self.site.error(cause, cure, key, index)

    def options(self) -> Ints:
        return np.indices(self.sizes, dtype=np.int64).reshape(len(self.sizes), -1).T

    def row(self, design: object) -> list[int]:
        given, row = entries(design, list(_ROLES), "key"), []
        for role, units in zip(_ROLES, self.offers, strict=True):
            names = [unit.name for unit in units]
            if role not in given and len(names) > 1:
                raise InputError(f"the design names no {role}", f"Add '{role}: {names[0]}'.")
            name = under(role, as_text, given.get(role, names[0]))
            row.append(names.index(under(role, partial(one_of, names, role), name)))
        return row

    def design(self, row: Sequence[int]) -> Design:
        return {role: item.name for role, item in zip(_ROLES, self.items(row), strict=True)}

    def items(self, row: Sequence[int]) -> list[Item]:
        chosen = zip(self.offers, row, _QUANTITIES, strict=True)
        return [Item(units[index].name, count, units[index]) for units, index, count in chosen]

    def describe(self, row: Sequence[int]) -> str:
        words = ", ".join(f"{role} {name}" for role, name in self.design(row).items())
        if self.spec.split is None and (load := self.spec.load) is not None:
            return f"{words}; best split {self._splits(load)[row[2]]:.3g}"
        return words

    def outline(self, row: Sequence[int]) -> Outline:
        processor, memory, switch = (Outline(name, role) for role, name in self.design(row).items())
        half = Outline(members=(processor, memory))
        crossed = Outline(
            "", "one half's processor, the other's memory", (processor, switch, memory)
        )
        return Outline("", "the halves share the load", (half, half, crossed), parallel=True)

    def spend(self, rows: Ints) -> Floats:
        parts = zip(self.prices, rows.T, strict=True)
        spent: Floats = np.sum([price[index] for price, index in parts], axis=0)
        return spent

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        found = np.empty(len(rows))
        for some in chunks(len(rows), 1, _BATCH):
            check_clock()
            shares = duplex.mode_shares(self._state_shares(rows[some], measure))
            if measure.graded:
                found[some] = duplex.efficiency_log_loss(shares, self._delays[rows[some, 2]])
            else:
                found[some] = duplex.up_log_loss(shares)
        return found

    def _figures(self, rows: Ints, measure: Measure) -> Floats:
        """Indexed by [figure, design, role]; `_figures_of` gives the figures."""
        if measure not in self._tables:
            self._tables[measure] = [
                np.array([_figures_of(unit, measure) for unit in units]) for units in self.offers
            ]
        tables = zip(self._tables[measure], rows.T, strict=True)
        return np.stack([table[index].T for table, index in tables], -1)

    def _state_shares(self, rows: Ints, measure: Measure) -> Floats:
        failures, repairs, lasting = self._figures(rows, measure)
        repaired = measure.over_mission and bool(failures.any())
        time = measure.mission_time if repaired else measure.time
        return duplex.state_shares(failures, repairs, time, lasting, stays_down=repaired)

    @cached_property
    def _delays(self) -> Floats:
        if (load := self.spec.load) is None:
            raise self.site.error("efficiency needs the load", "Add request_rate and service_time.")
        return duplex.extra_response(load, self.slowdowns, self._splits(load))

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        found = np.empty(len(rows))
        for some in chunks(len(rows), 1, _BATCH):
            failures, repairs, _ = self._figures(rows[some], long_run(measure))
            found[some] = duplex.failure_rate(failures, repairs)
        return found

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        # Both processors or both memories take it down, and no cut spares both kinds.
        processors, memories = (np.array([u.can_fail for u in units]) for units in self.offers[:2])
        return np.where(processors[rows[:, 0]] | memories[rows[:, 1]], 2, np.inf)

    def states(self, row: Sequence[int], measure: Measure, totals: Floats) -> dict[str, Any]:
        return duplex.named_shares(self._state_shares(np.array([row]), measure)[0])

    def _splits(self, load: float) -> Floats:
        if self.spec.split is None:
            return duplex.best_split(load, self.slowdowns)
        return np.full(len(self.slowdowns), self.spec.split)

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        if tuple(row) not in self._details:
            found = self._details[tuple(row)] = {}
            units = [offer[index] for offer, index in zip(self.offers, row, strict=True)]
            if all(map(_has_rates, units)):
                figures = np.array([_figures_of(unit, Availability()) for unit in units]).T
                found["mttf"] = finite(duplex.mean_time_to_failure(figures[:1], figures[1:2])[0])
            if (load := self.spec.load) is not None:
                found["split"] = float(self._splits(load)[row[2]])
        return dict(self._details[tuple(row)])

    def notes(self, row: Sequence[int]) -> list[str]:
        if (self.spec.load or 0) < 1:
            return []
        return ["One half cannot carry the load alone: such states are up, but of no efficiency."]


def _has_rates(unit: NamedUnit) -> bool:
    return unit.life.constant_rate is not None and (unit.repairable or unit.rate == 0)


def _figures_of(unit: NamedUnit, measure: Measure) -> tuple[float, float, float]:
    """Its failure and repair rates in the chain, and the log loss of what nobody repairs."""
    if unit.chance is not None or (measure.over_mission and not measure.mission_repair):
        return 0.0, 1.0, unit.log_loss(measure)
    return unit.rate, unit.repairs_per_hour if unit.rate else 1.0, 0.0

"""The `duplex` kind: a load-sharing pair of computers, built from a choice of parts."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator, model_validator

from optarch.blocks.base import Block, BlockSpec, Design, Item, Site, entries
from optarch.blocks.outline import Outline
from optarch.blocks.promises import Promises
from optarch.blocks.solved import finite
from optarch.inputs.documents import as_text
from optarch.inputs.errors import InputError, under
from optarch.inputs.quantities import parse_probability
from optarch.kinds.duplex import model as duplex
from optarch.measures.base import Measure
from optarch.measures.probabilities import Availability
from optarch.numerics.arrays import Floats, Ints
from optarch.specs.fields import Amount, PositiveTime, Rate, one_of, quantity
from optarch.units.unit import NamedUnit, catalogue, prices

_ROLES = {"processor": "processors", "memory": "memories", "switch": "switches"}
_QUANTITIES = (2, 2, 1)
_BATCH = 500  # chains whose matrices stay in the processor's cache


def _no_faster(slowdown: float) -> float:
    if slowdown < 1:
        cure = "Give the service time through the switch over the direct one: 1 or more."
        raise InputError(f"a slowdown of {slowdown:g} is under 1", cure)
    return slowdown


def _split(value: object) -> float | None:
    try:
        return None if value == "best" else parse_probability(value).up
    except InputError as error:
        raise InputError(error.cause, "Give a share from 0 to 1, or 'best'.") from None


class Switch(NamedUnit):
    """A switch that lets a processor use the other half's memory."""

    slowdown: Annotated[Amount, AfterValidator(_no_faster)] = Field(
        1.0, description="Service time through the switch over the direct one."
    )


class DuplexSpec(BlockSpec):
    """Two halves, each a processor and a memory, that share the load, and a switch between them."""

    processors: Annotated[tuple[NamedUnit, ...], *catalogue(NamedUnit)] = Field(
        description="The processors on offer; a design buys two of one."
    )
    memories: Annotated[tuple[NamedUnit, ...], *catalogue(NamedUnit)] = Field(
        description="The memories on offer; a design buys two of one."
    )
    switches: Annotated[tuple[Switch, ...], *catalogue(Switch)] = Field(
        description="The switches on offer; a design buys one."
    )
    request_rate: Rate | None = Field(
        None, description="Requests per unit of time, for efficiency."
    )
    service_time: PositiveTime | None = Field(
        None, description="Mean time that a half takes to serve a request, for efficiency."
    )
    split: Annotated[float | None, PlainValidator(_split), quantity("best", 0.5)] = Field(
        None, description="The whole half's share of requests when one memory is down, or `best`."
    )

    @property
    def load(self) -> float | None:
        """Λv: how many halves the requests keep busy."""
        if self.request_rate is None or self.service_time is None:
            return None
        # A load meant as exactly 1 or 2 must not fall just short of it through its units.
        return float(f"{self.request_rate * self.service_time:.15g}")

    @model_validator(mode="after")
    def _check_load(self) -> Self:
        if self.load is not None and self.load >= 2:
            raise InputError(
                f"request_rate x service_time is {self.load:g}, an overload even for both halves",
                "It must be under 2. A number without a unit is per hour, or in hours.",
                at=("request_rate",),
            )
        return self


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
        self.prices = [prices(units, site.resources) for units in self.offers]
        self.slowdowns = np.array([switch.slowdown for switch in spec.switches])
        self._details: dict[tuple[int, ...], dict[str, Any]] = {}
        for measure in site.measures:
            if measure.over_mission and measure.mission_repair and self.has_rates():
                self._check_repairable()

    def declare(self) -> Promises:
        # It is not monotone: with a poor fixed split, a failed switch speeds the shared mode up.
        return Promises(mission_repair=True)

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
        return ", ".join(f"{role} {name}" for role, name in self.design(row).items())

    def outline(self, row: Sequence[int]) -> Outline:
        processor, memory, switch = (Outline(name, role) for role, name in self.design(row).items())
        half = Outline(members=(processor, memory))
        crossed = Outline(
            "", "one half's processor, the other's memory", (processor, switch, memory)
        )
        return Outline("", "the halves share the load", (half, half, crossed), parallel=True)

    def spend(self, rows: Ints) -> Floats:
        parts = zip(self.prices, rows.T, _QUANTITIES, strict=True)
        spent: Floats = np.sum([count * price[index] for price, index, count in parts], axis=0)
        return spent

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        tables = [np.array([_figures(unit, measure) for unit in units]) for units in self.offers]
        found = np.empty(len(rows))
        for start in range(0, len(rows), _BATCH):
            batch = rows[start : start + _BATCH]
            figures = np.stack([t[index] for t, index in zip(tables, batch.T, strict=True)], -1)
            found[start : start + _BATCH] = self._log_losses(figures, batch[:, 2], measure)
        return found

    def _log_losses(self, figures: Floats, switches: Ints, measure: Measure) -> Floats:
        failures, repairs, lasting = figures.transpose(1, 0, 2)
        if measure.over_mission and failures.any():
            return duplex.repaired_reliability_log_loss(failures, repairs, measure.mission_time)
        shares = duplex.mode_shares(failures, repairs, measure.time, lasting)
        if not measure.graded:
            return duplex.up_log_loss(shares)
        if (load := self.spec.load) is None:
            raise self.site.error("efficiency needs the load", "Add request_rate and service_time.")
        extra = duplex.extra_response(load, self.slowdowns, self._splits(load))
        return duplex.efficiency_log_loss(shares, extra[switches])

    def _splits(self, load: float) -> Floats:
        if self.spec.split is None:
            return duplex.best_split(load, self.slowdowns)
        return np.full(len(self.slowdowns), self.spec.split)

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        if tuple(row) not in self._details:
            found = self._details[tuple(row)] = {}
            units = [offer[index] for offer, index in zip(self.offers, row, strict=True)]
            if all(map(_has_rates, units)):
                figures = np.array([_figures(unit, Availability()) for unit in units]).T
                found["mttf"] = finite(duplex.mean_time_to_failure(figures[:1], figures[1:2])[0])
            if (load := self.spec.load) is not None:
                found["split"] = float(self._splits(load)[row[2]])
        return dict(self._details[tuple(row)])

    def notes(self, row: Sequence[int]) -> list[str]:
        if (self.spec.load or 0) < 1:
            return []
        return ["One half cannot carry the load alone: such states are up, but of no efficiency."]


def _has_rates(unit: NamedUnit) -> bool:
    return unit.chance is None and (unit.repairable or unit.rate == 0)


def _figures(unit: NamedUnit, measure: Measure) -> tuple[float, float, float]:
    """Its failure and repair rates in the chain, and the log loss of what nobody repairs."""
    if unit.chance is not None or (measure.over_mission and not measure.mission_repair):
        return 0.0, 1.0, unit.log_loss(measure)
    return unit.rate, unit.repairs_per_hour if unit.rate else 1.0, 0.0

"""Units: the things that are bought and can fail."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    model_validator,
)

from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, long_run
from optarch.numerics.arrays import Bools, Floats
from optarch.numerics.probability import Chance
from optarch.specs.base import Reading
from optarch.specs.fields import (
    Amount,
    Name,
    PositiveRate,
    PositiveTime,
    Probability,
    Rate,
    distinct,
)
from optarch.units.failure_log import FailureLog
from optarch.units.prices import Priced, prices

__all__ = ["Fallible", "NamedUnit", "Priced", "Unit", "catalogue", "log_losses", "prices"]


def _at_least_one(factor: float) -> float:
    if factor < 1:
        raise InputError(f"an error factor of {factor:g} is under 1", "Give 1 (certain) or more.")
    return factor


class Fallible(Priced):
    """A spec with failure data, which sensitivity and uncertainty studies vary."""

    error_factor: Annotated[Amount, AfterValidator(_at_least_one)] | None = Field(
        None, description="Doubt in the failure data: its 95th percentile over its median."
    )

    def failing(self, factor: float) -> Self:
        """A copy that fails `factor` times as often."""
        raise NotImplementedError

    def repairing(self, factor: float) -> Self:
        """A copy whose repairs take `factor` times as long; itself if it has none."""
        return self


class Unit(Fallible):
    """Something that can fail, with exactly one kind of failure data."""

    reliability: Probability | None = Field(None, description="Chance that it works.")
    availability: Probability | None = Field(None, description="Share of time that it is up.")
    failure_probability: Probability | None = Field(None, description="Chance that it fails.")
    failure_rate: Rate | None = Field(None, description="Failures per unit of time.")
    mtbf: PositiveTime | None = Field(None, description="Mean working time between failures.")
    failure_log: FailureLog | None = Field(None, description="A log to fit the failure rate to.")
    mttr: PositiveTime | None = Field(None, description="Mean time to repair.")
    repair_rate: PositiveRate | None = Field(None, description="Repairs per unit of time.")

    @property
    def chance(self) -> Chance | None:
        """Its plain probability, which serves for every measure; None if it has a rate."""
        if self.failure_probability is not None:
            return Chance(self.failure_probability.down, self.failure_probability.up)
        return self.reliability or self.availability

    @property
    def rate(self) -> float:
        """Failures an hour."""
        if self.failure_rate is not None:
            return self.failure_rate
        if self.mtbf is not None:
            return 1 / self.mtbf
        if self.failure_log is not None:
            return self.failure_log.rate
        raise InputError("a plain probability will not do here", "Give an mtbf or a failure_rate.")

    @property
    def long_run_rate(self) -> float:
        """Failures for each hour up in the long run: the inverse of its mean life."""
        if self.chance is not None and self.can_fail:
            cause = "a plain probability gives no failure_rate or mtbf"
            raise InputError(cause, "Give this unit an mtbf and an mttr.")
        return self.rate if self.can_fail else 0.0

    @property
    def can_fail(self) -> bool:
        """Whether it counts towards `faults_tolerated`."""
        return (self.rate if (chance := self.chance) is None else chance.down) > 0

    @property
    def repairable(self) -> bool:
        return self.repair_rate is not None or self.mttr is not None

    @property
    def repairs_per_hour(self) -> float:
        """Repairs an hour."""
        if self.repair_rate is not None:
            return self.repair_rate
        if self.mttr is not None:
            return 1 / self.mttr
        raise InputError(
            "availability, and repair during a mission, need a repair time",
            "Add an mttr or a repair_rate.",
        )

    def log_loss(self, measure: Measure, share: float = 1.0) -> float:
        """-ln of its chance to be up, counting only `share` of its failures."""
        if (chance := self.chance) is not None:
            return chance.log_loss * share if share else 0.0
        rate = self.rate * share
        if measure.over_mission:
            return rate * measure.mission_time
        if rate == 0:
            return 0.0
        if measure.time is None:
            return math.log1p(rate / self.repairs_per_hour)
        total = rate + self.repairs_per_hour
        up = (self.repairs_per_hour + rate * math.exp(-total * measure.time)) / total
        return Chance(up, -rate * math.expm1(-total * measure.time) / total).log_loss

    def hazard(self, measure: Measure, share: float = 1.0) -> float:
        """Another name for `log_loss`."""
        return self.log_loss(measure, share)

    def check(self, measure: Measure) -> None:
        if measure.is_probability:
            self.log_loss(measure)
        elif isinstance(measure, FailureRate) and self.long_run_rate:
            self.log_loss(long_run(measure))

    def draw(self, measure: Measure, size: int, rng: np.random.Generator) -> Bools:
        """Simulate independent copies of the unit, with no formula of the models.

        Args:
            measure: The probability to sample.
            size: How many copies.
            rng: The source of randomness.

        Returns:
            For each copy, whether it is up.

        Example:
            >>> from optarch.measures.probabilities import Reliability
            >>> up = Unit(mtbf="100 h").draw(Reliability(100), 10_000, np.random.default_rng(0))
            >>> round(float(up.mean()), 1)
            0.4
        """
        if (chance := self.chance) is not None:
            return rng.random(size) >= chance.down
        if not self.rate:
            return np.ones(size, dtype=bool)
        clock = rng.exponential(1 / self.rate, size)
        if measure.over_mission:
            return clock > measure.mission_time
        settled = 36 / (self.rate + self.repairs_per_hour)
        end = settled if measure.time is None else min(measure.time, settled)
        up, running = np.ones(size, dtype=bool), np.flatnonzero(clock < end)
        while len(running):
            up[running] ^= True
            rates = np.where(up[running], self.rate, self.repairs_per_hour)
            clock[running] += rng.standard_exponential(len(running)) / rates
            running = running[clock[running] < end]
        return up

    def failing(self, factor: float) -> Self:
        if self.chance is None:
            return self.model_copy(update={"failure_rate": self.rate * factor})
        log_loss = self.chance.log_loss * factor
        failure = Chance(-math.expm1(-log_loss), math.exp(-log_loss))
        return self.model_copy(update={"failure_probability": failure})

    def repairing(self, factor: float) -> Self:
        if self.chance is not None or not self.repairable:
            return self
        return self.model_copy(update={"repair_rate": self.repairs_per_hour / factor})

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        if (chance := self.chance) is None:
            if self.repairable and self.rate > self.repairs_per_hour:
                yield "the MTTR is above the MTBF. Are they swapped, or in the wrong units?"
            return
        if chance.up <= 0.1:
            yield f"it works with a probability of only {chance.up:g}. Is that its chance to fail?"
        if self.repairable:
            yield "a repair time has no effect beside a plain probability."
        if self.availability and any(measure.over_mission for measure in measures):
            yield "its availability serves as a reliability. Give an mtbf for a true one."

    def failure_sources(self) -> list[str]:
        """The kinds of failure data that are given; exactly one must be."""
        rate = ["mtbf"] if self.failure_rate is None else ["failure_rate"]
        keys = ("reliability", "availability", "failure_probability", *rate, "failure_log")
        return [key for key in keys if getattr(self, key) is not None]

    @model_validator(mode="after")
    def _check_failure_data(self) -> Self:
        sources = self.failure_sources()
        if not sources:
            cure = "Give a reliability, an mtbf, a failure_rate or a failure_log."
            raise InputError("there is no failure data", cure)
        if len(sources) > 1:
            raise InputError(f"{' and '.join(sources)} are both given", "Keep one of them.")
        _check_inverse("failure_rate", self.failure_rate, "mtbf", self.mtbf)
        _check_inverse("repair_rate", self.repair_rate, "mttr", self.mttr)
        return self


def _check_inverse(rate_key: str, rate: float | None, time_key: str, time: float | None) -> None:
    if rate is not None and time is not None and abs(rate * time - 1) > 0.01 + 1e-12:
        cause = f"{rate_key} ({rate:g} /h) and {time_key} ({time:g} h) disagree by more than 1%"
        raise InputError(cause, "Correct one of them, or leave one out.", at=(time_key,))


class NamedUnit(Unit):
    name: Name = Field(description="What designs call it.")


U = TypeVar("U", bound=NamedUnit)


def catalogue(unit: type[NamedUnit]) -> tuple[Any, ...]:
    """Annotates a tuple of units: one at least, of distinct names, inline or from a table file.

    Use as `Annotated[tuple[Part, ...], *catalogue(Part)]`.
    """

    def read(value: object, info: ValidationInfo) -> object:
        reading = info.context
        if not isinstance(value, str) or not isinstance(reading, Reading):
            return value
        from optarch.inputs.catalogues import read_units

        keys = unit.keys() - unit.later_keys
        reading.tables[value] = read_units(reading.folder / value, keys, reading.resources)
        return reading.tables[value]

    inline = tuple[unit, ...]  # type: ignore[valid-type]
    return BeforeValidator(read, json_schema_input_type=inline | str), AfterValidator(_check_names)


def _check_names(units: tuple[U, ...]) -> tuple[U, ...]:
    if not units:
        raise InputError("the list is empty", "Give at least one entry.")
    distinct([unit.name for unit in units], "name")
    return units


def log_losses(units: Sequence[Unit], measure: Measure, share: float = 1.0) -> Floats:
    return np.array([unit.log_loss(measure, share) for unit in units], dtype=float)

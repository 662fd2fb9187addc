"""Units: the things that are bought and can fail."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AfterValidator,
    Field,
    ModelWrapValidatorHandler,
    ValidationInfo,
    model_validator,
)

from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.measures.outages import FailureRate, long_run
from optarch.numerics.arrays import Bools, Floats
from optarch.numerics.probability import Chance
from optarch.specs.fields import (
    Amount,
    Name,
    PositiveRate,
    PositiveTime,
    Probability,
    Rate,
    Time,
)
from optarch.units.catalogues import catalogue
from optarch.units.constant import Constant
from optarch.units.exponential import Exponential
from optarch.units.failure_log import FailureLog
from optarch.units.life import Life, without_repair_time
from optarch.units.lifetimes import LIFETIME_KEYS, AnyProgram, Gamma, Lognormal, Weibull, hoisted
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
    """Something that can fail, with exactly one kind of failure data.

    Its arguments are the keys of a unit in a problem file. A kind's spec may hold units as keys.

    Example:
        >>> from optarch.measures.probabilities import Reliability
        >>> wheel = Unit(weibull={"shape": 2, "scale": "1000 h"})
        >>> round(wheel.log_loss(Reliability(100)), 6), round(1 / wheel.long_run_rate)
        (0.01, 886)
    """

    later_keys = Priced.later_keys | {*LIFETIME_KEYS, "age"}

    reliability: Probability | None = Field(None, description="Chance that it works.")
    availability: Probability | None = Field(None, description="Share of time that it is up.")
    failure_probability: Probability | None = Field(None, description="Chance that it fails.")
    failure_rate: Rate | None = Field(None, description="Failures per unit of time.")
    mtbf: PositiveTime | None = Field(None, description="Mean working time between failures.")
    failure_log: FailureLog | None = Field(None, description="A log to fit the failure rate to.")
    weibull: Weibull = Field(None, description="A lifetime: {shape, scale}.")
    lognormal: Lognormal = Field(None, description="A lifetime: {median, sigma}.")
    gamma: Gamma = Field(None, description="A lifetime: {shape, scale}.")
    program: AnyProgram = Field(None, description="A program, with the keys of that kind.")
    age: Time | None = Field(None, description="With a lifetime: how long it has worked already.")
    mttr: PositiveTime | None = Field(None, description="Mean time to repair.")
    repair_rate: PositiveRate | None = Field(None, description="Repairs per unit of time.")

    @property
    def chance(self) -> Chance | None:
        """Its plain probability, which serves for every measure; None if it has a rate."""
        if self.failure_probability is not None:
            return Chance(self.failure_probability.down, self.failure_probability.up)
        return self.reliability or self.availability

    @property
    def life(self) -> Life:
        """The law by which it fails."""
        if (chance := self.chance) is not None:
            return Constant(chance)
        if self.program is not None:
            from optarch.units.program.analysis import ProgramLife

            return ProgramLife(self.program)
        return self.weibull or self.lognormal or self.gamma or Exponential(self.rate)

    @property
    def rate(self) -> float:
        """Its constant failure rate, an hour. Raises InputError if it has none."""
        if self.failure_rate is not None:
            return self.failure_rate
        if self.mtbf is not None:
            return 1 / self.mtbf
        if self.failure_log is not None:
            return self.failure_log.rate
        cure = "Give an mtbf or a failure_rate."
        if self.chance is not None or not Unit.failure_sources(self):
            raise InputError("a plain probability will not do here", cure)
        if (rate := self.life.constant_rate) is None:
            raise InputError(f"this block needs constant rates, not a {self.life.key} life", cure)
        return rate

    @property
    def long_run_rate(self) -> float:
        """Failures for each hour up in the long run: the inverse of its mean life."""
        return self.life.mean_rate

    @property
    def can_fail(self) -> bool:
        """Whether it counts towards `faults_tolerated`."""
        return self.life.can_fail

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
        raise without_repair_time()

    def log_loss(self, measure: Measure, share: float = 1.0) -> float:
        """-ln of its chance to be up, counting only `share` of its failures."""
        repairs = self.repairs_per_hour if self.repairable else 0.0
        return self.life.log_loss(measure, share, self.age or 0.0, repairs)

    def hazard(self, measure: Measure, share: float = 1.0) -> float:
        """Another name for `log_loss`."""
        return self.log_loss(measure, share)

    def check(self, measure: Measure) -> None:
        if measure.mission_repair and (ageing := self.weibull or self.lognormal or self.gamma):
            cause = f"mission_repair has no model for a {ageing.key} lifetime"
            raise InputError(cause, "Set mission_repair to false, or give an mtbf.")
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
        self.check(measure)
        repairs = self.repairs_per_hour if self.repairable else 0.0
        return self.life.draw(measure, size, rng, self.age or 0.0, repairs)

    def failing(self, factor: float) -> Self:
        return self.model_copy(update=self.life.failing(factor))

    def repairing(self, factor: float) -> Self:
        if self.chance is not None or not self.repairable:
            return self
        return self.model_copy(update={"repair_rate": self.repairs_per_hour / factor})

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        if (chance := self.chance) is None:
            if self.repairable and self.long_run_rate > self.repairs_per_hour:
                yield "the MTTR is above the MTBF. Are they swapped, or in the wrong units?"
            if self.age and self.life.constant_rate is not None:
                yield "an age has no effect at a constant failure rate."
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
        return [key for key in (*keys, *LIFETIME_KEYS) if getattr(self, key) is not None]

    @model_validator(mode="wrap")
    @classmethod
    def _read_program(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        return handler(hoisted(data, info))

    @model_validator(mode="after")
    def _check_failure_data(self) -> Self:
        sources = self.failure_sources()
        if not sources:
            cure = "Give a reliability, an mtbf, a failure_rate, a failure_log or a lifetime."
            raise InputError("there is no failure data", cure)
        if len(sources) > 1:
            raise InputError(f"{' and '.join(sources)} are both given", "Keep one of them.")
        if self.age and (self.chance is not None or self.program is not None):
            cure = "Leave it out, or give a weibull, lognormal or gamma lifetime."
            raise InputError(f"{sources[0]} has no model for an age", cure, at=("age",))
        _check_inverse("failure_rate", self.failure_rate, "mtbf", self.mtbf)
        _check_inverse("repair_rate", self.repair_rate, "mttr", self.mttr)
        return self


def _check_inverse(rate_key: str, rate: float | None, time_key: str, time: float | None) -> None:
    if rate is not None and time is not None and abs(rate * time - 1) > 0.01 + 1e-12:
        cause = f"{rate_key} ({rate:g} /h) and {time_key} ({time:g} h) disagree by more than 1%"
        raise InputError(cause, "Correct one of them, or leave one out.", at=(time_key,))


class NamedUnit(Unit):
    name: Name = Field(description="What designs call it.")


def log_losses(units: Sequence[Unit], measure: Measure, share: float = 1.0) -> Floats:
    """Each unit's `log_loss`."""
    return np.array([unit.log_loss(measure, share) for unit in units], dtype=float)

"""The keys of a `maintained` block."""

import re
from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple, Self

from pydantic import Field, PlainValidator, model_validator

from optarch.blocks.fixed import FixedSpec
from optarch.inputs.errors import InputError, under
from optarch.inputs.quantities import parse_number, parse_rate
from optarch.measures.base import Measure
from optarch.specs.fields import Positive, PositiveTime, Time, quantity
from optarch.units.defects import musa_rate, musa_step
from optarch.units.unit import Unit

_MUSA_KEYS = ("initial_mtbf", "defects", "test_time")


class PerFix(NamedTuple):
    """What a fix changes: a failure rate, or a number of defects."""

    amount: float
    in_defects: bool = False


def _per_fix(value: object) -> PerFix:
    if isinstance(value, str) and (found := re.fullmatch(r"(?i)(.*)defects?\s*", value)):
        if (count := parse_number(found[1].strip())) < 0:
            raise InputError(f"{value!r} is negative", "Use 0 or more.")
        return PerFix(count, in_defects=True)
    return PerFix(parse_rate(value))


PerFixField = Annotated[PerFix, PlainValidator(_per_fix), quantity("2e-4 /h", "0.2 defects")]


class MaintainedSoftware(Unit):
    """Software with a failure rate, or with a number of defects for Musa's law."""

    initial_mtbf: PositiveTime | None = Field(None, description="The MTBF before testing.")
    defects: Positive | None = Field(None, description="The defects before testing.")
    test_time: Time | None = Field(None, description="How long it was tested.")
    compression: Positive = Field(
        1.0, description="Hours of service that an hour of test is worth."
    )

    def failure_sources(self) -> list[str]:
        given = [key for key in (*_MUSA_KEYS, "compression") if key in self.model_fields_set]
        missing = [key for key in _MUSA_KEYS if getattr(self, key) is None]
        if given and missing and not super().failure_sources():
            raise InputError(
                f"Musa's law also needs {' and '.join(missing)}", "Add what is missing."
            )
        return super().failure_sources() + given[:1]

    @property
    def rate(self) -> float:
        if self.initial_mtbf is None or self.defects is None or self.failure_rate is not None:
            return super().rate
        return musa_rate(self.initial_mtbf, self.defects, self.test_time or 0, self.compression)

    def rate_of(self, change: PerFix) -> float:
        if not change.in_defects:
            return change.amount
        if self.initial_mtbf is None or self.defects is None:
            raise InputError(
                "a fix is counted in defects, but the software gives no number of them",
                "Give it initial_mtbf, defects and test_time, or give the fix as a rate.",
            )
        return change.amount * musa_step(self.initial_mtbf, self.defects)


class MaintainedSpec(FixedSpec):
    """A system in service, each of whose software failures is followed by a fix."""

    software: MaintainedSoftware = Field(description="Its failures at first, and the time to fix.")
    hardware: Unit | None = Field(None, description="Physical failures and their repair.")
    interaction: Unit | None = Field(None, description="Failures from outside, and their repair.")
    removed_per_fix: PerFixField = Field(
        PerFix(0.0), description="What a fix takes off the software's failure rate, or in defects."
    )
    added_per_fix: PerFixField = Field(
        PerFix(0.0), description="What a fix's secondary defects add to it, or in defects."
    )
    service_life: PositiveTime | None = Field(
        None, description="The time over which availability is averaged."
    )

    @property
    def units(self) -> dict[str, Unit]:
        """The causes of failure that are given, software first."""
        causes = {
            "software": self.software,
            "hardware": self.hardware,
            "interaction": self.interaction,
        }
        return {key: unit for key, unit in causes.items() if unit is not None}

    @property
    def step(self) -> float:
        """Δ: the fall in the software's failure rate with each fix."""
        rate_of = self.software.rate_of
        return rate_of(self.removed_per_fix) - rate_of(self.added_per_fix)

    @model_validator(mode="after")
    def _check_rates(self) -> Self:
        for key, unit in self.units.items():
            if unit.life.constant_rate is None:
                given = "a plain probability" if unit.chance else f"a {unit.life.key} life"
                cause = f"a maintained block needs rates, not {given}"
                raise InputError(cause, "Give an mtbf or a failure_rate.", at=(key,))
        for key in ("removed_per_fix", "added_per_fix"):
            under(key, self.software.rate_of, getattr(self, key))
        return self

    def check(self, measure: Measure) -> None:
        super().check(measure)
        over_life = measure.is_probability and not measure.over_mission and measure.time is None
        if over_life and self.service_life is None:
            cause = "its availability changes with each fix, and is a mean over its service_life"
            raise InputError(cause, "Add one, such as 'service_life: 10 year'.")

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        for key in ("removed_per_fix", "added_per_fix"):
            change = getattr(self, key)
            if not change.in_defects and 0 < 10 * self.software.rate < change.amount:
                yield (
                    f"{key} is {change.amount:g} /h, far above the software's own failure rate. "
                    f"Is it '{change.amount:g} defects'?"
                )

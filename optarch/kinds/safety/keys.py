"""The keys of a `safety` block, with `parts` or as a lone unit."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from optarch.blocks.base import BlockSpec
from optarch.blocks.counts import PartsSpec
from optarch.inputs.errors import InputError
from optarch.kinds.safety.model import LONGEST_EXPOSURE, Channel
from optarch.measures.base import Measure
from optarch.numerics.counts import Counts
from optarch.numerics.probability import Chance
from optarch.specs.base import Spec
from optarch.specs.counts import Count, NeedField
from optarch.specs.fields import Demand, Name, PositiveTime, Probability, Share
from optarch.units.unit import NamedUnit, Unit, catalogue


class Testing(Spec):
    """How dangerous failures are found. A part's own keys come before its block's."""

    diagnosed: Probability | None = Field(
        None, description="DC: the share of them that diagnostics find at once; 0 by default."
    )
    proof_test: PositiveTime | None = Field(
        None, description="T1: the time between the tests that find the rest."
    )


class SafetyPart(NamedUnit, Testing):
    """A type of channel. Its `failure_rate` is that of dangerous failures."""

    model_config = Unit.model_config

    count: Count | None = Field(None, description="How many; by default 0 up to the block's most.")

    def check(self, measure: Measure) -> None:
        """The block checks its channels."""


class SafetyKeys(Testing, BlockSpec):
    """The keys that both forms of a safety block have."""

    count: Count = Field(Counts(1, 8), description="How many channels; 1..8 by default.")
    need: NeedField = Field(
        Demand(1.0), description="How many must work (1 by default), `majority` or `all`."
    )
    common_cause: Share = Field(
        0.0, description="β: the share of undetected failures that hit every channel."
    )
    common_cause_diagnosed: Share | None = Field(
        None, description="βD: that share of the detected ones; β/2 by default."
    )

    def channel(self, part: "SafetyPart | LoneSafetySpec") -> Channel:
        """A part's figures. Raises InputError if one is missing."""
        if (rate := part.life.constant_rate) is None:
            cause = "a safety channel needs a constant rate of dangerous failures"
            raise InputError(cause, "Give a failure_rate or an mtbf.")
        if not part.repairable:
            raise InputError("a safety channel needs a repair time", "Add an mttr.")
        found, hidden = part.diagnosed or self.diagnosed or Chance(0.0, 1.0)
        if (interval := part.proof_test or self.proof_test) is None and hidden * rate:
            cure = "Give the block or the part one, such as 'proof_test: 1 year'."
            raise InputError("there is no proof_test to find its hidden failures", cure)
        beta, beta_d = self.common_cause, self.common_cause_diagnosed
        return Channel(
            found * rate,
            hidden * rate,
            hidden,
            interval or 0.0,
            1 / part.repairs_per_hour,
            beta / 2 if beta_d is None else beta_d,
            beta,
        )

    def check(self, measure: Measure) -> None:
        if measure.over_mission:
            cure = "Ask for its unavailability (the PFD) or its failure_rate (the PFH)."
            raise InputError("a safety block has no reliability and no mttf", cure)

    def overstated(self, part: "SafetyPart | LoneSafetySpec", name: str) -> Iterator[str]:
        """A remark, if the part is tested too seldom for the equations."""
        channel = self.channel(part)
        if (exposure := channel.undetected * channel.proof_test) > LONGEST_EXPOSURE:
            yield (
                f"{name} has {exposure:.2g} undetected failures in a proof_test interval. "
                f"Over {LONGEST_EXPOSURE}, the equations overstate the PFD."
            )


class LoneSafetySpec(SafetyKeys, Unit):
    """A safety block of one type of channel, whose keys stand in the block itself."""

    name: Name | None = Field(None, description="What to call a channel; by default as the block.")
    count: Count = Field(Counts(1, 1), description="How many channels; 1 by default.")

    @model_validator(mode="after")
    def _check_channel(self) -> Self:
        self.channel(self)
        return self

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        yield from super().doubts(measures)
        yield from self.overstated(self, "a channel")


class SafetySpec(SafetyKeys, PartsSpec):
    """A voted group of identical, proof-tested channels, after IEC 61508-6."""

    lone_spec = LoneSafetySpec

    parts: Annotated[tuple[SafetyPart, ...], *catalogue(SafetyPart)] = Field(
        description="The types of channel on offer, of which a design uses one."
    )

    @model_validator(mode="after")
    def _check_channels(self) -> Self:
        # This also runs after the keys were read as a lone unit, which has no parts.
        for index, part in enumerate(getattr(self, "parts", ())):
            try:
                self.channel(part)
            except InputError as error:
                raise error.under("parts", index) from None
        return self

    def doubts(self, measures: Sequence[Measure]) -> Iterator[str]:
        yield from super().doubts(measures)
        for part in self.parts:
            yield from self.overstated(part, repr(part.name))

"""The question put to a block: which probability, and when."""

from typing import Literal, NamedTuple, TypeAlias

from optarch.inputs.errors import InputError

MeasureName: TypeAlias = Literal["reliability", "availability", "efficiency"]

COMPLEMENTS: dict[MeasureName, str] = {
    "reliability": "unreliability",
    "availability": "unavailability",
    "efficiency": "inefficiency",
}


class Measure(NamedTuple):
    """Reliability over `time` hours; or availability at `time` from new, in the long run if None.

    `repair` says that redundant units are repaired during the mission.
    """

    name: MeasureName
    time: float | None = None
    repair: bool = False

    @property
    def mission_time(self) -> float:
        if self.time is None:
            raise InputError(
                "reliability from a failure rate needs a mission_time",
                "Add one at the top, such as 'mission_time: 1 year', or pass --mission-time.",
            )
        return self.time

    @property
    def ungraded(self) -> "Measure":
        """This measure for something that is either up or down: its efficiency is availability."""
        return Measure("availability", self.time) if self.name == "efficiency" else self

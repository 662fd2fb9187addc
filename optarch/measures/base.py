"""What every measure provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Protocol, Self

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats, Ints


class Measurable(Protocol):
    """The part of a block that measures read. `Block` documents the methods."""

    def log_loss(self, rows: Ints, measure: "Measure", totals: Floats) -> Floats: ...

    def failure_rate(self, rows: Ints, measure: "Measure", totals: Floats) -> Floats: ...

    def smallest_cut(self, rows: Ints, measure: "Measure", totals: Floats) -> Floats: ...


@dataclass(frozen=True)
class Measure(ABC):
    """A question that is put to a block. The answer is a *loss*: a number of which less is better.

    `time` is the length of the mission, or the time since all was new; None is the long run.
    `mission_repair` says that redundant units are repaired during the mission.
    `scenario` names the scenario whose parameters hold; None stands for the problem's own.
    """

    time: float | None = None
    mission_repair: bool = False
    scenario: str | None = None

    name: ClassVar[str]
    is_probability: ClassVar[bool] = False
    """Whether its loss is a log loss: -ln of a probability."""
    adds_up: ClassVar[bool] = True
    """Whether the losses of blocks in series add up."""
    over_mission: ClassVar[bool] = False
    """Whether it asks about a mission from all new, and not about a share of time."""
    lifelong: ClassVar[bool] = False
    """Whether reliability is wanted at every time, as for the mttf, and not at `time` alone."""
    graded: ClassVar[bool] = False
    """Whether it weighs the states that are up by the quality of their service."""

    @abstractmethod
    def of(self, block: Measurable, rows: Ints, totals: Floats) -> Floats:
        """The block's loss for each row."""

    def in_series(self, losses: Floats) -> Floats:
        """The loss of independent blocks in series, from a column for each block."""
        joined: Floats = losses.sum(axis=1)
        return joined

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
        """This measure for something that is either up or down."""
        return self

    def at(self, time: float | None) -> Self:
        """The same question about another time."""
        return replace(self, time=time)

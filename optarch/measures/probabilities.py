"""The measures that are probabilities. Each is carried as its log loss, -ln p."""

from typing import ClassVar, Literal, TypeAlias

from optarch.measures.base import Measurable, Measure
from optarch.numerics.arrays import Floats, Ints

MeasureName: TypeAlias = Literal["reliability", "availability", "efficiency"]


class ProbabilityMeasure(Measure):
    """A chance to be up. Those of blocks in series multiply, so their log losses add up."""

    name: ClassVar[MeasureName]
    complement: ClassVar[str]
    is_probability = True

    def of(self, block: Measurable, rows: Ints, totals: Floats) -> Floats:
        return block.log_loss(rows, self, totals)


class Reliability(ProbabilityMeasure):
    """The chance of no failure within `time`, from all new."""

    name = "reliability"
    complement = "unreliability"
    over_mission = True


class Availability(ProbabilityMeasure):
    """The long-run share of time up, or the chance to be up at `time`."""

    name = "availability"
    complement = "unavailability"


class Efficiency(ProbabilityMeasure):
    """Availability, with each state weighed by the quality of its service."""

    name = "efficiency"
    complement = "inefficiency"
    graded = True

    @property
    def ungraded(self) -> Measure:
        return Availability(self.time, scenario=self.scenario)


PROBABILITIES: dict[MeasureName, type[ProbabilityMeasure]] = {
    measure.name: measure for measure in (Reliability, Availability, Efficiency)
}
COMPLEMENTS = {name: measure.complement for name, measure in PROBABILITIES.items()}

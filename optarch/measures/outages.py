"""How often a block goes down, and how many failed units that takes."""

from optarch.measures.base import Measurable, Measure
from optarch.measures.probabilities import Availability
from optarch.numerics.arrays import Floats, Ints


class FailureRate(Measure):
    """Outages for each hour up, in the long run. The loss is that rate."""

    name = "failure_rate"

    def of(self, block: Measurable, rows: Ints, totals: Floats) -> Floats:
        return block.failure_rate(rows, self, totals)


class FaultsTolerated(Measure):
    """The most failed units that never take a block down. The loss is minus that number."""

    name = "faults_tolerated"
    adds_up = False

    def of(self, block: Measurable, rows: Ints, totals: Floats) -> Floats:
        return 1 - block.smallest_cut(rows, self, totals)

    def in_series(self, losses: Floats) -> Floats:
        weakest: Floats = losses.max(axis=1)
        return weakest


def long_run(measure: Measure) -> Availability:
    """The long-run availability in the measure's scenario, which a failure rate is relative to."""
    return Availability(scenario=measure.scenario)

"""The built-in metrics: which measure each comes from, and how."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.measures.mean_life import MTTF, LifelongReliability
from optarch.measures.outages import FailureRate, FaultsTolerated
from optarch.measures.probabilities import PROBABILITIES, Availability
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import failure, log_loss_of, success

DOWNTIME = "downtime"
"""Another name for unavailability, which is compared with a time for each time."""
_A_SECOND = 1 / 3600


class BuiltIn(NamedTuple):
    """A metric that a measure gives.

    Attributes:
        measure: The class of that measure.
        dimension: The power of time in the metric.
        of_loss: The metric from the measure's loss. The mttf, an integral, has none.
        formula: The same as a formula of `loss`, for proofs, unless it is a probability.
    """

    measure: type[Measure]
    dimension: int
    of_loss: Callable[[Floats], Floats] | None = None
    formula: str = ""

    def asked(self, mission_time: float | None, repair: bool, scenario: str | None) -> Measure:
        """The question to put to the blocks of a problem with this mission."""
        if not self.measure.over_mission:
            return self.measure(scenario=scenario)
        return self.measure(_A_SECOND if self.measure.lifelong else mission_time, repair, scenario)


def _inverse(rate: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return 1 / rate


BUILT_IN: dict[str, BuiltIn] = {
    **{
        name: metric
        for each in PROBABILITIES.values()
        for name, metric in (
            (each.name, BuiltIn(each, 0, success)),
            (each.complement, BuiltIn(each, 0, failure)),
        )
    },
    DOWNTIME: BuiltIn(Availability, 0, failure),
    FailureRate.name: BuiltIn(FailureRate, -1, lambda rate: rate, "loss"),
    "mtbf": BuiltIn(FailureRate, 1, _inverse, "1 / loss"),
    FaultsTolerated.name: BuiltIn(FaultsTolerated, 0, lambda loss: 0.0 - loss, "-loss"),
    MTTF: BuiltIn(LifelongReliability, 1),
}


def default_measure(named: Sequence[type[Measure]], given: str) -> str | None:
    """The probability to add to the measures named, to tell the designs that can never work.

    `given` is the one that the data gives.
    """
    if any(measure.is_probability for measure in named):
        return None
    return Availability.name if FailureRate in named else given


def has_a_mean(measure: type[Measure]) -> bool:
    """Whether the measure has a value for all scenarios together."""
    return measure.is_probability and not measure.lifelong


def one_scenario_only(name: str, scenarios: Mapping[str, object]) -> InputError:
    cure = f"Name one, as in {next(iter(scenarios))}.{name}."
    return InputError(f"{name!r} exists only for one scenario, and has no mean", cure)


def mean_log_loss(log_losses: Floats, shares: Sequence[float]) -> Floats:
    """The log loss of the mean of probabilities, whose log losses lie along the last axis."""
    up = (success(log_losses) * shares).sum(axis=-1)
    return log_loss_of(up, (failure(log_losses) * shares).sum(axis=-1))

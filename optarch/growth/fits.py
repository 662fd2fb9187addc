"""The figures of one fitted model. Times, rates and intensities are in the unit of the log."""

from dataclasses import dataclass, field
from typing import NamedTuple

from optarch.growth.diagnostics import Check
from optarch.growth.intervals import Interval


class Forecast(NamedTuple):
    """The failures from the start to each time: their mean, and their 95% band."""

    time: list[float]
    mean: list[float]
    low: list[float]
    high: list[float]


class ConstantRate(NamedTuple):
    """The fit with no growth, which every log has."""

    intensity: float
    intensity_interval: Interval
    log_likelihood: float
    aic: float
    chance_of_no_failure: float


@dataclass(frozen=True)
class Fit:
    """One model's fit. Unless it has `converged` it holds no figure, and `notes` says why."""

    model: str
    converged: bool
    parameters: dict[str, float] | None = None
    log_likelihood: float | None = None
    aic: float | None = None
    aic_comparable: bool | None = None
    goodness_of_fit: Check | None = None
    remaining_faults: float | None = None
    remaining_faults_interval: Interval | None = None
    intensity: float | None = None
    intensity_interval: Interval | None = None
    chance_of_no_failure: float | None = None
    testing_to_target: float | None = None
    time_to_clear: float | None = None
    testing_to_clear: float | None = None
    notes: tuple[str, ...] = ()
    forecast: Forecast | None = field(default=None, repr=False)

"""What `fit` returns. Times, rates and intensities are in the unit of the log."""

import json
import math
from dataclasses import dataclass, field, fields, is_dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from optarch.growth.diagnostics import Check, trend_of
from optarch.growth.intervals import LEVEL, Interval
from optarch.growth.selection import CONSTANT_RATE
from optarch.inputs.failure_logs import FailureLog
from optarch.outputs.files import FIGURE_SUFFIXES, check_output, write_atomically
from optarch.outputs.sheets import csv_bytes, xlsx_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

SUFFIXES = (".csv", ".xlsx", ".json", *FIGURE_SUFFIXES)
PARAMETERS = ("faults", "rate", "shape", "initial_intensity", "decay")
COLUMNS = (
    *("model", "converged", *PARAMETERS, "log_likelihood", "aic", "aic_comparable", "fit_p_value"),
    *("remaining_faults", "remaining_faults_low", "remaining_faults_high"),
    *("intensity", "intensity_low", "intensity_high", "chance_of_no_failure"),
    *("testing_to_target", "time_to_clear", "testing_to_clear", "unit", "notes"),
)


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


@dataclass(frozen=True)
class GrowthResult:
    """The models fitted to one log, lowest AIC first, and the name of the `best` one to use."""

    fits: tuple[Fit, ...]
    best: str | None
    constant_rate: ConstantRate
    laplace: Check | None
    estimator: str
    confidence: float
    horizon: float
    target_intensity: float | None
    notes: tuple[str, ...]
    _log: FailureLog = field(repr=False, compare=False)

    @property
    def failures(self) -> int:
        return self._log.failures

    @property
    def end(self) -> float:
        return self._log.end

    @property
    def unit(self) -> str:
        return self._log.unit

    @property
    def trend(self) -> str:
        """By the Laplace test: `growth`, `decay`, `none`, or `unknown` for too little data."""
        return trend_of(self.laplace)

    def to_dict(self) -> dict[str, Any]:
        """The document that `optarch fit --json` prints. What is not finite is None."""
        names = (
            *("failures", "end", "unit", "estimator", "confidence", "horizon", "target_intensity"),
            *("trend", "laplace", "best", "constant_rate", "notes", "fits"),
        )
        document = {name: _plain(getattr(self, name)) for name in names}
        return {"format": 1, "interval_level": LEVEL} | document

    def to_frame(self) -> "DataFrame":
        """A row a model."""
        from pandas import DataFrame

        return DataFrame(_rows(self.fits, self.unit), columns=COLUMNS)

    def plot(self) -> "Figure":
        """A matplotlib figure of the data, the fits and the forecast."""
        from optarch.growth.plots import plot_fits

        return plot_fits(self, self._log)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the fits as CSV, XLSX or JSON, or their plot as PNG, SVG or PDF, by the suffix."""
        path = Path(path)
        check_output(path, SUFFIXES)
        write_atomically(path, _content(self, path.suffix.lower()))


def _content(result: GrowthResult, suffix: str) -> bytes | str:
    if suffix == ".json":
        return json.dumps(result.to_dict(), allow_nan=False) + "\n"
    fits = result.fits
    if result.best == CONSTANT_RATE:
        fits += (Fit(CONSTANT_RATE, True, **result.constant_rate._asdict()),)
    table = COLUMNS, _rows(fits, result.unit)
    if suffix == ".csv":
        return csv_bytes(*table)
    if suffix == ".xlsx":
        forecasts = [
            (fit.model, *point)
            for fit in result.fits
            for point in zip(*fit.forecast or (), strict=True)
        ]
        header = ("model", *Forecast._fields)
        return xlsx_bytes({"fits": table, "forecast": (header, forecasts)})
    from optarch.outputs.figures import figure_bytes

    return figure_bytes(result.plot(), suffix)


def _rows(fits: tuple[Fit, ...], unit: str) -> list[list[object]]:
    """The cells under COLUMNS, with None for what a model does not have."""
    rows = []
    for fit in fits:
        cells: dict[str, Any] = vars(fit) | (fit.parameters or {})
        cells |= {"unit": unit, "notes": "; ".join(fit.notes)}
        cells["fit_p_value"] = fit.goodness_of_fit.p_value if fit.goodness_of_fit else None
        for name in ("remaining_faults", "intensity"):
            cells[f"{name}_low"], cells[f"{name}_high"] = cells[f"{name}_interval"] or (None, None)
        rows.append([cells.get(column) for column in COLUMNS])
    return rows


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        value = {item.name: getattr(value, item.name) for item in fields(value)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value

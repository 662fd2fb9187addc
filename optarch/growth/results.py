"""What `fit` returns. Times, rates and intensities are in the unit of the log."""

import json
import math
from dataclasses import dataclass, field, fields, is_dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optarch.growth.diagnostics import Check, trend_of
from optarch.growth.fits import ConstantRate, Fit, Forecast
from optarch.growth.intervals import LEVEL
from optarch.growth.models import GrowthModel, growth_model
from optarch.growth.selection import CONSTANT_RATE, model_named
from optarch.inputs.errors import InputError
from optarch.inputs.logs.reading import FailureLog
from optarch.outputs.files import FIGURE_SUFFIXES, check_output, write_atomically
from optarch.outputs.sheets import csv_bytes, xlsx_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

__all__ = ["SUFFIXES", "Fit", "GrowthResult", "ModelResult"]

SUFFIXES = (".csv", ".xlsx", ".json", *FIGURE_SUFFIXES)
PARAMETERS = ("faults", "rate", "shape", "initial_intensity", "decay")
COLUMNS = (
    *("model", "converged", *PARAMETERS, "log_likelihood", "aic", "aic_comparable", "fit_p_value"),
    *("remaining_faults", "remaining_faults_low", "remaining_faults_high"),
    *("intensity", "intensity_low", "intensity_high", "chance_of_no_failure"),
    *("testing_to_target", "time_to_clear", "testing_to_clear", "unit", "notes"),
)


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
        """A matplotlib figure of the data, the fits and the forecast.

        For least squares it shows what was fitted: the count of each period.
        """
        from optarch.growth.plots import plot_counts, plot_fits

        if self.estimator == "least-squares":
            return plot_counts(self._log, self.fits[0], self.horizon)
        constant = self.constant_rate if self.best == CONSTANT_RATE else None
        return plot_fits(self._log, self.fits, self.best, constant, self.horizon)

    def model(self, name: str | None = None) -> GrowthModel:
        """A fitted model, to ask for its figures at any time.

        Args:
            name: which model; by default the best.

        Returns:
            The model with the fitted parameters, in the unit of the log.

        >>> import optarch
        >>> result = optarch.fit({"count": [41, 29, 24, 17, 15, 10, 9, 6]}, unit="month")
        >>> round(float(result.model("goel-okumoto").mean(8)))
        151
        """
        name = model_named(name) if name else self.best
        for fit in self.fits:
            if fit.model == name and fit.parameters:
                return growth_model(fit.model, unit=self.unit, **fit.parameters)
        raise InputError(f"{name or 'the log'} has no estimate", "Name a model that converged.")

    def save(self, path: str | PathLike[str]) -> None:
        """Write the fits as CSV, XLSX or JSON, or their plot as PNG, SVG or PDF, by the suffix."""
        path = Path(path)
        check_output(path, SUFFIXES)
        write_atomically(path, _content(self, path.suffix.lower()))


@dataclass(frozen=True)
class ModelResult:
    """The figures of a given model at some times, as `optarch growth` prints and writes them."""

    model: GrowthModel
    document: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        return self.document

    def save(self, path: Path) -> None:
        points, suffix = self.document["points"], path.suffix.lower()
        rows = [(p["time"], *pair) for p in points for pair in enumerate(p["probabilities"])]
        table = (f"time ({self.model.unit})", "failures", "probability"), rows
        if suffix == ".json":
            write_atomically(path, json.dumps(self.document, allow_nan=False) + "\n")
        elif suffix in FIGURE_SUFFIXES:
            from optarch.outputs.figures import save_figure

            save_figure(self.model.plot([point["time"] for point in points]), path)
        else:
            content = csv_bytes(*table) if suffix == ".csv" else xlsx_bytes({"found": table})
            write_atomically(path, content)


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

"""The result of `optarch fit`, in tables and plain words."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from optarch.cli.terminal import say, show_table
from optarch.growth.curves import JELINSKI_MORANDA
from optarch.growth.intervals import LEVEL, Interval
from optarch.growth.results import Fit, GrowthResult
from optarch.growth.selection import CONSTANT_RATE

_TRENDS = {
    "growth": "reliability is growing",
    "decay": "failures are getting more frequent, so growth models do not apply",
    "none": "no clear growth",
}


def show_growth(result: GrowthResult) -> None:
    plural = "" if result.failures == 1 else "s"
    say(f"{result.failures:,} failure{plural} in {_figure(result.end, result.unit, 7)}.", "bold")
    for note in result.notes:
        say(note)
    if laplace := result.laplace:
        figures = f"Laplace test {laplace.statistic:.2f}, p = {laplace.p_value:.2g}"
        say(f"Trend: {_TRENDS[result.trend]} ({figures}).")
    fits = [fit for fit in result.fits if fit.converged]
    say()
    _show_estimates(result, fits)
    if fits:
        say()
        _show_forecasts(result, fits)
    say()
    for line in _model_notes(result):
        say(line)
    say(_verdict(result, fits), "bold")


def show_model(document: Mapping[str, Any]) -> None:
    """The figures of a model with given parameters."""
    unit, clear = document["unit"], document["time_to_clear"]
    values = ", ".join(f"{name} {value:.6g}" for name, value in document["parameters"].items())
    say(f"{document['model']}: {values}; time in {unit}.", "bold")
    if clear is not None:
        chance = f"{100 * document['confidence']:.12g}%"
        say(f"Every fault is found with probability {chance} after {_figure(clear, unit, 5)}.")
    rows = []
    for point in document["points"]:
        so_far = list(accumulate(point["probabilities"]))
        band = (float(bisect_left(so_far, (1 + side * LEVEL) / 2)) for side in (-1, 1))
        rows.append(
            [
                _figure(point["time"], unit, 6),
                _within(point["mean"], Interval(*band)),
                _figure(point["remaining_faults"]),
                _figure(point["intensity"]),
            ]
        )
    if rows:
        say()
        show_table(["time", f"failures ({LEVEL:.0%})", "faults left", f"intensity /{unit}"], rows)


def _show_estimates(result: GrowthResult, fits: list[Fit]) -> None:
    level, constant = f"({LEVEL:.0%})", result.constant_rate
    header = ["model", "AIC", "fit p", f"faults left {level}", f"intensity /{result.unit} {level}"]
    rows = [
        [
            fit.model,
            f"{fit.aic:.1f}" if fit.aic_comparable else f"({fit.aic:.1f})",
            f"{fit.goodness_of_fit.p_value:.2f}" if fit.goodness_of_fit else "-",
            _within(fit.remaining_faults, fit.remaining_faults_interval),
            _within(fit.intensity, fit.intensity_interval),
        ]
        for fit in fits
    ]
    rate = _within(constant.intensity, constant.intensity_interval)
    show_table(header, [*rows, [CONSTANT_RATE, f"{constant.aic:.1f}", "-", "-", rate]], (1, 2))


def _show_forecasts(result: GrowthResult, fits: list[Fit]) -> None:
    unit = result.unit
    columns = {
        "model": [fit.model for fit in fits],
        f"no failure\nin {_figure(result.horizon, unit)}": [
            _percent(fit.chance_of_no_failure or 0) for fit in fits
        ],
    }
    if result.target_intensity is not None:
        title = f"more testing to\nreach {_figure(result.target_intensity)} /{unit}"
        columns[title] = [_figure(fit.testing_to_target, unit) for fit in fits]
    title = f"more testing to\nfind all ({100 * result.confidence:.12g}%)"
    columns[title] = [_figure(fit.testing_to_clear, unit) for fit in fits]
    columns["parameters"] = [
        ", ".join(f"{name} {value:.6g}" for name, value in (fit.parameters or {}).items())
        for fit in fits
    ]
    show_table(list(columns), zip(*columns.values(), strict=True), range(1, len(columns) - 1))


def _model_notes(result: GrowthResult) -> list[str]:
    """Each note once, after the models that it is about."""
    models: dict[str, list[str]] = {}
    for fit in result.fits:
        notes = list(fit.notes)
        if fit.model == JELINSKI_MORANDA and fit.remaining_faults:
            when = _figure(fit.time_to_clear, result.unit)
            notes.append(f"from the start, finding every fault takes {when} at that confidence")
        for note in notes:
            models.setdefault(note, []).append(fit.model)
    return [f"{', '.join(names)}: {note}." for note, names in models.items()]


def _verdict(result: GrowthResult, fits: list[Fit]) -> str:
    constant, per = result.constant_rate, f"/{result.unit}"
    if result.best is None:
        limit = _figure(constant.intensity_interval.high)
        return f"With no failure, the rate is most likely under {limit} {per}."
    if result.best == CONSTANT_RATE:
        opening = "No growth model is borne out" if fits else "No growth model fits"
        caution = ", which is optimistic here" if result.trend == "decay" else ""
        return (
            f"{opening}. In its place is the constant rate, {_figure(constant.intensity)} {per}"
            f"{caution}: no failure in {_figure(result.horizon, result.unit)} has a chance of "
            f"{_percent(constant.chance_of_no_failure)}."
        )
    best = next(fit for fit in fits if fit.model == result.best)
    opening = "Best by AIC: " if len(fits) > 1 else ""
    return f"{opening}{best.model}, with an intensity of {_figure(best.intensity)} {per}."


def _within(value: float | None, interval: Interval | None) -> str:
    if interval is None:
        return "-"
    upper = "or more" if math.isinf(interval.high) else f"to {_figure(interval.high)}"
    return f"{_figure(value)} ({_figure(interval.low)} {upper})"


def _figure(value: float | None, unit: str = "", digits: int = 3) -> str:
    """So many significant digits, or every digit before the point."""
    if value is None:
        return "-"
    if math.isinf(value):
        return "never"
    number = f"{value:,.0f}" if 10 ** (digits - 1) <= value < 1e12 else f"{value:,.{digits}g}"
    plural = "s" if unit in ("week", "month", "year") and number != "1" else ""
    return f"{number} {unit}{plural}".rstrip()


def _percent(chance: float) -> str:
    """Enough decimals that a chance under 1 does not read as 100%."""
    decimals = math.ceil(-math.log10(1 - chance)) - 1 if chance < 1 else 0
    return f"{chance:.{max(1, decimals)}%}"

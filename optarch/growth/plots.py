"""The figure of a failure log with its fits and their forecast."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from optarch.growth.curves import CURVES
from optarch.growth.fits import ConstantRate, Fit
from optarch.inputs.logs.reading import FailureLog
from optarch.numerics.arrays import Floats
from optarch.outputs.figures import PALETTE, new_figure, print_style

DASHES = ("--", "-.", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1.5, 1)))
MOST_STEPS = 2000
MOST_BARS = 80
_BARS: dict[str, Any] = {"color": "lightgrey", "edgecolor": "white"}


def plot_fits(
    log: FailureLog,
    fits: Sequence[Fit],
    best: str | None,
    constant: ConstantRate | None,
    horizon: float,
) -> Figure:
    """The failures so far, with each fit, and the `constant` rate if that stands in."""
    with print_style():
        figure, (axes,) = new_figure()
        last = log.end + max(log.end / 2, horizon)
        _draw_log(axes, log)
        _draw_fits(axes, fits, best)
        if constant:
            label = f"constant rate (AIC {constant.aic:.1f})"
            line = [0, constant.intensity * last]
            axes.plot([0, last], line, color="grey", linewidth=2, label=label)
        _mark_end(axes, log)
        axes.set(xlabel=f"Time ({log.unit})", ylabel="Failures so far", xlim=(0, last))
        axes.set_ylim(0, max(1.0, min(1.05 * axes.get_ylim()[1], 2.5 * log.failures)))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.legend(
            loc="upper left" if constant else "lower right",
            frameon=True,
            edgecolor="none",
            framealpha=0.9,
        )
    return figure


def plot_counts(log: FailureLog, fit: Fit, horizon: float) -> Figure:
    """The count of each period, with N k Δt e^(-kt) at its end, which least squares fits to it."""
    edges, counts = log.periods()
    with print_style():
        figure, (axes,) = new_figure()
        last = log.end + max(log.end / 2, horizon)
        if len(counts) < MOST_BARS:
            widths = np.diff(edges)
            axes.bar(edges[:-1], counts, widths, align="edge", **_BARS, label="log")
        else:
            axes.stairs(counts, edges, fill=True, color=_BARS["color"], label="log")
        if fit.parameters:
            faults, rate = fit.parameters["faults"], fit.parameters["rate"]
            logged = np.r_[0.0, log.times]
            step = max(logged[-1] - logged[-2], last / MOST_STEPS)
            edges = np.r_[logged, np.arange(logged[-1] + step, last + step / 2, step)]
            fitted = faults * rate * np.diff(edges) * np.exp(-rate * edges[1:])
            axes.plot(
                (edges[:-1] + edges[1:]) / 2,
                fitted,
                color=PALETTE[0],
                marker="o" if len(fitted) < MOST_BARS else "",
                label=f"least squares: N = {faults:.4g}, k = {rate:.3g} /{log.unit}",
            )
        _mark_end(axes, log)
        axes.set(xlabel=f"Time ({log.unit})", ylabel="Failures in each period", xlim=(0, last))
        axes.legend(loc="upper right", bbox_to_anchor=(1, 0.93), frameon=True, edgecolor="none")
    return figure


def _mark_end(axes: Axes, log: FailureLog) -> None:
    axes.axvline(log.end, color="grey", linewidth=0.8)
    axes.text(log.end, 0.98, " forecast", transform=axes.get_xaxis_transform(), va="top")


def _draw_log(axes: Axes, log: FailureLog) -> None:
    totals = np.arange(1, log.failures + 1) if log.counts is None else np.cumsum(log.counts)
    every = 1 + len(totals) // MOST_STEPS
    times = np.r_[0, log.times[::every], log.times[-1], log.end]
    totals = np.r_[0, totals[::every], log.failures, log.failures]
    style = "steps-post" if log.counts is None else "default"
    marker = "." if log.counts is not None and len(times) < 60 else ""
    axes.plot(times, totals, drawstyle=style, marker=marker, color="black", zorder=3, label="log")


def _draw_fits(axes: Axes, fits: Sequence[Fit], best_model: str | None) -> None:
    """A model keeps its colour from figure to figure. The best one is solid, and has its band."""
    drawn = [(fit, fit.forecast) for fit in fits if fit.forecast]
    for fit, forecast in drawn:
        index = list(CURVES).index(fit.model)
        best = fit.model == best_model
        axes.plot(
            forecast.time,
            forecast.mean,
            color=PALETTE[index],
            linestyle="-" if best else DASHES[index],
            linewidth=2 if best else 1.2,
            label=f"{fit.model} (AIC {fit.aic:.1f})",
        )
        if best:
            axes.fill_between(
                forecast.time,
                forecast.low,
                forecast.high,
                color=PALETTE[index],
                alpha=0.15,
                linewidth=0,
                label="its 95% band",
            )


def plot_found(curves: Mapping[str, Floats], title: str) -> Figure:
    """For each labelled time, the probability of each number of failures by then."""
    with print_style():
        figure, (axes,) = new_figure()
        for index, (label, chances) in enumerate(curves.items()):
            likely = np.flatnonzero(chances > 1e-4 * chances.max())
            found = np.arange(likely[0], likely[-1] + 1)
            color, marker = PALETTE[index % len(PALETTE)], "." * (len(found) < MOST_BARS)
            axes.plot(found, chances[found], color=color, marker=marker, label=label)
        axes.set(
            xlabel="Failures so far, n", ylabel="Probability of n", title=title, ylim=(0, None)
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend()
    return figure

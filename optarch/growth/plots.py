"""The figure of a failure log with its fits and their forecast."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from optarch.growth.curves import CURVES
from optarch.growth.results import GrowthResult
from optarch.growth.selection import CONSTANT_RATE
from optarch.inputs.failure_logs import FailureLog
from optarch.outputs.figures import PALETTE, new_figure, print_style

DASHES = ("--", "-.", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1.5, 1)))
MOST_STEPS = 2000


def plot_fits(result: GrowthResult, log: FailureLog) -> Figure:
    with print_style():
        figure, (axes,) = new_figure()
        last = log.end + max(log.end / 2, result.horizon)
        _draw_log(axes, log)
        _draw_fits(axes, result, last)
        axes.axvline(log.end, color="grey", linewidth=0.8)
        axes.text(log.end, 0.98, " forecast", transform=axes.get_xaxis_transform(), va="top")
        axes.set(xlabel=f"Time ({log.unit})", ylabel="Failures so far", xlim=(0, last))
        axes.set_ylim(0, max(1.0, min(1.05 * axes.get_ylim()[1], 2.5 * log.failures)))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        steady = result.best == CONSTANT_RATE
        axes.legend(
            loc="upper left" if steady else "lower right",
            frameon=True,
            edgecolor="none",
            framealpha=0.9,
        )
    return figure


def _draw_log(axes: Axes, log: FailureLog) -> None:
    totals = np.arange(1, log.failures + 1) if log.counts is None else np.cumsum(log.counts)
    every = 1 + len(totals) // MOST_STEPS
    times = np.r_[0, log.times[::every], log.times[-1], log.end]
    totals = np.r_[0, totals[::every], log.failures, log.failures]
    style = "steps-post" if log.counts is None else "default"
    marker = "." if log.counts is not None and len(times) < 60 else ""
    axes.plot(times, totals, drawstyle=style, marker=marker, color="black", zorder=3, label="log")


def _draw_fits(axes: Axes, result: GrowthResult, last: float) -> None:
    """A model keeps its colour from figure to figure. The best one is solid, and has its band."""
    drawn = [(fit, fit.forecast) for fit in result.fits if fit.forecast]
    for fit, forecast in drawn:
        index = list(CURVES).index(fit.model)
        best = fit.model == result.best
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
    if result.best == CONSTANT_RATE:
        constant = result.constant_rate
        label = f"constant rate (AIC {constant.aic:.1f})"
        axes.plot([0, last], [0, constant.intensity * last], color="grey", linewidth=2, label=label)

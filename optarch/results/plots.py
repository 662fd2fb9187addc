"""Figures of a result: its front, its curves over time, or one design's shares."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from optarch.measures.probabilities import COMPLEMENTS
from optarch.numerics.arrays import Floats
from optarch.outputs.figures import (
    MARKERS,
    PALETTE,
    new_figure,
    nines_axis,
    plain_log_axis,
    print_style,
)
from optarch.outputs.text import printable
from optarch.problem.metrics.columns import Columns, complement_of, probability_of
from optarch.results import wording
from optarch.results.evaluation import block_values
from optarch.results.labels import design_labels
from optarch.results.outcome import Outcome

_MOST_BARS = 20


def plot_result(result: Outcome) -> Figure:
    with print_style():
        if result.curves:
            figure = _plot_curves(result)
        elif result.task != "front" and len(result.rows) == 1:
            figure = _plot_shares(result)
        else:
            figure = _plot_front(result)
        title = textwrap.fill(printable(result.problem.name), 70, max_lines=2)
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure


def plotted_metrics(result: Outcome) -> list[str]:
    """What to draw across, up and in colour: the objectives, a resource across if there is one."""
    goals = result.problem.goals
    names = [probability_of(each.metric) or each.metric for each in goals.objectives]
    names, columns = list(dict.fromkeys(names)), goals.columns
    if len(names) == 1:
        measures = [*columns.probabilities, *columns.lives]
        names += (columns.resources if names[0] in measures else measures)[:1] or names
    up = next((name for name in names if probability_of(name)), None)
    up = up or next((name for name in names[::-1] if name not in columns.resources), names[1])
    names.remove(up)
    return [names[0], up, *names[1:]]


def coordinates(columns: Columns, values: Floats, name: str) -> Floats:
    """A probability is placed by its failure side, so that its nines can be told apart."""
    return columns.metrics(values)[complement_of(name) if probability_of(name) else name]


def scale(axis: Axis, name: str, points: Floats, dimension: float = 0) -> None:
    """Label the axis of a metric, and give it the scale that suits its coordinates."""
    points = points[np.isfinite(points)]
    if not probability_of(name):
        if dimension and len(points) and 0 < 100 * points.min() < points.max():
            plain_log_axis(axis)
        axis.set_label_text(printable(wording.with_unit(name, dimension)))
    elif len(points) and points.min() > 0 and name == complement_of(name):
        plain_log_axis(axis)
        axis.set_label_text(printable(name))
    elif len(points) and points.min() > 0:
        nines_axis(axis)
        axis.set_label_text(printable(name))
    else:  # a design that never fails has no place on a scale of nines
        axis.set_inverted(name != complement_of(name))
        axis.set_label_text(printable(complement_of(name)))


def _plot_front(result: Outcome) -> Figure:
    asked = {probability_of(name): name for name in wording.asked_for(result.problem.goals)}
    across, up, *others = (asked.get(name, name) for name in plotted_metrics(result))
    panels = max(1, len(others))
    figure, axes = new_figure(panels, 1, size=(7, 4.3 + 3 * (panels - 1)))
    problem, columns = result.problem, result.problem.goals.columns
    x, y = (coordinates(columns, result.values, name) for name in (across, up))
    size = 26 if len(x) < 60 else 14 if len(x) < 600 else 5
    for index, panel in enumerate(axes):
        if others and len(x):
            _draw_coloured(figure, panel, (x, y), size, others[index], result)
        else:
            if result.task == "front":
                order = np.argsort(x)
                panel.step(x[order], y[order], where="post", linewidth=0.8, alpha=0.5)
            panel.scatter(x, y, s=size, color=PALETTE[0], linewidths=0)
        if result.task == "front" and problem.spec.design is not None:
            today = problem.row_values(np.array([problem.system.row(problem.spec.design)]))
            at = coordinates(columns, today, across), coordinates(columns, today, up)
            panel.scatter(*at, s=55, marker="D", color=PALETTE[1])
            leftwards = bool(len(x)) and at[0][0] > (x.min() + x.max()) / 2
            panel.annotate(
                "today's design",
                (at[0][0], at[1][0]),
                (-8 if leftwards else 8, 0),
                textcoords="offset points",
                ha="right" if leftwards else "left",
                va="center",
                color=PALETTE[1],
            )
        scale(panel.xaxis, across, x, columns.dimensions.get(across, 0))
        scale(panel.yaxis, up, y, columns.dimensions.get(up, 0))
    claim = {
        "optimal": "the complete front, proved",
        "feasible": f"the best found by {result.method}",
    }
    told = claim.get(result.status, result.status) if result.task == "front" else result.status
    axes[0].set_title(f"{len(x):,} design{'s' * (len(x) != 1)}: {told}")
    return figure


def _draw_coloured(
    figure: Figure, panel: Axes, at: tuple[Floats, Floats], size: int, name: str, result: Outcome
) -> None:
    shades = coordinates(result.problem.goals.columns, result.values, name)
    logarithmic = bool(probability_of(name)) and 0 < shades.min() < shades.max()
    dots = panel.scatter(*at, s=size, c=shades, norm=LogNorm() if logarithmic else None, lw=0)
    bar = figure.colorbar(dots, ax=panel)
    bar.outline.set_linewidth(0)
    scale(bar.ax.yaxis, name, shades * logarithmic)


def _plot_curves(result: Outcome) -> Figure:
    names = [name for name in COMPLEMENTS if name in result.curves[0]]
    figure, axes = new_figure(1, max(1, len(names)), size=(4.8 * max(1.4, len(names)), 4))
    shown = result.curves[: len(PALETTE)]
    times = np.array(shown[0]["time"])
    order = np.argsort(times)
    labels = design_labels(result.problem, result.rows[: len(shown)])
    labels = [printable(f"{i}. {wording.shortened(each, 90)}") for i, each in enumerate(labels, 1)]
    for name, panel in zip(names, axes, strict=False):
        downs = np.array([curves[COMPLEMENTS[name]] for curves in shown])[:, order]
        drawn = downs > 0 if downs.any() else downs == 0
        for index, (down, some) in enumerate(zip(downs, drawn, strict=True)):
            marker = MARKERS[index] if len(times) < 30 else None
            panel.plot(times[order][some], down[some], marker=marker, label=labels[index])
        scale(panel.yaxis, name, downs[drawn])
        later = times[order][drawn.any(axis=0)]
        if len(later) and 0 < 50 * later.min() < later.max():
            plain_log_axis(panel.xaxis)
        panel.set(xlabel="hours from new", title=f"{name[0].upper()}(t)")
    if len(shown) > 1 and names:
        of = f"the first {len(shown)} of {len(result.curves)}"
        title = of if len(shown) < len(result.curves) else None
        figure.legend(handles=axes[0].lines, loc="outside lower left", title=title)
        figure.set_figheight(figure.get_figheight() + 0.2 * len(shown))
    return figure


def _plot_shares(result: Outcome) -> Figure:
    system, columns = result.problem.system, result.problem.goals.columns
    parts = block_values(result.problem, result.rows, result.values)[0]
    parts = np.where(np.isinf(parts).any(axis=0), np.isinf(parts), parts)
    shares = 100 * parts / np.where(parts.any(axis=0), parts.sum(axis=0), 1)
    # Only in series do the blocks' failures add up to the system's.
    losses = wording.shared_losses(columns) if system.named is system.members else {}
    labels = losses | dict(enumerate(columns.resources))
    drawn = list(labels)[: len(PALETTE)]
    blocks = np.argsort(-shares[:, next(iter(drawn), 0)], kind="stable")[:_MOST_BARS]
    figure, (panel,) = new_figure(size=(7, 1.8 + len(blocks) * (0.15 + 0.12 * len(drawn))))
    for index, column in enumerate(drawn):
        places = np.arange(len(blocks)) + 0.8 * ((index + 0.5) / len(drawn) - 0.5)
        panel.barh(
            places, shares[blocks, column], 0.8 / len(drawn), label=printable(labels[column])
        )
    names = [textwrap.shorten(printable(system.named[b].name), 40) for b in blocks]
    panel.set_yticks(range(len(blocks)), names)
    panel.invert_yaxis()
    panel.grid(axis="y", visible=False)
    worst = f" (the {len(blocks)} largest)" if len(blocks) < len(parts) else ""
    panel.set(xlabel="share of the system's total (%)", title=f"Each block's share{worst}")
    figure.legend(loc="outside lower center", ncols=4)
    return figure

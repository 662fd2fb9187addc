"""The figure of a sweep: its metrics, over a map of which design is best."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from optarch.numerics.arrays import Floats, Ints
from optarch.outputs.figures import MARKERS, PALETTE, plain_log_axis, print_style
from optarch.outputs.text import printable
from optarch.results import wording
from optarch.results.plots import coordinates, scale
from optarch.results.sweep.points import Point, Winners, metric_names

_MOST_PANELS = 3
_MOST_LABELS = 12
_MOST_NUMBERED = 40


class _Grid(NamedTuple):
    """Points by the last parameter, across, and by the values of all others, a row for each."""

    name: str
    across: Floats
    rows: list[str]
    points: Ints

    @classmethod
    def of(cls, points: Sequence[Point]) -> "_Grid":
        *others, name = points[0].set
        dimensions = points[0].result.problem.parameters.dimensions
        across = np.unique([point.set[name] for point in points])
        rows: dict[tuple[float, ...], Ints] = {}
        labels = []
        for index, point in enumerate(points):
            if (key := tuple(point.set.values())[:-1]) not in rows:
                rows[key] = np.full(len(across), -1)
                labels.append(printable(", ".join(map("{} = {}".format, others, point.spelt))))
            rows[key][across.searchsorted(point.set[name])] = index
        title = wording.with_unit(printable(name), dimensions[name])
        return cls(title, across, labels, np.array(list(rows.values())))

    @property
    def is_wide(self) -> bool:
        return bool(0 < 30 * self.across[0] < self.across[-1])

    @property
    def edges(self) -> Floats:
        """Halfway between the points, since a change is known only to lie between two."""
        at = np.log(self.across) if self.is_wide else self.across
        steps = np.diff(at) if len(at) > 1 else np.array([abs(at[0]) or 1.0])
        margin = min(steps[0], steps[-1]) / 2
        edges = np.concatenate([[at[0] - margin], (at[1:] + at[:-1]) / 2, [at[-1] + margin]])
        return np.exp(edges) if self.is_wide else edges


def plot_sweep(points: Sequence[Point]) -> Figure:
    grid, names = _Grid.of(points), metric_names(points)[:_MOST_PANELS]
    searched = points[0].result.task != "evaluate"
    heights = [2.0] * len(names) + [min(0.45 + 0.25 * len(grid.rows), 4)] * searched
    with print_style():
        figure = Figure(figsize=(7.5, 1 + sum(heights)), layout="constrained")
        axes = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[
            :, 0
        ]
        for panel, name in zip(axes, names, strict=False):
            _draw_metric(panel, points, grid, name)
        if 1 < len(grid.rows) <= len(PALETTE):
            axes[0].legend(fontsize="small")
        if searched:
            _draw_map(figure, axes[-1], grid, Winners.of(points))
        if grid.is_wide:
            plain_log_axis(axes[-1].xaxis)
        axes[-1].set(xlabel=grid.name, xlim=grid.edges[[0, -1]])
        title = textwrap.fill(printable(points[0].result.problem.name), 70, max_lines=2)
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
        axes[0].set_title(f"The {'best' if searched else 'given'} design at each value")
        figure.align_ylabels(axes[: len(names)])
    return figure


def _draw_metric(panel: Axes, points: Sequence[Point], grid: _Grid, name: str) -> None:
    heights = np.full(len(points) + 1, np.nan)  # The last is for points that were not reached.
    for index, result in enumerate(point.result for point in points):
        if len(result.rows):
            heights[index] = coordinates(result.problem.goals.columns, result.values, name)[0]
    for index, (label, row) in enumerate(zip(grid.rows, grid.points, strict=True)):
        marker = MARKERS[index % len(MARKERS)] if len(row) <= _MOST_NUMBERED else None
        panel.plot(grid.across, heights[row], marker=marker, label=label)
    dimension = points[0].result.problem.goals.columns.dimensions.get(name, 0)
    scale(panel.yaxis, name, heights, dimension)


def _draw_map(figure: Figure, panel: Axes, grid: _Grid, winners: Winners) -> None:
    numbers, edges = np.array([*winners.numbers, 0])[grid.points], grid.edges
    colours = [to_rgba("white")]
    colours += [to_rgba(PALETTE[i % len(PALETTE)], 0.35) for i in range(len(winners.labels))]
    places = np.arange(len(numbers) + 1) - 0.5
    panel.pcolormesh(
        edges, places, numbers, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(colours) - 0.5
    )
    for place, row in enumerate(numbers):
        starts = np.flatnonzero(np.diff(row, prepend=-1))
        for start, stop in zip(starts, [*starts[1:], len(row)], strict=True):
            ends = edges[np.array([start, stop])]
            middle = np.sqrt(ends.prod()) if grid.is_wide else ends.mean()
            if max(len(starts), len(numbers)) <= _MOST_NUMBERED:
                panel.text(middle, place, str(row[start] or "none"), ha="center", va="center")
    step = len(numbers) // 20 + 1
    panel.set_yticks(range(0, len(numbers), step), [row or "design" for row in grid.rows[::step]])
    panel.set_ylim(places[-1], places[0])
    panel.grid(visible=False)
    handles = [
        Patch(color=colours[number], label=f"{number}: {printable(wording.shortened(label, 105))}")
        for number, label in enumerate(winners.labels[:_MOST_LABELS], start=1)
    ]
    if handles:
        more = len(winners.labels) > len(handles)
        title = f"the first {len(handles)} of {len(winners.labels)} designs" if more else None
        figure.legend(handles=handles, loc="outside lower left", fontsize="small", title=title)
        figure.set_figheight(figure.get_figheight() + 0.19 * len(handles))

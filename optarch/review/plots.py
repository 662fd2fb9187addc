"""The review as a figure for print: the front with its marked designs, and the tornado chart."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optarch.outputs.figures import PALETTE, new_figure, nines_axis, plain_log_axis, print_style
from optarch.outputs.text import printable
from optarch.review import phrases, verdict
from optarch.review.findings import Findings
from optarch.review.tornado import Swing

_MOST_BARS = 10
_MARKS = {
    "recommended": ("o", PALETTE[1]),
    "closest": ("o", PALETTE[1]),
    "knee": ("s", PALETTE[2]),
    "today": ("D", PALETTE[6]),
}


def plot_review(findings: Findings) -> Figure:
    measure = verdict.main_measure(findings)
    swings = [s for s in findings.tornado.swings if s.measure == measure][:_MOST_BARS]
    with print_style():
        figure, axes = new_figure(1 + bool(swings), 1, size=(7, 7.5 if swings else 4.3))
        _draw_front(axes[0], findings)
        if swings and findings.subject:
            side = phrases.failure_side(measure)
            _draw_tornado(axes[1], swings, side, findings.subject.metrics[side])
        title = textwrap.fill(printable(findings.problem.name), 70, max_lines=2)
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure


def _draw_front(panel: Axes, findings: Findings) -> None:
    names = (verdict.traded_names(findings) * 2)[1::-1]
    sides = list(map(phrases.failure_side, names))
    metrics = findings.problem.goals.columns.metrics(findings.front.values)
    size = 18 if len(findings.front.rows) < 300 else 4
    panel.scatter(*(metrics[side] for side in sides), s=size, color=PALETTE[0], linewidths=0)
    for name, design in findings.designs.items():
        (marker, colour), title = _MARKS[name], phrases.TITLES[name]
        x, y = (design.metrics[side] for side in sides)
        panel.scatter(x, y, s=90, marker=marker, c="none", edgecolors=colour, lw=1.8, label=title)
    for axis, name, side in zip((panel.xaxis, panel.yaxis), names, sides, strict=True):
        marked = [design.metrics[side] for design in findings.designs.values()]
        in_nines = name != side and np.append(metrics[side], marked).min(initial=1) > 0
        if in_nines:
            nines_axis(axis)
        axis.set_label_text(printable(name if in_nines else side))
    if findings.designs:
        panel.legend(loc="best")
    panel.set_title(verdict.claim(findings))


def _draw_tornado(panel: Axes, swings: list[Swing], side: str, nominal: float) -> None:
    ends = {
        "figure divided by its factor": [swing.low for swing in swings],
        "figure multiplied by it": [swing.high for swing in swings],
    }
    for label, values in ends.items():
        panel.barh(range(len(swings)), np.subtract(values, nominal), left=nominal, label=label)
    if min(map(min, ends.values())) > 0:
        plain_log_axis(panel.xaxis)
    labels = [
        f"{textwrap.fill(printable(swing.unit), 32, max_lines=1, placeholder='…')}, {swing.figure}"
        for swing in swings
    ]
    panel.set_yticks(range(len(swings)), labels)
    panel.invert_yaxis()
    panel.use_sticky_edges = False
    panel.axvline(nominal, color="black", linewidth=0.8)
    panel.grid(axis="y", visible=False)
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2)
    panel.set(xlabel=side, title="If one figure is wrong")

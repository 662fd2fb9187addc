"""The review as a figure for print: the front with its marked designs, and the tornado chart."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optarch.outputs.figures import PALETTE, nines_axis, plain_log_axis, print_style
from optarch.outputs.text import printable
from optarch.review import doubts, phrases, verdict
from optarch.review.findings import Findings
from optarch.review.tornado import Swing
from optarch.review.tradeoff import staircase

_MOST_LETTERS = 48
_MARKS = {
    "recommended": ("o", PALETTE[1]),
    "closest": ("o", PALETTE[1]),
    "confident": ("^", PALETTE[4]),
    "cheaper": ("v", PALETTE[3]),
    "knee": ("s", PALETTE[2]),
    "today": ("D", PALETTE[6]),
}


def plot_review(findings: Findings) -> Figure:
    """A panel with nothing to show is left out, unless that leaves none."""
    measure = next(iter(doubts.varying(findings)), "")
    swings = [each for each in findings.tornado.widest(measure) if np.isfinite(each[-2:]).all()]
    has_front = max(len(findings.front.rows), len(findings.designs)) > 1 or not swings
    heights = [4.0] * has_front + [1.4 + 0.22 * len(swings)] * bool(swings)
    with print_style():
        figure = Figure(figsize=(7, sum(heights) + 0.3), layout="constrained")
        # Each in a subfigure, or the tornado's long labels would narrow the front.
        parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights).flat
        panels = [part.add_subplot() for part in parts]
        if has_front:
            _draw_front(panels[0], findings)
        if swings and findings.subject:
            side = phrases.failure_side(measure)
            _draw_tornado(panels[-1], swings, side, findings.subject.metrics[side])
        title = textwrap.fill(printable(findings.problem.name), 70, max_lines=2)
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    return figure


def _draw_front(panel: Axes, findings: Findings) -> None:
    front, traded = findings.front, verdict.traded_names(findings)
    names = (traded * 2)[1::-1]
    sides = list(map(phrases.failure_side, names))
    metrics = findings.problem.goals.columns.metrics(front.values)
    (across, up), count = (metrics[side] for side in sides), len(front.rows)
    size, best = 18 if count < 300 else 5, np.isin(np.arange(count), staircase(front))
    if not best.all():
        better = printable(f"better only in {' or '.join(traded[2:])}")
        panel.scatter(across[~best], up[~best], s=size, c="#C3CAD3", lw=0, label=better)
    panel.scatter(across[best], up[best], s=size, color=PALETTE[0], linewidths=0)
    for name, design in findings.designs.items():
        (marker, colour), title = _MARKS[name], phrases.TITLES[name]
        x, y = (design.metrics[side] for side in sides)
        panel.scatter(x, y, s=90, marker=marker, c="none", edgecolors=colour, lw=1.8, label=title)
    for axis, name, side in zip((panel.xaxis, panel.yaxis), names, sides, strict=True):
        marked = [design.metrics[side] for design in findings.designs.values()]
        in_decades = name != side and np.append(metrics[side], marked).min(initial=1) > 0
        in_nines = in_decades and phrases.as_asked(findings.problem.goals, name) == name
        if in_decades:
            (nines_axis if in_nines else plain_log_axis)(axis)
        axis.set_label_text(printable(name if in_nines else side))
    _draw_limits(panel, findings, names)
    if findings.designs:
        panel.legend(loc="best")
    whole = "the complete front, proved" if front.status == "optimal" else "the best found"
    told = f"{phrases.counted(count, 'design')}: {whole}"
    panel.set_title(told if count else verdict.claim(findings))


def _draw_limits(panel: Axes, findings: Findings, names: list[str]) -> None:
    """Those that lie within the view."""
    views, lines = (panel.get_xlim(), panel.get_ylim()), (panel.axvline, panel.axhline)
    for name, view, line in zip(names, views, lines, strict=True):
        for limit in findings.problem.goals.constraints:
            level = limit.chance.down if limit.chance else limit.limit
            if limit.slot[0] == name and min(view) <= level <= max(view):
                line(level, color=PALETTE[7], linestyle="--", lw=1, label=printable(str(limit)))


def _draw_tornado(panel: Axes, swings: list[Swing], side: str, nominal: float) -> None:
    factors = {phrases.figure(swing.factor) for swing in swings}
    factor = factors.pop() if len(factors) == 1 else "its error factor"
    ends = {
        f"divided by {factor}": [swing.low for swing in swings],
        f"multiplied by {factor}": [swing.high for swing in swings],
    }
    for label, values in ends.items():
        panel.barh(range(len(swings)), np.subtract(values, nominal), left=nominal, label=label)
    panel.use_sticky_edges = False
    if min(map(min, ends.values())) > 0:
        plain_log_axis(panel.xaxis)
    panel.set_yticks(range(len(swings)), [f"{_short(s.unit)}, {s.figure}" for s in swings])
    panel.invert_yaxis()
    panel.axvline(nominal, color="black", linewidth=0.8)
    panel.grid(axis="y", visible=False)
    panel.figure.legend(loc="outside lower right", ncols=2)
    panel.set(xlabel=side, title="If one figure is wrong")


def _short(unit: str) -> str:
    """Cut in the middle, since the end of a long name tells which unit it is."""
    unit, half = printable(unit), _MOST_LETTERS // 2
    return unit if len(unit) <= _MOST_LETTERS else f"{unit[: half - 1]}…{unit[-half:]}"

"""What the figures of a study share: panels, styles, legends and the scale of gaps."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from optarch.comparison.contests import Contest, Findings
from optarch.comparison.tables import percent
from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats
from optarch.outputs.figures import MARKERS, PALETTE, new_figure
from optarch.outputs.text import printable

_MOST_PANELS = 36


class NothingToDrawError(InputError):
    """The study has nothing for this kind of figure."""


def short_label(name: str, width: int = 24, lines: int = 1) -> str:
    """A name of any length in so much room."""
    parts = textwrap.wrap(printable(name), width) if lines > 1 else [printable(name)]
    last = " ".join(parts[lines - 1 :])
    last = last if len(last) <= width else f"{last[: width - 1]}…"
    return "\n".join([*parts[: lines - 1], last]).strip("\n")


def method_style(index: int) -> dict[str, Any]:
    return {
        "color": PALETTE[index % len(PALETTE)],
        "linestyle": ("-", "--", ":")[index // len(PALETTE) % 3],
        "marker": MARKERS[index % len(MARKERS)],
    }


def new_panels(
    contests: list[Contest], height: float = 3.05
) -> tuple[Figure, list[tuple[Axes, Contest]]]:
    shown = contests[:_MOST_PANELS]
    columns = 1 if len(shown) == 1 else 2 if len(shown) in (2, 4) else 3
    if columns == 3 and len({contest.conditions.box for contest in shown}) == 2:
        columns = 4  # A problem's two boxes then stand side by side.
    rows = math.ceil(len(shown) / columns)
    size = (7, max(4.3, height)) if columns == 1 else (3.9 * columns, height * rows + 0.6)
    figure, axes = new_figure(rows, columns, size)
    for spare in axes[len(shown) :]:
        spare.remove()
    if len(shown) < len(contests):
        figure.suptitle(f"The first {len(shown)} of {len(contests)} panels")
    for panel, contest in zip(axes, shown, strict=False):
        title = short_label(contest.name, 70 if columns == 1 else 40, 2)
        panel.set_title(f"{title}\n{contest.conditions}\n({contest.reference.label})", fontsize=9.5)
    return figure, list(zip(axes, shown, strict=False))


def add_legend(figure: Figure, findings: Findings, drawn: set[str], title: str) -> None:
    styles = {m: method_style(index) for index, m in enumerate(findings.methods) if m in drawn}
    if not styles:
        raise NothingToDrawError("no optimiser has a finished run", "Add one to the methods.")
    handles = [Line2D([], [], **style) for style in styles.values()]
    columns = int(figure.get_figwidth() / (0.8 + 0.075 * max(len(short_label(m)) for m in styles)))
    labels = list(map(short_label, styles))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, title=title)


class GapScale:
    """Logarithmic, with a place of its own at either end for no gap and for nothing feasible."""

    def __init__(self, gaps: Floats, most_ticks: int = 6) -> None:
        powers = np.log10(gaps[(gaps > 0) & np.isfinite(gaps)])
        low, high = (math.floor(powers.min()), math.ceil(powers.max())) if len(powers) else (-2, 0)
        step, margin = math.ceil((high - low + 1) / most_ticks), max(0.5, (high - low) / 5)
        self._ends = low - margin, high + margin
        self._ticks: dict[float, str] = {n: percent(10.0**n) for n in range(low, high + 1, step)}
        self._ticks |= {low - margin: "0"} if (gaps == 0).any() else {}
        self._ticks |= {high + margin: "∞"} if np.isinf(gaps).any() else {}
        self._limits = min(self._ticks) - margin / 4, max(high, *self._ticks) + margin / 4

    def __call__(self, gaps: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.clip(np.log10(gaps), *self._ends)

    def mark(self, axis: Axis, label: str) -> None:
        axis.set_ticks(list(self._ticks), list(self._ticks.values()))
        axis.set_label_text(label + " (∞: none feasible)" * ("∞" in self._ticks.values()))
        axis.axes.set(**{"xlim" if axis is axis.axes.xaxis else "ylim": self._limits})

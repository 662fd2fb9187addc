"""Figures fit for print. They need no display and leave matplotlib's settings as they were."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from optarch.outputs.files import FIGURE_SUFFIXES, check_output, write_atomically
from optarch.outputs.ticks import nines_axis, plain_log_axis

__all__ = [
    "FIGURE_SUFFIXES",
    "MARKERS",
    "PALETTE",
    "figure_bytes",
    "new_figure",
    "nines_axis",
    "plain_log_axis",
    "print_style",
    "save_figure",
]

# Okabe and Ito's colours, which colour-blind readers can tell apart; grey stands for their yellow.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*", "<", ">", "h")

_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.formatter.limits": (-5, 9),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.prop_cycle": f"cycler(color={list(PALETTE)})".replace("#", ""),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "font.size": 9.5,
    "grid.color": "#E2E2E2",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": 200,
    "svg.hashsalt": "optarch",
    "text.parse_math": False,
}
_UNDATED: dict[str, dict[str, Any]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


@contextmanager
def print_style() -> Iterator[None]:
    """The settings to draw in. Under them a name such as $a_$ is text, not mathematics."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7, 4.3)
) -> tuple[Figure, list[Axes]]:
    """A figure of `size` inches and its axes, row by row. Call it under `print_style`."""
    figure = Figure(figsize=size, layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def figure_bytes(figure: Figure, suffix: str) -> bytes:
    """The figure as a file of that suffix, with no date in it."""
    buffer, suffix = io.BytesIO(), suffix.lower()
    with print_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # it is drawn as a box
        figure.savefig(buffer, format=suffix.removeprefix("."), metadata=_UNDATED.get(suffix))
    return buffer.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    check_output(path, FIGURE_SUFFIXES)
    write_atomically(path, figure_bytes(figure, path.suffix))

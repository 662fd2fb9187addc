"""The tables and figures that a study leaves in its folder."""

from contextlib import suppress
from pathlib import Path

from optarch.comparison.result import TABLES, Comparison
from optarch.comparison.tables import latex, markdown
from optarch.outputs.files import write_atomically
from optarch.outputs.sheets import csv_bytes


def save_study(comparison: Comparison, folder: Path, figures: str) -> None:
    """`figures` is their suffix, or none."""
    for name in TABLES:
        write_atomically(folder / f"{name}.csv", csv_bytes(*comparison.table(name)))
    write_atomically(folder / "table.md", markdown(comparison.findings, comparison.notes))
    write_atomically(folder / "table.tex", latex(comparison.findings, comparison.notes))
    if figures == "none":
        return
    from optarch.comparison.panels import NothingToDrawError
    from optarch.comparison.plots import KINDS
    from optarch.outputs.figures import save_figure

    for kind in KINDS:
        with suppress(NothingToDrawError):
            save_figure(comparison.plot(kind), folder / f"{kind}.{figures}")

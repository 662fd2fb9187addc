"""What a sweep answers."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optarch.outputs.files import check_output, write_atomically
from optarch.outputs.sheets import csv_bytes, xlsx_bytes
from optarch.results.export import RESULT_SUFFIXES
from optarch.results.outcome import FORMAT
from optarch.results.sweep.points import Point, sweep_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The results of `sweep`.

    Attributes:
        points: For each point of the grid, the values that were `set` and the `result`.
        remarks: What a reader must be told of the sweep as a whole.
    """

    points: Sequence[Point]
    remarks: tuple[str, ...] = ()

    @property
    def notes(self) -> list[str]:
        """What a reader must be told, of the sweep or of any point."""
        own = (note for point in self.points for note in point.result.notes)
        return list(dict.fromkeys([*self.remarks, *own]))

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        # As evaluations, the results look for no near ties.
        results = (replace(point.result, task="evaluate") for point in self.points)
        documents = [
            {"set": p.set, **r.to_dict()} for p, r in zip(self.points, results, strict=True)
        ]
        shared = {key: documents[0][key] for key in ("name", "objectives", "constraints")}
        points = [
            {key: value for key, value in each.items() if key not in (*shared, "format")}
            for each in documents
        ]
        return {"format": FORMAT, **shared, "notes": self.notes, "points": points}

    def to_frame(self) -> "DataFrame":
        """A row a point: its values, `status`, the number of its `design`, and the figures."""
        from pandas import DataFrame

        header, rows = sweep_table(self.points)
        return DataFrame(rows, columns=header)

    def plot(self) -> "Figure":
        """The metrics against the last parameter, and where the best design changes."""
        from optarch.results.sweep.plots import plot_sweep

        return plot_sweep(self.points)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write CSV, XLSX, JSON, PNG, SVG or PDF, by the suffix."""
        check_output(path := Path(path), RESULT_SUFFIXES)
        match path.suffix.lower():
            case ".json":
                write_atomically(path, json.dumps(self.to_dict(), allow_nan=False) + "\n")
            case ".csv":
                write_atomically(path, csv_bytes(*sweep_table(self.points)))
            case ".xlsx":
                write_atomically(path, xlsx_bytes({"sweep": sweep_table(self.points)}))
            case _:
                from optarch.outputs.figures import save_figure

                save_figure(self.plot(), path)

    def __repr__(self) -> str:
        return f"<Sweep: {len(self.points)} point(s) of {', '.join(self.points[0].set)}>"

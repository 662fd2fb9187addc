"""The one shape in which every evaluation and search answers."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from optarch.results.outcome import FORMAT, Outcome, Relaxation, Status, Task

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

__all__ = ["FORMAT", "Relaxation", "Result", "Status", "Task"]


class Result(Outcome):
    """Designs with their figures, and how they were found.

    Attributes:
        designs: Each has `design`, `metrics`, `feasible` and `blocks`.
        status: optimal (proved; for a front, proved complete), feasible (the best found),
            infeasible (proved), unknown (none found), or evaluated (no search was made).
        notes: What a reader must be told about the search and the models.
        gap: The optimum of the first objective is proved better by no more than this share.

    `problem`, `method`, `seed`, `evaluations`, `failed`, `seconds` and `history` are public too.

    Example:
        >>> import optarch
        >>> fans = {"count": "1..3", "availability": 0.9, "cost": 5}
        >>> result = optarch.solve({"blocks": {"fans": fans}, "objectives": ["max availability"]})
        >>> result, result.designs[0].metrics["cost"]
        (<Result: 1 design(s), optimal by exact>, 15.0)
    """

    def to_frame(self) -> "DataFrame":
        """A row a design: a column a metric, `feasible`, then each block in words."""
        from pandas import DataFrame

        from optarch.results.export import design_table

        header, rows = design_table(self)
        return DataFrame(rows, columns=header)

    def plot(self) -> "Figure":
        """The front; or R(t) and A(t), if asked for; or for one design its blocks' shares."""
        from optarch.results.plots import plot_result

        return plot_result(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write CSV, XLSX, JSON, PNG, SVG or PDF, by the suffix."""
        from optarch.results.export import save_result

        save_result(self, Path(path))

    def __repr__(self) -> str:
        by = f" by {self.method}" if self.method else ""
        return f"<Result: {len(self.rows)} design(s), {self.status}{by}>"

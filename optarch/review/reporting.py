"""`report`: the design review of a problem."""

import json
import os
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optarch.inputs.errors import InputError
from optarch.outputs.files import check_output, write_atomically
from optarch.outputs.sheets import xlsx_bytes
from optarch.problem.loading import Source, load
from optarch.results.evaluation import Evaluation
from optarch.results.export import RESULT_SUFFIXES, Table, workbook
from optarch.results.result import Result, Status
from optarch.review import tables
from optarch.review.findings import Findings
from optarch.review.searcher import Searcher
from optarch.review.studies import examine
from optarch.search.request import Settings, check_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

REVIEW_SUFFIXES = (".html", ".htm", *RESULT_SUFFIXES)
MOST_DRAWS = 100_000
_LARGEST_FACTOR = 1e6


@dataclass(frozen=True, eq=False, repr=False)
class Review:
    """Which design to take, why, and how sure we are. Made by `report`.

    Where no design is feasible, the analyses are of the one that comes closest.
    `findings` and `command` are internal.

    Example:
        >>> fans = {"count": "1..3", "availability": 0.9, "cost": 5}
        >>> report({"blocks": {"fans": fans}, "objectives": "max availability"}, draws=0)
        <Review: optimal; a front of 3 design(s)>
    """

    findings: Findings
    command: str

    @property
    def status(self) -> Status:
        """What is proved of the recommendation, as in `Result.status`."""
        return self.findings.best.status

    @property
    def recommendation(self) -> Evaluation | None:
        """The design that `solve` gives."""
        return self._design("recommended")

    @property
    def confident(self) -> Evaluation | None:
        """A design that keeps its limits in 90% of the draws, if the recommended one does not."""
        return self._design("confident")

    @property
    def knee(self) -> Evaluation | None:
        """The design at which the front's gains begin to flatten, if there is one."""
        return self._design("knee")

    @property
    def front(self) -> Result:
        """The front. A lone objective is traded against cost, or against the measure."""
        return self.findings.front

    @property
    def steps(self) -> "DataFrame":
        """Steps along the front, cheapest first, with what each changes."""
        return _frame(tables.steps(self.findings))

    @property
    def importance(self) -> "DataFrame":
        """Each block's share of the failures, its importance measures and its resources."""
        return _frame(tables.importance(self.findings))

    @property
    def limits(self) -> "DataFrame":
        """Whether each constraint binds, and the best design's metrics once it is eased by 10%."""
        return _frame(tables.limits(self.findings))

    @property
    def tornado(self) -> "DataFrame":
        """Each metric with one figure at a time divided (low) and multiplied (high)."""
        return _frame(tables.tornado(self.findings))

    @property
    def uncertainty(self) -> dict[str, Any] | None:
        """What the draws of the failure data showed, or None if there were none."""
        return tables.uncertainty(self.findings)

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints: that of `solve`, and the analyses."""
        return tables.document(self.findings)

    def html(self) -> str:
        """The page. It needs no other file and no network."""
        from optarch.review.rendering import render

        return render(self.findings, self.command)

    def plot(self) -> "Figure":
        """The front with its marked designs, over the tornado chart."""
        from optarch.review.plots import plot_review

        return plot_review(self.findings)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write HTML, JSON, XLSX, the front as CSV, or `plot` as PNG, SVG or PDF, by the suffix."""
        path = Path(path)
        check_output(path, REVIEW_SUFFIXES)
        match path.suffix.lower():
            case ".html" | ".htm":
                write_atomically(path, self.html())
            case ".json":
                write_atomically(path, json.dumps(self.to_dict(), allow_nan=False) + "\n")
            case ".xlsx":
                write_atomically(path, xlsx_bytes(self._sheets()))
            case ".csv":
                self.front.save(path)
            case _:
                from optarch.outputs.figures import save_figure

                save_figure(self.plot(), path)

    def __repr__(self) -> str:
        return f"<Review: {self.status}; a front of {len(self.front.rows):,} design(s)>"

    def _design(self, name: str) -> Evaluation | None:
        design = self.findings.designs.get(name)
        return design.evaluation if design else None

    def _sheets(self) -> dict[str, Table]:
        analyses = tables.steps, tables.importance, tables.limits, tables.tornado, tables.intervals
        more = tables.cuts, tables.sweeps, tables.curves
        own = {table.__name__: table(self.findings) for table in (*analyses, *more)}
        header, findings = tables.summary(self.findings)
        summary = {"summary": (header, [*findings, ["to repeat", self.command]])}
        return summary | workbook(self.front) | {name: own[name] for name in own if own[name][1]}


def _frame(table: Table) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(table[1], columns=table[0])


def report(
    problem: Source,
    out: str | os.PathLike[str] | None = None,
    *,
    method: str = "auto",
    seed: int = 0,
    budget: int | None = None,
    time_limit: float | None = None,
    settings: Settings = None,
    error_factor: float = 3.0,
    draws: int | None = None,
    progress: bool = False,
) -> Review:
    """Review a problem's designs: which to take, why, and how sure that is.

    Args:
        problem: A problem, or whatever `load` takes.
        out: A file to save the review to, as `Review.save` does.
        method, seed, budget, time_limit, settings, progress: As in `solve`, for every search.
        error_factor: The doubt in failure data that has none of its own.
        draws: How often the data is sampled and the problem solved again. By default that follows
            from the problem's size, and 0 leaves the study out.

    Returns:
        The review, with its designs, its tables and its page.

    Example:
        >>> fans = {"count": "1..6", "availability": 0.9, "cost": 5}
        >>> goals = {"objectives": "min cost", "constraints": "availability >= 99.5%"}
        >>> review = report({"blocks": {"fans": fans}, **goals})
        >>> review.recommendation.design, review.confident.design
        ({'fans': 3}, {'fans': 4})
    """
    named = repr(os.fspath(problem)) if isinstance(problem, str | os.PathLike) else "problem"
    problem = load(problem)
    _check_error_factor(error_factor)
    if draws is not None:
        check_whole("number of draws", draws, 0)
        if draws > MOST_DRAWS:
            raise InputError(f"{draws:,} draws are too many", f"Give {MOST_DRAWS:,} or fewer.")
    if out is not None:
        check_output(Path(out), REVIEW_SUFFIXES)
    searcher = Searcher(method, seed, budget, time_limit, settings, progress)
    given = vars(searcher) | {"error_factor": error_factor, "draws": draws, "progress": None}
    arguments = "".join(f", {key}={value!r}" for key, value in given.items() if value is not None)
    findings = examine(problem, searcher, float(error_factor), draws)
    review = Review(findings, f"optarch.report({named}{arguments})")
    if out is not None:
        review.save(out)
    return review


def _check_error_factor(factor: object) -> None:
    if not isinstance(factor, Real) or not 1 <= float(factor) <= _LARGEST_FACTOR:
        cure = f"Give a number from 1 (certain) to {_LARGEST_FACTOR:,.0f}."
        raise InputError(f"the error factor cannot be {factor!r}", cure)

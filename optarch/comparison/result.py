"""A finished study: its scores, tests and ranks."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from optarch.comparison.contests import findings_of
from optarch.comparison.folder import Journal
from optarch.comparison.records import Run
from optarch.comparison.reference import Reference
from optarch.comparison.scores import Score, Summary
from optarch.comparison.statistics import Pair, Ranking, runs_needed
from optarch.comparison.study import Study
from optarch.comparison.tables import markdown
from optarch.problem.spec import FORMAT
from optarch.specs.fields import one_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

TABLES = ("summary", "runs", "pairs")


class Comparison:
    """What `compare` found. `to_frame`, `to_dict`, `plot` and `notes` are public.

    Attributes:
        notes: What a reader must be told: methods left out, failed runs, too few runs to tell.

    Example:
        >>> import optarch
        >>> problem = optarch.generate("series", 3)
        >>> study = optarch.compare(problem, ["random"], runs=2, budget=[10, 20], box="black")
        >>> study.to_frame("runs")["evaluations"].tolist()
        [10, 10, 20, 20]
    """

    def __init__(self, study: Study, journal: Journal) -> None:
        self.study, self.findings = study, findings_of(study, journal)
        self.methods, self.contests, self.rankings = self.findings
        self.notes = [*study.notes, *self._notes_on_runs(), *self._notes_on_tests()]

    @property
    def found_any(self) -> bool:
        """Whether some problem has a feasible design, and some run went through."""
        feasible = any(len(contest.reference.points) for contest in self.contests)
        return feasible and not all(run.error for run in self._runs())

    def table(self, name: str) -> tuple[Sequence[str], list[Any]]:
        """A table's header and rows."""
        contests = self.contests
        if one_of(TABLES, "table", name) == "runs":
            return Score._fields, [s for c in contests for own in c.scores.values() for s in own]
        if name == "pairs":
            return Pair._fields, [pair for contest in contests for pair in contest.pairs]
        return Summary._fields, [summary for contest in contests for summary in contest.summaries]

    def to_frame(self, table: str = "summary") -> "DataFrame":
        """A row for each problem and method (summary), run (runs) or test (pairs)."""
        from pandas import DataFrame

        header, rows = self.table(table)
        return DataFrame(rows, columns=list(header))

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints. A median that is infinite is null."""
        return {
            "format": FORMAT,
            "name": self.study.name,
            "budget": self.study.budget,
            "budgets": sorted({contest.conditions.budget for contest in self.contests}),
            "boxes": sorted({contest.conditions.box for contest in self.contests}),
            "results": [_plain(summary) for summary in self.table("summary")[1]],
            "problems": [
                {"problem": each.subject.name, **each.subject.facts(), "reference": each.label}
                for each in self._references()
            ],
            "pairs": [pair._asdict() for pair in self.table("pairs")[1]],
            "rankings": [ranking._asdict() for ranking in self.rankings],
            "notes": self.notes,
        }

    def plot(self, kind: str = "convergence", problems: Sequence[str] | None = None) -> "Figure":
        """convergence, run-lengths, boxes, ranks or operators, for all problems or those named."""
        from optarch.comparison.plots import plot_comparison

        return plot_comparison(self.findings, kind, problems)

    def __repr__(self) -> str:
        sizes = f"{len(self.study.subjects)} problem(s), {len(self.methods)} method(s)"
        return f"<Comparison: {sizes}, {len(self._runs()):,} run(s)>"

    def _repr_markdown_(self) -> str:
        """What a notebook shows."""
        return markdown(self.findings, self.notes)

    def _references(self) -> list[Reference]:
        return list(dict.fromkeys(contest.reference for contest in self.contests))

    def _runs(self) -> list[Run]:
        return [run for c in self.contests for own in c.runs.values() for run in own]

    def _notes_on_runs(self) -> Iterator[str]:
        runs, study = self._runs(), self.study
        if earlier := len(runs) - len(study.pairs) * len(study.seeds) * len(study.conditions):
            yield f"The folder's {earlier:,} runs of other seeds, methods or boxes are included."
        for method in self.methods:
            if failed := [run for run in runs if run.method == method and run.error]:
                first = f"{failed[0].problem}, seed {failed[0].seed}: {failed[0].error}"
                yield f"{method} failed in {len(failed):,} run(s), counted as worst. On {first}"
        used = sorted({pair for run in runs for pair in run.versions.items()})
        names = [name for name, _ in used]
        if mixed := [f"{name} {number}" for name, number in used if names.count(name) > 1]:
            yield f"The runs were made with different versions: {', '.join(mixed)}."
        if older := sum(run.evaluations > 0 and run.block_evaluations is None for run in runs):
            yield (
                f"{older:,} runs are from a version without boxes, and stand in the grey box. In "
                "them only hybrid had the starts and the slacks."
            )
        for reference in self._references():
            if reference.refuted:
                yield (
                    f"A run beat the exact engine's answer to {reference.subject.name}, so it is "
                    "scored against the best known. This is a fault in optarch: please report it."
                )

    def _notes_on_tests(self) -> Iterator[str]:
        blind = [c for c in self.contests if any(p.verdict == "too few runs" for p in c.pairs)]
        if blind:
            needed = runs_needed(max(len(contest.pairs) for contest in blind))
            yield (
                "The runs are too few to tell the methods apart, however they fall: "
                f"it takes {needed} runs of each or more."
            )
        yield from dict.fromkeys(_too_few_problems(r) for r in self.rankings if r.too_few)


def _too_few_problems(ranking: Ranking) -> str:
    kind = "fronts" if ranking.task == "front" else "problems"
    sizes = f"{len(ranking.problems)} {kind} are too few to tell {len(ranking.mean_ranks)} methods"
    return f"{sizes} apart by their mean ranks."


def _plain(summary: Summary) -> dict[str, Any]:
    """Without the columns that only a front has, if it is none."""
    given = {key: value for key, value in summary._asdict().items() if value is not None}
    return {key: None if value == math.inf else value for key, value in given.items()}

"""The one shape in which every evaluation and search answers."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from optarch.numerics.arrays import Floats, Ints
from optarch.problem.goals import Constraint
from optarch.problem.problem import Problem
from optarch.results.evaluation import Evaluation, evaluations

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

FORMAT = 1
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown", "evaluated"]
Task: TypeAlias = Literal["evaluate", "solve", "front"]


class Relaxation(NamedTuple):
    """What one limit would have to be for a design to exist."""

    constraint: Constraint
    metrics: dict[str, float] | None  # of the design that comes nearest; None if none works
    alone: bool  # whether that design keeps all the other limits


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Designs with their figures, and how they were found.

    `status` is optimal (proved; for a front, proved complete), feasible (the best found),
    infeasible (proved), unknown (none found), or evaluated (no search was made).
    `task`, `rows`, `values`, `work`, `remarks`, `curves`, `nearest` and `relaxations` are
    internal.
    """

    problem: Problem
    task: Task
    status: Status
    method: str | None
    rows: Ints
    values: Floats
    evaluations: int = 0
    seconds: float = 0.0
    seed: int | None = None
    gap: float | None = None
    """Proved: the optimum of the first objective is better by no more than this share."""
    failed: int = 0
    """How many evaluated designs a metric of the user's own failed on."""
    history: Sequence[Mapping[str, Any]] = ()
    """A record a generation, from an evolutionary method."""
    work: int = 0
    """The exact method's count of partial designs, which repeats where a time does not."""
    remarks: tuple[str, ...] = ()
    curves: Sequence[dict[str, list[float]]] = ()
    states: Sequence[dict[str, Any]] = ()
    nearest: "Result | None" = None
    relaxations: Sequence[Relaxation] = ()

    @cached_property
    def designs(self) -> list[Evaluation]:
        found = evaluations(self.problem, self.rows, self.values)
        if self.states:
            found = [replace(each, states=s) for each, s in zip(found, self.states, strict=True)]
        if self.curves:
            return [replace(each, curves=c) for each, c in zip(found, self.curves, strict=True)]
        return found

    @cached_property
    def notes(self) -> list[str]:
        """What a reader must be told about the search and the models used."""
        models = [
            note
            for member in self.problem.system.members
            for row in dict.fromkeys(map(tuple, self.rows[:, member.cells].tolist()))
            for note in member.block.notes(row)
        ]
        return list(dict.fromkeys([*self.remarks, *models, *self.problem.fit_notes]))

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        goals = self.problem.goals
        document: dict[str, Any] = {
            "format": FORMAT,
            "name": self.problem.name,
            "objectives": list(map(str, goals.objectives)),
            "constraints": list(map(str, goals.constraints)),
            "status": self.status,
            "method": self.method,
            "evaluations": self.evaluations,
            "failed": self.failed,
            "seconds": self.seconds,
            "seed": self.seed,
            "gap": self.gap,
            "notes": self.notes,
            "designs": [design.to_dict() for design in self.designs],
        }
        if self.nearest is not None:
            document["closest"] = self.nearest.designs[0].to_dict()
        if self.relaxations:
            document["limits"] = [
                {"constraint": str(limit), "needed": found and found[limit.metric], "alone": alone}
                for limit, found, alone in self.relaxations
            ]
        return document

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

"""What an evaluation or a search found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self, TypeAlias

from optarch.measures.built_in import BUILT_IN
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.goals.base import Constraint
from optarch.problem.problem import Problem
from optarch.results.evaluation import Evaluation, evaluations, finite
from optarch.results.near_ties import NearTie, QuickProof, near_tie

FORMAT = 1
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown", "evaluated"]
Task: TypeAlias = Literal["evaluate", "solve", "front"]
WHOLE_MISSION = (
    "For reliability, a scenario's share is the chance that the whole mission runs in it. "
    "It is not a part of each mission."
)


class Relaxation(NamedTuple):
    """What one limit would have to be for a design to exist."""

    constraint: Constraint
    metrics: dict[str, float] | None  # of the design that comes nearest; None if none works
    alone: bool  # whether that design keeps all the other limits

    @property
    def needed(self) -> float | None:
        """The limit that the nearest design just meets. A rule has none."""
        return finite((self.metrics or {}).get(self.constraint.metric))


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """The data of a `Result`, from which its tables and figures are made."""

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
    confidence: float | None = None
    """Under `--confidence`: the share of fresh draws in which the design keeps every limit."""
    nearest: Self | None = None
    relaxations: Sequence[Relaxation] = ()
    quick_proof: QuickProof | None = None
    """Gives the best rows of a problem like this one, where that proof is quick."""

    @cached_property
    def designs(self) -> list[Evaluation]:
        found = evaluations(self.problem, self.rows, self.values)
        if self.confidence is not None:
            found = [replace(each, confidence=self.confidence) for each in found]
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
        columns = self.problem.goals.columns
        means = [columns.conversions.get(name) for name in columns.probabilities]
        if any(each and BUILT_IN[each.metric].measure.over_mission for each in means):
            models.append(WHOLE_MISSION)
        models += self.nearest.notes if self.nearest else []
        return list(dict.fromkeys([*self.remarks, *models, *self.problem.fit_notes]))

    @cached_property
    def near_tie(self) -> NearTie | None:
        """For the best design, one that is clearly cheaper and nearly as good, if any is found."""
        if self.task != "solve" or not len(self.rows) or self.confidence is not None:
            return None
        return near_tie(self.problem, self.rows[0], self.values[0], self.quick_proof)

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
        if (tie := self.near_tie) is not None:
            (cheaper,) = evaluations(self.problem, tie.row[None], tie.values[None])
            figures = {"resource": tie.resource, "saves": tie.saves, "worse_by": tie.worse_by}
            document["near_tie"] = cheaper.to_dict() | figures
        if self.nearest is not None:
            document["closest"] = self.nearest.designs[0].to_dict()
        if self.relaxations:
            document["limits"] = [
                {"constraint": str(each.constraint), "needed": each.needed, "alone": each.alone}
                for each in self.relaxations
            ]
        return document

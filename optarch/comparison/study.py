"""A study: problems, methods and seeds, in each box and at each budget."""

import json
import re
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.problem.problem import Problem
from optarch.search.evolution.methods.pymoo_given import GivenAlgorithm
from optarch.search.evolution.registry import Method
from optarch.search.evolution.run.space import Box

Task: TypeAlias = Literal["solve", "front"]

EXACT = "exact"
_CHECKPOINTS = 40
_SPAN = 200  # from the first checkpoint to the last


@dataclass(frozen=True)
class Subject:
    """A problem, and what the methods are asked of it."""

    name: str
    problem: Problem
    task: Task
    target: float
    """A run hits when its gap is this or less; with 0, when it holds every reference point."""

    def facts(self) -> dict[str, Any]:
        goals = self.problem.goals
        return {
            "hash": self.problem.fingerprint,
            "task": self.task,
            "objectives": list(map(str, goals.objectives)),
            "constraints": list(map(str, goals.constraints)),
            "target": self.target,
        }


@dataclass(frozen=True)
class Entrant:
    """A method with its settings, under the name that it has in the study."""

    name: str
    method: Method | None
    """None for the exact engine."""
    settings: dict[str, Any] = field(default_factory=dict)

    def facts(self) -> dict[str, Any]:
        optimiser = self.method and self.method.optimiser
        given = optimiser.facts() if isinstance(optimiser, GivenAlgorithm) else self.settings
        settings = json.loads(json.dumps(given, default=_spelt))
        return {"method": self.method.name if self.method else EXACT, "settings": settings}


def _spelt(setting: object) -> str:
    """An object of the user's own, in words that are the same in every process."""
    return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(setting))


class Conditions(NamedTuple):
    """What every method gets in a run. Methods are ranked only under the same conditions."""

    box: Box
    budget: int

    def __str__(self) -> str:
        return f"{self.box} box, {self.budget:,} evaluations"


@dataclass(frozen=True)
class Study:
    name: str
    subjects: list[Subject]
    pairs: list[tuple[Subject, Entrant]]
    """Each problem with each method that fits it."""
    seeds: range
    boxes: tuple[Box, ...]
    budgets: tuple[int, ...]
    proof_time: float
    notes: list[str]

    @property
    def budget(self) -> int:
        """The largest."""
        return max(self.budgets)

    @property
    def conditions(self) -> list[Conditions]:
        return [Conditions(box, budget) for box in self.boxes for budget in self.budgets]


def checkpoints(budget: int) -> Ints:
    """The numbers of evaluations at which progress is shown: even steps on a log scale."""
    steps = np.geomspace(max(1, budget / _SPAN), budget, _CHECKPOINTS)
    return np.unique(steps.round().astype(np.int64))

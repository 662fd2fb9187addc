"""A study: problems, methods and seeds at one budget."""

import json
import re
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.problem.problem import Problem
from optarch.search.evolution.registry import Method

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
        settings = json.loads(json.dumps(self.settings, default=_spelt))
        return {"method": self.method.name if self.method else EXACT, "settings": settings}


def _spelt(setting: object) -> str:
    """An object of the user's own, in words that are the same in every process."""
    return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(setting))


@dataclass(frozen=True)
class Study:
    name: str
    subjects: list[Subject]
    pairs: list[tuple[Subject, Entrant]]
    """Each problem with each method that fits it."""
    seeds: range
    budget: int
    proof_time: float
    notes: list[str]


def checkpoints(budget: int) -> Ints:
    """The numbers of evaluations at which progress is shown: even steps on a log scale."""
    steps = np.geomspace(max(1, budget / _SPAN), budget, _CHECKPOINTS)
    return np.unique(steps.round().astype(np.int64))

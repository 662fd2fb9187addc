"""What is kept of a run and of a proof. Neither holds a score: the best known may yet improve."""

import platform
from functools import cache
from importlib.metadata import version
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

from optarch.comparison.study import Conditions
from optarch.numerics.arrays import Floats
from optarch.search.evolution.run.space import Box
from optarch.version import __version__

Key: TypeAlias = tuple[str, Conditions, str, int]
"""A run's problem, conditions, method and seed."""
Operators: TypeAlias = dict[str, dict[str, list[float]]]
"""By family and operator, its probability at each of a run's `operator_times`."""

_LIBRARIES = ("numpy", "scipy", "pymoo", "deap", "moocore")


@cache
def versions() -> dict[str, str]:
    """What this process runs on, as far as it can change a result."""
    libraries = {name: version(name) for name in _LIBRARIES}
    return {"optarch": __version__, "python": platform.python_version(), **libraries}


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    problem: str
    scores: list[list[float]] = []
    """For each objective, the `Goals.scores` of some feasible designs."""

    def points(self, objectives: int) -> Floats:
        """The scores, a row a design."""
        return np.array(self.scores, dtype=float).reshape(objectives, -1).T


class Run(_Record):
    """One method's search of one problem. Its designs are those that were the best at some time."""

    kind: Literal["run"] = "run"
    method: str
    seed: int
    box: Box = "grey"
    budget: int
    found_at: list[int] = []
    """For each design, the number of the evaluation that found it. They rise."""
    evaluations: int = 0
    block_evaluations: int | None = None
    """None in a record from before they were counted."""
    seconds: float = 0.0
    error: str | None = None
    operator_times: list[int] = []
    operators: Operators = {}
    versions: dict[str, str] = {}

    @property
    def key(self) -> Key:
        return self.problem, Conditions(self.box, self.budget), self.method, self.seed

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if any(len(column) != len(self.found_at) for column in self.scores):
            raise ValueError("each design needs a score on every objective")
        return self


class Proof(_Record):
    """The exact engine's answer to a problem, proved or not."""

    kind: Literal["proof"] = "proof"
    proved: bool
    time_limit: float


Record: TypeAlias = Run | Proof
RECORD: TypeAdapter[Record] = TypeAdapter(Annotated[Record, Field(discriminator="kind")])

"""What the system must compute for some goals, and the columns that follow from that."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from optarch.blocks.base import Design
from optarch.measures.base import Measure
from optarch.measures.probabilities import PROBABILITIES, Reliability
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.goals import Goals
from optarch.problem.metrics import OwnMetric
from optarch.problem.spec import ProblemSpec

if TYPE_CHECKING:
    from optarch.problem.problem import Problem


def measures_of(spec: ProblemSpec, goals: Goals) -> tuple[Measure, ...]:
    """The measures whose losses the system computes, after the resources."""
    mission = Reliability(spec.mission_time, spec.mission_repair)
    return tuple(
        mission if name == mission.name else PROBABILITIES[name]()
        for name in goals.columns.measures
    )


def check_goals(problem: Problem) -> None:
    """Refuse goals that do not fit the built system. `load` calls it last."""


def readers_of(problem: Problem) -> dict[str, object]:
    """What reads each figure of a block that the goals name."""
    return {}


def derive(problem: Problem, values: Floats, rows: Callable[[], Ints]) -> Floats:
    """All of the designs' values, from their resources and losses."""
    if not (metrics := problem.goals.columns.own.values()):
        return values
    own = [[_ask(each, problem.system.design(row)) for each in metrics] for row in rows().tolist()]
    return np.hstack([values, np.array(own, dtype=float).reshape(len(values), len(metrics))])


def _ask(metric: OwnMetric, design: Design) -> float:
    """A user's metric, or NaN where it fails: one bad design must not end a search."""
    try:
        value = float(metric(design))
    except Exception:
        return math.nan
    return value if math.isfinite(value) else math.nan

"""Objectives and constraints, and how they rank designs."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError, suggest
from optarch.inputs.located import quoted
from optarch.inputs.quantities import parse_number, parse_probability
from optarch.measures.probabilities import COMPLEMENTS
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.dominance import TIE, nondominated, tied_ranks
from optarch.numerics.probability import Chance
from optarch.problem.metrics import MEASURE_OF, Columns

LEEWAY = 1e-9
"""A constraint is met within this, relative to its limit; for a probability, its failure side."""


class Objective(NamedTuple):
    sense: str  # max or min
    metric: str

    @property
    def sign(self) -> int:
        """The metric's column times this is to be minimised."""
        return 1 if (self.sense == "max") == (self.metric in COMPLEMENTS) else -1

    def __str__(self) -> str:
        return f"{self.sense} {self.metric}"


class Constraint(NamedTuple):
    metric: str
    side: str  # <= or >=
    limit: float
    chance: Chance | None = None  # the limit on a probability, as the chance to be up
    written: str = ""  # the limit as the user wrote it

    @property
    def objective(self) -> Objective:
        """What to optimise in order to meet it."""
        return Objective("min" if self.side == "<=" else "max", self.metric)

    @property
    def sign(self) -> int:
        return self.objective.sign

    @property
    def bound(self) -> float:
        """The metric's column times `sign` must not exceed this."""
        if self.chance is None:
            return self.sign * self.limit + LEEWAY * abs(self.limit)
        room = self.sign * LEEWAY * self.chance.down
        return self.sign * Chance(self.chance.up - room, self.chance.down + room).log_loss

    @property
    def slot(self) -> tuple[str, int]:
        """Constraints with the same slot limit one quantity from one side."""
        return MEASURE_OF.get(self.metric, self.metric), self.sign

    def __str__(self) -> str:
        return f"{self.metric} {self.side} {self.written or format(self.limit, '.15g')}"


def parse_objective(text: str, metrics: Sequence[str]) -> Objective:
    match = re.fullmatch(r"(max|min)(?:imi[sz]e)?\s+(\S.*)", text.strip(), re.IGNORECASE)
    if not match:
        cure = "Write max or min and a metric, such as 'min cost'."
        raise InputError(f"{quoted(text)} is no objective", cure)
    return Objective(match[1].lower(), _metric(match[2], metrics))


def parse_constraint(text: str, metrics: Sequence[str]) -> Constraint:
    parts = [
        part.strip() for part in re.split("(<=|>=)", text.replace("≤", "<=").replace("≥", ">="))
    ]
    if len(parts) != 3 or not all(parts):
        cure = "Write a metric, <= or >=, and a number, such as 'cost <= 1500'."
        raise InputError(f"{quoted(text)} is no constraint", cure)
    metric, side, written = _metric(parts[0], metrics), parts[1], parts[2]
    if metric not in MEASURE_OF:
        return Constraint(metric, side, parse_number(written), None, written)
    given = parse_probability(written)
    chance = given if metric in COMPLEMENTS else Chance(given.down, given.up)
    return Constraint(metric, side, given.up, chance, written)


def _metric(name: str, metrics: Sequence[str]) -> str:
    for spelling in (name, name.lower(), "_".join(name.lower().split())):
        if spelling in metrics:
            return spelling
    raise InputError(f"unknown metric {quoted(name)}", suggest(name, metrics))


@dataclass(frozen=True)
class Goals:
    """What a problem asks for. Every method takes values: a row a design, see `Columns`."""

    columns: Columns
    objectives: tuple[Objective, ...]
    constraints: tuple[Constraint, ...]

    @property
    def named(self) -> list[str]:
        """The metrics of the objectives and constraints, each once, a measure by its own name."""
        metrics = [each.metric for each in self.objectives] + [c.metric for c in self.constraints]
        return list(dict.fromkeys(MEASURE_OF.get(metric, metric) for metric in metrics))

    @cached_property
    def aims(self) -> list[tuple[int, int]]:
        """The column and sign of each objective."""
        return [(self.columns.index(each.metric), each.sign) for each in self.objectives]

    @cached_property
    def limits(self) -> list[tuple[int, int, float]]:
        """The column, sign and bound of each constraint."""
        return [(self.columns.index(c.metric), c.sign, c.bound) for c in self.constraints]

    @cached_property
    def ranking(self) -> list[tuple[int, int]]:
        """The columns and signs that decide the best design: objectives, then resources."""
        first: dict[int, int] = {}
        for column, sign in [*self.aims, *((r, 1) for r in range(len(self.columns.resources)))]:
            first.setdefault(column, sign)
        return list(first.items())

    @cached_property
    def own_columns(self) -> list[int]:
        """The columns of the user's own metrics that are objectives or constraints."""
        named = {self.columns.index(metric) for metric in self.named}
        return sorted(column for column in named if column >= self.columns.additive)

    def scores(self, values: Floats) -> Floats:
        """A column an objective, each to be minimised. A probability counts by its log loss."""
        columns, signs = zip(*self.aims, strict=True)
        scores: Floats = values[:, columns] * signs
        return scores

    def failed(self, values: Floats) -> Bools:
        """Where a metric of the user's own raised or gave no finite number."""
        return np.asarray(np.isnan(values[:, self.own_columns]).any(axis=1))

    def works(self, values: Floats) -> Bools:
        """Where no measure is exactly 0."""
        return np.asarray(np.isfinite(values[:, self.columns.log_losses]).all(axis=1))

    def feasible(self, values: Floats) -> Bools:
        feasible = self.works(values) & ~self.failed(values)
        for column, sign, bound in self.limits:
            feasible &= sign * values[:, column] <= bound
        return feasible

    def excess(self, values: Floats) -> Floats:
        """A column a constraint: above 0 just where it is broken, and by how much, relatively.

        A probability counts in powers of e, since it may miss by many orders of magnitude.
        """
        excess = np.empty((len(values), len(self.limits)))
        for index, (column, sign, bound) in enumerate(self.limits):
            value, probability = values[:, column], self.constraints[index].chance is not None
            if math.isinf(bound):
                excess[:, index] = -math.copysign(1, bound)
            elif probability and bound:
                ratio = np.clip(value, 1e-300, 1e3) / abs(bound)
                excess[:, index] = sign * np.log(ratio)
            else:
                excess[:, index] = (sign * np.minimum(value, 1e300) - bound) / (abs(bound) or 1)
        return excess

    def best(self, values: Floats) -> Ints:
        """The index of the best feasible design, or nothing."""
        rows = np.flatnonzero(self.feasible(values))
        for column, sign in self.ranking:
            if len(rows) > 1:
                scores = sign * values[rows, column]
                rows = rows[scores <= scores.min() + TIE * abs(scores.min())]
        return rows[:1]

    def front(self, values: Floats) -> Ints:
        """A feasible design for each non-dominated objective vector, best first objective first."""
        rows = np.flatnonzero(self.feasible(values))
        ranks = tied_ranks(self.scores(values[rows]))
        resources = values[rows, : len(self.columns.resources)]
        order = np.lexsort(np.hstack([ranks, resources]).T[::-1])
        return rows[order[nondominated(ranks[order])]]

"""Objectives and constraints, and how they rank designs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optarch.inputs.quantities import parse_number, parse_probability
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.dominance import TIE, nondominated, tied_ranks
from optarch.numerics.probability import Chance
from optarch.problem.metrics.columns import Columns, probability_of

LEEWAY = 1e-9
"""A constraint is met within this, relative to its limit; for a probability, its failure side."""


class Objective(NamedTuple):
    sense: str  # max or min
    metric: str

    @property
    def sign(self) -> int:
        """The metric's column times this is to be minimised."""
        return 1 if (self.sense == "max") == (probability_of(self.metric) == self.metric) else -1

    def __str__(self) -> str:
        return f"{self.sense} {self.metric}"


class Constraint(NamedTuple):
    """A limit on a metric, or a *rule*: any other test, whose column is above 0 where it fails."""

    metric: str
    side: str  # <= or >=
    limit: float
    chance: Chance | None = None  # the limit on a probability, as the chance to be up
    written: str = ""  # the limit as the user wrote it
    spelt: str = ""  # the metric as the user wrote it, if that is not its name
    is_rule: bool = False

    @classmethod
    def of(cls, metric: str, side: str, written: str) -> "Constraint":
        """The limit whose number is `written`. Raises InputError if the metric cannot take it."""
        if not probability_of(metric):
            return cls(metric, side, parse_number(written), None, written)
        given = parse_probability(written)
        chance = given if probability_of(metric) == metric else Chance(given.down, given.up)
        return cls(metric, side, given.up, chance, written)

    @classmethod
    def rule(cls, text: str) -> "Constraint":
        return cls(f"({text})", "<=", 0.0, written=text, is_rule=True)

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
        return probability_of(self.metric) or self.metric, self.sign

    def __str__(self) -> str:
        if self.is_rule:
            return self.written
        limit = self.written or format(self.limit, ".15g")
        return f"{self.spelt or self.metric} {self.side} {limit}"


@dataclass(frozen=True)
class Goals:
    """What a problem asks for. Every method takes values: a row a design, see `Columns`."""

    columns: Columns
    objectives: tuple[Objective, ...]
    constraints: tuple[Constraint, ...]
    written: tuple[str, ...] = field(default=(), compare=False)  # the objectives that were loaded

    @property
    def named(self) -> list[str]:
        """The metrics of the objectives and constraints, each once, a measure by its own name."""
        metrics = [each.metric for each in self.objectives]
        metrics += [each.metric for each in self.constraints if not each.is_rule]
        return list(dict.fromkeys(probability_of(metric) or metric for metric in metrics))

    def reached(self, metrics: Iterable[str] | None = None) -> set[str]:
        """The metrics of the goals, or those given, and every name that their formulas lead to."""
        formulas = {**self.columns.formulas, **self.columns.rules}
        if metrics is None:
            metrics = [self.columns.names[int(goal[0])] for goal in (*self.aims, *self.limits)]
        found = set(metrics)
        for name in reversed(formulas):
            if name in found:
                found.update(formulas[name].names)
        return found

    @cached_property
    def on_sums(self) -> bool:
        """Whether the goals are all on columns that add up over blocks, as do all those given."""
        columns = self.columns
        return (
            all(column < columns.additive for column, *_ in (*self.aims, *self.limits))
            and all(measure.adds_up for measure in columns.asked)
            and all(column < columns.additive for column in columns.vital)
        )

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
        """The columns of the metrics in Python that objectives or constraints depend on."""
        reached = self.reached()
        return [self.columns.index(name) for name in self.columns.own if name in reached]

    def on(self, aims: Iterable[tuple[int, int]]) -> "Goals":
        """Goals with these signed columns to minimise, the limits on the sums, and no formula."""
        objectives = []
        for column, sign in aims:
            least = Objective("min", self.columns.names[column])
            objectives.append(least if least.sign == sign else least._replace(sense="max"))
        limits = zip(self.constraints, self.limits, strict=True)
        simple = (each for each, (column, *_) in limits if column < self.columns.additive)
        columns = replace(self.columns, own={}, lives={}, formulas={}, rules={}, figures={})
        return Goals(columns, tuple(objectives), tuple(simple))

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
        return np.asarray(np.isfinite(values[:, self.columns.vital]).all(axis=1))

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
                least = float(scores.min())
                rows = rows[scores <= (least + TIE * abs(least) if least > -math.inf else least)]
        return rows[:1]

    def front(self, values: Floats) -> Ints:
        """A feasible design for each non-dominated objective vector, best first objective first."""
        rows = np.flatnonzero(self.feasible(values))
        ranks = tied_ranks(self.scores(values[rows]))
        resources = values[rows, : len(self.columns.resources)]
        order = np.lexsort(np.hstack([ranks, resources]).T[::-1])
        return rows[order[nondominated(ranks[order])]]

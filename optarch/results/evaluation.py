"""Evaluated designs, as results hold them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from optarch.blocks.base import Design
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.problem.metrics.block_figures import series_lives
from optarch.problem.metrics.columns import Columns
from optarch.problem.problem import Problem
from optarch.problem.segments import own_values

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Evaluation(Mapping[str, Any]):
    """One design with its figures. It also reads as a mapping, with the keys of the JSON output."""

    design: Design
    metrics: dict[str, float]
    feasible: bool
    blocks: dict[str, dict[str, Any]] = field(repr=False)
    curves: dict[str, list[float]] | None = field(default=None, repr=False)
    states: dict[str, Any] | None = field(default=None, repr=False)
    confidence: float | None = field(default=None, repr=False)

    def __iter__(self) -> Iterator[str]:
        return (key for key, value in vars(self).items() if value is not None)

    def __getitem__(self, key: str) -> Any:
        if vars(self)[key] is None:
            raise KeyError(key)
        return vars(self)[key]

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON: a metric that failed or is endless is null."""
        metrics = {name: finite(value) for name, value in self.metrics.items()}
        blocks = {
            name: {key: finite(value) for key, value in figures.items()}
            for name, figures in self.blocks.items()
        }
        return {**self, "metrics": metrics, "blocks": blocks}


def finite(value: T) -> T | None:
    """The value, or None for a number that JSON cannot hold."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def reported(columns: Columns, values: Floats) -> dict[str, Floats]:
    """Metrics to show: resources lose the noise of binary sums, so that 0.1 + 0.2 is 0.3."""
    metrics = columns.metrics(values)
    for name in columns.resources:
        distinct, which = np.unique(metrics[name], return_inverse=True)
        rounded = np.array([float(f"{value:.15g}") for value in distinct])
        metrics[name] = rounded[which].reshape(metrics[name].shape)
    return metrics


def block_values(problem: Problem, rows: Ints, values: Floats) -> Floats:
    """The resources and losses of the blocks that the file names: [design, block, column]."""
    system = problem.system
    if system.named is system.members:
        return system.breakdown(rows)
    totals = values[:, : len(system.site.resources)]
    each = [own_values(m.block, rows[:, m.cells], totals) for m in system.named]
    shape = len(each), len(rows), totals.shape[1] + len(system.site.measures)
    return np.reshape(each, shape).transpose(1, 0, 2)  # a fault tree may have no blocks


def _block_lives(problem: Problem, rows: Ints, measure: Measure, totals: Floats) -> Floats:
    named = problem.system.named
    lives = [series_lives([each], rows, measure, totals) for each in named]
    return np.reshape(lives, (len(named), len(rows))).T


def evaluations(problem: Problem, rows: Ints, values: Floats) -> list[Evaluation]:
    system, columns = problem.system, problem.goals.columns
    metrics = {name: each.tolist() for name, each in reported(columns, values).items()}
    feasible = problem.goals.feasible(values).tolist()
    totals = values[:, None, : len(columns.resources)]
    found: list[Evaluation] = []
    for some in chunks(len(rows), len(system.named)):
        shares = reported(columns, block_values(problem, rows[some], values[some]))
        for name, measure in columns.lives.items():
            shares[name] = _block_lives(problem, rows[some], measure, totals[some, 0])
        for name in columns.downtimes:  # A block's downtime is the hours among its details.
            del shares[name]
        table = np.stack(list(shares.values()), axis=-1)
        for row, figures in zip(rows[some].tolist(), table, strict=True):
            index = len(found)
            blocks = {
                member.name: dict(zip(shares, own, strict=True))
                | member.block.details(row[member.cells], totals[index])
                for member, own in zip(system.named, figures.tolist(), strict=True)
            }
            own_metrics = {name: each[index] for name, each in metrics.items()}
            found.append(Evaluation(system.design(row), own_metrics, feasible[index], blocks))
    return found

"""Every design that a run has evaluated, numbered in order, with its figures."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optarch.numerics.arrays import Floats, Ints
from optarch.problem.goals.base import Goals
from optarch.problem.metrics.columns import probability_of
from optarch.search.evolution.run.space import Box

HOPELESS = 1e6
"""The violation of a design that never works, or on which a metric failed, is at least this."""
WORST = 1e30
"""Stands for an infinite objective where another library needs a finite one."""


class Cache:
    """Its arrays have room to spare: only the first len(cache) rows count."""

    def __init__(self, goals: Goals, sizes: Ints, box: Box) -> None:
        self.goals, self.box = goals, box
        self.numbers: dict[bytes, int] = {}
        self.genes: NDArray[Any] = np.empty((0, len(sizes)), np.min_scalar_type(sizes.max() - 1))
        self.values: Floats = np.empty((0, len(goals.columns.names)))
        self.scores: Floats = np.empty((0, len(goals.objectives)))
        self.violation: Floats = np.empty(0)
        chances = (bool(probability_of(each.metric)) for each in goals.objectives)
        self._aims = [(*aim, chance) for aim, chance in zip(goals.aims, chances, strict=True)]
        self._key = f"V{self.genes.itemsize * len(sizes)}"

    def __len__(self) -> int:
        return len(self.numbers)

    def keys(self, genes: Ints) -> list[bytes]:
        packed = np.ascontiguousarray(genes, dtype=self.genes.dtype)
        keys: list[bytes] = packed.view(self._key).ravel().tolist()
        return keys

    def unpack(self, keys: list[bytes]) -> Ints:
        packed = np.frombuffer(b"".join(keys), self.genes.dtype)
        return packed.reshape(len(keys), -1).astype(np.int64)

    def add(self, keys: list[bytes], genes: Ints, values: Floats) -> None:
        rows = slice(len(self), len(self) + len(keys))
        if rows.stop > len(self.violation):
            self._grow(2 * rows.stop + 1000)
        self.genes[rows], self.values[rows] = genes, values
        for index, (column, sign, is_log_loss) in enumerate(self._aims):
            value = values[:, column]
            score = np.log(np.minimum(value + 1e-300, 1e3)) if is_log_loss else value
            self.scores[rows, index] = np.fmax(np.fmin(sign * score, 1e100), -1e100)
        self.violation[rows] = self._violation(values)
        # Last, and in one step, so that Ctrl-C leaves no design half entered.
        self.numbers.update(zip(keys, range(rows.start, rows.stop), strict=True))

    def _violation(self, values: Floats) -> Floats:
        goals = self.goals
        excess = np.fmin(np.fmax(goals.excess(values), 0).sum(axis=1), HOPELESS / 2)
        unsound = ~goals.works(values) | goals.failed(values)
        violation: Floats = (excess + 1e-15 + HOPELESS * unsound) * ~goals.feasible(values)
        return violation

    def _grow(self, room: int) -> None:
        for name in ("genes", "values", "scores", "violation"):
            old = getattr(self, name)
            new = np.empty((room, *old.shape[1:]), old.dtype)
            new[: len(old)] = old
            setattr(self, name, new)


class Batch:
    """Evaluated designs, a row each. `batch[rows]` picks some, and `a + b` joins two.

    `genes`, `scores` and `violation` are public, and in the grey box `slack` and `metrics` too.
    The rest is internal.
    """

    def __init__(self, cache: Cache, numbers: Ints) -> None:
        self.cache, self.numbers = cache, numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, rows: ArrayLike | slice) -> "Batch":
        index: Any = rows
        return Batch(self.cache, np.atleast_1d(self.numbers[index]))

    def __add__(self, other: "Batch") -> "Batch":
        return Batch(self.cache, np.concatenate([self.numbers, other.numbers]))

    def distinct(self) -> "Batch":
        ordered = np.sort(self.numbers)
        return Batch(self.cache, ordered[np.diff(ordered, prepend=-1) > 0])

    @property
    def genes(self) -> Ints:
        """A row a design."""
        return self.cache.genes.take(self.numbers, axis=0).astype(np.int64)

    @property
    def scores(self) -> Floats:
        """A column an objective, finite, to be minimised. A probability p counts as ln(-ln p)."""
        return self.cache.scores.take(self.numbers, axis=0)

    @property
    def violation(self) -> Floats:
        """0 for a feasible design, else the sum of its relative misses of the constraints."""
        return self.cache.violation.take(self.numbers)

    @property
    def slack(self) -> Floats:
        """A column a constraint: the relative room that is left, below 0 where it is broken."""
        only_grey(self.cache.box, "slack")
        return -self.cache.goals.excess(self.values)

    @property
    def metrics(self) -> dict[str, Floats]:
        """Every metric by name, with an entry a design."""
        only_grey(self.cache.box, "metrics")
        return self.cache.goals.columns.metrics(self.values)

    @property
    def values(self) -> Floats:
        return self.cache.values.take(self.numbers, axis=0)


def penalised(scores: Floats, violation: Floats, penalty: bool | float) -> Floats:
    """Objectives with the violation in them. True puts any feasible design first."""
    if penalty is True:
        return np.where(violation[:, None] > 0, WORST * (2 + violation[:, None]), scores)
    return scores + penalty * violation[:, None]


def only_grey(box: Box, member: str) -> None:
    if box != "grey":
        raise AttributeError(f"the black box gives no {member}: look at run.box before asking")

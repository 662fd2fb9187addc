"""Every design that a run has evaluated, numbered in order, with its figures."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optarch.numerics.arrays import Floats, Ints
from optarch.problem.goals import Goals

HOPELESS = 1e6
"""The violation of a design that never works, or on which a metric failed, is at least this."""


class Ledger:
    """The cache. Its arrays have room to spare: only the first len(ledger) rows count."""

    def __init__(self, goals: Goals, sizes: Ints) -> None:
        self.goals = goals
        self.numbers: dict[bytes, int] = {}
        self.genes: NDArray[Any] = np.empty((0, len(sizes)), np.min_scalar_type(sizes.max()))
        self.values: Floats = np.empty((0, len(goals.columns.names)))
        self.scores: Floats = np.empty((0, len(goals.objectives)))
        self.violation: Floats = np.empty(0)
        log_losses = range(len(goals.columns.resources), goals.columns.additive)
        self._aims = [(column, sign, column in log_losses) for column, sign in goals.aims]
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
            self.scores[rows, index] = np.fmin(sign * score, 1e100)
        self.violation[rows] = self._violation(values)
        # Last, and in one step, so that Ctrl-C leaves no design half entered.
        self.numbers.update(zip(keys, range(rows.start, rows.stop), strict=True))

    def _violation(self, values: Floats) -> Floats:
        goals = self.goals
        excess = np.fmin(np.fmax(goals.excess(values), 0).sum(axis=1), HOPELESS / 2)
        unsound = ~np.isfinite(values).all(axis=1)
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

    `genes`, `scores` and `violation` are public. The rest is internal.
    """

    def __init__(self, ledger: Ledger, numbers: Ints) -> None:
        self.ledger, self.numbers = ledger, numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, rows: ArrayLike | slice) -> "Batch":
        index: Any = rows
        return Batch(self.ledger, np.atleast_1d(self.numbers[index]))

    def __add__(self, other: "Batch") -> "Batch":
        return Batch(self.ledger, np.concatenate([self.numbers, other.numbers]))

    def distinct(self) -> "Batch":
        ordered = np.sort(self.numbers)
        return Batch(self.ledger, ordered[np.concatenate([[True], ordered[1:] > ordered[:-1]])])

    @property
    def genes(self) -> Ints:
        return self.ledger.genes.take(self.numbers, axis=0).astype(np.int64)

    @property
    def values(self) -> Floats:
        return self.ledger.values.take(self.numbers, axis=0)

    @property
    def scores(self) -> Floats:
        """A column an objective, finite, to be minimised. A probability p counts as ln(-ln p)."""
        return self.ledger.scores.take(self.numbers, axis=0)

    @property
    def violation(self) -> Floats:
        """0 for a feasible design, else the sum of its relative misses of the constraints."""
        return self.ledger.violation.take(self.numbers)

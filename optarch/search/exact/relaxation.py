"""All blocks' options side by side, for bounds that are worked out over all of them at once."""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.search.exact.bounds import WORKS, Bounds
from optarch.search.exact.multipliers import best_multipliers

_STEEP = 1e3
_ROUNDING = 1e-12  # of a weighted sum, relative to the size of its terms


class Tables(NamedTuple):
    """Tables of which a design takes one option each. None is empty."""

    values: Floats  # a row a column of values, a column an option
    starts: Ints
    numbers: Ints  # each option's number in its table, before any were left out

    @classmethod
    def of(cls, tables: Sequence[Floats]) -> Self | None:
        """Tables with a row an option, side by side; None if one is empty."""
        lengths = np.array([len(table) for table in tables])
        if not lengths.all():
            return None
        starts = np.cumsum(lengths) - lengths
        values = np.empty((tables[0].shape[1], lengths.sum()))
        np.concatenate([table.T for table in tables], axis=1, out=values)
        return cls(values, starts, np.arange(lengths.sum()) - starts.repeat(lengths))

    @property
    def lengths(self) -> Ints:
        """How many options each table has."""
        lengths: Ints = np.append(self.starts[1:], len(self.numbers)) - self.starts
        return lengths

    def only(self, kept: Bools) -> Self | None:
        """These options alone; None if a table is left with none."""
        lengths = np.add.reduceat(kept, self.starts, dtype=np.int64)
        if not lengths.all():
            return None
        values = self.values.compress(kept, axis=1)
        return type(self)(values, np.cumsum(lengths) - lengths, self.numbers[kept])

    def without_last(self) -> Self:
        """All the tables but the last."""
        end = self.starts[-1]
        return type(self)(self.values[:, :end], self.starts[:-1], self.numbers[:end])

    def least(self, weights: Floats) -> Floats:
        """For each row of weights, the least that each table adds."""
        return np.minimum.reduceat(weights @ self.values, self.starts, axis=-1)

    def excess(self, weights: Floats) -> tuple[Floats, float]:
        """What each option weighs above the least of its table, and the sum of those least."""
        scores = weights @ self.values
        least = np.minimum.reduceat(scores, self.starts)
        return scores - least.repeat(self.lengths), float(least.sum())

    def within(self, bounds: Bounds) -> Self | None:
        """Without the options that break a limit even beside the least of every other table."""
        kept = np.ones(len(self.numbers), dtype=bool)
        for weights, cap in zip(bounds.weights, bounds.caps, strict=True):
            if cap < np.inf:
                excess, least = self.excess(weights)
                kept &= excess <= cap - least
        return self if kept.all() else self.only(kept)


class Lagrangian:
    """The bound objective >= objective + Σ μ (usage - limit), which each table minimises alone.

    The last `balances` columns of the tables have a limit of 0, besides those of `bounds`.
    """

    def __init__(self, tables: Tables, bounds: Bounds, balances: int = 0) -> None:
        rows = np.flatnonzero(bounds.caps < WORKS)
        rows, columns = rows[rows > 0], len(tables.values)
        self._aim, self._balances = bounds.weights[0], balances
        self._usage = np.vstack(
            [bounds.weights[rows], np.eye(balances, columns, columns - balances)]
        )
        self._limits = np.append(bounds.caps[rows], np.zeros(balances))
        self._multipliers = best_multipliers(
            self._aim @ tables.values, self._usage @ tables.values, self._limits, tables.starts
        )
        weights, base = self._lower_bounds(self._multipliers[None])
        self.weights: Floats = weights[0]
        """The weight of each column in the bound."""
        self.excess, least = tables.excess(weights[0])
        """Each option's reduced cost: a design that has it is that far above `floor` at least."""
        self.floor = least + float(base[0])
        """No design is better."""
        needed = tables.least(self._multipliers @ self._usage).sum()
        allowed = self._multipliers @ (self._limits + 1e-10 * np.abs(self._limits))
        self.hopeless = bool(needed > allowed)
        """Whether the limits cannot all be met, not even by a blend of designs."""

    def _lower_bounds(self, multipliers: Floats) -> tuple[Floats, Floats]:
        margin = _ROUNDING * multipliers @ np.abs(self._limits)
        return self._aim + multipliers @ self._usage, -multipliers @ self._limits - margin

    def lower_bounds(self, tables: Tables, gap: float) -> tuple[Floats, Floats]:
        """Weights and bases of several bounds: the best for whole designs, then some beside it.

        Those beside it are stronger for partial designs that have spent more, or less, than the
        best blend does. `tables` holds the options within `gap` of the floor.
        """
        usage = self._usage @ tables.values
        spans = np.maximum.reduceat(usage, tables.starts, axis=1) - tables.least(self._usage)
        typical = spans.sum(axis=1) / np.maximum(np.count_nonzero(spans, axis=1), 1)
        steps = np.divide(gap, typical, out=np.zeros(len(typical)), where=typical > 0)
        nearby = np.maximum(self._multipliers + _compass(len(steps)) * steps, 0)
        multipliers = [self._multipliers, nearby, np.zeros(len(steps))]
        if self._balances:
            # No other test holds a balance to its limit, so steep bounds stand in for one.
            alone = np.diag(self._multipliers + steps)[-self._balances :]
            multipliers += [_STEEP * alone, _STEEP * self._multipliers]
        return self._lower_bounds(np.vstack(multipliers))


@cache
def _compass(count: int) -> Floats:
    """Steps of three lengths along each axis and, for two axes, along the diagonals."""
    directions = np.vstack([np.eye(count), -np.eye(count)])
    if count == 2:
        directions = np.vstack([directions, *itertools.product((-0.7, 0.7), repeat=2)])
    return np.vstack([length * directions for length in (0.3, 1.2, 5)])

"""What a partial design must satisfy to be worth keeping, and on what it is compared."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.dominance import nondominated
from optarch.problem.metrics.columns import Columns
from optarch.search.exact.work_limit import WorkLimit

Aim: TypeAlias = tuple[int, int]
"""A column and a sign: their product is to be small."""
Limit: TypeAlias = tuple[int, int, float]

NEVER = 1e200
"""Stands for an infinite log loss, which would give NaN when weighed with 0."""
WORKS = 1e150
"""The limit on every log loss, which leaves out the designs that can never work."""


def clipped(values: Floats) -> Floats:
    """The values with ±NEVER for ±infinity: the loss of what never works, or never fails."""
    return np.maximum(np.minimum(values, NEVER), -NEVER)


@dataclass(frozen=True)
class Bounds:
    """Linear tests on a design's values v: `weights @ v + base <= caps`.

    The first rows are the *criteria*, each a signed column with its limit. Any further rows are
    lower bounds on the objective, the strongest first, and their cap is the value to beat.
    `base` holds the least that the blocks not yet in v will add.
    """

    weights: Floats
    base: Floats
    caps: Floats
    aims: tuple[Aim, ...]  # of the criteria; the first is the first objective
    compared: Ints  # the criteria that decide dominance
    graded: Bools  # for each criterion: whether less is better even well within its limit
    resources: int
    only_read: frozenset[Aim] = frozenset()  # the criteria that matter to readers alone

    @classmethod
    def of(
        cls,
        columns: Columns,
        graded: Iterable[Aim],
        limits: Sequence[Limit],
        reads: Sequence[Aim] = (),
    ) -> Self:
        """The tests of a problem's limits.

        Args:
            columns: The problem's columns.
            graded: The criteria of which less is always better, the first objective first.
            limits: The column, sign and bound of each limit.
            reads: The resources that blocks read, in the signs in which they are compared.
        """
        caps = dict.fromkeys(graded, math.inf)
        only_read = frozenset(reads) - set(caps) - {limit[:2] for limit in limits}
        caps |= dict.fromkeys(reads, math.inf)
        graded_count = len(caps)
        for column, sign, bound in limits:
            caps[column, sign] = min(bound, caps.get((column, sign), math.inf))
        compared = np.arange(len(caps))
        for column in range(len(columns.resources), columns.additive):
            caps[column, 1] = min(WORKS, caps.get((column, 1), math.inf))
        weights = np.zeros((len(caps), columns.additive))
        for row, (column, sign) in enumerate(caps):
            weights[row, column] = sign
        return cls(
            weights,
            np.zeros(len(caps)),
            np.array(list(caps.values())),
            tuple(caps),
            compared,
            np.arange(len(caps)) < graded_count,
            len(columns.resources),
            only_read,
        )

    @property
    def has_bounds(self) -> bool:
        """Whether it has lower bounds on the objective."""
        return len(self.caps) > len(self.aims)

    @property
    def wants_failure(self) -> bool:
        """Whether a worse measure can be better, as under `reliability <= 0.9`."""
        return any(column >= self.resources and sign < 0 for column, sign in self.aims)

    def with_bounds(self, weights: Floats, base: Floats, to_beat: float) -> Self:
        """With lower bounds on the objective. Neither it nor they may be above `to_beat`."""
        caps = np.concatenate([self.caps, np.full(len(base), to_beat)])
        caps[0] = min(caps[0], to_beat)
        weights, base = np.vstack([self.weights, weights]), np.concatenate([self.base, base])
        return replace(self, weights=weights, base=base, caps=caps)

    def capped(self, to_beat: float) -> Self:
        """With a further limit on the first objective."""
        return self.with_bounds(self.weights[:0], self.base[:0], to_beat)

    def reweighted(self, weights: Floats) -> Self:
        """The same tests, on values with other columns."""
        return replace(self, weights=weights)

    def still_compared(self, read_later: set[int]) -> Ints:
        """The criteria that decide dominance once only these resources are yet to be read."""
        done = {aim for aim in self.only_read if aim[0] not in read_later}
        return self.compared[[self.aims[row] not in done for row in self.compared]]

    def beside(self, least: Floats) -> Self:
        """The tests for some of the blocks, where the others add at least this to each row."""
        return replace(self, base=self.base + least)

    def for_one_block(self) -> Self:
        """Without the lower limits, which other blocks may meet."""
        lower = [sign < 0 for _, sign in self.aims]
        return replace(self, caps=np.where(lower, math.inf, self.caps))

    def for_part(self) -> Self:
        """For a block inside a network: it may even never work, but more reliable is better."""
        log_loss = [column >= self.resources for column, _ in self.aims]
        compared = np.union1d(self.compared, np.flatnonzero(log_loss))
        return replace(self, caps=np.where(log_loss, math.inf, self.caps), compared=compared)

    def on_resources(self) -> Self:
        """Compare resources alone, for designs whose dominance keys stand for their log losses."""
        rows = [row for row in self.compared.tolist() if self.aims[row][0] < self.resources]
        return replace(self, compared=np.array(rows, dtype=np.int64))

    def loads(self, values: Floats) -> Floats:
        """`weights @ v`: a row a test, a column a design. Any dominance keys are left aside."""
        return self.weights @ values[:, : self.weights.shape[1]].T

    def passes(self, loads: Floats) -> Bools:
        """For each column of `loads`, whether that design passes every test."""
        return np.asarray((loads <= (self.caps - self.base)[:, None]).all(axis=0))

    def affords(self, spend: Floats) -> Bools:
        """Whether each row of resources is within the upper limits."""
        tops = np.full(self.resources, np.inf)
        for (column, sign), room in zip(self.aims, self.caps - self.base, strict=False):
            if column < self.resources and sign > 0:
                tops[column] = room
        return np.asarray((spend <= tops).all(axis=1))

    def keys(self, values: Floats) -> Floats:
        """What dominance compares: the compared criteria, then any dominance keys."""
        width = self.weights.shape[1]
        keys = values[:, :width] @ self.weights[self.compared].T
        return keys if values.shape[1] == width else np.hstack([keys, values[:, width:]])

    def all_keys(self, values: Floats) -> Floats:
        """Keys by which dominance holds under any objective that a later pass may have."""
        maximised = [column for column, sign in self.aims if sign < 0]
        return np.hstack([values, -values[:, maximised]])

    def undominated(self, values: Floats) -> Ints:
        """The designs that no other dominates."""
        return nondominated(self.keys(values))

    def sift(self, values: Floats) -> Ints:
        """The designs that pass and are not dominated."""
        kept = np.flatnonzero(self.passes(self.loads(values)))
        return kept[self.undominated(values[kept])]

    def bound(self, values: Floats) -> Floats:
        """The least that the objective can come to, for each design."""
        rows = slice(len(self.aims), None)
        bound: Floats = (self.loads(values)[rows] + self.base[rows, None]).max(axis=0)
        return bound

    def thin(self, values: Floats, work_limit: WorkLimit) -> Ints | slice:
        """As many designs as the work limit's width allows."""
        if len(values) <= work_limit.width:
            return slice(None)
        if not self.has_bounds:
            return work_limit.even_few(self.loads(values)[0])
        return work_limit.best_few(self.bound(values))

"""The joint weights of what a sweep holds open."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from optarch.kinds.deployment.odds import Odds, Term, Weights

Axis: TypeAlias = tuple[str, int]
"""A "spot", the "common" of a part, or a "service", with its number."""


class Joint:
    """Joint weights: an axis for each thing that is open, and a last one for the designs."""

    def __init__(self, odds: Odds, designs: int) -> None:
        self.odds = odds
        self.axes: list[Axis] = []
        self.weights, self.failed = odds.full(designs, odds.surely), odds.full(designs, odds.never)

    def is_up(self, axis: Axis) -> Weights:
        """False, then True, along one axis."""
        shape = [2 if each == axis else 1 for each in self.axes]
        return np.array([False, True]).reshape(*shape, 1)

    def open(self, axis: Axis, weights: Sequence[Weights | float]) -> None:
        """Add an axis, with a weight for each of its states."""
        self.weights = np.stack([self.odds.times(self.weights, each) for each in weights])
        self.axes.insert(0, axis)

    def close(self, axis: Axis) -> None:
        """Sum over an axis that nothing depends on any more."""
        self.weights = self.odds.total(self.weights, self.axes.index(axis))
        self.axes.remove(axis)

    def _first(self, axis: Axis) -> Weights:
        """The weights with this axis in front."""
        at = self.axes.index(axis)
        self.axes.insert(0, self.axes.pop(at))
        return self.weights.transpose(at, *range(at), *range(at + 1, self.weights.ndim))

    def add(
        self,
        service: Axis,
        guards: Sequence[Axis],
        part: int,
        present: Weights,
        size: int,
        kept: list[int],
        raised: list[int],
    ) -> None:
        """A replica takes level i to `raised[i]` if it and its guards work, else to `kept[i]`."""
        odds, weights = self.odds, self._first(service)
        if size > len(weights):
            weights, before = odds.full((size, *weights.shape[1:]), odds.never), weights
            weights[kept] = before
        self.weights = weights
        live = weights[tuple(1 if axis in guards else slice(None) for axis in self.axes)]
        up = np.where(present, odds.replicas.up[part], odds.never)
        down = np.where(present, odds.replicas.down[part], odds.surely)
        # From the top down, so that no weight is raised twice.
        for source, target in zip(kept[::-1], raised[::-1], strict=True):
            if source != target:
                odds.plus(live[target], odds.times(live[source], up), out=live[target])
                odds.times(live[source], down, out=live[source])

    def judge(self, service: int, enough: Weights, common: int | None) -> None:
        """Turn a service's levels into down and up. `enough` is indexed by [level, design]."""
        odds, weights = self.odds, self._first(("service", service))
        enough = enough.reshape(len(enough), *[1] * (weights.ndim - 2), -1)
        down = odds.total(np.where(enough, odds.never, weights), 0)
        up = odds.total(np.where(enough, weights, odds.never), 0)
        if common is not None:  # A service that needs nothing does not need its common either.
            fails = np.where(enough[0], odds.never, odds.commons.down[common])
            down = odds.plus(down, odds.times(up, fails))
            up = odds.times(up, np.where(enough[0], odds.surely, odds.commons.up[common]))
        self.weights = np.stack([down, up])

    def require(self, term: Term) -> None:
        """Set aside the states in which a term fails, and forget its services."""
        odds, count = self.odds, len(term.services)
        for service in term.services[::-1]:
            self.weights = self._first(("service", service))
        del self.axes[:count]
        lost = self.weights[~term.holds]
        self.failed = odds.plus(self.failed, odds.total(lost, tuple(range(lost.ndim - 1))))
        self.weights = odds.total(self.weights[term.holds], 0)

"""A Markov chain as a list of transitions, and what its graph alone can tell."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optarch.numerics.arrays import Bools, Floats, Ints

_MOST_WALKED = 20_000  # states; beyond them, scipy's graph searches repay its import


class UnsolvedError(ArithmeticError):
    """The answer cannot be had to its stated precision in bounded time and memory."""


@dataclass(frozen=True, eq=False)
class Chain:
    """A continuous-time chain that starts in state 0. Repeated transitions add up."""

    size: int
    sources: Ints
    targets: Ints
    rates: Floats

    @classmethod
    def of(cls, size: int, sources: ArrayLike, targets: ArrayLike, rates: ArrayLike) -> "Chain":
        """The chain of these transitions, less those that change nothing."""
        tails, heads = np.asarray(sources, dtype=np.int64), np.asarray(targets, dtype=np.int64)
        speeds = np.asarray(rates, dtype=float)
        real = (tails != heads) & (speeds > 0)
        return cls(size, tails[real], heads[real], speeds[real])

    def dense(self) -> Floats:
        matrix = np.zeros((self.size, self.size))
        np.add.at(matrix, (self.sources, self.targets), self.rates)
        return matrix

    def rates_into(self, states: Bools) -> Floats:
        """Each state's total rate into `states`."""
        totals = np.zeros(self.size)
        np.add.at(totals, self.sources, self.rates * states[self.targets])
        return totals

    def leaving(self) -> Floats:
        """Each state's total rate."""
        return self.rates_into(np.ones(self.size, dtype=bool))

    def within(self, states: Ints) -> "Chain":
        """The transitions among `states`, which are numbered anew in that order."""
        number = np.full(self.size, -1)
        number[states] = np.arange(len(states))
        sources, targets = number[self.sources], number[self.targets]
        kept = (sources >= 0) & (targets >= 0)
        return Chain(len(states), sources[kept], targets[kept], self.rates[kept])

    def stopped_at(self, down: Bools) -> "Chain":
        """The up states, followed by one state for all the down ones that is never left."""
        last = int((~down).sum())
        number = np.where(down, last, np.cumsum(~down) - 1)
        rates = np.where(down[self.sources], 0, self.rates)
        return Chain.of(last + 1, number[self.sources], number[self.targets], rates)

    def reachable(self, start: int = 0) -> Ints:
        """The states that can follow `start`, itself first."""
        if self.size > _MOST_WALKED:
            from scipy.sparse.csgraph import breadth_first_order

            order = breadth_first_order(self._graph(), start, return_predecessors=False)
            return np.asarray(order, dtype=np.int64)
        following = _neighbours(self.size, self.sources, self.targets)
        return np.array(_spread(following, start, [False] * self.size))

    def steps_to(self, states: Bools) -> Ints:
        """The fewest transitions from each state to one of `states`; `size` if there is no way."""
        preceding = _neighbours(self.size, self.targets, self.sources)
        steps, found = np.where(states, 0, self.size).tolist(), np.flatnonzero(states).tolist()
        for state in found:
            for other in preceding[state]:
                if steps[other] == self.size:
                    steps[other] = steps[state] + 1
                    found.append(other)
        return np.array(steps)

    def traps(self) -> list[int]:
        """One state from each closed class, a set of states that is never left once entered."""
        if self.size > _MOST_WALKED:
            from scipy.sparse.csgraph import connected_components

            _, classes = connected_components(self._graph(), connection="strong")
            left = classes[self.sources][classes[self.sources] != classes[self.targets]]
            numbers, firsts = np.unique(classes, return_index=True)
            traps: list[int] = firsts[~np.isin(numbers, left)].tolist()
            return traps
        preceding = _neighbours(self.size, self.targets, self.sources)
        # A state that leads to a later root is no trap, and the second pass covers it first.
        return _roots(preceding, reversed(_roots(preceding, range(self.size))))

    def _graph(self) -> Any:
        from scipy.sparse import csr_array

        ends = self.sources.astype(np.int32), self.targets.astype(np.int32)
        return csr_array((np.ones(len(self.rates)), ends), shape=(self.size, self.size))


def _neighbours(size: int, sources: Ints, targets: Ints) -> list[list[int]]:
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
        neighbours[source].append(target)
    return neighbours


def _spread(neighbours: list[list[int]], start: int, seen: list[bool]) -> list[int]:
    found, seen[start] = [start], True
    for state in found:
        for other in neighbours[state]:
            if not seen[other]:
                seen[other] = True
                found.append(other)
    return found


def _roots(neighbours: list[list[int]], states: Iterable[int]) -> list[int]:
    """Those of `states` that no earlier one spreads to."""
    seen, roots = [False] * len(neighbours), []
    for state in states:
        if not seen[state]:
            roots.append(state)
            _spread(neighbours, state, seen)
    return roots

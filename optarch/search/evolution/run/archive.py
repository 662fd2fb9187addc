"""What a run has found that nothing else it found beats, and when each entry came."""

from collections.abc import Sequence

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints, chunks
from optarch.numerics.dominance import TIE, nondominated
from optarch.search.evolution.run.cache import Cache

_STEP = 256  # newcomers that are compared with each other at a time


class Best:
    """The best feasible design so far."""

    def __init__(self, cache: Cache) -> None:
        self.cache = cache
        self.members: Ints = np.zeros(0, dtype=np.int64)
        self.entries: list[int] = []
        self._columns, self._signs = map(np.array, zip(*cache.goals.ranking, strict=True))
        self._standing: list[float] = [np.inf]

    def offer(self, feasible: Ints) -> None:
        standings = self.cache.values[feasible[:, None], self._columns] * self._signs
        bar = self._standing[0] + TIE * abs(self._standing[0])
        for row in np.flatnonzero(standings[:, 0] <= bar).tolist():
            if _ahead(standing := standings[row].tolist(), self._standing):
                self._standing, self.members = standing, feasible[row : row + 1]
                self.entries.append(int(feasible[row]))


class Front:
    """The feasible designs that no other dominates, in the order of their first objective."""

    def __init__(self, cache: Cache) -> None:
        self.cache = cache
        self.members: Ints = np.zeros(0, dtype=np.int64)
        self.entries: list[int] = []
        self._points: Floats = np.zeros((0, len(cache.goals.objectives)))

    def offer(self, feasible: Ints) -> None:
        points = self.cache.goals.scores(self.cache.values[feasible])
        fresh = ~self.covers(points)
        feasible, points = feasible[fresh], points[fresh]
        for start in range(0, len(points), _STEP):
            self._admit(feasible[start : start + _STEP], points[start : start + _STEP], start > 0)

    def _admit(self, numbers: Ints, points: Floats, recheck: bool) -> None:
        earlier = np.tri(len(points), k=-1, dtype=bool)
        fresh = ~(_covering(points, points) & earlier).any(axis=1)
        if recheck:
            fresh &= ~self.covers(points)
        self.entries += numbers[fresh].tolist()
        points = np.vstack([self._points, points[fresh]])
        kept = nondominated(points)
        kept = kept[np.argsort(points[kept, 0], kind="stable")]
        self.members = np.concatenate([self.members, numbers[fresh]])[kept]
        self._points = points[kept]

    def covers(self, points: Floats) -> Bools:
        """For each row of objectives (see `Goals.scores`), whether a member is no worse in all."""
        covered = np.zeros(len(points), dtype=bool)
        if len(self._points) and points.shape[1] == 2:
            eased = points + TIE * np.abs(points)
            before = np.searchsorted(self._points[:, 0], eased[:, 0], side="right") - 1
            covered = (before >= 0) & (self._points[before, 1] <= eased[:, 1])
        elif len(self._points):
            for some in chunks(len(points), len(self._points)):
                covered[some] = _covering(self._points, points[some]).any(axis=1)
        return covered


def _covering(others: Floats, points: Floats) -> Bools:
    """[i, j] says whether other j is no worse than point i in every column."""
    covering = np.ones((len(points), len(others)), dtype=bool)
    for own, theirs in zip(points.T, np.ascontiguousarray(others.T), strict=True):
        covering &= theirs <= (own + TIE * np.abs(own))[:, None]
    return covering


def _ahead(first: Sequence[float], second: Sequence[float]) -> bool:
    for one, other in zip(first, second, strict=False):
        if abs(one - other) > TIE * abs(one):
            return one < other
    return False

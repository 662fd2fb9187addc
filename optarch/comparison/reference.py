"""The designs that runs are measured against, and the measures."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from functools import cached_property

import moocore
import numpy as np

from optarch.comparison.records import Proof, Run
from optarch.comparison.study import Subject, Task
from optarch.numerics.arrays import Bools, Floats, Ints, distinct_rows
from optarch.numerics.dominance import nondominated, tied_ranks
from optarch.numerics.probability import failure
from optarch.problem.metrics.columns import probability_of

_CORNER = 1.1  # of the box that hypervolume is measured in, where the reference spans 0 to 1
_MOST_EXACT_OBJECTIVES = 5  # the time for an exact hypervolume is exponential in them
_DECIMALS = 12  # beyond them a score is rounding noise, which must not tell two runs apart


def best_points(points: Floats, task: Task) -> Ints:
    """The indices, rising, of the best point or the front; of equal points, the first."""
    ranks = tied_ranks(points)
    return nondominated(ranks) if task == "front" else np.lexsort(ranks.T[::-1])[:1]


def _numbered(first: Floats, second: Floats) -> tuple[Ints, Ints]:
    """A number for each point of two sets, the same for equal points."""
    kinds = distinct_rows(tied_ranks(np.vstack([first, second])).astype(np.int64))[1]
    return kinds[: len(first)], kinds[len(first) :]


class Reference:
    """The optimum or the front: proved, or else the best that the proof and any run came upon."""

    def __init__(self, subject: Subject, proof: Proof | None, runs: Iterable[Run]) -> None:
        self.subject, self.task = subject, subject.task
        objectives = subject.problem.goals.objectives
        self.width = len(objectives)
        self._signs = np.array([objective.sign for objective in objectives])
        self._chances: Bools = np.array([bool(probability_of(each.metric)) for each in objectives])
        exact = proof.points(self.width) if proof else np.zeros((0, self.width))
        pool = np.vstack([exact, *(run.points(self.width) for run in runs)])
        best = best_points(pool, self.task)
        self.points = pool[best]
        claimed = proof is not None and proof.proved
        self.refuted = claimed and bool((best >= len(exact)).any())
        self.proved = claimed and not self.refuted

    @property
    def label(self) -> str:
        if not len(self.points):
            return "no design is feasible (proved)" if self.proved else "no feasible design known"
        if self.task == "solve":
            return "proved optimum" if self.proved else "best known"
        size = f"{len(self.points):,} point{'s' * (len(self.points) != 1)}"
        return f"{'proved' if self.proved else 'best known'} front of {size}"

    def first_value(self, points: Floats) -> float | None:
        """The best value of the first objective. A probability is given by its failure side."""
        if not len(points):
            return None
        value = float(self._signs[0] * points[:, 0].min())
        return float(failure(value)) if self._chances[0] else float(f"{value:.15g}")

    def gap(self, points: Floats) -> float:
        """How far the first objective, relatively, or the hypervolume falls short."""
        if self.task == "front" and len(points):
            return round(1 - self.hypervolume_ratio(points), _DECIMALS)
        value, best = self.first_value(points), self.first_value(self.points)
        if value is None or best is None:
            return math.inf
        return round(abs(value - best) / (abs(best) or 1), _DECIMALS)

    def gaps(self, run: Run, times: Ints) -> Floats:
        """A run's gap after so many evaluations."""
        points, counts = run.points(self.width), np.searchsorted(run.found_at, times, side="right")
        gaps = {count: self.gap(points[:count]) for count in set(counts.tolist())}
        return np.array([gaps[count] for count in counts.tolist()])

    def held(self, points: Floats) -> Ints:
        """For each reference point among `points`, the index at which it first stands."""
        wanted, kinds = _numbered(self.points, points)
        indices: Ints = np.intersect1d(wanted, kinds, return_indices=True)[2]
        return indices

    def reached_at(self, run: Run) -> int | None:
        """The evaluation with which a run hit the target, if it did."""
        points, target = run.points(self.width), self.subject.target
        if not target:
            held = self.held(points)
            return run.found_at[held.max()] if 0 < len(held) == len(self.points) else None
        if self.gap(points) > target:
            return None
        last = bisect_left(
            range(len(points)), True, key=lambda n: self.gap(points[: n + 1]) <= target
        )
        return run.found_at[last]

    def hypervolume_ratio(self, points: Floats) -> float:
        if not len(points):
            return 0.0
        return min(1.0, round(_hypervolume(self._scaled(points)) / self._volume, _DECIMALS))

    def igd_plus(self, points: Floats) -> float:
        """The mean distance by which each reference point is missed, as moocore has it."""
        if not len(points):
            return math.inf
        distance = moocore.igd_plus(self._scaled(points), ref=self._scaled(self.points))
        return round(float(distance), _DECIMALS)

    @cached_property
    def _volume(self) -> float:
        return _hypervolume(self._scaled(self.points))

    def _scaled(self, points: Floats) -> Floats:
        """Points in a box where the reference runs from 0 to 1 on each objective."""
        low, span = self._box
        scaled: Floats = (self._in_nines(points) - low) / span
        return scaled

    @cached_property
    def _box(self) -> tuple[Floats, Floats]:
        own = self._in_nines(self.points)
        low, span = own.min(axis=0), np.ptp(own, axis=0)
        level = np.where(self._chances | (low == 0), 1, np.abs(low))
        return low, np.where(span > 1e-9 * level, span, level)

    def _in_nines(self, points: Floats) -> Floats:
        """Probabilities as logarithms of their failure side, or all good designs would be alike."""
        points = points.copy()
        for column in np.flatnonzero(self._chances).tolist():
            down = failure(np.abs(points[:, column]))
            points[:, column] = self._signs[column] * np.log10(
                np.maximum(down, self._floor(column))
            )
        return points

    def _floor(self, column: int) -> float:
        """What stands for a design that never fails: one nine more than the next best has."""
        down = failure(np.abs(self.points[:, column]))
        return max(float(down[down > 0].min(initial=1)) / 10, 5e-324)


def _hypervolume(points: Floats) -> float:
    width = points.shape[1]
    inside = points[(points < _CORNER).all(axis=1)]
    if not len(inside):
        return 0.0
    if width == 1:
        return float(_CORNER - inside.min())
    measure = moocore.hypervolume if width <= _MOST_EXACT_OBJECTIVES else moocore.hv_approx
    return float(measure(inside, ref=np.full(width, _CORNER)))

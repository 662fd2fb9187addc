"""One number for how good a design is, from its objectives and its broken constraints."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.run.cache import HOPELESS, Batch

_STEP = 1.15  # of the penalty's weight, a generation
_SPAN = 1e4  # how far the weight may stray from where it began


class Penalty:
    """Picks survivors under an adaptive penalty, and gives their fitness: more is better.

    The best designs lie on the constraints, and are reached sooner from both sides. So the
    penalty's weight rises while the leaders are mostly infeasible, and falls while they are not.
    Most of a front lies clear of the constraints, so there any feasible design comes first.
    """

    def __init__(self, for_front: bool = False) -> None:
        self._for_front = for_front
        self._units: Floats | None = None
        self._weight = 1.0

    def fitness(self, batch: Batch) -> Floats:
        scores, violation = batch.scores, batch.violation
        bar = 0 if self._for_front else HOPELESS - 1
        sound = violation <= bar
        if sound.all():
            return self._of_sound(scores, violation)
        fitness = bar - violation
        if sound.any():
            others = self._of_sound(scores[sound], violation[sound])
            gap = 0.01 * float(np.ptp(others)) or 1.0
            fitness = others.min() - gap * (2 - 1 / (1 - np.minimum(fitness, 0)))
            fitness[sound] = others
        return fitness

    def _of_sound(self, scores: Floats, violation: Floats) -> Floats:
        if self._for_front:
            return _pareto_fitness(scores)
        if self._units is None:
            spans = np.ptp(scores, axis=0)
            self._units = np.where(spans > 0, spans, 1) / (float(np.ptp(violation)) or 1.0)
        costs = scores + self._weight * violation[:, None] * self._units
        if costs.shape[1] == 1:
            return -costs[:, 0]
        later = np.lexsort(costs.T[:0:-1])  # the later objectives break ties
        ranks = np.unique(costs[later, 1:], axis=0, return_inverse=True)[1].ravel()
        costs[later, 0] += 1e-9 * (self._units[0] + np.abs(costs[:, 0]).min()) * ranks / len(ranks)
        return -costs[:, 0]

    def survivors(self, batch: Batch, count: int) -> tuple[Batch, Floats]:
        """The fittest distinct designs, best first, with their fitness."""
        batch = batch.distinct()
        fitness = self.fitness(batch)
        order = np.argsort(-fitness, kind="stable")[:count]
        batch = batch[order]
        leaders = batch.violation[: max(1, len(order) // 4)]
        step = _STEP if 2 * np.count_nonzero(leaders) > len(leaders) else 1 / _STEP
        self._weight = min(max(self._weight * step, 1 / _SPAN), _SPAN**3)
        return batch, fitness[order]


def _pareto_fitness(costs: Floats) -> Floats:
    """Minus the number of the design's front, plus under 1 for the room around it."""
    from moocore import pareto_rank

    fronts = pareto_rank(costs)
    room = crowding_distance(costs, fronts)
    fitness: Floats = room / (room + 4 / len(costs)) - fronts
    return fitness


def crowding_distance(points: Floats, fronts: Ints) -> Floats:
    """As in NSGA-II: the gaps between a point's neighbours on its front, summed over columns."""
    room = np.zeros(len(points))
    for column in points.T:
        order = np.lexsort([column, fronts])
        line, front = column[order], fronts[order]
        gaps = np.full(len(points), float(points.shape[1]))
        inner = (line[2:] - line[:-2]) / (float(np.ptp(column)) or 1.0)
        gaps[1:-1] = np.where(front[2:] == front[:-2], inner, gaps[1:-1])
        room[order] += gaps
    return room

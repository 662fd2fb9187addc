"""Limits as tests on partial designs, whose sums are known only to lie in a box."""

import math
from collections.abc import Iterable

import numpy as np

from optarch.formulas import MIXED
from optarch.numerics.arrays import Bools, Floats
from optarch.problem.goals.base import LEEWAY
from optarch.search.proofs.expressions import Box
from optarch.search.proofs.goals import Limit

_NOISE = 1e-13  # of a sum that is added up in another order
_OCTAVES, _POINTS, _ROUNDS = 120, 33, 3


class Screen:
    """A limit, with its direction in each sum over the `hull` of all designs still in play."""

    def __init__(self, limit: Limit, hull: Box) -> None:
        self.limit, self._hull = limit, hull
        self.range, self.directions = limit.expression.trend(hull)
        trends = [side.trend(hull)[0] for side in limit.sides]
        size = min((max(abs(each.low), abs(each.high)) for each in trends), default=0.0)
        slack = limit.slack + 2 * LEEWAY * size
        self.cap = limit.cap + slack
        """A design above this fails."""
        self.safe = limit.cap - limit.slack
        """A design at this or under it passes."""
        if limit.strict:
            self.safe = math.nextafter(limit.cap - slack, -math.inf)

    @property
    def keys(self) -> list[tuple[int, int]]:
        """The sums and signs in which a design must be no higher than another to be as good."""
        pairs = self.directions.items()
        return [(column, s) for column, sign in pairs for s in ([sign] if sign else (1, -1))]

    @property
    def is_monotone(self) -> bool:
        return MIXED not in self.directions.values()

    def lowest(self, boxes: Box) -> Floats:
        """The least that the expression can be in each box. It is NaN where that is not known."""
        return self._corner(boxes, 1)

    def highest(self, boxes: Box) -> Floats:
        """The most that the expression can be in each box. It is NaN where that is not known."""
        return self._corner(boxes, -1)

    def may_pass(self, boxes: Box) -> Bools:
        return ~(self.lowest(boxes) > self.cap)

    def must_pass(self, boxes: Box) -> Bools:
        return self._corner(boxes, -1, noise=0) <= self.safe

    def _corner(self, boxes: Box, side: int, noise: float = _NOISE) -> Floats:
        def sum_of(column: int) -> Floats:
            sign = side * self.directions.get(column, MIXED)
            value: Floats = (boxes.most if sign < 0 else boxes.least)[column]
            if sign and noise:
                value = value * (1 - sign * noise * np.sign(value))
                value = np.clip(value, self._hull.least[column], self._hull.most[column])
            return value

        values = self.limit.expression.values(sum_of) + np.zeros(boxes.least.shape[1:])
        for column, sign in self.directions.items():
            if sign == MIXED:
                values = np.where(boxes.least[column] < boxes.most[column], np.nan, values)
        return values

    def narrowed(self, box: Box, columns: Iterable[int], rounds: int = _ROUNDS) -> Box:
        """The box without the ends of these sums at which the limit fails whatever the others."""
        moving = np.array([c for c in columns if self.directions.get(c)], dtype=np.int64)
        if not (len(moving) and math.isfinite(self.cap)):
            return box
        signs = np.array([self.directions[column] for column in moving.tolist()])
        each = np.arange(len(moving))
        best = np.where(signs > 0, box.least[moving], box.most[moving])
        worst = np.where(signs > 0, box.most[moving], box.least[moving])
        with np.errstate(invalid="ignore"):
            span = np.nan_to_num(worst - best)
        # Sums range over many powers of ten, so the distance from the best end goes by octaves.
        step = float(_OCTAVES)
        top = np.log2(np.maximum(np.abs(span), 1e-300))
        start = np.minimum(top, _OCTAVES / 2) - _OCTAVES
        for _ in range(rounds):
            step /= _POINTS - 1
            octaves = start[:, None] + step * np.arange(_POINTS)
            distances = np.minimum(2**octaves, np.abs(span)[:, None])
            points = best[:, None] + signs[:, None] * distances
            least, most = (np.tile(end[:, None, None], (1, *points.shape)) for end in box)
            least[moving, each] = most[moving, each] = points
            fails = ~self.may_pass(Box(least, most))
            first = fails.argmax(axis=1)
            worst = np.where(fails.any(axis=1), points[each, first], worst)
            start = octaves[each, np.maximum(first - 1, 0)]
        least, most = box.least.copy(), box.most.copy()
        least[moving], most[moving] = np.minimum(best, worst), np.maximum(best, worst)
        return box.within(Box(least, most))

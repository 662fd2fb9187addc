"""The best design by formulas of a price and one loss, from single proofs of the exact engine.

Such a design lies on the front of those two sums. The engine gives one point of that front for
each budget, and the formulas rule out most budgets, which is far quicker than the whole front.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from optarch.numerics.arrays import Floats
from optarch.numerics.dominance import TIE
from optarch.numerics.probability import Chance
from optarch.problem.goals.base import LEEWAY, Constraint, Goals
from optarch.search.proofs.expressions import Box
from optarch.search.proofs.found import Found
from optarch.search.proofs.goals import SumGoals
from optarch.search.proofs.screens import Screen

PRICE = 0
_ROUNDS = 11  # of bisection, which leave a limit right to its last digits


class Staircase:
    """A search of budgets for the first resource.

    Args:
        goals: The problem's goals, which never fall as the price or the loss rises.
        sums: The same as formulas.
        hull: A box that holds every design.
        loss: The column of the loss.
        found: Where the designs go.
        solve: Gives the sums of the best design under some goals, if any is feasible.
    """

    def __init__(
        self,
        goals: Goals,
        sums: SumGoals,
        hull: Box,
        loss: int,
        found: Found,
        solve: Callable[[Goals], Floats | None],
    ) -> None:
        self._goals, self._sums, self._hull, self._loss = goals, sums, hull, loss
        self._found, self._solve = found, solve
        self._limits = [Screen(limit, hull) for limit in sums.limits]
        self._steps: list[tuple[float, float, float]] = []  # a budget, and the best price and loss

    def run(self) -> None:
        aim, waiting = Screen(self._sums.aims[0], self._hull), [(0.0, 0.0, math.inf)]
        while waiting:
            _, low, high = heapq.heappop(waiting)
            if (box := self._narrowed(low, high, aims=1)) is None:
                continue
            if (price := self._step(box)) is None or price <= low:
                continue
            middle = (low + price) / 2
            for ends in ((low, middle), (middle, price * (1 - 2 * TIE))):
                if ends[0] <= ends[1]:
                    bound = np.nan_to_num(aim.lowest(self._box(*ends)), nan=-math.inf)
                    heapq.heappush(waiting, (float(bound), *ends))
        self._break_ties()

    def _box(self, low: float, high: float) -> Box:
        least, most = (end.copy() for end in self._hull)
        floors = (loss for budget, _, loss in self._steps if budget >= high)
        least[PRICE], most[PRICE], least[self._loss] = low, high, max(floors, default=0.0)
        return Box(least, most)

    def _narrowed(self, low: float, high: float, aims: int) -> Box | None:
        """Where a design can be that is within these prices, and as good in so many objectives."""
        scores = self._found.scores[:1, :aims].ravel().tolist()
        screens = [Screen(self._sums.aim(i, x), self._hull) for i, x in enumerate(scores)]
        box = self._box(low, high)
        for screen in (*self._limits, *screens):
            if not screen.may_pass(box):
                return None
            box = screen.narrowed(box, (PRICE, self._loss), _ROUNDS)
        return box

    def _step(self, box: Box) -> float | None:
        """The price of the design with the least loss within the box's budget."""
        budget = float(box.most[PRICE])
        if known := [price for most, price, _ in self._steps if price <= budget <= most]:
            return known[0]
        if (sums := self._best([self._loss, PRICE], box)) is None:
            self._steps.append((budget, math.inf, float(box.most[self._loss])))
            return None
        self._steps.append((budget, float(sums[PRICE]), float(sums[self._loss])))
        return float(sums[PRICE])

    def _break_ties(self) -> None:
        """A design off the front may be as good, and use less of a later resource."""
        resources = range(len(self._goals.columns.resources))
        if len(resources) > 1 and len(self._found.rows):
            price = float(self._found.values[0, PRICE])
            if box := self._narrowed(price, price * (1 + TIE), len(self._sums.aims)):
                self._best(resources, box)

    def _best(self, columns: Sequence[int], box: Box) -> Floats | None:
        goals = self._goals.on((column, 1) for column in columns)
        capped = (column for column in (PRICE, self._loss) if box.most[column] < math.inf)
        limits = (self._at_most(column, float(box.most[column])) for column in capped)
        return self._solve(replace(goals, constraints=(*goals.constraints, *limits)))

    def _at_most(self, column: int, most: float) -> Constraint:
        """The constraint whose bound, with its leeway, is `most`."""
        name = self._goals.columns.names[column]
        if name not in self._goals.columns.measures:
            return Constraint(name, "<=", most / (1 + LEEWAY))
        down = -math.expm1(-most) / (1 + LEEWAY)
        chance = Chance(math.exp(-most) + LEEWAY * down, down)
        return Constraint(name, ">=", chance.up, chance)

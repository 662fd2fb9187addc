"""Lower bounds on a network's failure probability, given what is left to spend.

The bound for a node of the decision diagram is the least failure probability of a *clairvoyant*
designer, who sees whether each block works before he buys the next. No fixed design does better,
and unlike the real problem this one is a small dynamic programme over nodes and budgets.
"""

from collections.abc import Sequence

import numpy as np

from optarch.models.network import Diagram
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import nondominated
from optarch.numerics.probability import failure, success
from optarch.search.exact.effort import Effort
from optarch.search.exact.lattice import whole_scale

_MOST_CELLS = (1, 2048, 128, 24)  # along each axis, for no, one, two and three budgets
_MOST_UPDATES = 2e8
MOST_BUDGETS = len(_MOST_CELLS) - 1


class Clairvoyant:
    """Budgets lie on a grid. Prices are rounded down onto it, which keeps the bound valid."""

    def __init__(
        self,
        diagram: Diagram,
        extras: Sequence[Floats],
        hazards: Sequence[Floats],
        slack: Floats,
        effort: Effort,
    ) -> None:
        """For each step: its options' spend above the least, a column a budget, and hazards."""
        nodes = [len(moves) for moves in diagram.if_up]
        updates = sum(count * len(each) for count, each in zip(nodes, hazards, strict=True))
        affordable = min(_MOST_UPDATES / updates, 1e7 / sum(nodes)) ** (1 / max(len(slack), 1))
        cells = max(1, int(min(_MOST_CELLS[len(slack)], affordable)))
        prices = np.vstack(extras).T
        self.units = np.array([_unit(*each, cells) for each in zip(prices, slack, strict=True)])
        self.shape = tuple((slack / self.units + 1e-6).astype(int) + 1)
        table = np.zeros((2, *self.shape))
        table[0] = 1
        self._tables = [_by_cell(table)]
        for step in reversed(range(len(nodes))):
            shifts = np.minimum(extras[step] / self.units + 1e-10, self.shape).astype(np.int64)
            useful = nondominated(np.column_stack([shifts, hazards[step]]))
            effort.count(len(useful) * nodes[step] * table[0].size / 30)
            if_up, if_down = table[diagram.if_up[step][2:]], table[diagram.if_down[step][2:]]
            table = np.ones((nodes[step], *self.shape))
            table[1] = 0
            _choose(table[2:], if_up, if_down, shifts[useful], hazards[step][useful])
            self._tables.append(_by_cell(table))
        self._tables.reverse()

    def cells(self, left: Floats) -> Ints:
        """The grid cell for each row of budgets that are left."""
        cells = np.clip(left / self.units + 1e-6, 0, np.array(self.shape) - 1)
        return cells.astype(np.int64)

    def hazard(self, step: int, chances: Floats, cells: Ints) -> Floats:
        """For partial designs about to take `step`, with these chances of being at each node."""
        flat = np.ravel_multi_index(tuple(cells.T), self.shape) if self.shape else [0] * len(cells)
        down = np.einsum("ij,ij->i", chances, self._tables[step].take(flat, axis=0))
        hazard: Floats = -np.log1p(-down * (1 - 1e-12))
        return hazard


def _unit(prices: Floats, slack: float, cells: int) -> float:
    """The width of a cell: the prices' own step, if the grid can be that fine."""
    scale = whole_scale(np.round(prices, 9))
    return max(slack / cells, 1 / scale if scale else 0) or 1.0


def _by_cell(table: Floats) -> Floats:
    return np.ascontiguousarray(table.reshape(len(table), -1).T)


def _choose(best: Floats, if_up: Floats, if_down: Floats, shifts: Ints, hazards: Floats) -> None:
    for shift, up, down in zip(shifts.tolist(), success(hazards), failure(hazards), strict=True):
        held = best[(slice(None), *(slice(start, None) for start in shift))]
        left = tuple(map(slice, held.shape))
        np.minimum(held, up * if_up[left] + down * if_down[left], out=held)

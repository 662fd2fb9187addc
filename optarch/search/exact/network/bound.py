"""Lower bounds on a network's failure probability, given what is left to spend.

The bound for a node of the decision diagram is the least failure probability of a *clairvoyant*
designer, who sees whether each block works before buying the next. No fixed design does better,
and unlike the real problem this one is a small dynamic programme over nodes and budgets.
"""

from collections.abc import Sequence

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.diagrams.layers import Layers
from optarch.numerics.dominance import nondominated
from optarch.numerics.probability import failure, success
from optarch.search.exact.lattice import whole_scale
from optarch.search.exact.work_limit import WorkLimit

_MOST_CELLS = (1, 2048, 128, 24)  # along each axis, for no, one, two and three budgets
_MOST_UPDATES = 2e8
_MOST_HELD = 1e7
MOST_BUDGETS = len(_MOST_CELLS) - 1


class Budgets:
    """The bounds on a grid of budgets. Prices are rounded down onto it, which keeps them valid."""

    def __init__(
        self,
        layers: Layers,
        steps: Sequence[Floats],
        resources: int,
        tops: dict[int, float],
        monotone: bool,
        work_limit: WorkLimit,
    ) -> None:
        """`steps` holds each step's options; `tops` the most to spend of some of the resources."""
        self.columns, self.tops = list(tops), np.array(list(tops.values()))
        self._start, self._signs = layers.start, (1,) if monotone else (1, -1)
        spends = [each[:, self.columns] for each in steps]
        extras = [each - each.min(axis=0) for each in spends]
        slack = np.maximum(self.tops - np.sum([each.min(axis=0) for each in spends], axis=0), 0)
        nodes = [len(moves) for moves in layers.if_up]
        updates = sum(count * len(each) for count, each in zip(nodes, steps, strict=True))
        affordable = min(_MOST_UPDATES / updates, _MOST_HELD / sum(nodes)) ** (1 / (len(tops) or 1))
        cells = max(1, int(min(_MOST_CELLS[len(tops)], affordable)))
        prices = np.vstack(extras).T
        self.units = np.array([_unit(*each, cells) for each in zip(prices, slack, strict=True)])
        self._shape = tuple((slack / self.units + 1e-6).astype(int) + 1)
        shifts = [np.minimum(e / self.units + 1e-10, self._shape).astype(np.int64) for e in extras]
        self._tables = [
            self._solve(layers, shifts, [each[:, column] for each in steps], work_limit)
            for column in range(resources, steps[0].shape[1])
        ]

    def _solve(
        self,
        layers: Layers,
        shifts: Sequence[Ints],
        log_losses: Sequence[Floats],
        work_limit: WorkLimit,
    ) -> list[Floats]:
        """For each step, the bound on the failure probability by [cell, node]."""
        table = np.zeros((2, *self._shape))
        table[0] = 1
        tables = [_by_cell(table)]
        for step in reversed(range(len(shifts))):
            keys = (np.column_stack([shifts[step], s * log_losses[step]]) for s in self._signs)
            useful = np.concatenate([nondominated(each) for each in keys])
            if_up, if_down = table[layers.if_up[step][2:]], table[layers.if_down[step][2:]]
            work_limit.count(len(useful) * if_up.size / 30)
            table = np.ones((len(layers.if_up[step]), *self._shape))
            table[1] = 0
            _choose(table[2:], if_up, if_down, shifts[step][useful], log_losses[step][useful])
            tables.append(_by_cell(table))
        return tables[::-1]

    def every_outcome(self, least: Floats) -> Floats:
        """Floors under the values of a whole network, a row a cell, from its `least` spend."""
        outcomes = np.tile(least, (len(self._tables[0][0]), 1))
        cells = np.indices(self._shape).reshape(len(self._shape), len(outcomes)).T
        outcomes[:, self.columns] += cells * self.units * (1 - 1e-6)
        for column, tables in enumerate(self._tables, start=len(least) - len(self._tables)):
            outcomes[:, column] = _log_loss(tables[0][:, self._start])
        return outcomes

    def cells(self, values: Floats) -> Ints:
        """The cell of what partial designs have left, beyond the least for the later steps."""
        left = (self.tops - values[:, self.columns]) / self.units
        cells: Floats = np.clip(left + 1e-6, 0, np.array(self._shape) - 1)
        return cells.astype(np.int64)

    def log_losses(self, step: int, chances: Floats, cells: Ints) -> Floats:
        """For partial designs about to take `step`, with chances by [design, measure, node]."""
        flat = (
            np.ravel_multi_index(tuple(cells.T), self._shape) if self._shape else [0] * len(cells)
        )
        downs = [
            np.einsum("ij,ij->i", chances[:, measure], tables[step].take(flat, axis=0))
            for measure, tables in enumerate(self._tables)
        ]
        return _log_loss(np.column_stack(downs))

    def least_extra(self, step: int, chances: Floats, cells: Ints, limits: Floats) -> Floats:
        """What it takes of the first budget to keep the log losses within limits, by bisection."""
        low, high = np.zeros(len(cells), dtype=np.int64), cells[:, 0].copy()
        while (low < high).any():
            cells[:, 0] = (low + high) // 2
            enough = (self.log_losses(step, chances, cells) <= limits).all(axis=1)
            low, high = np.where(enough, low, cells[:, 0] + 1), np.where(enough, cells[:, 0], high)
        extra: Floats = low * self.units[0] * (1 - 1e-6)
        return extra


def _log_loss(down: Floats) -> Floats:
    """A little under -ln(1 - down), so that rounding cannot lift a bound above the truth."""
    log_loss: Floats = -np.log1p(-down * (1 - 1e-12))
    return log_loss


def _unit(prices: Floats, slack: float, cells: int) -> float:
    """The width of a cell: the prices' own step, if the grid can be that fine."""
    scale = whole_scale(np.round(prices, 9))
    return max(slack / cells, 1 / scale if scale else 0) or 1.0


def _by_cell(table: Floats) -> Floats:
    return np.ascontiguousarray(table.reshape(len(table), -1).T)


def _choose(best: Floats, if_up: Floats, if_down: Floats, shifts: Ints, log_losses: Floats) -> None:
    for shift, up, down in zip(
        shifts.tolist(), success(log_losses), failure(log_losses), strict=True
    ):
        held = best[(slice(None), *(slice(start, None) for start in shift))]
        left = tuple(map(slice, held.shape))
        np.minimum(held, up * if_up[left] + down * if_down[left], out=held)

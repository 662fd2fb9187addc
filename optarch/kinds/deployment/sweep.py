"""Exact evaluation by one sweep over the spots, whose cost does not double with each host.

The sweep holds the joint weights of what is *open*: the capacity that each service has so far, up
to its need, and the state of each place and common that a later replica still depends on. A host
opens and closes in one step. A service closes after its last replica, and the weight of the states
that have failed by then is set aside. Nothing is subtracted, and no state is left out.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optarch.kinds.deployment.joint import Axis, Joint
from optarch.kinds.deployment.layout import Grid, Layout
from optarch.kinds.deployment.odds import Odds, Sides, Term
from optarch.kinds.deployment.places import Tree
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import check_clock, check_memory

_NARROW = 2_000  # states, under which no better order is sought
_TRIES = 6


class Cell(NamedTuple):
    """The replicas of one part on one spot, in each design."""

    spot: int
    part: int
    counts: Ints | Grid


def cells_of(grid: Grid, first_part: int = 0) -> list[Cell]:
    """The cells that any of the designs uses, spot by spot."""
    spots, parts = np.nonzero(grid.any(axis=0).T)
    return [
        Cell(spot, first_part + part, grid[:, part, spot])
        for spot, part in zip(spots.tolist(), parts.tolist(), strict=True)
    ]


class Sweep:
    """A plan for designs that use only these cells.

    Args:
        layout: The deployment.
        terms: What must hold. Other services are passed over.
        cells: Where the designs have replicas.
        needs: [design, service]: the capacity that must work.
    """

    def __init__(
        self, layout: Layout, terms: Sequence[Term], cells: Sequence[Cell], needs: Floats
    ) -> None:
        self.layout, self.terms, self.needs = layout, terms, needs
        self.tops: list[float] = needs.max(axis=0).tolist()
        asked = {service for term in terms for service in term.services}
        self.cells = [cell for cell in cells if layout.parts[cell.part].service in asked]
        kinds = Counter(layout.parts[part].service for part in {c.part for c in self.cells})
        # The common of a service's only part is asked about once, when the service closes.
        self.shared = {
            part
            for part in {cell.part for cell in self.cells}
            if layout.parts[part].unit.common and kinds[layout.parts[part].service] > 1
        }
        self._term_of = {service: term for term in terms for service in term.services}
        self.width = self._width(self.cells)
        """Roughly the most states that it holds for one design."""

    def axes_of(self, cell: Cell) -> list[Axis]:
        """What the replicas of a cell depend on, and add to."""
        axes: list[Axis] = [("service", self.layout.parts[cell.part].service)]
        axes += [("common", cell.part)] * (cell.part in self.shared)
        return axes + [("spot", spot) for spot in _chain(self.layout.tree, cell.spot)]

    def _bits(self, axis: Axis) -> float:
        if axis[0] != "service":
            return 1.0
        service = self.layout.services[axis[1]]
        steps = self.tops[axis[1]] / self.layout.capacities[service.parts].min()
        return math.log2(min(math.ceil(steps), 2 ** min(service.mixes.total[1], 30)) + 1)

    def _width(self, cells: Sequence[Cell]) -> float:
        touched = [self.axes_of(cell) for cell in cells]
        left, opened = Counter(axis for axes in touched for axis in axes), set()
        bits = most = 0.0
        for axes in touched:
            bits += sum(self._bits(axis) for axis in axes if axis not in opened)
            opened.update(axes)
            most = max(most, bits)
            left.subtract(axes)
            for axis in axes:
                if not left[axis]:
                    lingers = axis[0] == "service" and len(self._term_of[axis[1]].services) > 1
                    bits -= self._bits(axis) - lingers
        return float(2 ** min(most, 200))

    def narrow(self) -> None:
        """Reorder the spots so that less is open at once: greedily, from several starts."""
        if self.width <= _NARROW:
            return
        spots = sorted({cell.spot for cell in self.cells})
        axes = list(dict.fromkeys(axis for cell in self.cells for axis in self.axes_of(cell)))
        column = {axis: index for index, axis in enumerate(axes)}
        touches = np.zeros((len(spots), len(axes)))
        for cell in self.cells:
            touches[spots.index(cell.spot), [column[axis] for axis in self.axes_of(cell)]] = 1
        bits = np.array([self._bits(axis) for axis in axes])
        for first in range(0, len(spots), -(-len(spots) // _TRIES)):
            rank = {spots[each]: at for at, each in enumerate(_greedy(touches, bits, first))}
            cells = sorted(self.cells, key=lambda cell, rank=rank: rank[cell.spot])  # type: ignore[misc]
            if (width := self._width(cells)) < self.width:
                self.cells, self.width = cells, width
            if self.width <= 8 * _NARROW:
                return

    def run(self, odds: Odds) -> Sides:
        """The weight of each design being up, and of being down."""
        check_memory(48 * self.width * len(self.needs))
        layout, table = self.layout, Joint(odds, len(self.needs))
        touched = [self.axes_of(cell) for cell in self.cells]
        left = Counter(axis for axes in touched for axis in axes)
        levels: dict[int, tuple[float, ...]] = {}
        waiting = {term: len(term.services) for term in self.terms}

        def close(service: int, part: int | None) -> None:
            enough = np.array(levels.get(service, (0.0,)))[:, None] >= self.needs[:, service]
            own = part is not None and part not in self.shared and layout.parts[part].unit.common
            table.judge(service, enough, part if own else None)
            waiting[term := self._term_of[service]] -= 1
            if not waiting[term]:
                table.require(term)

        for service in self._term_of:
            if not left["service", service]:
                table.open(("service", service), [odds.surely])
                close(service, None)
        for cell, axes in zip(self.cells, touched, strict=True):
            check_clock()
            for axis in axes:
                if axis not in table.axes:
                    self._open(table, axis)
            service, capacity = axes[0][1], float(layout.capacities[cell.part])
            guards = [a for a in axes if a in (("spot", cell.spot), ("common", cell.part))]
            for nth in range(int(cell.counts.max())):
                before = levels.get(service, (0.0,))
                levels[service], *steps = _ladder(before, capacity, self.tops[service])
                table.add(
                    axes[0], guards, cell.part, cell.counts > nth, len(levels[service]), *steps
                )
            left.subtract(axes)
            for axis in axes[:0:-1]:
                if not left[axis]:
                    table.close(axis)
            if not left[axes[0]]:
                close(service, cell.part)
        return Sides(table.weights, table.failed)

    def _open(self, table: Joint, axis: Axis) -> None:
        odds, (what, number), tree = table.odds, axis, self.layout.tree
        if what == "service":
            table.open(axis, [odds.surely])
        elif what == "common":
            table.open(axis, [odds.commons.down[number], odds.commons.up[number]])
        else:
            up = {each: table.is_up(("spot", each)) for each in tree.supports[number]}
            supported = tree.is_supported(number, up)
            down = np.where(supported, odds.spots.down[number], odds.surely)
            table.open(axis, [down, np.where(supported, odds.spots.up[number], odds.never)])


@lru_cache(maxsize=4096)
def _chain(tree: Tree, spot: int) -> list[int]:
    """A spot, after all that it stands in or needs."""
    return [each for each in tree.order if tree.buys[spot, each]] if spot < tree.size else []


@lru_cache(maxsize=4096)
def _ladder(
    levels: tuple[float, ...], capacity: float, top: float
) -> tuple[tuple[float, ...], list[int], list[int]]:
    """The capacities after one more replica, and where each level goes without it and with it."""
    # Rounding makes 0.1 + 0.2 and 0.3 one level.
    raised = [
        level if level >= top else min(float(f"{level + capacity:.13g}"), top) for level in levels
    ]
    after = tuple(sorted({*levels, *raised}))
    index = {level: at for at, level in enumerate(after)}
    return after, [index[level] for level in levels], [index[level] for level in raised]


def _greedy(touches: Floats, bits: Floats, first: int) -> list[int]:
    """An order of the rows, each of which opens the fewest bits and comes nearest to closing."""
    left, shut, order = touches.sum(axis=0), bits.copy(), [first]
    taken = np.zeros(len(touches))
    for _ in range(len(touches) - 1):
        taken[order[-1]] = np.inf
        left -= touches[order[-1]]
        shut *= 1 - touches[order[-1]]
        order.append(int((touches @ (shut - bits / np.maximum(left, 1) ** 2) + taken).argmin()))
    return order

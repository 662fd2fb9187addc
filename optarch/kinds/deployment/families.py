"""One design for each family: the designs that differ only in which copies they use.

A family is represented by its greatest grid, read part by part and spot by spot. That grid stays
the greatest of its family when its last replica is taken away. So placing replicas in that order,
and refusing each step that puts a copy ahead of the one before it, reaches each family exactly once
(orderly generation).
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from optarch.kinds.deployment.layout import Grid, Layout
from optarch.numerics.arrays import Bools, Ints, chunks
from optarch.numerics.limits import check_clock

_CELLS_AT_ONCE = 2_000_000
_MOST_TOTALS = 200


def canonical(layout: Layout, grid: Grid) -> Grid:
    """The design that represents each design's family."""
    grid = grid.copy()
    for starts, copies, size, _ in layout.tree.siblings if len(grid) else ():
        spots = starts[:, None, None] + np.arange(copies * size).reshape(copies, size)
        subtrees = np.moveaxis(grid[:, :, spots], 1, 3)  # design, parent, copy, part, spot
        # Big-endian numbers sort as their bytes do.
        keys = np.ascontiguousarray(subtrees, dtype=">i2").reshape(*subtrees.shape[:3], -1)
        order = keys.view(f"S{2 * keys.shape[-1]}").argsort(axis=2)[:, :, ::-1, :, None]
        grid[:, :, spots] = np.moveaxis(np.take_along_axis(subtrees, order, axis=2), 3, 1)
    return grid


def _in_order(layout: Layout, grid: Grid, part: int) -> Bools:
    """[design, spot]: whether the part's next replica keeps the grid the greatest of its family."""
    own = grid[:, part, :-1] > 0
    allowed = np.ones_like(own)
    allowed[:, :-1] = ~np.logical_or.accumulate(own[:, :0:-1], axis=1)[:, ::-1]
    for starts, copies, size, _ in layout.tree.siblings:
        spots = (starts[:, None] + np.arange(size, copies * size)).reshape(-1, size)
        differs = grid[:, :, spots] != grid[:, :, spots - size]
        behind = np.logical_or.accumulate(differs[:, part], axis=2)
        differs[:, part] = False
        allowed[:, spots] &= behind | differs.any(axis=1).any(axis=2, keepdims=True)
    return allowed


def placements(layout: Layout, grid: Grid, service: int) -> Iterator[tuple[Ints, Grid]]:
    """Each family that comes of placing a service's replicas, which wait at `nowhere`.

    The grids hold whole services that were placed here before, in any order. The results come in
    batches, each with the index of the design that it grew from.
    """
    parts, cells = layout.services[service].parts, math.prod(grid.shape[1:])
    stack = [(np.arange(len(grid)), grid)]
    done: list[tuple[Ints, Grid]] = []
    while stack:
        check_clock()
        origins, grid = stack.pop()
        waiting = grid[:, parts, -1] > 0
        following = np.where(waiting.any(axis=1), parts.start + waiting.argmax(axis=1), -1)
        for part in np.unique(following).tolist():
            some = np.flatnonzero(following == part)
            if part < 0:
                done.append((origins[some], grid[some]))
                continue
            parents = grid[some]
            which, spots = np.nonzero(
                layout.has_room(parents, part) & _in_order(layout, parents, part)
            )
            for batch in list(chunks(len(which), cells, _CELLS_AT_ONCE))[::-1]:
                children = parents[which[batch]]
                children[np.arange(len(children)), part, spots[batch]] += 1
                children[:, part, -1] -= 1
                stack.append((origins[some[which[batch]]], children))
        if done and (not stack or sum(each.size for _, each in done) > _CELLS_AT_ONCE // 2):
            yield np.concatenate([o for o, _ in done]), np.concatenate([g for _, g in done])
            done = []


def with_mixes(layout: Layout, grid: Grid, service: int) -> Iterator[Grid]:
    """Each design with each mix of the service waiting at `nowhere`, in batches."""
    pool = layout.services[service]
    mixes = pool.mixes.listed()
    for batch in chunks(count := len(grid) * len(mixes), grid[0].size, _CELLS_AT_ONCE // 4):
        designs, picks = np.divmod(np.arange(*batch.indices(count)), len(mixes))
        grown = grid[designs]
        grown[:, pool.parts, -1] = mixes[picks]
        yield grown


def families(layout: Layout, seen: Callable[[int], None] = lambda count: None) -> Iterator[Grid]:
    """Every family in batches, fewest replicas first. `seen` is told of each partial batch too."""

    def grow(grid: Grid, service: int) -> Iterator[Grid]:
        for waiting in with_mixes(layout, grid, service):
            seen(len(waiting))
            for _, placed in placements(layout, waiting, service):
                seen(len(placed))
                yield placed

    stack = [grow(layout.empty(), 0)]
    while stack:
        if (grid := next(stack[-1], None)) is None:
            stack.pop()
        elif len(stack) == len(layout.services):
            yield grid
        else:
            stack.append(grow(grid, len(stack)))


def estimated_families(layout: Layout) -> int:
    """Roughly how many there are: all placements, whatever the room, over the ways to reorder.

    That is far too few where most copies stay empty, so it is also tried with fewer copies.
    """
    tree, estimates = layout.tree, [0]
    for most in {min(2**n, each.copies) for each in tree.siblings for n in range(11)} or {1}:
        kept, orders = np.ones(tree.size, dtype=bool), 1
        for starts, copies, size, _ in tree.siblings[::-1]:
            orders *= math.factorial(min(copies, most)) ** int(kept[starts].sum())
            kept[starts[:, None] + np.arange(min(copies, most) * size, copies * size)] = False
        count = 1
        for service in layout.services:
            fitting = layout.most[service.parts] * kept
            cells, stacked = int(np.count_nonzero(fitting)), int(fitting.max() > 1)
            totals = service.mixes.total.values[:_MOST_TOTALS].tolist()
            count *= sum(math.comb(cells + max(n - 1, 0) * stacked, n) for n in totals)
        estimates.append(count // orders)
    return max(estimates)

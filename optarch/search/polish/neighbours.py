"""The sets of counts near a polished design that are worth polishing too."""

from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints, distinct_rows
from optarch.problem.continuous import continuous_cells
from optarch.problem.series import Series
from optarch.search.polish.local import Merit
from optarch.search.polish.trials import Trials

_MOST_MOVES = 100
_DEPTH = 4
_ROWS_A_LEVEL = 2500
_STEPS = np.array([-2, -1, 1, 2])
_ALL_VALUES = 8  # A cell with no more values than this tries them all.


class _Rated(NamedTuple):
    rows: Ints
    merits: Floats
    may_fit: Bools


def counts_of(system: Series, row: Ints) -> bytes:
    """A key for all of a design but its continuous decisions."""
    row = row.copy()
    row[list(continuous_cells(system, row.tolist()))] = 0
    return system.in_step(row[None]).tobytes()


def promising(trials: Trials, row: Ints, merit: Merit, rng: np.random.Generator) -> Ints:
    """Designs on the grid, up to a few steps from this one, the most promising first."""
    system = trials.problem.system
    origin = system.make_valid(row[None])[0]
    if not len(level := _moves(trials, origin, merit, rng)):
        return level
    moves, found = level, [_rated(trials, level, merit)]
    for _ in range(_DEPTH - 1):
        starts = _beam(found[-1], max(2, _ROWS_A_LEVEL // len(moves)))
        joined = np.where(moves != origin, moves, starts[:, None]).reshape(-1, len(origin))
        joined = system.make_valid(joined)
        seen = np.vstack([each.rows for each in found])
        firsts = distinct_rows(np.vstack([seen, joined]))[0]
        if not len(fresh := joined[np.sort(firsts[firsts >= len(seen)]) - len(seen)]):
            break
        found.append(_rated(trials, fresh, merit))
    rows, merits, may_fit = map(np.concatenate, zip(*found, strict=True))
    best: Ints = rows[may_fit][np.argsort(merits[may_fit], kind="stable")]
    return best


def _rated(trials: Trials, rows: Ints, merit: Merit) -> _Rated:
    return _Rated(rows, *merit.of(rows, trials.evaluate(rows)))


def _beam(level: _Rated, width: int) -> Ints:
    """The best that may fit, and the best that do not: a further step may make room for those."""
    order = np.argsort(level.merits, kind="stable")
    fitting, others = order[level.may_fit[order]], order[~level.may_fit[order]]
    others = others[: max(width // 2, width - len(fitting))]
    beam: Ints = level.rows[np.concatenate([fitting[: width - len(others)], others])]
    return beam


def _moves(trials: Trials, origin: Ints, merit: Merit, rng: np.random.Generator) -> Ints:
    """Each step in one other cell, with the decisions of its block fitted to it on their grid."""
    system = trials.problem.system
    fixed = {*continuous_cells(system, origin.tolist()), *system.copies}
    steps = [
        (cell, value)
        for cell, size in enumerate(system.sizes)
        if cell not in fixed
        for value in (range(size) if size <= _ALL_VALUES else origin[cell] + _STEPS)
        if 0 <= value < size and value != origin[cell]
    ]
    rows = origin[None].repeat(len(steps), axis=0)
    for row, (cell, value) in zip(rows, steps, strict=True):
        row[cell] = value
    rows = system.make_valid(rows)
    rows = rows[(rows != origin).any(axis=1)]
    rows = rows[np.sort(distinct_rows(rows)[0])]
    if len(rows) > _MOST_MOVES:
        # The single steps come first, since a larger one is two of them.
        distance = np.abs(rows - origin).sum(axis=1) + rng.random(len(rows))
        rows = rows[np.argsort(distance)[:_MOST_MOVES]]
    return _fitted(trials, origin, rows, merit)


def _fitted(trials: Trials, origin: Ints, rows: Ints, merit: Merit) -> Ints:
    system, near = trials.problem.system, []
    for row in rows:
        changed = [m.cells for m in system.named if (row[m.cells] != origin[m.cells]).any()]
        free = continuous_cells(system, row.tolist())
        near.append([c for c in free if any(each.start <= c < each.stop for each in changed)])
    for turn in range(max(map(len, near), default=0)):
        tried = [(index, cells[turn]) for index, cells in enumerate(near) if turn < len(cells)]
        sizes = [system.sizes[cell] for _, cell in tried]
        grid = rows[[index for index, _ in tried]].repeat(sizes, axis=0)
        cells = np.repeat([cell for _, cell in tried], sizes)
        grid[np.arange(len(grid)), cells] = np.concatenate([np.arange(size) for size in sizes])
        merits = _rated(trials, grid := system.make_valid(grid), merit).merits
        for (index, _), end, size in zip(tried, np.cumsum(sizes), sizes, strict=True):
            rows[index] = grid[end - size + merits[end - size : end].argmin()]
    return rows

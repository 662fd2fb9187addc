"""Neighbours for a block with too many options to list, found when they are wanted."""

import numpy as np

from optarch.numerics.arrays import Ints, distinct_rows, row_keys
from optarch.search.evolution.run.genes import Unlisted
from optarch.search.evolution.run.neighbours import lay_out, nearest, step_lengths
from optarch.search.evolution.run.pruning import worthwhile

_DRAWN = 600
_STEPS, _BLIND_STEPS = [1, 7 / 8, 3 / 4, 5 / 8], [1, 1 / 2]


def variations(
    rng: np.random.Generator, block: Unlisted, design: Ints, reach: int, evaluating: bool
) -> tuple[Ints, int]:
    """Other values of a block's genes near a design's, and how many evaluations chose them.

    If `evaluating`, it evaluates many small changes of a block's counts, and gives the `reach`
    nearest of those that are worthwhile. Else they are drawn blindly, and more of them.
    """
    leaf, row = block.leaf, block.rows(design[None])
    blind = block.is_wide or block.has_moves or not evaluating or bool(leaf.reads)
    count = reach * max(2, row.shape[1] // 6) if blind else _DRAWN
    rows = row.repeat(2 * reach if block.has_moves else count, axis=0)  # Own moves are slow.
    moved = leaf.moves(rows, rng) if block.has_moves else None
    if moved is None:
        sizes = block.own(np.array([leaf.sizes]))[0]
        _take_steps(rng, block.own(rows), sizes, _BLIND_STEPS if blind else _STEPS)
        moved = leaf.make_valid(rows)
    rows = moved[distinct_rows(moved)[0]]
    rows = rows[row_keys(rows) != row_keys(row)]
    if blind:
        return block.own(rows), 0
    rows = np.vstack([row, rows])
    options = worthwhile(leaf, rows, block.preferences, in_series=False, keep=0)
    layout = lay_out(options, rows, len(leaf.site.resources))
    near = nearest(layout, np.flatnonzero(layout.picks == 0))[0, :reach]
    return block.own(layout.cells[near]), options.evaluations


def _take_steps(rng: np.random.Generator, rows: Ints, sizes: Ints, shares: list[float]) -> None:
    """Change equal rows in place, so many of them by each step. Only a cell above 0 steps down."""
    held = np.flatnonzero(rows[0]) if rows[0].any() else np.arange(len(sizes))
    for share in shares:
        some = np.arange(int(share * len(rows)))
        rises = rng.random(len(some)) < 0.5
        anywhere = rng.integers(len(sizes), size=len(some))
        cells = np.where(rises, anywhere, rng.choice(held, len(some)))
        rows[some, cells] += np.where(rises, 1, -1) * step_lengths(rng, sizes[cells])
    np.clip(rows, 0, sizes - 1, out=rows)

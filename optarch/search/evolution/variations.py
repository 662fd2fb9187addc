"""Neighbours for a block with too many options to list, found when they are wanted."""

from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Ints, distinct_rows, row_keys
from optarch.search.evolution.neighbours import lay_out, nearest
from optarch.search.evolution.pruning import Taste, worthwhile

_DRAWN = 600
_MOST_STEPS = 4


def variations(
    rng: np.random.Generator, leaf: Block[Any], row: Ints, count: int, taste: Taste | None
) -> Ints:
    """So many rows near `row` at most, the nearest first, from among random small changes."""
    sizes, tried = np.array(leaf.sizes), np.tile(row, (_DRAWN, 1))
    held = np.flatnonzero(row) if row.any() else np.arange(len(row))
    for step in range(_MOST_STEPS):
        some = np.arange(step * _DRAWN // 8, _DRAWN)
        rises = rng.random(len(some)) < 0.5
        cells = np.where(rises, rng.integers(len(row), size=len(some)), rng.choice(held, len(some)))
        lengths = (sizes[cells] ** (rng.random(len(some)) ** 4)).astype(np.int64)  # mostly 1
        tried[some, cells] += np.where(rises, lengths, -lengths)
    rows = leaf.make_valid(np.clip(tried, 0, sizes - 1))
    rows = rows[distinct_rows(rows)[0]]
    rows = np.vstack([row, rows[row_keys(rows) != row_keys(row[None])]])
    options = worthwhile(leaf, rows, taste, in_series=False, keep=0)
    layout = lay_out(options, rows, len(leaf.site.resources))
    return layout.cells[nearest(layout, np.flatnonzero(layout.picks == 0))[0, :count]]

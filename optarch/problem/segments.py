"""The stretches of a system's row that genes stand for, and the values of a block's options."""

from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Floats, Ints


class Segment(NamedTuple):
    """A stretch of the system's row, and the genes that stand for it.

    With `options`, one gene picks one of those rows. Without, each cell is a gene of its own.
    `leaf` is the block whose row it is. It is None for a cell that stands alone: what a choice
    takes, a decision of the problem, or a cell of a block that names one.
    """

    cells: slice
    genes: slice
    leaf: Block[Any] | None
    options: Ints | None


def own_values(block: Block[Any], rows: Ints, totals: Floats | None = None) -> Floats:
    """A block's resources and losses for each row. One that reads totals must be given them."""
    spend = block.spend(rows)
    values = np.empty((len(rows), spend.shape[1] + len(block.site.measures)))
    values[:, : spend.shape[1]] = spend
    for column, measure in enumerate(block.site.measures, start=spend.shape[1]):
        values[:, column] = measure.of(block, rows, spend if totals is None else totals)
    return values

"""Cut a system's row into the stretches that a search treats as one."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.composite import Composite
from optarch.blocks.shortcuts import Alternatives
from optarch.numerics.arrays import Ints, row_keys
from optarch.problem.genome import MOST_LISTED, Genome

Conditions: TypeAlias = tuple[tuple[int, int], ...]
"""The cells of the choices around a block, each with the value that takes it."""


class Stretch(NamedTuple):
    """A block without children, a choice that is listed whole, or what a larger choice takes."""

    block: Block[Any]
    cells: slice
    conditions: Conditions
    selects: bool = False


def stretches(block: Block[Any], cell: int = 0, conditions: Conditions = ()) -> Iterator[Stretch]:
    """In the order of the row. A choice is listed whole so that its options can be compared."""
    if isinstance(block, Composite):
        for member in block.members:
            yield from stretches(member.block, cell + member.cells.start, conditions)
    elif block.option_count <= MOST_LISTED or not alternatives(block):
        yield Stretch(block, slice(cell, cell + len(block.sizes)), conditions)
    else:
        yield Stretch(block, slice(cell, cell + 1), conditions, selects=True)
        start = cell + 1
        for value, option in enumerate(alternatives(block)):
            yield from stretches(option, start, (*conditions, (cell, value)))
            start += len(option.sizes)


def alternatives(block: Block[Any]) -> list[Block[Any]]:
    """The blocks that a choice picks from; none for any other block."""
    if next(block.leaves())[1] is block:
        return []
    shortcut = block.shortcut()
    return list(shortcut.children) if isinstance(shortcut, Alternatives) else []


class Translator:
    """Writes the rows of each stretch in turn as the genes of the problem's genome."""

    def __init__(self, genome: Genome) -> None:
        self._segments, self._next = genome.segments, 0

    def take(self, stretch: Stretch) -> slice:
        """The genome's segments that the next stretch covers."""
        first, leaves = self._next, 0 if stretch.selects else len(list(stretch.block.leaves()))
        self._next += stretch.selects
        while leaves:
            leaves -= self._segments[self._next].leaf is not None
            self._next += 1
        return slice(first, self._next)

    def genes(self, segments: slice, rows: Ints) -> Ints:
        origin, columns = self._segments[segments.start].cells.start, []
        for cells, _, _, options in self._segments[segments]:
            own = rows[:, cells.start - origin : cells.stop - origin]
            columns.append(own if options is None else _places(options, own))
        return np.column_stack(columns)


def _places(options: Ints, rows: Ints) -> Ints:
    if len(options) == 1:
        return np.zeros(len(rows), dtype=np.int64)
    keys, firsts = np.unique(row_keys(options), return_index=True)
    return firsts[np.searchsorted(keys, row_keys(rows))]

"""Where the choices lie in a system's row."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from optarch.blocks.base import Block
from optarch.blocks.composite import Composite
from optarch.blocks.shortcuts import Alternatives


class Choice(NamedTuple):
    """A block that is one of its children. Its first cell says which, and their rows follow."""

    block: Block[Any]
    cells: slice
    children: list[slice]


def choices_in(block: Block[Any], cell: int = 0) -> Iterator[Choice]:
    """Every choice in a block whose row starts at `cell`, each before those inside it."""
    if isinstance(block, Composite):
        for member in block.members:
            yield from choices_in(member.block, cell + member.cells.start)
    elif children := _children(block):
        edges = list(accumulate((len(child.sizes) for child in children), initial=cell + 1))
        yield Choice(block, slice(cell, edges[-1]), [slice(*ends) for ends in pairwise(edges)])
        for child, start in zip(children, edges, strict=False):
            yield from choices_in(child, start)


def _children(block: Block[Any]) -> list[Block[Any]]:
    if next(block.leaves())[1] is block:
        return []
    shortcut = block.shortcut()
    children = list(shortcut.children) if isinstance(shortcut, Alternatives) else []
    side_by_side = (len(children), *(size for child in children for size in child.sizes))
    return children if side_by_side == tuple(block.sizes) else []

"""Where the choices lie in a system's row."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from optarch.blocks.base import Block
from optarch.blocks.composite import Composite, Member, line_up
from optarch.blocks.shortcuts import Alternatives


class Choice(NamedTuple):
    """A block that is one of its children. Its first cell says which, and their rows follow."""

    block: Block[Any]
    cells: slice
    children: list[Member]


def choices_in(block: Block[Any], cell: int = 0) -> Iterator[Choice]:
    """Every choice in a block whose row starts at `cell`, each before those inside it."""
    if isinstance(block, Composite):
        for member in block.members:
            yield from choices_in(member.block, cell + member.cells.start)
    elif choice := as_choice(block, cell):
        yield choice
        for child in choice.children:
            yield from choices_in(child.block, child.cells.start)


def as_choice(block: Block[Any], cell: int) -> Choice | None:
    """The block whose row starts at `cell`, if it is a choice."""
    if isinstance(block, Composite) or next(block.leaves())[1] is block:
        return None
    shortcut = block.shortcut()
    children = list(shortcut.children) if isinstance(shortcut, Alternatives) else []
    side_by_side = (len(children), *(size for child in children for size in child.sizes))
    if side_by_side != tuple(block.sizes):
        return None
    members = line_up({str(index): child for index, child in enumerate(children)}, start=cell + 1)
    return Choice(block, slice(cell, cell + len(block.sizes)), members)

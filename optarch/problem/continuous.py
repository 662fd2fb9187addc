"""Where a design's continuous decisions stand in its row."""

from collections.abc import Iterator, Sequence
from typing import Any

from optarch.blocks.base import Block
from optarch.kinds.varying.base import Varying
from optarch.kinds.varying.decided import Decided
from optarch.problem.series import Series
from optarch.specs.decisions import Decision


def continuous_cells(system: Series, row: Sequence[int]) -> dict[int, Decision]:
    """The cells of the continuous decisions that a design takes. Copies are left out."""
    found: dict[int, Decision] = {}
    for member in system.named:
        found.update(_decisions(member.block, row[member.cells], member.cells.start))
    found.update(enumerate(system.own, system.decision_cells.start))
    return {cell: each for cell, each in found.items() if each.continuous}


def _decisions(block: Block[Any], row: Sequence[int], start: int) -> Iterator[tuple[int, Decision]]:
    if isinstance(block, Decided):
        yield from () if block.spec.shared else enumerate(block.own, start)
        yield from _decisions(*block.step(row), start + block.start)
    elif members := getattr(block.first if isinstance(block, Varying) else block, "members", ()):
        used = {child.name for child in block.children(row)}
        for member in members:
            if member.name in used:
                yield from _decisions(member.block, row[member.cells], start + member.cells.start)

"""How a network comes before the exact engine: as a search, or as options to be combined."""

from collections.abc import Callable
from typing import Any, TypeAlias

from optarch.blocks.base import Block
from optarch.blocks.shortcuts import Coherent
from optarch.numerics.arrays import Floats, Ints
from optarch.search.exact.bounds import Bounds
from optarch.search.exact.network import NetworkSearch
from optarch.search.exact.work_limit import WorkLimit

Tabulate: TypeAlias = Callable[[Block[Any], Bounds, WorkLimit], tuple[Ints, Floats]]


def offer_network(
    shortcut: Coherent, bounds: Bounds, work_limit: WorkLimit, best: Tabulate, every: Tabulate
) -> NetworkSearch | list[Ints]:
    """A search of the network, or else for each child the rows of which any may be in the best.

    `best` gives a block's options that no other dominates, and `every` gives them all.
    """
    children, wiring = shortcut.children, shortcut.diagram
    # Under a negation the less dependable option may win.
    parts = [
        (every if event in wiring.structure.negated else best)(child, bounds.for_part(), work_limit)
        for event, child in enumerate(children)
    ]
    if any(child.reads for child in children):
        return [rows for rows, _ in parts]
    return NetworkSearch(wiring, parts, bounds, work_limit)

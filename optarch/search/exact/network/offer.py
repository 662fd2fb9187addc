"""How a network comes before the exact engine: as a search, or as options to be combined."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.shortcuts import Coherent
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.diagrams.diagram import Wiring
from optarch.numerics.diagrams.layers import TooLargeError
from optarch.numerics.limits import OutOfReachError
from optarch.search.exact.bounds import Bounds
from optarch.search.exact.network.modules import Part, Tabulator, rows_of
from optarch.search.exact.network.search import NetworkSearch
from optarch.search.exact.network.tabu import good_rows
from optarch.search.exact.work_limit import WorkLimit

Tabulate: TypeAlias = Callable[[Block[Any], Bounds, WorkLimit], tuple[Ints, Floats]]

LISTED_FROM = 3_000
"""From so many nodes on, the bounds of a search cost more than a list of the designs."""
_MOST_LISTED = 1_000_000


def offer_network(
    shortcut: Coherent[Block[Any]],
    bounds: Bounds,
    work_limit: WorkLimit,
    best: Tabulate,
    every: Tabulate,
) -> "NetworkSearch | _Unproved | list[Ints]":
    """A search of the network, or else tables of rows whose combinations hold its best designs.

    `best` gives a block's options that no other dominates, and `every` gives them all.
    """
    children, wiring = shortcut.children, shortcut.diagram
    # Under a negation the less dependable option may win.
    parts = [
        (every if event in wiring.structure.negated else best)(child, bounds.for_part(), work_limit)
        for event, child in enumerate(children)
    ]
    designs, nodes = math.prod(len(rows) for rows, _ in parts), len(wiring.diagram.picker)
    if any(child.reads for child in children) or (nodes >= LISTED_FROM and designs <= _MOST_LISTED):
        return [rows for rows, _ in parts]
    if any(wiring.counts):
        return [_whole_table(wiring, parts, bounds, work_limit)]
    try:
        return NetworkSearch(wiring, parts, bounds, work_limit)
    except TooLargeError as error:
        return _Unproved(wiring, parts, bounds.resources, str(error))


class _Unproved:
    """A network that is too large to search. The first pass is given good designs all the same."""

    def __init__(
        self, wiring: Wiring, parts: Sequence[tuple[Ints, Floats]], resources: int, reason: str
    ) -> None:
        self._given, self._reason = (wiring, parts), reason
        self.floors = [values * (np.arange(values.shape[1]) < resources) for _, values in parts]

    def rows(self, bounds: Bounds, work_limit: WorkLimit) -> Ints:
        if work_limit.may_quit or not bounds.has_bounds:
            raise OutOfReachError(self._reason)
        rows = good_rows(*self._given, bounds, work_limit)
        work_limit.dropped = -math.inf
        work_limit.stop(self._reason)
        return rows


def _whole_table(
    wiring: Wiring, parts: Sequence[tuple[Ints, Floats]], bounds: Bounds, work_limit: WorkLimit
) -> Ints:
    """The search has no bound on a smallest cut, so the whole is tabulated as a module is."""
    blocks = {Part(values): rows for rows, values in parts}
    tabulator = Tabulator(wiring, bounds, work_limit)
    if (table := tabulator.table(tabulator.steps(list(blocks)))) is None:
        raise OutOfReachError("a structure is too entangled to search for faults_tolerated")
    return rows_of(blocks, [table], np.arange(len(table.values))[:, None])

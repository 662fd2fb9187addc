"""The shortcut by which a block whose parts share something lets a search go through its inside."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optarch.numerics.arrays import Floats, Ints

Nodes: TypeAlias = NDArray[Any]
"""Partial designs in the kind's own form, along the first axis."""
LossFloors: TypeAlias = Callable[[Nodes, Ints, int], Floats | None]
"""From nodes, their picks and their step: a column of floors for each measure, or None."""


@dataclass(frozen=True)
class OwnSearch:
    """A tree for branch and bound: first an option of each term, then the kind's own steps.

    Every one of the block's options is at a leaf. The search is sound only where less is better,
    in every measure and in every resource that is not `exact`.
    """

    terms: Sequence[Floats]
    """Tables of resources, then losses. The sum of the rows that a design picks is a floor."""
    exact: frozenset[int]
    """The resources in which that sum is just what the design spends."""
    start: Callable[[Ints], Nodes]
    """The nodes of step 0, from the picks: a row a design, a column a term."""
    steps: int
    branch: Callable[[Nodes, Ints], Iterator[tuple[Ints, Nodes]]]
    """From nodes of one step and their picks: batches of children, with each one's parent."""
    spend: Callable[[Nodes], Floats]
    """Floors under the resources; infinite where a node has no leaf."""
    losses: Sequence[LossFloors]
    """Ways to bound the losses, the cheapest first. Each sees only the nodes that are left."""
    rows: Callable[[Nodes], Ints]
    """The block's rows for the nodes of the last step."""
    complete: Callable[[Nodes], Ints]
    """A row for each node of any step, found quickly, from which annealing may start."""
    screen: Callable[[Ints], Floats]
    """Close floors under the losses of some rows, which may be quicker than the losses."""
    work: float
    """What one node costs, in units of the exact engine's work limit."""


def side_by_side(
    searches: Sequence[OwnSearch], columns: Sequence[tuple[int, int]], resources: int
) -> OwnSearch:
    """One search for blocks that differ only in their losses, as in several scenarios.

    Args:
        searches: Those of the blocks.
        columns: For each measure, the search that has it, and its column among that one's losses.
        resources: How many resources there are.
    """

    def picked(tables: Sequence[Floats], first: int = 0) -> Floats:
        return np.column_stack([tables[search][:, first + column] for search, column in columns])

    def losses(ways: Sequence[LossFloors], nodes: Nodes, picks: Ints, step: int) -> Floats | None:
        found = [floors for way in ways if (floors := way(nodes, picks, step)) is not None]
        return picked(found) if len(found) == len(ways) else None

    terms = zip(*(search.terms for search in searches), strict=True)
    return replace(
        searches[0],
        terms=[np.hstack([own[0][:, :resources], picked(own, resources)]) for own in terms],
        losses=[partial(losses, ways) for ways in zip(*(s.losses for s in searches), strict=True)],
        screen=lambda rows: picked([search.screen(rows) for search in searches]),
        work=sum(search.work for search in searches),
    )

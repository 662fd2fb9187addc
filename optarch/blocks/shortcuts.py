"""The structures through which a search can take a block that has too many options to list."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeAlias, TypeVar

from optarch.blocks.own_search import OwnSearch
from optarch.numerics.arrays import Floats, Ints

if TYPE_CHECKING:
    from optarch.numerics.counts import Counts
    from optarch.numerics.diagrams.diagram import Wiring
    from optarch.specs.fields import Demand
    from optarch.units.unit import Unit


B = TypeVar("B")  # the type of a block, which is defined on top of this file


class Sift(Protocol):
    """Filters partial designs, a row each. Both methods give the indices of those to keep."""

    def affordable(self, spend: Floats) -> Ints:
        """Those whose resources are within the problem's upper limits."""

    def undominated(self, spend: Floats, dominance_keys: Floats, groups: Ints) -> Ints:
        """Those that none in their group dominates. Less is better in each dominance key."""


@dataclass(frozen=True)
class Alternatives(Generic[B]):
    """The block is one of its children. `lift(i, rows)` turns child i's rows into the block's."""

    children: Sequence[B]
    lift: Callable[[int, Ints], Ints]


@dataclass(frozen=True)
class Term:
    """The options for some neighbouring cells of a block's row."""

    rows: Ints
    spend: Floats
    floors: Floats
    """A column a measure. Their sum over the terms is never above the block's loss."""
    dominance_keys: Floats
    """These add up over terms. Of two partial designs, the one with no more of any key is no
    worse, whatever the other terms add to both."""


@dataclass(frozen=True)
class Sum:
    """The block's row is one option of each term, side by side."""

    terms: Sequence[Term]


@dataclass(frozen=True)
class Coherent(Generic[B]):
    """The block is up or down by the states of its independent children, as the diagram says.

    Its row is theirs, side by side.
    """

    children: Sequence[B]
    diagram: Wiring


@dataclass(frozen=True)
class Shortlist:
    """The block builds up its non-dominated rows itself, and filters them as it goes."""

    build: Callable[[Sift], Ints]


class CellPrices(Protocol):
    """The resources of a row of counts, which are the sum of those of its cells."""

    def spend(self, counts: Ints) -> Floats:
        """The resources of each row."""

    def of(self, unit: int, counts: Ints) -> Floats:
        """The resources of each of these counts in one cell."""


@dataclass(frozen=True)
class ChangedPrices:
    """Prices that pass through a function, which must keep them sums over the cells."""

    listed: CellPrices
    change: Callable[[Floats], Floats]

    def spend(self, counts: Ints) -> Floats:
        """The resources of each row."""
        return self.change(self.listed.spend(counts))

    def of(self, unit: int, counts: Ints) -> Floats:
        """The resources of each of these counts in one cell."""
        return self.change(self.listed.of(unit, counts))


@dataclass(frozen=True)
class Carrier:
    """The block's row holds counts of units that must carry a demand.

    The block reads the totals through `demand` alone. It is down at least as often as independent
    units would fall short, so it may have further ways to fail, such as a common cause. The
    search takes only its bounds from here, and the values from the block.
    """

    demand: Demand
    units: Sequence[Unit]
    """The unit that each cell of the row counts."""
    counts: Sequence[Ints]
    """The counts that each cell may have, rising."""
    price_list: CellPrices
    capacities: Floats
    """What one working unit of each cell carries at the most."""
    needs: Ints
    """How many units of each cell must work, whatever they carry."""
    throughput: Callable[[Ints], Floats] | None = None
    """What each row of working units carries, where that is less than the sum of their capacities.
    One more unit with a capacity adds no more than that capacity."""
    total: Counts | None = None
    """The numbers of units that a row may have in all, if not any."""
    independent_share: float = 1.0
    """The share of each unit's failures that strike it alone."""
    otherwise: Shortcut | None = None
    """The shortcut to take where this one cannot serve, as inside a network."""

    @cached_property
    def spends(self) -> list[Floats]:
        """For each cell, the resources of each of its counts."""
        return [self.price_list.of(cell, counts) for cell, counts in enumerate(self.counts)]


Shortcut: TypeAlias = Alternatives[Any] | Sum | Coherent[Any] | Shortlist | Carrier | OwnSearch

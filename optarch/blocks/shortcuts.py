"""The shapes in which a block can offer itself to a search, when listing its options won't do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from optarch.numerics.arrays import Floats, Ints

if TYPE_CHECKING:
    from optarch.blocks.base import Block
    from optarch.numerics.diagrams.paths import Diagram


class Sift(Protocol):
    """Picks partial designs by their spend. Each method gives the indices of those to keep."""

    def affordable(self, spend: Floats) -> Ints: ...

    def undominated(self, spend: Floats, dominance_keys: Floats, groups: Ints) -> Ints:
        """Those that none in their group dominates. Less is better in each column of `flaws`."""


@dataclass(frozen=True)
class Alternatives:
    """The block is one of its children. `lift` turns child i's rows into the block's."""

    children: Sequence[Block[Any]]
    lift: Callable[[int, Ints], Ints]


@dataclass(frozen=True)
class Term:
    """The options for one stretch of a block's row."""

    rows: Ints
    spend: Floats
    floors: Floats
    """A column a measure. Summed over the terms, never above the block's log loss."""
    dominance_keys: Floats
    """Summed over some terms: a design with no more of any is no worse, however it goes on."""


@dataclass(frozen=True)
class Sum:
    """The block's row is one option of each term, side by side."""

    terms: Sequence[Term]


@dataclass(frozen=True)
class Coherent:
    """The block is up or down by the states of its independent children, as the diagram says.

    Its row is theirs, side by side.
    """

    children: Sequence[Block[Any]]
    diagram: Diagram


@dataclass(frozen=True)
class Shortlist:
    """The block builds up its non-dominated rows itself, sifting as it goes."""

    build: Callable[[Sift], Ints]


Shortcut: TypeAlias = Alternatives | Sum | Coherent | Shortlist

"""Quick values for a block whose members are each one gene, such as a network of pools."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeGuard

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.composite import Composite
from optarch.numerics.arrays import Floats, Ints


def can_be_tabled(block: Block[Any]) -> TypeGuard[Composite[Any]]:
    """Whether its values follow from its members' own: by a sum, and by `combine`."""
    plain = isinstance(block, Composite) and type(block).spend is Composite.spend
    return plain and not block.reads and all(each.is_probability for each in block.site.measures)


class Tabled:
    """Evaluates each option of each member once, and then only combines them.

    Args:
        block: One for which `can_be_tabled` holds.
        genes: The gene of each of its members.
        options: The rows that each of those genes picks from.
    """

    def __init__(
        self, block: Composite[Any], genes: Sequence[int], options: Sequence[Ints]
    ) -> None:
        self._block, self._genes, self._options = block, list(genes), options
        self._measures = [m if block.grades_service else m.ungraded for m in block.site.measures]
        lengths = np.array([len(rows) for rows in options])
        self._starts = np.cumsum(lengths) - lengths

    @cached_property
    def _table(self) -> Floats:
        """A row for each resource and measure, and a column for each option of each member."""
        parts = []
        for member, rows in zip(self._block.members, self._options, strict=True):
            spend = member.block.spend(rows)
            losses = [measure.of(member.block, rows, spend) for measure in self._measures]
            parts.append(np.column_stack([spend, *losses]))
        return np.ascontiguousarray(np.vstack(parts).T)

    def values(self, genes: Ints) -> Floats:
        """The block's resources and log losses in each design."""
        picks, resources = genes[:, self._genes] + self._starts, len(self._block.site.resources)
        spend = [column.take(picks).sum(axis=1) for column in self._table[:resources]]
        losses = [
            self._block.combine(column.take(picks), measure)
            for column, measure in zip(self._table[resources:], self._measures, strict=True)
        ]
        return np.column_stack([*spend, *losses])

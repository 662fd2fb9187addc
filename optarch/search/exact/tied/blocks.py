"""All of a problem's tied blocks, which are searched in turn."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from optarch.numerics.arrays import Floats
from optarch.numerics.limits import OUT_OF_MEMORY, OutOfReachError
from optarch.problem.goals.base import Goals
from optarch.search.exact.bounds import Bounds
from optarch.search.exact.relaxation import Lagrangian, Tables
from optarch.search.exact.tied.goal import Price
from optarch.search.exact.tied.options import TiedBlock
from optarch.search.exact.work_limit import MOST_WIDTH, WorkLimit

FIRST_WIDTH = 24
"""The partial designs that the first pass over a tied block holds."""
_WIDER = 8


def widths(work_limit: WorkLimit, repeats: int = 1) -> Iterator[int]:
    """The width of each pass over the tied blocks. Raises OutOfReachError after the widest."""
    width = FIRST_WIDTH
    while width <= MOST_WIDTH:
        for _ in range(repeats):
            yield width
            work_limit.count(0)
        width *= _WIDER
    raise OutOfReachError(OUT_OF_MEMORY)


class TiedBlocks:
    """The tied blocks, and the extra columns through which they put a price on what they carry.

    The *balance* of a tied block is the total that it reads, less what its option carries. It
    adds up over blocks like a resource, and its limit is 0.
    """

    def __init__(self, blocks: Sequence[TiedBlock], goals: Goals, reads: frozenset[int]) -> None:
        self.blocks, self._goals, self._reads = blocks, goals, reads
        self.balanced = [each for each in blocks if each.reads.any() and not each.has_listed]

    @property
    def dropped(self) -> float:
        """A design that the blocks' tables cannot make is at least this bad in the objective."""
        return min((block.dropped for block in self.blocks), default=math.inf)

    def with_balances(
        self, values: Floats, owner: TiedBlock | None = None, carried: Floats | None = None
    ) -> Floats:
        """A table with the balances added. That of a tied block comes with what it carries."""
        if not self.balanced:
            return values
        columns = [
            values @ each.reads - (carried if each is owner else 0) for each in self.balanced
        ]
        return np.column_stack([values, *columns])

    def folded(self, bounds: Bounds) -> Bounds:
        """The same tests for the values of a block that is not tied, with no balances."""
        if not self.balanced:
            return bounds
        own, balances = np.hsplit(bounds.weights, [-len(self.balanced)])
        return bounds.reweighted(own + balances @ np.array([each.reads for each in self.balanced]))

    def floors(self) -> list[Floats]:
        """For each block, values of which some lie under any of its options that could win."""
        floors = [(block, *block.floors()) for block in self.blocks]
        return [self.with_balances(values, block, carried) for block, values, carried in floors]

    def close(self, to_beat: float) -> None:
        """Note which blocks have dropped nothing that could match this value of the objective."""
        for block in self.blocks:
            if block.dropped > to_beat:
                block.dropped = math.inf

    def extend(
        self, others: list[Floats], bounds: Bounds, width: int, found: Floats | None = None
    ) -> None:
        """Make one more pass over each block whose table is not yet complete.

        Args:
            others: The tables of the blocks that are not tied, with their balances.
            bounds: The limits, with the value to beat among them.
            width: The most partial designs to hold.
            found: If a front is sought, the values of the front so far.
        """
        for block in sorted(self.blocks, key=lambda each: each.block.option_count):
            if block.dropped == math.inf:
                continue
            floors = self.floors()
            own = floors.pop(self.blocks.index(block))
            nothing = np.zeros((1, own.shape[1]))
            tables = Tables.of([nothing, *others, *floors, own])
            if (tables := tables and tables.within(bounds.for_one_block())) is None:
                block.dropped = math.inf
                continue
            alone = self._only_price(block, is_front=found is not None)
            lead, front = self._lead(bounds, alone, found)
            tables = tables.without_last()
            block.extend(
                tables,
                self._prices(block, tables, bounds, lead),
                self.folded(bounds),
                price_column=alone if alone == lead else None,
                front=front,
                width=width,
            )

    def _lead(
        self, bounds: Bounds, alone: int | None, found: Floats | None
    ) -> tuple[int | None, Floats | None]:
        """The resource to rank by, if one stands out; and the front so far in it and one loss."""
        if found is None:
            column, sign = bounds.aims[0]
            return (column if column < bounds.resources and sign > 0 else alone), None
        aims = sorted(set(self._goals.aims))
        if [(column < bounds.resources, sign) for column, sign in aims] != [(True, 1), (False, 1)]:
            return alone, None
        points = found[:, [column for column, _ in aims]]
        return aims[0][0], points[np.argsort(points[:, 0])]

    def _only_price(self, block: TiedBlock, *, is_front: bool) -> int | None:
        """The resource of which less always wins, when two of the block's options fail alike."""
        goals = self._goals
        spent = np.flatnonzero(np.vstack(block.spends()[0]).any(axis=0)).tolist()
        ranked = [aim for aim in (goals.aims if is_front else goals.ranking) if aim[0] in spent]
        binding = {(column, sign) for column, sign, _ in goals.limits if column in spent}
        binding |= {(column, 0) for column in self._reads if column in spent}
        binding |= set(ranked if is_front else ranked[:1])
        (column, sign), *more = binding or [(0, 0)]
        return column if sign > 0 and not more else None

    def _prices(
        self, block: TiedBlock, others: Tables, bounds: Bounds, lead: int | None
    ) -> list[Price]:
        """The limited resources, one by one and as a sum, with the one to rank by first."""
        caps = {
            column: float(cap)
            for (column, sign), cap in zip(bounds.aims, bounds.caps, strict=False)
            if column < bounds.resources and sign > 0 and cap < math.inf
        }
        unit = np.eye(bounds.weights.shape[1])
        prices = [
            Price(unit[column], unit[column], cap) for column, cap in caps.items() if column != lead
        ]
        if len(caps) > 1:
            worth = self._worth(block, others, bounds)
            shares = np.sum([unit[column] * worth[column] for column in caps], axis=0)
            if np.count_nonzero(shares) > 1:
                cap = sum(worth[column] * cap for column, cap in caps.items())
                prices.insert(0, Price(shares, shares, cap))
        if lead is not None or not prices:
            prices.insert(0, Price(unit[lead or 0], unit[lead or 0], caps.get(lead or 0, math.inf)))
        return [self._charged(block, price) for price in prices]

    def _worth(self, block: TiedBlock, others: Tables, bounds: Bounds) -> Floats:
        """What a unit of each resource is worth, by the linear relaxation of the whole problem.

        Any weights give a valid test, so the block's units stand in it with a rough capacity.
        """
        own = [
            self.with_balances(values, block, carried) for values, carried in block.rough_terms()
        ]
        tables = Tables.of([*np.split(others.values.T, others.starts[1:]), *own])
        assert tables is not None
        worth = Lagrangian(tables, bounds.for_one_block(), len(self.balanced)).weights
        return np.maximum(worth, 0)

    def _charged(self, block: TiedBlock, price: Price) -> Price:
        """The price, with a charge on what other tied blocks carry. No balance is above 0."""
        weights, own = price.weights.copy(), price.own_weights[: len(block.reads)].copy()
        for column, other in enumerate(self.balanced, start=len(block.reads)):
            if other is not block:
                weights[column] = 1.1 * other.unit_price(price.weights)
                own += weights[column] * other.reads
        return Price(weights, own, price.cap)

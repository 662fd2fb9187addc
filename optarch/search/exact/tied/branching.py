"""Branch and bound over a tied block's counts, one cell at a time."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optarch.blocks.shortcuts import Carrier
from optarch.numerics.arrays import Bools, Floats, Ints, chunks
from optarch.search.exact.tied.allowance import Allowance
from optarch.search.exact.work_limit import WorkLimit

_ROUNDS = 4  # of looking at ever less likely states
_PRICE_BANDS = 16

_Options: TypeAlias = tuple[Ints, Ints, Floats]  # the row, level and chance to fall short of each


class Test(NamedTuple):
    """An allowance, with the weight that each resource has in its price."""

    allowance: Allowance
    weights: Floats
    cap: float
    """The limit on the whole design's loss that the allowance was made for."""


class Ranking(NamedTuple):
    """How to pick the partial designs to go on with, when they are too many."""

    tests: Callable[[], Sequence[Test]]
    """Tests of one loss. A design ranks by the least of its margins in them."""
    in_price: bool
    """Whether they are ranked by their margin in price, and not in loss."""
    options: int
    """The most options that the pass may offer."""


class Branching:
    """One pass over a carrier's counts.

    Args:
        carrier: The block's structure.
        order: The order in which its cells are fixed.
        tests: A design that fails any of these cannot win.
        ranking: Which to keep of more than `width` partial designs.
        width: The most partial designs to hold.
        work_limit: Counts the work.
    """

    def __init__(
        self,
        carrier: Carrier,
        order: Sequence[int],
        tests: Sequence[Test],
        ranking: Ranking,
        width: int,
        work_limit: WorkLimit,
    ) -> None:
        self._carrier, self._order, self._tests = carrier, order, tests
        self._ranking, self._width, self._work_limit = ranking, width, work_limit
        self._fixed = np.zeros(len(order), dtype=bool)
        self.margin = -np.inf
        """The greatest margin of anything that was dropped for want of room."""

    def run(self) -> tuple[Ints, Ints]:
        """The rows and the levels of the options that pass."""
        rows: NDArray[Any] = np.zeros((1, len(self._order)), dtype=np.int16)  # to save memory
        for depth, cell in enumerate(self._order):
            self._work_limit.report(f"{len(rows):,} partial mixes", depth / len(self._order))
            self._fixed[cell] = True
            found, held = [rows[:0]], 0
            for some in chunks(len(rows), len(self._carrier.counts[cell]) * len(self._order)):
                found.append(
                    self._passing(depth, self._children(rows[some], cell)).astype(np.int16)
                )
                self._work_limit.hold(held := held + found[-1].size // 2)
            rows = np.vstack(found)
            if len(rows) > self._width:
                rows = self._narrowed(depth, rows)
        return self._options(rows.astype(np.int64))

    def _prices(self, test: Test, rows: Ints) -> Floats:
        return self._carrier.price_list.spend(rows) @ test.weights

    def _children(self, rows: Ints, cell: int) -> Ints:
        counts, total = self._carrier.counts, self._carrier.total
        children = rows.astype(np.int64).repeat(len(counts[cell]), axis=0)
        children[:, cell] = np.tile(counts[cell], len(rows))
        self._work_limit.count(len(children))
        if total is None:
            return children
        used, later = (
            children.sum(axis=1),
            [counts[c] for c in np.flatnonzero(~self._fixed).tolist()],
        )
        if not later:
            return children[total.allows(used)]
        least, most = sum(each[0] for each in later), sum(each[-1] for each in later)
        return children.compress((used + least <= total[1]) & (used + most >= total[0]), axis=0)

    def _passing(self, depth: int, rows: Ints) -> Ints:
        for test in self._tests:
            rows = rows[self._at_best(test, depth, rows) >= 0]
        for test in self._tests:
            rows = rows[self._passes(test, depth, rows)]
        return rows

    def _at_best(self, test: Test, depth: int, rows: Ints) -> Floats:
        allowance, prices = test.allowance, self._prices(test, rows)
        carried = allowance.shortfall.ceiling(rows)
        allowed = allowance.at_best(depth, carried, prices)
        if (total := self._carrier.total) is not None:
            # A limit on the number of units also limits what the open cells can add.
            most = (total[1] - rows.sum(axis=1)) * (self._carrier.capacities * ~self._fixed).max()
            allowed[allowance.at_best(len(self._order) - 1, carried + most, prices) < 0] = -np.inf
        return allowed

    def _passes(self, test: Test, depth: int, rows: Ints) -> Bools:
        """Look at the likeliest states first, and at more only for the designs still in doubt."""
        allowance, prices = test.allowance, self._prices(test, rows)
        passes, doubtful = np.ones(len(rows), dtype=bool), np.arange(len(rows))
        least = np.minimum(0.5 * self._at_best(test, depth, rows), 1e-3)
        for _ in range(_ROUNDS):
            again = np.zeros(len(doubtful), dtype=bool)
            batches = allowance.shortfall.staircases(rows[doubtful], self._fixed, least[doubtful])
            for some, stairs in batches:
                at = doubtful[some]
                passes[at], sure, allowed = allowance.judge(depth, stairs, prices[at])
                again[some] = passes[at] & ~sure
                least[at] = np.maximum(np.minimum(least[at] / 30, allowed / 10), least[at] * 1e-8)
            doubtful = doubtful[again]
        return passes

    def _narrowed(self, depth: int, rows: Ints) -> Ints:
        """The most promising of too many partial designs."""
        test, last = self._ranking.tests()[0], len(self._order) - 1
        prices, margins, as_they_are, least = np.empty((4, len(rows)))
        for part in chunks(len(rows), len(self._order)):
            batch = rows[part].astype(np.int64)
            prices[part] = self._prices(test, batch)
            least[part] = self._threshold(test, self._at_best(test, depth, batch)) / 30
            for some, stairs in test.allowance.shortfall.staircases(
                batch, self._fixed, least[part]
            ):
                for found, at in ((margins, depth), (as_they_are, last)):
                    margin = partial(Allowance.margins, depth=at, stairs=stairs)
                    found[part][some] = self._least_margins(batch[some], margin)
        # Once a design is as good as any can be, it is of no use to spend more.
        unseen = 0 if self._ranking.in_price else least * test.allowance.shortfall.scale
        enough = prices[as_they_are >= margins.max() - unseen].min(initial=np.inf)
        order = _by_promise(margins, prices, enough, self._width)
        self.margin = max(self.margin, margins[order[self._width :]].max())
        return rows[order[: self._width]]

    def _least_margins(self, rows: Ints, margins: Callable[..., Floats]) -> Floats:
        """The least that `margins` gives under any of the ranking's tests, by the first's limit."""
        tests, in_price = self._ranking.tests(), self._ranking.in_price
        each = [
            margins(test.allowance, prices=self._prices(test, rows), in_price=in_price)
            + (tests[0].cap - test.cap)
            for test in tests
        ]
        least: Floats = np.min(each, axis=0)
        return least

    def _threshold(self, test: Test, allowed: Floats) -> Floats:
        """The size of the chances that tell designs apart.

        Where the allowance is still generous, that is the loss of the other blocks.
        """
        allowed = np.maximum(allowed, 0)
        rest = np.abs(test.cap / test.allowance.shortfall.scale - allowed)
        threshold: Floats = np.minimum(np.clip(rest, 1e-9 * allowed, allowed), 1e-2)
        return threshold

    def _options(self, rows: Ints) -> tuple[Ints, Ints]:
        found = [(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))]
        for some in chunks(len(rows), len(self._tests[0].allowance.amounts), cells=500_000):
            owners, levels, short = self._levels_passed(rows[some])
            found.append((owners + some.start, levels, short))
            if sum(len(each[0]) for each in found) > 2 * self._ranking.options:
                found = [self._best_options(rows, found)]
        owners, levels, _ = self._best_options(rows, found)
        return rows[owners], levels

    def _best_options(self, rows: Ints, found: list[_Options]) -> _Options:
        owners, levels, short = map(np.concatenate, zip(*found, strict=True))
        if len(owners) <= (most := self._ranking.options):
            return owners, levels, short
        margins = self._least_margins(
            rows[owners], partial(Allowance.level_margins, levels=levels, short=short)
        )
        order = np.lexsort((self._prices(self._tests[0], rows)[owners], -margins))
        self.margin = max(self.margin, margins[order[most]])
        return owners[order[:most]], levels[order[:most]], short[order[:most]]

    def _levels_passed(self, rows: Ints) -> _Options:
        """Each pair of a row and a level that passes, with its chance under the first test."""
        shape = len(rows), len(self._tests[0].allowance.amounts)
        passes, short = np.ones(shape, dtype=bool), np.empty(shape)
        for test in reversed(self._tests):
            allowance = test.allowance
            allowed = allowance.by_level.T[allowance.axis.cells(self._prices(test, rows))]
            least = 1e-4 * self._threshold(test, self._at_best(test, len(self._order) - 1, rows))
            for some, stairs in allowance.shortfall.staircases(rows, self._fixed, least):
                short[some] = allowance.short_by_level(stairs)
            passes &= short <= allowed
        self._work_limit.count(short.size / 10)
        owners, levels = np.nonzero(passes)
        return owners, levels, short[passes]


def _by_promise(margins: Floats, prices: Floats, enough: float, width: int) -> Ints:
    """An order of designs: first the best for half the width, then the best in each price band.

    The bound flatters a design that has bought little so far, so the bands compare like with like.
    Those that cost more than `enough` come last.
    """
    order = np.lexsort((prices, -margins, prices > enough))
    useful = max(int(np.count_nonzero(prices <= enough)), width // 2)
    best, others, costly = np.split(order, [width // 2, useful])
    if len(others):
        above = prices[others] - prices[others].min()
        bands = (_PRICE_BANDS * above / (above.max() or 1)).astype(np.int64)
        by_band = np.argsort(bands, kind="stable")
        places = np.empty(len(others), dtype=np.int64)
        places[by_band] = np.arange(len(others)) - bands[by_band].searchsorted(bands[by_band])
        others = others[np.argsort(places, kind="stable")]
    return np.concatenate([best, others, costly])

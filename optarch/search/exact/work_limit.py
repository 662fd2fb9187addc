"""The limits on the exact engine's time and memory."""

import math

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OUT_OF_MEMORY, OUT_OF_TIME, OutOfReachError
from optarch.search.request import Request

MOST_WORK = 5e8
"""Partial designs that are looked at when there is no time limit: about a minute."""
MOST_WIDTH = 2_000_000
"""Partial designs held after any one block."""
MOST_HELD = 40_000_000
"""Partial designs held over all blocks, or cells of one table. With the width, about 1 GB."""
_LAST_WIDTH = 48  # what is left of the width, so that a pass can still end in designs


def grace(time_limit: float) -> float:
    """The seconds by which a search may overrun its time limit, to end with a design at all."""
    return max(0.5, 0.1 * time_limit)


class WorkLimit:
    """Counts the work done, and narrows or stops the search when it must."""

    def __init__(self, request: Request) -> None:
        self._request, self.work = request, 0.0
        self.width = MOST_WIDTH
        """The most partial designs to hold after a step."""
        self.dropped = math.inf
        """Every design lost to the width is at least this bad in the objective."""
        self.spent = ""
        """Which limit was reached, if any."""
        self.may_quit = True
        """Whether to give up at a limit. If not, the pass is finished with a small width."""

    @property
    def deadline(self) -> float | None:
        """The moment at which the blocks' own computations must stop, for `limits.deadline`."""
        if (limit := self._request.time_limit) is None:
            return None
        return self._request.began + limit + (0 if self.may_quit else grace(limit))

    def count(self, work: float) -> None:
        """Add work, in partial designs looked at, and stop if the time or the work is used up."""
        self.work += work
        limit = self._request.time_limit
        if limit is None and self.work > (self._request.most_work or MOST_WORK):
            self.stop("it would take too long; a time limit lets it go on for that long")
        elif limit is not None and self._request.elapsed > limit:
            self.stop(OUT_OF_TIME)

    def hold(self, count: int) -> None:
        """Stop if so many numbers are too many to keep."""
        if count > MOST_HELD:
            self.stop(OUT_OF_MEMORY)

    def stop(self, reason: str) -> None:
        """Raise OutOfReachError; or, unless it `may_quit`, only narrow the pass."""
        self.spent = self.spent or reason
        self.width = min(self.width, _LAST_WIDTH)
        if self.may_quit:
            raise OutOfReachError(self.spent)

    def report(self, doing: str, share: float) -> None:
        """Show what the search is doing, and the share of it that is done."""
        self._request.report(f"exact: {doing}", share)

    def wider(self, factor: int) -> int:
        """So many times the width, as far as memory allows."""
        return min(factor * self.width, MOST_WIDTH)

    def best_few(self, lower_bounds: Floats, width: int | None = None) -> Ints:
        """The partial designs with the lowest bounds, when they are more than the width."""
        width = width or self.width
        order = lower_bounds.argpartition(width)
        self.dropped = min(self.dropped, lower_bounds[order[width]])
        return order[:width]

    def even_few(self, scores: Floats) -> Ints:
        """An even spread of partial designs that are more than the width and have no bounds."""
        self.stop(OUT_OF_MEMORY)
        self.dropped = -math.inf
        return np.argsort(scores)[np.linspace(0, len(scores) - 1, self.width).astype(np.int64)]

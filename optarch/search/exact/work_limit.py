"""The bounds on the exact engine's time and memory."""

import math

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OutOfReachError
from optarch.search.request import Request

MOST_WORK = 5e8
"""Partial designs that are looked at when there is no time limit: about a minute."""
MOST_WIDTH = 2_000_000
"""Partial designs held after any one block."""
MOST_HELD = 40_000_000
"""Partial designs held over all blocks, or cells of one table. With the width, about 1 GB."""
_LAST_WIDTH = 48  # what is left of the width, so that a pass can still end in designs


class WorkLimit:
    """Counts the work done, and narrows the search when it must."""

    def __init__(self, request: Request) -> None:
        self._request, self.work = request, 0.0
        self.width = MOST_WIDTH
        self.dropped = math.inf
        """Every design lost to the width is at least this bad in the objective."""
        self.spent = ""
        """Which bound was reached, if any."""
        self.may_quit = True
        """Whether to give up at a bound; if not, the pass is finished narrowly."""

    def count(self, work: float) -> None:
        self.work += work
        limit = self._request.time_limit
        if limit is None and self.work > MOST_WORK:
            self.stop("it would take too long; a time limit lets it go on for that long")
        elif limit is not None and self._request.elapsed > limit:
            self.stop("the time limit was reached")

    def hold(self, count: int) -> None:
        if count > MOST_HELD:
            self.stop("it would take too much memory")

    def stop(self, reason: str) -> None:
        self.spent = self.spent or reason
        self.width = min(self.width, _LAST_WIDTH)
        if self.may_quit:
            raise OutOfReachError(self.spent)

    def report(self, doing: str, share: float) -> None:
        self._request.report(f"exact: {doing}", share)

    def best_few(self, lower_bounds: Floats) -> Ints:
        """The partial designs with the lowest bounds, when they are more than the width."""
        order = np.argpartition(lower_bounds, self.width)
        self.dropped = min(self.dropped, lower_bounds[order[self.width]])
        return order[: self.width]

    def even_few(self, scores: Floats) -> Ints:
        """An even spread of partial designs that are more than the width and have no bounds."""
        self.stop("it would take too much memory")
        self.dropped = -math.inf
        return np.argsort(scores)[np.linspace(0, len(scores) - 1, self.width).astype(np.int64)]

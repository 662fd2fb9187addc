"""The steps of a sweep, its partial designs, and the way back from them to the options taken."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.exact.work_limit import WorkLimit


class Spans(NamedTuple):
    """Each option holds where a weighted sum of the values is above its low, and up to its high."""

    weights: Floats
    lows: Floats
    highs: Floats

    def only(self, some: Ints) -> "Spans":
        """Those of some of the options."""
        return Spans(self.weights, self.lows[some], self.highs[some])


class Stage(NamedTuple):
    """The options for one step of a sweep."""

    values: Floats
    settle: Callable[[Floats, Ints], Floats] | None = None
    """For blocks that read totals, whose `values` hold only floors under their log losses: takes
    partial designs and an option for each, and gives the true sums."""
    spans: Spans | None = None
    compared: Ints | None = None
    """The criteria that decide dominance after this step, if fewer than before."""


class Partial(NamedTuple):
    """Partial designs: each is an earlier one, its parent, with one more option."""

    parents: Ints
    picks: Ints
    values: Floats

    def only(self, some: Ints | slice) -> "Partial":
        """Some of them."""
        return Partial(self.parents[some], self.picks[some], self.values[some])


class Trail:
    """The way back from whole designs to the option that each took at every step."""

    def __init__(self, work_limit: WorkLimit) -> None:
        self._work_limit, self._held = work_limit, 0
        self._steps: list[tuple[np.ndarray, np.ndarray]] = []

    def add(self, partial: Partial) -> None:
        """Note the partial designs of one more step."""
        self._steps.append((partial.parents.astype(np.int32), partial.picks.astype(np.int32)))
        self._held += len(partial.picks)
        self._work_limit.hold(self._held)

    def picks(self, ends: Ints) -> Ints:
        """A row for each of the last step's designs in `ends`, and a column a step."""
        picks = np.empty((len(self._steps), len(ends)), dtype=np.int64)
        for step in reversed(range(len(self._steps)) if len(ends) else ()):
            parents, taken = self._steps[step]
            picks[step], ends = taken[ends], parents[ends]
        return picks.T


def gathered(found: Sequence[Partial]) -> Partial:
    """Several batches as one."""
    return found[0] if len(found) == 1 else Partial(*map(np.concatenate, zip(*found, strict=True)))

"""The levels of capacity that working units can add up to, and the chance of each."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import check_clock, check_memory
from optarch.numerics.probability import binomials


class Ladder:
    """The working capacities below a need that the first 0, 1, 2, ... types can add up to."""

    def __init__(self, capacities: Floats, most: Ints, most_in_all: int, need: float) -> None:
        self.levels = [np.zeros(1)]
        self._moves: list[Ints] = []  # [working units, level] to the next level; -1 for enough
        units, cells = np.zeros(1, dtype=np.int64), 0  # the fewest units that reach each level
        for capacity, count in zip(capacities, most, strict=False):
            check_clock()
            working = np.arange(int(min(count, max(need, 0) / capacity)) + 1)[:, None]
            cells += len(working) * len(units)
            check_memory(8 * cells + 100 * len(working) * len(units))
            sums, used = self.levels[-1] + working * capacity, units + working
            short = (sums < need) & (used <= most_in_all)
            # 0.1 + 0.2 and 0.3 are one level.
            keys = np.round(sums[short] / need, 13)
            _, first, level_of = np.unique(keys, return_index=True, return_inverse=True)
            moves = np.full(sums.shape, -1)
            moves[short] = level_of
            units = np.full(len(first), most_in_all)
            np.minimum.at(units, level_of, used[short])
            self.levels.append(sums[short][first])
            self._moves.append(moves)

    def climb(
        self, kind: int, below: Floats, counts: Ints, log_loss: float, fewest: int = 0
    ) -> tuple[Floats, Floats]:
        """Add a type: each row's new chance of each level, and its chance of just having enough."""
        moves = self._moves[kind]
        sizes, size_of = np.unique(counts, return_inverse=True)
        chances = binomials(sizes, log_loss, max(sizes[-1] + 1, len(moves)), fewest)
        enough = below.sum(axis=1) * chances[:, len(moves) :].sum(axis=1)[size_of]
        after = np.zeros((len(below), len(self.levels[kind + 1])))
        for working, targets in enumerate(moves[: sizes[-1] + 1]):
            check_clock()
            # In a long catalogue, few rows have any unit of a given type.
            some = np.flatnonzero(counts >= working) if working else slice(None)
            mass, short = below[some] * chances[size_of[some], working, None], targets >= 0
            gained = np.zeros((after.shape[1], len(mass)))
            np.add.at(gained, targets[short], mass.T[short])
            after[some] += gained.T
            enough[some] += mass[:, ~short].sum(axis=1)
        return after, enough

"""Selection, as the chance g_i that it picks each design (Aab et al.)."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from optarch.numerics.arrays import Floats, Ints

Selection: TypeAlias = Literal[
    "proportional", "rank", "tournament-3", "tournament-5", "tournament-7"
]
SELECTIONS: tuple[Selection, ...] = get_args(Selection)

_TOURNAMENTS = np.array([[3], [5], [7]])


def selection_chances(fitness: Floats) -> Floats:
    """A row for each of `SELECTIONS`, a column a design.

    Proportional: g follows the min-max scaled fitness. Rank: g = 2r/(N(N+1)), where ties share
    their mean rank r. Tournament of t: g = ((c/N)^t - ((c - n)/N)^t)/n, where n designs tie and
    c are no better.
    """
    count, ordered = len(fitness), np.sort(fitness)
    worse, no_better = ordered.searchsorted(fitness), ordered.searchsorted(fitness, "right")
    chances = np.empty((len(SELECTIONS), count))
    scaled = fitness - ordered[0]
    chances[0] = scaled / scaled.sum() if ordered[-1] > ordered[0] else 1 / count
    chances[1] = (worse + no_better + 1) / (count * (count + 1))
    powers = (no_better / count) ** _TOURNAMENTS - (worse / count) ** _TOURNAMENTS
    chances[2:] = powers / (no_better - worse)
    return chances


def pick(rng: np.random.Generator, chances: Floats, rows: Ints) -> Ints:
    """For each of `rows`, a column drawn by the chances in that row."""
    drawn = chances.cumsum().searchsorted(rows + rng.random(rows.shape), "right")
    width = chances.shape[1]
    picked: Ints = np.minimum(np.maximum(drawn - rows * width, 0), width - 1)  # against rounding
    return picked

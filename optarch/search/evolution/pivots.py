"""Search around the decisions that pay only once the rest of the design is fitted to them.

Smaller hardware needs lighter software, and another option of a large choice needs a good design
of its own. No single move shows that, so such a gene is held while local search does the rest.
"""

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.search.evolution.ledger import Batch
from optarch.search.evolution.local_search import descend, leader
from optarch.search.evolution.run import Run
from optarch.search.evolution.sampling import graded

_MOST_TRIES = 20
_NEIGHBOURS = 16  # that a pivot's new value is drawn from
_STARTS = 20  # designs, from the best of which a try begins


def try_pivots(run: Run, best: Batch, reach: int, evaluations: int) -> Batch:
    """Spend about so many evaluations on other values of the pivots. Gives each try's end."""
    space, until, ends = run.space, run.evaluations + evaluations, best[:0]
    for _ in range(_MOST_TRIES):
        genes = (run.found if len(run.found) else best).genes
        active = space.active(genes)[0]
        pivots = [g for g in space.readers + space.selectors if active[g] and space.sizes[g] > 1]
        if run.evaluations >= until or not pivots:
            break
        pivot, rank = int(run.rng.choice(pivots)), run.rng.integers(_NEIGHBOURS, size=1)
        genes[:, pivot] = space.neighbours.of(space.starts[pivot] + genes[:, pivot], rank)
        starts = run.evaluate(np.vstack([genes, _refitted(run, genes, pivot, pivots)]))
        ends += descend(run, leader(starts), reach, pinned=pivot)
    return ends


def _refitted(run: Run, genes: Ints, pivot: int, pivots: list[int]) -> Ints:
    """The design with a choice's new option drawn at random, or else with its load made lighter."""
    drawn, places = graded(run, _STARTS), np.arange(len(run.sizes))
    if switched := run.space.switched(pivot):
        return np.where(np.isin(places, switched), drawn, genes)
    return np.where(np.isin(places, pivots), genes, np.minimum(genes, drawn))

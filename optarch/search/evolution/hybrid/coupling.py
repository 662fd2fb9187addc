"""Search around the coupling genes, which pay only once the rest of the design is fitted to them.

Smaller hardware needs lighter software, and another option of a large choice needs a good design
of its own. No single move shows that, so such a gene is held while local search does the rest.
"""

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.search.evolution.hybrid.descent import descend
from optarch.search.evolution.hybrid.figures import leader
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.run import Run

_MOST_TRIES = 20
_NEIGHBOURS = 16  # that a gene's new value is drawn from
_STARTS = 20  # designs, from the best of which a try begins


def vary_coupling_genes(run: Run, best: Batch, reach: int, work: int) -> Batch:
    """Spend about so much work (see `Run.work`) on those genes. Gives each try's end."""
    space, until, ends = run.space, run.work + work, best[:0]
    for _ in range(_MOST_TRIES):
        genes = (run.found if len(run.found) else best).genes
        active = space.active(genes)[0] & (space.sizes > 1)
        coupling = [gene for gene in space.readers + space.selectors if active[gene]]
        if run.work >= until or not coupling:
            break
        held, rank = run.rng.choice(coupling, 1), run.rng.integers(_NEIGHBOURS, size=1)
        genes[0, held] = space.neighbours.of(run.rng, held, genes[0, held], rank)
        starts = run.evaluate(np.vstack([genes, _refitted(run, genes, int(held[0]), coupling)]))
        ends += descend(run, leader(starts), reach, pinned=held.tolist())
    return ends


def _refitted(run: Run, genes: Ints, held: int, coupling: list[int]) -> Ints:
    """The design with a choice's new option drawn at random, or else with its load made lighter."""
    drawn, places = run.sample(_STARTS), np.arange(len(run.sizes))
    if switched := run.space.switched(held):
        return np.where(np.isin(places, switched), drawn, genes)
    return np.where(np.isin(places, coupling), genes, np.minimum(genes, drawn))

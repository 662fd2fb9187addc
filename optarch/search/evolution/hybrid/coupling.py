"""Search around the coupling genes, which pay only once the rest of the design is fitted to them.

Smaller hardware needs lighter software, and another option of a large choice needs a good design
of its own. No single move shows that, so such a gene is held while local search does the rest.
"""

import numpy as np

from optarch.search.evolution.hybrid.descent import descend
from optarch.search.evolution.hybrid.figures import leader
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.run import Run

_NEIGHBOURS = 16  # that the hardware's new value is drawn from
_STARTS = 20  # designs with a lighter load, from the best of which the search begins
_NEAR = 0.15  # how much worse, relatively, an option may be and still have the rest refitted


class Coupling:
    """The genes of the blocks that carry a total, and those that say what a large choice takes."""

    def __init__(self, run: Run, reach: int) -> None:
        self._run, self._reach, self._places = run, reach, np.arange(len(run.sizes))
        self.genes = [g for g in run.space.readers + run.space.selectors if run.sizes[g] > 1]
        self._refitted: set[int] = set()

    def vary(self, best: Batch) -> Batch:
        """Give one such gene of a design a value at random, and fit the other genes to it."""
        space = self._run.space
        is_active = space.active(best.genes)[0]
        if not (active := [gene for gene in self.genes if is_active[gene]]):
            return best
        gene = int(self._run.rng.choice(active))
        return self._redrawn(best, gene) if gene in space.selectors else self._resized(best, gene)

    def _resized(self, best: Batch, gene: int) -> Batch:
        run, genes = self._run, best.genes
        rank = run.rng.integers(_NEIGHBOURS, size=1)
        genes[:, gene] = run.space.neighbours.of(run.rng, np.array([gene]), genes[:, gene], rank)
        lighter = np.minimum(genes, run.sample(_STARTS))
        starts = np.vstack([genes, np.where(np.isin(self._places, self.genes), genes, lighter)])
        return descend(run, leader(run.evaluate(starts)), self._reach, pinned=[gene])

    def _redrawn(self, best: Batch, selector: int) -> Batch:
        """The option may be the same one, since that too may hold a better design.

        Searching inside it alone is cheap, and shows whether the rest is worth fitting to it.
        """
        run = self._run
        inside = np.isin(self._places, [selector, *run.space.switched(selector)])
        start = run.evaluate(np.where(inside, run.rng.integers(run.sizes), best.genes))
        end = descend(run, start, self._reach, pinned=self._places[~inside].tolist())
        if end.numbers[0] in self._refitted:
            return best
        self._refitted.add(end.numbers[0])
        if end.violation[0] <= best.violation[0] and _far_behind(end, best):
            return end
        return descend(run, end, self._reach, pinned=[selector])


def _far_behind(design: Batch, best: Batch) -> bool:
    own, bar = (each.cache.goals.scores(each.values)[0, 0] for each in (design, best))
    return bool(own > bar + _NEAR * abs(bar))

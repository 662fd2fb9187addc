"""The evolution that opens each of `hybrid`'s rounds."""

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.search.evolution.hybrid.figures import leader
from optarch.search.evolution.methods.fitness import Penalty
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.mutation import mutate
from optarch.search.evolution.run.run import Run

_PATIENCE = 8  # times its generations, that a round in the black box goes on after a gain


class Breeder:
    """Uniform crossover and mutation, which grows stronger while children are no new designs."""

    def __init__(self, run: Run, size: int) -> None:
        self.run, self.size, self._changes = run, size, 1.0

    def evolve(self, generations: int) -> Batch:
        """A fresh population after so many generations.

        Local search does little in the black box, so there a generation that finds a better
        design starts the count anew.
        """
        run, size, penalty = self.run, self.size, Penalty(self.run.wants_front)
        parents, _ = penalty.survivors(run.evaluate(run.sample(size)), size)
        self._changes, best, left = 1.0, leader(parents), generations
        while left:
            mates = run.rng.integers(len(parents), size=(2, 2, size)).min(axis=0)  # tournaments
            children, left = self.offspring(parents, mates), left - 1
            parents, _ = penalty.survivors(parents + children, size)
            if run.box == "black":
                before, best = best.numbers[0], leader(best + children)
                left = left if best.numbers[0] == before else _PATIENCE * generations
        return best + parents if run.box == "black" else parents

    def offspring(self, parents: Batch, mates: Ints) -> Batch:
        run, space, before = self.run, self.run.space, self.run.evaluations
        first, second = parents[mates[0]].genes, parents[mates[1]].genes
        genes = np.where(run.rng.random(first.shape) < 0.5, first, second)
        if space.choices:  # An option that is newly taken starts from any of its designs.
            genes = np.where(space.active(genes), genes, run.sample(len(genes)))
        children = run.evaluate(mutate(space, run.rng, genes, self._changes))
        stale = run.evaluations - before < 0.7 * len(genes)
        self._changes = min(max(self._changes * (1.2 if stale else 0.9), 1.0), len(run.sizes))
        return children

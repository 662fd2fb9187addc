"""The local optima of a run, and the searches that find new ones."""

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.search.evolution.hybrid.annealing import anneal
from optarch.search.evolution.hybrid.coupling import Coupling
from optarch.search.evolution.hybrid.descent import (
    descend,
    donors_for,
    greedy_step,
    moves_from,
    step,
)
from optarch.search.evolution.hybrid.effects import can_infer
from optarch.search.evolution.hybrid.figures import leader
from optarch.search.evolution.hybrid.linkage import linked_groups
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.neighbours import KEPT
from optarch.search.evolution.run.run import Run

_MOST_KEPT = 300
_FIRST_REACH = 6
_GROUP_SIZES = (2, 3, 3, 4, 5, 6, 8, 12)
_FIRST_STEPS = 100  # of the first annealing, for each gene. Each later one is half as long again.


class Optima:
    """Each search gives the design at which it ended."""

    def __init__(self, run: Run, reach: int) -> None:
        self._run, self._reach = run, reach
        self._ends = run.given[-_MOST_KEPT:]
        self._polished: set[int] = set()
        self.coupling = Coupling(run, reach // 2 + 1)
        self.annealing_steps = _FIRST_STEPS * len(run.space.free)

    def __len__(self) -> int:
        return len(self._ends)

    def descend_from(self, start: Batch) -> Batch:
        """Where every move costs an evaluation, a few neighbours first do most of the way."""
        run = self._run
        near = start if can_infer(run) else descend(run, start, min(self._reach, _FIRST_REACH))
        return self._keep(descend(run, near, self._reach, donors=donors_for(run, self._ends)))

    def restart(self) -> Batch:
        """Descend from a uniformly random design. Selection would lead into any trap there is."""
        run = self._run
        start = greedy_step(run, run.evaluate(run.rng.integers(run.sizes)), self._reach)
        return self.descend_from(start)

    def vary_coupling(self) -> Batch:
        return self._keep(self.coupling.vary(self._best()))

    def mix(self) -> Batch:
        """Let linked groups of the best design take the values that they have in the others."""
        run, best = self._run, self._best()
        moves = moves_from(run, best, self._reach).join(self._groups(), self._ends.genes)
        return step(run, best, moves)

    def perturb(self) -> Batch:
        """Give one linked group of the best design other values, fit the rest, and then free it."""
        run, groups, genes = self._run, self._groups(), self._best().genes
        group = groups[run.rng.integers(len(groups))]
        donor = self._ends[run.rng.integers(len(self._ends))].genes
        if (donor[0, group] == genes[0, group]).all() or run.rng.random() < 0.3:
            donor = run.sample(1)
        genes[0, group], reach = donor[0, group], self._reach // 2 + 1
        fitted = descend(run, run.evaluate(genes), reach, pinned=group.tolist())
        if fitted.violation[0] and len(run.found):  # The limits leave no room for those values.
            return run.found
        return self._keep(descend(run, fitted, reach))

    def anneal(self) -> Batch:
        run, starts = self._run, self._best() + self._ends[self._run.rng.permutation(len(self))]
        steps = min(self.annealing_steps, run.budget - run.evaluations)
        self.annealing_steps += self.annealing_steps // 2
        return self.descend_from(anneal(run, starts, steps))

    def polish(self) -> None:
        """Offer a new best design every neighbour, and the latest options of large choices."""
        run = self._run
        if len(run.found) and not run.wants_front and run.found.numbers[0] not in self._polished:
            end = descend(run, run.found, KEPT, donors=donors_for(run, self._ends))
            self._polished.add(end.numbers[0])

    def _keep(self, ends: Batch) -> Batch:
        self._ends = (self._ends + ends[~np.isin(ends.numbers, self._ends.numbers)])[-_MOST_KEPT:]
        return ends

    def _best(self) -> Batch:
        return leader(self._run.found + self._ends)

    def _groups(self) -> list[Ints]:
        run = self._run
        return linked_groups(run.space, run.rng, self._ends.genes, run.rng.choice(_GROUP_SIZES))

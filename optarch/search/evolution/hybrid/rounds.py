"""`hybrid`'s rounds: evolution finds a promising region, and local search goes on from there."""

from itertools import cycle

from optarch.search.evolution.hybrid.breeding import Breeder
from optarch.search.evolution.hybrid.figures import leader
from optarch.search.evolution.hybrid.fronts import spread_front
from optarch.search.evolution.hybrid.optima import Optima
from optarch.search.evolution.run.archive import Front
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.run import Run

_LENGTHS = (1, 1, 1, 4)  # of the rounds in turn, as multiples of `generations`
_FEWEST, _FEWEST_IN_BLACK = 12, 150  # designs in the first population
_MOST_STRETCH = 8


class Rounds:
    """Each evolves a fresh population, and searches from its leader or along the front."""

    def __init__(
        self, run: Run, optima: Optima, population: int, generations: int, reach: int, local: float
    ) -> None:
        self._run, self._optima, self._reach, self._local = run, optima, reach, local
        self._most = min(population, max(_FEWEST, run.budget // 50))
        self._fewest = min(self._most, _FEWEST if run.box == "grey" else _FEWEST_IN_BLACK)
        self._breeder = Breeder(run, max(self._most // 2 * run.wants_front, self._fewest))
        self._generations = cycle(length * generations for length in _LENGTHS)
        self._stretch = 1  # Once the population can grow no more, the rounds grow longer.
        self._searched: list[int] = []  # the members of the front that had a local search

    def next(self) -> Batch:
        run, breeder = self._run, self._breeder
        standing = run.found.numbers.tolist()
        best = leader(breeder.evolve(next(self._generations) * self._stretch))
        if isinstance(run.archive, Front) and len(run.found):
            spread_front(run, run.archive, breeder, self._searched, self._reach, self._local)
        else:
            best = self._optima.descend_from(best)
            # While rounds end in different places, many small ones find more than a few large.
            stuck = best.numbers.tolist() == standing or not len(run.found)
            full_grown = stuck and breeder.size == self._most
            self._stretch = min(2 * self._stretch, _MOST_STRETCH) if full_grown else 1
            size = int(breeder.size * (1.5 if stuck else 0.5))
            breeder.size = min(max(size, self._fewest), self._most)
        if run.space.count <= run.budget:  # The budget allows a proof.
            run.exhaust()
        return best

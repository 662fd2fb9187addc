"""`local-search`: plain hill climbing with restarts, the baseline that a population must beat."""

from typing import Annotated

import numpy as np
from pydantic import Field

from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.neighbours import KEPT
from optarch.search.evolution.run.run import Run
from optarch.search.evolution.settings import Population


def search(
    run: Run,
    *,
    population: Population = 20,
    reach: Annotated[int, Field(strict=True, ge=1, le=KEPT)] = 16,
) -> None:
    """Climb from the best of `population` random designs, by one of `reach` moves of one block.

    Neighbours are tried in random order, `population` at a time, until some are better.
    """
    run.asks_at_a_time(population)
    while True:
        best, improved = _best(run.evaluate(run.sample(population))), True
        while improved:
            near, centre = run.rng.permutation(run.neighbours(best.genes, reach)), best.numbers[0]
            improved = False
            for first in range(0, len(near), population):
                best = _best(best + run.evaluate(near[first : first + population]))
                if improved := best.numbers[0] != centre:
                    break


def _best(batch: Batch) -> Batch:
    """The least violation, then the objectives in order. Of equals, the first."""
    return batch[np.lexsort([*batch.scores.T[::-1], batch.violation])[0]]

"""`hybrid`: evolution under an adaptive penalty."""

import numpy as np

from optarch.search.evolution.fitness import Judge
from optarch.search.evolution.run import Run
from optarch.search.evolution.settings import Population


def search(run: Run, *, population: Population = 100) -> None:
    judge = Judge(run.wants_front)
    parents, _ = judge.survivors(run.evaluate(run.sample(population)), population)
    while True:
        first, second = parents.genes[
            run.rng.integers(len(parents), size=(2, 2, population)).min(0)
        ]
        children = np.where(run.rng.random(first.shape) < 0.5, first, second)
        parents, _ = judge.survivors(parents + run.evaluate(run.mutate(children)), population)

"""`ga`: DEAP's genetic algorithm, with tournaments, uniform crossover, mutation and elitism."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import numpy as np
from pydantic import Field

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.fitness import Judge
from optarch.search.evolution.run import Run
from optarch.search.evolution.settings import Amount, Population, Share

_GLOBAL_RANDOM = threading.Lock()


class _Individual(list[int]):
    fitness: float


def search(
    run: Run,
    *,
    population: Population = 100,
    tournament: Annotated[int, Field(strict=True, ge=1, le=100)] = 3,
    crossover: Share = 0.9,
    mutation: Amount = 1.0,
    elite: Share = 0.5,
) -> None:
    """`crossover` is a pair's chance to cross, and `mutation` the mean changes a genome."""
    judge = Judge()
    parents, fitness = judge.survivors(run.evaluate(run.sample(population)), population)
    while True:
        with _seeded(int(run.rng.integers(2**63))):
            children = _breed(parents.genes, fitness, population, tournament, crossover)
        offspring = run.evaluate(run.mutate(children, mutation))
        kept = parents[: round(elite * population)]
        parents, fitness = judge.survivors(kept + offspring, population)


def _breed(genes: Ints, fitness: Floats, count: int, tournament: int, crossover: float) -> Ints:
    from deap import tools

    individuals = [_Individual(row) for row in genes.tolist()]
    for individual, value in zip(individuals, fitness.tolist(), strict=True):
        individual.fitness = value
    children = [list(each) for each in tools.selTournament(individuals, count, tournament)]
    for first, second in zip(children[::2], children[1::2], strict=False):
        if random.random() < crossover:
            tools.cxUniform(first, second, 0.5)
    return np.array(children, dtype=np.int64)


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """DEAP draws from the global generator: borrow it, and hand it back as it was."""
    with _GLOBAL_RANDOM:
        state = random.getstate()
        random.seed(seed)
        try:
            yield
        finally:
            random.setstate(state)

"""`ga`: DEAP's genetic algorithm, with tournaments, uniform crossover, mutation and elitism."""

import random
from functools import partial
from typing import Annotated

from pydantic import Field

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.methods.fitness import Penalty
from optarch.search.evolution.run.run import Run
from optarch.search.evolution.seeding import repeatably
from optarch.search.evolution.settings import Amount, Population, Share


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
    from deap import tools

    def bred(individuals: list[_Individual]) -> list[list[int]]:
        children = [list(each) for each in tools.selTournament(individuals, population, tournament)]
        for first, second in zip(children[::2], children[1::2], strict=False):
            if random.random() < crossover:
                tools.cxUniform(first, second, 0.5)
        return children

    penalty = Penalty()
    parents, fitness = penalty.survivors(run.evaluate(run.sample(population)), population)
    while True:
        individuals = _individuals(parents.genes, fitness)
        children = repeatably(int(run.rng.integers(2**63)), partial(bred, individuals))
        offspring = run.evaluate(run.mutate(children, mutation))
        kept = parents[: round(elite * population)]
        parents, fitness = penalty.survivors(kept + offspring, population)


def _individuals(genes: Ints, fitness: Floats) -> list[_Individual]:
    individuals = [_Individual(row) for row in genes.tolist()]
    for individual, value in zip(individuals, fitness.tolist(), strict=True):
        individual.fitness = value
    return individuals

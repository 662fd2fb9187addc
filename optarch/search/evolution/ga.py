"""`ga`: DEAP's genetic algorithm, with tournaments, uniform crossover, mutation and elitism."""

import random
from collections.abc import Callable
from types import FunctionType
from typing import Annotated, Any

from pydantic import Field

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.fitness import Judge
from optarch.search.evolution.run import Run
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

    judge, chance = Judge(), random.Random(int(run.rng.integers(2**63)))
    select, cross = (
        _drawing_from(chance, tools.selTournament),
        _drawing_from(chance, tools.cxUniform),
    )
    parents, fitness = judge.survivors(run.evaluate(run.sample(population)), population)
    while True:
        chosen = select(_individuals(parents.genes, fitness), population, tournament)
        children = [list(each) for each in chosen]
        for first, second in zip(children[::2], children[1::2], strict=False):
            if chance.random() < crossover:
                cross(first, second, 0.5)
        offspring = run.evaluate(run.mutate(children, mutation))
        kept = parents[: round(elite * population)]
        parents, fitness = judge.survivors(kept + offspring, population)


def _individuals(genes: Ints, fitness: Floats) -> list[_Individual]:
    individuals = [_Individual(row) for row in genes.tolist()]
    for individual, value in zip(individuals, fitness.tolist(), strict=True):
        individual.fitness = value
    return individuals


def _drawing_from(chance: random.Random, operator: FunctionType) -> Callable[..., Any]:
    """A copy of a DEAP operator, and of the functions beside it, with a generator of its own.

    DEAP draws from the module `random`, which any other thread may draw from too.
    """
    names: dict[str, Any] = operator.__globals__ | {"random": chance}
    for name, each in operator.__globals__.items():
        if isinstance(each, FunctionType) and each.__globals__ is operator.__globals__:
            names[name] = FunctionType(each.__code__, names, name, each.__defaults__)
    copy: FunctionType = names[operator.__name__]
    return copy

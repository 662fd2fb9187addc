"""`selfcga`: the self-configuring genetic algorithm (Aab et al.)."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.search.evolution.methods.families import (
    CHANGES,
    MUTATIONS,
    Adaptive,
    Family,
    Mutation,
    publish,
)
from optarch.search.evolution.methods.fitness import Penalty
from optarch.search.evolution.methods.selection import (
    SELECTIONS,
    Selection,
    pick,
    selection_chances,
)
from optarch.search.evolution.run.mutation import mutate
from optarch.search.evolution.run.run import Run
from optarch.search.evolution.settings import Population, Share

Crossover: TypeAlias = Literal["none", "one-point", "two-point", "uniform"]
CROSSOVERS: tuple[Crossover, ...] = get_args(Crossover)


def search(
    run: Run,
    *,
    population: Population = 200,
    selection: Literal[Adaptive, Selection] = "adaptive",
    crossover: Literal[Adaptive, Crossover] = "adaptive",
    mutation: Literal[Adaptive, Mutation] = "adaptive",
    elite: Share = 0.5,
) -> None:
    """Each child draws its own selection, crossover and mutation, unless a setting fixes one."""
    rng, penalty, generations = run.rng, Penalty(run.wants_front), run.budget // population
    families = {
        "selection": Family(SELECTIONS, selection, generations),
        "crossover": Family(CROSSOVERS, crossover, generations),
        "mutation": Family(MUTATIONS, mutation, generations),
    }
    publish(run, **families)
    parents, fitness = penalty.survivors(run.evaluate(run.sample(population)), population)
    while True:
        drawn = [family.draw(rng, population) for family in families.values()]
        mates = pick(rng, selection_chances(fitness), np.stack([drawn[0], drawn[0]]))
        children = cross(rng, parents[mates[0]].genes, parents[mates[1]].genes, drawn[1])
        offspring = run.evaluate(mutate(run.space, rng, children, CHANGES[drawn[2]]))
        merit = penalty.fitness(offspring)
        for family, operators in zip(families.values(), drawn, strict=True):
            family.reward(operators, merit)
        publish(run, **families)
        kept = parents[: round(elite * population)]
        parents, fitness = penalty.survivors(kept + offspring, population)


def cross(rng: np.random.Generator, first: Ints, second: Ints, kinds: Ints) -> Ints:
    """A child of each pair of parents, by the one of `CROSSOVERS` that `kinds` gives it."""
    count, length = first.shape
    places, draws = np.arange(length), rng.random((2, count, 1))
    one = 1 + (draws[0] * (length - 1)).astype(np.int64)
    other = 1 + (draws[1] * max(length - 2, 0)).astype(np.int64)
    other += other >= one  # two cuts are never the same
    other[kinds == 1] = length
    swapped = (places >= one) ^ (places >= other)
    swapped[kinds == 0] = False
    uniform = np.flatnonzero(kinds == 3)
    swapped[uniform] = rng.random((len(uniform), length)) < 0.5
    return np.where(swapped, second, first)

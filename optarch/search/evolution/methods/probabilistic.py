"""The loop of the probabilistic genetic algorithms, which differ in how they breed."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.methods.families import (
    CHANGES,
    MUTATIONS,
    Adaptive,
    Family,
    Mutation,
    publish,
)
from optarch.search.evolution.methods.fitness import Penalty
from optarch.search.evolution.methods.selection import SELECTIONS, Selection, selection_chances
from optarch.search.evolution.registry import Optimiser
from optarch.search.evolution.run.run import Run
from optarch.search.evolution.run.space import SearchSpace
from optarch.search.evolution.settings import Population, Share

Breed: TypeAlias = Callable[[SearchSpace, np.random.Generator, Ints, Floats, Ints, Floats], Ints]
"""Takes the parents' genes, their chances under each selection, and for each child its selection
and its mean changes. Gives the children's genes."""


def probabilistic_search(breed: Breed) -> Optimiser:
    def search(
        run: Run,
        *,
        population: Population = 200,
        selection: Literal[Adaptive, Selection] = "tournament-3",
        mutation: Literal[Adaptive, Mutation] = "average",
        elite: Share = 0.5,
    ) -> None:
        rng, penalty, generations = run.rng, Penalty(), run.budget // population
        selections = Family(SELECTIONS, selection, generations)
        mutations = Family(MUTATIONS, mutation, generations)
        publish(run, selection=selections, mutation=mutations)
        parents, fitness = penalty.survivors(run.evaluate(run.sample(population)), population)
        while True:
            kinds, rates = selections.draw(rng, population), mutations.draw(rng, population)
            chances = selection_chances(fitness)
            offspring = run.evaluate(
                breed(run.space, rng, parents.genes, chances, kinds, CHANGES[rates])
            )
            if run.operators:
                merit = penalty.fitness(offspring)
                selections.reward(kinds, merit)
                mutations.reward(rates, merit)
                publish(run, selection=selections, mutation=mutations)
            kept = parents[: round(elite * population)]
            parents, fitness = penalty.survivors(kept + offspring, population)

    return search

"""`nsga3`: pymoo's NSGA-III, which spreads designs along reference directions."""

import math
from typing import Any

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.pymoo_loop import drive, first_generation, integer_operators
from optarch.search.evolution.run import Run
from optarch.search.evolution.settings import Amount, Population, Share


def search(
    run: Run,
    *,
    population: Population = 100,
    crossover: Share = 0.9,
    mutation: Amount = 1.0,
    spread: Amount = 3.0,
) -> None:
    from pymoo.algorithms.moo.nsga3 import NSGA3
    from pymoo.operators.selection.tournament import TournamentSelection

    objectives = len(run.goals.objectives)
    directions = _directions(objectives, population)
    population = max(population, len(directions))
    algorithm = NSGA3(
        directions,
        population,
        sampling=first_generation(run, population),
        selection=TournamentSelection(func_comp=_less_violation),
        **integer_operators(crossover, mutation, spread, run),
    )
    drive(run, algorithm, objectives)


def _directions(objectives: int, most: int) -> Floats:
    """The finest even grid on the simplex with no more points than that."""
    from pymoo.util.ref_dirs import get_reference_directions

    steps = 1
    while math.comb(steps + objectives, objectives - 1) <= most:
        steps += 1
    directions: Floats = get_reference_directions("das-dennis", objectives, n_partitions=steps)
    return directions


def _less_violation(population: Any, pairs: Ints, **_: Any) -> Ints:
    """NSGA-III's tournament. pymoo 0.6.2's own breaks ties with an unseeded generator.

    The pairs come in random order, so a tie may simply go to the first.
    """
    violation = population.get("CV")[pairs, 0]
    return np.where(violation[:, :1] <= violation[:, 1:], pairs[:, :1], pairs[:, 1:])

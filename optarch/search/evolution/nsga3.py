"""`nsga3`: pymoo's NSGA-III, which spreads designs along reference directions."""

import math
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.util.ref_dirs import get_reference_directions

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.pymoo_loop import integer_search


def _algorithm(objectives: int, pop_size: int, **settings: Any) -> Any:
    directions, selection = _directions(objectives, pop_size), TournamentSelection(_less_violation)
    return NSGA3(directions, pop_size, selection=selection, **settings)


def _directions(objectives: int, most: int) -> Floats:
    """The finest even grid on the simplex with no more points than that."""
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


search = integer_search(_algorithm)

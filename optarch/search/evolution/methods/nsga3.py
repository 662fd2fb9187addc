"""`nsga3`: pymoo's NSGA-III, which spreads designs along reference directions."""

import math
from typing import Any

from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.util.ref_dirs import get_reference_directions

from optarch.numerics.arrays import Floats
from optarch.search.evolution.methods.pymoo_loop import integer_search, less_violation


def _algorithm(objectives: int, pop_size: int, **settings: Any) -> Any:
    directions, selection = _directions(objectives, pop_size), TournamentSelection(less_violation)
    return NSGA3(directions, pop_size, selection=selection, **settings)


def _directions(objectives: int, most: int) -> Floats:
    """The finest even grid on the simplex with no more points than that."""
    steps = 1
    while math.comb(steps + objectives, objectives - 1) <= most:
        steps += 1
    directions: Floats = get_reference_directions("das-dennis", objectives, n_partitions=steps)
    return directions


search = integer_search(_algorithm)

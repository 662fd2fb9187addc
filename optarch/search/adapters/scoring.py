"""A problem's objectives and constraints as the finite arrays that other libraries need."""

import numpy as np
from numpy.typing import ArrayLike

from optarch.numerics.arrays import Floats, Ints
from optarch.problem.problem import Problem
from optarch.search.evolution.run.cache import WORST, penalised


def whole_genes(problem: Problem, points: ArrayLike) -> Ints:
    """Rows of real numbers as the nearest genes."""
    genes: Floats = np.rint(np.atleast_2d(np.asarray(points, dtype=float)))
    return genes.clip(0, problem.sizes - 1).astype(np.int64)


def finite_scores(problem: Problem, values: Floats) -> Floats:
    return np.fmax(np.fmin(problem.goals.scores(values), WORST), -WORST)


def scores_and_misses(problem: Problem, points: ArrayLike) -> tuple[Floats, Floats]:
    """F and G as `to_pymoo` describes them."""
    goals, values = problem.goals, problem.gene_values(whole_genes(problem, points))
    unsound = ~goals.works(values) | goals.failed(values)
    excess = np.fmax(np.fmin(goals.excess(values), WORST), -WORST)
    return finite_scores(problem, values), np.column_stack([excess, unsound])


def penalised_scores(problem: Problem, points: ArrayLike, penalty: bool | float) -> Floats:
    scores, misses = scores_and_misses(problem, points)
    return penalised(scores, np.maximum(misses, 0).sum(axis=1), penalty)

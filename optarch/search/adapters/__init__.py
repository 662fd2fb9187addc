"""A problem in the terms of pymoo and of DEAP, for algorithms of the user's own."""

import random
from functools import cache, partial
from typing import Any

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.problem.loading import Source, load
from optarch.problem.problem import Problem

_WORST = 1e30  # stands for an objective that is infinite, or whose metric failed


def to_pymoo(problem: Source) -> Any:
    """A vectorised pymoo problem over the integer genes of `problem.sizes`. Reals are rounded.

    F has a column an objective, to be minimised: a probability p counts as -ln p, which keeps
    its precision at many nines. G has a column a constraint, and a last one that is above 0 where
    a design never works or a metric of your own failed.
    """
    from optarch.search.adapters.pymoo_problem import PymooProblem

    problem = load(problem)
    return PymooProblem(problem, partial(_scores_and_misses, problem))


def to_deap(problem: Source) -> Any:
    """A DEAP toolbox with `individual`, `population`, `evaluate`, `mate`, `mutate` and `select`.

    An individual is a list of integer genes. Its fitness is minimised, and holds the objectives as
    `to_pymoo` gives them. An infeasible design gets values over 1e30 that grow with its violation.
    """
    from deap import base, tools

    problem = load(problem)
    sizes, objectives = problem.sizes.tolist(), len(problem.goals.objectives)
    toolbox = base.Toolbox()
    toolbox.register("individual", _random_individual, sizes, objectives)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("evaluate", _fitness_values, problem)
    toolbox.register("mate", tools.cxUniform, indpb=0.5)
    highest, rate = [size - 1 for size in sizes], 1 / len(sizes)
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=highest, indpb=rate)
    if objectives == 1:
        toolbox.register("select", tools.selTournament, tournsize=3)
    else:
        toolbox.register("select", tools.selNSGA2)
    return toolbox


def _scores_and_misses(problem: Problem, points: Floats | Ints) -> tuple[Floats, Floats]:
    """F and G as `to_pymoo` describes them. Both are finite."""
    genes = np.clip(np.rint(np.asarray(points, dtype=float)), 0, problem.sizes - 1)
    goals, values = problem.goals, problem.gene_values(genes.astype(np.int64))
    unsound = ~goals.works(values) | goals.failed(values)
    scores = np.fmax(np.fmin(goals.scores(values), _WORST), -_WORST)
    excess = np.fmin(goals.excess(values), _WORST)
    return scores, np.column_stack([excess, unsound])


class Individual(list[int]):
    """Genes with a DEAP fitness. Unlike a class from `deap.creator`, it needs no set-up to load."""

    def __init__(self, genes: list[int], objectives: int, values: tuple[float, ...] = ()) -> None:
        super().__init__(genes)
        self.fitness = _fitness_class(objectives)(values)

    def __reduce__(self) -> tuple[Any, ...]:
        extras = {key: value for key, value in vars(self).items() if key != "fitness"}
        return Individual, (list(self), len(self.fitness.weights), self.fitness.values), extras


@cache
def _fitness_class(objectives: int) -> Any:
    from deap import base

    return type("Fitness", (base.Fitness,), {"weights": (-1.0,) * objectives})


def _random_individual(sizes: list[int], objectives: int) -> Individual:
    return Individual([random.randrange(size) for size in sizes], objectives)


def _fitness_values(problem: Problem, individual: list[int]) -> tuple[float, ...]:
    scores, misses = _scores_and_misses(problem, np.array([individual]))
    if violation := float(np.maximum(misses, 0).sum()):
        return (_WORST * (2 + violation),) * len(scores[0])
    return tuple(map(float, scores[0]))

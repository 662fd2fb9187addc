"""A problem or a run as a DEAP toolbox."""

import random
from typing import Any

from deap import base, tools

from optarch.problem.problem import Problem
from optarch.search.adapters.scoring import penalised_scores
from optarch.search.evolution.run.cache import penalised
from optarch.search.evolution.run.run import Run


class Fitness(base.Fitness):  # type: ignore[misc]
    """So many objectives to minimise. Unlike a class from `deap.creator`, it can be pickled."""

    def __init__(self, objectives: int, values: tuple[float, ...] = ()) -> None:
        self.weights = (-1.0,) * objectives
        super().__init__(values)

    def __deepcopy__(self, memo: object) -> "Fitness":
        return Fitness(len(self.weights), self.values)


class Individual(list[int]):
    """Genes with a fitness."""

    def __init__(self, genes: list[int], objectives: int, values: tuple[float, ...] = ()) -> None:
        super().__init__(genes)
        self.fitness = Fitness(objectives, values)


def problem_toolbox(problem: Problem) -> Any:
    sizes, objectives = problem.sizes.tolist(), len(problem.goals.objectives)
    toolbox = _toolbox(objectives)
    toolbox.register("individual", _random_individual, sizes, objectives)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("evaluate", _fitness_values, problem)
    highest, rate = [size - 1 for size in sizes], 1 / max(len(sizes), 1)
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=highest, indpb=rate)
    toolbox.register("decode", problem.decode)
    return toolbox


def run_toolbox(run: Run) -> Any:
    objectives = len(run.goals.objectives)
    run.asks_at_a_time(1)

    def population(n: int) -> list[Individual]:
        return [Individual(genes, objectives) for genes in run.sample(n).tolist()]

    def evaluate(individual: list[int]) -> tuple[float, ...]:
        batch = run.evaluate(individual)
        return tuple(penalised(batch.scores, batch.violation, True)[0].tolist())

    def mutate(individual: list[int]) -> tuple[list[int]]:
        individual[:] = run.mutate(individual)[0].tolist()
        return (individual,)

    toolbox = _toolbox(objectives)
    toolbox.register("individual", lambda: population(1)[0])
    for function in (population, evaluate, mutate, run.decode):
        toolbox.register(function.__name__, function)
    return toolbox


def _toolbox(objectives: int) -> Any:
    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxUniform, indpb=0.5)
    if objectives == 1:
        toolbox.register("select", tools.selTournament, tournsize=3)
    else:
        toolbox.register("select", tools.selNSGA2)
    return toolbox


def _random_individual(sizes: list[int], objectives: int) -> Individual:
    return Individual([random.randrange(size) for size in sizes], objectives)


def _fitness_values(problem: Problem, individual: list[int]) -> tuple[float, ...]:
    return tuple(penalised_scores(problem, individual, True)[0].tolist())

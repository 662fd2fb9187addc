"""`sms-emoa`: pymoo's SMS-EMOA, which keeps designs by the hypervolume that they add."""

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
    from pymoo.algorithms.moo.sms import SMSEMOA

    operators = integer_operators(crossover, mutation, spread, run)
    algorithm = SMSEMOA(population, sampling=first_generation(run, population), **operators)
    drive(run, algorithm, len(run.goals.objectives))

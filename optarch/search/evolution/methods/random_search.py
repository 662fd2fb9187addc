"""`random`: the baseline that every other method must beat."""

from optarch.search.evolution.run.run import Run
from optarch.search.evolution.settings import Population


def search(run: Run, *, population: Population = 200) -> None:
    """Evaluate only designs to start from, `population` of them a generation."""
    while True:
        run.evaluate(run.sample(population))

"""`random`: the baseline that every other method must beat."""

from optarch.search.evolution.run import Run
from optarch.search.evolution.settings import Population


def search(run: Run, *, population: Population = 200) -> None:
    """Draw every gene uniformly, `population` designs a generation."""
    while True:
        run.evaluate(run.sample(population))

"""What every optimiser works with: the search space, the budget, the cache and the archive."""

from optarch.search.evolution.run.run import Run

__all__ = ["Run"]

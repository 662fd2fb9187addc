"""`pso`: pymoo's particle swarm, whose positions are rounded to genes."""

from typing import Annotated

from pydantic import Field, StrictBool

from optarch.search.evolution.pymoo_loop import drive, first_generation
from optarch.search.evolution.run import Run
from optarch.search.evolution.settings import Population, Share

Pull = Annotated[float, Field(strict=True, gt=0, le=4)]


def search(
    run: Run,
    *,
    population: Population = 100,
    inertia: Share = 0.9,
    cognitive: Pull = 2.0,
    social: Pull = 2.0,
    adaptive: StrictBool = True,
) -> None:
    """With `adaptive`, the three coefficients are only where the swarm begins."""
    from pymoo.algorithms.soo.nonconvex.pso import PSO

    swarm = first_generation(run, population)
    drive(run, PSO(population, swarm, w=inertia, c1=cognitive, c2=social, adaptive=adaptive), 1)

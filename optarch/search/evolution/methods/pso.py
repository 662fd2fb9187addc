"""`pso`: pymoo's particle swarm, whose positions are rounded to genes."""

from typing import Annotated

from pydantic import Field, StrictBool

from optarch.search.evolution.methods.pymoo_loop import generations, set_up
from optarch.search.evolution.methods.pymoo_problem import RunProblem, RunSampling
from optarch.search.evolution.run.run import Run
from optarch.search.evolution.settings import Population, Share

Pull = Annotated[float, Field(strict=True, gt=0, le=4)]

_SHRUNK = 0.2  # the share of new designs in a generation


def search(
    run: Run,
    *,
    population: Population = 100,
    inertia: Share = 0.9,
    cognitive: Pull = 2.0,
    social: Pull = 2.0,
    adaptive: StrictBool = True,
) -> None:
    """With `adaptive`, the three coefficients are only where the swarm begins.

    A swarm that has shrunk onto a few genes finds almost nothing new, and is replaced.
    """
    from pymoo.algorithms.soo.nonconvex.pso import PSO

    while True:
        swarm = RunSampling(real=True)
        algorithm = PSO(population, swarm, w=inertia, c1=cognitive, c2=social, adaptive=adaptive)
        for new in generations(run, set_up(algorithm, RunProblem(run, 1))):
            if new < _SHRUNK * population:
                break

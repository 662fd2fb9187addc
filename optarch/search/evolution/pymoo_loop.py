"""pymoo's algorithms behind our run: they ask, and the run evaluates."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.ledger import HOPELESS, Batch
from optarch.search.evolution.registry import Optimiser
from optarch.search.evolution.run import Run
from optarch.search.evolution.settings import Amount, Population, Share


def integer_search(make: Callable[..., Any], first_only: bool = False) -> Optimiser:
    """An optimiser from one of pymoo's genetic algorithms, on all objectives or the first.

    `make` takes the number of objectives, then pymoo's keywords.
    """

    def search(
        run: Run,
        *,
        population: Population = 100,
        crossover: Share = 0.9,
        mutation: Amount = 1.0,
        spread: Amount = 3.0,
    ) -> None:
        objectives = 1 if first_only else len(run.goals.objectives)
        population = max(population, objectives)  # a reference direction for each, at least
        operators = _operators(crossover, mutation, spread, run)
        sampling = first_generation(run, population)
        algorithm = make(objectives, pop_size=population, sampling=sampling, **operators)
        for _ in generations(run, algorithm, objectives):
            pass
        while True:  # it can think of no design outside its population, so the run stalls
            run.evaluate(run.ledger.genes[0])

    return search


def _operators(crossover: float, mutation: float, spread: float, run: Run) -> dict[str, Any]:
    """Simulated binary crossover and polynomial mutation, rounded to whole genes.

    `mutation` is the mean changes a genome, and `spread` the distribution index of both.
    """
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair

    shared = {"eta": spread, "vtype": float, "repair": RoundingRepair()}
    rate = min(0.5, mutation / len(run.space.free))
    return {
        "crossover": SBX(prob=crossover, **shared),
        "mutation": PM(prob=1.0, prob_var=rate, **shared),
        "eliminate_duplicates": True,
    }


def first_generation(run: Run, population: int) -> Floats:
    return run.sample(population)[:, run.space.free].astype(float)


def generations(run: Run, algorithm: Any, objectives: int) -> Iterator[int]:
    """Step an algorithm on so many of the objectives, giving each generation's new designs."""
    from pymoo.config import Config
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination

    Config.warnings["not_compiled"] = False  # it would print on standard output
    sizes = run.sizes[run.space.free]
    # Each whole number gets a cell of the same width, the first and last too.
    bounds = {"xl": np.full(len(sizes), -0.499), "xu": sizes - 0.501}
    problem = Problem(n_var=len(sizes), n_obj=objectives, n_ieq_constr=1, **bounds)
    algorithm.setup(problem, termination=NoTermination(), seed=int(run.rng.integers(2**31)))
    while (asked := algorithm.ask()) is not None and len(asked):
        before = run.evaluations
        batch = run.evaluate(_whole(run, asked.get("X")))
        asked.set(F=_scores(batch, objectives), G=batch.violation[:, None])
        asked.set(H=np.zeros((len(batch), 0)))
        with np.errstate(all="ignore"):
            algorithm.tell(infills=asked)
        yield run.evaluations - before


def _whole(run: Run, points: Floats) -> Ints:
    genes = np.zeros((len(points), len(run.sizes)), dtype=np.int64)
    genes[:, run.space.free] = np.rint(points)
    return np.clip(genes, 0, run.sizes - 1)


def _scores(batch: Batch, objectives: int) -> Floats:
    """A failed metric has no score, and pymoo scales by the worst that it has seen."""
    return np.where(batch.violation[:, None] < HOPELESS, batch.scores[:, :objectives], 0)

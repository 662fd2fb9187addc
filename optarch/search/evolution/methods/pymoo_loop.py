"""pymoo's algorithms as optimisers: those that we set up, and any that a user gives."""

import copy
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pymoo.config import Config
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.repair.rounding import RoundingRepair

from optarch.numerics.arrays import Ints
from optarch.search.evolution.methods.pymoo_problem import RunMutation, RunProblem, RunSampling
from optarch.search.evolution.run.run import Run, RunOver
from optarch.search.evolution.settings import Amount, Population, Share

_MOST_REPEATS = 3  # times the budget
_RANDOM_STARTS = ("FloatRandomSampling", "IntegerRandomSampling", "LHS", "LatinHypercubeSampling")


def integer_search(make: Callable[..., Any], first_only: bool = False) -> Callable[..., None]:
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
        """`mutation` is the mean changes a genome, and `spread` the crossover's index."""
        objectives = 1 if first_only else len(run.goals.objectives)
        algorithm = make(
            objectives,
            pop_size=max(population, objectives),  # Each needs a reference direction.
            sampling=RunSampling(),
            crossover=SBX(prob=crossover, eta=spread, vtype=float, repair=RoundingRepair()),
            mutation=RunMutation(mutation),
            eliminate_duplicates=True,
        )
        for _ in generations(run, set_up(algorithm, RunProblem(run, objectives))):
            pass
        raise RunOver("stalled")  # It can think of no design outside its population.

    return search


def run_algorithm(run: Run, given: Any, first_only: bool) -> None:
    """Search with a copy of a user's algorithm. One that takes no constraints gets a penalty."""
    objectives = 1 if first_only else len(run.goals.objectives)
    # pymoo has no way to ask what an algorithm needs, so its refusals tell.
    try:
        algorithm = set_up(_adapted(run, given), RunProblem(run, objectives))
    except AssertionError:
        algorithm = set_up(_adapted(run, given), RunProblem(run, objectives, penalty=True))
    except Exception:  # RVEA plans its whole course, and must know the length.
        algorithm = set_up(
            _adapted(run, given), RunProblem(run, objectives), ("n_eval", run.budget)
        )
    for _ in generations(run, algorithm):
        # Real numbers that have converged round to designs seen before, which cost no budget.
        if algorithm.evaluator.n_eval - run.evaluations > _MOST_REPEATS * run.budget:
            raise RunOver("repeating")


def _adapted(run: Run, given: Any) -> Any:
    """A copy that starts from the run's designs where it would draw at random."""
    algorithm = copy.deepcopy(given)
    start = getattr(algorithm, "initialization", None)
    if run.box == "grey" and start and (name := type(start.sampling).__name__) in _RANDOM_STARTS:
        start.sampling = RunSampling(real=not name.startswith("Integer"))
    selection = getattr(getattr(algorithm, "mating", None), "selection", None)
    if getattr(getattr(selection, "func_comp", None), "__name__", "") == "comp_by_cv_then_random":
        selection.func_comp = less_violation  # type: ignore[union-attr]
    return algorithm


def less_violation(population: Any, pairs: Ints, **_: Any) -> Ints:
    """NSGA-III's tournament. pymoo 0.6.2's own breaks ties with an unseeded generator.

    The pairs come in random order, so a tie may simply go to the first.
    """
    violation = population.get("CV")[pairs, 0]
    return np.where(violation[:, :1] <= violation[:, 1:], pairs[:, :1], pairs[:, 1:])


def set_up(algorithm: Any, problem: RunProblem, termination: object = None) -> Any:
    Config.warnings["not_compiled"] = False  # It would print on standard output.
    seed = 1 + int(problem.run.rng.integers(2**31 - 1))
    return algorithm.setup(problem, termination=termination or NoTermination(), seed=seed)


def generations(run: Run, algorithm: Any) -> Iterator[int]:
    """Step an algorithm until it gives up, yielding the number of new designs at each step."""
    while algorithm.has_next():
        before = run.evaluations
        with np.errstate(all="ignore"):
            algorithm.next()
        yield run.evaluations - before

"""A problem or a run in the terms of pymoo and of DEAP, for algorithms of the user's own.

The two libraries are imported only when an adapter is asked for.
"""

import math
from typing import Any

from optarch.inputs.errors import InputError
from optarch.problem.loading import Source, load
from optarch.search.evolution.run.run import Run


def to_pymoo(problem: Source | Run, *, penalty: bool | float = False) -> Any:
    """A vectorised pymoo problem over integer genes. Real numbers are rounded.

    Args:
        problem: A problem, whose genes are those of `problem.sizes`. Or the `Run` that your
            optimiser is given, which then counts every evaluation, and ends your loop.
        penalty: For an algorithm that takes no constraints, True puts every infeasible design
            above 1e30 in F, and a number adds that multiple of its violation. There is then no G.

    Returns:
        For a problem, F has a column an objective, to be minimised, where a probability p counts
        as -ln p. G has a column a constraint, and a last one that is above 0 where a design never
        works or a metric of your own failed. For a run, F and G are a batch's `scores` and
        `violation`. `decode(x)` gives a solution's design, and for a problem `pareto_front()`
        gives the proved front as rows of F.

    Example:
        >>> import optarch
        >>> fans = {"count": "1..3", "availability": 0.9, "cost": 5}
        >>> goals = {"objectives": ["min cost"], "constraints": ["availability >= 0.95"]}
        >>> adapted = optarch.to_pymoo({"blocks": {"fans": fans}, **goals})
        >>> adapted.decode([1.2]), adapted.pareto_front().tolist()
        ({'fans': 2}, [[10.0]])
    """
    if not (isinstance(penalty, int | float) and 0 <= penalty < math.inf):
        raise InputError(f"the penalty cannot be {penalty!r}", "Give True, or a weight above 0.")
    if isinstance(problem, Run):
        from optarch.search.evolution.methods.pymoo_problem import RunProblem

        return RunProblem(problem, len(problem.goals.objectives), penalty)
    from optarch.search.adapters.pymoo_problem import PymooProblem

    return PymooProblem(load(problem), penalty)


def to_deap(problem: Source | Run) -> Any:
    """A DEAP toolbox whose individuals are lists of integer genes, and can be pickled.

    Args:
        problem: A problem, or the `Run` that your optimiser is given. A run counts every
            evaluation, ends your loop, and lends its own starts and mutation.

    Returns:
        A toolbox with `individual`, `population`, `evaluate`, `mate`, `mutate`, `select` and
        `decode`. The fitness is minimised, and holds the objectives as `to_pymoo` gives them. An
        infeasible design gets values over 1e30 that grow with its violation.

    Example:
        >>> import optarch
        >>> fans = {"count": "1..3", "availability": 0.9, "cost": 5}
        >>> toolbox = optarch.to_deap({"blocks": {"fans": fans}, "objectives": ["min cost"]})
        >>> toolbox.decode([2]), toolbox.evaluate([2])
        ({'fans': 3}, (15.0,))
    """
    from optarch.search.adapters.deap_toolbox import problem_toolbox, run_toolbox

    return run_toolbox(problem) if isinstance(problem, Run) else problem_toolbox(load(problem))

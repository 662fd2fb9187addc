"""A problem as a pymoo problem."""

from typing import Any

from numpy.typing import ArrayLike
from pymoo.core.problem import Problem as Base

from optarch.blocks.base import Design
from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats
from optarch.problem.problem import Problem
from optarch.search.adapters.scoring import (
    finite_scores,
    penalised_scores,
    scores_and_misses,
    whole_genes,
)
from optarch.search.searching import front


class PymooProblem(Base):  # type: ignore[misc]
    """What `to_pymoo` gives for a problem."""

    def __init__(self, problem: Problem, penalty: bool | float) -> None:
        super().__init__(
            n_var=len(problem.sizes),
            n_obj=len(problem.goals.objectives),
            n_ieq_constr=0 if penalty else len(problem.goals.constraints) + 1,
            xl=0 * problem.sizes,
            xu=problem.sizes - 1,
            vtype=int,
        )
        self._problem, self._penalty = problem, penalty

    def decode(self, point: ArrayLike) -> Design:
        """The design that one solution stands for."""
        return self._problem.decode(whole_genes(self._problem, point))

    def _evaluate(self, points: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        if self._penalty:
            out["F"] = penalised_scores(self._problem, points, self._penalty)
        else:
            out["F"], out["G"] = scores_and_misses(self._problem, points)

    def _calc_pareto_front(self, time_limit: float = 60.0) -> Floats:
        """pymoo's `pareto_front` calls this. A front that is not proved is refused."""
        result = front(self._problem, "exact", time_limit=time_limit)
        if result.status not in ("optimal", "infeasible"):
            cure = "Give pareto_front a longer time_limit, or take optarch.front's best known."
            raise InputError("the exact method could not prove the front", cure)
        return finite_scores(self._problem, result.values)

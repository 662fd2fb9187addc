"""The class behind `to_pymoo`, apart so that importing the adapters does not import pymoo."""

from collections.abc import Callable
from typing import Any

from pymoo.core.problem import Problem as Base

from optarch.numerics.arrays import Floats
from optarch.problem.problem import Problem


class PymooProblem(Base):  # type: ignore[misc]
    def __init__(
        self, problem: Problem, figures: Callable[[Floats], tuple[Floats, Floats]]
    ) -> None:
        super().__init__(
            n_var=len(problem.sizes),
            n_obj=len(problem.goals.objectives),
            n_ieq_constr=len(problem.goals.constraints) + 1,
            xl=0 * problem.sizes,
            xu=problem.sizes - 1,
            vtype=int,
        )
        self._figures = figures

    def _evaluate(self, points: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], out["G"] = self._figures(points)

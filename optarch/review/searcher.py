"""The searches of one review, which all use the method and the seed that were asked for."""

from dataclasses import dataclass, replace

from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search import searching
from optarch.search.auto import FALLBACK
from optarch.search.request import Request, Settings, was_interrupted


@dataclass(frozen=True)
class Searcher:
    method: str = "auto"
    seed: int = 0
    budget: int | None = None
    time_limit: float | None = None
    settings: Settings = None
    progress: bool = False

    def solve(self, problem: Problem) -> Result:
        return _unless_interrupted(searching.solve(problem, **vars(self)))

    def best(self, problem: Problem) -> Result:
        """As `solve`, but an empty answer is not explained."""
        request = Request("solve", self.seed, self.budget, self.time_limit)
        return _unless_interrupted(searching.found(self.method, self.settings, problem, request))

    def front(self, problem: Problem) -> Result:
        """An optimiser that finds no fronts leaves this to one that does."""
        searcher = self
        if self.method not in ("auto", "exact"):
            from optarch.search.evolution.registry import find_method

            if not find_method(self.method).fits("front", len(problem.goals.objectives)):
                searcher = replace(self, method=FALLBACK, settings=None)
        return _unless_interrupted(searching.front(problem, **vars(searcher)))

    def repeated(self, count: int) -> "Searcher":
        """For a study of `count` searches, which share one time limit and show no progress."""
        each = self.time_limit and self.time_limit / max(count, 1)
        return replace(self, time_limit=each, progress=False)


def _unless_interrupted(result: Result) -> Result:
    """A search answers Ctrl-C with its best so far, but here hundreds more would follow."""
    if was_interrupted(result):
        raise KeyboardInterrupt
    return result

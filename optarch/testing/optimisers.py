"""What every optimiser must do, checked on small invented problems."""

import itertools
import random
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from optarch.problem.loading import load
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search.evolution.driver import evolve
from optarch.search.evolution.registry import as_method
from optarch.search.evolution.run.space import BOXES, Box
from optarch.search.request import INTERRUPTED, Request
from optarch.testing.searches import require

_BUDGET = 137
_AIMS = ["max reliability", "min cost"]


def check_optimiser(
    method: object, settings: Mapping[str, Any] | None = None, *, boxes: tuple[Box, ...] = BOXES
) -> None:
    """Hold an optimiser to what a run asks of it, for one best design and for a front.

    It must evaluate designs, repeat itself under one seed, leave the global random generators as
    they were, and let Ctrl-C and the end of the budget through. It must also bear a problem with
    one design, one with no feasible design, and one whose metric always fails.

    Args:
        method: A name, a function of a `Run`, or a pymoo algorithm.
        settings: Its settings. Small populations make the check quicker.
        boxes: The boxes that it is meant for.

    Raises:
        AssertionError: With the first thing that does not hold.

    Example:
        >>> import numpy as np
        >>> from optarch.testing.optimisers import check_optimiser
        >>> def unseeded(run):
        ...     while True:
        ...         run.evaluate(np.random.default_rng().integers(run.sizes))
        >>> check_optimiser(unseeded)
        Traceback (most recent call last):
        AssertionError: unseeded (solve, black box) does not repeat itself under one seed: ...
    """
    found = as_method(method)
    tasks = [task for task in ("solve", "front") if found.fits(task, len(_AIMS))]
    for task, box in itertools.product(tasks, boxes):
        trial = _Trial(found, settings, task, box)
        _check_course(trial)
        _check_hard_cases(trial)


class _Trial:
    """Searches with one method, for one task and in one box."""

    def __init__(self, method: Any, settings: Mapping[str, Any] | None, task: Any, box: Box):
        self._method, self._settings, self._task, self._box = method, settings, task, box

    def search(self, problem: Problem, what: str, seed: int = 0) -> Result:
        request = Request(self._task, seed, _BUDGET, jobs=1)
        try:
            return evolve(problem, self._method, request, self._settings, box=self._box)
        except Exception as error:
            raise AssertionError(self._told(f"raises {error!r} on {what}")) from error

    def require(self, holds: object, message: str) -> None:
        require(holds, self._told(message))

    def _told(self, message: str) -> str:
        return f"{self._method.name} ({self._task}, {self._box} box) {message}"


def _problem(watch: Callable[[Any], object], count: str = "1..5", cost: int = 60) -> Problem:
    """Five pools of two parts. `watch` sees every design that is evaluated."""

    def watched(design: Any) -> float:
        watch(design)
        return 0

    def pool(index: int) -> dict[str, Any]:
        parts = [{"name": "a", "reliability": 0.7 + index / 50, "cost": 2 + index % 2}]
        parts += [{"name": "b", "reliability": 0.95 - index / 100, "cost": 5}] * (count != "1")
        return {"count": count, "parts": parts}

    document = {"blocks": {f"pool{index}": pool(index) for index in range(5)}, "objectives": _AIMS}
    limits = [f"cost <= {cost}", "watched <= 1"]
    return load(document, metrics={"watched": watched}, constraints=limits)


def _global_states() -> object:
    return random.getstate(), repr(np.random.get_state())  # noqa: NPY002


def _check_course(trial: _Trial) -> None:
    courses: list[list[Any]] = [[], []]
    before = _global_states()
    result, _ = (trial.search(_problem(seen.append), "a plain problem", 1) for seen in courses)
    trial.require(result.evaluations, "evaluates no design: it must call run.evaluate")
    cure = "it must draw from run.rng, and keep nothing from one run to the next"
    trial.require(courses[0] == courses[1], f"does not repeat itself under one seed: {cure}")
    trial.require(_global_states() == before, "changes the state of a global random generator")
    trial.require(
        len(courses[0]) == result.evaluations <= _BUDGET,
        f"evaluates {len(courses[0])} designs, of which the run counts {result.evaluations}",
    )
    trial.require(
        result.evaluations < _BUDGET or not result.remarks,
        "catches the end of its run: it must let BaseException through",
    )
    calls = itertools.count(1)

    def press(design: Any) -> None:
        if next(calls) == result.evaluations:
            raise KeyboardInterrupt

    remarks = trial.search(_problem(press), "Ctrl-C", 1).remarks
    trial.require(any(INTERRUPTED in remark for remark in remarks), "goes on after Ctrl-C")


def _check_hard_cases(trial: _Trial) -> None:
    def fail(design: Any) -> None:
        raise ValueError

    only = trial.search(_problem(bool, count="1"), "a problem with one design")
    trial.require(only.status == "optimal", f"calls the only design {only.status}")
    for what, problem in (
        ("a problem with no feasible design", _problem(bool, cost=1)),
        ("a problem whose metric always fails", _problem(fail)),
    ):
        status = trial.search(problem, what).status
        trial.require(status == "unknown", f"ends with the status {status} on {what}")

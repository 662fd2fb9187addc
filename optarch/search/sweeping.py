"""`sweep`: one problem under many values of its parameters."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TypeAlias, TypeVar

from optarch.formulas.ranges import MOST_VALUES, spread
from optarch.inputs.errors import InputError, InputErrors, suggest
from optarch.inputs.located import quoted
from optarch.outputs.progress import Report, progress_bar, silent
from optarch.problem.loading import Source, load
from optarch.problem.problem import Problem
from optarch.results.evaluating import Designs, evaluate
from optarch.results.result import Result
from optarch.results.sweep.points import Point
from optarch.results.sweep.result import Sweep
from optarch.search.request import Request, Settings, was_interrupted
from optarch.search.searching import answer

Values: TypeAlias = str | float | Iterable[str | float]
T = TypeVar("T")
_POINTS = 11


def sweep(
    problem: Source,
    vary: Mapping[str, Values] | Sequence[str],
    design: Designs = None,
    *,
    method: object = "auto",
    seed: int = 0,
    budget: int | None = None,
    time_limit: float | None = None,
    settings: Settings = None,
    progress: bool = False,
) -> Sweep:
    """Solve a problem, or evaluate a design, at each point of a grid of parameters.

    Args:
        problem: A problem, or whatever `load` takes.
        vary: Each parameter's values, as a list or as a text such as "1,2,5" or "0..100h"; or
            texts such as "loss=1,2,5". The last parameter changes fastest.
        design: If it is given, it is evaluated at each point, and nothing is searched.
        method, seed, budget, time_limit, settings, progress: As in `solve`, for each point.

    Returns:
        A sweep, with `points`, `to_frame`, `plot` and `save`.

    Example:
        >>> fans = {"count": "1..4", "availability": 0.9, "cost": 5}
        >>> keys = {"blocks": {"fans": fans}, "parameters": {"loss": 0}, "objectives": "min total"}
        >>> keys["metrics"] = {"total": "cost + loss * unavailability"}
        >>> for point in sweep(keys, {"loss": [10, 1000]}).points:
        ...     print(point.set, point.result.designs[0].design)
        {'loss': 10.0} {'fans': 1}
        {'loss': 1000.0} {'fans': 3}
    """
    problem = load(problem)
    grid, points = _grid(problem, vary), list[Point]()
    design = list(design) if isinstance(design, Iterator) else design
    with progress_bar(progress) as report:
        # A value that is refused is told before any long search.
        for done, given in enumerate(grid):
            report("checking the values", done / len(grid))
            _at(given, partial(load, problem, parameters=given))

        def search(one: Problem, own: Report) -> Result:
            if design is None:
                return answer(
                    one, method, Request("solve", seed, budget, time_limit, own), settings
                )
            return _of_one_design(evaluate(one, design))

        try:
            for done, given in enumerate(grid):
                own = partial(_report, report, done, len(grid)) if report is not silent else silent
                own("starting", 0)
                one = load(problem, parameters=given)
                values = {name: one.parameters.values[name] for name in given}
                points.append(Point(values, _at(given, partial(search, one, own)), given))
                if was_interrupted(points[-1].result):
                    break
        except KeyboardInterrupt:
            if not points or report is silent:
                raise
    cut_short = f"Ctrl-C ended the sweep after {len(points):,} of {len(grid):,} points."
    return Sweep(points, (cut_short,) * (len(points) < len(grid)))


def _of_one_design(result: Result) -> Result:
    if len(result.rows) > 1:
        cause = f"a sweep evaluates one design, and {len(result.rows):,} were given"
        raise InputError(cause, "Give one, such as the --json of a solve.")
    return result


def _report(report: Report, done: int, count: int, doing: str, share: float) -> None:
    report(f"point {done + 1:,} of {count:,}: {doing}", (done + share) / count)


def _at(given: Mapping[str, object], work: Callable[[], T]) -> T:
    """Do the work of one point, and name the point in any error."""
    try:
        return work()
    except InputError as error:
        point = ", ".join(f"{name} = {value}" for name, value in given.items())
        raise InputErrors(
            InputError(f"{each.cause} (with {point})", each.cure, each.place, each.at)
            for each in error.errors
        ) from None


def _grid(
    problem: Problem, vary: Mapping[str, Values] | Sequence[str]
) -> list[dict[str, str | float]]:
    axes: dict[str, list[str | float]] = {}
    for name, given in vary.items() if isinstance(vary, Mapping) else _pairs(vary):
        if name not in (known := problem.parameters.values):
            cure = suggest(name, known) if known else "Declare it under `parameters`, and use it."
            raise InputError(f"there is no parameter {quoted(name)} to vary", cure)
        if name in axes:
            raise InputError(f"{name!r} is varied twice", "Give all its values in one list.")
        items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        axes[name] = [x for e in items for x in (spread(e, _POINTS) if isinstance(e, str) else [e])]
    if not (axes and (count := math.prod(map(len, axes.values())))):
        raise InputError("there is nothing to vary", "Give values, as in --vary loss=100,200.")
    if count > MOST_VALUES:
        cause = f"the sweep has {count:,} points, over the limit of {MOST_VALUES:,}"
        raise InputError(cause, "Take fewer values.")
    return [dict(zip(axes, each, strict=True)) for each in itertools.product(*axes.values())]


def _pairs(texts: Sequence[str]) -> Iterable[tuple[str, Values]]:
    for text in [texts] if isinstance(texts, str) else texts:
        name, _, values = (part.strip() for part in text.partition("="))
        if not (name and values):
            cure = "Write NAME=V1,V2,... or NAME=FIRST..LAST."
            raise InputError(f"{quoted(text)} varies nothing", cure)
        yield name, values

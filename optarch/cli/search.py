"""`optarch solve` and `optarch front`, which take the same flags."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Annotated

from typer import Option

from optarch.cli import options
from optarch.cli.problem_flags import ProblemFlags, takes_problem

_Confidence = Annotated[
    str | None,
    Option(
        "--confidence",
        metavar="SHARE",
        help="Keep the limits in this share of the draws of the uncertain data, such as 90%.",
    ),
]
_Jobs = Annotated[
    int | None,
    Option("--jobs", help="Processes for a long search by evolution; by default one on each core."),
]


def _command(name: str, summary: str) -> Callable[..., None]:
    @takes_problem
    def command(
        source: ProblemFlags,
        method: options.Method = "auto",
        seed: options.Seed = 0,
        budget: options.Budget = None,
        time_limit: options.TimeLimit = None,
        settings: options.SettingsFile = None,
        jobs: _Jobs = None,
        confidence: _Confidence = None,
        out: options.Outputs = None,
        as_json: options.Json = False,
    ) -> None:
        from optarch.cli.answer import deliver
        from optarch.results.export import RESULT_SUFFIXES
        from optarch.search import searching

        problem = source.open(out, RESULT_SUFFIXES, [settings])
        search = (
            partial(searching.solve, confidence=confidence) if name == "solve" else searching.front
        )
        search = partial(search, time_limit=time_limit, settings=settings, jobs=jobs)
        result = search(problem, method, seed, budget, progress=True)
        deliver(result, as_json, out)

    if name != "solve":
        own = inspect.signature(command).parameters.values()
        vars(command)["__signature__"] = inspect.Signature(
            [p for p in own if p.name != "confidence"]
        )
    command.__name__, command.__doc__ = name, summary
    return command


solve = _command("solve", "Find the best design within the limits.")
front = _command("front", "Find the Pareto front: every trade-off worth considering.")

"""`optarch sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from optarch.cli import options
from optarch.cli.problem_flags import ProblemFlags, takes_problem


@takes_problem
def sweep(
    source: ProblemFlags,
    vary: Annotated[
        list[str],
        Option(
            "--vary",
            metavar="NAME=VALUES",
            help="A parameter's values, such as loss=100,300 or mttr=1..48h. Repeatable: a grid.",
        ),
    ],
    design: Annotated[
        Path | None,
        Option("--design", help="A file with one design, to evaluate in place of a search."),
    ] = None,
    method: options.Method = "auto",
    seed: options.Seed = 0,
    budget: options.Budget = None,
    time_limit: options.TimeLimit = None,
    settings: options.SettingsFile = None,
    out: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Show how the best design changes with the parameters."""
    from optarch.cli.sweep_summary import show_sweep
    from optarch.cli.terminal import show_and_save
    from optarch.results.export import RESULT_SUFFIXES
    from optarch.search import sweeping

    problem = source.open(out, RESULT_SUFFIXES, [design, settings])
    found = sweeping.sweep(
        problem,
        vary,
        design,
        method=method,
        seed=seed,
        budget=budget,
        time_limit=time_limit,
        settings=settings,
        progress=True,
    )
    show_and_save(found, lambda: show_sweep(found), as_json, out)
    if not any(len(point.result.rows) for point in found.points):
        raise Exit(1)

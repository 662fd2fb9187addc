"""`optarch evaluate`."""

from typing import Annotated

from typer import Option

from optarch.cli import options


def evaluate(
    file: options.ProblemFile,
    design: options.DesignFile = None,
    at: Annotated[
        str | None, Option("--at", help="Also give R(t) and A(t) at times such as 1h,10h,1year.")
    ] = None,
    objective: options.Objectives = None,
    constraint: options.Constraints = None,
    mission_time: options.MissionTime = None,
    out: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Work out the figures of given designs."""
    from optarch.cli.answer import deliver, open_problem
    from optarch.results import evaluating

    problem = open_problem(file, objective, constraint, mission_time, out, design)
    deliver(evaluating.evaluate(problem, design, at=at), as_json, out)

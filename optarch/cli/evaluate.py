"""`optarch evaluate`."""

from typing import Annotated

from typer import Option

from optarch.cli import options
from optarch.cli.problem_flags import ProblemFlags, takes_problem


@takes_problem
def evaluate(
    source: ProblemFlags,
    design: options.DesignFile = None,
    at: Annotated[
        str | None, Option("--at", help="Also give R(t) and A(t) at times such as 1h,10h,1year.")
    ] = None,
    out: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Work out the figures of given designs."""
    from optarch.cli.answer import deliver
    from optarch.results import evaluating
    from optarch.results.export import RESULT_SUFFIXES

    problem = source.open(out, RESULT_SUFFIXES, [design])
    deliver(evaluating.evaluate(problem, design, at=at), as_json, out)

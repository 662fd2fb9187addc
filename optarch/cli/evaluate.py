"""`optarch evaluate`."""

from typing import Annotated

from typer import Exit, Option

from optarch.cli import options
from optarch.cli.problem_flags import ProblemFlags, takes_problem


@takes_problem
def evaluate(
    source: ProblemFlags,
    design: options.DesignFile = None,
    at: Annotated[
        str | None,
        Option("--at", help="Also give R(t) and A(t) at times such as 1h,10h,1year or 0..100h."),
    ] = None,
    states: Annotated[
        bool,
        Option("--states", help="Also give the states of multiprocessors, duplexes and chains."),
    ] = False,
    check: Annotated[
        bool, Option("--check", help="Exit with status 1 if a design is infeasible.")
    ] = False,
    out: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Work out the figures of given designs."""
    from optarch.cli.answer import deliver
    from optarch.cli.states import show_states
    from optarch.outputs.progress import progress_bar
    from optarch.results import evaluating
    from optarch.results.export import RESULT_SUFFIXES

    problem = source.open(out, RESULT_SUFFIXES, [design])
    with progress_bar(wanted=True):
        result = evaluating.evaluate(problem, design, at=at, states=states)
        feasible = all(each.feasible for each in result.designs)
    deliver(result, as_json, out)
    if not as_json:
        show_states(result)
    if check and not feasible:
        raise Exit(1)

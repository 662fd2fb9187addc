"""`optarch report`."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from optarch.cli import options
from optarch.cli.problem_flags import ProblemFlags, takes_problem

if TYPE_CHECKING:
    from optarch.review.findings import Findings

_WHOLE = (".html", ".htm", ".json")
_Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--out",
        help="Write the page (HTML), the analyses (JSON, XLSX), the front (CSV) or a figure "
        "(PNG, SVG, PDF), by the suffix. Repeatable.",
    ),
]
_ErrorFactor = Annotated[
    float,
    typer.Option(
        "--error-factor",
        help="Doubt in failure data that gives none of its own: 95th percentile over median.",
    ),
]
_Draws = Annotated[
    int | None,
    typer.Option(
        "--draws",
        help="How often to sample the failure data and solve again. By default by the problem's "
        "size; 0 for never.",
    ),
]


@takes_problem
def report(
    source: ProblemFlags,
    method: options.Method = "auto",
    seed: options.Seed = 0,
    budget: options.Budget = None,
    time_limit: options.TimeLimit = None,
    settings: options.SettingsFile = None,
    error_factor: _ErrorFactor = 3.0,
    draws: _Draws = None,
    out: _Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Review the designs on one page: which to take, why, and how sure we are."""
    from optarch.cli.terminal import show_and_save
    from optarch.review import reporting

    problem = source.open(out, reporting.REVIEW_SUFFIXES, [settings])
    asked: dict[str, Any] = {"method": method, "seed": seed, "budget": budget}
    asked |= {"time_limit": time_limit, "settings": settings}
    asked |= {"error_factor": error_factor, "draws": draws}
    review = reporting.report(problem, progress=True, **asked)
    review = replace(review, command=_command(source, asked | {"out": out}))
    # With no design there is no front, and an earlier table or figure is worth more.
    paths = [path for path in out or () if review.recommendation or path.suffix.lower() in _WHOLE]
    show_and_save(review, lambda: _show(review.findings, hint=not out), as_json, paths)
    if review.recommendation is None:
        raise typer.Exit(1)


def _command(source: ProblemFlags, flags: dict[str, Any]) -> str:
    words = ["optarch", "report", *source.words()]
    for name, given in flags.items():
        for value in given if isinstance(given, list) else [] if given is None else [given]:
            words += [f"--{name.replace('_', '-')}", str(value)]
    return shlex.join(words)


def _show(findings: "Findings", hint: bool) -> None:
    from optarch.cli.summary import show_result
    from optarch.cli.terminal import say, show_table
    from optarch.review import doubts, verdict

    show_result(findings.best)
    if len(findings.best.rows):
        for title, tell in (("How sure", doubts.how_sure), ("Why", verdict.why)):
            # The result has told its near tie already.
            if points := [each for each in tell(findings) if each.topic != verdict.NEARLY_AS_GOOD]:
                say(f"\n{title}", "bold")
                show_table(None, [("-", str(point)) for point in points])
    if hint:
        say("\n--out review.html writes the whole review as a page.", "dim")

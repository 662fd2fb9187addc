"""What `evaluate`, `solve` and `front` share: load, then print and save a result."""

from collections.abc import Collection
from pathlib import Path

import typer

from optarch.cli.summary import show_result
from optarch.cli.terminal import check_outputs, show_and_save
from optarch.problem.loading import load
from optarch.problem.problem import Problem
from optarch.results.export import RESULT_SUFFIXES
from optarch.results.result import Result


def open_problem(
    file: Path,
    objectives: list[str] | None,
    constraints: list[str] | None,
    mission_time: str | None,
    outputs: list[Path] | None,
    also_read: Path | None = None,
    suffixes: Collection[str] = RESULT_SUFFIXES,
) -> Problem:
    """Load the problem, and make sure that the outputs can be written."""
    problem = load(file, objectives=objectives, constraints=constraints, mission_time=mission_time)
    check_outputs(outputs, suffixes, [file, also_read, *problem.reading.files()])
    return problem


def deliver(result: Result, as_json: bool, outputs: list[Path] | None) -> None:
    # With no design there is nothing to tabulate or draw, and an earlier file is worth more.
    paths = [path for path in outputs or () if len(result.rows) or path.suffix.lower() == ".json"]
    show_and_save(result, lambda: show_result(result), as_json, paths)
    if not len(result.rows):
        raise typer.Exit(1)

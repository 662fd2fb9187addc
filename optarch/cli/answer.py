"""What `evaluate`, `solve` and `front` share: print and save a result."""

from pathlib import Path

import typer

from optarch.cli.summary import show_result
from optarch.cli.terminal import show_and_save
from optarch.results.result import Result


def deliver(result: Result, as_json: bool, outputs: list[Path] | None) -> None:
    # With no design there is nothing to tabulate or draw, and an earlier file is worth more.
    paths = [path for path in outputs or () if len(result.rows) or path.suffix.lower() == ".json"]
    show_and_save(result, lambda: show_result(result), as_json, paths)
    if not len(result.rows):
        raise typer.Exit(1)

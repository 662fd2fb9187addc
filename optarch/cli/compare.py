"""`optarch compare`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from optarch.cli import options

if TYPE_CHECKING:
    from optarch.comparison.result import Comparison


def compare(
    files: Annotated[
        list[Path], Argument(metavar="FILE... | CONFIG", help="Problems, or one study file.")
    ],
    method: Annotated[
        list[str] | None,
        Option(help="An optimiser, or exact. Repeatable; by default every optimiser that fits."),
    ] = None,
    runs: Annotated[
        int | None, Option(help="Seeds for each method and problem; by default 30.")
    ] = None,
    budget: Annotated[
        list[int] | None,
        Option(help="Distinct designs that a run may evaluate. Repeatable; by default 20000."),
    ] = None,
    box: Annotated[
        list[str] | None,
        Option(
            help="black (only options, objectives and violation) or grey (also each block's "
            "table, neighbours, starts and slacks). Repeatable; by default grey."
        ),
    ] = None,
    seed: Annotated[int | None, Option(help="The first seed; by default 0.")] = None,
    objective: options.Objectives = None,
    constraint: options.Constraints = None,
    mission_time: options.MissionTime = None,
    task: Annotated[
        str | None, Option(help="solve or front; by default front for several objectives.")
    ] = None,
    target: Annotated[
        str | None, Option(help="The gap that counts as a hit, such as 1%; by default 0.")
    ] = None,
    proof_time: Annotated[
        float | None,
        Option(help="Seconds for the exact engine to prove each reference; by default 60."),
    ] = None,
    jobs: Annotated[int, Option(help="Local processes to share the runs among.")] = 1,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A dask scheduler to send the runs to.")
    ] = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR", help="A folder for the runs, tables and plots. Name it again to resume."
        ),
    ] = None,
    figures: Annotated[str, Option(help="The plots' format: png, svg, pdf or none.")] = "png",
    as_json: options.Json = False,
) -> None:
    """Compare optimisers side by side, at equal budgets."""
    from optarch.cli.terminal import show_json, tell_written
    from optarch.comparison import comparing

    try:
        comparison = comparing.compare(
            files,
            method or None,
            runs,
            budget or None,
            box=box or None,
            seed=seed,
            task=task,
            target=target,
            objectives=objective or None,
            constraints=constraint or None,
            mission_time=mission_time,
            proof_time=proof_time,
            out=out,
            figures=figures,
            jobs=jobs,
            scheduler=scheduler,
            progress=True,
        )
    except KeyboardInterrupt:
        kept = "Run the same command to resume." if out else "With --out DIR it could be resumed."
        print(f"The study was stopped. {kept}", file=sys.stderr)
        raise Exit(130) from None
    if as_json:
        show_json(comparison.to_dict())
    else:
        _show(comparison, saved=out is not None)
    if out:
        tell_written(out)
    if not comparison.found_any:
        raise Exit(1)


def _show(comparison: "Comparison", saved: bool) -> None:
    from optarch.cli.terminal import say, show_table
    from optarch.comparison.tables import METHOD_COLUMN, footnotes, tables

    for title, caption, header, rows in tables(comparison.findings):
        say(title, "bold")
        say(caption)
        show_table(header, rows, right=set(range(len(header))) - {METHOD_COLUMN})
        say()
    key, *notes = footnotes(comparison.findings, comparison.notes)
    say(key, "dim")
    for note in notes:
        say(note)
    if not saved:
        say("Add --out DIR to keep the runs, with tables and plots.", "dim")

"""`optarch simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from optarch.cli import options
from optarch.cli.problem_flags import ProblemFlags, takes_problem

if TYPE_CHECKING:
    from optarch.review.simulation import Simulation

_ORIGINS = {
    "given": "The design given",
    "problem": "The problem's own design",
    "solve": "The best design that solve finds",
}
_MOST_LINES = 40


@takes_problem
def simulate(
    source: ProblemFlags,
    design: Annotated[
        Path | None,
        Option(
            "--design",
            help="A file with a design, or an earlier --json result. "
            "By default the problem's own design, or else the best.",
        ),
    ] = None,
    seed: options.Seed = 0,
    runs: Annotated[
        int | None,
        Option("--runs", help="Runs for each measure. By default as many as take a second or two."),
    ] = None,
    fix_spread: Annotated[
        float,
        Option(
            "--fix-spread",
            help="Make a maintained block's fixes of random size: the standard deviation over "
            "the mean of what each removes and adds. 1 is exponential.",
        ),
    ] = 0.0,
    as_json: options.Json = False,
) -> None:
    """Check a design's figures by Monte Carlo simulation."""
    from optarch.cli.terminal import show_json
    from optarch.review import simulating

    problem = source.open()
    found = simulating.simulate(problem, design, seed=seed, runs=runs, fix_spread=fix_spread)
    if as_json:
        show_json(found.to_dict())
    else:
        _show(found)
    if found.design is None:
        raise Exit(1)


def _show(found: "Simulation") -> None:
    from optarch.cli.terminal import say

    if found.problem.name:
        say(found.problem.name, "bold")
    if found.design is not None:
        system = found.problem.system
        lines = system.describe(system.row(found.design)).split("\n")
        if (hidden := len(lines) - _MOST_LINES) > 0:
            lines[_MOST_LINES:] = [f"... and {hidden:,} more"]
        say(f"{_ORIGINS[found.origin]}, simulated with seed {found.seed}:")
        say("".join(f"\n  {line}" for line in lines) + "\n")
        _show_estimates(found)
    for note in found.notes:
        say(f"Note: {note}" if found.design is not None else note, "dim")


def _show_estimates(found: "Simulation") -> None:
    """A table for each metric. A probability has a second column, for its complement."""
    from optarch.cli.terminal import say, show_table
    from optarch.problem.metrics.columns import complement_of, probability_of
    from optarch.results.wording import probability

    for name, up in found.estimates.items():
        if probability_of(name) == name:
            down = found.estimates[complement_of(name)]
            span = f"{probability(up.low, down.high)} to {probability(up.high, down.low)}"
            rows = [
                ["", name, complement_of(name)],
                ["formula", probability(up.formula, down.formula), f"{down.formula:.4g}"],
                ["simulated", probability(up.mean, down.mean), f"{down.mean:.4g}"],
                ["99% interval", span, f"{down.low:.4g} to {down.high:.4g}"],
            ]
        elif probability_of(name):
            continue
        else:
            rows = [
                ["", f"{name} (h)"],
                ["formula", f"{up.formula:.6g}"],
                ["simulated", f"{up.mean:.6g}"],
                ["99% interval", f"{up.low:.6g} to {up.high:.6g}"],
            ]
        show_table(rows[0], rows[1:])
        place, style = ("inside", "green") if up.agrees else ("outside", "yellow")
        count = f"{up.failures:,} of {up.runs:,} runs failed"
        say(f"{count}. The formula is {place} the interval.\n", style)

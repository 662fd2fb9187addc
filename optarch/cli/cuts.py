"""`optarch cuts`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from optarch.cli import options
from optarch.cli.problem_flags import ProblemFlags, takes_problem

if TYPE_CHECKING:
    from optarch.review.cuts import Cuts

_MOST_SIZES = 12


@takes_problem
def cuts(
    source: ProblemFlags,
    design: Annotated[
        Path | None,
        Option("--design", help="A file with one design. By default the problem's, or the best."),
    ] = None,
    top: Annotated[int, Option("--top", help="How many of the most probable to list.")] = 20,
    as_json: options.Json = False,
) -> None:
    """Count the minimal sets of failures that take the system down."""
    from optarch.cli.terminal import say, show_json
    from optarch.review.cuts import cuts as find_cuts

    problem = source.open()
    found = find_cuts(problem, design, top=top)
    if as_json:
        show_json(found.to_dict())
        return
    if problem.name:
        say(problem.name, "bold")
    _show(found)
    for note in found.notes:
        say(f"Note: {note}", "dim")


def _show(found: "Cuts") -> None:
    from optarch.cli.terminal import say, show_table

    if not found.count:
        say("No set of failures takes the system down.")
        return
    sizes = [f"{count:,} of size {size}" for size, count in found.by_size.items()]
    if len(sizes) > _MOST_SIZES:
        sizes[_MOST_SIZES - 1 :] = [f"the rest up to size {max(found.by_size)}"]
    say(f"{found.count:,} minimal cut{'s' * (found.count > 1)}: {', '.join(sizes)}.")
    if found.cuts:
        some = "All" if len(found.cuts) == found.count else f"The first {len(found.cuts):,}"
        say(f"{some} by probability, under {found.measure}:\n")
        rows = [
            [str(rank), f"{cut.probability:.4g}", ", ".join(cut.blocks) or "nothing"]
            for rank, cut in enumerate(found.cuts, 1)
        ]
        show_table(["#", "probability", "down together"], rows, right=range(2))

"""A sweep as a person reads it in the terminal."""

from itertools import pairwise

from optarch.cli.terminal import say, show_table
from optarch.results import wording
from optarch.results.sweep.points import Point, Winners, metric_names
from optarch.results.sweep.result import Sweep

_MOST_POINTS = 60
_MOST_CHANGES = 10


def show_sweep(sweep: Sweep) -> None:
    points, problem = sweep.points, sweep.points[0].result.problem
    searched, winners = points[0].result.task != "evaluate", Winners.of(points)
    if problem.name:
        say(problem.name, "bold")
    if searched:
        say(f"Aim: {', '.join(map(str, problem.goals.objectives))}")
    shown = list(range(len(points)))
    if len(points) > _MOST_POINTS:
        changes = [i for i in shown if not i or winners.numbers[i] != winners.numbers[i - 1]]
        shown = changes[:_MOST_POINTS] if searched else shown[:: len(points) // _MOST_POINTS + 1]
    names = metric_names(points)
    lines = [_line(points[i], names) + [str(winners.numbers[i] or "-")] * searched for i in shown]
    say()
    last = ["status", "design"] if searched else ["feasible"]
    show_table([*points[0].set, *names, *last], lines, right=range(len(points[0].set)))
    if len(shown) < len(points):
        which = "where the design changes" if searched else "evenly spaced"
        say(f"{len(shown)} of {len(points):,} points, {which}. --out writes them all.", "dim")
    if searched and winners.labels:
        say()
        labels = winners.labels[:_MOST_POINTS]
        show_table(["design", ""], [(str(n), each) for n, each in enumerate(labels, 1)], right=[0])
        say(f"\n{_changes(sweep, winners)}")
    for index, note in enumerate(sweep.notes):
        say("\n" * (not index) + f"Note: {note}", "dim")


def _line(point: Point, names: list[str]) -> list[str]:
    result, dimensions = point.result, point.result.problem.goals.columns.dimensions
    if not len(result.rows):
        return [*point.spelt, *["-"] * len(names), result.status]
    design = result.designs[0]
    figures = [wording.metric(name, design.metrics, 3, dimensions.get(name, 0)) for name in names]
    feasible = "yes" if design.feasible else "no"
    return [*point.spelt, *figures, feasible if result.task == "evaluate" else result.status]


def _changes(sweep: Sweep, winners: Winners) -> str:
    """Where the best design changes, in a sentence."""
    if len(set(winners.numbers)) == 1:
        return "One design is the best throughout."
    if len(sweep.points[0].set) > 1:
        return f"{len(winners.labels)} design{'s' * (len(winners.labels) != 1)} share the grid."
    pairs = pairwise(zip(sweep.points, winners.numbers, strict=True))
    spans = [f"{a.spelt[0]} and {b.spelt[0]}" for (a, m), (b, n) in pairs if m != n]
    if len(spans) > _MOST_CHANGES:
        return f"The best design changes {len(spans):,} times."
    name = next(iter(sweep.points[0].set))
    return f"The best design changes with {name} between {', between '.join(spans)}."

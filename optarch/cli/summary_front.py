"""Several designs as a person reads them in the terminal."""

import numpy as np

from optarch.cli.terminal import say, show_table
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.metrics.columns import probability_of
from optarch.problem.problem import Problem
from optarch.results import wording
from optarch.results.corners import corners
from optarch.results.evaluation import reported
from optarch.results.labels import design_parts
from optarch.results.result import Result

MOST_DESIGNS = 20
_WIDTH, _LEAST_ROOM = 100, 40
_DIGITS = range(3, 11)


def show_many(result: Result) -> None:
    """Print a row for each design, or for the corners of a long front."""
    goals, count = result.problem.goals, len(result.rows)
    if result.task == "front":
        shown, which = corners(goals, result.values, MOST_DESIGNS), "the corners of the front"
    else:
        shown, which = np.arange(min(count, MOST_DESIGNS)), "the first"
    metrics = reported(goals.columns, result.values[shown])
    names = wording.asked_for(goals)
    columns = [["#", *map(str, (shown + 1).tolist())]]
    columns += [[n, *_told_apart(n, metrics, goals.columns.dimensions.get(n, 0))] for n in names]
    if result.task == "evaluate":
        feasible = goals.feasible(result.values[shown])
        columns.append(["feasible", *("yes" if each else "no" for each in feasible)])
    words, whole = _described(result.problem, result.rows[shown], _WIDTH - _width(columns))
    header, *lines = zip(*columns, *words, strict=True)
    say()
    show_table(header, lines, [0, *(i for i, n in enumerate(names, 1) if not probability_of(n))])
    if len(shown) < count or not whole:
        some = f"{len(shown)} of {count:,} designs: {which}. " * (len(shown) < count)
        say(f"{some}--out designs.csv writes every design in full.", "dim")


def _width(columns: list[list[str]]) -> int:
    return sum(2 + max(map(len, column)) for column in columns)


def _told_apart(name: str, metrics: dict[str, Floats], dimension: float) -> list[str]:
    """A metric of each design, with as many digits as it takes to tell unequal ones apart."""
    points = [dict(zip(metrics, each, strict=True)) for each in np.transpose([*metrics.values()])]
    choices = ([wording.metric(name, each, n, dimension) for each in points] for n in _DIGITS)
    return max(choices, key=lambda texts: len(set(texts)))


def _described(problem: Problem, rows: Ints, room: int) -> tuple[list[list[str]], bool]:
    """Columns of the designs in words, each with its heading, and whether they say everything.

    If a column for each block and decision does not fit, one column says what each row changes.
    """
    system, designs = problem.system, [design_parts(problem, row) for row in rows.tolist()]
    starts = [(m.name, ": ") for m in system.named] + [(d.name, " = ") for d in system.own]
    columns = [
        [name, *(part.removeprefix(name + sign) for part in parts)]
        for (name, sign), parts in zip(starts, zip(*designs, strict=True), strict=True)
    ]
    for some in (columns, [column for column in columns if len(set(column[1:])) > 1]):
        if _width(some) <= room:
            return some, len(some) == len(columns)
    changes = [
        wording.listed([part for part in parts if part not in above], max(room, _LEAST_ROOM))
        for above, parts in zip([[], *designs], designs, strict=False)
    ]
    return [["what changes from the row above", *changes]], False

"""The probabilities of the states of a design's blocks."""

from collections.abc import Iterable, Iterator
from typing import Any

from optarch.blocks.base import Child
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.problem import Problem

NONE_HAS_STATES = "No block here has states to show: a multiprocessor, a duplex or a chain has."


def design_states(problem: Problem, rows: Ints, values: Floats) -> list[dict[str, Any]]:
    """For each design, the states of each block that has some, by the block's path.

    They are those of the long run, or of the mission's end if only reliability is asked. With
    scenarios, a path starts with the scenario's name.
    """
    system, totals = problem.system, values[:, None, : len(problem.spec.resources)]
    measures: dict[str | None, Measure] = {}
    for measure in sorted(system.site.measures, key=lambda each: each.over_mission):
        if measure.is_probability:
            measures.setdefault(measure.scenario, measure)
    return [
        {
            ".".join(path): states
            for scenario, measure in measures.items()
            for path, states in _states(
                [Child(each.name, each.block, row[each.cells]) for each in system.named],
                (scenario,) if scenario else (),
                measure,
                own_totals,
            )
        }
        for row, own_totals in zip(rows.tolist(), totals, strict=True)
    ]


def _states(
    blocks: Iterable[Child], path: tuple[str, ...], measure: Measure, totals: Floats
) -> Iterator[tuple[tuple[str, ...], dict[str, Any]]]:
    for name, block, row in blocks:
        plain, own = block.pick(row, measure.scenario)
        if states := plain.states(own, measure, totals):
            yield (*path, name), states
        else:
            yield from _states(plain.children(own), (*path, name), measure, totals)

"""`cuts`: the minimal sets of blocks whose failure is the system's."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from heapq import heappush, heappushpop
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Design
from optarch.blocks.structures import flattened
from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.measures.outages import long_run
from optarch.measures.probabilities import ProbabilityMeasure, Reliability
from optarch.numerics.arrays import Floats
from optarch.numerics.diagrams.building import diagram_of
from optarch.numerics.diagrams.cuts import MinimalCuts
from optarch.numerics.probability import failure
from optarch.problem.loading import Source, load
from optarch.problem.problem import Problem
from optarch.results.evaluating import Designs, design_rows
from optarch.search.request import check_whole
from optarch.search.searching import solve

MOST_LISTED = 1_000_000
_MOST_TIED = 1_000  # further cuts that are looked at, so that equal ones come in a plain order
_TIE = 1e-12


class Cut(NamedTuple):
    """A minimal cut: its names, sorted, and the chance that all of them are down."""

    blocks: tuple[str, ...]
    probability: float


@dataclass(frozen=True)
class Cuts:
    """What `cuts` returns.

    Attributes:
        count: How many minimal cuts there are.
        by_size: How many there are of each size.
        cuts: The most probable ones, in falling order.
        importance: For each event, the chance that the system's state hangs on it (Birnbaum's).
        measure: The measure whose probabilities those are.
        design: The design that they belong to.
        notes: What a reader must be told.

    Example:
        >>> problem = {"blocks": {"disk": {"availability": 0.75}}, "objectives": "max availability"}
        >>> cuts(problem).to_dict()["by_size"]
        {'1': 1}
    """

    count: int
    by_size: dict[int, int]
    cuts: list[Cut]
    importance: dict[str, float] = field(repr=False)
    measure: str
    design: Design = field(repr=False)
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        """The same, ready for JSON."""
        listed = [{"blocks": list(cut.blocks), "probability": cut.probability} for cut in self.cuts]
        sizes = {str(size): count for size, count in self.by_size.items()}
        return vars(self) | {"by_size": sizes, "cuts": listed}


def cuts(problem: Source, design: Designs = None, *, top: int = 20) -> Cuts:
    """Count the minimal sets of blocks whose failure is the system's, and list the likeliest.

    Args:
        problem: Whatever `load` takes, such as the path of a fault tree.
        design: One design, as for `evaluate`. By default the problem's own, or else the best.
        top: How many cuts to list.

    Returns:
        The counts and the cuts. A block inside another is named like `site.pump`.

    Example:
        >>> blocks = {name: {"failure_probability": 0.5} for name in "abc"}
        >>> problem = {"blocks": blocks, "works": "a and (b or c)", "objectives": "max reliability"}
        >>> [(cut.blocks, round(cut.probability, 9)) for cut in cuts(problem).cuts]
        [(('a',), 0.5), (('b', 'c'), 0.25)]
    """
    check_whole("number of cuts", top, 0)
    if top > MOST_LISTED:
        raise InputError(f"{top:,} cuts are over the limit of {MOST_LISTED:,}", "List fewer.")
    problem = load(problem)
    row, notes = _row(problem, design)
    shares = _first_measure(problem)
    totals = problem.system.spend(np.array([row], dtype=np.int64))
    structures, losses = zip(
        *(flattened(problem.system, row, m, totals) for m in shares), strict=True
    )
    if len(set(structures)) > 1:
        cure = "Take the scenarios out, and give one's values with --set."
        raise InputError("the cuts differ between the scenarios", cure, problem.reading.place(()))
    structure, weights = structures[0], np.array(list(shares.values()))
    family = MinimalCuts(diagram := diagram_of(structure))
    by_size = family.by_size()
    importance = (weights @ diagram.birnbaum(np.array(losses))).tolist()
    measure = next(iter(shares))
    if measure.lifelong:
        notes.append("With no mission_time, the probabilities are those of the first hour.")
    if 0 in by_size:
        notes.append("The system is down even with nothing failed.")
    if structure.has_negation:
        notes.append(
            "A cut takes the system down while all else works; negated events are dropped."
        )
    return Cuts(
        sum(by_size.values()),
        by_size,
        _likeliest(family, structure.events, failure(losses), weights, int(top)),
        dict(zip(structure.events, importance, strict=True)),
        measure.name,
        problem.system.design(row),
        notes,
    )


def _row(problem: Problem, design: Designs) -> tuple[list[int], list[str]]:
    if design is None and problem.spec.design is None and problem.system.option_count > 1:
        if not len(rows := solve(problem).rows):
            raise InputError("no feasible design was found", "Give one with --design.")
        return rows[0].tolist(), ["No design was given, so this is the best that solve finds."]
    if len(rows := design_rows(problem, design)) > 1:
        raise InputError(f"{len(rows):,} designs were given", "Ask for the cuts of one at a time.")
    return rows[0].tolist(), []


def _first_measure(problem: Problem) -> Mapping[Measure, float]:
    """The probability that the goals name first, in each scenario with that one's share."""
    measures, named = problem.system.site.measures, list(problem.goals.named)

    def rank(measure: ProbabilityMeasure) -> tuple[bool, int]:
        names = [name for name in (measure.name, measure.complement) if name in named]
        return measure.lifelong, min(map(named.index, names), default=len(named))

    chances = [measure for measure in measures if isinstance(measure, ProbabilityMeasure)]
    first: Measure = min(chances, key=rank) if chances else long_run(measures[0])
    if first.lifelong and problem.spec.mission_time:
        first = Reliability(problem.spec.mission_time, first.mission_repair)
    shares = {name: each.share for name, each in problem.parameters.scenarios.items()}
    return {replace(first, scenario=name): share for name, share in shares.items()} or {first: 1.0}


def _likeliest(
    family: MinimalCuts, names: Sequence[str], chances: Floats, shares: Floats, top: int
) -> list[Cut]:
    """Go down each scenario's ranking until no later cut can have a greater mean over them all."""
    found: dict[frozenset[int], Cut] = {}
    best: list[float] = []
    tied = 0
    for latest in zip(*map(family.likeliest, chances), strict=True) if top else ():
        for events in latest:
            if (key := frozenset(events)) not in found:
                chance = float(shares @ chances[:, sorted(events)].prod(axis=1))
                found[key] = Cut(tuple(sorted(names[event] for event in events)), chance)
                (heappush if len(best) < top else heappushpop)(best, chance)
        ceiling = sum(s * math.prod(c[e]) for s, c, e in zip(shares, chances, latest, strict=True))
        if len(best) == top and ceiling <= best[0] * (1 + _TIE):
            tied += 1
            if ceiling < best[0] * (1 - _TIE) or tied > _MOST_TIED:
                break
    order = sorted(found.values(), key=lambda c: (-float(f"{c[1]:.11e}"), len(c[0]), c[0]))
    return order[:top]

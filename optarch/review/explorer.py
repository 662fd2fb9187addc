"""The data behind the page's interactive front.

A design is a pick among each block's distinct options, so thousands of them take little room.
"""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.outline import Outline
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.outputs.text import printable
from optarch.problem.goals.base import Goals
from optarch.problem.metrics.columns import probability_of
from optarch.problem.problem import Problem
from optarch.results import wording
from optarch.results.evaluation import finite, reported
from optarch.results.labels import one_line
from optarch.review import phrases, verdict
from optarch.review.designs import Candidate, words
from optarch.review.findings import Findings
from optarch.review.sweeps import Sweep
from optarch.review.tradeoff import axes, evenly

MOST_BYTES = 4_000_000
_FEWEST_DESIGNS = 10
_LEAST_SHARE = 0.05  # of a block that the diagram marks


def explorer_data(findings: Findings, marked: Mapping[str, Candidate]) -> dict[str, Any]:
    """The designs are those of the front that fit on the page, then any marked ones off it."""
    front, problem = findings.front, findings.front.problem
    places = {name: design.places_in(front) for name, design in marked.items()}
    steps = np.array([step.position for step in findings.steps], dtype=np.int64)
    shown = np.unique(np.concatenate([_fitting(problem, front.rows), steps, *places.values()]))
    others = {d.row.tobytes(): d for name, d in marked.items() if not len(places[name])}
    rows = np.vstack([front.rows[shown], *(design.row for design in others.values())])
    values = np.vstack([front.values[shown], *(design.values for design in others.values())])
    marks = [
        {
            "key": name,
            "title": phrases.TITLES[name],
            "index": int((rows == design.row).all(axis=1).argmax()),
            "fault": "" if design.evaluation.feasible else printable(phrases.standing(design)),
        }
        for name, design in marked.items()
    ]
    names = phrases.metric_names(problem.goals)
    return {
        "numbers": (shown + 1).tolist(),
        "marks": marks,
        "metrics": _metrics(problem.goals, names, values),
        "axes": [names.index(problem.goals.columns.names[c]) for c, _ in axes(problem.goals)],
        "resources": list(map(printable, problem.spec.resources)),
        "blocks": [_block(m.name, m.block, rows[:, m.cells]) for m in problem.system.named],
        "whole": _whole(findings),
        "weak": _weak_spots(findings),
        "sweeps": [_sweep(problem.goals, each) for each in findings.sweeps],
        "curves": [
            {"key": name, "title": phrases.TITLES[name], **curve}
            for name, curve in findings.curves.by_design.items()
        ],
    }


def _fitting(problem: Problem, rows: Ints) -> Ints:
    """As many evenly spaced designs as fit in `MOST_BYTES`."""
    members, count = problem.system.named, len(rows)
    if count <= _FEWEST_DESIGNS:
        return np.arange(count)
    middle = rows[count // 2].tolist()
    sizes = [len(json.dumps(_option(m.block, middle[m.cells]))) for m in members]
    each = 3 * len(members) + 35 * len(problem.goals.columns.names)
    while count > _FEWEST_DESIGNS:
        some = rows[evenly(len(rows), count)]
        options = [len(distinct_rows(some[:, member.cells])[0]) for member in members]
        if count * each + np.dot(options, sizes) <= MOST_BYTES:
            break
        count //= 2
    return evenly(len(rows), count)


def _metrics(goals: Goals, names: list[str], values: Floats) -> list[dict[str, Any]]:
    """Each metric's figures. Those of a measure are its failure side."""
    columns = {name: each.tolist() for name, each in reported(goals.columns, values).items()}
    designs = [dict(zip(columns, own, strict=True)) for own in zip(*columns.values(), strict=True)]
    signs = dict(reversed([*goals.aims, *(limit[:2] for limit in goals.limits)]))
    return [
        {
            **_axis(goals, name),
            "sign": signs.get(goals.columns.index(name), 1),
            "values": list(map(finite, columns[phrases.failure_side(name)])),
            "texts": _texts(goals, name, designs),
        }
        for name in names
    ]


def _texts(goals: Goals, name: str, designs: Sequence[Mapping[str, float]]) -> list[str]:
    asked, power = phrases.as_asked(goals, name), phrases.dimension(goals, name)
    return [phrases.spelt(asked, metrics, power) for metrics in designs]


def _axis(goals: Goals, name: str) -> dict[str, Any]:
    """What a chart needs of a metric. A probability that is asked for as such is drawn in nines."""
    asked, dimension = phrases.as_asked(goals, name), phrases.dimension(goals, name)
    limits = (limit for limit in goals.constraints if limit.slot[0] == name)
    return {
        "name": printable(asked),
        "title": printable(wording.with_unit(asked, dimension)),
        "side": printable(phrases.failure_side(name)),
        "probability": bool(probability_of(name)),
        "nines": probability_of(asked) == asked,
        "timed": bool(dimension),
        "limits": [limit.chance.down if limit.chance else limit.limit for limit in limits],
    }


def _whole(findings: Findings) -> list[Any] | None:
    """The diagram of a problem that is not in series. The page fills in each design's words."""
    subject, network = findings.subject, findings.problem.system.network
    return _drawn(network.outline(subject.row.tolist())) if network and subject else None


def _weak_spots(findings: Findings) -> list[tuple[list[str], float, str]]:
    """The paths of the subject's blocks that fail most, each with its share, also in words."""
    first = next(iter(verdict.sides(findings)), None)
    own = [each for each in findings.importance if each.measure == first]
    return [
        (list(map(printable, each.block.split(" / "))), share, phrases.percent(share))
        for each in (own if len(own) > 1 else ())
        if (share := each.failure_share) >= _LEAST_SHARE
    ]


def _sweep(goals: Goals, sweep: Sweep) -> dict[str, Any]:
    points = [point for point in sweep.points if math.isfinite(point.figure)]
    return {
        "title": printable(wording.with_unit(sweep.parameter, sweep.dimension)),
        "given": sweep.given,
        "metric": _axis(goals, sweep.metric),
        "points": [[p.value, p.figure, p.feasible, bool(p.better)] for p in points],
    }


def _block(name: str, block: Block[Any], rows: Ints) -> dict[str, Any]:
    first, picks = distinct_rows(rows)
    options = [_option(block, row) for row in rows[first].tolist()]
    return {"name": printable(name), "options": options, "picks": picks.tolist()}


def _option(block: Block[Any], row: Sequence[int]) -> dict[str, Any]:
    parts = [
        [printable(name), count, *unit.spend(block.site.resources, count)]
        for name, count, unit in block.items(row)
    ]
    told = printable(words(block, row))
    return {"words": told, "outline": _drawn(block.outline(row)), "parts": parts}


def _drawn(outline: Outline) -> list[Any]:
    label, note, members, parallel = outline
    texts = [printable(one_line(label)), printable(one_line(note))]
    return [*texts, list(map(_drawn, members)), int(parallel)] if members else texts

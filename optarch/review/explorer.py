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
from optarch.problem.goals import Goals
from optarch.problem.metrics import MEASURE_OF
from optarch.problem.problem import Problem
from optarch.results import wording
from optarch.results.evaluation import reported
from optarch.results.export import one_line
from optarch.review import phrases
from optarch.review.designs import Candidate
from optarch.review.findings import Findings
from optarch.review.tradeoff import axes, evenly

MOST_BYTES = 4_000_000
_FEWEST_DESIGNS = 10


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
        "blocks": [_block(m.name, m.block, rows[:, m.cells]) for m in problem.system.members],
        "curves": [
            {"key": name, "title": phrases.TITLES[name], **curve}
            for name, curve in findings.curves.by_design.items()
        ],
    }


def _fitting(problem: Problem, rows: Ints) -> Ints:
    """As many evenly spaced designs as fit in `MOST_BYTES`."""
    members, count = problem.system.members, len(rows)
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
            "name": printable(name),
            "side": printable(phrases.failure_side(name)),
            "probability": name in MEASURE_OF,
            "sign": signs.get(goals.columns.index(name), 1),
            "limits": [
                limit.chance.down if limit.chance else limit.limit
                for limit in goals.constraints
                if limit.slot[0] == name
            ],
            "values": [None if math.isnan(x) else x for x in columns[phrases.failure_side(name)]],
            "texts": [wording.metric(name, design) for design in designs],
        }
        for name in names
    ]


def _block(name: str, block: Block[Any], rows: Ints) -> dict[str, Any]:
    first, picks = distinct_rows(rows)
    options = [_option(block, row) for row in rows[first].tolist()]
    return {"name": printable(name), "options": options, "picks": picks.tolist()}


def _option(block: Block[Any], row: Sequence[int]) -> dict[str, Any]:
    parts = [
        [printable(name), count, *(count * each for each in unit.spend(block.site.resources))]
        for name, count, unit in block.items(row)
    ]
    words = printable(one_line(block.describe(row)))
    return {"words": words, "outline": _drawn(block.outline(row)), "parts": parts}


def _drawn(outline: Outline) -> list[Any]:
    label, note, members, parallel = outline
    texts = [printable(one_line(label)), printable(one_line(note))]
    return [*texts, list(map(_drawn, members)), int(parallel)] if members else texts

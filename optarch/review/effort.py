"""How large a study can be. Sizes are counted, never timed, so that one seed gives one answer.

Efforts are rough guesses at microseconds.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Block, FixedSpec
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.review.designs import Candidate
from optarch.search.doubt.draws import Draws, deviates
from optarch.search.doubt.sources import Source
from optarch.specs.base import Spec, walk

STUDY = 300_000
_TIMES_OF_A_LIFE = 100
_A_VALUE = 0.03  # of one design, block and measure in one draw, within a batch


def evaluation_effort(design: Candidate) -> float:
    """The effort of building a problem's blocks again and evaluating one design."""
    problem, (_, whole, row) = design.problem, design.whole
    columns, units = problem.goals.columns, sum(item.quantity for item in whole.items(row))
    specs = sum(_effort(spec) for _, spec in walk(problem.spec))
    questions = len(columns.asked) + _TIMES_OF_A_LIFE * len(columns.lives)
    reading = 500 + 300 * len(problem.reading.uses) if problem.parameters.values else 0
    return 200 + reading + specs + questions * (5 * units + _solving(whole, row))


def _solving(block: Block[Any], row: Sequence[int]) -> float:
    block, row = block.pick(row)
    if children := block.children(row):
        return sum(_solving(child.block, child.row) for child in children)
    states = block.state_count(row)
    own = 60 + 25 * len(block.sizes) + 600 * bool(block.reads) if block.sizes else 15
    return own + states * (100 if states < 1000 else 40) + min(states, 2000) ** 2 / 5


def _effort(spec: Spec) -> float:
    """A fixed block solves a model. That takes longer than in proportion to its long lists."""
    count = _entries(spec)
    return (1500 if isinstance(spec, FixedSpec) else 40) + count * (1 + math.sqrt(count) / 100)


def _entries(spec: Spec) -> int:
    """How many plain values stand in a spec's lists of lists."""
    lists = (value for value in vars(spec).values() if isinstance(value, tuple))
    return sum(len(each) for value in lists for each in value if isinstance(each, tuple))


def search_effort(result: Result, evaluation: float) -> float:
    """The effort of a search like the one that gave this result."""
    problem = result.problem
    building = 5 * evaluation * math.sqrt(problem.setting_count)
    each = 50 + evaluation / 200
    return 6_000 + building + result.work / 10 + result.evaluations * each


def affordable(effort: float, least: int, most: int) -> int:
    """How often something can be repeated in one study: from `least` to `most`, or not at all."""
    count = int(float(f"{STUDY / effort:.1g}"))
    return min(max(count, least), most) if 10 * count >= least else 0


def affordable_draws(problem: Problem, sources: Sequence[Source], designs: int, each: float) -> int:
    """How many draws a study of so many designs can make. `each` is the evaluation effort."""
    cells = designs * len(problem.spec.blocks) * len(problem.goals.columns.names)
    each += designs * each / 300
    draws = Draws(problem, sources, deviates(1000, len(sources), np.random.default_rng(0)))
    if draws.solves * each + 1000 * cells * _A_VALUE <= 2 * STUDY:
        return 1000
    return affordable(each + cells * _A_VALUE, 40, 1000)

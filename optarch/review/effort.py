"""How large a study can be. Sizes are counted, never timed, so that one seed gives one answer.

Efforts are rough guesses at microseconds.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.fixed import FixedSpec
from optarch.blocks.templates import BlockTemplate, DecidedSpec, ScenarioSpec
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.review.designs import Candidate
from optarch.search.doubt.draws import Draws
from optarch.search.doubt.sampling import deviates
from optarch.search.doubt.sources import Source
from optarch.specs.base import Spec, walk

STUDY = 300_000
_MOST_DRAWS = 1000
_FEW_DESIGNS = 5
_TIMES_OF_A_LIFE = 33
_MOST_READ = 300  # Of more settings, a block reads only some.
_A_VALUE = 0.03  # of one design, block and measure in one draw, within a batch


def evaluation_effort(design: Candidate) -> float:
    """The effort of building a problem's blocks again and evaluating one design."""
    problem, (_, whole, row) = design.problem, design.whole
    columns, units = problem.goals.columns, sum(item.quantity for item in whole.items(row))
    specs = sum(_effort(spec) for _, spec in walk(problem.spec))
    reading = sum(_reading(problem.spec.blocks[name]) for name in problem.reading.uses)
    solving = sorted(_solving(whole, row, design), reverse=True)
    # The blocks of a small problem tend to have richer models than those of a long series.
    each = 5 * units + sum(solving) + 700 * min(len(solving), 3)
    questions = math.sqrt(len(columns.asked)) + _TIMES_OF_A_LIFE * len(columns.lives)
    return 200 + specs + reading + questions * each


def _reading(spec: Spec) -> float:
    """A block with formulas is read once for each scenario and setting of its decisions."""
    variants = 1
    while isinstance(spec, BlockTemplate):
        if isinstance(spec, DecidedSpec):
            variants *= min(math.prod(each.size for each in spec.decisions), _MOST_READ)
        elif isinstance(spec, ScenarioSpec):
            variants *= len(spec.source.scope.scenarios)
        spec = spec.first
    return variants * (500 + 200 * sum(1 for _ in walk(spec)))


def _solving(block: Block[Any], row: Sequence[int], design: Candidate) -> Iterator[float]:
    block, row = block.pick(row)
    for child in (children := block.children(row)):
        yield from _solving(child.block, child.row, design)
    if children:
        return
    states, measure = block.state_count(row), design.problem.goals.columns.asked[0]
    own = 60 + 25 * len(block.sizes) + 1000 * bool(block.reads) if block.sizes else 15
    if block.sizes and block.structure(row, measure, design.totals):
        own += 2500 + 150 * len(block.sizes)
    yield own + 5000 * bool(states) + 40 * states + min(states, 2000) ** 2 / 5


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
    building = 3 * evaluation
    each = 50 + evaluation / 200
    return 6_000 + building + result.work / 10 + result.evaluations * each


def affordable(effort: float, least: int, most: int) -> int:
    """How often something can be repeated in one study: from `least` to `most`, or not at all."""
    count = int(float(f"{STUDY / effort:.1g}"))
    return min(max(count, least), most) if 3 * count >= least else 0


def affordable_draws(
    problem: Problem, sources: Sequence[Source], designs: int, each: float, rng: np.random.Generator
) -> Draws | None:
    """As many draws as a study of so many designs can make. `each` is the evaluation effort."""
    cells = designs * len(problem.system.named) * len(problem.goals.columns.names) * _A_VALUE
    # Mean lives are integrated until the worst design of a batch is done.
    each *= 1 + designs / 2000 + 2 * bool(problem.goals.columns.lives and designs > _FEW_DESIGNS)
    few = affordable((each + cells) / 2, 30, _MOST_DRAWS)
    many = Draws(problem, sources, deviates(_MOST_DRAWS, len(sources), rng), most=few or 30)
    if many.solves * each + _MOST_DRAWS * cells <= 3 * STUDY:
        return many
    return Draws(problem, sources, deviates(few, len(sources), rng)) if few else None

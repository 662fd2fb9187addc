"""How large a study can be. Sizes are counted, never timed, so that one seed gives one answer.

Efforts are rough guesses at microseconds.
"""

import math

from optarch.blocks.base import FixedSpec
from optarch.results.result import Result
from optarch.review.designs import Candidate
from optarch.specs.base import Spec, walk

STUDY = 2_500_000


def evaluation_effort(design: Candidate) -> float:
    """The effort of building a problem's blocks again and evaluating one design."""
    system = design.problem.system
    units = sum(item.quantity for item in system.items(design.row.tolist()))
    return 800 + 5 * units + sum(_effort(spec) for _, spec in walk(design.problem.spec.blocks))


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
    return 6_000 + 5 * evaluation + result.work / 10 + result.evaluations * (50 + evaluation / 200)


def affordable(effort: float, least: int, most: int) -> int:
    """How often something can be repeated in one study: from `least` to `most`, or not at all."""
    count = int(float(f"{STUDY / effort:.1g}"))
    return min(max(count, least), most) if 5 * count >= least else 0

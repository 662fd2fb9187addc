"""Which options of a block a search can leave out without losing the best design or the front."""

from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import nondominated, nondominated_within, tied_ranks
from optarch.problem.genome import own_values
from optarch.problem.problem import Problem


class Taste(NamedTuple):
    """For each resource, whether less of it may ever be better, and whether more may."""

    less: list[bool]
    more: list[bool]


def taste_of(problem: Problem) -> Taste | None:
    """None where no option can be called worse than another.

    A metric of the user's own may prefer anything, and so may a wish for less reliability, since
    a design must still work.
    """
    goals, resources = problem.goals, range(len(problem.spec.resources))
    wishes = {*goals.ranking, *((column, sign) for column, sign, _ in goals.limits)}
    wishes |= {(resource, 1) for resource in problem.system.reads}
    if goals.columns.own or any(sign < 0 and column not in resources for column, sign in wishes):
        return None
    return Taste([(r, 1) in wishes for r in resources], [(r, -1) in wishes for r in resources])


def worthwhile(
    leaf: Block[Any], options: Ints, taste: Taste | None, in_series: bool
) -> tuple[Ints, Floats]:
    """The indices of the options to search, and their resources and hazards.

    An option that never works is useless `in_series`, but may be the cheap way through a network.
    A block that reads totals has no hazards of its own, so all its options stay.
    """
    if leaf.reads:
        return np.arange(len(options)), leaf.spend(options)
    values = own_values(leaf, options)
    spend, hazards = np.hsplit(values, [len(leaf.site.resources)])
    kept = np.flatnonzero(np.isfinite(hazards).all(axis=1))
    if not (in_series and len(kept)):
        kept = np.arange(len(options))
    if taste is not None:
        if leaf.grades_service and not in_series:  # a network asks only whether it is up
            plain = [leaf.hazard(options, each.ungraded, spend) for each in leaf.site.measures]
            hazards = np.column_stack([hazards, *plain])
        kept = kept[_undominated(spend[kept], hazards[kept], taste)]
    return kept, values[kept]


def _undominated(spend: Floats, hazards: Floats, taste: Taste) -> Ints:
    less, more = np.array(taste.less, dtype=bool), np.array(taste.more, dtype=bool)
    ranks = tied_ranks(spend)
    flaws = np.hstack([ranks[:, less & ~more], -ranks[:, more & ~less], hazards])
    if not (less & more).any():
        return nondominated(flaws)
    groups = np.unique(ranks[:, less & more], axis=0, return_inverse=True)[1]
    return nondominated_within(flaws, groups.ravel())

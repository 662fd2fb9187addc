"""Which options of a block a search can leave out without losing the best design or the front."""

from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.dominance import nondominated, nondominated_within, tied_ranks
from optarch.problem.genome import Genome, own_values
from optarch.problem.problem import Problem

_LEVELS = 12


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
    if goals.own_columns or any(sign < 0 and column not in resources for column, sign in wishes):
        return None
    return Taste([(r, 1) in wishes for r in resources], [(r, -1) in wishes for r in resources])


class Options(NamedTuple):
    """Some of a block's options."""

    picks: Ints  # their indices
    values: Floats  # their resources and log losses
    promising: Bools  # whether no other spends less and fails less


def worthwhile(
    leaf: Block[Any], rows: Ints, taste: Taste | None, in_series: bool, keep: int | None = None
) -> Options:
    """The options to search, with the one numbered `keep` among them.

    An option that never works is useless `in_series`, but may be the cheap way through a network.
    A block that reads totals has no log losses of its own, so all its options stay.
    """
    picks, resources = np.arange(len(rows)), len(leaf.site.resources)
    if leaf.reads:
        return Options(picks, leaf.spend(rows), picks >= 0)
    values = own_values(leaf, rows)
    spend, log_losses = np.hsplit(values, [resources])
    if in_series and (works := np.isfinite(log_losses).all(axis=1)).any():
        picks = picks[works]
    if leaf.grades_service and not in_series:  # a network asks only whether it is up
        plain = [leaf.log_loss(rows, each.ungraded, spend) for each in leaf.site.measures]
        log_losses = np.column_stack([log_losses, *plain])
    thrifty = Taste([True] * resources, [False] * resources)
    best = picks[_undominated(spend[picks], log_losses[picks], taste or thrifty)]
    if taste:
        picks = best if keep is None else np.union1d(best, [keep])
    return Options(picks, values[picks], np.isin(picks, best))


def likely_totals(genome: Genome) -> Floats:
    """Rows of resource totals, from those of a frugal design to those of a lavish one."""
    if not genome.system.reads:
        return np.zeros((0, len(genome.system.site.resources)))
    sample = np.random.default_rng(0).integers(genome.sizes, size=(16, len(genome.sizes)))
    usual = genome.system.spend(genome.rows(sample)).mean(axis=0)
    return np.outer(np.geomspace(0.2, 1.5, _LEVELS), usual)


def carriers(leaf: Block[Any], rows: Ints, totals: Floats) -> Options:
    """All the options of a block that reads totals. Those promise that are best under some."""
    spend, resources = leaf.spend(rows), len(leaf.site.resources)
    thrifty = Taste([True] * resources, [False] * resources)
    promising, logs = np.zeros(len(rows), dtype=bool), []
    for level in totals[:: 1 + len(rows) // 5000]:
        log_losses = own_values(leaf, rows, np.tile(level, (len(rows), 1)))[:, resources:]
        best = _undominated(spend, log_losses, thrifty)
        promising[best[np.isfinite(log_losses[best]).all(axis=1)]] = True
        logs.append(np.log(np.clip(log_losses, 1e-300, 10)))
    values = np.hstack([spend, np.exp(np.mean(logs, axis=0))])
    return Options(np.arange(len(rows)), values, promising)


def _undominated(spend: Floats, log_losses: Floats, taste: Taste) -> Ints:
    less, more = np.array(taste.less, dtype=bool), np.array(taste.more, dtype=bool)
    ranks = tied_ranks(spend)
    dominance_keys = np.hstack([ranks[:, less & ~more], -ranks[:, more & ~less], log_losses])
    if not (less & more).any():
        return nondominated(dominance_keys)
    groups = np.unique(ranks[:, less & more], axis=0, return_inverse=True)[1]
    return nondominated_within(dominance_keys, groups.ravel())

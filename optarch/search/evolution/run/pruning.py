"""Which options of a block a search can leave out without losing the best design or the front."""

from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Bools, Floats, Ints, chunks
from optarch.numerics.dominance import nondominated, nondominated_within, tied_ranks
from optarch.numerics.limits import check_clock
from optarch.problem.genome import Genome
from optarch.problem.metrics.columns import Columns
from optarch.problem.problem import Problem
from optarch.problem.segments import own_values

_LEVELS = 12  # of the totals under which a block that reads them is judged


class Preferences(NamedTuple):
    """For each resource, whether less of it may ever be better, and whether more may."""

    less: list[bool]
    more: list[bool]


def preferences_of(problem: Problem) -> Preferences | None:
    """What the goals want of the resources, or None if no option can be called the worse.

    That is so if a goal is not known to be monotone in the resources and losses, or if it asks for
    a greater loss.
    """
    goals, resources = problem.goals, range(len(problem.spec.resources))
    losses = range(len(resources), len(resources) + len(problem.system.site.measures))
    wanted = (*goals.aims, *goals.ranking, *((column, sign) for column, sign, _ in goals.limits))
    directions = {each for column, sign in wanted for each in _sources(goals.columns, column, sign)}
    directions |= {(resource, 1) for resource in problem.system.reads}
    if not all(c in resources or (c in losses and sign > 0) for c, sign in directions):
        return None
    if problem.system.reads and not problem.system.promises.rises_with_totals:
        directions |= {(resource, -1) for resource in problem.system.reads}
    less, more = ([(r, sign) in directions for r in resources] for sign in (1, -1))
    return Preferences(less, more)


def _sources(columns: Columns, column: int, sign: int) -> list[tuple[int, int]]:
    """A direction of a mean over scenarios, or of the mtbf, as those of the losses behind it."""
    conversion = columns.conversions.get(columns.names[column])
    if conversion is None:
        return [(column, sign)]
    low, high = conversion.of(np.repeat([[1.0], [2.0]], columns.additive, axis=1))
    return [(source, sign if high > low else -sign) for source in conversion.sources]


class Options(NamedTuple):
    """Some of a block's options."""

    picks: Ints  # their indices
    values: Floats  # their resources and losses
    promising: Bools  # whether no other spends less and fails less
    evaluations: int  # of the block, that it took to know all this


def worthwhile(
    leaf: Block[Any],
    rows: Ints,
    preferences: Preferences | None,
    in_series: bool,
    keep: int | None = None,
) -> Options:
    """The options to search, with the one numbered `keep` among them.

    An option that never works is useless `in_series`, but may be the cheap way through a network.
    """
    picks, resources, measures = np.arange(len(rows)), len(leaf.site.resources), leaf.site.measures
    values = _values(leaf, rows)
    spend, losses = np.hsplit(values, [resources])
    chances = [each.is_probability for each in measures]
    if in_series and (works := np.isfinite(losses[:, chances]).any(axis=1)).any():
        picks = picks[works]
    if leaf.grades_service and not in_series:  # A network asks only whether it is up.
        plain = [leaf.log_loss(rows, each.ungraded, spend) for each in measures if each.graded]
        losses = np.column_stack([losses, *plain])
    best = picks[_undominated(spend[picks], losses[picks], preferences or _frugal(resources))]
    if preferences:
        picks = best if keep is None else np.union1d(best, [keep])
    return Options(picks, values[picks], np.isin(picks, best), len(rows))


def likely_totals(genome: Genome) -> Floats:
    """Rows of resource totals, from those of a cheap design to those of a dear one."""
    sample = np.random.default_rng(0).integers(genome.sizes, size=(16, len(genome.sizes)))
    usual = genome.system.spend(genome.rows(sample)).mean(axis=0)
    return np.outer(np.geomspace(0.2, 1.5, _LEVELS), usual)


def under_totals(leaf: Block[Any], rows: Ints, totals: Floats) -> Options:
    """All the options of a block that reads totals. The promising ones are best under some."""
    spend, resources = leaf.spend(rows), len(leaf.site.resources)
    promising, logs = np.zeros(len(rows), dtype=bool), []
    for level in totals[:: 1 + len(rows) // 5000]:
        losses = _values(leaf, rows, level)[:, resources:]
        best = _undominated(spend, losses, _frugal(resources))
        promising[best[np.isfinite(losses[best]).all(axis=1)]] = True
        logs.append(np.log(np.clip(losses, 1e-300, 10)))
    values = np.hstack([spend, np.exp(np.mean(logs, axis=0))])
    return Options(np.arange(len(rows)), values, promising, len(rows) * len(logs))


def _values(leaf: Block[Any], rows: Ints, totals: Floats | None = None) -> Floats:
    parts = []
    for some in chunks(len(rows), 1, cells=2000):
        check_clock()
        tiled = None if totals is None else np.tile(totals, (len(rows[some]), 1))
        parts.append(own_values(leaf, rows[some], tiled))
    return np.vstack(parts)


def _frugal(resources: int) -> Preferences:
    return Preferences([True] * resources, [False] * resources)


def _undominated(spend: Floats, losses: Floats, preferences: Preferences) -> Ints:
    less, more = np.array(preferences.less, dtype=bool), np.array(preferences.more, dtype=bool)
    ranks = tied_ranks(spend)
    dominance_keys = np.hstack([ranks[:, less & ~more], -ranks[:, more & ~less], losses])
    if not (less & more).any():
        return nondominated(dominance_keys)
    groups = np.unique(ranks[:, less & more], axis=0, return_inverse=True)[1]
    return nondominated_within(dominance_keys, groups.ravel())

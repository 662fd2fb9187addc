"""What each of some moves does to a design: measured, or inferred from the grey box's tables.

A system's chance to work is linear in that of each independent block, whatever its structure, and
a total is linear in each block's share. Two evaluations therefore give the effect of every option
of a block: one fixes the line, and the other checks it. An effect only chooses what to evaluate.
"""

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.search.evolution.hybrid.figures import figures_of
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.run import Run

_FIT = 1e-6  # how far, relatively, an effect may lie off its line
_ROUNDING = 1e-12  # of a design's own figures


def can_infer(run: Run) -> bool:
    """Whether the goals are on what the tables hold, and no block depends on the others' totals."""
    return run.space.table is not None and run.goals.on_sums and not run.space.readers


def measured_effects(run: Run, centre: Batch, genes: Ints) -> tuple[Floats, Batch]:
    """How the figures of some designs differ from the centre's, and the evaluated designs."""
    batch, figures = run.evaluate(genes) if len(genes) else centre[:0], figures_of(run)
    with np.errstate(invalid="ignore"):
        return figures.of(batch) - figures.of(centre).clip(-1e300, 1e300), batch


def inferred_effects(run: Run, centre: Batch, genes: Ints) -> tuple[Floats, Batch]:
    """As `measured_effects`, but it evaluates only what does not follow from the tables."""
    rows, causes, counts = _lone_changes(run, centre.genes[0], genes)
    ends, columns = np.cumsum(counts), run.goals.columns
    probes = np.stack([ends - counts, ends - 1])  # each block's worst move and its best
    effects, known = np.zeros((len(genes), len(columns.names))), np.ones(len(genes), dtype=bool)
    known[rows], known[rows[probes]] = False, True
    effects[known], seen = measured_effects(run, centre, genes[known])

    with np.errstate(all="ignore"):
        probed = _linear(effects[rows[probes], : columns.additive], columns.log_losses)
        slopes, fits = _lines(causes[probes], probed, centre.values[0], len(columns.resources))
        inferred = causes * slopes.repeat(counts, axis=0)
        inferred[:, columns.log_losses] = -np.log1p(inferred[:, columns.log_losses])
    on_line = fits.repeat(counts) & ~known[rows]
    effects[rows[on_line], : columns.additive], known[rows[on_line]] = inferred[on_line], True
    effects[~known], more = measured_effects(run, centre, genes[~known])
    return effects, seen + more


def _lone_changes(run: Run, origin: Ints, genes: Ints) -> tuple[Ints, Floats, Ints]:
    """The designs that differ from `origin` in one gene that has a table, a block after another.

    It gives their indices, how each changes its block's figures, and how many each block has.
    """
    table, chances, changed = run.space.table, run.goals.columns.log_losses, genes != origin
    assert table is not None
    moved = changed.argmax(axis=1)
    rows = np.flatnonzero((changed.sum(axis=1) == 1) & (table.firsts[moved] >= 0))
    moved, firsts = moved[rows], table.firsts[moved[rows]]
    with np.errstate(invalid="ignore"):
        causes = _linear(table.values[firsts + genes[rows, moved]], chances)
        causes -= _linear(table.values[firsts + origin[moved]], chances)
    order = np.lexsort([causes[:, chances].sum(axis=1), moved])
    return rows[order], causes[order], np.unique(moved, return_counts=True)[1]


def _linear(values: Floats, chances: slice) -> Floats:
    """With each log loss as its probability less 1, which keeps the digits of a small loss."""
    values[..., chances] = np.expm1(-values[..., chances])
    return values


def _lines(causes: Floats, effects: Floats, own: Floats, totals: int) -> tuple[Floats, Bools]:
    """The slopes through the farther of two probes, and whether both lie on all of a block's lines.

    The probes are indexed by [probe, block, column], and `own` are the centre's figures. The
    first columns are `totals`, whose slope is 1.
    """
    farther = np.abs(causes[0]) > np.abs(causes[1])
    cause, effect = (np.where(farther, each[0], each[1]) for each in (causes, effects))
    slopes = np.where(cause == 0, 1, effect / cause)
    slopes[:, :totals] = 1
    room = _FIT * np.abs(effects) + _ROUNDING * np.abs(own[: effects.shape[2]])
    near = np.abs(slopes * causes - effects) <= room
    return slopes, np.asarray((near & np.isfinite(effects)).all(axis=(0, 2)))
